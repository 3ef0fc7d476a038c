"""The integrated series that the bootstrap draws: the data's trend and noise, with a unit root."""

from typing import NamedTuple

import numpy as np

from skbreak.core.autoregression import burg
from skbreak.core.compiler import Floats, Ints
from skbreak.core.design import Shape, design_matrix, term_names
from skbreak.core.unit_root.lags import schwert
from skbreak.inference.resampling import Sieve

# Differenced white noise looks like a unit root with a moving-average root near -1. A null that
# copied it could never be rejected, so phi(1) is held to that of an MA(1) at -0.6.
_LARGEST_SUM = 2.5


class UnitRootNull(NamedTuple):
    """First differences: a deterministic part with `n_breaks` breaks, plus a sieve's noise."""

    drift: Floats
    sieve: Sieve
    n_breaks: int

    def draw(self, rng: np.random.Generator, n_rows: int, wild: bool) -> Floats:
        """Return new series, which start at zero."""
        series = np.zeros((n_rows, len(self.drift) + 1))
        np.cumsum(self.drift + self.sieve.draw(rng, n_rows, wild), axis=1, out=series[:, 1:])
        return series


def _fit_sieve(noise: Floats) -> Sieve:
    """Fit no autoregression if BIC wants none, and else the one that AIC picks.

    Under the alternative the differences show weak negative correlation at every lag, and
    copying it costs power: hence BIC first. But real negative correlation that is cut off early
    makes the test reject too often, so it gets at least Schwert's l4 lags.
    """
    n = len(noise)
    most = min(schwert(n, 12), n // 4)
    polynomial = burg(noise, most, np.log(n))
    if len(polynomial) > 1:
        polynomial = burg(noise, most, 2.0)
    fewest = min(schwert(n + 1, 4), most)
    if polynomial.sum() > 1.0 and len(polynomial) - 1 < fewest:
        polynomial = burg(noise, fewest, None)
    shocks = Sieve.of(polynomial, noise).shocks
    while polynomial.sum() > _LARGEST_SUM:
        polynomial = polynomial * 0.98 ** np.arange(len(polynomial))
    return Sieve(polynomial, shocks)


def fit_null(y: Floats, breaks: Ints, shape: Shape) -> UnitRootNull:
    """Fit the null model to a series' differences.

    A shift is kept only if it exceeds sqrt(2 ln T) standard errors, about the most that a search
    finds in noise. A spurious one kept in every draw would pin the search to its date.
    """
    steps = np.diff(y)
    names = term_names(shape, len(breaks))[1:]
    design = np.diff(design_matrix(np.arange(1, len(y) + 1), breaks, shape), axis=0)[:, 1:]

    def fit(columns: Floats) -> tuple[Floats, Floats, Sieve]:
        inverse = np.linalg.pinv(columns.T @ columns)
        coefficients = inverse @ (columns.T @ steps)
        return coefficients, np.diag(inverse), _fit_sieve(steps - columns @ coefficients)

    coefficients, factors, sieve = fit(design)
    kinds = np.array([name.partition("_")[0] for name in names], dtype=str)
    deviations = sieve.shocks.std() / np.where(kinds == "slope", sieve.polynomial.sum(), 1.0)
    keep = np.abs(coefficients) > np.sqrt(2.0 * np.log(len(y)) * factors) * deviations
    keep |= kinds == "trend"
    if not keep.all():
        coefficients, _, sieve = fit(design[:, keep])
    kept_breaks = {name.partition("_")[2] for name in np.array(names, dtype=str)[keep]} - {""}
    return UnitRootNull(design[:, keep] @ coefficients, sieve, len(kept_breaks))
