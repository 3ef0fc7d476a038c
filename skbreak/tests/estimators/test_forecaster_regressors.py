"""The default forecaster with exogenous regressors."""

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_series_equal
from sktime.forecasting.compose import ForecastingPipeline
from sktime.transformations.exponent import ExponentTransformer

from skbreak import BrokenTrendForecaster
from skbreak.tests.helpers import broken_line, noise, quarterly

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
X = pd.DataFrame(
    {"price": quarterly(50 + noise(108, 1)), "sale": quarterly(noise(108, 2, 0) > 1.5)}
)
CLEAN = (broken_line(108, (60, 4, 0)) - 3 * X["price"] + 20 * X["sale"]).rename("y")
Y = CLEAN + 0.2 * noise(108, 0, 0)
STEPS = np.arange(1, 9)


def fit(y=Y[:100], X=X[:100]):
    return BrokenTrendForecaster().fit(y, X)


@pytest.fixture(scope="module")
def fitted():
    return fit()


def test_a_break_is_found_behind_the_regressors_and_their_pulses_are_no_outliers(fitted):
    assert fitted.exog_coef_.to_dict() == pytest.approx({"price": -3, "sale": 20}, abs=0.15)
    assert (fitted.break_indices_.tolist(), fitted.outlier_dates_) == ([60], [])
    np.testing.assert_allclose(fitted.predict(STEPS, X[100:]), CLEAN[100:], atol=0.25)
    np.testing.assert_allclose(fitted.predict([-5, 0]), CLEAN.iloc[[94, 99]], atol=0.25)


def test_an_exact_relation_is_continued_exactly():
    np.testing.assert_allclose(fit(CLEAN[:100]).predict(STEPS, X[100:]), CLEAN[100:])


def test_a_step_that_a_regressor_explains_is_no_break():
    law = quarterly(1.0 * (np.arange(108) >= 60), "law")
    forecaster = fit((8 * law + noise(108, 0, 0))[:100], law[:100])
    assert forecaster.n_breaks_ == 0
    assert forecaster.predict([1], 0 * law).item() == pytest.approx(0, abs=0.6)


def test_a_seasonal_regressor_is_not_credited_with_other_seasons():
    wave = np.resize([5.0, 0, -5, 0], 108)
    heat = quarterly(wave + noise(108, 3, 0), "heat")
    forecaster = fit((2 * heat + 3 * wave + 0.2 * noise(108, 0, 0))[:100], heat[:100])
    assert forecaster.exog_coef_.item() == pytest.approx(2, abs=0.1)
    np.testing.assert_allclose(
        forecaster.predict(STEPS, heat), (2 * heat + 3 * wave)[100:], atol=0.4
    )


def test_rows_are_matched_by_date_and_columns_by_name(fitted):
    expected, shuffled = fitted.predict(STEPS, X[100:]), X.iloc[::-1, ::-1]
    assert_series_equal(fitted.predict(STEPS, shuffled), expected)
    assert_series_equal(fit(X=shuffled).predict(STEPS, X), expected)
    assert_series_equal(fitted.predict([2, 7], X.iloc[[101, 106]]), expected.iloc[[1, 6]])


def test_arrays_are_matched_by_position(fitted):
    expected, values = fitted.predict([2, 8], X).to_numpy(), X.to_numpy(float)
    forecaster = fit(Y[:100].to_numpy(), values[:100])
    for rows in (values[100:], values[[101, 107]], X[100:].reset_index(drop=True)):
        np.testing.assert_allclose(forecaster.predict([2, 8], rows).ravel(), expected)
    earlier = fit(Y[:97].to_numpy(), values[:97])
    forecast = earlier.update_predict_single(Y[97:100].to_numpy(), [2, 8], values[97:])
    np.testing.assert_allclose(forecast.ravel(), expected)


def test_update_panels_and_pipelines_pass_the_regressors_on(fitted):
    expected = fitted.predict(STEPS, X)
    assert_series_equal(fit(Y[:90]).update(Y[90:100], X).predict(STEPS, X), expected)
    panel = pd.concat({"a": Y[:100], "b": Y[:100]}).to_frame()
    regressors = pd.concat({"b": 7 * X.astype(float), "a": X.astype(float)})
    forecaster = fit(panel, regressors)
    np.testing.assert_allclose(forecaster.predict(STEPS, regressors)["y"], np.tile(expected, 2))
    assert forecaster.forecasters_.loc["b"].item().exog_coef_["sale"] == pytest.approx(20 / 7, 0.01)
    pipeline = ForecastingPipeline([ExponentTransformer(1), BrokenTrendForecaster()])
    forecast = pipeline.fit(Y[:100], X[:100].astype(float)).predict(STEPS, X[100:].astype(float))
    np.testing.assert_allclose(forecast, expected)


def test_a_date_with_a_missing_regressor_counts_as_missing():
    holes = X.astype(float)
    holes.iloc[[0, 1, 50], 0] = np.nan
    np.testing.assert_allclose(fit(X=holes).predict(STEPS, holes), CLEAN[100:], atol=0.25)


def test_a_useless_column_is_named(fitted):
    wider = X.assign(copy=2 * X["price"], one=1.0)
    with pytest.warns(UserWarning, match=r"\['copy', 'one'\] of X get the coefficient 0"):
        forecaster = fit(X=wider)
    assert_series_equal(forecaster.predict(STEPS, wider), fitted.predict(STEPS, X))


@pytest.mark.parametrize(
    ("future", "message"),
    [
        (None, r"\['price', 'sale'\], and needs their values at 1985Q1"),
        (X[:104], "no row for 1986Q1"),
        (X[["price"]], "Pass the same columns"),
        (X.assign(price=np.nan), "'price' of X is missing"),
        (np.ones((3, 2)), "3 rows and no dates"),
    ],
)
def test_regressors_that_cannot_serve_are_refused(fitted, future, message):
    with pytest.raises(ValueError, match=message):
        fitted.predict(STEPS, future)


def test_regressors_must_come_with_the_fit_and_cover_it():
    with pytest.warns(UserWarning, match="fitted without it"):
        fit(X=None).predict([1], X)
    with pytest.raises(ValueError, match="no row for 1960Q1"):
        fit(X=X[1:])
    with pytest.raises(ValueError, match="Too few observations: 2 regressor"):
        fit(Y[:4])
