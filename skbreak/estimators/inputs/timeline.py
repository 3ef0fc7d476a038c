"""The calendar of a sample, which turns any label into the time t of the trend."""

import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from skbreak.core.compiler import Floats, Ints

LONGEST_CLOSURE = 14  # calendar days between two trading days
_MOST_HOLIDAYS = 0.15  # as a share of the trading days


def wall_clock(labels: pd.Index) -> pd.DatetimeIndex:
    """Return dated labels as local times with no time zone."""
    if isinstance(labels, pd.PeriodIndex):
        return labels.to_timestamp()
    return labels if labels.tz is None else labels.tz_localize(None)


def days_of(labels: pd.Index) -> NDArray[np.datetime64]:
    return wall_clock(labels).to_numpy().astype("datetime64[D]")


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


def open_weekdays(labels: pd.Index) -> list[bool]:
    seen = np.bincount((ticks_of(labels, "day", None) + 3) % 7, minlength=7) > 0
    return [True] * 4 + [bool(seen[4] or not seen[6]), bool(seen[5]), bool(seen[6])]


def trades_daily(labels: pd.Index) -> bool:
    """Tell whether the labels are days that follow each other, but never on some weekend day."""
    if isinstance(labels, pd.PeriodIndex):
        daily = labels.freqstr in ("D", "B")
    else:
        daily = units_of(labels)[0] == "day"
    return (
        daily and not all(open_weekdays(labels)) and np.diff(days_of(labels)).min().astype(int) == 1
    )


def _long_closure(labels: pd.Index) -> int | None:
    """Return where the longest closure starts, if they are too long or too many to be holidays."""
    days = days_of(labels)
    closures = np.diff(days).astype(np.int64)
    skipped = np.busday_count(days[:-1], days[1:], weekmask=open_weekdays(labels)) - 1
    too_many = skipped.sum() > 5 + _MOST_HOLIDAYS * len(days)
    return int(skipped.argmax()) if too_many or closures.max() > LONGEST_CLOSURE else None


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
        return labels.freq or labels.inferred_freq


def _gap(labels: pd.Index, i: int) -> ValueError:
    return ValueError(
        f"The dates have a gap or an uneven step between {labels[i]} and {labels[i + 1]}. Fill in "
        "the missing observations (asfreq or reindex, then interpolate), keep one unbroken "
        "stretch, or use reset_index(drop=True) to take the rows as consecutive."
    )


@dataclass(frozen=True, eq=False)
class Timeline:
    """Sorted labels that stand for t = 1, ..., T, and the rule that continues them."""

    labels: pd.Index
    unit: str
    step: Any = 1

    @classmethod
    def find(cls, labels: pd.Index) -> "Timeline | None":
        """Return the calendar of sorted, distinct labels, or None if it is broken."""
        if len(labels) == 1:
            raise ValueError("Too few observations: 1 sample is not a series. Pass a longer one.")
        for unit in units_of(labels):
            steps = np.diff(ticks_of(labels, unit, labels[0]))
            rounding = 0.02 * steps.min() if steps.dtype.kind == "f" else 0
            if steps.min() > 0 and steps.max() - steps.min() <= rounding:
                return cls(labels, unit, (steps.mean() if rounding else steps[0]).item())
        if trades_daily(labels):
            return cls(labels, "trading") if _long_closure(labels) is None else None
        freq = frequency(labels) if isinstance(labels, pd.DatetimeIndex) else None
        return None if freq is None else cls(labels, "offset", freq)

    @classmethod
    def of(cls, labels: pd.Index) -> "Timeline":
        """Return the calendar of sorted, distinct labels, or say where it is broken."""
        if (timeline := cls.find(labels)) is not None:
            return timeline
        if trades_daily(labels):
            raise _gap(labels, _long_closure(labels) or 0)
        steps = np.diff(ticks_of(labels, units_of(labels)[0], labels[0]))
        usual = np.sort(steps)[(len(steps) - 1) // 2]
        raise _gap(labels, int((np.abs(steps - usual) > 0.02 * usual).argmax()))

    def comparable(self, labels: pd.Index) -> pd.Index:
        """Return parsed labels in the same form as the sample's own."""
        own = self.labels
        if isinstance(own, pd.PeriodIndex) and isinstance(labels, pd.DatetimeIndex):
            return wall_clock(labels).to_period(own.freq)
        if isinstance(own, pd.DatetimeIndex) and isinstance(labels, pd.DatetimeIndex):
            if own.tz is not None and labels.tz is not None:
                return labels.tz_convert(own.tz)
            if own.tz is labels.tz or self.unit not in ("clock", "offset"):
                return labels
        elif own.dtype == labels.dtype or {own.dtype.kind, labels.dtype.kind} in (
            {"m"},
            {"i", "f"},
        ):
            return labels
        raise ValueError(
            f"The estimator was fitted on labels such as {own[0]!r}, and cannot place "
            f"{labels[0]!r} in time. Give it the same kind of index as the training data."
        )

    def _open_days(self) -> np.busdaycalendar:
        """Return the trading calendar, which knows holidays only if the index's freq does."""
        known = getattr(self.labels.freq, "calendar", None)
        return known or np.busdaycalendar(weekmask=open_weekdays(self.labels))

    def _trading_times(self, labels: pd.Index) -> Floats:
        own, days, calendar = days_of(self.labels), days_of(labels), self._open_days()
        nearest = np.minimum(np.searchsorted(own, days), len(own) - 1)
        inside = (days >= own[0]) & (days <= own[-1])
        early, late = np.minimum(days, own[nearest]), np.maximum(days, own[nearest])
        beyond = np.busday_count(early, late, busdaycal=calendar) * np.where(days < own[0], -1, 1)
        later = days > own[-1]
        if later.any() and self.labels.freq is None:
            # The holidays to come are unknown. If the new days run on from the sample with few
            # weekdays missing, those are the holidays. Sparser days are a horizon with gaps.
            steps, rank = np.unique(beyond[later], return_inverse=True)
            has_holidays = np.busday_count(own[0], own[-1], busdaycal=calendar) >= len(own)
            allowed = _MOST_HOLIDAYS * len(steps) + (len(steps) >= 3)
            if (has_holidays or len(steps) >= 10) and steps[-1] - len(steps) <= allowed:
                beyond[later] = rank + 1
        is_open = np.where(inside, own[nearest] == days, np.is_busday(days, busdaycal=calendar))
        return np.where(is_open, nearest + 1.0 + beyond, np.nan)

    def last_open(self, labels: pd.Index) -> pd.Index:
        """Return parsed labels with each holiday of the sample moved to the day before it."""
        if self.unit != "trading":
            return labels
        labels = self.comparable(labels)
        own, days = days_of(self.labels), days_of(labels)
        before = np.maximum(np.searchsorted(own, days, side="right") - 1, 0)
        closed = (days > own[before]) & (days < own[-1])
        return labels.where(~closed, self.labels[before]) if closed.any() else labels

    def _offset_times(self, labels: pd.Index) -> Floats:
        first = self.labels[0]
        before = pd.date_range(labels.min(), first, freq=self.step, inclusive="left")
        before = before[before < first]
        grid = before.append(pd.date_range(first, max(labels.max(), first), freq=self.step))
        found = grid.get_indexer(labels)
        return np.where(found < 0, np.nan, found + 1.0 - len(before))

    def times(self, labels: pd.Index) -> Ints:
        """Return t for parsed labels, which may lie before or after the sample."""
        labels, first = self.comparable(labels), self.labels[:1]
        if self.unit == "trading":
            t = self._trading_times(labels)
        elif self.unit == "offset":
            t = self._offset_times(labels)
        else:
            ticks = ticks_of(labels, self.unit, first[0]) - ticks_of(first, self.unit, first[0])
            t = 1.0 + ticks / self.step
        off = ~(np.abs(t - np.round(t)) <= (0.05 if isinstance(self.step, float) else 0.0))
        times = np.round(np.where(off, 0.0, t)).astype(np.int64)
        if not labels.has_duplicates:
            off |= pd.Index(times).duplicated() & ~off.any()
        if off.any():
            strided = self.labels.dtype.kind == "i"  # sktime adds a horizon to the last label
            steps = f", or give a pipeline's horizon in multiples of {self.step}" * strided
            raise ValueError(
                f"The label {labels[off.argmax()]} is not on the calendar of the training data, "
                f"which starts {self.labels[0]}, {self.labels[1]}. Resample the new data to it"
                f"{steps}."
            )
        return times

    def _continuation(self, count: int) -> pd.Index:
        """Return the labels that follow the sample."""
        own, ahead = self.labels, np.arange(1, count + 1)
        last = own[[-1]].repeat(count)
        if self.unit in ("number", "period"):
            ticks = ticks_of(last, self.unit, None) + ahead * self.step
            is_period = self.unit == "period"
            return (
                pd.PeriodIndex.from_ordinals(ticks, freq=own.freq) if is_period else pd.Index(ticks)
            )
        if self.unit == "clock":
            return last + pd.to_timedelta(ahead * self.step, unit="ns")
        if self.unit == "trading":
            days = np.busday_offset(days_of(last), ahead, busdaycal=self._open_days())
            if isinstance(own, pd.PeriodIndex):
                return pd.DatetimeIndex(days).to_period(own.freq)
            return (wall_clock(last) + (days - days_of(last))).tz_localize(own.tz)
        freq = frequency(own)
        if freq is not None:
            return pd.date_range(own[-1], periods=count + 1, freq=freq)[1:]
        month_end = {"day": 31} if self.unit == "month" and own.is_month_end.all() else {}
        offsets = [{f"{self.unit}s": int(i * self.step), **month_end} for i in ahead]
        return pd.DatetimeIndex([own[-1] + pd.DateOffset(**offset) for offset in offsets])

    def labels_at(self, times: Ints) -> pd.Index:
        """Return the labels of times from 1 on, inside or after the sample."""
        extra = int(times.max()) - len(self.labels)
        labels = self.labels.append(self._continuation(extra)) if extra > 0 else self.labels
        return labels[times - 1].rename(self.labels.name)
