"""Whether a series has seasons, and the regressors that describe them."""

from collections.abc import Sequence
from math import sqrt
from typing import NamedTuple

import numpy as np
from scipy.special import fdtrc

from skbreak.core.autoregression import burg, innovations
from skbreak.core.compiler import Floats, Ints
from skbreak.model.patterns import Recurring
from skbreak.model.scale import median, trimmed_scale
from skbreak.tuning import seasons as tuning

_USUAL_PERIODS = (4, 5, 7, 12, 24, 52)


class Cycle(NamedTuple):
    """A whole period, each observation's place in it from 0, and what else comes back.

    The period is 1 if there are only the other terms, whose coefficients are a first estimate.
    """

    period: int
    phases: Ints
    within: tuple[int, ...] = ()  # the shorter periods that it takes in, as a week does a day
    terms: tuple[Recurring, ...] = ()

    @property
    def periods(self) -> tuple[float, ...]:
        """Return every period, shortest first."""
        others = (term.pattern.period for term in self.terms)
        return tuple(sorted(n for n in (*self.within, self.period, *others) if n > 1))

    @classmethod
    def counted(cls, period: int, n_obs: int) -> "Cycle":
        """Return the cycle that starts at the first observation and never skips."""
        return cls(period, np.arange(n_obs) % period)


class Evidence(NamedTuple):
    """The test of equal means in all seasons, and the share of the variance that they explain."""

    pvalue: float
    share: float


def phase_means(x: Floats, phases: Ints, period: int) -> Floats:
    """Return the mean of x at each phase, or 0 where there is none."""
    return np.bincount(phases, x, period) / np.maximum(np.bincount(phases, None, period), 1)


def _clipped(x: Floats) -> Floats:
    limit = tuning.TEST_CLIP * trimmed_scale(x)
    return x.clip(-limit, limit) if limit > 0.0 else x


def _f_test(x: Floats, phases: Ints, period: int, n_known: int, n_lags: int) -> Evidence:
    x = x - x.sum() / len(x)
    explained, total = (phase_means(x, phases, period)[phases] ** 2).sum(), x @ x
    tested, dof = period - n_known, len(x) - period - n_lags
    if dof < 1 or total == 0.0:
        return Evidence(1.0, 0.0)
    ratio = explained * dof / (tested * max(total - explained, 1e-30 * total))
    return Evidence(float(fdtrc(tested, dof, ratio)), explained / total)


def _evidence(steps: Floats, phases: Ints, period: int, n_known: int) -> tuple[Evidence, Floats]:
    """Test the steps' seasonal means, and return the steps without them.

    The steps are first whitened by an autoregression too short to reach the same season. That can
    also remove a season whose size changes, so an overwhelming raw result stands.
    """
    pattern = phase_means(_clipped(steps), phases, period)[phases]
    rest = _clipped(steps - pattern - median(steps - pattern))
    steps = pattern + rest
    rest = steps - phase_means(steps, phases, period)[phases]
    raw = _f_test(steps, phases, period, n_known, 0)
    if raw.share > 0.5 and raw.pvalue < tuning.LEVEL**2:
        return raw, rest
    polynomial = burg(rest, min(period - 1, 10, (len(rest) - period) // 8), 2.0)
    p = len(polynomial) - 1
    return _f_test(innovations(polynomial, steps)[p:], phases[p:], period, n_known, p), rest


def _strongest(
    y: Floats, cycles: Sequence[Cycle], floor: float, level: float, share: float
) -> Cycle | None:
    """Return the last cycle that the data show beyond the shorter ones before it."""
    if not cycles:
        return None
    steps = np.diff(y)
    seen = np.flatnonzero(~np.isnan(steps))
    best, steps = None, steps[seen] - (median(steps[seen]) if len(seen) else 0.0)
    for cycle in cycles:
        if len(seen) < max(2 * cycle.period - 1, 8) or steps.std() <= 2.0 * floor:
            break
        n_known = best.period if best and cycle.period % best.period == 0 else 1
        evidence, rest = _evidence(steps, cycle.phases[seen + 1], cycle.period, n_known)
        if evidence.pvalue < level and evidence.share >= share:
            best = cycle._replace(within=(*best.within, best.period) if best else ())
            steps = rest
    return best


def shown_cycle(y: Floats, cycles: Sequence[Cycle], floor: float) -> Cycle | None:
    """Return the one of a calendar's cycles, shortest first, that the data show, if any."""
    return _strongest(y, cycles, floor, tuning.LEVEL, 0.0)


def _guessed_cycles(y: Floats) -> list[Cycle]:
    """List the usual periods and that of the strongest frequency, if one stands out at all."""
    steps = np.diff(y)
    seen = ~np.isnan(steps)
    if seen.sum() < 12:
        return []
    n, steps = len(steps), np.where(seen, steps, steps[seen].mean())
    padded = n * (8 if n < 300 else 2)
    power = np.abs(np.fft.rfft(_clipped(steps - steps.mean()), padded)[1:]) ** 2
    # Plain seasons give a peak in proportion to n, and noise one of about ln n.
    if n > 60 and power.max() <= min(max(n / 50.0, 8.0), 30.0) * power.mean():
        return []
    peak = round(padded / (1 + int(power.argmax())))
    return [Cycle.counted(period, len(y)) for period in sorted({*_USUAL_PERIODS, max(peak, 2)})]


def plain_period(y: Floats, floor: float, cycles: Sequence[Cycle] | None = None) -> int | None:
    """Return the period of a plainly seasonal series, from a calendar's cycles or a guess."""
    cycles = _guessed_cycles(y) if cycles is None else cycles
    cycle = _strongest(y, cycles, floor, tuning.PLAIN_LEVEL, tuning.PLAIN_SHARE)
    return cycle.period if cycle else None


def harmonics(noise: Floats, cycle: Cycle) -> Floats:
    """Return sines and cosines, by phase, that span the seasons: all, or a long cycle's clearest.

    `noise` is the series less a rough trend.
    """
    period, orders = cycle.period, np.arange(1, cycle.period // 2 + 1)
    if len(orders) > tuning.MOST_HARMONICS // 2:
        seen = ~np.isnan(noise)
        means = phase_means(noise[seen], cycle.phases[seen], period)
        rest = np.where(seen, noise - means[cycle.phases], 0.0)
        nearest = np.round(np.fft.rfftfreq(len(rest)) * period).astype(np.int64)
        background = phase_means(np.abs(np.fft.rfft(rest)) ** 2, nearest, period // 2 + 2)[orders]
        power = np.abs(np.fft.rfft(means)[orders] * len(rest) / period) ** 2
        ratios = power / (background + 1e-20 * power.max() + 1e-300)
        clearest = np.argsort(-ratios)[
            : np.clip((ratios > tuning.CLEAR_HARMONIC).sum(), 1, tuning.MOST_HARMONICS)
        ]
        orders = orders[np.sort(clearest)]
    angles = 2.0 * np.pi * np.outer(np.arange(period), orders) / period
    return np.hstack([np.cos(angles), np.sin(angles[:, 2 * orders < period])])


def moving_level(y: Floats, period: int) -> Floats:
    """Return the centred mean over one cycle of a complete series, mirrored at its ends.

    The series must be two cycles long.
    """
    half = period // 2
    weights = np.full(2 * half + 1, 1.0 / period)
    if period % 2 == 0:
        weights[0] = weights[-1] = 0.5 / period
    means = np.correlate(y, weights)
    before = 2.0 * means[0] - means[half:0:-1]
    after = 2.0 * means[-1] - means[-2 : -2 - half : -1]
    return np.concatenate((before, means, after))


def _sizes(level: Floats) -> list[Floats]:
    """List what the seasons' size may follow: nothing, the level, or in part the level or time."""
    n_obs = len(level)
    mean = level.sum() / n_obs
    around = level - mean
    spread = sqrt(around @ around / n_obs)
    with_level, with_time = np.ones((2, n_obs, 2))
    with_time[:, 1] = np.arange(n_obs) * (2.0 / (n_obs - 1)) - 1.0
    sizes = [with_time[:, :1]]
    if spread > 1e-6 * np.abs(level).max():
        if level.min() > 0.0:
            sizes.append(level[:, None] / mean)
        with_level[:, 1] = around / spread
        sizes.append(with_level)
    return [*sizes, with_time]


class Season(NamedTuple):
    """The term of one cycle: each wave, at the phase of a time, times each size at that time."""

    waves: Floats
    phases: Ints
    sizes: Floats

    def columns(self, times: Ints) -> Floats:
        """Return the products, at any times for which the phases and the sizes are known."""
        products = self.sizes[times - 1, :, None] * self.waves[self.phases[times - 1], None]
        return products.reshape(len(times), -1)


def seasonal_terms(y: Floats, level: Floats, cycle: Cycle) -> list[Season]:
    """List the rival terms. A size with two parts needs four observations for each coefficient."""
    waves = harmonics(y - level, cycle)
    roomy = 8 * waves.shape[1] <= np.count_nonzero(~np.isnan(y))
    sizes = [size for size in _sizes(level) if roomy or size.shape[1] == 1]
    return [Season(waves, cycle.phases, size) for size in sizes]
