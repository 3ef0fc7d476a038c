"""The Dickey-Fuller t-ratio of many residual series, each with the lag that a rule picks.

    de_t = [deterministic terms] + c_1 de_{t-1} + ... + c_k de_{t-k} + b e_{t-1} + v_t

Every k has its own sample, t = k + 2, ..., T. A series enters only through a few sums, which
`summarise` takes. The regression with the most lags K is factored once, and each step down drops a
column from the factor and adds a row to it.

The columns are the constant of the first regime, lags 1 to K, e_{t-1} and de_t.
"""

from typing import NamedTuple

import numpy as np

from skbreak.core.compiler import Floats, Ints, helper, inlined, kernel, reduction, variable
from skbreak.core.elimination import add, eliminate, empty_block
from skbreak.core.lanes import LANES, aligned_zeros, if_above, load, store
from skbreak.core.linalg import COLLINEAR, dot
from skbreak.core.unit_root.lags import LagRule

# The rows of a series' summary. HEAD and TAIL hold the K + 1 values nearest each end, the outermost
# first. PRODUCTS holds the sums of de_t de_{t-j} for j = 0 to K, and then that of e_{t-1}^2.
# CONSTANT holds each column's product with the constant, and is zero if there is none. Any rows
# from PROJECTIONS on hold the products with other terms, orthonormal and zero on the first rows.
HEAD, TAIL, PRODUCTS, CONSTANT, PROJECTIONS = range(5)
# What is kept of each fit: t |t| of b, the sum of squares, and the squared t-ratio of the last lag.
_SIGNED_SQUARE, _SSR, _LAST_F = range(3)
_STRIDE = 16  # sums run over whole strides of zero-padded values, which vector loops do fastest


class Lags(NamedTuple):
    """A rule for the lag."""

    rule: LagRule
    most: int
    threshold: float  # that the last lag's |t| must pass under "t-sig"


def empty_summaries(n_series: int, max_lags: int, n_projections: int) -> Floats:
    """Return room for summaries, by block, row, column and lane."""
    return aligned_zeros(-(-n_series // LANES), PROJECTIONS + n_projections, max_lags + 3, LANES)


def padded_rows(n_rows: int, n_obs: int) -> Floats:
    """Return room for series, with the zeros after them that `summarise` needs."""
    return np.zeros((n_rows, n_obs + _STRIDE))


@reduction
def _three_dots(x: Floats, a: Floats, b: Floats, c: Floats) -> tuple[float, float, float]:
    with_a = with_b = with_c = 0.0
    for t in range(len(x)):
        with_a += x[t] * a[t]
        with_b += x[t] * b[t]
        with_c += x[t] * c[t]
    return with_a, with_b, with_c


@helper
def summarise(level: Floats, step: Floats, summary: Floats) -> None:
    """Write the ends and the products of a series, from `padded_rows` of it and its differences."""
    n_obs, most = len(level) - _STRIDE, summary.shape[1] - 3
    stop = most + 1 + (n_obs - most + _STRIDE - 1) // _STRIDE * _STRIDE
    for j in range(most + 1):
        summary[HEAD, j], summary[TAIL, j] = level[j], level[n_obs - 1 - j]
    now, products = step[most + 1 : stop], summary[PRODUCTS]
    for j in range(0, most + 1, 3):  # one pass serves three lags; any past K are not used
        first = most + 1 - j
        found = _three_dots(now, step[first:], step[first - 1 :], step[max(first - 2, 0) :])
        products[j], products[j + 1], products[j + 2] = found
    squares = dot(level[most : stop - 1], level[most:])
    summary[PRODUCTS, most + 1] = squares - level[n_obs - 1] * level[n_obs - 1]


@inlined
def _change(values: Floats, later: int, earlier: int) -> Floats:
    return load(values[later]) - load(values[earlier])


@helper
def _fill_moments(summary: Floats, block: Floats) -> None:
    """Write the moments of the regression with K lags, net of the projections."""
    most = summary.shape[1] - 3
    level, response, head, tail = most + 1, most + 2, summary[HEAD], summary[TAIL]
    store(block[level, level], load(summary[PRODUCTS, level]))
    # Moving both lags back by one swaps the product at the sample's end for one at its start.
    for gap in range(most + 1):
        value = load(summary[PRODUCTS, gap])
        store(block[response, gap if gap else response], value)
        for j in range(most - gap):
            i = j + gap
            gained = _change(head, most - i, most - i - 1) * _change(head, most - j, most - j - 1)
            value = value + gained - _change(tail, i, i + 1) * _change(tail, j, j + 1)
            store(block[i + 1, j + 1], value)
    # e_{t-1} is e_{t-j-1} plus j differences, and the sum of e_{t-j-1} de_{t-j} telescopes.
    for j in range(most + 1):
        first, last, own = load(head[most - j]), load(tail[j]), j if j else response
        value = 0.5 * (last * last - first * first - load(block[own, own]))
        for i in range(1, j + 1):
            value = value + load(block[j, i])
        store(block[max(level, own), min(level, own)], value)
    for i in range(response + 1):
        store(block[i, 0], load(summary[CONSTANT, i]))
        for j in range(1, i + 1):
            value = load(block[i, j])
            for row in range(PROJECTIONS, len(summary)):
                value = value - load(summary[row, i]) * load(summary[row, j])
            store(block[i, j], value)


@inlined
def _add_residuals(block: Floats, weight: Floats, level: Floats, response: Floats) -> None:
    """Add one weighted pair to the moments of e_{t-1} and de_t."""
    last = block.shape[1] - 1
    add(block[last - 1, last - 1], weight * level * level)
    add(block[last, last - 1], weight * level * response)
    add(block[last, last], weight * response * response)


@helper
def _add_row(summary: Floats, k: int, block: Floats) -> None:
    """Add time k + 2 to the factor of the regression with k lags (Gentleman, 1973)."""
    last, head = block.shape[1] - 1, summary[HEAD]
    row, level, response = block[last + 1], load(head[k]), _change(head, k + 1, k)
    store(row[0], 1.0)
    weight = load(row[0])
    store(row[0], if_above(load(summary[CONSTANT, 0]), 0.0, 1.0, 0.0))
    for j in range(1, k + 1):
        store(row[j], _change(head, k + 1 - j, k - j))
    for j in range(k + 1):
        x, pivot = load(row[j]), load(block[j, j])
        grown = pivot + weight * x * x
        share = if_above(grown, 0.0, weight / grown, 0.0)
        gain, weight = share * x, if_above(grown, 0.0, share * pivot, weight)
        store(block[j, j], grown)
        for i in range(j + 1, k + 1):
            store(row[i], load(row[i]) - x * load(block[j, i]))
            add(block[j, i], gain * load(row[i]))
        level, response = level - x * load(block[j, last - 1]), response - x * load(block[j, last])
        add(block[j, last - 1], gain * level)
        add(block[j, last], gain * response)
    _add_residuals(block, weight, level, response)


@inlined
def _last_step(block: Floats) -> tuple[Floats, Floats]:
    """Return b, and the sum of squares once e_{t-1} is partialled out too."""
    last = block.shape[1] - 1
    root = load(block[last, last - 1]) / load(block[last - 1, last - 1])
    return root, load(block[last, last]) - root * load(block[last, last - 1])


@kernel
def _fits(summaries: Floats, fewest: int, dof: Floats, block: Floats, fits: Floats) -> None:
    most = summaries.shape[2] - 3
    level, response = most + 1, most + 2
    for index in range(len(summaries)):
        _fill_moments(summaries[index], block)
        eliminate(block, variable(0), level)
        floor = COLLINEAR * load(summaries[index, PRODUCTS, 0])
        for k in range(most, fewest - 1, -1):
            if k < most:
                _add_row(summaries[index], k, block)
            root, ssr = _last_step(block)
            precision = if_above(ssr, floor, dof[k] / ssr, np.nan)
            square = root * root * load(block[level, level]) * precision
            store(fits[_SIGNED_SQUARE, k, index], if_above(root, 0.0, square, 0.0 - square))
            store(fits[_SSR, k, index], if_above(ssr, floor, ssr, np.nan))
            _add_residuals(
                block, load(block[k, k]), load(block[k, level]), load(block[k, response])
            )
            store(fits[_LAST_F, k, index], (_last_step(block)[1] - ssr) * precision)


def t_ratios(
    summaries: Floats, n_series: int, n_obs: int, n_terms: int, lags: Lags
) -> tuple[Floats, Ints]:
    """Return the t-ratio of b and the lag of the first `n_series`. A perfect fit gives NaN.

    "t-sig" goes down from the most lags until the last is significant. The criteria minimise
    ln(SSR / n) + (k + 2) P / n on each lag's n rows, with P = 2 for AIC and ln n for BIC.
    """
    fewest, k = lags.most if lags.rule == LagRule.FIXED else 0, np.arange(lags.most + 1)
    summaries = summaries[: -(-n_series // LANES)]
    rows, fits = n_obs - 1.0 - k, np.empty((3, len(k), len(summaries), LANES))
    _fits(summaries, fewest, rows - k - 1 - n_terms, empty_block(lags.most + 3), fits)
    fits = fits.reshape(3, len(k), -1)[..., :n_series]
    if lags.rule == LagRule.FIXED:
        chosen = np.full(n_series, lags.most)
    elif lags.rule == LagRule.T_SIG:
        chosen = (~(fits[_LAST_F] <= lags.threshold**2) * k.astype(np.int16)[:, None]).max(axis=0)
    else:
        penalty = (k + 2) * (2.0 if lags.rule == LagRule.AIC else np.log(rows)) / rows
        chosen = (fits[_SSR] * (np.exp(penalty) / rows)[:, None]).argmin(axis=0)
    square = fits[_SIGNED_SQUARE, chosen, np.arange(n_series)]
    return np.sign(square) * np.sqrt(np.abs(square)), chosen
