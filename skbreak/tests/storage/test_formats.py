"""Fitted estimators survive storage, in this release and from every earlier one.

To store a new release's estimators: python -m skbreak.tests.storage.test_formats
"""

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
from skbreak.tests.helpers import DATA, broken_line, noise, quarterly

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
@pytest.mark.parametrize("release", ["0.1.0", "0.2.0"])
def test_estimators_stored_by_a_release_still_work(release):
    stored = pd.read_pickle(DATA / f"stored_{release}.pkl")
    assert len(stored) >= 13
    for estimator, expected in stored:
        assert set(vars(estimator)) >= set(vars(fit(clone(estimator))))
        found = behaviour(estimator)
        if isinstance(estimator, skbreak.UnitRootTest):  # an update fits anew, by today's method
            expected = [*expected[:2], clone(estimator).fit(Y).test_statistic_]
        np.testing.assert_allclose(found, expected, rtol=1e-7, atol=1e-9)


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.InconsistentVersionWarning")
def test_fits_on_frames_and_panels_stored_by_the_first_release_still_work():
    stored = pd.read_pickle(DATA / "stored_0.1.0_many.pkl")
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
    ]


def test_richer_fits_stored_by_the_second_release_still_work():
    stored = pd.read_pickle(DATA / "stored_0.2.0_many.pkl")
    assert len(stored) == 7
    for estimator, method, data, expected in stored:
        result = np.asarray(getattr(estimator, method)(*data))
        if expected.dtype == object:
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
