"""The KPSS test of stationarity, with breaks."""

from typing import Any

import pandas as pd

from skbreak.core.design import shape_of, shortest_regime
from skbreak.core.detrending import detrend
from skbreak.core.search.dates import Dating
from skbreak.core.stationarity.kpss import TrendForm, kpss
from skbreak.estimators.base.fitted_trend import FittedTrendMixin
from skbreak.estimators.base.hypothesis import BaseTest
from skbreak.estimators.fitting.break_options import check_room, check_terms, check_trend
from skbreak.estimators.fitting.refusals import check_noise
from skbreak.estimators.frameworks.tags import RANDOM_TAGS
from skbreak.estimators.inputs import limits
from skbreak.estimators.inputs.known_dates import known_breaks
from skbreak.estimators.inputs.options import Allowed, is_integer, trim_count
from skbreak.estimators.inputs.sample import Sample
from skbreak.inference.nulls.kpss import limit_quantiles, sieve_draws
from skbreak.inference.tables import from_draws, from_quantiles
from skbreak.reporting.docstrings import documented
from skbreak.reporting.trends import describe_trend


@documented
class KPSSTest(BaseTest, FittedTrendMixin):
    """Test the null of stationarity around a trend with none to five breaks, against a unit root.

    Large values reject. Each estimated break costs much power, so read the result beside that of
    a unit-root test.

    Parameters
    ----------
    model : {"both", "level", "slope"}, default="both"
        What changes at a break. With "slope" the trend stays continuous.
    trend : {"ct", "c"}, default="ct"
        A constant and a linear trend, or a constant alone, which goes with ``model="level"``.
    n_breaks : int, default=1
        The number of breaks, from 0 to 5. Their dates minimise the OLS sum of squares. With none it
        is the test of the 1992 paper.
    break_dates : label or list of labels, optional
        Known dates, each the last observation of an old regime. They override ``n_breaks``.
    trim : float or int, default=0.15
        The shortest regime, as a share of the sample or a number of observations.
    bandwidth : int, "short", "long" or "andrews", default="short"
        The bandwidth of the Bartlett long-run variance: floor(4 (T/100)^0.25),
        floor(12 (T/100)^0.25), or Andrews' rule with its autoregressive root capped at 0.9.
    inference : {"bootstrap", "wild", "asymptotic"}, default="bootstrap"
        The source of p-values. The bootstrap copies the residuals' autocorrelation and repeats the
        search. "wild" also allows a changing variance. "asymptotic" is the published limit, which
        takes the dates as known. It rejects more random walks, and also far more stationary series
        with autocorrelated noise.
    {bootstrap_parameters}

    Attributes
    ----------
    stationary_ : bool
        Whether stationarity is *not* rejected.
    {test_attributes}
    {break_attributes}
    coef_ : Series
        The OLS coefficients of the trend, with time counted from 1. Those of a break are changes.
    regimes_ : DataFrame
        Each regime's dates, starting level and slope.
    ssr_ : float
        The sum of squares of the fit.
    long_run_variance_ : float
        The long-run variance of its residuals.
    used_bandwidth_, used_lag_ : int
        The bandwidth, which other software calls the number of lags.

    {references} Kwiatkowski, Phillips, Schmidt and Shin (1992), and Kurozumi (2002).

    Examples
    --------
    >>> from skbreak import KPSSTest
    >>> from skbreak.datasets import load_nile
    >>> test = KPSSTest("level", trend="c").fit(load_nile())
    >>> str(test.break_dates_[0]), round(test.test_statistic_, 4), test.stationary_
    ('1898', 0.0782, True)
    """

    _tags = RANDOM_TAGS
    _decision = "stationary_"
    _special_options = {
        "n_breaks": Allowed((), "an integer from 0 to 5", lambda v: is_integer(v) and 0 <= v <= 5),
        "model": Allowed(("level", "slope", "both")),
    }

    def __init__(
        self,
        model: str = "both",
        *,
        trend: str = "ct",
        n_breaks: int = 1,
        break_dates: Any = None,
        trim: float = 0.15,
        bandwidth: int | str = "short",
        inference: str = "bootstrap",
        n_boot: int = 999,
        random_state: Any = 0,
        p_threshold: float = 0.05,
        n_jobs: int | None = None,
        verbose: bool | str = "auto",
    ) -> None:
        self.model = model
        self.trend = trend
        self.n_breaks = n_breaks
        self.break_dates = break_dates
        self.trim = trim
        self.bandwidth = bandwidth
        self.inference = inference
        self.n_boot = n_boot
        self.random_state = random_state
        self.p_threshold = p_threshold
        self.n_jobs = n_jobs
        self.verbose = verbose
        super().__init__()

    def _form(self, sample: Sample) -> TrendForm:
        n_obs, shape = len(sample.values), shape_of(self.model, self.trend)
        shortest = max(trim_count(self.trim, n_obs), shortest_regime(shape))
        n_breaks, known = int(self.n_breaks), None
        if self.break_dates is not None:
            known = known_breaks(self.break_dates, sample, shortest_regime(shape), False)
            n_breaks = len(known)
        elif n_breaks:
            check_room(n_obs, n_breaks, shortest, self.trim)
            limits.check_search(n_obs, n_breaks)
        if n_breaks:
            check_trend(self.model, self.trend)
        check_terms(sample, shape, n_breaks, spare=3)
        return TrendForm(shape, n_breaks, shortest, known)

    def _fit_sample(self, sample: Sample) -> None:
        self._check_sample(sample)
        y, form = sample.scaled, self._form(sample)
        breaks = form.dates(y[None])
        check_noise(sample, breaks[0], form.shape)
        self._fit_trend(sample, form.shape, breaks[0], 0.0)
        self._dating = Dating(0.0, form.shortest, form.shortest)
        errors = detrend(y[None], 0.0, breaks, form.shape).residuals
        (statistic,), (variance,), (width,) = kpss(errors, self.bandwidth, len(y))
        self.long_run_variance_ = float(variance * sample.scale**2)
        self.used_lag_ = self.used_bandwidth_ = int(width)
        if self.inference == "asymptotic":
            quantiles = limit_quantiles(form.shape, breaks[0] / len(y))
            inference = from_quantiles(statistic, quantiles, upper=True)[0]
        else:
            draws = sieve_draws(y, form, self.bandwidth, self._run())
            inference = from_draws(statistic, draws, upper=True)
        self.stationary_ = not self._set_result(statistic, inference)

    def _wording(self) -> dict[str, str]:
        null = f"stationarity around {describe_trend(self.fitted_trend_)}"
        verdict = "not rejected" if self.stationary_ else "rejected"
        origin = repr(self.bandwidth) if isinstance(self.bandwidth, str) else "fixed"
        return {
            "title": "KPSS stationarity test",
            "null": null,
            "alternative": "a unit root",
            "statistic": "V",
            "lags": f"Bartlett bandwidth {self.used_bandwidth_} ({origin})",
            "inference": self._describe_inference(),
            "verdict": f"the null of {null} is {verdict}",
        }

    def _notes(self) -> list[str]:
        note = (
            "Not rejecting is no proof of stationarity: many random walks pass too, and most do "
            "if breaks are estimated in a short sample. UnitRootTest has the opposite null."
        )
        return [note] if self.stationary_ else []

    def _tables(self) -> list[tuple[str, pd.DataFrame]]:
        return [("Regimes of the OLS trend", self.regimes_)]

    @classmethod
    def get_test_params(cls, parameter_set: str = "default") -> list[dict[str, Any]]:
        """Return the settings that sktime's conformance suite runs."""
        return [{"n_boot": 3}, {"n_breaks": 0, "trend": "c", "inference": "asymptotic"}]
