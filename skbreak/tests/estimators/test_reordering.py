"""In every estimator, the order of rows, of columns and of a panel's members changes nothing."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sklearn.base import clone
from sklearn.linear_model import LinearRegression

import skbreak
import skbreak.sklearn
from skbreak.tests.helpers import broken_line, noise, quarterly

Y = quarterly(broken_line(48, (25, 9, -1)) + noise(48, 0, 0.3))
X = pd.DataFrame({"a": noise(48, 1), "b": 100 + noise(48, 2)}, Y.index)
PANEL = pd.concat({"north": X, "east": X.add(Y, axis=0), "west": -X}, names=["id", "time"])
TESTS = [name for name in skbreak.__all__ if name.endswith("Test")]
OF_REGRESSIONS = ["AraiKurozumiTest", "BaiPerronTest", "GregoryHansenTest"]
pytestmark = pytest.mark.filterwarnings("ignore")


def with_shuffles(test):
    """Pass a function that puts the rows and columns of pandas data in a new order each time."""

    def shuffler(seed):
        rng = np.random.default_rng(seed)

        def shuffled(data):
            data = data.iloc[rng.permutation(len(data))]
            return data.iloc[:, rng.permutation(data.shape[1])] if data.ndim == 2 else data

        return shuffled

    return settings(max_examples=3)(given(shuffled=st.integers(0, 999).map(shuffler))(test))


def assert_same(result, expected):
    np.testing.assert_allclose(result.reindex_like(expected), expected, rtol=1e-6, atol=1e-8)


@pytest.mark.parametrize("name", [*TESTS, "BreakDetector"])
@with_shuffles
def test_tests_and_the_detector(name, shuffled):
    estimator, data = getattr(skbreak, name)(), (X, Y) if name in OF_REGRESSIONS else (Y,)
    if "n_boot" in estimator.get_params():
        estimator.set_params(n_boot=19)
    ordered, mixed = estimator.clone().fit(*data), estimator.fit(*map(shuffled, data))
    assert mixed.break_dates_ == ordered.break_dates_
    for result in ("test_statistic_", "pvalue_", "ssr_"):
        assert getattr(mixed, result, 0) == pytest.approx(getattr(ordered, result, 0))


@pytest.mark.parametrize("data", [X, PANEL], ids=["frame", "panel"])
@pytest.mark.parametrize("kind", [skbreak.GLSDetrender, skbreak.Stationarizer])
@with_shuffles
def test_transformers(kind, data, shuffled):
    mixed = kind().fit(shuffled(data))
    result = mixed.transform(shuffled(data))
    assert_same(result, kind().fit_transform(data))
    assert_same(mixed.inverse_transform(shuffled(result)), data)


@with_shuffles
def test_features(shuffled):
    features, y = skbreak.BreakFeatures(keep_original_columns=True), PANEL[["a"]]
    expected = features.clone().fit_transform(PANEL, y)
    assert_same(features.fit(shuffled(PANEL), shuffled(y)).transform(shuffled(PANEL)), expected)


@with_shuffles
def test_the_forecaster(shuffled):
    past = PANEL.index.get_level_values("time") < Y.index[40]
    ordered = skbreak.BrokenTrendForecaster().fit(PANEL[past]).update(PANEL[~past])
    mixed = (
        skbreak.BrokenTrendForecaster().fit(shuffled(PANEL[past])).update(shuffled(PANEL[~past]))
    )
    assert_same(mixed.predict([1, 4]), ordered.predict([1, 4]))


@pytest.mark.parametrize(
    "model",
    [
        skbreak.sklearn.GLSDetrender().set_output(transform="pandas"),
        skbreak.sklearn.BreakFeatures().set_output(transform="pandas"),
        skbreak.sklearn.DetrendedRegressor(LinearRegression()),
        skbreak.sklearn.RegimeRegressor(n_breaks=1),
    ],
    ids=lambda model: type(model).__name__,
)
@with_shuffles
def test_scikit_learn_estimators(model, shuffled):
    def result(x, new):  # scikit-learn matches y by position, and wants the columns of `fit`
        fitted, new = clone(model).fit(x, Y[x.index]), new[x.columns]
        if hasattr(model, "predict"):
            return pd.Series(fitted.predict(new), new.index)
        return fitted.transform(new)

    assert_same(result(shuffled(X), shuffled(X)), result(X, X))
