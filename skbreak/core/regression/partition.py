"""The dates that minimise the sum of squares of a regression.

Shared coefficients tie the regimes together, so the dynamic programme is no longer exact. One
break is then scanned and two are enumerated. For more, the iteration of Bai and Perron (2003) runs
from three starts, and single dates then move until none gains: a local minimum.
"""

from itertools import combinations_with_replacement
from math import comb

import numpy as np

from skbreak.core.compiler import Floats, Ints
from skbreak.core.progress import tick
from skbreak.core.regression.least_squares import RegressionDesign, solve
from skbreak.core.regression.moments import date_profile, running_moments
from skbreak.core.regression.pure_search import pure_search

_GAIN = 1e-10  # the share by which a sum of squares must fall to count as lower


class _SharedSearch:
    """The search for a batch of series when some coefficients do not break."""

    def __init__(self, series: Floats, regressors: RegressionDesign, shortest: int) -> None:
        self.series, self.shortest, self.q = series, shortest, regressors.n_breaking
        self.z, self.x = np.split(regressors.columns, [self.q])
        self.sums = running_moments(series, regressors.columns)
        self.rows = np.arange(len(series))

    def fit(self, rows: Ints, edges: Ints) -> tuple[Floats, Floats]:
        """Return the shared coefficients and the sum of squares of some rows."""
        q, size = self.q, self.sums.shape[1]
        lower = np.diff(self.sums[rows[:, None], :, :, edges], axis=1).reshape(-1, size, size)
        moments = lower + np.tril(lower, -1).mT
        net = moments[:, q:, q:] - moments[:, q:, :q] @ solve(
            moments[:, :q, :q], moments[:, :q, q:]
        )
        net = net.reshape(len(rows), -1, size - q, size - q).sum(axis=1)
        beta = solve(net[:, :-1, :-1], net[:, :-1, -1:])[..., 0]
        return beta, net[:, -1, -1] - (beta * net[:, -1, :-1]).sum(axis=1)

    def move(self, edges: Ints, k: int) -> Floats:
        """Put edge k at its best date, and return the sum of squares."""
        profile = date_profile(self.sums, self.q, edges, k, self.shortest)
        edges[:, k] = profile.argmin(axis=1)
        return profile[self.rows, edges[:, k]]

    def slack(self, n_breaks: int) -> int:
        """Return the observations that are left once each regime has its fewest."""
        return self.series.shape[1] - (n_breaks + 1) * self.shortest

    def exact(self, n_breaks: int) -> Ints:
        """Scan the last date for every choice of the others."""
        edges = np.tile([0, *[self.series.shape[1]] * (n_breaks + 1)], (len(self.rows), 1))
        best, least = edges.copy(), np.full(len(edges), np.inf)
        earliest = self.shortest * np.arange(1, n_breaks)
        for delays in combinations_with_replacement(range(self.slack(n_breaks) + 1), n_breaks - 1):
            edges[:, 1:n_breaks] = earliest + np.array(delays, dtype=np.int64)
            ssr = self.move(edges, n_breaks)
            best[ssr < least], least = edges[ssr < least], np.minimum(ssr, least)
        return best

    def alternate(self, start: Ints, n_breaks: int) -> Ints:
        """Date y - x beta and refit beta in turn, from the beta of `start`, while that gains."""
        rows, beta = self.rows, self.fit(self.rows, start)[0]
        best = np.empty((len(rows), n_breaks + 2), dtype=np.int64)
        least = np.full(len(rows), np.inf)
        while len(rows):
            edges = pure_search(self.series[rows] - beta @ self.x, self.z, n_breaks, self.shortest)
            beta, ssr = self.fit(rows, edges[-1])
            lower = ssr + _GAIN * np.abs(ssr) < least[rows]
            rows, beta = rows[lower], beta[lower]
            best[rows], least[rows] = edges[-1][lower], ssr[lower]
        return best

    def polish(self, edges: Ints) -> Floats:
        """Move one date at a time until none gains, and return the sum of squares."""
        least = np.full(len(edges), np.inf)
        while True:
            ssr = [self.move(edges, k) for k in range(1, edges.shape[1] - 1)][-1]
            if not (ssr + _GAIN * np.abs(ssr) < least).any():
                return ssr
            least = np.minimum(ssr, least)

    def local(self, starts: list[Ints], n_breaks: int) -> Ints:
        """Return the best of the local minima that the starts lead to."""
        found = np.array([self.alternate(start, n_breaks) for start in starts])
        return found[np.argmin([self.polish(edges) for edges in found], axis=0), self.rows]


def best_edges(
    series: Floats, regressors: RegressionDesign, most: int, shortest: int, scans: int = 0
) -> list[Ints]:
    """Return each row's edges 0, b_1, ..., b_m, T, for m = 0 to `most`.

    More than two breaks are enumerated too, if that takes no more than `scans` scans.
    """
    series = regressors.residuals(series)  # which keeps the digits of the running sums
    if not regressors.n_shared or not most:
        return pure_search(series, regressors.columns, most, shortest)
    search = _SharedSearch(series, regressors, shortest)
    partitions = [np.tile([0, series.shape[1]], (len(series), 1))]
    for m in range(1, most + 1):
        if m == 3:
            all_breaking = pure_search(series, regressors.columns, most, shortest)
        if m <= 2 or comb(search.slack(m) + m - 1, m - 1) <= scans:
            partitions.append(search.exact(m))
        else:
            partitions.append(search.local([all_breaking[m], partitions[0], partitions[-1]], m))
        if len(series) == 1:  # a bootstrap has a bar of its own
            tick(f"{m} of {most} breaks dated")

    return partitions


def nanoseconds(regressors: RegressionDesign, most: int, shortest: int) -> float:
    """Return roughly how long `best_edges` takes for one series, so that it can be refused."""

    def per_stretch(size: int) -> float:
        return 3.0 + 0.4 * size**2 + 0.03 * size**3

    size, n_obs = regressors.columns.shape
    stretches = 0.5 * (n_obs - 3 * shortest) ** 2 if most > 1 else 0.0
    each = per_stretch(size + 1)
    if regressors.n_shared:  # the pairs, and then about nine rounds for each further break
        each = 3.0 * each + 9.0 * max(most - 2, 0) * per_stretch(regressors.n_breaking + 1)
    return stretches * each


def ssr_profile(
    series: Floats, regressors: RegressionDesign, edges: Ints, k: int, shortest: int
) -> Floats:
    """Return the sum of squares, by row and date, as edge k moves. Illegal dates get infinity."""
    sums = running_moments(regressors.residuals(series), regressors.columns)
    return date_profile(sums, regressors.n_breaking, edges, k, shortest)


def criteria(ssr: Floats, regressors: RegressionDesign) -> dict[str, Floats]:
    """Return BIC and the criterion of Liu, Wu and Zidek, from sums of squares.

    Both count the dates among the parameters. The last axis of `ssr` is the number of breaks.
    """
    n_obs, n_breaks = regressors.columns.shape[1], np.arange(ssr.shape[-1])
    size = len(regressors.columns) + n_breaks * (regressors.n_breaking + 1)
    with np.errstate(divide="ignore", invalid="ignore"):  # a perfect fit has minus infinity
        return {
            "bic": np.log(ssr / n_obs) + size * np.log(n_obs) / n_obs,
            "lwz": np.log(ssr / (n_obs - size)) + 0.299 * size * np.log(n_obs) ** 2.1 / n_obs,
        }
