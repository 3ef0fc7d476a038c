"""The shape that every hypothesis test shares."""

from collections.abc import Mapping, Sequence
from typing import Any, Self

import numpy as np
import pandas as pd
from sktime.param_est.base import BaseParamFitter

from skbreak.core.compiler import Floats
from skbreak.core.progress import watched
from skbreak.estimators.base.breaks import BreaksMixin
from skbreak.estimators.fitting.refusals import check_testable
from skbreak.estimators.frameworks import plugins
from skbreak.estimators.frameworks.sktime_private import forget_fit, mark_fitted
from skbreak.estimators.frameworks.tags import PROJECT_TAGS
from skbreak.estimators.inputs import limits
from skbreak.estimators.inputs.cycles import plain_season
from skbreak.estimators.inputs.options import Allowed, check_options, seed_from
from skbreak.estimators.inputs.sample import Sample, read_sample
from skbreak.estimators.inputs.table import read_table
from skbreak.exceptions import SeasonalityWarning
from skbreak.inference.resampling import Run
from skbreak.inference.tables import LEVELS
from skbreak.reporting.summary import (
    Summary,
    describe_series,
    format_date,
    format_pvalue,
    list_critical_values,
    render,
    state_pvalue,
)
from skbreak.warn import warn


class BaseTest(BreaksMixin, BaseParamFitter):
    """A test with a statistic, a p-value, critical values, a verdict and a summary."""

    _tags: dict[str, Any] = {**PROJECT_TAGS, "X_inner_mtype": ["pd.Series", "pd.DataFrame"]}
    _special_options: Mapping[str, Allowed] = {}
    _decision: str  # the name of the attribute that holds the verdict
    _longest_draw: float = np.inf  # a longer series costs the bootstrap no more
    _regressors: Sequence[Sample] = ()
    _cautions: tuple[str, ...] = ()  # the fit's warnings, which the summary repeats

    def __mul__(self, other: Any) -> Any:
        """Hand the results on: all to an estimator of skbreak's, and only ``sp`` to any other."""
        return plugins.with_safe_names(super().__mul__(other), other)

    def fit(self, X: Any, y: Any = None) -> Self:
        """Run the test.

        Parameters
        ----------
        X : Series, one-column frame, array or list
            The series. Missing values at its ends are left out.
        y : None
            Ignored.

        Returns
        -------
        self
        """
        return self._fit_with(lambda: self._fit_sample(read_sample(X, self._allows_gaps)))

    def _fit_sample(self, sample: Sample) -> None:
        raise NotImplementedError

    def _fit_with(self, work: Any) -> Self:
        forget_fit(self)
        params = self.get_params(deep=False)
        check_options(params, self._special_options)
        self.__dict__.pop("_cautions", None)
        with watched(params.get("verbose", "auto")):
            work()
        self._check_seasons()
        mark_fitted(self)
        plugins.warn_of_strange_names(self)
        return self

    def _caution(self, message: str, category: type[Warning]) -> None:
        self._cautions = (*self._cautions, message)
        warn(message, category)

    def _check_seasons(self) -> None:
        """Warn of plain seasons that neither the settings nor a regressor allow for."""
        if getattr(self, "sp", None) is not None:
            return
        period = plain_season(self._sample)
        if period is None or any(map(plain_season, self._regressors)):
            return
        way_out = (
            f"Set sp={period}, or sp=1 to ignore this."
            if "sp" in self.get_params(deep=False)
            else f"Test y - BreakDetector(sp={period}).fit(y).seasonal_ instead."
        )
        self._caution(
            f"The series is plainly seasonal, with a period of {period}, which this fit does not "
            f"allow for. Seasons can pass for breaks, and can change the verdict. {way_out}",
            SeasonalityWarning,
        )

    def update(self, X: Any, y: Any = None) -> Self:
        """Add observations and run the test again.

        Parameters
        ----------
        X : Series, one-column frame, array or list
            The new observations.
        y : None
            Ignored.

        Returns
        -------
        self
        """
        self.check_is_fitted()
        table = read_table(X, single=True)
        sample = self._sample.extended(table, self._allows_gaps, refit=True)
        return self._fit_with(lambda: self._fit_sample(sample))

    def _get_fitted_params(self) -> dict[str, Any]:
        """Add the trend, so that sktime's plugins hand it on with the model and the dates.

        Many forecasters have a `trend` of their own, so only an explicit "c" is handed on. Nor
        may a test that saw no seasons switch off their `sp`. That is one integer, as sktime
        needs, so `every_sp` has the fractions and the further periods that ours can take.
        """
        params = super()._get_fitted_params()
        if "fitted_trend" in params and self.get_params(deep=False).get("trend") == "c":
            params["trend"] = "c"
        if params.get("sp") == 1:
            del params["sp"]
        if "sp" in params:
            periods = list(params.get("periods", ()))
            params["every_sp"] = params["sp"] if periods in ([], [params["sp"]]) else periods
        return params

    def _check_sample(self, sample: Sample) -> None:
        if self.get_params(deep=False).get("inference") in ("bootstrap", "wild"):
            limit = limits.RESAMPLED_POINTS // self.n_boot
            job = f"{self.n_boot} replicates"
            if limit < self._longest_draw:
                limits.check_size(len(sample.values), limit, job, 'use inference="asymptotic"')
        check_testable(sample)

    def _run(self) -> Run:
        seed, wild = seed_from(self.random_state), self.inference == "wild"
        return Run(wild, int(self.n_boot), seed, self.n_jobs, self.verbose)

    def _set_result(self, statistic: float, inference: Floats) -> bool:
        """Store a statistic with its p-value and critical values, and tell whether it rejects."""
        self.test_statistic_, self.pvalue_ = float(statistic), float(inference[0])
        self.critical_values_ = dict(zip(LEVELS, inference[1:].tolist(), strict=True))
        return bool(self.pvalue_ <= self.p_threshold)

    def _describe_inference(self) -> str:
        kind = {"bootstrap": "sieve bootstrap", "wild": "wild bootstrap"}.get(self.inference)
        return f"{kind}, {self.n_boot} replicates" if kind else "asymptotic"

    def _wording(self) -> dict[str, str]:
        """Return the title, null, alternative, statistic, lags, inference and verdict."""
        raise NotImplementedError

    def _tables(self) -> list[tuple[str, pd.DataFrame]]:
        raise NotImplementedError

    def _notes(self) -> list[str]:
        return []

    def summary(self) -> Summary:
        """Describe the result.

        Returns
        -------
        str
            Text for ``print``, which a notebook shows as tables.
        """
        self.check_is_fitted()
        words, sample = self._wording(), self._sample
        dates = ", ".join(map(format_date, self.break_dates_))
        origin = "known" if self._dates_were_given() else "estimated"
        facts = [
            ("Series", describe_series(sample.name, sample.labels, sample.n_observed)),
            ("Null", words["null"]),
            ("Alternative", words["alternative"]),
            ("Statistic", f"{words['statistic']} = {self.test_statistic_:.4f}"),
            ("p-value", f"{format_pvalue(self.pvalue_)} ({words['inference']})"),
            ("Critical values", list_critical_values(self.critical_values_)),
            ("Break dates", f"{dates} ({origin}; end of the old regime)" if dates else "none"),
            ("Lags", words["lags"]),
        ]
        verdict = f"At the {100 * self.p_threshold:g}% level, {words['verdict']}."
        return render(
            words["title"], facts, self._tables(), [*self._notes(), *self._cautions, verdict]
        )

    def _plot_title(self) -> str:
        return f"{self._wording()['title']}: {state_pvalue(self.pvalue_)}"


def describe_lags(used: int, rule: int | str) -> str:
    """Give a lag and its origin."""
    if not isinstance(rule, str):
        return f"{used} (fixed)"
    return f"{used} (chosen by {rule.upper() if rule.isalpha() else rule})"
