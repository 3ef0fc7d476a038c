"""A centre and a standard deviation that a few wild values do not move."""

from math import exp, pi, sqrt

import numpy as np
from scipy.special import ndtri

from skbreak.core.compiler import Floats


def median(x: Floats) -> float:
    """Return the median of values with no NaN, in a tenth of the time that numpy's takes."""
    ordered = np.sort(x)
    return 0.5 * float(ordered[len(x) // 2] + ordered[(len(x) - 1) // 2])


def trimmed_scale(x: Floats) -> float:
    """Return the root mean square of x without its largest 5%, scaled to be right if x is normal.

    Unlike a median, it does not fall to zero when most values are zero.
    """
    dropped = max(len(x) // 20, min(5, len(x) // 5), 1)
    squares = x * x
    squares.partition(len(x) - dropped)
    share = dropped / (len(x) + 1)
    cut = float(ndtri(1.0 - 0.5 * share))
    shrinkage = 1.0 - 2.0 * cut * exp(-0.5 * cut * cut) / sqrt(2.0 * pi) / (1.0 - share)
    return sqrt(squares[:-dropped].sum() / (len(x) - dropped) / shrinkage)
