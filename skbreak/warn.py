"""Warnings that point at the caller's own line."""

import inspect
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

from skbreak.exceptions import BreakDateWarning

_FOLDS = ("_fit_and_score", "_evaluate_window")  # in scikit-learn, and in sktime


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


def _is_in_a_fold() -> bool:
    """Tell whether this is one fit of a cross-validation, whose dates nobody will read.

    A search ends with a fit on all the data, which warns of its own.
    """
    frame = inspect.currentframe()
    while frame is not None and frame.f_code.co_name not in _FOLDS:
        frame = frame.f_back
    return frame is not None


def warn(message: str, category: type[Warning]) -> None:
    """Warn from the first frame that is outside this package."""
    if (kept := _KEPT.get()) is not None:
        kept.append(Warned(message, category))
        return
    if category is BreakDateWarning and _is_in_a_fold():
        return
    frame, level = inspect.currentframe(), 1
    while frame is not None:
        module = frame.f_globals.get("__name__", "")
        if not module.startswith("skbreak.") or module.startswith("skbreak.tests"):
            break
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)
