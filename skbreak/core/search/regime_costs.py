"""The GLS fit of a broken trend at given dates, in constant time per regime.

The trend d minimises S = sum_t (y*_t - d*_t)^2, where x*_t = x_t - a x_{t-1} and x*_1 = x_1
(Carrion-i-Silvestre, Kim and Perron, 2007, equation 4). OLS is the case a = 0.

A regime (s, e] is the line d_t = q - b (e - t). It meets the past only through p, the trend's
value at s, and through b if the slope is shared. So the least cost of the sample up to e is a
quadratic in (q, b), which `extend` carries forward one regime at a time:

    qq q^2 + 2 qb q b + bb b^2 - 2 gq q - 2 gb b + constant.

The constant leaves out the sum of y*_t^2, which `total_squares` gives.
"""

from typing import NamedTuple

import numpy as np

from skbreak.core.compiler import Floats, Ints, helper, inlined
from skbreak.core.design import Shape


class Quadratic(NamedTuple):
    """The coefficients of the cost, as in the formula above."""

    qq: float
    qb: float
    bb: float
    gq: float
    gb: float
    constant: float


START = Quadratic(0.0, 0.0, 0.0, 0.0, 0.0, 0.0)
TOLERANCE = 1e-13  # sums of squares closer than this share of the total count as equal

# Columns of the table of prefix sums. Row t covers observations 1 to t.
VALUE, SUM, TIME_SUM, SQUARES, STEP_SQUARES = range(5)
N_SUMS = 5
# Columns of the table of regimes: a quadratic, then the fitted q and b.
_QQ, _QB, _BB, _GQ, _GB, END_VALUE, GRADIENT = range(7)
N_REGIME_COLUMNS = 7


def empty_sums(series: Floats) -> Floats:
    """Return room for one row's prefix sums. numpy maps a large array faster than numba does."""
    return np.empty((series.shape[1] + 1, N_SUMS))


@helper
def accumulate(y: Floats, shape: Shape, sums: Floats) -> tuple[float, float]:
    """Fill the prefix sums of y less its OLS line, and return that line's intercept and slope.

    No fit depends on the line, and without it the sums keep their digits.
    """
    n = len(y)
    centre = 0.5 * (n - 1)
    mean = 0.0
    for t in range(n):
        mean += y[t] - y[0]
    mean = y[0] + mean / n
    slope = 0.0
    if shape != Shape.MEAN:
        for t in range(n):
            slope += (t - centre) * (y[t] - mean)
        slope /= n * (float(n) * n - 1.0) / 12.0
    for column in range(N_SUMS):
        sums[0, column] = 0.0
    for t in range(n):
        value = (y[t] - mean) - slope * (t - centre)
        step = value - sums[t, VALUE]
        sums[t + 1, VALUE] = value
        sums[t + 1, SUM] = sums[t, SUM] + value
        sums[t + 1, TIME_SUM] = sums[t, TIME_SUM] + (t + 1) * value
        sums[t + 1, SQUARES] = sums[t, SQUARES] + value * value
        sums[t + 1, STEP_SQUARES] = sums[t, STEP_SQUARES] + step * step
    return mean - slope * (centre + 1.0), slope


@inlined
def filtered_sums(sums: Floats, a: float, t: int) -> tuple[float, float]:
    """Return the sums of y*_i and of i y*_i over i = 1, ..., t."""
    value, total = sums[t, VALUE], sums[t, SUM]
    return (
        a * value + (1.0 - a) * total,
        (1.0 - a) * sums[t, TIME_SUM] - a * (total - (t + 1) * value),
    )


@inlined
def total_squares(sums: Floats, a: float) -> float:
    """Return the sum of y*_t^2 over the whole sample."""
    n = len(sums) - 1
    last = sums[n, VALUE]
    return a * sums[n, STEP_SQUARES] + (1.0 - a) * ((1.0 - a) * sums[n, SQUARES] + a * last * last)


@inlined
def release_slope(cost: Quadratic, shape: Shape) -> Quadratic:
    """Minimise a finished regime's slope out, unless the next regime shares it."""
    qq, qb, bb, gq, gb, constant = cost
    if shape == Shape.LEVEL:
        return cost
    inverse = 0.0 if shape == Shape.MEAN else 1.0 / bb
    return Quadratic(
        qq - qb * qb * inverse,
        0.0,
        0.0,
        gq - qb * gb * inverse,
        0.0,
        constant - gb * gb * inverse,
    )


@inlined
def extend(past: Quadratic, sums: Floats, a: float, s: int, e: int, shape: Shape) -> Quadratic:
    """Add the regime (s, e] to `past`, the cost of the sample up to s with its slope released."""
    pp, pb, bb, gp, gb, constant = past
    first = sums[s + 1, VALUE] - a * sums[s, VALUE]
    n = e - s - 1.0
    inner_start = s + 1
    if s == 0:  # the first row is (y_1 - d_1)^2
        qq, qb, bb, gq, gb = 1.0, -n, n * n, first, -n * first
    elif shape == Shape.SLOPE:  # continuity: p = q - (e - s) b, and the first row is like the rest
        n += 1.0
        inner_start = s
        qq, qb, bb, gq, gb = pp, -n * pp, n * n * pp, gp, -n * gp
    else:  # the first row is (y*_{s+1} - d_{s+1} + a p)^2, and p is minimised out
        inverse = 1.0 / (pp + a * a)
        pull = gp - a * first
        qq = pp * inverse
        qb = (a * pb - n * pp) * inverse
        bb += (n * n * pp - 2.0 * a * n * pb - pb * pb) * inverse
        gq = first + a * pull * inverse
        gb -= n * first + (pb + a * n) * pull * inverse
        constant -= pull * pull * inverse
    # In the n inner rows d*_t = (1 - a) q + (a - (1 - a)(e - t)) b.
    leak = 1.0 - a
    sum_s, time_sum_s = filtered_sums(sums, a, inner_start)
    sum_e, time_sum_e = filtered_sums(sums, a, e)
    total = sum_e - sum_s
    moment = e * total - (time_sum_e - time_sum_s)
    weight = a - 0.5 * leak * (n - 1.0)
    return Quadratic(
        qq + n * leak * leak,
        qb + n * leak * weight,
        bb + n * (weight * weight + leak * leak * (n * n - 1.0) * (1.0 / 12.0)),
        gq + leak * total,
        gb + a * total - leak * moment,
        constant,
    )


@inlined
def minimise(cost: Quadratic, shape: Shape) -> tuple[float, float, float]:
    """Return the least value of a quadratic, and the q and b that attain it."""
    qq, qb, bb, gq, gb, constant = cost
    inverse = 0.0 if shape == Shape.MEAN else 1.0 / bb
    pull = gq - qb * gb * inverse
    q = pull / (qq - qb * qb * inverse)
    return constant - gb * gb * inverse - pull * q, q, (gb - qb * q) * inverse


@inlined
def step_back(
    past: Quadratic, sums: Floats, a: float, s: int, e: int, shape: Shape, q: float, b: float
) -> tuple[float, float]:
    """Return q and b of the regime that ends at s, given those of the regime (s, e]."""
    if shape == Shape.SLOPE:
        p = q - (e - s) * b
    else:
        pp, pb, _, gp, _, _ = release_slope(past, shape)
        first = sums[s + 1, VALUE] - a * sums[s, VALUE]
        p = (gp - a * first + a * (q - (e - s - 1) * b) - pb * b) / (pp + a * a)
    own_slope = (shape == Shape.SLOPE) | (shape == Shape.BOTH)
    return p, (past.gb - past.qb * p) / past.bb if own_slope else b


@helper
def fit_regimes(sums: Floats, a: float, edges: Ints, shape: Shape, regimes: Floats) -> float:
    """Fill each regime's `END_VALUE` and `GRADIENT`, and return the sum of squares."""
    last = len(edges) - 2
    past = cost = START
    for k in range(last + 1):
        cost = extend(past, sums, a, edges[k], edges[k + 1], shape)
        regimes[k, _QQ], regimes[k, _QB], regimes[k, _BB] = cost.qq, cost.qb, cost.bb
        regimes[k, _GQ], regimes[k, _GB] = cost.gq, cost.gb
        past = release_slope(cost, shape)
    least, q, b = minimise(cost, shape)
    for k in range(last, -1, -1):
        regimes[k, END_VALUE], regimes[k, GRADIENT] = q, b
        if k > 0:
            row = regimes[k - 1]
            past = Quadratic(row[_QQ], row[_QB], row[_BB], row[_GQ], row[_GB], 0.0)
            q, b = step_back(past, sums, a, edges[k], edges[k + 1], shape, q, b)
    return total_squares(sums, a) + least
