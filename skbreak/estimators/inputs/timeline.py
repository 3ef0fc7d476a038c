"""The calendar of a sample, which turns any label into the time t of the trend."""

import warnings
from dataclasses import dataclass
from datetime import MAXYEAR
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from skbreak.core.compiler import Floats, Ints
from skbreak.estimators.inputs.jitter import on_grid
from skbreak.estimators.inputs.labels import (
    context_of,
    is_off_the_clock,
    localised,
    parse_labels,
    wall_clock,
)
from skbreak.estimators.inputs.limits import check_reach
from skbreak.estimators.inputs.opening import (
    DAY,
    ONE_DAY,
    WEEK,
    Opening,
    find_opening,
    has_hours,
    lost_days,
    open_stamps,
    open_stamps_over,
    open_weekdays,
    weekdays_of,
)
from skbreak.estimators.inputs.options import unboxed
from skbreak.tuning import calendars as tuning


def days_of(labels: pd.Index) -> NDArray[np.datetime64]:
    return wall_clock(labels).to_numpy().astype("datetime64[D]")


def shifted_days(labels: pd.Index, shifts: Ints) -> pd.Index:
    """Move each label by its own number of days, and keep its local time of day."""
    local = wall_clock(labels) + shifts.astype("timedelta64[D]")
    if isinstance(labels, pd.PeriodIndex):
        return local.to_period(labels.freq)
    return localised(local, labels.tz)


def shifted(labels: pd.Index, unit: str, shifts: Ints) -> pd.Index:
    """Move each label on by its own number of units."""
    if unit == "number":
        return labels + shifts
    if unit == "period":
        return pd.PeriodIndex.from_ordinals(labels.asi8 + shifts, freq=labels.freq)
    if unit == "clock":
        return (labels + pd.to_timedelta(shifts, unit="ns")).as_unit(labels.unit)
    return shifted_days(labels, shifts * (7 if unit == "week" else 1))


def shifted_months(labels: pd.Index, shifts: Ints, to_end: bool) -> pd.Index:
    """Move each label on by its own number of months, to the same day or to the month's end."""
    days = days_of(labels)
    months = days.astype("datetime64[M]")
    same_day = (months + shifts).astype(days.dtype) + (days - months.astype(days.dtype))
    last_day = (months + shifts + 1).astype(days.dtype) - ONE_DAY
    moved = last_day if to_end else np.minimum(same_day, last_day)
    return shifted_days(labels, (moved - days).astype(np.int64))


def ticks_of(labels: pd.Index, unit: str, origin: Any) -> Any:
    """Return the labels as counts of a unit."""
    if unit == "number":
        return labels.to_numpy()
    if unit == "period":
        return labels.asi8
    if unit == "clock":
        return (labels - origin).to_numpy().astype("timedelta64[ns]").astype(np.int64)
    if unit == "month":
        return days_of(labels).astype("datetime64[M]").astype(np.int64)
    days = days_of(labels).astype(np.int64)
    return (days + 3) // 7 if unit == "week" else days


def trades_daily(labels: pd.Index) -> bool:
    """Tell whether the labels are days that follow each other, but never on some weekend day."""
    if isinstance(labels, pd.PeriodIndex):
        daily = labels.freqstr in ("D", "B")
    else:
        daily = units_of(labels)[0] == "day"
    return (
        daily and not all(open_weekdays(labels)) and np.diff(days_of(labels)).min().astype(int) == 1
    )


def lost_stamps(opening: Opening, labels: pd.Index) -> pd.Index:
    """Return the open hours that sorted labels lack, other than those of holidays."""
    days = np.unique(days_of(labels))
    absent = open_stamps_over(opening, labels, labels).difference(labels)
    return absent[np.isin(days_of(absent), np.append(days, lost_days(days, weekdays_of(opening))))]


def _are_holidays(n_absent: int, n_days: int, has_holidays: bool) -> bool:
    """Tell whether the open days that new labels skip are holidays, which the sample cannot know.

    They are if few are absent. Sparser days are a horizon with gaps.
    """
    allowed = tuning.MOST_HOLIDAYS * n_days + (n_days >= 3)
    return (has_holidays or n_days >= 10) and n_absent <= allowed


def units_of(labels: pd.Index) -> list[str]:
    """List the units in which the labels might be evenly spaced, the likeliest first."""
    if isinstance(labels, pd.PeriodIndex):
        return ["period"]
    if isinstance(labels, pd.TimedeltaIndex):
        return ["clock"]
    if not isinstance(labels, pd.DatetimeIndex):
        return ["number"]
    days = np.diff(ticks_of(labels, "day", None))
    if days.min() == 0:
        return ["clock"]
    if days.min() >= 25:
        return ["day"] if len(days) > 4 and days.min() == days.max() else ["month", "day"]
    return ["day", "clock"] if days.min() < 3 or not (days % 7).any() else ["day", "week", "clock"]


def frequency(labels: pd.DatetimeIndex) -> Any:
    """Return the labels' own frequency, the one that pandas infers, or None."""
    with warnings.catch_warnings():  # pandas is moving from strings to offsets, and both serve
        warnings.simplefilter("ignore", DeprecationWarning)
        freq = labels.freq or labels.inferred_freq
    if labels.freq is None and freq == "bh":  # pandas takes any eight hours a day for 9 to 17
        usual = pd.date_range(labels[0], periods=len(labels), freq=freq)
        return freq if (usual == labels).all() else None
    return freq


@dataclass(frozen=True, eq=False)
class Timeline:
    """Sorted labels that stand for t = 1, ..., T, and the rule that continues them.

    The unit "trading" has closed time, which t does not count: holidays, and either the weekend or
    all that is outside `opening`. Stored fits name this class.
    """

    labels: pd.Index
    unit: str
    step: Any = 1
    opening: Opening = ()  # the open days or hours, if more than a weekend is closed
    grid: int = 0  # in nanoseconds, the step of the grid that the caller's stamps were moved to
    spelling: str = ""  # what was taken for granted to read the caller's labels
    stored_zone: Any = None  # that of the caller's stamps, if they follow the clock of another

    @classmethod
    def find(cls, labels: pd.Index) -> "Timeline | None":
        """Return the calendar of sorted, distinct labels, or None if it is broken."""
        if len(labels) == 1:
            raise ValueError("Too few observations: 1 sample is not a series. Pass a longer one.")
        if isinstance(labels, pd.RangeIndex):
            return cls(labels, "number", labels.step)
        for unit in units_of(labels):
            steps = np.diff(ticks_of(labels, unit, labels[0]))
            rounding = 0.02 * steps.min() if steps.dtype.kind == "f" else 0
            if steps.min() > 0 and steps.max() - steps.min() <= rounding:
                return cls(labels, unit, (steps.mean() if rounding else steps[0]).item())
        opening = find_opening(labels)
        if opening or trades_daily(labels):
            timeline = cls(labels, "trading", opening=opening)
            if timeline.has_hours:
                return None if len(lost_stamps(opening, labels)) else timeline
            return None if len(lost_days(days_of(labels), timeline.weekdays)) else timeline
        freq = frequency(labels) if isinstance(labels, pd.DatetimeIndex) else None
        return None if freq is None else cls(labels, "offset", freq)

    @property
    def has_hours(self) -> bool:
        """Tell whether the calendar has opening hours."""
        return has_hours(self.opening)

    @property
    def weekdays(self) -> list[bool]:
        """Tell for each day from Monday whether a trading calendar is open."""
        return weekdays_of(self.opening) if self.opening else open_weekdays(self.labels)

    @property
    def usual_opening(self) -> Opening:
        """Return the opening of a trading calendar, even if only its weekend is closed."""
        return self.opening or tuple((np.flatnonzero(self.weekdays) * DAY).tolist())

    @property
    def grid_step(self) -> int:
        """Return the nanoseconds between the points to which new stamps are moved, or 0."""
        if self.grid or isinstance(self.labels, pd.PeriodIndex):
            return self.grid
        if self.has_hours:
            return 1000 * int(np.gcd.reduce(np.diff(self.opening, append=self.opening[0] + WEEK)))
        return self.step if self.unit == "clock" else 0

    def read(self, labels: pd.Index) -> pd.Index:
        """Parse the labels of new data as those of the sample were."""
        return parse_labels(labels, context_of(self.labels, self.spelling))

    def as_stored(self, labels: pd.Index) -> pd.Index:
        """Return labels of this calendar in the caller's time zone."""
        return labels if self.stored_zone is None else labels.tz_convert(self.stored_zone)

    def comparable(self, labels: pd.Index) -> pd.Index:
        """Return any labels in the form of the sample's own, and on its grid if near it."""
        labels, step = self._same_form(self.read(labels)), self.grid_step
        return on_grid(labels, self.labels[:1], step, self.unit != "clock") if step else labels

    def _same_form(self, labels: pd.Index) -> pd.Index:
        own = self.labels
        if isinstance(own, pd.PeriodIndex) and isinstance(labels, pd.DatetimeIndex):
            return wall_clock(labels).to_period(own.freq)
        if isinstance(own, pd.DatetimeIndex) and isinstance(labels, pd.DatetimeIndex):
            if own.tz is not None and labels.tz is not None:
                return labels.tz_convert(own.tz)
            if own.tz is labels.tz:
                return labels
            if not (self.unit in ("clock", "offset") or self.has_hours):
                local = wall_clock(labels)
                if self.stored_zone is not None and (local != local.normalize()).any():
                    return local.tz_localize(self.stored_zone).tz_convert(own.tz)
                return localised(local, own.tz)
        elif own.dtype == labels.dtype or {own.dtype.kind, labels.dtype.kind} in (
            {"m"},
            {"i", "f"},
        ):
            return labels
        raise ValueError(
            f"The estimator was fitted on labels such as {unboxed(own[0])!r}, and cannot place "
            f"{unboxed(labels[0])!r} in time. Give it the same kind of index as the training data."
        )

    def _open_days(self) -> np.busdaycalendar:
        """Return the trading calendar, which knows holidays only if the index's freq does."""
        known = getattr(self.labels.freq, "calendar", None)
        return known or np.busdaycalendar(weekmask=self.weekdays)

    def _has_holidays(self) -> bool:
        days = np.unique(days_of(self.labels))
        return bool(np.busday_count(days[0], days[-1], weekmask=self.weekdays) >= len(days))

    def _trading_times(self, labels: pd.Index) -> Floats:
        own, days, calendar = days_of(self.labels), days_of(labels), self._open_days()
        nearest = np.minimum(np.searchsorted(own, days), len(own) - 1)
        inside = (days >= own[0]) & (days <= own[-1])
        earlier, later = days < own[0], days > own[-1]
        beyond = np.zeros(len(days), dtype=np.int64)
        beyond[earlier] = -np.busday_count(days[earlier], own[0], busdaycal=calendar)
        beyond[later] = np.busday_count(
            own[-1] + ONE_DAY, days[later] + ONE_DAY, busdaycal=calendar
        )
        if later.any() and self.labels.freq is None:
            steps, rank = np.unique(beyond[later], return_inverse=True)
            if _are_holidays(steps[-1] - len(steps), len(steps), self._has_holidays()):
                beyond[later] = rank + 1
        is_open = np.where(inside, own[nearest] == days, np.is_busday(days, busdaycal=calendar))
        return np.where(is_open, nearest + 1.0 + beyond, np.nan)

    def _hours_around(self, labels: pd.Index) -> tuple[pd.Index, pd.Index]:
        """Return the open hours before the sample and after it, as far as some labels reach."""
        own = self.labels
        days = np.ptp(np.append(days_of(labels), days_of(own[[0, -1]]))).astype(int)
        check_reach(days // 7 * len(self.opening) - len(own), len(own))
        before = self._open_hours(own[:1].append(labels[labels < own[0]]))
        after = self._open_hours(own[-1:].append(labels[labels > own[-1]]))
        return before[before < own[0]], after[after > own[-1]]

    def _open_hours(self, span: pd.Index) -> pd.Index:
        if isinstance(self.labels.freq, pd.offsets.BusinessHour):
            return pd.date_range(span.min(), span.max(), freq=self.labels.freq)
        return open_stamps_over(self.opening, self.labels, span)

    def _hourly_times(self, labels: pd.Index) -> Floats:
        before, after = self._hours_around(labels)
        days, asked = days_of(after), np.unique(days_of(labels))
        last_day = days_of(self.labels[-1:])[0]
        skipped = (days > last_day) & ~np.isin(days, asked)
        n_skipped, n_days = len(np.unique(days[skipped])), int(np.sum(asked > last_day))
        if self.labels.freq is None and _are_holidays(n_skipped, n_days, self._has_holidays()):
            after = after[~skipped]
        found = before.append([self.labels, after]).get_indexer(labels)
        return np.where(found < 0, np.nan, found + 1.0 - len(before))

    def _last_open_hour(self, labels: pd.Index) -> pd.Index:
        before, after = self._hours_around(labels)
        hours = before.append([self.labels, after])
        return hours[np.maximum(hours.get_indexer(labels, method="ffill"), 0)]

    def last_open(self, labels: pd.Index) -> pd.Index:
        """Return parsed labels with each closed time moved to the last open one before it."""
        if self.unit != "trading":
            return labels
        labels = self.comparable(labels)
        if self.has_hours:
            return self._last_open_hour(labels)
        own, days = days_of(self.labels), days_of(labels)
        usual = np.busday_offset(days, 0, roll="backward", busdaycal=self._open_days())
        seen = own[np.maximum(np.searchsorted(own, days, side="right") - 1, 0)]
        latest = np.where((days < own[0]) | (usual > own[-1]), usual, seen)
        return shifted_days(labels, (latest - days).astype(np.int64))

    def _offset_times(self, labels: pd.Index) -> Floats:
        labels, first = wall_clock(labels), wall_clock(self.labels[:1])[0]
        before = pd.date_range(labels.min(), first, freq=self.step, inclusive="left")
        before = before[before < first]
        grid = before.append(pd.date_range(first, max(labels.max(), first), freq=self.step))
        found = grid.get_indexer(labels)
        return np.where(found < 0, np.nan, found + 1.0 - len(before))

    def times(self, labels: pd.Index) -> Ints:
        """Return t for labels, which may lie before or after the sample."""
        labels = self.comparable(labels)
        if self.has_hours:
            t = self._hourly_times(labels)
        elif self.unit == "trading":
            t = self._trading_times(labels)
        elif self.unit == "offset":
            t = self._offset_times(labels)
        elif self.unit == "period":
            t = 1.0 + (labels.asi8 - self.labels.asi8[0]) / self.step
        else:
            first = self.labels[:1]
            ticks = ticks_of(labels, self.unit, first[0]) - ticks_of(first, self.unit, first[0])
            t = 1.0 + ticks / self.step
        off = ~(np.abs(t - np.round(t)) <= (0.05 if isinstance(self.step, float) else 0.0))
        times = np.round(np.where(off, 0.0, t)).astype(np.int64)
        if len(labels) > 1 and not labels.has_duplicates:
            off |= pd.Index(times).duplicated() & ~off.any()
        if off.any() and self.unit == "trading":
            raise ValueError(
                f"The label {labels[off.argmax()]} is not on the calendar of the training data, "
                "which is closed then, or has no observation at that time. Leave out such rows, or "
                "fit on data that has them."
            )
        if off.any():
            steps = ""
            if self.labels.dtype.kind == "i":  # sktime adds a horizon to the last label
                steps = f", or give a pipeline's horizon in multiples of {self.step}"
            raise ValueError(
                f"The label {labels[off.argmax()]} is not on the calendar of the training data, "
                f"which starts {self.labels[0]}, {self.labels[1]}. Resample the new data to it"
                f"{steps}."
            )
        return times

    def last_usual(self) -> pd.Index:
        """Return the last date in local time, at the usual time of day if the clock skipped it."""
        if self.labels.tz is None:
            return self.labels[-1:]
        before, last = wall_clock(self.labels[-2:-1]), wall_clock(self.labels[-1:])
        usual = before + (last.normalize() - before.normalize())
        return usual if localised(usual, self.labels.tz).equals(self.labels[-1:]) else last

    def _later_dates(self, ahead: Ints) -> pd.Index:
        """Return the dates that follow, which keep their time of day on the local clock."""
        own, usual = self.labels, self.last_usual()
        days_apart = (own[-1].toordinal() - own[0].toordinal()) / len(own)
        if own[-1].year + days_apart * len(ahead) / 365 > MAXYEAR:
            raise ValueError(f"The horizon ends after the year {MAXYEAR}. Ask for fewer steps.")
        last = usual.repeat(len(ahead))
        if (freq := self.step if self.unit == "offset" else frequency(own)) is not None:
            local = pd.date_range(usual[0], periods=len(ahead) + 1, freq=freq, unit=own.unit)
            if own.tz is None or is_off_the_clock(local, own.tz):
                return local[1:] if own.tz is None else localised(local[1:], own.tz)
            return pd.date_range(own[-1], periods=len(ahead) + 1, freq=freq, unit=own.unit)[1:]
        if self.unit == "month":
            local = shifted_months(last, ahead * self.step, own.is_month_end.all())
            return localised(local, own.tz)
        return localised(shifted(last, self.unit, ahead * self.step), own.tz)

    def _continuation(self, count: int) -> pd.Index:
        """Return the labels that follow a sample of anything but evenly spaced periods."""
        own, ahead = self.labels, np.arange(1, count + 1)
        last = own[[-1]].repeat(count)
        if self.unit in ("number", "clock"):
            return shifted(last, self.unit, ahead * self.step)
        if self.has_hours and not isinstance(own.freq, pd.offsets.BusinessHour):
            weeks = count // len(self.opening) + 3  # the first is partly past, and a clock may skip
            stamps = open_stamps(self.opening, own, own[-1:], weeks)
            return stamps[stamps > own[-1]][:count]
        if self.unit == "trading" and not self.has_hours:
            days = np.busday_offset(days_of(last), ahead, "backward", busdaycal=self._open_days())
            return shifted_days(last, (days - days_of(last)).astype(np.int64))
        return self._later_dates(ahead)

    def labels_at(self, times: Ints) -> pd.Index:
        """Return the labels of times from 1 on, inside or after the sample."""
        if self.unit == "period":
            ordinals = self.labels.asi8[0] + (times - 1) * self.step
            periods = pd.arrays.PeriodArray(ordinals, dtype=self.labels.dtype)
            return pd.PeriodIndex(periods, name=self.labels.name)
        extra = int(times.max()) - len(self.labels)
        check_reach(extra, len(self.labels))
        labels = self.labels.append(self._continuation(extra)) if extra > 0 else self.labels
        return labels[times - 1].rename(self.labels.name)
