"""A forecaster's data, between the caller's containers and sktime's."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from skbreak.estimators.inputs.labels import Reader
from skbreak.estimators.inputs.many_series import Collection
from skbreak.estimators.inputs.options import unboxed
from skbreak.estimators.inputs.sample import Sample
from skbreak.estimators.inputs.table import Table, is_panel, is_polars, to_pandas


def continuable(labels: pd.Index) -> pd.Index:
    """Return parsed labels, unless sktime cannot count in them."""
    if labels.dtype.kind == "f":
        raise ValueError(
            "sktime's forecasters cannot continue an index of fractional numbers. Give the data "
            "periods or dates, or call reset_index(drop=True)."
        )
    return labels


def for_sktime(source: Any, sample: Sample) -> Any:
    """Return the series in a container that sktime takes, as close to the source's as can be."""
    if isinstance(source, np.ndarray) and len(source) == len(sample.values):
        return sample.values.reshape(source.shape)
    series = up_to(sample, len(sample.values))
    return series.to_frame() if isinstance(source, pd.DataFrame) else series


def up_to(sample: Sample, time: int) -> pd.Series:
    """Return the series up to a time, with NaN after its last observation."""
    timeline = sample.timeline
    series = pd.Series(sample.values, timeline.as_stored(timeline.labels), name=sample.name)
    if time == len(series):
        return series
    if time < len(series):
        return series.iloc[:time]
    return series.reindex(timeline.as_stored(timeline.labels_at(np.arange(1, time + 1))))


def axis_names(data: Collection) -> tuple[list[Any], list[Any]]:
    """Return sktime's names for the columns of several series, and for the levels of the index."""
    if data.panel is None:
        columns = [j if name is None else name for j, name in enumerate(data.names)]
        levels = [getattr(data.members[0].table.labels, "name", None)]
    else:
        columns, levels = list(data.panel.frame.columns), data.panel.frame.index.names
    return columns, [n.removeprefix("__index__") if isinstance(n, str) else n for n in levels]


def stacked(frames: dict[Any, pd.DataFrame], index_names: Sequence[Any]) -> pd.DataFrame:
    """Return the frames of a panel's members as one, or the frame of the id None."""
    return frames[None] if None in frames else pd.concat(frames, names=list(index_names))


def stacked_labels(labels: dict[Any, pd.Index], index_names: Sequence[Any]) -> pd.Index:
    """Return the index that `stacked` gives frames with these labels."""
    if None in labels:
        return labels[None]
    return stacked({key: pd.DataFrame(index=own) for key, own in labels.items()}, index_names).index


def regressor_tables(X: Any, ids: list[Any]) -> dict[Any, Table | None]:
    """Return the regressors of each member. X that is no panel serves all of them."""
    tables = {member.id: member.table for member in Collection.of(X).members}
    if None in tables:
        return dict.fromkeys(ids, tables[None])
    if ids == [None]:
        raise ValueError("X is a panel and y is not. Select one member of X.")
    for key in ids:
        if key not in tables:
            raise ValueError(f"X has no rows for the panel member {unboxed(key)!r}. Add them.")
    return {key: tables[key] for key in ids}


def split_rows(X: Any, y: Any) -> tuple[Any, Any]:
    """Return the rows of X that go with y, and the rest. Rows with dates need no splitting."""
    if X is None or y is None or is_panel(X) or (to_pandas(X)[1] and to_pandas(y)[1]):
        return X, X
    return X[: len(y)], X[len(y) :]


def time_labels(data: Any) -> pd.Index:
    """Return the time labels of a series or a panel, or row numbers if it has none."""
    index = getattr(to_pandas(data)[0] if is_polars(data) else data, "index", None)
    if isinstance(index, pd.MultiIndex):
        return index.get_level_values(-1).unique()
    return index if isinstance(index, pd.Index) else pd.RangeIndex(1)


def with_times(data: Any, read: Reader) -> Any:
    """Return pandas data under the times that `read` makes of its labels, earliest first."""
    if not isinstance(data, pd.Series | pd.DataFrame):
        return data
    if isinstance(data.index, pd.MultiIndex):
        index = data.index.remove_unused_levels()
        times = read(index.levels[-1])
        data = data.set_axis(index.set_levels(times, level=-1))
        return data if times.dtype == index.levels[-1].dtype else data.sort_index()
    times = read(data.index)
    data = data if times is data.index else data.set_axis(times)
    return data if times.is_monotonic_increasing else data.sort_index()
