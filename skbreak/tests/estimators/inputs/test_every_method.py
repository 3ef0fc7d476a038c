"""Every public method of every estimator gives, on any index, what it gives on row numbers.

Estimators and methods are found by inspection, so a new one is covered too.
"""

import inspect
import warnings
from copy import deepcopy
from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from sklearn.base import BaseEstimator as SklearnEstimator
from sklearn.linear_model import LinearRegression
from sktime.base import BaseEstimator
from sktime.forecasting.base import BaseForecaster, ForecastingHorizon
from sktime.forecasting.naive import NaiveForecaster
from sktime.split import ExpandingWindowSplitter

import skbreak
import skbreak.sklearn
from skbreak import BrokenTrendForecaster, GLSDetrender, UnitRootTest
from skbreak.tests.helpers import broken_line, noise

N_OLD, N_ROWS = 40, 46
X = 20.0 + noise(N_ROWS, 1)
VALUES = pd.DataFrame(
    {"y": broken_line(N_ROWS, (20, 9, 0)) + X + 0.3 * noise(N_ROWS, 0, 0), "x": X}
)
MONTHS = pd.period_range("2015-03", periods=N_ROWS, freq="M")
SPRING = pd.date_range("2021-02-25", periods=N_ROWS, tz="Europe/London")
HOURS = pd.date_range("2021-01-04", periods=400, freq="h")
IS_OPEN = (HOURS.hour >= 9) & (HOURS.hour < 16) & (HOURS.day_of_week < 5)
INDEXES = {
    "steps of five": pd.Index(100 + 5 * np.arange(N_ROWS)),
    "days with no freq": pd.DatetimeIndex(SPRING.tz_localize(None).to_numpy()),
    "months as integers": MONTHS.strftime("%Y%m").astype(int),
    "months as day-first text": MONTHS.to_timestamp().strftime("%d.%m.%Y"),
    "local days in UTC": SPRING.tz_convert("UTC"),
    "trading days as objects": pd.Index(pd.bdate_range("2021", periods=48).delete([12, 30]).date),
    "opening hours as periods": HOURS[IS_OPEN][:N_ROWS].to_period("h"),
}
QUICK = {"sp": None, "outliers": None, "n_boot": 19, "lags": 1, "n_breaks": 1, "verbose": False}
SEVERAL_SERIES = ("CommonBreakDetector", "PanelUnitRootTest", "EquilibriumError")
RELATIONS = ("AraiKurozumiTest", "BaiPerronTest", "GregoryHansenTest")
# These take no labels and give none, or are sktime's for tasks that no estimator here has.
OTHER_METHODS = {
    *("set_output", "get_feature_names_out", "set_fit_request", "set_score_request"),
    *("pretrain", "get_pretrained_params", "predict_scores", "transform_scores"),
    *("change_points_to_segments", "segments_to_change_points"),
    *("dense_to_sparse", "sparse_to_dense"),
}
# These refuse whatever the index.
REFUSED = {
    ("BreakFeatures", "inverse_transform"),
    ("LeeStrazicichTest", "break_intervals"),
    ("PerronUnitRootTest", "break_intervals"),
    ("ZivotAndrewsTest", "break_intervals"),
}


def quick(kind, *required):
    estimator = kind(*required)
    names = estimator.get_params(deep=False)
    return estimator.set_params(**{name: QUICK[name] for name in QUICK if name in names})


def every_estimator():
    inner = {
        "DetrendedRegressor": LinearRegression(),
        "PanelUnitRootTest": quick(UnitRootTest),
        "Residualizer": quick(BrokenTrendForecaster),
    }
    for module in (skbreak, skbreak.sklearn):
        for name in module.__all__:
            if hasattr(kind := getattr(module, name), "fit"):
                required = [inner[name]] if name in inner else []
                yield f"{module.__name__}.{name}", quick(kind, *required)
    yield "pipeline", quick(GLSDetrender) * NaiveForecaster()
    yield "pipeline of ours", quick(GLSDetrender) * quick(BrokenTrendForecaster)


ESTIMATORS = dict(every_estimator())


def public_methods(estimator):
    return [
        name
        for name, _ in inspect.getmembers(type(estimator), inspect.isfunction)
        if name[0] != "_" and name not in OTHER_METHODS
        if (type(estimator).__name__, name) not in REFUSED
        if not hasattr(BaseEstimator, name) and not hasattr(SklearnEstimator, name)
    ]


class Data(NamedTuple):
    """The arguments of `fit` for the training rows, the new ones, and the first of those."""

    old: tuple
    new: tuple
    one: tuple


def data_for(estimator, index):
    frame, name = VALUES.set_axis(index), type(estimator).__name__
    if name in RELATIONS or name.endswith("Regressor"):
        parts = (frame[["x"]], frame["y"])
    elif name in SEVERAL_SERIES:
        parts = (frame,)
    else:
        parts = (frame[["y"]] if isinstance(estimator, SklearnEstimator) else frame["y"],)
    stretches = (slice(N_OLD), slice(N_OLD, None), slice(N_OLD, N_OLD + 1))
    return Data(*(tuple(part.iloc[rows] for part in parts) for rows in stretches))


def state_of(fit):
    """The numbers that show where in time an estimator has put its rows."""
    if isinstance(fit, BaseForecaster):
        return fit.predict(steps_for(fit, [1]))
    names = ("break_indices_", "coef_", "test_statistic_", "pvalue_", "effects_")
    found = [np.ravel(getattr(fit, name)) for name in names if hasattr(fit, name)]
    return np.concatenate(found)


def steps_for(fit, steps):
    """sktime counts a horizon in units of an integer index."""
    is_spaced = fit.cutoff.dtype.kind == "i" and fit.cutoff[0] > N_ROWS
    return [5 * step for step in steps] if is_spaced else steps


def drawn(fit, method):
    figure = Figure()
    if method == "plot_parts":
        fit.plot_parts(figure.subplots(2))
    else:
        getattr(fit, method)(figure.subplots())
    return np.concatenate([np.asarray(line.get_ydata(), float) for line in figure.axes[0].lines])


def call(fit, method, data):
    """Call a method of a fitted estimator as a user would, and return its numbers."""
    is_forecaster = isinstance(fit, BaseForecaster)
    if method == "fit" and type(fit).__name__ in ("DetrendedRegressor", "Residualizer"):
        return call(fit, "predict" if hasattr(fit, "predict") else "transform", data)
    if method == "fit":
        return state_of(fit)
    if method.startswith(("fit_", "update")):
        fit = deepcopy(fit)
    run = getattr(fit, method)
    if method.startswith("plot"):
        return drawn(fit, method)
    if method == "update":
        return state_of(run(*data.one))
    if method == "summary":
        return [len(run().splitlines()) > 5]
    if method == "moved_series":
        return [len(run(fit.break_dates_[0]))]
    if method == "break_intervals":
        labels = data.old[0].index
        return [labels.get_loc(date) for date in run().iloc[0, :3]]
    if method == "error_correction":
        return run()
    if method == "error_correction_fit":
        return run().residuals
    if not is_forecaster:
        rows = data.old if method.startswith("fit_") else data.new
        return run(*rows) if method.startswith(("fit_", "score")) else run(rows[0])
    steps = steps_for(fit, list(range(1, N_ROWS - N_OLD + 1)))
    if method == "predict_proba":
        return run(steps).mean()
    if method == "fit_predict":
        return run(*data.old, fh=steps)
    if method in ("score", "update_predict_single"):
        return run(*data.new, fh=steps)
    if method == "update_predict":
        one_fold = ExpandingWindowSplitter(steps[:1], 1, step_length=N_ROWS)
        return run(*data.new, cv=one_fold, update_params=False)
    if method == "inverse_transform":
        return run(fit.transform(*data.new))
    if method in ("predict_residuals", "transform"):
        return run(*data.new)
    dates = data.new[0].index
    is_counted = fit.cutoff.dtype.kind == "i"
    return run(ForecastingHorizon(dates, is_relative=False) if is_counted else dates)


def numbers(result):
    if isinstance(result, pd.DataFrame) and "ilocs" in result:
        return [getattr(place, "right", place) for place in result["ilocs"]]
    return np.asarray(result, dtype=float)


def results(name, index, methods):
    estimator = deepcopy(ESTIMATORS[name])
    data = data_for(estimator, index)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        warnings.simplefilter("error", skbreak.UnknownTimeWarning)
        fit = estimator.fit(*data.old)
        return {method: numbers(call(fit, method, data)) for method in methods}


@cache
def methods_of(name):
    """Leave out a plot that an earlier estimator draws by the same code, as plots are slow."""
    earlier = [
        type(ESTIMATORS[other]) for other in list(ESTIMATORS)[: list(ESTIMATORS).index(name)]
    ]
    kind = type(ESTIMATORS[name])

    def is_repeated(method):
        return any(getattr(other, method, None) is getattr(kind, method) for other in earlier)

    methods = public_methods(ESTIMATORS[name])
    return [method for method in methods if not (method.startswith("plot") and is_repeated(method))]


@cache
def on_row_numbers(name):
    return results(name, pd.RangeIndex(N_ROWS), methods_of(name))


@pytest.mark.parametrize("kind", INDEXES)
@pytest.mark.parametrize("name", ESTIMATORS)
def test_the_index_changes_no_number(name, kind):
    expected = on_row_numbers(name)
    for method, found in results(name, INDEXES[kind], expected).items():
        np.testing.assert_allclose(found, expected[method], 1e-7, 1e-9, err_msg=method)
