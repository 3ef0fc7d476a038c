"""The Perron-Yabu test for a break in trend."""

from typing import Any

import numpy as np
import pandas as pd

from skbreak.core.compiler import Floats
from skbreak.core.design import shape_of, shortest_regime, term_names
from skbreak.core.search.dates import Dating, even_breaks, scan
from skbreak.core.search.exact_fit import settle_exact_fit
from skbreak.core.trend_break.perron_yabu import candidate_dates, exp_wald, wald_profile, whole_rows
from skbreak.estimators.base.fitted_trend import FittedTrendMixin
from skbreak.estimators.base.hypothesis import BaseTest, describe_lags
from skbreak.estimators.fitting.break_options import check_room, check_trend
from skbreak.estimators.fitting.lag_options import check_lags
from skbreak.estimators.fitting.refusals import check_noise
from skbreak.estimators.inputs import limits
from skbreak.estimators.inputs.options import Allowed, count, trim_count, trim_fraction
from skbreak.estimators.inputs.sample import Sample
from skbreak.inference.nulls.perron_yabu import limit_quantiles, quantiles_for_length
from skbreak.inference.tables import from_quantiles
from skbreak.reporting.docstrings import documented
from skbreak.reporting.trends import describe_trend
from skbreak.storage.formats import State


@documented
class PerronYabuTest(BaseTest, FittedTrendMixin):
    """Test for a break in trend, whether the noise is stationary or has a unit root.

    Parameters
    ----------
    model : {"both", "level", "slope"}, default="both"
        What changes at the break.
    trend : {"ct", "c"}, default="ct"
        A constant and a linear trend, or a constant alone, which goes with ``model="level"``.
    trim : float or int, default=0.15
        The share of the sample, or the number of observations, left out at each end.
    lags : int, "bic" or "aic", default="bic"
        The number of lagged differences, which is the autoregressive order less one, or the rule
        that chooses it at each date.
    max_lags : int, optional
        The largest autoregressive order that a rule may choose. By default
        floor(12 (T/100)^0.25), lowered to fit a short sample.
    p_threshold : float, default=0.05
        The level of the test.
    inference : {"finite", "asymptotic"}, default="finite"
        The null distribution: that for the sample's length, or the paper's limit, which rejects
        too often in under about 200 observations.
    verbose : bool or "auto", default="auto"
        Whether to show the scan's progress. "auto" shows it after three seconds.

    Attributes
    ----------
    has_break_ : bool
        Whether the null of no break is rejected. The best date is reported either way, but
        ``get_fitted_params``, which sktime's plugins read, has it only if this is true.
    {test_attributes}
    {break_attributes}
    used_lag_ : int
        The number of lagged differences at the reported date.
    profile_ : DataFrame
        The Wald statistic, the OLS sum of squares and the lag at every candidate date.
    coef_ : Series
        The OLS coefficients of the trend at the date of least sum of squares.
    ssr_ : float
        That sum of squares.
    regimes_ : DataFrame
        Each regime's dates, starting level and slope.

    {references} Perron and Yabu (2009).

    Examples
    --------
    >>> import numpy as np
    >>> from skbreak import PerronYabuTest
    >>> from skbreak.datasets import load_nelson_plosser
    >>> test = PerronYabuTest().fit(np.log(load_nelson_plosser()["cpi"]))
    >>> round(test.test_statistic_, 4), test.has_break_
    (6.3978, True)
    """

    _special_options = {
        "lags": count(0, "bic", "aic"),
        "inference": Allowed(("finite", "asymptotic")),
    }
    _decision = "has_break_"

    def __init__(
        self,
        model: str = "both",
        *,
        trend: str = "ct",
        trim: float = 0.15,
        lags: int | str = "bic",
        max_lags: int | None = None,
        p_threshold: float = 0.05,
        inference: str = "finite",
        verbose: bool | str = "auto",
    ) -> None:
        self.model = model
        self.trend = trend
        self.trim = trim
        self.lags = lags
        self.max_lags = max_lags
        self.p_threshold = p_threshold
        self.inference = inference
        self.verbose = verbose
        super().__init__()

    def _fit_sample(self, sample: Sample) -> None:
        check_trend(self.model, self.trend)
        self._check_sample(sample)
        y, n_obs, shape = sample.scaled[None], len(sample.values), shape_of(self.model, self.trend)
        limits.check_size(n_obs, limits.ONE_BREAK, "a search for one break")
        check_room(n_obs, 1, trim_count(self.trim, n_obs), self.trim)
        trim = trim_fraction(self.trim, n_obs)
        first, last, order = candidate_dates(n_obs, trim, shape, self.lags, self.max_lags)
        room = min(last - 2, (n_obs - len(term_names(shape, 1)) - 1) // 2)
        fixed = not isinstance(self.lags, str)
        check_lags(order - fixed, room - fixed, n_obs)

        ssr = scan(y, 0.0, shape, even_breaks(y, 1), 0, first, last)[0]
        breaks = np.array([first + ssr.argmin()])
        floor, shortest = sample.noise_floor, shortest_regime(shape)
        check_noise(sample, settle_exact_fit(y[0], breaks, shape, shortest, floor), shape)
        wald, orders, _ = wald_profile(y, whole_rows(y), shape, trim, self.lags, self.max_lags)
        self._fit_trend(sample, shape, breaks, 0.0)
        self._dating = Dating(0.0, n_obs - last, n_obs - last)
        self._first, self.used_lag_ = first, int(orders[0, breaks[0]]) - 1
        dates = slice(first, last + 1)
        self.profile_ = pd.DataFrame(
            {
                "wald": wald[0, dates],
                "ssr": ssr * sample.scale**2,
                "used_lag": orders[0, dates] - 1,
            },
            sample.labels[first - 1 : last],
        )
        statistic = exp_wald(wald, n_obs)[0]
        if self.inference == "asymptotic":
            quantiles = limit_quantiles(shape, trim)
        else:
            quantiles = quantiles_for_length(shape, trim, n_obs, self.lags, self.max_lags)
        inference = from_quantiles(statistic, quantiles, upper=True)[0]
        self.has_break_ = self._set_result(statistic, inference)

    def _get_fitted_params(self) -> dict[str, Any]:
        """Leave out a date that is only the best candidate, so that no plugin imposes it."""
        params = super()._get_fitted_params()
        if not self.has_break_:
            params |= {"break_dates": [], "break_indices": self.break_indices_[:0], "n_breaks": 0}
        return params

    @classmethod
    def _upgrade(cls, version: int, state: State) -> None:
        if version == 1:
            state["inference"] = "asymptotic"
            if "profile_" in state:
                end = len(state["_sample"].values) + 1 - state["_first"] - len(state["profile_"])
                state["_dating"] = Dating(0.0, end, end)

    def _wording(self) -> dict[str, str]:
        broken = describe_trend(self.fitted_trend_)
        return {
            "title": "Perron-Yabu test for a trend break",
            "null": "no break, with stationary or unit-root noise",
            "alternative": broken,
            "statistic": "Exp-W",
            "lags": describe_lags(self.used_lag_, self.lags),
            "inference": "for this length" if self.inference == "finite" else "asymptotic",
            "verdict": f"the series has {broken}"
            if self.has_break_
            else "there is no evidence of a break, and the date shown is only the best candidate",
        }

    def _tables(self) -> list[tuple[str, pd.DataFrame]]:
        return [("Regimes of the OLS trend", self.regimes_)]

    def _profile_curves(self) -> tuple[list[tuple[int, Floats]], str]:
        return [(self._first, self.profile_["ssr"].to_numpy())], "OLS sum of squares"

    @classmethod
    def get_test_params(cls, parameter_set: str = "default") -> list[dict[str, Any]]:
        """Return the settings that sktime's conformance suite runs."""
        return [{}, {"model": "slope", "lags": 1, "trim": 0.2}]
