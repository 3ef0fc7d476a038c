"""The one place where a fit that an earlier release stored is brought up to date.

Format 1 is release 0.1.0, which wrote no format number. Formats 2, 3 and 4 are 0.2.0, 0.3.0 and
0.4.0. Each step below turns the attributes of one format into those of the next.
"""

import inspect
from collections.abc import Callable
from typing import Any

from skbreak.core.design import Shape
from skbreak.core.search.dates import Dating
from skbreak.model.trend import Trend
from skbreak.storage.calendars import KeepsCalendars
from skbreak.storage.plain_strings import with_storage

FORMAT = 4
_KEY = "_stored_format"
State = dict[str, Any]

# The value of each newer parameter that does what format 1 did, where its default does not.
_SETTINGS_OF_FORMAT_1: State = {"sp": None, "outliers": None}


def _root_of_format_1(state: State) -> float:
    if "_root" in state:
        return state.pop("_root")
    if "ar_coef_" in state:
        return 0.0 if state["stationary_"] else 1.0
    cbar = state.get("cbar_")
    return 0.0 if cbar is None else 1.0 + cbar / len(state["_sample"].values)


def _from_format_1(kind: type, state: State) -> None:
    for name, parameter in inspect.signature(kind).parameters.items():
        state.setdefault(name, _SETTINGS_OF_FORMAT_1.get(name, parameter.default))
    if "_sample" in state:
        state.setdefault("_is_vectorized", False)
    if "_shape" in state:
        state["fitted_trend_"] = Trend(
            shape=Shape(state.pop("_shape")),
            breaks=state["break_indices_"],
            coefficients=state.pop("_coefficients"),
            n_obs=len(state["_sample"].values),
            root=_root_of_format_1(state),
        )
        state["_adjustment"] = None
    if "_fingerprint" in state:
        state["_known_rows"] = None
    state.pop("_first_row", None)
    if "_shortest" in state:
        shortest = state.pop("_shortest")
        state["_dating"] = Dating(state.pop("_search_root"), shortest, shortest)
    if "transformers_" in state and state["_is_vectorized"]:  # sktime kept track of the columns
        fits = state["transformers_"]
        if "keep_original_columns" in state:
            state["_names_out"] = max((fit._names_out for fit in fits.iloc[:, 0]), key=len)
        else:
            state["_names_out"] = [fit._sample.name for fit in fits.iloc[0]]


def _add_new_parameters(kind: type, state: State) -> None:
    for name, parameter in inspect.signature(kind).parameters.items():
        state.setdefault(name, parameter.default)


def _from_format_2(kind: type, state: State) -> None:
    _add_new_parameters(kind, state)
    if "fitted_trend_" in state:
        state["_noise"] = None


def _from_format_3(kind: type, state: State) -> None:
    _add_new_parameters(kind, state)
    if "fitted_trend_" in state:
        state.update(_stretches=(), _against_rivals=())


_STEPS: dict[int, Callable[[type, State], None]] = {
    1: _from_format_1,
    2: _from_format_2,
    3: _from_format_3,
}


class Stored(KeepsCalendars):
    """An estimator that is pickled with its format, and opens from any earlier one.

    A class with attributes of its own to convert overrides `_upgrade`.
    """

    def __getstate__(self) -> State:
        return {**with_storage(super().__getstate__() or {}, "python"), _KEY: FORMAT}

    def __setstate__(self, state: State) -> None:
        state = with_storage(state, None)
        stored = state.pop(_KEY, 1)
        if stored > FORMAT:
            raise ValueError(
                f"This {type(self).__name__} was stored by a later release of skbreak, in format "
                f"{stored}, and this one reads up to format {FORMAT}. Upgrade skbreak."
            )
        for version in range(stored, FORMAT):
            _STEPS[version](type(self), state)
            self._upgrade(version, state)
        getattr(super(), "__setstate__", vars(self).update)(state)

    @classmethod
    def _upgrade(cls, version: int, state: State) -> None:
        """Finish converting the attributes of format `version`, in place."""
