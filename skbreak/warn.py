"""Warnings that point at the caller's own line."""

import inspect
import warnings


def warn(message: str, category: type[Warning]) -> None:
    """Warn from the first frame that is outside this package."""
    frame, level = inspect.currentframe(), 1
    while frame is not None:
        module = frame.f_globals.get("__name__", "")
        if not module.startswith("skbreak.") or module.startswith("skbreak.tests"):
            break
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)
