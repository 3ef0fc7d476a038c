"""The regressors of a model with breaks, and its least-squares fit at given dates."""

from typing import NamedTuple

import numpy as np

from skbreak.core.compiler import Floats, Ints, kernel
from skbreak.core.linalg import cholesky, coefficients, whiten


@kernel
def _solve(moments: Floats, right: Floats, factor: Floats, out: Floats) -> None:
    size = moments.shape[1]
    for row in range(len(moments)):
        for i in range(size):
            factor[size, i] = 0.0
            for j in range(i + 1):
                factor[i, j] = moments[row, i, j]
        cholesky(factor, size)
        for column in range(right.shape[2]):
            for i in range(size):
                factor[size, i] = right[row, i, column]
            whiten(factor, size, factor[size])
            coefficients(factor, size, out[row, column])


def solve(moments: Floats, right: Floats) -> Floats:
    """Solve a stack of normal equations. A collinear column gets the coefficient zero."""
    size, out = moments.shape[1], np.empty(right.mT.shape)
    factor = np.empty((size + 1, size + 1))
    _solve(np.array(moments, order="C"), np.array(right, order="C"), factor, out)
    return out.mT


def regime_masks(edges: Ints, n_obs: int) -> np.ndarray:
    """Tell, by row, regime and time, whether the time lies in the regime."""
    t = np.arange(n_obs)
    return (edges[:, :-1, None] <= t) & (t < edges[:, 1:, None])


class RegressionDesign(NamedTuple):
    """The columns (z, x), each with the mean square 1, and centred if the constant allows."""

    columns: Floats  # q + p by T
    n_breaking: int  # q
    units: Floats  # the columns as the caller has them are units' @ columns
    constant: int  # its position: 0 if it breaks, and else q

    @classmethod
    def of(cls, matrix: Floats, n_breaking: int, constant: int = 0) -> "RegressionDesign":
        """Standardise a matrix with a row for each date, and put the constant into it."""
        raw = np.insert(matrix.T, constant, 1.0, axis=0)
        means = raw.mean(axis=1)
        means[: constant + 1] = 0.0  # a fixed constant cannot take up the mean of what breaks
        centred = raw - means[:, None]
        spreads = np.sqrt((centred**2).mean(axis=1))
        units = np.diag(spreads)
        units[constant] += means
        return cls(np.ascontiguousarray(centred / spreads[:, None]), n_breaking, units, constant)

    @property
    def n_shared(self) -> int:
        """Return p."""
        return len(self.columns) - self.n_breaking

    def n_coefficients(self, n_breaks: int) -> int:
        """Return (m + 1) q + p."""
        return len(self.columns) + n_breaks * self.n_breaking

    def residuals(self, series: Floats) -> Floats:
        """Return what the model with no break leaves of each row."""
        basis = np.linalg.qr(self.columns.T)[0]
        return series - series @ basis @ basis.T

    def positions(self, n_regimes: int) -> Ints:
        """Return, for each regime, where the coefficients of (z, x) stand in a `Fit`."""
        own = np.arange(n_regimes * self.n_breaking).reshape(n_regimes, -1)
        return np.hstack([own, np.tile(own.size + np.arange(self.n_shared), (n_regimes, 1))])

    def design_units(self, n_regimes: int) -> Floats:
        """Return `units` for the columns of a `Fit`."""
        units = np.zeros((self.n_coefficients(n_regimes - 1),) * 2)
        for place in self.positions(n_regimes):
            units[np.ix_(place, place)] = self.units
        return units


class Fit(NamedTuple):
    """A regression for each row, on z in each regime in turn and then on x.

    A row's sample runs from its first edge to its last. Everything is zero outside it.
    """

    edges: Ints  # counted from the earliest start of any row
    design: Floats  # by row, column and time
    moments: Floats
    products: Floats  # of the design with y
    coefficients: Floats
    residuals: Floats


def fit_at(series: Floats, regressors: RegressionDesign, edges: Ints) -> Fit:
    """Fit each row at its own edges."""
    span, q = slice(edges.min(), edges.max()), regressors.n_breaking
    y, columns, edges = series[:, span], regressors.columns[:, span], edges - span.start
    masks = regime_masks(edges, y.shape[1])
    inside = masks.max(axis=1)
    own = (masks[:, :, None] * columns[:q]).reshape(len(y), -1, y.shape[1])
    design = np.hstack([own, inside[:, None] * columns[q:]]) if regressors.n_shared else own
    moments, products = design @ design.mT, design @ y[..., None]
    beta = solve(moments, products)
    residuals = y * inside - (beta.mT @ design)[:, 0]
    return Fit(edges, design, moments, products[..., 0], beta[..., 0], residuals)
