"""What `BaiPerronTest` and `RegimeRegressor` store, and can show."""

from typing import Any

import numpy as np
import pandas as pd

from skbreak.core.compiler import Floats, Ints
from skbreak.estimators.base.breaks import BreaksMixin, coverage_to_shade
from skbreak.estimators.inputs.options import check_options
from skbreak.estimators.inputs.sample import Sample
from skbreak.estimators.regressions.regime_options import breaking_columns
from skbreak.estimators.regressions.standardised import Regression
from skbreak.inference.breaks.regression_intervals import date_interval, interval_terms
from skbreak.inference.breaks.sup_f_sequence import BreakTests
from skbreak.reporting import plots
from skbreak.reporting.trends import regime_spans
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
        self._shortest_regime = tests.spec.shortest
        self.criteria_ = data.criteria_table(tests.dates, tests.ssr)
        self.coef_ = data.coefficients(fit)
        self.residuals_ = data.residuals(fit)
        self.ssr_ = float((self.residuals_**2).sum())
        with np.errstate(divide="ignore", invalid="ignore"):  # the regressor takes any few rows
            self.standard_errors_ = data.standard_errors(fit, errors)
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

    @property
    def regimes_(self) -> pd.DataFrame:
        """Each regime's first and last date, and its length."""
        return regime_spans(self._sample.labels, self.break_indices_)

    def break_intervals(self, coverage: float = 0.95) -> pd.DataFrame:
        """Return a confidence interval for each break date (Bai, 1997).

        The errors are treated as ``cov_type`` and ``regime_variances`` say.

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
        """Return the lower and the upper ends, rounded outwards and kept within the sample."""
        self.check_is_fitted()
        check_options({"coverage": coverage})
        self._check_dates_estimated()
        dates, ends = self.break_indices_, np.empty((2, self.n_breaks_))
        for j, (signal, noise) in enumerate(self._interval_terms):
            ends[:, j] = date_interval(dates[j], signal, noise, coverage)
        rounded = np.array([np.floor(ends[0] + 1e-9), np.ceil(ends[1] - 1e-9)])
        return rounded.clip(1, len(self._sample.values) - 1).astype(np.int64)

    def _profile_curves(self) -> tuple[list[tuple[int, Floats]], str]:
        breaking = breaking_columns(self.fixed, self._regressors)
        data = Regression.of([self._sample, *self._regressors], breaking, strict=False)
        return data.profile_curves(self.break_indices_, self._shortest_regime), "OLS sum of squares"

    def _plot_title(self) -> str:
        return f"A regression with {self.n_breaks_} break{'s' * (self.n_breaks_ != 1)}"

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
