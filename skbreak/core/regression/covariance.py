"""The covariance of the coefficients, (W'W)^-1 K (W'W)^-1, under each assumption on the errors."""

from typing import NamedTuple

import numpy as np

from skbreak.core.compiler import Floats
from skbreak.core.regression.hac import hac
from skbreak.core.regression.least_squares import Fit, RegressionDesign, regime_masks, solve


class Errors(NamedTuple):
    """What the errors are allowed to do."""

    hac: bool  # be autocorrelated and heteroskedastic
    prewhiten: bool
    regime_variances: bool  # have another distribution in each regime


def _variances(fit: Fit, by_regime: bool) -> Floats:
    """Return the mean squared residual, by row and regime."""
    sizes = np.diff(fit.edges)
    ssr = np.vecdot(regime_masks(fit.edges, fit.residuals.shape[1]), fit.residuals[:, None] ** 2)
    pooled = ssr.sum(axis=1, keepdims=True) / sizes.sum(axis=1, keepdims=True)
    return ssr / sizes if by_regime else np.broadcast_to(pooled, sizes.shape)


def regime_covariances(fit: Fit, regressors: RegressionDesign, errors: Errors) -> Floats:
    """Return the long-run covariance of z_t u_t, by row and regime."""
    q, edges = regressors.n_breaking, fit.edges
    n_rows, n_regimes = len(edges), edges.shape[1] - 1
    z = fit.design[:, : n_regimes * q].reshape(n_rows, n_regimes, q, -1)
    if not errors.hac:
        scale = _variances(fit, errors.regime_variances) / np.diff(edges)
        return scale[..., None, None] * (z @ z.mT)
    scores, units = z.sum(axis=1) * fit.residuals[:, None], regressors.units[:q, :q]
    ends = edges.T if errors.regime_variances else edges.T[[0, -1]]
    each = [
        hac(scores, ends[j], ends[j + 1], units, errors.prewhiten) for j in range(len(ends) - 1)
    ]
    return np.broadcast_to(np.stack(each, axis=1), (n_rows, n_regimes, q, q))


def score_covariance(
    fit: Fit, regressors: RegressionDesign, errors: Errors, net_of_x: bool
) -> Floats:
    """Return K, the covariance of the sum of W_t u_t.

    With shared coefficients, the tests take the HAC of the breaking columns `net_of_x`. K is then
    right only for combinations of the columns that are orthogonal to x.
    """
    q, sizes = regressors.n_breaking, np.diff(fit.edges)
    if not errors.hac and not errors.regime_variances:
        return _variances(fit, False)[:, :1, None] * fit.moments
    if not errors.hac:
        masks = regime_masks(fit.edges, fit.residuals.shape[1])
        return (fit.design * (_variances(fit, True)[:, None] @ masks)) @ fit.design.mT
    if not regressors.n_shared:
        blocks = sizes[..., None, None] * regime_covariances(fit, regressors, errors)
        diagonal = np.einsum("rjab,jk->rjakb", blocks, np.eye(sizes.shape[1]))
        return diagonal.reshape(fit.moments.shape)
    units = regressors.design_units(sizes.shape[1])
    basis = np.eye(len(units))
    if net_of_x:
        z, x = np.split(units, [sizes.shape[1] * q], axis=1)
        basis, units = np.linalg.qr(z - x @ solve(x.T @ fit.moments @ x, x.T @ fit.moments @ z))
    scores = basis.mT @ fit.design * fit.residuals[:, None]
    covariance = hac(scores, fit.edges[:, 0], fit.edges[:, -1], units, errors.prewhiten)
    return sizes.sum(axis=1)[:, None, None] * (basis @ covariance @ basis.mT)


def coefficient_covariance(fit: Fit, regressors: RegressionDesign, errors: Errors) -> Floats:
    """Return the covariance of each row's coefficients."""
    half = solve(fit.moments, score_covariance(fit, regressors, errors, net_of_x=False))
    return solve(fit.moments, half.mT)
