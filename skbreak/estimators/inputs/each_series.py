"""The series of a wide frame or a panel one by one, unread, so that a bad one fails alone."""

from collections.abc import Iterable, Iterator
from itertools import combinations, islice
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from skbreak.estimators.inputs.known_dates import as_list
from skbreak.estimators.inputs.options import unboxed
from skbreak.estimators.inputs.panel import Panel
from skbreak.estimators.inputs.table import is_panel, to_pandas
from skbreak.warn import warn

_FEWEST_TIMES = 10  # in a long frame, as no test takes a shorter series
_MOST_KEYS = 20  # the columns among which a long frame's id and time are looked for


class EachSeries(NamedTuple):
    """The name of each series, and the series. One with regressors is a frame's first column."""

    names: pd.Index
    series: Iterator[Any]


def _could_be_key(column: pd.Series) -> bool:
    if column.dtype.kind == "f" and not (column % 1 == 0).all():
        return False
    return column.notna().all() and 2 <= column.astype(str).nunique() < len(column)


def _long_keys(frame: pd.DataFrame) -> tuple[pd.Series, pd.Series] | None:
    """Return two columns that name each row once, as the id and the time of a long frame do."""
    if frame.shape[1] < 3 or isinstance(frame.index, pd.DatetimeIndex | pd.PeriodIndex):
        return None
    columns = islice((column for _, column in frame.items()), _MOST_KEYS)
    keys = [(key, pd.factorize(key.astype(str))[0]) for key in filter(_could_be_key, columns)]
    for (first, rows), (second, places) in combinations(keys, 2):
        counts = rows.max() + 1, places.max() + 1
        is_dense = max(counts) >= _FEWEST_TIMES and counts[0] * counts[1] <= 3 * len(frame)
        if is_dense and len(np.unique(rows * counts[1] + places)) == len(frame):
            return (second, first) if _is_text(second) and not _is_text(first) else (first, second)
    return None


def _is_text(column: pd.Series) -> bool:
    return isinstance(column.iloc[0], str)


def _check_not_long(frame: pd.DataFrame) -> None:
    """Refuse a long frame. Numbers alone could also be a year and a month, and get a warning."""
    if (keys := _long_keys(frame)) is None:
        return
    names = [key.name for key in keys]
    message = (
        f"The columns {names} look like the id and the time of a long frame, whose series would be "
        f"tested as one, end to end. Pass data.set_index({names}), with the time last, or drop "
        "those columns if each other column is one series."
    )
    if any(key.dtype.kind not in "fiu" for key in keys):
        raise ValueError(message)
    warn(message, UserWarning)


def _positions(columns: pd.Index, names: Any, option: str) -> list[int]:
    """Return where one named column stands, or each of a list."""
    found = []
    for name in [names] if isinstance(names, tuple) and names in columns else as_list(names):
        places = [j for j, column in enumerate(columns) if column == name]
        if len(places) != 1:
            raise ValueError(
                f"{option}={unboxed(name)!r} does not name one column of the data. Valid values: "
                f"{list(columns[:20])}."
            )
        found += places
    return found


def _roles(columns: pd.Index, target: Any, regressors: Any) -> tuple[list[int], list[int]]:
    """Return the positions of the targets and of the regressors. Either defaults to the rest."""
    targets = [] if target is None else _positions(columns, target, "target")
    given = [] if regressors is None else _positions(columns, regressors, "regressors")
    if shared := set(targets) & set(given):
        raise ValueError(
            f"The column {unboxed(columns[shared.pop()])!r} is both a target and a regressor. Name "
            "it once."
        )
    rest = [j for j in range(len(columns)) if j not in targets and j not in given]
    if target is None:
        return rest, given
    return targets, rest if regressors is None else given


def check_any_series(names: pd.Index) -> None:
    """Refuse data with no series."""
    if names.empty:
        raise ValueError("The data has no series. Pass a frame with a column for each.")


def each_series(data: Any, target: Any = None, regressors: Any = None) -> EachSeries:
    """Split a wide frame or a panel into each target column, of each member, with its regressors.

    With neither named, every column stands alone.
    """
    frames: Iterable[pd.DataFrame]
    if is_panel(data):
        frame = Panel.of(data).frame
        levels = list(range(frame.index.nlevels - 1))
        groups = frame.groupby(level=levels if len(levels) > 1 else 0, sort=False, dropna=False)
        frames = (group.droplevel(levels) for _, group in groups)
        ids = groups.size().index
    else:
        frame = pd.DataFrame(to_pandas(data)[0])
        _check_not_long(frame)
        frames = [frame]
        ids = None
    targets, given = _roles(frame.columns, target, regressors)
    columns = frame.columns[targets]
    if ids is None:
        names = columns if columns.nlevels > 1 else columns.rename("series")
    elif len(columns) == 1:
        names = ids
    else:
        keys = [(*key, column) for key in ids.to_frame().to_numpy() for column in columns]
        names = pd.MultiIndex.from_tuples(keys, names=[*ids.names, "variable"])
    picks = [[j, *given] if given else j for j in targets]
    return EachSeries(names, (member.iloc[:, pick] for member in frames for pick in picks))
