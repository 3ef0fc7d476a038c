"""The calendar of an index that lacks some dates, or whose stamps are a little off."""

from dataclasses import replace

import numpy as np
import pandas as pd

from skbreak.estimators.inputs.jitter import find_grid, moved_back
from skbreak.estimators.inputs.opening import find_opening, is_closed, lost_days
from skbreak.estimators.inputs.timeline import (
    Timeline,
    days_of,
    lost_stamps,
    shifted,
    shifted_days,
    shifted_months,
    ticks_of,
    trades_daily,
    units_of,
)
from skbreak.estimators.inputs.zones import find_zone, has_fixed_offset
from skbreak.exceptions import UnknownTimeWarning
from skbreak.tuning import calendars as tuning
from skbreak.warn import warn

_HOUR = 3_600 * 10**9
# The rules that an error may suggest for `resample`, each with its length in seconds.
_RULES = {
    **{f"{n}ms": n / 1000 for n in (1, 10, 100)},
    **{f"{n}s": n for n in (1, 2, 5, 10, 30)},
    **{f"{n}min": 60 * n for n in (1, 2, 5, 10, 30)},
    **{f"{n}h": 3600 * n for n in (1, 2, 6, 12)},
    **{f"{n}D": 86_400 * n for n in (1, 2, 7, 14)},
}
_LONG_RULES = {"MS": 2.6e6, "QS": 7.9e6, "YS": 3.2e7}


def _missing_open_times(trading: Timeline) -> pd.Index:
    """Return the open days or hours that a trading calendar lacks, other than holidays."""
    labels = trading.labels
    if trading.has_hours:
        return lost_stamps(trading.opening, labels)
    days = days_of(labels)
    lost = lost_days(days, trading.weekdays)
    before = np.searchsorted(days, lost) - 1
    return shifted_days(labels[before], (lost - days[before]).astype(np.int64))


def _missing_dates(labels: pd.Index) -> pd.Index:
    for unit in units_of(labels):
        steps = np.diff(ticks_of(labels, unit, labels[0]))
        counts = np.round(steps / max(steps.min(), 1e-300))
        if steps.min() <= 0 or (1.0 - tuning.MOST_MISSING) * counts.sum() > len(labels):
            continue
        step = steps.sum() / counts.sum() if steps.dtype.kind == "f" else steps.min()
        if np.abs(steps - counts * step).max() <= (0.02 * step if steps.dtype.kind == "f" else 0):
            before = np.repeat(np.arange(len(steps)), counts.astype(np.int64) - 1)
            ahead = np.arange(len(before)) - np.searchsorted(before, before) + 1
            if unit == "month":
                return shifted_months(labels[before], ahead * step, labels.is_month_end.all())
            return shifted(labels[before], unit, ahead * step)
    return labels[:0]


def _joined(labels: pd.Index, more: pd.Index) -> pd.Index:
    return labels.union(more.astype(labels.dtype)).rename(labels.name)


def _with_even_steps(labels: pd.Index) -> Timeline | None:
    return Timeline.find(_joined(labels, _missing_dates(labels)))


def _with_closed_time(labels: pd.Index) -> Timeline | None:
    opening = find_opening(labels)
    if not opening and not trades_daily(labels):
        return None
    trading = Timeline(labels, "trading", opening=opening)
    full = _joined(labels, _missing_open_times(trading))
    return replace(trading, labels=full) if opening else Timeline.find(full)


def _completed(labels: pd.Index) -> Timeline | None:
    """Return the calendar that exact labels fit with the fewest dates put in, if they fit one."""
    if (timeline := Timeline.find(labels)) is not None:
        return timeline
    most = len(labels) / (1.0 - tuning.MOST_MISSING)
    found = (_with_closed_time(labels), _with_even_steps(labels))
    fitting = [each for each in found if each is not None and len(each.labels) <= most]
    return min(fitting, key=lambda each: len(each.labels), default=None)


def _on_own_clock(labels: pd.Index) -> tuple[Timeline | None, pd.Index]:
    exact = _completed(labels)
    if exact is not None and not (exact.has_hours and is_closed(exact.opening, labels).any()):
        return exact, labels
    if (grid := find_grid(labels)) is not None:
        moved = moved_back(labels, grid.errors)
        if (timeline := _completed(moved)) is not None:
            return replace(timeline, grid=grid.step), moved
    return exact, labels


def _may_follow_a_clock(labels: pd.Index, timeline: Timeline | None) -> bool:
    """Tell whether stamps are irregular in a way that changes of an unknown clock might explain."""
    if not isinstance(labels, pd.DatetimeIndex) or labels.freq is not None:
        return False
    if labels.tz is not None and not has_fixed_offset(labels.tz):
        return False
    if timeline is not None and (timeline.unit == "clock" or timeline.has_hours):
        is_exact = len(timeline.labels) == len(labels) and not timeline.grid
        return not is_exact and (timeline.has_hours or timeline.step > _HOUR)
    return bool(np.ptp((labels - labels.normalize()).asi8))


def _on_local_clock(labels: pd.Index, own: Timeline | None) -> tuple[Timeline, pd.Index] | None:
    """Return the calendar that stamps have in another zone, if it needs no more dates put in."""
    stamps = labels.tz_localize("UTC") if labels.tz is None else labels
    if (zone := find_zone(stamps)) is None:
        return None
    local, placed = _on_own_clock(stamps.tz_convert(zone))
    if local is None or local.unit == "clock":
        return None
    return (local, placed) if own is None or len(local.labels) <= len(own.labels) else None


def find_calendar(labels: pd.Index) -> tuple[Timeline | None, pd.Index]:
    """Return the calendar of sorted, distinct labels, with gaps, and the labels as it has them."""
    own, placed = _on_own_clock(labels)
    if not _may_follow_a_clock(labels, own) or (found := _on_local_clock(labels, own)) is None:
        return own, placed
    if labels.tz is not None:
        return replace(found[0], stored_zone=labels.tz), found[1]
    warn(
        "The stamps move by an hour when the clocks change, as local times do that were stored in "
        "UTC. As they stand, days and seasons may be misread. Give them their zone, as in "
        f'y.tz_localize("UTC").tz_convert("{found[0].labels.tz}").',
        UnknownTimeWarning,
    )
    return own, placed


def _resampling_rule(labels: pd.Index) -> str | None:
    """Return the shortest usual rule that leaves few bins empty."""
    rules = _RULES | _LONG_RULES if isinstance(labels, pd.DatetimeIndex) else _RULES
    mean_step = (labels[-1] - labels[0]).total_seconds() / len(labels)
    rows = pd.Series(1, labels)
    for rule, seconds in rules.items():
        if 2 * seconds > mean_step and rows.resample(rule).count().eq(0).mean() < 0.25:
            return rule
    return None


def _uneven(labels: pd.Index) -> ValueError:
    steps = np.diff(ticks_of(labels, units_of(labels)[0], labels[0]))
    i = int(np.abs(steps - np.median(steps)).argmax())
    hint = ""
    if isinstance(labels, pd.DatetimeIndex | pd.TimedeltaIndex):
        way_out = f'resample("{_resampling_rule(labels) or "YS"}").mean()'
    elif isinstance(labels, pd.PeriodIndex):
        way_out = "resample(...).mean() at a longer period"
    else:
        way_out = "groupby(y.index // step).mean()"
        hint = " If the numbers stand for dates, convert them with pandas.to_datetime instead."
    return ValueError(
        f"The dates are uneven, or most are missing: there is a gap between {labels[i]} and "
        f"{labels[i + 1]}, for one. Put them on an even grid with y.{way_out}, which uses every "
        "observation (sum() for amounts), or use reset_index(drop=True) to take the rows as "
        f"consecutive.{hint}"
    )


def calendar_of(labels: pd.Index, gaps: bool) -> tuple[Timeline, pd.Index]:
    """Return what `find_calendar` does, or say where the labels are broken."""
    timeline, placed = find_calendar(labels)
    if timeline is None:
        raise _uneven(labels)
    if not gaps and len(timeline.labels) > len(labels):
        i = int(np.argmax(timeline.labels[: len(labels)] != placed))
        raise ValueError(
            f"The dates have a gap between {labels[i - 1]} and {labels[i]}. Fill in the missing "
            "observations (resample(...).mean(), then interpolate), keep one unbroken stretch, or "
            "use reset_index(drop=True) to take the rows as consecutive."
        )
    return timeline, placed


def continued(known: Timeline, labels: pd.Index) -> Timeline:
    """Return a calendar with later labels added under its own rule, so that no time moves."""
    later = labels[labels > known.labels[-1]]
    new = known.labels[-1:].append(later)
    if known.unit == "trading":
        missing = _missing_open_times(replace(known, labels=new, opening=known.usual_opening))
    else:
        missing = known.labels_at(np.arange(1, known.times(new).max() + 1))
    return replace(known, labels=_joined(_joined(known.labels, labels), missing))
