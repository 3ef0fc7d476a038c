"""A forecaster that works by time label, on series in any container."""

from contextlib import suppress
from typing import Any, Self

import numpy as np
import pandas as pd

from skbreak.estimators.base.predictor import BasePredictor
from skbreak.estimators.frameworks import sktime_private as private
from skbreak.estimators.frameworks.dated_methods import DatedMethods
from skbreak.estimators.frameworks.tags import PROJECT_TAGS
from skbreak.estimators.inputs.forecast_data import (
    axis_names,
    continuable,
    for_sktime,
    stacked,
    up_to,
)
from skbreak.estimators.inputs.many_series import Collection, fit_each, naming, pair_up
from skbreak.estimators.inputs.options import check_options
from skbreak.estimators.inputs.sample import Sample
from skbreak.estimators.inputs.table import Table
from skbreak.exceptions import UnknownTimeWarning
from skbreak.reporting.summary import format_date
from skbreak.warn import warn


def _is_empty(y: Any) -> bool:
    return y is None or (hasattr(y, "__len__") and not len(y))


class BaseSeriesForecaster(BasePredictor, DatedMethods):
    """Fits one series, or a copy of itself to each series of a frame or a panel."""

    _tags = {
        **PROJECT_TAGS,
        "y_inner_mtype": "pd.Series",
        "requires-fh-in-fit": False,
        "X-y-must-have-same-index": False,
        "capability:insample": True,
        "capability:pred_int": True,
        "capability:pred_int:insample": True,
    }

    def _read(self, y: Table) -> Sample:
        raise NotImplementedError

    def _fit_series(self, sample: Sample, y: Table, X: Table | None) -> None:
        raise NotImplementedError

    def _extend(self, y: Table, X: Table | None, dates: pd.Index, refit: bool) -> None:
        raise NotImplementedError

    def _next_labels(self, count: int) -> pd.Index:
        sample = self._own_sample()
        return sample.timeline.as_stored(sample.timeline.labels_at(sample.following(count)))

    def _rewind(self, first: pd.Index) -> None:
        if private.fitted_on_panel(self):
            return
        with suppress(ValueError):  # the label is in closed time
            before = self._sample.timeline.times(first)[0] - 1
            if 1 <= before <= len(self._sample.values):
                private.move_cutoff(self, up_to(self._sample, before))

    def _observed(self) -> pd.Series:
        """Return one series up to its cutoff."""
        return up_to(self._sample, self._sample.timeline.times(self.cutoff)[0])

    def _all_observed(self, columns: Any) -> pd.DataFrame:
        rows = {key: [fit._observed() for fit in row] for key, row in self._rows().items()}
        frames = {key: pd.concat(row, axis=1, sort=True) for key, row in rows.items()}
        return stacked(
            {k: f.set_axis(columns, axis=1) for k, f in frames.items()}, self._index_names
        )

    def _columns(self) -> list[Any]:
        return list(private.forecast_names(self))

    def _fit_table(self, y: Table, X: Table | None, source: Any = None) -> Self:
        sample = self._read(y)
        continuable(sample.timeline.labels)
        clean = for_sktime(pd.DataFrame() if source is None else source, sample)
        private.record_container(self, clean)
        self._fit_series(sample, y, X)
        private.move_cutoff(self, up_to(sample, len(sample.values) + sample.trailing))
        private.mark_fitted(self)
        return self

    def _check_cutoff(self, y: Table) -> None:
        """Warn if the last row is missing, in a forecaster that cannot let time run over it."""
        if not np.isnan(y.values).any() or self.get_tag("capability:missing_values"):
            return
        last = -1 if y.labels is None else self._read_labels(y.labels).argmax()
        if np.isnan(y.values[last, 0]):
            warn(
                "The series ends in missing values, and a horizon counts from its last "
                f"observation, {format_date(self.cutoff[0])}. sktime's backtests count from the "
                'last row. Drop those rows, or use method="auto", which counts as sktime does.',
                UnknownTimeWarning,
            )

    def _fit_several(self, data: Collection, tables: dict[Any, Table | None]) -> None:
        columns, self._index_names = axis_names(data)
        jobs = {m.id: [(own, tables[m.id]) for own in m.table.columns()] for m in data.members}
        self.forecasters_ = fit_each(self, type(self)._fit_table, jobs, columns, "forecasters")
        private.mark_fitted(self, on_panel=True)
        observed = self._all_observed(columns)
        private.record_containers(self, data.source, observed)
        private.move_cutoff(self, observed)

    def fit(self, y: Any, X: Any = None, fh: Any = None) -> Self:
        """Fit to a series, or to each series of a frame or a panel.

        Parameters
        ----------
        y : Series, frame, array, list or sktime panel
            The data. By default a horizon counts from its last row, even if that is missing.
        X : frame, Series, array or sktime panel, optional
            Regressors at the dates of y. Those of a panel are matched by id.
        fh : int, list, dates or ForecastingHorizon, optional
            The horizon, which can also be given to ``predict``.

        Returns
        -------
        self
        """
        check_options(self.get_params(deep=False))
        self.reset()
        data = Collection.of(y)
        tables = self._regressor_tables(X, [member.id for member in data.members])
        if data.is_single:
            self._fit_table(data.members[0].table, tables[None], y)
            self._check_cutoff(data.members[0].table)
        else:
            self._fit_several(data, tables)
        if fh is not None:
            self._remember(fh)
        return self

    def _update_table(self, y: Table, X: Table | None, refit: bool) -> None:
        timeline = self._sample.timeline
        seen = ~np.isnan(y.values[:, 0])
        if y.labels is None:
            dates = timeline.labels_at(self._sample.following(len(seen)))
        else:
            dates = timeline.comparable(y.labels)
        if seen.any():
            self._extend(y, X, dates, refit)
        elif self.get_tag("capability:missing_values"):
            self._sample = self._sample.reaching(dates)
        sample = self._sample
        # Rows of NaN move the cutoff too, but only past the sample: inside it they may be holidays.
        if sample.trailing and dates.max() > sample.timeline.labels[-1]:
            private.move_cutoff(self, up_to(sample, len(sample.values) + sample.trailing))
        elif seen.any():
            private.move_cutoff(self, up_to(sample, sample.timeline.times(dates[seen]).max()))

    def update(self, y: Any, X: Any = None, update_params: bool = True) -> Self:
        """Add observations, and forecast from the last of them.

        Parameters
        ----------
        y : Series, frame, array, list or sktime panel
            The new observations, of any of the series in any order. An array follows the sample.
        X : frame, Series, array or sktime panel, optional
            The regressors at their dates, if the fit has any.
        update_params : bool, default=True
            Whether to fit again on all the data.

        Returns
        -------
        self
        """
        self.check_is_fitted()
        if _is_empty(y):
            return super().update(y)
        data = Collection.of(y)
        several = private.fitted_on_panel(self)
        rows = self._rows()
        names = [fit._sample.name for fit in next(iter(rows.values()))]
        pairs = pair_up(self.forecasters_ if several else self, None not in rows, names, data)
        tables = self._regressor_tables(X, [member.id for member in data.members])
        for member, columns in zip(data.members, pairs, strict=True):
            for fit, column in columns:
                with naming(member.id, column.names[0] if len(names) > 1 else None):
                    fit._update_table(column, tables[member.id], update_params)
        if several:
            private.move_cutoff(self, self._all_observed(self._columns()))
        else:
            self._check_cutoff(data.members[0].table)
        return self

    @classmethod
    def _upgrade(cls, version: int, state: dict[str, Any]) -> None:
        if version == 1 and "forecasters_" in state:
            state["_index_names"] = private.index_names_of_vectorized(state)
