"""Dates that sktime cannot continue, such as trading days, as labels that it can, and back."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from skbreak.core.compiler import Ints
from skbreak.estimators.inputs.horizon import read_horizon
from skbreak.estimators.inputs.labels import is_off_the_clock
from skbreak.estimators.inputs.sample import Sample
from skbreak.estimators.inputs.timeline import Timeline, frequency


def lacks_frequency(labels: pd.Index) -> bool:
    """Tell whether labels are dates that sktime cannot continue."""
    return isinstance(labels, pd.DatetimeIndex) and len(labels) >= 3 and not frequency(labels)


def miscounts(timeline: Timeline) -> bool:
    """Tell whether sktime would go wrong with labels that are evenly spaced.

    It takes a rise of several integers or periods for several steps, and fails on time spans and
    at a time of day that the clock skips or repeats.
    """
    labels = timeline.labels
    if timeline.unit in ("number", "period"):
        return timeline.step != 1
    if timeline.unit == "clock" or getattr(labels, "tz", None) is None:
        return isinstance(labels, pd.TimedeltaIndex)
    next_year = pd.date_range(timeline.last_usual()[0], periods=366)
    return is_off_the_clock(next_year, labels.tz)


def with_frequency(timeline: Timeline) -> Timeline:
    """Return a calendar of regular dates with its frequency stated, so that it has no holidays."""
    labels = timeline.labels
    if not isinstance(labels, pd.DatetimeIndex):
        return timeline
    return replace(timeline, labels=pd.DatetimeIndex(labels, freq=frequency(labels)))


def refuse_false_holidays(fh: Any, timeline: Timeline, cutoff: pd.Index) -> None:
    """Stop a horizon in steps whose dates a transformer would place at other times."""
    if not fh.is_relative or not isinstance(timeline.labels, pd.DatetimeIndex):
        return
    if timeline.labels.freq is not None:
        return
    times, labels, _ = read_horizon(fh, timeline, cutoff)
    if (timeline.times(labels) != times).any():
        raise ValueError(
            "The steps that this horizon skips would pass for holidays in one of the pipeline's "
            "transformers. Ask for every step, and then select."
        )


class RowNumbers(NamedTuple):
    """The labels under which a forecaster knows the rows of a sample: numbers from 0, as a rule.

    One that was fitted before the first holiday knows them by the dates of that `regular` calendar.
    """

    sample: Sample
    regular: Timeline | None

    def labels(self, times: Ints) -> pd.Index:
        """Return the forecaster's labels for some times."""
        if self.regular is None:
            return pd.Index(times - 1)
        every = self.regular.labels_at(np.arange(1, times.max() + 1))
        if isinstance(every, pd.DatetimeIndex):
            every = pd.DatetimeIndex(every, freq=self.regular.labels.freq)
        return every.take(times - 1)

    def numbered(self, data: Any) -> Any:
        """Return dated data under the forecaster's labels."""
        if not isinstance(data, pd.Series | pd.DataFrame):
            return data
        return data.set_axis(self.labels(self.sample.times_of(data.index, len(data), False)))

    def times(self, data: Any) -> Ints | None:
        """Return the times of data under the forecaster's labels, and None for any other data."""
        if not isinstance(data, pd.Series | pd.DataFrame):
            return None
        if self.regular is not None:
            return self.regular.times(data.index)
        labels = data.index
        return labels.to_numpy() + 1 if labels.dtype.kind == "i" else None
