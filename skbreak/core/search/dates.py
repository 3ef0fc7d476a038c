"""The break dates that minimise the GLS or OLS sum of squares over all legal partitions."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from skbreak.core.compiler import Floats, Ints, kernel
from skbreak.core.design import Shape, with_ends
from skbreak.core.search.branch_and_bound import branch_and_bound
from skbreak.core.search.envelope import envelope_search
from skbreak.core.search.regime_costs import (
    START,
    accumulate,
    empty_sums,
    extend,
    minimise,
    release_slope,
    total_squares,
)
from skbreak.core.search.shared_slope import shared_slope_search
from skbreak.core.trend import detrend, fits_exactly


class Dating(NamedTuple):
    """How dates were searched for. Stored fits name this class."""

    root: float
    shortest: int  # the fewest observations between two breaks
    end: int  # the fewest in the first and in the last regime


@kernel
def _scan(
    series: Floats,
    a: Floats,
    shape: Shape,
    edges: Ints,
    k: int,
    first: int,
    sums: Floats,
    ssr: Floats,
) -> None:
    for row in range(len(series)):
        root, ends = a[row], edges[row]
        accumulate(series[row], shape, sums)
        total = total_squares(sums, root)
        for i in range(ssr.shape[1]):
            ends[k] = first + i
            past = cost = START
            for j in range(len(ends) - 1):
                cost = extend(past, sums, root, ends[j], ends[j + 1], shape)
                past = release_slope(cost, shape)
            ssr[row, i] = total + minimise(cost, shape)[0]


def scan(
    series: Floats, a: Floats | float, shape: Shape, breaks: Ints, which: int, first: int, last: int
) -> Floats:
    """Return the sum of squares as break `which` moves from `first` to `last` and others stay."""
    ssr = np.empty((len(series), last - first + 1))
    edges = with_ends(breaks, series.shape[1])
    _scan(series, np.full(len(series), a), shape, edges, which + 1, first, empty_sums(series), ssr)
    return ssr


def even_breaks(series: Floats, n_breaks: int) -> Ints:
    """Return equally spaced dates, which are legal whenever any dates are."""
    n_rows, n_obs = series.shape
    return np.tile(np.arange(1, n_breaks + 1) * n_obs // (n_breaks + 1), (n_rows, 1))


def search(series: Floats, a: Floats | float, shape: Shape, shortest: int, guess: Ints) -> Ints:
    """Return each row's best dates, as many as `guess` has. A good guess only saves time.

    Branch and bound is quick when the minimum stands out, and the dynamic programme when the sum
    of squares is flat. Each can be very slow in the other's case, so they take turns under a
    growing budget until one finishes. Both are exact.
    """
    (n_rows, n_obs), n_breaks = series.shape, guess.shape[1]
    if n_breaks == 0:
        return guess
    if n_breaks == 1:
        ssr = scan(series, a, shape, guess, 0, shortest, n_obs - shortest)
        return shortest + ssr.argmin(axis=1)[:, None]
    a = np.full(n_rows, a)
    edges, rows = with_ends(guess, n_obs), np.arange(n_rows)
    one_sweep = (n_breaks - 1.0) * (n_obs - (n_breaks + 1) * shortest + 30) ** 2
    budget = 1000.0 * one_sweep + 1e8 if shape == Shape.LEVEL else 15.0 * one_sweep
    while len(rows):
        best, spent = edges[rows], np.empty(len(rows))
        branch_and_bound(series[rows], a[rows], shape, shortest, budget, best, spent)
        edges[rows], unfinished = best, []
        for row in rows[spent >= budget]:
            if shape == Shape.LEVEL:
                shared_slope_search(series[row], a[row], shortest, edges[row])
            elif np.isinf(
                envelope_search(series[row], a[row], shape, shortest, edges[row], budget)
            ):
                unfinished.append(row)
        rows, budget = np.array(unfinished, dtype=np.int64), 4.0 * budget
    return edges[:, 1:-1]


def search_until_stable(
    series: Floats, n_breaks: int, shape: Shape, shortest: int, root_of: Callable[[Ints], Floats]
) -> Ints:
    """Alternate the search with the root `a` that its dates imply, until the dates repeat.

    A cycle is settled by the smallest sum of squares, each set of dates at its own root.
    """
    history = [even_breaks(series, n_breaks)]
    result = history[0].copy()
    rows = np.arange(len(series))
    a = root_of(result)
    while len(rows):
        found = search(series[rows], a, shape, shortest, history[-1])
        next_a = root_of(found)
        result[rows] = found
        seen = (np.array(history) == found).all(axis=2)
        settled = next_a == a
        for i in np.flatnonzero(seen.any(axis=0) & ~settled):
            cycle = np.array([past[i] for past in history[seen[:, i].argmax() :]])
            copies = np.tile(series[rows[i]], (len(cycle), 1))
            result[rows[i]] = cycle[detrend(copies, root_of(cycle), cycle, shape).ssr.argmin()]
        going = ~(settled | seen.any(axis=0))
        history = [past[going] for past in (*history, found)]
        rows, a = rows[going], next_a[going]
    return result


def settle_exact_fit(y: Floats, breaks: Ints, shape: Shape, shortest: int, floor: float) -> Ints:
    """Return the exact dates of a trend that has next to no noise, and other dates unchanged.

    Prefix sums cannot rank dates whose cost differs only in the thirteenth digit, so neighbours
    are compared on their residuals. And where two lines meet at an observation, `BOTH` fits
    equally well with that observation on either side: it goes to the old regime.
    """

    def ssr(dates: Ints) -> float:
        return float(detrend(y[None], 0.0, dates[None], shape).ssr[0])

    def moved(k: int, step: int) -> Ints | None:
        dates = breaks.copy()
        dates[k] += step
        return dates if np.diff(with_ends(dates, len(y))).min() >= shortest else None

    least = ssr(breaks)
    if least > max(1e-11 * ssr(breaks[:0]), len(y) * floor**2):
        return breaks
    searched, exact = breaks, fits_exactly(y, breaks, shape, floor)
    while not exact:
        nearby = [moved(k, step) for k in range(len(breaks)) for step in (-1, 1)]
        closest = min((dates for dates in nearby if dates is not None), key=ssr, default=breaks)
        if ssr(closest) >= least:
            return searched  # there is noise after all, and the search's own criterion stands
        breaks, least = closest, ssr(closest)
        exact = fits_exactly(y, breaks, shape, floor)
    for k in range(len(breaks) if shape == Shape.BOTH else 0):
        later = moved(k, 1)
        if later is not None and fits_exactly(y, later, shape, floor):
            breaks = later
    return breaks
