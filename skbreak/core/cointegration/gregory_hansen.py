"""The statistics of Gregory and Hansen (1996), and of Hatemi-J (2008) for two breaks.

With no date they are those of Engle and Granger (1987) and of Phillips and Ouliaris (1990).

e is the OLS residual of y on a constant, [t] and x, with shifts after each date. ADF is its
Dickey-Fuller t-ratio with no constant. With rho its first-order coefficient, g_j the
autocovariances of e_t - rho e_{t-1}, L = sum_{j >= 1} w_j g_j and D = e_1^2 + ... + e_{T-1}^2,

    rho* = rho - (T - 1) L / D,    Za = T (rho* - 1),    Zt = (rho* - 1) sqrt(D / (g_0 + 2 L)).
"""

from typing import NamedTuple

import numpy as np

from skbreak.core.compiler import Floats, Ints, helper, kernel
from skbreak.core.lanes import LANES
from skbreak.core.linalg import cholesky, coefficients, dot
from skbreak.core.long_run_variance import spectral_bandwidth, spectral_sum
from skbreak.core.min_t.date_sets import DateRange, Search, chunks, nearest
from skbreak.core.min_t.t_ratios import empty_summaries, padded_rows, summarise, t_ratios
from skbreak.core.regression.least_squares import RegressionDesign
from skbreak.core.regression.moments import running_moments

STATISTICS = ("adf", "zt", "za")


@helper
def _fit(sums: Floats, q: int, dates: Ints, n_obs: int, factor: Floats, beta: Floats) -> None:
    """Write the coefficients of z in each regime, and then those of x."""
    size, n_own = len(sums), q * (len(dates) + 1)
    for i in range(len(factor)):
        for j in range(i + 1):
            factor[i, j] = 0.0
    for regime in range(len(dates) + 1):
        start = dates[regime - 1] if regime else 0
        stop = dates[regime] if regime < len(dates) else n_obs
        for i in range(size):
            row = factor[i + (regime * q if i < q else n_own - q)]
            for j in range(i + 1):
                row[j + (regime * q if j < q else n_own - q)] += (
                    sums[i, j, stop] - sums[i, j, start]
                )
    cholesky(factor, len(beta))
    coefficients(factor, len(beta), beta)


@helper
def _residuals(y: Floats, columns: Floats, q: int, dates: Ints, beta: Floats, e: Floats) -> None:
    for regime in range(len(dates) + 1):
        start = dates[regime - 1] if regime else 0
        stop = dates[regime] if regime < len(dates) else len(y)
        own, out, constant = y[start:stop], e[start:], beta[regime * q]
        for t in range(len(own)):
            out[t] = own[t] - constant
        for i in range(1, len(columns)):
            column, slope = columns[i][start:], beta[i + (regime if i < q else len(dates)) * q]
            for t in range(len(own)):
                out[t] -= slope * column[t]


@helper
def _phillips(e: Floats, v: Floats, out: Floats) -> None:
    """Write Zt, Za, their bandwidth and the sum of squares of e."""
    n = len(v)
    squares, later = dot(e[:n], e), e[1:]
    rho = dot(e[:n], later) / squares
    for t in range(n):
        v[t] = later[t] - rho * e[t]
    bandwidth = spectral_bandwidth(v)
    correction = spectral_sum(v, bandwidth, 1.0)
    gap = rho - correction / squares - 1.0
    out[0] = gap * np.sqrt(n * squares / (dot(v, v) + 2.0 * correction))
    out[1], out[2], out[3] = (n + 1) * gap, bandwidth, squares + e[n] * e[n]


@kernel
def _summaries(
    y: Floats,
    columns: Floats,
    q: int,
    sums: Floats,
    candidates: Ints,
    work: Floats,
    factor: Floats,
    summaries: Floats,
    phillips: Floats,
) -> None:
    n_obs, e, step = len(y), work[0], work[1]
    beta, v = work[3][: len(factor) - 1], work[2][: n_obs - 1]
    for index in range(len(candidates)):
        _fit(sums, q, candidates[index], n_obs, factor, beta)
        _residuals(y, columns, q, candidates[index], beta, e)
        later, out = e[1:n_obs], step[1:]
        for t in range(n_obs - 1):
            out[t] = later[t] - e[t]
        summarise(e, step, summaries[index // LANES, :, :, index % LANES])
        _phillips(e, v, phillips[index])


class GregoryHansen(NamedTuple):
    """The form of the test."""

    n_regressors: int
    has_trend: bool
    regime: bool  # whether every coefficient breaks, that of the trend included
    search: Search

    @property
    def n_breaking(self) -> int:
        """Return the number of coefficients that change at a break."""
        return 1 + self.n_regressors + self.has_trend if self.regime else 1

    def regressors(self, x: Floats) -> RegressionDesign:
        """Return the columns 1, [t] and x."""
        columns = np.column_stack([np.arange(1.0, len(x) + 1), x]) if self.has_trend else x
        return RegressionDesign.of(columns, self.n_breaking)

    def date_range(self, n_obs: int) -> DateRange:
        """Return the dates to try. A regime has more rows than coefficients of its own."""
        shortest = max(nearest(self.search.trim * n_obs), self.n_breaking + 1)
        last = min(nearest((1.0 - self.search.trim) * n_obs), n_obs - self.n_breaking - 1)
        return DateRange(self.search.n_breaks, shortest, last, shortest)

    def profile(self, y: Floats, regressors: RegressionDesign, candidates: Ints) -> Floats:
        """Return a row for each set of dates: ADF, Zt, Za, ADF's lag, the Zs' bandwidth, SSR."""
        y, lags = regressors.residuals(y), self.search.lags
        columns, q = regressors.columns, regressors.n_breaking
        sums, work = running_moments(y[None], columns)[0], padded_rows(4, len(y))
        factor = np.empty((regressors.n_coefficients(candidates.shape[1]) + 1,) * 2)
        phillips, adf = np.empty((len(candidates), 4)), np.empty((2, len(candidates)))
        places = chunks(candidates, len(y))
        summaries = empty_summaries(len(candidates[places[0]]), lags.most, 0)
        for place in places:
            dates = np.ascontiguousarray(candidates[place])
            _summaries(y, columns, q, sums, dates, work, factor, summaries, phillips[place])
            adf[:, place] = t_ratios(summaries, len(dates), len(y), 0, lags)
        return np.column_stack([adf[0], phillips[:, :2], adf[1], phillips[:, 2:]])
