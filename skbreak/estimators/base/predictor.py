"""Forecasts, intervals and their picture, from the moments of each fitted series."""

from collections.abc import Sequence
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd
from sktime.forecasting.base import BaseForecaster, ForecastingHorizon
from sktime.utils.validation.forecasting import check_alpha

from skbreak.core.compiler import Flags, Floats
from skbreak.estimators.base.fitted_trend import FittedTrendMixin
from skbreak.estimators.fitting.season_options import warn_of_unseen_holidays
from skbreak.estimators.frameworks import sktime_private as private
from skbreak.estimators.frameworks.distribution import ForecastDistribution
from skbreak.estimators.frameworks.in_pipeline import warn_of_normal_variance
from skbreak.estimators.frameworks.pipeline import as_ours
from skbreak.estimators.inputs.forecast_data import stacked_labels
from skbreak.estimators.inputs.horizon import Horizon, checked, read_horizon, readable
from skbreak.estimators.inputs.many_series import naming
from skbreak.estimators.inputs.sample import Sample
from skbreak.estimators.inputs.table import Table
from skbreak.forecast.piecewise_t import PiecewiseT, standard_quantiles
from skbreak.reporting.forecasts import draw_forecast


class _Forecast(NamedTuple):
    """Moments before any cut at zero, with a row for each date and a column for each series."""

    means: Floats
    variances: Floats
    cut: Flags
    labels: pd.Index


class BasePredictor(FittedTrendMixin, BaseForecaster):
    """The predict methods of a forecaster of one series, or of each in `forecasters_`."""

    _index_names: Sequence[Any] = ()  # of the levels of the index, if there are several series

    def __mul__(self, other: Any) -> Any:
        """Put a transformer after this forecaster."""
        return as_ours(super().__mul__(other))

    def __rmul__(self, other: Any) -> Any:
        """Put a transformer of the target before this forecaster."""
        return as_ours(super().__rmul__(other))

    def _moments(self, horizon: Horizon, X: Table | None) -> tuple[Floats, Floats]:
        """Return the mean and the variance of one series."""
        raise NotImplementedError

    def _degrees_of_freedom(self) -> float:
        """Return those of the errors' Student t. The normal has infinity."""
        raise NotImplementedError

    def _is_nonnegative(self) -> bool:
        """Tell whether the forecasts of this one series are cut at zero."""
        raise NotImplementedError

    def _regressor_tables(self, X: Any, ids: list[Any]) -> dict[Any, Table | None]:
        raise NotImplementedError

    def _rows(self) -> dict[Any, list[Self]]:
        """Return the fits of each member's columns, by id. Data that is no panel has None."""
        if not private.fitted_on_panel(self):
            return {None: [self]}
        ids = self.forecasters_.index if len(self._index_names) > 1 else [None]
        return dict(zip(ids, self.forecasters_.to_numpy().tolist(), strict=True))

    def _own_sample(self) -> Sample:
        return next(iter(self._rows().values()))[0]._sample

    def _read_labels(self, labels: pd.Index) -> pd.Index:
        return self._own_sample().timeline.read(labels)

    def _remember(self, fh: Any) -> ForecastingHorizon:
        return private.remember_horizon(self, readable(fh, self.cutoff, self._read_labels))

    def _horizon(self, fh: ForecastingHorizon) -> Horizon:
        return read_horizon(fh, self._sample.timeline, self.cutoff)

    def _same_dates(self, horizon: Horizon, cutoff: pd.Index) -> Horizon:
        """Return the horizon of another column, which has that cutoff, in this one's time."""
        timeline = self._sample.timeline
        times = horizon.times - horizon.origin + timeline.times(cutoff)[0]
        return checked(Horizon(times, horizon.labels, timeline.times(self.cutoff)[0]), timeline)

    def _member_moments(
        self, key: Any, fits: list[Self], fh: ForecastingHorizon, X: Table | None
    ) -> tuple[Floats, pd.Index]:
        """Return the means and the variances of a member's columns, and their dates.

        A relative horizon counts from the latest cutoff of any of those columns.
        """
        latest = max(fits, key=lambda fit: fit.cutoff[0]) if len(fits) > 1 else fits[0]
        with naming(key):
            lead = latest._horizon(fh)
        columns = []
        for fit in fits:
            with naming(key, fit._sample.name if len(fits) > 1 else None):
                own = lead if fit is latest else fit._same_dates(lead, latest.cutoff)
                columns.append(fit._moments(own, X))
            if fit._adjustment is not None:
                warn_of_unseen_holidays(fit._sample.timeline, fit._adjustment.patterns, own)
        return np.stack(columns, axis=2), lead.labels

    def _forecast(self, fh: Any, X: Any) -> _Forecast:
        self.check_is_fitted()
        fh = self._remember(fh)
        rows = self._rows()
        tables = self._regressor_tables(X, list(rows))
        blocks, cuts, dates = [], [], {}
        for key, fits in rows.items():
            moments, labels = self._member_moments(key, fits, fh, tables[key])
            blocks.append(moments)
            cuts.append(np.tile([fit._is_nonnegative() for fit in fits], (len(labels), 1)))
            dates[key] = labels
        means, variances = np.concatenate(blocks, axis=1)
        index = stacked_labels(dates, self._index_names)
        return _Forecast(means, variances, np.concatenate(cuts), index)

    def _law(self, forecast: _Forecast) -> PiecewiseT:
        degrees = self._degrees_of_freedom()
        return PiecewiseT.of(forecast.means, forecast.variances, degrees, forecast.cut)

    def _predict(self, fh: Any, X: Any) -> pd.Series | pd.DataFrame:
        means, _, cut, index = self._forecast(fh, X)
        medians = np.where(cut, np.maximum(means, 0.0), means)
        if private.fitted_on_panel(self):
            return pd.DataFrame(medians, index, private.forecast_names(self))
        return pd.Series(medians[:, 0], index, name=self._sample.name)

    def _predict_var(self, fh: Any = None, X: Any = None, cov: bool = False) -> pd.DataFrame:
        if cov:
            raise NotImplementedError("Only the variance at each date is available: use cov=False.")
        forecast = self._forecast(fh, X)
        variances = forecast.variances
        if forecast.cut.any():
            variances = np.where(forecast.cut, self._law(forecast).moments()[1], variances)
        columns = private.forecast_names(self)
        return pd.DataFrame(variances, forecast.labels, columns)

    def _quantiles(self, fh: Any, X: Any, alpha: Any, columns: pd.Index) -> pd.DataFrame:
        means, variances, cut, index = self._forecast(fh, X)
        degrees = self._degrees_of_freedom()
        if cut.any() or degrees < np.inf:
            warn_of_normal_variance()
        spread = np.sqrt(variances)[..., None] * standard_quantiles(np.ravel(alpha), degrees)
        quantiles = means[..., None] + spread
        quantiles[cut] = np.maximum(quantiles[cut], 0.0)
        return pd.DataFrame(quantiles.reshape(len(index), -1), index, columns)

    def _predict_quantiles(self, fh: Any, X: Any, alpha: list[float]) -> pd.DataFrame:
        self.check_is_fitted()
        columns = private.forecast_columns(self, alpha)
        return self._quantiles(fh, X, alpha, columns)

    def _predict_interval(self, fh: Any, X: Any, coverage: list[float]) -> pd.DataFrame:
        self.check_is_fitted()
        columns = private.forecast_columns(self, coverage, ["lower", "upper"])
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

    def predict_proba(self, fh: Any = None, X: Any = None, marginal: bool = True) -> Any:
        """Return the distribution that the quantiles and the variances come from, date by date."""
        # With `_predict_proba`, sktime's own pipeline would need skpro even for a variance.
        forecast = self._forecast(fh, X)
        columns = pd.Index(private.forecast_names(self))
        return ForecastDistribution(*self._law(forecast), forecast.labels, columns)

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
