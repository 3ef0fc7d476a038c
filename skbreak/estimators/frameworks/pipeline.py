"""The pipeline that `transformer * forecaster` builds. Stored fits name this class."""

from collections.abc import Callable
from typing import Any, Self

import numpy as np
import pandas as pd
from sktime.forecasting.base import ForecastingHorizon
from sktime.forecasting.compose import TransformedTargetForecaster

from skbreak.estimators.frameworks.in_pipeline import renumbered_timeline
from skbreak.estimators.frameworks.sktime_private import keeping_container
from skbreak.estimators.inputs.horizon import read_horizon, readable
from skbreak.estimators.inputs.labels import parse_labels
from skbreak.estimators.inputs.table import is_panel, is_polars, polars_index_columns, to_pandas


def _in_time_order(data: Any) -> Any:
    """Return pandas data under labels that sktime takes, earliest first."""
    if isinstance(data, list) and not is_panel(data):
        return np.asarray(data)
    if is_polars(data) and not polars_index_columns(data):
        data = to_pandas(data)[0]
    if not isinstance(data, pd.Series | pd.DataFrame) or is_panel(data):
        return data
    labels = parse_labels(data.index)
    if labels.dtype.kind == "f":
        raise ValueError(
            "sktime's pipelines cannot continue an index of fractional numbers. Give the data "
            "periods or dates, or call reset_index(drop=True)."
        )
    data = data if labels is data.index else data.set_axis(labels)
    return data if labels.is_monotonic_increasing else data.sort_index()


class DatedPipeline(TransformedTargetForecaster):
    """sktime's ``TransformedTargetForecaster``, for every kind of label that skbreak reads."""

    def fit(self, y: Any, X: Any = None, fh: Any = None) -> Self:
        """Fit each step in turn."""
        return super().fit(_in_time_order(y), _in_time_order(X), readable(fh))

    def update(self, y: Any, X: Any = None, update_params: bool = True) -> Self:
        """Pass new observations to each step in turn. An array follows those before it."""
        self.check_is_fitted()
        with keeping_container(self):
            return super().update(self._following(y), self._following(X), update_params)

    def _following(self, data: Any) -> Any:
        if not isinstance(data, np.ndarray) or data.ndim > 2 or self.cutoff.dtype.kind != "i":
            return _in_time_order(data)
        return pd.DataFrame(data, pd.RangeIndex(len(data)) + self.cutoff[0] + 1)

    def _at_dates(self, predict: Callable[..., Any], fh: Any, X: Any, *levels: Any) -> Any:
        """Ask in steps for dates that only the last transformer can place."""
        self.check_is_fitted()
        steps = self.transformers_pre_
        fh, timeline = readable(fh), renumbered_timeline(steps[-1][1]) if steps else None
        if timeline is not None and isinstance(fh, pd.DatetimeIndex):
            fh = ForecastingHorizon(fh, is_relative=False)
        if timeline is None or not isinstance(fh, ForecastingHorizon) or fh.is_relative:
            return predict(fh, _in_time_order(X), *levels)
        times, labels, origin = read_horizon(fh, timeline, self.cutoff)
        return predict(times - origin, _in_time_order(X), *levels).set_axis(labels)

    def predict(self, fh: Any = None, X: Any = None) -> Any:
        """Forecast at some steps ahead, or at some dates."""
        return self._at_dates(super().predict, fh, X)

    def predict_interval(self, fh: Any = None, X: Any = None, coverage: Any = 0.9) -> Any:
        """Return the forecaster's intervals, with each bound transformed back."""
        return self._at_dates(super().predict_interval, fh, X, coverage)

    def predict_quantiles(self, fh: Any = None, X: Any = None, alpha: Any = None) -> Any:
        """Return the forecaster's quantiles, each transformed back."""
        return self._at_dates(super().predict_quantiles, fh, X, alpha)
