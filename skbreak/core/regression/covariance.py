"""The covariance of the coefficients, (W'W)^-1 K (W'W)^-1, under each assumption on the errors."""

from enum import StrEnum
from typing import NamedTuple

import numpy as np

from skbreak.core.autoregression import burg, colour, innovations, schwert
from skbreak.core.compiler import Floats
from skbreak.core.regression.hac import hac
from skbreak.core.regression.least_squares import Fit, RegressionDesign, regime_masks, solve
from skbreak.core.regression.standard_scores import pooled_covariances

_FULL_LEVERAGE = 1.0 - 1e-8


class Covariance(StrEnum):
    """The values of `cov_type`.

    AUTO allows for what HAC does, and for regressors whose moments change. Its tests pool the
    regimes, which keeps their power in short ones. Its standard errors pool no variance.
    """

    AUTO = "auto"
    HAC = "hac"
    NONROBUST = "nonrobust"
    HC = "hc"


class Errors(NamedTuple):
    """What the errors are allowed to do."""

    kind: Covariance
    prewhiten: bool
    regime_variances: bool  # have another distribution in each regime


def _variances(fit: Fit, by_regime: bool) -> Floats:
    """Return the mean squared residual, by row and regime."""
    sizes = np.diff(fit.edges)
    ssr = np.vecdot(regime_masks(fit.edges, fit.residuals.shape[1]), fit.residuals[:, None] ** 2)
    pooled = ssr.sum(axis=1, keepdims=True) / sizes.sum(axis=1, keepdims=True)
    return ssr / sizes if by_regime else np.broadcast_to(pooled, sizes.shape)


def _filtered(fit: Fit) -> Floats:
    """Return K for a fit of one series, with errors phi(L) u_t = e_t of any variances.

    The sum of W_t u_t is that of V_t e_t, where V is W run backwards through 1 / phi (West, 1997).
    So K is White's sum of V_t V_t' e_t^2, with each e_t divided by 1 less its leverage (HC3).
    """
    design, u = fit.design[0], fit.residuals[0]
    polynomial = burg(u, min(schwert(len(u), 4), len(u) // 4), penalty=2.0)
    if len(polynomial) == 1:  # AIC often misses a real root in a short sample
        polynomial = burg(u, 1, None)
    shocks = innovations(polynomial, u)
    leverages = (design * solve(fit.moments, fit.design)[0]).sum(axis=0)
    variances = np.full(len(u), shocks.var())  # for a row that is fitted exactly, as by a dummy
    free = leverages < _FULL_LEVERAGE
    variances[free] = (shocks[free] / (1.0 - leverages[free])) ** 2
    filtered = colour(polynomial, design[:, ::-1])[:, ::-1]
    return ((filtered * variances) @ filtered.T)[None]


def _joined(blocks: Floats, regressors: RegressionDesign) -> Floats:
    """Return K from its part in each regime, for the first columns of (z, x)."""
    n_rows, n_regimes, size, _ = blocks.shape
    total = np.zeros((n_rows, *[regressors.n_coefficients(n_regimes - 1)] * 2))
    for j, place in enumerate(regressors.positions(n_regimes)[:, :size]):
        total[:, place[:, None], place] += blocks[:, j]
    return total


def regime_covariances(fit: Fit, regressors: RegressionDesign, errors: Errors) -> Floats:
    """Return the long-run covariance of z_t u_t, by row and regime."""
    q, edges = regressors.n_breaking, fit.edges
    n_rows, n_regimes = len(edges), edges.shape[1] - 1
    if errors.kind in (Covariance.AUTO, Covariance.HC):
        own = regressors.positions(n_regimes)[:, :q]
        blocks = score_covariance(fit, regressors, errors, False)[:, own[:, :, None], own[:, None]]
        return blocks / np.diff(edges)[..., None, None]
    z = fit.design[:, : n_regimes * q].reshape(n_rows, n_regimes, q, -1)
    if errors.kind == Covariance.NONROBUST:
        scale = _variances(fit, errors.regime_variances) / np.diff(edges)
        return scale[..., None, None] * (z @ z.mT)
    scores, units = z.sum(axis=1) * fit.residuals[:, None], regressors.units[:q, :q]
    ends = edges.T if errors.regime_variances else edges.T[[0, -1]]
    each = [
        hac(scores, ends[j], ends[j + 1], units, errors.prewhiten) for j in range(len(ends) - 1)
    ]
    return np.broadcast_to(np.stack(each, axis=1), (n_rows, n_regimes, q, q))


def score_covariance(
    fit: Fit, regressors: RegressionDesign, errors: Errors, for_test: bool
) -> Floats:
    """Return K, the covariance of the sum of W_t u_t.

    With shared coefficients, the tests take the HAC of the breaking columns net of x. K is then
    right only for combinations of the columns that are orthogonal to x.
    """
    q, sizes = regressors.n_breaking, np.diff(fit.edges)
    if errors.kind == Covariance.AUTO and not for_test:
        return _filtered(fit)
    if errors.kind == Covariance.AUTO:
        blocks = pooled_covariances(fit, regressors, errors.prewhiten)
        return _joined(sizes[..., None, None] * blocks, regressors)
    if errors.kind == Covariance.HC:
        return (fit.design * fit.residuals[:, None] ** 2) @ fit.design.mT
    if errors.kind == Covariance.NONROBUST and not errors.regime_variances:
        return _variances(fit, False)[:, :1, None] * fit.moments
    if errors.kind == Covariance.NONROBUST:
        masks = regime_masks(fit.edges, fit.residuals.shape[1])
        return (fit.design * (_variances(fit, True)[:, None] @ masks)) @ fit.design.mT
    if not regressors.n_shared:
        blocks = regime_covariances(fit, regressors, errors)
        return _joined(sizes[..., None, None] * blocks, regressors)
    units = regressors.design_units(sizes.shape[1])
    basis = np.eye(len(units))
    if for_test:
        z, x = np.split(units, [sizes.shape[1] * q], axis=1)
        basis, units = np.linalg.qr(z - x @ solve(x.T @ fit.moments @ x, x.T @ fit.moments @ z))
    scores = basis.mT @ fit.design * fit.residuals[:, None]
    covariance = hac(scores, fit.edges[:, 0], fit.edges[:, -1], units, errors.prewhiten)
    return sizes.sum(axis=1)[:, None, None] * (basis @ covariance @ basis.mT)


def coefficient_covariance(fit: Fit, regressors: RegressionDesign, errors: Errors) -> Floats:
    """Return the covariance of the coefficients, for a fit of one series."""
    half = solve(fit.moments, score_covariance(fit, regressors, errors, for_test=False))
    return solve(fit.moments, half.mT)
