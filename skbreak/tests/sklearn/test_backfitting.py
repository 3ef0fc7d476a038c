"""`DetrendedRegressor` is no worse than the regressor alone, whatever the features know."""

import numpy as np
import pandas as pd
import pytest
from sklearn.dummy import DummyRegressor
from sklearn.linear_model import LinearRegression
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import OneHotEncoder
from sklearn.tree import DecisionTreeRegressor

from skbreak.sklearn import DetrendedRegressor
from skbreak.tests.helpers import broken_line, noise, quarterly

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def error(model, X, y, n_train):
    return np.abs(model.fit(X[:n_train], y[:n_train]).predict(X[n_train:]) - y[n_train:]).mean()


@pytest.mark.parametrize("seed", range(3))
def test_a_lag_among_the_features(seed):
    y = pd.Series(100 + 0.5 * np.arange(400) + noise(400, seed))
    X, y = y.shift(1).to_frame("lag")[1:], y[1:]
    bare = error(LinearRegression(), X, y, 300)
    assert error(DetrendedRegressor(LinearRegression()), X, y, 300) < 1.2 * bare
    tree = DecisionTreeRegressor(min_samples_leaf=20)
    assert error(DetrendedRegressor(tree), X, y, 300) < 0.6 * error(tree, X, y, 300)


@pytest.mark.parametrize("seed", range(3))
def test_a_feature_that_drifts_keeps_its_effect_beside_a_break(seed):
    x = noise(120, seed) + 20 * np.sin(np.arange(120) / 25)
    y = broken_line(120, (40, 5, -1)) + 3 * x + 0.3 * noise(120, seed + 9, 0)
    model = DetrendedRegressor(LinearRegression())
    assert error(model, quarterly(x).to_frame(), quarterly(y), 110) < 1.5
    assert model.regressor_.coef_[0] == pytest.approx(3, abs=0.15)


def test_the_present_level_of_a_walk_is_carried_forward():
    y = pd.Series(0.1 * noise(300, 0, 0) + 10 * np.sin(np.arange(300) / 30) + noise(300, 1))
    X = pd.DataFrame({"x": noise(301, 2, 0)})
    model = DetrendedRegressor(DummyRegressor()).fit(X[:300], y)
    assert model.predict(X[300:])[0] == pytest.approx(y.iloc[-1], abs=1)


def test_seasons_that_the_features_lack_are_forecast():
    X = quarterly(noise(100, 1, 0)).to_frame()
    y = broken_line(100) + np.tile([6, -2, -5, 1], 25) + 2 * X["y"] + 0.1 * noise(100, 2, 0)
    assert error(DetrendedRegressor(LinearRegression()), X, y, 88) < 1  # the seasons are 3.5


def test_the_regressor_is_fitted_at_most_eight_times():
    calls = []

    class Counted(LinearRegression):
        def fit(self, X, y):
            calls.append(len(y))
            return super().fit(X, y)

    DetrendedRegressor(Counted()).fit(noise(90, 1)[:, None], noise(90))
    assert (len(calls), calls[-1]) == (8, 90)


def test_a_category_that_one_fold_lacks_leaves_a_single_fit():
    X = pd.DataFrame({"kind": np.where(noise(100, 0, 0) > 0, "a", "b")})
    X.loc[85, "kind"] = "rare"
    y = broken_line(100) + 4 * (X["kind"] == "a")
    model = DetrendedRegressor(make_pipeline(OneHotEncoder(), LinearRegression()))
    assert error(model, X, y, 90) < 0.3
