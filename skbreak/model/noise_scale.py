"""The size of the noise, which is even within stretches of time and changes between them.

The cuts are found in the absolute shocks, which one wild value moves less than it does squares.
Each must pass a likelihood ratio test that allows for the tails that the shocks really have.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from skbreak.core.compiler import Flags, Floats, Ints
from skbreak.model.noise import Noise
from skbreak.model.scale import median
from skbreak.model.segments import at_its_rate, at_its_size, best_cuts, seeded_cuts
from skbreak.model.steady_noise import (
    NORMAL_SCATTER,
    price_of_a_change,
    steady_rise,
    without_rise,
)
from skbreak.tuning import noise_scale as tuning

# For each stretch: the rows before it, the standard deviation of its shocks, which is 0 if the
# series is stuck, and the logarithm of the scale by which a fit weights it. Even noise has none.
# Noise that grows steadily has just one, whose logarithm is the rise from first row to last.
Stretches = tuple[tuple[int, float, float], ...]

_STAIRS = 64  # of a steady rise. The search takes time for each new scale


class ScaledNoise(NamedTuple):
    """A noise whose shocks have a scale at each row. It serves wherever a `Noise` is fitted."""

    noise: Noise
    scales: Floats

    @property
    def root(self) -> float:
        """Return that of the noise."""
        return self.noise.root

    def whiten(self, columns: Floats, seen: Flags) -> Floats:
        """Return each column's prediction errors at the seen rows, on an even scale."""
        return self.noise.whiten(columns, seen) / self.scales[seen, None]

    def fill(self, u: Floats) -> Floats:
        """Return the noise with expected values in its gaps, on which the scale hardly bears."""
        return self.noise.fill(u)


AnyNoise = Noise | ScaledNoise


def noise_dates(stretches: Stretches) -> list[int]:
    """Return the number of rows before each change."""
    return [start for start, _, _ in stretches[1:]]


def _by_row(values: list[float], stretches: Stretches, n_rows: int) -> Floats:
    return np.repeat(values, np.diff([0, *noise_dates(stretches), n_rows]))


def scales_of(stretches: Stretches, seen: Flags) -> Floats | None:
    """Return each row's scale for a fit, or None for even noise. The seen ones multiply to 1."""
    if not stretches:
        return None
    logs = _by_row([scale for _, _, scale in stretches], stretches, len(seen))
    if len(stretches) == 1:
        logs *= np.linspace(0.0, _STAIRS, len(seen)).round() / _STAIRS
    return np.exp(logs - logs[seen].mean())


def stuck_rows(stretches: Stretches, n_rows: int) -> Flags:
    """Tell at which rows the series is stuck."""
    return _by_row([size for _, size, _ in stretches] or [1.0], stretches, n_rows) == 0.0


def on_scale(noise: Noise, stretches: Stretches, y: Floats) -> AnyNoise:
    """Return the noise by which to fit a series."""
    scales = scales_of(stretches, ~np.isnan(y))
    return noise if scales is None else ScaledNoise(noise, scales)


def _best_cut(sizes: Floats, start: int, stop: int, shortest: int) -> tuple[int, float]:
    """Return the best cut of some rows, and its likelihood ratio."""
    sums = np.append(0.0, sizes[start:stop].cumsum())
    (cut,), (gain,) = best_cuts(sums, np.array([0]), stop - start, at_its_size, shortest)
    sides = np.split(sizes[start:stop], [cut])
    scatter = np.concatenate([side / side.mean() for side in sides]).var()
    return start + int(cut), float(gain / max(scatter, NORMAL_SCATTER))


def _lasting_cuts(sizes: Floats, shortest: int) -> tuple[list[int], list[float]]:
    """Propose cuts, move each between its neighbours, and drop the weakest while any fails.

    Return the edges of the stretches, and each cut's gain as a multiple of its price.
    """
    price = price_of_a_change(len(sizes))
    edges = [0, *seeded_cuts(sizes, at_its_size, price * NORMAL_SCATTER, shortest), len(sizes)]
    gains = [np.nan] * len(edges)
    stale = range(1, len(edges) - 1)
    while len(edges) > 2:
        for j in stale:
            edges[j], gains[j] = _best_cut(sizes, edges[j - 1], edges[j + 1], shortest)
        weakest = int(np.nanargmin(gains))
        if gains[weakest] > price:
            break
        del edges[weakest], gains[weakest]
        stale = range(max(weakest - 1, 1), min(weakest + 1, len(edges) - 1))
    return edges, [gain / price for gain in gains[1:-1]]


def _snap_to_runs(edges: list[int], repeats: Flags, shortest: int) -> Flags:
    """Tell which stretches are all but one run of repeats, and move their edges to that run."""
    is_stuck = np.zeros(len(edges) - 1, dtype=bool)
    for j, (start, stop) in enumerate(list(pairwise(edges))):
        moves = np.array([start - 1, *(start + np.flatnonzero(~repeats[start:stop])), stop])
        k = int(np.diff(moves).argmax())
        first, end = int(moves[k]) + 1, int(moves[k + 1])
        is_stuck[j] = 2 * (first - start + stop - end) < shortest
        if is_stuck[j]:
            edges[j] = first if j else 0
            edges[j + 1] = end if stop < len(repeats) else stop
    return is_stuck


def _final_cut(
    sums: Floats, start: int, cut: int, stop: int, break_rows: list[int], shortest: int
) -> int:
    """Date a cut by a cost that no chance run of small shocks lures, or at a break nearby."""
    if stop - start >= 2 * shortest:  # unless a neighbour has moved in
        cut = int(best_cuts(sums, np.array([start]), stop - start, at_its_rate, shortest)[0][0])
    near = (row for row in break_rows if 2 * abs(row - cut) < shortest and start < row < stop)
    return next(near, cut)


def _log_scales(sizes: Floats, evidence: list[float]) -> Floats:
    """Return the scales for a fit, in which a change counts as far as it exceeds its price.

    So a doubtful one cannot explain away a crash. A stuck series tells nothing of the noise, and
    its rows weigh as the loudest do.
    """
    shares = np.where(sizes > 0.0, np.maximum(sizes / sizes.max(), tuning.LEAST_SHARE), 1.0)
    trust = 1.0 - np.array(evidence) ** -2.0
    return np.append(0.0, (trust * np.diff(np.log(shares))).cumsum())


def first_stretches(y: Floats, floor: float) -> Stretches:
    """Return what can be told of the noise's size before any trend is known."""
    rise = steady_rise(y, floor)
    return ((0, 1.0, rise),) if rise else ()


def _beat_a_steady_rise(sizes: Floats, edges: list[int]) -> bool:
    """Tell whether cuts fit better than a steady rise, after the prices of both."""
    n = len(sizes)
    even, _ = without_rise(sizes, np.linspace(-0.5, 0.5, n))
    with_cuts = at_its_size(np.add.reduceat(sizes, edges[:-1]), np.diff(edges)).sum()
    with_rise = at_its_size(even.sum(), np.array(n))
    gain = (with_rise - with_cuts) / NORMAL_SCATTER
    further_cuts = len(edges) - 3
    return bool(gain > further_cuts * price_of_a_change(n))


def find_stretches(
    shocks: Floats,
    rows: Ints,
    repeats: Flags,
    dates: Ints,
    period: int,
    floor: float,
    first: Stretches,
) -> Stretches:
    """Return the stretches of the shocks at some rows, or else the `first` ones.

    `repeats` marks values that did not move.
    A cut that lies close to one of the trend's break `dates` is taken to be the same change.
    A repeat counts as a shock so small that a run of them is as rare as chance would make it.
    """
    shortest = max(tuning.SHORTEST, period)
    sizes = np.maximum(np.abs(shocks), floor)
    if len(shocks) < 2 * shortest or sizes.mean() <= 4.0 * floor:
        return first
    least = sizes.mean() * max(repeats.mean(), 1.0 / len(sizes)) ** NORMAL_SCATTER
    bounded = np.where(repeats, least, sizes)
    edges, evidence = _lasting_cuts(bounded, shortest)
    moves = ~_snap_to_runs(edges, repeats, shortest)
    if not evidence or not moves.any():
        return first
    if first and moves.all() and not _beat_a_steady_rise(bounded, edges):
        return first
    sums = np.append(0.0, np.where(repeats, floor, sizes).cumsum())
    break_rows = np.searchsorted(rows, dates).tolist()
    for j in np.flatnonzero(moves[:-1] & moves[1:]) + 1:
        edges[j] = _final_cut(sums, edges[j - 1], edges[j], edges[j + 1], break_rows, shortest)
    variances = np.add.reduceat(sizes**2, edges[:-1]) / np.diff(edges)
    deviations = np.where(moves, np.sqrt(variances), 0.0)
    starts = [0, *(rows[np.array(edges[1:-1]) - 1] + 1).tolist()]
    scales = _log_scales(deviations, evidence)
    return tuple(zip(starts, deviations.tolist(), scales.tolist(), strict=True))


def burst_rows(y: Floats) -> Ints:
    """Return the rows of each stretch so wild that it would ruin any first guess of the seasons."""
    rows = np.flatnonzero(~np.isnan(y))
    steps = np.abs(np.diff(y[rows]))
    bursts = [rows[:0]]
    if len(steps) < 3 * tuning.SHORTEST or steps.max() <= tuning.BURST * median(steps):
        return bursts[0]
    usual = median(steps) or steps.mean()
    edges, _ = _lasting_cuts(np.maximum(steps, usual), tuning.SHORTEST)
    for before, start, stop, after in zip(edges, edges[1:], edges[2:], edges[3:], strict=False):
        around = max(steps[before:start].mean(), steps[stop:after].mean())
        is_brief = stop - start < min(start - before, after - stop)
        if is_brief and median(steps[start:stop]) > tuning.BURST * around > 0.0:
            bursts.append(rows[start + 1 : stop])  # the last step is the way back
    return np.concatenate(bursts)
