"""What an estimator with a trend shows of the rest of its series."""

from typing import Any

import numpy as np
import pandas as pd

from skbreak.estimators.base.breaks import BreaksMixin
from skbreak.model.parts import Adjustment
from skbreak.model.trend import Trend


class FittedPartsMixin(BreaksMixin):
    """The seasons and the outliers that a fit allowed for."""

    fitted_trend_: Trend
    _adjustment: Adjustment | None

    @property
    def sp_(self) -> int:
        """The seasonal period that was allowed for, or 1."""
        return 1 if self._adjustment is None else self._adjustment.sp

    def _chosen_sp(self) -> Any:
        """Return the value of `sp` that asks for the seasons of this fit."""
        return self.sp_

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
