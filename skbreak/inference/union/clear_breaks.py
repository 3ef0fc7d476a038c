"""Which breaks stand out even if the series has a unit root."""

from typing import NamedTuple

import numpy as np

from skbreak.core.compiler import Floats, Ints
from skbreak.core.design import Shape, slope_breaks
from skbreak.inference.union.arima import Arima, fit_arima
from skbreak.tuning import unit_root as tuning


class FoundBreaks(NamedTuple):
    """The breaks of a detector. `root` is the one it dated them at, unless it estimated that."""

    shape: Shape
    breaks: Ints
    known: bool = False
    root: float | None = None
    levels_only: bool = False  # whether it saw no slope, but for that within gradual shifts
    waves: tuple[float, ...] = ()  # the cycles in the sample of each slow wave that it removed


def _groups(found: FoundBreaks, breaks: Ints, n_obs: int) -> list[list[int]]:
    """List what may be dropped: each break, and two close kinks, which make one gradual shift."""
    groups = [[k] for k in range(len(breaks))]
    if slope_breaks(found.shape):
        close = np.flatnonzero(np.diff(breaks) <= tuning.BRIEF * n_obs)
        groups += [[k, k + 1] for k in close.tolist()]
    return groups


def clear_breaks(y: Floats, found: FoundBreaks) -> tuple[Ints, Arima]:
    """Drop the weakest break until all are clear, and return the rest with their ARIMA fit.

    The noise is fitted anew without each break, so one that persistent noise can explain goes.
    """
    shape, breaks = found.shape, found.breaks
    threshold = tuning.CLEAR * np.log(len(y)) + 2.0 * (shape == Shape.BOTH)
    fit = fit_arima(y, breaks, shape)
    while len(breaks) and not found.known:
        groups = _groups(found, breaks, len(y))
        without = [fit_arima(y, np.delete(breaks, group), shape) for group in groups]
        gains = np.array([other.deviance - fit.deviance for other in without])
        gains /= [1.0 if len(group) == 1 else tuning.PAIR for group in groups]
        weakest = int(gains.argmin())
        if gains[weakest] > threshold:
            break
        breaks = np.delete(breaks, groups[weakest])
        fit = without[weakest]
    return breaks, fit
