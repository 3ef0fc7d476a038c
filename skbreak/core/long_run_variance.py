"""Kernel estimates of the long-run variance."""

import numpy as np

from skbreak.core.autoregression import schwert
from skbreak.core.compiler import Floats, Ints, helper, kernel
from skbreak.core.linalg import dot


@helper
def spectral_bandwidth(v: Floats) -> float:
    """Return Andrews' (1991) bandwidth m for the quadratic-spectral kernel, from an AR(1)."""
    n = len(v)
    rho = dot(v[1:], v) / dot(v[: n - 1], v)
    return 1.3221 * (4.0 * rho * rho * n / (1.0 - rho) ** 4) ** 0.2


@helper
def spectral_sum(v: Floats, bandwidth: float, reach: float) -> float:
    """Return the sum of w_j v_t v_{t-j} over t, and over j from 1 to `reach` times the bandwidth m.

    The weights are w_j = 3 (sin d / d - cos d) / d^2 at d = 6 pi j / 5m.
    """
    angle = 1.2 * np.pi / bandwidth
    turn_sin, turn_cos = np.sin(angle), np.cos(angle)
    total, sin, cos = 0.0, 0.0, 1.0
    for j in range(1, len(v)):
        if not j <= reach * bandwidth:
            break
        sin, cos = sin * turn_cos + cos * turn_sin, cos * turn_cos - sin * turn_sin
        d = angle * j
        weight = 3.0 * (sin / d - cos) / (d * d) if d > 1e-4 else 1.0
        total += weight * dot(v[j:], v)
    return total


@helper
def quadratic_spectral(v: Floats, reach: float) -> float:
    """Return the estimate g_0 + 2 sum_j w_j g_j of `spectral_sum`. v is demeaned in place."""
    n, bandwidth, mean = len(v), spectral_bandwidth(v), 0.0
    for t in range(n):
        mean += v[t] / n
    for t in range(n):
        v[t] -= mean
    return (dot(v, v) + 2.0 * spectral_sum(v, bandwidth, reach)) / n


@kernel
def _bartlett(errors: Floats, bandwidths: Ints, out: Floats) -> None:
    for row in range(len(errors)):
        e, width = errors[row], bandwidths[row]
        total = dot(e, e)
        for j in range(1, width + 1):
            total += 2.0 * (1.0 - j / (width + 1.0)) * dot(e[j:], e)
        out[row] = total / len(e)


def bartlett(errors: Floats, bandwidth: int | str, n_obs: int) -> tuple[Floats, Ints]:
    """Return each row's Bartlett estimate and bandwidth l, with weights 1 - j / (l + 1).

    "short" and "long" are Schwert's l4 and l12. "andrews" is
    1.1447 (4 rho^2 n / (1 - rho^2)^2)^(1/3) with |rho| capped at 0.9 (Kurozumi, 2002).
    """
    if bandwidth == "andrews":
        lagged = errors[:, :-1]
        rho = np.einsum("ij,ij->i", errors[:, 1:], lagged) / np.einsum("ij,ij->i", lagged, lagged)
        square = np.minimum(rho**2, 0.81)
        widths = (1.1447 * np.cbrt(4.0 * square * n_obs / (1.0 - square) ** 2)).astype(np.int64)
    else:
        if isinstance(bandwidth, str):
            bandwidth = schwert(n_obs, {"short": 4, "long": 12}[bandwidth])
        widths = np.full(len(errors), bandwidth, dtype=np.int64)
    widths = np.minimum(widths, errors.shape[1] - 1)
    out = np.empty(len(errors))
    _bartlett(np.ascontiguousarray(errors), widths, out)
    return out, widths
