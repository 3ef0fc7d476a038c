"""Which breaks stand out even if the series has a unit root."""

from typing import NamedTuple

import numpy as np
from scipy.signal import lfilter

from skbreak.core.compiler import Floats, Ints
from skbreak.core.design import Shape
from skbreak.inference.union.arima import Arima, fit_arima, step_design
from skbreak.tuning import unit_root as tuning


class FoundBreaks(NamedTuple):
    """The breaks of a detector. `root` is the one it dated them at, unless it estimated that."""

    shape: Shape
    breaks: Ints
    known: bool = False
    root: float | None = None
    waves: tuple[float, ...] = ()  # the cycles in the sample of each slow wave that it removed


def break_gains(n_obs: int, breaks: Ints, shape: Shape, fit: Arima) -> Floats:
    """Return what each break takes off -2 ln L, by Wald's formula with the noise held."""
    design = step_design(n_obs, breaks, shape)
    dates = (design != 0.0).argmax(axis=0) + 1
    x = lfilter(fit.polynomial, [1.0, -fit.theta], design, axis=0)
    covariance = fit.variance * np.linalg.inv(x.T @ x)
    walds = []
    for date in breaks:
        own = np.flatnonzero(dates == date)
        beta = fit.coefficients[own]
        walds.append(beta @ np.linalg.solve(covariance[np.ix_(own, own)], beta))
    return len(x) * np.log1p(np.array(walds) / len(x))


def clear_breaks(y: Floats, found: FoundBreaks) -> tuple[Ints, Arima]:
    """Drop weak breaks until all are clear, and return the rest with their ARIMA fit.

    A break may be weak only because a neighbour shares its work, so the weaker of two goes first.
    """
    shape, breaks = found.shape, found.breaks
    threshold = tuning.CLEAR * np.log(len(y)) + 2.0 * (shape == Shape.BOTH)
    while True:
        fit = fit_arima(y, breaks, shape)
        if found.known or not len(breaks):
            return breaks, fit
        gains = break_gains(len(y), breaks, shape, fit)
        before, after = np.append(np.inf, gains[:-1]), np.append(gains[1:], np.inf)
        dropped = (gains <= threshold) & (gains <= before) & (gains < after)
        if not dropped.any():
            return breaks, fit
        breaks = breaks[~dropped]
