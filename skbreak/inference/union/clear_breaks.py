"""Which breaks stand out even if the series has a unit root."""

from typing import NamedTuple

import numpy as np

from skbreak.core.compiler import Floats, Ints
from skbreak.core.design import Shape
from skbreak.inference.union.arima import Arima, fit_arima
from skbreak.tuning import unit_root as tuning


class FoundBreaks(NamedTuple):
    """The breaks of a detector. `root` is the one it dated them at, unless it estimated that."""

    shape: Shape
    breaks: Ints
    known: bool = False
    root: float | None = None


def clear_breaks(y: Floats, found: FoundBreaks) -> tuple[Ints, Arima]:
    """Drop the weakest break until all are clear, and return the rest with their ARIMA fit.

    The noise is fitted anew without each break, so one that persistent noise can explain goes.
    """
    shape, breaks = found.shape, found.breaks
    threshold = tuning.CLEAR * np.log(len(y)) + 2.0 * (shape == Shape.BOTH)
    fit = fit_arima(y, breaks, shape)
    while len(breaks) and not found.known:
        without = [fit_arima(y, np.delete(breaks, k), shape) for k in range(len(breaks))]
        weakest = int(np.argmin([other.deviance for other in without]))
        if without[weakest].deviance - fit.deviance > threshold:
            break
        breaks, fit = np.delete(breaks, weakest), without[weakest]
    return breaks, fit
