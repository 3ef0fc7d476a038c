"""Small seeded versions of the studies in benchmarks/. Bounds allow three standard errors."""

import numpy as np
import pytest

from skbreak import AraiKurozumiTest, BreakDetector, GLSUnitRootTest, PerronUnitRootTest
from skbreak.tests.helpers import broken_line, noise

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def rate(test, make_series, n_draws):
    verdicts = []
    for seed in range(n_draws):
        test.random_state = seed
        verdicts.append(test.fit(make_series(seed)).pvalue_ <= 0.05)
    return np.mean(verdicts)


def near_five_percent(n_draws):
    return pytest.approx(0.05, abs=3 * np.sqrt(0.05 * 0.95 / n_draws))


@pytest.mark.parametrize("slope", [0, 4])
@pytest.mark.parametrize("n_breaks", [1, "auto"])
def test_bootstrap_holds_its_size(n_breaks, slope):
    test, trend = GLSUnitRootTest(n_breaks=n_breaks, n_boot=19), broken_line(100, (50, 0, slope))
    assert rate(test, lambda seed: trend + noise(100, seed), 600) == near_five_percent(600)


def test_bootstrap_keeps_its_power():
    test, trend = GLSUnitRootTest(n_boot=99), broken_line(200, (100, 0, 4))
    power = rate(test, lambda seed: trend + noise(200, seed, 1 - 17.31 / 200), 200)
    assert power > 0.3 - 3 * np.sqrt(0.3 * 0.7 / 200)


def test_white_noise_is_not_mistaken_for_a_moving_average_unit_root():
    by_bootstrap, by_limit = (
        rate(GLSUnitRootTest(inference=inference, n_boot=99), lambda seed: noise(100, seed, 0), 100)
        for inference in ("bootstrap", "asymptotic")
    )
    assert by_bootstrap > by_limit - 3 * np.sqrt(0.25 / 100)


@pytest.mark.parametrize("test", [GLSUnitRootTest(n_breaks=0), PerronUnitRootTest("level", lags=0)])
def test_wild_bootstrap_holds_its_size_when_the_variance_rises(test):
    scale = np.where(np.arange(120) < 96, 1, 3)
    test = test.clone().set_params(inference="wild", n_boot=19)
    size = rate(test, lambda seed: (scale * noise(120, seed, 0)).cumsum(), 500)
    assert size == near_five_percent(500)


def test_cointegration_bootstrap_holds_its_size_with_persistent_errors():
    def pair(seed):
        x = noise(200, 10_000 + seed)
        return np.column_stack([2 * x + noise(200, seed, 0.6), x])

    test = AraiKurozumiTest(break_dates=99, bandwidth="short", inference="bootstrap", n_boot=19)
    assert rate(test, pair, 400) == near_five_percent(400)


@pytest.mark.parametrize("root", [0.0, 1.0])
@pytest.mark.parametrize(
    "kinks", [[], [(100, 0, 2)], [(60, 0, 2), (140, 0, 2)], [(85, 0, 2), (115, 0, -2)]]
)
def test_auto_finds_the_true_number_of_breaks(kinks, root):
    trend, detector = broken_line(200, *kinks), BreakDetector(method="gls")
    counts = [detector.fit(trend + noise(200, seed, root)).n_breaks_ for seed in range(150)]
    assert np.mean(np.array(counts) == len(kinks)) >= (0.8 if kinks else 0.85)
