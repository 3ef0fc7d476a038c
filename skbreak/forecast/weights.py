"""The posterior weight of each pair of a trend and a noise.

With flat priors on the coefficients in units of the shocks, and n observations,

    -2 ln weight = (n - 1) ln SSR + ln det(variance) + ln det(X'X) + penalties,

where X is whitened. The penalties stand for the priors.
"""

from collections.abc import Sequence
from itertools import product
from math import log
from typing import NamedTuple

import numpy as np

from skbreak.core.autoregression import burg
from skbreak.core.compiler import Flags, Floats, Ints
from skbreak.forecast.autoregressive import lag_penalty, order_rule
from skbreak.forecast.rival_fits import (
    all_independent,
    factor,
    independent,
    regress,
    shared_design,
)
from skbreak.model.gls_fits import beside
from skbreak.model.noise import RANDOM_WALK, WHITE_NOISE, Noise
from skbreak.model.series import interpolate
from skbreak.model.terms import Form, Ramps
from skbreak.tuning import forecast as tuning

_PILOTS = [WHITE_NOISE, Noise((0.6,), root=0.0), RANDOM_WALK]


class Posterior(NamedTuple):
    """The fits, with a row for each trend and a column for each noise."""

    forms: list[Form]
    noises: list[Noise]
    terms: Ints
    weights: Floats
    coefficients: Floats
    covariances: Floats
    variances: Floats  # of the shocks
    deviances: Floats  # -2 ln weight before the penalties
    exact: bool = False  # whether the one trend leaves nothing but rounding


def _grid(ar_order: int | str) -> list[Noise]:
    """Return the noises of order 0 and 1 that `ar_order` allows."""
    ars = [(), *((phi,) for phi in tuning.AR_GRID)]
    ars = [ar for ar in ars if isinstance(ar_order, str) or len(ar) == ar_order]
    walks = [Noise(ar, ma) for ar in ars for ma in tuning.MA_GRID if ar != (ma,)]
    return walks + [Noise(ar, root=0.0) for ar in ars]


def _drifting_slopes(ar_order: int | str) -> list[Noise]:
    """Return exponential smoothing with a damped slope, as ARIMA(1, 1, 2).

    The level takes alpha of each shock, and the slope beta of that (Hyndman et al., 2008, ch. 11).
    """
    phi = tuning.AR_GRID[-1]
    return [
        Noise((phi,), 1.0 + phi - alpha - phi * alpha * beta, 1.0, (alpha - 1.0) * phi)
        for alpha, beta in product(*tuning.DRIFT_GRID)
        if isinstance(ar_order, str) or ar_order == 1
    ]


def _fitted_autoregressions(residuals: Floats, spare: int, ar_order: int | str) -> list[Noise]:
    """Return the autoregressions in levels and in differences, unless their order is 0."""
    most, penalty = order_rule(ar_order, len(residuals), spare, len(residuals))
    noises = []
    for x, root in ((residuals - residuals.mean(), 0.0), (residuals[1:] - residuals[:-1], 1.0)):
        ar = (-burg(x, most, penalty)[1:]).tolist()
        ar += [0.0] * (0 if penalty else most - len(ar))  # Burg stops early if nothing is left
        if ar:
            noises.append(Noise(tuple(ar), root=root))
    return noises


def _noise_penalty(noise: Noise, ar_order: int | str, n_obs: int) -> float:
    if len(noise.ar) > 1:
        return tuning.LONG_PENALTY + len(noise.ar) * lag_penalty(ar_order, n_obs)
    fading = max(1.0 - abs(sum(noise.ar)), 1.0 - tuning.AR_GRID[-1])
    return -tuning.PERSISTENCE_PENALTY * log(fading)


def _form_penalty(form: Form, n_obs: int) -> float:
    of_dates = tuning.DATE_PENALTY * log(n_obs) * form.n_dates
    of_terms = tuning.TERM_PENALTY * (len(form.spans) - form.sloped)
    return of_dates + of_terms + tuning.LINE_PENALTY * form.sloped


def _barred(forms: Sequence[Form], noises: Sequence[Noise]) -> Flags:
    """Mark each slope that drifts beside the trend's own, to which it would only drift back."""
    return np.outer([form.sloped for form in forms], [bool(noise.ma_2) for noise in noises])


class _Weighing:
    """The trends that the data can identify, and their columns in the shared design."""

    def __init__(
        self, y: Floats, forms: Sequence[Form], regressors: Floats, scales: Floats
    ) -> None:
        self.scales = scales
        self.seen = ~np.isnan(y)
        self.n_obs = int(self.seen.sum())
        terms = sorted({term for form in forms for term in form.spans})
        self.spans = Ramps.of(terms).spans
        self.columns = beside(shared_design(self.spans, regressors), y)
        self.pilots = factor(_PILOTS, self.columns, self.seen, self.scales)
        walk = self.pilots.triangles[_PILOTS.index(RANDOM_WALK)]
        is_full_rank = all_independent(walk[:-1, :-1])
        extra = list(range(len(terms), len(terms) + regressors.shape[1]))
        self.used: dict[Form, Ints] = {}
        for form in forms:
            # Regressors come first, so a break that one of them explains is left to it.
            used = np.array(extra + [terms.index(term) for term in form.spans], dtype=np.int64)
            self.used[form] = used if is_full_rank else used[independent(walk[:, used])]
        roomy = {form: used for form, used in self.used.items() if self.spare(form) > 0}
        whole = {f: used for f, used in roomy.items() if len(used) == len(extra) + len(f.spans)}
        self.used = whole or roomy or self.used

    def spare(self, form: Form) -> int:
        """Return the observations that are left once the level and the columns are fitted."""
        return self.n_obs - 1 - len(self.used[form])

    def weigh(self, noises: list[Noise], ar_order: int | str) -> Posterior:
        """Fit and weigh every pair."""
        forms = list(self.used)
        data = self.pilots
        if noises != _PILOTS:
            data = factor(noises, self.columns, self.seen, self.scales)
        fits = regress(data, list(self.used.values()))
        deviances = (self.n_obs - 1) * np.log(fits.ssr + 1e-300) + fits.log_dets
        scores = deviances + [[_form_penalty(form, self.n_obs)] for form in forms]
        scores += [_noise_penalty(noise, ar_order, self.n_obs) for noise in noises]
        scores[_barred(forms, noises)] = np.inf
        weights = np.exp(-0.5 * (scores - scores.min()))
        variances = fits.ssr / [[max(self.spare(form), 1)] for form in forms]
        covariances = fits.covariances * variances[..., None, None]
        estimates = (fits.coefficients, covariances, variances, deviances)
        return Posterior(forms, noises, self.spans, weights / weights.sum(), *estimates)


def weigh(
    y: Floats,
    forms: Sequence[Form],
    regressors: Floats,
    ar_order: int | str,
    floor: float,
    scales: Floats | None = None,
) -> Posterior:
    """Fit each trend under each noise. NaN in y is missing, and `floor` is the size of rounding.

    `scales` are those of the rows' shocks. If any trend fits exactly,
    the simplest such trend has all the weight.
    """
    weighing = _Weighing(y, forms, regressors, np.ones(len(y)) if scales is None else scales)
    pilot = weighing.weigh(_PILOTS, ar_order)
    exact = [pilot.forms[i] for i in np.flatnonzero(pilot.variances[:, 0] <= 2.0 * floor**2)]
    if exact:
        weighing.scales = np.ones(len(y))
        simplest = max(exact, key=weighing.spare)
        weighing.used = {simplest: weighing.used[simplest]}
        return weighing.weigh([WHITE_NOISE], ar_order)._replace(exact=True)
    row, column = divmod(int(pilot.weights.argmax()), len(_PILOTS))
    residuals = interpolate(y - weighing.columns[:, :-1] @ pilot.coefficients[row, column])
    fitted = _fitted_autoregressions(residuals, weighing.spare(pilot.forms[row]), ar_order)
    offered = _grid(ar_order) + _drifting_slopes(ar_order)
    # Steps whose memory is longer than the sample cannot be told from a slope that never fades.
    noises = [own for own in offered if (1.0 - sum(own.ar)) * weighing.n_obs >= 1.0]
    return weighing.weigh(noises + fitted or offered, ar_order)


def plainest_noises(posterior: Posterior, n_obs: int) -> Ints:
    """Return the one noise that best describes each trend's residuals, by BIC."""
    sizes = [len(n.ar) + (0.0 < n.ma < 1.0) + 2 * bool(n.ma_2) for n in posterior.noises]
    scores = posterior.deviances + np.multiply(sizes, np.log(n_obs))
    return np.where(_barred(posterior.forms, posterior.noises), np.inf, scores).argmin(axis=1)
