"""A clean series in time order, which is what every estimator is fitted on."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd

from skbreak.core.compiler import Flags, Floats, Ints
from skbreak.estimators.inputs.gaps import calendar_of, continued, find_calendar
from skbreak.estimators.inputs.labels import Parsed, parse_labels, read_labels
from skbreak.estimators.inputs.limits import check_reach
from skbreak.estimators.inputs.table import EPSILON, Table, describe, read_table, to_pandas
from skbreak.estimators.inputs.timeline import Timeline, frequency
from skbreak.exceptions import UnknownTimeWarning
from skbreak.warn import warn


@dataclass(frozen=True, eq=False)
class Sample:
    """Observations 1 to T, with the labels that the caller gave them. A gap is NaN."""

    values: Floats
    labels: pd.Index
    timeline: Timeline
    name: Any
    resolution: float
    rows: Ints  # where each observation stood in the caller's container, or -1
    n_rows: int  # that container's length, with any missing values at its ends
    trailing: int = 0  # the periods of NaN after the last observation, if gaps are allowed
    padded: bool = False  # the caller's rows are evenly spaced, with NaN in closed time

    @property
    def lacks_frequency(self) -> bool:
        """Tell whether the caller's labels are dates that sktime cannot continue."""
        timeline = self.timeline
        if self.padded or len(timeline.labels) < 3:
            return False
        if isinstance(timeline.labels, pd.DatetimeIndex):
            return bool(timeline.grid or timeline.stored_zone) or not frequency(timeline.labels)
        return bool(timeline.opening)

    @cached_property
    def scale(self) -> float:
        """Return a power of two near the largest value. Dividing by it loses no digit."""
        return float(2.0 ** np.frexp(np.fmax.reduce(np.abs(self.values)))[1])

    @cached_property
    def n_observed(self) -> int:
        """Return the number of values that are not missing."""
        return len(self.values) - int(np.count_nonzero(np.isnan(self.values)))

    @property
    def scaled(self) -> Floats:
        """Return the values within (-1, 1), so that no square overflows or underflows."""
        return self.values / self.scale

    @property
    def noise_floor(self) -> float:
        """Return the size of residual in `scaled` that rounding alone could explain."""
        return max(self.resolution, EPSILON * max(32.0, 4.0 * len(self.values) ** 0.5))

    def dates(self, breaks: Ints) -> list[Any]:
        """Return the label of the last observation before each break."""
        return self.labels[breaks - 1].tolist() if len(breaks) else []

    def following(self, count: int) -> Ints:
        """Return t for rows that have no labels, and are taken to follow the caller's last row."""
        return len(self.values) + self.trailing + 1 + np.arange(count)

    def reaching(self, parsed: pd.Index) -> "Sample":
        """Return the sample with time run on to the latest label, if that is on its calendar."""
        try:
            beyond = int(self.timeline.times(parsed[[parsed.argmax()]])[0]) - len(self.values)
        except ValueError:
            return self
        check_reach(beyond, len(self.values))
        return replace(self, trailing=max(self.trailing, beyond))

    def is_same(self, values: Floats, expected: Floats) -> bool:
        """Tell whether a column equals `expected`, laid out as the training data was."""
        if len(values) != self.n_rows:
            return False
        tolerance = 4.0 * self.resolution * self.scale
        return np.allclose(values[self.rows], expected, 0.0, tolerance, equal_nan=True)

    def times_of(self, labels: pd.Index | None, n_rows: int, is_training: bool) -> Ints:
        """Return t for each row of new data, from its labels if it has any."""
        if labels is not None:
            parsed = self.timeline.read(labels)
            if self.padded or self.n_rows > len(self.values):  # there were rows in closed time
                parsed = self.timeline.last_open(parsed)
            return self.timeline.times(parsed)
        if is_training:
            times = np.arange(n_rows) + 1 - self.rows[self.rows >= 0].min()
            times[self.rows] = np.arange(1, len(self.rows) + 1)
            return times
        warn(
            "The data has no time labels and is not the training data, so it is taken to follow "
            "the training sample directly. To give the time, pass pandas data with an index "
            '(keep it through a Pipeline with set_output(transform="pandas")), or use the '
            "time_column parameter of the skbreak.sklearn estimators.",
            UnknownTimeWarning,
        )
        return self.following(n_rows)

    def extended(self, table: Table, gaps: bool = False, refit: bool = False) -> "Sample":
        """Return the sample with new observations, which replace old ones at the same dates.

        New data can show other opening hours. If those would move the old observations in time,
        they are taken only for a `refit`.
        """
        own, values = self.timeline.labels, table.values[:, 0]
        if table.labels is None:
            parsed = self.timeline.labels_at(self.following(len(values)))
            shown = self.timeline.as_stored(parsed)
        else:
            parsed, shown = self.timeline.comparable(table.labels), table.labels
        seen = ~np.isnan(values)
        kept = ~own.isin(parsed[seen]) & ~np.isnan(self.values)
        values = np.append(self.values[kept], values[seen])[:, None]
        labels = self.labels[kept].append(shown[seen])
        times = self.timeline.as_stored(own[kept].append(parsed[seen]))
        if labels.dtype != self.labels.dtype:
            labels = times
        if times.dtype.kind in "iuf":  # revised rows come last, and would look like a shuffle
            order = times.argsort()
            values, labels, times = values[order], labels[order], times[order]
            times = parse_labels(times)  # 201501 to 201512 were numbers, until 201601 came
        elif labels.dtype == times.dtype:
            times = labels  # which may be off the grid
        whole = Table(values, labels, [self.name], (max(self.resolution, table.resolution),))
        calendar = partial(_calendar_after, self.timeline, refit)
        sample = samples_of(whole, gaps, calendar, Parsed(times, self.timeline.spelling))[0]
        sample = replace(sample, padded=self.padded)
        if self.trailing:
            sample = sample.reaching(self.timeline.labels_at(self.following(1) - 1))
        return sample.reaching(parsed) if gaps and not seen.all() else sample


def time_order(parsed: pd.Index) -> Ints:
    """Return the rows from the earliest to the latest, or name a date that is repeated."""
    if not parsed.is_unique:
        raise ValueError(
            f"The date {parsed[parsed.duplicated().argmax()]} is repeated in the index. Drop or "
            "average the duplicate rows, or split the series if several are stacked."
        )
    return np.arange(len(parsed)) if parsed.is_monotonic_increasing else parsed.argsort()


def _calendar_after(
    known: Timeline, refit: bool, labels: pd.Index, gaps: bool
) -> tuple[Timeline, pd.Index]:
    """Return the calendar of a sample that has grown, on the grid that it had."""
    if known.unit == "number":
        return calendar_of(labels, gaps)
    on_grid = known.comparable(labels)
    timeline, placed = calendar_of(known.as_stored(on_grid), gaps)
    if not timeline.grid and (known.grid or (on_grid != labels).any()):
        timeline = replace(timeline, grid=known.grid_step)
    start = timeline.as_stored(timeline.labels[: len(known.labels)])
    moves = not start.equals(known.as_stored(known.labels))
    if gaps and moves and not refit and timeline.opening != known.opening:
        return continued(known, on_grid), on_grid
    return timeline, placed


def _are_closed(labels: pd.Index, missing: Flags) -> bool:
    """Tell whether the rows that are not missing make a calendar with closed time."""
    timeline, _ = find_calendar(labels[~missing])
    if timeline is None or timeline.unit != "trading":
        return False
    return bool(timeline.opening) or len(timeline.labels) == np.sum(~missing)


def _is_even(labels: pd.Index) -> bool:
    if isinstance(labels, pd.PeriodIndex):
        return bool(np.ptp(np.diff(labels.asi8)) == 0)
    return frequency(labels) is not None


def _observed_span(table: Table, missing: Flags) -> tuple[int, int]:
    """Return where the rows start and stop that lie between missing values at the ends."""
    if not missing.any():
        return 0, len(missing)
    if missing.all(axis=0).any():
        raise ValueError(
            f"{describe(table.names[missing.all(axis=0).argmax()])} has no observation: every row "
            "has a missing value (NaN). Drop it."
        )
    start = missing.argmin(axis=0).max()
    stop = len(missing) - missing[::-1].argmin(axis=0).max()
    if start >= stop:
        raise ValueError("There is no observation: every row has a missing value (NaN).")
    return start, stop


def samples_of(
    table: Table,
    gaps: bool = False,
    calendar: Callable[[pd.Index, bool], tuple[Timeline, pd.Index]] = calendar_of,
    times: Parsed | None = None,
) -> list[Sample]:
    """Return each column in time order, from the first to the last row that has all of them.

    Closed time is left out. Any other missing value or date is NaN if `gaps`, and else an error.
    `times` are the table's labels, if they have been read.
    """
    n_rows = len(table.values)
    labels = pd.RangeIndex(n_rows) if table.labels is None else table.labels
    parsed, spelling = times or read_labels(labels)
    rows = time_order(parsed)
    ordered = parsed.is_monotonic_increasing or parsed.is_monotonic_decreasing
    if not ordered and parsed.dtype.kind == "i" and parsed[rows[0]] == 0:
        raise ValueError(
            "The index looks like row numbers that a sort has shuffled, so the order in time is "
            "unclear. Use reset_index(drop=True) if the rows are in order, or else sort_index()."
        )
    missing = np.isnan(table.values.take(rows, axis=0))
    start, stop = _observed_span(table, missing)
    rows, missing = rows[start:stop], missing[start:stop]
    take = slice(start, stop) if parsed.is_monotonic_increasing else rows
    absent = np.asarray(missing.any(axis=1))
    padded = False
    if absent.any() and _are_closed(parsed[take], absent):
        padded = _is_even(parsed[take])
        take = rows = rows[~absent]
    elif absent.any() and not gaps:
        row, column = np.argwhere(missing)[0]
        raise ValueError(
            f"{describe(table.names[column])} has a missing value (NaN) inside the sample, at "
            f"{labels[rows[row]]}. Fill it in, for example with interpolate, or keep one "
            "unbroken stretch."
        )
    timeline, placed = calendar(parsed[take], gaps)
    timeline = replace(timeline, spelling=spelling) if spelling else timeline
    values, stored = table.values.take(rows, axis=0), timeline.as_stored(timeline.labels)
    shown = stored if parsed is labels and not timeline.grid else labels[take]
    if len(timeline.labels) > len(rows):
        found = placed.get_indexer(timeline.labels)
        rows, values = np.where(found < 0, -1, rows[found]), values[found]
        values[found < 0] = np.nan
        shown = _with_missing(labels[take], stored, found)
    samples = [
        Sample(values[:, j].copy(), shown, timeline, name, resolution, rows, n_rows, 0, padded)
        for j, (name, resolution) in enumerate(zip(table.names, table.resolutions, strict=True))
    ]
    return [each.reaching(parsed) for each in samples] if gaps and stop < n_rows else samples


def _with_missing(shown: pd.Index, parsed: pd.Index, found: Ints) -> pd.Index:
    """Return the caller's labels, and the parsed ones for dates that the caller left out."""
    if shown.dtype == parsed.dtype:
        return parsed.where(found < 0, shown[found])
    return pd.Index(
        np.where(found < 0, parsed.astype(object), shown.astype(object)[found]),
        object,
        name=shown.name,
    )


def read_sample(data: Any, gaps: bool = False) -> Sample:
    """Return the one series that data holds."""
    return samples_of(read_table(data, single=True), gaps)[0]


def read_target(X: Any, y: Any) -> Sample:
    """Return the series y, which takes the time labels of X if it has none. It may have gaps."""
    table = read_table(y, single=True)
    if X is not None and table.labels is None:
        frame, labelled = to_pandas(X)
        if len(frame) != len(table.values):
            raise ValueError(
                f"X has {len(frame)} rows and y has {len(table.values)}. Give both the same rows."
            )
        table = table._replace(labels=frame.index if labelled else None)
    return samples_of(table, gaps=True)[0]
