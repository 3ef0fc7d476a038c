"""The size of the noise at each row, over its present size, and how it follows the level.

A forecast needs no proof that the size has changed, as a report does. So within the detector's
stretches the size may also drift.
"""

from typing import NamedTuple

import numpy as np

from skbreak.core.compiler import Floats
from skbreak.model.noise_scale import Stretches, scales_of
from skbreak.model.scale import trimmed_scale
from skbreak.model.series import interpolate, least, local_mean
from skbreak.tuning import forecast as tuning
from skbreak.tuning.noise_scale import LEAST_SHARE
from skbreak.tuning.seasons import TEST_CLIP


def unexplained(y: Floats, regressors: Floats) -> Floats:
    """Take out what the regressors explain of the steps, so that their moves are no noise."""
    seen = ~np.isnan(y)
    if not regressors.shape[1]:
        return y
    steps = np.diff(regressors[seen], axis=0)
    return y - regressors @ np.linalg.lstsq(steps, np.diff(y[seen]), rcond=None)[0]


def row_scales(y: Floats, stretches: Stretches) -> Floats:
    """Return the local size of the steps around their local mean, with 1 at the last row."""
    scales = scales_of(stretches, ~np.isnan(y))
    scales = np.ones(len(y)) if scales is None else scales
    if len(y) < tuning.SCALE_ROWS:
        return scales
    steps = np.diff(interpolate(y))
    steps = np.append(steps[0], steps)
    sizes = np.abs(steps - local_mean(steps, tuning.SCALE_ROWS)) / scales
    sizes = np.minimum(sizes, TEST_CLIP * trimmed_scale(sizes))  # a jump is no noise
    width = max(tuning.SCALE_ROWS, int(tuning.SCALE_SHARE * len(y)))
    scales *= local_mean(sizes, width).clip(0.0) + LEAST_SHARE * sizes.mean() + 1e-30
    return scales / scales[-1]


class Growth(NamedTuple):
    """How a positive series has grown. Stored by position."""

    rate: float = 0.0  # of its logarithm, at each step
    power: float = 0.0  # of the level that its noise follows: 1 if that is a percentage of it

    @classmethod
    def of(cls, y: Floats, scales: Floats) -> "Growth":
        """Estimate both. The power is taken one standard error lower, so chance widens little."""
        rows = np.flatnonzero(~np.isnan(y))
        if least(y) <= 0.0 or np.ptp(y[rows]) == 0.0:
            return cls()
        logs, time = np.log(y[rows]), rows - rows.mean()
        logs -= logs.mean()
        information = max(float(logs @ logs), 1e-300)
        power = logs @ np.log(scales[rows]) / information - information**-0.5
        return cls(max(float(logs @ time / (time @ time)), 0.0), float(np.clip(power, 0.0, 1.0)))
