"""Panels with known common breaks, for the tests and for benchmarks/common_breaks.py."""

from typing import NamedTuple

import numpy as np
from scipy.signal import lfilter


class Case(NamedTuple):
    values: np.ndarray
    dates: tuple = ()
    movers: tuple | None = None  # if they too must be named


def noise(rng, n_obs=100, n_series=30, correlation=0.5, root=0.0):
    shared = np.sqrt(correlation) * rng.normal(size=(n_obs + 50, 1))
    shocks = shared + np.sqrt(1 - correlation) * rng.normal(size=(n_obs + 50, n_series))
    return lfilter([1.0], [1.0, -root], shocks, axis=0)[50:]


def since(date, n_obs=100):
    return np.maximum(np.arange(1, n_obs + 1) - date, 0)[:, None]


def all_shift(rng):
    date = int(rng.integers(25, 76))
    return Case(noise(rng) + (since(date) > 0) * rng.choice([-0.7, 0.7], 30), (date,))


def three_shift(rng):
    date = int(rng.integers(25, 76))
    movers = np.sort(rng.choice(30, 3, replace=False))
    values = noise(rng)
    values[:, movers] += 3.0 * (since(date) > 0)
    return Case(values, (date,), tuple(movers.tolist()))


def up_and_down(rng, n_obs=200, n_series=12, n_dates=5):
    dates = tuple(n_obs * (j + 1) // (n_dates + 1) for j in range(n_dates))
    is_up = sum(since(date, n_obs) > 0 for date in dates) % 2
    return Case(noise(rng, n_obs, n_series, 0.3) + 3.0 * is_up, dates)


def autoregressions(rng):
    return Case(noise(rng, root=0.5))


def walks(rng):
    return Case(noise(rng, root=1.0))


def hidden_walk(rng):
    walk = 0.3 * rng.normal(size=(100, 1)).cumsum(axis=0)
    return Case(noise(rng, correlation=0.0) + walk * rng.uniform(0.5, 1.5, 30))


def groups(rng):
    return Case(np.hstack([noise(rng, 100, 10, 0.6, root) for root in (0.0, 0.5, 0.9, 1.0)]))


def one_shifts(rng):
    values = noise(rng, n_series=10)
    values[:, :1] += 10.0 * (since(rng.integers(25, 76)) > 0)
    return Case(values)


def own_dates(rng):
    steps = np.hstack([since(date) > 0 for date in rng.integers(10, 91, 30)])
    return Case(noise(rng) + steps * rng.choice([-3.0, 3.0], 30))


def made_ragged(rng, values):
    values = np.where(rng.random(values.shape) < 0.05, np.nan, values)
    for column in values.T[::2]:
        column[: rng.integers(0, 0.4 * len(column))] = np.nan
        column[len(column) - rng.integers(0, 0.2 * len(column)) :] = np.nan
    return values


def ragged_walks(rng):
    return Case(made_ragged(rng, noise(rng, root=1.0)))


def slight_shift(rng):
    return Case(noise(rng, 100, 200, 0.0) + 0.3 * (since(50) > 0), (50,))


def shared_heavy_steps(rng):
    return Case((rng.standard_t(4, (100, 1)) + rng.normal(size=(100, 20))).cumsum(axis=0))


# No constant was set on the designs from here on.


def jump_and_kink(rng):
    values = noise(rng, 150, 20, 0.3, 0.4)
    values[:, :10] += (since(50, 150) > 0) * rng.normal(0.0, 2.5, 10)
    values[:, 5:] += since(105, 150) * rng.normal(0.0, 0.15, 15)
    return Case(values, (50, 105))


def ragged_shift(rng):
    values = noise(rng, 120, 40, 0.4, 0.3)
    values[:, :16] -= 2.0 * (since(70, 120) > 0)
    return Case(made_ragged(rng, values * rng.lognormal(0.0, 2.0, 40)), (70,))


def five_walks_jump(rng):
    return Case(noise(rng, 80, 5, 0.3, 1.0) + (since(30, 80) > 0) * rng.normal(0, 5.0, 5), (30,))


def heavy_tails(rng):
    shocks = rng.standard_t(4, (120, 2)) @ rng.normal(size=(2, 50)) + rng.standard_t(4, (120, 50))
    return Case(lfilter([1.0, 0.3], [1.0, -0.6], shocks, axis=0))


def passing_shock(rng):
    values = noise(rng, 80, 25, 0.4, 1.0)
    values[50:52] -= rng.uniform(3.0, 8.0, 25)
    return Case(values)


def is_right(fit, case):
    """Tell whether a fit has just the true dates, each within 2, and names any movers."""
    if fit.n_breaks_ != len(case.dates) or (abs(fit.break_indices_ - case.dates) > 2).any():
        return False
    return case.movers is None or tuple(np.flatnonzero(fit.moved_.iloc[:, 0])) == case.movers
