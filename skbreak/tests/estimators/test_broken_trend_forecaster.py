"""The default forecaster."""

from contextlib import nullcontext

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal, assert_series_equal
from sktime.datasets import load_airline

from skbreak import BrokenTrendForecaster, GLSUnitRootTest
from skbreak.datasets import load_nile
from skbreak.exceptions import BreakDateWarning, SeasonalityWarning
from skbreak.tests.helpers import broken_line, noise, quarterly

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
TREND = broken_line(220, (90, 12, -2))
STEPS = np.arange(1, 9)


def fit(y, **settings):
    return BrokenTrendForecaster(**settings).fit(y)


def growth_with_a_shock(seed):
    y = pd.Series(0.003 * noise(40, seed) + 0.006 * np.arange(40))
    y.index = pd.period_range(end="2021Q4", periods=40, freq="Q")
    y["2020Q2"] -= 0.09
    return y


@pytest.mark.parametrize("seed", range(5))
def test_a_passing_shock_is_not_extrapolated(seed):
    y = growth_with_a_shock(seed)
    forecaster = fit(y)
    assert forecaster.outlier_dates_ == [pd.Period("2020Q2")]
    assert 0.03 < forecaster.predict([8]).item() - y.iloc[-1] < 0.07


def test_a_shock_that_has_not_passed_yet_lies_inside_the_interval_either_way():
    y = growth_with_a_shock(0)[:"2020Q2"]
    with pytest.warns(BreakDateWarning, match=r"stands apart.*outliers=\['2020Q2'\]"):
        low, high = fit(y).predict_interval([1], coverage=0.95).iloc[0]
    assert y.iloc[-1] - 0.1 < low < y.iloc[-1] < y.iloc[-2] < high < y.iloc[-2] + 0.1
    named = fit(y, outliers=["2020Q2"]).predict([1]).item()
    assert named == pytest.approx(y.iloc[-2] + 0.012, abs=0.003)


def test_a_surge_that_has_begun_to_fade_is_not_a_new_slope():
    y = pd.Series(0.1 * noise(200) + 0.02 * np.arange(200))
    y.iloc[-3:] += [11, 9.5, 7]
    with pytest.warns(BreakDateWarning, match="last 3 observations"):
        forecaster = fit(y)
    assert forecaster.outlier_dates_ == [197, 198, 199]
    assert y[196] < forecaster.predict([1]).item() < y[199]


def test_a_closing_day_stays_at_zero_while_the_other_days_grow():
    days = pd.date_range("2023-01-01", periods=214)
    clean = (100 + 0.5 * np.arange(214)) * np.array([1, 1, 1.1, 1.2, 1.4, 1.6, 0])[days.day_of_week]
    y = pd.Series(clean * (1 + 0.02 * noise(214, 0, 0)), days)
    forecaster = fit(y[:200])
    assert (forecaster.sp_, forecaster.n_breaks_) == (7, 0)
    np.testing.assert_allclose(forecaster.predict(days[200:]), clean[200:], rtol=0.03)


def test_a_season_that_was_never_observed_is_named():
    y = load_airline()
    forecaster = fit(y.mask(y.index.month == 7))
    assert forecaster.predict([6]).item() == pytest.approx(fit(y).predict([6]).item(), rel=0.03)
    with pytest.warns(SeasonalityWarning, match="1961-07 was never observed"):
        forecaster.predict([6, 7])


@pytest.mark.parametrize("position", [95, 99])
def test_one_spike_among_zeros_is_forecast_near_zero_but_not_with_certainty(position):
    warns = pytest.warns(BreakDateWarning, match=r"outliers=\[99\]")
    with warns if position == 99 else nullcontext():
        forecaster = fit(10.0 * (np.arange(100) == position))
    np.testing.assert_allclose(forecaster.predict(STEPS), 0, atol=0.1)
    np.testing.assert_allclose(forecaster.predict_var(STEPS), 1, atol=0.01)


def test_the_airline_data_beats_the_seasonal_naive_forecast():
    train, test = load_airline()[:-24], load_airline()[-24:]
    forecaster = fit(train)
    forecast = forecaster.predict(test.index)
    assert forecaster.sp_ == 12
    assert set(forecast.nlargest(4).index.month) == set(test.nlargest(4).index.month) == {7, 8}
    assert (forecast - test).abs().mean() < 0.75 * (np.tile(train[-12:], 2) - test).abs().mean()
    with pytest.warns(SeasonalityWarning, match="sp=12"):
        fit(train.to_numpy())
    np.testing.assert_allclose(fit(train.to_numpy(), sp=12).predict(range(1, 25)).ravel(), forecast)


@pytest.mark.parametrize("seasons", [0, [6, -1, -3, -2]])
def test_a_series_with_no_noise_is_continued_exactly(seasons):
    y = quarterly(TREND + np.resize(seasons, 220))
    expected = y.iloc[[49, 199, 200, 207]]
    assert_series_equal(fit(y[:200]).predict([-150, 0, 1, 8]), expected)


def test_missing_values_and_missing_dates_take_up_time():
    y = quarterly(TREND + 0.1 * noise(220, 0, 0))[:200]
    gaps = y.index[[3, 100, 101, 102, 150, 198]]
    forecaster = fit(y.drop(gaps))
    assert_series_equal(forecaster.predict(STEPS), fit(y.mask(y.index.isin(gaps))).predict(STEPS))
    np.testing.assert_allclose(forecaster.predict([-1, 1, 8]), TREND[[198, 200, 207]], atol=0.1)


def test_weekdays_keep_their_season_across_a_holiday_to_come():
    days = pd.bdate_range("2020-06-01", "2020-12-31").drop(
        ["2020-07-03", "2020-11-26", "2020-12-25"]
    )
    clean = pd.Series(100 + 5.0 * (days.day_of_week == 0), days)
    y = clean + 0.1 * noise(len(days), 0, 0)
    np.testing.assert_allclose(fit(y[:-12]).predict(days[-12:]), clean[-12:], atol=0.2)


def test_a_local_level_is_forecast_by_exponential_smoothing():
    shocks = noise(1001, 0, 0)
    y = pd.Series(np.cumsum(shocks[1:] - 0.7 * shocks[:-1]))
    forecaster = fit(y, n_breaks=0)
    assert (forecaster.stationary_, forecaster.ma_coef_) == (False, -0.7)
    assert forecaster.sigma2_ == pytest.approx(shocks.var(), rel=0.02)
    errors = y[-200:] - forecaster.predict(range(-199, 1))
    np.testing.assert_allclose(errors, shocks[-200:], atol=0.15)


def test_the_attributes_describe_the_heaviest_model():
    y = load_nile()
    forecaster = fit(y)
    models = forecaster.models_
    assert models["weight"].is_monotonic_decreasing
    assert models["weight"].sum() == pytest.approx(1)
    assert forecaster.break_dates_ == models["break_dates"][0] == [y.index[27]]
    assert forecaster.stationary_
    expected = {"const": y[:28].mean(), "trend": 0, "level_1": y[28:].mean() - y[:28].mean()}
    assert forecaster.coef_.to_dict() == pytest.approx(expected | {"slope_1": 0})
    test = GLSUnitRootTest("level", trend="c", break_dates=[y.index[27]], inference="asymptotic")
    assert forecaster.test_.pvalue_ == pytest.approx(test.fit(y).pvalue_)
    assert forecaster.break_intervals(n_boot=39)["date"].tolist() == [y.index[27]]


def test_options_bound_every_model():
    y = quarterly(TREND + noise(220, 0))
    assert set(fit(y, n_breaks=0).models_["trend"]) == {"a constant", "a linear trend"}
    assert set(fit(y, n_breaks=3).models_["n_breaks"]) == {3}
    known = fit(y, break_dates=["1982Q2", "2050Q1"]).models_["break_dates"]
    assert {tuple(dates) for dates in known} == {(pd.Period("1982Q2"),)}
    assert not fit(quarterly(noise(99)), trend="c").models_["onward_slope"].any()
    assert [len(fit(y, ar_order=p).ar_coef_) for p in (0, 1, 3)] == [0, 1, 3]


@pytest.mark.parametrize("root", [0.5, 1.0])
def test_intervals_cover(root):
    hits = []
    for seed in range(100):
        y = broken_line(105, (50, 12, -2)) + noise(105, seed, root)
        low, high = fit(y[:100], n_breaks=1).predict_interval([5], coverage=0.8).iloc[0]
        hits.append(low <= y[-1] <= high)
    assert np.mean(hits) == pytest.approx(0.8, abs=3 * np.sqrt(0.8 * 0.2 / 100))


def test_update_moves_the_origin_and_refits_only_when_asked():
    y = quarterly(TREND + noise(220, 0))
    forecaster = fit(y[:200])
    models, before = forecaster.models_, forecaster.predict([11]).item()
    forecaster.update(y[200:210] + np.arange(10), update_params=False)
    assert_frame_equal(forecaster.models_, models)
    moved = y.iloc[209] + 9 - 1.5
    assert abs(before - moved) > 4
    assert forecaster.predict([1]).to_dict() == {y.index[210]: pytest.approx(moved, abs=0.7)}
    assert_series_equal(forecaster.update(y[200:]).predict(STEPS), fit(y).predict(STEPS))


def test_the_plot_shows_the_forecast_and_its_interval():
    forecaster = BrokenTrendForecaster().fit(load_nile(), fh=[1])
    ax = forecaster.plot(fh=STEPS, coverage=0.9)
    assert len(forecaster.predict()) == 1
    (line,) = [line for line in ax.lines if line.get_label() == "forecast"]
    np.testing.assert_allclose(line.get_ydata(), forecaster.predict(STEPS))
    band, bounds = ax.collections[-1].get_paths()[0].vertices[:, 1], forecaster.predict_interval()
    np.testing.assert_allclose(np.unique(band), np.unique(bounds))
