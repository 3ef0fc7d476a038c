"""The compiled code is never stale, and never depends on memory that it did not write."""

import os
import shutil
import signal
import subprocess
import sys

import numpy as np
import pytest
from numba.core import event

from skbreak.core.compiler import kernel
from skbreak.tests.helpers import ROOT

KERNEL = """
from skbreak.core.compiler import kernel
from skbreak.core.part import factor

@kernel
def scaled(x):
    return factor() * x
"""
HELPER = """
from skbreak.core.compiler import inlined

@inlined
def factor():
    return {}
"""
CALL = (
    "from skbreak.core.whole import scaled; "
    "print(scaled(1.0), sum(scaled.stats.cache_hits.values()))"
)


def python(code, folder, **environment):
    command = [sys.executable, "-B", "-c", code]
    environment = os.environ | {"PYTHONPATH": str(folder), **environment}
    result = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    return result.stdout.split()


def small_package(folder):
    core = folder / "skbreak" / "core"
    core.mkdir(parents=True)
    (core.parent / "__init__.py").touch()
    for name in ("compiler.py", "pipeline.py", "progress.py"):
        shutil.copy(ROOT / "skbreak" / "core" / name, core)
    return core


def test_a_later_numba_compiles_and_caches_without_our_pipeline(tmp_path):
    core = small_package(tmp_path)
    (core / "pipeline.py").write_text("raise ImportError")
    (core / "whole.py").write_text(KERNEL)
    (core / "part.py").write_text(HELPER.format(2.0))
    later = "import numba; numba.version_info = numba.version_info._replace(short=(9, 0)); "
    runs = [python(later + CALL, tmp_path, NUMBA_CACHE_DIR=str(tmp_path / "cache")) for _ in "ab"]
    assert runs == [["2.0", "0"], ["2.0", "1"]]


def test_a_change_in_a_helper_reaches_a_cached_kernel_in_another_file(tmp_path):
    core = small_package(tmp_path)
    runs = []
    for factor in (2.0, 2.0, 3.0):
        (core / "whole.py").write_text(KERNEL)  # a new time of change is no change
        (core / "part.py").write_text(HELPER.format(factor))
        runs.append(python(CALL, tmp_path, NUMBA_CACHE_DIR=str(tmp_path / "cache")))
    assert runs == [["2.0", "0"], ["2.0", "1"], ["3.0", "0"]]  # the value, and the cache hits
    assert len(list(tmp_path.rglob("*.nbi"))) == 1


def test_no_result_depends_on_what_new_memory_holds(tmp_path):
    """Without the compiler, every kernel's `np.empty` can be made to return chosen junk."""
    code = f"from skbreak.tests.core.junk_memory import main; main({str(tmp_path)!r})"
    python(code, ROOT, NUMBA_DISABLE_JIT="1")
    zeros, junk = (np.load(tmp_path / f"{name}.npy") for name in ("zeros", "junk"))
    assert np.isfinite(zeros).mean() > 0.8
    np.testing.assert_array_equal(junk, zeros)


class PressesCtrlC(event.Listener):
    def on_start(self, compiler_pass):
        signal.raise_signal(signal.SIGINT)

    def on_end(self, compiler_pass):
        pass


def test_ctrl_c_waits_for_the_compiler():
    source = {"__name__": __name__}
    exec("def double(x): return 2 * x", source)  # with no file, it is never found in a cache
    double = kernel(source["double"])
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with (
            pytest.raises(KeyboardInterrupt),
            event.install_listener("numba:run_pass", PressesCtrlC()),
        ):
            double(2)
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, before)
    assert len(double.signatures) == 1
    assert double(2) == 4
