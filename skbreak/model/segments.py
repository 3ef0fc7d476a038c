"""Cut a sequence into stretches by seeded binary segmentation (Kovács et al., 2023).

Windows of every length, which overlap by half, each offer their best cut. The best offer is taken,
the windows that hold it drop out, and so on. Changes that offset each other, and so hide from a
search of the whole sequence, each have a window to themselves.
"""

from bisect import bisect, insort
from collections.abc import Callable

import numpy as np

from skbreak.core.compiler import Floats, Ints

# A stretch's cost, from its sum and its length, less anything that adds up over the rows.
StretchCost = Callable[[Floats, Ints], Floats]


def around_its_mean(total: Floats, length: Ints) -> Floats:
    """Return the sum of squares around the stretch's mean."""
    return -(total**2) / length


def at_its_size(total: Floats, length: Ints) -> Floats:
    """Return Laplace's deviance of shocks, given the sum of their absolute values."""
    return 2.0 * np.log(np.maximum(total, 1e-300) / length) * length


def at_its_rate(total: Floats, length: Ints) -> Floats:
    """Return Poisson's deviance, which gives no credit for values that are nearly zero."""
    return -2.0 * total * np.log(np.maximum(total, 1e-300) / length)


def best_cuts(
    sums: Floats, starts: Ints, width: int, cost: StretchCost, shortest: int
) -> tuple[Ints, Floats]:
    """Return the best cut of each window, and its gain. `sums` are the partial sums, from 0."""
    left = np.arange(shortest, width - shortest + 1)
    before = sums[starts[:, None] + left] - sums[starts, None]
    whole = sums[starts + width, None] - sums[starts, None]
    split = cost(before, left) + cost(whole - before, width - left)
    gains = cost(whole, np.array(width)) - split
    return starts + left[gains.argmax(axis=1)], gains.max(axis=1)


def seeded_cuts(x: Floats, cost: StretchCost, price: float, shortest: int) -> list[int]:
    """Return the number of rows before each cut that gains more than the price."""
    sums = np.append(0.0, x.cumsum())
    offers: list[tuple[float, int, int, int]] = []
    width = len(x)
    while width >= 2 * shortest:
        starts = np.append(np.arange(0, len(x) - width, width // 2), len(x) - width)
        dates, gains = best_cuts(sums, starts, width, cost, shortest)
        for i in np.flatnonzero(gains > price).tolist():
            offers.append((gains[i], int(dates[i]), int(starts[i]), int(starts[i]) + width))
        width = max(width // 2, 2 * shortest) if width > 2 * shortest else 0
    cuts: list[int] = []
    for _, date, start, stop in sorted(offers, reverse=True):
        if bisect(cuts, start) == bisect(cuts, stop - 1):
            insort(cuts, date)
    return cuts
