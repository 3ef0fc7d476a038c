"""The noise around a trend, which can whiten, fill, forecast and simulate a series.

    u_t = root u_{t-1} + w_t,   u_0 = 0,   phi(L) w_t = (1 - theta L - theta_2 L^2) e_t

The root is 1 in a walk and 0 in stationary noise. A root between them, with white w, is the
quasi-differencing of the papers and of the exact search.
"""

from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.linalg import solve_discrete_lyapunov
from scipy.signal import lfilter

from skbreak.core import kalman
from skbreak.core.compiler import Flags, Floats
from skbreak.core.lanes import LANES, aligned_zeros
from skbreak.core.moments import moments_of
from skbreak.core.search.ramps import Filter


class Noise(NamedTuple):
    """The coefficients phi and theta, and the root. Stored fits hold these by position."""

    ar: tuple[float, ...] = ()
    ma: float = 0.0
    root: float = 1.0
    ma_2: float = 0.0  # only the forecaster's drifting slopes have a second lag of the shocks

    @property
    def stationary(self) -> bool:
        """Tell whether there is no unit root, or the moving average cancels it."""
        return self.root < 1.0 or (self.ma == 1.0 and not self.ma_2)

    @property
    def name(self) -> str:
        """Name the kind of noise."""
        if self.ma_2:
            return "walk with a drifting slope"
        order = len(self.ar)
        if self.ma in (0.0, 1.0):
            kind = f"AR({order})" if order else ""
        else:
            kind = f"ARMA({order},1)" if order else "MA(1)"
        if self.stationary:
            return kind or "white"
        return f"walk with {kind} steps" if kind else "random walk"

    @property
    def lags(self) -> list[float]:
        """Return the whole lag polynomial, with the root, padded with a zero."""
        own = [1.0, *(-phi for phi in self.ar), 0.0, 0.0]
        return [1.0, *(later - self.root * earlier for earlier, later in pairwise(own))]

    @property
    def whitener(self) -> Filter:
        """Return the filter of the quick search, which takes noises with up to two lags in all."""
        first, second = (*self.ar, 0.0, 0.0)[:2]
        return -first - self.root, self.root * first - second, self.ma

    def whiten(self, columns: Floats, seen: Flags) -> Floats:
        """Return each column's prediction errors at the seen rows, in standard deviations."""
        return _filter([self], columns, seen, whiten=True)[0][0]

    def predict(self, u: Floats) -> tuple[Floats, Floats]:
        """Predict each row of noise from those before it. The variances are for shocks of 1."""
        predicted, variances = _filter([self], u[:, None], ~np.isnan(u), whiten=False)
        return predicted.ravel(), variances[0]

    def fill(self, u: Floats) -> Floats:
        """Return noise of mean zero with each NaN replaced by its expected value."""
        step = _table([self])[0, kalman.ROOT :]
        gains = np.zeros((len(u), len(step)))
        predicted, variances = _filter([self], u[:, None], ~np.isnan(u), False, gains)
        filled = u.copy()
        kalman.smooth(step, filled, predicted.ravel(), variances[0], gains)
        return filled

    def simulate(self, shocks: Floats) -> Floats:
        """Run the noise along the last axis, from rest."""
        return lfilter([1.0, -self.ma, -self.ma_2], self.lags, shocks)


WHITE_NOISE = Noise(root=0.0)
RANDOM_WALK = Noise()
_NO_GAINS = np.empty((0, 0))


def _order(noise: Noise) -> int:
    """Return the number of the filter's states beside u."""
    return max(len(noise.ar), 2 if noise.ma_2 else 1)


def _needs_covariance(noise: Noise) -> bool:
    """Tell whether the start is beyond the kernel, which knows two lags and one of the shocks."""
    return len(noise.ar) > 2 or bool(noise.ma_2)


@lru_cache(maxsize=64)
def _start_covariance(noise: Noise) -> Floats:
    """Return the stationary covariance of the filter's x_1, ..., x_p."""
    companion = np.eye(_order(noise), k=1)
    companion[: len(noise.ar), 0] = noise.ar
    loading = companion[:, 0].copy()
    loading[:2] -= noise.ma, noise.ma_2
    return solve_discrete_lyapunov(companion, np.outer(loading, loading))


def _table(noises: Sequence[Noise]) -> Floats:
    """Return a row for each noise, as the filter takes it."""
    order = max(map(_order, noises))
    rows = [(ma_2, ma, root, *ar, *[0.0] * (order - len(ar))) for ar, ma, root, ma_2 in noises]
    return np.array(rows, dtype=np.float64)


def _filter(
    noises: Sequence[Noise], columns: Floats, seen: Flags, whiten: bool, gains: Floats = _NO_GAINS
) -> tuple[Floats, Floats]:
    """Return the output of `kalman.filter_rows`, and its variances."""
    table = _table(noises)
    order = table.shape[1] - kalman.ROOT - 1
    size = order if order > 1 else 0
    covariances = np.zeros((len(noises), size, size))
    for j, noise in enumerate(noises if size else ()):
        if _needs_covariance(noise):
            covariances[j, : _order(noise), : _order(noise)] = _start_covariance(noise)
    n_rows = np.count_nonzero(seen) if whiten else len(columns)
    out = np.empty((len(noises), n_rows, columns.shape[1]))
    variances = np.empty((len(noises), n_rows))
    columns = np.ascontiguousarray(columns)
    kalman.filter_rows(table, covariances, columns, seen, whiten, out, variances, gains)
    return out, variances


def batches(noises: Sequence[Noise], columns: Floats) -> list[slice]:
    """Split noises into runs whose filtered columns take at most about 30 MB."""
    size = max(4_000_000 // columns.size, 1)
    if size > LANES:
        size -= size % LANES
    return [slice(first, first + size) for first in range(0, len(noises), size)]


def whiten_each(noises: Sequence[Noise], columns: Floats, seen: Flags) -> tuple[Floats, Floats]:
    """Return `Noise.whiten`, and ln det(variance), for each noise of a batch."""
    errors, variances = _filter(noises, columns, seen, whiten=True)
    return errors, np.log(variances).sum(axis=1)


def grams_of(noises: Sequence[Noise], columns: Floats, seen: Flags) -> tuple[Floats, Floats]:
    """Return the moments of `whiten_each`, for up to `LANES` noises of up to two lags."""
    size = columns.shape[1]
    moments, log_dets = aligned_zeros(size, size, LANES), np.zeros(LANES)
    columns, weights = np.ascontiguousarray(columns), seen.astype(np.float64)
    moments_of(_table(noises), columns, weights, moments, log_dets)
    lower = np.moveaxis(moments, 2, 0)[: len(noises)]
    return lower + np.tril(lower, -1).mT, log_dets[: len(noises)]


def from_first_seen(columns: Floats, seen: Flags) -> Floats:
    """Return a constant, and then each column less its first seen value, which keeps its digits."""
    centred = np.empty((len(columns), 1 + columns.shape[1]))
    centred[:, 0] = 1.0
    np.subtract(columns, columns[seen.argmax()], out=centred[:, 1:])
    return centred


def forecast_each(noises: Sequence[Noise], columns: Floats, seen: Flags) -> tuple[Floats, Floats]:
    """Predict each row from the seen rows before it, taking a column to be a constant plus noise.

    Also returns each row's error variance, for shocks of variance 1. The constant is estimated
    from the rows before, so the first seen row predicts itself and the rows before it.
    """
    first = int(seen.argmax())
    centred = from_first_seen(columns, seen)
    predicted, variances = _filter(noises, centred, seen, whiten=False)
    kalman.allow_for_constant(centred, seen, predicted, variances)
    variances[:, : first + 1] = 1.0
    return columns[first] + predicted[..., 1:], variances
