"""Seasonal effects that may grow with the level and change slowly."""

from typing import NamedTuple

import numpy as np
from scipy.signal import lfilter, oaconvolve

from skbreak.core.compiler import Floats, Ints
from skbreak.core.forecasting.noise import filled

# Set on the odd-numbered M3 series. The quarterly and monthly errors in benchmarks/forecast.py
# move with them.
DISCOUNTS = (0.6, 0.7, 0.8, 0.9, 0.97, 1.0)  # the weight of a cycle, relative to the one after it
SHRINKAGE = 1.3  # effects are multiplied by 1 - SHRINKAGE / F, with F their analysis of variance
CLIP = 2.0  # standard deviations, beyond which a deviation from its season's mean counts no more
ADDITIVE_HANDICAP = 1.1  # additive seasons must fit this much better, in a positive series
PASSES = 2


class Seasons(NamedTuple):
    """The effect of each phase (column) in each cycle (row). The last cycle goes on for ever."""

    effects: Floats
    multiplicative: bool
    error: float  # the variance of the error in a future effect

    @classmethod
    def none(cls, period: int = 1) -> "Seasons":
        """Return seasons that have no effect."""
        return cls(np.zeros((1, period)), False, 0.0)

    def at(self, phases: Ints) -> tuple[Floats, Floats]:
        """Return the factor and the addend of each time from the first on, given its phase."""
        effects = self.effects[np.minimum(_cycles(phases), len(self.effects) - 1), phases]
        none = np.zeros(len(phases))
        return (1.0 + effects, none) if self.multiplicative else (1.0 + none, effects)


def _cycles(phases: Ints) -> Ints:
    return np.append(0, np.cumsum(np.diff(phases) <= 0))


def _moving_average(values: Floats, period: int) -> Floats:
    """Return the centred mean of one period, continued in a line to both ends."""
    weights = np.full(period + 1 - period % 2, 1.0 / period)
    weights[[0, -1]] /= 2 - period % 2
    middle = oaconvolve(values, weights, "valid")
    span, ahead = min(period, len(middle) - 1), np.arange(1, period // 2 + 1)
    before = middle[0] - (middle[span] - middle[0]) / span * ahead[::-1]
    after = middle[-1] + (middle[-1] - middle[-1 - span]) / span * ahead
    return np.concatenate([before, middle, after])


def _others(table: Floats, discount: float) -> Floats:
    """Return for each row the sum of the other rows, discounted by their distance."""
    earlier = lfilter([0.0, discount], [1.0, -discount], table, axis=0)
    return earlier + lfilter([0.0, discount], [1.0, -discount], table[::-1], axis=0)[::-1]


def _smooth(deviations: Floats, seen: Floats) -> Floats:
    """Return each phase's discounted mean, weighing discounts by their leave-one-out errors."""
    means, scores = [], []
    for discount in DISCOUNTS:
        total, count = _others(deviations, discount), _others(seen, discount)
        errors = seen * (deviations - total / np.maximum(count, 1e-300))
        scores.append(seen.sum() * np.log((errors**2).sum() + 1e-300))
        means.append((total + deviations) / np.maximum(count + seen, 1e-300))
    weights = np.exp(-0.5 * (np.array(scores) - min(scores)))
    return np.tensordot(weights / weights.sum(), means, 1)


def _from_level(
    y: Floats, level: Floats, phases: Ints, period: int, multiplicative: bool
) -> tuple[Seasons, float]:
    """Return the seasons around a given level, and the squared error of their fixed pattern."""
    cycles, unit = _cycles(phases), level if multiplicative else 1.0
    table = np.full((cycles[-1] + 1, period), np.nan)
    table[cycles, phases] = (y - level) / unit
    seen, table = 1.0 * ~np.isnan(table), np.nan_to_num(table)
    counts = seen.sum(axis=0)
    means = table.sum(axis=0) / np.maximum(counts, 1.0)
    errors = (table - means) * seen
    within = (errors**2).sum() / max(counts.sum() - period, 1.0)
    between = counts @ (means - means.mean()) ** 2 / (period - 1)
    kept = 1.0 - SHRINKAGE * within / between if between > SHRINKAGE * within else 0.0
    limit = CLIP * np.sqrt(within)
    effects = _smooth((means + errors.clip(-limit, limit)) * seen, seen)
    centre = effects.mean(axis=1, keepdims=True)
    effects = (effects - centre) / (1.0 + centre * multiplicative)
    seasons = Seasons(kept * effects, multiplicative, kept * within / counts.mean())
    return seasons, float(((errors[cycles, phases] * unit) ** 2).sum())


def _fit(
    y: Floats, trend: Floats, phases: Ints, period: int, multiplicative: bool
) -> tuple[Seasons, float]:
    seasons, squares = Seasons.none(period), np.inf
    for _ in range(PASSES):
        factor, addend = seasons.at(phases)
        level = trend + _moving_average(filled((y - addend) / factor - trend), period)
        if multiplicative:
            level = np.maximum(level, 0.2 * np.nanmin(y))
        seasons, squares = _from_level(y, level, phases, period, multiplicative)
    return seasons, squares


def fit_seasons(y: Floats, trend: Floats, phases: Ints, period: int) -> Seasons:
    """Estimate the seasons of y, in which NaN is missing.

    The level is the trend plus a moving average of what that leaves, so a break in the trend does
    not leak into the seasons. Weak seasons shrink to nothing.
    """
    if period < 2 or np.count_nonzero(~np.isnan(y)) < period + max(period // 2, 3):
        return Seasons.none(period)
    additive, additive_squares = _fit(y, trend, phases, period, False)
    if np.nanmin(y) <= 0.0:
        return additive
    multiplicative, squares = _fit(y, trend, phases, period, True)
    return additive if ADDITIVE_HANDICAP * additive_squares < squares else multiplicative
