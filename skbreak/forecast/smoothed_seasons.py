"""Seasonal effects that may grow with the level and change slowly."""

from typing import NamedTuple

import numpy as np
from scipy.special import fdtrc

from skbreak.core.compiler import Floats, Ints
from skbreak.core.smoothing import discounted_means
from skbreak.model.seasons import Cycle, moving_level
from skbreak.model.series import interpolate, least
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
        last = len(self.effects) - 1
        effects = self.effects[np.minimum(_cycles(phases), last) if last else 0, phases]
        none = np.zeros(len(phases))
        return (1.0 + effects, none) if self.multiplicative else (1.0 + none, effects)


def _cycles(phases: Ints) -> Ints:
    cycles = np.zeros(len(phases), dtype=np.int64)
    cycles[1:] = phases[1:] <= phases[:-1]
    return cycles.cumsum()


def _smooth(deviations: Floats, seen: Floats) -> Floats:
    """Return each phase's discounted mean, weighing discounts by their leave-one-out errors."""
    means = np.empty((len(tuning.DISCOUNTS), *deviations.shape))
    pairs = zip(tuning.DISCOUNTS, means, strict=True)
    squares = np.array([discounted_means(deviations, seen, *pair) + 1e-300 for pair in pairs])
    weights = (squares.min() / squares) ** (0.5 * seen.sum())
    return (weights / weights.sum() @ means.reshape(len(means), -1)).reshape(deviations.shape)


class _SeasonalFit(NamedTuple):
    seasons: Seasons
    squares: float  # of the errors of a pattern that never changes, in the units of y
    pvalue: float


def _from_level(y: Floats, level: Floats, cycle: Cycle, multiplicative: bool) -> _SeasonalFit:
    """Return the seasons around a given level."""
    period = cycle.period
    phases = cycle.phases
    cycles = _cycles(phases)
    unit = level if multiplicative else 1.0
    observed = ~np.isnan(y)
    table, seen = np.zeros((2, cycles[-1] + 1, period))
    table[cycles, phases] = np.where(observed, (y - level) / unit, 0.0)
    seen[cycles, phases] = observed
    counts = seen.sum(axis=0)
    means = table.sum(axis=0) / np.maximum(counts, 1.0)
    errors = (table - means) * seen
    n_seen = np.count_nonzero(observed)
    spare = max(n_seen - period, 1.0)
    within = np.vdot(errors, errors) / spare
    between = counts @ (means - means.sum() / period) ** 2 / (period - 1)
    kept = 1.0 - tuning.SHRINKAGE * within / between if between > tuning.SHRINKAGE * within else 0.0
    limit = tuning.CLIP * np.sqrt(within)
    effects = _smooth((means + errors.clip(-limit, limit)) * seen, seen)
    centre = effects.sum(axis=1, keepdims=True) / period
    effects = (effects - centre) / (1.0 + centre if multiplicative else 1.0)
    seasons = Seasons(kept * effects, multiplicative, kept * within * period / n_seen)
    pvalue = fdtrc(period - 1, spare, between / max(within, 1e-30 * between, 1e-300))
    return _SeasonalFit(seasons, float(((errors[cycles, phases] * unit) ** 2).sum()), float(pvalue))


def _fit(y: Floats, trend: Floats, cycle: Cycle, multiplicative: bool) -> _SeasonalFit:
    def around_level(adjusted: Floats) -> _SeasonalFit:
        level = trend + moving_level(interpolate(adjusted - trend), cycle.period)
        if multiplicative:
            level = np.maximum(level, 0.2 * least(y))  # the line to an end may cross zero
        return _from_level(y, level, cycle, multiplicative)

    fit = around_level(y)
    # A moving average cancels only complete, additive seasons. Others take a second pass.
    if multiplicative or np.isnan(y).any():
        factor, addend = fit.seasons.at(cycle.phases)
        fit = around_level((y - addend) / factor)
    return fit


def fit_seasons(y: Floats, trend: Floats, noise: Floats, cycle: Cycle, shown: bool) -> Seasons:
    """Estimate the seasons of y, in which NaN is missing, given a first trend and its noise.

    The level is a moving average. Where that would blur a break which stands well out of the
    noise, it is the trend plus the moving average of the rest. Weak seasons shrink to nothing.
    """
    blur = np.abs(trend - moving_level(trend, cycle.period)).max()
    if blur < tuning.TREND_MATTERS * (noise[1:] - noise[:-1]).std():
        trend = np.zeros(len(y))
    fit = _fit(y, trend, cycle, False)
    if not shown and fit.pvalue >= tuning.WEAK_LEVEL:
        return Seasons.none()
    if least(y) > 0.0:
        other = _fit(y, trend, cycle, True)
        fit = fit if tuning.ADDITIVE_HANDICAP * fit.squares < other.squares else other
    return fit.seasons
