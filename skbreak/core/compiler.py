"""The numba settings that every kernel shares.

Entry points take a matrix with one series in each row. The data is a batch of one and a
bootstrap is a batch of many, so both run the same code. Steps are chained in Python rather than
in one compiled call tree, because numba optimises a callee again inside each of its callers.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

# numba compiles a callee anew for each constant that it is passed, unless it is wrapped in this.
variable = cast(Callable[[int], int], np.int64)

_Function = TypeVar("_Function", bound=Callable[..., Any])
_COMMON = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
_INNER = {**_COMMON, "no_cpython_wrapper": True, "_nrt": False}


def kernel(function: _Function) -> _Function:
    """Compile an entry point, cached on disk if any cache folder can be written."""
    try:
        return cast(_Function, numba.njit(cache=True, **_COMMON)(function))
    except RuntimeError:
        return cast(_Function, numba.njit(**_COMMON)(function))


def helper(function: _Function) -> _Function:
    """Compile a function that allocates nothing and that only compiled code may call."""
    return cast(_Function, numba.njit(**_INNER)(function))


def inlined(function: _Function) -> _Function:
    """Compile a `helper` into the body of its callers, for use in a hot loop."""
    return cast(_Function, numba.njit(forceinline=True, **_INNER)(function))


def reduction(function: _Function) -> _Function:
    """Compile a `helper` whose sums may be reordered, so that they use vector instructions."""
    return cast(_Function, numba.njit(fastmath={"reassoc", "contract"}, **_INNER)(function))
