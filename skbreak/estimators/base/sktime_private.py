"""Everything that relies on sktime's private attributes, beyond its extension contract."""

from typing import Any

import pandas as pd


def forget_fit(estimator: Any) -> None:
    """Drop the results of an earlier fit, at a small part of the cost of sktime's `reset`."""
    for name in [name for name in vars(estimator) if name.endswith("_") and name[0] != "_"]:
        delattr(estimator, name)
    estimator._is_fitted = False


def mark_fitted(estimator: Any, on_panel: bool = False) -> None:
    """Record a fit. On a panel, sktime then lists the fitted parameters of each series."""
    estimator._is_fitted, estimator._is_vectorized = True, on_panel


def fitted_on_panel(estimator: Any) -> bool:
    """Tell whether `mark_fitted`, or sktime itself, recorded a fit for each series."""
    return bool(getattr(estimator, "_is_vectorized", False))


def move_cutoff(forecaster: Any, y: pd.Series | pd.DataFrame) -> None:
    """Make the last label of y the origin of a forecaster's horizon."""
    forecaster._update_y_X(y)


def forecast_columns(forecaster: Any, method: str, **levels: Any) -> Any:
    """Return the columns that sktime expects of one of a forecaster's predict methods."""
    return forecaster._get_columns(method=method, **levels)
