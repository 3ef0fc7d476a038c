"""Panels in any of sktime's formats, split into their members and put together again."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from sktime.datatypes import convert, convert_to

from skbreak.core.compiler import Floats, Ints
from skbreak.estimators.inputs.table import is_polars, polars_index_columns


class Panel(NamedTuple):
    """The caller's container, and its rows under an index of ids and then time."""

    source: Any
    frame: pd.DataFrame

    @classmethod
    def of(cls, data: Any) -> "Panel":
        """Read a container that `is_panel`, and keep the order of its rows."""
        if is_polars(data):
            frame = pd.DataFrame({column.name: column.to_numpy() for column in data.get_columns()})
            return cls(data, frame.set_index(polars_index_columns(data)))
        if not isinstance(getattr(data, "index", None), pd.MultiIndex):
            return cls(data, convert_to(data, "pd-multiindex", as_scitype="Panel"))
        return cls(data, data.to_frame(data.name) if isinstance(data, pd.Series) else data)

    def rows(self) -> dict[Any, Ints]:
        """Return the rows of each member, by its id, in the order of first appearance."""
        ids = self.frame.index.droplevel(-1)
        if ids.to_frame().isna().any(axis=None):
            raise ValueError("A row of the panel has no id (NaN). Fill it in, or drop the row.")
        codes, distinct = ids.factorize()
        groups = np.split(np.argsort(codes, kind="stable"), np.bincount(codes).cumsum()[:-1])
        return dict(zip(distinct, groups, strict=False))

    def member(self, rows: Ints | slice) -> Any:
        """Return one member's columns: a frame indexed by time, or an array if there is none."""
        part = self.frame.iloc[rows]
        if isinstance(self.source, np.ndarray):
            return part.to_numpy()
        return part.set_axis(part.index.get_level_values(-1))

    def like(self, values: Floats, names: list[Any] | None = None) -> Any:
        """Put a matrix into the caller's kind of panel. `names` gives new columns."""
        source, columns = self.source, self.frame.columns if names is None else names
        if is_polars(source):
            import polars as pl

            new = [pl.Series(name, values[:, j]) for j, name in enumerate(columns)]
            result = source.select(polars_index_columns(source)).with_columns(new)
            return result.select(source.columns) if names is None else result
        if isinstance(source, pd.Series) and names is None:
            return pd.Series(values[:, 0], source.index, name=source.name)
        frame = pd.DataFrame(values, self.frame.index, columns)
        if isinstance(getattr(source, "index", None), pd.MultiIndex):
            return frame
        kinds = {np.ndarray: "numpy3D", list: "df-list"}
        return convert(frame, "pd-multiindex", kinds.get(type(source), "nested_univ"), "Panel")


def by_member(data: Any) -> dict[Any, Any]:
    """Return the members of a panel by id."""
    panel = Panel.of(data)
    return {key: panel.member(rows) for key, rows in panel.rows().items()}
