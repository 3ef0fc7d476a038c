"""The filter at its edge cases, for the run with junk in new memory."""

import numpy as np

from skbreak.model.noise import WHITE_NOISE, Noise, forecast_each
from skbreak.tests.helpers import noise


def results():
    columns = np.column_stack([noise(9), np.arange(9.0)])
    for kind in (WHITE_NOISE, Noise((0.3, 0.2, -0.4), 0.0)):
        for seen in (np.arange(9) % 3 > 0, np.arange(9) == 8):
            yield from forecast_each([kind], columns, seen)
            yield kind.fill(np.where(seen, columns[:, 0], np.nan))
