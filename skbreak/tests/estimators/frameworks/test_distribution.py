"""The variance, the quantiles and the distribution of a forecast agree, alone and in pipelines."""

import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from sktime.forecasting.compose import MultiplexForecaster, TransformedTargetForecaster
from sktime.forecasting.naive import NaiveForecaster
from sktime.performance_metrics.forecasting.probabilistic import CRPS
from sktime.transformations.boxcox import LogTransformer
from sktime.transformations.compose import Id
from sktime.transformations.scaledlogit import ScaledLogitTransformer

from skbreak import BrokenTrendForecaster, GLSDetrender, Stationarizer
from skbreak.compose import DatedPipeline
from skbreak.tests.helpers import broken_line, noise, quarterly

Y = quarterly(broken_line(60, (30, 8, 0)) + noise(60, 0, 0.5))
FALLING = quarterly(31.5 - 0.5 * np.arange(60) + 0.6 * noise(60, 1, 0))
FH, ALPHA = [1, 2, 3, 4, 5, 6], [0.01, 0.2, 0.5, 0.93]
MIDPOINTS = ((np.arange(4000) + 0.5) / 4000).tolist()
pytestmark = pytest.mark.filterwarnings("error::UserWarning")


class Cut(BrokenTrendForecaster):
    def _is_nonnegative(self):
        return self._sample.name != "free"


class Uncut(BrokenTrendForecaster):
    def _is_nonnegative(self):
        return False


@pytest.mark.parametrize("kind", [Cut, Uncut])
@pytest.mark.parametrize("method", ["auto", "gls"])
def test_the_three_methods_describe_one_distribution(kind, method):
    fitted = kind(method=method).fit(FALLING)
    law = pickle.loads(pickle.dumps(fitted.predict_proba(FH)))
    pd.testing.assert_frame_equal(law.quantile(ALPHA), fitted.predict_quantiles(alpha=ALPHA))
    pd.testing.assert_frame_equal(law.var(), fitted.predict_var(), rtol=1e-9)
    np.testing.assert_allclose(law.quantile(0.5).iloc[:, 0], fitted.predict(), atol=1e-9)
    draws = fitted.predict_quantiles(alpha=MIDPOINTS).to_numpy()
    np.testing.assert_allclose(law.mean()["y"], draws.mean(axis=1), atol=1e-3)
    np.testing.assert_allclose(law.var()["y"], draws.var(axis=1), rtol=0.03)
    x = law.mean() + 0.3
    np.testing.assert_allclose(law.cdf(x)["y"], (draws <= x.to_numpy()).mean(axis=1), atol=1e-3)
    slope = (law.cdf(x + 1e-4) - law.cdf(x - 1e-4)) / 2e-4
    pd.testing.assert_frame_equal(law.pdf(x), slope)
    pd.testing.assert_frame_equal(law.pdf(x[2:4]), slope[2:4])
    between = np.abs(draws[:, ::8, None] - draws[:, None, 4::8]).mean(axis=(1, 2))
    crps = np.abs(draws - x.to_numpy()).mean(axis=1) - between / 2
    assert CRPS()(x, law) == pytest.approx(crps.mean(), rel=0.02)


def test_a_cut_moves_what_is_negative_to_zero_in_those_series_that_ask_for_it():
    frame = pd.DataFrame({"free": FALLING, "cut": FALLING})
    fitted = Cut().fit(frame)
    forecast, bounds = fitted.predict(FH), fitted.predict_interval(FH)
    assert forecast["free"].iloc[0] > 0 > forecast["free"].iloc[-1]
    np.testing.assert_array_equal(forecast["cut"], forecast["free"].clip(0))
    np.testing.assert_array_equal(bounds["cut"], bounds["free"].clip(0))
    law, variance = fitted.predict_proba(FH), fitted.predict_var(FH)
    at_zero = law.cdf(0 * forecast)
    np.testing.assert_allclose(at_zero["cut"], at_zero["free"])
    assert not law.cdf(0 * forecast - 1e-9)["cut"].any()
    scale = np.sqrt(variance["free"].iloc[3] * (1 - 2 / law.degrees))
    free = stats.t(law.degrees, forecast["free"].iloc[3], scale)
    expected = free.expect(np.square, lb=0) - free.expect(lb=0) ** 2
    assert variance["cut"].iloc[3] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("kind", "wrap"),
    [
        (Uncut, lambda f: Id() * f),
        (Uncut, lambda f: f * Id()),
        (Cut, lambda f: Id() * (Id() * f)),
        (Cut, lambda f: DatedPipeline([MultiplexForecaster([Id() * f])])),
    ],
)
def test_a_pipeline_that_does_nothing_keeps_the_distribution(wrap, kind):
    alone, piped = kind().fit(FALLING), wrap(kind()).fit(FALLING)
    pd.testing.assert_frame_equal(piped.predict_var(FH), alone.predict_var(FH), rtol=1e-7)
    quantiles = piped.predict_proba(FH).quantile(ALPHA)
    pd.testing.assert_frame_equal(quantiles, alone.predict_quantiles(FH, alpha=ALPHA))


@pytest.mark.parametrize("step", [LogTransformer(), ScaledLogitTransformer(0, 99), Stationarizer()])
def test_the_distribution_follows_the_transformers(step):
    fitted = (step * BrokenTrendForecaster()).fit(Y)
    law = fitted.predict_proba(FH)
    np.testing.assert_allclose(law.quantile(ALPHA), fitted.predict_quantiles(alpha=ALPHA), 1e-4)
    draws = fitted.forecaster_.predict_quantiles(FH, alpha=MIDPOINTS)
    if not isinstance(step, Stationarizer):
        values = fitted.transformers_pre_[0][1].inverse_transform(pd.Series(np.ravel(draws)))
        expected = values.to_numpy().reshape(draws.shape).var(axis=1)
        np.testing.assert_allclose(fitted.predict_var()["y"], expected, rtol=0.02)


def test_a_panel_keeps_its_variances_in_a_pipeline():
    panel = pd.concat({"a": Y, "b": 3 * Y}, names=["id", "time"]).to_frame()
    fitted = (GLSDetrender() * BrokenTrendForecaster()).fit(panel)
    pd.testing.assert_frame_equal(fitted.predict_var(FH), fitted.forecaster_.predict_var(FH))


def test_sktimes_own_pipeline_says_when_its_variance_is_off():
    fitted = TransformedTargetForecaster([Id(), BrokenTrendForecaster()]).fit(Y)
    fitted.predict_interval(FH, coverage=0.5)
    with pytest.warns(UserWarning, match="from the quartiles.*DatedPipeline"):
        fitted.predict_var(FH)
    normal = BrokenTrendForecaster(method="gls")
    fitted = TransformedTargetForecaster([Id(), normal]).fit(Y)
    np.testing.assert_allclose(fitted.predict_var(FH), normal.fit(Y).predict_var(FH))


def test_a_pipeline_keeps_the_name_that_grids_know_it_by():
    either = (LogTransformer() * BrokenTrendForecaster()) | NaiveForecaster()
    assert "TransformedTargetForecaster__BrokenTrendForecaster__sp" in either.get_params()
