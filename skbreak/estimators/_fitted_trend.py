"""What every estimator with a broken trend stores, and can show."""

from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from skbreak.core.compiler import Floats, Ints
from skbreak.core.design import Shape, design_matrix, slope_breaks, term_names, with_ends
from skbreak.core.search.dates import scan
from skbreak.core.trend import trend_coefficients
from skbreak.estimators._break_options import Choice, break_rule, find_breaks, selection_table
from skbreak.estimators.inputs.sample import Sample
from skbreak.reporting import plots


@cache
def _term_index(shape: Shape, n_breaks: int) -> pd.Index:
    return pd.Index(term_names(shape, n_breaks))


def forget_fit(estimator: Any) -> None:
    """Drop the results of an earlier fit, at a small part of the cost of sktime's `reset`."""
    for name in [name for name in vars(estimator) if name.endswith("_") and name[0] != "_"]:
        delattr(estimator, name)
    estimator._is_fitted = False


class BreaksMixin:
    """A sample and its break dates."""

    check_is_fitted: Any

    def _set_breaks(self, sample: Sample, breaks: Ints) -> None:
        self._sample = sample
        self.break_indices_ = breaks
        self.break_dates_ = sample.dates(breaks)
        self.n_breaks_ = len(breaks)

    def _keep_fit(self, sample: Sample) -> None:
        """Take a sample that has grown, and leave the fit as it is."""
        if sample.timeline.labels[0] != self._sample.timeline.labels[0]:
            raise ValueError(
                f"The new observations start at {sample.labels[0]}, before the training data. "
                "Call fit on the whole series instead."
            )
        self._sample = sample

    def _regime_spans(self) -> pd.DataFrame:
        labels = self._sample.labels
        edges = with_ends(self.break_indices_, len(labels))
        spans = {"start": labels[edges[:-1]], "end": labels[edges[1:] - 1], "n_obs": np.diff(edges)}
        return pd.DataFrame(spans, index=pd.RangeIndex(1, len(edges), name="regime"))

    def _series(self) -> pd.Series:
        self.check_is_fitted()
        if hasattr(self, "transformers_") or hasattr(self, "forecasters_"):
            raise ValueError(
                "This estimator was fitted on several series. Pick one of the fits in its "
                "transformers_ or forecasters_."
            )
        return pd.Series(self._sample.values, self._sample.timeline.labels, name=self._sample.name)

    def _profile_curves(self) -> tuple[list[tuple[int, Floats]], str]:
        """Return each curve's first date and values, and the name of the criterion."""
        raise NotImplementedError

    def plot_profile(self, ax: Any = None) -> Any:
        """Plot the criterion of the search over candidate dates.

        With several breaks, each one moves while the others stay.

        Parameters
        ----------
        ax : matplotlib Axes, optional
            Where to draw. By default, a new figure.

        Returns
        -------
        matplotlib Axes
        """
        labels = self._series().index
        curves, criterion = self._profile_curves()
        return plots.plot_profile(ax, labels, curves, self.break_indices_, criterion)


class FittedTrendMixin(BreaksMixin):
    """A sample and its broken trend, which is defined at every time."""

    def _fit_trend(self, sample: Sample, shape: Shape, breaks: Ints, root: float) -> None:
        """Fit the trend on data quasi-differenced with `root`."""
        coefficients, ssr = trend_coefficients(sample.scaled, root, breaks, shape)
        self._set_breaks(sample, breaks)
        self._shape, self._coefficients = shape, coefficients * sample.scale
        self.coef_ = pd.Series(self._coefficients.copy(), _term_index(shape, len(breaks)).view())
        self.ssr_ = ssr * sample.scale**2

    def _fit_choice(self, sample: Sample, choice: Choice, gls: bool) -> None:
        """Fit the trend at chosen dates, by GLS or OLS, and record how they were chosen."""
        rule, breaks = choice.rule, choice.breaks
        self.cbar_ = float(rule.cbar_at(breaks[None])[0]) if gls else None
        root = 0.0 if self.cbar_ is None else 1.0 + self.cbar_ / rule.n_obs
        self._fit_trend(sample, rule.shape, breaks, root)
        self._search_root, self._shortest = root if rule.gls else 0.0, rule.shortest
        self.selection_ = selection_table(sample, choice)

    def _search_and_fit(self, sample: Sample) -> None:
        """Find the breaks that the estimator's own options ask for, and fit the trend at them."""
        rule = break_rule(sample, vars(self), is_test=False)
        self._fit_choice(sample, find_breaks(sample, rule), rule.gls)

    def _trend_at(self, times: Ints) -> Floats:
        return design_matrix(times, self.break_indices_, self._shape) @ self._coefficients

    def _fitted_trend(self) -> Floats:
        return self._trend_at(np.arange(1, len(self._sample.values) + 1))

    @property
    def regimes_(self) -> pd.DataFrame:
        """Each regime's dates, its trend's level at its first date, and its slope per period."""
        table = self._regime_spans()
        table["level"] = self._trend_at(np.append(0, self.break_indices_) + 1)
        terms = dict(zip(term_names(self._shape, self.n_breaks_), self._coefficients, strict=True))
        changes = [terms.get(f"slope_{j}", 0.0) for j in table.index[:-1]]
        table["slope"] = np.cumsum([terms.get("trend", 0.0), *changes])
        return table

    def _describe_trend(self) -> str:
        if not self.n_breaks_:
            return "a constant" if self._shape == Shape.MEAN else "a linear trend"
        count = "a break" if self.n_breaks_ == 1 else f"{self.n_breaks_} breaks"
        kind = "level and slope" if slope_breaks(self._shape) else "level"
        base = "a mean" if self._shape == Shape.MEAN else "a trend"
        return f"{base} with {count} in {'slope' if self._shape == Shape.SLOPE else kind}"

    def _profile_curves(self) -> tuple[list[tuple[int, Floats]], str]:
        sample, breaks, curves = self._sample, self.break_indices_, []
        if not len(breaks) and len(sample.values) >= max(2 * self._shortest, 5):
            breaks = np.array([self._shortest])  # shows what one break would have given
        edges = with_ends(breaks, len(sample.values))
        for k, b in enumerate(breaks):
            first = min(b, edges[k] + self._shortest)
            last = max(b, edges[k + 2] - self._shortest)
            series, root = sample.scaled[None], self._search_root
            ssr = scan(series, root, self._shape, breaks[None], k, first, last)[0]
            curves.append((first, ssr * sample.scale**2))
        return curves, f"{'GLS' if self._search_root else 'OLS'} sum of squares"

    def _plot_title(self) -> str:
        return self._describe_trend().capitalize()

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
        series, joined = self._series(), self._shape == Shape.SLOPE
        trend, title = self._fitted_trend(), self._plot_title()
        return plots.plot_fit(ax, series, trend, self.break_indices_, joined, title, "trend")
