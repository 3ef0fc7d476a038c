"""The noise around a trend, which can whiten, fill, forecast and simulate a series.

    u_t = root u_{t-1} + w_t,   u_0 = 0,   (1 - phi_1 L - ... - phi_p L^p) w_t = (1 - theta L) e_t

The root is 1 in a walk and 0 in stationary noise. A root between them, with white w, is the
quasi-differencing of the papers and of the exact search.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.linalg import solve_discrete_lyapunov
from scipy.signal import lfilter

from skbreak.core import kalman
from skbreak.core.compiler import Floats
from skbreak.core.kalman import Flags
from skbreak.core.lanes import LANES


class Noise(NamedTuple):
    """The coefficients phi and theta, and the root. Stored fits hold these by position."""

    ar: tuple[float, ...] = ()
    ma: float = 0.0
    root: float = 1.0

    @property
    def stationary(self) -> bool:
        """Tell whether there is no unit root, or the moving average cancels it."""
        return self.root < 1.0 or self.ma == 1.0

    @property
    def name(self) -> str:
        """Name the kind of noise."""
        order = len(self.ar)
        if self.ma in (0.0, 1.0):
            kind = f"AR({order})" if order else ""
        else:
            kind = f"ARMA({order},1)" if order else "MA(1)"
        if self.stationary:
            return kind or "white"
        return f"walk with {kind} steps" if kind else "random walk"

    @property
    def lags(self) -> Floats:
        """Return the whole lag polynomial, with the root, padded with a zero."""
        return np.convolve([1.0, -self.root], [1.0, *(-phi for phi in self.ar), 0.0])

    def whiten(self, columns: Floats, seen: Flags) -> Floats:
        """Return each column's prediction errors at the seen rows, in standard deviations."""
        return whiten_each([self], columns, seen)[0][0]

    def fill(self, u: Floats) -> Floats:
        """Return noise of mean zero with each NaN replaced by its expected value."""
        system = _system([self], 1)
        gains = np.empty((len(u), len(system.step)))
        predicted, variances = _run(system, 1, u[:, None], ~np.isnan(u), gains)
        filled = u.copy()
        kalman.smooth(system.step[:, 0].copy(), filled, predicted.ravel(), variances[0], gains)
        return filled

    def simulate(self, shocks: Floats) -> Floats:
        """Run the noise along the last axis, from rest."""
        return lfilter([1.0, -self.ma], self.lags, shocks)


WHITE_NOISE = Noise(root=0.0)
RANDOM_WALK = Noise()
_NO_GAINS = np.empty((0, 0))


def _system(noises: Sequence[Noise], n_columns: int) -> kalman.System:
    """Return the filter at its start, for up to `LANES` noises."""
    system = kalman.empty_system(max(len(noise.ar) for noise in noises), n_columns)
    thetas = np.zeros(LANES)
    for lane, noise in enumerate(noises):
        system.step[: 1 + len(noise.ar), lane] = noise.root, *noise.ar
        thetas[lane] = noise.ma
    kalman.start_lanes(system, thetas)
    for lane, noise in enumerate(noises):
        if (order := len(noise.ar)) > 2:
            companion = np.eye(order, k=1)
            companion[:, 0] = noise.ar
            own = slice(1, order + 1)
            shocks = np.outer(system.loading[own, lane], system.loading[own, lane])
            system.covariance[own, own, lane] = solve_discrete_lyapunov(companion, shocks)
    return system


def _run(
    system: kalman.System, n_noises: int, columns: Floats, seen: Flags, gains: Floats = _NO_GAINS
) -> tuple[Floats, Floats]:
    predicted = np.empty((n_noises, *columns.shape))
    variances = np.empty((n_noises, len(columns)))
    kalman.predict_rows(system, np.ascontiguousarray(columns), seen, predicted, variances, gains)
    return predicted, variances


def batches(noises: Sequence[Noise], columns: Floats) -> list[slice]:
    """Split noises into the runs that one pass of the filter takes, within about 100 MB."""
    size = min(max(4_000_000 // columns.size, 1), LANES)
    return [slice(first, first + size) for first in range(0, len(noises), size)]


def whiten_each(noises: Sequence[Noise], columns: Floats, seen: Flags) -> tuple[Floats, Floats]:
    """Return `Noise.whiten`, and ln det(variance), for each noise of a batch."""
    predicted, variances = _run(_system(noises, columns.shape[1]), len(noises), columns, seen)
    errors = np.subtract(columns, predicted, out=predicted)
    if not seen.all():
        errors, variances = errors[:, seen], variances[:, seen]
    errors /= np.sqrt(variances)[..., None]
    return errors, np.log(variances).sum(axis=1)


def forecast_each(noises: Sequence[Noise], columns: Floats, seen: Flags) -> tuple[Floats, Floats]:
    """Predict each row from the seen rows before it, taking a column to be a constant plus noise.

    Also returns each row's error variance, for shocks of variance 1. The constant is estimated
    from the rows before, so the first seen row predicts itself and the rows before it.
    """
    first = int(seen.argmax())
    start = columns[first]
    centred = np.column_stack([np.ones(len(columns)), columns - start])
    predicted, variances = _run(_system(noises, centred.shape[1]), len(noises), centred, seen)
    errors = np.where(seen[:, None], centred - predicted, 0.0)
    moments = np.cumsum(errors * errors[..., :1] / variances[..., None], axis=1)[:, first:-1]
    information = moments[..., :1]
    exposure = 1.0 - predicted[:, first + 1 :, :1]
    predicted[:, first + 1 :] += exposure * moments / information
    variances[:, first + 1 :] += (exposure**2 / information)[..., 0]
    predicted[:, : first + 1] = 0.0
    variances[:, : first + 1] = 1.0
    return start + predicted[..., 1:], variances
