"""Keep long work visible and interruptible."""

import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray
from tqdm import tqdm
from tqdm.auto import tqdm as any_bar

QUIET_SECONDS = 3.0
# A scan over dates goes to its kernel in parts, since Python sees Ctrl-C only between calls.
WORK_PER_CALL = 2e8  # multiplications, roughly: a few tenths of a second
_LONG_WORK = 2e8  # regime bounds, each about a nanosecond
_Result = TypeVar("_Result")


class _Watch:
    """A line that counts the steps of one fit, once that has been running for a while."""

    def __init__(self, verbose: bool | str) -> None:
        self.silent = not verbose
        self.shown_from = time.monotonic() + (QUIET_SECONDS if verbose == "auto" else 0.0)
        self.bar: Any = None


_WATCH: ContextVar[_Watch | None] = ContextVar("watch", default=None)


@contextmanager
def watched(verbose: bool | str) -> Iterator[None]:
    """Show each `tick` inside: at once if True, never if False, and for slow work if "auto"."""
    if _WATCH.get() is not None:  # an estimator inside another follows the outer one
        yield
        return
    watch = _Watch(verbose)
    token = _WATCH.set(watch)
    try:
        yield
    finally:
        _WATCH.reset(token)
        if watch.bar is not None:
            watch.bar.close()


def tick(stage: str) -> None:
    """Report one step of work."""
    watch = _WATCH.get()
    if watch is None or watch.silent or time.monotonic() < watch.shown_from:
        return
    if watch.bar is None:
        layout = "skbreak: {desc}, step {n} [{elapsed}]"
        watch.bar = tqdm(desc=stage, bar_format=layout, leave=False)
    watch.bar.set_description_str(stage, refresh=False)
    watch.bar.update()


def progress_bar(total: int, label: str, verbose: bool | str) -> Any:
    """Return a progress bar: at once if True, never if False, and for slow work if "auto"."""
    if verbose == "auto":  # plain text, since a notebook's widget leaves a trace of each quick fit
        return tqdm(total=total, desc=label, delay=QUIET_SECONDS, leave=False)
    return any_bar(total=total, desc=label, disable=not verbose)


def announce(message: str) -> bool:
    """Print a message unless the fit that is running is silent, and tell whether it was printed."""
    watch = _WATCH.get()
    if watch is not None and watch.silent:
        return False
    print(f"skbreak: {message}", file=sys.stderr, flush=True)
    return True


def interruptible(job: Callable[[NDArray[np.int64]], _Result], work: float) -> _Result:
    """Run `job(halt)`, compiled code that gives up as soon as `halt[0]` is set.

    Python cannot see Ctrl-C inside compiled code, so long work runs in a thread while this waits.
    """
    halt = np.zeros(1, dtype=np.int64)
    if work < _LONG_WORK:
        return job(halt)
    with ThreadPoolExecutor(1) as pool:
        try:
            future = pool.submit(job, halt)
            while not wait([future], timeout=0.2).done:
                tick("searching all dates")
            return future.result()
        finally:
            halt[0] = 1
