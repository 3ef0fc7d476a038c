"""The trends that are tried next to a winner, which no move of one break would reach."""

from collections.abc import Iterator
from math import log

import numpy as np

from skbreak.core.compiler import Floats
from skbreak.model.gls_fits import fitted_values
from skbreak.model.noise import WHITE_NOISE
from skbreak.model.prices import Scope
from skbreak.model.scale import trimmed_scale
from skbreak.model.segments import around_its_mean, seeded_cuts
from skbreak.model.terms import Break, Form, Kind

_MOST_GAPS = 5


def _clear_of(form: Form, first: int, last: int, scope: Scope) -> tuple[Break, ...]:
    """Return the breaks that leave room for another from `first` to `last`."""
    before, after = first - scope.shortest, last + scope.shortest
    return tuple(b for b in form.breaks if b.dates[-1] <= before or b.date >= after)


def with_all_shifts(y: Floats, form: Form, scope: Scope, price: float) -> tuple[Form, float]:
    """Add every shift that is worth its price in white noise, and return the deviance of each row.

    The noise is measured on the differences, which hold each shift only once.
    """
    rest = y - fitted_values(y, form, WHITE_NOISE)
    variance = 0.5 * max(trimmed_scale(np.diff(rest)), scope.floor) ** 2
    cuts = seeded_cuts(rest, around_its_mean, price * variance, max(scope.shortest, scope.end))
    edges = np.array([0, *cuts, len(y)])
    ssr = rest @ rest + around_its_mean(np.add.reduceat(rest, edges[:-1]), np.diff(edges)).sum()
    free = [date for date in cuts if _clear_of(form, date, date, scope) == form.breaks]
    breaks = tuple(sorted([*form.breaks, *(Break(date, Kind.JUMP) for date in free)]))
    return form._replace(breaks=breaks), log(max(ssr / len(y), scope.floor**2))


def long_gaps(y: Floats) -> list[tuple[int, int]]:
    """Return the times on both sides of the longest gaps, which the search sees as slopes."""
    seen = np.flatnonzero(~np.isnan(y)) + 1
    lengths = np.diff(seen)
    longest = np.argsort(-lengths)[: min(_MOST_GAPS, np.count_nonzero(lengths > 2))]
    return [(int(seen[i]), int(seen[i + 1])) for i in longest]


def with_a_jump(
    form: Form, spans: list[tuple[int, int]], scope: Scope, n_rows: int
) -> Iterator[Form]:
    """Put a jump at the start of each span in turn, in place of any breaks around that."""
    for date, end in spans:
        if scope.end <= date <= n_rows - scope.end:
            others = _clear_of(form, date, end, scope)
            breaks = tuple(sorted([*others, Break(date, Kind.JUMP)]))
            for sloped in [form.sloped] if others else scope.slopes:
                yield Form(sloped, breaks)


def with_one_less(form: Form) -> Iterator[Form]:
    """Leave out each break in turn. Its loss may call for another noise, which no move can see."""
    for j in range(len(form.breaks)):
        yield form._replace(breaks=(*form.breaks[:j], *form.breaks[j + 1 :]))


def with_pairs_joined(form: Form) -> Iterator[Form]:
    """Take each pair of neighbouring dates for the ends of one gradual shift."""
    for j, (first, second) in enumerate(zip(form.breaks, form.breaks[1:], strict=False)):
        both_jump = first.kind == second.kind == Kind.BOTH
        if not (first.length or second.length or both_jump) and second.date > first.date + 1:
            joined = Break(first.date, Kind.GRADUAL, second.date - first.date)
            yield form._replace(breaks=(*form.breaks[:j], joined, *form.breaks[j + 2 :]))
