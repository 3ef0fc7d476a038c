"""The detector of trend breaks."""

from typing import Any, Self

import numpy as np
import pandas as pd
from sktime.detection.base import BaseDetector

from skbreak.core.compiler import Ints
from skbreak.estimators.base.fitted_trend import FittedTrendMixin
from skbreak.estimators.base.trend_parameters import TrendParameters
from skbreak.estimators.frameworks.sktime_private import (
    forget_fit,
    mark_fitted,
)
from skbreak.estimators.inputs.options import check_options
from skbreak.estimators.inputs.sample import Sample, read_sample
from skbreak.estimators.inputs.table import read_table
from skbreak.reporting.docstrings import documented
from skbreak.reporting.summary import Summary, describe_series, list_dates, render
from skbreak.reporting.trends import describe_changes, describe_trend


@documented
class BreakDetector(TrendParameters, FittedTrendMixin, BaseDetector):
    """Find the dates at which a trend breaks.

    By default the kind of break, their number, the noise, any seasons and any outliers are
    estimated with the dates. Those minimise the sum of squares of the model that is chosen, over
    all partitions that ``trim`` allows. ``fit`` finds them, and ``predict`` and ``transform`` place
    those same dates in the data that they are given. A constant or an exact line has no break.

    Parameters
    ----------
    {job_parameters}

    Attributes
    ----------
    {break_attributes}
    {trend_attributes}
    {part_attributes}

    Examples
    --------
    >>> from skbreak import BreakDetector
    >>> from skbreak.datasets import load_nile
    >>> BreakDetector().fit(load_nile()).break_dates_
    [Period('1898', 'Y-DEC')]
    """

    _tags = {
        "authors": "skbreak developers",
        "maintainers": "skbreak developers",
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
        return self._fit_sample(self._sample.extended(read_table(X, single=True), gaps=True))

    def _times(self, X: Any) -> tuple[Ints, pd.Index | None]:
        self.check_is_fitted()
        sample, (values, labels, _, _) = self._sample, read_table(X, single=True)
        is_training = labels is None and sample.is_same(values[:, 0], sample.values)
        return sample.times_of(labels, len(values), is_training), labels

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
        times, _ = self._times(X)
        order = np.argsort(times)
        firsts = np.searchsorted(times[order], self.break_indices_, side="right")
        firsts = firsts[(firsts > 0) & (firsts < len(times))]
        return pd.DataFrame({"ilocs": np.unique(order[firsts])}, dtype="int64")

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
        regimes = self.transform(X)["labels"].to_numpy()
        edges = [0, *(np.flatnonzero(np.diff(regimes)) + 1), len(regimes)]
        return pd.DataFrame({"ilocs": pd.IntervalIndex.from_breaks(edges, closed="left")})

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

    def summary(self) -> Summary:
        """Say what changed, when, and by how much.

        Returns
        -------
        str
            Text for ``print``, which a notebook shows as tables.
        """
        self.check_is_fitted()
        chosen = self.selection_[self.selection_["passed"].astype(bool)]
        noise = chosen["noise"].iloc[0] if "noise" in chosen else None
        method = f"GLS at the root {self.root_:.3g}" if self.root_ else "OLS"
        facts = [
            (
                "Series",
                describe_series(self._sample.name, self._sample.labels, self._sample.n_observed),
            ),
            ("Trend", f"{describe_trend(self.fitted_trend_)}, by {method}"),
            *[("Noise", str(noise))] * (noise is not None),
            ("Seasons", f"a period of {self.sp_}" if self.sp_ > 1 else "none"),
            ("Outliers", list_dates(self.outlier_dates_)),
        ]
        closing = describe_changes(self.fitted_trend_, self.break_dates_)
        if (
            self.break_dates is None
            and isinstance(self.n_breaks, str)
            and 0 < self.n_breaks_ == self.max_breaks
        ):
            closing.append(f"That is as many breaks as max_breaks={self.max_breaks} allows.")
        return render("Trend breaks", facts, [("Regimes", self.regimes_)], closing)

    @classmethod
    def get_test_params(cls, parameter_set: str = "default") -> list[dict[str, Any]]:
        """Return the settings that sktime's conformance suite runs."""
        return [{}, {"n_breaks": 1, "model": "level", "method": "ols"}]
