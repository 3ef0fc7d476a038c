"""One p-value from the unit-root p-values of series that share shocks.

The statistic is the sum of their logs, as in Maddala and Wu (1999). Its null needs their joint
distribution. Each is uniform, so only their dependence is unknown, and a bootstrap gives that: it
flips the signs of all the members' steps together, date by date, and sums them into walks. Each
walk's rank among the draws of its own member then stands for that member's p-value.
"""

from typing import NamedTuple

import numpy as np

from skbreak.core.autoregression import schwert
from skbreak.core.compiler import Floats, Ints
from skbreak.core.design import Shape
from skbreak.core.detrending import detrend
from skbreak.inference.tables import from_draws

_BATCH_POINTS = 250_000


class PooledSeries(NamedTuple):
    """A series' steps around its trend, and the place of each among all the panel's dates."""

    steps: Floats
    places: Ints


def _wandering(steps: Floats) -> Floats:
    """Return the sum of squares of each row's walk around its OLS line."""
    no_breaks = np.empty((len(steps), 0), dtype=np.int64)
    return detrend(steps.cumsum(axis=1), 0.0, no_breaks, Shape.LEVEL, passes=1).ssr


def null_pvalues(members: list[PooledSeries], n_boot: int, seed: int) -> Floats:
    """Return `n_boot` rows of p-values, which are uniform and depend as the members' do.

    Neighbouring dates share a sign, which keeps a shock that reaches some members late.
    """
    n_dates = 1 + max(member.places.max() for member in members)
    block = schwert(min(len(member.steps) for member in members), 4)
    rng = np.random.default_rng(seed)
    size = max(_BATCH_POINTS // n_dates, 1)
    statistics = np.empty((n_boot, len(members)))
    for start in range(0, n_boot, size):
        rows = statistics[start : start + size]
        signs = rng.choice([-1.0, 1.0], (len(rows), n_dates // block + 1))
        for j, (steps, places) in enumerate(members):
            rows[:, j] = _wandering(steps * signs[:, places // block])
    ranks = 1 + statistics.argsort(axis=0).argsort(axis=0)
    return ranks / (n_boot + 1)


def pool(
    pvalues: Floats, members: list[PooledSeries], n_boot: int, seed: int
) -> tuple[float, Floats]:
    """Return the panel's statistic, and its p-value followed by the critical values."""
    statistic = float(np.log(np.maximum(pvalues, np.finfo(float).tiny)).sum())
    return statistic, from_draws(statistic, np.log(null_pvalues(members, n_boot, seed)).sum(axis=1))


def mean_correlation(members: list[PooledSeries]) -> float | None:
    """Return the mean product of two members' standardised steps, if any two share a date."""
    n_dates = 1 + max(member.places.max() for member in members)
    counts, sums, squares = np.zeros((3, n_dates))
    for steps, places in members:
        standard = (steps - steps.mean()) / steps.std()
        counts[places] += 1.0
        sums[places] += standard
        squares[places] += standard**2
    n_pairs = counts @ (counts - 1.0)
    return float((sums**2 - squares).sum() / n_pairs) if n_pairs else None
