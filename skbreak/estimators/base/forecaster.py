"""A forecaster that works by time label, on series in any container."""

from typing import Any, Self

import numpy as np
import pandas as pd
from sktime.forecasting.base import BaseForecaster, ForecastingHorizon
from sktime.utils.validation.forecasting import check_alpha

from skbreak.core.compiler import Floats
from skbreak.estimators.base import sktime_private as private
from skbreak.estimators.base.fitted_trend import FittedTrendMixin
from skbreak.estimators.base.forecast_data import (
    axis_names,
    continuing,
    for_sktime,
    regressor_tables,
    split_rows,
    stacked,
)
from skbreak.estimators.base.many_series import Collection, fit_each, naming, pair_up
from skbreak.estimators.inputs.horizon import Horizon, checked, read_horizon, readable
from skbreak.estimators.inputs.labels import parse_labels
from skbreak.estimators.inputs.options import check_options
from skbreak.estimators.inputs.sample import Sample
from skbreak.estimators.inputs.table import Table


def _is_empty(y: Any) -> bool:
    return y is None or (hasattr(y, "__len__") and not len(y))


class BaseSeriesForecaster(FittedTrendMixin, BaseForecaster):
    """Fits one series, or a copy of itself to each series of a frame or a panel."""

    _tags = {
        "authors": "skbreak developers",
        "maintainers": "skbreak developers",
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

    def _moments(self, horizon: Horizon, X: Table | None) -> tuple[Floats, Floats]:
        """Return the mean and the variance of one series."""
        raise NotImplementedError

    def _standard_quantiles(self, probabilities: Floats) -> Floats:
        raise NotImplementedError

    def _regressor_tables(self, X: Any, ids: list[Any]) -> dict[Any, Table | None]:
        return regressor_tables(X, ids)

    def _rows(self) -> dict[Any, list[Self]]:
        """Return the fits of each member's columns, by id. Data that is no panel has None."""
        if not private.fitted_on_panel(self):
            return {None: [self]}
        ids = self.forecasters_.index if len(self._index_names) > 1 else [None]
        return dict(zip(ids, self.forecasters_.to_numpy().tolist(), strict=True))

    def _observed(self) -> pd.Series:
        """Return one series up to its cutoff."""
        return self._series().iloc[: self._sample.timeline.times(self.cutoff)[0]]

    def _all_observed(self, columns: Any) -> pd.DataFrame:
        rows = {key: [fit._observed() for fit in row] for key, row in self._rows().items()}
        frames = {key: pd.concat(row, axis=1, sort=True) for key, row in rows.items()}
        return stacked(
            {k: f.set_axis(columns, axis=1) for k, f in frames.items()}, self._index_names
        )

    def _columns(self) -> list[Any]:
        return list(private.forecast_columns(self, "predict"))

    def _fit_table(self, y: Table, X: Table | None, source: Any = None) -> Self:
        sample = self._read(y)
        clean = for_sktime(pd.DataFrame() if source is None else source, sample)
        private.record_container(self, clean)
        self._fit_series(sample, y, X)
        private.move_cutoff(self, for_sktime(None, sample))
        private.mark_fitted(self)
        return self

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
            The data. Missing values at the ends of a series are left out.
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
        else:
            self._fit_several(data, tables)
        if fh is not None:
            private.remember_horizon(self, readable(fh))
        return self

    def _update_table(self, y: Table, X: Table | None, refit: bool) -> None:
        timeline, seen = self._sample.timeline, ~np.isnan(y.values[:, 0])
        if y.labels is None:
            dates = timeline.labels_at(len(timeline.labels) + 1 + np.arange(len(seen)))
        else:
            dates = timeline.comparable(parse_labels(y.labels))
        if seen.any():
            self._extend(y, X, dates, refit)
            last = self._sample.timeline.times(dates[seen]).max()
            private.move_cutoff(self, self._series().iloc[:last])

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
        data, several, rows = Collection.of(y), private.fitted_on_panel(self), self._rows()
        names = [fit._sample.name for fit in next(iter(rows.values()))]
        pairs = pair_up(self.forecasters_ if several else self, None not in rows, names, data)
        tables = self._regressor_tables(X, [member.id for member in data.members])
        for member, columns in zip(data.members, pairs, strict=True):
            for fit, column in columns:
                with naming(member.id, column.names[0] if len(names) > 1 else None):
                    fit._update_table(column, tables[member.id], update_params)
        if several:
            private.move_cutoff(self, self._all_observed(self._columns()))
        return self

    def _horizon(self, fh: ForecastingHorizon) -> Horizon:
        return read_horizon(fh, self._sample.timeline, self.cutoff)

    def _same_dates(self, horizon: Horizon, cutoff: pd.Index) -> Horizon:
        """Return the horizon of another column, which has that cutoff, in this one's time."""
        timeline = self._sample.timeline
        times = horizon.times - horizon.origin + timeline.times(cutoff)[0]
        return checked(Horizon(times, horizon.labels, timeline.times(self.cutoff)[0]), timeline)

    def _forecast(self, fh: Any, X: Any) -> tuple[Floats, Floats, pd.Index]:
        """Return the means and the variances, with a column for each series, and their index.

        A relative horizon counts from the latest observation in any column of the same member.
        """
        self.check_is_fitted()
        fh, rows = private.remember_horizon(self, readable(fh)), self._rows()
        tables, blocks, labels = self._regressor_tables(X, list(rows)), [], {}
        for key, fits in rows.items():
            latest, columns = max(fits, key=lambda fit: fit.cutoff[0]), []
            with naming(key):
                lead = latest._horizon(fh)
            for fit in fits:
                with naming(key, fit._sample.name if len(fits) > 1 else None):
                    own = lead if fit is latest else fit._same_dates(lead, latest.cutoff)
                    columns.append(fit._moments(own, tables[key]))
            blocks.append(np.stack(columns, axis=2))
            labels[key] = pd.DataFrame(index=lead.labels)
        means, variances = np.concatenate(blocks, axis=1)
        return means, variances, stacked(labels, getattr(self, "_index_names", [])).index

    def _predict(self, fh: Any, X: Any) -> pd.Series | pd.DataFrame:
        means, _, index = self._forecast(fh, X)
        if private.fitted_on_panel(self):
            return pd.DataFrame(means, index, private.forecast_columns(self, "predict"))
        return pd.Series(means[:, 0], index, name=self._sample.name)

    def _predict_var(self, fh: Any = None, X: Any = None, cov: bool = False) -> pd.DataFrame:
        if cov:
            raise NotImplementedError("Only the variance at each date is available: use cov=False.")
        _, variances, index = self._forecast(fh, X)
        return pd.DataFrame(variances, index, private.forecast_columns(self, "predict_var"))

    def _predict_quantiles(self, fh: Any, X: Any, alpha: list[float]) -> pd.DataFrame:
        means, variances, index = self._forecast(fh, X)
        spread = np.sqrt(variances)[..., None] * self._standard_quantiles(np.array(alpha))
        columns = private.forecast_columns(self, "predict_quantiles", alpha=alpha)
        return pd.DataFrame((means[..., None] + spread).reshape(len(index), -1), index, columns)

    def predict(self, fh: Any = None, X: Any = None) -> Any:
        """Forecast. A date inside the sample is predicted from the observations before it.

        Parameters
        ----------
        fh : int, list, dates or ForecastingHorizon, optional
            The steps ahead, or the dates. By default, the last horizon that was given.
        X : frame, Series, array or sktime panel, optional
            The regressors at those dates, if the fit has any.

        Returns
        -------
        Series, frame or array
            In the kind of container that y was.
        """
        return private.in_recorded_container(self, self._predict(fh, X))

    def predict_var(self, fh: Any = None, X: Any = None, cov: bool = False) -> pd.DataFrame:
        """Return the variance of each forecast. ``fh`` and ``X`` are as in ``predict``."""
        return self._predict_var(fh, X, cov)

    def predict_quantiles(self, fh: Any = None, X: Any = None, alpha: Any = None) -> pd.DataFrame:
        """Return the quantiles ``alpha``, by default 0.05 and 0.95, at the horizon ``fh``."""
        alpha = check_alpha([0.05, 0.95] if alpha is None else alpha, name="alpha")
        return self._predict_quantiles(fh, X, alpha)

    def predict_interval(self, fh: Any = None, X: Any = None, coverage: Any = 0.9) -> pd.DataFrame:
        """Return the lower and upper bounds, for one ``coverage`` or a list, at the horizon."""
        return self._predict_interval(fh=fh, X=X, coverage=check_alpha(coverage, name="coverage"))

    def fit_predict(self, y: Any, X: Any = None, fh: Any = None, X_pred: Any = None) -> Any:
        """Call ``fit``, then ``predict`` with ``X_pred``, or else with X."""
        return self.fit(y, X, fh).predict(fh, X if X_pred is None else X_pred)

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
        timeline = next(iter(self._rows().values()))[0]._sample.timeline
        y, X = continuing(y, timeline, self._columns()), continuing(X, timeline, None)
        with private.keeping_container(self):
            return super().update_predict(y, cv, X, update_params, reset_forecaster)

    @classmethod
    def _upgrade(cls, version: int, state: dict[str, Any]) -> None:
        if version == 1 and "forecasters_" in state:
            state["_index_names"] = private.index_names_of_vectorized(state)
