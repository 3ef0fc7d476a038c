"""Which breaks stand out even if the series has a unit root."""

from typing import NamedTuple

import numpy as np
from scipy.signal import lfilter

from skbreak.core.compiler import Floats, Ints
from skbreak.core.design import Shape, slope_breaks
from skbreak.inference.union.arima import Arima, fit_arima, step_design
from skbreak.tuning import unit_root as tuning

_MOST_WORK = 5e6  # observations times breaks squared, up to which the noise is fitted without each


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


def held_gains(
    y: Floats, breaks: Ints, shape: Shape, fit: Arima, groups: list[list[int]]
) -> Floats:
    """Return what each group takes off the deviance, by Wald's formula with the noise held."""
    design = step_design(len(y), breaks, shape)
    dates = (design != 0.0).argmax(axis=0) + 1
    x = lfilter(fit.polynomial, [1.0, -fit.theta], design, axis=0)
    covariance = fit.variance * np.linalg.inv(x.T @ x)
    walds = []
    for group in groups:
        own = np.flatnonzero(np.isin(dates, breaks[group]))
        beta = fit.coefficients[own]
        walds.append(beta @ np.linalg.solve(covariance[np.ix_(own, own)], beta))
    return len(x) * np.log1p(np.array(walds) / len(x))


def _apart(groups: list[list[int]]) -> list[int]:
    """Return the breaks of each group that lies beside no earlier one."""
    chosen: list[int] = []
    seen: set[int] = set()
    for group in groups:
        if seen.isdisjoint(range(group[0] - 1, group[-1] + 2)):
            chosen += group
        seen.update(group)
    return chosen


def _weak(gains: Floats, groups: list[list[int]], threshold: float) -> list[int]:
    """List the groups that are not clear, the weakest first. A pair must gain more than a break."""
    gains = gains / [1.0 if len(group) == 1 else tuning.PAIR for group in groups]
    return [int(k) for k in gains.argsort(kind="stable") if gains[k] <= threshold]


def clear_breaks(y: Floats, found: FoundBreaks) -> tuple[Ints, Arima]:
    """Drop the weakest break until all are clear, and return the rest with their ARIMA fit.

    The noise is fitted anew without each break, so one that persistent noise can explain goes.
    With many breaks in a long series that would take hours. The noise is then held, and weak breaks
    that are not neighbours go together.
    """
    shape, breaks = found.shape, found.breaks
    threshold = tuning.CLEAR * np.log(len(y)) + 2.0 * (shape == Shape.BOTH)
    fit = fit_arima(y, breaks, shape)
    while len(breaks) and not found.known:
        groups = _groups(found, breaks, len(y))
        if len(y) * len(breaks) ** 2 > _MOST_WORK:
            weak = _weak(held_gains(y, breaks, shape, fit, groups), groups, threshold)
            if not weak:
                break
            breaks = np.delete(breaks, _apart([groups[k] for k in weak]))
            fit = fit_arima(y, breaks, shape)
        else:
            without = [fit_arima(y, np.delete(breaks, group), shape) for group in groups]
            gains = np.array([other.deviance - fit.deviance for other in without])
            weak = _weak(gains, groups, threshold)
            if not weak:
                break
            breaks, fit = np.delete(breaks, groups[weak[0]]), without[weak[0]]
    return breaks, fit
