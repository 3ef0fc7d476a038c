"""The ARIMA(p, 1, 0) or ARIMA(2, 1, 1) model that best explains a series around a broken trend.

    phi(L) (dy_t - x_t' beta) = (1 - theta L) e_t

The sine transform of the n differences diagonalises the moving average's covariance exactly, with
the eigenvalues 1 + theta^2 - 2 theta cos(j pi / (n + 1)). So beta is a weighted regression for each
theta on a grid, and phi follows from the weighted autocovariances by Schur's recursion.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.fft import dst

from skbreak.core.autoregression import schwert
from skbreak.core.compiler import Floats, Ints
from skbreak.core.design import Shape, design_matrix, slope_breaks
from skbreak.tuning import unit_root as tuning


class Arima(NamedTuple):
    """A fit: the trend's coefficients, phi(L), theta and the shocks' variance."""

    coefficients: Floats
    polynomial: Floats
    theta: float
    variance: float

    @property
    def permanence(self) -> float:
        """Return the share of a shock that lasts for ever."""
        return float((1.0 - self.theta) / self.polynomial.sum())


def least_permanence(n_obs: int, shape: Shape = Shape.LEVEL, n_breaks: int = 0) -> float:
    """Return the smallest permanent share of a shock that still counts as a unit root.

    A walk grows as the root of its length, so one with this share is as plain to see in any long
    sample. Changes of slope absorb it, and only the stretch between them counts.
    """
    share = tuning.PERMANENCE * np.sqrt(100 / n_obs)
    if n_obs < 100:
        share = min(1.0 - (1.0 - tuning.PERMANENCE) * n_obs / 100, tuning.SHORT_PERMANENCE)
    n_stretches = max(n_breaks, 1) if slope_breaks(shape) else 1
    return float(min(1.0, share * np.sqrt(n_stretches)))


def theta_grid(least: float) -> Floats:
    """Return the values of theta from 0 to 1 - `least`, closer together near that bound."""
    return 1.0 - least ** np.linspace(0.0, 1.0, tuning.N_THETAS)


def step_design(n_obs: int, breaks: Ints, shape: Shape) -> Floats:
    """Return the first differences of the trend's regressors, without the constant."""
    return np.diff(design_matrix(np.arange(1, n_obs + 1), breaks, shape), axis=0)[:, 1:]


@lru_cache(maxsize=2)
def _cosines(n_obs: int) -> Floats:
    """Return what turns a spectrum into autocovariances, up to Schwert's short number of lags."""
    return np.cos(np.outer(np.pi * np.arange(1, n_obs) / n_obs, range(schwert(n_obs, 4) + 1)))


def _eigenvalues(n_obs: int, thetas: Floats) -> Floats:
    return 1.0 + thetas[:, None] ** 2 - 2.0 * np.outer(thetas, _cosines(n_obs)[:, 1])


def _autoregressions(covariances: Floats, n_obs: int) -> tuple[Floats, Floats]:
    """Return the partial autocorrelation and the deviance, with BIC's price, of each order."""
    partials = np.zeros_like(covariances)
    ahead, behind = covariances[..., 1:], covariances[..., :-1]
    for order in range(1, covariances.shape[-1]):
        partial = (ahead[..., :1] / behind[..., :1]).clip(-0.9999, 0.9999)
        ahead, behind = (ahead - partial * behind)[..., 1:], (behind - partial * ahead)[..., :-1]
        partials[..., order] = partial[..., 0]
    variances = covariances[..., :1] * (1.0 - partials**2).cumprod(axis=-1)
    return partials, (n_obs - 1) * np.log(variances) + np.log(n_obs) * np.arange(order + 1)


def _integrated_models(covariances: Floats, n_obs: int, least: float) -> tuple[Floats, ...]:
    """Return the same by theta and order, and by what log each falls short of that permanence."""
    thetas = theta_grid(least)
    partials, deviances = _autoregressions(covariances, n_obs)
    deviances += np.log(_eigenvalues(n_obs, thetas)).sum(axis=1, keepdims=True)
    deviances[..., thetas > 0.0, :] += np.log(n_obs)
    deviances[..., thetas > 0.0, 3:] = np.inf  # or the null could copy any stationary cycle
    # A walk under a slow cycle shows only in theta, which BIC would seldom pay for.
    is_slow = partials[..., 1] > tuning.SLOW_CYCLE
    deviances[..., 2] -= np.log(n_obs) * (is_slow & (thetas > 0.0))
    permanence = (1.0 - thetas[:, None]) / (1.0 - partials).cumprod(axis=-1)
    return partials, deviances, np.log(least / permanence).clip(0.0)


def fit_arima(y: Floats, breaks: Ints, shape: Shape) -> Arima:
    """Choose theta and the order by BIC, among the models with enough permanence.

    The choice uses the likelihood with the slopes integrated out. Plain maximum likelihood would
    pile theta up at its bound, since each fitted slope removes some of the slowest movement.
    """
    n_obs, design = len(y), step_design(len(y), breaks, shape)
    least = least_permanence(n_obs, shape, len(breaks))
    weights = 1.0 / _eigenvalues(n_obs, theta_grid(least))
    waves = dst(np.vstack([design.T, np.diff(y)]), type=1, norm="ortho")
    x, z = waves[:-1], waves[-1]
    moments = np.array([(x * row) @ x.T for row in weights])
    beta = np.linalg.solve(moments, ((weights * z) @ x.T)[..., None])[..., 0]
    covariances = ((z - beta @ x) ** 2 * weights) @ _cosines(n_obs) / len(z)
    covariances[:, 0] += 1e-300
    partials, deviances, shortfalls = _integrated_models(covariances, n_obs, least)
    deviances[shortfalls > 1e-9] = np.inf

    slopes = np.flatnonzero(np.count_nonzero(design, axis=0) > 1)
    deviances += np.linalg.slogdet(moments[:, slopes][:, :, slopes])[1][:, None]
    deviances += 2.0 * len(slopes) * np.log1p(-partials).cumsum(axis=1)
    best, order = np.unravel_index(deviances.argmin(), deviances.shape)
    polynomial, variance = np.ones(1), covariances[best, 0]
    for partial in partials[best, 1 : order + 1]:
        polynomial = np.append(polynomial, 0.0) - partial * np.append(0.0, polynomial[::-1])
        variance *= 1.0 - partial**2
    return Arima(beta[best], polynomial, float(theta_grid(least)[best]), float(variance))


def likelihood_ratio(residuals: Floats, least: float) -> Floats:
    """Return each row's deviance as a stationary AR(p), less that under the likeliest null.

    The nulls are those of `fit_arima`. One with less permanence than `least` pays what it would
    cost to reach that, by Wald's formula for ln phi(1). An autoregression is the same model at
    theta = 1. BIC prices each term but the root that is being tested, and the unknown mean costs
    nothing, so the ratio has a limit under a random walk.
    """
    n_obs = residuals.shape[1]
    power = dst(np.diff(residuals), type=1, norm="ortho") ** 2 / (n_obs - 1)
    eigenvalues = _eigenvalues(n_obs, np.append(theta_grid(least), 1.0))
    covariances = np.stack([power / row @ _cosines(n_obs) for row in eigenvalues], axis=1)
    covariances = np.asfortranarray(covariances)  # numpy's loops then run along the many rows
    with np.errstate(divide="ignore", invalid="ignore"):
        partials, deviances, shortfalls = _integrated_models(covariances[:, :-1], n_obs, least)
        variances = ((1.0 + partials) / (1.0 - partials))[..., 1:].cumsum(axis=-1)
        deviances[..., 1:] += n_obs * np.log1p(shortfalls[..., 1:] ** 2 / variances)
        stationary = _autoregressions(covariances[:, -1], n_obs)[1].min(axis=1)
        return stationary - np.log(n_obs) - deviances.min(axis=(1, 2))
