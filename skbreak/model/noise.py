"""ARIMA(p, 1, 1) noise, and its exact Kalman filter with missing values.

    (1 - phi_1 L - ... - phi_p L^p) (u_t - u_{t-1}) = e_t - theta e_{t-1}

theta = 1 cancels the difference and leaves a stationary autoregression around an unknown mean.
With p = 0, theta = 0 is a random walk, and the values between are exponential smoothing.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import solve_discrete_lyapunov

from skbreak.core.compiler import Floats, kernel

Flags = NDArray[np.bool_]


class Noise(NamedTuple):
    """The coefficients phi and theta."""

    ar: tuple[float, ...]
    ma: float

    @property
    def stationary(self) -> bool:
        """Tell whether the moving average cancels the unit root."""
        return self.ma == 1.0


WHITE_NOISE = Noise((), 1.0)
RANDOM_WALK = Noise((), 0.0)


@kernel
def _filter(
    columns: Floats,
    seen: Flags,
    step: Floats,
    loading: Floats,
    state: Floats,
    covariance: Floats,
    work: Floats,
    predicted: Floats,
    variance: Floats,
) -> None:
    """Run x_t = A x_{t-1} + loading e_t, whose first element is observed, for each column.

    Row 0 of A x is x_0 + x_1, and row i is step_i x_1 + x_{i+1}. The arrays of the state end in a
    row of zeros, which stands for x_{i+1} in the last row.
    """
    size, n_columns = len(loading), columns.shape[1]
    for t in range(len(columns)):
        for j in range(n_columns):
            change = state[1, j]
            state[0, j] += change
            for i in range(1, size):
                state[i, j] = step[i] * change + state[i + 1, j]
            predicted[t, j] = state[0, j]
        for i in range(size):
            for k in range(size):
                work[i, k] = step[i] * covariance[1, k] + covariance[i + (i > 0), k]
        for i in range(size):
            for k in range(size):
                carried = step[k] * work[i, 1] + work[i, k + (k > 0)]
                covariance[i, k] = carried + loading[i] * loading[k]
        variance[t] = covariance[0, 0]
        if seen[t]:
            for i in range(size - 1, -1, -1):  # row 0 is read by the others, so it goes last
                gain = covariance[0, i] / variance[t]
                for j in range(n_columns):
                    state[i, j] += gain * (columns[t, j] - predicted[t, j])
                for k in range(size):
                    covariance[i, k] -= gain * covariance[0, k]


def predict_each(noise: Noise, columns: Floats, seen: Flags) -> tuple[Floats, Floats]:
    """Predict each row from the seen rows before it, taking every column to be such noise.

    Also returns each row's error variance, for shocks of variance 1. The level is unknown until
    the first seen row, which therefore predicts itself and the rows before it.
    """
    step = np.array([1.0, *(noise.ar or (0.0,))])
    loading, size, first = step.copy(), len(step), int(seen.argmax())
    loading[1] -= noise.ma
    state, covariance = np.zeros((size + 1, columns.shape[1])), np.zeros((size + 1, size + 1))
    state[0] = columns[first]
    if size == 2:
        covariance[1, 1] = loading[1] ** 2 / (1.0 - step[1] ** 2)
    else:
        companion = np.eye(size - 1, k=1)
        companion[:, 0] = step[1:]
        shocks = np.outer(loading[1:], loading[1:])
        covariance[1:-1, 1:-1] = solve_discrete_lyapunov(companion, shocks)
    predicted, variance = np.empty(columns.shape), np.ones(len(columns))
    predicted[: first + 1] = columns[first]
    rest, work = slice(first + 1, None), np.zeros_like(covariance)
    arrays = (state, covariance, work, predicted[rest], variance[rest])
    _filter(np.ascontiguousarray(columns[rest]), seen[rest], step, loading, *arrays)
    return predicted, variance


def whiten(noise: Noise, columns: Floats, seen: Flags) -> tuple[Floats, float]:
    """Return the standardised errors at the seen rows but the first, and ln det(variance)."""
    predicted, variance = predict_each(noise, columns, seen)
    rows = np.flatnonzero(seen)[1:]
    errors = (columns - predicted)[rows] / np.sqrt(variance[rows, None])
    return errors, float(np.log(variance[rows]).sum())
