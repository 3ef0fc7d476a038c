"""The whole forecasting model: y = (trend + regressors + noise) factor + addend."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from skbreak.core.compiler import Flags, Floats, Ints
from skbreak.forecast.average import Average, average, prune
from skbreak.forecast.present_scale import Growth, row_scales, unexplained
from skbreak.forecast.rival_fits import independent
from skbreak.forecast.smoothed_seasons import Seasons
from skbreak.forecast.spread import total_variance
from skbreak.forecast.stored_spread import stored_variance
from skbreak.forecast.weights import Posterior, weigh
from skbreak.model.noise_scale import Stretches
from skbreak.model.terms import FLAT, FOREVER, LINE, Form
from skbreak.tuning import forecast as tuning


class History(NamedTuple):
    """What is known at each time from t = 1 on. NaN in y is missing, an outlier, or the future."""

    y: Floats
    regressors: Floats
    phases: Ints


@dataclass(frozen=True, eq=False)
class Ensemble:
    """A fit that forecasts from any history. Stored fits name this class and those in it."""

    average: Average
    seasons: Seasons
    in_use: Flags  # the regressors that have a coefficient
    n_obs: int
    n_breaks: float  # the mean over the trends
    n_outliers: int
    stray: float  # the variance from outliers, where there is no other
    scales: Floats | None = None  # of each row's shocks, over the present one
    growth: Growth | None = None  # both are None in a fit from before format 4

    @property
    def slope(self) -> float:
        """Return the slope after the sample."""
        mix = self.average
        of_ramps = (mix.weights @ mix.coefficients)[: len(mix.terms)]
        return float(of_ramps @ (mix.terms[:, 1] == FOREVER))

    @property
    def regressor_coefficients(self) -> Floats:
        """Return each regressor's mean coefficient, which is 0 if it is not in use."""
        mix, coefficients = self.average, np.zeros(len(self.in_use))
        coefficients[self.in_use] = (mix.weights @ mix.coefficients)[len(mix.terms) :]
        return coefficients

    def predict(self, history: History, times: Ints) -> tuple[Floats, Floats]:
        """Return the mean and the variance at each time, given the history before it."""
        factor, addend = self.seasons.at(history.phases)
        adjusted, rows = (history.y - addend) / factor, times - 1
        seen = np.flatnonzero(~np.isnan(adjusted))
        regressors = history.regressors[:, self.in_use]
        wanted = self.average.predict(adjusted, regressors, rows)
        steps = rows - seen.max(initial=0)
        seasonal = self.seasons.error * (wanted.mean**2 if self.seasons.multiplicative else 1.0)
        if self.scales is None or self.growth is None:
            variance = stored_variance(self, adjusted, regressors, wanted, steps, seasonal)
        else:
            at_the_time = self.scales[np.minimum(rows, len(self.scales) - 1)] ** 2
            variance = total_variance(
                wanted._replace(from_shocks=wanted.from_shocks * at_the_time),
                steps,
                seasonal=seasonal,
                growth=self.growth,
                level=adjusted[seen[-1]],
                of_one_shock=float(self.average.weights @ self.average.variances),
                n_obs=self.n_obs,
            )
        return wanted.mean * factor[rows] + addend[rows], variance * factor[rows] ** 2 + self.stray


def _informative(y: Floats, regressors: Floats, forms: Sequence[Form]) -> Flags:
    """Tell which regressors add to the level, the slope and the regressors before them."""
    if not regressors.size:
        return np.zeros(0, dtype=bool)
    rows = np.flatnonzero(~np.isnan(y))
    slope = [rows] if any(form.sloped for form in forms) else []
    changes = np.diff(np.column_stack([*slope, regressors[rows]]), axis=0)
    changes[np.abs(changes) < 1e-13] = 0.0  # the regressors are scaled to at most 1
    return independent(changes)[len(slope) :]


def _with_doubts(posterior: Posterior, inertia: float, month: float) -> Posterior:
    """Add the penalties that come from the kind of data, and not from the model alone."""
    of_a_date = tuning.DATE_PENALTY * np.log(month)
    of_forms = [[inertia * (form != FLAT) + of_a_date * form.n_dates] for form in posterior.forms]
    of_noises = [0.0 if noise.stationary else inertia for noise in posterior.noises]
    with np.errstate(divide="ignore"):
        logs = np.log(posterior.weights) - 0.5 * np.add(of_forms, of_noises)
    weights = np.exp(logs - logs.max())
    return posterior._replace(weights=weights / weights.sum())


def fit_model(
    history: History,
    forms: Sequence[Form],
    seasons: Seasons,
    *,
    outliers: Floats | None = None,
    stretches: Stretches = (),
    trend: Floats | float = 0.0,
    ar_order: int | str = "bic",
    floor: float = 1e-13,
    inertia: float = 0.0,
    month: float = 1.0,
) -> tuple[Ensemble, Posterior]:
    """Weigh the trends on the seasonally adjusted series. Data should be scaled to at most 1.

    `outliers` holds the size of each one that was left out of the history. The noise's size is
    measured around the detector's `trend`, so that it takes in no break. `inertia` is the
    deviance that a trend that moves must gain, as must a noise that wanders. `month` is the
    number of rows in a month, if that is over 1: the damping was set on months.
    """
    factor, addend = seasons.at(history.phases)
    y = (history.y - addend) / factor
    outliers = np.empty(0) if outliers is None else outliers
    in_use = _informative(y, history.regressors, forms)
    regressors = history.regressors[:, in_use]
    scales = row_scales(unexplained(y - trend, regressors), stretches)
    posterior = weigh(y, forms, regressors, ar_order, floor, scales)
    if posterior.exact:
        scales = np.ones(len(y))
    posterior = _with_doubts(posterior, inertia, month)
    n_rows = int(np.flatnonzero(~np.isnan(y))[-1]) + 1  # outliers after those may yet be a shift
    model = Ensemble(
        average(prune(posterior), len(y), month)._replace(n_rows=n_rows),
        seasons,
        in_use,
        n_obs=int(np.count_nonzero(~np.isnan(y))),
        n_breaks=float(posterior.weights.sum(axis=1) @ [len(f.breaks) for f in posterior.forms]),
        n_outliers=len(outliers),
        stray=float(outliers @ outliers / len(y)) if posterior.exact else 0.0,
        scales=scales,
        growth=Growth.of(y, scales),
    )
    return model, posterior


def pilot_coefficients(y: Floats, regressors: Floats, form: Form, period: int) -> Floats:
    """Return first coefficients of the regressors, before breaks and seasons are settled.

    Seasons are removed from both sides by differences of one period, so that a seasonal regressor
    is not credited with seasons that it does not cause.
    """
    target, columns = y, regressors
    forms = [FLAT, LINE, form]
    if period > 1:
        changes = y[period:] - y[:-period]
        if np.count_nonzero(~np.isnan(changes)) > regressors.shape[1] + 3:
            target, columns = changes, regressors[period:] - regressors[:-period]
            forms = [FLAT, LINE]
    history = History(target, columns, np.zeros(len(target), dtype=np.int64))
    model, _ = fit_model(history, forms, Seasons.none(), ar_order=0)
    return model.regressor_coefficients
