"""The forecaster made of broken trends and their noise."""

import warnings
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtri

from skbreak.core.compiler import Floats
from skbreak.core.forecasting.autoregressive import NoiseModel, fit_noise, predict_noise
from skbreak.estimators.base.docstrings import documented
from skbreak.estimators.base.forecaster import BaseSeriesForecaster
from skbreak.estimators.base.hypothesis_test import RANDOM_TAGS
from skbreak.estimators.base.many_series import Collection
from skbreak.estimators.base.unit_root_decision import decide
from skbreak.estimators.gls_unit_root import GLSUnitRootTest
from skbreak.estimators.inputs.horizon import Horizon
from skbreak.estimators.inputs.sample import Sample, samples_of
from skbreak.estimators.inputs.table import Table


@documented
class BrokenTrendForecaster(BaseSeriesForecaster):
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

    _tags = {"capability:exogenous": False, **RANDOM_TAGS}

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

    def _read(self, y: Table) -> Sample:
        return samples_of(y)[0]

    def _regressor_tables(self, X: Any, ids: list[Any]) -> dict[Any, Table | None]:
        if isinstance(X, list | tuple):
            Collection.of(X)  # refuses what is no data at all
        if X is not None and 0 not in getattr(X, "shape", ()):
            warnings.warn("X is ignored.", stacklevel=3)
        return dict.fromkeys(ids)

    def _fit_series(self, sample: Sample, y: Table, X: Table | None) -> None:
        self._fit_sample(sample)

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

    def _extend(self, y: Table, X: Table | None, dates: pd.Index, refit: bool) -> None:
        (self._fit_sample if refit else self._keep_fit)(self._sample.extended(y))

    def _moments(self, horizon: Horizon, X: Table | None) -> tuple[Floats, Floats]:
        times, _, origin = horizon
        span = np.arange(1, max(origin, times.max()) + 1)
        design, trend = self.fitted_trend_.design(span), self.fitted_trend_.at(span)
        model = NoiseModel(self.ar_coef_, not self.stationary_, self.sigma2_, self._covariance)
        mean, variance = predict_noise(model, self._sample.values[:origin] - trend[:origin], design)
        return (trend + mean)[times - 1], variance[times - 1]

    def _standard_quantiles(self, probabilities: Floats) -> Floats:
        return ndtri(probabilities)

    def _profile_curves(self) -> tuple[list[tuple[int, Floats]], str]:
        return ([], "") if self.test_ is None else self.test_._profile_curves()

    @classmethod
    def get_test_params(cls, parameter_set: str = "default") -> list[dict[str, Any]]:
        """Return the settings that sktime's conformance suite runs."""
        return [{}, {"n_breaks": 1, "model": "slope", "ar_order": 1}]
