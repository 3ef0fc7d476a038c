"""The posterior weight of each pair of a trend and a noise.

With flat priors on the coefficients in units of the shocks, and n observations,

    -2 ln weight = (n - 1) ln SSR + ln det(variance) + ln det(X'X) + penalties,

where X is whitened. The penalties stand for the priors.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from skbreak.core.autoregression import burg
from skbreak.core.compiler import Floats, Ints
from skbreak.core.design import Shape, slope_breaks
from skbreak.core.forecasting.noise import RANDOM_WALK, WHITE_NOISE, Noise, filled
from skbreak.core.forecasting.regression import (
    Factored,
    Fits,
    Form,
    factor,
    independent,
    regress,
    shared_design,
)
from skbreak.core.unit_root.lags import schwert

# Set on the odd-numbered M3 series and on simulated breaks other than those of
# benchmarks/forecast.py. Every figure of that benchmark moves with them.
DATE_PENALTY = 2.0  # times ln n, for each break
STEP_PENALTY = 2.0
KINK_PENALTY = 4.0
LINE_PENALTY = -5.0  # slopes are mostly a fraction of a shock, where the flat prior is too thin
AR_PENALTY = 1.0
PERSISTENCE_PENALTY = 2.0  # for phi above 0.7, which competes with the slope
EDGE_PENALTY = 1.5  # for theta of 0 or 1, the ends of the grid

AR_GRID = (0.3, 0.6, 0.8, 0.9)
MA_GRID = (0.0, 0.2, 0.4, 0.55, 0.7, 0.85, 0.95, 1.0)


class Posterior(NamedTuple):
    """The fits, with a row for each trend and a column for each noise."""

    forms: list[Form]
    noises: list[Noise]
    terms: Ints
    weights: Floats
    coefficients: Floats
    covariances: Floats
    variances: Floats  # of the shocks
    ssr: Floats


def _grid(ar_order: int | str) -> list[Noise]:
    """Return the noises of order 0 and 1 that `ar_order` allows."""
    ars = [(), *((phi,) for phi in AR_GRID)]
    ars = [ar for ar in ars if isinstance(ar_order, str) or len(ar) == ar_order]
    return [Noise(ar, ma) for ar in ars for ma in MA_GRID if ar != (ma,)]


def _longer_autoregressions(residuals: Floats, spare: int, ar_order: int | str) -> list[Noise]:
    """Return the autoregressions in levels and in differences, if their order is above 1."""
    if isinstance(ar_order, str):
        most = min(schwert(len(residuals), 12), spare // 4)
        penalty = _lag_penalty(ar_order, len(residuals))
    elif 2 * ar_order > spare:
        raise ValueError(
            f"Too few observations for ar_order={ar_order}. Lower it to {spare // 2}, or use a "
            "longer series."
        )
    else:
        most, penalty = ar_order, None
    noises = []
    for x, ma in ((residuals - residuals.mean(), 1.0), (np.diff(residuals), 0.0)):
        ar = (-burg(x, most, penalty)[1:]).tolist()
        ar += [0.0] * (0 if penalty else most - len(ar))
        noises += [Noise(tuple(ar), ma)] * (len(ar) > 1)
    return noises


def _lag_penalty(ar_order: int | str, n_obs: int) -> float:
    return 2.0 if ar_order == "aic" else float(np.log(n_obs))


def _noise_penalty(noise: Noise, ar_order: int | str, n_obs: int) -> float:
    if len(noise.ar) > 1:
        return len(noise.ar) * _lag_penalty(ar_order, n_obs)
    on_ar = sum(AR_PENALTY + PERSISTENCE_PENALTY * (phi > 0.7) for phi in noise.ar)
    return on_ar + EDGE_PENALTY * (noise.ma in (0.0, 1.0))


def _form_penalty(form: Form, n_obs: int) -> float:
    each = DATE_PENALTY * np.log(n_obs) + STEP_PENALTY * (form.shape != Shape.SLOPE)
    each += KINK_PENALTY * slope_breaks(form.shape)
    return float(len(form.breaks) * each + LINE_PENALTY * (form.shape != Shape.MEAN))


class _Contest:
    """The trends that the data can identify, and their columns in the shared design."""

    def __init__(self, y: Floats, forms: Sequence[Form], regressors: Floats) -> None:
        self.seen = ~np.isnan(y)
        self.n_obs = int(self.seen.sum())
        terms = sorted({term for form in forms for term in form.terms})
        self.terms = np.array(terms, dtype=np.int64).reshape(-1, 2)
        self.columns = np.column_stack([shared_design(self.terms, regressors), y])
        self.walk = factor([RANDOM_WALK], self.columns, self.seen)
        extra = list(range(len(terms), len(terms) + regressors.shape[1]))
        self.used: dict[Form, Ints] = {}
        for form in forms:
            # Regressors come first, so a break that one of them explains is left to it.
            used = np.array(extra + [terms.index(term) for term in form.terms], dtype=np.int64)
            self.used[form] = used[independent(self.walk.triangles[0][:, used])]
        roomy = {form: used for form, used in self.used.items() if self.spare(form) > 0}
        whole = {f: used for f, used in roomy.items() if len(used) == len(extra) + len(f.terms)}
        self.used = whole or roomy or self.used

    def spare(self, form: Form) -> int:
        """Return the observations that are left once the level and the columns are fitted."""
        return self.n_obs - 1 - len(self.used[form])

    def fit(self, data: Factored) -> Fits:
        """Return the fits of every trend, stacked."""
        fits = [regress(data, used) for used in self.used.values()]
        return Fits(*map(np.array, zip(*fits, strict=True)))

    def exact_form(self, floor: float) -> Form | None:
        """Return the trend with the fewest columns that leaves only rounding, if there is one."""
        ssr = self.fit(factor([WHITE_NOISE], self.columns, self.seen)).ssr[:, 0]
        exact = [f for f, s in zip(self.used, ssr, strict=True) if s <= self.n_obs * floor**2]
        return min(exact, key=lambda form: len(self.used[form]), default=None)

    def weigh(self, noises: list[Noise], ar_order: int | str) -> Posterior:
        """Fit and weigh every pair."""
        forms, fits = list(self.used), self.fit(factor(noises, self.columns, self.seen))
        scores = (self.n_obs - 1) * np.log(fits.ssr + 1e-300) + fits.log_dets
        scores += [[_form_penalty(form, self.n_obs)] for form in forms]
        scores += [_noise_penalty(noise, ar_order, self.n_obs) for noise in noises]
        weights = np.exp(-0.5 * (scores - scores.min()))
        variances = fits.ssr / [[max(self.spare(form), 1)] for form in forms]
        covariances = fits.covariances * variances[..., None, None]
        estimates = (fits.coefficients, covariances, variances, fits.ssr)
        return Posterior(forms, noises, self.terms, weights / weights.sum(), *estimates)


def weigh(
    y: Floats, forms: Sequence[Form], regressors: Floats, ar_order: int | str, floor: float
) -> Posterior:
    """Fit each trend under each noise. NaN in y is missing, and `floor` is the size of rounding."""
    contest = _Contest(y, forms, regressors)
    exact = contest.exact_form(floor)
    if exact is not None:
        contest.used = {exact: contest.used[exact]}
        return contest.weigh([WHITE_NOISE], ar_order)
    grid = _grid(ar_order)
    first = contest.weigh(grid or _grid("bic"), ar_order)
    if ar_order in (0, 1):
        return first
    row, column = np.unravel_index(first.weights.argmax(), first.weights.shape)
    residuals = filled(y - contest.columns[:, :-1] @ first.coefficients[row, column])
    longer = _longer_autoregressions(residuals, contest.spare(first.forms[row]), ar_order)
    return contest.weigh(grid + longer, ar_order) if longer else first
