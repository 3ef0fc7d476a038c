"""Many shifts of level at once, from the means just before and after each date."""

from math import log

import numpy as np
from scipy.signal import find_peaks

from skbreak.core.compiler import Floats, Ints
from skbreak.core.design import Shape
from skbreak.core.detrending import detrend
from skbreak.model.prices import Scope
from skbreak.model.scale import trimmed_scale


def sharp_shifts(y: Floats, scope: Scope, price: float) -> Ints:
    """Return the dates at which a shift would be worth its price in white noise.

    The noise is measured on the differences, which hold each shift only once.
    """
    width = scope.shortest
    sums = np.append(0.0, y.cumsum())
    dates = np.arange(max(width, scope.end), len(y) + 1 - max(width, scope.end))
    contrasts = sums[dates + width] - 2.0 * sums[dates] + sums[dates - width]
    variance = width * max(trimmed_scale(np.diff(y)), scope.floor) ** 2
    peaks, _ = find_peaks(contrasts**2, height=price * variance, distance=width)
    return dates[peaks]


def deviance_of_means(y: Floats, dates: Ints, n_obs: int) -> float:
    """Return the deviance of white noise around each regime's mean, for `n_obs` observations."""
    ssr = detrend(y[None], 0.0, dates[None], Shape.MEAN).ssr[0]
    return n_obs * log(ssr / len(y) + 1e-300)
