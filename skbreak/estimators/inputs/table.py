"""Numbers out of any container, and results back into the same kind of container."""

import hashlib
import numbers
import re
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from skbreak.core.compiler import Floats, Ints
from skbreak.estimators.inputs.options import unboxed
from skbreak.estimators.inputs.spellings import forms_of
from skbreak.exceptions import NotNumericError

_LARGEST = 1e150  # its square still fits a double
EPSILON = float(np.finfo(np.float64).eps)


class Table(NamedTuple):
    """A copy of the caller's numbers, in the caller's order."""

    values: Floats  # a column for each series
    labels: pd.Index | None  # None for a container with no time labels
    names: list[Any]
    resolutions: tuple[float, ...]  # the relative rounding error of each column

    @property
    def resolution(self) -> float:
        """Return that of the coarsest column."""
        return max(self.resolutions)

    def take(self, rows: Ints) -> "Table":
        """Return some of the rows."""
        labels = None if self.labels is None else self.labels.take(rows)
        return self._replace(values=self.values.take(rows, axis=0), labels=labels)

    def columns(self) -> list["Table"]:
        """Split the table into one for each series."""
        return [
            Table(self.values[:, [j]], self.labels, [name], (self.resolutions[j],))
            for j, name in enumerate(self.names)
        ]


def is_polars(data: Any) -> bool:
    """Tell whether data is a polars frame or series, without importing polars."""
    return type(data).__module__.startswith("polars.")


def polars_index_columns(data: Any) -> list[str]:
    """Return the columns of a polars frame that hold sktime's index: the ids, then the time."""
    return [name for name in getattr(data, "columns", []) if name.startswith("__index__")]


def is_panel(data: Any) -> bool:
    """Tell whether data is in one of sktime's panel or hierarchical formats."""
    if isinstance(data, pd.DataFrame | pd.Series):
        if isinstance(data.index, pd.MultiIndex):
            return True
        return data.ndim == 2 and data.size > 0 and isinstance(data.iat[0, 0], pd.Series)
    if is_polars(data):
        return len(polars_index_columns(data)) > 1
    if isinstance(data, list):
        return len(data) > 0 and isinstance(data[0], pd.DataFrame)
    return isinstance(data, np.ndarray) and data.ndim == 3


def _is_date(item: Any) -> bool:
    """Tell whether an item is a date in text. One that could be a number is not."""
    if not isinstance(item, str) or (re.fullmatch(r"[\d.]+", item) and item.count(".") < 2):
        return False
    return bool(re.match(r"\d{4}-", item) or forms_of(item.strip()))


def _polars_time_column(frame: Any) -> str | None:
    """Return the only date column, which stands in for the index that polars lacks."""
    found = polars_index_columns(frame) or [
        column.name
        for column in frame.get_columns()
        if column.dtype.is_temporal() or (len(column) and _is_date(column[0]))
    ]
    return found[0] if len(found) == 1 else None


def to_pandas(data: Any) -> tuple[pd.Series | pd.DataFrame, bool]:
    """Return data as a pandas object, and whether its index holds the caller's time labels."""
    if isinstance(data, pd.Series | pd.DataFrame):
        return data, True
    if is_polars(data):
        frame = data.to_frame() if hasattr(data, "to_frame") else data
        time = _polars_time_column(frame)
        columns = {c.name: c.to_numpy() for c in frame.get_columns() if c.name != time}
        labels = None if time is None else pd.Index(frame[time].to_list(), name=time)
        return pd.DataFrame(columns, index=labels), time is not None
    if isinstance(data, np.ma.MaskedArray):
        data = np.ma.filled(data.astype(np.result_type(data.dtype, np.float32)), np.nan)
    array = np.asarray(data)
    if array.dtype.kind in "US":
        array = np.asarray(data, dtype=object)
    if array.ndim not in (1, 2):
        raise NotNumericError(
            f"Expected a series of numbers, but got type {type(data).__name__} with {array.ndim} "
            "dimensions. Pass a list, an array, a Series or a frame with a row for each date."
        )
    return (pd.Series(array) if array.ndim == 1 else pd.DataFrame(array)), False


def describe(name: Any) -> str:
    """Name a series in a message."""
    return "The series" if name is None else f"The series {unboxed(name)!r}"


def _from_objects(column: pd.Series) -> Floats:
    values = np.full(len(column), np.nan)
    for i, (item, missing) in enumerate(zip(column, column.isna(), strict=True)):
        if missing:
            continue
        if isinstance(item, numbers.Real | Decimal | np.bool_):
            values[i] = float(item)
        elif isinstance(item, str):
            values[i] = pd.to_numeric(item, errors="coerce")
        if np.isnan(values[i]):
            raise NotNumericError(
                f"{describe(column.name)} holds {unboxed(item)!r} at {column.index[i]}, which is "
                "not a number but text, a categorical value or some other type. Correct it, or "
                "convert the column with pandas.to_numeric. Dates belong in the index."
            )
    return values


def _numbers(column: pd.Series) -> tuple[Floats, float]:
    if isinstance(column.dtype, pd.SparseDtype):
        column = column.sparse.to_dense()
    dtype = getattr(column.dtype, "numpy_dtype", column.dtype)
    if dtype.kind in "fiub":
        values = column.to_numpy(dtype=np.float64, na_value=np.nan, copy=True)
    else:
        values = _from_objects(column)
    too_large = np.abs(values) > _LARGEST
    if too_large.any():
        i = too_large.argmax()
        cause, way_out = (
            ("an infinite value", "Correct it; the log of zero is a common source")
            if np.isinf(values[i])
            else (f"the value {values[i]:g}, too large to square,", "Rescale the series")
        )
        raise ValueError(f"{describe(column.name)} has {cause} at {column.index[i]}. {way_out}.")
    return values, float(np.finfo(dtype if dtype.kind == "f" else np.float64).eps)


def _plain_table(data: Any) -> Table | None:
    """Read a Series or a vector of doubles that are all in range, which needs none of pandas."""
    labelled = isinstance(data, pd.Series)
    if not (labelled or type(data) is np.ndarray) or data.ndim != 1 or data.dtype != np.float64:
        return None
    values = np.array(data.to_numpy() if labelled else data)[:, None]
    if not len(values) or (np.abs(values) > _LARGEST).any():
        return None
    if labelled:
        return Table(values, data.index, [unboxed(data.name)], (EPSILON,))
    return Table(values, None, [None], (EPSILON,))


def read_table(data: Any, single: bool = False) -> Table:
    """Return the numbers in a list, array, pandas or polars object. `single` allows one column."""
    if is_panel(data):
        raise ValueError(
            "Expected one series, but got a panel or a MultiIndex. Select one series, or run a "
            "test over all of them with skbreak.screen."
        )
    if (plain := _plain_table(data)) is not None:
        return plain
    frame, labelled = to_pandas(data)
    if frame.ndim == 1:
        columns = [frame]
    elif single and frame.shape[1] > 1:
        raise ValueError(
            f"Expected one series, but got {frame.shape[1]} columns: {list(frame.columns[:8])}. "
            "Select one column, move dates into the index with set_index, or run a test over "
            "every column with skbreak.screen."
        )
    else:
        columns = [frame.iloc[:, j] for j in range(frame.shape[1])]
    if not columns or not len(frame):
        raise NotNumericError(f"The data, of type {type(data).__name__}, is empty. Pass a series.")
    values, resolutions = zip(*map(_numbers, columns), strict=True)
    named = labelled or is_polars(data)
    names = [unboxed(column.name) if named else None for column in columns]
    return Table(np.column_stack(values), frame.index if labelled else None, names, resolutions)


def at_resolution(values: Floats, resolution: float) -> Any:
    """Return a copy in a type that shows its rounding error again when it is next read."""
    return values.astype(np.float32 if resolution > 1e-10 else np.float64)


def fingerprint(data: Any) -> str | None:
    """Return a digest of the numbers in data, by which to know it again without its labels."""
    try:
        values = np.ascontiguousarray(to_pandas(data)[0], dtype=np.float64)
    except (TypeError, ValueError):
        return None
    return hashlib.sha256(values.tobytes()).hexdigest()


def like(data: Any, values: Floats, names: list[Any] | None = None) -> Any:
    """Put a matrix into the kind of container that data is, with its labels.

    `names` gives new columns. Without it the columns are those of data.
    """
    if isinstance(data, pd.Series) and names is None:
        return pd.Series(values[:, 0], index=data.index, name=data.name)
    if isinstance(data, pd.Series | pd.DataFrame):
        return pd.DataFrame(values, data.index, data.columns if names is None else names)
    if is_polars(data):
        import polars as pl

        if isinstance(data, pl.Series):
            if names is None:
                return pl.Series(data.name, values[:, 0])
            data = data.to_frame()
        time = _polars_time_column(data)
        kept = [name for name in data.columns if name != time] if names is None else names
        columns = [pl.Series(name, values[:, j]) for j, name in enumerate(kept)]
        if time is not None:
            columns.insert(data.columns.index(time) if names is None else 0, data[time])
        return pl.DataFrame(columns)
    return values[:, 0] if names is None and np.ndim(data) == 1 else values
