"""The papers' forecaster: one trend that goes on as it is, and an autoregression around it."""

from dataclasses import dataclass

import numpy as np

from skbreak.core.compiler import Floats
from skbreak.estimators.base.unit_root_hypothesis import BaseUnitRootTest
from skbreak.estimators.fitting.analysis import adjusted, papers_trend
from skbreak.estimators.fitting.forecast_seasons import without_seasons
from skbreak.estimators.fitting.verdict import decide
from skbreak.estimators.inputs.horizon import Horizon
from skbreak.estimators.inputs.sample import Sample
from skbreak.forecast.autoregressive import Autoregression, fit_autoregression, predict_noise
from skbreak.model.parts import Adjustment
from skbreak.model.series import times_of
from skbreak.model.trend import Trend


@dataclass(frozen=True, eq=False)
class ContinuedFit:
    """The same interface as `AveragedFit`, with no regressors. Stored fits name this class."""

    trend: Trend
    adjustment: Adjustment | None
    noise: Autoregression
    test: BaseUnitRootTest | None

    ma_coef = 0.0

    @property
    def trends(self) -> list[tuple[Trend, float]]:
        """Return the trend with its weight."""
        return [(self.trend, 1.0)]

    @property
    def regressor_coefficients(self) -> Floats:
        """Return no coefficient."""
        return np.empty(0)

    def predict(
        self, sample: Sample, horizon: Horizon, known: Floats, wanted: Floats
    ) -> tuple[Floats, Floats]:
        """Return the mean and the variance."""
        span = np.arange(1, max(horizon.origin, horizon.times.max()) + 1)
        trend = self.trend.at(span)
        y, factor, addend = without_seasons(sample, self.trend, self.adjustment, horizon)
        mean, variance = predict_noise(self.noise, y - trend[: len(y)], self.trend.design(span))
        rows = horizon.times - 1
        return ((trend + mean) * factor + addend)[rows], (variance * factor**2)[rows]


def fit_continued(
    sample: Sample, test: BaseUnitRootTest, ar_order: int | str
) -> tuple[ContinuedFit, float]:
    """Return the fit that a test's verdict calls for, and its trend's sum of squares."""
    verdict = decide(test, sample)
    complete = adjusted(sample, verdict.adjustment)
    root = 0.0 if verdict.stationary else 1.0
    trend, ssr = papers_trend(complete, verdict.trend.shape, verdict.trend.breaks, root)
    times = times_of(sample.values)
    rest = (complete.values - trend.at(times)) / sample.scale
    noise = fit_autoregression(rest, trend.design(times), not verdict.stationary, ar_order)
    noise = noise._replace(variance=noise.variance * sample.scale**2)
    return ContinuedFit(trend, verdict.adjustment, noise, verdict.test), ssr
