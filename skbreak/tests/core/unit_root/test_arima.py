import numpy as np
import pytest
from scipy.linalg import toeplitz
from scipy.signal import lfilter

from skbreak.core.design import Shape
from skbreak.core.unit_root.arima import fit_arima, least_permanence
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
    deviance = 299 * np.log(variance) + np.linalg.slogdet(covariance)[1] + np.log(300)
    assert deviance - 0.5 < fit.deviance <= deviance + 1e-8


def test_an_autoregression_is_recovered():
    y = lfilter([1], [1, -0.6, 0.3], noise(3000, root=0.0)).cumsum()
    fit = fit_arima(y, NONE, Shape.LEVEL)
    assert fit.theta == 0
    np.testing.assert_allclose(fit.polynomial, [1, -0.6, 0.3], atol=0.04)


@pytest.mark.parametrize(("n_obs", "bound"), [(20, 1.0), (50, 0.6), (100, 0.35), (2500, 0.0596)])
def test_white_noise_stops_at_the_bound(n_obs, bound):
    assert least_permanence(n_obs) == pytest.approx(bound, rel=1e-3)
    fit = fit_arima(noise(n_obs, root=0.0), NONE, Shape.MEAN)
    assert 0.999 * bound <= fit.permanence < 1.2 * bound
