"""The series of a wide frame or a panel, side by side on the calendar that covers them all."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from skbreak.core.compiler import Floats
from skbreak.estimators.inputs.each_series import check_any_series, each_series
from skbreak.estimators.inputs.labels import Parsed, Reader, parse_labels
from skbreak.estimators.inputs.many_series import naming
from skbreak.estimators.inputs.options import unboxed
from skbreak.estimators.inputs.sample import Sample, samples_of, time_order
from skbreak.estimators.inputs.table import Table, is_panel, read_table, to_pandas


def _side_by_side(names: pd.Index, members: list[pd.Series], read: Reader) -> pd.DataFrame:
    for name, member in zip(names, members, strict=True):
        if member.index.has_duplicates or member.index.hasnans:
            with naming(name):
                time_order(read(member.index))
    frame = pd.concat(members, axis=1, keys=range(len(members)), sort=False)
    return frame.iloc[time_order(read(frame.index))]


def read_side_by_side(data: Any, read: Reader = parse_labels) -> tuple[pd.Index, Table]:
    """Return the name of each series, and a table with a column for each."""
    names, members = each_series(data)
    check_any_series(names)
    if names.has_duplicates:
        raise ValueError(
            f"Several series are named {unboxed(names[names.duplicated()][0])!r}, so their results "
            "could not be told apart. Give each a name of its own."
        )
    if not is_panel(data):
        return names, read_table(data)
    return names, read_table(_side_by_side(names, list(members), read).set_axis(names, axis=1))


def row_labels(data: Any) -> tuple[pd.Index | None, int]:
    """Return the time labels of data that is no panel, if it has any, and its number of rows."""
    frame, labelled = to_pandas(data)
    return frame.index if labelled else None, len(frame)


class Aligned(NamedTuple):
    """A panel's series in time order. `calendar` has the first observed value of each date."""

    names: pd.Index
    calendar: Sample
    values: Floats  # a row for each date of the calendar, and NaN where there is no observation
    resolutions: tuple[float, ...]

    @classmethod
    def of(cls, names: pd.Index, table: Table, times: Parsed | None = None) -> "Aligned":
        """Put a table's rows in order, with a row for each date that it skips."""
        first_seen = np.isnan(table.values).argmin(axis=1)[:, None]
        any_value = np.take_along_axis(table.values, first_seen, axis=1)
        whole = Table(any_value, table.labels, [None], (table.resolution,))
        calendar = samples_of(whole, gaps=True, times=times)[0]
        values = np.where(calendar.rows[:, None] < 0, np.nan, table.values[calendar.rows])
        return cls(names, calendar, values, table.resolutions)

    def extended(self, names: pd.Index, table: Table) -> "Aligned":
        """Add observations or series. New values replace old ones, and unlabelled rows follow."""
        calendar, timeline = self.calendar, self.calendar.timeline
        if table.labels is None:
            times = timeline.labels_at(calendar.following(len(table.values)))
        else:
            times = timeline.comparable(table.labels)
            time_order(times)
        every = self.names.union(names, sort=False)
        old = pd.DataFrame(self.values, timeline.labels, self.names)
        whole = pd.DataFrame(table.values, times, names).combine_first(old)[every]
        labels = parsed = timeline.as_stored(whole.index)
        if table.labels is not None and table.labels.dtype != parsed.dtype:  # keep them as written
            known = timeline.labels.append(times)
            first = ~known.duplicated()
            written = calendar.labels.append(table.labels)[first]
            labels = written[known[first].get_indexer(whole.index)]
        resolutions = pd.concat(
            [pd.Series(self.resolutions, self.names), pd.Series(table.resolutions, names)], axis=1
        )
        coarsest = tuple(resolutions.max(axis=1).loc[every])
        joined = Table(whole.to_numpy(np.float64), labels, list(every), coarsest)
        return Aligned.of(every, joined, Parsed(parse_labels(parsed), timeline.spelling))

    def members(self) -> Iterator[tuple[int, Sample]]:
        """Yield the row at which each series starts, and its sample from there to its end."""
        calendar = self.calendar
        columns = zip(self.names, self.values.T, self.resolutions, strict=True)
        for name, column, resolution in columns:
            missing = np.isnan(column)
            span = slice(int(missing.argmin()), len(column) - int(missing[::-1].argmin()))
            timeline = replace(calendar.timeline, labels=calendar.timeline.labels[span])
            sample = replace(
                calendar,
                values=column[span].copy(),
                labels=calendar.labels[span],
                timeline=timeline,
                name=name,
                resolution=resolution,
                rows=calendar.rows[span],
                trailing=0,
            )
            yield span.start, sample
