"""The test of Arai and Kurozumi (2005) for the null of cointegration with a break.

    y_t = mu + [alpha t] + beta' x_t + sum_j DU_jt (mu_j + [beta_j' x_t])
          + [gamma' z_t] + sum_{|i| <= K} pi_i' dx_{t-i} + e_t,        t = K + 2, ..., n - K

    V = sum_t (e_1 + ... + e_t)^2 / (rows^2 omega)

Each function takes many dependent series, one in each row, on the same regressors.
"""

from contextlib import suppress
from typing import NamedTuple

import numpy as np
from scipy.linalg import qr
from scipy.special import fdtri

from skbreak.core.compiler import Floats, Ints
from skbreak.core.regression import partition as search
from skbreak.core.regression.least_squares import RegressionDesign
from skbreak.core.stationarity.kpss import kpss

F_LEVEL = 0.05


class CollinearError(ValueError):
    """A column of the design with so many breaks is spanned by earlier ones."""

    def __init__(self, column: int, n_breaks: int) -> None:
        super().__init__(column, n_breaks)
        self.column, self.n_breaks = column, n_breaks


class Relation(NamedTuple):
    """The regressors and the form of the regression."""

    x: Floats  # n by m
    has_trend: bool
    regime: bool  # whether beta breaks too
    leads_lags: int | None  # K, its upper bound under the F test, or None for a static regression
    f_test: bool
    bandwidth: int | str
    z: tuple[Floats, ...] = ()  # stationary regressors, which neither break nor get leads and lags

    @property
    def breaking(self) -> Floats:
        """Return the regressors whose coefficients break."""
        ones = np.ones((len(self.x), 1))
        return np.hstack([ones, self.x]) if self.regime else ones

    @property
    def fewest_leads(self) -> int | None:
        """Return the smallest K that may be used, which the dates must leave room for."""
        return 0 if self.f_test else self.leads_lags

    @property
    def static(self) -> RegressionDesign:
        """Return the regressors of the regression that dates the breaks."""
        trend = np.arange(1.0, len(self.x) + 1)[:, None][:, : int(self.has_trend)]
        return RegressionDesign.of(
            np.column_stack([self.x, trend, *self.z]), self.breaking.shape[1]
        )

    def rows(self, k: int | None) -> slice:
        """Return the rows that k leads and lags leave."""
        return slice(0, len(self.x)) if k is None else slice(k + 1, len(self.x) - k)

    def design(self, breaks: Ints, k: int | None) -> Floats:
        """Return 1, [t], x, each break's terms, z, then dx_t and each pair of lead and lag.

        All n rows are given, with dx taken as zero outside the sample.
        """
        n, m = self.x.shape
        t = np.arange(1.0, n + 1)[:, None]
        columns = [np.ones_like(t), t[:, : int(self.has_trend)], self.x]
        columns += [self.breaking * (t > b) for b in breaks]
        columns += [column[:, None] for column in self.z]
        if k is not None:
            steps = np.zeros((n + 2 * k, m))
            steps[k + 1 : k + n] = np.diff(self.x, axis=0)
            shifts = [0, *(sign * i for i in range(1, k + 1) for sign in (1, -1))]
            columns += [steps[k + shift : k + shift + n] for shift in shifts]
        return np.hstack(columns)

    def factor(self, breaks: Ints, k: int | None) -> tuple[Floats, Floats]:
        """Return Q and R of the design on its own rows, unless it is collinear."""
        design = self.design(breaks, k)[self.rows(k)]
        q, r = qr(design, mode="economic", check_finite=False)  # numpy's makes two more copies
        if (lost := np.abs(np.diag(r)) <= 1e-9 * np.linalg.norm(r, axis=0)).any():
            raise CollinearError(int(lost.argmax()), len(breaks))
        return q, r

    def n_columns(self, n_breaks: int, k: int | None) -> int:
        """Count the columns of `design`."""
        m = self.x.shape[1]
        dynamic = 0 if k is None else m * (2 * k + 1)
        return 1 + self.has_trend + m + n_breaks * self.n_breaking + len(self.z) + dynamic

    @property
    def n_breaking(self) -> int:
        """Return the number of coefficients that change at a break."""
        return 1 + self.x.shape[1] if self.regime else 1

    @property
    def fewest_rows(self) -> int:
        """Return the rows that a regime needs: one more than the coefficients that break."""
        return self.n_breaking + 1

    def date_range(self, shortest: int) -> tuple[int, int]:
        """Return the first and last date that leave both regimes enough rows."""
        n, rows = len(self.x), self.rows(self.fewest_leads)
        first, last = rows.start + self.fewest_rows, rows.stop - self.fewest_rows
        return max(shortest, first), min(n - shortest, last)

    def orders(self, breaks: Ints) -> list[int | None]:
        """List the K to try, largest first. The F test's bound falls to what the dates allow."""
        if not self.f_test or self.leads_lags is None:
            return [self.leads_lags]
        n, k = len(self.x), self.leads_lags
        if len(breaks):
            k = min(k, breaks[0] - 1 - self.fewest_rows, n - breaks[-1] - self.fewest_rows)
        while k > 0 and n - 2 * k - 1 < 2 * self.n_columns(len(breaks), k):
            k -= 1
        while k > 0 and not all(np.ptp(column[self.rows(k)]) for column in self.z):
            k -= 1  # a dummy's row would be lost
        return list(range(max(k, 0), -1, -1))


class Outcome(NamedTuple):
    """Results for each row. K is -1 for a static regression."""

    statistic: Floats
    leads_lags: Ints
    bandwidth: Ints
    long_run_variance: Floats


def statistic_at(series: Floats, relation: Relation, breaks: Ints) -> Outcome:
    """Return V at given dates.

    The F test goes down from the largest K, and stops when the outermost lead and lag are jointly
    significant.
    """
    n_rows, n_obs = series.shape
    floats, integers = np.empty((2, n_rows)), np.empty((2, n_rows), dtype=np.int64)
    out = Outcome(floats[0], integers[0], integers[1], floats[1])
    pending = np.arange(n_rows)
    orders = relation.orders(breaks)
    for k in orders:
        q = relation.factor(breaks, k)[0]
        y = series[pending, relation.rows(k)]
        loadings = y @ q
        errors = y - loadings @ q.T
        stop = np.ones(len(pending), dtype=bool)
        if k != orders[-1]:
            tested, dof = 2 * relation.x.shape[1], q.shape[0] - q.shape[1]
            gain = (loadings[:, -tested:] ** 2).sum(axis=1) / tested
            stop = gain > fdtri(tested, dof, 1.0 - F_LEVEL) * (errors**2).sum(axis=1) / dof
        done, errors, pending = pending[stop], errors[stop], pending[~stop]
        out.statistic[done], variance, out.bandwidth[done] = kpss(errors, relation.bandwidth, n_obs)
        out.leads_lags[done], out.long_run_variance[done] = -1 if k is None else k, variance
        if not len(pending):
            break
    return out


def ssr_profile(series: Floats, relation: Relation, first: int, last: int) -> Floats:
    """Return the static regression's sum of squares, by row and date of one break."""
    n_obs = series.shape[1]
    edges, shortest = np.tile([0, first, n_obs], (len(series), 1)), min(first, n_obs - last)
    return search.ssr_profile(series, relation.static, edges, 1, shortest)[:, first : last + 1]


def statistic_profile(series: Floats, relation: Relation, first: int, last: int) -> Floats:
    """Return V, by row and date."""
    dates = np.arange(first, last + 1)[:, None]
    return np.column_stack([statistic_at(series, relation, b).statistic for b in dates])


def statistic_at_own_dates(series: Floats, relation: Relation, breaks: Ints) -> Floats:
    """Return each row's V at its own row of dates, or NaN if they make the terms collinear."""
    out = np.full(len(series), np.nan)
    for dates in np.unique(breaks, axis=0):
        rows = (breaks == dates).all(axis=1)
        with suppress(CollinearError):
            out[rows] = statistic_at(series[rows], relation, dates).statistic
    return out
