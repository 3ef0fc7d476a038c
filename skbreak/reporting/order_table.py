"""The frame that `integration_table` returns, as text, HTML, LaTeX and CSV."""

import textwrap
from html import escape
from pathlib import Path
from typing import Any

import pandas as pd

from skbreak.reporting.summary import format_date, format_pvalue, list_dates

FORMS = ("level", "difference")
_SHOWN = {"statistic": "statistic", "pvalue": "p", "lags": "lags", "break_dates": "breaks"}
_STARS = (0.1, 0.05, 0.01)
_LEGEND = (
    "*, ** and *** reject a test's own null at 10%, 5% and 1%. That is a unit root, but for KPSS "
    "it is stationarity. I(0) may be stationary around a trend with breaks."
)
_UNION_LEGEND = "The statistic of UnitRootTest is the least weighted p-value of its parts."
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


def _name(label: Any) -> str:
    return ", ".join(map(format_date, label)) if isinstance(label, tuple) else format_date(label)


def _order(order: Any) -> str:
    return "" if pd.isna(order) else f"I({order})"


def _form_cells(row: pd.Series, prefix: str) -> list[str]:
    """Write one test of one form: its statistic with stars, p-value, lags and dates."""
    statistic, pvalue, lags, dates = (row[f"{prefix}_{what}"] for what in _SHOWN)
    if pd.isna(pvalue):
        return [""] * len(_SHOWN)
    stars = "*" * sum(pvalue <= level for level in _STARS)
    digits = f"{statistic:.3f}" if abs(statistic) >= 0.01 else f"{statistic:.2g}"
    return [digits + stars, format_pvalue(pvalue), str(lags), list_dates(dates, 3)]


def _as_spreadsheet_text(value: Any) -> Any:
    """Put an apostrophe before text that a spreadsheet would take for a formula."""
    if isinstance(value, list):
        value = "; ".join(map(format_date, value))
    if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")):
        return f"'{value}"
    return value


def _write(text: str, buf: Any) -> str | None:
    if buf is None:
        return text
    if hasattr(buf, "write"):
        buf.write(text)
    else:
        Path(buf).write_text(text, encoding="utf-8")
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

    def _paper(self) -> pd.DataFrame:
        """Return the cells as text, with a line for each series and test."""
        tests = self._test_names()
        if not tests:
            return pd.DataFrame(self)
        lines = []
        for label, row in self.iterrows():
            for k, test in enumerate(tests):
                cells = [cell for form in FORMS for cell in _form_cells(row, f"{test}_{form}")]
                says = _order(row[f"{test}_order"])
                name, order = ("", "") if k else (_name(label), _order(row["order"]))
                lines.append([name, test, *cells, says, order])
        headings = [(f"{form}s", heading) for form in FORMS for heading in _SHOWN.values()]
        columns = [("", "series"), ("", "test"), *headings, ("", "says"), ("", "order")]
        paper = pd.DataFrame(lines, columns=pd.MultiIndex.from_tuples(columns))
        if len(tests) == 1:
            paper = paper.drop(columns=["test", "says"], level=1)
        return paper

    def _notes(self) -> list[str]:
        tests = self._test_names()
        if not tests:
            return []
        notes = [f"Tested by {', '.join(tests)}. {_LEGEND}"]
        if any(test.startswith("UnitRoot") for test in tests):
            notes[0] += f" {_UNION_LEGEND}"
        for column in self.columns.intersection(["note", "error"]):
            for text, rows in self.groupby(column, sort=False):
                notes.append(f"{'; '.join(map(_name, rows.index))}: {text}")
        return notes

    def to_string(self, buf: Any = None, **options: Any) -> Any:
        """Write the table with stars and notes. The options are those of pandas."""
        text = self._paper().to_string(**{"index": not self._test_names()} | options)
        if notes := self._notes():
            text += "\n\n" + "\n".join(textwrap.fill(note, 100) for note in notes)
        return _write(text, buf)

    def to_html(self, buf: Any = None, **options: Any) -> Any:
        """Write the table with stars and notes as HTML. The options are those of pandas."""
        html = self._paper().to_html(**{"index": not self._test_names()} | options)
        return _write(html + "".join(f"\n<p>{escape(note)}</p>" for note in self._notes()), buf)

    def to_latex(
        self, buf: Any = None, *, caption: str | None = None, label: str | None = None
    ) -> Any:
        """Write the table with stars and notes as LaTeX, which needs no package.

        A `caption` or a `label`, which are LaTeX themselves, makes it a floating table.
        """
        paper = self._paper()
        if self._test_names():
            before = paper.columns.get_level_values(0).tolist().index("levels")
            spans = [rf"\multicolumn{{{len(_SHOWN)}}}{{c}}{{{form}s}}" for form in FORMS]
            head = [" & ".join([""] * before + spans) + r" \\"]
            paper = paper.droplevel(0, axis=1)
        else:
            before, head = paper.index.nlevels, []
            paper = paper.reset_index()

        def line(cells: Any) -> str:
            text = " & ".join(str(cell).translate(_LATEX) for cell in cells) + r" \\"
            return "{}" + text if text.startswith("*") else text  # or it would join the last \\

        lines = [
            rf"\begin{{tabular}}{{{'l' * before}{'r' * (paper.shape[1] - before)}}}",
            r"\hline",
            *head,
            line(paper.columns),
            r"\hline",
            *map(line, paper.to_numpy(object)),
            r"\hline",
            r"\end{tabular}",
            *(rf"\par{{\footnotesize {note.translate(_LATEX)}\par}}" for note in self._notes()),
        ]
        if caption is not None or label is not None:
            given = {"caption": caption, "label": label}
            top = [rf"\{name}{{{text}}}" for name, text in given.items() if text is not None]
            lines = [r"\begin{table}", *top, *lines, r"\end{table}"]
        return _write("\n".join(lines) + "\n", buf)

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
