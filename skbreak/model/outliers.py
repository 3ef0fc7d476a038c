"""Outliers and passing shocks: runs of a few observations that leave the series and come back.

With AR(1) noise and e_t = u_t - a u_{t-1}, leaving out the run from s to s + L - 1 lowers the sum
of squares by

    e_s^2 + ... + e_{s+L}^2 - (u_{s+L} - a^(L+1) u_{s-1})^2 / (1 + a^2 + ... + a^(2L)).
"""

import numpy as np
from scipy.ndimage import percentile_filter

from skbreak.core.compiler import Floats, Ints
from skbreak.model.scale import trimmed_scale
from skbreak.tuning import outliers as tuning

_UPPER_QUARTILE = 1.15  # of the absolute value of a standard normal


def _gains(u: Floats, a: float, length: int) -> Floats:
    """Return the gain of each run. The first is judged backward in time, as it has no past."""
    squares = np.append(0.0, (u[1:] - a * u[:-1]) ** 2)
    windows = np.convolve(squares, np.ones(length + 1), "valid")[1:]
    bridged = (u[length + 1 :] - a ** (length + 1) * u[: -length - 1]) ** 2
    inner = windows - bridged / (a ** (2 * np.arange(length + 1))).sum()
    first = ((u[:length] - a * u[1 : length + 1]) ** 2).sum()
    return np.concatenate([[first], inner, [squares[-length:].sum()]])


def _comes_back(level: Floats, start: int, stop: int, scale: float) -> bool:
    """Tell whether the series jumps to a run and jumps back, which a lasting shift does not."""
    edges = [(start, start - 1), (stop - 1, stop)]
    sides = [(inside, outside) for inside, outside in edges if 0 <= outside < len(level)]
    heights = [level[start:stop].mean() - level[outside] for _, outside in sides]
    sign = np.sign(heights[0])
    least_jump = min(sign * (level[inside] - level[outside]) for inside, outside in sides)
    return (
        least_jump > tuning.LEAST_JUMP * scale
        and sign * heights[-1] > 0
        and min(np.abs(heights)) >= tuning.LEAST_RETURN * max(np.abs(heights))
    )


def find_outliers(
    noise: Floats, level: Floats, a: float, longest: int, longest_at_end: int, floor: float
) -> Ints:
    """Return the positions of outliers in the noise around a trend, counted from 0.

    `level` is that noise plus the trend's level shifts, so that a point on the way from one
    regime to the next is no outlier.
    """
    seen = np.flatnonzero(~np.isnan(noise))
    u, level, n = noise[seen], level[seen], len(seen)
    errors = u[1:] - a * u[:-1]
    overall = max(trimmed_scale(errors), floor)
    least_gain = 2.0 * np.log(n) + tuning.MARGIN + tuning.SHORT_SAMPLE / n
    lengths = range(1, min(longest, n // 4) + 1)
    thresholds = {length: least_gain + tuning.EACH_FURTHER * (length - 1) for length in lengths}
    all_gains = {length: _gains(u, a, length) for length in lengths}
    if all(all_gains[length].max() <= thresholds[length] * overall**2 for length in lengths):
        return seen[:0]  # and no local scale is below the overall one

    local = percentile_filter(np.abs(errors), 75, min(tuning.WINDOW, n - 1), mode="reflect")
    scale = np.maximum(local / (_UPPER_QUARTILE * tuning.LOCAL_DOUBT), overall)
    variance = np.append(scale[0], scale) ** 2
    runs = []
    for length, threshold in thresholds.items():
        gains = all_gains[length] / variance[: n - length + 1]
        if length > longest_at_end:
            gains[[0, -1]] = 0.0
        for s in np.flatnonzero(gains > threshold).tolist():
            inside = 0 < s < n - length
            as_shift = a * a * (errors[s - 1 : s + length] ** 2).max() if inside else 0.0
            if gains[s] - as_shift / variance[s] > tuning.BEYOND_A_SHIFT * threshold:
                runs.append((gains[s] - threshold, s, s + length))
    flagged = np.zeros(n, dtype=bool)
    for _, start, stop in sorted(runs, reverse=True):
        alone = not flagged[max(start - 1, 0) : stop + 1].any()
        if alone and _comes_back(level, start, stop, variance[start] ** 0.5):
            flagged[start:stop] = True
    return seen[flagged]
