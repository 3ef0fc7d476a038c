"""The forecaster made of broken trends and their noise."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from skbreak.core.compiler import Floats
from skbreak.core.design import Shape
from skbreak.core.progress import watched
from skbreak.estimators.base.forecaster import BaseSeriesForecaster
from skbreak.estimators.base.unit_root_hypothesis import BaseUnitRootTest
from skbreak.estimators.fitting.averaged_fit import AveragedFit
from skbreak.estimators.fitting.averaging import fit_averaged
from skbreak.estimators.fitting.cautions import warn_about
from skbreak.estimators.fitting.continued_fit import ContinuedFit, fit_continued
from skbreak.estimators.fitting.verdict import decide
from skbreak.estimators.frameworks.tags import RANDOM_TAGS
from skbreak.estimators.gls_unit_root import GLSUnitRootTest
from skbreak.estimators.inputs.exogenous import Regressors
from skbreak.estimators.inputs.forecast_data import regressor_tables
from skbreak.estimators.inputs.horizon import Horizon
from skbreak.estimators.inputs.many_series import Collection
from skbreak.estimators.inputs.sample import Sample, samples_of
from skbreak.estimators.inputs.table import Table
from skbreak.exceptions import BreakDateWarning
from skbreak.forecast.autoregressive import Autoregression
from skbreak.forecast.passing import PassingEvent
from skbreak.inference.breaks.intervals import Intervals
from skbreak.inference.nulls.surfaces import MAX_BREAKS
from skbreak.model.series import least
from skbreak.model.spec import PAPERS_TRIM, TrendSpec, is_auto, is_automatic
from skbreak.model.terms import FOREVER
from skbreak.reporting.docstrings import documented
from skbreak.reporting.forecasts import compare_with_detector, model_table
from skbreak.reporting.seasons import describe_seasons
from skbreak.reporting.summary import Summary, describe_series, format_date, list_dates, render
from skbreak.reporting.trends import describe_changes, describe_trend, format_size
from skbreak.tuning import forecast as tuning
from skbreak.warn import warn

_MOST_TRENDS_SHOWN = 5


def _method_of_format_2(state: dict[str, Any]) -> AveragedFit | ContinuedFit:
    """Gather the attributes that each method had into its one object."""
    fit = state.pop("_averaged")
    if fit is None:
        integrated, covariance = not state["stationary_"], state.pop("_covariance")
        noise = Autoregression(state["ar_coef_"], integrated, state["sigma2_"], covariance)
        (test,) = state.pop("_tests")
        return ContinuedFit(state["fitted_trend_"], state["_adjustment"], noise, test)
    dates, is_kink = fit.model.average.terms.T
    spans = np.column_stack([dates, np.where(is_kink, FOREVER, 1)])
    model = replace(fit.model, average=fit.model.average._replace(terms=spans))
    trends, ma_coef = state.pop("_weighted_trends"), state.pop("_ma_coef")
    return replace(fit, model=model, trends=trends, ma_coef=ma_coef)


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
    nonnegative : bool or "auto", default="auto"
        Whether forecasts and their bounds are cut at zero. "auto" cuts them if no observation is
        negative, unless the trend fits exactly or the method is the papers'.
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

    {references} Durbin and Koopman (2012), Hoeting, Madigan, Raftery and Volinsky (1999), and
    Gardner and McKenzie (1985).

    Examples
    --------
    >>> from skbreak import BrokenTrendForecaster
    >>> from skbreak.datasets import load_nile
    >>> forecaster = BrokenTrendForecaster().fit(load_nile())
    >>> forecaster.predict_interval(fh=[1, 10], coverage=0.9).shape
    (2, 2)
    """

    _tags = {"capability:exogenous": True, "capability:missing_values": True, **RANDOM_TAGS}
    _method: AveragedFit | ContinuedFit
    _regressors: Regressors | None

    def __init__(
        self,
        model: str = "auto",
        *,
        trend: str = "ct",
        n_breaks: int | str = "auto",
        max_breaks: int | str = "auto",
        break_dates: Any = None,
        search_more: bool = False,
        trim: float | str = "auto",
        end_trim: float | None = None,
        method: str = "auto",
        sp: Any = "auto",
        holidays: Any = None,
        outliers: Any = "auto",
        cbar: float | None = None,
        pretest: bool = False,
        break_threshold: float = 0.05,
        surface: int = 2007,
        nonnegative: bool | str = "auto",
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
        self.search_more = search_more
        self.trim = trim
        self.end_trim = end_trim
        self.method = method
        self.sp = sp
        self.holidays = holidays
        self.outliers = outliers
        self.cbar = cbar
        self.pretest = pretest
        self.break_threshold = break_threshold
        self.surface = surface
        self.nonnegative = nonnegative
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
        if not self._automatic:
            self.set_tags(**{"capability:exogenous": False, "capability:missing_values": False})

    @property
    def _automatic(self) -> bool:
        return is_automatic(self.method, self.cbar, self.pretest)

    def _read(self, y: Table) -> Sample:
        return samples_of(y, gaps=self._automatic)[0]

    def _regressor_tables(self, X: Any, ids: list[Any]) -> dict[Any, Table | None]:
        if X is None or 0 in getattr(X, "shape", ()):
            return dict.fromkeys(ids)
        if not self._automatic:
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
        sample, regressors = self._sample.extended(y, self._automatic, refit), self._regressors
        if regressors is not None:
            regressors = regressors.extended(X, dates, self._sample, sample)
        if refit:
            self._fit_sample(sample, regressors)
        else:
            self._keep_fit(sample)
            self._regressors = regressors

    def _fit_sample(self, sample: Sample, regressors: Regressors | None) -> None:
        spec = TrendSpec.of(self)
        self._regressors = regressors
        if spec.automatic:
            self._fit_averaged(sample, spec)
        else:
            self._fit_continued(sample, spec)

    def _fit_averaged(self, sample: Sample, spec: TrendSpec) -> None:
        regressors = self._regressors
        values = np.empty((len(sample.values), 0)) if regressors is None else regressors.values
        with watched(self.verbose):
            fit, heaviest, self.sigma2_ = fit_averaged(sample, values, spec, self.ar_order)
            warn_about(sample, heaviest, spec)
        self._method = fit
        self._set_trend(sample, heaviest.trend, heaviest.ssr, heaviest.adjustment, spec)
        self._dating = heaviest.dating
        self._noise = heaviest.noise
        self._stretches = heaviest.stretches
        self.stationary_ = heaviest.noise.stationary
        self.ar_coef_ = np.array(heaviest.noise.ar)
        if len(fit.doubtful) == 1:
            (date,) = sample.dates(fit.doubtful + 1)
            date = date if isinstance(date, int | float) else format_date(date)
            warn(
                f"The last observation, {date}, stands apart. It may be a lasting shift, so the "
                f"forecast leans toward it. If it is an error, drop it or set outliers=[{date!r}].",
                BreakDateWarning,
            )
        if not fit.model.in_use.all():
            idle = self.exog_coef_.index[~fit.model.in_use].tolist()
            warn(
                f"The columns {idle[:8]} of X get the coefficient 0: where y is observed, they add "
                "nothing to a constant, the trend and the columns before them. Drop them.",
                UserWarning,
            )

    def _fit_continued(self, sample: Sample, spec: TrendSpec) -> None:
        if spec.holidays is not None:
            raise ValueError(
                'The forecaster allows for holidays only with method="auto", and no cbar or '
                "pretest. Use that, or leave holidays out."
            )
        fit, ssr = fit_continued(sample, self._test(spec), self.ar_order)
        self._method = fit
        self._set_trend(sample, fit.trend, ssr, fit.adjustment)
        self.stationary_ = not fit.noise.integrated
        self.ar_coef_ = fit.noise.coefficients
        self.sigma2_ = fit.noise.variance

    def _test(self, spec: TrendSpec) -> GLSUnitRootTest:
        """Return the unfitted test of a trend."""
        return GLSUnitRootTest(
            spec.model,
            trend=spec.trend,
            n_breaks=spec.n_breaks,
            max_breaks=spec.most_breaks,
            break_dates=spec.break_dates,
            trim=PAPERS_TRIM if spec.trim is None else spec.trim,
            end_trim=spec.end_trim,
            method="gls" if spec.gls else "ols",
            sp=spec.sp,
            outliers=spec.outliers,
            cbar=spec.cbar,
            pretest=spec.pretest,
            break_threshold=spec.level,
            surface=self.surface,
            lags=self.lags,
            max_lags=self.max_lags,
            statistic=self.statistic,
            inference=self.inference,
            n_boot=self.n_boot,
            random_state=self.random_state,
            p_threshold=self.p_threshold,
            verbose=self.verbose,
        )

    def _moments(self, horizon: Horizon, X: Table | None) -> tuple[Floats, Floats]:
        sample = self._sample
        origin = min(horizon.origin, len(sample.values))  # the cutoff may follow missing values
        if self._regressors is None:
            known, wanted = np.empty((origin, 0)), np.empty((len(horizon.times), 0))
        else:
            known = self._regressors.values
            wanted = self._regressors.at(X, horizon, sample.timeline)
        return self._method.predict(sample, horizon._replace(origin=origin), known, wanted)

    def _degrees_of_freedom(self) -> float:
        return tuning.DEGREES_OF_FREEDOM if self._automatic else np.inf

    def _is_nonnegative(self) -> bool:
        if not is_auto(self.nonnegative):
            return bool(self.nonnegative)
        if isinstance(self._method, ContinuedFit) or self._method.exact:
            return False
        return least(self._sample.values) >= 0.0

    @property
    def models_(self) -> pd.DataFrame:
        """The trends and their weights, from the heaviest down."""
        return model_table(self._sample.labels, self._method.trends)

    @property
    def exog_coef_(self) -> pd.Series:
        """The coefficient of each column of X."""
        if self._regressors is None:
            return self.coef_.iloc[:0]
        names = [j if name is None else name for j, name in enumerate(self._regressors.names)]
        return pd.Series(self._method.regressor_coefficients, names)

    @property
    def ma_coef_(self) -> float:
        """The moving-average coefficient of the noise's differences."""
        return self._method.ma_coef

    @property
    def test_(self) -> BaseUnitRootTest | None:
        """The unit-root test. Under the default method, it is run on each reading."""
        if isinstance(self._method, ContinuedFit):
            return self._method.test
        if self.n_breaks_ > MAX_BREAKS and self.model_ != "level":
            return None
        trend = "c" if self.fitted_trend_.shape == Shape.MEAN else "ct"
        fitted = TrendSpec(model=self.model_, trend=trend, break_dates=self.break_dates_)
        return decide(self._test(fitted), self._fitted_sample()).test

    def _method_notes(self) -> list[str]:
        fit, labels = self._method, self._sample.labels
        notes = []
        if isinstance(fit, AveragedFit) and fit.detected is not None:
            notes += compare_with_detector(labels, fit.trends, fit.detected)
        if isinstance(fit, AveragedFit) and fit.passing is not None:
            event = PassingEvent(*fit.passing)
            notes.append(
                f"A change of {format_size(event.size * fit.scale)} after "
                f"{format_date(labels[event.date - 1])} is a passing event, and not a break: it "
                f"loses {1.0 - event.decay:.0%} at each step, and the forecast lets it die away."
            )
        if self._is_nonnegative():
            notes.append("Forecasts and their bounds are cut at zero.")
        return notes

    def summary(self) -> Summary:
        """Describe the heaviest trend, the noise, the seasons and the weights of the rival trends.

        Returns
        -------
        str
            Text for ``print``, which a notebook shows as tables.
        """
        return self._summary("Broken-trend forecaster", [])

    def _summary(self, title: str, more_facts: list[tuple[str, str]]) -> Summary:
        self._series()
        sample, trend = self._sample, self.fitted_trend_
        noise = (
            "stationary autoregression" if self.stationary_ else "walk with autoregressive steps"
        )
        models = self.models_
        onward = models["weight"] @ models["onward_slope"]
        facts = [
            ("Series", describe_series(sample.name, sample.labels, sample.n_observed)),
            ("Trend", describe_trend(trend)),
            ("Onward slope", f"{format_size(onward)} a step, averaged over the trends"),
            ("Noise", noise if self._noise is None else self._noise.name),
            ("Seasons", describe_seasons(self._adjustment)),
            ("Outliers", list_dates(self.outlier_dates_)),
        ]
        models["weight"] = models["weight"].map("{:.0%}".format)
        models["break_dates"] = [list_dates(dates, most=2) for dates in models["break_dates"]]
        shown = models[["weight", "trend", "break_dates"]].head(_MOST_TRENDS_SHOWN)
        tables = [("Heaviest trends", shown)]
        if len(self.exog_coef_):
            tables.append(("Regressors", self.exog_coef_.to_frame("coef")))
        closing = [*describe_changes(sample.labels, trend), *self._method_notes()]
        return render(title, facts + more_facts, tables, closing)

    def get_fitted_params(self, deep: bool = True) -> dict[str, Any]:
        """Return the fitted attributes by name, with those of ``test_`` if ``deep``."""
        params = super().get_fitted_params(deep)
        nested = params["test"].get_fitted_params() if deep and params.get("test") else {}
        return params | {f"test__{name}": value for name, value in nested.items()}

    def _profile_curves(self) -> tuple[list[tuple[int, Floats]], str]:
        if self._dating is None and self.test_ is not None:
            return self.test_._profile_curves()
        return super()._profile_curves()

    def _intervals(self, coverage: float, n_boot: int = 199, random_state: Any = 0) -> Intervals:
        self._series()
        if self._dating is None and self.test_ is not None:
            return self.test_._intervals(coverage, n_boot, random_state)
        return super()._intervals(coverage, n_boot, random_state)

    @classmethod
    def _upgrade(cls, version: int, state: dict[str, Any]) -> None:
        super()._upgrade(version, state)
        if version == 1 and "test_" in state:
            state.update(_tests=[state.pop("test_")], _averaged=None, _regressors=None)
        if version == 2:
            state["nonnegative"] = False
        if version == 2 and "_averaged" in state:
            state["_method"] = _method_of_format_2(state)

    @classmethod
    def get_test_params(cls, parameter_set: str = "default") -> list[dict[str, Any]]:
        """Return the settings that sktime's conformance suite runs."""
        return [{}, {"n_breaks": 1, "model": "slope", "method": "gls", "ar_order": 1}]
