"""The parameters that the detector and the detrender share."""

from typing import Any


class TrendParameters:
    """A constructor that stores the break options."""

    def __init__(
        self,
        model: str = "auto",
        *,
        trend: str = "ct",
        n_breaks: int | str = "auto",
        max_breaks: int | str = "auto",
        break_dates: Any = None,
        search_more: bool = False,
        trim: float | str = "auto",
        end_trim: float | None = None,
        method: str = "auto",
        sp: Any = "auto",
        holidays: Any = None,
        outliers: Any = "auto",
        cbar: float | None = None,
        pretest: bool = False,
        break_threshold: float = 0.05,
        surface: int = 2007,
        verbose: bool | str = "auto",
    ) -> None:
        self.model = model
        self.trend = trend
        self.n_breaks = n_breaks
        self.max_breaks = max_breaks
        self.break_dates = break_dates
        self.search_more = search_more
        self.trim = trim
        self.end_trim = end_trim
        self.method = method
        self.sp = sp
        self.holidays = holidays
        self.outliers = outliers
        self.cbar = cbar
        self.pretest = pretest
        self.break_threshold = break_threshold
        self.surface = surface
        self.verbose = verbose
        super().__init__()
