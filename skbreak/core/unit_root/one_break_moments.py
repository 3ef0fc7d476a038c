"""A trend with one break, and the Dickey-Fuller moments of its residuals, at any date.

Neither needs a pass over the sample, so a scan of all dates stays linear in T.
"""

from typing import NamedTuple

from skbreak.core.compiler import Floats, helper, inlined, variable
from skbreak.core.design import Shape
from skbreak.core.search.regime_costs import (
    SQUARES,
    START,
    SUM,
    TIME_SUM,
    VALUE,
    extend,
    minimise,
    release_slope,
    step_back,
    total_squares,
)
from skbreak.core.unit_root.dickey_fuller import fill_moments

_CANCELLATION = 1e-7  # residuals with less than this share of the squares are formed one by one


class Lines(NamedTuple):
    """A trend with one break."""

    date: int
    old_end: float  # the old regime's value at the date
    old_slope: float
    end: float  # the new regime's value at T
    slope: float


@helper
def fit_one_break(sums: Floats, a: float, b: int, shape: Shape) -> tuple[float, Lines]:
    """Return the sum of squares and the trend, with a break at b."""
    n_obs = len(sums) - 1
    old = extend(START, sums, a, variable(0), b, shape)
    least, q, slope = minimise(extend(release_slope(old, shape), sums, a, b, n_obs, shape), shape)
    old_q, old_slope = step_back(old, sums, a, b, n_obs, shape, q, slope)
    return total_squares(sums, a) + least, Lines(b, old_q, old_slope, q, slope)


@inlined
def trend_at(lines: Lines, n_obs: int, t: int) -> float:
    """Return the trend's value at time t."""
    b, old_q, old_slope, q, slope = lines
    return old_q - old_slope * (b - t) if t <= b else q - slope * (n_obs - t)


@inlined
def residual(sums: Floats, lines: Lines, t: int) -> float:
    """Return the series less the trend at time t."""
    return sums[t, VALUE] - trend_at(lines, len(sums) - 1, t)


@inlined
def _squares_removed(sums: Floats, s: int, e: int, q: float, slope: float) -> float:
    """Return the sum over (s, e] of y_t^2 - (y_t - d_t)^2, for d_t = q - slope (e - t)."""
    n = float(e - s)
    total = sums[e, SUM] - sums[s, SUM]
    mean = q - 0.5 * slope * (n - 1.0)
    moment = sums[e, TIME_SUM] - sums[s, TIME_SUM] - 0.5 * (s + e + 1) * total
    return mean * (2.0 * total - n * mean) + slope * (2.0 * moment - slope * n * (n * n - 1.0) / 12)


@helper
def fill_distances(sums: Floats, distances: Floats) -> None:
    """Write the sum of (y_t - y_{t-d})^2 for d = 0, 1, ..."""
    for d in range(len(distances)):
        total = 0.0
        for t in range(d + 1, len(sums)):
            change = sums[t, VALUE] - sums[t - d, VALUE]
            total += change * change
        distances[d] = total


@helper
def residual_moments(
    sums: Floats, distances: Floats, lines: Lines, k: int, work: Floats, gram: Floats, out: Floats
) -> None:
    """Write what `fill_moments` would for the residuals u with k < b lags, in O(k^2).

    gram[i, j] is the sum of u_{t-i} u_{t-j}, less the sum of all u_t^2, a large constant that
    differencing cancels. It follows from the sums of (u_t - u_{t-d})^2, and these from the
    series' own `distances`, since the trend's change over d steps is constant away from the
    break. `work` has 4 rows of length T.
    """
    n_obs = len(sums) - 1
    b, old_q, old_slope, q, slope = lines
    squares = sums[n_obs, SQUARES] - _squares_removed(sums, variable(0), b, old_q, old_slope)
    squares -= _squares_removed(sums, b, n_obs, q, slope)
    if squares < _CANCELLATION * sums[n_obs, SQUARES]:
        for t in range(n_obs):
            work[3, t] = residual(sums, lines, t + 1)
        fill_moments(work[3][:n_obs], k, variable(0), work, out)
        return

    size = k + 1
    head, tail = work[0], work[1]  # u_1, u_2, ... and u_T, u_{T-1}, ...
    left_out = 0.0
    for i in range(size):
        head[i], tail[i] = residual(sums, lines, i + 1), residual(sums, lines, n_obs - i)
        left_out += head[i] * head[i]
    lagged_left_out = left_out
    for d in range(size + 1):
        straddle = b + d if b + d < n_obs else n_obs
        change = sums[b, SUM] - sums[d, SUM] - sums[b - d, SUM]
        distance = distances[d] - d * old_slope * (2.0 * change - (b - d) * d * old_slope)
        change = sums[n_obs, SUM] - sums[straddle, SUM] - sums[n_obs - d, SUM]
        change += sums[straddle - d, SUM]
        distance -= d * slope * (2.0 * change - (n_obs - straddle) * d * slope)
        for t in range(b + 1, straddle + 1):
            shift = trend_at(lines, n_obs, t) - trend_at(lines, n_obs, t - d)
            distance -= shift * (2.0 * (sums[t, VALUE] - sums[t - d, VALUE]) - shift)
        for i in range(d, size):
            distance -= (head[i] - head[i - d]) * (head[i] - head[i - d])
        if d > 0:
            lagged_left_out += tail[d - 1] * tail[d - 1] - head[size - d] * head[size - d]
        value = -0.5 * (distance + left_out + lagged_left_out)
        gram[0, d] = gram[d, 0] = value
        for i in range(size - d):
            value += head[k - i] * head[k - i - d] - tail[i] * tail[i + d]
            gram[i + 1, i + 1 + d] = gram[i + 1 + d, i + 1] = value

    out[0, 0] = gram[1, 1] + squares
    for row in range(1, size + 1):
        i = row if row < size else 0
        out[row, 0] = gram[i, 1] - gram[i + 1, 1]
        for column in range(1, row + 1):
            j = column if column < size else 0
            out[row, column] = gram[i, j] - gram[i + 1, j] - gram[i, j + 1] + gram[i + 1, j + 1]
