"""The dates that are missing from an index that is otherwise evenly spaced."""

import numpy as np
import pandas as pd

from skbreak.core.compiler import Ints
from skbreak.estimators.inputs.timeline import (
    LONGEST_CLOSURE,
    Timeline,
    days_of,
    open_weekdays,
    ticks_of,
    trades_daily,
    units_of,
    wall_clock,
)

_MOST_MISSING = 0.5  # as a share of all dates; beyond it the index is uneven, not incomplete


def _shifted(labels: pd.Index, unit: str, shifts: Ints) -> pd.Index:
    """Move each label on by its own number of units."""
    if unit == "number":
        return labels + shifts
    if unit == "period":
        return pd.PeriodIndex.from_ordinals(labels.asi8 + shifts, freq=labels.freq)
    if unit == "clock":
        return labels + pd.to_timedelta(shifts, unit="ns")
    if unit == "month":
        end = {"day": 31} if labels.is_month_end.all() else {}
        moved = zip(labels, shifts.tolist(), strict=True)
        return pd.DatetimeIndex([label + pd.DateOffset(months=n, **end) for label, n in moved])
    days = wall_clock(labels) + pd.to_timedelta(shifts * (7 if unit == "week" else 1), unit="D")
    if isinstance(labels, pd.PeriodIndex):
        return days.to_period(labels.freq)
    return days.tz_localize(labels.tz, ambiguous="NaT", nonexistent="shift_forward")


def _missing_trading_days(labels: pd.Index) -> pd.Index:
    """Return the weekdays of each closure that is too long for a holiday, or else of all."""
    days, week = days_of(labels), open_weekdays(labels)
    every = np.arange(days[0], days[-1])
    absent = every[np.is_busday(every, weekmask=week) & ~np.isin(every, days)]
    before = np.searchsorted(days, absent) - 1
    long = np.diff(days).astype(np.int64)[before] > LONGEST_CLOSURE
    missing = _shifted(labels[before], "day", (absent - days[before]).astype(np.int64))
    return missing[long] if Timeline.find(labels.union(missing[long])) else missing


def _missing_dates(labels: pd.Index) -> pd.Index:
    if trades_daily(labels):
        return _missing_trading_days(labels)
    for unit in units_of(labels):
        steps = np.diff(ticks_of(labels, unit, labels[0]))
        counts = np.round(steps / max(steps.min(), 1e-300))
        if steps.min() <= 0 or (1.0 - _MOST_MISSING) * counts.sum() > len(labels):
            continue
        step = steps.sum() / counts.sum() if steps.dtype.kind == "f" else steps.min()
        if np.abs(steps - counts * step).max() <= (0.02 * step if steps.dtype.kind == "f" else 0):
            before = np.repeat(np.arange(len(steps)), counts.astype(np.int64) - 1)
            ahead = np.arange(len(before)) - np.searchsorted(before, before) + 1
            return _shifted(labels[before], unit, ahead * step)
    return labels[:0]


def completed(labels: pd.Index) -> Timeline:
    """Return the calendar of sorted, distinct labels with any missing dates put in."""
    if (timeline := Timeline.find(labels)) is not None:
        return timeline
    missing = _missing_dates(labels)
    full = labels.union(missing.astype(labels.dtype)).rename(labels.name)
    few = len(missing) <= _MOST_MISSING * len(full) and not missing.hasnans
    return (Timeline.find(full) if few else None) or Timeline.of(labels)
