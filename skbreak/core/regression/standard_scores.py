"""A long-run covariance that the regimes share, though their regressors have other moments.

Write the regressors of regime j as w_t = L_j s_t, where s_t is the constant and then columns with
mean 0 and covariance I in that regime. The scores s_t u_t are then alike in all regimes, so they
have one long-run covariance O, and that of w_t u_t in regime j is L_j O L_j'.
"""

import numpy as np

from skbreak.core.compiler import Floats
from skbreak.core.linalg import COLLINEAR
from skbreak.core.regression.hac import hac
from skbreak.core.regression.least_squares import Fit, RegressionDesign, regime_masks


def _roots(matrices: Floats) -> tuple[Floats, Floats]:
    """Return the symmetric square roots and their inverses, with zero for a collinear direction.

    Unlike Cholesky's, these do not depend on the order of the columns.
    """
    values, vectors = np.linalg.eigh(matrices)
    roots = np.sqrt(np.where(values > COLLINEAR, values, 0.0))
    inverses = np.divide(1.0, roots, out=np.zeros_like(roots), where=roots > 0.0)
    root = (vectors * roots[..., None, :]) @ vectors.mT
    return root, (vectors * inverses[..., None, :]) @ vectors.mT


def _by_regime(fit: Fit, regressors: RegressionDesign) -> Floats:
    """Return (z, x) by row, regime, column and time, with zeros outside each regime."""
    (n_rows, n_obs), n_regimes = fit.residuals.shape, fit.edges.shape[1] - 1
    if not regressors.n_shared:
        return fit.design.reshape(n_rows, n_regimes, -1, n_obs)
    masks = regime_masks(fit.edges, n_obs)
    return fit.design[:, regressors.positions(n_regimes)] * masks[:, :, None]


def pooled_covariances(fit: Fit, regressors: RegressionDesign, prewhiten: bool) -> Floats:
    """Return the long-run covariance of (z_t, x_t) u_t, by row and regime."""
    sizes, one = np.diff(fit.edges)[..., None, None], regressors.constant
    (n_rows, n_obs), size = fit.residuals.shape, len(regressors.columns)
    columns = _by_regime(fit, regressors)
    moments = columns @ columns.mT / sizes
    means = moments[..., one]
    spreads = moments - means[..., :, None] * means[..., None, :]  # zero for the constant
    factors, inverses = _roots(spreads)
    factors[..., one] = means
    inverses[..., one] = -np.vecdot(inverses, means[..., None, :])
    inverses[..., one, one] = 1.0
    # A direction that some regimes lack is measured in the others alone.
    presence = (sizes * (inverses @ factors)).sum(axis=1) / sizes.sum(axis=1)
    inverses = _roots(presence)[1][:, None] @ inverses
    side_by_side = inverses.transpose(0, 2, 1, 3).reshape(n_rows, size, -1)
    scores = side_by_side @ columns.reshape(n_rows, -1, n_obs)
    scores *= fit.residuals[:, None]
    shared = hac(scores, fit.edges[:, 0], fit.edges[:, -1], np.eye(size), prewhiten, shrink=True)
    return factors @ shared[:, None] @ factors.mT
