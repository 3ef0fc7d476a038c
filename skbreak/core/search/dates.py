"""The break dates that minimise the GLS or OLS sum of squares over all legal partitions."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from skbreak.core.compiler import Flags, Floats, Ints, kernel
from skbreak.core.design import Shape, slope_breaks, with_ends
from skbreak.core.detrending import detrend
from skbreak.core.progress import interruptible
from skbreak.core.search.blocks import date_ranges, extreme_steps
from skbreak.core.search.branch_and_bound import branch_and_bound
from skbreak.core.search.envelope import envelope_search
from skbreak.core.search.local import descend, move_edge
from skbreak.core.search.regime_costs import (
    accumulate,
    empty_sums,
)
from skbreak.core.search.shared_slope import shared_slope_search

_WORTH_NARROWING = 3e7  # the work of one sweep, which is then more than that of narrowing it


class Dating(NamedTuple):
    """How dates were searched for. Stored fits name this class."""

    root: Floats | float  # for a batch, it may differ by row
    shortest: int  # the fewest observations between two breaks
    end: int  # the fewest in the first and in the last regime
    root_estimated: bool = False

    def span(self, edges: Ints, k: int) -> tuple[int, int]:
        """Return the first and last legal date of break k, counted from 0, among regime edges."""
        before = self.shortest if k else self.end
        after = self.shortest if k < len(edges) - 3 else self.end
        return int(edges[k] + before), int(edges[k + 2] - after)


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
        accumulate(series[row], shape, sums)
        move_edge(sums, a[row], shape, edges[row], k, first, ssr[row])


def scan(
    series: Floats, a: Floats | float, shape: Shape, breaks: Ints, which: int, first: int, last: int
) -> Floats:
    """Return the sum of squares as break `which` moves from `first` to `last` and others stay."""
    ssr = np.empty((len(series), last - first + 1))
    edges = with_ends(breaks, series.shape[1])
    _scan(series, np.full(len(series), a), shape, edges, which + 1, first, empty_sums(series), ssr)
    return ssr


def earliest_edges(n_breaks: int, shortest: int, end: int) -> Ints:
    """Return the least date of each regime edge. The last is the fewest observations needed."""
    return np.cumsum([0, end, *[shortest] * (n_breaks - 1), end] if n_breaks else [0, 0])


def even_breaks(series: Floats, n_breaks: int, shortest: int = 0, end: int = 0) -> Ints:
    """Return dates that share out the spare observations, and are legal whenever any dates are."""
    (n_rows, n_obs), earliest = series.shape, earliest_edges(n_breaks, shortest, end)
    shares = np.arange(1, n_breaks + 1) * (n_obs - earliest[-1]) // (n_breaks + 1)
    return np.tile(earliest[1:-1] + shares, (n_rows, 1))


def _narrow(y: Floats, a: float, shape: Shape, earliest: Ints, edges: Ints, ranges: Ints) -> None:
    """Improve one long series' edges, and shrink their ranges to where better ones can be."""
    spacing, roots = (earliest[2] - earliest[1], earliest[1]), np.array([a])
    breaks = np.empty((1, 0), dtype=np.int64)
    noise = detrend(y[None], a, breaks, shape).residuals[0]
    for _ in range(len(edges) - 2):
        breaks, grown = descend(y[None], roots, shape, breaks, *spacing, grow=True)
        if np.isinf(grown[0]):
            break
    moved, least = descend(y[None], roots, shape, edges[None, 1:-1], *spacing)
    edges[1:-1] = (breaks if grown[0] < least[0] else moved)[0]
    ceiling = detrend(y[None], a, edges[None, 1:-1], shape).ssr[0]
    ranges[:, 1:-1] = np.clip(
        date_ranges(noise, a, shape, len(edges) - 2, ceiling), *ranges[:, 1:-1]
    )


def search_within(
    series: Floats,
    dating: Dating,
    shape: Shape,
    guess: Ints,
    limit: float,
    shortlist: Flags | None = None,
) -> tuple[Ints, bool]:
    """Return what `search` does, and whether it was proved the best with at most `limit` work.

    Branch and bound is quick when the minimum stands out, and the dynamic programme when the sum
    of squares is flat. Each can be very slow in the other's case, so they take turns under a
    growing budget until one finishes. Both are exact. Work is counted in regime bounds.
    """
    (n_rows, n_obs), n_breaks = series.shape, guess.shape[1]
    if n_breaks == 0:
        return guess, True
    if n_breaks == 1:
        ssr = scan(series, dating.root, shape, guess, 0, dating.end, n_obs - dating.end)
        return dating.end + ssr.argmin(axis=1)[:, None], True
    a = np.full(n_rows, dating.root)
    earliest = earliest_edges(n_breaks, dating.shortest, dating.end)
    edges, rows, spare = with_ends(guess, n_obs), np.arange(n_rows), n_obs - earliest[-1]
    ranges = with_ends(np.tile(np.add.outer([0, spare], earliest[1:-1]), (n_rows, 1, 1)), n_obs)
    one_sweep = (n_breaks - 1.0) * (spare + 30.0) ** 2
    allowed = np.ones((n_rows, n_obs + 1), dtype=bool) if shortlist is None else shortlist.copy()
    for row in rows if one_sweep > _WORTH_NARROWING else ():
        _narrow(series[row], a[row], shape, earliest, edges[row], ranges[row])
        if a[row] == 1.0 and not slope_breaks(shape):
            allowed[row] = extreme_steps(series[row], 2 * earliest[-1])
    budget = 1000.0 * one_sweep + 1e8 if shape == Shape.LEVEL else 15.0 * one_sweep
    while len(rows):
        # The programme sweeps all dates before it counts any work, and under LEVEL many times.
        last_turn = budget + one_sweep * (100.0 if shape == Shape.LEVEL else 15.0) > limit / 2.0
        budget = limit if last_turn else budget
        best, spent = edges[rows], np.empty(len(rows))
        job = partial(
            branch_and_bound,
            series[rows],
            a[rows],
            shape,
            earliest,
            ranges[rows],
            allowed[rows],
            budget,
            best,
            spent,
        )
        interruptible(job, len(rows) * min(budget, 30.0 * one_sweep))
        edges[rows], unfinished = best, []
        if last_turn:
            return edges[:, 1:-1], bool((spent < budget).all())
        for row in rows[spent >= budget]:
            if shape == Shape.LEVEL:
                shared_slope_search(series[row], a[row], earliest, edges[row])
            elif np.isinf(
                envelope_search(series[row], a[row], shape, earliest, edges[row], budget)
            ):
                unfinished.append(row)
        rows = np.array(unfinished, dtype=np.int64)
        budget, limit = 4.0 * budget, limit - 2.0 * budget
    return edges[:, 1:-1], True


def search(
    series: Floats,
    a: Floats | float,
    shape: Shape,
    shortest: int,
    guess: Ints,
    end: int | None = None,
    shortlist: Flags | None = None,
) -> Ints:
    """Return each row's best dates, as many as `guess` has. A good guess only saves time.

    The first and the last regime have at least `end` observations, by default `shortest`. A
    `shortlist` marks each row's dates from 0 to T, and the search may then pass over the others.
    """
    dating = Dating(a, shortest, end or shortest)
    return search_within(series, dating, shape, guess, np.inf, shortlist)[0]


def search_until_stable(
    series: Floats,
    n_breaks: int,
    shape: Shape,
    shortest: int,
    root_of: Callable[[Ints], Floats],
    end: int | None = None,
) -> Ints:
    """Alternate the search with the root `a` that its dates imply, until the dates repeat.

    A cycle is settled by the smallest sum of squares, each set of dates at its own root.
    """
    history = [even_breaks(series, n_breaks, shortest, end or shortest)]
    result = history[0].copy()
    rows = np.arange(len(series))
    a = root_of(result)
    while len(rows):
        found = search(series[rows], a, shape, shortest, history[-1], end)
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
