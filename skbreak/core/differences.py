"""Differences of any order at any dates, anchored on a series that is known from time 1."""

from collections.abc import Iterator

import numpy as np

from skbreak.core.compiler import Floats, Ints


def runs(times: Ints, n_known: int) -> Iterator[Ints]:
    """Split rows into runs of consecutive dates.

    A new run starts where the known series ends, so that what follows it depends on that series
    alone, and not on which earlier dates come with it.
    """
    order = np.argsort(times)
    ordered = times[order]
    yield from np.split(
        order, np.flatnonzero((np.diff(ordered) != 1) | (ordered[:-1] == n_known)) + 1
    )


def values_before(start: int, known: Floats, order: int) -> Floats:
    """Return the `order` values before a time. Before time 1, their differences are zero."""
    times = np.arange(start - order, start)
    slope = known[1] - known[0] if order == 2 else 0.0
    return np.where(times > 0, known[np.maximum(times, 1) - 1], known[0] + slope * (times - 1))


def difference(values: Floats, before: Floats) -> Floats:
    """Difference a run once for each value `before` it."""
    return np.diff(np.append(before, values), len(before))


def integrate(differences: Floats, before: Floats) -> Floats:
    """Undo `difference`."""
    for order in range(len(before) - 1, -1, -1):
        differences = np.diff(before, order)[-1] + differences.cumsum()
    return differences
