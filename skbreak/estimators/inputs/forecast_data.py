"""A forecaster's data, between the caller's containers and sktime's."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from skbreak.estimators.inputs.many_series import Collection
from skbreak.estimators.inputs.sample import Sample
from skbreak.estimators.inputs.table import Table, is_panel, to_pandas


def for_sktime(source: Any, sample: Sample) -> Any:
    """Return the series in a container that sktime takes, as close to the source's as can be."""
    if isinstance(source, np.ndarray) and len(source) == len(sample.values):
        return sample.values.reshape(source.shape)
    series = pd.Series(sample.values, sample.timeline.labels, name=sample.name)
    return series.to_frame() if isinstance(source, pd.DataFrame) else series


def up_to(sample: Sample, time: int) -> pd.Series:
    """Return the series up to a time, with NaN after its last observation."""
    series = pd.Series(sample.values, sample.timeline.labels, name=sample.name)
    if time == len(series):
        return series
    if time < len(series):
        return series.iloc[:time]
    return series.reindex(sample.timeline.labels_at(np.arange(1, time + 1)))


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
            raise ValueError(f"X has no rows for the panel member {key!r}. Add them.")
    return {key: tables[key] for key in ids}


def split_rows(X: Any, y: Any) -> tuple[Any, Any]:
    """Return the rows of X that go with y, and the rest. Rows with dates need no splitting."""
    if X is None or y is None or is_panel(X) or (to_pandas(X)[1] and to_pandas(y)[1]):
        return X, X
    return X[: len(y)], X[len(y) :]


def with_times(data: Any, read: Callable[[pd.Index], pd.Index]) -> Any:
    """Return pandas data under the times that `read` makes of its labels, earliest first."""
    if not isinstance(data, pd.Series | pd.DataFrame):
        return data
    if isinstance(data.index, pd.MultiIndex):
        index = data.index.remove_unused_levels()
        times = read(index.levels[-1])
        if times.dtype == index.levels[-1].dtype:
            return data
        return data.set_axis(index.set_levels(times, level=-1)).sort_index()
    times = read(data.index)
    data = data if times is data.index else data.set_axis(times)
    return data if times.is_monotonic_increasing else data.sort_index()
