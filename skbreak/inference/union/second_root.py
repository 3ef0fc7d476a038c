"""Whether a series' differences have a unit root of their own."""

import numpy as np

from skbreak.core.compiler import Floats, Ints
from skbreak.core.design import Shape, slope_breaks
from skbreak.core.detrending import detrend
from skbreak.inference.union.clear_breaks import FoundBreaks, clear_breaks
from skbreak.inference.union.combination import UnionOptions, union_test

# A short series often fails to reject for want of power, and a needless second difference ruins a
# forecast. So the differences must also have this autocorrelation. That of a random walk passes it
# in three series out of four at 30 points, and nearly always from 100.
_PERSISTENT = 0.7
_FEWEST = 20
_JUMP = 5.0  # a level shift is kept from this many standard deviations of the second differences


def _is_persistent(steps: Floats, breaks: Ints) -> bool:
    u = detrend(steps[None], 0.0, breaks[None], Shape.MEAN).residuals[0]
    return bool(u[1:] @ u[:-1] > _PERSISTENT * (u @ u))


def breaks_if_twice_integrated(y: Floats, found: FoundBreaks, level: float) -> Ints | None:
    """Return the breaks that stand out under two unit roots, or None if y has at most one.

    The union tests the differences, in which a kink is a level shift and a level shift one outlier.
    """
    steps, breaks, none = np.diff(y), found.breaks, found.breaks[:0]
    if len(y) < _FEWEST:
        return None
    jumps = none
    if found.shape != Shape.SLOPE and len(breaks):
        others = np.delete(np.arange(len(steps)), breaks - 1)
        usual = np.interp(breaks - 1, others, steps[others])
        large = np.abs(steps[breaks - 1] - usual) > _JUMP * np.diff(steps[others]).std()
        jumps = breaks[large]
        steps[jumps - 1] = usual[large]
    if not _is_persistent(steps, none):
        return None
    shifts = breaks[breaks > 1] - 1 if slope_breaks(found.shape) else none
    candidates = FoundBreaks(Shape.MEAN, shifts, found.known)
    shifts = clear_breaks(steps, candidates)[0]
    if not _is_persistent(steps, shifts):
        return None
    result = union_test(steps, candidates, UnionOptions(widest=Shape.MEAN), None)
    if result is not None and result.overall[1] <= level:
        return None
    return breaks if found.known else np.union1d(jumps, shifts + 1)
