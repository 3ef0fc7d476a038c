"""The forecaster made of broken trends and their noise."""

from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtri

from skbreak.core.compiler import Floats
from skbreak.core.design import Shape
from skbreak.core.progress import watched
from skbreak.estimators.base.forecaster import BaseSeriesForecaster
from skbreak.estimators.base.hypothesis import RANDOM_TAGS
from skbreak.estimators.fitting.analysis import adjusted
from skbreak.estimators.fitting.averaged_fit import AveragedFit, fit_averaged
from skbreak.estimators.fitting.break_options import is_automatic, paper_settings
from skbreak.estimators.fitting.cautions import warn_about
from skbreak.estimators.fitting.forecast_seasons import without_seasons
from skbreak.estimators.fitting.verdict import decide
from skbreak.estimators.gls_unit_root import GLSUnitRootTest
from skbreak.estimators.inputs.exogenous import Regressors
from skbreak.estimators.inputs.forecast_data import regressor_tables
from skbreak.estimators.inputs.horizon import Horizon
from skbreak.estimators.inputs.many_series import Collection
from skbreak.estimators.inputs.sample import Sample, samples_of
from skbreak.estimators.inputs.table import Table
from skbreak.exceptions import BreakDateWarning
from skbreak.forecast.autoregressive import NoiseModel, fit_autoregression, predict_noise
from skbreak.forecast.spread import standard_quantiles
from skbreak.inference.nulls.surfaces import MAX_BREAKS
from skbreak.reporting.docstrings import documented
from skbreak.reporting.forecasts import model_table
from skbreak.reporting.summary import format_date
from skbreak.warn import warn


@documented
class BrokenTrendForecaster(BaseSeriesForecaster):
    """Forecast a raw series by a weighted average of broken trends.

    Each trend is fitted under many kinds of ARIMA(p, 1, 1) noise, beside seasons, outliers,
    missing values and any regressors X. A new slope is extrapolated only as far as its evidence
    and its age go. Intervals allow for doubt between the models and for future breaks. A known
    date outside the training data is ignored.

    With ``method="gls"`` or ``"ols"``, ``cbar`` or ``pretest``, a `GLSUnitRootTest` finds one
    trend instead, which is continued as it is. The noise is an autoregression, with a unit root
    unless the test rejects. Those intervals allow only for the noise and the coefficients, X is
    ignored with a warning, and missing values are refused.

    Parameters
    ----------
    {job_parameters}
    ar_order : int, "bic" or "aic", default="bic"
        The order of the autoregression of the noise, or of its differences under a unit root.
    lags, max_lags, statistic, inference, n_boot, random_state, p_threshold
        As in `GLSUnitRootTest`, except that ``inference`` is "asymptotic" by default. Under
        ``method="auto"`` they change ``test_`` alone.

    Attributes
    ----------
    models_ : DataFrame
        Each trend's weight, form and dates, its last slope, and the slope with which it goes on.
        The heaviest comes first. The attributes below, but for ``exog_coef_``, describe that one.
    exog_coef_ : Series
        The coefficient of each column of X, averaged over the models.
    stationary_ : bool
        Whether the noise is taken to be stationary.
    test_ : GLSUnitRootTest or None
        The fitted test. None if the series has under 10 observations or no noise. Under
        ``method="auto"`` it is run at ``break_dates_`` whenever it is read, and decides nothing.
    ar_coef_ : ndarray
        The autoregressive coefficients of the noise, or of its differences.
    ma_coef_ : float
        The coefficient of the last shock in the noise's differences. It is 0 if ``stationary_``.
    sigma2_ : float
        The variance of the innovations.
    {break_attributes}
    coef_ : Series
        The coefficients of the trend, with X at its mean.
    ssr_ : float
        The sum of squares of their fit.
    regimes_ : DataFrame
        Each regime's dates, starting level and slope.
    {part_attributes}
    forecasters_ : DataFrame
        For data with several series, the fit to each one, in place of the attributes above.

    Examples
    --------
    >>> from skbreak import BrokenTrendForecaster
    >>> from skbreak.datasets import load_nile
    >>> forecaster = BrokenTrendForecaster().fit(load_nile())
    >>> forecaster.predict_interval(fh=[1, 10], coverage=0.9).shape
    (2, 2)
    """

    _tags = {"capability:exogenous": True, "capability:missing_values": True, **RANDOM_TAGS}
    _averaged: AveragedFit | None
    _regressors: Regressors | None

    def __init__(
        self,
        model: str = "auto",
        *,
        trend: str = "ct",
        n_breaks: int | str = "auto",
        max_breaks: int = 5,
        break_dates: Any = None,
        trim: float | str = "auto",
        end_trim: float | None = None,
        method: str = "auto",
        sp: int | str | None = "auto",
        outliers: Any = "auto",
        cbar: float | None = None,
        pretest: bool = False,
        break_threshold: float = 0.05,
        surface: int = 2007,
        ar_order: int | str = "bic",
        lags: int | str = "maic",
        max_lags: int | None = None,
        statistic: str = "mza",
        inference: str = "asymptotic",
        n_boot: int = 999,
        random_state: Any = 0,
        p_threshold: float = 0.05,
        verbose: bool | str = "auto",
    ) -> None:
        self.model = model
        self.trend = trend
        self.n_breaks = n_breaks
        self.max_breaks = max_breaks
        self.break_dates = break_dates
        self.trim = trim
        self.end_trim = end_trim
        self.method = method
        self.sp = sp
        self.outliers = outliers
        self.cbar = cbar
        self.pretest = pretest
        self.break_threshold = break_threshold
        self.surface = surface
        self.ar_order = ar_order
        self.lags = lags
        self.max_lags = max_lags
        self.statistic = statistic
        self.inference = inference
        self.n_boot = n_boot
        self.random_state = random_state
        self.p_threshold = p_threshold
        self.verbose = verbose
        super().__init__()
        if not is_automatic(vars(self)):
            self.set_tags(**{"capability:exogenous": False, "capability:missing_values": False})

    def _read(self, y: Table) -> Sample:
        return samples_of(y, gaps=is_automatic(vars(self)))[0]

    def _regressor_tables(self, X: Any, ids: list[Any]) -> dict[Any, Table | None]:
        if X is None or 0 in getattr(X, "shape", ()):
            return dict.fromkeys(ids)
        if not is_automatic(vars(self)):
            if isinstance(X, list | tuple):
                Collection.of(X)  # refuses what is no data at all
            warn(
                'X is ignored. Regressors need method="auto", and no cbar or pretest.', UserWarning
            )
        elif self.is_fitted and next(iter(self._rows().values()))[0]._regressors is None:
            warn(
                "X is ignored, as the forecaster was fitted without it. Pass it to fit.",
                UserWarning,
            )
        else:
            return regressor_tables(X, ids)
        return dict.fromkeys(ids)

    def _fit_series(self, sample: Sample, y: Table, X: Table | None) -> None:
        self._fit_sample(sample, None if X is None else Regressors.of(X, y, sample))

    def _extend(self, y: Table, X: Table | None, dates: pd.Index, refit: bool) -> None:
        sample, regressors = self._sample.extended(y, is_automatic(vars(self))), self._regressors
        if regressors is not None:
            regressors = regressors.extended(X, dates, self._sample, sample)
        if refit:
            self._fit_sample(sample, regressors)
        else:
            self._keep_fit(sample)
            self._regressors = regressors

    def _fit_sample(self, sample: Sample, regressors: Regressors | None) -> None:
        if not is_automatic(vars(self)):
            return self._fit_as_published(sample)
        params = vars(self)
        values = np.empty((len(sample.values), 0)) if regressors is None else regressors.values
        with watched(self.verbose):
            self._averaged, members, analysis = fit_averaged(sample, values, params)
            warn_about(sample, analysis, params)
        terms = self._listed_terms(params)
        self._set_trend(sample, analysis.trend, analysis.ssr, analysis.adjustment, terms)
        self._dating, self._regressors = analysis.dating, regressors
        self._weighted_trends = [(member.trend, member.weight) for member in members]
        noise, self.sigma2_ = members[0].noise, members[0].variance
        self.stationary_, self.ar_coef_ = noise.stationary, np.array(noise.ar)
        self._ma_coef = 0.0 if noise.stationary else 0.0 - noise.ma
        if len(self._averaged.doubtful) == 1:
            (date,) = sample.dates(self._averaged.doubtful + 1)
            date = date if isinstance(date, int | float) else format_date(date)
            warn(
                f"The last observation, {date}, stands apart. It may be a lasting shift, so the "
                f"forecast leans toward it. If it is an error, drop it or set outliers=[{date!r}].",
                BreakDateWarning,
            )
        if regressors is not None and not self._averaged.model.in_use.all():
            idle = self.exog_coef_.index[~self._averaged.model.in_use].tolist()
            warn(
                f"The columns {idle[:8]} of X get the coefficient 0: where y is observed, they add "
                "nothing to a constant, the trend and the columns before them. Drop them.",
                UserWarning,
            )

    def _test(self, **changes: Any) -> GLSUnitRootTest:
        params = {name: getattr(self, name) for name in self.get_param_names()}
        del params["ar_order"]
        return GLSUnitRootTest(**paper_settings(params | changes))

    def _fit_as_published(self, sample: Sample) -> None:
        shape, breaks, self.stationary_, test, adjustment = decide(self._test(), sample)
        self._averaged = self._regressors = None
        self._tests = [test]  # in a list, or sktime would report its results under this name
        self._fit_trend(sample, shape, breaks, 0.0 if self.stationary_ else 1.0, adjustment)
        trend, times = self.fitted_trend_, np.arange(1, len(sample.values) + 1)
        noise = (adjusted(sample, adjustment).values - trend.at(times)) / sample.scale
        model = fit_autoregression(noise, trend.design(times), not self.stationary_, self.ar_order)
        self.ar_coef_, self._covariance = model.coefficients, model.covariance
        self.sigma2_ = model.variance * sample.scale**2

    def _moments(self, horizon: Horizon, X: Table | None) -> tuple[Floats, Floats]:
        sample, times = self._sample, horizon.times
        origin = min(horizon.origin, len(sample.values))  # the cutoff may follow missing values
        asked, horizon = horizon, horizon._replace(origin=origin)
        if self._averaged is not None:
            known, wanted = np.empty((origin, 0)), np.empty((len(times), 0))
            if self._regressors is not None:
                known = self._regressors.values
                wanted = self._regressors.at(X, asked, sample.timeline)
            return self._averaged.predict(sample, horizon, known, wanted)
        span = np.arange(1, max(origin, times.max()) + 1)
        design, trend = self.fitted_trend_.design(span), self.fitted_trend_.at(span)
        y, factor, addend = without_seasons(sample, self.fitted_trend_, self._adjustment, horizon)
        model = NoiseModel(self.ar_coef_, not self.stationary_, self.sigma2_, self._covariance)
        mean, variance = predict_noise(model, y - trend[:origin], design)
        return ((trend + mean) * factor + addend)[times - 1], (variance * factor**2)[times - 1]

    def _standard_quantiles(self, probabilities: Floats) -> Floats:
        return (standard_quantiles if is_automatic(vars(self)) else ndtri)(probabilities)

    @property
    def models_(self) -> pd.DataFrame:
        """The trends and their weights, from the heaviest down."""
        pairs = getattr(self, "_weighted_trends", [(self.fitted_trend_, 1.0)])
        return model_table(self._sample.labels, pairs)

    @property
    def exog_coef_(self) -> pd.Series:
        """The coefficient of each column of X."""
        if self._averaged is None or self._regressors is None:
            return self.coef_.iloc[:0]
        names = [j if name is None else name for j, name in enumerate(self._regressors.names)]
        return pd.Series(self._averaged.regressor_coefficients, names)

    @property
    def ma_coef_(self) -> float:
        """The moving-average coefficient of the noise's differences."""
        return 0.0 if self.stationary_ else getattr(self, "_ma_coef", 0.0)

    @property
    def test_(self) -> GLSUnitRootTest | None:
        """The unit-root test. Under the default method, it is run on each reading."""
        if self._averaged is None:
            return self._tests[0]
        flat = self.fitted_trend_.shape == Shape.MEAN
        if self.n_breaks_ > MAX_BREAKS and self.model_ != "level":
            return None
        form = {"model": self.model_, "trend": "c" if flat else "ct", "sp": None, "outliers": None}
        return decide(self._test(**form, break_dates=self.break_dates_), self._fitted_sample()).test

    def get_fitted_params(self, deep: bool = True) -> dict[str, Any]:
        """Return the fitted attributes by name, with those of ``test_`` if ``deep``."""
        params = super().get_fitted_params(deep)
        nested = params["test"].get_fitted_params() if deep and params.get("test") else {}
        return params | {f"test__{name}": value for name, value in nested.items()}

    def _profile_curves(self) -> tuple[list[tuple[int, Floats]], str]:
        if self._averaged is not None:
            return super()._profile_curves()
        return ([], "") if self.test_ is None else self.test_._profile_curves()

    @classmethod
    def _upgrade(cls, version: int, state: dict[str, Any]) -> None:
        super()._upgrade(version, state)
        if version == 1 and "test_" in state:
            state.update(_tests=[state.pop("test_")], _averaged=None, _regressors=None)

    @classmethod
    def get_test_params(cls, parameter_set: str = "default") -> list[dict[str, Any]]:
        """Return the settings that sktime's conformance suite runs."""
        return [{}, {"n_breaks": 1, "model": "slope", "method": "gls", "ar_order": 1}]
