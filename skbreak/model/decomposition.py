"""Split a series into a broken trend, seasons, outliers and noise, with no settings.

Each part can pass for another, so they are estimated in turn until they agree. Outliers count as
missing values, and so move neither the dates nor the coefficients.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from skbreak.core.compiler import Floats, Ints
from skbreak.core.design import Shape, with_ends
from skbreak.core.detrending import trend_coefficients
from skbreak.core.search.dates import Dating, search_within
from skbreak.core.search.exact_fit import settle_exact_fit
from skbreak.core.search.local import descend
from skbreak.model.candidates import Candidate, Scope, judge, rank_trends
from skbreak.model.noise import RANDOM_WALK, Noise
from skbreak.model.outliers import find_outliers
from skbreak.model.parts import (
    Adjustment,
    adjust_again,
    adjust_roughly,
    fit_trend,
    interpolate,
    is_plain,
    times_of,
    without,
)
from skbreak.model.seasons import Cycle
from skbreak.model.trend import Trend
from skbreak.tuning import outliers as tuning

FEWEST_FOR_OUTLIERS = 12
MOST_WORK = 1e10  # of one exact search, in regime bounds: about ten seconds
_MOST_ROUNDS = 4


class Step(NamedTuple):
    """One step of the papers' choice: a number of breaks that was tried, and the evidence."""

    question: str
    breaks: Ints
    statistic: Floats
    pvalue: Floats  # empty for BIC


class Decomposition(NamedTuple):
    """The one model of a series, and how it was chosen."""

    trend: Trend
    noise: Noise
    ssr: float
    adjustment: Adjustment | None  # None if the series was used as it is
    dating: Dating
    cbar: float | None
    candidates: Sequence[Candidate] = ()  # the automatic choice and then its rivals
    steps: Sequence[Step] = ()
    proved: bool = True  # whether no search for the exact dates had to give up

    def scaled(self, factor: float) -> "Decomposition":
        """Return the same in other units."""
        return self._replace(
            trend=self.trend.scaled(factor),
            ssr=self.ssr * factor**2,
            adjustment=None if self.adjustment is None else self.adjustment.scaled(factor),
        )


def _observed(y: Floats, adjustment: Adjustment) -> Floats:
    return without(y - adjustment.seasonal, adjustment.outliers)


def _refit(y: Floats, trend: Candidate, cycle: Cycle | None, old: Adjustment) -> Adjustment:
    """Fit the trend and the seasons together, without the same outliers."""
    if is_plain(y, old):
        return old._replace(values=y)
    return adjust_again(y, trend.form, trend.noise, cycle, old)


def _outliers(y: Floats, adjustment: Adjustment, trend: Candidate, scope: Scope) -> Ints:
    """Find outliers around a trend, less any regime so short that it may only cover for them."""
    y = y - adjustment.seasonal
    breaks = trend.breaks
    if scope.known is None:
        short = np.diff(with_ends(breaks, len(y))) <= 2 * tuning.LONGEST_SHOCK
        breaks = breaks[~(short[:-1] | short[1:])]
    coefficients = trend_coefficients(adjustment.values, trend.root, breaks, trend.shape)[0]
    fitted = Trend(trend.shape, breaks, coefficients, len(y), trend.root)
    noise = y - fitted.at(times_of(y))
    level = y - fitted.slopes[np.searchsorted(breaks, times_of(y))].cumsum()
    longest = max(min(tuning.LONGEST_SHOCK, scope.shortest - 1), 1)
    longest_at_end = max(min(tuning.LONGEST_SHOCK, scope.end - 1), 1)
    found = find_outliers(noise, level, trend.root, longest, longest_at_end, 4 * scope.floor)
    if len(found) and trend.root >= tuning.NEARLY_A_WALK:
        last = np.setdiff1d(np.flatnonzero(~np.isnan(y)), found)[-1]
        steps = np.diff(y[np.append(last, found[found > last])])
        if (steps * fitted.slopes[-1] > 0.0).all():  # the trend is speeding up
            return found[found < last]
    return found


def propose(
    y: Floats, scope: Scope, cycle: Cycle | None, named: Ints | None
) -> tuple[list[Candidate], Adjustment]:
    """Rank the trends, with dates from the quick search. Outliers are found unless `named`."""
    none = np.empty(0, dtype=np.int64)
    looks = named is None and np.count_nonzero(~np.isnan(y)) >= FEWEST_FOR_OUTLIERS
    adjustment = adjust_roughly(y, none if named is None else named, cycle)
    if looks:  # differences show a large outlier whatever the breaks are
        walk = Candidate(0.0, Shape.LEVEL, none, 1.0, RANDOM_WALK)
        adjustment = adjustment._replace(outliers=_outliers(y, adjustment, walk, scope))
        adjustment = adjustment._replace(values=interpolate(_observed(y, adjustment)))
    last_form = None
    for _ in range(_MOST_ROUNDS):
        candidates = rank_trends(_observed(y, adjustment), adjustment.values, scope)
        best = candidates[0]
        adjustment = _refit(y, best, cycle, adjustment)
        found = _outliers(y, adjustment, best, scope) if looks else adjustment.outliers
        if not np.array_equal(found, adjustment.outliers):
            adjustment = _refit(y, best, cycle, adjustment._replace(outliers=found))
            last_form = None
        elif is_plain(y, adjustment) or best.form == last_form:
            break
        else:
            last_form = best.form
    return candidates, adjustment


def settle(
    y: Floats,
    cycle: Cycle | None,
    best: Candidate,
    adjustment: Adjustment,
    locate: Callable[[Floats, Candidate], Candidate],
) -> tuple[Candidate, Adjustment]:
    """Alternate `locate(filled, trend)` with the seasons and the gaps, until the dates stay."""
    adjustment = _refit(y, best, cycle, adjustment)
    for _ in range(1 if is_plain(y, adjustment) else _MOST_ROUNDS):
        before = best
        best = locate(adjustment.values, best)
        if before.form == best.form and before.noise == best.noise:
            break
        adjustment = _refit(y, best, cycle, adjustment)
    return best, adjustment


def _before_gaps(breaks: Ints, y: Floats, shape: Shape, dating: Dating) -> Ints:
    """Move a jump that falls in a gap back to the last observation, where it fits as well."""
    edges = with_ends(breaks, len(y))
    seen = np.flatnonzero(~np.isnan(y)) + 1
    for k in range(len(breaks) if shape != Shape.SLOPE else 0):
        last_seen = seen[max(np.searchsorted(seen, edges[k + 1], side="right") - 1, 0)]
        edges[k + 1] = min(max(last_seen, dating.span(edges, k)[0]), edges[k + 1])
    return edges[1:-1]


def decompose(y: Floats, scope: Scope, cycle: Cycle | None, named: Ints | None) -> Decomposition:
    """Choose the model, with the dates that are the exact minimum at its shape and root."""
    (best, *rivals), adjustment = propose(y, scope, cycle, named)
    if not len(best.breaks):  # a slope stays if it is allowed, as it does with `n_breaks=0`
        best = best._replace(shape=scope.shapes[-1])
        rivals = [rival for rival in rivals if len(rival.breaks)]
    elif best.shape == Shape.MEAN and best.root == 1.0 and Shape.LEVEL in scope.shapes:
        best = best._replace(shape=Shape.LEVEL)  # a walk keeps its drift too
    dating = Dating(best.root, scope.shortest, scope.end, root_estimated=True)
    kept = without(y, adjustment.outliers)
    proved = True

    def locate(filled: Floats, trend: Candidate) -> Candidate:
        nonlocal proved
        if scope.known is not None or not len(trend.breaks):
            return trend
        series, shape, spacing = filled[None], trend.shape, (scope.shortest, scope.end)
        guess = descend(series, np.array([trend.root]), shape, trend.breaks[None], *spacing)[0]
        dates, proved = search_within(series, dating, shape, guess, MOST_WORK if proved else 0.0)
        breaks = settle_exact_fit(filled, dates[0], shape, scope.shortest, scope.floor, scope.end)
        return trend._replace(breaks=_before_gaps(breaks, kept, shape, dating))

    final, adjustment = settle(y, cycle, best, adjustment, locate)
    observed = _observed(y, adjustment)
    if final.form != best.form:
        again = judge(observed, adjustment.values, final, scope)
        if again.criterion < final.criterion:
            final = again._replace(root=final.root)
    trend, ssr = fit_trend(observed, final.form, final.noise, final.root)
    return Decomposition(
        trend=trend,
        noise=final.noise,
        ssr=ssr,
        adjustment=None if is_plain(y, adjustment) else adjustment,
        dating=dating,
        cbar=len(y) * (final.root - 1.0),
        candidates=[final, *rivals],
        proved=proved,
    )
