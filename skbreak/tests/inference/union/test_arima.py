import numpy as np
import pytest
from scipy.linalg import toeplitz
from scipy.signal import lfilter

from skbreak.core.design import Shape
from skbreak.inference.union.arima import fit_arima, least_permanence, likelihood_ratio, theta_grid
from skbreak.tests.helpers import broken_line, noise, regressors

NONE = np.empty(0, dtype=np.int64)


def test_a_moving_average_gets_its_exact_likelihood():
    y = lfilter([1, -0.5], [1], noise(300, root=0.0)).cumsum() + broken_line(300, (100, 4, 1))
    fit = fit_arima(y, np.array([100]), Shape.BOTH)
    assert (len(fit.polynomial), round(fit.theta, 1)) == (1, 0.5)
    covariance = toeplitz([1 + fit.theta**2, -fit.theta] + [0] * 297)
    x, z = np.diff(regressors(300, [100]), axis=0)[:, 1:], np.diff(y)
    weighted = np.linalg.solve(covariance, x)
    beta = np.linalg.solve(weighted.T @ x, weighted.T @ z)
    variance = (z - x @ beta) @ np.linalg.solve(covariance, z - x @ beta) / 299
    np.testing.assert_allclose([*fit.coefficients, fit.variance], [*beta, variance])


def test_only_the_stretch_between_changes_of_slope_counts():
    assert least_permanence(900, Shape.SLOPE, 3) == pytest.approx(least_permanence(300))
    assert least_permanence(900, Shape.LEVEL, 3) == least_permanence(900)


def test_an_autoregression_is_recovered():
    y = lfilter([1], [1, -0.6, 0.3], noise(3000, root=0.0)).cumsum()
    fit = fit_arima(y, NONE, Shape.LEVEL)
    assert fit.theta == 0
    np.testing.assert_allclose(fit.polynomial, [1, -0.6, 0.3], atol=0.04)


@pytest.mark.parametrize(("n_obs", "bound"), [(20, 0.7), (50, 0.675), (100, 0.35), (2500, 0.07)])
def test_white_noise_stops_at_the_bound(n_obs, bound):
    assert least_permanence(n_obs) == pytest.approx(bound, rel=1e-3)
    fit = fit_arima(noise(n_obs, root=0.0), NONE, Shape.MEAN)
    assert 0.999 * bound <= fit.permanence < 1.2 * bound


def slow_deviances(y, theta):
    """Return the deviance of each order at a permanence of 0.5 or more, from dense matrices."""
    n, z = len(y) - 1, np.diff(y)
    neighbours = toeplitz([0, 0.5] + [0] * (n - 2))
    covariance = (1 + theta**2) * np.eye(n) - 2 * theta * neighbours
    lagged = [np.eye(n), neighbours]  # Chebyshev's recursion gives the other lags
    while len(lagged) < 4:
        lagged.append(2 * neighbours @ lagged[-1] - lagged[-2])
    moments = np.array([z @ lag @ np.linalg.solve(covariance, z) / n for lag in lagged])
    variance_of_log = 0.0
    for p in range(3 if 0 < theta < 1 else 4):
        phi = np.linalg.solve(toeplitz(moments[:p]), moments[1 : p + 1]) if p else np.empty(0)
        deviance = n * np.log(moments[0] - phi @ moments[1 : p + 1]) + p * np.log(n + 1)
        if 0 < theta < 1:
            deviance += np.linalg.slogdet(covariance)[1]
            deviance += 0 if p == 2 and moments[1] / moments[0] > 0.5 else np.log(n + 1)
        if p and theta < 1:
            variance_of_log += (1 + phi[-1]) / (1 - phi[-1])
            shortfall = max(np.log(0.5 * (1 - phi.sum()) / (1 - theta)), 0)
            deviance += (n + 1) * np.log1p(shortfall**2 / variance_of_log)
        yield deviance


@pytest.mark.parametrize(
    "ar", [[1], [1, 0.4, 0.5], [1, -0.4], [1, -1], [1, -1.2, 0.6], [1, -1.5, 0.5]]
)
def test_the_likelihood_ratio_agrees_with_dense_algebra(ar):
    y = lfilter([1], ar, noise(60, root=0.0))
    null = min(min(slow_deviances(y, theta)) for theta in theta_grid(0.5))
    stationary = min(slow_deviances(y, 1.0))
    assert likelihood_ratio(y[None], 0.5)[0] == pytest.approx(stationary - np.log(60) - null)
