from functools import cache

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sktime.forecasting.naive import NaiveForecaster

from skbreak import (
    GLSDetrender,
    GLSUnitRootTest,
    PerronUnitRootTest,
    PerronYabuTest,
    Stationarizer,
    UnitRootTest,
)
from skbreak.tests.helpers import broken_line, noise, quarterly

TREND = broken_line(200, (90, 12, -2))
STATIONARY, INTEGRATED = (quarterly(TREND + noise(200, 0, root)) for root in (0.3, 1))
TWICE = quarterly(noise(200, 3).cumsum())


def test_stationary_noise_is_detrended():
    stationarizer = Stationarizer().fit(STATIONARY)
    assert stationarizer.stationary_
    expected = GLSDetrender().fit_transform(STATIONARY)
    pd.testing.assert_series_equal(stationarizer.transform(STATIONARY), expected, atol=0.01)


def test_a_unit_root_is_differenced_and_the_break_effects_removed():
    stationarizer = Stationarizer().fit(INTEGRATED)
    steps = INTEGRATED.diff().to_numpy()
    expected = [0, *(steps[1:90] - steps[1:90].mean()), 0, *(steps[91:] - steps[91:].mean())]
    assert not stationarizer.stationary_
    np.testing.assert_allclose(stationarizer.transform(INTEGRATED), expected, atol=1e-9)


@cache
def fitted(key):
    y = next(y for y in (STATIONARY, INTEGRATED, TWICE) if id(y) == key)
    return Stationarizer().fit(y[:160])


@pytest.mark.parametrize("y", [STATIONARY, INTEGRATED, TWICE])
@given(start=st.integers(0, 160), length=st.integers(1, 60), backwards=st.booleans())
def test_slices_agree_with_the_whole_and_invert_exactly(y, start, length, backwards):
    stationarizer = fitted(id(y))
    part = y[start : start + length][:: -1 if backwards else 1]
    result = stationarizer.transform(part)
    pd.testing.assert_series_equal(result, stationarizer.transform(y)[part.index], atol=1e-8)
    pd.testing.assert_series_equal(stationarizer.inverse_transform(result), part, atol=1e-8)


def test_differences_forecast_from_the_last_value_and_refuse_a_gap():
    paper = Stationarizer(GLSUnitRootTest(inference="asymptotic"))
    pipeline = (paper * NaiveForecaster("mean")).fit(INTEGRATED[:160])
    drift = INTEGRATED.diff()[91:160].mean()
    np.testing.assert_allclose(
        pipeline.predict([1, 2]), INTEGRATED.iloc[159] + drift * np.array([1, 2])
    )
    with pytest.raises(ValueError, match=r"across a gap: 2000Q2"):
        pipeline.predict([1, 3, 8])
    updated = paper.fit(INTEGRATED[:160]).update(INTEGRATED[160:199], update_params=False)
    forecast = updated.inverse_transform(0 * INTEGRATED[199:])
    np.testing.assert_allclose(forecast, INTEGRATED.iloc[198] + drift)


def test_a_line_is_forecast_across_gaps():
    pipeline = (Stationarizer() * NaiveForecaster()).fit(pd.Series(np.arange(50.0)))
    np.testing.assert_allclose(pipeline.predict([1, 3, 8]), [50, 52, 57])


def test_other_tests_and_nested_parameters():
    test = PerronUnitRootTest(inference="asymptotic")
    stationarizer = Stationarizer(test).fit(STATIONARY)
    assert not test.is_fitted
    assert stationarizer.break_dates_ == test.fit(STATIONARY).break_dates_
    assert Stationarizer().set_params(test__n_breaks=3).fit(STATIONARY).n_breaks_ == 3
    known = Stationarizer(GLSUnitRootTest(break_dates=["1982Q2", "2030Q1"], n_boot=19))
    assert known.fit(STATIONARY).break_indices_.tolist() == [90]
    with pytest.raises(ValueError, match="Valid values"):
        Stationarizer(PerronYabuTest()).fit(STATIONARY)


def test_a_series_too_short_to_test_is_differenced():
    stationarizer = Stationarizer().fit([1, 2, 4, 7])
    assert stationarizer.test_ is None
    np.testing.assert_allclose(stationarizer.transform([1, 2, 4, 7]), [0, -1, 0, 1], atol=1e-12)


@pytest.mark.parametrize("seed", range(10))
def test_a_kinked_line_with_little_noise_is_detrended_and_forecast_across_gaps(seed):
    t = np.arange(1, 141)
    line = pd.Series(
        t - 3.0 * np.maximum(t - 66, 0), pd.period_range("2000-01", periods=140, freq="M")
    )
    pipeline = Stationarizer() * NaiveForecaster("mean")
    pipeline.fit(line[:120] + 0.05 * noise(120, seed, 0.0))
    np.testing.assert_allclose(pipeline.predict([1, 7, 20]), line.iloc[[120, 126, 139]], atol=0.15)


def test_each_order_of_integration_is_found():
    def orders(make):
        return [Stationarizer().fit(make(seed)).n_differences_ for seed in range(12)]

    assert orders(lambda seed: noise(100, seed, 0.0)) == [0] * 12
    assert orders(lambda seed: noise(100, seed) + broken_line(100, (50, 0, 4))).count(1) >= 10
    assert orders(lambda seed: noise(100, seed).cumsum()).count(2) >= 10


def test_second_differences_lose_no_more_than_clear_breaks():
    stationarizer = Stationarizer().fit(TWICE)
    assert (stationarizer.n_differences_, stationarizer.n_breaks_) == (2, 0)
    np.testing.assert_allclose(
        stationarizer.transform(TWICE), [0, 0, *np.diff(TWICE, 2)], atol=1e-9
    )
    future = quarterly(np.zeros(203))[200:]
    onward = TWICE.iloc[-1] + TWICE.diff().iloc[-1] * np.arange(1, 4)
    np.testing.assert_allclose(stationarizer.inverse_transform(future), onward)
    jumped = Stationarizer().fit(TWICE + 60.0 * (np.arange(200) >= 120))
    assert (jumped.n_differences_, jumped.break_indices_.tolist()) == (2, [120])
    assert Stationarizer(max_differences=1).fit(TWICE).n_differences_ == 1
    with pytest.raises(ValueError, match="max_differences=3"):
        Stationarizer(max_differences=3).fit(TWICE)


@pytest.mark.parametrize("n_obs", [30, 50, 51, 100])
@pytest.mark.parametrize(("unit", "sd"), [(1.0, 0.0), (0.1, 0.0), (1.0, 0.01)])
def test_a_parabola_is_differenced_twice_and_has_no_kinks(n_obs, unit, sd):
    y = unit * np.arange(n_obs) ** 2 + sd * noise(n_obs, 0, 0.0)
    stationarizer = Stationarizer().fit(y)
    assert (stationarizer.n_differences_, stationarizer.n_breaks_) == (2, 0)


@pytest.mark.parametrize("y", [INTEGRATED, TWICE])
def test_in_sample_dates_do_not_change_the_forecast(y):
    pipeline = (Stationarizer() * NaiveForecaster("mean")).fit(y)
    np.testing.assert_allclose(pipeline.predict([-2, -1, 0, 1, 2])[-2:], pipeline.predict([1, 2]))


def test_seasons_outliers_and_gaps_stay_in_the_output_and_out_of_the_trend():
    y = quarterly(broken_line(120) + np.tile([6, -2, -5, 1], 30) + 0.1 * noise(120, 0, 0.0))
    y.iloc[[40, 70]] += [30, np.nan]
    stationarizer = Stationarizer().fit(y[:100]).update(y[100:])
    assert (stationarizer.stationary_, stationarizer.sp_) == (True, 4)
    assert stationarizer.outlier_dates_ == [y.index[40]]
    np.testing.assert_allclose(stationarizer.transform(y), y - broken_line(120), atol=0.06)


def test_differences_go_across_a_missing_value_and_back():
    y = INTEGRATED.mask(np.isin(np.arange(200), [30, 31, 150]))
    stationarizer = Stationarizer().fit(y)
    result = stationarizer.transform(y)
    assert stationarizer.n_differences_ == 1
    assert result.isna().equals(y.isna())
    assert result.abs().max() < 4
    pd.testing.assert_series_equal(stationarizer.inverse_transform(result), y)


def test_the_papers_settings_bring_the_papers_test():
    assert type(Stationarizer().set_params(test__method="gls").test) is GLSUnitRootTest
    assert type(Stationarizer().set_params(test__n_breaks=1).test) is UnitRootTest


def test_a_rejection_around_a_break_that_the_trend_lacks_is_no_reason_to_detrend():
    y = noise(100, 0, 0.3) + broken_line(100, (50, 0, 0.4))
    stationarizer = Stationarizer(UnitRootTest(break_threshold=1e-100, n_boot=99)).fit(y)
    assert (stationarizer.test_.stationary_, stationarizer.n_breaks_) == (True, 0)
    assert stationarizer.n_differences_ == 1
    assert "but only around" in " ".join(stationarizer.test_.summary().split())
