"""Several broken trends, each fitted by exact GLS under several kinds of noise.

The trends share one design: a constant, the ramps of all of them, and then any regressors.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from skbreak.core.compiler import Flags, Floats, Ints
from skbreak.core.subsets import regress_subset
from skbreak.model.noise import Noise, batches, from_first_seen, whiten_each
from skbreak.model.terms import Ramps

_COLLINEAR = 1e-7  # the least part of a column that the columns before it must leave


def shared_design(spans: Ints, regressors: Floats) -> Floats:
    """Return the columns of the ramps and the regressors, from t = 1 on."""
    ramps = Ramps(spans).columns(np.arange(1, len(regressors) + 1))
    return np.concatenate((ramps, regressors), axis=1)


class Factored(NamedTuple):
    """For each noise, R of the QR factors of the whitened [design, y], and ln det(variance).

    The constant has been taken out of both.
    """

    triangles: Floats
    log_dets: Floats


def factor(noises: Sequence[Noise], columns: Floats, seen: Flags, scales: Floats) -> Factored:
    """Reduce the data to what a regression on any subset of the columns needs.

    `scales` are those of the rows' shocks. They add the same to every ln det, so that is left out.
    """
    size = columns.shape[1] + 1
    centred = from_first_seen(columns, seen)
    triangles = np.zeros((len(noises), size, size))
    log_dets = np.empty(len(noises))
    for batch in batches(noises, centred):
        errors, log_dets[batch] = whiten_each(noises[batch], centred, seen)
        errors /= scales[seen, None]
        triangles[batch, : errors.shape[1]] = np.linalg.qr(errors, mode="r")
    return Factored(triangles[:, 1:, 1:].copy(), log_dets + np.log(triangles[:, 0, 0] ** 2))


def independent(columns: Floats) -> Flags:
    """Tell which columns are not combinations of those before them."""
    basis, kept = columns[:, :0], np.zeros(columns.shape[1], dtype=bool)
    for j, column in enumerate(columns.T):
        left = column - basis @ (basis.T @ column)
        left -= basis @ (basis.T @ left)  # a second pass keeps the basis orthogonal
        if left @ left > _COLLINEAR**2 * (column @ column):
            basis, kept[j] = np.column_stack([basis, left / np.sqrt(left @ left)]), True
    return kept


def all_independent(triangle: Floats) -> bool:
    """Tell whether `independent` would keep all columns of a triangular factor, and so any."""
    squares = triangle**2
    return bool((squares.diagonal() > _COLLINEAR**2 * squares.sum(axis=0)).all())


class Fits(NamedTuple):
    """Each trend under each noise. Columns of the design that a trend lacks have zeros."""

    coefficients: Floats
    covariances: Floats  # for shocks of variance 1
    ssr: Floats
    log_dets: Floats  # of the noise's variance and of the coefficients' precision


def regress(data: Factored, subsets: Sequence[Ints]) -> Fits:
    """Regress y, which is the last column, on each subset of the others."""
    pairs = len(subsets), len(data.triangles)
    size = data.triangles.shape[2] - 1
    coefficients, covariances = np.zeros((*pairs, size)), np.zeros((*pairs, size, size))
    ssr, log_dets = np.zeros(pairs), np.zeros(pairs)
    for i, used in enumerate(subsets):
        regress_subset(data.triangles, used, coefficients[i], covariances[i], ssr[i], log_dets[i])
    return Fits(coefficients, covariances, ssr, log_dets + data.log_dets)
