"""The options of a series' model, resolved once from an estimator's parameters."""

from dataclasses import dataclass, replace
from typing import Any

from skbreak.core.design import Shape, shape_of

PAPERS_TRIM = 0.15
PAPERS_MAX_BREAKS = 5


def is_auto(value: Any) -> bool:
    """Tell whether a parameter, which may also be an array, is left to the data."""
    return isinstance(value, str) and value == "auto"


def _or_else(value: Any, default: Any) -> Any:
    return default if is_auto(value) else value


def _widest_model(estimator: Any) -> str:
    return str(_or_else(estimator.model, "level" if estimator.trend == "c" else "both"))


def is_automatic(method: str, cbar: float | None, pretest: bool) -> bool:
    """Choose between the automatic method and the papers'. Any option of theirs asks for theirs."""
    return method == "auto" and cbar is None and not pretest


@dataclass(frozen=True, kw_only=True)
class TrendSpec:
    """What is asked of a trend, its seasons and its outliers. The defaults are the papers'.

    Dates are the caller's labels, and `estimators.fitting` turns them into positions.
    """

    automatic: bool = False  # whether the noise is estimated with the dates
    model: str = "both"  # all that may change at a break
    free: bool = False  # whether less than that may change
    trend: str = "ct"
    n_breaks: int | str = "auto"
    max_breaks: int | None = PAPERS_MAX_BREAKS  # None for as many as the data show
    break_dates: Any = None
    search_more: bool = False  # whether other dates are searched for beside those
    trim: float | None = PAPERS_TRIM  # None for the shortest regime that is no passing shock
    end_trim: float | None = None
    gls: bool = True
    sp: Any = None
    holidays: Any = None
    outliers: Any = None
    cbar: float | None = None
    pretest: bool = False
    level: float = 0.05
    surface: int = 2007

    @classmethod
    def of_automatic(cls, estimator: Any) -> "TrendSpec":
        """Resolve the checked parameters that every estimator with the automatic method has."""
        return cls(
            automatic=True,
            model=_widest_model(estimator),
            free=is_auto(estimator.model) and estimator.trend == "ct",
            trend=estimator.trend,
            n_breaks=estimator.n_breaks,
            max_breaks=_or_else(estimator.max_breaks, None),
            trim=_or_else(estimator.trim, None),
            end_trim=estimator.end_trim,
            gls=False,
            sp=estimator.sp,
            holidays=estimator.holidays,
            outliers=estimator.outliers,
            level=estimator.break_threshold,
        )

    @classmethod
    def of(cls, estimator: Any, papers_test: bool = False) -> "TrendSpec":
        """Resolve parameters that have been checked.

        Under the papers' methods "auto" means no seasons and no outliers, but a paper's test has
        those as its default, and takes "auto" at its word.
        """
        search_more = bool(getattr(estimator, "search_more", False))
        if not papers_test and is_automatic(estimator.method, estimator.cbar, estimator.pretest):
            spec = cls.of_automatic(estimator)
            known = {"break_dates": estimator.break_dates, "search_more": search_more}
            return replace(spec, surface=estimator.surface, **known)
        if search_more and estimator.break_dates is not None:
            raise ValueError(
                'search_more=True needs method="auto", and no cbar or pretest: the papers either '
                "know every date or none. Use that, or leave search_more out."
            )
        return cls(
            model=_widest_model(estimator),
            trend=estimator.trend,
            n_breaks=estimator.n_breaks,
            max_breaks=_or_else(estimator.max_breaks, PAPERS_MAX_BREAKS),
            break_dates=estimator.break_dates,
            trim=_or_else(estimator.trim, PAPERS_TRIM),
            end_trim=estimator.end_trim,
            gls=estimator.method != "ols",
            sp=estimator.sp if papers_test else _or_else(estimator.sp, None),
            holidays=getattr(estimator, "holidays", None),  # the papers' tests have none
            outliers=estimator.outliers if papers_test else _or_else(estimator.outliers, None),
            cbar=None if estimator.cbar is None else float(estimator.cbar),
            pretest=bool(estimator.pretest),
            level=estimator.break_threshold,
            surface=estimator.surface,
        )

    @property
    def shape(self) -> Shape:
        """Return the widest shape that the trend may have."""
        return shape_of(self.model, self.trend)

    @property
    def most_breaks(self) -> int:
        """Return the number of breaks, or else its limit, which for "auto" is the papers'."""
        if not isinstance(self.n_breaks, str):
            return int(self.n_breaks)
        return PAPERS_MAX_BREAKS if self.max_breaks is None else int(self.max_breaks)

    @property
    def counts_breaks(self) -> bool:
        """Tell whether the number of breaks is left to the data."""
        return isinstance(self.n_breaks, str) and (self.break_dates is None or self.search_more)
