"""The breaks that a panel shares, in tables, in words and as a picture."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from skbreak.core.compiler import Floats
from skbreak.model.terms import Break, Form, Kind
from skbreak.reporting.plots import DATA_COLOUR, FIT_COLOUR, axes_for, finish, literal, positions
from skbreak.reporting.summary import Summary, format_date, list_dates, render
from skbreak.reporting.trends import describe_breaks, format_size

_MOST_NAMED = 8  # series in a sentence
_MOST_DRAWN = 40
_ROW_HEIGHT = 1.1  # a series' range, as a multiple of the distance between rows
_QUIET = "#a9b4bf"


def _moves(names: pd.Index, sizes: pd.Series, words: tuple[str, str], unit: str) -> list[str]:
    """Name the series that go up and those that go down, the clearest first."""
    clauses = []
    for word, chosen in zip(words, (sizes > 0.0, sizes < 0.0), strict=True):
        if chosen.any():
            size = format_size(abs(sizes[chosen].median()))
            amount = f"a median of {size}" if chosen.sum() > 1 else size
            listed = list_dates(names[chosen].tolist(), _MOST_NAMED)
            clauses.append(f"{word} in {listed} (by {amount}{unit})")
    return clauses


def _describe_date(date: Any, rows: pd.DataFrame) -> str:
    """Word one break, from its rows of `changes_`."""
    opening = f"After {format_date(date)}"
    moved = rows[rows["moved"]].sort_values("pvalue", kind="stable")
    if moved.empty:
        return f"{opening}, no one series moves clearly. effects_ has the change in each."
    terms = [
        ("shift", "shift_error", ("the level rises", "the level falls"), ""),
        ("slope_change", "slope_error", ("the slope rises", "the slope falls"), " a period"),
    ]
    clauses = []
    for term, error, words, unit in terms:
        clear = moved[moved[term].abs() > 2.0 * moved[error]]
        clauses += _moves(clear.index, clear[term], words, unit)
    count = f"{len(moved)} of {rows['pvalue'].count()} series moved"
    return f"{opening}, {count}: {'; '.join(clauses)}." if clauses else f"{opening}, {count}."


def summarise_common(fit: Any, labels: pd.Index, left_out: Sequence[Any]) -> Summary:
    """Describe a fitted `CommonBreakDetector`."""
    breaks = fit.breaks_
    pairs = zip(fit.break_indices_, breaks["kind"], strict=True)
    form = Form(False, tuple(Break(date, Kind(kind)) for date, kind in pairs))
    span = f"{format_date(labels[0])} to {format_date(labels[-1])}"
    periods = ", ".join(f"{period:g}" for period in fit.periods_)
    facts = [
        ("Series", f"{len(fit.effects_) - len(left_out)}, from {span}"),
        ("In common", describe_breaks(form)),
        ("Shared shocks", f"allowed for by {fit.n_factors_} factor(s)"),
        ("Seasonal periods", periods or "none"),
    ]
    closing = [
        _describe_date(date, rows.droplevel(0))
        for date, rows in fit.changes_.groupby(level=0, sort=False)
    ]
    closing = closing or ["The series share no break. Each may still have breaks of its own."]
    if len(left_out):
        closing.append(f"Left out, as they could not be used: {list_dates(left_out)}.")
    tables = [("Breaks", breaks[["date", "kind", "n_moved", "evidence"]])] if len(breaks) else []
    return render("Common breaks", facts, tables, closing)


def _rows_to_draw(changes: pd.DataFrame, values: Floats) -> list[int]:
    """Return the columns to draw: the clearest movers at each date in turn, and then others."""
    pvalues = changes["pvalue"].to_numpy().reshape(-1, values.shape[1])
    in_turn = np.argsort(pvalues, axis=1, kind="stable").T.ravel()
    has_data = np.count_nonzero(~np.isnan(values), axis=0)
    ranked = [j for j in dict.fromkeys([*in_turn, *range(values.shape[1])]) if has_data[j]]
    return sorted(ranked[:_MOST_DRAWN])


def _around_line(y: Floats, sloped: bool) -> Floats:
    """Return a series less its mean or line, within -0.5 and 0.5."""
    time, seen = np.arange(len(y)), ~np.isnan(y)
    rest = y - np.polyval(np.polyfit(time[seen], y[seen], int(sloped)), time)
    extent = max(np.ptp(rest[seen]), 1e-9 * np.abs(y[seen]).max())
    middle = 0.5 * (rest[seen].min() + rest[seen].max())
    return (rest - middle) / (extent or 1.0)


def plot_common(ax: Any, fit: Any, labels: pd.Index, values: Floats) -> Any:
    """Draw each series in a row of its own, and mark those that move at each date."""
    columns = _rows_to_draw(fit.changes_, values)
    if ax is None:
        ax = axes_for(ax)
        ax.figure.set_figheight(float(np.clip(1.5 + 0.27 * len(columns), 4.0, 11.0)))
    x, breaks = positions(labels), fit.break_indices_
    moved = fit.moved_.to_numpy(dtype=bool)
    sloped = fit.trend == "ct" and (fit.breaks_["kind"] != Kind.JUMP).any()
    marks = []
    for row, j in enumerate(columns):
        y = _ROW_HEIGHT * _around_line(values[:, j], sloped) - row
        seen = np.flatnonzero(~np.isnan(y))
        ax.plot(
            x, y, color=DATA_COLOUR if moved[j].any() or not len(breaks) else _QUIET, linewidth=1.0
        )
        marks += [(b - 1, np.interp(b - 1, seen, y[seen])) for b in breaks[moved[j]]]
    if marks:
        dates, heights = map(np.array, zip(*marks, strict=True))
        ax.plot(x[dates], heights, "o", color=FIT_COLOUR, markersize=4, label="the series moves")
    names = [literal(name) for name in fit.effects_.index[columns]]
    ax.set_yticks(-np.arange(len(columns)), names, fontsize="small")
    ax.plot(
        [], [], color=DATA_COLOUR, label=f"each series around its {'line' if sloped else 'mean'}"
    )
    title = f"{'Common breaks' if len(breaks) else 'No common break'} in {values.shape[1]} series"
    if len(columns) < values.shape[1]:
        title += f" ({len(columns)} drawn)"
    return finish(ax, labels, breaks, title, None)
