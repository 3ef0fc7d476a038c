"""A dependent series and its regressors, matched by time."""

from typing import Any

import numpy as np
import pandas as pd

from skbreak.estimators.inputs.labels import context_of, parse_labels, read_labels
from skbreak.estimators.inputs.options import unboxed
from skbreak.estimators.inputs.sample import Sample, time_order
from skbreak.estimators.inputs.table import Table, read_table


def _comparable(x_labels: pd.Index, y_labels: pd.Index) -> tuple[pd.Index, pd.Index]:
    """Return both as times. Those that are written alike need no reading, which may be unclear."""
    if x_labels.dtype == y_labels.dtype and y_labels.isin(x_labels).all():
        return x_labels, y_labels
    y_times, spelling = read_labels(y_labels)
    return parse_labels(x_labels, context_of(y_times, spelling)), y_times


def _rows_of_x(x_labels: pd.Index, y_labels: pd.Index) -> Any:
    """Return the row of X for each row of y, or say where their labels differ."""
    x_times, y_times = _comparable(x_labels, y_labels)
    time_order(x_times)
    time_order(y_times)
    rows = x_times.get_indexer(y_times)
    unmatched = [("y", "X", y_labels[rows < 0]), ("X", "y", x_labels[~x_times.isin(y_times)])]
    for has, lacks, labels in unmatched:
        if len(labels):
            raise ValueError(
                f"The indexes of X and y do not match: {has} has {labels[0]} and {lacks} does not "
                f"({len(labels)} such labels). Align them, for example with "
                'X.align(y, join="inner", axis=0).'
            )
    return rows


def read_regression(X: Any, y: Any) -> Table:
    """Return one table with the dependent series first. With no y, that is X's first column."""
    if X is None and y is not None:
        return read_table(y, single=True)
    regressors = read_table(X)
    if y is None:
        return regressors
    return _joined(read_table(y, single=True), regressors)


def _joined(target: Table, regressors: Table) -> Table:
    values = regressors.values
    if regressors.labels is not None and target.labels is not None:
        values = values[_rows_of_x(regressors.labels, target.labels)]
    elif len(values) != len(target.values):
        raise ValueError(
            f"The lengths of X and y do not match: X has {len(values)} rows and y has "
            f"{len(target.values)}. Give both the same rows."
        )
    return Table(
        np.hstack([target.values, values]),
        regressors.labels if target.labels is None else target.labels,
        target.names + regressors.names,
        target.resolutions + regressors.resolutions,
    )


def with_regressors(target: Table, regressors: Table) -> Table:
    """Return the target and then the regressors at its dates, of which they may have more."""
    values, labels = regressors.values, target.labels
    if labels is not None and regressors.labels is not None:
        x_times, y_times = _comparable(regressors.labels, labels)
        wanted = x_times.isin(y_times)
        regressors = regressors._replace(values=values[wanted], labels=regressors.labels[wanted])
    return _joined(target, regressors)


def regressor_names(regressors: list[Sample]) -> list[Any]:
    """Return each regressor's own name, or else x0, x1, ..."""
    return [f"x{j}" if s.name is None else unboxed(s.name) for j, s in enumerate(regressors)]


def extend_samples(old: list[Sample], X: Any, y: Any) -> list[Sample]:
    """Add new observations to each series, matched by name if both sides have names."""
    new, start = read_regression(X, y).columns(), int(y is not None)
    names, new_names = [sample.name for sample in old], [table.names[0] for table in new]
    if not start and names[0] is None:
        start = 1
    by_name = None not in names[start:] + new_names[start:] and names[start:] != new_names[start:]
    targets = {names[0], new_names[0]} - {None} if start else set()
    same = len(set(names[start:])) == len(names[start:]) and set(names[start:]) == set(
        new_names[start:]
    )
    if len(old) != len(new) or len(targets) > 1 or (by_name and not same):
        raise ValueError(f"The test was fitted on {names} and got {new_names}. Pass the same.")
    if by_name:
        new[start:] = [new[new_names.index(name, start)] for name in names[start:]]
    return extend_each(old, new, refit=True)


def extend_each(old: list[Sample], new: list[Table], refit: bool) -> list[Sample]:
    """Add to each series the observations in the same place of `new`."""
    samples = [sample.extended(table, refit=refit) for sample, table in zip(old, new, strict=True)]
    if len({len(sample.values) for sample in samples}) > 1:
        raise ValueError("Some new observations are missing (NaN). Pass complete rows.")
    return samples
