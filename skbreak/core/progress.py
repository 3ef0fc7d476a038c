"""Keep long work visible and interruptible."""

import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray
from tqdm import tqdm
from tqdm.std import TqdmDefaultWriteLock

QUIET_SECONDS = 3.0
# A scan over dates goes to its kernel in parts, since Python sees Ctrl-C only between calls.
WORK_PER_CALL = 2e8  # multiplications, roughly: a few tenths of a second
_LONG_WORK = 2e8  # regime bounds, each about a nanosecond
_STOP_SIGNALS = ("SIGINT", "SIGTERM", "SIGALRM")  # Ctrl-C, and the usual ways to end a slow job
_Result = TypeVar("_Result")


class _Bar(tqdm):
    """A bar in plain text that starts no thread and leaves multiprocessing alone."""

    monitor_interval = 0


# tqdm's full lock also spans processes, and making it fixes multiprocessing's start method.
_Bar.set_lock(TqdmDefaultWriteLock.th_lock)


def _in_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")


def _is_shown(verbose: bool | str) -> bool:
    """Tell whether to write progress: if it is asked for, or under "auto" if someone can watch."""
    if not verbose or sys.stderr is None or getattr(sys.stderr, "closed", False):
        return False
    if verbose != "auto":
        return True
    return _in_notebook() or (hasattr(sys.stderr, "isatty") and sys.stderr.isatty())


class _Watch:
    """A line that counts the steps of one fit, once that has been running for a while."""

    def __init__(self, verbose: bool | str) -> None:
        self.silent = not _is_shown(verbose)
        self.shown_from = time.monotonic() + (QUIET_SECONDS if verbose == "auto" else 0.0)
        self.bar: Any = None


_WATCH: ContextVar[_Watch | None] = ContextVar("watch", default=None)


@contextmanager
def watched(verbose: bool | str) -> Iterator[None]:
    """Show each `tick` inside: at once if True, and never if False.

    "auto" shows slow work on a terminal or in a notebook, and keeps it out of logs.
    """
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
        watch.bar = _Bar(desc=stage, bar_format=layout, leave=False, miniters=1)
    watch.bar.set_description_str(stage, refresh=False)
    watch.bar.update()


@contextmanager
def progress_bar(total: int, label: str, verbose: bool | str) -> Iterator[Callable[[int], Any]]:
    """Give the function that advances a bar, which is shown when `watched` would show a step."""
    if not _is_shown(verbose):
        yield lambda count: None
        return
    asked = verbose != "auto"
    delay = 0.0 if asked else QUIET_SECONDS
    with _Bar(total=total, desc=label, delay=delay, leave=asked, miniters=1) as bar:
        yield bar.update


def announce(message: str) -> bool:
    """Print a message where progress is shown, and tell whether it was printed."""
    watch = _WATCH.get() or _Watch("auto")
    if not watch.silent:
        print(f"skbreak: {message}", file=sys.stderr, flush=True)
    return not watch.silent


@contextmanager
def holding_signals() -> Iterator[None]:
    """Put off Ctrl-C and its like to the end of a block that an exception would corrupt."""
    if threading.current_thread() is not threading.main_thread():  # no handler runs here
        yield
        return
    numbers = [getattr(signal, name) for name in _STOP_SIGNALS if hasattr(signal, name)]
    handlers: dict[int, Any] = {number: signal.getsignal(number) for number in numbers}
    held: dict[int, Any] = {}

    def hold(number: int, frame: Any) -> None:
        if not held and number == signal.SIGINT:
            with suppress(RuntimeError):  # the signal came in the middle of another write
                announce("stopping as soon as that is safe, within some seconds.")
        held[number] = frame

    try:
        with ExitStack() as restore:
            for number, handler in handlers.items():
                if callable(handler):
                    restore.callback(signal.signal, number, handler)
                    signal.signal(number, hold)
            yield
    finally:
        for number, frame in held.items():
            handlers[number](number, frame)


def interruptible(job: Callable[[NDArray[np.int64]], _Result], work: float) -> _Result:
    """Run `job(halt)`, compiled code that gives up as soon as `halt[0]` is set.

    Python cannot see Ctrl-C inside compiled code, so long work runs in a thread while this waits.
    It is a plain thread, since an executor takes no work once the main thread has ended.
    """
    halt = np.zeros(1, dtype=np.int64)
    if work < _LONG_WORK:
        return job(halt)
    future: Future[_Result] = Future()

    def run() -> None:
        try:
            future.set_result(job(halt))
        except BaseException as error:
            future.set_exception(error)

    worker = threading.Thread(target=run)
    try:
        try:
            worker.start()
        except RuntimeError:  # Python is shutting down, or has no threads
            return job(halt)
        while not wait([future], timeout=0.2).done:
            tick("searching all dates")
        return future.result()
    finally:
        halt[0] = 1
        if worker.is_alive():
            worker.join()
