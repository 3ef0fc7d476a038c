"""A result as text for a terminal and as HTML for a notebook."""

import datetime
import textwrap
from collections.abc import Sequence
from html import escape
from typing import Any

import pandas as pd

_WIDTH = 79


class Summary(str):
    """The text of a result. A notebook shows it as tables."""

    html: str = ""

    def __repr__(self) -> str:
        return str(self)

    def _repr_html_(self) -> str:
        return self.html


def format_pvalue(pvalue: float) -> str:
    """Write a p-value no more finely than simulation can give it."""
    return "< 0.001" if pvalue < 0.001 else "> 0.999" if pvalue > 0.999 else f"{pvalue:.3f}"


def state_pvalue(pvalue: float) -> str:
    """Write "p = 0.020" or "p < 0.001"."""
    text = format_pvalue(pvalue)
    return f"p {text}" if text[0] in "<>" else f"p = {text}"


def list_critical_values(by_level: dict[float, float]) -> str:
    """Write each critical value with its level."""
    return ", ".join(f"{value:.4g} ({100 * level:g}%)" for level, value in by_level.items())


def format_date(label: Any) -> str:
    """Write a label, without a time of day if that is midnight."""
    midnight = isinstance(label, pd.Timestamp) and label.time() == datetime.time()
    return str(label.date() if midnight else label)


def list_dates(labels: Sequence[Any], most: int = 12) -> str:
    """Write some labels, or "none"."""
    rest = f", and {len(labels) - most} more" if len(labels) > most else ""
    return ", ".join(map(format_date, labels[:most])) + rest or "none"


def describe_series(name: Any, labels: pd.Index, n_observed: int) -> str:
    """Give a series' name, span and length."""
    text = f"{format_date(labels[0])} to {format_date(labels[-1])}, {n_observed} observations"
    text += f" and {len(labels) - n_observed} missing" if n_observed < len(labels) else ""
    return text if name is None else f"{name}, {text}"


def _cell(value: Any, column: Any) -> str:
    if column == "pvalue":
        return format_pvalue(value)
    return f"{value:#.5g}".rstrip(".") if isinstance(value, float) else format_date(value)


def _as_text(table: pd.DataFrame) -> pd.DataFrame:
    cells = {
        f"{column:.1%}".replace(".0%", "%") if isinstance(column, float) else str(column): [
            _cell(value, column) for value in values.tolist()
        ]
        for column, values in table.items()
    }
    return pd.DataFrame(cells, index=table.index).rename_axis(index=None)


def _paragraph(sentence: str) -> str:
    return textwrap.fill(sentence, _WIDTH, break_on_hyphens=False)


def render(
    title: str,
    facts: Sequence[tuple[str, str]],
    tables: Sequence[tuple[str, pd.DataFrame]],
    closing: Sequence[str],
    opening: Sequence[str] = (),
) -> Summary:
    """Lay out a title, an opening, labelled facts, captioned tables and closing sentences."""
    indent = max(len(label) for label, _ in facts) + 2
    text = [title, "=" * min(len(title), _WIDTH)]
    html = [f"<h4>{escape(title)}</h4>"]
    for sentence in opening:
        text += [_paragraph(sentence), ""]
        html.append(f"<p>{escape(sentence)}</p>")
    html.append("<table>")
    for label, fact in facts:
        lines = textwrap.wrap(fact, _WIDTH - indent, break_on_hyphens=False)
        text.append(label.ljust(indent) + ("\n" + " " * indent).join(lines))
        left = 'style="text-align:left"'
        html.append(f"<tr><th {left}>{escape(label)}</th><td {left}>{escape(fact)}</td></tr>")
    html.append("</table>")
    for caption, table in tables:
        cells = _as_text(table)
        text += ["", caption, "-" * len(caption), cells.to_string()]
        html += [f"<h5>{escape(caption)}</h5>", cells.to_html(escape=True, border=0)]
    for sentence in closing:
        text += ["", _paragraph(sentence)]
        html.append(f"<p>{escape(sentence)}</p>")
    summary = Summary("\n".join(text))
    summary.html = "<div>" + "\n".join(html) + "</div>"
    return summary
