"""The filter at its edge cases, for the run with junk in new memory."""

import numpy as np

from skbreak.core.smoothing import discounted_means
from skbreak.forecast.rival_fits import factor, regress
from skbreak.model.noise import WHITE_NOISE, Noise, forecast_each
from skbreak.tests.helpers import noise


def results():
    columns = np.column_stack([noise(9), np.arange(9.0)])
    for kind in (WHITE_NOISE, Noise((0.3, 0.2, -0.4), 0.0)):
        for seen in (np.arange(9) % 3 > 0, np.arange(9) == 8):
            yield from forecast_each([kind], columns, seen)
            yield kind.fill(np.where(seen, columns[:, 0], np.nan))
    seen = np.arange(9) % 3 > 0
    data = factor([WHITE_NOISE], columns, seen, np.ones(9))
    yield from regress(data, [np.arange(0), np.arange(1)])
    means = np.empty((9, 1))
    yield discounted_means(columns[:, :1] * seen[:, None], 1.0 * seen[:, None], 0.7, means)
    yield means
