"""The parameters that the detector and the detrender share."""

from typing import Any


class TrendParameters:
    """A constructor that stores the break options."""

    def __init__(
        self,
        model: str = "both",
        *,
        trend: str = "ct",
        n_breaks: int | str = "auto",
        max_breaks: int = 5,
        break_dates: Any = None,
        trim: float = 0.15,
        method: str = "gls",
        cbar: float | None = None,
        pretest: bool = False,
        break_threshold: float = 0.05,
    ) -> None:
        self.model = model
        self.trend = trend
        self.n_breaks = n_breaks
        self.max_breaks = max_breaks
        self.break_dates = break_dates
        self.trim = trim
        self.method = method
        self.cbar = cbar
        self.pretest = pretest
        self.break_threshold = break_threshold
        super().__init__()
