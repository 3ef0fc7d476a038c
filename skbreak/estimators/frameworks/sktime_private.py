"""Most of what relies on sktime's private attributes, beyond its extension contract."""

import warnings
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from copy import copy, deepcopy
from functools import lru_cache
from typing import Any

import pandas as pd
from sktime.base import BaseObject
from sktime.datatypes import check_is_mtype, check_is_scitype, convert_to
from sktime.datatypes._utilities import get_cutoff
from sktime.forecasting.base._base import _format_moving_cutoff_predictions

_SERIES = "pd.Series"
_METADATA = ["n_features", "feature_names", "feature_kind", "is_univariate", "has_nans"]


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


def record_container(forecaster: Any, y: Any) -> None:
    """Note the type and the name of one series, which forecasts will have too."""
    if isinstance(y, pd.Series):  # sktime would try each of its dozens of types, twice
        valid, _, metadata = check_is_mtype(y, _SERIES, "Series", _METADATA)
        if valid:
            forecaster._y_metadata, forecaster._y_mtype_last_seen = metadata, _SERIES
            return
    forecaster._check_X_y(y=y)


def record_containers(forecaster: Any, source: Any, frame: pd.DataFrame) -> None:
    """Note the columns of a frame of several series, and its source's type if sktime knows that."""
    kinds = ["Series", "Panel", "Hierarchical"]
    valid, message, metadata = check_is_scitype(frame, kinds, ["feature_names"], var_name="y")
    if not valid:
        raise TypeError(f"sktime cannot hold these series in one container: {message}")
    known, _, own = check_is_scitype(source, kinds, [], exclude_mtypes=["numpyflat", "pd-wide"])
    metadata["mtype"] = own["mtype"] if known else metadata["mtype"]
    forecaster._y_metadata, forecaster._y_mtype_last_seen = metadata, metadata["mtype"]


def in_recorded_container(forecaster: Any, forecast: pd.Series | pd.DataFrame) -> Any:
    """Convert a forecast to the type of the training data."""
    mtype, store = forecaster._y_metadata["mtype"], forecaster._converter_store_y
    if mtype == _SERIES and isinstance(forecast, pd.Series):
        return forecast
    return convert_to(forecast, mtype, store=store, store_behaviour="freeze")


@contextmanager
def keeping_container(forecaster: Any) -> Iterator[None]:
    """Undo any change that sktime makes to the recorded type and horizon."""
    names = ("_y_metadata", "_y_mtype_last_seen", "_converter_store_y", "_fh")
    kept = {name: copy(getattr(forecaster, name)) for name in names}
    try:
        yield
    finally:
        vars(forecaster).update(kept)


def remember_horizon(forecaster: Any, fh: Any) -> Any:
    """Return fh as a ForecastingHorizon and keep it, or for None return the one that was kept."""
    return forecaster._check_fh(fh)


def kept_horizon(forecaster: Any) -> Any:
    """Return the last horizon that a forecaster was given, or None."""
    return forecaster._fh


def named_as_recorded(forecaster: Any, data: pd.Series | pd.DataFrame, has_names: bool) -> Any:
    """Give new data the order of the training data's columns, or their names if it has none."""
    frame, names = pd.DataFrame(data), list(forecast_names(forecaster))
    if has_names:
        is_shuffled = list(frame.columns) != names and Counter(frame.columns) == Counter(names)
        return frame[names] if is_shuffled else data
    if frame.shape[1] != len(names):
        return data
    if forecaster._y_metadata["mtype"] == _SERIES:
        return frame.iloc[:, 0].rename(None if names[0] == 0 else names[0])
    return frame.set_axis(names, axis=1)


def _copy_inner_fits(part: Any) -> None:
    if isinstance(part, list | tuple):
        for item in part:
            _copy_inner_fits(item)
    elif isinstance(part, BaseObject):
        for name, value in vars(part).items():
            if name in ("forecasters_", "transformers_") and isinstance(value, pd.DataFrame):
                setattr(part, name, value.map(independent_copy))
            else:
                _copy_inner_fits(value)


def independent_copy(estimator: Any) -> Any:
    """Return a deep copy, also of the fits to each series, which pandas would leave shared."""
    copied = deepcopy(estimator)
    _copy_inner_fits(copied)
    return copied


def by_cutoff(forecasts: list[Any], cutoffs: list[pd.Index]) -> Any:
    """Lay out the forecasts from several cutoffs as sktime's `update_predict` does."""
    return _format_moving_cutoff_predictions(forecasts, cutoffs)


def index_names_of_vectorized(state: dict[str, Any]) -> list[Any]:
    """Take sktime's record of a frame or a panel out of a stored fit, and return its levels."""
    return list(state.pop("_y_schema").X_mi_index_names)


def move_cutoff(forecaster: Any, y: pd.Series | pd.DataFrame) -> None:
    """Make the last label of y the origin of a forecaster's horizon."""
    is_alone = isinstance(y, pd.Series) and not forecaster.get_config()["remember_data"]
    if is_alone and isinstance(y.index, pd.PeriodIndex):  # which has no frequency to infer
        forecaster._set_cutoff(y.index[-1:])
        return
    with warnings.catch_warnings():  # pandas is moving from strings to offsets, and both serve
        warnings.simplefilter("ignore", DeprecationWarning)
        if is_alone:
            forecaster._set_cutoff(get_cutoff(y, return_index=True, convert_input=False))
        else:
            forecaster._update_y_X(y)


def state_frequency(forecaster: Any, freq: Any) -> None:
    """Give a cutoff that has no frequency the one by which sktime is to count from it."""
    forecaster._set_cutoff(pd.DatetimeIndex(forecaster.cutoff, freq=forecaster.cutoff.freq or freq))


def forecast_names(forecaster: Any) -> Any:
    """Return sktime's name for each of a forecaster's variables."""
    return forecaster._get_varnames()


@lru_cache(maxsize=256)
def _product(levels: tuple[tuple[Any, ...], ...], spelling: str) -> pd.MultiIndex:
    """Return the product of the levels. Their `spelling` tells apart equals such as 1 and 1.0."""
    return pd.MultiIndex.from_product([list(level) for level in levels])


def forecast_columns(forecaster: Any, *levels: Iterable[Any]) -> pd.MultiIndex:
    """Return the columns of quantiles or intervals: each variable, with each of the levels."""
    every = tuple(map(tuple, (forecast_names(forecaster), *levels)))
    return _product(every, repr(every)).copy()
