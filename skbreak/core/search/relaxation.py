"""Lower bounds on the sum of squares, for whole sets of break dates at once.

Regimes are tied to each other by the row that straddles a break, by continuity, or by a shared
slope. Replacing each tie with a linear price (a Lagrange multiplier) makes the cost a sum over
regimes, which the dynamic programme of Bai and Perron (2003) minimises. Any prices give a lower
bound. The prices of a fitted partition make the bound exact there, and close nearby.
"""

from typing import NamedTuple

import numpy as np

from skbreak.core.compiler import Floats, Ints, helper, inlined
from skbreak.core.design import Shape
from skbreak.core.search.regime_costs import END_VALUE, GRADIENT, VALUE, filtered_sums

# earliest[k] is the least date of edge k, so its differences are the regimes' least lengths.
# table[k, field, i] describes the i-th candidate for edge k, as the end of one regime and as the
# start of the next. BEFORE and AFTER bound the cost of the sample on each side of it.
DATE, END_SUM, END_TIME_SUM, INNER, START_SUM, START_TIME_SUM, TOLL, BEFORE, AFTER = range(9)
N_FIELDS = 9
# prices[k] holds regime k's prices on its first value, its last value and its slope, then the
# range that its slope is confined to.
LEFT, RIGHT, TILT, SLOPE_LOW, SLOPE_HIGH = range(5)
N_PRICES = 5

_TINY = 1e-9  # stands in for the zero curvature of a regime with fewer than two inner rows


class Terms(NamedTuple):
    """One regime's row of prices."""

    left: float
    right: float
    tilt: float
    slope_low: float
    slope_high: float


class Edge(NamedTuple):
    """A date t, with the sums of y*_i and of i y*_i up to it."""

    date: float
    total: float
    time_total: float


@inlined
def start_edge(table: Floats, k: int, i: int) -> Edge:
    """Return the i-th candidate for edge k as the start of a regime's inner rows."""
    return Edge(table[k, INNER, i], table[k, START_SUM, i], table[k, START_TIME_SUM, i])


@inlined
def end_edge(table: Floats, k: int, i: int) -> Edge:
    """Return the i-th candidate for edge k as the end of a regime."""
    return Edge(table[k, DATE, i], table[k, END_SUM, i], table[k, END_TIME_SUM, i])


@inlined
def _link_rows(k: int, a: float, shape: Shape) -> int:
    """Count the rows at the start of regime k that are priced rather than fitted."""
    return 0 if a == 0.0 or (shape == Shape.SLOPE and k > 0) else 1


@inlined
def _clip(x: float, low: float, high: float) -> float:
    x = x if x > low else low
    return x if x < high else high


@inlined
def regime_bound(start: Edge, end: Edge, a: float, terms: Terms) -> tuple[float, float, float]:
    """Return a regime's least priced cost, the slope that attains it, and the curvature there.

    The inner rows fit y*_t with level - (1 - a) b (e - t - mean lag), so level and b separate.
    At a = 1 they fit it with b alone, and the trend's values have no price.
    """
    left, right, tilt, slope_low, slope_high = terms
    leak = 1.0 - a
    n = end.date - start.date
    total = end.total - start.total
    if leak == 0.0:
        curvature = n if n > _TINY else _TINY
        b = _clip((total - tilt) / curvature, slope_low, slope_high)
        return b * (curvature * b + 2.0 * (tilt - total)), b, curvature
    level_price = (right - left) / leak
    mean_lag = 0.5 * (n - 1.0)
    moment = (end.date - mean_lag) * total - (end.time_total - start.time_total)
    level_pull = total - level_price
    slope_pull = leak * moment + left * n + tilt - level_price * (a - leak * mean_lag)
    spread = n * (n * n - 1.0) * (1.0 / 12.0)
    curvature = leak * leak * (spread if spread > _TINY else _TINY)
    b = _clip(-slope_pull / curvature, slope_low, slope_high)
    level_gain = level_pull * level_pull / (n if n > _TINY else _TINY)
    return b * (curvature * b + 2.0 * slope_pull) - level_gain, b, curvature


@inlined
def _terms(prices: Floats, k: int) -> Terms:
    row = prices[k]
    return Terms(row[LEFT], row[RIGHT], row[TILT], row[SLOPE_LOW], row[SLOPE_HIGH])


@helper
def set_prices(
    sums: Floats, a: float, edges: Ints, shape: Shape, regimes: Floats, prices: Floats
) -> None:
    """Set the prices at which the fit in `regimes` also solves the relaxed problem."""
    n_regimes = len(edges) - 1
    leak = 1.0 - a
    right = mean_tilt = 0.0
    for k in range(n_regimes - 1, -1, -1):
        link = _link_rows(k, a, shape)
        start, end = edges[k] + link, edges[k + 1]
        n = float(end - start)
        sum_s, time_sum_s = filtered_sums(sums, a, start)
        sum_e, time_sum_e = filtered_sums(sums, a, end)
        total = sum_e - sum_s
        moment = (end - 0.5 * (n - 1.0)) * total - (time_sum_e - time_sum_s)
        weight = a - 0.5 * leak * (n - 1.0)
        b = regimes[k, GRADIENT]
        excess = n * (leak * regimes[k, END_VALUE] + weight * b) - total
        tied = link == 1 or (shape == Shape.SLOPE and k > 0)
        left = leak * excess + right if tied else 0.0
        gradient = weight * excess + leak * (leak * b * n * (n * n - 1.0) / 12.0 + moment)
        prices[k, LEFT], prices[k, RIGHT] = left, right
        prices[k, TILT] = -(gradient + left * n) if shape == Shape.LEVEL else 0.0
        mean_tilt += prices[k, TILT] / n_regimes
        right = left if shape == Shape.SLOPE else a * left
    for k in range(n_regimes):  # prices on a shared slope must sum to zero
        prices[k, TILT] -= mean_tilt


@helper
def tabulate(
    sums: Floats, a: float, shape: Shape, prices: Floats, table: Floats, counts: Ints
) -> None:
    """Fill the table for the candidates whose `DATE` it holds."""
    last = len(counts) - 1
    for k in range(last + 1):
        link = _link_rows(k, a, shape) if k < last else 0
        for i in range(counts[k]):
            t = int(table[k, DATE, i])
            table[k, END_SUM, i], table[k, END_TIME_SUM, i] = filtered_sums(sums, a, t)
            table[k, START_SUM, i], table[k, START_TIME_SUM, i] = filtered_sums(sums, a, t + link)
            table[k, INNER, i] = t + link
            miss = sums[t + 1, VALUE] - a * sums[t, VALUE] - prices[k, LEFT] if link else 0.0
            table[k, TOLL, i] = -miss * miss
            table[k, BEFORE, i] = 0.0 if k == 0 else np.inf
            table[k, AFTER, i] = 0.0 if k == last else np.inf


@helper
def sweep_backward(
    table: Floats, counts: Ints, a: float, prices: Floats, earliest: Ints, halt: Ints
) -> None:
    """Bound from below the cost of the sample after each candidate, unless told to halt."""
    for k in range(len(counts) - 2, -1, -1):
        terms, shortest = _terms(prices, k), earliest[k + 1] - earliest[k]
        inner, total, moment = table[k, INNER], table[k, START_SUM], table[k, START_TIME_SUM]
        after = table[k, AFTER]
        reach = 0
        for j in range(counts[k + 1]):
            end = end_edge(table, k + 1, j)
            rest = table[k + 1, AFTER, j]
            if halt[0]:
                return
            while reach < counts[k] and table[k, DATE, reach] + shortest <= end.date:
                reach += 1
            for i in range(reach):
                cost = rest + regime_bound(Edge(inner[i], total[i], moment[i]), end, a, terms)[0]
                after[i] = cost if cost < after[i] else after[i]
        for i in range(counts[k]):
            after[i] += table[k, TOLL, i]


@helper
def sweep_forward(
    table: Floats,
    counts: Ints,
    a: float,
    prices: Floats,
    earliest: Ints,
    ceiling: float,
    halt: Ints,
) -> None:
    """Bound the cost before each candidate, along paths whose bound is under `ceiling`."""
    for k in range(len(counts) - 2):
        terms, shortest = _terms(prices, k), earliest[k + 1] - earliest[k]
        first, stop = 0, counts[k + 1]
        for i in range(counts[k]):
            if table[k, BEFORE, i] + table[k, AFTER, i] >= ceiling or halt[0]:
                continue
            start = start_edge(table, k, i)
            spent = table[k, BEFORE, i] + table[k, TOLL, i]
            while first < stop and table[k + 1, DATE, first] < table[k, DATE, i] + shortest:
                first += 1
            date, before = table[k + 1, DATE][first:stop], table[k + 1, BEFORE][first:stop]
            total, moment = table[k + 1, END_SUM][first:], table[k + 1, END_TIME_SUM][first:]
            for j in range(len(date)):
                cost = spent + regime_bound(start, Edge(date[j], total[j], moment[j]), a, terms)[0]
                before[j] = cost if cost < before[j] else before[j]


@helper
def trace(
    table: Floats, counts: Ints, a: float, prices: Floats, earliest: Ints, edges: Ints
) -> tuple[float, float]:
    """Write the partition of least bound into `edges`.

    Returns the weighted mean of its regimes' slopes, and what they save by differing from it.
    """
    i = 0
    weight = mean = saving = 0.0
    for k in range(len(counts) - 1):
        terms, shortest = _terms(prices, k), earliest[k + 1] - earliest[k]
        start = start_edge(table, k, i)
        soonest = table[k, DATE, i] + shortest
        least, slope, curvature = np.inf, 0.0, 1.0
        for j in range(counts[k + 1]):
            end = end_edge(table, k + 1, j)
            if end.date >= soonest:
                cost, b, bend = regime_bound(start, end, a, terms)
                if cost + table[k + 1, AFTER, j] < least:
                    least, slope, curvature, i = cost + table[k + 1, AFTER, j], b, bend, j
        edges[k + 1] = int(table[k + 1, DATE, i])
        saving += curvature * weight / (weight + curvature) * (slope - mean) * (slope - mean)
        weight += curvature
        mean += (slope - mean) * curvature / weight
    return mean, saving
