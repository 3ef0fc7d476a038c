"""The statistic of Kwiatkowski, Phillips, Schmidt and Shin (1992), around a broken trend.

V = sum_t (e_1 + ... + e_t)^2 / (T^2 omega)

e is the OLS residual, and omega its Bartlett long-run variance.
"""

from typing import NamedTuple

import numpy as np

from skbreak.core.compiler import Floats, Ints
from skbreak.core.design import Shape
from skbreak.core.detrending import detrend
from skbreak.core.long_run_variance import bartlett
from skbreak.core.search.dates import even_breaks, search


def kpss(errors: Floats, bandwidth: int | str, n_obs: int) -> tuple[Floats, Floats, Ints]:
    """Return each row's V, omega and bandwidth. A rule for the bandwidth takes `n_obs` as T."""
    with np.errstate(divide="ignore", invalid="ignore"):
        variance, width = bartlett(errors, bandwidth, n_obs)
        partial_sums = errors.cumsum(axis=1)
        squares = np.vecdot(partial_sums, partial_sums)
        return squares / (errors.shape[1] ** 2 * variance), variance, width


class TrendForm(NamedTuple):
    """A trend whose dates are known, or minimise the OLS sum of squares."""

    shape: Shape
    n_breaks: int
    shortest: int
    known: tuple[int, ...] | None

    def dates(self, series: Floats) -> Ints:
        """Return each row's dates."""
        if self.known is not None:
            return np.tile(np.array(self.known, dtype=np.int64), (len(series), 1))
        return search(series, 0.0, self.shape, self.shortest, even_breaks(series, self.n_breaks))

    def residuals(self, series: Floats) -> Floats:
        """Return what each row's own fit leaves."""
        return detrend(series, 0.0, self.dates(series), self.shape).residuals
