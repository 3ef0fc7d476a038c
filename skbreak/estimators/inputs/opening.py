"""The days and hours of the week at which a series is observed. All other time is closed.

An opening is a sorted tuple of local times, in microseconds from the start of Monday. Daily data
has the start of each open day.
"""

import re

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import bdtr

from skbreak.core.compiler import Flags, Ints
from skbreak.estimators.inputs.labels import wall_clock
from skbreak.tuning import calendars as tuning

Opening = tuple[int, ...]
Days = NDArray[np.datetime64]

DAY = 86_400_000_000
WEEK = 7 * DAY
ONE_DAY = np.timedelta64(1, "D")
_MONDAY = np.datetime64("1969-12-29", "us")
_DAYS_OR_SHORTER = r"\d*(B|D|h|min|s)"
_MOST_CELLS = 20  # for each stamp, in the table of days by times; more, and no times recur


def _local_times(labels: pd.Index) -> Ints:
    """Return the microseconds on the wall clock since a Monday."""
    return (wall_clock(labels).to_numpy().astype("datetime64[us]") - _MONDAY).astype(np.int64)


def has_hours(opening: Opening) -> bool:
    """Tell whether an opening names times of day, and not only days."""
    return any(slot % DAY for slot in opening)


def weekdays_of(opening: Opening) -> list[bool]:
    """Tell for each day from Monday whether it is open."""
    return np.isin(np.arange(7), np.array(opening) // DAY).tolist()


def open_weekdays(labels: pd.Index) -> list[bool]:
    """Tell for each day from Monday whether it is open, if only a weekend can be closed."""
    seen = np.bincount(_local_times(labels) // DAY % 7, minlength=7) > 0
    return [True] * 4 + [bool(seen[4] or not seen[6]), bool(seen[5]), bool(seen[6])]


def _absence(seen: Flags, possible: Flags) -> float:
    """Estimate the chance that an observation is missing, by Laplace's rule."""
    return float((np.sum(possible & ~seen) + 1) / (np.sum(possible) + 2))


def _rare(seen: Flags, possible: Flags) -> Flags:
    """Tell which columns were hardly ever seen in the rows that could have had them.

    One that was seen at its last two chances is not rare, but newly opened.
    """
    chances_left = np.cumsum(possible[::-1], axis=0, dtype=np.int32)[::-1]
    is_new = (seen & (chances_left <= 2)).sum(axis=0) == 2
    return (seen.sum(axis=0) <= tuning.RARE_SHARE * possible.sum(axis=0)) & ~is_new


def _closed_each_week(seen: Flags, possible: Flags) -> Flags:
    """Tell which columns of a table of weeks are absent too regularly for chance."""
    chances = possible.sum(axis=0)
    rare = _rare(seen, possible) & (chances >= tuning.FEWEST_WEEKS)
    presence = 1.0 - _absence(seen[:, ~rare], possible[:, ~rare])
    by_chance = np.ones(len(rare))
    by_chance[rare] = bdtr(seen[:, rare].sum(axis=0), chances[rare], presence)
    return by_chance * np.count_nonzero(chances) < tuning.CLOSED_LEVEL


def _open_days(labels: pd.Index, days: Ints) -> Flags:
    """Tell which weekdays are open. `days` count from the Monday of the first week."""
    table = np.arange(7 * (days[-1] // 7 + 1)).reshape(-1, 7)
    seen = np.isin(table, days)
    possible = (table >= days[0]) & (table <= days[-1])
    weekend = ~np.array(open_weekdays(labels)) & possible.any(axis=0)
    possible[:, weekend] = False
    return ~weekend & ~_closed_each_week(seen, possible)


def _open_hours(local: Ints, days: Ints, weekdays: Flags) -> Ints:
    """Return the open times of the week, or none. `local` counts from the first week's Monday."""
    columns, hours = pd.factorize(local % DAY, sort=True)
    if len(days) * len(hours) > _MOST_CELLS * len(local):
        return local[:0]
    table = np.arange(7 * (days[-1] // 7 + 1))[:, None] * DAY + hours
    seen = np.zeros(table.shape, dtype=bool)
    seen[local // DAY, columns] = True
    possible = seen.any(axis=1, keepdims=True) & (table >= local[0]) & (table <= local[-1])
    usual = ~_rare(seen, possible)
    if seen[:, usual].sum() < (1.0 - tuning.RARE_SHARE) * len(local):
        return local[:0]
    hours, seen, possible = hours[usual], seen[:, usual], possible[:, usual]
    by_week = (-1, 7 * len(hours))
    closed = _closed_each_week(seen.reshape(by_week), possible.reshape(by_week))
    n_days = possible.sum(axis=0).min()
    absence = _absence(seen.reshape(by_week)[:, ~closed], possible.reshape(by_week)[:, ~closed])
    if n_days < 2 or absence**n_days * len(hours) >= tuning.CLOSED_LEVEL:
        return local[:0]  # the times of day that were never seen may be missing by chance
    slots = (np.arange(7)[:, None] * DAY + hours).ravel()
    return slots[~closed & np.repeat(weekdays, len(hours))]


def _closes(slots: Ints, labels: pd.Index) -> bool:
    """Tell whether open hours say more than an even step does. Local time can, in a time zone."""
    steps = np.diff(slots, append=slots[0] + WEEK)
    if steps.min() < steps.max():
        return True
    if getattr(labels, "tz", None) is None:
        return False
    elapsed = np.diff(_local_times(labels.tz_convert(None)))
    return bool((elapsed % steps[0]).any())


def find_opening(labels: pd.Index) -> Opening:
    """Return the opening of sorted labels. It is empty if only days of a weekend are closed."""
    if isinstance(labels, pd.PeriodIndex):
        if not re.fullmatch(_DAYS_OR_SHORTER, labels.freqstr):
            return ()
    elif not isinstance(labels, pd.DatetimeIndex):
        return ()
    local = _local_times(labels)
    local -= local.min() // WEEK * WEEK
    days = np.flatnonzero(np.bincount(local // DAY))
    weekdays = _open_days(labels, days)
    if len(days) == len(labels):
        slots = np.flatnonzero(weekdays) * DAY
        is_news = len(slots) > 1 and (np.array(open_weekdays(labels)) & ~weekdays).any()
    else:
        slots = _open_hours(local, days, weekdays)
        is_news = bool((slots % DAY).any()) and _closes(slots, labels)
    if not is_news:
        return ()
    opening = tuple(slots.tolist())
    return opening if is_closed(opening, labels).mean() <= tuning.RARE_SHARE else ()


def is_closed(opening: Opening, labels: pd.Index) -> Flags:
    """Tell which labels are outside the usual days and hours."""
    places = _local_times(labels) % WEEK
    return ~np.isin(places if has_hours(opening) else places // DAY * DAY, opening)


def cycles_of(opening: Opening) -> list[Ints]:
    """List the open times of a day, if it has several, and those of the week."""
    week = np.array(opening)
    return [times for times in (np.unique(week % DAY), week) if len(times) > 1]


def places_in(times: Ints, labels: pd.Index) -> Ints:
    """Return each label's place in one of `cycles_of`. A closed time takes the last open one's."""
    length = DAY if times[-1] < DAY else WEEK
    return np.maximum(np.searchsorted(times, _local_times(labels) % length, side="right") - 1, 0)


def open_stamps(opening: Opening, own: pd.Index, start: pd.Index, weeks: int) -> pd.Index:
    """Return the open times of some weeks, from that of the label `start`, in the form of `own`.

    A time that the clock skips is left out, and one that it repeats comes twice.
    """
    mondays = (_local_times(start)[0] // WEEK + np.arange(weeks)) * WEEK
    local = pd.DatetimeIndex(_MONDAY + (mondays[:, None] + np.array(opening)).ravel())
    if isinstance(own, pd.PeriodIndex):
        return local.to_period(own.freq)
    local = local.as_unit(own.unit)
    if own.tz is None:
        return local
    summer, winter = (
        local.tz_localize(own.tz, np.full(len(local), is_summer), nonexistent="NaT").dropna()
        for is_summer in (True, False)
    )
    return summer.union(winter).sort_values()


def open_stamps_over(opening: Opening, own: pd.Index, labels: pd.Index) -> pd.Index:
    """Return the open times from the earliest to the latest of some labels."""
    first, last = labels[[labels.argmin()]], labels[[labels.argmax()]]
    weeks = (_local_times(last)[0] - _local_times(first)[0]) // WEEK + 2
    stamps = open_stamps(opening, own, first, weeks)
    return stamps[(stamps >= first[0]) & (stamps <= last[0])]


def lost_days(days: Days, weekdays: list[bool]) -> Days:
    """Return the open days that are absent for too long, or too often, to be holidays."""
    every = np.arange(days[0], days[-1], ONE_DAY)
    absent = every[np.is_busday(every, weekmask=weekdays) & ~np.isin(every, days)]
    closures = np.diff(days).astype(np.int64)[np.searchsorted(days, absent) - 1]
    long = closures > tuning.LONGEST_CLOSURE
    too_many = np.sum(~long) > 5 + tuning.MOST_HOLIDAYS * (len(days) + long.sum())
    return absent if too_many else absent[long]
