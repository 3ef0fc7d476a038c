"""Unit-root t-ratios with one break at an unknown date (Perron, 1997; Zivot and Andrews, 1992)."""

from dataclasses import dataclass
from enum import StrEnum
from itertools import product

import numpy as np

from skbreak.core.compiler import Floats, Ints
from skbreak.core.design import Shape
from skbreak.core.detrending import detrend
from skbreak.core.progress import WORK_PER_CALL, tick
from skbreak.core.unit_root.lags import LagRule, f_thresholds
from skbreak.core.unit_root.perron_additive import additive_rows
from skbreak.core.unit_root.perron_innovational import innovational_rows, workspace


class Selection(StrEnum):
    """The rule that picks a date: the least unit-root t-ratio, or the clearest break."""

    MIN_T = "min_t"
    DECREASE = "decrease"
    INCREASE = "increase"
    ABS = "abs"


@dataclass(frozen=True, kw_only=True)
class Scan:
    """What is computed, at the dates `first` to `last`."""

    shape: Shape
    break_under_null: bool  # true for Perron's regressions, false for Zivot and Andrews'
    first: int
    last: int
    rule: LagRule
    max_lags: int
    selection: Selection = Selection.MIN_T

    @property
    def additive(self) -> bool:
        """Tell whether the series is detrended first."""
        return self.break_under_null and self.shape == Shape.SLOPE


def end_margin(shape: Shape) -> int:
    """Return the observations that a regression with no lags needs on each side of the date."""
    return 3 if shape == Shape.BOTH else 2


def date_range(n_obs: int, shape: Shape, max_lags: int, shortest: int) -> tuple[int, int]:
    """Return the first and last date that the longest regression and the trimming allow."""
    margin = end_margin(shape)
    return max(max_lags + margin, shortest), n_obs - max(margin, shortest)


def t_profiles(series: Floats, scan: Scan) -> Floats:
    """Return the unit-root t-ratio, the break's t-ratio and the lag, each by row and date."""
    (n_rows, n_obs), no_break = series.shape, np.empty((len(series), 0), dtype=np.int64)
    series = detrend(series, 0.0, no_break, Shape.LEVEL, passes=1).residuals
    out = np.empty((n_rows, 3, scan.last - scan.first + 1))
    plan = (scan.first, scan.rule, scan.max_lags, f_thresholds(scan.max_lags))
    room = workspace(scan.rule, scan.max_lags)
    # A step of the innovational scan is a date in each half of the sample.
    n_steps = out.shape[2] if scan.additive else max(n_obs // 2, scan.max_lags + 3) + 3
    steps = max(1, int(WORK_PER_CALL / (scan.max_lags + 5) ** 3))
    rows = max(1, steps // n_steps)
    for row, begin in product(range(0, n_rows, rows), range(0, n_steps, steps)):
        part, end = slice(row, row + rows), min(begin + steps, n_steps)
        if scan.additive:
            additive_rows(series[part], *plan, begin, end, out[part])
        else:
            pulse = scan.break_under_null
            innovational_rows(series[part], scan.shape, pulse, *plan, begin, end, *room, out[part])
        if n_rows == 1 and end < n_steps:
            tick(f"{end / n_steps:.0%} of the dates done")
    return out.transpose(1, 0, 2)


def select_dates(profiles: Floats, selection: Selection) -> Ints:
    """Return the position of each row's chosen date. A perfect fit, which is NaN, comes first."""
    root_t, break_t, _ = profiles
    if selection == Selection.ABS:
        return np.abs(break_t).argmax(axis=1)
    if selection == Selection.MIN_T:
        return root_t.argmin(axis=1)
    return (break_t if selection == Selection.DECREASE else -break_t).argmin(axis=1)


def selected_t(profiles: Floats, selection: Selection) -> Floats:
    """Return each row's unit-root t-ratio at its chosen date."""
    return profiles[0, np.arange(profiles.shape[1]), select_dates(profiles, selection)]


def _least_squares(columns: dict[str, Floats], y: Floats) -> tuple[dict[str, Floats], Floats]:
    """Return each column's coefficient and standard error, and the residuals.

    A column that the earlier ones span is left out, as it is in the scan.
    """
    x = np.column_stack(list(columns.values()))
    kept = list(range(x.shape[1]))
    while True:
        q, r = np.linalg.qr(x[:, kept])
        lost = np.abs(np.diag(r)) <= 1e-11 * np.linalg.norm(x[:, kept], axis=0)
        if not lost.any():
            break
        del kept[lost.argmax()]
    inverse, residuals = np.linalg.inv(r), y - q @ (q.T @ y)
    errors = np.sqrt((inverse**2).sum(axis=1) * (residuals @ residuals) / (len(y) - len(kept)))
    names = list(columns)
    table = np.column_stack([inverse @ (q.T @ y), errors])
    return {names[j]: row for j, row in zip(kept, table, strict=True)}, residuals


def regression_at(y: Floats, scan: Scan, b: int, k: int) -> tuple[dict[str, Floats], float]:
    """Return the papers' coefficients with standard errors at one date, and the sum of squares."""
    t = np.arange(1, len(y) + 1, dtype=np.float64)
    fixed: dict[str, Floats] = {"const": np.ones_like(t), "trend": t}
    if scan.shape != Shape.SLOPE:
        fixed["level"] = np.where(t > b, 1.0, 0.0)
    if scan.shape != Shape.LEVEL:
        origin = 0 if scan.break_under_null and scan.shape == Shape.BOTH else b
        fixed["slope"] = np.where(t > b, t - origin, 0.0)
    table: dict[str, Floats] = {}
    if scan.additive:
        table, y = _least_squares(fixed, y)
        fixed = {}
    elif scan.break_under_null:
        fixed["pulse"] = np.where(t == b + 1, 1.0, 0.0)
    step = np.diff(y)
    columns = {name: column[k + 1 :] for name, column in fixed.items()}
    columns["alpha"] = y[k:-1]
    columns |= {f"lag_{j}": step[k - j : -j] for j in range(1, k + 1)}
    dynamics, residuals = _least_squares(columns, y[k + 1 :])
    return table | dynamics, float(residuals @ residuals)
