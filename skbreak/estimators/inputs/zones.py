"""Stamps that follow a local clock, and were stored in UTC or at another fixed offset."""

from typing import Any

import numpy as np
import pandas as pd

# One zone for each widely used rule of summer time, and for each offset at which it is used.
_ZONES = (
    *(f"Europe/{city}" for city in ("London", "Berlin", "Athens", "Moscow", "Istanbul")),
    *(f"America/{city}" for city in ("New_York", "Chicago", "Denver", "Los_Angeles", "Anchorage")),
    *(f"America/{city}" for city in ("Halifax", "St_Johns", "Mexico_City", "Havana")),
    *(f"America/{city}" for city in ("Sao_Paulo", "Santiago", "Asuncion")),
    *(f"Asia/{city}" for city in ("Jerusalem", "Beirut", "Tehran")),
    *("Africa/Cairo", "Africa/Casablanca", "Atlantic/Azores"),
    *("Australia/Sydney", "Australia/Adelaide", "Pacific/Auckland"),
)
_DAY = 48  # half-hours, which are the finest steps between zones


def has_fixed_offset(zone: Any) -> bool:
    """Tell whether a time zone never changes its clock."""
    return zone is not None and zone.utcoffset(None) is not None


def _half_hours(stamps: pd.DatetimeIndex) -> np.ndarray:
    return stamps.tz_localize(None).to_numpy().astype("datetime64[30m]").astype(np.int64)


def _disorder(stamps: pd.DatetimeIndex) -> tuple[int, int, int]:
    """Count the distinct times of the week, then whether any is not midnight, then the days."""
    times = _half_hours(stamps)
    in_week = np.unique(times % (7 * _DAY))
    return len(in_week), int((in_week % _DAY).any()), len(np.unique(times // _DAY))


def find_zone(stamps: pd.DatetimeIndex) -> str | None:
    """Return another zone, if the stamps come back there at fewer times of the week."""
    stamps = stamps[np.unique(_half_hours(stamps), return_index=True)[1]]
    counts = {zone: _disorder(stamps.tz_convert(zone)) for zone in _ZONES}
    best = min(counts, key=counts.__getitem__)
    return best if counts[best][0] < _disorder(stamps)[0] else None
