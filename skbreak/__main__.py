"""Print the versions for a bug report, and compile every kernel so that no later process has to.

python -m skbreak
"""

import platform
import sys
import warnings
from importlib.metadata import version

import numpy as np
import pandas as pd

import skbreak
from skbreak.core.compiler import KERNELS
from skbreak.core.design import Shape, with_ends
from skbreak.core.regression.limit import limit_sup_f
from skbreak.core.search.dates import earliest_edges
from skbreak.core.search.envelope import envelope_search
from skbreak.core.search.shortlist import Shortlist
from skbreak.datasets import load_german_m1

_DEPENDENCIES = "numba", "llvmlite", "numpy", "scipy", "pandas", "scikit-learn", "sktime", "joblib"


def _print_versions() -> None:
    print(f"skbreak {skbreak.__version__}")
    print(f"Python {platform.python_version()}, on {platform.platform()}")
    for name in _DEPENDENCIES:
        print(name, version(name))


def _run_every_kernel() -> None:
    """Run small jobs that between them call each kernel, with the types that a user's would."""
    data = load_german_m1()
    y, x = data["y"], data["R"]
    skbreak.BrokenTrendForecaster().fit(y).predict_interval(1)
    skbreak.BreakDetector(method="ols", n_breaks=3).fit(y)
    skbreak.GLSUnitRootTest(n_boot=9).fit(y)
    skbreak.PerronUnitRootTest(model="slope", n_boot=9).fit(y)
    skbreak.ZivotAndrewsTest(n_boot=9).fit(y)
    skbreak.LeeStrazicichTest(n_boot=9).fit(y)
    skbreak.GregoryHansenTest(n_boot=9).fit(x, y)
    skbreak.AraiKurozumiTest(inference="bootstrap", n_boot=9).fit(x, y)
    skbreak.BaiPerronTest(n_boot=9).fit(x, y)

    days = pd.date_range("2001", "2003-12-31")
    noise = np.random.default_rng(0).standard_normal(len(days))
    daily = pd.Series(noise + np.sin(2.0 * np.pi * days.day_of_year / 365), days)
    skbreak.BreakDetector().fit(daily.drop(days[100]))

    # Only long or hard problems reach these.
    short, dates = noise[:24], np.array([8, 16])
    envelope_search(short, 0.0, Shape.BOTH, earliest_edges(2, 2, 2), with_ends(dates, len(short)))
    Shortlist(np.diff(short), dates, spacing=1, deviations=1.0).weights(short[None])
    limit_sup_f(short[None, None], most=1, shortest=2)


def main() -> None:
    """Report the versions first, since they are wanted most when the rest fails."""
    _print_versions()
    if not all(hasattr(kernel, "stats") and kernel.stats.cache_path for kernel in KERNELS):
        sys.exit(
            "Compiled code cannot be kept. Set NUMBA_CACHE_DIR to a folder that can be written, "
            "and leave NUMBA_DISABLE_JIT unset."
        )
    print("Compiling whatever is not compiled yet ...", flush=True)
    with warnings.catch_warnings(action="ignore"):  # they are about the made-up jobs
        _run_every_kernel()
    print(f"All {len(KERNELS)} kernels are ready.")


if __name__ == "__main__":
    main()
