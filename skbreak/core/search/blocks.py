"""Rule out most dates of a long series at once, by bounding whole blocks of them.

Wherever two breaks fall in their blocks, the rows between the blocks lie in one regime. A free
line through those quasi-differenced rows costs no more than the trend does there, and the rows of
the blocks themselves cost at least nothing.
"""

import numpy as np

from skbreak.core.compiler import Flags, Floats, Ints
from skbreak.core.design import Shape

_FIRST_BLOCKS, _MOST_BLOCKS, _SMALLEST_BLOCK = 200, 1000, 8


def _costs(sums: Floats, starts: Ints, stops: Ints, shape: Shape) -> Floats:
    """Return the sum of squares of a line, or a mean, on the rows (start, stop] of each pair."""
    n = np.maximum(stops - starts[:, None], 0).astype(np.float64)
    total, moment, squares = (column[stops] - column[starts, None] for column in sums)
    with np.errstate(divide="ignore", invalid="ignore"):
        cost = squares - total**2 / n
        if shape != Shape.MEAN:
            centred = moment - 0.5 * (stops + starts[:, None] + 1) * total
            cost -= 12.0 * centred**2 / (n * (n * n - 1.0))
    return np.where(n > 8, cost, 0.0)  # prefix sums have too few digits for a shorter stretch


def date_ranges(noise: Floats, a: float, shape: Shape, n_breaks: int, ceiling: float) -> Ints:
    """Return each break's first and last date at which the sum of squares can be within `ceiling`.

    `noise` is the series less any line, or less any constant if the shape has no slope.
    """
    n_obs = len(noise)
    filtered = np.append(0.0, noise - a * np.append(0.0, noise[:-1]))
    sums = np.cumsum([filtered, np.arange(n_obs + 1) * filtered, filtered**2], axis=1)
    ceiling += 1e-7 * sums[2, -1]  # rounding must never strike a date out
    size = -(-n_obs // _FIRST_BLOCKS)
    firsts = np.arange(0, n_obs, size)
    while True:
        resumes = np.minimum(firsts + size, n_obs)  # past the row that straddles any date in it
        cost = _costs(sums, np.append(1, resumes), np.append(firsts, n_obs), shape)
        between = np.where(firsts[:, None] <= firsts, cost[1:, :-1], np.inf)
        before, after = [cost[0, :-1]], [cost[1:, -1]]
        for _ in range(n_breaks - 1):
            before.append((before[-1][:, None] + between).min(axis=0))
            after.append((between + after[-1]).min(axis=1))
        alive = np.array(before) + np.array(after[::-1]) <= ceiling
        kept = firsts[alive.any(axis=0)]
        if size <= _SMALLEST_BLOCK or 2 * len(kept) > _MOST_BLOCKS:
            return np.array([[firsts[own][0], firsts[own][-1] + size - 1] for own in alive]).T
        size = -(-size // 2)
        firsts = np.union1d(kept, np.minimum(kept + size, n_obs - 1))


def extreme_steps(y: Floats, count: int) -> Flags:
    """Mark the date 0, and the dates of the `count` highest and the `count` lowest steps.

    At a = 1 a level shift removes one step, and the gain is convex in that step. So a shift
    elsewhere can move to a marked date, if fewer than `count` are closed to it.
    """
    order, marked = 1 + np.argsort(np.diff(y)), np.zeros(len(y) + 1, dtype=bool)
    marked[0] = marked[order[:count]] = marked[order[-count:]] = True
    return marked
