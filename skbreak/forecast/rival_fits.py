"""Several broken trends, each fitted by exact GLS under several kinds of noise.

The trends share one design: a constant, the ramps of all of them, and then any regressors.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from skbreak.core.compiler import Floats, Ints
from skbreak.model.noise import Flags, Noise, batches, whiten_each
from skbreak.model.terms import Given, Ramps

_COLLINEAR = 1e-7  # the least part of a column that the columns before it must leave


def shared_design(spans: Ints, regressors: Floats) -> Floats:
    """Return the columns of the ramps and the regressors, from t = 1 on."""
    times = np.arange(1, len(regressors) + 1)
    return np.hstack([term.columns(times) for term in (Ramps(spans), Given(regressors))])


class Factored(NamedTuple):
    """For each noise, R of the QR factors of the whitened [design, y], and ln det(variance).

    The constant has been taken out of both.
    """

    triangles: Floats
    log_dets: Floats


def factor(noises: Sequence[Noise], columns: Floats, seen: Flags) -> Factored:
    """Reduce the data to what a regression on any subset of the columns needs."""
    size = columns.shape[1] + 1
    centred = np.column_stack([np.ones(len(columns)), columns - columns[seen.argmax()]])
    triangles = np.zeros((len(noises), size, size))
    log_dets = np.empty(len(noises))
    for batch in batches(noises, centred):
        errors, log_dets[batch] = whiten_each(noises[batch], centred, seen)
        triangles[batch, : errors.shape[1]] = np.linalg.qr(errors, mode="r")
    return Factored(triangles[:, 1:, 1:], log_dets + 2.0 * np.log(np.abs(triangles[:, 0, 0])))


def independent(columns: Floats) -> Flags:
    """Tell which columns are not combinations of those before them."""
    basis, kept = columns[:, :0], np.zeros(columns.shape[1], dtype=bool)
    for j, column in enumerate(columns.T):
        left = column - basis @ (basis.T @ column)
        left -= basis @ (basis.T @ left)  # a second pass keeps the basis orthogonal
        if left @ left > _COLLINEAR**2 * (column @ column):
            basis, kept[j] = np.column_stack([basis, left / np.sqrt(left @ left)]), True
    return kept


class Fits(NamedTuple):
    """One trend under each noise. Columns of the design that it lacks have zeros."""

    coefficients: Floats
    covariances: Floats  # for shocks of variance 1
    ssr: Floats
    log_dets: Floats  # of the noise's variance and of the coefficients' precision


def regress(data: Factored, used: Ints) -> Fits:
    """Regress y, which is the last column, on the columns in use."""
    n_noises, n_columns = len(data.triangles), data.triangles.shape[2] - 1
    chosen = data.triangles[:, :, np.append(used, n_columns)]
    triangles = np.asarray(np.linalg.qr(chosen, mode="r"))
    own = triangles[:, :-1, :-1]
    inverse = np.zeros((n_noises, n_columns, len(used)))
    inverse[:, used] = np.linalg.inv(own)
    log_precisions = 2.0 * np.log(np.abs(np.diagonal(own, axis1=1, axis2=2))).sum(axis=1)
    return Fits(
        (inverse @ triangles[:, :-1, -1:])[..., 0],
        inverse @ inverse.transpose(0, 2, 1),
        triangles[:, -1, -1] ** 2,
        data.log_dets + log_precisions,
    )
