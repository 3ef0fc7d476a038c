"""An invertible transformer that works by time label, on series in any container."""

from collections.abc import Callable
from typing import Any, Self

import numpy as np
from sktime.forecasting.base import BaseForecaster
from sktime.transformations.base import BaseTransformer

from skbreak.core.compiler import Flags, Floats, Ints
from skbreak.estimators.base.fitted_trend import FittedTrendMixin
from skbreak.estimators.fitting.one_step import Rows
from skbreak.estimators.frameworks import in_pipeline, other_libraries
from skbreak.estimators.frameworks.pipeline import DatedPipeline
from skbreak.estimators.frameworks.residual_forecasts import asked_dates
from skbreak.estimators.frameworks.row_numbers import RowNumbers
from skbreak.estimators.frameworks.sklearn_bridge import SklearnBridge
from skbreak.estimators.frameworks.sktime_private import fitted_on_panel, forget_fit, mark_fitted
from skbreak.estimators.frameworks.tags import PROJECT_TAGS
from skbreak.estimators.inputs.many_series import Collection, fit_each, naming, pair_up
from skbreak.estimators.inputs.options import check_options
from skbreak.estimators.inputs.restarts import restarts, warn_of_restart
from skbreak.estimators.inputs.sample import Sample, samples_of
from skbreak.estimators.inputs.table import Table, like
from skbreak.estimators.inputs.timeline import Timeline

Work = Callable[[Any, Rows], Floats]  # what a fit to one series does to some of its rows


class BaseSeriesTransformer(SklearnBridge, FittedTrendMixin, BaseTransformer):
    """Fits one series, or a copy of itself to each series of a frame or a panel."""

    _tags = {
        **PROJECT_TAGS,
        "fit_is_empty": False,
        "capability:multivariate": False,
        "capability:inverse_transform": True,
        "transform-returns-same-time-index": True,
        "X_inner_mtype": "pd.DataFrame",
    }

    _numbers_rows = False  # whether the output has row numbers in place of dates
    _regular: Timeline | None = None  # a calendar whose dates serve as those numbers
    _outdates_forecaster = (
        True  # whether a refit moves the output that a forecaster has learnt from
    )

    def __mul__(self, other: Any) -> Any:
        """Put this step before a transformer or a forecaster."""
        if not isinstance(other, BaseForecaster):
            return super().__mul__(other)
        return DatedPipeline(other.__rmul__(self).steps)

    def _fit_sample(self, sample: Sample) -> None:
        raise NotImplementedError

    def _extend(self, sample: Sample, refit: bool) -> None:
        raise NotImplementedError

    def _forward(self, values: Floats, times: Ints) -> Floats:
        raise NotImplementedError

    def _backward(self, values: Floats, times: Ints) -> Floats:
        raise NotImplementedError

    def _fit_one(self, table: Table) -> None:
        self._fit_sample(samples_of(table, self._allows_gaps)[0])

    def _add_rows(self, table: Table, refit: bool) -> None:
        self._extend(self._sample.extended(table, self._allows_gaps, refit), refit)

    def _map_rows(self, rows: Rows, inverse: bool) -> Floats:
        return (self._backward if inverse else self._forward)(rows.values, rows.times)

    def _inverse_of_bound(self, rows: Rows, probability: float) -> Floats:
        """Undo the transform for a quantile of a forecast."""
        return self._map_rows(rows, inverse=True)

    @property
    def _names_in(self) -> list[Any]:  # type: ignore[override]
        return self._names_out

    def _row_numbers(self) -> RowNumbers | None:
        """Return the labels that a pipeline has this step hand on, unless they are the caller's."""
        return RowNumbers(self._sample, self._regular) if self._numbers_rows else None

    def _fits(self) -> Any:
        """Return the frame of the fits to several series, or else this one fit."""
        return self if self._pick_one() is None else self.transformers_

    def _first_sample(self) -> Sample:
        return (self if self._pick_one() is None else self.transformers_.iloc[0, 0])._sample

    def _lacks_frequency(self) -> bool:
        return self._first_sample().lacks_frequency

    def _fit_table(self, table: Table) -> Self:
        self._fit_one(table)
        self._names_out = table.names
        mark_fitted(self)
        return self

    def fit(self, X: Any, y: Any = None) -> Self:
        """Fit to a series, or to each series of a frame or a panel.

        Parameters
        ----------
        X : Series, frame, array, list or sktime panel
            The data. Missing values at the ends of a series are left out.
        y : None
            Ignored.

        Returns
        -------
        self
        """
        check_options(self.get_params(deep=False))
        in_pipeline.refuse_reduction(self)
        other_libraries.refuse_stacked_series()
        forget_fit(self)
        data = Collection.of(X)
        self.__dict__.pop("_numbers_rows", None)
        self.__dict__.pop("_regular", None)
        if data.is_single:
            self._fit_table(data.members[0].table)
        else:
            columns = {m.id: [(column,) for column in m.table.columns()] for m in data.members}
            fit = type(self)._fit_table
            self.transformers_ = fit_each(self, fit, columns, data.names, "transformers")
            self._names_out = data.names
            mark_fitted(self, on_panel=data.panel is not None)
        alone = data.is_single and y is None
        if self._lacks_frequency() and in_pipeline.needs_row_numbers(self, alone):
            self._numbers_rows = True
        in_pipeline.warn_of_absent_dates(self._first_sample())
        return self

    def _for_each(self, data: Collection, job: Callable[[Self, Table], Any]) -> list[list[Any]]:
        """Run a job on each column of each member of new data, with the fit that is its own."""
        pairs = pair_up(self._fits(), fitted_on_panel(self), self._names_out, data)
        results: list[list[Any]] = [[] for _ in pairs]
        for member, columns, row in zip(data.members, pairs, results, strict=True):
            for fit, column in columns:
                with naming(member.id, column.names[0] if len(columns) > 1 else None):
                    row.append(job(fit, column))
        return results

    def _restarts(self, table: Table) -> bool:
        return restarts(self._sample, table.labels, table.values[:, 0])

    def _update_column(self, table: Table, refit: bool) -> None:
        if len(table.values) < len(self._sample.values) and self._restarts(table):
            in_pipeline.refuse_restart()
            warn_of_restart()
        self._add_rows(table, refit)

    def _times_of_array(self, values: Floats, inverse: bool) -> Ints:
        """Return the times of rows with no labels, which may be the training data or its output."""
        sample = self._sample
        own = sample.values.copy()
        if inverse and len(values) == sample.n_rows:
            seen = ~np.isnan(own)
            own[seen] = self._map_rows(Rows(own[seen], np.flatnonzero(seen) + 1, None), False)
        if sample.is_same(values, own):
            return sample.times_of(None, len(values), is_training=True)
        times = other_libraries.times_in_skforecast(sample, values, inverse)
        return sample.times_of(None, len(values), is_training=False) if times is None else times

    def _rows_of(self, table: Table, inverse: bool) -> tuple[Rows, Flags]:
        """Place the rows of one column that are not NaN, and tell which those are."""
        values = table.values[:, 0]
        seen = ~np.isnan(values)
        if table.labels is None:
            return Rows(values[seen], self._times_of_array(values, inverse)[seen], None), seen
        if not inverse and self._restarts(table):
            warn_of_restart()
        return Rows.labelled(self._sample, values[seen], table.labels[seen]), seen

    def _work_on(self, rows: Rows, seen: Flags, work: Work) -> Floats:
        result = np.full(len(seen), np.nan)
        if seen.any():
            result[seen] = work(self, rows)
        return result

    def _map(self, X: Any, work: Work, inverse: bool) -> Any:
        self.check_is_fitted()
        data = Collection.of(X)
        results = self._for_each(
            data, lambda fit, column: fit._work_on(*fit._rows_of(column, inverse), work)
        )
        return data.like([np.column_stack(columns) for columns in results])

    def _transform(self, X: Any, y: Any = None) -> Any:
        result = self._map(X, lambda fit, rows: fit._map_rows(rows, False), inverse=False)
        rows = self._row_numbers()
        return result if rows is None else rows.numbered(result)

    def _inverse_transform(self, X: Any, y: Any = None) -> Any:
        return self._undo(X, lambda fit, rows: fit._map_rows(rows, True))

    def _inverse_quantile(self, X: Any, probability: float) -> Any:
        return self._undo(X, lambda fit, rows: fit._inverse_of_bound(rows, probability))

    def _undo(self, X: Any, work: Work) -> Any:
        numbers = self._row_numbers()
        times = None if numbers is None else numbers.times(X)
        if times is None:
            return self._map(X, work, inverse=True)
        # By time and not by date: among dates to come, a skipped one could pass for a holiday.
        values = np.array(X, dtype=np.float64).ravel()
        seen = ~np.isnan(values)
        labels = asked_dates(len(times))
        rows = Rows(values[seen], times[seen], None if labels is None else labels[seen])
        result = like(X, self._work_on(rows, seen, work)[:, None])
        return result.set_axis(self._sample.timeline.labels_at(times))

    def transform(self, X: Any, y: Any = None) -> Any:
        """Transform data at its own dates.

        Parameters
        ----------
        X : Series, frame, array, list or sktime panel
            The data. An array with no labels is the training period if it equals the training
            data. Otherwise it is taken to follow that directly, with a warning.
        y : None
            Ignored.

        Returns
        -------
        Series, frame or array
            Labelled and ordered as X.
        """
        return self._as_configured(self._transform(X))

    def inverse_transform(self, X: Any, y: Any = None) -> Any:
        """Undo ``transform``, at the dates of the data.

        Parameters
        ----------
        X : Series, frame, array, list or sktime panel
            Transformed data, such as a forecast of it.
        y : None
            Ignored.

        Returns
        -------
        Series, frame or array
            Labelled and ordered as X.
        """
        return self._inverse_transform(X)

    def update(self, X: Any, y: Any = None, update_params: bool = True) -> Self:
        """Add observations.

        Parameters
        ----------
        X : Series, frame, array, list or sktime panel
            The new observations.
        y : None
            Ignored.
        update_params : bool, default=True
            Whether to fit again on all the data.

        Returns
        -------
        self
        """
        self.check_is_fitted()
        was_regular = not self._lacks_frequency()
        self._for_each(Collection.of(X), lambda fit, new: fit._update_column(new, update_params))
        if was_regular and self._lacks_frequency():
            in_pipeline.warn_of_first_holiday()
        if update_params and self._outdates_forecaster:
            in_pipeline.warn_of_stale_forecaster("trend")
        return self
