"""What every estimator with a broken trend stores, and can show."""

from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from skbreak.core.compiler import Floats, Ints
from skbreak.core.design import Shape, term_names, with_ends
from skbreak.core.search.dates import Dating, scan
from skbreak.core.trend import Trend, trend_coefficients
from skbreak.estimators.base.break_options import Choice, break_rule, find_breaks, selection_table
from skbreak.estimators.base.breaks import BreaksMixin
from skbreak.estimators.inputs.sample import Sample
from skbreak.reporting import plots
from skbreak.reporting.trends import describe_trend, regime_table


@cache
def _term_index(shape: Shape, n_breaks: int) -> pd.Index:
    return pd.Index(term_names(shape, n_breaks))


class FittedTrendMixin(BreaksMixin):
    """A sample and its broken trend, `fitted_trend_`."""

    def _set_trend(self, sample: Sample, trend: Trend, ssr: float) -> None:
        self._set_breaks(sample, trend.breaks)
        self.fitted_trend_, self.ssr_ = trend, ssr
        names = _term_index(trend.shape, len(trend.breaks)).view()
        self.coef_ = pd.Series(trend.coefficients.copy(), names)

    def _fit_trend(self, sample: Sample, shape: Shape, breaks: Ints, root: float) -> None:
        """Fit the trend on data quasi-differenced with `root`."""
        coefficients, ssr = trend_coefficients(sample.scaled, root, breaks, shape)
        trend = Trend(shape, breaks, coefficients * sample.scale, len(sample.values), root)
        self._set_trend(sample, trend, ssr * sample.scale**2)

    def _fit_choice(self, sample: Sample, choice: Choice, gls: bool) -> None:
        """Fit the trend at chosen dates, by GLS or OLS, and record how they were chosen."""
        rule, breaks = choice.rule, choice.breaks
        self.cbar_ = float(rule.cbar_at(breaks[None])[0]) if gls else None
        root = 0.0 if self.cbar_ is None else 1.0 + self.cbar_ / rule.n_obs
        self._fit_trend(sample, rule.shape, breaks, root)
        self._dating = Dating(root if rule.gls else 0.0, rule.shortest, rule.shortest)
        self.selection_ = selection_table(sample, choice)

    def _search_and_fit(self, sample: Sample) -> None:
        """Find the breaks that the estimator's own options ask for, and fit the trend at them."""
        rule = break_rule(sample, vars(self), is_test=False)
        self._fit_choice(sample, find_breaks(sample, rule), rule.gls)

    @property
    def regimes_(self) -> pd.DataFrame:
        """Each regime's dates, its trend's level at its first date, and its slope per period."""
        return regime_table(self._sample.labels, self.fitted_trend_)

    def _profile_curves(self) -> tuple[list[tuple[int, Floats]], str]:
        sample, breaks, curves = self._sample, self.break_indices_, []
        (root, shortest, _), shape = self._dating, self.fitted_trend_.shape
        if not len(breaks) and len(sample.values) >= max(2 * shortest, 5):
            breaks = np.array([shortest])  # shows what one break would have given
        edges = with_ends(breaks, len(sample.values))
        for k, b in enumerate(breaks):
            first, last = min(b, edges[k] + shortest), max(b, edges[k + 2] - shortest)
            ssr = scan(sample.scaled[None], root, shape, breaks[None], k, first, last)[0]
            curves.append((first, ssr * sample.scale**2))
        return curves, f"{'GLS' if root else 'OLS'} sum of squares"

    def _plot_title(self) -> str:
        return describe_trend(self.fitted_trend_).capitalize()

    def plot(self, ax: Any = None) -> Any:
        """Plot the series, its fitted trend and the breaks.

        Parameters
        ----------
        ax : matplotlib Axes, optional
            Where to draw. By default, a new figure.

        Returns
        -------
        matplotlib Axes
        """
        return plots.plot_trend(ax, self._series(), self.fitted_trend_, self._plot_title())
