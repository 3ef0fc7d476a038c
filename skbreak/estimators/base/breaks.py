"""What every estimator with break dates stores, and can show."""

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from skbreak.core.compiler import Floats, Ints
from skbreak.estimators.inputs.sample import Sample
from skbreak.reporting import plots
from skbreak.storage.formats import Stored


def coverage_to_shade(intervals: bool | float) -> float:
    """Return the coverage that a plot's `intervals` asks for."""
    return 0.95 if isinstance(intervals, bool | np.bool_) else intervals


class BreaksMixin(Stored):
    """A sample and its break dates."""

    check_is_fitted: Any
    get_params: Any
    _allows_gaps = False  # whether missing values and dates inside the sample are accepted

    def _set_breaks(self, sample: Sample, breaks: Ints) -> None:
        self._sample = sample
        self.break_indices_ = breaks.copy()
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

    def _pick_one(self) -> str | None:
        """Say where the fits are, if there is one for each of several series."""
        for name in vars(self).keys() & {"transformers_", "forecasters_"}:
            return f"This estimator was fitted on several series. Pick one of the fits in {name}."
        return None

    if not TYPE_CHECKING:  # or mypy would accept any attribute

        def __getattr__(self, name: str) -> Any:
            advice = self._pick_one() if name.endswith("_") and name[0] != "_" else None
            if advice is None:
                return object.__getattribute__(self, name)  # raises the usual error
            raise AttributeError(f"There is no single {name}. {advice}")

    def _series(self) -> pd.Series:
        self.check_is_fitted()
        if (advice := self._pick_one()) is not None:
            raise ValueError(advice)
        return pd.Series(self._sample.values, self._sample.timeline.labels, name=self._sample.name)

    def _dates_were_given(self) -> bool:
        params = self.get_params(deep=False)
        return params.get("break_dates") is not None and not params.get("search_more")

    def _check_dates_estimated(self) -> None:
        if self._dates_were_given() and self.n_breaks_:
            raise ValueError(
                "The break dates were given, so they have no interval. Use break_dates=None."
            )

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
