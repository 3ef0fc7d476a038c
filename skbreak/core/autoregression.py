"""Stationary autoregressions, for resampling and forecasting."""

import numpy as np
from scipy.signal import lfilter

from skbreak.core.compiler import Floats, kernel
from skbreak.core.linalg import dot


def schwert(n_obs: int, scale: int) -> int:
    """Return floor(scale (T / 100)^(1/4)), the rule of Schwert (1989)."""
    return int(scale * (n_obs / 100) ** 0.25)


@kernel
def _burg(x: Floats, penalty: float, polynomials: Floats) -> int:
    """Write the polynomial of each order in its row, and return the order with the least cost."""
    n = len(x)
    forward, backward = x.copy(), x.copy()
    floor = 1e-20 * dot(x, x)
    criterion = least = 0.0
    best = 0
    polynomials[0, 0] = 1.0
    for p in range(1, min(len(polynomials), n)):
        ahead, behind = forward[p:], backward[: n - p]
        energy = dot(ahead, ahead) + dot(behind, behind)
        if energy <= floor:
            break
        reflection = min(max(2.0 * dot(ahead, behind) / energy, -0.999999), 0.999999)
        for j in range(p + 1):
            polynomials[p, j] = polynomials[p - 1, j] - reflection * polynomials[p - 1, p - j]
        for t in range(n - p):
            error = ahead[t]
            ahead[t] -= reflection * behind[t]
            behind[t] -= reflection * error
        criterion += n * np.log1p(-reflection * reflection) + penalty
        if criterion < least:
            best, least = p, criterion
    return best


def burg(x: Floats, max_order: int, penalty: float | None) -> Floats:
    """Return the polynomial 1, -phi_1, ..., -phi_p of an autoregression fitted by Burg's method.

    Its roots are always stationary. The order minimises n ln(variance) + penalty p, or is
    `max_order` if the penalty is None.
    """
    size = max(max_order, 0) + 1
    polynomials = np.zeros((size, size))
    order = _burg(np.array(x, dtype=np.float64), -1.0 if penalty is None else penalty, polynomials)
    return polynomials[order, : order + 1]


def innovations(polynomial: Floats, x: Floats) -> Floats:
    """Apply the polynomial along the first axis, taking x as zero before the sample."""
    return lfilter(polynomial, [1.0], x, axis=0)


def colour(polynomial: Floats, shocks: Floats) -> Floats:
    """Run the autoregression along the last axis, starting from zero."""
    return shocks if len(polynomial) == 1 else lfilter([1.0], polynomial, shocks)
