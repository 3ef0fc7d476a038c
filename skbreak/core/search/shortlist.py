"""A few dates that stand for all those of a simulated integrated series.

Away from its true breaks, such a series' sum of squares changes smoothly with a break's date, but
for the one step that a level shift there removes. So the true dates, those of the large steps and a
grid of the others hold a date that is the best or close to it, and with weights they estimate any
sum over the dates.
"""

from typing import NamedTuple

import numpy as np

from skbreak.core.compiler import Floats, Ints, kernel, reduction


@reduction
def _squared_noise(y: Floats, drift: Floats) -> float:
    total, later = 0.0, y[1:]
    for t in range(len(drift)):
        noise = later[t] - y[t] - drift[t]
        total += noise * noise
    return total


@kernel
def _weigh_rows(
    series: Floats, drift: Floats, deviations: float, usual: Floats, weights: Floats
) -> None:
    for row in range(len(series)):
        y, later = series[row], series[row][1:]
        large = deviations * np.sqrt(_squared_noise(y, drift) / len(drift))
        own, otherwise = weights[row][1:], usual[1:]
        for t in range(len(drift)):
            own[t] = 1.0 if abs(later[t] - y[t] - drift[t]) > large else otherwise[t]


class Shortlist(NamedTuple):
    """How to pick the dates of series whose trend is known."""

    drift: Floats  # the trend's T - 1 steps
    breaks: Ints  # its dates
    spacing: int  # of the grid
    deviations: float  # a step is large if it is more standard deviations than this from the drift

    def weights(self, series: Floats) -> Floats:
        """Return how many dates each date from 0 to T stands for, which is 0 off the list."""
        usual = np.zeros(series.shape[1] + 1)
        usual[:: self.spacing] = self.spacing
        usual[self.breaks] = 1.0
        weights = np.ones((len(series), len(usual)))
        _weigh_rows(series, self.drift, self.deviations, usual, weights)
        return weights
