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


def with_jumps_in_gaps(y: Floats, form: Form, scope: Scope) -> Iterator[Form]:
    """Put a jump in place of the breaks at each long gap, which the search sees as a slope."""
    seen = np.flatnonzero(~np.isnan(y)) + 1
    lengths = np.diff(seen)
    for i in np.argsort(-lengths)[: min(_MOST_GAPS, np.count_nonzero(lengths > 2))]:
        date, end = int(seen[i]), int(seen[i + 1])
        others = _clear_of(form, date, end, scope)
        if others != form.breaks and scope.end <= date <= len(y) - scope.end:
            breaks = tuple(sorted([*others, Break(date, Kind.JUMP)]))
            yield from (
                Form(sloped, breaks) for sloped in ([form.sloped] if others else scope.slopes)
            )


def with_pairs_joined(form: Form) -> Iterator[Form]:
    """Take each pair of neighbouring dates for the ends of one gradual shift."""
    for j, (first, second) in enumerate(zip(form.breaks, form.breaks[1:], strict=False)):
        both_jump = first.kind == second.kind == Kind.BOTH
        if not (first.length or second.length or both_jump) and second.date > first.date + 1:
            joined = Break(first.date, Kind.GRADUAL, second.date - first.date)
            yield form._replace(breaks=(*form.breaks[:j], joined, *form.breaks[j + 2 :]))
