import numpy as np
import pandas as pd
import polars as pl
import pytest
from sklearn.model_selection import GridSearchCV, TimeSeriesSplit
from sklearn.utils.estimator_checks import check_estimator

from skbreak import BaiPerronTest, UnknownTimeWarning
from skbreak.sklearn import RegimeRegressor
from skbreak.tests.helpers import noise, quarterly
from skbreak.tests.sklearn.test_conformance import ORDER_CHECKS

N = 120
X = pd.DataFrame({"a": quarterly(noise(N, 1, 0)), "b": quarterly(noise(N, 2, 0))})
TRUTH = np.where(np.arange(N) < 40, 1 + 3 * X["a"], -2 * X["a"]) + X["b"]
Y = TRUTH + 0.1 * noise(N, 3, 0)


@pytest.mark.filterwarnings("ignore")
def test_scikit_learn_conformance():
    results = check_estimator(
        RegimeRegressor(n_boot=3), expected_failed_checks=ORDER_CHECKS, on_fail=None
    )
    assert not {r["check_name"]: r["exception"] for r in results if r["status"] == "failed"}


@pytest.mark.parametrize("options", [{"n_boot": 19}, {"n_breaks": 2, "fixed": "b", "n_boot": 1}])
def test_it_is_the_fit_of_the_test(options):
    model, test = RegimeRegressor(**options).fit(X, Y), BaiPerronTest(**options).fit(X, Y)
    pd.testing.assert_frame_equal(model.coef_, test.coef_)
    pd.testing.assert_frame_equal(model.break_intervals(), test.break_intervals())
    np.testing.assert_allclose(Y - model.predict(X), test.residuals_, atol=1e-12)


def test_each_row_gets_the_regime_of_its_date_whatever_the_order():
    rows = np.random.default_rng(0).permutation(N)
    model = RegimeRegressor("bic").fit(X[10:100][::-1], TRUTH[10:100][::-1])
    assert model.break_dates_ == [X.index[39]]
    np.testing.assert_allclose(model.predict(X.iloc[rows, ::-1]), TRUTH.iloc[rows])
    with pytest.raises(ValueError, match="feature names"):
        model.predict(X.rename(columns={"a": "c"}))
    with pytest.raises(ValueError, match="NaN"):
        model.predict(X.shift())


def test_time_from_a_column_or_from_the_order_of_an_array():
    dated = pl.DataFrame({"year": np.arange(1900, 1900 + N), **X.to_dict("list")})
    model = RegimeRegressor(1, fixed="b", time_column="year").fit(dated, TRUTH)
    assert model.break_dates_ == [1939]
    np.testing.assert_allclose(model.predict(dated[::-1, ::-1]), TRUTH[::-1])
    means = RegimeRegressor(1, time_column="year").fit(dated[["year"]], np.arange(N) >= 40)
    np.testing.assert_allclose(means.predict(dated[["year"]][39:41]), [0, 1], atol=1e-12)
    model = RegimeRegressor(1).fit(X.to_numpy()[:100], TRUTH[:100])
    np.testing.assert_allclose(model.predict(X.to_numpy()[:100]), TRUTH[:100])
    with pytest.warns(UnknownTimeWarning):
        np.testing.assert_allclose(model.predict(X.to_numpy()[100:]), TRUTH[100:])


def test_a_test_frame_whose_index_starts_again_gets_a_warning():
    model = RegimeRegressor(1).fit(X[:100].reset_index(drop=True), Y[:100])
    with pytest.warns(UnknownTimeWarning, match="starts at 0 again"):
        model.predict(X[100:].reset_index(drop=True))


def test_a_grid_search_finds_that_there_is_a_break():
    grid = {"n_breaks": [0, 1], "fixed": [None, ["a"]]}
    search = GridSearchCV(RegimeRegressor(), grid, cv=TimeSeriesSplit(2, test_size=20)).fit(X, Y)
    assert search.best_params_ == {"n_breaks": 1, "fixed": None}


def test_an_early_fold_ignores_a_later_date_and_a_redundant_column():
    with pytest.warns(UserWarning, match="'d' is constant.*coefficient 0"):
        model = RegimeRegressor(break_dates="1985Q1").fit(X[:30].assign(d=0.0), TRUTH[:30])
    np.testing.assert_allclose(model.coef_, [[1, 3, 1, 0]])
