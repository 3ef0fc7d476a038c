"""Regressions on subsets of the columns of data that a QR factorisation has reduced."""

import numpy as np

from skbreak.core.compiler import Floats, Ints, helper, kernel
from skbreak.core.linalg import dot


@helper
def _orthogonalise(vectors: Floats, upper: Floats) -> None:
    """Write R of the vectors, by the modified Gram-Schmidt method, with its diagonal squared.

    The rows above that diagonal are divided by it.
    """
    for j in range(len(vectors)):
        own = vectors[j]
        upper[j, j] = dot(own, own)
        for i in range(j + 1, len(vectors)):
            other = vectors[i]
            loading = dot(own, other) / upper[j, j]
            upper[j, i] = loading
            for t in range(len(own)):
                other[t] -= loading * own[t]


@kernel
def regress_subset(
    triangles: Floats,
    used: Ints,
    coefficients: Floats,
    covariances: Floats,
    ssr: Floats,
    log_dets: Floats,
) -> None:
    """Regress each triangle's last column on those in use, and add to the outputs at their places.

    The covariances are (X'X)^-1, and `log_dets` gets ln det(X'X).
    """
    size, k = triangles.shape[1], len(used)
    vectors = np.empty((k + 1, size))
    upper = np.empty((k + 1, k + 1))
    column = np.empty(k + 1)
    for case in range(len(triangles)):
        for j in range(k + 1):
            for t in range(size):
                vectors[j, t] = triangles[case, t, used[j] if j < k else size - 1]
        _orthogonalise(vectors, upper)
        ssr[case] += upper[k, k]
        for j in range(k):
            log_dets[case] += np.log(upper[j, j])
            column[j] = 1.0  # of the inverse of the unit triangle
            for i in range(j - 1, -1, -1):
                column[i] = -dot(upper[i][i + 1 : j + 1], column[i + 1 :])
            for i in range(j + 1):
                coefficients[case, used[i]] += column[i] * upper[j, k]
                share = column[i] / upper[j, j]
                for other in range(j + 1):
                    covariances[case, used[i], used[other]] += share * column[other]
