"""Small dense solves for compiled loops, where a LAPACK call would cost more than the work."""

import numpy as np

from skbreak.core.compiler import Floats, helper, inlined, reduction

COLLINEAR = 1e-12  # a column is dropped if earlier ones leave less than this share of its squares


@reduction
def dot(x: Floats, y: Floats) -> float:
    """Return the inner product over the length of x."""
    total = 0.0
    for i in range(len(x)):
        total += x[i] * y[i]
    return total


@helper
def cholesky(moments: Floats, n_regressors: int) -> None:
    """Factor the lower triangle of [X y]'[X y] in place, y being row `n_regressors`.

    The regressors' diagonal ends up inverted, and zero for a collinear column, which thereby
    drops out of every later solve. Row y holds y's loadings on the orthonormalised regressors.
    """
    for j in range(n_regressors):
        pivot = moments[j, j]
        for k in range(j):
            pivot -= moments[j, k] * moments[j, k]
        inverse = 1.0 / np.sqrt(pivot) if pivot > COLLINEAR * abs(moments[j, j]) else 0.0
        moments[j, j] = inverse
        for i in range(j + 1, n_regressors + 1):
            value = moments[i, j]
            for k in range(j):
                value -= moments[i, k] * moments[j, k]
            moments[i, j] = value * inverse


@inlined
def whiten(factor: Floats, n_regressors: int, x: Floats) -> None:
    """Overwrite x with L^-1 x, its coordinates on the orthonormalised regressors."""
    for j in range(n_regressors):
        value = x[j]
        for k in range(j):
            value -= factor[j, k] * x[k]
        x[j] = value * factor[j, j]


@inlined
def coefficients(factor: Floats, n_regressors: int, beta: Floats) -> None:
    """Write the least-squares coefficients that a factor implies."""
    for j in range(n_regressors - 1, -1, -1):
        value = factor[n_regressors, j]
        for i in range(j + 1, n_regressors):
            value -= factor[i, j] * beta[i]
        beta[j] = value * factor[j, j]
