"""Running sums of products, which give the sum of squares of any stretch in constant time."""

import numpy as np

from skbreak.core.compiler import Floats, Ints, helper, kernel, variable
from skbreak.core.elimination import add, eliminate, empty_block
from skbreak.core.lanes import LANES, load, store


def running_moments(series: Floats, columns: Floats) -> Floats:
    """Return the sums of w_t w_t' over the first 0, 1, ... observations, for w = (columns, y).

    The axes are row, column, column and time. Only the lower triangle is filled. Time runs on for
    a block past T, so that a block of lanes may start at any date.
    """
    (n_rows, n_obs), size = series.shape, len(columns) + 1
    sums = np.zeros((n_rows, size, size, n_obs + 1 + LANES))
    for i, column in enumerate(columns):
        sums[:, i, : i + 1, 1 : n_obs + 1] = (column * columns[: i + 1]).cumsum(axis=1)
        np.cumsum(column * series, axis=1, out=sums[:, -1, i, 1 : n_obs + 1])
    np.cumsum(series * series, axis=1, out=sums[:, -1, -1, 1 : n_obs + 1])
    return sums


@helper
def fit_stretches(sums: Floats, n_breaking: int, edge: int, first: int, block: Floats) -> None:
    """Write the moments, net of z, of the stretches between `edge` and `first`, `first` + 1, ..."""
    sign = 1.0 if first > edge else -1.0
    for i in range(len(sums)):
        for j in range(i + 1):
            store(block[i, j], sign * (load(sums[i, j][first:]) - sums[i, j, edge]))
    eliminate(block, variable(0), n_breaking)


@kernel
def _profile(
    sums: Floats, q: int, edges: Ints, k: int, shortest: int, work: Floats, ssr: Floats
) -> None:
    size = sums.shape[1]
    before, after, others = work[0], work[1], work[2, :, :, 0]
    for row in range(len(sums)):
        ends = edges[row]
        for i in range(q, size):
            for j in range(q, i + 1):
                others[i, j] = 0.0
        for regime in range(1, len(ends)):
            if regime < k or regime > k + 1:
                fit_stretches(sums[row], q, ends[regime - 1], ends[regime], before)
                for i in range(q, size):
                    for j in range(q, i + 1):
                        others[i, j] += before[i, j, 0]
        stop = ends[k + 1] - shortest + 1
        for first in range(ends[k - 1] + shortest, stop, LANES):
            fit_stretches(sums[row], q, ends[k - 1], first, before)
            fit_stretches(sums[row], q, ends[k + 1], first, after)
            for i in range(q, size):
                for j in range(q, i + 1):
                    add(before[i, j], load(after[i, j]) + others[i, j])
            eliminate(before, q, size - 1)
            store(ssr[row][first:], load(before[size - 1, size - 1]))
        store(ssr[row][max(stop, 0) :], np.inf)


def date_profile(sums: Floats, n_breaking: int, edges: Ints, k: int, shortest: int) -> Floats:
    """Return the sum of squares, by row and date, as edge k moves and all else is refitted.

    Only the observations between a row's outer edges count. An illegal date gets infinity.
    """
    ssr = np.full((len(sums), sums.shape[-1]), np.inf)
    work = np.stack([empty_block(sums.shape[1])] * 3)
    _profile(sums, n_breaking, np.ascontiguousarray(edges), k, shortest, work, ssr)
    return ssr[:, :-LANES]
