"""Stamps that are a little off an even grid, and the points of the grid that they stand for."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from skbreak.core.compiler import Ints
from skbreak.tuning import calendars as tuning

# In nanoseconds: a day, an hour, a minute, and a second with its decimal parts.
_ROUND_UNITS = (86_400 * 10**9, 3_600 * 10**9, 60 * 10**9, *(10**k for k in range(9, -1, -1)))


class Grid(NamedTuple):
    """An even grid, and how far each stamp is past its point, both in nanoseconds."""

    step: int
    errors: Ints


def _nanoseconds(spans: pd.Index) -> Ints:
    return spans.to_numpy().astype("timedelta64[ns]").astype(np.int64)


def _resolution(labels: pd.Index) -> int:
    return pd.Timedelta(1, labels.unit).value


def _errors(ticks: Ints, step: int) -> Ints:
    """Return how far each tick is past the nearest multiple of a step."""
    return (ticks + step // 2) % step - step // 2


def _likely_steps(ticks: Ints, resolution: int) -> list[int]:
    """List the steps that sorted ticks may have, the roundest first."""
    steps = np.diff(ticks)
    usual = np.quantile(steps, 0.4, method="lower")  # under half of the stamps may be missing
    if usual <= 0:
        return []
    rough = steps[np.abs(steps / usual - 1.0) < 0.5].mean()
    counts = np.append(0.0, np.cumsum(np.round(steps / rough)))
    fitted = np.polyfit(counts, ticks, 1)[0]
    units = [unit for unit in _ROUND_UNITS if unit >= resolution]
    rounded = [round(step / unit) * unit for unit in units for step in (rough, fitted)]
    return [step for step in dict.fromkeys(rounded) if abs(step / rough - 1.0) < tuning.JITTER]


def _grid_of(ticks: Ints, resolution: int) -> Grid | None:
    """Return the roundest grid that ticks from a midnight are all near, each to its own point."""
    for step in _likely_steps(ticks, resolution):
        errors = _errors(ticks - ticks[0], step)
        spread = int(errors.max() - errors.min())
        centre = int(ticks[0] + errors.min()) + spread // 2
        for unit in (step, *_ROUND_UNITS):
            origin = (centre + unit // 2) // unit * unit
            errors = _errors(ticks - origin, step)
            is_near = np.abs(errors).max() <= min(1.5 * spread, tuning.JITTER * step)
            if unit >= resolution and is_near and np.diff(ticks - errors).min() > 0:
                return Grid(step, errors)
    return None


def find_grid(labels: pd.Index) -> Grid | None:
    """Return the grid that sorted stamps are a little off, in elapsed time or in local time."""
    if isinstance(labels, pd.TimedeltaIndex):
        clocks = [labels]
    elif isinstance(labels, pd.DatetimeIndex):
        local = labels.tz_localize(None)
        midnight = local[0].normalize()
        clocks = [labels - labels[0] + (local[0] - midnight)]
        if labels.tz is not None:
            clocks.append(local - midnight)
    else:
        return None
    grids = [_grid_of(_nanoseconds(clock), _resolution(labels)) for clock in clocks]
    grid = min(filter(None, grids), key=lambda grid: np.ptp(grid.errors), default=None)
    return grid if grid is not None and grid.errors.any() else None


def moved_back(labels: pd.Index, errors: Ints) -> pd.Index:
    """Return stamps less their errors."""
    return (labels - pd.to_timedelta(errors, unit="ns")).as_unit(labels.unit).rename(labels.name)


def on_grid(labels: pd.Index, point: pd.Index, step: int, local: bool) -> pd.Index:
    """Return stamps on the grid through a point. If any is not near it, all stay as they are."""
    spans = labels.tz_localize(None) - point.tz_localize(None)[0] if local else labels - point[0]
    errors = _errors(_nanoseconds(spans), step)
    if not errors.any() or np.abs(errors).max() > tuning.JITTER * step:
        return labels
    if _resolution(point) < _resolution(labels):
        labels = labels.as_unit(point.unit)
    moved = moved_back(labels, errors)
    return moved if moved.nunique() == labels.nunique() else labels
