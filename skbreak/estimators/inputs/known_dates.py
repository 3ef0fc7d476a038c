"""Known dates, however they are written, as positions in a sample."""

import numbers
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from skbreak.core.compiler import Ints
from skbreak.core.periods import stamps_of
from skbreak.estimators.inputs.labels import wall_clock
from skbreak.estimators.inputs.options import unboxed
from skbreak.estimators.inputs.sample import Sample
from skbreak.estimators.inputs.timeline import Timeline
from skbreak.model.spec import is_auto

_MONTH_PERIODS = {3: "Q", 12: "Y"}


def as_list(break_dates: Any) -> list[Any]:
    """Return one date, or any collection of them, as a list."""
    dates = break_dates if pd.api.types.is_list_like(break_dates) else [break_dates]
    return [unboxed(date) for date in dates]


def _parse(date: Any, timeline: Timeline) -> Any:
    try:
        if isinstance(date, bool):
            raise ValueError("It is a boolean.")
        return timeline.read(pd.Index([date]))[0]
    except (TypeError, ValueError) as error:
        raise ValueError(
            f"Cannot read {unboxed(date)!r} as a date. Write a date as a label of the index, such "
            "as "
            f'1929, "1973Q1" or "1973-03-31". {error}'
        ) from None


def _placed(given: Any, timeline: Timeline) -> Any:
    """Return a parsed date, on the grid if it is one of the stamps that were a little off it."""
    date = _parse(given, timeline)
    is_time = isinstance(date, pd.Timestamp) and date.tz is None and date != date.normalize()
    if is_time and timeline.stored_zone is not None:
        date = date.tz_localize(timeline.stored_zone)
    if not timeline.grid or not isinstance(date, type(timeline.labels[0])):
        return date
    zone = getattr(timeline.labels, "tz", None)
    if isinstance(date, pd.Timestamp) and (date.tz is None or zone is None):
        date = date.tz_localize(None).tz_localize(zone, True, "shift_forward")
    return timeline.comparable(pd.Index([date]))[0]


def _spans(timeline: Timeline) -> tuple[pd.Index, pd.Index]:
    """Return the first and last moment that each observation stands for."""
    labels = timeline.labels
    if isinstance(labels, pd.DatetimeIndex):
        labels = wall_clock(labels)
        if timeline.unit == "month":
            labels = labels.to_period(_MONTH_PERIODS.get(timeline.step, "M"))
        elif timeline.unit in ("day", "week", "trading") and not timeline.has_hours:
            labels = labels.to_period("D")
    if isinstance(labels, pd.PeriodIndex):
        return stamps_of(labels), stamps_of(labels, "end")
    return labels, labels


def _span_of(date: Any, given: Any, labels: pd.Index) -> tuple[Any, Any]:
    """Return the first and last moment of a date, in the terms of the labels."""
    is_number = isinstance(date, numbers.Real)
    if isinstance(labels, pd.PeriodIndex | pd.DatetimeIndex):
        if is_number and date == int(date) and min(labels[0].year, 1000) <= date <= 9999:
            date = pd.Period(year=int(date), freq="Y")
        if isinstance(date, pd.Period):
            period = pd.PeriodIndex([date])
            return stamps_of(period)[0], stamps_of(period, "end")[0]
        if isinstance(date, pd.Timestamp):
            zone = getattr(labels, "tz", None)
            moment = (date.tz_convert(zone) if date.tz and zone else date).tz_localize(None)
            return moment, moment
    elif isinstance(labels, pd.TimedeltaIndex):
        if isinstance(date, pd.Timedelta):
            return date, date
    elif is_number:
        return date, date
    elif hasattr(date, "year"):
        written_as_year = isinstance(given, str) and given.strip().isdigit()
        if written_as_year or (labels[0] >= 1000 and labels[-1] <= 9999):
            return date.year, date.year
    raise ValueError(
        f"The date {unboxed(given)!r} is not in the sample's kind of label, which runs from "
        f"{labels[0]} to {labels[-1]}. Write it as a label of the index, not as a position or "
        "a fraction."
    )


def _position(given: Any, sample: Sample) -> int | None:
    """Return the number of observations up to a date, or None if it is outside the sample."""
    if (
        isinstance(given, str)
        and sample.labels.inferred_type == "string"
        and given in sample.labels
    ):
        return int(sample.labels.get_loc(given)) + 1
    date, labels = _placed(given, sample.timeline), sample.timeline.labels
    if isinstance(date, pd.Timestamp) and isinstance(labels, pd.DatetimeIndex) and date in labels:
        return int(labels.get_loc(date)) + 1
    start, end = _span_of(date, given, labels)
    starts, ends = _spans(sample.timeline)
    found = np.flatnonzero((starts <= end) & (ends >= start))
    if len(found) == 1:
        return int(found[0]) + 1
    if len(found) > 1:
        raise ValueError(
            f"The break date {unboxed(given)!r} covers {len(found)} observations, from "
            f"{labels[found[0]]} to {labels[found[-1]]}. Name the last observation of the old "
            "regime."
        )
    if end < starts[0] or start > ends[-1]:
        return None
    raise ValueError(
        f"The break date {unboxed(given)!r} is not in the sample: it falls between two "
        f"observations. The last one before it is {labels[(ends < start).sum() - 1]}; name that "
        "one."
    )


def known_breaks(
    break_dates: Any, sample: Sample, shortest: int, ignore_outside: bool
) -> tuple[int, ...]:
    """Return the sorted positions of known dates, with `shortest` observations in each regime.

    `ignore_outside` drops a date that lies outside the sample, or too near its ends to estimate,
    as one does in the early folds of a cross-validation.
    """
    labels, positions = sample.timeline.labels, []
    for date in as_list(break_dates):
        b = _position(date, sample)
        if b is not None and shortest <= b <= len(labels) - shortest:
            positions.append(b)
        elif not ignore_outside:
            fault = "is outside the sample" if b is None else "is too near an end of the sample"
            raise ValueError(
                f"The break date {unboxed(date)!r} {fault}, which runs from {labels[0]} to "
                f"{labels[-1]}. Name the last observation of the old regime, and leave at least "
                f"{shortest} observations in each regime."
            )
    positions.sort()
    for early, late in pairwise(positions):
        if late - early < shortest:
            raise ValueError(
                f"The break dates {labels[early - 1]} and {labels[late - 1]} are repeated or too "
                f"close: each regime needs at least {shortest} observations. Drop one of them."
            )
    return tuple(positions)


def _covered(first: Any, last: Any, sample: Sample) -> Ints:
    """Return the positions, from 0, of the observations from one date to another."""
    labels, (starts, ends) = sample.timeline.labels, _spans(sample.timeline)
    start = _span_of(_placed(first, sample.timeline), first, labels)[0]
    end = _span_of(_placed(last, sample.timeline), last, labels)[1]
    if start > end:
        raise ValueError(
            f"The outliers {unboxed((first, last))!r} end before they start. Swap the dates."
        )
    found = np.flatnonzero((starts <= end) & (ends >= start))
    if not len(found) and start > starts[0] and end < ends[-1]:
        raise ValueError(
            f"The outlier {unboxed(first)!r} is not in the sample: it falls between two "
            "observations. Name a label of the index."
        )
    return found


def given_outliers(outliers: Any, sample: Sample) -> Ints | None:
    """Return the positions, from 0, of dates and of (first, last) spans, or None for "auto".

    Those outside the sample are ignored.
    """
    if is_auto(outliers):
        return None
    if outliers is None:
        return np.empty(0, dtype=np.int64)
    if isinstance(outliers, tuple) and len(outliers) == 2:
        raise ValueError(
            f"outliers={unboxed(outliers)!r} could be two dates or one span. Write [first, last] "
            "for the dates, or [(first, last)] for the span."
        )
    flagged = np.zeros(len(sample.values), dtype=bool)
    for item in as_list(outliers):
        span = as_list(item) if pd.api.types.is_list_like(item) else [item, item]
        if len(span) != 2:
            raise ValueError(
                f"Cannot read {unboxed(item)!r} in outliers. Write a span as (first, last)."
            )
        flagged[_covered(span[0], span[1], sample)] = True
    flagged &= ~np.isnan(sample.values)
    if 2 * flagged.sum() > sample.n_observed:
        raise ValueError(
            f"The outliers cover {flagged.sum()} of the {sample.n_observed} observations, and at "
            "most half can be left out. Name fewer, or give break_dates around them."
        )
    return np.flatnonzero(flagged)
