"""Outliers and passing shocks: runs of a few observations that leave the series and come back."""

from math import log

import numpy as np
from scipy.ndimage import percentile_filter

from skbreak.core.compiler import Floats, Ints
from skbreak.core.run_gains import fill_run_gains
from skbreak.model.scale import trimmed_scale
from skbreak.model.series import least
from skbreak.tuning import outliers as tuning

_UPPER_QUARTILE = 1.15  # of the absolute value of a standard normal


def is_sparse(y: Floats) -> bool:
    """Tell whether a series is demand that is mostly zero, whose other values are no outliers."""
    if least(y) != 0.0:
        return False
    seen = y[~np.isnan(y)]
    # The zeros must come and go: one stretch of them is a regime.
    starts = np.count_nonzero((seen[:-1] == 0.0) & (seen[1:] > 0.0))
    is_mostly_zero = np.mean(seen == 0.0) >= tuning.SPARSE_ZEROS
    return bool(is_mostly_zero and starts >= tuning.FEWEST_DEMANDS)


def _comes_back(level: Floats, start: int, stop: int, scale: float) -> bool:
    """Tell whether the series jumps to a run and jumps back, which a lasting shift does not."""
    edges = [(start, start - 1), (stop - 1, stop)]
    sides = [(inside, outside) for inside, outside in edges if 0 <= outside < len(level)]
    mean = level[start:stop].sum() / (stop - start)
    heights = [mean - level[outside] for _, outside in sides]
    sign = np.sign(heights[0])
    least_jump = min(sign * (level[inside] - level[outside]) for inside, outside in sides)
    return (
        least_jump > tuning.LEAST_JUMP * scale
        and sign * heights[-1] > 0
        and min(map(abs, heights)) >= tuning.LEAST_RETURN * max(map(abs, heights))
    )


def find_outliers(
    noise: Floats, level: Floats, a: float, longest: int, longest_at_end: int, floor: float
) -> Ints:
    """Return the positions of outliers in the noise around a trend, counted from 0.

    `level` is that noise plus the trend's level shifts, so that a point on the way from one
    regime to the next is no outlier.
    """
    seen = np.flatnonzero(~np.isnan(noise))
    u, level = noise[seen], level[seen]
    n = len(seen)
    errors = u[1:] - a * u[:-1]
    overall = max(trimmed_scale(errors), floor)
    least_gain = 2.0 * log(n) + tuning.MARGIN + tuning.SHORT_SAMPLE / n
    thresholds = least_gain + tuning.EACH_FURTHER * np.arange(min(longest, n // 4))
    all_gains = np.zeros((len(thresholds), n))
    fill_run_gains(u, float(a), all_gains)
    if (all_gains.max(axis=1) <= thresholds * overall**2).all():
        return seen[:0]  # and no local scale is below the overall one

    local = percentile_filter(np.abs(errors), 75, min(tuning.WINDOW, n - 1), mode="reflect")
    scale = np.maximum(local / _UPPER_QUARTILE, overall)
    variance = np.concatenate((scale[:1], scale)) ** 2
    runs = []
    gains = all_gains / variance
    for length in range(longest_at_end + 1, len(gains) + 1):
        gains[length - 1, 0] = gains[length - 1, n - length] = 0.0
    for row, start in np.argwhere(gains > thresholds[:, None]).tolist():
        gain, stop = gains[row, start], start + row + 1
        inside = start > 0 and stop < n
        as_shift = a * a * (errors[start - 1 : stop] ** 2).max() if inside else 0.0
        if gain - as_shift / variance[start] > tuning.BEYOND_A_SHIFT * thresholds[row]:
            runs.append((gain - thresholds[row], start, stop))
    flagged = np.zeros(n, dtype=bool)
    for _, start, stop in sorted(runs, reverse=True):
        alone = not flagged[max(start - 1, 0) : stop + 1].any()
        if alone and _comes_back(level, start, stop, variance[start] ** 0.5):
            flagged[start:stop] = True
    return seen[flagged]
