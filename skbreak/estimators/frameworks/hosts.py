"""Which of sktime's composites is calling.

sktime tells a step nothing about the pipeline that it is in, and some pipelines hand it data that
is right anywhere else and wrong there. So the call stack is the only way to know. It misses some
layouts, so it serves to warn and to refuse. What must be right is done by explicit means: the
operators, `DatedPipeline`, and the arguments that sktime passes.

Two uses go further, since programs of release 0.2.0 rely on them and sktime offers no other way:
`in_pipeline.needs_row_numbers`, which always warns, and `BreakFeatures.get_tag`.
"""

import inspect
from collections.abc import Iterator
from types import FrameType
from typing import Any


def is_kind(estimator: Any, kind: str) -> bool:
    """Tell whether an object's class, or one of its bases, has that name."""
    return any(base.__name__ == kind for base in type(estimator).__mro__)


def calls_in(library: str) -> Iterator[FrameType]:
    """Yield the calls on the stack that run a library's code, the nearest first."""
    call = inspect.currentframe()
    while call is not None:
        if call.f_globals.get("__name__", "").startswith(f"{library}."):
            yield call
        call = call.f_back


def host_call(kind: str, method: str = "") -> dict[str, Any]:
    """Return the variables of the nearest call on an sktime estimator of that class name, if any.

    The name of the method that it runs must start with `method`.
    """
    for call in calls_in("sktime"):
        if call.f_code.co_name.startswith(method) and is_kind(call.f_locals.get("self"), kind):
            return dict(call.f_locals)
    return {}


def host(kind: str, method: str = "") -> Any:
    """Return the estimator of `host_call`, or None."""
    return host_call(kind, method).get("self")


def holds(estimator: Any, kind: str) -> bool:
    """Tell whether an estimator, or one at any depth inside it, is of that class name."""
    return any(is_kind(part, kind) for part in [estimator, *estimator.get_params().values()])
