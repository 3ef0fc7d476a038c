"""The whole forecasting model: y = (trend + regressors + noise) factor + addend."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from skbreak.core.compiler import Flags, Floats, Ints
from skbreak.forecast.average import Average, Moments, average, prune
from skbreak.forecast.rival_fits import independent
from skbreak.forecast.smoothed_seasons import Seasons
from skbreak.forecast.spread import RECENT_ROWS, recent_size, total_variance
from skbreak.forecast.weights import Posterior, weigh
from skbreak.model.terms import FLAT, FOREVER, LINE, Form
from skbreak.tuning import passing as tuning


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
        latest = seen[1:][-RECENT_ROWS:]
        regressors = history.regressors[:, self.in_use]
        both = self.average.predict(adjusted, regressors, np.concatenate((rows, latest)))
        wanted = Moments._make(part[: len(rows)] for part in both)
        past = Moments._make(part[len(rows) :] for part in both)
        unit = wanted.mean if self.seasons.multiplicative else np.ones(len(rows))
        variance = total_variance(
            wanted,
            rows - seen.max(initial=0),
            recent=recent_size(adjusted[latest] - past.mean, past.from_shocks),
            seasonal=self.seasons.error * unit**2,
            slope=self.slope,
            n_obs=self.n_obs,
            n_breaks=self.n_breaks,
            n_outliers=self.n_outliers,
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


def _favouring_a_mean(posterior: Posterior, penalty: float) -> Posterior:
    moves = [[0.0 if form == FLAT else penalty] for form in posterior.forms]
    wanders = [0.0 if noise.stationary else penalty for noise in posterior.noises]
    weights = posterior.weights * np.exp(-0.5 * np.add(moves, wanders))
    return posterior._replace(weights=weights / weights.sum())


def _tempered(posterior: Posterior, power: float) -> Posterior:
    """Raise the odds between trends with breaks and without to a power, if that is below 1.

    A thousand days make the likelihood sure of one trend, though no trend is true.
    """
    broken = np.array([bool(form.breaks) for form in posterior.forms])
    odds = np.array([posterior.weights[own].sum() for own in (~broken, broken)])
    if power >= 1.0 or odds[0] >= odds[1] or odds[0] < 1e-250:
        return posterior
    weights = posterior.weights * (odds ** (power - 1.0))[broken.astype(np.int64), None]
    return posterior._replace(weights=weights / weights.sum())


def fit_model(
    history: History,
    forms: Sequence[Form],
    seasons: Seasons,
    *,
    outliers: Floats | None = None,
    ar_order: int | str = "bic",
    floor: float = 1e-13,
    inertia: float = 0.0,
    month: float = 1.0,
) -> tuple[Ensemble, Posterior]:
    """Weigh the trends on the seasonally adjusted series. Data should be scaled to at most 1.

    `outliers` holds the size of each one that was left out of the history. `inertia` is the
    deviance that a trend that moves must gain, as must a noise that wanders. `month` is the
    number of rows in a month, if that is over 1: the weights and the damping were set on months.
    """
    factor, addend = seasons.at(history.phases)
    y = (history.y - addend) / factor
    outliers = np.empty(0) if outliers is None else outliers
    in_use = _informative(y, history.regressors, forms)
    posterior = weigh(y, forms, history.regressors[:, in_use], ar_order, floor)
    if inertia:
        posterior = _favouring_a_mean(posterior, inertia)
    if month > 1.0:
        posterior = _tempered(posterior, max(1.0 / month, tuning.EVIDENCE_ROWS / len(y)))
    model = Ensemble(
        average(prune(posterior), len(y), month),
        seasons,
        in_use,
        n_obs=int(np.count_nonzero(~np.isnan(y))),
        n_breaks=float(posterior.weights.sum(axis=1) @ [len(f.breaks) for f in posterior.forms]),
        n_outliers=len(outliers),
        stray=float(outliers @ outliers / len(y)) if posterior.exact else 0.0,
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
