"""Where the rows of a scikit-learn X lie in time."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from sklearn.base import MetaEstimatorMixin
from sklearn.utils import get_tags
from sklearn.utils.validation import check_array, check_consistent_length, validate_data

from skbreak.estimators.frameworks.hosts import host
from skbreak.estimators.inputs.options import unboxed
from skbreak.estimators.inputs.table import at_resolution, is_polars, read_table


class Rows(NamedTuple):
    """X as a frame, and its time labels if it has any."""

    frame: pd.DataFrame
    labels: pd.Index | None
    data_columns: list[int]  # the positions of all columns but the time column

    def data(self, names: list[Any] | None = None) -> Any:
        """Return the data columns, indexed by the time labels, or as an array if there are none.

        scikit-learn matches columns by position, so `names` gives them their names from `fit`.
        """
        data = self.frame.iloc[:, self.data_columns]
        if self.labels is None:
            return data.to_numpy()
        data = data.set_axis(self.labels)
        return data.set_axis(names, axis=1) if names and len(names) == data.shape[1] else data

    def target(self, y: Any) -> Any:
        """Return y, which scikit-learn matches to X by position, under the same time labels."""
        table = read_table(y, single=True)
        check_consistent_length(self.frame, table.values)
        values = at_resolution(table.values[:, 0], table.resolution)
        return (
            values if self.labels is None else pd.Series(values, self.labels, name=table.names[0])
        )

    def output(self, frame: pd.DataFrame) -> Any:
        """Return an array, as scikit-learn expects, unless a column holds dates."""
        numeric = all(dtype.kind in "fiub" for dtype in frame.dtypes)
        return frame.to_numpy(dtype=np.float64, na_value=np.nan) if numeric else frame

    def mapped(self, method: Any, names: list[Any]) -> Any:
        """Return the output in which a twin's method has replaced the data columns."""
        values = np.asarray(method(self.data(names)))
        frame = self.frame.copy()
        frame.isetitem(self.data_columns, values)
        return self.output(frame)


def _refuse_sktime_adaptor(estimator: Any) -> None:
    """Stop a fit inside sktime's adaptor, which hides the dates of the forecasts."""
    if host("TabularToSeriesAdaptor") is not None:
        name = type(estimator).__name__
        raise TypeError(
            f"sktime hands skbreak.sklearn.{name} its data without the time index, which "
            f"would give wrong values. In an sktime pipeline use its twin, skbreak.{name}."
        )


def read_rows(estimator: Any, X: Any, time_column: Any, reset: bool, inverse: bool = False) -> Rows:
    """Validate X as scikit-learn does, and find its time in `time_column` or else its index."""
    X = X.to_frame() if hasattr(X, "to_frame") else X
    labels = X.index if isinstance(X, pd.DataFrame) else None
    if is_polars(X):
        frame = pd.DataFrame({column.name: column.to_numpy() for column in X.get_columns()})
    elif labels is None:
        # A wrapper leaves NaN to its regressor, whose tags may not tell, as in a pipeline.
        is_wrapper = isinstance(estimator, MetaEstimatorMixin)
        finite = "allow-nan" if is_wrapper or get_tags(estimator).input_tags.allow_nan else True
        X = check_array(
            X, ensure_all_finite=finite, ensure_min_samples=1 + reset, estimator=estimator
        )
        frame = pd.DataFrame(X)
    else:
        frame = X
    if reset and labels is None:
        _refuse_sktime_adaptor(estimator)
    if not inverse or (hasattr(X, "columns") and hasattr(estimator, "feature_names_in_")):
        validate_data(estimator, X, reset=reset, skip_check_array=True)
    columns = list(range(frame.shape[1]))
    if time_column is None:
        return Rows(frame, labels, columns)
    names = list(map(unboxed, getattr(estimator, "feature_names_in_", frame.columns)))
    if time_column not in names and time_column not in columns:
        raise ValueError(
            f"time_column={unboxed(time_column)!r} is not a column of X. Valid values: "
            f"{names[:20]}, or a column's position."
        )
    position = columns.pop(names.index(time_column) if time_column in names else time_column)
    return Rows(
        frame, pd.Index(frame.iloc[:, position].array, name=frame.columns[position]), columns
    )
