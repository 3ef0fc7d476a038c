"""Series that do not belong in a long-run relation."""

import warnings

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from hypothesis import given, settings
from hypothesis import strategies as st

from skbreak import AraiKurozumiTest, EquilibriumError, GregoryHansenTest
from skbreak.estimators.regressions.short_run import _WALK_RATIO
from skbreak.tests.helpers import noise, quarterly

N = 120
TIME = np.arange(N)
AFTER = 1.0 * (TIME >= 70)
WALK = quarterly(30 + noise(N, 1))
X = pd.DataFrame(
    {"gap": 7 + noise(N, 2, 0.4), "x": WALK, "strike": TIME == 40, "q1": TIME % 4 == 0}
)
X = X.astype(float)
OUTSIDE = ["gap", "strike", "q1"]
Y = (2 * WALK + 9 * AFTER + X[OUTSIDE] @ [3, -20, 5] + noise(N, 3, 0.3)).rename("y")
QUICK = {"inference": "bootstrap", "n_boot": 19}
KINDS = [AraiKurozumiTest, GregoryHansenTest]


def said(test, *data):
    with warnings.catch_warnings(record=True, action="always") as caught:
        test.fit(*data)
    return [str(each.message) for each in caught]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("model", "trend"), [("level", "ct"), ("regime", "c")])
def test_the_coefficients_equal_least_squares(kind, model, trend):
    test = kind(model, trend=trend, break_dates=Y.index[69], short_run=OUTSIDE, **QUICK)
    terms = X.assign(const=1.0, after=AFTER)
    terms = terms.assign(trend=TIME + 1) if trend == "ct" else terms.assign(shift=AFTER * WALK)
    if kind is AraiKurozumiTest:
        test.set_params(leads_lags=1, bandwidth=0)
        terms = terms.assign(**{f"d{i}": WALK.diff().shift(i) for i in (-1, 0, 1)})
    assert not said(test, X, Y)
    fit, vector = sm.OLS(Y, terms, missing="drop").fit(), test.cointegrating_vectors_.loc[1]
    assert vector.index.tolist() == ["const", *["trend"] * (trend == "ct"), "x"]
    np.testing.assert_allclose(vector, fit.params[vector.index])
    pd.testing.assert_series_equal(test.short_run_coef_, fit.params[OUTSIDE])
    np.testing.assert_allclose(test.residuals_, fit.resid, atol=1e-8)
    assert "Outside the long-run relation" in test.summary()
    if kind is AraiKurozumiTest:
        expected = (fit.resid.cumsum() ** 2).sum() / (fit.nobs * fit.ssr)
        assert test.test_statistic_ == pytest.approx(expected)


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=3)
@given(effects=st.lists(st.floats(-100, 100), min_size=3, max_size=3))
def test_their_effects_and_places_change_no_result(kind, effects):
    plain = kind(short_run=OUTSIDE, **QUICK).fit(X, Y)
    moved = kind(short_run=[0, 1, 3], **QUICK)
    moved.fit(X.to_numpy()[:, ::-1], (Y + X[OUTSIDE] @ effects).to_numpy())
    assert plain.break_indices_.tolist() == moved.break_indices_.tolist()
    assert moved.test_statistic_ == pytest.approx(plain.test_statistic_)
    assert moved.cointegrating_vectors_.columns.tolist() == ["const", "x2"]


def test_the_null_distribution_does_not_count_them():
    for test in (AraiKurozumiTest(n_breaks=0), GregoryHansenTest(n_breaks=0, n_boot=99)):
        alone = test.clone().fit(WALK, Y).critical_values_
        assert test.set_params(short_run=OUTSIDE).fit(X, Y).critical_values_ == alone


def test_engle_granger_holds_its_size_with_dummies():
    pulses = np.eye(N)[:, 10::25]
    test = GregoryHansenTest(n_breaks=0, lags=0, short_run=[1, 2, 3, 4, 5], n_boot=199)
    data = [(np.c_[noise(N, seed), pulses], noise(N, 500 + seed)) for seed in range(100)]
    assert sum(test.fit(*each).cointegrated_ for each in data) <= 10


def test_a_dummy_near_an_end_lowers_the_leads_and_lags():
    test = AraiKurozumiTest(short_run="early", max_lags=4, **QUICK)
    assert test.fit(X[["x"]].assign(early=TIME == 2), Y).used_lag_ <= 1


def test_the_error_correction_has_them_with_their_lags():
    seasons = pd.get_dummies(Y.index.quarter, prefix="q", dtype=float).set_axis(Y.index)
    data = X[["x", "gap"]].join(seasons.iloc[:, :3])
    test = AraiKurozumiTest(n_breaks=0, short_run=list(data)[1:], **QUICK)
    y = Y - 9 * AFTER + 20 * X["strike"]
    table = test.fit(data, y).error_correction(0)
    terms = data.iloc[:, 1:].assign(adjustment=test.equilibrium_error_.shift(), const=1.0)
    terms = terms.assign(d_x=WALK.diff(), gap_lag1=X["gap"].shift())
    fit = sm.OLS(y.diff(), terms, missing="drop").fit()
    pd.testing.assert_series_equal(table["t"].sort_index(), fit.tvalues.sort_index().rename("t"))
    own = sm.OLS(test.equilibrium_error_, terms.drop(columns="d_x"), missing="drop").fit()
    assert own.params["adjustment"] ** table.attrs["half_life"] == pytest.approx(0.5)
    assert list(table.attrs["adjustments"]) == ["y", "x"]


def test_the_transformer_leaves_them_in_the_error():
    data = X.assign(y=Y)
    step = EquilibriumError(AraiKurozumiTest(short_run=OUTSIDE, **QUICK), "y").fit(data)
    errors, expected = step.transform(data), Y - 2 * WALK - 9 * AFTER
    np.testing.assert_allclose(errors["y"], expected - expected.mean(), atol=0.7)
    pd.testing.assert_frame_equal(step.inverse_transform(errors), data)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    ("x", "y", "options", "message"),
    [
        (WALK, noise(N, 2, 0), {}, "The series is plainly stationary"),
        (WALK, noise(N, 2, 0) + 20 * AFTER, {}, "The series is plainly stationary"),
        (WALK, noise(N, 2, 0) + TIME, {"trend": "ct"}, "The series is plainly stationary"),
        (X[["x", "gap"]], Y, {}, "'gap' is plainly stationary"),
        (X, Y, {"short_run": ["gap", "q1"]}, "Test(short_run=['strike'])"),
        (X[["x"]].assign(war=TIME > 30), Y, {}, "'war' is a step"),
        (X.assign(other=noise(N, 9)), Y, {"short_run": [*OUTSIDE, "other"]}, "'other' is as pers"),
    ],
)
def test_a_misplaced_series_gets_a_warning(kind, x, y, options, message):
    test = kind(**QUICK, **options)
    assert sum(message in each for each in said(test, x, y)) == 1
    assert message in " ".join(test.summary().split())


def test_walks_and_a_series_on_its_own_get_no_such_warning():
    test = GregoryHansenTest(n_boot=1, lags=0)
    walks = [noise(N, seed) for seed in range(40)]
    noisy = [(x, x + 3 * noise(N, 99 + j, 0)) for j, x in enumerate(walks)]
    assert sum(bool(said(test, *pair)) for pair in noisy) <= 2
    assert not said(test, noise(N, 1, 0))


def test_the_point_of_the_variance_ratio_equals_a_simulation():
    walks = np.random.default_rng(0).standard_normal((4000, 200)).cumsum(axis=1)
    walks -= walks.mean(axis=1, keepdims=True)
    ratios = (walks.cumsum(axis=1) ** 2).sum(axis=1) / (walks**2).sum(axis=1) / 200**2
    assert np.mean(ratios < _WALK_RATIO) == pytest.approx(0.05, abs=0.01)


@pytest.mark.parametrize("kind", KINDS)
def test_errors_name_their_cause(kind):
    for x, y, short_run, message in [
        (X, Y, "wage", r"short_run names 'wage'.*\['gap', 'x'"),
        (X.assign(rest=1 - X["q1"]), Y, ["q1", "rest"], "collinear: 'rest'"),
        (X, WALK + X["gap"], OUTSIDE, "perfect fit"),
    ]:
        with pytest.raises(ValueError, match=message):
            kind(short_run=short_run, **QUICK).fit(x, y)
