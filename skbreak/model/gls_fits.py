"""Least squares, and the GLS fit of a trend under a given noise."""

from collections.abc import Callable

import numpy as np
from scipy.linalg.lapack import dpotrf, dpotrs

from skbreak.core.compiler import Floats, Ints
from skbreak.model.noise_scale import AnyNoise
from skbreak.model.terms import Form
from skbreak.model.trend import Trend

_WELL_APART = 1e-8  # the share of each column's squares that those before it must leave


def beside(columns: Floats, y: Floats) -> Floats:
    """Return the columns, and then y."""
    return np.ascontiguousarray(np.concatenate((columns, y[:, None]), axis=1))


def _solver(gram: Floats) -> Callable[[Floats], Floats]:
    """Return what solves normal equations. Columns that are collinear share their effect."""
    factor, failed = dpotrf(gram)
    if not failed and (factor.diagonal() ** 2 / gram.diagonal()).min() > _WELL_APART:
        return lambda products: dpotrs(factor, products)[0]
    norms = np.sqrt(gram.diagonal()) + 1e-150
    scales = np.outer(norms, norms)
    values, vectors = np.linalg.eigh(gram / scales)
    kept = values > 1e-12 * values[-1]
    return ((vectors[:, kept] / values[kept]) @ vectors[:, kept].T / scales).dot


def least_squares(x: Floats, y: Floats) -> tuple[Floats, float]:
    """Return the coefficients and the sum of squares. A second pass restores the lost digits."""
    solve = _solver(x.T @ x)
    beta = solve(y @ x)
    beta += solve((y - x @ beta) @ x)
    errors = y - x @ beta
    return beta, float(errors @ errors)


def _row_variances(weights: Floats, seen: Ints, root: float) -> Floats:
    """Return the variance of each whitened row, which mixes a row with the seen one before it."""
    own = 1.0 / weights[seen]
    carried = root ** (2.0 * np.diff(seen))
    return np.append(own[0], (own[1:] + carried * own[:-1]) / (1.0 + carried))


def fit_basis(
    y: Floats, basis: Floats, noise: AnyNoise, weights: Floats | None = None
) -> tuple[Floats, float]:
    """Regress y on a basis whose first column is the constant. A row's variance is 1 / weight."""
    seen = ~np.isnan(y)
    centre = y[seen.argmax()]
    rows = noise.whiten(beside(basis, y - centre), seen)
    if weights is not None:
        rows /= np.sqrt(_row_variances(weights, np.flatnonzero(seen), noise.root))[:, None]
    beta, ssr = least_squares(rows[:, :-1], rows[:, -1])
    beta[0] += centre
    return beta, ssr


def fitted_values(y: Floats, form: Form, noise: AnyNoise) -> Floats:
    """Return the trend of that form at each row."""
    basis = form.basis(len(y))
    return basis @ fit_basis(y, basis, noise)[0]


def fit_trend(
    y: Floats, form: Form, noise: AnyNoise, root: float, weights: Floats | None = None
) -> tuple[Trend, float]:
    """Return the trend, which records `root`, and its sum of squares."""
    beta, ssr = fit_basis(y, form.basis(len(y)), noise, weights)
    beta[1:] = form.from_local(beta[1:])
    return Trend.of(form, beta, len(y), root), ssr
