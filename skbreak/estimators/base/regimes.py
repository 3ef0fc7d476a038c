"""What `BaiPerronTest` and `RegimeRegressor` store, and can show."""

import warnings
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import stdtr

from skbreak.core.compiler import Floats, Ints
from skbreak.core.regression.covariance import Covariance
from skbreak.estimators.base.breaks import BreaksMixin, coverage_to_shade
from skbreak.estimators.inputs.options import check_options
from skbreak.estimators.inputs.sample import Sample
from skbreak.estimators.regressions.regime_options import breaking_terms, errors_of
from skbreak.estimators.regressions.standardised import Regression
from skbreak.inference.breaks.regression_intervals import (
    date_interval,
    interval_terms,
    likely_dates,
)
from skbreak.inference.breaks.sup_f_sequence import BreakTests
from skbreak.reporting import plots
from skbreak.reporting.trends import regime_spans
from skbreak.storage.formats import State
from skbreak.warn import warn


class RegimesMixin(BreaksMixin):
    """A sample, its regressors, and their coefficients in each regime."""

    fixed: Any
    _regressors: list[Sample]

    def _set_regimes(self, data: Regression, breaks: Ints, tests: BreakTests) -> None:
        fit, errors = data.fit(breaks), tests.spec.errors
        self._set_breaks(data.samples[0], breaks)
        self._regressors = data.samples[1:]
        self._fitted = data.fitted(fit)
        self._inverts_ratio = errors.kind == Covariance.AUTO
        self._shortest_regime = tests.spec.shortest
        self._spare_rows = len(data.y) - data.regressors.n_coefficients(len(breaks))
        self.criteria_ = data.criteria_table(tests.dates, tests.ssr)
        self.coef_ = data.coefficients(fit)
        self.residuals_ = data.residuals(fit)
        self.ssr_ = float((self.residuals_**2).sum())
        with np.errstate(divide="ignore", invalid="ignore"):  # the regressor takes any few rows
            self.standard_errors_, self.coef_covariance_ = data.uncertainty(fit, errors)
            self._interval_terms = interval_terms(fit, data.regressors, errors)
        unknown = np.argwhere(np.isnan(self.standard_errors_.to_numpy()[:, data.terms]))
        if len(unknown) and len(breaks):
            regime, name = unknown[0, 0] + 1, data.names[data.terms[unknown[0, 1]]]
            warn(
                f"The regressor {name!r} is constant or collinear within regime {regime}, so its "
                "coefficient there is that of the fit with no break, and has no standard error. "
                f"If it is a dummy, keep it from breaking with fixed=[{name!r}].",
                UserWarning,
            )

    @classmethod
    def _upgrade(cls, version: int, state: State) -> None:
        if version != 2 or "coef_" not in state:
            return
        samples, breaks = [state["_sample"], *state["_regressors"]], state["break_indices_"]
        with warnings.catch_warnings(action="ignore"):  # they were given at the fit
            data = Regression.of(samples, breaking_terms(state["fixed"], samples[1:]), strict=False)
            errors = errors_of(
                state["cov_type"], state["prewhiten"], state["regime_variances"], data
            )
            state["coef_covariance_"] = data.uncertainty(data.fit(breaks), errors)[1]
        state["_inverts_ratio"] = False
        state["_spare_rows"] = len(data.y) - data.regressors.n_coefficients(len(breaks))

    @property
    def t_ratios_(self) -> pd.DataFrame:
        """Each coefficient over its standard error."""
        return self.coef_ / self.standard_errors_

    @property
    def coef_pvalues_(self) -> pd.DataFrame:
        """The two-sided p-value of each t-ratio, from Student's distribution."""
        return 2.0 * stdtr(self._spare_rows, -self.t_ratios_.abs())

    @property
    def regimes_(self) -> pd.DataFrame:
        """Each regime's first and last date, and its length."""
        return regime_spans(self._sample.labels, self.break_indices_)

    def break_intervals(self, coverage: float = 0.95) -> pd.DataFrame:
        """Return a confidence interval for each break date.

        The errors are treated as ``cov_type`` and ``regime_variances`` say. The interval is that of
        Bai (1997), but the default on regressors inverts the likelihood ratio, which covers better.
        It holds only dates that ``trim`` allows.

        Parameters
        ----------
        coverage : float, default=0.95
            The chance that an interval holds the true date.

        Returns
        -------
        DataFrame
            A row for each break, with the labels ``lower``, ``date`` and ``upper``.
        """
        (lower, upper), labels = self._interval_ends(coverage), self._sample.labels
        ends = {"lower": lower, "date": self.break_indices_, "upper": upper}
        index = pd.RangeIndex(1, self.n_breaks_ + 1, name="break")
        return pd.DataFrame({name: labels[dates - 1] for name, dates in ends.items()}, index)

    def _interval_ends(self, coverage: float) -> Ints:
        """Return the lower and the upper ends, rounded outwards and kept within the trimming."""
        self.check_is_fitted()
        check_options({"coverage": coverage})
        self._check_dates_estimated()
        if self._inverts_ratio and self.n_breaks_:
            return self._likely_dates(coverage)
        dates, ends = self.break_indices_, np.empty((2, self.n_breaks_))
        for j, (signal, noise) in enumerate(self._interval_terms):
            ends[:, j] = date_interval(dates[j], signal, noise, coverage)
        rounded = np.array([np.floor(ends[0] + 1e-9), np.ceil(ends[1] - 1e-9)])
        return rounded.clip(*self._allowed_dates()).astype(np.int64)

    def _allowed_dates(self) -> Ints:
        """Return each break's earliest and latest date, which leave room for all the regimes."""
        room = self._shortest_regime * np.arange(1, self.n_breaks_ + 1)
        return np.array([room, len(self._sample.values) - room[::-1]])

    def _regression(self) -> Regression:
        breaking = breaking_terms(self.fixed, self._regressors)
        with warnings.catch_warnings(action="ignore"):  # they were given at the fit
            return Regression.of([self._sample, *self._regressors], breaking, strict=False)

    def _likely_dates(self, coverage: float) -> Ints:
        """Move each break right up to its neighbours, whose own dates may be out."""
        data, ends = self._regression(), []
        curves = data.profile_curves(self.break_indices_, data.regressors.n_breaking + 1)
        for j, (earliest, latest) in enumerate(self._allowed_dates().T):
            first, ssr = curves[j]
            start = max(first, earliest)
            allowed = ssr[start - first : latest + 1 - first] / data.spread**2
            date, terms = self.break_indices_[j], self._interval_terms[j]
            ends.append(likely_dates(date, start, allowed, terms, coverage))
        return np.column_stack(ends)

    def _profile_curves(self) -> tuple[list[tuple[int, Floats]], str]:
        curves = self._regression().profile_curves(self.break_indices_, self._shortest_regime)
        return curves, "OLS sum of squares"

    def _plot_title(self) -> str:
        return f"A regression with {self.n_breaks_} break{'' if self.n_breaks_ == 1 else 's'}"

    def plot(self, ax: Any = None, *, intervals: bool | float = False) -> Any:
        """Plot the dependent series, its fitted values and the breaks.

        Parameters
        ----------
        ax : matplotlib Axes, optional
            Where to draw. By default, a new figure.
        intervals : bool or float, default=False
            Whether to shade the 95% interval of each break date, or the coverage to shade.

        Returns
        -------
        matplotlib Axes
        """
        series, breaks = self._series(), self.break_indices_
        kind = "fit" if self._regressors else "mean"
        ax = plots.plot_fit(ax, series, self._fitted, breaks, False, self._plot_title(), kind)
        if intervals:
            coverage = coverage_to_shade(intervals)
            plots.shade_intervals(ax, series.index, coverage, *self._interval_ends(coverage))
        return ax
