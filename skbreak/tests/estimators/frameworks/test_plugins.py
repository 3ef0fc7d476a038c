"""What `test * estimator` hands on, and to whom."""

from functools import cache

import numpy as np
import pandas as pd
import pytest
from sktime.forecasting.auto_reg import AutoREG
from sktime.forecasting.exp_smoothing import ExponentialSmoothing
from sktime.forecasting.naive import NaiveForecaster
from sktime.forecasting.trend import STLForecaster
from sktime.param_est.base import BaseParamFitter
from sktime.param_est.plugin import PluginParamsForecaster, PluginParamsTransformer
from sktime.registry import all_estimators
from sktime.transformations.detrend import Deseasonalizer, Detrender

import skbreak
from skbreak import BaiPerronTest, BrokenTrendForecaster, GLSDetrender, UnitRootTest
from skbreak.tests.helpers import broken_line, noise, quarterly

Y = quarterly(broken_line(80, (30, 9, 0)) + noise(80, 0, 0))
SEASONAL = Y + 6 * (np.arange(80) % 4 == 1)
X = quarterly(noise(80, 1), "x").to_frame()
PUBLIC = [getattr(skbreak, name) for name in skbreak.__all__]
TESTS = [kind for kind in PUBLIC if isinstance(kind, type) and issubclass(kind, BaseParamFitter)]


def quick():
    return UnitRootTest(inference="asymptotic")


@cache
def results(kind):
    test = kind.create_test_instance()
    several = test.get_tag("capability:multivariate")
    return test.fit(pd.concat([SEASONAL, X], axis=1) if several else SEASONAL).get_fitted_params()


@pytest.fixture(scope="module")
def parameters_of_sktime():
    kinds = all_estimators(["forecaster", "transformer"], return_names=False)
    return {name for kind in kinds for name in kind.get_param_names()}


@pytest.mark.parametrize("kind", TESTS)
def test_no_name_but_sp_reaches_any_of_sktimes_estimators(kind, parameters_of_sktime):
    assert {"sp", "model", "seasonal", "lags"} <= parameters_of_sktime
    for receiver in (NaiveForecaster(), Detrender()):
        names = (kind() * receiver).params or results(kind)
        assert parameters_of_sktime & set(names) <= {"sp"}
    assert isinstance(results(kind).get("sp", 1), int)


@pytest.mark.parametrize("kind", TESTS)
def test_our_estimators_take_every_name_that_they_share_with_a_test(kind):
    for receiver in (GLSDetrender(), BrokenTrendForecaster()):
        names = (kind() * receiver).params.items()
        shared = {name: results(kind)[own] for name, own in names if own in results(kind)}
        fitted = receiver.set_params(**shared).fit(SEASONAL)
        assert fitted.break_dates_ == shared.get("break_dates", fitted.break_dates_)


def test_our_estimators_get_every_period_and_sktimes_get_one():
    class TwoPeriods(UnitRootTest):
        periods_ = (4, 10.5)

    test = TwoPeriods(sp=4, inference="asymptotic").fit(SEASONAL)
    found = test.get_fitted_params()
    assert found[(test * GLSDetrender()).params["sp"]] == [4, 10.5]
    assert found[(test * NaiveForecaster()).params["sp"]] == 4


@pytest.mark.parametrize(
    "receiver",
    [ExponentialSmoothing(seasonal="add", sp=2), STLForecaster(), AutoREG(2), Deseasonalizer()],
)
def test_sktimes_estimators_get_the_period_and_keep_their_own_settings(receiver):
    by_hand = receiver.clone()
    if "sp" in receiver.get_params():
        by_hand.set_params(sp=4)
    outputs = [
        model.fit_transform(SEASONAL)
        if isinstance(receiver, Deseasonalizer)
        else model.fit(SEASONAL).predict([1, 2])
        for model in (quick() * receiver, by_hand)
    ]
    np.testing.assert_allclose(*outputs)


def test_our_estimators_get_the_dates_and_the_model():
    test = skbreak.GLSUnitRootTest("slope", n_breaks=1, inference="asymptotic")
    detrender = (test * GLSDetrender()).fit(Y).transformer_
    assert (detrender.model, detrender.break_dates) == ("slope", test.fit(Y).break_dates_)


def test_a_plugin_built_by_hand_says_what_it_overwrites():
    advice = r"copies \['model'\].*Detrender.*test \* estimator"
    with pytest.warns(UserWarning, match=advice), pytest.raises(ValueError, match="model"):
        PluginParamsTransformer(quick(), Detrender()).fit(Y)


@pytest.mark.parametrize(
    "kind", [kind for kind in TESTS if kind.get_class_tag("capability:pairwise")]
)
@pytest.mark.parametrize("build", [lambda a, b: a * b, PluginParamsForecaster])
def test_a_regression_test_hands_on_the_break_of_the_target(kind, build):
    x = X + 9 * (np.arange(80) >= 55)[:, None]
    y = quarterly(x["x"].to_numpy() + 12 * (np.arange(80) >= 25) + noise(80, 2, 0))
    # The test instance of Bai-Perron's has too few replicates to reject anything.
    test = kind(inference="asymptotic") if kind is BaiPerronTest else kind.create_test_instance()
    plugin = build(test, BrokenTrendForecaster()).fit(y, x)
    assert plugin.param_est_.test_statistic_ == test.fit(x, y).test_statistic_
    assert plugin.forecaster_.break_dates_ == test.break_dates_
    if kind is BaiPerronTest:
        assert test.break_dates_ == [y.index[24]]
