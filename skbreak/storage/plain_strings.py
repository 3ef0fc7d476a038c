"""Store pandas' text without pyarrow, which it uses if it can and the reader may not have."""

from dataclasses import fields, is_dataclass, replace
from typing import Any

import numpy as np
import pandas as pd


def _is_text(dtype: Any) -> bool:
    return isinstance(dtype, pd.StringDtype) and dtype.na_value is np.nan


def _index(index: pd.Index, storage: str | None) -> pd.Index:
    if isinstance(index, pd.MultiIndex):
        return index.set_levels([_index(level, storage) for level in index.levels])
    return index.astype(pd.StringDtype(storage, np.nan)) if _is_text(index.dtype) else index


def with_storage(value: Any, storage: str | None) -> Any:
    """Return a value whose text has that storage: "python", or None for pandas' default."""
    if isinstance(value, pd.Index):
        return _index(value, storage)
    if isinstance(value, pd.Series | pd.DataFrame):
        for axis, labels in enumerate(value.axes):
            if (new := _index(labels, storage)) is not labels:
                value = value.set_axis(new, axis=axis)
        if isinstance(value, pd.Series):
            return value.astype(pd.StringDtype(storage, np.nan)) if _is_text(value.dtype) else value
        text = [name for name, dtype in value.dtypes.items() if _is_text(dtype)]
        return value.astype(dict.fromkeys(text, pd.StringDtype(storage, np.nan))) if text else value
    if type(value) is dict:
        return {key: with_storage(item, storage) for key, item in value.items()}
    if type(value) in (list, tuple):
        return type(value)(with_storage(item, storage) for item in value)
    if is_dataclass(value) and type(value).__module__.startswith("skbreak."):
        old = {field.name: getattr(value, field.name) for field in fields(value)}
        parts = {name: with_storage(item, storage) for name, item in old.items()}
        return value if all(parts[name] is old[name] for name in old) else replace(value, **parts)  # type: ignore[type-var]
    return value
