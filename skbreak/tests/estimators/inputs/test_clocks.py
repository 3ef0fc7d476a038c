"""Changes of the clock, units of time, and dates far from the sample."""

import numpy as np
import pandas as pd
import pytest
from sklearn.linear_model import LinearRegression
from sktime.forecasting.base import ForecastingHorizon
from sktime.forecasting.compose import YfromX
from sktime.forecasting.naive import NaiveForecaster

from skbreak import (
    BreakDetector,
    BreakFeatures,
    BrokenTrendForecaster,
    GLSDetrender,
    UnknownTimeWarning,
)
from skbreak.estimators.inputs.sample import read_sample
from skbreak.tests.helpers import broken_line, noise


def midnights(zone, first="2021-01-01", periods=310, freq="D"):
    days = pd.date_range(first, periods=periods, freq=freq)
    return days.tz_localize(zone, np.ones(periods, bool), "shift_forward")


def opening_hours(zone):
    hours = pd.date_range("2021-02-22", "2021-04-17", freq="h", tz=zone)
    return hours[(hours.hour >= 9) & (hours.hour < 17) & (hours.day_of_week < 5)]


def with_a_week(index):
    return pd.Series(100 + 10.0 * (index.day_of_week == 4) + 0.1 * noise(len(index), 0, 0), index)


@pytest.mark.parametrize(
    "index",
    [
        midnights("Europe/London"),
        midnights("Europe/Berlin"),
        midnights("America/New_York", periods=230, freq="B"),
        opening_hours("Europe/Paris"),
        opening_hours("Australia/Sydney"),
    ],
    ids=lambda index: str(index.tz),
)
def test_local_times_in_utc_give_the_forecast_of_their_own_zone(index):
    y, steps = with_a_week(index), np.arange(1, 15)
    local = BrokenTrendForecaster(n_breaks=0).fit(y[:-14]).predict(steps)
    stored = BrokenTrendForecaster(n_breaks=0).fit(y[:-14].tz_convert("UTC")).predict(steps)
    pd.testing.assert_series_equal(stored, local.tz_convert("UTC"), check_freq=False)
    assert stored.index.equals(index[-14:].tz_convert("UTC"))
    np.testing.assert_allclose(stored, y[-14:], atol=0.6)


def test_holidays_and_known_dates_are_local_days():
    index = midnights("Europe/Berlin")
    y = pd.Series(broken_line(310, (152, 9, 0)) + 0.1 * noise(310, 0, 0), index.tz_convert("UTC"))
    y.iloc[[120, 275]] -= 30
    for date in ("2021-06-01", "2021-05-31 22:00", y.index[151]):
        fit = BreakDetector(break_dates=[date], holidays=["2021-05-01", "2021-10-03"]).fit(y)
        assert fit.break_dates_ == [y.index[151]] and str(fit.break_dates_[0].tz) == "UTC"
    np.testing.assert_allclose(fit.seasonal_.iloc[[120, 275]], -30, atol=1)


@pytest.mark.parametrize("refit", [True, False])
@pytest.mark.parametrize(
    "model", [BrokenTrendForecaster(n_breaks=0), GLSDetrender(n_breaks=0) * NaiveForecaster(sp=7)]
)
@pytest.mark.filterwarnings("ignore:The trend was fitted again")
def test_an_update_can_bring_the_first_change_of_the_clock(model, refit):
    if not isinstance(model, BrokenTrendForecaster):
        pytest.importorskip("pandas", "3", "sktime's own update loses a frequency in UTC before it")
    y = with_a_week(midnights("Europe/London", periods=105)).tz_convert("UTC")
    fit = model.clone().fit(y[:80])
    for rows in (slice(80, 88), slice(88, 89), slice(89, 98)):
        fit.update(y[rows], update_params=refit)
    forecast = fit.predict(np.arange(1, 8))
    assert forecast.index.equals(y.index[98:])
    np.testing.assert_allclose(forecast, y[98:], atol=0.6)


def test_stamps_that_are_regular_in_utc_stay_there():
    hours = pd.date_range("2021-10-29", periods=100, freq="h", tz="UTC").delete([7, 50])
    quarters_of_a_day = pd.date_range("2021-10-27", periods=27, freq="6h", tz="UTC").delete(7)
    for index in (hours, quarters_of_a_day):
        assert read_sample(with_a_week(index), gaps=True).timeline.stored_zone is None


def test_utc_stamps_with_no_zone_get_a_warning_that_names_one():
    y = with_a_week(midnights("Europe/London")).tz_convert(None)
    with pytest.warns(UnknownTimeWarning, match=r'tz_convert\("Europe/London"\)'):
        read_sample(y, gaps=True)


@pytest.mark.parametrize(
    ("zone", "first", "freq", "n_obs"),
    [
        ("Africa/Cairo", "2024-03-01", "D", 50),  # skips the midnight of 26 April
        ("Africa/Cairo", "2024-03-01", "D", 57),  # which is the last label
        ("Africa/Cairo", "2024-03-01", "D", 60),
        ("Africa/Cairo", "2024-02-01", "B", 50),
        ("Africa/Cairo", "2023-06-02", "W-FRI", 40),
        ("America/Havana", "2024-09-01", "D", 55),  # repeats the midnight of 3 November
        ("America/Asuncion", "2020-01-01", "MS", 40),  # skips that of 1 October 2023
    ],
)
@pytest.mark.parametrize(
    "model", [BrokenTrendForecaster(n_breaks=0), GLSDetrender(n_breaks=0) * NaiveForecaster()]
)
def test_forecasts_cross_a_midnight_that_is_skipped_or_repeated(model, zone, first, freq, n_obs):
    index = midnights(zone, first, n_obs + 20, freq)
    y = pd.Series(broken_line(n_obs + 20), index)
    forecast = model.clone().fit(y[:n_obs]).predict(np.arange(1, 21))
    pd.testing.assert_series_equal(forecast, y[n_obs:], check_freq=False)


def test_a_summary_names_a_day_that_has_no_midnight():
    y = pd.Series(broken_line(57, (30, 9, 0)), midnights("Africa/Cairo", "2024-03-01", 57))
    assert "2024-03-01 to 2024-04-26" in BreakDetector().fit(y).summary()


@pytest.mark.parametrize("unit", ["s", "ms", "us", "ns"])
@pytest.mark.parametrize("freq", ["h", "D", "B", "MS"])
def test_forecasts_keep_the_unit_of_time(unit, freq):
    index = pd.date_range("2020-01-01", periods=32, freq=freq, unit=unit)
    for labels in (index[:30], index[:30].delete(12)):
        timeline = read_sample(pd.Series(1.0, labels), gaps=True).timeline
        later = timeline.labels_at(len(timeline.labels) + np.array([1, 2]))
        pd.testing.assert_index_equal(later, index[30:], exact=True)


TEN_MINUTES = pd.date_range("2024", periods=500, freq="10min")
SECONDS = pd.date_range("2024", periods=30, freq="s")


@pytest.mark.parametrize(
    ("index", "fh"),
    [
        (1_700_000_000 + np.arange(30), [1_700_000_031]),
        (pd.RangeIndex(30), 10**10),
        (pd.RangeIndex(30), ForecastingHorizon([10**10], is_relative=False)),
        (SECONDS, ["2200-01-01"]),
        (SECONDS.to_period("s"), [10**10]),
        (TEN_MINUTES[TEN_MINUTES.hour < 8], ["2250-01-01"]),
    ],
)
@pytest.mark.filterwarnings("ignore:sktime reads integers")
def test_a_far_horizon_is_refused(index, fh):
    y = pd.Series(noise(len(index)), index)
    for model in (BrokenTrendForecaster(), GLSDetrender() * BrokenTrendForecaster()):
        with pytest.raises(ValueError, match="the limit is 1,000,000"):
            model.fit(y).predict(fh)


def test_a_far_row_of_nan_and_a_long_list_of_periods_are_refused():
    y = pd.Series([*noise(30), np.nan], [*range(30), 10**10])
    with pytest.raises(ValueError, match="the limit is 1,000,000"):
        BrokenTrendForecaster().fit(y)
    with pytest.raises(ValueError, match=r"sp has \d+ periods, and the limit is 30"):
        BreakDetector(sp=list(np.linspace(5.3, 200.7, 300))).fit(noise(2000))


@pytest.mark.parametrize("model", [BrokenTrendForecaster(), GLSDetrender() * NaiveForecaster()])
def test_time_spans_take_a_horizon_in_steps_and_fractions_are_refused(model):
    y = pd.Series(broken_line(33), pd.to_timedelta(np.arange(33), unit="h"))
    fit = model.clone().fit(y.iloc[:30])
    pd.testing.assert_series_equal(fit.predict([1, 2, 3]), y.iloc[30:], check_freq=False)
    np.testing.assert_allclose(fit.predict_residuals(y.iloc[30:] + 2), 2)
    with pytest.raises(ValueError, match=r"labels or distances.*in steps"):
        fit.predict(y.index[30:])
    with pytest.raises(ValueError, match="fractional numbers"):
        model.clone().fit(y.set_axis(np.arange(33) / 4))


def test_other_far_dates_and_many_periods_in_a_long_series_are_refused():
    y = pd.Series(noise(30))
    with pytest.raises(ValueError, match="the limit is 1,000,000"):
        (BreakFeatures() ** YfromX(LinearRegression())).fit(y).predict([10**10])
    with pytest.raises(ValueError, match="after the year 9999"):
        BrokenTrendForecaster().fit(y.set_axis(midnights(None, "2020", 30, "MS"))).predict([10**5])
    with pytest.raises(ValueError, match="limit for 20 periods in sp is 12,500"):
        BreakDetector(sp=list(np.linspace(5.3, 200.7, 20))).fit(noise(20_000))
