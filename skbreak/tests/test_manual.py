"""The examples and the code in the manual run, and the manual builds without a warning."""

import csv
import re
import runpy
import shutil
import subprocess
import sys

import matplotlib.pyplot as plt
import pytest

import skbreak
import skbreak.sklearn
from skbreak.tests.helpers import ROOT

PRINTS = {
    "demo": r"1898 +jump +-247\.78(?s:.*)Nile +yes(?s:.*)1996Q4 +9\.1(?s:.*)error 24\n.*error 20",
    "equilibrium_forecast": r"last price .* error 1\.4(?s:.*)EquilibriumError\(\) .* error 1\.0",
    "german_money_demand": r"date estimated +1990Q2(?s:.*)adjustment +-0\.",
    "daily_sales": r"trees +mean absolute error [34]\d\.(?s:.*)trees +mean absolute error \d\.",
    "finding_breaks": r"Outliers +2009-02, 2009-03, 2009-04\n(?s:.*)After 2014-02",
    "forecasting": r"error 4\d, and 71 for",
    "many_series": r"broken_feed.*is constant",
    "nelson_plosser": r"ur +none .* stationary",
    "perron_tables": r"t-sig +1928 +8 +-4.79 +0.267 +-5.50",
    "sklearn_pipelines": r"features: +mean absolute error 0.0",
    "sktime_pipelines": r"2007Q4 +9.502 +9.50",
    "vecm_and_ardl": r"after 1990Q2(?s:.*)y +1\.13 +1\.13 +1\.14(?s:.*)assume no break",
}
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def code_of(page):
    return "\n".join(re.findall(r"```python\n(.*?)```", page.read_text("utf-8"), re.DOTALL))


@pytest.mark.parametrize("path", sorted((ROOT / "examples").glob("*.py")), ids=lambda p: p.stem)
def test_example(path, capsys, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)  # the demo saves a picture
    runpy.run_path(str(path), run_name="__main__")
    assert re.search(PRINTS[path.stem], capsys.readouterr().out)
    plt.close("all")


@pytest.mark.parametrize("page", [page for page in PAGES if code_of(page)], ids=lambda p: p.stem)
def test_code_on_a_page(page, capsys):
    """A comment after a print gives what it prints."""
    code = code_of(page)
    exec(compile(code, str(page), "exec"), {"__name__": "manual"})
    plt.close("all")
    printed = capsys.readouterr().out
    assert printed
    for claim in re.findall(r"^print\(.*\)  # (.*)$", code, re.MULTILINE):
        assert claim in printed


def test_the_manual_builds(tmp_path):
    """It builds from a copy, without running the gallery's scripts a second time."""
    for folder in ("docs", "examples"):
        shutil.copytree(
            ROOT / folder, tmp_path / folder, ignore=shutil.ignore_patterns("_build", "gallery")
        )
    shutil.copy(ROOT / "CONTRIBUTING.md", tmp_path)
    command = [sys.executable, "-m", "sphinx", "-W", "-q", "-D", "plot_gallery=0", "docs", "built"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert result.returncode == 0, result.stderr
    reference = (tmp_path / "built" / "api.html").read_text("utf-8")
    assert "used_lag_" in reference
    assert "The size of a kink" in reference  # from the class's text on the property breaks_
    assert "<mfrac>" in (tmp_path / "built" / "bai_perron.html").read_text("utf-8")


@pytest.mark.parametrize("page", PAGES, ids=lambda p: p.stem)
def test_every_measured_table_is_filled_in(page):
    tables = re.findall(r"<!-- table: \w+ -->(.*?)<!-- end -->", page.read_text("utf-8"), re.DOTALL)
    assert all("| --- |" in table for table in tables)


def test_the_readme_groups_the_pages_as_the_manual_does():
    index = (ROOT / "docs" / "index.md").read_text("utf-8")
    readme = (ROOT / "README.md").read_text("utf-8")
    parts = re.findall(r":caption: (\w+)\n.*?\n\n(.*?)```", index, re.DOTALL)
    rows = re.findall(r"^\| (\w+) \| (\[.*)$", readme, re.MULTILINE)
    assert [name for name, _ in rows] == [name for name, _ in parts]
    for (_, links), (_, pages) in zip(rows, parts, strict=True):
        linked = re.findall(r"(\w+)\.(?:md|rst)\)", links.lower())
        assert linked == [page for page in pages.split() if page != "gallery/index"]


@pytest.mark.parametrize("module", [skbreak, skbreak.sklearn], ids=lambda m: m.__name__)
def test_the_reference_lists_every_public_name(module):
    listed = re.findall(r":: ([\w.]+)", (ROOT / "docs" / "api.rst").read_text("utf-8"))
    names = set(module.__all__) - set(skbreak.exceptions.__all__)  # those come with their module
    assert {f"{module.__name__}.{name}" for name in names} <= set(listed)


def test_a_benchmark_writes_an_excerpt_into_the_page_and_every_row_into_its_file(tmp_path):
    report = runpy.run_path(str(ROOT / "benchmarks" / "_report.py"))["report"]
    report.__globals__.update(DOCS=tmp_path, EXCERPTS={"sizes": {"T": ["200"]}})
    page = tmp_path / "page.md"
    page.write_text("[All](tables/sizes.csv)\n<!-- table: sizes -->\nold\n<!-- end -->\n")
    report("sizes", ["`T`", "shift"], [[100, "(0, 1)"], [200, "(5, 1)"]])
    assert "-->\n\n| `T` | shift |\n| --- | --- |\n| 200 | (5, 1) |\n\n<!--" in page.read_text()
    saved = csv.reader((tmp_path / "tables" / "sizes.csv").read_text().splitlines())
    assert list(saved) == [["T", "shift"], ["100", "(0, 1)"], ["200", "(5, 1)"]]


@pytest.mark.parametrize("page", [*PAGES, ROOT / "CONTRIBUTING.md"], ids=lambda p: p.stem)
def test_every_linked_file_exists(page):
    links = re.findall(r"\]\(([\w./]+)[#)]", page.read_text("utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []


def test_every_warning_has_its_section():
    page = (ROOT / "docs" / "warnings.md").read_text("utf-8")
    names = {name for name in skbreak.exceptions.__all__ if name.endswith("Warning")}
    assert set(re.findall(r"^## (\w+Warning)$", page, re.MULTILINE)) == names


def test_the_bibliography_has_every_work_that_a_docstring_cites():
    """A work is known by its last author and its year."""
    entries = (ROOT / "docs" / "bibliography.md").read_text("utf-8").split("\n- ")[1:]
    listed = {
        (entry.partition(" (")[0].split()[-1], year)
        for entry in entries
        for year in re.findall(r"\((\d{4})\)", entry)
    }
    docstrings = " ".join(getattr(skbreak, name).__doc__ for name in skbreak.__all__)
    cited = {
        (author, year)
        for author, years in re.findall(r"([\w-]+)\s+\((\d{4}(?:,\s+\d{4})*)\)", docstrings)
        for year in re.findall(r"\d{4}", years)
    }
    assert ("Andrews", "1992") in cited
    assert cited - listed == set()
