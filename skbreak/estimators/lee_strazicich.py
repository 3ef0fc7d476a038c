"""The minimum LM unit-root test of Lee and Strazicich."""

from typing import Any

import numpy as np
import pandas as pd

from skbreak.core.compiler import Floats
from skbreak.core.design import shape_of
from skbreak.core.min_t.t_ratios import Lags
from skbreak.core.unit_root.lags import LagRule
from skbreak.core.unit_root.lee_strazicich import LeeStrazicich, least_gap
from skbreak.estimators.base.min_t_hypothesis import MinTMixin
from skbreak.estimators.base.unit_root_hypothesis import BaseUnitRootTest
from skbreak.estimators.fitting.lag_options import lags_before
from skbreak.estimators.fitting.refusals import check_noise, predictable
from skbreak.estimators.inputs.options import Allowed
from skbreak.estimators.inputs.sample import Sample
from skbreak.inference.nulls import published
from skbreak.inference.nulls.min_t import lm_walk_draws, lm_wild_draws
from skbreak.inference.tables import from_draws
from skbreak.reporting.docstrings import documented


@documented
class LeeStrazicichTest(MinTMixin, BaseUnitRootTest):
    """Test a unit root with one or two trend breaks, by the smallest LM t-ratio over their dates.

    The trend is fitted to the differences, so the null may have breaks too. Small values reject.

    Parameters
    ----------
    model : {"both", "level"}, default="both"
        What changes at a break: the papers' break model C, or their crash model A.
    n_breaks : {1, 2}, default=1
        The number of breaks.
    break_dates : label or list of labels, optional
        One or two known dates, each the last observation of an old regime. They override
        ``n_breaks``.
    trim : float or int, default=0.1
        The stretch at each end that holds no break, as a share or a number of observations.
    lags : int, "t-sig", "aic" or "bic", default="t-sig"
        The number of lagged differences, or the rule that chooses it anew at each date. "t-sig"
        goes down until the last lag is significant at 10%.
    max_lags : int, optional
        The most lags that a rule may choose. By default 8, lowered to fit a short sample or an
        early known date.
    inference : {"bootstrap", "wild", "asymptotic"}, default="bootstrap"
        The source of p-values. "bootstrap" repeats the test, lag rule included, on Gaussian random
        walks of the same length, up to 1,000 steps for one break and 400 for two. "wild" also
        copies the data's autocorrelation, changing variance and large breaks. "asymptotic" uses
        walks of that greatest length, and no lag.
    {bootstrap_parameters}

    Attributes
    ----------
    stationary_ : bool
        Whether the unit root is rejected.
    {test_attributes}
    {published_attribute}
    {break_attributes}
    used_lag_ : int
        The number of lagged differences at the chosen dates.
    profile_ : DataFrame
        The statistic and the lag at every candidate date, or pair of dates.
    coef_ : Series
        The coefficients of an OLS fit of the trend at the chosen dates.
    regimes_ : DataFrame
        Each regime's dates, starting level and slope in that fit.

    {references} Lee and Strazicich (2003, 2013).

    Examples
    --------
    >>> import numpy as np
    >>> from skbreak import LeeStrazicichTest
    >>> from skbreak.datasets import load_nelson_plosser
    >>> test = LeeStrazicichTest("level").fit(np.log(load_nelson_plosser()["ip"]))
    >>> str(test.break_dates_[0]), test.used_lag_, round(test.test_statistic_, 4)
    ('1937', 3, -3.664)
    """

    _special_options = {**MinTMixin._special_options, "model": Allowed(("level", "both"))}
    _paper_lags = Lags(LagRule.T_SIG, most=8, threshold=1.645)

    def __init__(
        self,
        model: str = "both",
        *,
        n_breaks: int = 1,
        break_dates: Any = None,
        trim: float = 0.1,
        lags: int | str = "t-sig",
        max_lags: int | None = None,
        inference: str = "bootstrap",
        n_boot: int = 999,
        random_state: Any = 0,
        p_threshold: float = 0.05,
        n_jobs: int | None = None,
        verbose: bool | str = "auto",
    ) -> None:
        self.model = model
        self.n_breaks = n_breaks
        self.break_dates = break_dates
        self.trim = trim
        self.lags = lags
        self.max_lags = max_lags
        self.inference = inference
        self.n_boot = n_boot
        self.random_state = random_state
        self.p_threshold = p_threshold
        self.n_jobs = n_jobs
        self.verbose = verbose
        super().__init__()

    def _plan(self, sample: Sample, max_lags: int | None) -> LeeStrazicich:
        n_obs, slope_breaks = len(sample.values), self.model == "both"
        search = self._search(sample, 1 + slope_breaks, 1, least_gap(slope_breaks), max_lags)
        if search.known is not None:
            first, lags = search.known[0], search.lags
            given = lags.rule == LagRule.FIXED or max_lags is not None
            most = lags_before(sample.labels[first - 1], first - 2, lags.most, given)
            search = search._replace(lags=lags._replace(most=most))
        test = LeeStrazicich(slope_breaks, search)
        self._check_work(search, test.date_range(n_obs), n_obs, passes=search.lags.most + 8)
        return test

    def _fit_sample(self, sample: Sample) -> None:
        self._check_sample(sample)
        y, shape = sample.scaled, shape_of(self.model, "ct")
        test = self._plan(sample, self.max_lags)
        candidates = test.search.candidates(test.date_range(len(y)))
        tau, lags = self._scan(lambda dates: test.profile(y, dates), candidates, len(y)).T
        best = int(tau.argmin())
        check_noise(sample, candidates[best], shape)
        if not np.isfinite(tau).all():
            raise predictable(sample)
        self._fit_trend(sample, shape, candidates[best].copy(), 0.0)
        self._set_profile(sample, candidates, {"statistic": tau, "used_lag": lags.astype(np.int64)})
        self.used_lag_ = int(lags[best])
        if self.inference == "wild":
            draws = lm_wild_draws(test, y, self.break_indices_, self._run())
        else:
            search, length = self._walks(test.search)
            draws = lm_walk_draws(test._replace(search=search), length, self._run())
        self.stationary_ = self._set_result(tau[best], from_draws(tau[best], draws[:, 0]))
        self._check_power(test.search.lags.most)

    def _published(self) -> published.Published:
        return published.lee_strazicich(self.model, self.break_indices_ / len(self._sample.values))

    def _wording(self) -> dict[str, str]:
        words = {"title": "Lee-Strazicich LM unit-root test", "statistic": "tau"}
        return self._unit_root_wording() | words

    def _tables(self) -> list[tuple[str, pd.DataFrame]]:
        return [*super()._tables(), ("Regimes of the OLS trend", self.regimes_)]

    def _profile_curves(self) -> tuple[list[tuple[int, Floats]], str]:
        return self._curves_of("statistic"), "LM t-ratio"

    @classmethod
    def get_test_params(cls, parameter_set: str = "default") -> list[dict[str, Any]]:
        """Return the settings that sktime's conformance suite runs."""
        return [{"n_boot": 3}, {"model": "level", "n_breaks": 2, "lags": 0, "n_boot": 3}]
