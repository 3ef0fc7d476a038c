"""The exact dates when every coefficient breaks, by dynamic programming.

With C(i, j) the sum of squares of observations i + 1 to j, and h the shortest regime,

    S_0(j) = C(0, j),        S_k(j) = min over k h <= i <= j - h of S_{k-1}(i) + C(i, j).

Each C is used as soon as it is computed, so memory is linear in T.
"""

import numpy as np

from skbreak.core.compiler import Floats, Ints, helper, kernel
from skbreak.core.elimination import empty_block
from skbreak.core.lanes import LANES, if_above, load, store
from skbreak.core.progress import WORK_PER_CALL, tick
from skbreak.core.regression.moments import fit_stretches, running_moments


@helper
def _last_regime(
    sums: Floats, shortest: int, end: int, most: int, block: Floats, least: Floats, best: Floats
) -> None:
    """Keep in `best`, for each k and lane, the least S_{k-1}(i) + C(i, end) and its block of i."""
    q, stop = len(sums) - 1, end - shortest + 1
    for k in range(1, most + 1):
        store(best[0, k], np.inf)
    for first in range(shortest, stop, LANES):
        fit_stretches(sums, q, end, first, block)
        for lane in range(stop - first, LANES):
            block[q, q, lane] = np.inf
        for k in range(1, most + 1):
            total, so_far = load(least[k - 1][first:]) + load(block[q, q]), load(best[0, k])
            store(best[0, k], if_above(so_far, total, total, so_far))
            store(best[1, k], if_above(so_far, total, float(first), load(best[1, k])))


@kernel
def _programme(
    sums: Floats,
    shortest: int,
    ends: Ints,
    block: Floats,
    best: Floats,
    least: Floats,
    previous: Ints,
) -> None:
    q, most, n_obs = sums.shape[1] - 1, least.shape[1] - 1, least.shape[2] - 1 - LANES
    for row in range(len(sums)):
        for end in ends:
            if end == 0:  # stands for S_0 at every end
                for first in range(1, n_obs + 1, LANES):
                    fit_stretches(sums[row], q, end, first, block)
                    store(least[row, 0][first:], load(block[q, q]))
                continue
            n_breaks = min(most if end == n_obs else most - 1, end // shortest - 1)
            _last_regime(sums[row], shortest, end, n_breaks, block, least[row], best)
            for k in range(1, n_breaks + 1):
                lowest = (np.inf, np.inf)
                for lane in range(LANES):
                    found = (best[0, k, lane], best[1, k, lane] + lane)
                    lowest = found if found < lowest else lowest
                least[row, k, end], previous[row, k, end] = lowest[0], int(lowest[1])


def pure_search(series: Floats, columns: Floats, most: int, shortest: int) -> list[Ints]:
    """Return each row's best edges 0, b_1, ..., b_m, T, for m = 0 to `most`. Ties go early."""
    (n_rows, n_obs), sums = series.shape, running_moments(series, columns)
    least = np.full((n_rows, most + 1, n_obs + 1 + LANES), np.inf)
    previous, block = np.zeros(least.shape, dtype=np.int64), empty_block(sums.shape[1])
    best = np.zeros((2, most + 1, LANES))
    later_dates = np.arange(2 * shortest, n_obs - shortest + 1 if most > 1 else 0)
    ends = np.r_[0, later_dates, n_obs]
    step = max(1, int(WORK_PER_CALL / (sums.size + least.size)))
    for start in range(0, len(ends), step):
        _programme(sums, shortest, ends[start : start + step], block, best, least, previous)
        if n_rows == 1 and len(ends) > step:  # a bootstrap has a bar of its own
            tick(f"{ends[: start + step].sum() / ends.sum():.0%} of the dates done")
    partitions = [np.full((n_rows, m + 2), n_obs) for m in range(most + 1)]
    for m, edges in enumerate(partitions):
        for k in range(m, -1, -1):
            edges[:, k] = previous[np.arange(n_rows), k, edges[:, k + 1]]
    return partitions
