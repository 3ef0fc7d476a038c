"""The augmented Dickey-Fuller regression, from its moment matrix.

    dy_t = [const + trend t] + b_0 y_{t-1} + b_1 dy_{t-1} + ... + b_k dy_{t-k} + e_t

Columns stand in that order, with dy_t last, and the sample is t = k + 2, ..., T.
"""

import numpy as np

from skbreak.core.compiler import Floats, helper, inlined
from skbreak.core.linalg import COLLINEAR, cholesky, dot, whiten

# Columns of a table of fits, whose row k describes the regression with k lags: the sum of squares,
# its degrees of freedom, b_0, b_0's variance per unit of error variance, and the t-ratio of b_k.
SSR, DOF, ROOT, ROOT_FACTOR, LAST_T = range(5)
N_FIT_COLUMNS = 5


@inlined
def fill_row(y: Floats, t: int, k: int, n_fixed: int, x: Floats) -> None:
    """Write the regressors and the response at time t, with `n_fixed` deterministic terms."""
    x[0] = 1.0
    x[1] = t - 0.5 * len(y)
    x[n_fixed] = y[t - 2]
    for j in range(1, k + 1):
        x[n_fixed + j] = y[t - 1 - j] - y[t - 2 - j]
    x[n_fixed + k + 1] = y[t - 1] - y[t - 2]


@helper
def fill_moments(y: Floats, k: int, n_fixed: int, work: Floats, moments: Floats) -> None:
    """Write the lower triangle of the moment matrix in O(T k). `work` has 3 rows of length T."""
    n_obs = len(y)
    rows = n_obs - k - 1
    step, response = work[2], n_fixed + k + 1
    for t in range(1, n_obs):
        step[t] = y[t] - y[t - 1]
    for i in range(rows if n_fixed else 0):
        work[0, i], work[1, i] = 1.0, i + k + 2 - 0.5 * n_obs
    for i in range(n_fixed + 1):
        left = work[i][:rows] if i < n_fixed else y[k : k + rows]
        for j in range(i, n_fixed + 1):
            moments[j, i] = dot(left, work[j] if j < n_fixed else y[k:])
        for lag in range(k + 1):
            moments[n_fixed + lag if lag else response, i] = dot(left, step[k + 1 - lag :])
    # Moving both lags back by one swaps the product at the sample's end for one at its start.
    for gap in range(k + 1):
        value = dot(step[k + 1 : n_obs], step[k + 1 - gap :])
        moments[response, n_fixed + gap if gap else response] = value
        for lag in range(1, k + 1 - gap):
            value += step[k + 1 - lag] * step[k + 1 - lag - gap]
            value -= step[n_obs - lag] * step[n_obs - lag - gap]
            moments[n_fixed + lag + gap, n_fixed + lag] = value


@helper
def nested_fits(moments: Floats, k: int, rows: int, scratch: Floats, fits: Floats) -> None:
    """Factor moments that have no deterministic term, and tabulate 0 to k lags on their sample.

    The sum of squares is NaN where the fit is perfect.
    """
    size = k + 1
    total = ssr = moments[size, size]
    cholesky(moments, size)
    for j in range(size):
        scratch[j] = 1.0 if j == 0 else 0.0
    whiten(moments, size, scratch)
    root = factor = 0.0
    for j in range(size):
        loading = moments[size, j]
        ssr -= loading * loading
        root += scratch[j] * loading
        factor += scratch[j] * scratch[j]
        fits[j, SSR] = ssr if ssr > COLLINEAR * total else np.nan
        fits[j, DOF] = rows - j - 1
        fits[j, ROOT], fits[j, ROOT_FACTOR] = root, factor
        fits[j, LAST_T] = loading / np.sqrt(fits[j, SSR] / fits[j, DOF])


@inlined
def t_ratio(fits: Floats, k: int) -> float:
    """Return the usual t-ratio of b_0 in the regression with k lags."""
    return fits[k, ROOT] / np.sqrt(fits[k, ROOT_FACTOR] * fits[k, SSR] / fits[k, DOF])
