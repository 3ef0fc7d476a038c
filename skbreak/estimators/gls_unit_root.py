"""The GLS unit-root tests with breaks."""

from typing import Any, cast

import numpy as np
import pandas as pd

from skbreak.core.compiler import Floats
from skbreak.core.design import Shape, slope_breaks
from skbreak.core.unit_root.gls import STATISTICS, gls_statistics
from skbreak.estimators.base.unit_root_hypothesis import BaseUnitRootTest
from skbreak.estimators.fitting.analysis import as_published
from skbreak.estimators.fitting.break_options import break_rule
from skbreak.estimators.fitting.refusals import check_adjusted, predictable
from skbreak.estimators.inputs import limits
from skbreak.estimators.inputs.sample import Sample
from skbreak.exceptions import LowPowerWarning
from skbreak.inference.nulls.gls_bootstrap import bootstrap_draws
from skbreak.inference.nulls.gls_limit import limit_quantiles
from skbreak.inference.nulls.surfaces import paper_critical_values, surfaces_apply
from skbreak.inference.tables import (
    RESULT_COLUMNS,
    from_quantiles,
    results_from_draws,
)
from skbreak.inference.union.clear_breaks import FoundBreaks
from skbreak.inference.union.combination import plainly_stationary
from skbreak.model.spec import TrendSpec
from skbreak.reporting.docstrings import documented
from skbreak.tuning.unit_root import LONGEST_DRAW

NAMES = dict(zip(STATISTICS, ["MZa", "MZt", "MSB", "PT", "MPT", "ADF", "Za"], strict=True))
_USUAL_LEVEL, _PLAIN_LEVEL = 0.05, 0.01
_ROWS, _COLUMNS = pd.Index(STATISTICS), pd.Index(RESULT_COLUMNS)


@documented
class GLSUnitRootTest(BaseUnitRootTest):
    """Test for a unit root, with trend breaks under both the null and the alternative.

    This is the test of Carrion-i-Silvestre, Kim and Perron (2009). With no break it is that of
    Elliott, Rothenberg and Stock (1996) and of Ng and Perron (2001). ``method`` decides only how
    the dates are found: the statistics always use GLS. It often keeps the unit root of a series
    that is nearly white noise, and then warns; `UnitRootTest` has no such blind spot.

    Parameters
    ----------
    {break_parameters}
    end_trim : float or int, optional
        The shortest first and last regime. By default it follows ``trim``.
    sp : int, float, list, "auto" or None, default=None
        Seasonal periods to remove first. "auto" takes those of the calendar that the data show.
    outliers : "auto", None or list, default=None
        Observations to replace by their expected values: found, none, or a list of dates and
        (first, last) spans.
    surface : {2007, 2009}, default=2007
        The edition of the published c-bar and critical values. Stata and GAUSS use that of 2009.
    lags : int, "maic", "aic", "bic", "t-sig" or "f-sig", default="maic"
        The number of lagged differences, or the rule that chooses it on OLS-detrended data.
    max_lags : int, optional
        The most lags that a rule may choose. By default floor(12 (T/100)^0.25), lowered to fit
        a short sample.
    statistic : {"mza", "mzt", "msb", "pt", "mpt", "adf", "za"}, default="mza"
        The statistic that decides. All seven reject when small.
    inference : {"bootstrap", "wild", "asymptotic"}, default="bootstrap"
        The source of p-values. The bootstrap repeats the break search and the lag choice, and
        "wild" also allows a changing variance. "asymptotic" treats the dates as known.
    {bootstrap_parameters}

    Attributes
    ----------
    stationary_ : bool
        Whether the unit root is rejected.
    {test_attributes}
    statistics_ : DataFrame
        All seven statistics, with their p-values and critical values.
    used_lag_ : int
        The number of lagged differences.
    {break_attributes}
    {trend_attributes}
    {part_attributes}

    {references} Carrion-i-Silvestre, Kim and Perron (2007, 2009), and Perron and Qu (2007).

    Examples
    --------
    >>> import numpy as np
    >>> from skbreak import GLSUnitRootTest
    >>> from skbreak.datasets import load_nelson_plosser
    >>> y = np.log(load_nelson_plosser()["ip"])
    >>> test = GLSUnitRootTest(break_dates=1929, max_lags=8).fit(y)
    >>> round(test.test_statistic_, 3)
    -22.973
    """

    _longest_draw = LONGEST_DRAW

    def __init__(
        self,
        model: str = "both",
        *,
        trend: str = "ct",
        n_breaks: int | str = "auto",
        max_breaks: int = 5,
        break_dates: Any = None,
        trim: float = 0.15,
        end_trim: float | None = None,
        method: str = "gls",
        sp: Any = None,
        outliers: Any = None,
        cbar: float | None = None,
        pretest: bool = False,
        break_threshold: float = 0.05,
        surface: int = 2007,
        lags: int | str = "maic",
        max_lags: int | None = None,
        statistic: str = "mza",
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
        self.lags = lags
        self.max_lags = max_lags
        self.statistic = statistic
        self.inference = inference
        self.n_boot = n_boot
        self.random_state = random_state
        self.p_threshold = p_threshold
        self.n_jobs = n_jobs
        self.verbose = verbose
        super().__init__()

    def _spec(self) -> TrendSpec:
        return TrendSpec.of(self, papers_test=True)

    def _fit_sample(self, sample: Sample) -> None:
        self._check_sample(sample)
        spec = self._spec()
        if spec.most_breaks > 1 and self.break_dates is None and self.inference != "asymptotic":
            instead = 'use UnitRootTest or max_breaks=1. inference="asymptotic" lifts this limit'
            limits.check_smooth(sample.scaled, instead)
        rule = break_rule(sample, spec, is_test=True)
        found = as_published(sample, spec, rule, gls=True)
        breaks = found.trend.breaks
        y = check_adjusted(sample, found.adjustment, breaks, rule.shape).scaled
        self._check_room_for_lags(len(y), rule.shape, len(breaks))

        self._set_decomposition(sample, found, spec)
        values, lags = gls_statistics(
            y[None], breaks[None], rule.shape, np.array([self.cbar_]), self.lags, self.max_lags
        )
        values = values[0]
        if not np.isfinite(values).all():
            raise predictable(sample)
        self._from_surfaces = False
        if self.inference == "asymptotic":
            table = np.column_stack([values, self._asymptotic(values)])
        else:
            draws = bootstrap_draws(y, breaks, rule, self.lags, self.max_lags, self._run())
            table = results_from_draws(values, draws)
        self.used_lag_ = int(lags[0])
        self.statistics_ = pd.DataFrame(table, _ROWS.view(), _COLUMNS.view(), copy=False)
        chosen = STATISTICS.index(self.statistic)
        self.stationary_ = self._set_result(values[chosen], table[chosen, 1:])
        if self.pvalue_ > max(self.p_threshold, _USUAL_LEVEL):
            self._check_power(y, FoundBreaks(rule.shape, breaks, rule.known is not None))

    def _check_power(self, y: Floats, found: FoundBreaks) -> None:
        """Warn if the unit root was kept although the series is plainly stationary."""
        if (needed := plainly_stationary(y, found, _PLAIN_LEVEL)) is None:
            return
        cause = (
            f"it uses {self.used_lag_} lags where BIC takes {needed}, as MAIC often does in "
            "noise that is nearly white"
            if self.used_lag_ > needed
            else "GLS detrending leans on the first observation, which may lie far from the trend"
        )
        self._caution(
            f"The series is plainly stationary, but this test does not reject the unit root: "
            f"{cause}. Use UnitRootTest, which covers this case.",
            LowPowerWarning,
        )

    def _asymptotic(self, values: Floats) -> Floats:
        """Return simulated p-values, beside the paper's critical values where it has any."""
        shape, fractions = self.fitted_trend_.shape, self.break_indices_ / len(self._sample.values)
        cbar = cast(float, self.cbar_)  # None only after an OLS fit, which a test never makes
        knots = tuple(fractions.tolist()) if slope_breaks(shape) else ()
        table = from_quantiles(values, limit_quantiles(knots, cbar, shape != Shape.MEAN))
        if self.cbar is None and surfaces_apply(fractions, shape, self.surface):
            self._from_surfaces = True
            table[:, 1:] = [
                paper_critical_values(name, fractions, cbar, self.surface) for name in STATISTICS
            ]
        return table

    def _wording(self) -> dict[str, str]:
        names = {"title": "GLS unit-root test", "statistic": NAMES[self.statistic]}
        return self._unit_root_wording() | names

    def _tables(self) -> list[tuple[str, pd.DataFrame]]:
        statistics = self.statistics_.rename(index=NAMES)
        return [("Regimes", self.regimes_), ("All statistics (small values reject)", statistics)]

    def _notes(self) -> list[str]:
        note = (
            "The critical values are the published approximations. The p-values are simulated, "
            "and decide in a close case."
        )
        return [note] if self._from_surfaces else []

    @classmethod
    def get_test_params(cls, parameter_set: str = "default") -> list[dict[str, Any]]:
        """Return the settings that sktime's conformance suite runs."""
        return [{"n_boot": 19}, {"n_breaks": 1, "model": "slope", "inference": "asymptotic"}]
