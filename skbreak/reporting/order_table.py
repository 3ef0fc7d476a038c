"""The frame that `integration_table` returns, as text, HTML, LaTeX and CSV."""

import textwrap
from html import escape
from itertools import takewhile
from pathlib import Path
from typing import Any

import pandas as pd

from skbreak.model.terms import Kind
from skbreak.reporting.summary import format_date, format_pvalue, list_dates

FORMS = ("level", "difference")
_SHOWN = ("statistic", "pvalue", "lags", "break_dates")
_HEADINGS = ("terms", "statistic", "p", "lags", "breaks")
_SHARED = ("order", "agree", "note", "error", "start", "end", "n_obs")
_STARS = (0.1, 0.05, 0.01)
_TERMS = {
    "c": "constant",
    "t": "trend",
    "DU": "level shifts",
    "DT": "slope changes",
    "S": "seasons",
}
_DATES_IN_A_LINE = 2  # of a LaTeX cell
# Options of pandas that speak of the frame's own columns or numbers, which the layout has replaced.
_FOR_PLAIN_FRAMES = ("formatters", "float_format", "decimal")
_LATEX = str.maketrans(
    {character: "\\" + character for character in "&%$#_{}"}
    | {character: "{" + character + "}" for character in "[]"}
    | {
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "\n": " ",
    }
)


def name_terms(fit: Any) -> str:
    """List the deterministic terms of a fitted test, by the symbols of the table's notes."""
    form, adjustment = fit.fitted_trend_.form, fit._adjustment
    kinds = {change.kind for change in form.breaks}
    present = {
        "c": True,
        "t": form.sloped,
        "DU": bool(kinds - {Kind.KINK}),
        "DT": bool(kinds & {Kind.KINK, Kind.BOTH}),
        "S": adjustment is not None and adjustment.seasonal.any(),
    }
    return ",".join(term for term in _TERMS if present[term])


def _name(label: Any) -> str:
    return ", ".join(map(format_date, label)) if isinstance(label, tuple) else format_date(label)


def _order(order: Any) -> str:
    return "" if pd.isna(order) else f"I({order})"


def _sample(row: pd.Series) -> str:
    if pd.isna(row.get("n_obs")):
        return ""
    return f"{format_date(row.get('start'))} to {format_date(row.get('end'))} ({row['n_obs']})"


def _form_cells(row: pd.Series, test: str, form: str) -> list[str]:
    """Write one test of one form: its terms, statistic with stars, p-value, lags and dates."""
    statistic, pvalue, lags, dates = (row[f"{test}_{form}_{what}"] for what in _SHOWN)
    if pd.isna(pvalue):
        return [""] * len(_HEADINGS)
    stars = "*" * sum(pvalue <= level for level in _STARS)
    digits = f"{statistic:.3f}" if abs(statistic) >= 0.01 else f"{statistic:.2g}"
    terms, every_date = row.get(f"{test}_terms_{form}", ""), list_dates(dates, len(dates))
    return [terms, digits + stars, format_pvalue(pvalue), str(lags), every_date]


def _latex_cell(value: Any, heading: Any = None) -> str:
    """Escape a cell. Many dates are stacked, so that they stay on the page."""
    text = str(value).translate(_LATEX)
    dates = text.split(", ")
    if heading != "breaks" or len(dates) <= _DATES_IN_A_LINE:
        return text
    starts = range(0, len(dates), _DATES_IN_A_LINE)
    lines = [", ".join(dates[start : start + _DATES_IN_A_LINE]) for start in starts]
    return r"\shortstack[r]{" + r",\\".join(lines) + "}"


def _tabular(frame: pd.DataFrame, is_paper: bool) -> list[str]:
    """Return the lines of a LaTeX table."""
    if is_paper:
        before = frame.columns.get_level_values(0).tolist().index("levels")
        spans = [rf"\multicolumn{{{len(_HEADINGS)}}}{{c}}{{{form}s}}" for form in FORMS]
        head = [" & ".join([""] * before + spans) + r" \\"]
        frame = frame.droplevel(0, axis=1)
    else:
        before, head = frame.index.nlevels, []
        frame = frame.reset_index()

    def line(cells: Any) -> str:
        text = " & ".join(map(_latex_cell, cells, frame.columns)) + r" \\"
        return "{}" + text if text.startswith("*") else text  # or it would join the last \\

    return [
        rf"\begin{{tabular}}{{{'l' * before}{'r' * (frame.shape[1] - before)}}}",
        r"\hline",
        *head,
        line(frame.columns),
        r"\hline",
        *map(line, frame.to_numpy(object)),
        r"\hline",
        r"\end{tabular}",
    ]


def _as_spreadsheet_text(value: Any) -> Any:
    """Put an apostrophe before text that a spreadsheet would take for a formula."""
    if isinstance(value, list):
        value = "; ".join(map(format_date, value))
    if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")):
        return f"'{value}"
    return value


def _write(text: str, buf: Any, encoding: str | None) -> str | None:
    if buf is None:
        return text
    if hasattr(buf, "write"):
        buf.write(text)
    else:
        Path(buf).write_text(text, encoding=encoding or "utf-8")
    return None


class IntegrationTable(pd.DataFrame):
    """A frame of test results that prints as papers do. ``pd.DataFrame(table)`` is a plain one."""

    @property
    def _constructor(self) -> type["IntegrationTable"]:
        return IntegrationTable

    def _test_names(self) -> list[str]:
        """Return the tests that still have all their columns."""
        columns = set(map(str, self.columns))
        if "order" not in columns or self.empty:
            return []
        ends = [f"_{form}_{what}" for form in FORMS for what in _SHOWN]
        names = [str(column).removesuffix("_order") for column in self.columns]
        return [name for name in names if {name + end for end in [*ends, "_order"]} <= columns]

    def _other_columns(self) -> list[Any]:
        """Return the columns that the caller has added, or moved here from the index."""
        starts = tuple(f"{test}_" for test in [*self._test_names(), *self.attrs.get("tests", ())])
        return [c for c in self.columns if c not in _SHARED and not str(c).startswith(starts)]

    def _with_names(self) -> "IntegrationTable":
        """Undo `reset_index`, which leaves the names in the first columns."""
        names = list(takewhile(self._other_columns().__contains__, self.columns))
        is_counted = self.index.names == [None] and self.index.dtype.kind == "i"
        return self.set_index(names) if names and is_counted else self

    def _paper(self) -> pd.DataFrame:
        """Return the cells as text, with a line for each series and test."""
        tests, others = self._test_names(), self._other_columns()
        lines = []
        for label, row in self.iterrows():
            series = [_name(label), _sample(row)]
            result = [_order(row["order"]), *map(format_date, row[others])]
            for test in tests:
                cells = [cell for form in FORMS for cell in _form_cells(row, test, form)]
                lines.append([*series, test, *cells, _order(row[f"{test}_order"]), *result])
                series, result = [""] * len(series), [""] * len(result)
        first = [("", heading) for heading in ("series", "sample", "test")]
        middle = [(f"{form}s", heading) for form in FORMS for heading in _HEADINGS]
        last = [("", heading) for heading in ("says", "order", *others)]
        paper = pd.DataFrame(lines, columns=pd.MultiIndex.from_tuples(first + middle + last))
        return paper.drop(columns=["test", "says"], level=1) if len(tests) == 1 else paper

    def _legend(self) -> str:
        """Explain the tests that gave a result, and the symbols that the table has."""
        ran = [test for test in self._test_names() if self[f"{test}_level_pvalue"].notna().any()]
        calls = {test: self.attrs.get("tests", {}).get(test, f"{test}Test") for test in ran}
        sentences = []
        for test, call in calls.items():
            null = "stationarity" if call.startswith("KPSS") else "a unit root"
            name = call if len(self._test_names()) == 1 else f"{test} is {call}, which"
            sentences.append(f"{name} has the null of {null}.")
        if any(call.startswith("UnitRoot") for call in calls.values()):
            sentences.append("UnitRootTest's statistic is the least weighted p-value of its parts.")
        sentences.append("*, ** and *** reject the null at 10%, 5% and 1%.")
        cells = (self.get(f"{test}_terms_{form}", ()) for test in ran for form in FORMS)
        used = {term for column in cells for cell in column for term in str(cell).split(",")}
        if terms := [f"{term} {meaning}" for term, meaning in _TERMS.items() if term in used]:
            sentences.append(f"Terms: {', '.join(terms)}.")
        sentences.append("A break's date ends the old regime. I(0) is around the terms shown.")
        if (self["order"] == 2).any():
            sentences.append("I(2) means that neither form was found stationary.")
        return " ".join(sentences)

    def _layout(self, options: dict[str, Any]) -> tuple[pd.DataFrame, list[str]]:
        """Return the frame to write and its notes, and adapt the options of pandas to it."""
        columns = options.pop("columns", None)
        table = self if columns is None else self[list(columns)]
        if not table._test_names() or any(options.get(name) for name in _FOR_PLAIN_FRAMES):
            return pd.DataFrame(table), []
        table = table._with_names()
        options.setdefault("index", False)
        notes = [table._legend()]
        for column in table.columns.intersection(["note", "error"]):
            for text, rows in table.groupby(column, sort=False):
                notes.append(f"{'; '.join(map(_name, rows.index))}: {text}")
        return table._paper(), notes

    def to_string(self, buf: Any = None, *, encoding: str | None = None, **options: Any) -> Any:
        """Write the table with stars and notes. The options are those of pandas."""
        frame, notes = self._layout(options)
        text = frame.to_string(**options)
        if notes:
            text += "\n\n" + "\n".join(textwrap.fill(note, 100) for note in notes)
        return _write(text, buf, encoding)

    def to_html(self, buf: Any = None, *, encoding: str | None = None, **options: Any) -> Any:
        """Write the table with stars and notes as HTML. The options are those of pandas."""
        frame, notes = self._layout(options)
        html = frame.to_html(**options) + "".join(f"\n<p>{escape(note)}</p>" for note in notes)
        return _write(html, buf, encoding)

    def to_latex(self, buf: Any = None, *, encoding: str | None = None, **options: Any) -> Any:
        """Write the table with stars and notes as LaTeX. The options are those of pandas.

        A `caption` or a `label`, which are LaTeX themselves, makes it a floating table. It needs no
        package, unless another option hands the writing to pandas.
        """
        floating = {name: options.pop(name, None) for name in ("caption", "label")}
        by_pandas = bool(options.keys() - {"columns"})
        frame, notes = self._layout(options)
        lines = [rf"\par{{\footnotesize {note.translate(_LATEX)}\par}}" for note in notes]
        if by_pandas:
            text = frame.to_latex(**{"escape": True} | floating | options).rstrip()
            body, end, _ = text.partition("\n\\end{table}")
            return _write("\n".join([body, *lines]) + end + "\n", buf, encoding)
        lines = [*_tabular(frame, bool(notes)), *lines]
        if top := [rf"\{name}{{{text}}}" for name, text in floating.items() if text is not None]:
            lines = [r"\begin{table}", *top, *lines, r"\end{table}"]
        return _write("\n".join(lines) + "\n", buf, encoding)

    def to_csv(self, path_or_buf: Any = None, **options: Any) -> Any:
        """Write every column in full, as pandas does, but keep text from becoming a formula."""
        plain = pd.DataFrame(self).rename(index=_as_spreadsheet_text, columns=_as_spreadsheet_text)
        plain.index = plain.index.set_names(list(map(_as_spreadsheet_text, plain.index.names)))
        for j, kind in enumerate(plain.dtypes):
            if kind.kind == "O":
                plain.isetitem(j, plain.iloc[:, j].map(_as_spreadsheet_text).to_numpy())
        return plain.to_csv(path_or_buf, **options)

    def _preview(self) -> tuple["IntegrationTable", str]:
        """Return as many rows as pandas shows, and a word on any others."""
        most = pd.get_option("display.max_rows") or len(self)
        rest = f"\n{len(self) - most} more rows are not shown." if len(self) > most else ""
        return self.head(most), rest

    def __repr__(self) -> str:
        first, rest = self._preview()
        return first.to_string() + rest

    def _repr_html_(self) -> str:
        first, rest = self._preview()
        return first.to_html() + rest
