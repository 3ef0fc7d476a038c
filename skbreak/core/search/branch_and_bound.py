"""The exact search for two or more breaks, by branch and bound over boxes of dates.

A box gives each break a range of dates, and a shared slope a range of values. `relaxation` bounds
every date in the box, dates that cannot beat the best partition so far are struck out, and what
remains is halved. Memory is linear in T.
"""

import numpy as np

from skbreak.core.compiler import Flags, Floats, Ints, helper, kernel
from skbreak.core.design import Shape
from skbreak.core.search.regime_costs import (
    N_REGIME_COLUMNS,
    N_SUMS,
    TOLERANCE,
    accumulate,
    fit_regimes,
    total_squares,
)
from skbreak.core.search.relaxation import (
    AFTER,
    BEFORE,
    DATE,
    LEFT,
    N_FIELDS,
    N_PRICES,
    RIGHT,
    SLOPE_HIGH,
    SLOPE_LOW,
    TILT,
    set_prices,
    sweep_backward,
    sweep_forward,
    tabulate,
    trace,
)

_ALIVE = 1 << 30
_SLOPE_DEPTH = 100  # deeper boxes split on dates only, which bounds the stack
_OVERHEAD = 12  # a box's fixed cost, as extra candidates for each break
_LOW, _HIGH = 0, 1


@helper
def _gather(
    box: Ints, depth: int, struck: Ints, earliest: Ints, table: Floats, counts: Ints
) -> None:
    """List the box's live dates. `struck` holds the depth at which each date was ruled out."""
    for k in range(len(counts)):
        offset = earliest[k] if k < len(counts) - 1 else box[_LOW, k]
        count = 0
        for t in range(box[_LOW, k], box[_HIGH, k] + 1):
            if struck[k, t - offset] >= depth:
                struck[k, t - offset] = _ALIVE
                table[k, DATE, count] = t
                count += 1
        counts[k] = count


@helper
def _strike(
    box: Ints, depth: int, struck: Ints, earliest: Ints, table: Floats, counts: Ints, ceiling: float
) -> int:
    """Rule out dates whose bound reaches `ceiling`, and shrink the box around the others.

    Returns the break with the widest range, or 0 if at most one partition is left.
    """
    widest = 0
    for k in range(1, len(counts) - 1):
        low, high = _ALIVE, -1
        for i in range(counts[k]):
            t = int(table[k, DATE, i])
            if table[k, BEFORE, i] + table[k, AFTER, i] >= ceiling:
                struck[k, t - earliest[k]] = depth
            else:
                low, high = (t if t < low else low), t
        if high < 0:
            return 0
        box[_LOW, k], box[_HIGH, k] = low, high
        if high - low > box[_HIGH, widest] - box[_LOW, widest]:
            widest = k
    return widest


@helper
def _centre(box: Ints, earliest: Ints, edges: Ints) -> bool:
    """Tighten the box to regimes of legal length, and write its middle. False if it is empty."""
    last = len(edges) - 1
    for k in range(1, last):
        j = last - k
        low = box[_LOW, k - 1] + earliest[k] - earliest[k - 1]
        high = box[_HIGH, j + 1] - earliest[j + 1] + earliest[j]
        if box[_LOW, k] < low:
            box[_LOW, k] = low
        if box[_HIGH, j] > high:
            box[_HIGH, j] = high
    for k in range(last + 1):
        if box[_LOW, k] > box[_HIGH, k]:
            return False
        edges[k] = (box[_LOW, k] + box[_HIGH, k]) >> 1
    return True


@kernel
def branch_and_bound(
    series: Floats,
    a: Floats,
    shape: Shape,
    earliest: Ints,
    ranges: Ints,
    allowed: Flags,
    budget: float,
    best: Ints,
    spent: Floats,
    halt: Ints,
) -> None:
    """Replace each row of `best`, any legal regime edges, with the edges of least sum of squares.

    `ranges[row]` holds the first, then the last date to try for each edge, and `allowed[row]` says
    which of the dates from 0 to T may be tried at all. `spent` receives the work done, counted in
    regime bounds. A row that reaches `budget` is unfinished, and holds the best partition seen.
    """
    n_obs, n_edges = series.shape[1], best.shape[1]
    width = n_obs - earliest[n_edges - 1] + 1
    capacity = _SLOPE_DEPTH + 32 * n_edges
    sums = np.empty((n_obs + 1, N_SUMS))
    regimes = np.empty((n_edges, N_REGIME_COLUMNS))
    prices = np.empty((n_edges, N_PRICES))
    table = np.empty((n_edges, N_FIELDS, width))
    slope_ranges = np.empty((capacity, 2))
    stack = np.empty((capacity, 2, n_edges), np.int64)
    struck = np.empty((n_edges, width), np.int64)
    depths = np.empty(capacity, np.int64)
    counts = np.empty(n_edges, np.int64)
    edges = np.empty(n_edges, np.int64)

    for row in range(len(series)):
        root = a[row]
        accumulate(series[row], shape, sums)
        total = total_squares(sums, root)
        slack = TOLERANCE * total
        least = fit_regimes(sums, root, best[row], shape, regimes)
        for k in range(n_edges):
            stack[0, _LOW, k], stack[0, _HIGH, k] = ranges[row, _LOW, k], ranges[row, _HIGH, k]
            prices[k, LEFT] = prices[k, RIGHT] = prices[k, TILT] = 0.0
            for i in range(width):
                struck[k, i] = _ALIVE if allowed[row, earliest[k] + i] or k == n_edges - 1 else -1
        slope_ranges[0, _HIGH] = 0.0 if shape == Shape.MEAN else np.inf
        slope_ranges[0, _LOW] = -slope_ranges[0, _HIGH]
        depths[0], spent[row] = 0, 0.0
        top = 0
        while top >= 0 and least > slack:
            here, top = top, top - 1
            box, depth = stack[here], depths[here]
            if not _centre(box, earliest, edges):
                continue
            if depth > 0:
                fit_regimes(sums, root, edges, shape, regimes)
                set_prices(sums, root, edges, shape, regimes, prices)
            for k in range(n_edges):
                prices[k, SLOPE_LOW] = slope_ranges[here, _LOW]
                prices[k, SLOPE_HIGH] = slope_ranges[here, _HIGH]
            _gather(box, depth, struck, earliest, table, counts)
            for k in range(n_edges - 1):
                spent[row] += (counts[k] + _OVERHEAD) * (counts[k + 1] + _OVERHEAD)
            if spent[row] >= budget:
                break
            tabulate(sums, root, shape, prices, table, counts)
            sweep_backward(table, counts, root, prices, earliest, halt)
            if halt[0]:
                return
            bound = total + table[0, AFTER, 0]
            if bound >= least - slack:
                continue
            mean_slope, saving = trace(table, counts, root, prices, earliest, edges)
            ssr = fit_regimes(sums, root, edges, shape, regimes)
            if ssr < least:
                least = ssr
                for k in range(n_edges):
                    best[row, k] = edges[k]
            ceiling = least - slack - total
            sweep_forward(table, counts, root, prices, earliest, ceiling, halt)
            widest = _strike(box, depth, struck, earliest, table, counts, ceiling)
            if widest == 0:
                continue

            # Two children replace the box. The one on top, visited first, holds `edges`.
            top = here + 1
            depths[here] = depths[top] = depth + 1
            for side in range(2):
                slope_ranges[top, side] = slope_ranges[here, side]
                for k in range(n_edges):
                    stack[top, side, k] = box[side, k]
            if shape == Shape.LEVEL and depth < _SLOPE_DEPTH and saving > 0.25 * (least - bound):
                slope_ranges[here, _HIGH] = slope_ranges[top, _LOW] = mean_slope
            else:
                middle = (box[_LOW, widest] + box[_HIGH, widest]) >> 1
                early, late = (top, here) if edges[widest] <= middle else (here, top)
                stack[early, _HIGH, widest] = middle
                stack[late, _LOW, widest] = middle + 1
