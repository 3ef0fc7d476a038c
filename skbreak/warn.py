"""Warnings that point at the caller's own line."""

import inspect
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple


class Warned(NamedTuple):
    """A warning that was kept for later."""

    message: str
    category: type[Warning]


_KEPT: ContextVar[list[Warned] | None] = ContextVar("kept", default=None)


@contextmanager
def keeping_warnings() -> Iterator[list[Warned]]:
    """Put each `warn` inside into a list. Unlike `catch_warnings`, this is safe among threads."""
    kept: list[Warned] = []
    token = _KEPT.set(kept)
    try:
        yield kept
    finally:
        _KEPT.reset(token)


def warn(message: str, category: type[Warning]) -> None:
    """Warn from the first frame that is outside this package."""
    if (kept := _KEPT.get()) is not None:
        kept.append(Warned(message, category))
        return
    frame, level = inspect.currentframe(), 1
    while frame is not None:
        module = frame.f_globals.get("__name__", "")
        if not module.startswith("skbreak.") or module.startswith("skbreak.tests"):
            break
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)
