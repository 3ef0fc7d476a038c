"""The ARIMA(p, 1, 0) or ARIMA(1, 1, 1) model that best explains a series around a broken trend.

    phi(L) (dy_t - x_t' beta) = (1 - theta L) e_t

The sine transform of the n differences diagonalises the moving average's covariance exactly, with
the eigenvalues 1 + theta^2 - 2 theta cos(j pi / (n + 1)). So beta is a weighted regression for each
theta on a grid, and phi follows from the weighted autocovariances by Levinson's recursion.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.fft import dst

from skbreak.core.compiler import Floats, Ints
from skbreak.core.design import Shape, design_matrix, slope_breaks
from skbreak.tuning import unit_root as tuning


class Arima(NamedTuple):
    """A fit. `deviance` is -2 ln L up to a constant, plus ln T for each term of the noise."""

    coefficients: Floats
    polynomial: Floats
    theta: float
    variance: float
    deviance: float

    @property
    def permanence(self) -> float:
        """Return the share of a shock that lasts for ever."""
        return float((1.0 - self.theta) / self.polynomial.sum())


def least_permanence(n_obs: int, n_kinks: int = 0) -> float:
    """Return the smallest permanent share of a shock that still counts as a unit root."""
    share = tuning.PERMANENCE * (100 / n_obs) ** tuning.DECAY
    if n_obs < 100:
        share = 1.0 - (1.0 - tuning.PERMANENCE) * n_obs / 100
    return min(1.0, share * max(n_kinks, 1) ** tuning.KINK_POWER)


def count_kinks(n_obs: int, breaks: Ints, shape: Shape) -> int:
    """Count the changes of slope. Those that follow each other closely count as one."""
    if not (slope_breaks(shape) and len(breaks)):
        return 0
    return 1 + int(np.count_nonzero(np.diff(breaks) > tuning.BRIEF * n_obs))


def theta_grid(least: float) -> Floats:
    """Return the values of theta from 0 to 1 - `least`, closer together near that bound."""
    return 1.0 - least ** np.linspace(0.0, 1.0, tuning.N_THETAS)


def step_design(n_obs: int, breaks: Ints, shape: Shape) -> Floats:
    """Return the first differences of the trend's regressors, without the constant."""
    return np.diff(design_matrix(np.arange(1, n_obs + 1), breaks, shape), axis=0)[:, 1:]


def most_lags(n_obs: int) -> int:
    """Return the largest order of an autoregression, which leaves six points for each lag."""
    return min(int(n_obs**tuning.ORDER_POWER + 1e-9), n_obs // 6, tuning.LARGEST_ORDER)


@lru_cache(maxsize=4)
def _spectra(n_obs: int, thetas: tuple[float, ...], most: int) -> tuple[Floats, Floats, Floats]:
    """Return each theta's weights and log determinant, and the cosines that give covariances."""
    frequencies, theta = np.pi * np.arange(1, n_obs) / n_obs, np.array(thetas)[:, None]
    eigenvalues = 1.0 + theta**2 - 2.0 * theta * np.cos(frequencies)
    cosines = np.cos(frequencies[:, None] * np.arange(most + 1))
    return 1.0 / eigenvalues, np.log(eigenvalues).sum(axis=1), cosines


def _levinson(covariances: Floats) -> tuple[Floats, Floats]:
    """Return the polynomial and the shocks' variance, by row and order."""
    n_rows, size = covariances.shape
    polynomials, variances = np.zeros((n_rows, size, size)), covariances.copy()
    polynomials[:, :, 0] = 1.0
    for p in range(1, size):
        last = polynomials[:, p - 1, : p + 1]
        reflection = (last * covariances[:, p::-1]).sum(axis=1) / variances[:, p - 1]
        reflection = reflection.clip(-0.9999, 0.9999)
        polynomials[:, p, : p + 1] = last - reflection[:, None] * last[:, ::-1]
        variances[:, p] = variances[:, p - 1] * (1.0 - reflection**2)
    return polynomials, variances


def fit_arima(y: Floats, breaks: Ints, shape: Shape) -> Arima:
    """Choose theta and the order by BIC, among the models with enough permanence.

    The choice uses the likelihood with the slopes integrated out. Plain maximum likelihood would
    pile theta up at its bound, since each fitted slope removes some of the slowest movement.
    """
    n_obs, design = len(y), step_design(len(y), breaks, shape)
    least = least_permanence(n_obs, count_kinks(n_obs, breaks, shape))
    weights, log_determinants, cosines = _spectra(n_obs, (*theta_grid(least),), most_lags(n_obs))
    waves = dst(np.vstack([design.T, np.diff(y)]), type=1, norm="ortho")
    x, z = waves[:-1], waves[-1]
    moments = np.array([(x * row) @ x.T for row in weights])
    beta = np.linalg.solve(moments, ((weights * z) @ x.T)[..., None])[..., 0]
    covariances = ((z - beta @ x) ** 2 * weights) @ cosines / len(z)
    covariances[:, 0] += 1e-300
    polynomials, variances = _levinson(covariances)

    theta, sums = theta_grid(least)[:, None], polynomials.sum(axis=2).clip(1e-12)
    n_terms = np.arange(variances.shape[1]) + (theta > 0.0)
    deviances = len(z) * np.log(variances) + log_determinants[:, None] + np.log(n_obs) * n_terms
    deviances[(1.0 - theta) / sums < least - 1e-9] = np.inf
    deviances[theta[:, 0] > 0.0, 2:] = np.inf  # with both, the null could copy any stationary cycle
    slopes = np.flatnonzero(np.count_nonzero(design, axis=0) > 1)
    information = np.linalg.slogdet(moments[:, slopes][:, :, slopes])[1]
    restricted = deviances + information[:, None] + 2.0 * len(slopes) * np.log(sums)
    i, p = np.unravel_index(restricted.argmin(), restricted.shape)
    polynomial = polynomials[i, p, : p + 1]
    return Arima(beta[i], polynomial, float(theta[i, 0]), float(variances[i, p]), deviances.min())


def likelihood_ratio(residuals: Floats, least: float) -> Floats:
    """Return each row's deviance as a stationary AR(p), less that under the likeliest null.

    The nulls are those of `fit_arima` with a permanence of at least `least`, and an autoregression
    is the same model at theta = 1. BIC prices each term but the root that is being tested, and the
    unknown mean costs nothing, so the ratio has a limit under a random walk.
    """
    n_obs, theta = residuals.shape[1], theta_grid(least)
    weights, log_determinants, cosines = _spectra(n_obs, (*theta,), most_lags(n_obs))
    price = np.log(n_obs)
    power = dst(np.diff(residuals), type=1, norm="ortho") ** 2 / (n_obs - 1)

    def autoregressions(spectrum: Floats) -> tuple[Floats, Floats]:
        polynomials, variances = _levinson(spectrum @ cosines)
        orders = np.arange(variances.shape[1])
        return (n_obs - 1) * np.log(variances) + price * orders, polynomials.sum(axis=2)

    with np.errstate(divide="ignore", invalid="ignore"):
        variances = power @ weights.T
        phi = (power * cosines[:, 1]) @ weights.T / variances
        averages = (n_obs - 1) * np.log(variances) + log_determinants + price * (theta > 0.0)
        mixed = averages + (n_obs - 1) * np.log1p(-(phi**2)) + price
        pure, sums = autoregressions(power)
        pure[least * sums > 1.0] = mixed[least * (1.0 - phi) > 1.0 - theta] = np.inf
        stationary = autoregressions(power / (2.0 - 2.0 * cosines[:, 1]))[0]
        return stationary.min(axis=1) - price - np.hstack([averages, mixed, pure]).min(axis=1)
