"""The ways in which a date can come back. Each gives a day its key, or `NO_KEY`.

Days count from 1 January 1970. Stored fits name the members of `Rule` by their values.
"""

from collections.abc import Callable
from enum import StrEnum
from functools import partial

import numpy as np
from dateutil.easter import easter

from skbreak.core.compiler import Ints

NO_KEY = -1
_DAYS_BEFORE_MONTH = np.cumsum([0, 31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30])
_LEAP_DAY = 59
_CARNIVAL = 49  # days before Easter
_CORPUS_CHRISTI = 61  # days after it, with the Friday that follows


class Rule(StrEnum):
    """What the days with one key have in common."""

    DAY_OF_MONTH = "day of the month"
    DAYS_LEFT = "days left in the month"
    WORKDAY = "working day of the month"
    WORKDAYS_LEFT = "working days left in the month"
    DATE = "date"
    WEEKDAY = "nth weekday of a month"
    LAST_WEEKDAY = "last weekday of a month"
    EASTER = "days from Easter"
    WEEK_NUMBER = "ISO week"
    WEEK_OF_DATE = "week around a date"
    WEEK_OF_52 = "place in 52 weeks"
    EASTER_WEEK = "weeks from Easter"


def _start(days: Ints, unit: str, later: int = 0) -> Ints:
    """Return the first day of each day's month or year, or of a later one."""
    own = days.astype("datetime64[D]").astype(f"datetime64[{unit}]")
    moved = (own.astype(np.int64) + later).astype(own.dtype)
    return moved.astype("datetime64[D]").astype(np.int64)


def _month(days: Ints) -> Ints:
    return days.astype("datetime64[D]").astype("datetime64[M]").astype(np.int64) % 12


def weekday(days: Ints) -> Ints:
    """Return the day of the week, from 0 for Monday."""
    return (days + 3) % 7


def day_of_month(days: Ints) -> Ints:
    """Return the number of earlier days in the month."""
    return days - _start(days, "M")


def days_left(days: Ints) -> Ints:
    """Return the number of later days in the month."""
    return _start(days, "M", 1) - days - 1


def _workdays(days: Ints, left: bool) -> Ints:
    """Count the month's working days before or after each one, in its first or last week."""
    ends = (days + 1, _start(days, "M", 1)) if left else (_start(days, "M"), days)
    first, stop = (end.astype("datetime64[D]") for end in ends)
    count = np.busday_count(first, stop)
    return np.where((weekday(days) < 5) & (count < 5), count, NO_KEY)


def date_in_year(days: Ints) -> Ints:
    """Return each date's place in a leap year, from 0."""
    return _DAYS_BEFORE_MONTH[_month(days)] + day_of_month(days)


def _nth_weekday(days: Ints) -> Ints:
    nth = day_of_month(days) // 7
    return np.where(nth < 4, 28 * _month(days) + 7 * nth + weekday(days), NO_KEY)


def _last_weekday(days: Ints) -> Ints:
    return np.where(days_left(days) < 7, 7 * _month(days) + weekday(days), NO_KEY)


def _since_carnival(days: Ints) -> Ints:
    years = days.astype("datetime64[D]").astype("datetime64[Y]").astype(np.int64) + 1970
    distinct, which = np.unique(years.clip(1, 9999), return_inverse=True)
    sundays = np.array([easter(year) for year in distinct.tolist()], dtype="datetime64[D]")
    since = days - sundays.astype(np.int64)[which]
    return np.where((since >= -_CARNIVAL) & (since <= _CORPUS_CHRISTI), since + _CARNIVAL, NO_KEY)


def _week_number(days: Ints) -> Ints:
    thursdays = days - weekday(days) + 3
    return (thursdays - _start(thursdays, "Y")) // 7


def _week_of_date(days: Ints) -> Ints:
    dates = date_in_year(days)
    return (dates - (dates >= _LEAP_DAY)) // 7


_KEYS: dict[str, Callable[[Ints], Ints]] = {
    Rule.DAY_OF_MONTH: day_of_month,
    Rule.DAYS_LEFT: lambda days: np.where(days_left(days) < 5, days_left(days), NO_KEY),
    Rule.WORKDAY: partial(_workdays, left=False),
    Rule.WORKDAYS_LEFT: partial(_workdays, left=True),
    Rule.DATE: date_in_year,
    Rule.WEEKDAY: _nth_weekday,
    Rule.LAST_WEEKDAY: _last_weekday,
    Rule.EASTER: _since_carnival,
    Rule.WEEK_NUMBER: _week_number,
    Rule.WEEK_OF_DATE: _week_of_date,
    Rule.WEEK_OF_52: lambda days: days // 7 % 52,
    Rule.EASTER_WEEK: lambda days: _since_carnival(days) // 7,
}


def keys_of(rule: str, days: Ints) -> Ints:
    """Return each day's key under a rule."""
    return _KEYS[rule](days)
