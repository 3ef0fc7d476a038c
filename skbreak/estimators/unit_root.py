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
from skbreak.inference.union.combination import QUICK_RUN, UnionOptions, union_test
from skbreak.model.parts import Adjustment
from skbreak.model.spec import PAPERS_TRIM, TrendSpec
from skbreak.reporting.docstrings import documented
from skbreak.reporting.seasons import describe_seasons
from skbreak.reporting.summary import (
    Summary,
    describe_series,
    format_date,
    format_pvalue,
    list_dates,
    render,
    state_pvalue,
)
from skbreak.reporting.trends import describe_trend
from skbreak.storage.formats import State
from skbreak.tuning.unit_root import LONGEST_UNION_DRAW

_SLOW_WAVE = 30  # cycles in the sample. A quicker wave holds none of what the tests look at
_PARTS = {
    "dfgls": "DF-GLS",
    "ratio": "variance ratio",
    "likelihood": "likelihood ratio",
    "flat_likelihood": "likelihood ratio with a flatter trend",
    "break_dfgls": "DF-GLS with a free break",
    "break_ratio": "variance ratio with a free break",
    "shift_ratio": "variance ratio with free level shifts",
}
_SHORT = 100  # below this length, a summary that keeps the unit root says how little that proves


def _slow_waves(adjustment: Adjustment | None, n_obs: int) -> tuple[float, ...]:
    """List how often each wave of the seasons turns in the sample, if that is seldom."""
    cycles = [
        order * n_obs / pattern.period
        for pattern in (() if adjustment is None else adjustment.patterns)
        for order in range(1, pattern.n_waves + 1)
    ]
    return tuple(count for count in cycles if count <= _SLOW_WAVE)


@documented
class UnitRootTest(BaseUnitRootTest):
    """Test for a unit root, allowing for breaks, seasons and outliers, with no settings.

    It is a union of up to four tests, with one wild bootstrap and one p-value for them all. Two
    compare the likelihoods of stationary and of integrated noise: around the trend, and around a
    flatter one if the slope is small. Two are variance ratios that choose their own dates, for
    breaks that a unit root could have made: one break of any kind, or the detector's shifts of a
    mean. The two with little or no slope get most of the level, and so usually decide if they take
    part. ``deciding_part_`` says which did.

    The breaks, seasons and outliers are those of `BreakDetector`, whose choice the bootstrap does
    not repeat. Missing values inside the sample are replaced by their expected values.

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
        The GLS statistic that the summary shows for comparison. Like the lags, it has no say.
    inference : {"bootstrap", "wild", "asymptotic"}, default="bootstrap"
        "bootstrap" and "wild" are the same, and allow a changing variance. "asymptotic" suits
        thousands of series: it is that bootstrap with 299 replicates and a fixed seed.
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
        The seven GLS statistics and the others, each with its own p-value and critical values.
    union_parts_ : list of str
        The rows of ``statistics_`` that have a say. ``test_statistic_`` is the least of their
        p-values, each divided by its share of the level.
    deciding_part_ : str
        The row of ``statistics_`` that gave that least value.
    least_permanence_ : float
        The null is that at least this share of each shock is permanent. It falls with the length.
    clear_break_dates_ : list
        The breaks that are significant even under a unit root. The statistics use these.
    used_lag_ : int
        The number of lagged differences in the seven GLS statistics.
    {break_attributes}
    {trend_attributes}
    {part_attributes}

    {references} Harvey, Leybourne and Taylor (2009) on unions of tests, Breitung (2002) on the
    variance ratio, and Cavaliere and Taylor (2008) on the wild bootstrap.

    Examples
    --------
    >>> from skbreak import UnitRootTest
    >>> from skbreak.datasets import load_nile
    >>> test = UnitRootTest().fit(load_nile())
    >>> test.stationary_, str(test.break_dates_[0])
    (True, '1898')
    """

    _tags = {"capability:missing_values": True}
    _longest_draw = LONGEST_UNION_DRAW
    _allows_gaps = True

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
            max_breaks=spec.max_breaks if isinstance(spec.n_breaks, str) else spec.n_breaks,
            trim=trim_fraction(PAPERS_TRIM if spec.trim is None else spec.trim, n_obs),
            cbar=self.cbar,
            surface=self.surface,
            lags=self.lags,
            max_lags=self.max_lags,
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
        waves = _slow_waves(analysis.adjustment, len(y))
        found = FoundBreaks(shape, breaks, self._dates_were_given(), root, waves)
        run = QUICK_RUN if self.inference == "asymptotic" else self._run()
        if (result := union_test(y, found, options, run)) is None:
            raise predictable(sample)

        warn_about(sample, analysis, spec)
        self._set_decomposition(sample, analysis, spec)
        clear = np.array(result.union.breaks, dtype=np.int64)
        self.clear_break_dates_ = sample.dates(clear)
        self._free_dates = sample.dates(np.setdiff1d(result.further, clear))
        self.least_permanence_ = result.union.least_permanence
        self.used_lag_ = result.used_lag
        self.union_parts_ = list(result.parts)
        self.deciding_part_ = result.strongest
        self._source = f"wild bootstrap, {run.n_boot} replicates"
        self.statistics_ = pd.DataFrame(
            result.table, list(result.union.names), list(RESULT_COLUMNS)
        )
        self.stationary_ = self._set_result(result.overall[0], result.overall[1:])

    def _needs_unseen_break(self) -> bool:
        """Tell whether the rejection rests on a break that the detector does not show."""
        if not self.stationary_ or self.n_breaks_ > len(self.clear_break_dates_):
            return False
        others = [name for name in self.union_parts_ if not name.startswith("break")]
        least = self.statistics_.loc[others, "pvalue"].min()
        return self.deciding_part_.startswith("break") and bool(least > self.p_threshold)

    @classmethod
    def _upgrade(cls, version: int, state: State) -> None:
        super()._upgrade(version, state)
        if version == 2 and "statistics_" in state:
            had_a_say = (state["statistic"], *_PARTS)
            state["union_parts_"] = [row for row in state["statistics_"].index if row in had_a_say]
        if version == 3 and "statistics_" in state:
            state["least_permanence_"] = None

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
        words = self._unit_root_wording() | {"title": "Unit-root test"}
        if self.least_permanence_ is not None:  # which fits stored before 0.4.0 did not keep
            words["null"] += f", with at least {self.least_permanence_:.0%} of each shock permanent"
        return words

    def _verdict(self) -> str:
        level = f"At the {100 * self.p_threshold:g}% level, the unit root is"
        pvalue = state_pvalue(self.pvalue_)
        if not self.stationary_:
            return f"Shocks may be permanent. {level} not rejected ({pvalue})."
        if self._needs_unseen_break():
            return (
                "The series is stationary, but only around a trend with a break near "
                f"{format_date(self._free_dates[0])}, which is too weak for the detector to show. "
                f"{level} rejected ({pvalue})."
            )
        trend = describe_trend(self.fitted_trend_)
        return f"The series is stationary around {trend}. {level} rejected ({pvalue})."

    def _reason(self) -> str:
        if not self.stationary_:
            reason = (
                f"Of simulated series with a unit root, {min(self.pvalue_, 0.99):.0%} look at "
                "least as stationary as this one."
            )
            if self._sample.n_observed < _SHORT:
                reason += " In so short a series, shocks that fade slowly would look the same."
            return reason
        if self.deciding_part_ == "shift_ratio":
            return "Between its shifts in level, it wanders less than a unit root would make it."
        if self.deciding_part_.startswith("break"):
            return (
                f"Given a break after {format_date(self._free_dates[0])}, it keeps closer to its "
                "trend than series with a unit root do, even with the break that suits them best."
            )
        if self.deciding_part_.endswith("likelihood"):
            return "Shocks that die out explain it better than shocks that last."
        return "It returns to its trend faster than a unit root would let it."

    def summary(self) -> Summary:
        """Give the verdict and its reason, and then the details.

        Returns
        -------
        str
            Text for ``print``, which a notebook shows as tables.
        """
        self.check_is_fitted()
        words, sample = self._wording(), self._sample
        dates = list_dates(self.break_dates_)
        if self.break_dates_:
            if self._dates_were_given():
                origin = "known"
            else:
                origin = "estimated" if self.break_dates is None else "known or estimated"
            dates += f" ({origin}; end of the old regime)"
        facts = [
            ("Series", describe_series(sample.name, sample.labels, sample.n_observed)),
            ("Null", words["null"]),
            ("Alternative", words["alternative"]),
            ("p-value", f"{format_pvalue(self.pvalue_)} ({words['inference']})"),
            ("Break dates", dates),
            ("Lags", f"{words['lags']}, in {NAMES[self.statistic]}"),
        ]
        closing = [*self._notes(), *self._cautions]
        opening = [f"{self._verdict()} {self._reason()}"]
        return render(words["title"], facts, self._tables(), closing, opening)

    def _tables(self) -> list[tuple[str, pd.DataFrame]]:
        rows = list(dict.fromkeys([*self.union_parts_, self.statistic]))
        parts = self.statistics_.loc[rows, ["statistic", "pvalue", 0.05]]
        caption = f"Each part on its own, and {NAMES[self.statistic]} (small values reject)"
        return [("Regimes", self.regimes_), (caption, parts.rename(index=NAMES | _PARTS))]

    def _notes(self) -> list[str]:
        part = (NAMES | _PARTS)[self.deciding_part_]
        notes = [f"The part that {'decided' if self.stationary_ else 'came closest'}: {part}."]
        if self._adjustment is not None and self._adjustment.seasonal.any():
            notes.append(f"Seasons removed first: {describe_seasons(self._adjustment)}.")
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
