"""The seasonal periods that a calendar suggests, and the season of each date."""

import numpy as np
import pandas as pd

from skbreak.core.compiler import Ints
from skbreak.estimators.inputs.labels import wall_clock
from skbreak.estimators.inputs.opening import cycles_of, places_in
from skbreak.estimators.inputs.sample import Sample
from skbreak.estimators.inputs.timeline import Timeline, days_of
from skbreak.model.patterns import YEAR, Dates
from skbreak.model.seasons import Cycle, plain_period, shown_cycle

_DAY = 86_400.0
_YEAR = YEAR * _DAY
_PARTS_OF_A_YEAR = (2, 3, 4, 6, 12, 24, 26, 52)
_PERIODS_IN_A_YEAR = {pd.offsets.YearEnd: 1, pd.offsets.QuarterEnd: 4, pd.offsets.MonthEnd: 12}
_LONGEST_PERIOD = 2016  # a week of five-minute steps


def _step(timeline: Timeline) -> float | None:
    """Return the mean seconds between observations, or None if the labels are not dates."""
    labels = timeline.labels
    if not isinstance(labels, pd.PeriodIndex | pd.DatetimeIndex):
        return None
    if isinstance(labels, pd.PeriodIndex):
        per_year = _PERIODS_IN_A_YEAR.get(type(labels.freq))
        if per_year:  # far quicker than by timestamps
            return timeline.step * _YEAR / per_year
    ends = wall_clock(labels[[0, -1]]) if isinstance(labels, pd.PeriodIndex) else labels
    span = ends[-1].to_pydatetime(warn=False) - ends[0].to_pydatetime(warn=False)
    return span.total_seconds() / (len(labels) - 1)


def calendar_periods(timeline: Timeline) -> list[int]:
    """List the observations in a day and a week, or else in a year, shortest first."""
    step = _step(timeline)
    if timeline.unit == "trading":
        periods = map(len, cycles_of(timeline.usual_opening))
        return [period for period in periods if period <= _LONGEST_PERIOD]
    if step is None:
        return []
    if step > 1.5 * _DAY:
        return [n for n in _PARTS_OF_A_YEAR if abs(n * step / _YEAR - 1.0) < 0.03]
    counts = [span / step for span in (_DAY, 7.0 * _DAY)]
    return [
        round(n) for n in counts if 1.5 < n <= _LONGEST_PERIOD and abs(n / round(n) - 1) < 0.005
    ]


def phases_at(timeline: Timeline, period: int, times: Ints) -> Ints:
    """Return the season, from 0, of times from 1 on.

    The calendar decides where counting would drift: over holidays, years of 53 weeks and changes
    of the clock.
    """
    labels = timeline.labels
    zoned = getattr(labels, "tz", None) is not None and timeline.unit == "clock"
    if timeline.unit == "trading":
        for open_times in cycles_of(timeline.usual_opening):
            if len(open_times) == period:
                return places_in(open_times, timeline.labels_at(times))
    drifts = period in (26, 52) or zoned
    if not drifts or period not in calendar_periods(timeline):
        return (times - 1) % period
    dates = wall_clock(timeline.labels_at(times))
    step = _step(timeline) or 0.0
    if step > _DAY:
        return np.minimum((dates.day_of_year.to_numpy(np.int64) - 1) * period // 364, period - 1)
    since = (dates - wall_clock(labels[:1])[0]).total_seconds().to_numpy()
    return np.round(since / step).astype(np.int64) % period


def step_in_days(timeline: Timeline) -> float:
    """Return the usual days from one dated observation to the next, with no closed time."""
    if timeline.unit == "trading":
        return 1.0 / len(cycles_of(timeline.usual_opening)[0]) if timeline.has_hours else 1.0
    days = (_step(timeline) or 0.0) / _DAY
    return float(round(days)) if abs(days - round(days)) < 0.01 * min(days, 1.0) else days


def rows_in_a_year(timeline: Timeline) -> float:
    """Return the mean number of dated observations in a year, with holidays counted as open."""
    if timeline.unit == "trading":
        return len(timeline.usual_opening) * YEAR / 7.0
    return YEAR / step_in_days(timeline)


def _days_covered(timeline: Timeline, labels: pd.Index, days: Ints) -> tuple[Ints, Ints]:
    """Return the first and the last day of each row. A label late in its month ends its row."""
    if step_in_days(timeline) <= 1.0:
        return days, days
    if isinstance(labels, pd.PeriodIndex):
        following = pd.PeriodIndex.from_ordinals(labels.asi8 + timeline.step, freq=labels.freq)
        return days, days_of(following).astype(np.int64) - 1
    if timeline.unit != "month":
        return days, days + round(step_in_days(timeline)) - 1
    months = days.astype("datetime64[D]").astype("datetime64[M]").astype(np.int64)
    first = months - (timeline.step - 1 if timeline.labels[0].day > 20 else 0)
    starts, stops = (
        m.astype("datetime64[M]").astype("datetime64[D]").astype(np.int64)
        for m in (first, first + timeline.step)
    )
    return starts, stops - 1


def dates_at(timeline: Timeline, labels: pd.Index, phases: Ints) -> Dates:
    """Return where the times from 1 on stand, given their labels and their phases."""
    times = np.arange(1, len(labels) + 1)
    if not isinstance(labels, pd.PeriodIndex | pd.DatetimeIndex):
        return Dates(times, np.zeros(len(times)), 0 * times, 0 * times, phases)
    days = wall_clock(labels).to_numpy().astype("datetime64[s]").astype(np.int64) / _DAY
    covered = _days_covered(timeline, labels, np.floor(days).astype(np.int64))
    return Dates(times, days, *covered, phases)


def cycle_of(sample: Sample, period: int) -> Cycle:
    """Return the cycle of a whole period, on the calendar if it has that period."""
    return Cycle(period, phases_at(sample.timeline, period, np.arange(1, len(sample.values) + 1)))


def _calendar_cycles(sample: Sample) -> list[Cycle]:
    periods = calendar_periods(sample.timeline)
    return [cycle_of(sample, period) for period in periods if 2 * period <= len(sample.values)]


def shown_by_calendar(sample: Sample) -> Cycle | None:
    """Return the calendar's cycle that the data show, if there is one."""
    cycles = _calendar_cycles(sample)
    return shown_cycle(sample.scaled, cycles, sample.noise_floor) if cycles else None


def has_calendar(sample: Sample) -> bool:
    """Tell whether the labels are dates."""
    return isinstance(sample.timeline.labels, pd.PeriodIndex | pd.DatetimeIndex)


def plain_season(sample: Sample) -> int | None:
    """Return the period of a plainly seasonal series: by its calendar if it has one."""
    cycles = _calendar_cycles(sample) if has_calendar(sample) else None
    return plain_period(sample.scaled, sample.noise_floor, cycles)
