"""An installed copy runs the main job from outside the checkout."""

import os
import shutil
import subprocess
import sys

import pytest

from skbreak import GLSUnitRootTest
from skbreak.tests.helpers import ROOT, nelson_plosser

JOB = """
import numpy as np, skbreak
from skbreak.datasets import load_nelson_plosser
test = skbreak.GLSUnitRootTest(**{}).fit(np.log(load_nelson_plosser()["cpi"]))
print(skbreak.__file__, *test.break_dates_, test.pvalue_, sep="\\n")
"""
PIP = [sys.executable, "-m", "pip", "--quiet"]


def run(*command, **options):
    result = subprocess.run(command, capture_output=True, text=True, check=False, **options)
    assert result.returncode == 0, result.stderr
    return result.stdout


def check_job(site, options, **environment):
    environment = os.environ | {"PYTHONPATH": str(site), **environment}
    location, *answer = run(
        sys.executable, "-c", JOB.format(options), cwd=site.parent, env=environment
    ).splitlines()
    expected = GLSUnitRootTest(**options).fit(nelson_plosser("cpi"))
    assert location.startswith(str(site))
    assert answer == [*map(str, expected.break_dates_), str(expected.pvalue_)]


def test_a_wheel_runs_even_if_no_cache_can_be_written(tmp_path):
    site = tmp_path / "site"
    run(*PIP, "wheel", "--no-deps", "--wheel-dir", tmp_path, ROOT)
    run(*PIP, "install", "--no-deps", "--no-compile", "--target", site, *tmp_path.glob("*.whl"))
    # A file in the way stops the superuser too, which a read-only folder would not.
    for package in list((site / "skbreak" / "core").rglob("__init__.py")):
        blocked = package.with_name("__pycache__")
        blocked.touch()
    check_job(
        site,
        {"n_breaks": 1},
        **dict.fromkeys(["NUMBA_CACHE_DIR", "XDG_CACHE_HOME", "HOME"], str(blocked)),
    )
    assert not list(tmp_path.rglob("*.nbi"))


@pytest.mark.skipif(not (shutil.which("git") and (ROOT / ".git").exists()), reason="needs a clone")
def test_an_install_from_a_git_url(tmp_path):
    run(*PIP, "install", "--no-deps", "--target", tmp_path / "site", f"git+{ROOT.as_uri()}")
    # Compiling is left to the test above.
    check_job(tmp_path / "site", {"n_boot": 9}, NUMBA_DISABLE_JIT="1")
