"""Noise that changes size, and forecasts that follow the present."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

from skbreak import BreakDateWarning, BreakDetector, BrokenTrendForecaster, GLSDetrender
from skbreak.datasets import load_nelson_plosser
from skbreak.model.noise_choice import choose_noise
from skbreak.model.segments import around_its_mean, seeded_cuts
from skbreak.tests.business_cases import dated
from skbreak.tests.helpers import noise, ols, regressors

rng = np.random.default_rng
GROWING = np.repeat([1.0, 5.0], [340, 60])


def test_noise_that_grows_is_reported_and_is_no_break():
    fits = [BreakDetector().fit(100 + GROWING * noise(400, seed, 0)) for seed in range(20)]
    assert sum(fit.n_breaks_ > 0 for fit in fits) <= 2
    tables = [fit.noise_breaks_ for fit in fits]
    assert sum(len(t) == 1 and abs(t["date"].item() - 339) <= 5 for t in tables) >= 18
    assert pd.concat(tables)["ratio"].median() == pytest.approx(5, rel=0.1)
    assert "times as large" in fits[0].summary()
    assert "noise changes size" in [line.get_label() for line in fits[0].plot().lines]
    plt.close("all")


@pytest.mark.parametrize("root", [0.0, 1.0])
def test_even_noise_seldom_gets_a_change(root):
    series = [noise(150, seed, root) for seed in range(40)]
    assert sum(len(BreakDetector().fit(y).noise_breaks_) > 0 for y in series) <= 2


def test_the_scale_gives_weighted_least_squares():
    y, x = GROWING * noise(400, 0, 0) + 0.1 * np.arange(400), regressors(400, [])
    scales = GROWING / np.exp(np.log(GROWING).mean())
    beta, errors, _ = ols(x / scales[:, None], y / scales)
    fit = choose_noise(y, x, 1e-9, scales=scales)
    np.testing.assert_allclose(fit.beta, beta)
    assert fit.deviance == pytest.approx(400 * np.log(np.mean(errors**2)))
    slopes = [GLSDetrender(method=m, n_breaks=0).fit(y).coef_["trend"] for m in ("auto", "ols")]
    assert abs(slopes[0] - beta[1]) < 0.2 * abs(slopes[1] - beta[1])


def test_seeded_cuts_find_shifts_that_offset_each_other():
    y = np.repeat([0.0, 3, 0, -3, 0], [200, 12, 90, 9, 150]) + 0.3 * noise(461, 0, 0)
    cuts = seeded_cuts(y, around_its_mean, 2.0, 5)
    np.testing.assert_allclose(cuts, [200, 212, 302, 311], atol=1)


def test_noise_that_scales_with_the_level_leaves_one_jump():
    level = np.repeat([100, 400], [410, 22])
    found = [BreakDetector().fit(level * (1 + 0.05 * noise(432, s, 0))) for s in range(20)]
    assert sum(fit.break_indices_.tolist() == [410] for fit in found) >= 18


def test_a_rare_count_whose_rate_rises():
    rate = np.repeat([0.05, 0.6], [200, 100])
    found = [BreakDetector().fit(rng(seed).poisson(rate)).break_indices_ for seed in range(30)]
    assert sum(len(dates) == 1 and abs(dates[0] - 200) <= 15 for dates in found) >= 26


@pytest.mark.parametrize("seed", range(2))
def test_a_burst_leaves_the_seasons_alone(seed):
    clean = np.where(np.arange(504) % 24 == 3, 1000, 100)
    y = dated(clean * (1 + 0.03 * noise(504, seed, 0)), freq="h")
    y.iloc[240:250] = rng(seed).uniform(9e3, 3e4, 10)
    forecaster = BrokenTrendForecaster().fit(y)
    np.testing.assert_allclose(forecaster.predict(range(1, 25)), clean[:24], rtol=0.2)
    assert set(y.index[240:250]) <= set(forecaster.outlier_dates_)


def test_a_sensor_that_sticks_and_moves_again():
    y = 20 + noise(300)
    y[100:160] = y[99]
    table = BreakDetector().fit(y).noise_breaks_
    assert table.to_numpy().tolist() == [[99, 0], [159, np.inf]]


def test_a_closure_is_forecast_as_zero_until_it_ends():
    y = pd.Series(np.append(3000 + 300 * noise(40), np.zeros(20)))
    assert BreakDetector().fit(y).noise_breaks_.iloc[-1].tolist() in ([39, 0], [40, 0])
    forecaster = BrokenTrendForecaster().fit(y)
    np.testing.assert_array_equal(forecaster.predict_interval([1, 10]), 0)
    forecaster.update(pd.Series([2000.0, 2100, 1900], [60, 61, 62]), update_params=False)
    assert forecaster.predict([1]).item() > 1000


@pytest.mark.parametrize("sizes", [[1, 5], [5, 1]])
def test_the_interval_has_the_present_size_of_the_noise(sizes):
    y = np.repeat(sizes, [340, 60]) * noise(400, 0, 0)
    spread = np.sqrt(BrokenTrendForecaster().fit(y).predict_var([1]).iloc[0, 0])
    assert 0.9 < spread / sizes[1] < 1.5


@pytest.mark.parametrize("seed", range(3))
def test_an_old_spike_is_no_slope(seed):
    y = dated(100 + 0.5 * noise(600, seed) + 2000 * np.exp(-np.arange(600) / 8))
    assert BrokenTrendForecaster().fit(y).predict([90]).item() == pytest.approx(y.iloc[-1], abs=10)


def test_a_curve_that_levels_off_does_not_speed_up():
    curve = 100 / (1 + np.exp(-(np.arange(100) - 50) / 16))
    series = [dated(curve + noise(100, seed, 0), freq="W") for seed in range(6)]
    rises = [np.diff(BrokenTrendForecaster().fit(y).predict([1, 27])).item() for y in series]
    assert np.median(rises) / 26 < np.polyfit(range(15), curve[-15:], 1)[0]


def test_the_interval_after_a_young_step_holds_both_levels():
    y = dated(100 + noise(303, 0, 0) + 30 * (np.arange(303) >= 300))
    with pytest.warns(BreakDateWarning, match="last 3 observations"):
        low, high = BrokenTrendForecaster().fit(y).predict_interval([1], coverage=0.95).iloc[0]
    assert low < 100 < 130 < high


def cover(series, ahead):
    hits = []
    for y in series:
        fit = BrokenTrendForecaster().fit(y[:-ahead])
        low, high = fit.predict_interval(range(1, ahead + 1), coverage=0.9).to_numpy().T
        hits.append((low <= y[-ahead:]) & (y[-ahead:] <= high))
    return np.mean(hits)


def test_growth_by_a_percentage_is_covered():
    series = [np.exp(0.06 * np.arange(56) + 0.04 * noise(56, seed)) for seed in range(40)]
    assert 0.85 < cover(series, 6) < 0.99


def test_real_series_are_covered():
    """The models' own variance covers 72% of these, through two wars and the Depression."""
    every = [y.dropna().to_numpy() for _, y in load_nelson_plosser().items()]
    assert 0.78 < cover([y[:end] for y in every for end in (-1, -8, -16, -24, -32)], 6) < 0.96
