"""`python -m skbreak` gives the versions, and leaves nothing to compile."""

import subprocess
import sys

import numba
import pytest
from numba.types import Array

import skbreak
from skbreak import __main__ as command
from skbreak.core.compiler import KERNELS
from skbreak.tests.helpers import ROOT

JOB = """
import runpy
from skbreak.core.compiler import KERNELS
runpy.run_module("skbreak", run_name="__main__")
for kernel in KERNELS:
    print(kernel.__module__, kernel.__name__, *kernel.signatures)
"""


def test_no_kernel_is_left_for_later():
    """Nor is any signature with which the tests so far have called one.

    A fit that was loaded as a read-only memory map is the exception: its arrays have another type.
    """
    run = subprocess.run([sys.executable, "-c", JOB], cwd=ROOT, capture_output=True, text=True)
    assert (run.returncode, run.stderr) == (0, "")
    lines = run.stdout.splitlines()
    assert {f"skbreak {skbreak.__version__}", f"numba {numba.__version__}"} <= set(lines)
    own = [kernel for kernel in KERNELS if kernel.__module__.startswith("skbreak.core.")]
    compiled = {tuple(line.split()[:2]): line for line in lines[-len(own) :]}
    for kernel in own:
        line = compiled[kernel.__module__, kernel.__name__]
        assert "Array" in line, f"{line} was not compiled"
        for signature in kernel.signatures:
            is_writable = all(kind.mutable for kind in signature if isinstance(kind, Array))
            assert str(signature) in line or not is_writable


def test_it_fails_if_the_code_cannot_be_kept(monkeypatch, capsys):
    monkeypatch.setattr(command, "KERNELS", [numba.njit(lambda: 0)])
    with pytest.raises(SystemExit, match="NUMBA_CACHE_DIR"):
        command.main()
    assert f"skbreak {skbreak.__version__}" in capsys.readouterr().out
