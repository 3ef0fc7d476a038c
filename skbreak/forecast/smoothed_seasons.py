"""Seasonal effects that may grow with the level and change slowly."""

from typing import NamedTuple

import numpy as np
from scipy.signal import lfilter
from scipy.special import fdtrc

from skbreak.core.compiler import Floats, Ints
from skbreak.model.parts import interpolate
from skbreak.model.seasons import Cycle, moving_level
from skbreak.tuning import seasons as tuning


class Seasons(NamedTuple):
    """The effect of each phase (column) in each cycle (row). The last cycle goes on for ever."""

    effects: Floats
    multiplicative: bool
    error: float  # the variance of the error in a future effect

    @property
    def period(self) -> int:
        """Return the number of phases."""
        return self.effects.shape[1]

    @classmethod
    def none(cls) -> "Seasons":
        """Return seasons that have no effect."""
        return cls(np.zeros((1, 1)), False, 0.0)

    def at(self, phases: Ints) -> tuple[Floats, Floats]:
        """Return the factor and the addend of each time from the first on, given its phase."""
        effects = self.effects[np.minimum(_cycles(phases), len(self.effects) - 1), phases]
        none = np.zeros(len(phases))
        return (1.0 + effects, none) if self.multiplicative else (1.0 + none, effects)


def _cycles(phases: Ints) -> Ints:
    return np.append(0, np.cumsum(np.diff(phases) <= 0))


def _others(table: Floats, discount: float) -> Floats:
    """Return for each row the sum of the other rows, discounted by their distance."""
    earlier = lfilter([0.0, discount], [1.0, -discount], table, axis=0)
    return earlier + lfilter([0.0, discount], [1.0, -discount], table[::-1], axis=0)[::-1]


def _smooth(deviations: Floats, seen: Floats) -> Floats:
    """Return each phase's discounted mean, weighing discounts by their leave-one-out errors."""
    means, scores = [], []
    for discount in tuning.DISCOUNTS:
        total, count = _others(deviations, discount), _others(seen, discount)
        errors = seen * (deviations - total / np.maximum(count, 1e-300))
        scores.append(seen.sum() * np.log((errors**2).sum() + 1e-300))
        means.append((total + deviations) / np.maximum(count + seen, 1e-300))
    weights = np.exp(-0.5 * (np.array(scores) - min(scores)))
    return np.tensordot(weights / weights.sum(), means, 1)


class _SeasonalFit(NamedTuple):
    seasons: Seasons
    squares: float  # of the errors of a pattern that never changes, in the units of y
    pvalue: float


def _from_level(y: Floats, level: Floats, cycle: Cycle, multiplicative: bool) -> _SeasonalFit:
    """Return the seasons around a given level."""
    period = cycle.period
    phases = cycle.phases
    cycles, unit = _cycles(phases), level if multiplicative else 1.0
    table = np.full((cycles[-1] + 1, period), np.nan)
    table[cycles, phases] = (y - level) / unit
    seen, table = 1.0 * ~np.isnan(table), np.nan_to_num(table)
    counts = seen.sum(axis=0)
    means = table.sum(axis=0) / np.maximum(counts, 1.0)
    errors = (table - means) * seen
    spare = max(counts.sum() - period, 1.0)
    within = (errors**2).sum() / spare
    between = counts @ (means - means.mean()) ** 2 / (period - 1)
    kept = 1.0 - tuning.SHRINKAGE * within / between if between > tuning.SHRINKAGE * within else 0.0
    limit = tuning.CLIP * np.sqrt(within)
    effects = _smooth((means + errors.clip(-limit, limit)) * seen, seen)
    centre = effects.mean(axis=1, keepdims=True)
    effects = (effects - centre) / (1.0 + centre * multiplicative)
    seasons = Seasons(kept * effects, multiplicative, kept * within / counts.mean())
    pvalue = fdtrc(period - 1, spare, between / max(within, 1e-30 * between, 1e-300))
    return _SeasonalFit(seasons, float(((errors[cycles, phases] * unit) ** 2).sum()), float(pvalue))


def _fit(y: Floats, trend: Floats, cycle: Cycle, multiplicative: bool) -> _SeasonalFit:
    adjusted = y
    # A moving average cancels only complete, additive seasons. Others take a second pass.
    for _ in range(2 if multiplicative or np.isnan(y).any() else 1):
        level = trend + moving_level(interpolate(adjusted - trend), cycle.period)
        if multiplicative:
            level = np.maximum(level, 0.2 * np.nanmin(y))  # the line to an end may cross zero
        fit = _from_level(y, level, cycle, multiplicative)
        factor, addend = fit.seasons.at(cycle.phases)
        adjusted = (y - addend) / factor
    return fit


def fit_seasons(y: Floats, trend: Floats, noise: Floats, cycle: Cycle, shown: bool) -> Seasons:
    """Estimate the seasons of y, in which NaN is missing, given a first trend and its noise.

    The level is a moving average. Where that would blur a break which stands well out of the
    noise, it is the trend plus the moving average of the rest. Weak seasons shrink to nothing.
    """
    blur = np.abs(trend - moving_level(trend, cycle.period)).max()
    trend = trend * (blur >= tuning.TREND_MATTERS * np.diff(noise).std())
    fit = _fit(y, trend, cycle, False)
    if not shown and fit.pvalue >= tuning.WEAK_LEVEL:
        return Seasons.none()
    if np.nanmin(y) > 0.0:
        other = _fit(y, trend, cycle, True)
        fit = fit if tuning.ADDITIVE_HANDICAP * fit.squares < other.squares else other
    return fit.seasons
