"""One fit for each series of a frame or a panel, found again by id and column name.

The fits are kept as sktime keeps them: in a frame with a row for each member of a panel and a
column for each variable.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from sktime.utils.parallel import parallelize

from skbreak.core.compiler import Floats, Ints
from skbreak.estimators.inputs.options import unboxed
from skbreak.estimators.inputs.panel import Panel
from skbreak.estimators.inputs.table import Table, is_panel, like, read_table

_MOST_TASKS = 256  # enough to keep many workers busy. Each task costs Dask about as much as a fit


class Member(NamedTuple):
    """One member of a panel, or all of the data if that is no panel, and then its id is None."""

    id: Any
    rows: Ints | slice
    table: Table


class Collection(NamedTuple):
    """The caller's data as members that have the same columns."""

    source: Any
    panel: Panel | None
    members: list[Member]

    @classmethod
    def of(cls, data: Any) -> "Collection":
        """Read a series, a frame or a panel."""
        if not is_panel(data):
            return cls(data, None, [Member(None, slice(None), read_table(data))])
        panel = Panel.of(data)
        rows = panel.rows()
        if not rows:
            raise ValueError("The panel is empty. Pass one with observations.")
        whole = _read_members(panel, rows)
        return cls(data, panel, [Member(key, own, whole.take(own)) for key, own in rows.items()])

    @property
    def names(self) -> list[Any]:
        """Return the names of the columns, each None if they have none."""
        return self.members[0].table.names

    @property
    def is_single(self) -> bool:
        """Tell whether the data is one series."""
        return self.panel is None and len(self.names) == 1

    def like(self, blocks: Sequence[Floats]) -> Any:
        """Put a block of values for each member into the caller's kind of container."""
        values = np.empty((sum(map(len, blocks)), len(self.names)))
        for member, block in zip(self.members, blocks, strict=True):
            values[member.rows] = block
        return like(self.source, values) if self.panel is None else self.panel.like(values)


@contextmanager
def naming(key: Any, column: Any = None) -> Iterator[None]:
    """Say in any error about the data which member of a panel, or which column, it came from."""
    try:
        yield
    except ValueError as error:
        parts = {"panel member": key, "column": column}
        places = [f"{kind} {unboxed(name)!r}" for kind, name in parts.items() if name is not None]
        if places and error.args:
            error.args = (f"In {', '.join(places)}: {error.args[0]}", *error.args[1:])
        raise


def _read_members(panel: Panel, rows: dict[Any, Ints]) -> Table:
    """Read all members at once. Only after an error is each read alone, to name the bad one."""
    try:
        return read_table(panel.member(slice(None)))
    except ValueError as error:
        unnamed = error
    for key, own in rows.items():
        with naming(key):
            read_table(panel.member(own))
    raise unnamed


class _Batch:
    """Fits to run as one task. Dask would search a list or a tuple for tasks, item by item."""

    def __init__(self, jobs: list[tuple[Any, Any, tuple[Any, ...]]]) -> None:
        self.jobs = jobs


def _fit_batch(batch: _Batch, meta: dict[str, Any]) -> list[Any]:
    fits = []
    for key, column, arguments in batch.jobs:
        with naming(key, column):
            fits.append(meta["fit"](meta["prototype"].clone(), *arguments))
    return fits


def fit_each(
    prototype: Any,
    fit: Callable[..., Any],
    arguments: dict[Any, list[tuple[Any, ...]]],
    names: list[Any],
    label: str,
) -> pd.DataFrame:
    """Return `fit(copy, *arguments[id][column])` for each series, run on sktime's backend.

    `label` stands in for the id of data that is no panel, and for the name of a single column.
    """
    ids, several = list(arguments), len(names) > 1
    columns = [j if name is None else name for j, name in enumerate(names)]
    jobs = [
        (key, column if several else None, own)
        for key, row in arguments.items()
        for column, own in zip(columns, row, strict=True)
    ]
    config, meta = prototype.get_config(), {"prototype": prototype.clone(), "fit": fit}
    backend = config["backend:parallel"], config["backend:parallel:params"]
    size = math.ceil(len(jobs) / _MOST_TASKS)
    batches = [_Batch(jobs[start : start + size]) for start in range(0, len(jobs), size)]
    done = parallelize(_fit_batch, batches, meta, *backend)
    fits = np.fromiter(chain.from_iterable(done), object, len(jobs))
    index = pd.Index([label] if ids == [None] else ids)
    return pd.DataFrame(fits.reshape(len(ids), -1), index, names if several else [label])


def match_columns(fitted: list[Any], given: list[Any]) -> list[int]:
    """Return the place of each given column among the fitted ones: by name, if both have names."""
    named = len(fitted) > 1 and None not in [*given, *fitted]
    if len(given) == len(fitted) and (not named or given == fitted):
        return list(range(len(fitted)))
    if named and all(fitted.count(name) == 1 for name in given):
        return [fitted.index(name) for name in given]
    unknown = [name for name in given if name not in fitted and named]
    found = f"the unknown {unknown[:8]}" if unknown else f"{len(given)}, {given[:8]}"
    raise ValueError(
        f"The estimator was fitted on {len(fitted)} column(s), {fitted[:8]}, and got {found}. "
        "Pass the columns that it was fitted on."
    )


def match_members(fits: Any, on_panel: bool, ids: list[Any]) -> list[list[Any]]:
    """Return the row of `fits`, a frame or one fit, for each id. Data with no ids has None."""
    if on_panel and ids == [None]:
        raise ValueError(
            "The estimator was fitted on a panel, and got data with no ids. Pass a panel again, "
            "which may hold any of the members, such as data.loc[[id]]."
        )
    if not on_panel and ids != [None]:
        raise ValueError(
            "The estimator was not fitted on a panel, and got one. Fit it on a panel, or select "
            "one member."
        )
    if not isinstance(fits, pd.DataFrame):
        return [[fits]]
    rows = dict(zip(fits.index if on_panel else ids, fits.to_numpy().tolist(), strict=True))
    for key in ids:
        if key not in rows:
            others = " and others" if len(rows) > 8 else ""
            raise ValueError(
                f"The panel member {unboxed(key)!r} is unknown: the estimator was fitted on "
                f"{list(rows)[:8]}{others}. Fit it on that member too."
            )
    return [rows[key] for key in ids]


def pair_up(
    fits: Any, on_panel: bool, names: list[Any], data: Collection
) -> list[list[tuple[Any, Table]]]:
    """Return, for each member of new data, each of its columns beside the fit that is its own."""
    rows = match_members(fits, on_panel, [member.id for member in data.members])
    places = match_columns(names, data.names)
    return [
        [(row[j], column) for j, column in zip(places, member.table.columns(), strict=True)]
        for row, member in zip(rows, data.members, strict=True)
    ]
