import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pandas.testing import assert_frame_equal, assert_series_equal
from sklearn.neighbors import KNeighborsRegressor
from sktime.forecasting.compose import TransformedTargetForecaster, YfromX
from sktime.forecasting.naive import NaiveForecaster

from skbreak import BrokenTrendForecaster, Residualizer
from skbreak.tests.helpers import broken_line, noise, quarterly

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
Y = quarterly(60 + broken_line(120, (50, 12, -1)) + np.tile([6, -2, -5, 1], 30) + noise(120))
TRAIN, NEW = Y[:100], Y[100:]
STEP = Residualizer().fit(TRAIN)


def zero():
    return NaiveForecaster("mean")


@pytest.mark.parametrize("settings", [{}, {"method": "gls", "sp": 4}])
def test_the_output_is_the_forecasters_one_step_error(settings):
    forecaster = BrokenTrendForecaster(**settings).fit(TRAIN)
    step = Residualizer().set_params(**{f"forecaster__{k}": v for k, v in settings.items()})
    assert_series_equal(step.fit_transform(TRAIN), TRAIN - forecaster.predict(TRAIN.index))
    errors = []
    for date, value in NEW[:5].items():
        errors.append(value - forecaster.predict([1]).item())
        forecaster.update(NEW[date:date], update_params=False)
    np.testing.assert_allclose(step.transform(NEW[:5]), errors)


@given(rows=st.lists(st.integers(0, 99), min_size=1, unique=True))
def test_the_inverse_is_exact_on_any_rows_of_the_sample(rows):
    assert_series_equal(STEP.inverse_transform(STEP.transform(TRAIN.iloc[rows])), TRAIN.iloc[rows])


@given(row=st.integers(0, 19), surprise=st.floats(-100, 1e4))
def test_a_surprise_comes_out_whole_and_changes_nothing_before_it(row, surprise):
    change = STEP.transform(NEW + surprise * (np.arange(20) == row)) - STEP.transform(NEW)
    np.testing.assert_allclose(change[: row + 1], [0] * row + [surprise], atol=1e-8)


def test_zeros_give_the_forecast_at_a_horizon_with_gaps():
    dates = NEW.index[[0, 2, 17]]
    expected = BrokenTrendForecaster().fit(TRAIN).predict(dates)
    assert_series_equal(STEP.inverse_transform(0 * expected), expected)
    pipeline = (Residualizer() * zero()).fit(TRAIN)
    assert_series_equal(pipeline.predict([1, 3, 18]), expected + STEP.transform(TRAIN).mean())


def test_weekdays_keep_their_season_across_a_holiday_to_come():
    days = pd.bdate_range("2020-06-01", "2020-12-31").drop(["2020-07-03", "2020-12-25"])
    clean = pd.Series(100 + 5.0 * (days.day_of_week == 0), days)
    y = clean + 0.1 * noise(len(days), 0, 0)
    np.testing.assert_allclose(Residualizer().fit(y[:-12]).transform(y[-12:]), 0, atol=0.4)
    forecast = (Residualizer() * zero()).fit(y[:-12]).predict(days[-12:])
    np.testing.assert_allclose(forecast, clean[-12:], atol=0.2)


def test_gaps_stay_and_take_up_time():
    holes = Y.mask(np.isin(np.arange(120), [7, 8, 104]))
    step = Residualizer().fit(holes[:100])
    result = step.transform(holes)
    assert_series_equal(result.isna(), holes.isna())
    assert_series_equal(step.transform(holes.dropna()), result.dropna())
    assert result.abs().max() < 5


def test_series_of_any_size_pool():
    panel = pd.concat({"small": 1e-3 * TRAIN, "large": 1e6 * TRAIN}, names=["id", "t"]).to_frame()
    step = Residualizer(scale=True)
    result = step.fit_transform(panel)
    assert_frame_equal(result.loc["small"], result.loc["large"], atol=1e-6)
    assert np.mean(result**2) == pytest.approx(1)
    assert_frame_equal(step.inverse_transform(result), panel)


@pytest.mark.parametrize("refit", [False, True])
@pytest.mark.parametrize("root", [0.0, 1.0])
def test_a_pipeline_follows_a_new_level(root, refit):
    y = pd.Series(100 + noise(230, 1, root) + 30 * (np.arange(230) >= 200))
    pipeline = (Residualizer() * zero()).fit(y[:200]).update(y[200:], update_params=refit)
    assert pipeline.predict([1]).to_dict() == {230: pytest.approx(y[-5:].mean(), abs=3)}


def test_a_learner_adds_what_a_known_feature_explains():
    X = quarterly(np.random.default_rng(0).uniform(-2, 2, 240), "x").to_frame()
    y = broken_line(240, (120, 12, -1)) + np.tile([6, -2, -5, 1], 60) + noise(240, 1, 0)
    y = (y + 4 * X["x"] ** 2).rename("y")
    pipeline = Residualizer() * YfromX(KNeighborsRegressor())
    forecasts = [
        model.fit(y[:216], X[:216]).predict(y.index[216:], X[216:])
        for model in (pipeline, BrokenTrendForecaster())
    ]
    ours, alone = ((forecast - y[216:]).abs().mean() for forecast in forecasts)
    assert ours < 0.6 * alone


def test_a_pipelines_interval_grows_as_that_of_a_walk_does():
    y = pd.Series(noise(600, 3))
    pipeline = (Residualizer(scale=True) * zero()).fit(y)
    bounds = pipeline.predict_interval([1, 16], coverage=0.9).to_numpy()
    alone = BrokenTrendForecaster().fit(y)
    np.testing.assert_allclose(bounds, alone.predict_interval([1, 16], coverage=0.9), atol=0.1)
    assert np.ptp(bounds[1]) == pytest.approx(4 * np.ptp(bounds[0]), rel=0.1)
    np.testing.assert_allclose(pipeline.predict_quantiles([1, 16], alpha=[0.05, 0.95]), bounds)
    np.testing.assert_allclose(pipeline.predict_var([1, 16]), alone.predict_var([1, 16]), rtol=0.05)
    with pytest.warns(UserWarning, match="too narrow.*DatedPipeline"):
        TransformedTargetForecaster([Residualizer(), zero()]).fit(y).predict_interval([1, 16])


def test_the_summary_and_the_plot_show_what_is_taken_out():
    assert f"shocks of {np.sqrt(np.mean(STEP.transform(TRAIN) ** 2)):.4g}" in STEP.summary()
    (line,) = [line for line in STEP.plot().lines if line.get_label() == "expected"]
    np.testing.assert_allclose(line.get_ydata(), TRAIN - STEP.transform(TRAIN))
    assert STEP.break_dates_ == [Y.index[49]]


def test_what_cannot_be_done_is_named():
    with pytest.raises(ValueError, match="before the first training row, 1965Q1"):
        Residualizer().fit(Y[20:]).transform(Y)
    with pytest.raises(ValueError, match="Detrender"):
        Residualizer(NaiveForecaster()).fit(Y)
    with pytest.raises(ValueError, match="scale='yes'"):
        Residualizer(scale="yes").fit(Y)
    with pytest.raises(ValueError, match="across missing"):
        Residualizer(BrokenTrendForecaster(method="ols", sp=4)).fit(TRAIN).transform(NEW[3:])
