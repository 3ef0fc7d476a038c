"""The tests of Bai and Perron for breaks in a regression."""

from typing import Any

import pandas as pd

from skbreak.core.compiler import Floats
from skbreak.core.design import with_ends
from skbreak.estimators.base.regimes import RegimesMixin
from skbreak.estimators.base.regression_hypothesis import BaseRegressionTest
from skbreak.estimators.inputs.sample import Sample
from skbreak.estimators.regressions.nonstationarity import nonstationary
from skbreak.estimators.regressions.regime_options import OPTIONS, breaking_terms, resolve
from skbreak.estimators.regressions.standardised import Regression, perfect_fit
from skbreak.inference.breaks.sup_f_sequence import ROW_OF, BreakTests
from skbreak.inference.tables import RESULT_COLUMNS
from skbreak.reporting.docstrings import documented
from skbreak.reporting.summary import format_date, format_pvalue

_CHOSEN_BY = {"auto": "the sequence of tests", "bic": "BIC", "lwz": "LWZ"}


@documented
class BaiPerronTest(BaseRegressionTest, RegimesMixin):
    """Test for breaks in the coefficients of a regression, count them and date them.

    A constant is added, and breaks unless it is ``fixed``. With one series and no regressor, the
    breaks are in its mean. The errors and the regressors should have no trend or unit root.

    Parameters
    ----------
    {regime_parameters}
    {bootstrap_parameters}

    Attributes
    ----------
    has_break_ : bool
        Whether the null of no break is rejected.
    {test_attributes}
    statistics_ : DataFrame
        The statistic, p-value and critical values of ``supF(1)``, ``supF(2)``, ..., ``UDmax``,
        ``WDmax``, ``supF(2|1)``, ``supF(3|2)``, .... With known dates it has one row, ``F``.
    {break_attributes}
    {regime_attributes}
    used_lag_ : None
        This test has no lag.

    {references} Bai and Perron (1998, 2003), Andrews (1991), Bai (1997), and Eo and Morley (2015).

    Examples
    --------
    >>> from skbreak import BaiPerronTest
    >>> from skbreak.datasets import load_nile
    >>> test = BaiPerronTest().fit(load_nile())
    >>> test.has_break_, str(test.break_dates_[0]), test.coef_["const"].round().tolist()
    (True, '1898', [1098.0, 850.0])
    """

    _decision = "has_break_"
    _special_options = OPTIONS

    def __init__(
        self,
        n_breaks: int | str = "auto",
        *,
        max_breaks: int = 5,
        break_dates: Any = None,
        trim: float = 0.15,
        fixed: Any = None,
        cov_type: str = "auto",
        prewhiten: bool = True,
        regime_variances: bool = False,
        statistic: str = "udmax",
        inference: str = "auto",
        n_boot: int = 999,
        random_state: Any = 0,
        p_threshold: float = 0.05,
        n_jobs: int | None = None,
        verbose: bool | str = "auto",
    ) -> None:
        self.n_breaks = n_breaks
        self.max_breaks = max_breaks
        self.break_dates = break_dates
        self.trim = trim
        self.fixed = fixed
        self.cov_type = cov_type
        self.prewhiten = prewhiten
        self.regime_variances = regime_variances
        self.statistic = statistic
        self.inference = inference
        self.n_boot = n_boot
        self.random_state = random_state
        self.p_threshold = p_threshold
        self.n_jobs = n_jobs
        self.verbose = verbose
        super().__init__()

    def _fit_samples(self, samples: list[Sample]) -> None:
        self._check_sample(samples[0])
        data = Regression.of(samples, breaking_terms(self.fixed, samples[1:]))
        spec = resolve(self, data, is_test=True)
        known = spec.known
        if known is not None and not len(known):
            raise ValueError("break_dates is empty, so there is nothing to test. Leave it out.")
        tests = BreakTests(data.y, spec)
        tried = tests.dates if known is None else [known]
        if any(data.fits_exactly(dates) for dates in tried):
            raise perfect_fit()
        if known is None:
            if caution := nonstationary(data, tests):
                self._caution(caution, UserWarning)
            results, self._tested = self._all_tests(tests)
            breaks = tried[tests.count()]
        else:
            self._tested = "F"
            results = {"F": tests.at_dates(with_ends(known, len(data.y)))}
            breaks = known
        self._set_regimes(data, breaks, tests)
        self.used_lag_ = None
        self._resampled = spec.resample
        self.statistics_ = pd.DataFrame(list(results.values()), list(results), list(RESULT_COLUMNS))
        self.has_break_ = self._set_result(results[self._tested][0], results[self._tested][1:])

    def _all_tests(self, tests: BreakTests) -> tuple[dict[str, Floats], str]:
        """Return each test's result by its name, and the name of the one that gives the verdict."""
        most = tests.spec.most
        names = [*(f"supF({k})" for k in range(1, most + 1)), "UDmax", "WDmax"]
        results = dict(zip(names, tests.against_none, strict=True))
        results |= {f"supF({k + 1}|{k})": tests.one_more(k) for k in range(1, most)}
        return results, names[ROW_OF[self.statistic]]

    def _describe_inference(self) -> str:
        if self.inference != "auto":
            return super()._describe_inference()
        return f"sieve bootstrap, {self.n_boot} replicates" if self._resampled else "asymptotic"

    def _describe_errors(self) -> str:
        if self.cov_type == "hc":
            return "uncorrelated errors of any variances"
        errors = "prewhitened HAC" if self.prewhiten else "HAC"
        if self.cov_type == "nonrobust":
            errors = "uncorrelated"
        if self.regime_variances:
            return f"{errors} errors, by regime"
        if self.cov_type == "auto" and self._regressors:
            return f"{errors} errors, with each regime's own moments"
        return f"{errors} errors, pooled"

    def _wording(self) -> dict[str, str]:
        breaking = breaking_terms(self.fixed, self._regressors)
        terms = f"the coefficients of {', '.join(map(str, self.coef_.columns[breaking]))}"
        terms = terms if self._regressors else "the mean"
        most = 1 if self.statistic == "supf" else len(self.criteria_) - 1
        alternative = "a break" if most == 1 else f"up to {most} breaks"
        verdict = f"the null of no break is {'rejected' if self.has_break_ else 'not rejected'}"
        if self.break_dates is not None:
            alternative = "a change at the known dates"
        elif self.n_breaks in _CHOSEN_BY:
            count = {0: "no break", 1: "1 break"}.get(self.n_breaks_, f"{self.n_breaks_} breaks")
            verdict += f"; {_CHOSEN_BY[self.n_breaks]} gives {count}"
        return {
            "title": "Bai-Perron test for breaks",
            "null": f"no break in {terms}",
            "alternative": alternative,
            "statistic": self._tested,
            "lags": f"none; {self._describe_errors()}",
            "inference": self._describe_inference(),
            "verdict": verdict,
        }

    def _notes(self) -> list[str]:
        if (
            self.break_dates is not None
            or (self._interval_ends(0.95) != self._allowed_dates()).all()
        ):
            return []
        return ["An interval stops at the last date that trim allows. Lower trim to look further."]

    def _tables(self) -> list[tuple[str, pd.DataFrame]]:
        tables = [
            ("Statistics", self.statistics_),
            ("Coefficients", pd.concat([self.regimes_, self.coef_], axis=1)),
            ("Standard errors", self.standard_errors_),
            ("t-ratios", self.t_ratios_),
            ("p-values of the coefficients", self.coef_pvalues_.map(format_pvalue)),
        ]
        if self.break_dates is not None:
            return tables
        dates = [", ".join(map(format_date, each)) for each in self.criteria_["break_dates"]]
        best = ("Best fit with each number of breaks", self.criteria_.assign(break_dates=dates))
        tables.insert(1, best)
        if self.n_breaks_:
            tables.append(("95% intervals of the dates", self.break_intervals()))
        return tables

    @classmethod
    def get_test_params(cls, parameter_set: str = "default") -> list[dict[str, Any]]:
        """Return the settings that sktime's conformance suite runs."""
        plain = {"n_breaks": "bic", "cov_type": "nonrobust", "inference": "asymptotic"}
        return [{"max_breaks": 1, "n_boot": 3}, {"max_breaks": 2, **plain}]
