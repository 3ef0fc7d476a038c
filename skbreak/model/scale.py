"""A standard deviation that a few wild values do not move."""

import numpy as np
from scipy.special import ndtri

from skbreak.core.compiler import Floats


def trimmed_scale(x: Floats) -> float:
    """Return the root mean square of x without its largest 5%, scaled to be right if x is normal.

    Unlike a median, it does not fall to zero when most values are zero.
    """
    dropped = max(len(x) // 20, min(5, len(x) // 5), 1)
    share, kept = dropped / (len(x) + 1), np.partition(x * x, len(x) - dropped)[:-dropped]
    cut = ndtri(1.0 - 0.5 * share)
    shrinkage = 1.0 - 2.0 * cut * np.exp(-0.5 * cut * cut) / np.sqrt(2.0 * np.pi) / (1.0 - share)
    return float(np.sqrt(kept.mean() / shrinkage))
