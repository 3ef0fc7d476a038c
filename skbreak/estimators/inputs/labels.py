"""Index labels as numbers, periods or timestamps, whatever form they came in."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from skbreak.core.periods import stamps_of
from skbreak.estimators.inputs.options import unboxed
from skbreak.estimators.inputs.spellings import MONTH, QUARTER, forms_of, readings
from skbreak.tuning import calendars as tuning

Reader = Callable[[pd.Index], pd.Index]  # from labels to times

NUMBERS = "numbers"
_YEAR_FIRST = r"\d{4}[-/]\d\d?[-/]\d\d?([T ].+)?"
_OFFSET = r"(?:Z|[+-]\d\d:?\d\d)$"
_CONVERT = "Convert the dates with pandas.to_datetime(..., format=...)"


class Parsed(NamedTuple):
    """Labels as times, and what was taken for granted to read them, such as "day first"."""

    labels: pd.Index
    spelling: str = ""


def wall_clock(labels: pd.Index) -> pd.DatetimeIndex:
    """Return dated labels as local times with no time zone."""
    if isinstance(labels, pd.PeriodIndex):
        return stamps_of(labels)
    return labels if labels.tz is None else labels.tz_localize(None)


def localised(local: pd.DatetimeIndex, zone: Any) -> pd.DatetimeIndex:
    """Undo `wall_clock`. A time that the clock skips moves on, and one it repeats is the first."""
    return local.tz_localize(zone, np.ones(len(local), bool), nonexistent="shift_forward")


def is_off_the_clock(local: pd.DatetimeIndex, zone: Any) -> bool:
    """Tell whether the clock skips or repeats any of some local times."""
    return zone is not None and local.tz_localize(zone, "NaT", "NaT").hasnans


def context_of(labels: pd.Index, spelling: str = "") -> str:
    """Return what to take for granted in the labels that follow some parsed ones."""
    if isinstance(labels, pd.PeriodIndex):
        return spelling or {"Q": QUARTER, "M": MONTH}.get(labels.freqstr[0], "")
    return spelling if isinstance(labels, pd.DatetimeIndex) else NUMBERS


def _is_a_calendar(spelling: str, dates: pd.Index) -> bool:
    """Tell whether one reading of an index is borne out by the dates that it gives."""
    if spelling == QUARTER:  # or the numbers may count halves
        return bool(dates.quarter.max() == 4)
    if spelling == MONTH:  # or they may count quarters
        return bool(dates.month.max() > 6)
    steps = np.diff(np.unique(dates.asi8))
    return bool(len(steps) and steps.min() >= (1.0 - tuning.MOST_MISSING) * steps.mean())


def _unreadable(label: str) -> ValueError:
    if not forms_of(label) and forms_of(label, short_year=True):
        return ValueError(
            f"The date {label!r} has a two-digit year, so its parts and its century cannot be told "
            f"apart. {_CONVERT}."
        )
    return ValueError(
        f"Cannot read the label {label!r} as a date, in the form of the others. {_CONVERT}, or use "
        "reset_index(drop=True) to take the rows as consecutive."
    )


def _spelled(text: pd.Index, context: str | None) -> Parsed:
    """Read dates that have one reading, alone or in their context."""
    tried = [Parsed(dates, spelling) for spelling, dates in readings(text)]
    valid = {each.spelling: each.labels for each in tried if not each.labels.hasnans}
    if not valid:
        raise _unreadable(text[max((each.labels.isna().argmax() for each in tried), default=0)])
    for spelling in ("", context):
        if spelling in valid:
            return Parsed(valid[spelling], spelling)
    every = list(valid.values())
    first, last = every[0], every[-1]
    is_numbered = isinstance(first, pd.PeriodIndex)
    if len(valid) > 1 and first.equals(last):
        return Parsed(first)
    if context is None and (len(valid) > 1 or is_numbered):
        valid = {name: dates for name, dates in valid.items() if _is_a_calendar(name, dates)}
    if len(valid) == 1:
        spelling, dates = valid.popitem()
        return Parsed(dates, spelling)
    if is_numbered:
        raise ValueError(
            f"The date {text[0]!r} is ambiguous: the number after the year could count months, "
            "quarters or halves. Write it as 2009-01, 2009Q1 or 2009H1."
        )
    raise ValueError(
        f"The date {text[(first != last).argmax()]!r} is ambiguous: day and month cannot be told "
        f"apart. {_CONVERT}, or write them as YYYY-MM-DD."
    )


def _from_numbers(numbers: pd.Index, context: str | None) -> Parsed:
    """Read 201501, 20200206 or 2009.1 as dates, unless they are evenly spaced or follow numbers."""
    if context == NUMBERS or not len(numbers):
        return Parsed(numbers)
    style = "{:.2f}" if numbers.dtype.kind == "f" else "{}"
    ends = [style.format(number) for number in (numbers.min(), numbers.max())]
    if not all(len(end) > 4 and forms_of(end) for end in ends):
        return Parsed(numbers)
    hundredths = 100.0 * numbers.to_numpy(np.float64)
    is_even = len(np.unique(np.diff(np.unique(hundredths.round())))) <= 1
    if (is_even and context is None) or np.abs(hundredths - hundredths.round()).max() > 0.05:
        return Parsed(numbers)
    try:
        return _spelled(numbers.map(style.format), context)
    except ValueError:
        return Parsed(numbers)


def _from_text(text: pd.Index, context: str | None) -> Parsed:
    text = text.str.strip()
    if text.str.fullmatch(r"-?\d+").all() and not (text.str.len() == 4).all():
        return _from_numbers(text.astype(np.int64), context)
    if not text.str.fullmatch(_YEAR_FIRST).all():
        return _spelled(text, context)
    if text.str.contains(":\\d\\d.*" + _OFFSET).all():
        stamps = pd.Index([pd.Timestamp(item) for item in text], object, name=text.name)
        return Parsed(_from_timestamps(stamps))
    dates = pd.to_datetime(text, format="ISO8601", errors="coerce")
    return _spelled(text, context) if dates.hasnans else Parsed(dates)


def _from_timestamps(index: pd.Index) -> pd.DatetimeIndex:
    """Read date objects whose UTC offset may change, as it does across a clock change."""
    if len({getattr(item, "tzinfo", None) for item in index}) == 1:
        return pd.DatetimeIndex(index)
    local = pd.DatetimeIndex([item.replace(tzinfo=None) for item in index], name=index.name)
    return local if (local == local.normalize()).all() else pd.to_datetime(index, utc=True)


def _without_false_frequency(index: pd.Index) -> pd.Index:
    """Drop the daily frequency that pandas 2 leaves on local midnights, once they are in UTC."""
    if not isinstance(index, pd.DatetimeIndex) or index.tz is None:
        return index
    if not isinstance(index.freq, pd.offsets.Day):
        return index
    steps = np.diff(wall_clock(index).asi8)
    return index if (steps == steps[:1]).all() else pd.DatetimeIndex(index, freq=None)


def read_labels(index: pd.Index, context: str | None = None) -> Parsed:
    """Return the labels as a numeric, period, datetime or timedelta index, in the same order.

    A few labels can have two readings where a whole index has one, so those of new data need the
    `context_of` the training data's.
    """
    index = _without_false_frequency(index)
    if index.hasnans:
        raise ValueError(
            f"The time label in row {index.isna().argmax()} is missing. Fill it in or drop the row."
        )
    if isinstance(index, pd.RangeIndex | pd.PeriodIndex | pd.DatetimeIndex | pd.TimedeltaIndex):
        return Parsed(index)
    if not (isinstance(index.dtype, np.dtype) and index.dtype.kind in "iuf"):
        index = pd.Index(index.tolist(), name=index.name)
    kind = index.inferred_type
    if kind == "string":
        return _from_text(index, context)
    if kind in ("date", "datetime"):
        return Parsed(_from_timestamps(index))
    if kind == "integer" or (kind == "floating" and (index % 1 == 0).all()):
        return _from_numbers(index.astype(np.int64), context)
    if kind == "floating" and index.dtype != object:
        return _from_numbers(index, context)
    if kind in ("period", "datetime64", "timedelta64") and index.dtype != object:
        return Parsed(index)
    raise ValueError(
        "The index mixes kinds of label, or does not hold times (it starts with "
        f"{unboxed(index[0])!r}). Give it dates, periods or integers, or use "
        "reset_index(drop=True)."
    )


def parse_labels(index: pd.Index, context: str | None = None) -> pd.Index:
    """Return the times of `read_labels`."""
    return read_labels(index, context).labels
