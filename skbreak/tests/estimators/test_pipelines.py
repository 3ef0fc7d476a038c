"""Forecast values through sktime's and scikit-learn's composites."""

import numpy as np
import pandas as pd
import pytest
from sklearn.compose import ColumnTransformer
from sklearn.linear_model import LinearRegression
from sklearn.model_selection import GridSearchCV, TimeSeriesSplit
from sklearn.pipeline import make_pipeline
from sktime.forecasting.compose import ForecastingPipeline, YfromX
from sktime.forecasting.model_selection import ForecastingGridSearchCV
from sktime.forecasting.naive import NaiveForecaster
from sktime.param_est.plugin import PluginParamsTransformer
from sktime.split import ExpandingWindowSplitter
from sktime.transformations.compose import TransformIf
from sktime.transformations.difference import Differencer

from skbreak import BreakFeatures, GLSDetrender, GLSUnitRootTest, Stationarizer
from skbreak.tests.helpers import broken_line, noise, quarterly

LINE = quarterly(broken_line(100, (40, 5, -1)))
NOISY = LINE + 0.3 * noise(100, 0, 0)
FH, ROWS = [1, 3, 8], [80, 82, 87]


def feature_pipeline(**options):
    return ForecastingPipeline([BreakFeatures(**options), YfromX(LinearRegression())])


@pytest.mark.parametrize("dates", [LINE.index, LINE.index.to_timestamp(), pd.RangeIndex(7, 107)])
@pytest.mark.parametrize("model", [GLSDetrender() * NaiveForecaster(), feature_pipeline()])
def test_a_horizon_with_gaps(model, dates):
    y = LINE.set_axis(dates)
    forecast = model.clone().fit(y[:80]).predict(FH)
    pd.testing.assert_series_equal(forecast, y.iloc[ROWS], check_freq=False, check_index_type=False)


@pytest.mark.parametrize("model", [GLSDetrender() * NaiveForecaster(), feature_pipeline()])
def test_a_panel_whose_series_have_different_breaks(model):
    panel = pd.concat(
        {"a": LINE, "b": quarterly(broken_line(100))}, names=["id", "time"]
    ).to_frame()
    forecast = model.clone().fit(panel.groupby("id").head(80)).predict(FH)
    np.testing.assert_allclose(forecast, panel.groupby("id").nth(ROWS))


def test_features_beside_exogenous_regressors():
    X = quarterly(0.01 * noise(100, 1, 0), "x").to_frame()
    y = LINE + 3 * X["x"]
    pipeline = feature_pipeline(n_breaks=1, keep_original_columns=True).fit(y[:80], X[:80])
    np.testing.assert_allclose(pipeline.predict(FH, X.iloc[ROWS]), y.iloc[ROWS])


def test_a_test_hands_its_dates_on_and_can_gate_a_step():
    test = GLSUnitRootTest(n_breaks=1, inference="asymptotic")
    plugged = PluginParamsTransformer(test, GLSDetrender("both", n_breaks=0)).fit(NOISY)
    pd.testing.assert_series_equal(
        plugged.transform(NOISY), GLSDetrender(n_breaks=1, method="gls").fit_transform(NOISY)
    )
    gated = TransformIf(test, "stationary", then_trafo=GLSDetrender(), else_trafo=Differencer())
    pd.testing.assert_series_equal(gated.fit_transform(NOISY), GLSDetrender().fit_transform(NOISY))


def test_forecasting_grid_search_scores_each_fold_on_its_own_past():
    cv = ExpandingWindowSplitter(fh=[1, 2, 3], initial_window=60, step_length=15)
    grid = [
        {"GLSDetrender__n_breaks": [0, 1], "GLSDetrender__model": ["level", "both"]},
        {
            "GLSDetrender__trim": [0.45],
            "GLSDetrender__method": ["ols"],
            "GLSDetrender__n_breaks": [1],
        },
        {"GLSDetrender__break_dates": ["1980Q1"]},
    ]
    search = ForecastingGridSearchCV(
        GLSDetrender() * NaiveForecaster("mean"), cv, grid, error_score="raise"
    )
    search.fit(NOISY)
    assert search.best_params_ == {"GLSDetrender__n_breaks": 1, "GLSDetrender__model": "both"}
    errors = []
    for end in (60, 75, 90):
        detrender, test = GLSDetrender(n_breaks=1).fit(NOISY[:end]), NOISY[end : end + 3]
        forecast = detrender.inverse_transform(0 * test + detrender.transform(NOISY[:end]).mean())
        errors.append(((forecast - test) / test).abs().mean())
    assert search.best_score_ == pytest.approx(np.mean(errors))


def test_nested_test_parameters_can_be_searched():
    cv = ExpandingWindowSplitter(fh=[1, 2, 3], initial_window=70, step_length=10)
    grid = {"Stationarizer__test__n_breaks": [0, 1]}
    search = ForecastingGridSearchCV(Stationarizer() * NaiveForecaster("mean"), cv, grid).fit(NOISY)
    assert search.best_params_ == {"Stationarizer__test__n_breaks": 1}


def test_top_level_transformers_inside_scikit_learn():
    X = pd.DataFrame({"broken": LINE, "other": noise(100, 2, 0)})
    columns = ColumnTransformer(
        [("flat", GLSDetrender(), ["broken"]), ("dummies", BreakFeatures(), ["other"])]
    ).set_output(transform="pandas")
    result = columns.fit(X[:80], LINE[:80]).transform(X.iloc[ROWS])
    assert list(result) == [
        "flat__broken",
        "dummies__trend",
        "dummies__level_1",
        "dummies__slope_1",
    ]
    np.testing.assert_allclose(result, [[0, t + 1, 1, t - 39] for t in ROWS], atol=1e-9)

    pipeline = make_pipeline(Stationarizer(), BreakFeatures(), LinearRegression())
    grid = {"breakfeatures__n_breaks": [0, 1], "stationarizer__test__n_breaks": [0]}
    search = GridSearchCV(pipeline, grid, cv=TimeSeriesSplit(2, test_size=10), error_score="raise")
    search.fit(X[["other"]][:80], LINE[:80].to_numpy())
    np.testing.assert_allclose(search.predict(X[["other"]][80:]), LINE[80:])
