"""The variance of a forecast, with room for what the fitted models do not foresee.

At h steps from a sample of n, with the models' own variance V, of which S is from shocks,

    variance = (r V + seasonal error + turn) (1 + (h rate + outliers) / n).

r is the recent size of the shocks. The rate of shifts grows with the breaks seen so far. `turn` is
the chance that the slope b ends, h^3 / n^2 times b^2, where b counts for no more than a few steps
of the noise's permanent part. So a trend that has held with only passing noise is not doubted.
"""

import numpy as np
from scipy.special import stdtrit

from skbreak.core.compiler import Floats, Ints
from skbreak.forecast.average import Moments

# Set by the interval scores at 80% and 95% on the odd-numbered M3 series and on simulated breaks.
# The cover and the MSIS in benchmarks/forecast.py move with them.
DEGREES_OF_FREEDOM = 8.0  # of the Student t that turns a variance into quantiles
MEMORY = 12.0  # the half-life of a past shock in r
LARGEST_RATIO = 16.0  # of one squared shock to its variance, so that it cannot swamp r
RECENT_SHARE = 0.9  # the part of r that comes from recent shocks, one step ahead
FADE = 48.0  # the steps ahead that halve that share
SEASONAL_ERROR = 5.0  # above 1, as seasons change, and fitting them hides some noise
BASE_RATE = 3.0
RATE_PER_BREAK = 0.6
OUTLIER_EFFECT = 15.0
TURN = 35.0
STEEPEST = 10.0  # the most that b^2 counts for, in variances of a permanent step

RECENT_ROWS = int(8 * MEMORY)


def recent_size(errors: Floats, variances: Floats) -> float:
    """Return the discounted mean of the latest squared errors, as a ratio to their variances."""
    weights = 0.5 ** (np.arange(len(errors))[::-1] / MEMORY) * (variances > 0.0)
    ratios = np.minimum(errors**2, LARGEST_RATIO * variances) / np.maximum(variances, 1e-300)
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
    share = RECENT_SHARE * 0.5 ** ((h - 1.0) / FADE) * (steps > 0)
    own = (1.0 - share + share * recent) * (moments.from_shocks + moments.from_fit)
    steepest = STEEPEST * moments.from_shocks / h
    turn = TURN * h**3 / n_obs**2 * slope**2 * steepest / np.maximum(slope**2 + steepest, 1e-300)
    events = h * (BASE_RATE + RATE_PER_BREAK * n_breaks) + OUTLIER_EFFECT * n_outliers
    return (own + SEASONAL_ERROR * seasonal + turn) * (1.0 + events / n_obs)


def standard_quantiles(probabilities: Floats) -> Floats:
    """Return quantiles of the forecast error, in standard deviations."""
    nu = DEGREES_OF_FREEDOM
    return stdtrit(nu, probabilities) * np.sqrt((nu - 2.0) / nu)
