"""A pipeline on trading days gives what it gives on row numbers, under the right dates."""

import pickle

import numpy as np
import pandas as pd
import pytest
from sklearn.linear_model import LinearRegression
from sktime.forecasting.compose import TransformedTargetForecaster, YfromX, make_reduction
from sktime.forecasting.model_evaluation import evaluate
from sktime.forecasting.naive import NaiveForecaster
from sktime.split import ExpandingWindowSplitter
from sktime.transformations.boxcox import LogTransformer
from sktime.transformations.compose import Id
from sktime.transformations.detrend import Deseasonalizer

from skbreak import BrokenTrendForecaster, GLSDetrender, Stationarizer, UnknownTimeWarning
from skbreak.compose import DatedPipeline
from skbreak.tests.helpers import broken_line, noise

ROWS = pd.Series(broken_line(80, (20, 9, 0)) + 0.3 * noise(80, 0, 0))
EARLY = pd.bdate_range("2021", periods=83).delete([12, 56, 72])
LATE = pd.bdate_range("2021", periods=82).delete([56, 72])  # no holiday in the first 50
NO_FREQ = pd.DatetimeIndex(pd.bdate_range("2021", periods=80).to_numpy())
MODELS = {
    "naive": GLSDetrender() * NaiveForecaster(sp=5),
    "after logs": LogTransformer() * (GLSDetrender() * NaiveForecaster("mean")),
    "before seasons": DatedPipeline([GLSDetrender(), Deseasonalizer(5), NaiveForecaster()]),
    "recursive": Stationarizer() * make_reduction(LinearRegression(), window_length=2),
    "direct": GLSDetrender() * make_reduction(LinearRegression(), "direct", window_length=2),
    "ours": GLSDetrender() * BrokenTrendForecaster(sp=None),
}
pytestmark = pytest.mark.filterwarnings("error::skbreak.UnknownTimeWarning")


def assert_same(dated, numbered, dates):
    pd.testing.assert_index_equal(dated.index, dates)
    np.testing.assert_allclose(dated, numbered)


@pytest.mark.parametrize("name", MODELS)
def test_dates_as_the_horizon_of_fit(name):
    dates = EARLY[50:60]
    dated = MODELS[name].clone().fit(ROWS.set_axis(EARLY)[:50], fh=dates)
    plain = MODELS[name].clone().fit(ROWS[:50], fh=np.arange(1, 11))
    assert_same(dated.predict(), plain.predict(), dates)
    if name in ("naive", "after logs", "ours"):
        assert_same(dated.predict_var(dates), plain.predict_var(), dates)
        assert_same(dated.predict_quantiles(), plain.predict_quantiles(), dates)
    if name == "ours":
        assert_same(dated.predict_proba().mean(), plain.predict_proba().mean(), dates)


@pytest.mark.parametrize(
    ("name", "days"),
    [("before seasons", EARLY), *((name, LATE) for name in MODELS if name != "before seasons")],
)  # Deseasonalizer cannot count business days, so it needs row numbers from the start
def test_holidays_that_come_in_updates(name, days):
    if name == "naive" and pd.__version__.startswith("2."):
        pytest.skip("with pandas 2.2, NaiveForecaster(sp=5) alone fails after such an update")
    y = ROWS.set_axis(days)
    dated = MODELS[name].clone().fit(y[:50], fh=[1, 2])
    plain = MODELS[name].clone().fit(ROWS[:50], fh=[1, 2])
    for start, stop in ((50, 56), (56, 57), (57, 76)):
        dated = pickle.loads(pickle.dumps(dated.update(y[start:stop], update_params=False)))
        plain.update(ROWS[start:stop], update_params=False)
        if stop > 56:
            assert_same(dated.predict(), plain.predict(), days[stop : stop + 2])


HOURS = pd.date_range("2021-01-04", periods=400, freq="h")
OPEN = HOURS[(HOURS.hour >= 9) & (HOURS.hour < 16) & (HOURS.dayofweek < 5)][:80]
JITTERED = HOURS[:80] + pd.to_timedelta(np.random.default_rng(0).integers(40, size=80), unit="s")


@pytest.mark.parametrize(
    "stamps", [OPEN, OPEN.to_period("h"), JITTERED, HOURS[:60].append(JITTERED[60:])]
)
def test_opening_hours_and_stamps_that_jitter(stamps):
    model = GLSDetrender(sp=None) * NaiveForecaster("mean")
    y = ROWS.set_axis(stamps)
    dated = model.clone().fit(y[:60]).update(y[60:75], update_params=False)
    plain = model.fit(ROWS[:60]).update(ROWS[60:75], update_params=False)
    assert_same(dated.predict(stamps[75:]), plain.predict([1, 2, 3, 4, 5]), stamps[75:])


def test_closed_time_that_is_there_as_nan_keeps_its_rows():
    y = pd.Series(np.arange(80.0), OPEN).asfreq("h")
    forecast = (GLSDetrender() * NaiveForecaster()).fit(y[: OPEN[72]]).predict([1, 2, 3])
    pd.testing.assert_series_equal(forecast, y[OPEN[73:76]], check_freq=False)


def test_dates_that_are_left_out_give_a_warning():
    with pytest.warns(UnknownTimeWarning, match="missing from the index.*asfreq"):
        (GLSDetrender() * NaiveForecaster()).fit(ROWS.set_axis(HOURS[:80]).drop(HOURS[30]))


def test_a_forecaster_that_may_read_dates_is_told_of_the_first_holiday():
    y = ROWS.set_axis(LATE)
    fitted = (GLSDetrender() * (NaiveForecaster() | Id() * NaiveForecaster())).fit(y[:50])
    with pytest.warns(UnknownTimeWarning, match="such as the weekday.*Call fit"):
        fitted.update(y[50:], update_params=False)


def test_skipped_steps_do_not_pass_for_holidays():
    y, steps = ROWS.set_axis(EARLY), [1, 2, 4]
    model = GLSDetrender() * NaiveForecaster()
    np.testing.assert_allclose(model.clone().fit(y).predict(steps), model.fit(ROWS).predict(steps))
    with pytest.raises(ValueError, match=r"pass for holidays.*every step"):
        (GLSDetrender() * model).fit(y).predict(steps)


def test_regressors_are_numbered_with_the_target():
    X = pd.DataFrame({"x": noise(80, 1, 0)})
    y = ROWS + X["x"]
    model = GLSDetrender() * YfromX(LinearRegression())
    dated = model.clone().fit(y.set_axis(EARLY)[:50], X.set_axis(EARLY)[:50])
    expected = model.fit(y[:50], X[:50]).predict(np.arange(1, 11), X[50:60])
    assert_same(dated.predict(EARLY[50:60], X.set_axis(EARLY)[50:60]), expected, EARLY[50:60])
    np.testing.assert_allclose(dated.predict(np.arange(1, 11), X.set_axis(EARLY)[50:60]), expected)


def test_a_backtest():
    folds = ExpandingWindowSplitter([1, 2, 3, 4, 5], initial_window=52, step_length=16)
    scores = [
        evaluate(MODELS["naive"], folds, y, error_score="raise").iloc[:, 0]
        for y in (ROWS.set_axis(EARLY), ROWS)
    ]
    np.testing.assert_allclose(*scores)


def test_sktimes_own_pipeline_still_takes_steps_and_names_the_way_out():
    model = LogTransformer() * GLSDetrender() * NaiveForecaster()
    assert type(model) is TransformedTargetForecaster
    with pytest.warns(UnknownTimeWarning, match="not as dates.*DatedPipeline"):
        dated = model.clone().fit(ROWS.set_axis(EARLY)[:60])
    assert_same(dated.predict([1, 5]), model.fit(ROWS[:60]).predict([1, 5]), EARLY[[60, 64]])
    with pytest.warns(UnknownTimeWarning, match="any more.*DatedPipeline"):
        model.fit(ROWS.set_axis(LATE)[:50]).update(ROWS.set_axis(LATE)[50:], update_params=False)


@pytest.mark.parametrize("rows", [1, 3])
@pytest.mark.parametrize("index", [EARLY, NO_FREQ, 5 * ROWS.index])
@pytest.mark.parametrize("as_array", [False, True])
def test_a_few_new_rows_continue_the_index(index, rows, as_array):
    y = ROWS.set_axis(index).rename("y")
    new = y.iloc[40 : 40 + rows]
    model = GLSDetrender() * NaiveForecaster("drift")
    dated = model.clone().fit(y.iloc[:40]).update(new.to_numpy() if as_array else new, None, False)
    plain = model.fit(ROWS[:40]).update(ROWS[40 : 40 + rows], None, False)
    forecast = dated.predict([5] if index.dtype.kind == "i" else [1])
    assert_same(forecast, plain.predict([1]), index[[40 + rows]])
    assert forecast.name == "y"


@pytest.mark.parametrize("model", [MODELS["naive"], BrokenTrendForecaster(sp=None)])
def test_rolling_forecasts_over_a_holiday_are_those_of_a_loop(model):
    y = ROWS.set_axis(EARLY)
    fit = model.clone().fit(y[:53])
    rolled = fit.update_predict(y[53:59], update_params=False)
    assert fit.cutoff[0] == EARLY[52]
    looped = [fit.update(y[[day]], update_params=False).predict([1]) for day in EARLY[53:58]]
    pd.testing.assert_series_equal(rolled, pd.concat(looped))


def test_residuals_keep_the_labels_and_the_order_of_the_data():
    y = ROWS.set_axis(EARLY.strftime("%Y-%m-%d"))
    fit = BrokenTrendForecaster(sp=None).fit(y[:75])
    expected = y[75:] - fit.predict([1, 2, 3, 4, 5]).to_numpy()
    pd.testing.assert_series_equal(fit.predict_residuals(y[:74:-1]), expected[::-1])
    np.testing.assert_allclose(fit.predict_residuals(y[75:].to_numpy()), expected)
    inside = fit.predict_residuals(y[:75].to_numpy())
    np.testing.assert_allclose(inside, y[:75] - fit.predict(EARLY[:75]).to_numpy())
