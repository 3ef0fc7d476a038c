"""The link between a scikit-learn estimator and the sktime one that does its work."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from typing import Any

from sklearn.utils.validation import check_is_fitted

from skbreak.storage.formats import State, Stored


def twin_of(estimator: Any, twin_class: type) -> Any:
    """Return an unfitted sktime estimator with the same break options."""
    params = estimator.get_params(deep=False)
    own = ("time_column", "keep_original_columns")
    return twin_class(**{name: value for name, value in params.items() if name not in own})


def _result(name: str) -> property:
    def read(estimator: "TwinResults") -> Any:
        return estimator._each(lambda fit: getattr(fit, name))

    return property(read, doc=f"The ``{name}`` of the series, or a dict of them by column.")


@dataclass(repr=False, eq=False)
class TrendOptions:
    """The parameters of `skbreak.GLSDetrender`, which a twin hands on to it."""

    model: str = "auto"
    _: KW_ONLY
    trend: str = "ct"
    n_breaks: int | str = "auto"
    max_breaks: int | str = "auto"
    break_dates: Any = None
    search_more: bool = False
    trim: float | str = "auto"
    end_trim: float | None = None
    method: str = "auto"
    sp: Any = "auto"
    holidays: Any = None
    outliers: Any = "auto"
    cbar: float | None = None
    pretest: bool = False
    break_threshold: float = 0.05
    surface: int = 2007
    verbose: bool | str = "auto"


class TwinResults(Stored):
    """The fitted attributes of the sktime twin: for one series, or in a dict by column."""

    _twin: Any
    _names: list[Any]

    breaks_ = _result("breaks_")
    break_dates_ = _result("break_dates_")
    break_indices_ = _result("break_indices_")
    n_breaks_ = _result("n_breaks_")
    coef_ = _result("coef_")
    regimes_ = _result("regimes_")
    ssr_ = _result("ssr_")
    cbar_ = _result("cbar_")
    selection_ = _result("selection_")
    fitted_trend_ = _result("fitted_trend_")
    model_ = _result("model_")
    root_ = _result("root_")
    sp_ = _result("sp_")
    periods_ = _result("periods_")
    seasonal_ = _result("seasonal_")
    outlier_dates_ = _result("outlier_dates_")

    def _each(self, read: Callable[[Any], Any]) -> Any:
        if not hasattr(self._twin, "transformers_"):
            return read(self._twin)
        return dict(zip(self._names, map(read, self._twin.transformers_.iloc[0]), strict=True))

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()  # type: ignore[misc]
        tags.input_tags.allow_nan = True
        return tags

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "_twin")

    def break_intervals(self, coverage: float = 0.95, **options: Any) -> Any:
        """Give an interval for each break date, as `skbreak.BreakDetector.break_intervals` does."""
        check_is_fitted(self)
        return self._each(lambda fit: fit.break_intervals(coverage, **options))

    def plot(self, ax: Any = None, *, intervals: bool | float = False) -> Any:
        """Plot the one series and its trend, as `skbreak.BreakDetector.plot` does."""
        check_is_fitted(self)
        return self._twin.plot(ax, intervals=intervals)

    def plot_parts(self, axes: Any = None) -> Any:
        """Plot each part of the one series, as `skbreak.BreakDetector.plot_parts` does."""
        check_is_fitted(self)
        return self._twin.plot_parts(axes)

    @classmethod
    def _upgrade(cls, version: int, state: State) -> None:
        for name in [name for name in state if isinstance(getattr(cls, name, None), property)]:
            del state[name]  # format 1 kept copies
