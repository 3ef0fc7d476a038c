"""What the parameters of a regressor's `fit` hold: weights, validation sets, or a value a row."""

import re
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np
from sklearn.utils.metadata_routing import MetadataRouter

from skbreak.core.compiler import Flags

Params = dict[str, Any]
Convert = Callable[[Any, Any], tuple[Any, Any]]

# Validation rows and their target, as scikit-learn and LightGBM name them.
_PAIRS = {"X_val": "y_val", "eval_X": "eval_y"}
_SETS = "eval_set"  # pairs of both, in LightGBM, XGBoost and CatBoost
_OF_VALIDATION = re.compile(r"eval_.*|.*_val|.*_eval_set")


def _aliases(routing: Any) -> Iterator[tuple[str, str]]:
    """Yield each alias under which some estimator asks for a parameter of fit, and that one."""
    if isinstance(routing, MetadataRouter):
        for _, route in routing:
            yield from _aliases(route.router)
    else:
        requests = routing.fit.requests.items()
        yield from ((alias, name) for name, alias in requests if isinstance(alias, str))


def meanings(params: Params, routing: Any = None) -> dict[str, str]:
    """Return the name by which each parameter ends up in a fit, without its alias or its step."""
    aliases = {} if routing is None else dict(_aliases(routing))
    return {key: aliases.get(key, key.rpartition("__")[2]) for key in params}


def weights_in(params: Params, meaning: Mapping[str, str]) -> Any:
    """Return the weights of the training rows, under whatever name they came, or None."""
    keys = ["sample_weight", *(key for key in params if meaning[key] == "sample_weight")]
    return next((params[key] for key in keys if params.get(key) is not None), None)


def _converted_sets(sets: Any, convert: Convert) -> Any:
    pairs = [sets] if isinstance(sets, tuple) and not isinstance(sets[0], tuple) else sets
    if not isinstance(pairs, list | tuple) or not all(isinstance(p, list | tuple) for p in pairs):
        raise ValueError(
            "The trend cannot be taken out of this eval_set. Pass a list of pairs (X, y)."
        )
    converted = [convert(*pair) for pair in pairs]
    return converted if pairs is sets else converted[0]


def with_validation(params: Params, meaning: Mapping[str, str], convert: Convert) -> Params:
    """Return the parameters with each validation set put through `convert(X, y)`."""
    given = {key: value for key, value in params.items() if value is not None}
    result = dict(params)
    for key, value in given.items():
        if meaning[key] == _SETS:
            result[key] = _converted_sets(value, convert)
    for rows_name, target_name in _PAIRS.items():
        rows = [key for key in given if meaning[key] == rows_name]
        targets = [key for key in given if meaning[key] == target_name]
        if len(rows) != len(targets):
            raise ValueError(f"{rows_name} gives the dates of {target_name}. Pass both or neither.")
        for X, y in zip(rows, targets, strict=True):
            if isinstance(given[X], tuple):
                result[X], result[y] = zip(*map(convert, given[X], given[y]), strict=True)
            else:
                result[X], result[y] = convert(given[X], given[y])
    return result


def of_rows(params: Params, meaning: Mapping[str, str], kept: Flags) -> Params:
    """Return the parameters, with those that have a value for each training row cut to some."""
    if kept.all():
        return params
    result = dict(params)
    for key, value in params.items():
        shape = (len(value),) if isinstance(value, list) else getattr(value, "shape", ())
        if shape[:1] == kept.shape and not _OF_VALIDATION.fullmatch(meaning[key]):
            result[key] = np.asarray(value)[kept]
    return result
