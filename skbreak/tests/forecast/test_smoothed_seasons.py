import numpy as np
import pytest

from skbreak.core.smoothing import discounted_means
from skbreak.forecast.smoothed_seasons import fit_seasons
from skbreak.model.seasons import Cycle
from skbreak.tests.helpers import broken_line, noise

PHASES = (np.arange(156) + 5) % 12
WAVE = np.sin(2 * np.pi * PHASES / 12)
TREND = 40 + broken_line(156, (70, 60, 0.5))


def fitted(y, phases=PHASES, period=12, shown=True):
    cycle = Cycle(period, phases[:144])
    seasons = fit_seasons(y[:144], TREND[:144], np.zeros(144), cycle, shown)
    return seasons.at(phases % seasons.period)


def test_additive_seasons_are_recovered_beside_a_break():
    factor, addend = fitted(TREND + 5 * WAVE)
    np.testing.assert_allclose(addend, 5 * WAVE, atol=1e-9)
    assert (factor == 1).all()


def test_seasons_that_grow_with_the_level_are_factors():
    factor, addend = fitted(TREND * (1 + 0.2 * WAVE))
    np.testing.assert_allclose(factor, 1 + 0.2 * WAVE, atol=0.005)
    assert not addend.any()


def test_missing_values_do_not_bias_their_season():
    y = TREND + 5 * WAVE
    y[[10, 22, 34, 46, 100, 101, 102]] = np.nan
    np.testing.assert_allclose(fitted(y)[1], 5 * WAVE, atol=0.05)


def test_a_pattern_that_changes_is_forecast_by_its_latest_form():
    size = np.linspace(2, 10, 156)
    latest = fitted(TREND - 100 + size * WAVE + 0.1 * noise(156, 0, 0))[1][144:]
    assert latest @ WAVE[144:] / 6 > 8  # the mean size is 5.7


def test_noise_is_left_almost_no_seasons():
    sizes = [fitted(TREND - 100 + noise(156, seed, 0))[1].std() for seed in range(20)]
    assert np.mean(sizes) < 0.25 / np.sqrt(12)  # a quarter of that of each month's mean


def test_seasons_that_nothing_else_has_shown_must_pass_a_test():
    draws = [TREND + noise(156, seed, 0) for seed in range(20)]
    assert sum(np.ptp(fitted(y, shown=False), axis=1).any() for y in draws) <= 2
    assert all(np.ptp(fitted(y + WAVE, shown=False), axis=1).any() for y in draws)


def test_skipped_days_keep_each_weekday_with_its_own_effect():
    phases = np.delete(np.arange(160) % 5, [17, 60, 61, 150])
    effects = np.array([3.0, -1, -1, -1, 0])[phases]
    assert fitted(TREND + effects, phases, 5)[1] == pytest.approx(effects, abs=0.05)


@pytest.mark.parametrize("discount", [0.6, 1.0])
def test_discounted_means_are_weighted_means(discount):
    rng = np.random.default_rng(0)
    seen = 1.0 * (rng.random((9, 4)) < 0.8)
    table = seen * rng.standard_normal((9, 4))
    weights = discount ** np.abs(np.subtract.outer(range(9), range(9)))
    others = weights - np.eye(9)
    means = np.empty((9, 4))
    squares = discounted_means(table, seen, discount, means)
    np.testing.assert_allclose(means, weights @ table / (weights @ seen))
    assert squares == pytest.approx((seen * (table - others @ table / (others @ seen)) ** 2).sum())
