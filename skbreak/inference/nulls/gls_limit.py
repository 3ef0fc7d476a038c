"""The limit distributions of the GLS unit-root statistics, simulated at any break fractions.

The statistics depend on a Brownian motion W only through its integral of squares and a few linear
functionals. These come from the sine expansion of the Brownian bridge,

    B(r) = sum_j z_j sqrt(2) sin(j pi r) / (j pi),

so there is no grid of time steps and no bias from one. A trend absorbs the difference between W
and B. The formulas are Theorems 1 and 2 of Carrion-i-Silvestre, Kim and Perron (2007).
"""

from functools import cache, lru_cache

import numpy as np

from skbreak.core.compiler import Floats
from skbreak.inference.tables import quantiles_of

N_DRAWS = 49_999
_FREQUENCIES = np.pi * np.arange(1, 65)


@cache
def _bridge() -> tuple[Floats, Floats]:
    """Return the draws of z, and the integral of B^2 with the mean of the omitted terms."""
    z = np.random.default_rng(0).standard_normal((len(_FREQUENCIES), N_DRAWS))
    variances = _FREQUENCIES**-2.0
    return z, variances @ z**2 + 1.0 / 6.0 - variances.sum()


@cache
def _extra_normals(index: int) -> Floats:
    return np.random.default_rng([1, index]).standard_normal(N_DRAWS)


def _functionals(knots: Floats) -> tuple[Floats, Floats]:
    """Return B(l) and the integral of (r - l) B(r) over r > l, for each knot l."""
    w, knot = _FREQUENCIES, knots[:, None]
    value = np.sqrt(2.0) * np.sin(w * knot) / w
    integral = -np.sqrt(2.0) * (1.0 - knot) * np.cos(w) / w**2 - value / w**2
    values, integrals = np.split(np.vstack([value, integral]) @ _bridge()[0], 2)
    # B(l) converges slowly, so the omitted terms are drawn from their own covariance.
    omitted = np.minimum(knot, knots) - knot * knots - value @ value.T
    spectrum, vectors = np.linalg.eigh(omitted)
    root = (vectors * np.sqrt(np.maximum(spectrum, 0.0))) @ vectors.T
    return values + root @ np.array([_extra_normals(i) for i in range(len(knots))]), integrals


def limit_draws(fractions: tuple[float, ...], cbar: float, has_trend: bool) -> Floats:
    """Return draws of the seven statistics, with slope breaks at the given fractions."""
    knots = np.array([0.0, *fractions])
    values, integrals = _functionals(knots)
    squares = _bridge()[1]
    if has_trend:
        early, late = np.minimum(knots[:, None], knots), np.maximum(knots[:, None], knots)
        span, gap = 1.0 - late, late - early
        ramps = span**3 / 3.0 + gap * span**2 / 2.0
        information = span - cbar * span * (span + gap) + cbar**2 * ramps
        psi = np.linalg.inv(information) @ (cbar**2 * integrals - values)
        squares = squares + (psi * (ramps @ psi - 2.0 * integrals)).sum(axis=0)
        at_edges = -np.maximum(np.append(knots, 1.0)[:, None] - knots, 0.0) @ psi
        at_edges[:-1] += values
        end = at_edges[-1]
        drift = (1.0 / np.diff(knots, append=1.0)) @ np.diff(at_edges, axis=0) ** 2
    else:
        end = _extra_normals(1)
        squares = squares + 2.0 * end * integrals[0] + end**2 / 3.0
        drift = np.zeros(N_DRAWS)
    mza = (end**2 - 1.0) / (2.0 * squares)
    msb = np.sqrt(squares)
    shared = cbar**2 * squares - cbar * end**2
    # PT and MPT share their limit only when the slope does not break.
    pt, mpt = shared + drift, shared + has_trend * end**2
    return np.array([mza, mza * msb, msb, pt, mpt, mza * msb, mza])


@lru_cache(maxsize=4096)
def limit_quantiles(fractions: tuple[float, ...], cbar: float, has_trend: bool) -> Floats:
    """Return the quantiles of the seven statistics. The seed is fixed."""
    return quantiles_of(limit_draws(fractions, cbar, has_trend))
