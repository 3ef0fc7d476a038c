"""The variance of a forecast, with room for what the fitted models do not foresee.

At h steps from a sample of n, with the models' own variance V at the noise's present size,

    variance = c (V G^(2 p) + seasonal error + doubt) (1 + h rate / n).

G is the factor by which the series has tended to grow in h steps, and p the power of the level that
its noise follows. The doubt is that in a rise by a percentage, of which a straight line knows
nothing. It is bounded by the noise that lasts, so a trend that has held is not doubted.
"""

import numpy as np

from skbreak.core.compiler import Floats, Ints
from skbreak.forecast.average import Moments
from skbreak.forecast.present_scale import Growth
from skbreak.tuning import forecast as tuning


def total_variance(
    moments: Moments,
    steps: Ints,
    *,
    seasonal: Floats | float,
    growth: Growth,
    level: float,
    of_one_shock: float,
    n_obs: int,
) -> Floats:
    """Return the variance `steps` ahead. Steps up to 0 are one-step errors inside the sample."""
    h = np.maximum(steps, 0.0)
    factor = np.exp(np.minimum(growth.rate * h, 1.0))  # no growth is counted on for longer
    own = (moments.from_shocks + moments.from_fit) * factor ** (2.0 * growth.power)
    rise = growth.power * level * (factor - 1.0)
    lasting = h * np.maximum(moments.from_shocks - of_one_shock, 0.0)
    doubt = np.minimum(tuning.GROWTH_DOUBT * rise**2, lasting)
    unforeseen = np.where(h > 0.0, tuning.UNFORESEEN * (1.0 + h * tuning.SHIFT_RATE / n_obs), 1.0)
    return (own + tuning.SEASONAL_ERROR * seasonal + doubt) * unforeseen
