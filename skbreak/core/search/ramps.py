"""A regression on ramps that knows what each further ramp would gain, at every date.

A ramp (b, w) is min(max(t - b, 0), w), and W whitens by lags(L) / (1 - theta L), from rest, and
weights each row. With r the whitened residuals, and M the projection off the present columns, a
ramp x lowers the sum of squares by

    (r' W x)^2 / |M W x|^2.

For any v, K_b = v' W (t - b)+ is W'v summed twice from the end, and v' W x = K_b - K_{b+w}. So the
numerators are differences of one array, `pull`. The denominators, `left`, change by (q' W x)^2
when a column with the orthonormal part q comes or goes. Each change thus takes time linear in T,
whatever the number of breaks.
"""

from collections.abc import Sequence

import numpy as np

from skbreak.core.compiler import Floats, Ints, helper, inlined, kernel, variable
from skbreak.core.linalg import cholesky, coefficients, dot
from skbreak.core.search.visibility import Picture, hidden_share

# The rows of the tables. `_CROSS` is the product of the step and the kink at each date, after M W.
# From `_LEFT` on there is a row for each length: 1, T, and then any others.
_TARGET, _PULL, _CROSS, _COLUMN, _SUMS, _LEFT = range(6)
BOTH, STEP, KINK = -1, 0, 1  # a step with a kink, and the numbers of the first two lengths
_RIDGE = 1e-10  # keeps a ramp that the columns all but span from gaining by rounding error

Filter = tuple[float, float, float]  # lags_1, lags_2 and theta
# The first and the last date that a ramp may cover, and the dates of the changes on either side
Window = tuple[int, int, int, int]


@inlined
def _whiten(whitener: Filter, x: Floats) -> None:
    first, second, theta = whitener
    last = before_last = error = 0.0
    for t in range(len(x)):
        error = (x[t] + first * last + second * before_last) + theta * error
        before_last, last = last, x[t]
        x[t] = error


@inlined
def _weigh(weights: Floats, x: Floats) -> None:
    for t in range(len(weights)):  # even rows have none
        x[t] *= weights[t]


@kernel
def from_rest(whitener: Filter, x: Floats) -> Floats:
    """Return W x."""
    errors = x.copy()
    _whiten(whitener, errors)
    return errors


@inlined
def _draw(spans: Ints, beta: Floats, x: Floats) -> None:
    """Write the sum of the ramps, each times its `beta`."""
    for t in range(len(x)):
        x[t] = 0.0
    for j in range(len(spans)):
        start, end = spans[j, 0], spans[j, 0] + spans[j, 1]
        x[start] += beta[j]
        if end < len(x):
            x[end] -= beta[j]
    slope = level = 0.0
    for t in range(len(x)):
        slope += x[t]
        level += slope
        x[t] = level


@inlined
def _sum_twice(whitener: Filter, v: Floats, out: Floats) -> None:
    """Write K of v."""
    first, second, theta = whitener
    later = latest = once = twice = 0.0
    for t in range(len(v) - 1, -1, -1):
        value = v[t] + theta * later
        once += value + first * later + second * latest
        twice += once
        out[t] = twice
        latest, later = later, value


@helper
def _fill_norms(weights: Floats, products: Floats, norms: Floats) -> None:
    """Write each date's weighted sum of the products, which a ramp that starts there meets.

    A later ramp has the same response, cut short. So partial sums serve, once for each new weight.
    """
    n_obs = len(products)
    for t in range(1, n_obs):
        products[t] += products[t - 1]
    square = weights[n_obs - 1] ** 2 if len(weights) else 1.0
    for b in range(n_obs):
        norms[b] = square * products[n_obs - 1 - b]
    for t in range(1, len(weights)):
        if weights[t] != weights[t - 1]:
            change = weights[t - 1] ** 2 - weights[t] ** 2
            for b in range(t):
                norms[b] += change * products[t - 1 - b]


@kernel
def _start(y: Floats, whitener: Filter, weights: Floats, lengths: Ints, tables: Floats) -> float:
    """Fill the tables for a regression on nothing, and return its sum of squares."""
    n_obs = len(y)
    target, column = tables[_TARGET, :n_obs], tables[_COLUMN, :n_obs]
    for t in range(n_obs):
        target[t] = y[t]
    _whiten(whitener, target)
    _weigh(weights, target)
    for t in range(n_obs):
        column[t] = target[t]
    _weigh(weights, column)
    _sum_twice(whitener, column, tables[_PULL])
    of_step = tables[_SUMS, :n_obs]
    for row in range(len(lengths)):
        for t in range(n_obs):
            column[t] = t + 1 if t < lengths[row] else lengths[row]
        _whiten(whitener, column)
        for t in range(n_obs):
            if row == STEP:
                of_step[t] = column[t]
            elif row == KINK:
                of_step[t] *= column[t]
            column[t] *= column[t] * (1.0 + _RIDGE)
        _fill_norms(weights, column, tables[_LEFT + row])
    _fill_norms(weights, of_step, tables[_CROSS])
    return dot(target, target)


@kernel
def _sweep(
    whitener: Filter,
    weights: Floats,
    lengths: Ints,
    tables: Floats,
    spans: Ints,
    k: int,
    gram: Floats,
    sign: float,
) -> float:
    """Return the gain of ramp k beside those before it, and take it out of the tables.

    The sign -1 puts it back in, and 0 leaves the tables alone. `gram` has the ramps' moments, their
    factor, and a row for the coefficients.
    """
    n_obs = tables.shape[1] - 1
    column, sums = tables[_COLUMN, :n_obs], tables[_SUMS]
    moments, factor, beta = gram[0], gram[1], gram[2, 0]
    beta[k] = -1.0
    squares = loading = 0.0
    for first in (k, variable(0)):  # the ramp alone, and then less its fit on the others
        _draw(spans[first : k + 1], beta[first:], column)
        _whiten(whitener, column)
        _weigh(weights, column)
        if not first:
            squares = dot(column, column) + 1e-300
            loading = dot(column, tables[_TARGET])
        _weigh(weights, column)
        _sum_twice(whitener, column, sums)
        if not first:
            break
        for i in range(k + 1):
            start, end = spans[i, 0], spans[i, 0] + spans[i, 1]
            moments[k, i] = moments[i, k] = sums[end if end < n_obs else n_obs] - sums[start]
            for j in range(i + 1):
                factor[i, j] = moments[i, j]
        for j in range(k + 1):
            factor[k, j] = moments[k, j]
        cholesky(factor, k)
        coefficients(factor, k, beta)
    if not k:
        moments[0, 0] = squares
    weight = sign / squares
    for b in range(n_obs):
        tables[_PULL, b] -= weight * loading * sums[b]
        tables[_CROSS, b] -= weight * (sums[b] - sums[b + 1]) * sums[b]
        tables[_LEFT + KINK, b] -= weight * sums[b] * sums[b]
    for row in range(len(lengths)):
        left, ends = tables[_LEFT + row], sums[lengths[row] :]
        for b in range(0 if row == KINK else len(ends)):
            left[b] -= weight * (sums[b] - ends[b]) * (sums[b] - ends[b])
    return loading * loading / squares


@kernel
def _move_ramp(spans: Ints, gram: Floats, last: int, j: int) -> None:
    """Put the last ramp, with its moments, in place of ramp j."""
    spans[j, 0], spans[j, 1] = spans[last, 0], spans[last, 1]
    for i in range(last):
        gram[0, i, j] = gram[0, j, i] = gram[0, last, last if i == j else i]


@inlined
def _keep_better(date: int, pull: float, left: float, known: float, out: Floats) -> None:
    """Keep a ramp's gain, date and coefficient, if it gains more with what is `known`."""
    if pull * pull > (out[0] - known) * left and left > 0.0:
        out[0], out[1], out[2] = known + pull * pull / left, date, pull / left


@helper
def _best_date(tables: Floats, row: int, length: int, first: int, last: int, out: Floats) -> None:
    """Put a ramp's gain, date and coefficient into `out`, if a date in the window gains more."""
    pulls = tables[_PULL]
    if row == BOTH:
        steps, kinks, cross = tables[_LEFT + STEP], tables[_LEFT + KINK], tables[_CROSS]
        for b in range(first, last + 1):
            on_kink = cross[b] / kinks[b]
            pull = pulls[b] * (1.0 - on_kink) - pulls[b + 1]
            _keep_better(b, pull, steps[b] - on_kink * cross[b], pulls[b] ** 2 / kinks[b], out)
    else:
        left = tables[_LEFT + row]
        for b in range(first, last + 1):
            _keep_better(
                b, pulls[b] if row == KINK else pulls[b] - pulls[b + length], left[b], 0.0, out
            )


@kernel
def _cheapest(
    lengths: Ints,
    tables: Floats,
    windows: Ints,
    prices: Floats,
    markups: Floats,
    factor: float,
    picture: Picture,
    ssr: float,
    least_ssr: float,
) -> tuple[int, int, float]:
    """Do the work of `RampRegression.cheapest`. The row is -1 if there is no ramp to try."""
    n_obs = tables.shape[1] - 1
    found = np.empty(3)
    chosen, chosen_date, chosen_price = -1, 0, 0.0
    least = np.inf
    for row in range(BOTH, len(lengths)):
        found[0] = -1.0
        width = lengths[row] if row > KINK else 0
        place = 0
        for j in range(len(windows) if prices[row + 1] < np.inf else 0):
            gain = found[0]
            length = lengths[row] if row >= 0 else 0
            _best_date(tables, row, length, windows[j, 0], windows[j, 1] - width, found)
            place = j if found[0] != gain else place
        if found[0] < 0.0:
            continue
        date = int(found[1])
        shift = 0.0 if row == KINK else found[2] * (width if width else 1)
        kink = found[2] if row == KINK else 0.0
        before, after = windows[place, 2], windows[place, 3]
        hidden = hidden_share(picture, date, date + width, shift, kink, before, after)
        price = prices[row + 1] * (1.0 + hidden * markups[row + 1])
        value = n_obs * np.log(max(ssr - found[0], least_ssr)) + factor * price
        if value < least or (value == least and date < chosen_date):
            chosen, chosen_date, chosen_price = row + 1, date, price
            least = value
    return chosen, chosen_date, chosen_price


class RampRegression:
    """The regression of y on a constant and on ramps that come and go.

    A kink is a ramp at least as long as y. `cheapest` also tries the other `lengths`. The rows'
    `scales` should take few values, in runs.
    """

    def __init__(
        self,
        y: Floats,
        whitener: Filter,
        lengths: Sequence[int],
        most_ramps: int,
        scales: Floats | None = None,
    ) -> None:
        size = most_ramps + 2
        self._whitening = whitener, np.empty(0) if scales is None else 1.0 / scales
        self._lengths = np.array([1, len(y), *lengths], dtype=np.int64)
        self._tables = np.zeros((_LEFT + len(self._lengths), len(y) + 1))
        self._spans = np.zeros((size, 2), dtype=np.int64)
        self._gram = np.zeros((3, size, size))
        self._in_use: list[tuple[int, int]] = []
        self.ssr = _start(y, *self._whitening, self._lengths, self._tables)
        self.add((0, 1))

    def gain(self, span: tuple[int, int], sign: float = 0.0) -> float:
        """Return the fall in the sum of squares that a ramp would bring."""
        k = len(self._in_use)
        self._spans[k, 0], self._spans[k, 1] = span
        return _sweep(
            *self._whitening, self._lengths, self._tables, self._spans, k, self._gram, sign
        )

    def add(self, span: tuple[int, int]) -> None:
        """Add a ramp."""
        self.ssr -= self.gain(span, 1.0)
        self._in_use.append(span)

    def remove(self, span: tuple[int, int]) -> None:
        """Remove a ramp, whose place the last one takes."""
        j = self._in_use.index(span)
        last = self._in_use.pop()
        if j < (k := len(self._in_use)):
            self._in_use[j] = last
            _move_ramp(self._spans, self._gram, k, j)
        self.ssr += self.gain(span, -1.0)

    def cheapest(
        self,
        windows: list[Window],
        prices: Floats,
        markups: Floats,
        factor: float,
        picture: Picture,
        least_ssr: float,
    ) -> tuple[int, int, float] | None:
        """Return the row of `prices`, the date and the price that lower T ln SSR + prices most.

        The rows are a step with a kink, and then each length, and each is tried at the date where
        it gains most. A price rises by its markup as far as its ramp is hidden, and counts `factor`
        times.
        """
        sums = self._lengths, self._tables, np.array(windows)
        best = _cheapest(*sums, prices, markups, factor, picture, self.ssr, least_ssr)
        return None if best[0] < 0 else best

    def gains(self) -> Floats:
        """Return the gain at each date of a step, of a kink and of both, in three rows.

        Ramps that the columns already span gain nothing but rounding error.
        """
        steps, kinks = self._tables[_LEFT : _LEFT + 2, :-1].clip(1e-150)
        cross, pulls = self._tables[_CROSS, :-1], self._tables[_PULL, :-1]
        step_pulls = pulls - self._tables[_PULL, 1:]
        on_kink = cross / kinks
        beside_kink = np.maximum(steps - on_kink * cross, _RIDGE * steps)
        of_kink = pulls**2 / kinks
        of_both = of_kink + (step_pulls - on_kink * pulls) ** 2 / beside_kink
        return np.array([step_pulls**2 / steps, of_kink, of_both])
