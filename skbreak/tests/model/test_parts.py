import numpy as np
import pytest
from scipy import stats
from scipy.signal import lfilter

from skbreak.core.design import shape_of
from skbreak.model import outliers
from skbreak.model.noise_choice import _minimise, fit_noise
from skbreak.model.parts import regime_basis
from skbreak.model.scale import trimmed_scale
from skbreak.model.seasons import Cycle, plain_period, shown_cycle
from skbreak.model.tails import likeliest_law
from skbreak.tests.helpers import FORMS, noise, ols, quasi_difference, regressors


@pytest.mark.parametrize("gaps", [[], [0, 5, 6, 20]])
@pytest.mark.parametrize(("r", "f", "m"), [(0, 0, 0), (1, 0, 0.6), (0.8, -0.4, 0), (0.5, 0, -0.7)])
def test_deviances_equal_those_from_the_dense_covariance(r, f, m, gaps):
    y, x = noise(30, 1, 0.5), regressors(30, [12])
    y[gaps], seen = np.nan, np.delete(np.arange(30), gaps)
    response = lfilter([1, -m], [1, -r * (1 - f), -f], np.eye(30), axis=0)[seen]
    root, n = np.linalg.cholesky(response @ response.T), len(seen)
    white_x = np.linalg.solve(root, x[seen])
    errors = ols(white_x, np.linalg.solve(root, y[seen]))[1]
    log_variance = np.log(errors @ errors / n)
    plain = n * log_variance + 2 * np.log(np.diag(root)).sum()
    restricted = plain - 4 * log_variance + np.linalg.slogdet(white_x.T @ white_x)[1]
    fixed, room = np.zeros(3, dtype=np.int64), (np.empty((n, 5)), np.empty(4))
    found = _minimise(np.column_stack([x, y]), fixed, 0.0, np.arcsin([r, f, m]), *room)
    assert found == pytest.approx((restricted, plain))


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
    assert fit_noise(lfilter(ma, ar, noise(1500, 0, 0)), np.ones((1500, 1)), 0.5, 1e-9).name == name


def test_the_heavy_tailed_deviance_is_students():
    x = np.random.default_rng(0).standard_t(4, 1000)
    expected = -2 * stats.t.logpdf(x, *stats.t.fit(x, fdf=4, floc=0)).sum()
    law = likeliest_law(x, 0)
    assert law.name == ", heavy tails"
    assert law.deviance + 1000 * np.log(2 * np.pi * np.e) == pytest.approx(expected + 5, abs=0.5)


@pytest.mark.parametrize("a", [0.0, 0.6, 1.0])
@pytest.mark.parametrize("length", [1, 3])
def test_a_run_gains_what_its_dummies_would(a, length):
    u = noise(20, 2, a)
    z = quasi_difference(u, a)
    dummies = [quasi_difference(np.eye(20)[:, s : s + length], a) for s in range(1, 21 - length)]
    expected = [z @ z - (ols(x, z)[1] ** 2).sum() for x in dummies]
    np.testing.assert_allclose(outliers._gains(u, a, length)[1:], expected)


@pytest.mark.parametrize("form", FORMS)
def test_the_local_basis_spans_the_design(form):
    basis, design = (
        regime_basis(30, np.array([4, 19]), shape_of(*form)),
        regressors(30, [4, 19], *form),
    )
    assert basis.shape == design.shape
    np.testing.assert_allclose(ols(basis, design)[1], 0, atol=1e-10)


def test_the_trimmed_scale_ignores_wild_values():
    x = 3 * noise(20_000, 0, 0)
    x[:20] = 1e6
    assert trimmed_scale(x) == pytest.approx(3, rel=0.02)


@pytest.mark.parametrize("root", [0.0, 0.6, 1.0])
def test_noise_seldom_shows_seasons(root):
    series = [noise(96, seed, root) for seed in range(150)]
    assert sum(shown_cycle(y, [Cycle.counted(12, 96)], 0.0) is not None for y in series) <= 2
    assert not any(plain_period(y, 0.0) for y in series)
