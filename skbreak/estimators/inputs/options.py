"""Checks of constructor parameters. A name means the same in every estimator."""

import numbers
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

from skbreak.core.unit_root.gls import STATISTICS
from skbreak.core.unit_root.lags import RULES
from skbreak.core.unit_root.perron import Selection

# The built-in types come first, as the test for an abstract one is slow.
_INTEGERS = (int, numbers.Integral)
_REALS = (float, int, numbers.Real)


def is_integer(value: Any) -> bool:
    """Tell whether a value is an integer and not a boolean."""
    return isinstance(value, _INTEGERS) and not isinstance(value, bool)


def unboxed(value: Any) -> Any:
    """Turn numpy's number or text into Python's, which a message shows without its type."""
    if type(value) in (list, tuple):
        return type(value)(map(unboxed, value))
    return value.item() if isinstance(value, np.generic) and value.dtype.kind in "biufU" else value


def _is_real(value: Any) -> bool:
    return isinstance(value, _REALS) and not isinstance(value, bool)


def _is_period(value: Any) -> bool:
    return _is_real(value) and (value in (1, 2) or 2 < value < np.inf)


def _are_periods(value: Any) -> bool:
    if isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.ndim == 1):
        return all(map(_is_period, value))
    return _is_period(value)


class Allowed(NamedTuple):
    """The words that a parameter accepts, and a description and test of any other values."""

    words: tuple[str | None, ...] = ()
    others: str = ""
    test: Callable[[Any], Any] = lambda value: False


def count(least: int, *words: str | None) -> Allowed:
    """Allow integers from `least` on, and some words."""
    return Allowed(words, f"an integer from {least}", lambda v: is_integer(v) and v >= least)


FLAG = Allowed((), "True or False", lambda v: isinstance(v, bool | np.bool_ | int) and v in (0, 1))
_PROBABILITY = Allowed((), "a number between 0 and 1", lambda v: _is_real(v) and 0 < v < 1)
TRIM = Allowed(
    (),
    "a fraction from 0 to 0.5, or an integer number of observations",
    lambda v: _is_real(v) and v >= 0 and (is_integer(v) or v <= 0.5),
)
_ALLOWED = {
    "model": Allowed(("level", "slope", "both")),
    "trend": Allowed(("c", "ct")),
    "n_breaks": count(0, "auto", "bic"),
    "max_breaks": count(0),
    "trim": TRIM,
    "end_trim": TRIM._replace(words=(None,)),
    "method": Allowed(("gls", "ols", "auto")),
    "sp": Allowed(
        ("auto", None),
        "an integer from 1, a fraction above 2, or a list of such periods",
        _are_periods,
    ),
    "nonnegative": FLAG._replace(words=("auto",)),
    "cbar": Allowed((None,), "a negative number", lambda v: _is_real(v) and -np.inf < v < 0),
    "pretest": FLAG,
    "search_more": FLAG,
    "break_threshold": _PROBABILITY,
    "lags": count(0, *RULES),
    "max_lags": count(0, None),
    "ar_order": count(0, "aic", "bic"),
    "statistic": Allowed(STATISTICS),
    "break_selection": Allowed(tuple(map(str, Selection))),
    "leads_lags": count(0, "f-test", None),
    "bandwidth": count(0, "short", "long", "andrews"),
    "inference": Allowed(("bootstrap", "wild", "asymptotic")),
    "n_boot": count(1),
    "random_state": Allowed(
        (None,),
        "an integer from 0, or a numpy random generator",
        lambda v: (
            (is_integer(v) and v >= 0) or isinstance(v, np.random.Generator | np.random.RandomState)
        ),
    ),
    "n_jobs": Allowed((None,), "an integer other than 0", lambda v: is_integer(v) and v != 0),
    "p_threshold": _PROBABILITY,
    "coverage": _PROBABILITY,
    "keep_original_columns": FLAG,
    "verbose": Allowed(("auto",), "True or False", lambda v: is_integer(v) or FLAG.test(v)),
    "surface": Allowed((), "2007 or 2009", lambda v: is_integer(v) and v in (2007, 2009)),
}


# In an estimator that has `method`, these can be left to the data too.
AUTOMATIC_OPTIONS = {
    "model": Allowed(("level", "slope", "both", "auto")),
    "trim": TRIM._replace(words=("auto",)),
    "max_breaks": count(0, "auto"),
}


def check_options(params: Mapping[str, Any], special: Mapping[str, Allowed] | None = None) -> None:
    """Raise an error that lists the valid values, for the first parameter that has another."""
    rules = {**_ALLOWED, **(AUTOMATIC_OPTIONS if "method" in params else {}), **(special or {})}
    for name, value in params.items():
        if name not in rules:
            continue
        words, others, test = rules[name]
        is_word = value is None or isinstance(value, str)
        if value in words if is_word else test(value):
            continue
        valid = filter(None, [*map(repr, words), others])
        given = f"{name}={unboxed(value)!r}"
        raise ValueError(f"{given} is not valid. Valid values: {', '.join(valid)}.")


def trim_count(trim: float, n_obs: int) -> int:
    """Return the number of observations that `trim` stands for."""
    return int(trim) if is_integer(trim) else int(trim * n_obs + 1e-9)


def trim_fraction(trim: float, n_obs: int) -> float:
    """Return the share of the sample that `trim` stands for."""
    return float(trim / n_obs if is_integer(trim) else trim)


def seed_from(random_state: Any) -> int:
    """Return an integer seed. Anything but an integer gives a new one each time."""
    if is_integer(random_state):
        return int(random_state)
    if isinstance(random_state, np.random.RandomState):
        return int(random_state.randint(2**31 - 1))
    return int(np.random.default_rng(random_state).integers(2**31 - 1))
