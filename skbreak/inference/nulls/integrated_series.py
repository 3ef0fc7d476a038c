"""The integrated series that the bootstrap draws: the data's trend and noise, with a unit root."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from skbreak.core.autoregression import burg, schwert
from skbreak.core.compiler import Floats, Ints
from skbreak.core.design import Shape, term_names
from skbreak.inference.resampling import Sieve
from skbreak.inference.union.arima import step_design
from skbreak.tuning import unit_root as tuning


def draw_length(
    n_obs: int, n_breaks: int, lags: int | str, max_lags: int | None, longest: int | None = None
) -> int:
    """Return the length of the draws, at which statistics with these breaks and lags settle."""
    most = (max_lags or 0) if isinstance(lags, str) else lags
    for_breaks = tuning.DRAW_PER_SQUARED_BREAK * n_breaks**2
    return min(n_obs, max(longest or tuning.LONGEST_DRAW, 20 * most, for_breaks))


def moved_dates(breaks: Ints, n_obs: int, length: int) -> Ints:
    """Return the dates at the same fractions of another length, with regimes of at least two."""
    if length == n_obs:
        return breaks
    least = 2 * np.arange(1, len(breaks) + 1)
    slack = np.round(breaks * (length / n_obs)).astype(np.int64) - least
    return least + np.maximum.accumulate(np.clip(slack, 0, length - 2 * len(breaks) - 2))


def _kinds(shape: Shape, n_breaks: int) -> NDArray[np.str_]:
    """Return "trend", "level" or "slope" for each coefficient but the constant."""
    return np.array([name.partition("_")[0] for name in term_names(shape, n_breaks)[1:]], dtype=str)


class UnitRootNull(NamedTuple):
    """A broken trend plus the sum of (1 - theta L) v_t, where v is a sieve's noise.

    The coefficients leave out the constant.
    """

    n_obs: int
    shape: Shape
    breaks: Ints
    coefficients: Floats
    sieve: Sieve
    theta: float = 0.0

    @property
    def n_breaks(self) -> int:
        """Count the breaks at which something changes."""
        names = np.array(term_names(self.shape, len(self.breaks))[1:], dtype=str)
        return len({name.partition("_")[2] for name in names[self.coefficients != 0.0]} - {""})

    def shortened(self, length: int) -> "UnitRootNull":
        """Return the null for shorter draws, in which each break is as significant as before."""
        is_step = _kinds(self.shape, len(self.breaks)) == "level"
        coefficients = self.coefficients * np.where(is_step, 1.0, np.sqrt(self.n_obs / length))
        breaks = moved_dates(self.breaks, self.n_obs, length)
        return self._replace(n_obs=length, breaks=breaks, coefficients=coefficients)

    def drift(self) -> Floats:
        """Return the trend's differences. A design matrix would be slow with many breaks."""
        kinds = _kinds(self.shape, len(self.breaks))
        jumps, kinks = np.zeros((2, self.n_obs - 1))
        for kind, changes in (("level", jumps), ("slope", kinks)):
            if kind in kinds:
                changes[self.breaks - 1] = self.coefficients[kinds == kind]
        slope = 0.0 if self.shape == Shape.MEAN else self.coefficients[0]
        return slope + kinks.cumsum() + jumps

    def draw(self, rng: np.random.Generator, n_rows: int, wild: bool) -> Floats:
        """Return new series, which start at zero."""
        drift = self.drift()
        noise = self.sieve.draw(rng, n_rows, wild, len(drift) + bool(self.theta))
        if self.theta:
            noise = noise[:, 1:] - self.theta * noise[:, :-1]
        series = np.zeros((n_rows, self.n_obs))
        np.cumsum(drift + noise, axis=1, out=series[:, 1:])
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
    while polynomial.sum() > tuning.LARGEST_SUM:
        polynomial = polynomial * 0.98 ** np.arange(len(polynomial))
    return Sieve(polynomial, shocks)


def fit_null(y: Floats, breaks: Ints, shape: Shape) -> UnitRootNull:
    """Fit the null model to a series' differences.

    A shift is kept only if it exceeds sqrt(2 ln T) standard errors, about the most that a search
    finds in noise. A spurious one kept in every draw would pin the search to its date.
    """
    steps = np.diff(y)
    design = step_design(len(y), breaks, shape)

    def fit(columns: Floats) -> tuple[Floats, Floats, Sieve]:
        inverse = np.linalg.pinv(columns.T @ columns)
        coefficients = inverse @ (columns.T @ steps)
        return coefficients, np.diag(inverse), _fit_sieve(steps - columns @ coefficients)

    coefficients, factors, sieve = fit(design)
    kinds = _kinds(shape, len(breaks))
    deviations = sieve.shocks.std() / np.where(kinds == "slope", sieve.polynomial.sum(), 1.0)
    keep = np.abs(coefficients) > np.sqrt(2.0 * np.log(len(y)) * factors) * deviations
    keep |= kinds == "trend"
    if not keep.all():
        coefficients[~keep] = 0.0
        coefficients[keep], _, sieve = fit(design[:, keep])
    return UnitRootNull(len(y), shape, breaks, coefficients, sieve)
