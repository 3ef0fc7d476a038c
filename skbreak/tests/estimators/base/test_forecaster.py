"""Forecasts land on the right dates and the right series, whatever the container."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pandas.testing import assert_frame_equal, assert_series_equal
from sktime.forecasting.compose import TransformedTargetForecaster
from sktime.forecasting.naive import NaiveForecaster
from sktime.split import ExpandingWindowSplitter

from skbreak import BrokenTrendForecaster, GLSDetrender
from skbreak.exceptions import UnknownTimeWarning
from skbreak.tests.helpers import broken_line, noise, quarterly

Y = quarterly(broken_line(60) + noise(60))
FRAME = pd.DataFrame({"b": 1000 + Y, "a": quarterly(noise(60, 1))})
PANEL = pd.concat({"north": FRAME, "east": -3 * FRAME}, names=["id", "time"])
EARLY = PANEL.index.get_level_values("time") < Y.index[50]


def fit(y):
    return BrokenTrendForecaster(n_breaks=0).fit(y)


@pytest.mark.parametrize("form", [lambda days: days, lambda days: days.strftime("%Y-%m-%d")])
def test_trading_days_come_back_exactly_as_asked(form):
    holidays = ["2020-09-07", "2020-11-26", "2020-12-25", "2021-01-01"]
    days = pd.bdate_range("2020-07-01", "2021-01-08").drop(holidays)
    y = pd.Series(broken_line(len(days)), form(days))
    forecaster = fit(y[:-30])
    forecast = forecaster.predict(y.index[-30:])
    assert forecast.index.equals(days[-30:])
    assert forecaster.predict_interval(y.index[-30:]).index.equals(days[-30:])
    np.testing.assert_allclose(forecast, y[-30:])


def test_a_horizon_on_an_integer_index_names_the_labels_that_it_does_in_sktime():
    y = pd.Series(broken_line(30), range(1850, 2000, 5))
    forecast = fit(y).predict([5, 15])
    assert forecast.index.equals(NaiveForecaster().fit(y).predict([5, 15]).index)
    np.testing.assert_allclose(forecast, broken_line(33)[[30, 32]])
    with pytest.warns(UnknownTimeWarning, match="multiples of 5"):
        assert_series_equal(fit(y).predict([1, 3]), forecast)
    with pytest.warns(UnknownTimeWarning, match="multiples of 5"):
        assert_series_equal((GLSDetrender() * NaiveForecaster()).fit(y).predict([1, 3]), forecast)
    with pytest.raises(ValueError, match="horizon in multiples of 5"):
        TransformedTargetForecaster([GLSDetrender(), NaiveForecaster()]).fit(y).predict([1, 2])


@pytest.mark.parametrize("data", [Y, FRAME], ids=["series", "frame"])
@pytest.mark.parametrize("fitted_on", [np.asarray, lambda data: data], ids=["array", "pandas"])
def test_an_array_follows_the_sample(data, fitted_on):
    old, new, expected = fitted_on(data[:50]), data[50:].to_numpy(), fit(data).predict([1, 2])
    np.testing.assert_allclose(np.squeeze(fit(old).update(new).predict([1, 2])), expected)
    np.testing.assert_allclose(np.squeeze(fit(old).update_predict_single(new, [1, 2])), expected)
    forecaster, cv = fit(old), ExpandingWindowSplitter([1], initial_window=8)
    rolled = [fit(data[:end]).predict([1]).iloc[0] for end in (58, 59)]
    np.testing.assert_allclose(np.squeeze(forecaster.update_predict(new, cv)), rolled)
    assert type(forecaster.predict([1])) is type(old)


@pytest.mark.parametrize("data", [Y, FRAME], ids=["series", "frame"])
def test_a_horizon_counts_from_the_last_row_even_if_it_is_missing(data):
    late = data.copy()
    late.iloc[-2:] = np.nan
    forecaster = BrokenTrendForecaster(n_breaks=0)
    expected = forecaster.clone().fit(data[:-2]).predict([2, 3, 6])
    assert expected.index.equals(NaiveForecaster().fit(late).predict([0, 1, 4]).index)
    for split in (60, 59, 58, 50):
        forecaster.fit(late[:split])
        if split < 60:
            forecaster.update(late[split:])
        assert_frame_equal(pd.DataFrame(forecaster.predict([0, 1, 4])), pd.DataFrame(expected))
    from_array = forecaster.fit(late.to_numpy()[:59]).update(late.to_numpy()[59:])
    np.testing.assert_allclose(np.squeeze(from_array.predict([0, 1, 4])), expected)


def test_the_papers_methods_count_from_the_last_observation_and_say_so():
    forecaster, late = BrokenTrendForecaster(method="gls"), Y.mask(np.arange(60) > 57)
    expected = forecaster.clone().fit(Y[:58]).predict([1])
    with pytest.warns(UnknownTimeWarning, match=f"last observation, {Y.index[57]}"):
        assert_series_equal(forecaster.fit(late).predict([1]), expected)
    with pytest.warns(UnknownTimeWarning, match="last observation"):
        assert_series_equal(forecaster.fit(Y[:50]).update(late[50:]).predict([1]), expected)


def test_an_array_follows_the_missing_rows_too():
    line = broken_line(40)
    start = np.append(line[:28], [np.nan, np.nan])
    np.testing.assert_allclose(fit(start).update(line[30:39]).predict([1]), line[39:])
    with pytest.warns(UnknownTimeWarning):
        np.testing.assert_allclose(GLSDetrender().fit(start).transform(line[30:]), 0, atol=1e-9)


@pytest.mark.parametrize("name", ["models_", "break_dates_", "sp_"])
def test_a_fit_of_several_series_says_where_its_attributes_are(name):
    with pytest.raises(AttributeError, match=f"no single {name}.*forecasters_"):
        getattr(fit(FRAME), name)
    with pytest.raises(AttributeError, match="has no attribute"):
        getattr(BrokenTrendForecaster(), name)


def test_columns_may_start_and_end_at_different_dates():
    frame = FRAME.assign(b=FRAME["b"][12:], a=FRAME["a"][:-2])
    forecaster = fit(frame)
    assert_series_equal(forecaster.predict([1, 3])["b"], fit(FRAME["b"][12:]).predict([1, 3]))
    expected = fit(FRAME["a"][:-2]).predict_interval([3, 5])
    assert_frame_equal(forecaster.predict_interval([1, 3])[["a"]], expected)


@settings(max_examples=5)
@given(st.permutations(range(20)), st.permutations(["a", "b"]))
def test_update_matches_ids_and_columns_by_name(rows, columns):
    updated = fit(PANEL[EARLY]).update(PANEL[~EARLY].iloc[rows][columns])
    forecast = updated.predict([1, 2])
    assert forecast.index.names == ["id", "time"]
    assert updated.cutoff[0] == Y.index[-1]
    for key, name in [("north", "b"), ("east", "a")]:
        np.testing.assert_allclose(
            forecast.loc[key, name], fit(PANEL.loc[key, name]).predict([1, 2])
        )


def test_update_takes_some_of_the_series_and_names_a_stranger():
    forecaster = fit(PANEL[EARLY])
    before = forecaster.predict([1]).loc["north"]
    forecast = forecaster.update(PANEL[~EARLY].loc[["east"]]).predict([1])
    assert_frame_equal(forecast.loc["north"], before)
    assert_frame_equal(forecast.loc["east"], fit(PANEL.loc["east"]).predict([1]))
    with pytest.raises(ValueError, match="'west' is unknown"):
        forecaster.update(PANEL[~EARLY].rename({"east": "west"}))
    with pytest.raises(ValueError, match=r"unknown \['c'\]"):
        forecaster.update(PANEL[~EARLY].rename(columns={"a": "c"}))


def test_a_panel_of_arrays_gives_arrays():
    cube = np.stack([FRAME.to_numpy().T, -3 * FRAME.to_numpy().T])
    expected = fit(PANEL).predict([1, 2]).to_numpy().reshape(2, 2, 2).transpose(0, 2, 1)
    np.testing.assert_allclose(fit(cube).predict([1, 2]), expected)


def test_a_failed_fit_leaves_nothing_fitted():
    forecaster = fit(Y).set_params(ar_order=50)
    with pytest.raises(ValueError, match="ar_order"):
        forecaster.fit(Y)
    assert not forecaster.is_fitted
