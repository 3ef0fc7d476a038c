import pickle

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from skbreak import (
    BreakDetector,
    BrokenTrendForecaster,
    GLSDetrender,
    GLSUnitRootTest,
    SeasonalityWarning,
    UnitRootTest,
)
from skbreak.estimators.fitting.season_options import seasons_for
from skbreak.estimators.inputs.sample import read_sample
from skbreak.model.date_keys import Rule, keys_of
from skbreak.model.spec import TrendSpec
from skbreak.tests.business_cases import CASES, dated, weather

SALES = pd.to_datetime(["2021-03-09", "2021-10-21", "2022-05-02", "2022-09-14", "2023-02-17"])


def noise(n, seed=0):
    return np.random.default_rng(seed).normal(size=n)


def yearly(index):
    return np.sin(2 * np.pi * np.asarray((index - index[0]) / pd.Timedelta(days=365.25)))


def shop(n=830):
    """Return a noisy series with a week, a year and sales days, and its expected values."""
    clean = dated(np.full(n, 50.0))
    clean += 6 * (clean.index.day_of_week >= 5) + 8 * yearly(clean.index)
    clean += 20 * clean.index.isin(SALES)
    return clean + noise(n), clean


@pytest.mark.parametrize("case", CASES)
def test_series_as_businesses_hold_them(case):
    assert case(np.random.default_rng(0))


@settings(max_examples=10, derandomize=True, deadline=None)
@given(st.integers(-30_000, 40_000))
def test_the_keys_are_those_of_pandas(first):
    days = np.arange(first, first + 400)
    dates = pd.DatetimeIndex(days.astype("datetime64[D]"))
    np.testing.assert_array_equal(keys_of(Rule.DAY_OF_MONTH, days), dates.day - 1)
    np.testing.assert_array_equal(keys_of(Rule.WEEK_NUMBER, days), dates.isocalendar().week - 1)
    in_leap_year = [date.replace(year=2000).day_of_year - 1 for date in dates]
    np.testing.assert_array_equal(keys_of(Rule.DATE, days), in_leap_year)
    sundays = pd.date_range(dates[0], dates[-1], freq=pd.offsets.Easter())
    assert dates[keys_of(Rule.EASTER, days) == 49].tolist() == sundays.tolist()


@pytest.mark.parametrize(
    ("freq", "n", "periods"),
    [("W", 320, [52.18]), ("B", 600, [260.89]), ("16D", 120, [22.83]), ("6h", 3000, [1461])],
)
def test_the_year_follows_the_calendar(freq, n, periods):
    y = dated(0.2 * noise(n + 40), "2015-01-01", freq)
    season = 3 * yearly(y.index)
    forecaster = BrokenTrendForecaster().fit((y + season)[:n])
    assert forecaster.periods_ == periods
    np.testing.assert_allclose(forecaster.predict(y.index[n:]), season[n:], atol=0.25)


def test_a_week_a_year_and_holidays_are_forecast_and_survive_storage():
    y, clean = shop()
    forecaster = BrokenTrendForecaster(holidays=SALES).fit(y[:750])
    assert (forecaster.sp_, forecaster.periods_, forecaster.outlier_dates_) == (7, [7, 365.25], [])
    forecast = pickle.loads(pickle.dumps(forecaster)).predict(y.index[750:])
    np.testing.assert_allclose(forecast, clean[750:], atol=1.5)
    forecaster.update(y[750:790], update_params=False)
    np.testing.assert_allclose(forecaster.predict(y.index[790:]), clean[790:], atol=1.5)


def test_the_picture_shows_parts_that_add_up():
    y, _ = shop()
    axes = BreakDetector(holidays=SALES).fit(y).plot_parts()
    titles = [ax.get_title("left") for ax in axes]
    assert titles == ["trend", "period 7, last 8 cycles", "year", "holidays", "noise"]
    np.testing.assert_allclose(sum(ax.lines[-1].get_ydata()[-56:] for ax in axes), y[-56:])
    assert axes[3].lines[0].get_ydata().max() == pytest.approx(20, abs=1.5)
    plt.close("all")


def test_each_name_has_its_effect_and_a_lazy_calendar_is_left_unchanged():
    class Lazy(dict):
        expand = True

        def get(self, day):
            self[day.replace(month=2, day=day.year % 20 + 3)] = "up"
            self[day.replace(month=3, day=day.year % 20 + 9)] = "down"

    y = dated(noise(500))
    y[["2021-02-04", "2022-02-05"]] += 30
    y[["2021-03-10", "2022-03-11"]] -= 12
    calendar = Lazy()
    forecaster = BrokenTrendForecaster(holidays=calendar, sp=None).fit(y)
    forecast = forecaster.predict(pd.to_datetime(["2023-02-05", "2023-02-06", "2023-03-12"]))
    np.testing.assert_allclose(forecast, [0, 30, -12], atol=2)
    assert not calendar


def test_a_holiday_counts_in_the_month_that_holds_it():
    easters = pd.date_range("2000", "2025", freq=pd.offsets.Easter())
    months = pd.period_range("2000-01", "2024-12", freq="M")
    effect = 8.0 * months.isin(easters.to_period("M"))
    y = pd.Series(effect + 0.5 * noise(300), months)
    forecaster = BrokenTrendForecaster(holidays=easters, sp=None).fit(y[:-24])
    np.testing.assert_allclose(forecaster.predict(months[-24:]), effect[-24:], atol=0.6)


@pytest.mark.parametrize("kind", [BreakDetector, GLSDetrender, UnitRootTest, GLSUnitRootTest])
def test_periods_can_be_fractions_and_need_no_dates(kind):
    t = np.arange(200)
    season = 3 * np.sin(2 * np.pi * t / 12.5) + np.resize([2, -2, 1, -1, 0], 200)
    fit = kind(sp=[5, 12.5], n_breaks=0).fit(season + 0.3 * noise(200))
    assert (fit.sp_, fit.periods_) == (5, [5, 12.5])
    np.testing.assert_allclose(fit.seasonal_, season, atol=0.4)


def test_the_papers_forecaster_takes_a_fraction():
    season = 3 * np.sin(2 * np.pi * np.arange(220) / 12.5)
    y = pd.Series(season + 0.2 * noise(220))
    forecaster = BrokenTrendForecaster(method="gls", sp=12.5, n_breaks=0).fit(y[:200])
    np.testing.assert_allclose(forecaster.predict(range(1, 21)), season[200:], atol=0.4)


def test_a_fall_in_one_year_is_a_break_and_no_season():
    y = dated(noise(1100) + 30 * np.interp(np.arange(1100), [440, 450, 540, 640], [0, -1, -1, 0]))
    detector = BreakDetector().fit(y)
    assert detector.periods_ == []
    assert abs(detector.break_indices_[0] - 440) <= 3


def test_a_large_step_does_not_hide_the_year():
    detector = BreakDetector().fit(
        weather(np.random.default_rng(0), 1096) + 60 * (np.arange(1096) > 600)
    )
    assert (detector.periods_, detector.break_indices_.tolist()) == ([365.25], [601])


def test_walks_seldom_get_a_season():
    spec = TrendSpec.of(BreakDetector())
    walks = [read_sample(dated(noise(800, seed).cumsum())) for seed in range(20)]
    assert sum(seasons_for(walk, spec) is not None for walk in walks) <= 1


def test_too_few_years_get_a_warning():
    y = weather(np.random.default_rng(0), 600)
    with pytest.warns(SeasonalityWarning, match=r"too few cycles(.*)sp=\[365.25\]"):
        assert BreakDetector().fit(y).periods_ == []
    with pytest.warns(SeasonalityWarning, match="1.6 cycles"):
        assert BreakDetector(sp=[365.25]).fit(y).periods_ == [365.25]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"sp": [7, -1]}, "a list of such periods"),
        ({"sp": 1.5}, "a fraction above 2"),
        ({"sp": np.nan}, "not valid"),
        ({"sp": [7, 365.25]}, "Too few observations for sp=365.25"),
        ({"holidays": "US"}, "holidays package"),
        ({"holidays": [3, 4]}, "not the date of a day"),
        ({"holidays": ["2021-13-45"]}, "not the date of a day"),
        ({"holidays": [pd.NaT]}, "not the date of a day"),
        ({"nonnegative": "yes"}, "True or False"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(ValueError, match=message):
        BrokenTrendForecaster(**options).fit(dated(noise(100)))


def test_holidays_need_dates_in_the_sample():
    with pytest.raises(ValueError, match="needs a series with dates"):
        BreakDetector(holidays=SALES).fit(noise(100))
    with pytest.warns(SeasonalityWarning, match="No date in holidays"):
        BreakDetector(holidays=["1999-01-01"]).fit(dated(noise(100)))


def test_only_a_series_that_was_never_negative_is_cut_at_zero():
    line = pd.Series(np.linspace(42, 3, 40))
    noisy = line + 0.3 * noise(40)
    assert BrokenTrendForecaster().fit(line).predict([10]).item() == pytest.approx(-7)
    assert BrokenTrendForecaster(nonnegative=True).fit(line).predict([10]).item() == 0
    assert BrokenTrendForecaster().fit(noisy).predict_interval([10]).min(axis=None) == 0
    free = BrokenTrendForecaster(nonnegative=False).fit(noisy)
    assert free.predict([10]).item() == pytest.approx(-7, abs=1)


def test_a_lasting_shift_near_the_end_does_not_die_away():
    y = dated(100 + 5 * noise(300) + 60 * (np.arange(300) >= 280))
    np.testing.assert_allclose(BrokenTrendForecaster().fit(y).predict([1, 60]), 160, atol=4)


def test_the_summary_explains_a_trend_that_is_not_the_detectors():
    differences = 0
    for seed in range(10):
        y = pd.Series(noise(60, seed).cumsum() + 4.5 * (np.arange(60) >= 30))
        forecaster = BrokenTrendForecaster().fit(y)
        differs = forecaster.n_breaks_ != BreakDetector().fit(y).n_breaks_
        text = " ".join(forecaster.summary().split())
        assert f"{forecaster.models_.loc[0, 'weight']:.0%}" in text
        assert "set to forecast well" in text or not differs
        differences += differs
    assert differences


def test_the_legend_hides_neither_the_series_nor_the_forecast():
    y = pd.Series(100 + np.linspace(0, 25, 80) + noise(80).cumsum())[::-1].reset_index(drop=True)
    forecaster = BrokenTrendForecaster().fit(y)
    ax = forecaster.plot(fh=range(1, 40))
    ax.figure.canvas.draw()
    bottom = ax.get_legend().get_window_extent().transformed(ax.transData.inverted()).y0
    assert bottom > max(
        y.max(), forecaster.predict_interval(range(1, 40), coverage=0.95).max(axis=None)
    )
    plt.close("all")


def test_a_year_with_no_noise_is_continued():
    y = dated(np.zeros(900))
    y += 10 + yearly(y.index)
    forecast = BrokenTrendForecaster().fit(y[:800]).predict(y.index[800:])
    np.testing.assert_allclose(forecast, y[800:], atol=1e-6)


def test_a_month_is_not_taken_for_a_year():
    y = dated(8 * noise(1095))
    assert BreakDetector().fit(y + 200 - 3 * y.index.day).periods_ == [30.44]
