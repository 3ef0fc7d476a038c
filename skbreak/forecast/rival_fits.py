"""Several broken trends, each fitted by exact GLS under several kinds of noise.

The trends share one design, whose columns are steps 1(t > b), ramps (t - b) 1(t > b) and then any
regressors. The slope is the ramp at b = 0. There is no constant, as the noise's level is free.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from skbreak.core.compiler import Floats, Ints
from skbreak.core.design import Shape, slope_breaks
from skbreak.model.noise import Flags, Noise, whiten

STEP, RAMP = 0, 1
_COLLINEAR = 1e-7  # the least part of a column that the columns before it must leave


class Form(NamedTuple):
    """A trend before its coefficients are known."""

    shape: Shape
    breaks: tuple[int, ...] = ()

    @property
    def terms(self) -> list[tuple[int, int]]:
        """Return the date and kind of each column of `design_matrix` but the constant."""
        kinds = [STEP] * (self.shape != Shape.SLOPE) + [RAMP] * slope_breaks(self.shape)
        slope = [(0, RAMP)] * (self.shape != Shape.MEAN)
        return slope + [(b, kind) for b in self.breaks for kind in kinds]


FLAT, LINE = Form(Shape.MEAN), Form(Shape.LEVEL)


def shared_design(terms: Ints, regressors: Floats) -> Floats:
    """Return the columns of the terms (date, kind), and the regressors, from t = 1 on."""
    since = np.maximum(np.arange(1.0, len(regressors) + 1)[:, None] - terms[:, 0], 0.0)
    return np.hstack([np.where(terms[:, 1] == RAMP, since, since > 0), regressors])


class Factored(NamedTuple):
    """For each noise, R of the QR factors of the whitened [design, y], and ln det(variance)."""

    triangles: Floats
    log_dets: Floats


def factor(noises: Sequence[Noise], columns: Floats, seen: Flags) -> Factored:
    """Reduce the data to what a regression on any subset of the columns needs."""
    size = columns.shape[1]
    triangles, log_dets = np.zeros((len(noises), size, size)), np.empty(len(noises))
    for i, noise in enumerate(noises):
        errors, log_dets[i] = whiten(noise, columns, seen)
        triangles[i, : len(errors)] = np.linalg.qr(errors, mode="r")
    return Factored(triangles, log_dets)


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
