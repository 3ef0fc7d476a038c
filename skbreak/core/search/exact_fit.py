"""The dates of a trend that has next to no noise, which prefix sums cannot rank."""

import numpy as np

from skbreak.core.compiler import Floats, Ints
from skbreak.core.design import Shape, with_ends
from skbreak.core.detrending import detrend, fits_exactly


def settle_exact_fit(
    y: Floats, breaks: Ints, shape: Shape, shortest: int, floor: float, end: int | None = None
) -> Ints:
    """Return the exact dates of a trend that has next to no noise, and other dates unchanged.

    Prefix sums cannot rank dates whose cost differs only in the thirteenth digit, so neighbours
    are compared on their residuals. And where two lines meet at an observation, `BOTH` fits
    equally well with that observation on either side: it goes to the old regime.
    """

    def ssr(dates: Ints) -> float:
        return float(detrend(y[None], 0.0, dates[None], shape).ssr[0])

    def moved(k: int, step: int) -> Ints | None:
        dates = breaks.copy()
        dates[k] += step
        lengths = np.diff(with_ends(dates, len(y)))
        legal = (lengths[1:-1] >= shortest).all() and lengths[[0, -1]].min() >= (end or shortest)
        return dates if legal else None

    least = ssr(breaks)
    if least > max(1e-11 * ssr(breaks[:0]), len(y) * floor**2):
        return breaks
    searched, exact = breaks, fits_exactly(y, breaks, shape, floor)
    while not exact:
        nearby = [moved(k, step) for k in range(len(breaks)) for step in (-1, 1)]
        closest = min((dates for dates in nearby if dates is not None), key=ssr, default=breaks)
        if ssr(closest) >= least:
            return searched  # there is noise after all, and the search's own criterion stands
        breaks, least = closest, ssr(closest)
        exact = fits_exactly(y, breaks, shape, floor)
    for k in range(len(breaks) if shape == Shape.BOTH else 0):
        later = moved(k, 1)
        if later is not None and fits_exactly(y, later, shape, floor):
            breaks = later
    return breaks
