"""The LM statistic of Lee and Strazicich (2003, 2013).

dy is regressed on the differenced trend terms: a constant, an impulse after each break and, if the
slope breaks, a step. S is the running sum of the residuals, and tau the t-ratio of S_{t-1} in

    dy_t = the same terms + phi S_{t-1} + c_1 dS_{t-1} + ... + c_k dS_{t-k} + e_t.
"""

from typing import NamedTuple

import numpy as np

from skbreak.core.compiler import Floats, Ints, helper, kernel, reduction
from skbreak.core.lanes import LANES
from skbreak.core.min_t.date_sets import DateRange, Search, chunks, nearest
from skbreak.core.min_t.t_ratios import (
    CONSTANT,
    PROJECTIONS,
    empty_summaries,
    padded_rows,
    summarise,
    t_ratios,
)


def least_gap(slope_breaks: bool) -> int:
    """Return the fewest observations from a break to the next, or to the end."""
    return 3 if slope_breaks else 2


@reduction
def _total(x: Floats) -> float:
    total = 0.0
    for i in range(len(x)):
        total += x[i]
    return total


@helper
def _detrend(y: Floats, dates: Ints, slope_breaks: bool, level: Floats, step: Floats) -> None:
    """Write S and dS. An impulse takes the whole step into a regime."""
    n_obs, n_breaks = len(y), len(dates)
    rise = y[n_obs - 1] - y[0]
    for b in dates:
        rise -= y[b] - y[b - 1]
    drift, carried = rise / (n_obs - 1 - n_breaks), 0.0
    for j in range(n_breaks + 1):
        start, stop = dates[j - 1] if j else 0, dates[j] if j < n_breaks else n_obs
        if slope_breaks:
            drift = (y[stop - 1] - y[start]) / (stop - 1 - start)
        own, out, origin = y[start:stop], level[start:stop], y[start] - carried
        for i in range(len(own)):
            out[i] = own[i] - origin - drift * i
        carried = level[stop - 1]
    later, out = level[1:n_obs], step[1:]
    for i in range(len(later)):
        out[i] = later[i] - level[i]


@helper
def _add_sums(level: Floats, start: int, stop: int, weight: float, out: Floats) -> None:
    """Add `weight` times each column's sum over the rows from `start` up to `stop`."""
    most = len(out) - 3
    out[0] += weight * (stop - start)
    for j in range(most + 1):
        out[j if j else most + 2] += weight * (level[stop - 1 - j] - level[start - 1 - j])
    out[most + 1] += weight * _total(level[start - 1 : stop - 1])


@kernel
def _summaries(y: Floats, candidates: Ints, slope_breaks: bool, work: Floats, out: Floats) -> None:
    n_obs, n_breaks, first_row = len(y), candidates.shape[1], out.shape[2] - 2
    level, step = work[0], work[1]
    for index in range(len(candidates)):
        dates, summary = candidates[index], out[index // LANES, :, :, index % LANES]
        _detrend(y, dates, slope_breaks, level, step)
        summarise(level, step, summary)
        _add_sums(level, first_row, dates[0] if slope_breaks else n_obs, 1.0, summary[CONSTANT])
        for j in range(n_breaks):
            b, stop = dates[j], dates[j + 1] if j + 1 < n_breaks else n_obs
            _add_sums(level, b, b + 1, 1.0, summary[PROJECTIONS + j])
            if slope_breaks:
                weight = 1.0 / np.sqrt(stop - b - 1)
                _add_sums(level, b + 1, stop, weight, summary[PROJECTIONS + n_breaks + j])
            else:
                _add_sums(level, b, b + 1, -1.0, summary[CONSTANT])


class LeeStrazicich(NamedTuple):
    """The form of the test."""

    slope_breaks: bool
    search: Search

    def date_range(self, n_obs: int) -> DateRange:
        """Return the dates that the authors' program tries."""
        n_breaks, trim, _, lags = self.search
        first, gap = nearest(trim * n_obs), least_gap(self.slope_breaks)
        last = min(nearest((1.0 - trim) * n_obs), n_obs - gap)
        return DateRange(n_breaks, first if first >= lags.most + 2 else lags.most + 3, last, gap)

    def profile(self, y: Floats, candidates: Ints) -> Floats:
        """Return a row for each set of dates: tau and its lag."""
        n_obs, lags = len(y), self.search.lags
        n_projections = candidates.shape[1] * (1 + self.slope_breaks)
        y = y - y[0] - (y[-1] - y[0]) * np.arange(n_obs) / (n_obs - 1)
        out, work = np.empty((2, len(candidates))), padded_rows(2, n_obs)
        places = chunks(candidates, n_obs)
        summaries = empty_summaries(len(candidates[places[0]]), lags.most, n_projections)
        for place in places:
            dates = candidates[place]
            summaries[:, CONSTANT:] = 0.0
            _summaries(y, dates, self.slope_breaks, work, summaries)
            out[:, place] = t_ratios(summaries, len(dates), n_obs, 1 + n_projections, lags)
        return out.T
