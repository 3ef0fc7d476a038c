"""Inside sktime's composites, each row keeps its time, or the user is told what to do."""

import numpy as np
import pandas as pd
import pytest
from sklearn.linear_model import LinearRegression
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sktime.forecasting.compose import (
    DirectReductionForecaster,
    ForecastingPipeline,
    MultiplexForecaster,
    RecursiveReductionForecaster,
    TransformedTargetForecaster,
    YfromX,
    make_reduction,
)
from sktime.forecasting.naive import NaiveForecaster
from sktime.forecasting.stream import UpdateRefitsEvery
from sktime.transformations.compose import Id, OptionalPassthrough
from sktime.transformations.fourier import FourierFeatures

from skbreak import BreakDetector, BreakFeatures, GLSDetrender, Stationarizer, UnknownTimeWarning
from skbreak.sklearn import DetrendedRegressor
from skbreak.tests.estimators.inputs.test_containers import CLEAN, FORMS, LABELS, VALUES
from skbreak.tests.helpers import broken_line, quarterly

NUMBERED = pd.Series(VALUES)
LINE = quarterly(broken_line(60, (25, 5, -1)))
FOURIER = FourierFeatures([4], [1], freq="Q", keep_original_columns=True)
pytestmark = pytest.mark.filterwarnings("error::UserWarning:skbreak", "ignore:A column-vector y")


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


def linear(*steps):
    return ForecastingPipeline([*steps, YfromX(LinearRegression())])


@pytest.mark.parametrize("step", [GLSDetrender(), Id() * GLSDetrender(), -Stationarizer()])
def test_a_new_trend_of_x_under_an_old_regressor_gives_a_warning(step):
    t = np.arange(81)
    X = pd.DataFrame({"x": np.sin(2.0 * t) * (t % 3) + 8.0 * (t >= 60)})
    y = 2 * X["x"]
    with pytest.warns(UserWarning, match="residuals of the old one.*update_params=False"):
        linear(step).fit(y[:50], X[:50]).update(y[50:80], X[50:80])
    kept = linear(GLSDetrender(trend="c", n_breaks=0)).fit(y[:50], X[:50])
    kept.update(y[50:80], X[50:80], update_params=False)
    np.testing.assert_allclose(kept.predict(1, X[80:]), y[80:])


@pytest.mark.parametrize(
    "steps",
    [
        [FOURIER, BreakFeatures()],
        [FOURIER + BreakFeatures()],
        [BreakFeatures() + FOURIER],
        [Id() * -BreakFeatures()],
        [StandardScaler(), BreakFeatures()],
    ],
)
def test_features_that_sktime_skips_give_a_warning(steps):
    with pytest.warns(UserWarning, match="sktime skips all the steps.*BreakFeatures first"):
        linear(*steps).fit(LINE[:50])


def test_the_way_out_of_skipped_features_works():
    y = LINE + np.sin(np.arange(60) * np.pi / 2)
    fitted = linear(BreakFeatures(), FOURIER).fit(y[:50])
    np.testing.assert_allclose(fitted.predict([1, 4]), y.iloc[[50, 53]])


@pytest.mark.parametrize(
    "wrap", [lambda f: Id() * f, lambda f: UpdateRefitsEvery(MultiplexForecaster([f]))]
)
def test_a_recursive_forecaster_is_found_inside_wrappers(wrap):
    X = pd.DataFrame({"x": np.sin(np.arange(60))}, LINE.index)
    reduction = wrap(make_reduction(LinearRegression(), window_length=3))
    for step in (BreakFeatures(keep_original_columns=True), BreakFeatures() + Id()):
        fitted = ForecastingPipeline([step, reduction]).fit(LINE[:50], X[:50])
        with pytest.raises(ValueError, match="X at every step"):
            fitted.predict([1, 5], X.iloc[[50, 54]])
    fitted = ForecastingPipeline([BreakFeatures(), reduction]).fit(LINE[:50])
    np.testing.assert_allclose(fitted.predict([2, 5]), LINE.iloc[[51, 54]])


def test_a_union_that_cannot_fill_the_gaps_of_x_gives_a_warning():
    X = pd.DataFrame({"x": np.sin(np.arange(60))}, LINE.index)
    fitted = linear(BreakFeatures() + Id()).fit(LINE[:50], X[:50])
    with pytest.warns(UserWarning, match="rest of the union.*every step"):
        fitted.predict([1, 5], X.iloc[[50, 54]])
    np.testing.assert_allclose(fitted.predict([1, 5], X[50:55]), LINE.iloc[[50, 54]])


@pytest.mark.parametrize("reduce", [DirectReductionForecaster, make_reduction])
@pytest.mark.parametrize(
    "regressor",
    [DetrendedRegressor(LinearRegression()), make_pipeline(BreakFeatures(), LinearRegression())],
)
def test_a_reduction_that_hides_the_dates_is_refused(reduce, regressor):
    with pytest.raises(ValueError, match=r"GLSDetrender\(\) \* make_reduction"):
        reduce(regressor, window_length=3).fit(LINE[:50], fh=[1, 10])


def test_the_reductions_that_keep_the_dates_continue_the_line():
    y = LINE.reset_index(drop=True)
    for model in (
        GLSDetrender() * make_reduction(LinearRegression()),
        RecursiveReductionForecaster(DetrendedRegressor(LinearRegression()), window_length=3),
    ):
        np.testing.assert_allclose(model.fit(y[:50]).predict([1, 10]), y[[50, 59]])


def test_features_on_dates_with_no_frequency_give_a_warning():
    with pytest.warns(UnknownTimeWarning, match="no frequency.*reset_index"):
        linear(BreakFeatures()).fit(FORMS["trading days"])


def test_the_rows_of_a_horizon_start_after_the_latest_update():
    features = BreakFeatures().fit(None, LINE[:40]).update(None, LINE[40:50])
    horizon = pd.DataFrame(index=LINE.index[[51, 54]])
    assert features.transform(None, horizon)["trend"].tolist() == [51, 52, 53, 54, 55]
    assert features.transform(horizon)["trend"].tolist() == [52, 55]
