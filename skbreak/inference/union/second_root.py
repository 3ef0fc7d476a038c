"""Whether a series' differences have a unit root of their own."""

import numpy as np

from skbreak.core.compiler import Floats, Ints
from skbreak.core.design import Shape, slope_breaks
from skbreak.core.detrending import detrend
from skbreak.inference.union.clear_breaks import FoundBreaks, clear_breaks
from skbreak.inference.union.combination import QUICK_RUN, UnionOptions, union_test
from skbreak.tuning import unit_root as tuning


def is_persistent(steps: Floats, breaks: Ints) -> bool:
    """Tell whether differences, around a mean that shifts at the breaks, wander like a walk."""
    u = detrend(steps[None], 0.0, breaks[None], Shape.MEAN).residuals[0]
    return bool(u[1:] @ u[:-1] > tuning.PERSISTENT * (u @ u))


def bends_steadily(steps: Floats, shifts: Ints) -> bool:
    """Tell whether one straight line fits the differences better than a mean that shifts."""
    line = detrend(steps[None], 0.0, shifts[None, :0], Shape.SLOPE)
    stairs = detrend(steps[None], 0.0, shifts[None], Shape.MEAN)
    return bool(line.ssr[0] < stairs.ssr[0])


def breaks_if_twice_integrated(y: Floats, found: FoundBreaks, level: float) -> Ints | None:
    """Return the breaks that stand out under two unit roots, or None if y has at most one.

    The union tests the differences, in which a kink is a level shift and a level shift one outlier.
    """
    steps, breaks, none = np.diff(y), found.breaks, found.breaks[:0]
    jumps = none
    if found.shape != Shape.SLOPE and len(breaks):
        others = np.delete(np.arange(len(steps)), breaks - 1)
        usual = np.interp(breaks - 1, others, steps[others])
        bar = tuning.CLEAR * np.log(len(y)) * np.diff(steps[others]).var()
        large = (steps[breaks - 1] - usual) ** 2 > bar
        jumps = breaks[large]
        steps[jumps - 1] = usual[large]
    if not is_persistent(steps, none):
        return None
    shifts = breaks[breaks > 1] - 1 if slope_breaks(found.shape) else none
    candidates = FoundBreaks(Shape.MEAN, shifts, found.known)
    shifts = clear_breaks(steps, candidates)[0]
    if not found.known and bends_steadily(steps, shifts):
        shifts = none
    if not is_persistent(steps, shifts):
        return None
    result = union_test(steps, candidates, UnionOptions(widest=Shape.MEAN), QUICK_RUN)
    if result is not None and result.overall[1] <= level:
        return None
    return breaks if found.known else np.union1d(jumps, shifts + 1)
