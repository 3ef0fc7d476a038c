"""The forecaster's caution, for a single trend that a transformer removes."""

from dataclasses import replace

import numpy as np

from skbreak.core.compiler import Floats
from skbreak.core.design import Shape
from skbreak.forecast.damping import last_slopes, slope_change
from skbreak.forecast.weights import weigh
from skbreak.model.trend import Trend


def continue_cautiously(trend: Trend, y: Floats) -> Trend:
    """Return the trend with the slope past its sample that the evidence supports.

    y is the series that it was fitted to, less any seasons, with NaN at outliers and gaps.
    """
    scale = float(np.nanmax(np.abs(y)))
    if trend.shape == Shape.MEAN or not scale:
        return trend
    posterior = weigh(y / scale, [trend.form], np.empty((len(y), 0)), 0, 1e-13)
    slopes = last_slopes(posterior) + slope_change(posterior, len(y))[0]
    return replace(trend, onward_slope=scale * float((posterior.weights * slopes).sum()))
