"""The forecaster made of a broken trend and autoregressive noise."""

from typing import Any, Self

import numpy as np
import pandas as pd
from scipy.special import ndtri
from sktime.forecasting.base import BaseForecaster

from skbreak.core.compiler import Floats
from skbreak.core.forecasting.autoregressive import NoiseModel, fit_noise, predict_noise
from skbreak.estimators.base.docstrings import documented
from skbreak.estimators.base.fitted_trend import FittedTrendMixin
from skbreak.estimators.base.hypothesis_test import RANDOM_TAGS
from skbreak.estimators.base.sktime_private import (
    fitted_on_panel,
    forecast_columns,
    move_cutoff,
)
from skbreak.estimators.base.unit_root_decision import decide
from skbreak.estimators.gls_unit_root import GLSUnitRootTest
from skbreak.estimators.inputs.options import check_options
from skbreak.estimators.inputs.sample import Sample, read_sample
from skbreak.estimators.inputs.table import at_resolution, is_panel, read_table, to_pandas


def _is_one_series(y: Any) -> bool:
    return y is not None and not is_panel(y) and to_pandas(y)[0].shape[1:] in ((), (1,))


def _for_sktime(y: Any, sample: Sample) -> Any:
    """Return the clean series in a container that sktime takes, as close to y's as can be."""
    values = at_resolution(sample.values, sample.resolution)
    if isinstance(y, np.ndarray) and len(y) == len(values):
        return values.reshape(y.shape)
    series = pd.Series(values, sample.timeline.labels, name=sample.name)
    return series.to_frame(sample.name) if isinstance(y, pd.DataFrame) else series


@documented
class BrokenTrendForecaster(FittedTrendMixin, BaseForecaster):
    """Forecast a broken trend plus autoregressive noise.

    A `GLSUnitRootTest` finds the breaks. Unless it rejects, the noise is given a unit root and
    the trend is fitted on differences; if it rejects, the trend is fitted by OLS. Intervals are
    normal. They allow for the noise and for error in the trend's coefficients, but not for error
    in the dates or for future breaks. A known date outside the training data is ignored.

    Parameters
    ----------
    {break_parameters}
    ar_order : int, "bic" or "aic", default="bic"
        The order of the autoregression of the noise, or of its differences under a unit root.
    lags, max_lags, statistic, inference, n_boot, random_state, p_threshold
        As in `GLSUnitRootTest`, except that ``inference`` is "asymptotic" by default.

    Attributes
    ----------
    stationary_ : bool
        Whether the noise is taken to be stationary.
    test_ : GLSUnitRootTest or None
        The fitted test. None if the series has under 10 observations or no noise, in which case
        a unit root is imposed unless the trend fits exactly.
    ar_coef_ : ndarray
        The autoregressive coefficients of the noise, or of its differences.
    sigma2_ : float
        The variance of the innovations.
    {break_attributes}
    coef_ : Series
        The coefficients of the trend.
    ssr_ : float
        The sum of squares of their fit.
    regimes_ : DataFrame
        Each regime's dates, starting level and slope.

    Examples
    --------
    >>> from skbreak import BrokenTrendForecaster
    >>> from skbreak.datasets import load_nile
    >>> forecaster = BrokenTrendForecaster("level", trend="c", method="ols").fit(load_nile())
    >>> forecaster.predict_interval(fh=[1, 10], coverage=0.9).shape
    (2, 2)
    """

    _tags = {
        "authors": "skbreak developers",
        "maintainers": "skbreak developers",
        "y_inner_mtype": "pd.Series",
        "requires-fh-in-fit": False,
        "capability:exogenous": False,
        "capability:insample": True,
        "capability:pred_int": True,
        "capability:pred_int:insample": True,
        **RANDOM_TAGS,
    }

    def __init__(
        self,
        model: str = "both",
        *,
        trend: str = "ct",
        n_breaks: int | str = "auto",
        max_breaks: int = 5,
        break_dates: Any = None,
        trim: float = 0.15,
        method: str = "gls",
        cbar: float | None = None,
        pretest: bool = False,
        break_threshold: float = 0.05,
        ar_order: int | str = "bic",
        lags: int | str = "maic",
        max_lags: int | None = None,
        statistic: str = "mza",
        inference: str = "asymptotic",
        n_boot: int = 999,
        random_state: Any = 0,
        p_threshold: float = 0.05,
    ) -> None:
        self.model = model
        self.trend = trend
        self.n_breaks = n_breaks
        self.max_breaks = max_breaks
        self.break_dates = break_dates
        self.trim = trim
        self.method = method
        self.cbar = cbar
        self.pretest = pretest
        self.break_threshold = break_threshold
        self.ar_order = ar_order
        self.lags = lags
        self.max_lags = max_lags
        self.statistic = statistic
        self.inference = inference
        self.n_boot = n_boot
        self.random_state = random_state
        self.p_threshold = p_threshold
        super().__init__()

    def fit(self, y: Any, X: Any = None, fh: Any = None) -> Self:
        """Fit to a series, or to each series of a frame or a panel.

        Parameters
        ----------
        y : Series, frame, array, list or sktime panel
            The data. Missing values at the ends of a single series are left out.
        X : None
            Ignored.
        fh : int, list or ForecastingHorizon, optional
            The horizon, which can also be given to ``predict``.

        Returns
        -------
        self
        """
        check_options(self.get_params(deep=False))
        if not _is_one_series(y):
            return super().fit(y, X, fh)
        sample = read_sample(y)
        super().fit(_for_sktime(y, sample), X, fh)
        self._set_breaks(sample, self.break_indices_)  # under the caller's own labels
        return self

    def _fit(self, y: pd.Series, X: Any, fh: Any) -> None:
        self._fit_sample(read_sample(y))

    def _fit_sample(self, sample: Sample) -> None:
        params = {
            name: getattr(self, name) for name in self.get_param_names() if name != "ar_order"
        }
        decision = decide(GLSUnitRootTest(**params), sample)
        self.stationary_, self.test_ = decision.stationary, decision.test
        self._fit_trend(sample, decision.shape, decision.breaks, 0.0 if self.stationary_ else 1.0)
        trend, times = self.fitted_trend_, np.arange(1, len(sample.values) + 1)
        noise = (sample.values - trend.at(times)) / sample.scale
        model = fit_noise(noise, trend.design(times), not self.stationary_, self.ar_order)
        self.ar_coef_, self._covariance = model.coefficients, model.covariance
        self.sigma2_ = model.variance * sample.scale**2

    def update(self, y: Any, X: Any = None, update_params: bool = True) -> Self:
        """Add observations, and forecast from the last of them.

        Parameters
        ----------
        y : Series, frame, array, list or sktime panel
            The new observations.
        X : None
            Ignored.
        update_params : bool, default=True
            Whether to search, test and fit again on all the data.

        Returns
        -------
        self
        """
        self.check_is_fitted()
        if fitted_on_panel(self) or not _is_one_series(y) or not len(y):
            return super().update(y, update_params=update_params)
        table = read_table(y)
        sample = self._sample.extended(table)
        if update_params:
            self._fit_sample(sample)
        else:
            self._keep_fit(sample)
        last = len(sample.values)
        if table.labels is not None:
            times = sample.times_of(table.labels, len(y), is_training=False)
            last = times[~np.isnan(table.values[:, 0])].max(initial=0) or last
        move_cutoff(self, pd.Series(sample.values, sample.timeline.labels).iloc[:last])
        return self

    def _moments(self, fh: Any) -> tuple[Floats, Floats, pd.Index]:
        """Return the mean, the variance and the labels of a horizon."""
        timeline, wanted = self._sample.timeline, fh.to_pandas()
        origin = int(timeline.times(self.cutoff)[0])
        if fh.is_relative and wanted.dtype.kind in "iu":
            times = origin + wanted.to_numpy(dtype=np.int64)
        else:
            times = timeline.times(fh.to_absolute_index(self.cutoff))
        if times.min() < 1:
            raise ValueError(
                f"The horizon reaches back before the first observation, {self._sample.labels[0]}. "
                "Ask for dates inside or after the sample."
            )
        span = np.arange(1, max(origin, times.max()) + 1)
        design, trend = self.fitted_trend_.design(span), self.fitted_trend_.at(span)
        model = NoiseModel(self.ar_coef_, not self.stationary_, self.sigma2_, self._covariance)
        mean, variance = predict_noise(model, self._sample.values[:origin] - trend[:origin], design)
        return (trend + mean)[times - 1], variance[times - 1], timeline.labels_at(times)

    def _predict(self, fh: Any, X: Any) -> pd.Series:
        mean, _, labels = self._moments(fh)
        return pd.Series(mean, labels, name=self._sample.name)

    def _predict_var(self, fh: Any = None, X: Any = None, cov: bool = False) -> pd.DataFrame:
        if cov:
            raise NotImplementedError("Only the variance at each date is available: use cov=False.")
        _, variance, labels = self._moments(fh)
        return pd.DataFrame(variance, labels, forecast_columns(self, "predict_var"))

    def _predict_quantiles(self, fh: Any, X: Any, alpha: list[float]) -> pd.DataFrame:
        mean, variance, labels = self._moments(fh)
        quantiles = mean[:, None] + np.sqrt(variance)[:, None] * ndtri(alpha)
        columns = forecast_columns(self, "predict_quantiles", alpha=alpha)
        return pd.DataFrame(quantiles, labels, columns)

    def _profile_curves(self) -> tuple[list[tuple[int, Floats]], str]:
        return ([], "") if self.test_ is None else self.test_._profile_curves()

    @classmethod
    def get_test_params(cls, parameter_set: str = "default") -> list[dict[str, Any]]:
        """Return the settings that sktime's conformance suite runs."""
        return [{}, {"n_breaks": 1, "model": "slope", "ar_order": 1}]
