"""The methods that sktime builds from `fit`, `update` and `predict`, on any kind of label.

sktime's own check the labels first, and need a frequency to count with.
"""

from typing import Any

import numpy as np
import pandas as pd
from sktime.forecasting.base import BaseForecaster, ForecastingHorizon
from sktime.split import ExpandingWindowSplitter
from sktime.utils.validation.forecasting import check_cv

from skbreak.core.compiler import Flags, Ints
from skbreak.estimators.frameworks import sktime_private as private
from skbreak.estimators.inputs.forecast_data import split_rows, with_times
from skbreak.estimators.inputs.many_series import match_columns
from skbreak.estimators.inputs.panel import Panel
from skbreak.estimators.inputs.sample import Sample
from skbreak.estimators.inputs.table import Table, is_panel, like, read_table, to_pandas


class DatedMethods(BaseForecaster):
    """Reads the labels of new data as `fit` did, before any of sktime's code sees them."""

    def _own_sample(self) -> Sample | None:
        """Return the sample of the first series, if one of skbreak's estimators holds it."""
        raise NotImplementedError

    def _read_labels(self, labels: pd.Index) -> pd.Index:
        """Return the labels of new data in the form of the cutoff."""
        raise NotImplementedError

    def _next_labels(self, count: int) -> pd.Index:
        """Return the labels of new rows that have none."""
        raise NotImplementedError

    def _rewind(self, first: pd.Index) -> None:
        """Make the time before a label the cutoff, if that moves the forecasts."""

    def _dated(self, data: Any, is_target: bool = True) -> Any:
        """Return new data under labels that sktime takes, earliest first."""
        if data is None or is_panel(data):
            return with_times(data, self._read_labels)
        frame, labelled = to_pandas(data)
        if not len(frame):
            return data
        if not labelled:
            frame = frame.set_axis(self._next_labels(len(frame)))
        if is_target:
            frame = private.named_as_recorded(self, frame, labelled or hasattr(data, "columns"))
        return with_times(frame, self._read_labels)

    def fit_predict(self, y: Any, X: Any = None, fh: Any = None, X_pred: Any = None) -> Any:
        """Call ``fit``, then ``predict`` with ``X_pred``, or else with X."""
        return self.fit(y, X, fh).predict(X=X if X_pred is None else X_pred)

    def update_predict_single(
        self, y: Any = None, fh: Any = None, X: Any = None, update_params: bool = True
    ) -> Any:
        """Call ``update``, then ``predict``. X holds the rows of y, and then the horizon's."""
        past, future = split_rows(X, y)
        return self.update(y, past, update_params).predict(fh, future)

    def update_predict(
        self,
        y: Any,
        cv: Any = None,
        X: Any = None,
        update_params: bool = True,
        reset_forecaster: bool = True,
    ) -> Any:
        """Update with each window of ``cv`` in turn and forecast. An array follows the sample."""
        self.check_is_fitted()
        cv = ExpandingWindowSplitter(initial_window=1) if cv is None else check_cv(cv)
        y, X = self._dated(y), self._dated(X, is_target=False)
        y = Panel.of(y).frame if is_panel(y) else y
        rolling = private.independent_copy(self) if reset_forecaster else self
        forecasts, cutoffs = [], []
        with private.keeping_container(rolling):
            private.record_container(rolling, y)
            rolling._rewind(y.index.get_level_values(-1).sort_values()[:1])
            for window, _ in cv.split(y):
                new = y.iloc[window]
                forecasts.append(rolling.update_predict_single(new, cv.get_fh(), X, update_params))
                cutoffs.append(rolling.cutoff)
        return private.by_cutoff(forecasts, cutoffs)

    def _horizon_of(self, table: Table, seen: Flags) -> tuple[Any, Ints]:
        """Return the horizon of the rows that are seen, and the order in which it has them."""
        labels, sample, kept = table.labels, self._own_sample(), private.kept_horizon(self)
        if labels is not None:
            labels = labels[seen]
        elif sample is not None and sample.is_same(table.values[:, 0], sample.values):
            labels = sample.timeline.labels_at(sample.times_of(None, len(seen), True)[seen])
        elif kept is not None and len(kept) == seen.sum():
            return kept, np.arange(len(kept))
        else:
            labels = self._next_labels(len(seen))[seen]
        dates = self._read_labels(labels)
        if sample is not None and isinstance(dates, pd.TimedeltaIndex):  # none is absolute
            steps = sample.timeline.times(dates) - sample.timeline.times(self.cutoff)
            return steps, steps.argsort()
        fh = ForecastingHorizon(dates, is_relative=False)
        if kept is not None and kept.is_relative and self.get_tag("requires-fh-in-fit"):
            can_count = not isinstance(dates, pd.DatetimeIndex) or self.cutoff.freq is not None
            fh = fh.to_relative(self.cutoff) if can_count else fh
        return fh, dates.argsort()

    def _panel_residuals(self, panel: Panel, X: Any) -> Any:
        index = panel.frame.index
        dates = self._read_labels(index.get_level_values(-1))
        with private.keeping_container(self):
            forecast = self.predict(ForecastingHorizon(dates.unique(), is_relative=False), X)
        ids = [index.get_level_values(level) for level in range(index.nlevels - 1)]
        expected = Panel.of(forecast).frame.loc[pd.MultiIndex.from_arrays([*ids, dates])]
        columns = match_columns(list(expected.columns), list(panel.frame.columns))
        return panel.like(panel.frame.to_numpy(np.float64) - expected.to_numpy()[:, columns])

    def predict_residuals(self, y: Any = None, X: Any = None) -> Any:
        """Return y less the forecasts at its dates, labelled and ordered as y.

        An array is the training period if it equals the training data. Otherwise it holds the
        values at the last horizon, if that is as long, or else follows the sample.
        """
        self.check_is_fitted()
        if y is None:
            return super().predict_residuals(y, X)
        if is_panel(y):
            return self._panel_residuals(Panel.of(y), X)
        table = read_table(y)
        seen = ~np.asarray(np.isnan(table.values).all(axis=1))  # a row of NaN may be closed time
        fh, order = self._horizon_of(table, seen)
        with private.keeping_container(self):
            forecast = read_table(self.predict(fh, X))
        columns = match_columns(forecast.names, table.names)
        residuals = table.values.copy()
        residuals[np.flatnonzero(seen)[order]] -= forecast.values[:, columns]
        return like(y, residuals)

    def score(self, y: Any, X: Any = None, fh: Any = None) -> Any:
        """Return the mean absolute percentage error of the forecasts of y at the horizon."""
        self.check_is_fitted()
        return super().score(self._dated(y), X, fh)
