import numpy as np
import pytest
from scipy.signal import lfilter
from statsmodels.tsa.arima.model import ARIMA

from skbreak.core.design import shape_of
from skbreak.core.run_gains import fill_run_gains
from skbreak.model.gls_fits import fit_trend, least_squares
from skbreak.model.noise import Noise
from skbreak.model.noise_choice import choose_noise
from skbreak.model.scale import trimmed_scale
from skbreak.model.seasons import Cycle, plain_period, shown_cycle
from skbreak.model.terms import Form, design
from skbreak.tests.forecast.dense import kriging
from skbreak.tests.helpers import FORMS, noise, ols, quasi_difference, regressors


@pytest.mark.parametrize("gaps", [[], [0, 5, 6, 20]])
@pytest.mark.parametrize(("ma", "ar"), [([1], [1]), ([1], [1, -1.3, 0.7]), ([1, 0.7], [1, -0.6])])
def test_the_deviance_is_that_of_statsmodels(ma, ar, gaps):
    y, x = lfilter(ma, ar, noise(200, 1, 0)), regressors(200, [80])
    y[gaps] = np.nan
    n = 200 - len(gaps)
    (phi, theta, root, _), deviance, *_ = fit = choose_noise(y, x, 1e-9)
    assert (len(phi), bool(theta), root) == (len(ar) - 1, len(ma) > 1, 0.0)
    beta = kriging(fit.noise, y, x[:, 1:], np.array([199]))["beta"]
    rest = y - x[:, 1:] @ beta
    white = fit.noise.whiten(np.column_stack([x[:, 0], rest]), ~np.isnan(y))
    (mean,), errors, _ = ols(white[:, :1], white[:, 1])
    model = ARIMA(rest - mean, order=(len(phi), 0, len(ma) - 1), trend="n")
    parameters = [*phi, *[-theta] * (len(ma) - 1)]
    expected = -2 * model.loglike([*parameters, errors @ errors / n]) - n * np.log(2 * np.pi * np.e)
    assert deviance == pytest.approx(expected + len(parameters) * np.log(n))


@pytest.mark.parametrize("kind", [Noise((), 0.7), Noise((1.1, -0.5), root=0.0)])
def test_a_trend_is_the_gls_fit_under_its_noise(kind):
    y, form = noise(60, 2), Form.uniform(shape_of("both", "ct"), np.array([20, 41]))
    y[[7, 30, 31]] = np.nan
    trend, ssr = fit_trend(y, form, kind, 1.0)
    expected = kriging(kind, y, regressors(60, [20, 41])[:, 1:], np.array([59]))
    np.testing.assert_allclose(trend.coefficients[1:], expected["beta"])
    assert ssr == pytest.approx(expected["ssr"])


@pytest.mark.parametrize(
    ("ma", "ar", "name"),
    [
        ([1], [1], "white"),
        ([1], [1, -0.7], "AR(1)"),
        ([1], [1, -1], "random walk"),
        ([1, -0.5], [1, -1], "walk with MA(1) steps"),
        ([1], [1, -1.5, 0.5], "walk with AR(1) steps"),
        ([1], [1, -1.3, 0.7], "AR(2)"),
        ([1, 0.6], [1, -0.6], "ARMA(1,1)"),
    ],
)
def test_each_kind_of_noise_is_recognised(ma, ar, name):
    y = lfilter(ma, ar, noise(1500, 0, 0))
    assert choose_noise(y, np.ones((1500, 1)), 1e-9).noise.name == name


@pytest.mark.parametrize("a", [0.0, 0.6, 1.0])
@pytest.mark.parametrize("length", [1, 3])
def test_a_run_gains_what_its_dummies_would(a, length):
    u = noise(20, 2, a)
    z = quasi_difference(u, a)
    dummies = [quasi_difference(np.eye(20)[:, s : s + length], a) for s in range(1, 21 - length)]
    expected = [z @ z - (ols(x, z)[1] ** 2).sum() for x in dummies]
    gains = np.zeros((3, 20))
    fill_run_gains(u, a, gains)
    np.testing.assert_allclose(gains[length - 1, 1 : 21 - length], expected)


@pytest.mark.parametrize("form", FORMS)
def test_the_local_basis_spans_the_design(form):
    terms, times = Form.uniform(shape_of(*form), np.array([4, 19])), np.arange(1, 31)
    expected = regressors(30, [4, 19], *form)
    np.testing.assert_array_equal(design([terms], times), expected)
    local = noise(len(terms.spans))
    np.testing.assert_allclose(
        terms.basis(30)[:, 1:] @ local, expected[:, 1:] @ terms.from_local(local)
    )


def test_the_trimmed_scale_ignores_wild_values():
    x = 3 * noise(20_000, 0, 0)
    x[:20] = 1e6
    assert trimmed_scale(x) == pytest.approx(3, rel=0.02)


@pytest.mark.parametrize("root", [0.0, 0.6, 1.0])
def test_noise_seldom_shows_seasons(root):
    series = [noise(96, seed, root) for seed in range(150)]
    assert sum(shown_cycle(y, [Cycle.counted(12, 96)], 0.0) is not None for y in series) <= 2
    assert not any(plain_period(y, 0.0) for y in series)


def test_collinear_columns_share_their_effect():
    x, y = regressors(30, [10]), noise(30)
    beta, ssr = least_squares(x, y)
    np.testing.assert_allclose(beta, ols(x, y)[0])
    shared, same_ssr = least_squares(np.column_stack([x, x[:, -1], np.zeros(30)]), y)
    np.testing.assert_allclose(shared[-3:], [beta[-1] / 2, beta[-1] / 2, 0.0], atol=1e-9)
    assert same_ssr == pytest.approx(ssr)
