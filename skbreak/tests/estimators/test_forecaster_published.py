"""The forecaster under the papers' methods."""

from functools import partial

import numpy as np
import pandas as pd
import pytest
from sktime.forecasting.base import ForecastingHorizon

from skbreak import BrokenTrendForecaster
from skbreak.tests.helpers import broken_line, gls, noise, quarterly

TREND = broken_line(220, (90, 12, -2))
Published = partial(BrokenTrendForecaster, method="gls")
STEPS = np.array([1, 3, 8])


def test_a_broken_line_is_continued_at_any_horizon():
    y = quarterly(TREND)
    forecaster = Published().fit(y[:200])
    expected = y.iloc[[49, 199, 200, 207]]
    pd.testing.assert_series_equal(forecaster.predict([-150, 0, 1, 8]), expected)
    absolute = ForecastingHorizon(expected.index, is_relative=False)
    pd.testing.assert_series_equal(forecaster.predict(absolute), expected)


def test_a_random_walk_with_drift_has_the_textbook_mean_and_variance():
    y = quarterly(noise(100, 1) + 0.3 * np.arange(100))
    forecaster, steps = (
        Published(n_breaks=0, ar_order=0, p_threshold=1e-9).fit(y),
        y.diff().dropna(),
    )
    mean, variance = y.iloc[-1] + STEPS * steps.mean(), steps.var() * (STEPS + STEPS**2 / 99)
    assert not forecaster.stationary_
    np.testing.assert_allclose(forecaster.predict(STEPS), mean)
    np.testing.assert_allclose(forecaster.predict_var(STEPS).iloc[:, 0], variance)
    bounds = mean[:, None] + np.sqrt(variance)[:, None] * [-1.959964, 1.959964]
    np.testing.assert_allclose(forecaster.predict_interval(STEPS, coverage=0.95), bounds, rtol=1e-6)
    np.testing.assert_allclose(forecaster.predict([-5]), y.iloc[-7] + steps.mean())


def test_stationary_noise_decays_to_the_trend():
    y = TREND[:200] + noise(200, 0, 0.5)
    forecaster = Published().fit(pd.Series(y))
    beta, u, _ = gls(y, 0, [90])
    (phi,) = forecaster.ar_coef_
    trend = y[-1] - u[-1] + STEPS * (beta[1] + beta[3])
    assert forecaster.stationary_
    np.testing.assert_allclose(forecaster.predict(STEPS), trend + phi**STEPS * u[-1])
    np.testing.assert_allclose(forecaster.predict([0]), y[-1] - u[-1] + phi * u[-2])


@pytest.mark.filterwarnings("ignore::skbreak.exceptions.LowPowerWarning")
@pytest.mark.parametrize("root", [0.5, 1.0])
def test_intervals_cover(root):
    hits = []
    for seed in range(200):
        y = pd.Series(TREND + noise(220, seed, root))
        low, high = Published().fit(y[:200]).predict_interval([5], coverage=0.8).iloc[0]
        hits.append(low <= y[204] <= high)
    assert np.mean(hits) == pytest.approx(0.8, abs=3 * np.sqrt(0.8 * 0.2 / 200))


def test_update_moves_the_origin_and_refits_only_when_asked():
    y = quarterly(TREND + noise(220, 0))
    forecaster = Published(ar_order=0).fit(y[:200])
    drift = forecaster.regimes_["slope"].iloc[-1]
    forecast = forecaster.update(y[200:210], update_params=False).predict([1])
    assert forecast.to_dict() == {y.index[210]: pytest.approx(y.iloc[209] + drift)}
    expected = Published(ar_order=0).fit(y).predict(STEPS)
    pd.testing.assert_series_equal(forecaster.update(y[210:]).predict(STEPS), expected)


@pytest.mark.parametrize("settings", [{"cbar": -13.5}, {"n_breaks": 1, "pretest": True}])
def test_a_papers_setting_brings_the_papers_method(settings):
    y = quarterly(TREND + noise(220, 0))
    forecaster, expected = BrokenTrendForecaster(**settings).fit(y), Published(**settings).fit(y)
    pd.testing.assert_frame_equal(forecaster.predict_var(STEPS), expected.predict_var(STEPS))
    assert forecaster.models_["weight"].tolist() == [1.0]


def test_a_change_of_method_leaves_nothing_of_the_earlier_fit():
    y = quarterly(TREND + noise(220, 0))
    forecaster = BrokenTrendForecaster().fit(y, quarterly(noise(220, 1)))
    for method in ("gls", "auto"):
        fresh = BrokenTrendForecaster(method=method).fit(y)
        forecaster.set_params(method=method).fit(y)
        pd.testing.assert_frame_equal(forecaster.predict_var(STEPS), fresh.predict_var(STEPS))
        assert forecaster.get_fitted_params()["test__pvalue"] == fresh.test_.pvalue_


def test_regressors_are_ignored_aloud():
    y = quarterly(TREND + noise(220, 0))
    with pytest.warns(UserWarning, match="X is ignored"):
        forecaster = Published().fit(y, X=y.to_frame())
    pd.testing.assert_series_equal(forecaster.predict(STEPS), Published().fit(y).predict(STEPS))


def test_seasons_and_outliers_are_allowed_for_on_request():
    clean = quarterly(TREND + np.resize([6, -1, -3, -2], 220))
    y = (clean + 0.1 * noise(220, 0, 0))[:200]
    y.iloc[198] += 30
    forecast = Published(sp=4, outliers=[y.index[198]]).fit(y).predict([-1, 1, 2, 3, 4])
    np.testing.assert_allclose(forecast, clean[forecast.index], atol=0.4)
