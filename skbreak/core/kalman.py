"""The exact Kalman filter of ARIMA noise with missing values, for one noise in each lane.

    u_t = root u_{t-1} + w_t,   u_0 = 0,   phi(L) w_t = (1 - theta L - theta_2 L^2) e_t

w is stationary. The state is u_t, the prediction x_1 of w_{t+1}, and what is known of later ones:

    u' = root u + x_1 + e,        x_i' = phi_i x_1 + x_{i+1} + loading_i e.

Arrays of the state end in a row of zeros, which stands for x_{i+1} in the last equation.
"""

from typing import NamedTuple

import numpy as np

from skbreak.core.compiler import Flags, Floats, allocator, helper, inlined, kernel, variable
from skbreak.core.lanes import LANES, load, sqrt, store

THETA_2, THETA, ROOT = 0, 1, 2  # the columns of a table of noises, before phi_1, ..., phi_p


class System(NamedTuple):
    """The noises' equations, and the filter's memory. The last axis of each array is the lane."""

    step: Floats  # the root, phi_1, ..., phi_p
    loading: Floats
    covariance: Floats  # of the state, for shocks of variance 1
    work: Floats
    gain: Floats  # the state's covariance with u_t, over the variance of u_t
    state: Floats  # for each column that is filtered


@allocator
def empty_system(order: int, n_columns: int) -> System:
    """Return room for noises with up to `order` lags, and at least one."""
    size = (order if order else 1) + 1
    return System(
        np.zeros((size, LANES)),
        np.zeros((size, LANES)),
        np.zeros((size + 1, size + 1, LANES)),
        np.zeros((size, size + 1, LANES)),
        np.zeros((size, LANES)),
        np.zeros((n_columns, size + 1, LANES)),
    )


@helper
def start_lane(system: System, lane: int, theta: float) -> None:
    """Start a lane whose `step` is set. The covariance is that of the first two lags alone."""
    step, covariance = system.step, system.covariance
    size = len(step)
    for i in range(size):
        system.loading[i, lane] = step[i, lane] if i else 1.0
        for k in range(size):
            covariance[i, k, lane] = 0.0
        for column in range(len(system.state)):
            system.state[column, i, lane] = 0.0
    system.loading[1, lane] -= theta

    first = step[1, lane]
    second = step[2, lane] if size > 2 else 0.0
    loading = first - theta
    echo = second / (1.0 - second)
    from_shocks = loading**2 + second**2 + 2.0 * first * echo * loading
    variance = from_shocks / (1.0 - first**2 * (1.0 + 2.0 * echo) - second**2)
    covariance[1, 1, lane] = variance
    if size > 2:
        covariance[1, 2, lane] = covariance[2, 1, lane] = echo * (first * variance + loading)
        covariance[2, 2, lane] = second**2 * (variance + 1.0)


@inlined
def _advance_covariance(system: System, seen: bool) -> Floats:
    """Move the covariance and the gain on by one row, and return that row's error variance."""
    step, loading, covariance, work, gain = system[:5]
    size = len(step)
    for k in range(size):
        carried = load(covariance[1, k])
        store(work[0, k], load(step[0]) * load(covariance[0, k]) + carried)
        for i in range(1, size):
            store(work[i, k], load(step[i]) * carried + load(covariance[i + 1, k]))
    variance = load(step[0]) * load(work[0, 0]) + load(work[0, 1]) + 1.0
    precision = 1.0 / variance
    explained = variance * (1.0 if seen else 0.0)
    for i in range(size):
        with_u = load(step[0]) * load(work[i, 0]) + load(work[i, 1]) + load(loading[i])
        store(gain[i], with_u * precision)
        learnt = load(gain[i]) * explained
        store(covariance[i, 0], with_u - learnt)
        store(covariance[0, i], with_u - learnt)
        for k in range(1, i + 1):
            value = load(step[k]) * load(work[i, 1]) + load(work[i, k + 1])
            value = value + load(loading[i]) * load(loading[k]) - learnt * load(gain[k])
            store(covariance[i, k], value)
            store(covariance[k, i], value)
    return variance


@inlined
def _advance_state(system: System, column: int, value: float, seen: bool) -> Floats:
    """Move a column's state on by one row, and return its prediction of that row."""
    step, gain, state = system.step, system.gain, system.state
    carried = load(state[column, 1])
    predicted = load(step[0]) * load(state[column, 0]) + carried
    error = value - predicted if seen else predicted * 0.0
    store(state[column, 0], predicted + error)
    for i in range(1, len(step)):
        known = load(step[i]) * carried + load(state[column, i + 1])
        store(state[column, i], known + load(gain[i]) * error)
    return predicted


@helper
def start_lanes(system: System, noises: Floats, covariances: Floats) -> None:
    """Start a lane for each noise. `covariances` replace those that `start_lane` cannot know."""
    size = len(system.step)
    for lane in range(len(noises)):
        for i in range(min(size, noises.shape[1] - ROOT)):
            system.step[i, lane] = noises[lane, ROOT + i]
        start_lane(system, lane, noises[lane, THETA])
        if size > 2:
            system.loading[2, lane] -= noises[lane, THETA_2]
        if covariances.shape[1] and covariances[lane, 0, 0]:
            for i in range(1, size):
                for k in range(1, size):
                    system.covariance[i, k, lane] = covariances[lane, i - 1, k - 1]


@kernel
def filter_rows(
    noises: Floats,
    covariances: Floats,
    columns: Floats,
    seen: Flags,
    whiten: bool,
    out: Floats,
    variances: Floats,
    gains: Floats,
) -> None:
    """Write each noise's prediction of each row, and its error variance.

    To `whiten` is to write the errors in standard deviations instead, and only for the seen rows.
    `gains` gets the first noise's, unless it is empty.
    """
    buffer = np.empty((columns.shape[1], LANES))
    for first in range(0, len(noises), LANES):
        own = noises[first : first + LANES]
        order = variable(1)
        for lane in range(len(own)):
            order = max(order, 2) if own[lane, THETA_2] else order
            for i in range(order + 1, own.shape[1] - ROOT):
                order = i if own[lane, ROOT + i] else order
        system = empty_system(order, columns.shape[1])
        start_lanes(system, own, covariances[first:])
        row = 0
        for t in range(len(columns)):
            variance = _advance_covariance(system, seen[t])
            weight = 1.0 / sqrt(variance)
            for j in range(len(buffer)):
                predicted = _advance_state(system, j, columns[t, j], seen[t])
                store(buffer[j], (columns[t, j] - predicted) * weight if whiten else predicted)
            if seen[t] or not whiten:
                for lane in range(len(own)):
                    for j in range(len(buffer)):
                        out[first + lane, row, j] = buffer[j, lane]
                store(buffer[0], variance)
                for lane in range(len(own)):
                    variances[first + lane, row] = buffer[0, lane]
                row += 1
            for i in range(order + 1 if len(gains) else 0):
                gains[t, i] = system.gain[i, 0]


@kernel
def allow_for_constant(columns: Floats, seen: Flags, predicted: Floats, variances: Floats) -> None:
    """Amend each noise's predictions for a constant that is estimated from the rows before.

    The first column is the constant's own. Rows with no seen one before them stay as they are.
    """
    moments = np.empty(columns.shape[1])
    for noise in range(len(predicted)):
        for j in range(len(moments)):
            moments[j] = 0.0
        for t in range(len(columns)):
            exposure = 1.0 - predicted[noise, t, 0]
            weight = exposure / variances[noise, t]
            share = exposure / moments[0] if moments[0] else 0.0
            variances[noise, t] += share * exposure
            for j in range(len(moments)):
                error = columns[t, j] - predicted[noise, t, j]
                predicted[noise, t, j] += share * moments[j]
                if seen[t]:
                    moments[j] += weight * error


@kernel
def smooth(step: Floats, u: Floats, predicted: Floats, variances: Floats, gains: Floats) -> None:
    """Overwrite each NaN in u with its expected value given all the rest, by a backward pass.

    `pull` is what later errors say of the state (Durbin and Koopman, 2012, section 4.4).
    """
    size = len(step)
    pull = np.zeros(size)
    for t in range(len(u) - 1, -1, -1):
        along_gain = 0.0
        for i in range(size):
            along_gain += gains[t, i] * pull[i]
        if np.isnan(u[t]):
            u[t] = predicted[t] + variances[t] * along_gain
        else:
            pull[0] += (u[t] - predicted[t]) / variances[t] - along_gain
        on_first = pull[0]
        for i in range(1, size):
            on_first += step[i] * pull[i]
        for i in range(size - 1, 1, -1):
            pull[i] = pull[i - 1]
        pull[1] = on_first
        pull[0] *= step[0]
