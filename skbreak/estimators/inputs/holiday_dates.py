"""The option `holidays`, as the days of each name."""

import datetime
import numbers
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from copy import deepcopy
from functools import cache, partial
from typing import Any

import numpy as np
import pandas as pd

from skbreak.core.compiler import Ints
from skbreak.estimators.inputs.labels import parse_labels
from skbreak.estimators.inputs.options import unboxed
from skbreak.estimators.inputs.timeline import days_of
from skbreak.storage.calendars import unwrapped

_YEARS_AHEAD = 30  # for which a calendar that computes its dates on demand is asked
# How the holidays package marks a date that was moved, or that depends on seeing the moon.
_MARKS = ("observed_label", "observed_label_before", "estimated_label", "observed_estimated_label")
_ENGLISH_MARKS = ("%s (observed)", "%s (estimated)", "%s (observed, estimated)")
_FORMS = (
    'Pass a list of dates, or a mapping from date to name, such as {"2024-03-31": "Easter"} or an '
    "object of the holidays package."
)


def _with_all_years(holidays: Mapping[Any, Any], years: range) -> Mapping[Any, Any]:
    """Return a copy that has been asked about each year, which makes a lazy calendar fill it in."""
    if not getattr(holidays, "expand", False):
        return holidays
    filled = deepcopy(holidays)
    for year in years:
        filled.get(datetime.date(year, 1, 1))
    return filled


def _dates_and_names(holidays: Any, years: range) -> tuple[list[Any], list[Any]]:
    if isinstance(holidays, Mapping):
        filled = _with_all_years(holidays, years)
        return list(filled), list(filled.values())
    if isinstance(holidays, pd.Series) and holidays.index.dtype.kind not in "iu":
        if holidays.dtype.kind in "biuf":
            raise ValueError(
                "holidays is a Series of flags or numbers. Pass the dates that it marks, as in "
                "flags.index[flags != 0], or a Series of names."
            )
        named = holidays.dropna()
        return list(named.index), list(named)
    if isinstance(holidays, str | pd.DataFrame) or not isinstance(holidays, Iterable):
        shown = "a DataFrame" if isinstance(holidays, pd.DataFrame) else repr(unboxed(holidays))
        raise ValueError(f"holidays is {shown}, which is not valid. {_FORMS}")
    if iter(holidays) is holidays:
        raise ValueError(f"holidays is an iterator, which a second fit would find empty. {_FORMS}")
    dates = list(holidays)
    return dates, [""] * len(dates)


def _day(date: Any) -> int:
    problem = f"holidays has {unboxed(date)!r}, which is not the date of a day. {_FORMS}"
    if isinstance(date, numbers.Number) or not pd.api.types.is_scalar(date) or pd.isna(date):
        raise ValueError(problem)
    if isinstance(date, datetime.date):  # with a time zone, the local date
        return date.toordinal() - datetime.date(1970, 1, 1).toordinal()
    try:
        parsed = parse_labels(pd.Index([date]), "")
    except ValueError as error:
        raise ValueError(f"{problem} {error}") from error
    is_day = isinstance(parsed, pd.PeriodIndex) and parsed.freqstr in ("D", "B")
    if not (is_day or isinstance(parsed, pd.DatetimeIndex)):
        raise ValueError(problem)
    return int(days_of(parsed).astype(np.int64)[0])


def _days(dates: list[Any]) -> list[int]:
    """Return the days from 1970. Text is read at once if it has one form, which is far quicker."""
    if dates and all(isinstance(date, str) for date in dates):
        with suppress(ValueError):
            parsed = parse_labels(pd.Index(dates), "")
            if isinstance(parsed, pd.DatetimeIndex) and parsed.tz is None:
                return days_of(parsed).astype(np.int64).tolist()
    return [_day(date) for date in dates]


def _marked_names(holidays: Any) -> list[re.Pattern[str]]:
    """Return a pattern for each mark of a calendar, in its language, that finds the name in it."""
    marks = list(_ENGLISH_MARKS)
    if hasattr(holidays, "expand"):
        for calendar in getattr(holidays, "holidays", [holidays]):  # a sum lists its calendars
            own = [getattr(calendar, name, None) for name in _MARKS]
            marks += [calendar.tr(mark) for mark in own if isinstance(mark, str)]
    parts = [mark.split("%s") for mark in marks if mark.count("%s") == 1 and mark != "%s"]
    return [re.compile(f"{re.escape(start)}(.+){re.escape(end)}") for start, end in parts]


def _base_name(name: str, marked: list[re.Pattern[str]]) -> str:
    found = [match[1] for pattern in marked if (match := pattern.fullmatch(name))]
    return _base_name(min(found, key=len), marked) if found else name


def holiday_days(holidays: Any, labels: pd.Index) -> list[Ints]:
    """Return the sorted days from 1970 of each name. Dates with no name count as one name."""
    if holidays is None:
        return []
    if not isinstance(labels, pd.PeriodIndex | pd.DatetimeIndex):
        raise ValueError(
            "holidays needs a series with dates, and this one has none. Give it a DatetimeIndex or "
            "a PeriodIndex, or leave holidays out."
        )
    years = range(labels[0].year, min(labels[-1].year + _YEARS_AHEAD, datetime.MAXYEAR))
    holidays = unwrapped(holidays)
    dates, names = _dates_and_names(holidays, years)
    base_name = cache(partial(_base_name, marked=_marked_names(holidays)))
    by_name: dict[str, list[int]] = {}
    for day, name in zip(_days(dates), names, strict=True):
        for part in str(name).split("; "):  # how the holidays package joins those of one day
            by_name.setdefault(base_name(part), []).append(day)
    return [np.unique(days) for days in by_name.values()]
