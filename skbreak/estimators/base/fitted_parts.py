"""What an estimator with a trend shows of the rest of its series."""

from typing import Any

import numpy as np
import pandas as pd

from skbreak.estimators.base.breaks import BreaksMixin
from skbreak.model.parts import Adjustment
from skbreak.model.trend import Trend
from skbreak.reporting.seasons import draw_parts, seasonal_parts


class FittedPartsMixin(BreaksMixin):
    """The seasons and the outliers that a fit allowed for."""

    fitted_trend_: Trend
    _adjustment: Adjustment | None

    @property
    def sp_(self) -> int:
        """The main seasonal period that was allowed for, as a whole number, or 1."""
        return 1 if self._adjustment is None else self._adjustment.sp

    @property
    def periods_(self) -> list[float]:
        """Every seasonal period in use, in observations, shortest first."""
        return [] if self._adjustment is None else self._adjustment.every_period

    def _chosen_sp(self) -> Any:
        """Return the value of `sp` that asks for the seasons of this fit."""
        return self.sp_ if self.periods_ in ([], [self.sp_]) else self.periods_

    @property
    def seasonal_(self) -> pd.Series:
        """The seasonal part of each observation that the trend was fitted to."""
        n_obs, adjustment = self.fitted_trend_.n_obs, self._adjustment
        values = np.zeros(n_obs) if adjustment is None else adjustment.seasonal.copy()
        return pd.Series(values, self._sample.labels[:n_obs], name=self._sample.name)

    @property
    def outlier_dates_(self) -> list[Any]:
        """The labels of the observations that were left out of the trend's fit."""
        return [] if self._adjustment is None else self._sample.dates(self._adjustment.outliers + 1)

    def plot_parts(self, axes: Any = None) -> Any:
        """Plot the trend, each season, the holidays and the noise, which add up to the series.

        The noise includes any outliers, and the effect of a forecaster's regressors.

        Parameters
        ----------
        axes : sequence of matplotlib Axes, optional
            One for each part. By default, a new figure.

        Returns
        -------
        ndarray of matplotlib Axes
        """
        series = self._series().iloc[: self.fitted_trend_.n_obs]
        trend = self.fitted_trend_.at(np.arange(1, len(series) + 1))
        seasons = seasonal_parts(self._adjustment)
        noise = series.to_numpy() - trend - sum(seasons.values())
        parts = pd.DataFrame({"trend": trend, **seasons, "noise": noise}, series.index)
        period = 1 if self._adjustment is None else self._adjustment.whole_period
        return draw_parts(axes, parts, period)
