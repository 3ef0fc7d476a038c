"""A forecasting horizon as times and labels."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from sktime.forecasting.base import ForecastingHorizon

from skbreak.core.compiler import Ints
from skbreak.estimators.inputs.labels import Reader
from skbreak.estimators.inputs.limits import check_reach
from skbreak.estimators.inputs.options import is_integer
from skbreak.estimators.inputs.timeline import Timeline
from skbreak.exceptions import UnknownTimeWarning
from skbreak.warn import warn

_DATES = ("string", "date", "datetime", "datetime64", "period")
_FAR_NEARER = 0.1  # a horizon's distance if it is read as labels, over its distance as steps


class Horizon(NamedTuple):
    """The dates to predict, and the time of the last observation that may be used."""

    times: Ints
    labels: pd.Index
    origin: int


def readable(fh: Any, cutoff: pd.Index, read: Reader) -> Any:
    """Return a horizon of dates, however they are written, as an index that sktime takes."""
    if is_integer(fh) or isinstance(fh, range):
        check_reach(len(fh) if isinstance(fh, range) else fh, 0)
    given = fh.to_pandas() if isinstance(fh, ForecastingHorizon) and not fh.is_relative else fh
    if not isinstance(given, list | np.ndarray | pd.Index) or np.ndim(given) != 1 or not len(given):
        return fh
    index = pd.Index(given)
    if index.dtype.kind == cutoff.dtype.kind == "m":
        raise ValueError(
            "On an index of time spans, those in a horizon could be labels or distances from the "
            "last one. Give the horizon in steps, such as [1, 2, 3]."
        )
    if given is fh and index.inferred_type in _DATES:
        return read(index)
    if index.dtype.kind in "if" and index[0] > 1000 and cutoff.dtype.kind not in "if":  # as 201501
        dates = read(index)
        if dates.dtype == cutoff.dtype or isinstance(dates, pd.DatetimeIndex):
            return dates
    return fh


def _steps(relative: Ints, timeline: Timeline) -> Ints:
    """Return a relative horizon in observations. sktime counts it in units of an integer index."""
    stride = timeline.step if timeline.labels.dtype.kind == "i" else 1
    if not (relative % stride).any():
        return relative // stride
    warn(
        f"The index rises in steps of {stride}, and sktime adds a relative horizon to the last "
        f"label. That would miss the calendar, so {relative[:5].tolist()} is counted in "
        f"observations. Give multiples of {stride}, or an absolute ForecastingHorizon.",
        UnknownTimeWarning,
    )
    return relative


def warn_of_labels_as_steps(fh: Any, timeline: Timeline) -> None:
    """Warn if a relative ForecastingHorizon plainly holds labels of the index, such as years.

    As steps it then starts further off than the sample is long, and as labels far nearer.
    """
    labels, wanted = timeline.labels, fh.to_pandas()
    if not fh.is_relative or labels.dtype.kind not in "if" or wanted.dtype.kind not in "iu":
        return
    first, last = wanted.min(), labels[-1]
    if first >= max(labels[0], last - labels[0] + 1) and first - last <= _FAR_NEARER * first:
        warn(
            f"sktime reads integers in a horizon as steps ahead, so {first} means {last + first}. "
            f"To forecast at the label {first}, pass ForecastingHorizon(labels, is_relative=False) "
            "from sktime.forecasting.base, or give the series a PeriodIndex.",
            UnknownTimeWarning,
        )


def checked(horizon: Horizon, timeline: Timeline) -> Horizon:
    """Refuse a date before the sample, or too far after it."""
    check_reach(horizon.times.max() - len(timeline.labels), len(timeline.labels))
    if horizon.times.min() < 1:
        raise ValueError(
            f"The horizon reaches back before the first observation, {timeline.labels[0]}. Ask "
            "for dates inside or after the sample."
        )
    return horizon


def read_horizon(fh: Any, timeline: Timeline, cutoff: pd.Index) -> Horizon:
    """Place a ForecastingHorizon on a sample's calendar. Dates that it names come back as given."""
    wanted, origin = fh.to_pandas(), int(timeline.times(cutoff)[0])
    if fh.is_relative and wanted.dtype.kind in "iu":
        warn_of_labels_as_steps(fh, timeline)
        times = origin + _steps(wanted.to_numpy(dtype=np.int64), timeline)
        labels = timeline.as_stored(timeline.labels_at(np.maximum(times, 1)))
    else:
        labels = fh.to_absolute_index(cutoff).rename(timeline.labels.name)
        times = timeline.times(labels)
    return checked(Horizon(times, labels, origin), timeline)
