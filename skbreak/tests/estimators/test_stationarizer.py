import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sktime.forecasting.naive import NaiveForecaster

from skbreak import GLSDetrender, GLSUnitRootTest, PerronUnitRootTest, PerronYabuTest, Stationarizer
from skbreak.tests.helpers import broken_line, noise, quarterly

TREND = broken_line(200, (90, 12, -2))
STATIONARY, INTEGRATED = (quarterly(TREND + noise(200, 0, root)) for root in (0.3, 1))


def test_stationary_noise_is_detrended():
    stationarizer = Stationarizer().fit(STATIONARY)
    assert stationarizer.stationary_
    expected = GLSDetrender().fit_transform(STATIONARY)
    pd.testing.assert_series_equal(stationarizer.transform(STATIONARY), expected)


def test_a_unit_root_is_differenced_and_the_break_effects_removed():
    stationarizer = Stationarizer().fit(INTEGRATED)
    steps = INTEGRATED.diff().to_numpy()
    expected = [0, *(steps[1:90] - steps[1:90].mean()), 0, *(steps[91:] - steps[91:].mean())]
    assert not stationarizer.stationary_
    np.testing.assert_allclose(stationarizer.transform(INTEGRATED), expected, atol=1e-9)


@pytest.mark.parametrize("y", [STATIONARY, INTEGRATED])
@given(start=st.integers(0, 160), length=st.integers(1, 60), backwards=st.booleans())
def test_slices_agree_with_the_whole_and_invert_exactly(y, start, length, backwards):
    stationarizer = Stationarizer().fit(y[:160])
    part = y[start : start + length][:: -1 if backwards else 1]
    result = stationarizer.transform(part)
    pd.testing.assert_series_equal(result, stationarizer.transform(y)[part.index], atol=1e-10)
    pd.testing.assert_series_equal(stationarizer.inverse_transform(result), part, atol=1e-10)


def test_differences_forecast_from_the_last_value_and_refuse_a_gap():
    pipeline = (Stationarizer() * NaiveForecaster("mean")).fit(INTEGRATED[:160])
    drift = INTEGRATED.diff()[91:160].mean()
    np.testing.assert_allclose(
        pipeline.predict([1, 2]), INTEGRATED.iloc[159] + drift * np.array([1, 2])
    )
    with pytest.raises(ValueError, match=r"across a gap: 2000Q2"):
        pipeline.predict([1, 3, 8])
    updated = Stationarizer().fit(INTEGRATED[:160]).update(INTEGRATED[160:199], update_params=False)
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
