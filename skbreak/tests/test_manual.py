"""The examples and the code in the manual run, and the manual builds without a warning."""

import re
import runpy
import shutil
import subprocess
import sys

import matplotlib.pyplot as plt
import pytest

from skbreak.tests.helpers import ROOT

PRINTS = {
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
}
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def code_of(page):
    return "\n".join(re.findall(r"```python\n(.*?)```", page.read_text("utf-8"), re.DOTALL))


@pytest.mark.parametrize("path", sorted((ROOT / "examples").glob("*.py")), ids=lambda p: p.stem)
def test_example(path, capsys):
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
    command = [sys.executable, "-m", "sphinx", "-W", "-q", "-D", "plot_gallery=0", "docs", "built"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert result.returncode == 0, result.stderr
    assert "used_lag_" in (tmp_path / "built" / "api.html").read_text("utf-8")


@pytest.mark.parametrize("page", PAGES, ids=lambda p: p.stem)
def test_every_measured_table_is_filled_in(page):
    tables = re.findall(r"<!-- table: \w+ -->(.*?)<!-- end -->", page.read_text("utf-8"), re.DOTALL)
    assert all("| --- |" in table for table in tables)
