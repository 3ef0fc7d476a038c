"""The moments of whitened columns, for a noise with up to two lags in each lane.

This is the filter of `kalman.py`, written out for two lags because the search for breaks spends
most of its time here. It takes the rows in blocks: first their gains, which all columns share,
then one column at a time, whose state can so stay in the processor's registers.
"""

from typing import NamedTuple

import numpy as np

from skbreak.core.compiler import Floats, allocator, helper, inlined, kernel, variable
from skbreak.core.kalman import System, empty_system, start_lanes
from skbreak.core.lanes import LANES, load, sqrt, store

_ROWS = 32  # in a block. Their variances are multiplied up, which cannot overflow
_SPARE = 3  # rows of zeros that fill up the last four. They also stagger the columns in the cache
_KNOWN = 1e-13  # once that product exceeds 1 by less, the state is known and the gains stay


class Block(NamedTuple):
    """Room for a block of rows. The last axis of each array is the lane."""

    gains: Floats  # for each row, those of x_1 and x_2
    scales: Floats  # for each row, 1 over its error's standard deviation
    errors: Floats  # for each column and row, in standard deviations
    product: Floats  # of the seen rows' variances


@allocator
def empty_block(n_columns: int) -> Block:
    """Return room for a block with so many columns."""
    return Block(
        np.zeros((_ROWS, 2, LANES)),
        np.zeros((_ROWS, LANES)),
        np.zeros((n_columns, _ROWS + _SPARE, LANES)),
        np.zeros(LANES),
    )


@inlined
def _find_gains(system: System, weights: Floats, block: Block) -> None:
    """Move the covariance p of (u, x_1, x_2) over a block. q is p before a row is seen."""
    root, phi_1, phi_2 = load(system.step[0]), load(system.step[1]), load(system.step[2])
    loading_1, loading_2 = load(system.loading[1]), load(system.loading[2])
    p = system.covariance
    p00, p01, p02 = load(p[0, 0]), load(p[0, 1]), load(p[0, 2])
    p11, p12, p22 = load(p[1, 1]), load(p[1, 2]), load(p[2, 2])
    zero = root * 0.0
    product = zero + 1.0
    for t in range(len(weights)):
        u_with_1 = root * p01 + p11
        next_with_1 = phi_1 * p11 + p12
        q00 = root * (root * p00 + p01) + u_with_1 + 1.0
        q01 = phi_1 * u_with_1 + (root * p02 + p12) + loading_1
        q02 = phi_2 * u_with_1 + loading_2
        q11 = phi_1 * (next_with_1 + p12) + (p22 + loading_1 * loading_1)
        q12 = phi_2 * next_with_1 + loading_1 * loading_2
        q22 = phi_2 * phi_2 * p11 + loading_2 * loading_2
        if weights[t] > 0.0:
            precision = 1.0 / q00
            gain_1, gain_2 = q01 * precision, q02 * precision
            store(block.gains[t, 0], gain_1)
            store(block.gains[t, 1], gain_2)
            store(block.scales[t], sqrt(precision))
            product = product * q00
            p00, p01, p02 = zero, zero, zero
            p11, p12, p22 = q11 - gain_1 * q01, q12 - gain_1 * q02, q22 - gain_2 * q02
        else:
            p00, p01, p02 = q00, q01, q02
            p11, p12, p22 = q11, q12, q22
    store(block.product, product)
    store(p[0, 0], p00)
    store(p[0, 1], p01)
    store(p[0, 2], p02)
    store(p[1, 1], p11)
    store(p[1, 2], p12)
    store(p[2, 2], p22)


@inlined
def _whiten(system: System, rows: Floats, j: int, weights: Floats, block: Block) -> None:
    """Move column j's state over a block, and keep its weighted errors."""
    root, phi_1, phi_2 = load(system.step[0]), load(system.step[1]), load(system.step[2])
    state = system.state[j]
    u, x_1, x_2 = load(state[0]), load(state[1]), load(state[2])
    for t in range(len(rows)):
        u = root * u + x_1
        x_1, x_2 = phi_1 * x_1 + x_2, phi_2 * x_1
        if weights[t] > 0.0:
            error = rows[t, j] - u
            u = u + error
            x_1 = x_1 + load(block.gains[t, 0]) * error
            x_2 = x_2 + load(block.gains[t, 1]) * error
            store(block.errors[j, t], error * load(block.scales[t]) * weights[t])
        else:
            store(block.errors[j, t], 0.0)
    store(state[0], u)
    store(state[1], x_1)
    store(state[2], x_2)


@inlined
def _add_products(errors: Floats, first: int, moments: Floats) -> None:
    """Add the products of four rows, which saves passes over the moments."""
    for j in range(len(errors)):
        a, b = load(errors[j, first]), load(errors[j, first + 1])
        c, d = load(errors[j, first + 2]), load(errors[j, first + 3])
        for k in range(j + 1):
            earlier = a * load(errors[k, first]) + b * load(errors[k, first + 1])
            later = c * load(errors[k, first + 2]) + d * load(errors[k, first + 3])
            store(moments[j, k], load(moments[j, k]) + (earlier + later))


@helper
def add_moments(
    system: System,
    block: Block,
    columns: Floats,
    weights: Floats,
    moments: Floats,
    log_dets: Floats,
) -> None:
    """Add up the products of the whitened columns, in the lower triangle, and ln det(variance).

    Each whitened row is multiplied by its weight, which is 0 for a row that is not seen.
    """
    known = False
    for first in range(0, len(columns), _ROWS):
        rows, own = columns[first : first + _ROWS], weights[first : first + _ROWS]
        whole = True
        for t in range(len(own)):
            whole &= own[t] > 0.0
        if not (known and whole):
            _find_gains(system, own, block)
            known = whole
            for lane in range(LANES):
                log_dets[lane] += np.log(block.product[lane])
                known &= block.product[lane] < 1.0 + _KNOWN
        for j in range(len(block.errors)):
            _whiten(system, rows, j, own, block)
            for t in range(len(rows), len(rows) + _SPARE):
                store(block.errors[j, t], 0.0)
        for t in range(0, len(rows), 4):
            _add_products(block.errors, t, moments)


@kernel
def moments_of(
    noises: Floats, columns: Floats, weights: Floats, moments: Floats, log_dets: Floats
) -> None:
    """Apply `add_moments` to a table of up to `LANES` noises."""
    system = empty_system(variable(2), columns.shape[1])
    start_lanes(system, noises, np.zeros((0, 0, 0)))
    add_moments(system, empty_block(columns.shape[1]), columns, weights, moments, log_dets)
