"""Stationary autoregressions, for resampling and forecasting."""

import numpy as np
from scipy.signal import lfilter

from skbreak.core.compiler import Floats


def schwert(n_obs: int, scale: int) -> int:
    """Return floor(scale (T / 100)^(1/4)), the rule of Schwert (1989)."""
    return int(scale * (n_obs / 100) ** 0.25)


def burg(x: Floats, max_order: int, penalty: float | None) -> Floats:
    """Return the polynomial 1, -phi_1, ..., -phi_p of an autoregression fitted by Burg's method.

    Its roots are always stationary. The order minimises n ln(variance) + penalty p, or is
    `max_order` if the penalty is None.
    """
    forward, backward = x[1:], x[:-1]
    polynomial = best = np.ones(1)
    criterion = least = 0.0
    for _ in range(max_order):
        energy = forward @ forward + backward @ backward
        if energy <= 1e-20 * (x @ x):
            break
        reflection = float(np.clip(2.0 * (forward @ backward) / energy, -0.999999, 0.999999))
        polynomial = np.append(polynomial, 0.0)
        polynomial = polynomial - reflection * polynomial[::-1]
        forward, backward = (
            (forward - reflection * backward)[1:],
            (backward - reflection * forward)[:-1],
        )
        criterion += len(x) * np.log1p(-(reflection**2)) + (penalty or 0.0)
        if penalty is None or criterion < least:
            best, least = polynomial, criterion
    return best


def innovations(polynomial: Floats, x: Floats) -> Floats:
    """Apply the polynomial along the first axis, taking x as zero before the sample."""
    return lfilter(polynomial, [1.0], x, axis=0)


def colour(polynomial: Floats, shocks: Floats) -> Floats:
    """Run the autoregression along the last axis, starting from zero."""
    return shocks if len(polynomial) == 1 else lfilter([1.0], polynomial, shocks)
