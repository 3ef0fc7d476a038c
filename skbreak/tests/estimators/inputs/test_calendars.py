"""Closed time is not counted, and stamps near a grid are on it."""

import re
import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sktime.forecasting.base import ForecastingHorizon

from skbreak import BreakDetector, BreakFeatures, BrokenTrendForecaster, GLSDetrender, KPSSTest
from skbreak.estimators.inputs.cycles import calendar_periods, phases_at
from skbreak.estimators.inputs.sample import read_sample
from skbreak.exceptions import UnknownTimeWarning
from skbreak.tests.helpers import noise


def stamps(first=0, last=23, days=range(7), freq="h", tz=None, start="2021-02-01", weeks=10):
    end = pd.Timestamp(start) + pd.Timedelta(weeks=weeks)
    every = pd.date_range(start, end, freq=freq, tz=tz, inclusive="left")
    return every[(every.hour >= first) & (every.hour <= last) & every.day_of_week.isin(days)]


def without(labels, *days):
    return labels[~labels.strftime("%Y-%m-%d").isin(days)]


def jittered(labels, seconds, seed=0):
    errors = np.random.default_rng(seed).uniform(-seconds, seconds, len(labels))
    return labels + pd.to_timedelta(np.round(errors, 3), "s")


def line(labels):
    return pd.Series(5.0 + 0.5 * np.arange(len(labels)), labels)


SHOP = stamps(7, 17)
OFFICE = stamps(9, 16, range(5))
# Each with its periods. The clock changes on 28 March, in the eighth week, and on 31 October.
CALENDARS = {
    "7 to 21": (stamps(7, 21), [15, 105]),
    "7 to 17": (SHOP, [11, 77]),
    "eight hours, not from 9": (stamps(6, 13), [8, 56]),
    "office": (OFFICE, [8, 40]),
    "business hours": (pd.date_range("2021-02-01 09:00", periods=400, freq="bh"), [8, 40]),
    "holidays": (without(OFFICE, "2021-02-15", "2021-03-05"), [8, 40]),
    "lunch": (OFFICE[OFFICE.hour != 12], [7, 35]),
    "short Saturday": (OFFICE.union(stamps(9, 12, [5])), [8, 44]),
    "three readings": (SHOP[SHOP.hour.isin([7, 12, 16])], [3, 21]),
    "all hours of weekdays": (stamps(days=range(5)), [24, 120]),
    "half hours": (stamps(9, 12, range(5), "30min"), [8, 40]),
    "periods": (OFFICE.to_period("h"), [8, 40]),
    "in a zone": (stamps(7, 17, tz="Europe/Berlin"), [11, 77]),
    "open as the clock skips": (stamps(0, 5, tz="Europe/Berlin"), [6, 42]),
    "open as it repeats": (stamps(0, 5, tz="Europe/Berlin", start="2021-09-06"), [6, 42]),
    "closed on Mondays": (stamps(days=range(1, 7), freq="D"), [6]),
    "Tuesday to Saturday": (without(stamps(days=range(1, 6), freq="D"), "2021-02-16"), [5]),
    "three days a week": (stamps(days=[0, 2, 4], freq="D", tz="Europe/Berlin"), [3]),
}


@pytest.mark.parametrize("name", CALENDARS)
def test_closed_time_is_not_counted_in_the_sample_or_after_it(name):
    labels, periods = CALENDARS[name]
    y, n = line(labels), 2 * len(labels) // 3
    timeline = read_sample(y[:n]).timeline
    assert calendar_periods(timeline) == periods
    assert timeline.labels_at(np.arange(1, len(y) + 1)).tolist() == labels.tolist()
    assert calendar_periods(read_sample(y).timeline) == periods
    detrender = GLSDetrender(n_breaks=0).fit(y[5:n])
    np.testing.assert_allclose(detrender.transform(y), 0.0, atol=1e-8)
    detrender.update(y[n:-4], update_params=False)
    np.testing.assert_allclose(detrender.transform(y), 0.0, atol=1e-8)


@pytest.mark.parametrize("name", ["holidays", "short Saturday", "open as the clock skips"])
def test_each_phase_is_one_time_of_the_day_or_the_week(name):
    labels, periods = CALENDARS[name]
    timeline = read_sample(line(labels[:200])).timeline
    for period, place in zip(
        periods, [labels.hour, 24 * labels.day_of_week + labels.hour], strict=True
    ):
        expected = np.unique(place, return_inverse=True)[1]
        np.testing.assert_array_equal(
            phases_at(timeline, period, np.arange(1, len(labels) + 1)), expected
        )


def sales(labels, seed=0):
    usual = 100.0 + 30.0 * np.sin(labels.hour / 3.0) + 20.0 * (labels.day_of_week == 4)
    return pd.Series(usual, labels), pd.Series(usual + noise(len(labels), seed, 0), labels)


@pytest.mark.parametrize("padded", [False, True])
def test_opening_hours_leave_no_level_in_the_detrended_series(padded):
    labels = stamps(7, 21, weeks=4)
    y = pd.Series(100.0 + 30.0 * np.sin(2 * np.pi * labels.hour / 15) + noise(420, 0, 0), labels)
    assert abs(GLSDetrender().fit_transform(y.asfreq("h") if padded else y).mean()) < 0.5


def test_a_forecast_keeps_its_weekdays_over_a_holiday_to_come():
    usual, y = sales(without(OFFICE, "2021-02-15", "2021-03-30"))
    forecaster = BrokenTrendForecaster().fit(y[:"2021-03-19"]).update(y["2021-03-20":"2021-03-26"])
    future = usual["2021-03-27":]
    pd.testing.assert_series_equal(forecaster.predict(future.index), future, atol=2.5)
    pd.testing.assert_series_equal(forecaster.predict(range(1, 9)), future[:8], atol=2.5)
    with pytest.raises(ValueError, match=r"2021-03-29 20:00:00.*closed"):
        forecaster.predict(pd.DatetimeIndex(["2021-03-29 20:00"]))


def test_a_missing_open_hour_is_a_gap():
    y = line(OFFICE).drop(OFFICE[[50, 51, 200]]).drop(OFFICE[240:360])  # and three whole weeks
    np.testing.assert_allclose(GLSDetrender().fit(y).coef_, [4.5, 0.5])
    np.testing.assert_allclose(GLSDetrender().fit(y.asfreq("h")).coef_, [4.5, 0.5])
    with pytest.raises(ValueError, match="gap between 2021-02-09 10:00:00 and 2021-02-09 13:00:00"):
        KPSSTest().fit(y)


def test_one_late_evening_does_not_open_the_others():
    labels = SHOP.union(pd.DatetimeIndex(["2021-02-11 18:00", "2021-02-11 19:00"]))
    timeline = read_sample(line(labels[:500])).timeline
    assert timeline.labels_at(np.arange(1, len(labels) + 1)).tolist() == labels.tolist()


def test_new_hours_are_taken_up_by_a_refit_alone():
    y = line(SHOP[:440].append(stamps(7, 19, start="2021-03-13", weeks=2)))
    kept = GLSDetrender().fit(y[:440]).update(y[440:], update_params=False)
    np.testing.assert_allclose(kept.transform(y), 0.0, atol=1e-8)
    assert calendar_periods(read_sample(y, gaps=True).timeline) == [13, 91]


@pytest.mark.parametrize("name", ["office", "closed on Mondays"])
def test_rows_in_closed_time_have_the_features_of_the_last_open_one(name):
    labels = CALENDARS[name][0]
    y = line(labels).asfreq("h" if name == "office" else "D")
    features = BreakFeatures().fit(y[: len(y) // 2]).transform(y)
    expected = BreakFeatures().fit(y[: len(y) // 2].dropna()).transform(y.dropna())
    pd.testing.assert_frame_equal(features, expected.reindex(y.index).ffill())


def test_rows_in_closed_time_keep_their_place_after_an_update():
    y = line(SHOP).asfreq("h")
    fit = GLSDetrender().fit(y[:500]).update(y[500:900])
    night = pd.Series(0.0, pd.DatetimeIndex(["2021-03-20 23:00"]))
    assert fit.inverse_transform(night).item() == pytest.approx(y["2021-03-20 17:00"])
    assert not fit._sample.lacks_frequency


@pytest.mark.parametrize(("freq", "n_obs"), [("h", 100), ("h", 600), ("D", 30), ("D", 200)])
@pytest.mark.parametrize("share", [0.05, 0.3])
def test_values_missing_at_random_close_nothing(freq, n_obs, share):
    y, rng = line(pd.date_range("2021-02-01", periods=n_obs, freq=freq)), np.random.default_rng(0)
    kept = [y[rng.random(n_obs) > share] for _ in range(20)]
    assert sum(bool(read_sample(each, gaps=True).timeline.opening) for each in kept) <= 1


@settings(max_examples=25, deadline=None, derandomize=True)
@given(
    st.sampled_from(["s", "min", "15min", "h", "6h", "D"]),
    st.sampled_from([None, "Europe/Berlin"]),
    st.floats(0.005, 0.15),
    st.integers(0, 1000),
)
def test_stamps_near_a_grid_are_placed_on_it(freq, tz, size, seed):
    grid = pd.date_range("2021-03-26", periods=120, freq=freq, tz=tz)
    y = line(jittered(grid, size * (grid[1] - grid[0]).total_seconds(), seed)).iloc[
        np.r_[:30, 33:120]
    ]
    sample = read_sample(y[:90], gaps=True)
    assert sample.timeline.labels_at(np.arange(1, 121)).tolist() == grid.tolist()
    assert sample.labels.delete([30, 31, 32]).tolist() == y.index[:90].tolist()
    np.testing.assert_array_equal(sample.times_of(y.index, 0, False), np.r_[1:31, 34:121])


@pytest.mark.parametrize("grid", [pd.date_range("2021", periods=200, freq="min"), OFFICE[:200]])
def test_output_keeps_stamps_that_are_a_little_off(grid):
    values = 20.0 * (np.arange(200) >= 80) + noise(200, 0, 0)
    exact, y = pd.Series(values, grid), pd.Series(values, jittered(grid, 2))
    expected = GLSDetrender().fit(exact[:150]).transform(exact).set_axis(y.index)
    pd.testing.assert_series_equal(GLSDetrender().fit(y[:150]).transform(y), expected)
    pd.testing.assert_series_equal(GLSDetrender().fit(exact[:150]).transform(y), expected)
    assert BreakDetector().fit(y).break_dates_ == [y.index[79]]
    assert (
        BreakDetector().fit(y).predict(y)["ilocs"].tolist()
        == BreakDetector().fit(exact).predict(exact)["ilocs"].tolist()
    )
    known = BreakDetector(break_dates=[y.index[50]], outliers=[y.index[9]]).fit(y)
    assert (known.break_indices_.tolist(), known.outlier_dates_) == ([51], [y.index[9]])

    def forecast(series, X):
        fit = BrokenTrendForecaster().fit(series[:150], X[:150])
        return fit.update(series[150:190], X[150:190], update_params=False).predict([1, 5], X[190:])

    x = noise(200, 1, 0)
    found = forecast(y, pd.Series(x, jittered(grid, 2, seed=1)))
    pd.testing.assert_series_equal(
        found, forecast(exact, pd.Series(x, grid)), check_index_type=False, check_freq=False
    )


@pytest.mark.parametrize("seconds", [0.3, 60.0, 5e4, 4e6])
def test_the_way_out_for_uneven_stamps_works_and_keeps_every_observation(seconds):
    waits = np.random.default_rng(0).exponential(seconds, 200)
    y = pd.Series(noise(200, 0, 0), pd.Timestamp("2000") + pd.to_timedelta(waits.cumsum(), "s"))
    with pytest.raises(ValueError, match="uneven") as error:
        read_sample(y, gaps=True)
    bins = y.resample(re.search(r'resample\("(\w+)"\)', str(error.value))[1])
    assert read_sample(bins.mean(), gaps=True).n_observed == (bins.count() > 0).sum() > 40


@pytest.mark.parametrize("first", [1960, 0])
def test_labels_that_sktime_reads_as_steps_get_a_warning(first):
    y = line(pd.Index(np.arange(first, first + 60)))
    forecaster, wanted = BrokenTrendForecaster().fit(y.iloc[:55]), y.index[55:]
    with pytest.warns(
        UnknownTimeWarning, match=f"{first + 55} means {2 * first + 109}.*is_relative=False"
    ):
        assert forecaster.predict(wanted).index[0] == 2 * first + 109
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        found = forecaster.predict(ForecastingHorizon(wanted, is_relative=False))
        forecaster.predict(range(1, 3000))
        forecaster.predict([100])
    pd.testing.assert_series_equal(found, y.iloc[55:])


@pytest.mark.parametrize(("freq", "period"), [("Y", 1), ("Q", 4), ("M", 12), ("W", 52), ("D", 7)])
def test_periods_of_any_century_give_the_same_fit(freq, period):
    t = np.arange(220)
    values = np.random.default_rng(0).normal(size=220) + 8.0 * (t >= 110)
    values += 3.0 * np.sin(2.0 * np.pi * t / period)
    # The calendar repeats every 400 years.
    old, new = (
        pd.Series(values, pd.period_range(start, periods=220, freq=freq))
        for start in ("0622-01-01", "1822-01-01")
    )
    ancient, modern = (BrokenTrendForecaster().fit(y) for y in (old, new))
    assert ancient.break_dates_ == [old.index[109]]
    np.testing.assert_allclose(ancient.predict([1, 5]), modern.predict([1, 5]))
    known = BreakDetector(break_dates=old.index[109]).fit(old)
    assert list(known.break_indices_) == [110]
    drawn = known.plot().lines[0].get_xdata()
    assert pd.Timestamp(drawn[-1]).year == old.index[-1].year


def test_a_year_of_three_digits_names_a_date():
    y = pd.Series(noise(60), pd.period_range("0622", periods=60, freq="Y"))
    assert list(BreakDetector(break_dates=651).fit(y).break_indices_) == [30]
