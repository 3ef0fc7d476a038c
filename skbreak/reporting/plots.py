"""Pictures of a fit and of the search behind it."""

import textwrap
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.fft import dct, idct

from skbreak.core.compiler import Floats, Ints
from skbreak.core.periods import stamps_of
from skbreak.model.terms import Break, Kind
from skbreak.model.trend import Trend
from skbreak.reporting.summary import format_date

DATA_COLOUR, FIT_COLOUR, BREAK_COLOUR = "#1f5c99", "#d9730d", "#666666"
SEASONS_COLOUR, OUTLIER_COLOUR, NOISE_COLOUR = "#b4cbe3", "#c0232c", "#7a4fa3"
_LETTER_WIDTH = 0.55  # of the font's size, on average
_TURNS = 6  # the half-waves in the sample that the line through a walk can follow


class Marks(NamedTuple):
    """What a picture of a trend may show beside it."""

    seasonal: Floats | None = None
    outliers: Ints | None = None  # positions from 0
    intervals: tuple[float, Ints, Ints] | None = None  # the coverage, and each break's bounds
    near_misses: Sequence[Break] = ()
    wandering: Floats | None = None  # the series less its seasons and outliers, if it is a walk
    hint: str = ""
    noise_changes: Sequence[int] = ()  # the rows before each


def new_axes(n_rows: int, size: tuple[float, float]) -> Any:
    """Return the one Axes of a new figure, or an array of them."""
    try:
        import matplotlib.pyplot as plt
    except ImportError as error:
        raise ImportError(
            "Plots need matplotlib, which the plot extra installs: pip install matplotlib"
        ) from error
    return plt.subplots(n_rows, figsize=size, layout="constrained")[1]


def axes_for(ax: Any) -> Any:
    """Return the caller's Axes, or new ones."""
    return new_axes(1, (8, 4)) if ax is None else ax


def positions(labels: pd.Index) -> Any:
    """Return labels in a form that matplotlib can place."""
    if isinstance(labels, pd.PeriodIndex):
        return stamps_of(labels)
    return labels.total_seconds() if isinstance(labels, pd.TimedeltaIndex) else labels


def literal(text: Any) -> str:
    """Keep matplotlib from reading dollar signs as mathematics."""
    return str(text).replace("$", r"\$")


def place_legend(ax: Any) -> None:
    """Draw the legend in as few rows as fit, and make room for it above the data."""
    style: dict[str, Any] = {
        "loc": "upper left",
        "fontsize": "small",
        "edgecolor": "none",
        "framealpha": 0.9,
    }
    style |= {"handlelength": 1.5, "columnspacing": 1.0, "handletextpad": 0.5}
    for n_columns in range(5, 0, -1):
        legend = ax.legend(ncols=n_columns, **style)
        box = legend.get_window_extent().transformed(ax.transAxes.inverted())
        if box.x1 <= 1.0:
            break
    legend.set_in_layout(False)
    ax.autoscale(axis="y")
    bottom, top = ax.get_ylim()
    ax.set_ylim(bottom, bottom + (top - bottom) / max(box.y0 - 0.03, 0.3))


def _wrapped(title: str, ax: Any) -> str:
    """Break a title into lines that are no wider than the plot."""
    letter = _LETTER_WIDTH * ax.title.get_fontsize() * ax.figure.dpi / 72.0
    return textwrap.fill(title, max(int(ax.get_window_extent().width / letter), 20))


def finish(ax: Any, labels: pd.Index, breaks: Ints, title: str, y_label: Any) -> Any:
    """Mark the breaks, and add the title and the legend."""
    dates = ", ".join(format_date(label) for label in labels[breaks - 1])
    legend = f"break after {dates}" if len(dates) <= 40 else f"{len(breaks)} break dates"
    for i, x in enumerate(positions(labels[breaks - 1])):
        ax.axvline(x, color=BREAK_COLOUR, linestyle="--", linewidth=1, label=None if i else legend)
    if isinstance(labels, pd.PeriodIndex | pd.DatetimeIndex):  # whole dates would overlap
        from matplotlib.dates import ConciseDateFormatter, DateLocator

        if isinstance(locator := ax.xaxis.get_major_locator(), DateLocator):
            ax.xaxis.set_major_formatter(ConciseDateFormatter(locator, getattr(labels, "tz", None)))
    ax.set_title(literal(_wrapped(title, ax)), loc="left")
    ax.set_ylabel("" if y_label is None else literal(y_label))
    ax.spines[["top", "right"]].set_visible(False)
    place_legend(ax)
    return ax


def _draw_fit(ax: Any, x: Any, fitted: Floats, cuts: Ints, kind: str) -> None:
    for i, part in enumerate(np.split(np.arange(len(x)), cuts)):
        ax.plot(x[part], fitted[part], color=FIT_COLOUR, linewidth=1.8, label=None if i else kind)


def _shade(ax: Any, x: Any, coverage: float, lower: Ints, upper: Ints) -> None:
    """Shade the stretch in which each change may lie."""
    for i, ends in enumerate(zip(x[lower - 1], x[upper], strict=True)):
        label = None if i else f"{100 * coverage:g}% interval"
        ax.axvspan(*ends, color=BREAK_COLOUR, alpha=0.2, linewidth=0, label=label)


def shade_intervals(ax: Any, labels: pd.Index, coverage: float, lower: Ints, upper: Ints) -> None:
    """Add the intervals of the break dates to a finished plot."""
    _shade(ax, positions(labels), coverage, lower, upper)
    place_legend(ax)


def plot_fit(
    ax: Any, series: pd.Series, fitted: Floats, breaks: Ints, joined: bool, title: str, kind: str
) -> Any:
    """Draw a series, its fitted values (in one line if `joined`), and the breaks."""
    ax, x = axes_for(ax), positions(series.index)
    ax.plot(x, series.to_numpy(), color=DATA_COLOUR, linewidth=1.2, label="series")
    _draw_fit(ax, x, fitted, breaks[:0] if joined else breaks, kind)
    return finish(ax, series.index, breaks, title, series.name)


def _slow_part(rest: Floats) -> Floats:
    """Return a series' line, and its slowest waves around that."""
    time = np.linspace(-1.0, 1.0, len(rest))
    line = rest.mean() + time * (time @ rest) / (time @ time)
    return line + idct(dct(rest - line) / (1.0 + (np.arange(len(rest)) / _TURNS) ** 4))


def _draw_trend(ax: Any, x: Any, trend: Trend, wandering: Floats | None) -> None:
    fitted, name = trend.at(np.arange(1, len(x) + 1)), "trend"
    if wandering is not None:
        fitted, name = fitted[: len(wandering)], "smoothed trend"
        fitted = fitted + _slow_part(wandering - fitted)
    cuts = [b.date for b in trend.form.breaks if b.kind in (Kind.JUMP, Kind.BOTH)]
    _draw_fit(ax, x[: len(fitted)], fitted, np.array(cuts, dtype=np.int64), name)


def plot_trend(ax: Any, series: pd.Series, trend: Trend, title: str, marks: Marks) -> Any:
    """Draw a series, its broken trend, and what else the fit found."""
    ax, x, values = axes_for(ax), positions(series.index), series.to_numpy()
    faint = marks.seasonal is not None
    ax.plot(
        x, values, color=SEASONS_COLOUR if faint else DATA_COLOUR, linewidth=1.2, label="series"
    )
    if marks.seasonal is not None:
        values = values[: len(marks.seasonal)] - marks.seasonal
        ax.plot(
            x[: len(values)], values, color=DATA_COLOUR, linewidth=1.2, label="less its seasons"
        )
    _draw_trend(ax, x, trend, marks.wandering)
    for i, date in enumerate(b for change in marks.near_misses for b in change.dates):
        label = None if i else "possible break"
        ax.axvline(
            x[date - 1], color=BREAK_COLOUR, alpha=0.6, linestyle=":", linewidth=1, label=label
        )
    for i, date in enumerate(marks.noise_changes):
        label = None if i else "noise changes size"
        ax.axvline(x[date - 1], color=NOISE_COLOUR, linestyle="-.", linewidth=1, label=label)
    if marks.outliers is not None and len(marks.outliers):
        points = x[marks.outliers], values[marks.outliers]
        ax.scatter(
            *points, s=45, facecolors="none", edgecolors=OUTLIER_COLOUR, zorder=3, label="outlier"
        )
    if marks.intervals is not None:
        _shade(ax, x, *marks.intervals)
    if marks.hint:
        ax.set_xlabel(marks.hint, loc="right", color=BREAK_COLOUR, style="italic")
    return finish(ax, series.index, trend.breaks, title, series.name)


def plot_profile(
    ax: Any, labels: pd.Index, curves: list[tuple[int, Floats]], breaks: Ints, criterion: str
) -> Any:
    """Draw each curve (first date, values) of a search criterion, and the chosen dates."""
    if not curves:
        raise ValueError("There is no profile to plot: the fit has no break to move.")
    ax = axes_for(ax)
    for i, (first, values) in enumerate(curves):
        x = positions(labels[first - 1 : first - 1 + len(values)])
        label = f"moving break {i + 1}" if len(curves) > 1 else "each candidate date"
        style = {"color": DATA_COLOUR} if len(curves) == 1 else {}
        ax.plot(
            x, values, linewidth=1.2, marker="o" if len(values) == 1 else "", label=label, **style
        )
    return finish(ax, labels, breaks, "Search over break dates", criterion)
