"""The examples and the code in the manual run, and the manual builds without a warning."""

import re
import runpy
import subprocess
import sys

import matplotlib.pyplot as plt
import pytest

from skbreak.tests.helpers import ROOT

PRINTS = {
    "german_money_demand": r"date estimated +1990Q2",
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
    command = [sys.executable, "-m", "sphinx", "-W", "-q", ROOT / "docs", tmp_path]
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    assert result.returncode == 0, result.stderr
    assert "used_lag_" in (tmp_path / "api.html").read_text("utf-8")
