"""The tests of Gregory and Hansen for the null of no cointegration."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from skbreak.core.cointegration.gregory_hansen import STATISTICS, GregoryHansen
from skbreak.core.compiler import Floats, Ints
from skbreak.core.min_t.t_ratios import Lags
from skbreak.core.unit_root.lags import LagRule
from skbreak.estimators.base.hypothesis import describe_lags
from skbreak.estimators.base.min_t_hypothesis import MinTMixin
from skbreak.estimators.base.regression_hypothesis import BaseCointegrationTest
from skbreak.estimators.fitting.refusals import predictable
from skbreak.estimators.inputs.options import Allowed, is_integer
from skbreak.estimators.inputs.sample import Sample
from skbreak.estimators.regressions.standardised import Regression, perfect_fit
from skbreak.inference.nulls import published
from skbreak.inference.nulls.min_t import residual_walk_draws, residual_wild_draws
from skbreak.inference.tables import RESULT_COLUMNS, results_from_draws
from skbreak.reporting.docstrings import documented
from skbreak.reporting.summary import format_date
from skbreak.reporting.trends import regime_spans
from skbreak.warn import keeping_warnings

_SYMBOLS = {"adf": "ADF", "zt": "Zt", "za": "Za"}


@documented
class GregoryHansenTest(MinTMixin, BaseCointegrationTest):
    """Test the null of no cointegration, against cointegration with up to two breaks.

    Small values reject. The regressors should be I(1), and not cointegrated among themselves.
    `AraiKurozumiTest` has the opposite null.

    Parameters
    ----------
    model : {"level", "regime"}, default="level"
        Whether the intercept alone breaks, or every coefficient, that of a trend included.
    trend : {"c", "ct"}, default="c"
        Whether the relation has a linear trend. The papers' models C and C/T are "level" without
        and with it, and C/S and C/S/T are "regime".
    n_breaks : {0, 1, 2}, default=1
        The number of breaks. Zero gives the test of Engle and Granger, and two that of Hatemi-J.
    break_dates : label or list of labels, optional
        Up to two known dates, each the last observation of an old regime. They override
        ``n_breaks``.
    trim : float or int, default=0.15
        The shortest regime, as a share of the sample or a number of observations.
    {short_run}
    statistic : {"adf", "zt", "za"}, default="adf"
        The statistic that gives the verdict and the dates. All three are in ``statistics_``.
    lags : int, "t-sig", "aic" or "bic", default="t-sig"
        The number of lagged differences in ADF, or the rule that chooses it anew at each date.
        "t-sig" goes down until the last lag is significant at 5%.
    max_lags : int, optional
        The most lags that a rule may choose. By default 6, lowered to fit a short sample.
    inference : {"bootstrap", "wild", "asymptotic"}, default="bootstrap"
        The source of p-values. "bootstrap" repeats the test, lag rule included, on independent
        Gaussian random walks of the same length, up to 1,000 steps, or 400 for two breaks.
        "wild" keeps the regressors, and copies the drift, autocorrelation and changing variance of
        the rest of y. "asymptotic" uses walks of that greatest length, and no lag.
    {bootstrap_parameters}

    Attributes
    ----------
    cointegrated_ : bool
        Whether the null of no cointegration is rejected.
    {test_attributes}
    {published_attribute}
    statistics_ : DataFrame
        For each of ``adf``, ``zt`` and ``za``: the statistic, its p-value, its critical values and
        its own ``break_dates``.
    {break_attributes}
    cointegrating_vectors_ : DataFrame
        The OLS coefficients of each regime at the chosen dates. Time is counted from 1.
    short_run_coef_ : Series
        The coefficients of the ``short_run`` regressors in that fit. The statistics take their
        effect from the changes of each series instead.
    residuals_ : Series
        The residuals of that fit, labelled and ordered as the input.
    ssr_ : float
        Their sum of squares.
    equilibrium_error_ : Series
        The dependent series less its long-run relation. With no ``short_run`` it is ``residuals_``.
    used_lag_ : int
        The number of lagged differences of ADF at the chosen dates.
    profile_ : DataFrame or None
        The three statistics and the lag at every candidate date, or pair of dates, if there is any.

    {references} Engle and Granger (1987), Gregory and Hansen (1996), and Hatemi-J (2008).

    Examples
    --------
    >>> import numpy as np
    >>> from skbreak import GregoryHansenTest
    >>> rng = np.random.default_rng(0)
    >>> x = rng.standard_normal(200).cumsum()
    >>> y = 2 * x + 5 * (np.arange(200) >= 120) + rng.standard_normal(200)
    >>> GregoryHansenTest().fit(x, y).cointegrated_
    True
    """

    _special_options = {
        **MinTMixin._special_options,
        "n_breaks": Allowed((), "0, 1 or 2", lambda v: is_integer(v) and v in (0, 1, 2)),
        "model": Allowed(("level", "regime")),
        "statistic": Allowed(STATISTICS),
    }
    _fewest_breaks = 0
    _paper_lags = Lags(LagRule.T_SIG, most=6, threshold=1.96)

    def __init__(
        self,
        model: str = "level",
        *,
        trend: str = "c",
        n_breaks: int = 1,
        break_dates: Any = None,
        trim: float = 0.15,
        short_run: Any = None,
        statistic: str = "adf",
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
        self.trend = trend
        self.n_breaks = n_breaks
        self.break_dates = break_dates
        self.trim = trim
        self.short_run = short_run
        self.statistic = statistic
        self.lags = lags
        self.max_lags = max_lags
        self.inference = inference
        self.n_boot = n_boot
        self.random_state = random_state
        self.p_threshold = p_threshold
        self.n_jobs = n_jobs
        self.verbose = verbose
        super().__init__()

    def _regression(self, related: list[Sample], short_run: list[Sample]) -> Regression:
        has_trend = self.trend == "ct"
        breaking = range(len(related) + has_trend) if self.model == "regime" else [0]
        return Regression.of(related + short_run, breaking, has_trend)

    def _plan(self, data: Regression) -> tuple[GregoryHansen, Ints]:
        """Return the form of the test, and the dates to try."""
        sample, (size, n_obs) = data.samples[0], data.regressors.columns.shape
        n_breaking, n_terms = data.regressors.n_breaking, size + len(self._roles().short_run)
        search = self._search(sample, n_breaking, n_terms, n_breaking + 1, self.max_lags)
        test = GregoryHansen(
            len(data.samples) - 1, self.trend == "ct", self.model == "regime", search
        )
        dates, passes = test.date_range(n_obs), search.lags.most + size + 12
        self._check_work(search, dates, n_obs, passes)
        candidates = search.candidates(dates)
        # Smooth residuals have a wide bandwidth, and each lag within it is one more pass.
        probe = candidates[:: 1 + len(candidates) // 16]
        bandwidths = np.nan_to_num(test.profile(data.y, data.regressors, probe)[:, 4])
        self._check_work(search, dates, n_obs, passes + bandwidths.clip(0, n_obs).mean())
        return test, candidates

    def _fit_samples(self, samples: list[Sample]) -> None:
        sample, self._regressors = samples[0], samples[1:]
        self._check_sample(sample)
        roles = self._roles()
        related = [sample, *roles.long_run]
        whole = data = self._regression(related, roles.short_run)
        if roles.short_run:
            data = self._regression([roles.purged(each) for each in related], [])
        test, candidates = self._plan(data)
        n_obs, row = len(data.y), STATISTICS.index(self.statistic)
        profile = self._scan(lambda b: test.profile(data.y, data.regressors, b), candidates, n_obs)
        best = profile[:, :3].argmin(axis=0)
        if whole.fits_exactly(candidates[profile[:, 5].argmin()]):
            raise perfect_fit()
        if not np.isfinite(profile[:, :3]).all():
            raise predictable(sample)
        self._set_breaks(sample, candidates[best[row]])
        columns = dict(zip(STATISTICS, profile.T, strict=False))
        self._set_profile(
            sample, candidates, columns | {"used_lag": profile[:, 3].astype(np.int64)}
        )
        self.used_lag_ = int(profile[best[row], 3])
        self._set_regression(whole, len(roles.short_run))

        table = results_from_draws(profile[best, range(3)], self._draws(test, data))
        self.statistics_ = pd.DataFrame(table, list(STATISTICS), list(RESULT_COLUMNS))
        self.statistics_["break_dates"] = [sample.dates(dates) for dates in candidates[best]]
        self.cointegrated_ = self._set_result(table[row, 0], table[row, 1:])
        if self.statistic == "adf":
            self._check_power(test.search.lags.most)
        self._check_roles()

    def _set_regression(self, data: Regression, n_outside: int) -> None:
        fit = data.fit(self.break_indices_)
        table = data.coefficients(fit)
        n_inside = table.shape[1] - n_outside
        self.cointegrating_vectors_ = table.iloc[:, :n_inside]
        self.short_run_coef_ = table.iloc[0, n_inside:].rename(None)
        self.residuals_ = data.residuals(fit)
        self.ssr_ = float((self.residuals_**2).sum())

    def _deviations(self) -> Floats:
        return self._roles().purged(replace(self._sample, values=self._errors())).values

    def _fit_copy(self, copy: Any) -> None:
        with keeping_warnings():  # this fit gives them too
            copy._fit_samples([self._sample, *self._regressors])

    def _published(self) -> published.Published:
        if self.n_breaks_ != 1:
            return {}
        form = self.model == "regime", self.trend == "ct", len(self._roles().long_run)
        return published.gregory_hansen(*form, self.statistic)

    def _draws(self, test: GregoryHansen, data: Regression) -> Floats:
        if self.inference == "wild":
            return residual_wild_draws(test, data.y, data.regressors, self._run())
        search, length = self._walks(test.search, test.n_regressors)
        return residual_walk_draws(test._replace(search=search), length, self._run())

    def _wording(self) -> dict[str, str]:
        shifts = ["no break", f"a {self.model} shift", f"two {self.model} shifts"][self.n_breaks_]
        related = self._roles().long_run
        alternative = f"{'cointegration' if related else 'stationarity'} with {shifts}"
        if self.trend == "ct":
            alternative += " and a trend"
        null = "no cointegration" if related else "a unit root (there is no regressor)"
        verdict = f"rejected, in favour of {alternative}" if self.cointegrated_ else "not rejected"
        authors = "Gregory-Hansen" if self.n_breaks_ else "Engle-Granger"
        return {
            "title": f"{authors} cointegration test",
            "null": null,
            "alternative": alternative,
            "statistic": _SYMBOLS[self.statistic] + "*" * bool(self.n_breaks_),
            "lags": f"{describe_lags(self.used_lag_, self.lags)}, for ADF",
            "inference": self._describe_inference(),
            "verdict": f"the null of {null} is {verdict}",
        }

    def _notes(self) -> list[str]:
        notes = super()._notes()
        if not self.cointegrated_:
            notes.append(
                "Not rejecting does not rule a relation out. AraiKurozumiTest has it as its null."
            )
        elif self.n_breaks_:
            notes.append(
                "A rejection does not show that there is a break: a stable relation gives one too."
            )
        return notes

    def _tables(self) -> list[tuple[str, pd.DataFrame]]:
        dates = [", ".join(map(format_date, each)) for each in self.statistics_["break_dates"]]
        statistics = self.statistics_.assign(break_dates=dates)
        spans = regime_spans(self._sample.labels, self.break_indices_)
        return [
            ("Statistics", statistics if self.n_breaks_ else statistics.iloc[:, :-1]),
            *super()._tables(),
            ("OLS coefficients", pd.concat([spans, self.cointegrating_vectors_], axis=1)),
            *BaseCointegrationTest._tables(self),
        ]

    def _profile_curves(self) -> tuple[list[tuple[int, Floats]], str]:
        return self._curves_of(self.statistic), _SYMBOLS[self.statistic]

    @classmethod
    def get_test_params(cls, parameter_set: str = "default") -> list[dict[str, Any]]:
        """Return the settings that sktime's conformance suite runs."""
        return [{"n_boot": 3}, {"trend": "ct", "statistic": "zt", "lags": 0, "n_boot": 3}]
