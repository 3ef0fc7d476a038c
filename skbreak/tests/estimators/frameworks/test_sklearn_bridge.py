"""The top-level transformers keep scikit-learn's conventions for their input and their output."""

import numpy as np
import pandas as pd
import polars as pl
import pytest
from sklearn import config_context
from sklearn.linear_model import LinearRegression
from sklearn.pipeline import make_pipeline
from sktime.forecasting.compose import ForecastingPipeline, TransformedTargetForecaster, YfromX
from sktime.forecasting.naive import NaiveForecaster

from skbreak import BreakFeatures, GLSDetrender, Stationarizer
from skbreak.tests.helpers import broken_line, noise, quarterly

Y = quarterly(broken_line(50, (20, 9, 0)) + noise(50, 0, 0))
KINDS = [GLSDetrender, Stationarizer, BreakFeatures]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("name", "frame"), [("pandas", pd.DataFrame), ("polars", pl.DataFrame)])
def test_the_global_setting_chooses_the_output(kind, name, frame):
    X = Y.to_numpy()[:, None]
    fitted = kind().fit(X)
    expected = fitted.transform(X)
    with config_context(transform_output=name):
        result = fitted.transform(X)
        assert isinstance(fitted.set_output(transform="default").transform(X), np.ndarray)
    assert isinstance(result, frame)
    assert list(result.columns) == list(fitted.get_feature_names_out())
    np.testing.assert_array_equal(result, expected)


@pytest.mark.parametrize("name", ["pandas", "polars"])
@pytest.mark.parametrize("y", [Y, Y.to_numpy(), pd.concat([Y, 2 * Y], axis=1, ignore_index=True)])
def test_the_global_setting_leaves_sktimes_pipelines_alone(name, y):
    models = [TransformedTargetForecaster([GLSDetrender(), NaiveForecaster()])]
    if y.ndim == 1:
        models.append(ForecastingPipeline([BreakFeatures(), YfromX(LinearRegression())]))
    for model in models:
        expected = model.fit(y).predict([1, 3])
        with config_context(transform_output=name):
            assert repr(model.fit(y).predict([1, 3])) == repr(expected)


@pytest.mark.parametrize("kind", KINDS)
def test_the_columns_of_the_input_are_recorded(kind):
    X = pd.DataFrame({"a": Y, "b": -Y})
    assert not hasattr(kind(), "n_features_in_")
    pipeline = make_pipeline(kind(), LinearRegression()).fit(X, Y)
    assert pipeline.n_features_in_ == 2
    assert pipeline.feature_names_in_.tolist() == ["a", "b"]
    assert kind().fit(pd.concat({1: X, 2: X}), pd.concat({1: Y, 2: Y})).n_features_in_ == 2
    on_array = kind().fit(Y.to_numpy())
    assert on_array.n_features_in_ == 1
    assert not hasattr(on_array, "feature_names_in_")
