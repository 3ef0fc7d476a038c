"""Random compositions on a broken line: each continues it, or names the way out."""

import re
import warnings

import numpy as np
import pandas as pd
from sklearn.compose import TransformedTargetRegressor
from sklearn.ensemble import VotingRegressor
from sklearn.linear_model import LinearRegression, Ridge
from sklearn.model_selection import GridSearchCV, TimeSeriesSplit
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sktime.forecasting.base import ForecastingHorizon
from sktime.forecasting.compose import (
    DirectReductionForecaster,
    EnsembleForecaster,
    ForecastingPipeline,
    MultiplexForecaster,
    TransformedTargetForecaster,
    YfromX,
    make_reduction,
)
from sktime.forecasting.naive import NaiveForecaster
from sktime.forecasting.stream import UpdateRefitsEvery
from sktime.transformations.adapt import TabularToSeriesAdaptor
from sktime.transformations.compose import Id
from sktime.transformations.fourier import FourierFeatures

import skbreak.sklearn as twins
from skbreak import BaiPerronTest, BreakFeatures, BrokenTrendForecaster, GLSDetrender, Stationarizer
from skbreak import GLSUnitRootTest as Test
from skbreak.tests.helpers import broken_line, noise

LINE = broken_line(70, (22, 9, 1)) + 1e-3 * noise(70, 0, 0)
IDLE = 1e-3 * noise(70, 1, 0)  # a regressor with no effect, too small for a ridge to use
TOLERANCE = 0.1  # a forecast for the wrong date is off by 1.5
WAY_OUT = re.compile(
    r"Call fit on all|skbreak\.compose|Put BreakFeatures first|every step|Use every date"
    r"|GLSDetrender\(\) \* make_reduction|To give the time|reset_index"
)
CALENDARS = {
    "periods": pd.period_range("2000Q1", periods=70, freq="Q"),
    "days": pd.date_range("2020", periods=70),
    "integers": pd.RangeIndex(7, 77),
    "trading days": pd.bdate_range("2021", periods=72).delete([12, 53]),
    "a late holiday": pd.bdate_range("2021", periods=71).delete(53),
}
FORM = {"n_breaks": 1, "method": "ols"}  # the line is what is tested, and not the search


def lags(regressor, strategy="recursive"):
    return make_reduction(regressor, strategy, window_length=2)


def plain():
    return Ridge(1e-2)


def from_x():
    return YfromX(LinearRegression())


def detrended():
    return twins.DetrendedRegressor(plain(), twins.GLSDetrender(**FORM))


def fourier():
    return FourierFeatures([4], [1], keep_original_columns=True)


def features(*steps):
    return ForecastingPipeline(list(steps))


TEST = Test(n_breaks=1, inference="asymptotic")
# These read trading days. Where a forecaster of sktime's sees the dates, it needs a frequency.
ANY_CALENDAR = [
    lambda: BrokenTrendForecaster(),
    lambda: GLSDetrender(**FORM) * NaiveForecaster("mean"),
    lambda: GLSDetrender(**FORM) * lags(plain()),
    lambda: GLSDetrender(**FORM) * lags(plain(), "direct"),
    lambda: GLSDetrender(**FORM) * BrokenTrendForecaster(),
    lambda: Stationarizer(TEST) * NaiveForecaster("mean"),
    lambda: TransformedTargetForecaster([GLSDetrender(**FORM), NaiveForecaster()]),
    lambda: features(BreakFeatures(**FORM), from_x()),
]
CORES = [
    *ANY_CALENDAR,
    lambda: -GLSDetrender(**FORM) * NaiveForecaster(),
    lambda: TEST * GLSDetrender() * NaiveForecaster(),
    lambda: TEST * BrokenTrendForecaster(),
    lambda: BaiPerronTest(n_breaks=0, inference="asymptotic") * NaiveForecaster("drift", 9),
    lambda: features(-BreakFeatures(**FORM), from_x()),
    lambda: features(BreakFeatures(**FORM), StandardScaler(), from_x()),
    lambda: features(BreakFeatures(**FORM), Id() * lags(plain())),
    lambda: features(BreakFeatures(**FORM, keep_original_columns=True), Id() * lags(plain())),
    lambda: features(fourier(), BreakFeatures(**FORM), from_x()),
    lambda: features(fourier() + BreakFeatures(**FORM), from_x()),
]
REGRESSORS = [
    detrended,
    lambda: make_pipeline(twins.BreakFeatures(**FORM), plain()),
    lambda: make_pipeline(BreakFeatures(**FORM), plain()),
]
SKLEARN_WRAPPERS = [
    lambda r: r,
    lambda r: make_pipeline(StandardScaler(), r),
    lambda r: make_pipeline(StandardScaler().set_output(transform="pandas"), r),
    lambda r: TransformedTargetRegressor(r, transformer=StandardScaler()),
    lambda r: VotingRegressor([("only", r)]),
    lambda r: GridSearchCV(r, {}, cv=TimeSeriesSplit(2, test_size=3), error_score="raise"),
]
FROM_REGRESSOR = [
    lambda r: features(BreakFeatures(n_breaks=0), YfromX(r)),
    lambda r: features(BreakFeatures(n_breaks=0), YfromX(r)),
    lambda r: lags(r),
    lambda r: DirectReductionForecaster(r, window_length=2),
]
OPERATORS = [
    lambda f: Id() * f,
    lambda f: TabularToSeriesAdaptor(StandardScaler()) * f,
    lambda f: f * Id(),
]
WRAPPERS = [
    *OPERATORS,
    lambda f: TransformedTargetForecaster([Id(), f]),
    lambda f: Id() ** f,
    lambda f: MultiplexForecaster([f]),
    lambda f: EnsembleForecaster([("a", f), ("b", f)]),
    lambda f: UpdateRefitsEvery(f),
]


def draw(seed):
    """Return a composition, and how it is used."""
    rng = np.random.default_rng(seed)

    def pick(choices):
        return choices[rng.integers(len(choices))]

    calendar = pick(list(CALENDARS))
    regular = calendar not in ("trading days", "a late holiday")
    model = pick(CORES if regular else ANY_CALENDAR)()
    if regular and rng.random() < 0.3:
        model = pick(FROM_REGRESSOR)(pick(SKLEARN_WRAPPERS)(pick(REGRESSORS)()))
    for _ in range(rng.integers(3)):
        model = pick(WRAPPERS if regular else OPERATORS)(model)
    use = {
        "calendar": calendar,
        "steps": pick([[1, 2, 3], [1, 2, 4], [2, 7]]),
        "as_dates": pick([False, True]),
        "with_x": pick([False, True]),
        "update": pick([None, None, False, True]),
    }
    if not regular and use["steps"] == [1, 2, 4]:
        use["as_dates"] = False  # among trading days, one date that is left out is a holiday
    return model, use


def errors(model, calendar, steps, as_dates, with_x, update):
    dates = CALENDARS[calendar]
    y = pd.Series(LINE, dates)
    X = pd.DataFrame({"x": IDLE}, dates)
    rows = 59 + np.array(steps)

    def x_at(part):
        return X.iloc[part] if with_x else None

    fh = ForecastingHorizon(dates[rows], is_relative=False) if as_dates else steps
    if update is None:
        model.fit(y.iloc[:60], x_at(slice(60)), fh)
    else:
        model.fit(y.iloc[:50], x_at(slice(50)), steps)
        model.update(y.iloc[50:60], x_at(slice(50, 60)), update_params=update)
        fh = None if model.get_tag("requires-fh-in-fit") else fh
    forecast = model.predict(fh, x_at(rows))
    assert forecast.index.equals(dates[rows])
    return np.abs(forecast.to_numpy() - LINE[rows])


def outcome(seed):
    model, use = draw(seed)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            failure = None if errors(model, **use).max() < TOLERANCE else "a wrong forecast"
        except (ValueError, TypeError) as error:
            failure = repr(error)
    if failure is None:
        return "right"
    told = [failure, *(str(warning.message) for warning in caught)]
    assert any(map(WAY_OUT.search, told)), f"Seed {seed}: {failure} from {model} with {use}"
    return "told"


def test_each_composition_is_right_or_loud():
    outcomes = [outcome(seed) for seed in range(50)]
    assert outcomes.count("right") > outcomes.count("told")
