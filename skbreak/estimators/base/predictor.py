"""Forecasts, intervals and their picture, from the moments of each fitted series."""

from typing import Any, Self

import numpy as np
import pandas as pd
from sktime.forecasting.base import BaseForecaster, ForecastingHorizon
from sktime.utils.validation.forecasting import check_alpha

from skbreak.core.compiler import Floats
from skbreak.estimators.base.fitted_trend import FittedTrendMixin
from skbreak.estimators.frameworks import sktime_private as private
from skbreak.estimators.inputs.forecast_data import (
    stacked,
)
from skbreak.estimators.inputs.horizon import Horizon, checked, read_horizon, readable
from skbreak.estimators.inputs.many_series import naming
from skbreak.estimators.inputs.table import Table
from skbreak.reporting.forecasts import draw_forecast


class BasePredictor(FittedTrendMixin, BaseForecaster):
    """The predict methods of a forecaster of one series, or of each in `forecasters_`."""

    def _moments(self, horizon: Horizon, X: Table | None) -> tuple[Floats, Floats]:
        """Return the mean and the variance of one series."""
        raise NotImplementedError

    def _standard_quantiles(self, probabilities: Floats) -> Floats:
        raise NotImplementedError

    def _regressor_tables(self, X: Any, ids: list[Any]) -> dict[Any, Table | None]:
        raise NotImplementedError

    def _rows(self) -> dict[Any, list[Self]]:
        """Return the fits of each member's columns, by id. Data that is no panel has None."""
        if not private.fitted_on_panel(self):
            return {None: [self]}
        ids = self.forecasters_.index if len(self._index_names) > 1 else [None]
        return dict(zip(ids, self.forecasters_.to_numpy().tolist(), strict=True))

    def _horizon(self, fh: ForecastingHorizon) -> Horizon:
        return read_horizon(fh, self._sample.timeline, self.cutoff)

    def _same_dates(self, horizon: Horizon, cutoff: pd.Index) -> Horizon:
        """Return the horizon of another column, which has that cutoff, in this one's time."""
        timeline = self._sample.timeline
        times = horizon.times - horizon.origin + timeline.times(cutoff)[0]
        return checked(Horizon(times, horizon.labels, timeline.times(self.cutoff)[0]), timeline)

    def _forecast(self, fh: Any, X: Any) -> tuple[Floats, Floats, pd.Index]:
        """Return the means and the variances, with a column for each series, and their index.

        A relative horizon counts from the latest cutoff of any column of the same member.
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

    def _quantiles(self, fh: Any, X: Any, alpha: Any, columns: pd.Index) -> pd.DataFrame:
        means, variances, index = self._forecast(fh, X)
        spread = np.sqrt(variances)[..., None] * self._standard_quantiles(np.ravel(alpha))
        return pd.DataFrame((means[..., None] + spread).reshape(len(index), -1), index, columns)

    def _predict_quantiles(self, fh: Any, X: Any, alpha: list[float]) -> pd.DataFrame:
        self.check_is_fitted()
        columns = private.forecast_columns(self, "predict_quantiles", alpha=alpha)
        return self._quantiles(fh, X, alpha, columns)

    def _predict_interval(self, fh: Any, X: Any, coverage: list[float]) -> pd.DataFrame:
        self.check_is_fitted()
        columns = private.forecast_columns(self, "predict_interval", coverage=coverage)
        return self._quantiles(fh, X, 0.5 + np.outer(coverage, [-0.5, 0.5]), columns)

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

    def plot(
        self,
        ax: Any = None,
        *,
        fh: Any = None,
        X: Any = None,
        coverage: Any = (0.8, 0.95),
        intervals: bool | float = False,
    ) -> Any:
        """Plot the series, its trend, the breaks and any outliers, and a forecast if asked.

        Parameters
        ----------
        ax : matplotlib Axes, optional
            Where to draw. By default, a new figure.
        fh, X : optional
            The horizon to forecast and its regressors, as in ``predict``.
        coverage : float, list or None, default=(0.8, 0.95)
            The forecast intervals to shade.
        intervals : bool or float, default=False
            Whether to shade the 95% interval of each break date, or the coverage to shade.

        Returns
        -------
        matplotlib Axes
        """
        if fh is None:
            return super().plot(ax, intervals=intervals)
        self._series()
        levels = [] if coverage is None else np.ravel(coverage).tolist()
        with private.keeping_container(self):
            bands = {c: self.predict_interval(fh, X, c).to_numpy().T for c in levels}
            mean = self._predict(fh, X)
        return draw_forecast(super().plot(ax, intervals=intervals), mean, bands)
