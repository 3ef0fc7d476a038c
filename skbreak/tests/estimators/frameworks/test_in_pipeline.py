"""Inside sktime's composites, each row keeps its time, or the user is told what to do."""

import numpy as np
import pandas as pd
import pytest
from sklearn.linear_model import LinearRegression
from sktime.forecasting.compose import (
    ForecastingPipeline,
    TransformedTargetForecaster,
    YfromX,
    make_reduction,
)
from sktime.forecasting.naive import NaiveForecaster
from sktime.forecasting.stream import UpdateRefitsEvery
from sktime.transformations.compose import OptionalPassthrough

from skbreak import BreakDetector, BreakFeatures, GLSDetrender, Stationarizer, UnknownTimeWarning
from skbreak.tests.estimators.inputs.test_containers import CLEAN, FORMS, LABELS, VALUES

NUMBERED = pd.Series(VALUES)
pytestmark = pytest.mark.filterwarnings("error::UserWarning:skbreak")


def pipeline(strategy="last", kind=GLSDetrender):
    return kind() * NaiveForecaster(strategy)


@pytest.mark.parametrize(
    "form",
    [*sorted(set(LABELS) - {"trading periods"}), "newest first", "list", "polars with dates"],
)
def test_the_pipeline_forecasts_under_any_labels(form):
    expected = pipeline().fit(CLEAN).predict([1, 5])
    np.testing.assert_allclose(np.ravel(pipeline().fit(FORMS[form]).predict([1, 5])), expected)


@pytest.mark.parametrize("kind", [GLSDetrender, Stationarizer])
@pytest.mark.parametrize("form", ["trading days", "mid month"])
def test_dates_with_no_frequency_come_back_as_asked(form, kind):
    y, steps = FORMS[form], np.arange(1, 36)
    fitted, plain = pipeline(kind=kind).fit(y[:25]), pipeline(kind=kind).fit(CLEAN[:25])
    expected = plain.predict(steps).set_axis(y.index[25:])
    pd.testing.assert_series_equal(fitted.predict(y.index[25:]), expected)
    np.testing.assert_allclose(fitted.predict_interval(y.index[25:]), plain.predict_interval(steps))
    for model, new in ((fitted, y[25:50]), (plain, CLEAN[25:50])):
        model.update(new, update_params=False)
    assert fitted.predict(1).to_dict() == {y.index[50]: pytest.approx(plain.predict(1).iloc[0])}


def test_dates_with_no_frequency_in_several_series_give_a_warning():
    y = FORMS["trading days"]
    with pytest.warns(UnknownTimeWarning, match="no frequency.*reset_index"):
        pipeline().fit(pd.DataFrame({"a": y, "b": y}))


def test_an_array_in_update_follows_the_sample_or_is_refused():
    expected = pipeline().fit(NUMBERED[:50]).update(NUMBERED[50:], update_params=False).predict(2)
    updated = pipeline().fit(VALUES[:50]).update(VALUES[50:], update_params=False)
    np.testing.assert_allclose(updated.predict(2)[:, 0], expected)
    with pytest.raises(ValueError, match="overwrite the start of the history"):
        TransformedTargetForecaster(updated.steps).fit(VALUES[:50]).update(VALUES[50:])


def test_update_of_a_pipeline_says_what_to_call_instead():
    with pytest.warns(UserWarning, match="residuals of the old one.*UpdateRefitsEvery"):
        pipeline("mean").fit(CLEAN[:30]).update(CLEAN[30:])
    refitted = UpdateRefitsEvery(pipeline("mean")).fit(CLEAN[:30]).update(CLEAN[30:])
    np.testing.assert_allclose(refitted.predict(3), pipeline("mean").fit(CLEAN).predict(3))


def test_update_predict_counts_an_array_as_it_counts_a_series():
    for y in (VALUES, NUMBERED, CLEAN):
        assert BreakDetector().fit(y[:25]).update_predict(y[25:])["ilocs"].tolist() == [10]


@pytest.mark.parametrize("y", [CLEAN, pd.concat({"a": CLEAN, "b": CLEAN**2}).to_frame("y")])
def test_a_recursive_forecaster_gets_every_step(y):
    reduction = make_reduction(LinearRegression(), window_length=3)
    fitted = ForecastingPipeline([BreakFeatures(), reduction]).fit(y)
    some, every = fitted.predict([1, 5, 10]), fitted.predict(np.arange(1, 11))
    np.testing.assert_allclose(some, every.loc[some.index])


def test_a_recursive_forecaster_is_refused_regressors_with_gaps():
    X = pd.DataFrame({"x": np.sin(np.arange(60))}, CLEAN.index)
    steps = [BreakFeatures(keep_original_columns=True), make_reduction(LinearRegression())]
    with pytest.raises(ValueError, match="X at every step"):
        ForecastingPipeline(steps).fit(CLEAN[:50], X[:50]).predict([1, 5], X.iloc[[50, 54]])


def test_optional_features_are_made_when_there_is_no_x():
    def forecast(*steps):
        return ForecastingPipeline([*steps, YfromX(LinearRegression())]).fit(CLEAN).predict([1, 5])

    pd.testing.assert_series_equal(forecast(-BreakFeatures()), forecast(BreakFeatures()))
    off = OptionalPassthrough(BreakFeatures(), passthrough=True)
    pd.testing.assert_series_equal(forecast(off), forecast())
