"""A forecaster's regressors, matched to the series by date and by column name."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from skbreak.core.compiler import Floats
from skbreak.estimators.inputs.horizon import Horizon
from skbreak.estimators.inputs.options import unboxed
from skbreak.estimators.inputs.sample import Sample, time_order
from skbreak.estimators.inputs.table import Table
from skbreak.estimators.inputs.timeline import Timeline


def _on_dates(table: Table, timeline: Timeline, dates: pd.Index, needed: Floats) -> Floats:
    """Return the rows of labelled X at some dates. One that it lacks is NaN, unless needed."""
    labels = timeline.comparable(table.labels)
    time_order(labels)
    rows = labels.get_indexer(timeline.comparable(dates))
    absent = (rows < 0) & needed
    if absent.any():
        raise ValueError(
            f"X has no row for {dates[absent.argmax()]}: it runs from {labels.min()} to "
            f"{labels.max()}. Give X at every date that is fitted or forecast. To forecast at the "
            "dates of X, pass its index as the horizon."
        )
    return np.where(rows[:, None] < 0, np.nan, table.values[rows])


def labelled_as(table: Table, labels: pd.Index) -> Table:
    """Give the rows of X the labels of y's, in order."""
    if len(table.values) != len(labels):
        raise ValueError(
            f"X has {len(table.values)} rows and y has {len(labels)}. Give both the same rows, or "
            "give both an index of dates."
        )
    return table._replace(labels=labels)


@dataclass(frozen=True, eq=False)
class Regressors:
    """The values of X at each time of a sample. Stored fits name this class."""

    values: Floats
    names: list[object]
    by_position: bool  # y had no labels, so those of X need not be times

    @classmethod
    def of(cls, table: Table, y: Table, sample: Sample) -> "Regressors":
        """Read the X that came with y, from which the sample was taken."""
        if y.labels is None:
            table = labelled_as(table, pd.RangeIndex(len(y.values)))
        elif table.labels is None:
            table = labelled_as(table, y.labels)
        timeline = sample.timeline
        values = _on_dates(table, timeline, timeline.labels, ~np.isnan(sample.values))
        return cls(values, table.names, y.labels is None)

    def _ordered(self, table: Table | None, purpose: str) -> Table:
        """Return new X with the columns of the training X."""
        known = "" if None in self.names else f", {self.names[:8]}"
        if table is None:
            raise ValueError(
                f"The forecaster was fitted with {len(self.names)} regressor(s){known}, and needs "
                f"their values {purpose}. Pass X, or fit it without X."
            )
        named = None not in [*self.names, *table.names] and table.names != self.names
        if named and all(table.names.count(name) == 1 for name in self.names):
            return table._replace(values=table.values[:, [*map(table.names.index, self.names)]])
        if named or len(table.names) != len(self.names):
            raise ValueError(
                f"The forecaster was fitted with {len(self.names)} regressor(s){known}, and X has "
                f"{table.names[:8] if named else len(table.names)}. Pass the same columns."
            )
        return table

    def _is_dated(self, table: Table, dates: pd.Index) -> bool:
        return table.labels is not None and (not self.by_position or dates.isin(table.labels).all())

    def extended(
        self, table: Table | None, dates: pd.Index, old: Sample, new: Sample
    ) -> "Regressors":
        """Return the regressors of a sample that has taken in rows at `dates`."""
        table, labels = self._ordered(table, "at the new observations"), new.timeline.labels
        if not self._is_dated(table, dates):
            table = labelled_as(table, dates)
        before = old.timeline.labels.get_indexer(labels)
        kept = np.where(before[:, None] < 0, np.nan, self.values[before])
        fresh = labels.isin(dates) & ~np.isnan(new.values)
        given = _on_dates(table, new.timeline, labels, fresh & (before < 0))
        return replace(self, values=np.where(fresh[:, None] & ~np.isnan(given), given, kept))

    def at(self, table: Table | None, horizon: Horizon, timeline: Timeline) -> Floats:
        """Return the regressors at a horizon's dates. Up to the origin, those that were stored."""
        times, labels, origin = horizon
        values = np.full((len(times), len(self.names)), np.nan)
        stored = times <= min(origin, len(self.values))
        values[stored] = self.values[times[stored] - 1]
        wanted = np.isnan(values).any(axis=1)
        if not wanted.any():
            return values
        table = self._ordered(table, f"at {labels[wanted.argmax()]}")
        n_rows, steps = len(table.values), times[wanted] - origin
        if self._is_dated(table, labels[wanted]):
            values[wanted] = _on_dates(table, timeline, labels, wanted)[wanted]
        elif n_rows == len(times):
            values[wanted] = table.values[wanted]
        elif steps.min() > 0 and n_rows == steps.max():
            values[wanted] = table.values[steps - 1]
        else:
            raise ValueError(
                f"X has {n_rows} rows and no dates, and the horizon has {len(times)}. Give a row "
                "for each date of the horizon, or for each step up to its last."
            )
        if np.isnan(values).any():
            row, column = np.argwhere(np.isnan(values))[0]
            raise ValueError(
                f"Column {unboxed(self.names[column] or int(column))!r} of X is missing (NaN) at "
                f"{labels[row]}, so that date cannot be predicted. Fill it in."
            )
        return values
