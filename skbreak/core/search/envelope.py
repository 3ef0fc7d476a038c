"""The exact search for two or more breaks, by a dynamic programme over quadratics.

With k breaks placed, the last at e, the least cost so far as a function of the trend's value q is

    F_k(e, q) = min over s and p of F_{k-1}(s, p) + C_{s,e}(p, q),

the lower envelope of a few quadratics in q. Only those on the envelope are kept, and only where
they, plus a bound on the rest of the sample, can still beat a known partition. The work grows in
proportion to the number of breaks, however flat the sum of squares is.
"""

from functools import partial

import numpy as np

from skbreak.core.compiler import Floats, Ints, helper, inlined, kernel
from skbreak.core.design import Shape
from skbreak.core.progress import interruptible
from skbreak.core.search.regime_costs import (
    N_REGIME_COLUMNS,
    N_SUMS,
    TOLERANCE,
    Quadratic,
    accumulate,
    extend,
    fit_regimes,
    release_slope,
    total_squares,
)
from skbreak.core.search.relaxation import (
    AFTER,
    DATE,
    LEFT,
    N_FIELDS,
    N_PRICES,
    RIGHT,
    SLOPE_HIGH,
    SLOPE_LOW,
    TILT,
    TOLL,
    Terms,
    end_edge,
    regime_bound,
    start_edge,
    sweep_backward,
    tabulate,
)

# A piece is the quadratic CURVATURE (q - CENTRE)^2 + FLOOR, with the piece and date it came from.
CURVATURE, CENTRE, FLOOR, PARENT, BREAK, KEPT = range(6)
_N_COLUMNS = 6
_MAX_DEPTH = 40
_PIECE_COST = 20.0  # the work of making or sorting a piece, in regime bounds


@inlined
def _height(pieces: Floats, i: int, q: float) -> float:
    offset = q - pieces[i, CENTRE]
    return pieces[i, CURVATURE] * offset * offset + pieces[i, FLOOR]


@inlined
def _dips_below(pieces: Floats, i: int, j: int, low: float, high: float, slack: float) -> bool:
    """Tell whether piece i lies below piece j somewhere between low and high."""
    bend = pieces[i, CURVATURE] - pieces[j, CURVATURE]
    if bend > 0.0:
        q = (
            pieces[i, CENTRE]
            + pieces[j, CURVATURE] * (pieces[i, CENTRE] - pieces[j, CENTRE]) / bend
        )
        low = high = low if q < low else high if q > high else q
    return (
        _height(pieces, i, low) < _height(pieces, j, low) - slack
        or _height(pieces, i, high) < _height(pieces, j, high) - slack
    )


@helper
def _mark_envelope(
    pieces: Floats, low: float, high: float, slack: float, order: Ints, stack: Floats
) -> None:
    """Mark as `KEPT` the pieces that are lowest somewhere between low and high.

    The lowest piece at the middle is kept, and each half goes on with the pieces that undercut it
    there. Those move to the front of `order`, so that no list is copied.
    """
    for i in range(len(pieces)):
        order[i] = i
    stack[0, 0], stack[0, 1], stack[0, 2], stack[0, 3], stack[0, 4] = low, high, len(pieces), -1, 0
    top = 0
    while top >= 0:
        low, high, depth = stack[top, 0], stack[top, 1], stack[top, 4]
        rival = int(stack[top, 3])
        middle = 0.5 * (low + high)
        count = unmarked = lowest = 0
        least = np.inf
        for position in range(int(stack[top, 2])):
            i = order[position]
            if rival < 0 or i == rival or _dips_below(pieces, i, rival, low, high, slack):
                order[position], order[count] = order[count], i
                count += 1
                if depth == _MAX_DEPTH:
                    pieces[i, KEPT] = 1.0
                unmarked += pieces[i, KEPT] == 0.0
                height = _height(pieces, i, middle)
                if height < least:
                    least, lowest = height, i
        unmarked -= pieces[lowest, KEPT] == 0.0
        pieces[lowest, KEPT] = 1.0
        if unmarked <= 0:
            top -= 1
            continue
        for child in range(top, top + 2):
            stack[child, 2], stack[child, 3], stack[child, 4] = count, lowest, depth + 1
        stack[top, 1], stack[top + 1, 0], stack[top + 1, 1] = middle, middle, high
        top += 1


@kernel
def _search(
    y: Floats,
    a: float,
    shape: Shape,
    earliest: Ints,
    budget: float,
    capacity: int,
    best: Ints,
    halt: Ints,
) -> float:
    """Return the least sum of squares, NaN if `capacity` runs out, or infinity if `budget` does."""
    n_obs, last = len(y), len(best) - 1
    width = n_obs - earliest[last] + 1
    sums = np.empty((n_obs + 1, N_SUMS))
    regimes = np.empty((last, N_REGIME_COLUMNS))
    prices = np.empty((last + 1, N_PRICES))
    table = np.empty((last + 1, N_FIELDS, width))
    pieces = np.empty((capacity, _N_COLUMNS))
    stack = np.empty((_MAX_DEPTH + 2, 5))
    floors = np.empty((last + 1, width))  # the least value of each date's envelope
    firsts = np.empty((last + 1, width + 1), np.int64)  # where each date's pieces begin
    order = np.empty(capacity, np.int64)
    counts = np.empty(last + 1, np.int64)

    accumulate(y, shape, sums)
    free = 0.0 if shape == Shape.MEAN else np.inf
    unpriced = Terms(0.0, 0.0, 0.0, -free, free)
    for k in range(last + 1):
        counts[k] = width if 0 < k < last else 1
        prices[k, LEFT] = prices[k, RIGHT] = prices[k, TILT] = 0.0
        prices[k, SLOPE_LOW], prices[k, SLOPE_HIGH] = -free, free
        for i in range(counts[k]):
            table[k, DATE, i] = earliest[k] + i if k < last else n_obs
    tabulate(sums, a, shape, prices, table, counts)
    sweep_backward(table, counts, a, prices, earliest, halt)
    total = total_squares(sums, a)
    slack = TOLERANCE * total
    least = fit_regimes(sums, a, best, shape, regimes)

    for column in range(_N_COLUMNS):
        pieces[0, column] = 0.0
    firsts[0, 0], firsts[0, 1], floors[0, 0], used = 0, 1, 0.0, 1
    for k in range(1, last + 1):
        firsts[k, 0] = used
        for j in range(counts[k]):
            e = int(table[k, DATE, j])
            end = end_edge(table, k, j)
            ceiling = least - slack - total - table[k, AFTER, j]
            floor, low, high, stop = np.inf, np.inf, -np.inf, used
            for i in range(counts[k - 1]):
                s = int(table[k - 1, DATE, i])
                if s + earliest[k] - earliest[k - 1] > e:
                    break
                if firsts[k - 1, i] == firsts[k - 1, i + 1]:
                    continue
                relaxed = regime_bound(start_edge(table, k - 1, i), end, a, unpriced)[0]
                if floors[k - 1, i] + table[k - 1, TOLL, i] + relaxed >= ceiling:
                    continue
                budget -= _PIECE_COST * (firsts[k - 1, i + 1] - firsts[k - 1, i])
                for p in range(firsts[k - 1, i], firsts[k - 1, i + 1]):
                    pp, centre = pieces[p, CURVATURE], pieces[p, CENTRE]
                    at_zero = pieces[p, FLOOR] + pp * centre * centre
                    past = Quadratic(pp, 0.0, 0.0, pp * centre, 0.0, at_zero)
                    cost = release_slope(extend(past, sums, a, s, e, shape), shape)
                    centre = cost.gq / cost.qq
                    value = cost.constant - cost.gq * centre
                    if value >= ceiling:
                        continue
                    if stop == capacity:
                        return np.nan
                    pieces[stop, CURVATURE], pieces[stop, CENTRE] = cost.qq, centre
                    pieces[stop, FLOOR], pieces[stop, PARENT] = value, p
                    pieces[stop, BREAK], pieces[stop, KEPT] = s, 0.0
                    stop += 1
                    reach = np.sqrt((ceiling - value) / cost.qq)
                    low = centre - reach if centre - reach < low else low
                    high = centre + reach if centre + reach > high else high
                    floor = value if value < floor else floor
            budget -= _PIECE_COST * (stop - used)
            if budget < 0.0 or halt[0]:
                return np.inf
            if stop > used:
                _mark_envelope(pieces[used:stop], low, high, slack, order, stack)
            for p in range(used, stop):
                if pieces[p, FLOOR] == floor or (k < last and pieces[p, KEPT] == 1.0):
                    for column in range(_N_COLUMNS):
                        pieces[used, column] = pieces[p, column]
                    used += 1
                    floor = np.nan if k == last else floor
            firsts[k, j + 1], floors[k, j] = used, floor

    p = firsts[last, 0]
    if p == used:
        return least
    least = total + pieces[p, FLOOR]
    for k in range(last - 1, 0, -1):
        best[k] = int(pieces[p, BREAK])
        p = int(pieces[p, PARENT])
    return least


def envelope_search(
    y: Floats, a: float, shape: Shape, earliest: Ints, best: Ints, budget: float = np.inf
) -> float:
    """Replace `best`, any legal regime edges, with the best ones, and return their sum of squares.

    If that takes more work than `budget`, `best` stays and infinity is returned. The shape must
    not be `LEVEL`, whose shared slope would need an envelope in two dimensions.
    """
    capacity = 16 * len(y) * len(best)
    work = 20.0 * len(best) * len(y) ** 2
    job = partial(_search, y, a, shape, earliest, budget)
    while np.isnan(least := interruptible(partial(job, capacity, best), work)):
        capacity *= 4
    return least
