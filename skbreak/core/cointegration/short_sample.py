"""How far the coefficients of a cointegrating regression may be out, in a short sample.

A kernel estimate takes the residuals for the errors. With few rows for each coefficient they are
much smaller and less persistent, and an estimated date may be wrong as well. So let the errors be
AR(1) with the root r. At given dates and root, let g be the GLS estimate, M its moments, S its sum
of squares and d its degrees of freedom. With flat priors,

    the weight of those dates and that root is    (1 - r^2)^(1/2) |M|^(-1/2) S^(-d/2),
    and the mean squared error of an estimate b is    (b - g) (b - g)' + M^-1 S / (d - 2).

The weight is the restricted likelihood, which allows for what the coefficients took out of the
residuals. M is taken in an orthonormal basis, so that the weight has no units.
"""

from contextlib import suppress
from typing import NamedTuple

import numpy as np
from scipy.special import softmax

from skbreak.core.cointegration.arai_kurozumi import CollinearError, Relation
from skbreak.core.compiler import Floats, Ints


class Uncertainty(NamedTuple):
    """Means over the dates and roots, weighted by their support."""

    spread: Floats  # times its transpose, the matrix of mean squared errors
    root: float


def _whitened_moments(columns: Floats, roots: Floats) -> Floats:
    """Return the moments of the Prais-Winsten transform, for each root."""
    lagged, inner = columns[1:].T @ columns[:-1], columns[1:-1].T @ columns[1:-1]
    r = roots[:, None, None]
    return columns.T @ columns - r * (lagged + lagged.T) + r**2 * inner


def _at_dates(
    y: Floats, basis: Floats, triangle: Floats, estimate: Floats, roots: Floats
) -> tuple[Floats, Floats]:
    """Return the log weight and the mean squared error at each root, from the design's Q and R."""
    dof, loadings = len(y) - len(estimate), y @ basis
    moments = _whitened_moments(np.column_stack([basis, y - basis @ loadings]), roots)
    own, products = moments[:, :-1, :-1], moments[:, :-1, -1]
    inverse = np.linalg.inv(own)
    steps = np.vecdot(inverse, products[:, None])  # from OLS to GLS
    ssr = moments[:, -1, -1] - np.vecdot(steps, products)
    log_weights = 0.5 * (np.log1p(-(roots**2)) - np.linalg.slogdet(own)[1] - dof * np.log(ssr))
    back = np.linalg.inv(triangle)
    gaps = estimate - (loadings + steps) @ back.T
    variances = back @ inverse @ back.T * (ssr / (dof - 2))[:, None, None]
    return log_weights, gaps[:, :, None] * gaps[:, None] + variances


def uncertainty(
    y: Floats, relation: Relation, k: int | None, rivals: Ints, estimate: Floats, roots: Floats
) -> Uncertainty:
    """Judge an estimate with k leads and lags. `rivals` has a row for each set of dates."""
    rows, supports, each = relation.rows(k), [], []
    for dates in rivals:
        with suppress(CollinearError):
            log_weights, errors = _at_dates(y[rows], *relation.factor(dates, k), estimate, roots)
            weights = softmax(log_weights)
            supports.append(np.logaddexp.reduce(log_weights))
            each.append((np.tensordot(weights, errors, 1), weights @ roots))
    weights = softmax(supports)
    errors, mean_roots = map(np.array, zip(*each, strict=True))
    values, vectors = np.linalg.eigh(np.tensordot(weights, errors, 1))
    return Uncertainty(vectors * np.sqrt(values.clip(0.0)), float(weights @ mean_roots))


def rival_dates(relation: Relation, breaks: Ints, k: int | None, shortest: int) -> Ints:
    """Return the dates, and every legal set that differs from them in one."""
    n_obs, rows = len(relation.x), relation.rows(k)
    edges, rivals = np.r_[0, breaks, n_obs], [breaks]
    for j, own in enumerate(breaks):
        first = max(edges[j] + shortest, rows.start + relation.fewest_rows)
        last = min(edges[j + 2] - shortest, rows.stop - relation.fewest_rows)
        others = [date for date in range(first, last + 1) if date != own]
        rivals += [np.r_[breaks[:j], date, breaks[j + 1 :]] for date in others]
    return np.array(rivals)
