"""The unit-root test to start with."""

from typing import Any

import numpy as np
import pandas as pd

from skbreak.core.design import shortest_regime
from skbreak.estimators.base.unit_root_hypothesis import BaseUnitRootTest
from skbreak.estimators.fitting.analysis import analyse
from skbreak.estimators.fitting.cautions import warn_about
from skbreak.estimators.fitting.refusals import check_adjusted, predictable
from skbreak.estimators.gls_unit_root import NAMES
from skbreak.estimators.inputs.known_dates import known_breaks
from skbreak.estimators.inputs.options import trim_fraction
from skbreak.estimators.inputs.sample import Sample
from skbreak.inference.tables import RESULT_COLUMNS
from skbreak.inference.union.clear_breaks import FoundBreaks
from skbreak.inference.union.combination import TREND_PARTS, UnionOptions, union_test
from skbreak.model.spec import PAPERS_TRIM, TrendSpec
from skbreak.reporting.docstrings import documented
from skbreak.reporting.summary import format_date, list_dates
from skbreak.tuning.unit_root import LONGEST_DRAW

_PARTS = {
    "dfgls": "DF-GLS",
    "ratio": "variance ratio",
    "likelihood": "likelihood ratio",
    "flat_likelihood": "likelihood ratio with no slope",
    "break_dfgls": "DF-GLS with a free break",
    "break_ratio": "variance ratio with a free break",
    "shift_ratio": "variance ratio with free level shifts",
}


@documented
class UnitRootTest(BaseUnitRootTest):
    """Test for a unit root, allowing for breaks, seasons and outliers, with no settings.

    This is a union of the test of `GLSUnitRootTest` with parts that cover its blind spots: noise
    that is nearly white, a first value far from the trend, and a break too weak to be seen. One
    bootstrap gives one p-value for them all. The breaks, seasons and outliers are those of
    `BreakDetector`. Missing values inside the sample are replaced by their expected values.

    Parameters
    ----------
    {job_parameters}
    lags : int, "maic", "aic", "bic", "t-sig" or "f-sig", default="maic"
        The number of lagged differences, or the rule that chooses it for the seven GLS statistics.
        The other t-ratios then use BIC.
    max_lags : int, optional
        The most lags that a rule may choose. By default floor(12 (T/100)^0.25), lowered to fit
        a short sample.
    statistic : {"mza", "mzt", "msb", "pt", "mpt", "adf", "za"}, default="mza"
        The GLS statistic that takes part in the union.
    inference : {"bootstrap", "wild", "asymptotic"}, default="bootstrap"
        The source of p-values. "wild" allows a changing variance, and "bootstrap" turns wild when
        it sees one. "asymptotic" suits thousands of series: it reads a standard null that is
        simulated once, or runs 299 seeded replicates if none is near the series.
    n_boot : int, default=999
        The number of bootstrap replicates.
    random_state : int, Generator or None, default=0
        The bootstrap's seed.
    p_threshold : float, default=0.05
        The level of the test.
    n_jobs : int, optional
        The number of threads for the bootstrap. It does not change the result.

    Attributes
    ----------
    stationary_ : bool
        Whether the unit root is rejected.
    {test_attributes}
    statistics_ : DataFrame
        The seven GLS statistics and the other parts, each with its own p-value and critical values.
        The union's statistic is the least of the parts' p-values, each divided by its weight.
    deciding_part_ : str
        The row of ``statistics_`` that gave that least value.
    clear_break_dates_ : list
        The breaks that stand out even under a unit root. The statistics are computed at these.
    used_lag_ : int
        The number of lagged differences in the seven GLS statistics.
    {break_attributes}
    {trend_attributes}
    {part_attributes}

    Examples
    --------
    >>> from skbreak import UnitRootTest
    >>> from skbreak.datasets import load_nile
    >>> test = UnitRootTest().fit(load_nile())
    >>> test.stationary_, str(test.break_dates_[0])
    (True, '1898')
    """

    _tags = {"capability:missing_values": True}
    _longest_draw = LONGEST_DRAW
    _allows_gaps = True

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
        return TrendSpec.of(self)

    def _options(self, spec: TrendSpec, n_obs: int) -> UnionOptions:
        return UnionOptions(
            widest=spec.shape,
            max_breaks=spec.most_breaks,
            trim=trim_fraction(PAPERS_TRIM if spec.trim is None else spec.trim, n_obs),
            cbar=self.cbar,
            surface=self.surface,
            lags=self.lags,
            max_lags=self.max_lags,
            statistic=self.statistic,
        )

    def _fit_sample(self, sample: Sample) -> None:
        self._check_sample(sample)
        spec = self._spec()
        options = self._options(spec, len(sample.values))
        if self.break_dates is not None:  # a test refuses a date outside its sample
            known_breaks(
                self.break_dates, sample, shortest_regime(spec.shape), ignore_outside=False
            )
        analysis = analyse(sample, spec)
        shape, breaks, dating = analysis.trend.shape, analysis.trend.breaks, analysis.dating
        y = check_adjusted(sample, analysis.adjustment, breaks, shape).scaled
        self._check_room_for_lags(len(y), shape, len(breaks))
        root = None if dating.root_estimated else float(dating.root)
        found = FoundBreaks(shape, breaks, self.break_dates is not None, root)
        run = None if self.inference == "asymptotic" else self._run()
        if (result := union_test(y, found, options, run)) is None:
            raise predictable(sample)

        warn_about(sample, analysis, spec)
        self._set_decomposition(sample, analysis, spec)
        clear = np.array(result.union.breaks, dtype=np.int64)
        self.clear_break_dates_ = sample.dates(clear)
        self._free_dates = sample.dates(np.setdiff1d(result.further, clear))
        self.used_lag_, self.deciding_part_ = result.used_lag, result.strongest
        self._source = "standard null"
        if result.run is not None:
            kind = "wild" if result.run.wild else "ARIMA"
            self._source = f"{kind} bootstrap, {result.run.n_boot} replicates"
        self.statistics_ = pd.DataFrame(
            result.table, list(result.union.names), list(RESULT_COLUMNS)
        )
        self.stationary_ = self._set_result(result.overall[0], result.overall[1:])

    def _needs_unseen_break(self) -> bool:
        """Tell whether the rejection rests on a break that the detector does not show."""
        if not self.stationary_ or self.n_breaks_ > len(self.clear_break_dates_):
            return False
        pvalues = self.statistics_["pvalue"]
        # The part with no slope is run on the flatter half of all walks, which doubles its size.
        flat = 2.0 * pvalues.get("flat_likelihood", 1.0)
        own = min(pvalues[[self.statistic, *TREND_PARTS]].min(), flat)
        return self.deciding_part_.startswith("break") and bool(own > self.p_threshold)

    def _check_seasons(self) -> None:
        """Leave seasons to the detector, which has its own warning."""

    def _get_fitted_params(self) -> dict[str, Any]:
        """Keep an estimated c-bar from sktime's plugins, where it would switch the method."""
        params = super()._get_fitted_params()
        if self._spec().automatic:
            del params["cbar"]
        return params

    def _describe_inference(self) -> str:
        return self._source

    def _wording(self) -> dict[str, str]:
        names = {"title": "Unit-root test", "statistic": "least weighted p-value"}
        if self._needs_unseen_break():
            names["verdict"] = (
                "the unit root is rejected, but only around a trend with a break near "
                f"{format_date(self._free_dates[0])}, which is too weak for the detector to show"
            )
        return self._unit_root_wording() | names

    def _tables(self) -> list[tuple[str, pd.DataFrame]]:
        used = [name for name in self.statistics_.index if name in (self.statistic, *_PARTS)]
        parts = self.statistics_.loc[used].rename(index=NAMES | _PARTS)
        return [("Regimes", self.regimes_), ("Parts of the union (small values reject)", parts)]

    def _notes(self) -> list[str]:
        part = (NAMES | _PARTS)[self.deciding_part_]
        if self.deciding_part_.startswith("break"):
            part += f", after {format_date(self._free_dates[0])}"
        notes = [f"The part that {'decided' if self.stationary_ else 'came closest'}: {part}."]
        if self.sp_ > 1:
            notes.append(f"Seasons with a period of {self.sp_} were removed first.")
        if self.outlier_dates_:
            notes.append(f"Outliers left out: {list_dates(self.outlier_dates_)}.")
        if doubtful := [date for date in self.break_dates_ if date not in self.clear_break_dates_]:
            notes.append(
                f"A unit root alone could give the look of a break after {list_dates(doubtful)}, "
                f"so the test does not take {'them' if len(doubtful) > 1 else 'it'} for granted."
            )
        return notes

    @classmethod
    def get_test_params(cls, parameter_set: str = "default") -> list[dict[str, Any]]:
        """Return the settings that sktime's conformance suite runs."""
        return [{"n_boot": 19}, {"n_breaks": 1, "model": "slope", "inference": "asymptotic"}]
