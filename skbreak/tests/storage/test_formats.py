"""Fitted estimators survive storage, in this release and from every earlier one.

To store a new release's estimators: python -m skbreak.tests.storage.test_formats
"""

import io
import pickle

import numpy as np
import pandas as pd
import pytest
from sklearn.base import clone
from sklearn.linear_model import LinearRegression
from sktime.base import load
from sktime.forecasting.naive import NaiveForecaster

import skbreak
import skbreak.sklearn
from skbreak.storage import formats
from skbreak.storage.old_paths import STORED_PATHS, resolve
from skbreak.tests.helpers import DATA, broken_line, noise, quarterly
from skbreak.tests.storage.fixtures import read_stored

Y = quarterly(broken_line(70, (30, 9, -1)) + noise(70))
X = quarterly(noise(70, 1), "x").to_frame()
TAKE_X = [
    "AraiKurozumiTest",
    "BaiPerronTest",
    "GregoryHansenTest",
    "BreakFeatures",
    "DetrendedRegressor",
    "RegimeRegressor",
]
SKLEARN = [
    skbreak.sklearn.GLSDetrender(),
    skbreak.sklearn.BreakFeatures(),
    skbreak.sklearn.RegimeRegressor(),
]
SKTIME = [kind() for kind in vars(skbreak).values() if hasattr(kind, "get_test_params")]
ESTIMATORS = [*SKTIME, *SKLEARN, skbreak.sklearn.DetrendedRegressor(LinearRegression())]


def fit(estimator):
    return (
        estimator.fit(X[:60], Y[:60])
        if type(estimator).__name__ in TAKE_X
        else estimator.fit(Y[:60].to_frame())
    )


def behaviour(estimator):
    """Numbers that only a whole estimator can give. It may be updated on the way."""
    if hasattr(estimator, "pvalue_"):
        is_pair = type(estimator).__name__ in TAKE_X
        before = [estimator.pvalue_, estimator.summary().count(str(Y.index[0]))]
        estimator.update(*((X[60:], Y[60:]) if is_pair else (Y[60:],)))
        return [*before, estimator.test_statistic_]
    if isinstance(estimator, skbreak.BrokenTrendForecaster):
        return estimator.predict_interval([1, 5]).to_numpy()
    if type(estimator).__name__.endswith("Regressor"):
        return estimator.predict(X)
    return np.asarray(
        estimator.transform(X if "Features" in type(estimator).__name__ else Y.to_frame())
    )


@pytest.mark.parametrize("estimator", ESTIMATORS, ids=lambda e: type(e).__name__)
def test_clone_pickle_and_save(estimator, tmp_path):
    fitted = fit(clone(estimator))
    copies = [fit(clone(fitted)), pickle.loads(pickle.dumps(fitted))]
    if hasattr(fitted, "save"):
        fitted.save(tmp_path / "model").close()
        copies.append(load(tmp_path / "model.zip"))
    expected = behaviour(fitted)
    for copy in copies:
        np.testing.assert_array_equal(behaviour(copy), expected)


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.InconsistentVersionWarning")
@pytest.mark.parametrize("release", ["0.1.0", "0.2.0", "0.3.0", "0.4.0"])
def test_estimators_stored_by_a_release_still_work(release):
    stored = read_stored(f"stored_{release}.pkl")
    assert len(stored) >= 13
    for estimator, expected in stored:
        assert set(vars(estimator)) >= set(vars(fit(clone(estimator))))
        found = behaviour(estimator)
        if isinstance(estimator, skbreak.UnitRootTest | skbreak.PanelUnitRootTest):
            # An update fits anew, by today's method.
            expected = [*expected[:2], clone(estimator).fit(Y).test_statistic_]
        np.testing.assert_allclose(found, expected, rtol=1e-7, atol=1e-9)


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.InconsistentVersionWarning")
def test_fits_on_frames_and_panels_stored_by_the_first_release_still_work():
    stored = read_stored("stored_0.1.0_many.pkl")
    assert len(stored) == 19
    for estimator, method, data, expected in stored:
        for copy in (estimator, pickle.loads(pickle.dumps(estimator))):
            result = np.asarray(getattr(copy, method)(data))
            np.testing.assert_allclose(result, expected, rtol=1e-9, atol=1e-9)


@pytest.mark.parametrize("estimator", ESTIMATORS, ids=lambda e: type(e).__name__)
def test_a_stored_fit_needs_no_pyarrow(estimator):
    x, y = X.to_numpy(), Y.to_numpy()[:, None]
    fitted = clone(estimator).fit(*((x, y[:, 0]) if type(estimator).__name__ in TAKE_X else (y,)))
    stored = pickle.dumps(fitted)
    assert b"pyarrow" not in stored
    for name, value in vars(pickle.loads(stored)).items():
        if isinstance(value, pd.DataFrame):
            pd.testing.assert_frame_equal(value, vars(fitted)[name])


def test_a_fit_from_a_later_release_is_refused(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(formats, "FORMAT", formats.FORMAT + 1)
        stored = pickle.dumps(skbreak.GLSDetrender())
    with pytest.raises(ValueError, match=r"later release.*Upgrade"):
        pickle.loads(stored)


def rich_fits():
    """Fits with seasons, an outlier, a gap, regressors or panels, each with a call."""
    t = np.arange(70)
    y = (Y + 60 + 6 * (t % 4 == 1) + 40 * (t == 45)).mask(t == 12)
    panel = pd.concat({"north": y, "east": 2 * y}, names=["id", "time"]).to_frame()
    days = Y.set_axis(pd.bdate_range("2020", periods=71).delete(20))
    mixed = broken_line(70, (15, 0, 2), (30, 20, 0)) - 4 * (t - 48).clip(0, 8) + noise(70, 0, 0)
    dates = pd.date_range("2020", periods=1000)
    holidays = dates[[100, 450, 820, 999]] + pd.Timedelta(days=3)
    seasons = 9 * np.cos(dates.day_of_year / 58.1) + 5 * (dates.day_of_week > 4)
    sales = pd.Series(50 + seasons + 30 * dates.isin(holidays) + noise(1000, 0, 0), dates)
    hours = pd.date_range("2024", periods=480, freq="h")
    shop = pd.Series(20 + noise(480, 0, 0), hours).between_time("07:00", "17:00")
    pair = pd.concat([Y, Y + X["x"]], axis=1, keys=["a", "b"])
    forecaster = skbreak.BrokenTrendForecaster
    residualized = skbreak.Residualizer() * NaiveForecaster("mean")
    louder = pd.Series(noise(110, 0, 0) * np.where(np.arange(110) < 60, 1, 8))
    growing = pd.Series(np.exp(0.07 * t + 0.05 * noise(70)))
    return [
        (skbreak.BreakDetector().fit(y), "break_intervals", ()),
        (skbreak.GLSDetrender().fit(y[:60]), "transform", (y,)),
        (skbreak.Stationarizer().fit(panel), "transform", (panel,)),
        (skbreak.BreakFeatures().fit(panel), "transform", (panel,)),
        (
            skbreak.BrokenTrendForecaster().fit(y[:60], X[:60]),
            "predict_interval",
            ([1, 2], X[60:62]),
        ),
        (skbreak.BrokenTrendForecaster().fit(panel), "predict", ([1, 5],)),
        ((skbreak.GLSDetrender() * NaiveForecaster()).fit(days), "predict", ([1, 5],)),
        (skbreak.GLSDetrender().fit(mixed), "transform", (pd.Series(mixed),)),
        (forecaster(holidays=holidays).fit(sales), "predict_interval", ([1, 3, 200],)),
        (forecaster().fit(shop), "predict", ([1, 30],)),
        (forecaster(method="gls", sp=4).fit(Y), "predict_interval", ([1, 5],)),
        (skbreak.EquilibriumError(target="a").fit(pair[:60]), "transform", (pair,)),
        (skbreak.CommonBreakDetector().fit(pair), "transform", (pair,)),
        (skbreak.PanelUnitRootTest().fit(pair), "summary", ()),
        (skbreak.Residualizer(scale=True).fit(panel.groupby("id").head(60)), "transform", (panel,)),
        (residualized.fit(y[13:]), "predict", ([1, 5],)),
        (skbreak.BreakDetector().fit(louder[:100]), "score", (louder[100:],)),
        (forecaster().fit(growing), "predict_interval", ([1, 5],)),
    ]


def test_every_private_class_in_a_stored_fit_is_listed():
    named = set()

    class Recorder(pickle.Unpickler):
        def find_class(self, module, name):
            named.add(found := super().find_class(module, name))
            return found

    Recorder(io.BytesIO(pickle.dumps([rich_fits(), [fit(clone(e)) for e in ESTIMATORS]]))).load()
    ours = {kind for kind in named if kind.__module__.startswith("skbreak.")}
    public = [*vars(skbreak).values(), *vars(skbreak.sklearn).values()]
    private = {kind for kind in ours if not any(kind is other for other in public)}
    assert len(private) > 10
    assert private <= set(map(resolve, STORED_PATHS.values()))


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.InconsistentVersionWarning")
@pytest.mark.parametrize(("release", "count"), [("0.2.0", 7), ("0.3.0", 14), ("0.4.0", 18)])
def test_richer_fits_stored_by_a_release_still_work(release, count):
    stored = read_stored(f"stored_{release}_many.pkl")
    assert len(stored) == count
    for estimator, method, data, expected in stored:
        result = np.asarray(getattr(estimator, method)(*data))
        if expected.dtype.kind in "OU":
            np.testing.assert_array_equal(result, expected)
        else:
            np.testing.assert_allclose(result, expected, rtol=1e-7, atol=1e-9)


if __name__ == "__main__":
    pairs = [(fit(clone(e)), behaviour(fit(clone(e)))) for e in ESTIMATORS]
    rich = [
        (e, method, data, np.asarray(getattr(e, method)(*data))) for e, method, data in rich_fits()
    ]
    with open(DATA / f"stored_{skbreak.__version__}_many.pkl", "xb") as file:
        pickle.dump(rich, file, protocol=5)
    with open(DATA / f"stored_{skbreak.__version__}.pkl", "xb") as file:
        pickle.dump(pairs, file, protocol=5)
