"""What every estimator with a broken trend stores, and can show."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from skbreak.core.compiler import Floats, Ints
from skbreak.core.design import Shape, model_of, term_names, with_ends
from skbreak.core.progress import watched
from skbreak.core.search.dates import Dating, scan
from skbreak.estimators.base.breaks import coverage_to_shade
from skbreak.estimators.base.fitted_parts import FittedPartsMixin
from skbreak.estimators.fitting.analysis import adjusted, analyse, observed, papers_trend
from skbreak.estimators.fitting.cautions import warn_about
from skbreak.estimators.fitting.date_intervals import interval_table, intervals_of, views_by_kind
from skbreak.estimators.fitting.one_step import Rows, around_trend
from skbreak.estimators.fitting.selection import selection_table
from skbreak.estimators.inputs.options import check_options, seed_from
from skbreak.estimators.inputs.sample import Sample
from skbreak.inference.breaks.intervals import Intervals
from skbreak.inference.resampling import Run
from skbreak.model.decomposition import Decomposition
from skbreak.model.evidence import Finding, against_rivals, grows_by_a_percentage, weigh_breaks
from skbreak.model.noise import Noise
from skbreak.model.noise_scale import Stretches, noise_dates
from skbreak.model.parts import Adjustment
from skbreak.model.series import interpolate
from skbreak.model.spec import TrendSpec
from skbreak.model.terms import Form
from skbreak.model.trend import Trend
from skbreak.reporting import plots
from skbreak.reporting.trends import break_table, describe_breaks, describe_trend, regime_table


@cache
def _term_index(shape: Shape, n_breaks: int) -> pd.Index:
    return pd.Index(term_names(shape, n_breaks))


class FittedTrendMixin(FittedPartsMixin):
    """A sample and its broken trend, `fitted_trend_`."""

    verbose: bool | str = "auto"
    _dating: Dating | None = None  # None unless the dates minimise a sum of squares
    _noise: Noise | None = None  # None unless the fit has a model of it
    _stretches: Stretches = ()
    _against_rivals: Sequence[float] = ()  # each break's evidence, if a search had rivals to it

    def _set_trend(
        self,
        sample: Sample,
        trend: Trend,
        ssr: float,
        adjustment: Adjustment | None = None,
        spec: TrendSpec | None = None,
    ) -> None:
        """Hold a trend. `coef_` lists every term that the spec allows, or else the trend's own."""
        listed = trend.shape if spec is None else spec.shape
        if not len(trend.breaks) and trend.shape != Shape.MEAN:
            trend = replace(trend, shape=listed)  # with no break, `model_` is what was allowed
        self._set_breaks(sample, trend.breaks)
        self.fitted_trend_ = trend
        self.ssr_ = ssr
        self._stretches = ()
        self._against_rivals = ()
        self._adjustment = adjustment
        own = trend.terms
        values = np.array([own.get(name, 0.0) for name in term_names(listed, len(trend.breaks))])
        self.coef_ = pd.Series(values, _term_index(listed, len(trend.breaks)).view(), copy=False)

    def _fit_trend(self, sample: Sample, shape: Shape, breaks: Ints, root: float) -> None:
        """Fit the trend on data quasi-differenced with `root`."""
        self._set_trend(sample, *papers_trend(sample, shape, breaks, root))

    def _set_decomposition(self, sample: Sample, found: Decomposition, spec: TrendSpec) -> None:
        """Hold a trend, and record how it was chosen."""
        self._set_trend(sample, found.trend, found.ssr, found.adjustment, spec)
        self.cbar_ = found.cbar
        self.selection_ = selection_table(sample, found, spec.level)
        self._dating = found.dating
        self._noise = found.noise if spec.automatic else None
        self._stretches = found.stretches
        if found.scope is not None and found.scope.known is None and len(found.scope.counts) > 1:
            self._against_rivals = against_rivals(found.candidates, found.scope.shortest)

    def _search_and_fit(self, sample: Sample) -> None:
        """Find the breaks that the estimator's own options ask for, and fit the trend at them."""
        spec = TrendSpec.of(self)
        with watched(self.verbose):
            found = analyse(sample, spec)
            warn_about(sample, found, spec)
        self._set_decomposition(sample, self._continued(sample, found, spec), spec)

    def _continued(self, sample: Sample, found: Decomposition, spec: TrendSpec) -> Decomposition:
        """Say how the trend goes on after the sample. By default its last regime does."""
        return found

    def _fitted_sample(self) -> Sample:
        """Return the complete series that the trend was fitted to, without later observations."""
        sample = adjusted(self._sample, self._adjustment)
        return replace(sample, values=sample.values[: self.fitted_trend_.n_obs])

    def _log_densities(self, rows: Rows) -> Floats:
        """Return that of each row, given the fit and the rows before it."""
        return around_trend(rows, self._sample, self.fitted_trend_, self._adjustment, self._noise)

    @property
    def regimes_(self) -> pd.DataFrame:
        """Each regime's dates, its trend's level at its first date, and its slope per period."""
        return regime_table(self._sample.labels, self.fitted_trend_)

    def _findings(self) -> list[Finding]:
        sample, trend = self._sample, self.fitted_trend_
        if not len(trend.breaks):
            return []
        y = observed(sample, self._adjustment)[: trend.n_obs] / sample.scale
        noise = self._noise or Noise(root=trend.root)
        searched = not self._dates_were_given()
        evidence = weigh_breaks(y, trend.form, noise, self._stretches, sample.noise_floor, searched)
        if self._against_rivals:
            evidence = list(map(min, evidence, self._against_rivals))
        rows = zip(trend.form.breaks, trend.effects, evidence, strict=True)
        return [Finding(change, *effect, weight) for change, effect, weight in rows]

    @property
    def breaks_(self) -> pd.DataFrame:
        """A row for each change, with its dates, kind and size, and the evidence for it."""
        return break_table(self._sample.labels, self._findings())

    @property
    def model_(self) -> str:
        """What changes at a break: "level", "slope" or "both"."""
        return model_of(self.fitted_trend_.shape)

    @property
    def root_(self) -> float:
        """The root with which the data was quasi-differenced for the trend's fit."""
        return self.fitted_trend_.root

    def _profile_curves(self) -> tuple[list[tuple[int, Floats]], str]:
        sample, trend, dating = self._fitted_sample(), self.fitted_trend_, self._dating
        if dating is None:
            return [], ""
        if not len(trend.breaks) and len(sample.values) >= max(2 * dating.end, 5):
            # Show what one break would give.
            one_break = Form.uniform(trend.shape, np.array([dating.end]))
            trend = Trend.of(one_break, np.zeros(1 + len(one_break.spans)), trend.n_obs, trend.root)
        curves = {}
        scaled = trend.scaled(1.0 / sample.scale)
        for places, y, shape, own in views_by_kind(sample.scaled, scaled, dating):
            breaks = trend.breaks[places]
            for k, b in enumerate(breaks.tolist()):
                first, last = own.span(with_ends(breaks, len(y)), k)
                first, last = min(b, first), max(b, last)
                ssr = scan(y[None], own.root, shape, breaks[None], k, first, last)[0]
                curves[b] = first, ssr * sample.scale**2
        criterion = f"{'GLS' if dating.root else 'OLS'} sum of squares"
        return [curves[b] for b in sorted(curves)], criterion

    def _intervals(self, coverage: float, n_boot: int = 199, random_state: Any = 0) -> Intervals:
        self._series()
        self._check_dates_estimated()
        if self._dating is None:
            raise ValueError(
                f"The dates of this {type(self).__name__} do not come from the sum of squares, so "
                "they have no interval. Use BreakDetector().fit(y).break_intervals()."
            )
        missing = np.isnan(observed(self._sample, self._adjustment)[: self.fitted_trend_.n_obs])
        check_options({"coverage": coverage, "n_boot": n_boot, "random_state": random_state})
        run = Run(False, n_boot, seed_from(random_state), verbose=self.verbose)
        sample = self._fitted_sample()
        # A fit stored by 0.2.0 has no noise, and keeps the intervals that it gave.
        free = self._noise is not None and TrendSpec.of(self).free
        return intervals_of(sample, missing, self.fitted_trend_, self._dating, coverage, run, free)

    def break_intervals(
        self, coverage: float = 0.95, *, n_boot: int = 199, random_state: Any = 0
    ) -> pd.DataFrame:
        """Give a confidence interval for each break date, taking their number as given.

        It holds every date that fits nearly as well as the best, whatever the persistence of the
        noise. A warning says if the trimming or a neighbouring break cuts an interval short.

        Parameters
        ----------
        coverage : float, default=0.95
            The chance that an interval holds the true date.
        n_boot : int, default=199
            The number of bootstrap replicates, which is raised if the coverage needs more.
        random_state : int, Generator or None, default=0
            The bootstrap's seed.

        Returns
        -------
        DataFrame
            A row for each break, with the labels ``lower``, ``date`` and ``upper``. Under the
            methods "gls" and "ols", ``date`` is the best over all roots, and so can differ from
            ``break_dates_``.
        """
        intervals = self._intervals(coverage, n_boot, random_state)
        return interval_table(self._sample, intervals, self.break_indices_)

    def _wanders(self) -> bool:
        """Tell whether the noise is taken to be a walk, which leaves its trend for long."""
        return self._noise is not None and not self._noise.stationary

    def _near_misses(self) -> list[Finding]:
        return []

    def _plot_title(self) -> str:
        trend = self.fitted_trend_
        if not self._wanders():
            return describe_trend(trend).capitalize()
        return f"A random walk with {describe_breaks(trend.form)}"

    def _marks(self, intervals: bool | float) -> plots.Marks:
        sample, adjustment = self._sample, self._adjustment
        marks = plots.Marks(near_misses=[found.change for found in self._near_misses()])
        marks = marks._replace(noise_changes=noise_dates(self._stretches))
        if adjustment is not None:
            seasonal = adjustment.seasonal if adjustment.seasonal.any() else None
            marks = marks._replace(seasonal=seasonal, outliers=adjustment.outliers)
        if intervals:
            coverage = coverage_to_shade(intervals)
            lower, _, upper, _ = self._intervals(coverage)
            marks = marks._replace(intervals=(coverage, lower, upper))
        y = observed(sample, adjustment)
        if self._wanders():
            marks = marks._replace(wandering=interpolate(y))
        if grows_by_a_percentage(y, self.fitted_trend_.form):
            marks = marks._replace(hint="It grows by a percentage: try its logarithm.")
        return marks

    def plot(self, ax: Any = None, *, intervals: bool | float = False) -> Any:
        """Plot the series, its fitted trend, the breaks and any outliers.

        A walk leaves its trend, so its line also follows the slow movement of the noise.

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
        series = self._series()
        return plots.plot_trend(
            ax, series, self.fitted_trend_, self._plot_title(), self._marks(intervals)
        )
