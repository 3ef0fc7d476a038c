"""A quick search that moves one date at a time, and so finds good dates but proves nothing.

It ranks many candidate models in time linear in T, and gives the exact search a start.
"""

import numpy as np

from skbreak.core.compiler import Floats, Ints, helper, kernel
from skbreak.core.design import Shape, with_ends
from skbreak.core.search.regime_costs import (
    START,
    TOLERANCE,
    accumulate,
    empty_sums,
    extend,
    minimise,
    release_slope,
    total_squares,
)

_MOST_PASSES = 12


@helper
def move_edge(
    sums: Floats, a: float, shape: Shape, edges: Ints, k: int, first: int, ssr: Floats
) -> None:
    """Write the sum of squares with edge k at `first`, `first` + 1, ..., where it is left."""
    total, before = total_squares(sums, a), START
    for j in range(k - 1):
        before = release_slope(extend(before, sums, a, edges[j], edges[j + 1], shape), shape)
    for i in range(len(ssr)):
        edges[k] = first + i
        past = cost = before
        for j in range(k - 1, len(edges) - 1):
            cost = extend(past, sums, a, edges[j], edges[j + 1], shape)
            past = release_slope(cost, shape)
        ssr[i] = total + minimise(cost, shape)[0]


@helper
def _place(
    sums: Floats, a: float, shape: Shape, edges: Ints, k: int, shortest: int, end: int, ssr: Floats
) -> float:
    """Move edge k to its best legal date, and return the sum of squares: infinity if none is."""
    first = edges[k - 1] + (shortest if k > 1 else end)
    last = edges[k + 1] - (shortest if k < len(edges) - 2 else end)
    least = np.inf
    if first <= last:
        move_edge(sums, a, shape, edges, k, first, ssr[: last - first + 1])
        for i in range(last - first + 1):
            if ssr[i] < least:
                least, edges[k] = ssr[i], first + i
    return least


@kernel
def _descend(
    series: Floats,
    rows: Ints,
    a: Floats,
    shape: Shape,
    shortest: int,
    end: int,
    start: Ints,
    sums: Floats,
    best: Ints,
    least: Floats,
) -> None:
    n_edges = best.shape[1]
    ssr, edges = np.empty(series.shape[1]), np.empty(n_edges, np.int64)
    for job in range(len(rows)):
        if job == 0 or rows[job] != rows[job - 1]:
            accumulate(series[rows[job]], shape, sums)
        least[job] = np.inf
        # One more edge is tried in each regime in turn. Otherwise there is a single start.
        grows = n_edges > start.shape[1]
        for k in range(1, n_edges - 1 if grows else 2):
            for j in range(n_edges):
                edges[j] = start[job, j - 1 if grows and j >= k else j]
            value = _place(sums, a[job], shape, edges, k, shortest, end, ssr)
            if value < least[job] or k == 1:
                least[job] = value
                for j in range(n_edges):
                    best[job, j] = edges[j]
        if least[job] == np.inf:
            continue
        slack, settled = TOLERANCE * total_squares(sums, a[job]), 0
        for move in range(_MOST_PASSES * (n_edges - 2) if n_edges > 3 else 0):
            k = 1 + move % (n_edges - 2)
            value = _place(sums, a[job], shape, best[job], k, shortest, end, ssr)
            settled = 1 if value < least[job] - slack else settled + 1
            least[job] = value
            if settled == n_edges - 2:
                break


def descend(
    series: Floats,
    a: Floats,
    shape: Shape,
    start: Ints,
    shortest: int,
    end: int,
    *,
    grow: bool = False,
    rows: Ints | None = None,
) -> tuple[Ints, Floats]:
    """Return dates that no single move improves, and their sum of squares, for each start.

    `a` and `rows` give each start's root and its row of `series`, by default the first. `grow`
    adds the best further break, and the sum of squares is infinite if there is no room for one.
    """
    edges = with_ends(start, series.shape[1])
    best, least = np.empty((len(start), edges.shape[1] + grow), np.int64), np.empty(len(start))
    rows = np.zeros(len(start), dtype=np.int64) if rows is None else rows
    _descend(series, rows, a, shape, shortest, end, edges, empty_sums(series), best, least)
    return best[:, 1:-1], least
