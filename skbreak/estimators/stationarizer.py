"""The transformer that tests, then detrends or differences."""

from collections.abc import Callable
from itertools import compress
from typing import Any

import numpy as np

from skbreak.core.compiler import Floats, Ints
from skbreak.core.design import Shape, model_of
from skbreak.core.differences import difference, integrate, runs, values_before
from skbreak.estimators.base.default_part import DefaultPart
from skbreak.estimators.base.transformer import BaseSeriesTransformer
from skbreak.estimators.base.unit_root_hypothesis import BaseUnitRootTest
from skbreak.estimators.fitting.analysis import adjusted, analyse, observed, papers_trend
from skbreak.estimators.fitting.verdict import decide
from skbreak.estimators.gls_unit_root import GLSUnitRootTest
from skbreak.estimators.inputs.options import Allowed, check_options, is_integer
from skbreak.estimators.inputs.sample import Sample
from skbreak.estimators.unit_root import UnitRootTest
from skbreak.forecast.continuation import continue_cautiously
from skbreak.inference.breaks.intervals import Intervals
from skbreak.inference.union.clear_breaks import FoundBreaks
from skbreak.inference.union.second_root import breaks_if_twice_integrated
from skbreak.model.noise_choice import fit_after_verdict
from skbreak.model.parts import Adjustment
from skbreak.model.series import interpolate
from skbreak.model.spec import TrendSpec, is_automatic
from skbreak.model.terms import Form
from skbreak.reporting.docstrings import documented
from skbreak.storage.formats import State

_OPTIONS = {"max_differences": Allowed(("auto",), "1, 2", lambda v: is_integer(v) and v in (1, 2))}


@documented
class Stationarizer(DefaultPart, BaseSeriesTransformer):
    """Test for a unit root, then remove the broken trend or take differences.

    If the unit root is rejected, the output is the series less its trend. If not, it is the first
    difference less the drift and the effects of the breaks, and its first value is zero. If those
    differences have a unit root too, they are differenced again. Seasons and outliers are allowed
    for in the test and the trend, and left in the output.

    Differences need the dates before them, so a gap after the last known date is refused.
    ``update`` keeps the verdict and the dates.

    Parameters
    ----------
    test : UnitRootTest or another of the unit-root tests, optional
        The test, whose model and breaks are also the trend's. By default
        ``UnitRootTest(inference="asymptotic")``, whose parameters can still be set as
        ``test__n_breaks`` and so on. Setting ``test__method``, ``test__cbar`` or ``test__pretest``
        asks for the paper's procedure, and so for `GLSUnitRootTest`.
    max_differences : {"auto", 1, 2}, default="auto"
        The most differences to take. "auto" is 2 with `UnitRootTest`, and 1 with a paper's test.

    Attributes
    ----------
    stationary_ : bool
        True if the series is detrended, False if it is differenced. It is also differenced if the
        test rejects only around a break that the trend does not have.
    n_differences_ : int
        0, 1 or 2. With 2, only the breaks that stand out under two unit roots are kept.
    test_ : estimator or None
        The fitted test. None if the series has under 10 observations or no noise, in which case
        it is differenced unless its trend fits exactly.
    {break_attributes}
    coef_ : Series
        The coefficients of the trend.
    ssr_ : float
        The sum of squares of their fit.
    regimes_ : DataFrame
        Each regime's dates, starting level and slope.
    {part_attributes}

    Examples
    --------
    >>> import numpy as np
    >>> from skbreak import Stationarizer
    >>> from skbreak.datasets import load_us_macro
    >>> y = np.log(load_us_macro()["realgdp"])
    >>> stationarizer = Stationarizer().fit(y)
    >>> stationarizer.stationary_, stationarizer.n_differences_
    (False, 1)
    >>> np.allclose(stationarizer.inverse_transform(stationarizer.transform(y)), y)
    True
    """

    _part = "test"

    def __init__(self, test: Any = None, max_differences: int | str = "auto") -> None:
        self.test = test
        self.max_differences = max_differences
        super().__init__()
        self.set_tags(**{"capability:missing_values": self._allows_gaps})

    @property
    def _allows_gaps(self) -> bool:  # type: ignore[override]
        return isinstance(self.test, UnitRootTest | None)

    def _default_part(self, **settings: Any) -> BaseUnitRootTest:
        wanted = UnitRootTest().get_params() | settings
        automatic = is_automatic(wanted["method"], wanted["cbar"], wanted["pretest"])
        kind = UnitRootTest if automatic else GLSUnitRootTest
        return kind(inference="asymptotic")

    def _new_test(self) -> BaseUnitRootTest:
        if not isinstance(self.test, BaseUnitRootTest | None):
            raise ValueError(
                f"test={self.test!r} is not valid. Valid values: None, or an instance of "
                "UnitRootTest, GLSUnitRootTest or another test whose null is a unit root."
            )
        return self._default_part() if self.test is None else self.test.clone()

    def _fit_sample(self, sample: Sample) -> None:
        check_options({"max_differences": self.max_differences}, _OPTIONS)
        test = self._new_test()
        verdict = decide(test, sample)
        form = verdict.trend.form
        self.test_ = verdict.test
        self.n_differences_ = 0 if verdict.stationary else 1
        most = self.max_differences
        if most == "auto":
            most = 2 if isinstance(test, UnitRootTest) else 1
        exact = verdict.stationary and verdict.test is None
        if most == 2 and not exact:
            found = FoundBreaks(verdict.trend.shape, form.dates, test.break_dates is not None)
            y = adjusted(sample, verdict.adjustment).scaled
            if (kept := breaks_if_twice_integrated(y, found, test.p_threshold)) is not None:
                self.n_differences_ = 2
                form = Form.uniform(form.shape, kept)
        self.stationary_ = not self.n_differences_
        root = verdict.gls_root(len(sample.values)) if self.stationary_ else 1.0
        self._refit(sample, form, root, verdict.adjustment, test._spec())

    def _refit(
        self,
        sample: Sample,
        form: Form,
        root: float,
        adjustment: Adjustment | None,
        spec: TrendSpec,
    ) -> None:
        """Fit the trend: under noise that agrees with the verdict, or as the papers do."""
        if spec.automatic and self.test_ is not None and self.n_differences_ < 2:
            y = observed(sample, adjustment) / sample.scale
            trend, ssr, noise = fit_after_verdict(y, form, self.stationary_, 2 * sample.noise_floor)
            trend = continue_cautiously(trend, y).scaled(sample.scale)
            ssr *= sample.scale**2
        else:  # second differences carry the latest slope on by themselves
            trend, ssr = papers_trend(adjusted(sample, adjustment), form.shape, form.dates, root)
            noise = None
        self._set_trend(sample, trend, ssr, adjustment, spec)
        self._noise = noise

    def _adjustment_of(self, sample: Sample, spec: TrendSpec) -> Adjustment | None:
        """Fit the seasons and outliers again, at the dates and the period that were chosen."""
        if (
            spec.outliers is None
            and self._adjustment is None
            and sample.n_observed == len(sample.values)
        ):
            return None
        shape = self.fitted_trend_.shape
        chosen = TrendSpec(
            automatic=True,
            gls=False,
            model=model_of(shape),
            trend="c" if shape == Shape.MEAN else "ct",
            break_dates=sample.dates(self.break_indices_),
            trim=None,
            sp=self._chosen_sp(),
            holidays=spec.holidays,
            outliers=spec.outliers,
        )
        return analyse(sample, chosen).adjustment

    def _extend(self, sample: Sample, refit: bool) -> None:
        self._keep_fit(sample)
        if refit:
            trend, spec = self.fitted_trend_, self._new_test()._spec()
            adjustment = self._adjustment_of(sample, spec)
            self._refit(sample, trend.form, trend.root, adjustment, spec)

    def _by_runs(
        self, work: Callable[[Floats, Floats], Floats], values: Floats, times: Ints
    ) -> Floats:
        """Apply `work` to each run of consecutive dates, and the known noise just before it."""
        if self.stationary_:
            return values
        known, result = self._sample.values, np.empty(len(values))
        noise = interpolate(known - self.fitted_trend_.at(np.arange(1, len(known) + 1)))
        for rows in runs(times, len(known)):
            if (start := times[rows[0]]) > len(known) + 1:
                missing = self._sample.timeline.labels_at(np.array([start - 1]))[0]
                raise ValueError(
                    f"The series is differenced, which cannot be done or undone across a gap: "
                    f"{missing} is neither in this data nor in the training data. Use every date "
                    f"after {self._sample.labels[-1]} (such as fh=[1, 2, 3], then select), or use "
                    "BrokenTrendForecaster."
                )
            result[rows] = work(values[rows], values_before(start, noise, self.n_differences_))
        return result

    def _forward(self, values: Floats, times: Ints) -> Floats:
        return self._by_runs(difference, values - self.fitted_trend_.at(times), times)

    def _backward(self, values: Floats, times: Ints) -> Floats:
        return self._by_runs(integrate, values, times) + self.fitted_trend_.at(times)

    def _intervals(self, coverage: float, n_boot: int = 199, random_state: Any = 0) -> Intervals:
        self._series()
        if self.test_ is None:
            return super()._intervals(coverage, n_boot, random_state)
        lower, dates, upper, cut_short = self.test_._intervals(coverage, n_boot, random_state)
        kept = np.isin(self.test_.break_indices_, self.break_indices_)
        return Intervals(lower[kept], dates[kept], upper[kept], list(compress(cut_short, kept)))

    def _profile_curves(self) -> tuple[list[tuple[int, Floats]], str]:
        return ([], "") if self.test_ is None else self.test_._profile_curves()

    @classmethod
    def _upgrade(cls, version: int, state: State) -> None:
        if version == 1:
            if state["test"] is None:
                state["test"] = GLSUnitRootTest(inference="asymptotic")
            if "stationary_" in state:
                state["n_differences_"] = int(not state["stationary_"])

    @classmethod
    def get_test_params(cls, parameter_set: str = "default") -> list[dict[str, Any]]:
        """Return the settings that sktime's conformance suite runs."""
        return [{}, {"test": GLSUnitRootTest("slope", n_breaks=1, inference="asymptotic")}]
