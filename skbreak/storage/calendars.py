"""A calendar of the holidays package as a parameter that survives being cloned."""

from collections import ChainMap
from typing import Any


def unwrapped(holidays: Any) -> Any:
    """Return the calendar that `KeepsCalendars` has wrapped, or anything else as it is."""
    is_wrapped = isinstance(holidays, ChainMap) and len(holidays.maps) == 1
    return holidays.maps[0] if is_wrapped else holidays


class KeepsCalendars:
    """Hands out a calendar that computes its dates on demand inside a mapping that is no dict.

    sktime's `clone` makes a plain dict of any dict, and such a calendar starts empty. It reads the
    parameters of estimators at any depth through `get_params`, and makes a deep copy of the rest.
    """

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        """Return the parameters by name, with those of inner estimators if ``deep``."""
        params = super().get_params(deep)  # type: ignore[misc]
        if isinstance(calendar := params.get("holidays"), dict) and hasattr(calendar, "expand"):
            params["holidays"] = ChainMap(calendar)
        return params
