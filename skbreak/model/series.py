"""Small steps on a series whose gaps are NaN."""

import numpy as np
from scipy.ndimage import uniform_filter1d

from skbreak.core.compiler import Floats, Ints


def without(y: Floats, positions: Ints) -> Floats:
    """Return a copy in which these positions are missing."""
    y = y.copy()
    y[positions] = np.nan
    return y


def interpolate(y: Floats) -> Floats:
    """Return the series with straight lines across its gaps."""
    missing = np.isnan(y)
    if not missing.any():
        return y
    return np.interp(np.arange(len(y)), np.flatnonzero(~missing), y[~missing])


def least(y: Floats) -> float:
    """Return the least observed value."""
    return float(np.fmin.reduce(y))


def times_of(y: Floats) -> Ints:
    """Return the time of each row."""
    return np.arange(1, len(y) + 1)


def nan_as_zero(values: Floats) -> Floats:
    """Return the values with 0 for each NaN."""
    return np.where(np.isnan(values), 0.0, values)


def local_mean(x: Floats, width: int) -> Floats:
    """Return a mean whose weights fall in a line, to zero at `width` rows away."""
    return uniform_filter1d(uniform_filter1d(x, width | 1), width | 1)
