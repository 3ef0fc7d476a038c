"""Noise that grows or shrinks steadily, as that of a series which grows by a percentage does.

Cuts fit such noise badly, and move with each new row. So the logarithm of its size may instead
follow a line, which is fitted by Fisher's scoring to absolute values.
"""

from math import log, pi

import numpy as np
from scipy.ndimage import median_filter

from skbreak.core.compiler import Floats
from skbreak.model.scale import median
from skbreak.model.series import local_mean
from skbreak.tuning import noise_scale as tuning

NORMAL_SCATTER = 0.5 * pi - 1.0  # the variance of absolute normal shocks, over their squared mean
_SCORING_STEPS = 8


def price_of_a_change(n_shocks: int) -> float:
    """Return the deviance that any change in the size of the noise must gain."""
    return 2.0 * log(n_shocks) + tuning.PRICE


def _score(sizes: Floats, time: Floats) -> float:
    """Return the rise in the sizes' logarithm to the first order. A jump counts for little."""
    bounded = np.minimum(sizes, tuning.CLIP * median(sizes))
    return float(bounded @ time / (bounded.mean() * (time @ time)))


def without_rise(sizes: Floats, time: Floats) -> tuple[Floats, float]:
    """Return positive sizes less the line in their logarithm, and its slope in centred `time`."""
    even, rise, most = sizes, 0.0, -log(tuning.LEAST_SHARE)
    for _ in range(_SCORING_STEPS):
        rise = min(max(rise + _score(even, time), -most), most)
        even = sizes * np.exp(-rise * time)
    return even, rise


def _sizes_of_steps(steps: Floats) -> Floats:
    """Return how far each step is from those around it, which needs no model of the trend."""
    window = tuning.SHORTEST + 1
    limit = tuning.CLIP * median_filter(np.abs(steps), window)
    return np.abs(steps - local_mean(steps.clip(-limit, limit), window))


def steady_rise(y: Floats, floor: float) -> float:
    """Return by how much the logarithm of the noise's size rises from the first row to the last.

    The rise counts as far as its evidence exceeds its price, so it sets in gradually from 0.
    """
    rows = np.flatnonzero(~np.isnan(y))
    if len(rows) <= 2 * tuning.SHORTEST:
        return 0.0
    steps = np.diff(y[rows])
    if median(np.abs(np.diff(steps))) <= 4.0 * floor:
        return 0.0
    sizes = _sizes_of_steps(steps) + floor
    time = (rows[1:] - rows[1:].mean()) / len(y)
    information = float(time @ time) / NORMAL_SCATTER
    price = price_of_a_change(len(sizes))
    if information * (2.0 * _score(sizes, time)) ** 2 < price:  # not even twice as much would do
        return 0.0
    rise = without_rise(sizes, time)[1]
    return rise * (1.0 - price / max(information * rise**2, price))
