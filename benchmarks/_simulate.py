"""Series for the simulation studies. A cell's seed comes from its own settings."""

import zlib

import numpy as np
from joblib import Parallel, delayed
from scipy.signal import lfilter

N_DRAWS = 2000
GRID_ERRORS = {"iid": ([1], [1]), "AR(0.5)": ([1], [1, -0.5]), "MA(-0.5)": ([1, -0.5], [1])}
ERRORS = GRID_ERRORS | {
    "MA(-0.8)": ([1, -0.8], [1]),
    "MA(-0.3)": ([1, -0.3], [1]),
    "AR(0.7)": ([1], [1, -0.7]),
    "MA(0.8)": ([1, 0.8], [1]),
    "MA(-0.4, -0.2)": ([1, -0.4, -0.2], [1]),
    "AR(-0.4)": ([1], [1, 0.4]),
    "AR(1.2, -0.6)": ([1], [1, -1.2, 0.6]),
    "AR(1.5, -0.7)": ([1], [1, -1.5, 0.7]),
}


def generator(*settings):
    return np.random.default_rng(zlib.crc32(repr(settings).encode()))


def simulate(n_obs, breaks=(), errors="iid", alpha=1.0, rise_at=None, n_draws=N_DRAWS):
    """Rows of y = d + u with u_t = alpha u_{t-1} + v_t. A break is (fraction, level, slope)."""
    rng = generator(n_obs, breaks, errors, alpha, rise_at)
    t = np.arange(1, n_obs + 1)
    shocks = rng.standard_normal((n_draws, n_obs + 50))
    if rise_at is not None:
        shocks[:, 50 + round(rise_at * n_obs) :] *= 3
    y = lfilter([1], [1, -alpha], lfilter(*ERRORS[errors], shocks)[:, 50:])
    for fraction, level, slope in breaks:
        b = round(fraction * n_obs)
        y += (t > b) * (level + slope * (t - b))
    return y


def each(function, cells):
    return Parallel(n_jobs=-1)(delayed(function)(*cell) for cell in cells)
