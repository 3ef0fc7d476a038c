"""The variance of a forecast, with room for what the fitted models do not foresee.

At h steps from a sample of n, with the models' own variance V, of which S is from shocks,

    variance = (r V + seasonal error + turn) (1 + (h rate + outliers) / n).

r is the recent size of the shocks. The rate of shifts grows with the breaks seen so far. `turn` is
the chance that the slope b ends, h^3 / n^2 times b^2, where b counts for no more than a few steps
of the noise's permanent part. So a trend that has held with only passing noise is not doubted.
"""

import numpy as np

from skbreak.core.compiler import Floats, Ints
from skbreak.forecast.average import Moments
from skbreak.tuning import forecast as tuning

RECENT_ROWS = int(8 * tuning.MEMORY)


def recent_size(errors: Floats, variances: Floats) -> float:
    """Return the discounted mean of the latest squared errors, as a ratio to their variances."""
    ages = np.arange(len(errors) - 1, -1, -1)
    weights = np.where(variances > 0.0, 0.5 ** (ages / tuning.MEMORY), 0.0)
    ratios = np.minimum(errors**2, tuning.LARGEST_RATIO * variances) / np.maximum(variances, 1e-300)
    return float(weights @ ratios / weights.sum()) if weights.any() else 1.0


def total_variance(
    moments: Moments,
    steps: Ints,
    *,
    recent: float,
    seasonal: Floats,
    slope: float,
    n_obs: int,
    n_breaks: float,
    n_outliers: int,
) -> Floats:
    """Return the variance `steps` ahead. Steps up to 0 are one-step errors inside the sample."""
    h = np.maximum(steps, 1.0)
    share = np.where(steps > 0, tuning.RECENT_SHARE * 0.5 ** ((h - 1.0) / tuning.FADE), 0.0)
    own = (1.0 - share + share * recent) * (moments.from_shocks + moments.from_fit)
    steepest = tuning.STEEPEST * moments.from_shocks / h
    bounded = slope**2 * steepest / np.maximum(slope**2 + steepest, 1e-300)
    turn = tuning.TURN / n_obs**2 * h**3 * bounded
    rate = tuning.BASE_RATE + tuning.RATE_PER_BREAK * n_breaks
    events = h * rate + tuning.OUTLIER_EFFECT * n_outliers
    return (own + tuning.SEASONAL_ERROR * seasonal + turn) * (1.0 + events / n_obs)
