"""A fitted trend in words and in tables."""

from typing import Any

import numpy as np
import pandas as pd

from skbreak.core.compiler import Ints
from skbreak.core.design import Shape, with_ends
from skbreak.model.trend import Trend
from skbreak.reporting.summary import format_date

_CHANGES = {Shape.SLOPE: "slope", Shape.BOTH: "level and slope"}


def describe_trend(trend: Trend) -> str:
    """Name the trend's form and its number of breaks."""
    n_breaks, flat = len(trend.breaks), trend.shape == Shape.MEAN
    if not n_breaks:
        return "a constant" if flat else "a linear trend"
    count = "a break" if n_breaks == 1 else f"{n_breaks} breaks"
    return f"{'a mean' if flat else 'a trend'} with {count} in {_CHANGES.get(trend.shape, 'level')}"


def describe_changes(trend: Trend, dates: list[Any]) -> list[str]:
    """Return a sentence for each break."""
    terms, slopes, sentences = trend.terms, trend.slopes, []
    for j, date in enumerate(dates, 1):
        changes = []
        if (shift := terms.get(f"level_{j}")) is not None:
            changes.append(f"the level {'rises' if shift > 0 else 'falls'} by {abs(shift):.4g}")
        if f"slope_{j}" in terms:
            changes.append(f"the slope goes from {slopes[j - 1]:.4g} to {slopes[j]:.4g} a period")
        sentences.append(f"After {format_date(date)}, {' and '.join(changes)}.")
    return sentences or ["There is no break."]


def regime_spans(labels: pd.Index, breaks: Ints) -> pd.DataFrame:
    """Return each regime's first and last label, and its length."""
    edges = with_ends(breaks, len(labels))
    spans = {"start": labels[edges[:-1]], "end": labels[edges[1:] - 1], "n_obs": np.diff(edges)}
    return pd.DataFrame(spans, index=pd.RangeIndex(1, len(edges), name="regime"))


def regime_table(labels: pd.Index, trend: Trend) -> pd.DataFrame:
    """Return each regime's span, the trend's level at its first date, and its slope."""
    table = regime_spans(labels, trend.breaks)
    return table.assign(level=trend.at(np.append(0, trend.breaks) + 1), slope=trend.slopes)
