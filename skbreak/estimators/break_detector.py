"""The detector of trend breaks."""

from typing import Any, Self

import numpy as np
import pandas as pd
from sktime.detection.base import BaseDetector

from skbreak.core.compiler import Floats, Ints
from skbreak.estimators.base.fitted_trend import FittedTrendMixin
from skbreak.estimators.base.scored import ScoredMixin
from skbreak.estimators.base.trend_parameters import TrendParameters
from skbreak.estimators.fitting.analysis import observed
from skbreak.estimators.fitting.cautions import too_short_to_search
from skbreak.estimators.fitting.one_step import Rows
from skbreak.estimators.frameworks.detections import (
    change_points,
    segments,
    warn_of_unsearched_rows,
)
from skbreak.estimators.frameworks.sktime_private import (
    forget_fit,
    mark_fitted,
)
from skbreak.estimators.frameworks.tags import PROJECT_TAGS
from skbreak.estimators.inputs.options import check_options
from skbreak.estimators.inputs.restarts import restarts, warn_of_restart
from skbreak.estimators.inputs.sample import Sample, read_sample
from skbreak.estimators.inputs.table import read_table
from skbreak.model.decomposition import Decomposition
from skbreak.model.evidence import Finding, grows_by_a_percentage, near_misses
from skbreak.model.spec import TrendSpec
from skbreak.model.terms import Break, Kind
from skbreak.reporting.docstrings import documented
from skbreak.reporting.seasons import describe_seasons
from skbreak.reporting.summary import Summary, describe_series, list_dates, render
from skbreak.reporting.trends import (
    break_table,
    describe_changes,
    describe_noise_changes,
    describe_trend,
    noise_table,
)
from skbreak.storage.formats import State


@documented
class BreakDetector(TrendParameters, ScoredMixin, FittedTrendMixin, BaseDetector):
    """Find the dates at which a trend breaks.

    By default the breaks, the kind of each, the noise, any seasons and any outliers are estimated
    together. In even noise, breaks of one kind get the dates that minimise the sum of squares over
    all partitions that ``trim`` allows. ``fit`` finds them, and ``predict`` and ``transform`` place
    those same dates in the data that they are given. A constant or an exact line has no break.

    Parameters
    ----------
    {job_parameters}

    Attributes
    ----------
    {break_attributes}
    possible_breaks_ : DataFrame
        The changes that just fell short, with the columns of ``breaks_``.
    noise_breaks_ : DataFrame
        A row for each lasting change in the size of the noise: its ``date``, and the ``ratio`` of
        the new standard deviation to the old. That is 0 where the series sticks at one value.
    {trend_attributes}
    {part_attributes}

    {references} Schwarz (1978), Bai and Perron (2003), Kovács, Bühlmann, Li and Munk (2023),
    Siegmund (1988), and Eo and Morley (2015).

    Examples
    --------
    >>> from skbreak import BreakDetector
    >>> from skbreak.datasets import load_nile
    >>> BreakDetector().fit(load_nile()).break_dates_
    [Period('1898', 'Y-DEC')]
    """

    _tags = {
        **PROJECT_TAGS,
        "task": "change_point_detection",
        "learning_type": "unsupervised",
        "capability:update": True,
        "capability:missing_values": True,
    }

    def _fit_sample(self, sample: Sample) -> Self:
        forget_fit(self)
        check_options(self.get_params(deep=False))
        self._search_and_fit(sample)
        mark_fitted(self)
        return self

    def _set_decomposition(self, sample: Sample, found: Decomposition, spec: TrendSpec) -> None:
        super()._set_decomposition(sample, found, spec)
        close = []
        if spec.automatic and spec.counts_breaks:
            close = near_misses(found.candidates, found.dating.shortest)
        self._possible = [
            (date, str(kind), length, shift * sample.scale, kink * sample.scale, evidence)
            for (date, kind, length), shift, kink, evidence in close
        ]

    def _near_misses(self) -> list[Finding]:
        return [
            Finding(Break(date, Kind(kind), length), *numbers)
            for date, kind, length, *numbers in self._possible
        ]

    @property
    def possible_breaks_(self) -> pd.DataFrame:
        """The changes that just fell short, as in ``breaks_``."""
        return break_table(self._sample.labels, self._near_misses())

    @property
    def noise_breaks_(self) -> pd.DataFrame:
        """The lasting changes in the size of the noise."""
        return noise_table(self._sample.labels, self._stretches)

    def fit(self, X: Any, y: Any = None) -> Self:
        """Find the breaks.

        Parameters
        ----------
        X : Series, one-column frame, array or list
            The series. It may have missing values and missing dates.
        y : None
            Ignored.

        Returns
        -------
        self
        """
        return self._fit_sample(read_sample(X, gaps=True))

    def update(self, X: Any, y: Any = None) -> Self:
        """Add observations and search again.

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
        return self._fit_sample(
            self._sample.extended(read_table(X, single=True), gaps=True, refit=True)
        )

    def _times(self, X: Any) -> tuple[Ints, pd.Index | None]:
        self.check_is_fitted()
        sample = self._sample
        values, labels, _, _ = read_table(X, single=True)
        is_training = labels is None and sample.is_same(values[:, 0], sample.values)
        return sample.times_of(labels, len(values), is_training), labels

    def _searched_times(self, X: Any) -> Ints:
        """Return the times of X, and warn if finding no break in them would say nothing."""
        times = self._times(X)[0]
        warn_of_unsearched_rows(times, len(self._sample.values) + self._sample.trailing)
        return times

    def _all_log_densities(self, X: Any) -> list[Floats]:
        values, labels, _, _ = read_table(X, single=True)
        seen = ~np.isnan(values[:, 0])
        if labels is None:
            rows = Rows(values[seen, 0], self._times(X)[0][seen], None)
        else:
            if restarts(self._sample, labels, values[:, 0]):
                warn_of_restart()
            rows = Rows.labelled(self._sample, values[seen, 0], labels[seen])
        return [self._log_densities(rows) if seen.any() else rows.values]

    def predict(self, X: Any) -> pd.DataFrame:
        """Locate the fitted breaks in X.

        Parameters
        ----------
        X : Series, one-column frame, array or list
            The training series, or any stretch of time.

        Returns
        -------
        DataFrame
            The column ``ilocs`` holds the position in X of each new regime's first observation.
        """
        return change_points(self._searched_times(X), self.break_indices_)

    predict_points = predict

    def predict_segments(self, X: Any) -> pd.DataFrame:
        """Locate the regimes in X.

        Parameters
        ----------
        X : Series, one-column frame, array or list
            The training series, or any stretch of time.

        Returns
        -------
        DataFrame
            The column ``ilocs`` holds left-closed intervals of positions in X.
        """
        return segments(self._searched_times(X), self.break_indices_)

    def transform(self, X: Any) -> pd.DataFrame:
        """Label each observation with its regime.

        Parameters
        ----------
        X : Series, one-column frame, array or list
            The training series, or any stretch of time.

        Returns
        -------
        DataFrame
            The column ``labels`` counts the breaks before each observation. The index is X's.
        """
        times, labels = self._times(X)
        return pd.DataFrame({"labels": np.searchsorted(self.break_indices_, times)}, labels)

    def fit_transform(self, X: Any, y: Any = None) -> pd.DataFrame:
        """Find the breaks, and label each observation with its regime."""
        return self.fit(X).transform(X)

    def update_predict(self, X: Any, y: Any = None) -> pd.DataFrame:
        """Add observations, search again, and locate the breaks in those observations."""
        self.check_is_fitted()
        table = read_table(X, single=True)
        if table.labels is None:  # they follow the sample, and after the update are part of it
            times = self._sample.following(len(table.values))
            X = pd.Series(table.values[:, 0], self._sample.timeline.labels_at(times))
        return self.update(X).predict(X)

    def _cautioned(self, findings: list[str]) -> list[str]:
        """Add what was not searched for, and how the regimes differ from the picture."""
        spec = TrendSpec.of(self)
        if not self.n_breaks_:
            findings = too_short_to_search(self._sample.n_observed, spec) or findings
        if self._dates_were_given():
            findings.append("The dates were given, and no others were looked for. See search_more.")
        if self._wanders():
            findings.append(
                "The noise is a walk, so the series strays from these regimes for long. The plot's "
                "line adds the walk's slow movement to them."
            )
        return findings

    def summary(self) -> Summary:
        """Say what changed, when, and by how much.

        Returns
        -------
        str
            Text for ``print``, which a notebook shows as tables.
        """
        self.check_is_fitted()
        sample, trend = self._sample, self.fitted_trend_
        method = f"GLS at the root {self.root_:.3g}" if self.root_ else "OLS"
        facts = [("Series", describe_series(sample.name, sample.labels, sample.n_observed))]
        if self._noise is None:
            facts.append(("Trend", f"{describe_trend(trend)}, by {method}"))
        else:
            facts += [("Trend", describe_trend(trend)), ("Noise", self._noise.name)]
        facts.append(("Seasons", describe_seasons(self._adjustment)))
        facts.append(("Outliers", list_dates(self.outlier_dates_)))
        closing = describe_changes(sample.labels, trend, self._near_misses())
        closing = self._cautioned(closing)
        closing += describe_noise_changes(self.noise_breaks_)
        spec = TrendSpec.of(self)
        if spec.counts_breaks and 0 < self.n_breaks_ == spec.max_breaks:
            closing.append(f"That is as many breaks as max_breaks={spec.max_breaks} allows.")
        if grows_by_a_percentage(observed(sample, self._adjustment), trend.form):
            closing.append(
                "The series grows by a percentage, which bends its trend and widens its noise. "
                "Its logarithm will show its breaks better."
            )
        return render("Trend breaks", facts, [("Regimes", self.regimes_)], closing)

    @classmethod
    def _upgrade(cls, version: int, state: State) -> None:
        if version == 2 and "fitted_trend_" in state:
            state["_possible"] = []

    @classmethod
    def get_test_params(cls, parameter_set: str = "default") -> list[dict[str, Any]]:
        """Return the settings that sktime's conformance suite runs."""
        return [{}, {"n_breaks": 1, "model": "level", "method": "ols"}]
