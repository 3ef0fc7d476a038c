"""The default forecaster's fit, and its forecasts on the sample's calendar."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from skbreak.core.compiler import Flags, Floats, Ints
from skbreak.estimators.fitting.forecast_seasons import (
    patterns_over,
    phases_over,
    warn_of_unseen_seasons,
)
from skbreak.estimators.inputs.horizon import Horizon
from skbreak.estimators.inputs.sample import Sample
from skbreak.forecast.ensemble import Ensemble, History
from skbreak.forecast.passing import PassingEvent
from skbreak.model.patterns import Pattern
from skbreak.model.series import nan_as_zero, times_of
from skbreak.model.trend import Trend
from skbreak.tuning import passing as tuning


def _still_stuck(values: Floats, start: int, times: Ints) -> tuple[float, Flags]:
    """Return the value at which a series stuck, and the times before which it has not left that."""
    rows = start + np.flatnonzero(~np.isnan(values[start:]))
    if len(rows) < 2:
        return np.nan, np.zeros(len(times), dtype=bool)
    value = values[rows[1]]
    moved = rows[1:][values[rows[1:]] != value]
    return value, (times > rows[1] + 1) & (times <= moved.min(initial=times.max()) + 1)


@dataclass(frozen=True, eq=False)
class AveragedFit:
    """A model of the scaled data, and what it skips. Stored fits name this class."""

    model: Ensemble
    scale: float
    regressor_scales: Floats
    skipped: Ints  # the positions, from 0, of outliers that have passed or were named
    doubtful: Ints  # those of outliers that end the sample, and so may be a lasting shift
    closed: Flags  # the seasons that are always zero
    trends: Sequence[tuple[Trend, float]] = ()  # with their weights, from the heaviest down
    ma_coef: float = 0.0  # of the heaviest
    patterns: Sequence[Pattern] = ()  # of the scaled data
    from_patterns: Floats | None = None  # their fitted effect in the sample
    exact: bool = False  # whether the trend leaves nothing but rounding
    passing: tuple[Any, ...] | None = None  # the fields of a `PassingEvent` of the scaled data
    detected: Trend | None = None  # the detector's choice
    followed: float = 0.75  # the chance that the doubtful outliers are shocks like any other
    stuck_from: int | None = None  # the rows before the series stuck at its last value

    @property
    def regressor_coefficients(self) -> Floats:
        """Return the regressors' coefficients in the data's units."""
        return self.model.regressor_coefficients * self.scale / self.regressor_scales

    def predict(
        self, sample: Sample, horizon: Horizon, known: Floats, wanted: Floats
    ) -> tuple[Floats, Floats]:
        """Return the mean and the variance, given the regressors in the sample and the horizon."""
        times, _, origin = horizon
        length = max(origin, times.max())
        y, regressors = np.full(length, np.nan), np.zeros((length, known.shape[1]))
        y[:origin], regressors[:origin] = sample.values[:origin] / self.scale, known[:origin]
        fitted = y[:0] if self.from_patterns is None else self.from_patterns
        period = max(self.model.seasons.period, len(self.closed))
        onward = patterns_over(sample.timeline, self.patterns, fitted, period, horizon)
        passing = np.zeros(length)
        if self.passing is not None:
            passing = PassingEvent(*self.passing).at(times_of(y))
        y = onward.removed(y) - passing
        closed = self.closed[phases_over(sample.timeline, len(self.closed), horizon)]
        y[np.isnan(regressors).any(axis=1) | closed] = np.nan
        y[self.skipped[self.skipped < origin]] = np.nan
        if np.isnan(y).all():
            raise ValueError(
                f"Every observation up to the cutoff, {sample.labels[origin - 1]}, is an outlier "
                "or lacks its regressors. Update with later observations."
            )
        regressors[times - 1] = wanted
        phases = phases_over(sample.timeline, self.model.seasons.period, horizon)
        is_open = ~closed[times - 1]
        if origin >= self.model.n_obs:  # an earlier cutoff hides some of what the fit has seen
            warn_of_unseen_seasons(phases, ~np.isnan(sample.values[:origin]), horizon, is_open)
        history = History(y, nan_as_zero(regressors) / self.regressor_scales, phases)
        mean, variance = self.model.predict(history, times)
        if len(self.doubtful) and origin > self.doubtful[0]:
            y[self.doubtful[self.doubtful < origin]] = np.nan
            other, other_variance = self.model.predict(history, times)
            variance += (1.0 - self.followed) * (
                other_variance - variance + self.followed * (other - mean) ** 2
            )
            mean += (1.0 - self.followed) * (other - mean)
        mean += passing[times - 1]
        to_die_away = np.where(times > origin, passing[origin - 1] - passing[times - 1], 0.0)
        variance += (tuning.DOUBT * to_die_away) ** 2
        mean, variance = onward.applied(mean, variance, times - 1)
        mean, variance = np.where(is_open, [mean * self.scale, variance * self.scale**2], 0.0)
        if self.stuck_from is not None and origin > self.stuck_from:
            value, is_stuck = _still_stuck(sample.values[:origin], self.stuck_from, times)
            mean, variance = np.where(is_stuck, value, mean), np.where(is_stuck, 0.0, variance)
        return mean, variance
