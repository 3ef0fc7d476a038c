"""The link between a scikit-learn estimator and the sktime one that does its work."""

from typing import Any

_ATTRIBUTES = (
    "break_dates_",
    "break_indices_",
    "n_breaks_",
    "coef_",
    "regimes_",
    "ssr_",
    "cbar_",
    "selection_",
)


def twin_of(estimator: Any, twin_class: type) -> Any:
    """Return an unfitted sktime estimator with the same break options."""
    params = estimator.get_params(deep=False)
    own = ("time_column", "keep_original_columns")
    return twin_class(**{name: value for name, value in params.items() if name not in own})


def copy_results(estimator: Any, fits: dict[Any, Any]) -> None:
    """Copy the fitted attributes of one series, or a dict of them by column for several."""
    for name in _ATTRIBUTES:
        values = {column: getattr(fit, name) for column, fit in fits.items()}
        setattr(estimator, name, values if len(values) > 1 else values.popitem()[1])
