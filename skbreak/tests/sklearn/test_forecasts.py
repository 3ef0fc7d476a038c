import warnings

import numpy as np
import pandas as pd
import pytest
from sklearn.compose import TransformedTargetRegressor
from sklearn.linear_model import LinearRegression
from sklearn.model_selection import GridSearchCV, TimeSeriesSplit
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sktime.forecasting.naive import NaiveForecaster

import skbreak
from skbreak import UnknownTimeWarning
from skbreak.sklearn import BreakFeatures, DetrendedRegressor, GLSDetrender
from skbreak.tests.helpers import broken_line, noise, quarterly

LINE = quarterly(broken_line(100, (40, 5, -1)))
X = pd.DataFrame({"a": LINE, "b": quarterly(broken_line(100, (60, -4, 2)))})
DATED = X.set_axis(X.index.to_timestamp()).rename_axis("date").reset_index()
NUMBERED = np.column_stack([np.arange(1900, 2000), X])
ROWS = [80, 82, 87]
TIMED = [(X, None), (DATED, "date"), (NUMBERED, 0)]
pytestmark = pytest.mark.filterwarnings("error::skbreak.UnknownTimeWarning")


def take(data, rows):
    return data.iloc[rows] if hasattr(data, "iloc") else data[rows]


@pytest.mark.parametrize(("data", "column"), TIMED)
def test_detrender_on_many_columns(data, column):
    detrender = GLSDetrender(time_column=column).set_output(transform="pandas").fit(data[:80])
    result = detrender.transform(take(data, ROWS))
    assert [b.tolist() for b in detrender.break_indices_.values()] == [[40], [60]]
    assert list(result) == list(detrender.get_feature_names_out())
    np.testing.assert_allclose(result.iloc[:, -2:], 0, atol=1e-9)
    restored = pd.DataFrame(detrender.inverse_transform(result))
    np.testing.assert_allclose(restored.iloc[:, -2:], X.iloc[ROWS])


@pytest.mark.parametrize(("data", "column"), TIMED)
def test_forecasts_across_gaps(data, column):
    models = [
        DetrendedRegressor(LinearRegression(), time_column=column),
        DetrendedRegressor(LinearRegression(), GLSDetrender(time_column=column)),
        make_pipeline(BreakFeatures(time_column=column), LinearRegression()),
    ]
    for model in models:
        forecast = model.fit(data[:80], LINE[:80]).predict(take(data, ROWS))
        np.testing.assert_allclose(forecast, LINE.iloc[ROWS])


def test_under_a_papers_method_the_regressor_learns_the_detrended_target():
    x = quarterly(noise(100, 1, 0), "x").to_frame()
    y = LINE + 0.5 * x["x"]
    detrender = skbreak.GLSDetrender(method="gls").fit(y[:80])
    model = DetrendedRegressor(LinearRegression(), detrender).fit(x[:80], y[:80])
    inner = LinearRegression().fit(x[:80], detrender.transform(y[:80]))
    expected = detrender.inverse_transform(pd.Series(inner.predict(x[80:]), x.index[80:]))
    np.testing.assert_allclose(model.predict(x[80:]), expected)


def test_feature_names_and_kept_columns():
    features = BreakFeatures(keep_original_columns=True, time_column="date")
    result = features.set_output(transform="pandas").fit_transform(DATED, LINE)
    assert list(result) == ["a", "b", "trend", "level_1", "slope_1"]
    assert result.iloc[41].tolist() == [*X.iloc[41], 42, 1, 2]


def test_a_scaler_that_drops_the_index_is_noticed():
    pipeline = make_pipeline(StandardScaler(), DetrendedRegressor(LinearRegression()))
    np.testing.assert_allclose(pipeline.fit(X[:80], LINE[:80]).predict(X[:80]), LINE[:80])
    with pytest.warns(UnknownTimeWarning, match="set_output"):
        np.testing.assert_allclose(pipeline.predict(X[80:]), LINE[80:])
    pipeline.set_output(transform="pandas").fit(X[:80], LINE[:80])
    np.testing.assert_allclose(pipeline.predict(X.iloc[ROWS]), LINE.iloc[ROWS])


def test_row_numbers_that_start_again_are_noticed():
    pipeline = make_pipeline(StandardScaler(), DetrendedRegressor(LinearRegression()))
    pipeline.set_output(transform="pandas").fit(X[:80].to_numpy(), LINE[:80])
    np.testing.assert_allclose(pipeline.predict(X[:30].to_numpy()), LINE[:30])
    with pytest.warns(UnknownTimeWarning, match="starts at 0 again"):
        pipeline.predict(X[80:].to_numpy())


def test_transformed_target_regressor_warns_that_it_has_no_dates():
    model = TransformedTargetRegressor(transformer=GLSDetrender(), check_inverse=False)
    with pytest.warns(UnknownTimeWarning):
        np.testing.assert_allclose(model.fit(X[:80], LINE[:80]).predict(X[80:]), LINE[80:])


def test_an_sktime_pipeline_points_to_the_twin():
    with pytest.raises(TypeError, match=r"use its twin, skbreak\.GLSDetrender"):
        (GLSDetrender() * NaiveForecaster()).fit(LINE)


def test_grid_search_leaks_nothing_from_the_test_fold():
    x, y = quarterly(noise(100, 1, 0), "x").to_frame(), LINE + 0.3 * noise(100, 2, 0)
    grid = [
        {"detrender__n_breaks": [0, 1], "detrender__model": ["level", "both"]},
        {
            "detrender__break_dates": ["1979Q4"],
            "detrender__method": ["ols"],
            "detrender__trim": [4],
        },
    ]
    cv = TimeSeriesSplit(3, test_size=10, gap=2)
    search = GridSearchCV(DetrendedRegressor(LinearRegression()), grid, cv=cv, error_score="raise")
    first = search.fit(x, y).cv_results_["split0_test_score"]
    assert search.best_params_ == {"detrender__n_breaks": 1, "detrender__model": "both"}
    alone = DetrendedRegressor(LinearRegression(), GLSDetrender("both", n_breaks=1))
    alone.fit(x[:68], y[:68])
    assert first[search.best_index_] == pytest.approx(alone.score(x[70:80], y[70:80]))


def test_a_misspelt_time_column():
    with pytest.raises(ValueError, match=r"Valid values: \['date', 'a', 'b'\]"):
        GLSDetrender(time_column="Date").fit(DATED)


def test_a_papers_trend_that_takes_over_a_drifting_regressor_warns():
    drifting = noise(100, 1) + 20 * np.sin(np.arange(100) / 25)
    model = DetrendedRegressor(LinearRegression(), GLSDetrender(method="ols"))
    rest = LINE + 0.3 * noise(100, 2, 0)
    with pytest.warns(UserWarning, match="X drifts.*BrokenTrendForecaster"):
        model.fit(quarterly(drifting).to_frame(), rest + 3 * drifting)
    assert abs(model.regressor_.coef_[0] - 3) > 1
    with warnings.catch_warnings(action="error"):
        model.fit(quarterly(drifting).to_frame(), LINE + noise(100, 3))
        model.fit(quarterly(noise(100, 4, 0)).to_frame(), rest + 3 * noise(100, 4, 0))
