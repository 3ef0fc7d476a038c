"""Which of sktime's composites is calling.

sktime tells a step nothing about the pipeline that it is in, and some pipelines hand it data that
is right anywhere else and wrong there. So the call stack is the only way to know.
"""

import inspect
from typing import Any


def host(kind: str, method: str | None = None) -> Any:
    """Return the nearest calling sktime estimator of that class name, or None.

    With `method`, it must be running that public method.
    """
    frame = inspect.currentframe()
    while frame is not None:
        in_sktime = frame.f_globals.get("__name__", "").startswith("sktime.")
        if in_sktime and (method is None or frame.f_code.co_name.startswith(method)):
            owner = frame.f_locals.get("self")
            if any(base.__name__ == kind for base in type(owner).__mro__):
                return owner
        frame = frame.f_back
    return None
