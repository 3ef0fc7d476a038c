"""The numba settings that every kernel shares.

Entry points take a matrix with one series in each row. The data is a batch of one and a
bootstrap is a batch of many, so both run the same code. Steps are chained in Python rather than
in one compiled call tree, because numba optimises a callee again inside each of its callers.
"""

import gc
import hashlib
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from enum import EnumType, IntEnum
from functools import cache, wraps
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numba.core.caching import FunctionCache
from numpy.typing import NDArray

from skbreak.core.progress import announce, holding_signals

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]

# numba compiles a callee anew for each constant that it is passed, unless it is wrapped in this.
variable = cast(Callable[[int], int], np.int64)

KERNELS: list[Any] = []  # numba's object for each kernel that has been imported

_Function = TypeVar("_Function", bound=Callable[..., Any])
_IMPORT = re.compile(r"^ *from (skbreak\.core[\w.]*) import (\([^)]*|.*)", re.MULTILINE)
_COMMON: dict[str, Any] = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
# `pipeline.py` overrides private parts of numba, so any later release compiles in its own way.
_NEWEST_KNOWN_NUMBA = (0, 68)
Cache: type = FunctionCache
if numba.version_info.short <= _NEWEST_KNOWN_NUMBA:
    from skbreak.core import pipeline

    Cache = pipeline.Cache
    _COMMON["pipeline_class"] = pipeline.Pipeline
_INNER = {**_COMMON, "no_cpython_wrapper": True, "_nrt": False}


@cache
def _source(module: str) -> str:
    """Return the text of a module of this package, which is empty if the name is no file's."""
    path = Path(__file__).parents[2].joinpath(*module.split(".")).with_suffix(".py")
    return path.read_text("utf-8") if path.exists() else ""


@cache
def _source_digest(module: str) -> str:
    """Return a digest of what decides a module's compiled code.

    That is its text, the text of all that it imports from `core`, and whether bounds are checked.
    """
    modules = [module]
    for name in modules:
        for origin, names in _IMPORT.findall(_source(name)):
            named = [origin, *(f"{origin}.{own}" for own in re.findall(r"\w+", names))]
            modules += [new for new in named if new not in modules and _source(new)]
    text = "".join(map(_source, modules)) + str(bool(numba.config.BOUNDSCHECK))
    return hashlib.sha256(text.encode()).hexdigest()[:12]


@cache
def _remove_stale_code(folder: str, module: str) -> None:
    for path in Path(folder).glob(f"{module.rpartition('.')[2]}.*.nb[ic]"):
        if _source_digest(module) not in path.name:
            with suppress(OSError):
                path.unlink()


class _FirstCompile(event.Listener):
    """Says once in a process why a fit has stalled. Loading cached code raises no event."""

    said = False

    def on_start(self, compiling: Any) -> None:
        if not self.said and compiling.data["dispatcher"].__module__.startswith("skbreak."):
            self.said = announce("compiling for this machine, which takes some seconds, once.")

    def on_end(self, compiling: Any) -> None:
        pass


event.register("numba:compile", _FirstCompile())


@contextmanager
def _without_collections() -> Iterator[None]:
    """Pause the garbage collector, which the compiler's many objects would keep setting off."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def kernel(function: _Function) -> _Function:
    """Compile an entry point, cached on disk if any cache folder can be written.

    numba notices changes in a kernel's own file alone, and would keep the old code of a helper
    in another. It names its cache files after the function, so the name carries the digest.
    """
    function.__qualname__ += f"_{_source_digest(function.__module__)}"
    compiled = numba.njit(**_COMMON)(function)
    KERNELS.append(compiled)
    if not numba.config.DISABLE_JIT:
        with suppress(RuntimeError):  # no folder can be written
            compiled._cache = Cache(function)
            _remove_stale_code(compiled.stats.cache_path, function.__module__)
        # An exception in the middle of compiling or loading leaves numba and LLVM half set up.
        compiled.compile = holding_signals()(_without_collections()(compiled.compile))
    if not any(isinstance(kind, EnumType) for kind in function.__annotations__.values()):
        return cast(_Function, compiled)

    @wraps(function)
    def call(*arguments: Any) -> Any:  # numba takes 20 microseconds to recognise an enum
        return compiled(*[int(x) if isinstance(x, IntEnum) else x for x in arguments])

    return cast(_Function, call)


def helper(function: _Function) -> _Function:
    """Compile a function that allocates nothing and that only compiled code may call."""
    return cast(_Function, numba.njit(**_INNER)(function))


def allocator(function: _Function) -> _Function:
    """Compile a `helper` that makes arrays, which only a kernel may call."""
    return cast(_Function, numba.njit(no_cpython_wrapper=True, **_COMMON)(function))


def inlined(function: _Function) -> _Function:
    """Compile a `helper` into the body of its callers, for use in a hot loop."""
    return cast(_Function, numba.njit(forceinline=True, **_INNER)(function))


def reduction(function: _Function) -> _Function:
    """Compile a `helper` whose sums may be reordered, so that they use vector instructions."""
    return cast(_Function, numba.njit(fastmath={"reassoc", "contract"}, **_INNER)(function))
