"""Split a series into a broken trend, seasons, outliers and noise, with no settings.

Each part can pass for another, so they are estimated in turn until they agree. Outliers count as
missing values, and so move neither the dates nor the coefficients.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from skbreak.core.compiler import Floats, Ints
from skbreak.core.design import Shape, with_ends
from skbreak.core.detrending import detrend, trend_coefficients
from skbreak.core.search.dates import Dating, search_within
from skbreak.core.search.exact_fit import settle_exact_fit
from skbreak.core.search.local import descend
from skbreak.model.candidates import Candidate, Scope, judge, rank_trends
from skbreak.model.outliers import LONGEST_SHOCK, find_outliers
from skbreak.model.parts import (
    Parts,
    fit_parts,
    interpolate,
    regime_basis,
    rough_parts,
)
from skbreak.model.seasons import Cycle, moving_level
from skbreak.model.trend import Trend

FEWEST_FOR_OUTLIERS = 12
MOST_WORK = 1e10  # of one exact search, in regime bounds: about ten seconds
_MOST_ROUNDS = 4
_NEAR_ONE = 0.9


class Decomposition(NamedTuple):
    """The parts of a series. `candidates` starts with the trend that was chosen."""

    candidates: list[Candidate]
    parts: Parts
    outliers: Ints  # positions from 0
    proved: bool = False  # whether the dates are known to be the exact minimum


def without(y: Floats, positions: Ints) -> Floats:
    """Return a copy in which these positions are missing."""
    y = y.copy()
    y[positions] = np.nan
    return y


def refit(y: Floats, trend: Candidate, cycle: Cycle | None, parts: Parts) -> Parts:
    """Fit the trend and the seasons together, on the observed values of y."""
    level = parts.filled
    if cycle is not None:
        noise = detrend(level[None], trend.root, trend.breaks[None], trend.shape, 1).residuals[0]
        level = level - noise + moving_level(noise, cycle.period)
    return fit_parts(y, regime_basis(len(y), trend.breaks, trend.shape), trend.root, cycle, level)


def _outliers(y: Floats, filled: Floats, trend: Candidate, scope: Scope) -> Ints:
    """Find outliers around a trend, less any regime so short that it may only cover for them."""
    breaks, n_obs = trend.breaks, len(y)
    if scope.known is None:
        short = np.diff(with_ends(breaks, n_obs)) <= 2 * LONGEST_SHOCK
        breaks = breaks[~(short[:-1] | short[1:])]
    coefficients = trend_coefficients(filled, trend.root, breaks, trend.shape)[0]
    fitted = Trend(trend.shape, breaks, coefficients, n_obs, trend.root)
    times = np.arange(1, n_obs + 1)
    level = y - fitted.slopes[np.searchsorted(breaks, times)].cumsum()
    inside, at_end = (max(min(LONGEST_SHOCK, n - 1), 1) for n in (scope.shortest, scope.end))
    found = find_outliers(y - fitted.at(times), level, trend.root, inside, at_end, 4 * scope.floor)
    if len(found) and trend.root >= _NEAR_ONE:
        # In a walk, a final run that keeps to the trend's own direction is the trend speeding up.
        last = np.setdiff1d(np.flatnonzero(~np.isnan(y)), found)[-1]
        steps = np.diff(y[np.append(last, found[found > last])])
        if (steps * fitted.slopes[-1] > 0.0).all():
            return found[found < last]
    return found


def decompose(y: Floats, scope: Scope, cycle: Cycle | None, named: Ints | None) -> Decomposition:
    """Choose the trend, with dates from the quick search. Outliers are found unless `named`."""
    outliers = np.empty(0, dtype=np.int64) if named is None else named
    looks = named is None and np.count_nonzero(~np.isnan(y)) >= FEWEST_FOR_OUTLIERS
    parts = rough_parts(without(y, outliers), cycle)
    if looks:  # differences show a large outlier whatever the breaks are
        walk = Candidate(0.0, Shape.LEVEL, outliers, 1.0)
        outliers = _outliers(y - parts.seasonal, parts.filled, walk, scope)
        parts = parts._replace(filled=interpolate(without(y - parts.seasonal, outliers)))
    last = None
    for _ in range(_MOST_ROUNDS):
        kept = without(y, outliers)
        candidates = rank_trends(kept - parts.seasonal, parts.filled, scope)
        best, plain = candidates[0], cycle is None and not np.isnan(kept).any()
        parts = parts._replace(filled=y) if plain else refit(kept, best, cycle, parts)
        found = _outliers(y - parts.seasonal, parts.filled, best, scope) if looks else outliers
        state = (best.shape, best.breaks.tolist())
        if np.array_equal(found, outliers):
            if plain or state == last:
                break
            last = state
        else:
            outliers, last = found, None
            parts = refit(without(y, outliers), best, cycle, parts)
    return Decomposition(candidates, parts, outliers)


def before_gaps(breaks: Ints, y: Floats, shape: Shape, dating: Dating) -> Ints:
    """Move a jump that falls in a gap back to the last observation, where it fits as well."""
    edges, seen = with_ends(breaks, len(y)), np.flatnonzero(~np.isnan(y)) + 1
    for k in range(len(breaks) if shape != Shape.SLOPE else 0):
        last_seen = seen[max(np.searchsorted(seen, edges[k + 1], side="right") - 1, 0)]
        edges[k + 1] = min(max(last_seen, dating.span(edges, k)[0]), edges[k + 1])
    return edges[1:-1]


def settle(
    y: Floats,
    cycle: Cycle | None,
    found: Decomposition,
    locate: Callable[[Floats, Candidate], Candidate],
) -> Decomposition:
    """Alternate `locate(filled, trend)` with the seasons and the gaps, until the dates stay."""
    kept, (best, *others), parts = without(y, found.outliers), found.candidates, found.parts
    if cycle is None and not np.isnan(kept).any():
        return found._replace(candidates=[locate(y, best), *others], parts=parts._replace(filled=y))
    parts = refit(kept, best, cycle, parts)
    for _ in range(_MOST_ROUNDS):
        before, best = best, locate(parts.filled, best)
        if np.array_equal(before.breaks, best.breaks) and before.root == best.root:
            break
        parts = refit(kept, best, cycle, parts)
    return found._replace(candidates=[best, *others], parts=parts)


def choose_trend(y: Floats, scope: Scope, cycle: Cycle | None, named: Ints | None) -> Decomposition:
    """Return `decompose` with the dates that are the exact minimum at the chosen shape and root."""
    found = decompose(y, scope, cycle, named)
    best, kept, proved = found.candidates[0], without(y, found.outliers), True
    if not len(best.breaks):  # a slope stays if it is allowed, as it does with `n_breaks=0`
        others = [c for c in found.candidates if len(c.breaks)]
        found = found._replace(candidates=[best._replace(shape=scope.shapes[-1]), *others])
    elif best.shape == Shape.MEAN and best.root == 1.0 and Shape.LEVEL in scope.shapes:
        found.candidates[0] = best._replace(shape=Shape.LEVEL)  # a walk keeps its drift too
    dating = Dating(best.root, scope.shortest, scope.end)

    def locate(filled: Floats, trend: Candidate) -> Candidate:
        nonlocal proved
        if scope.known is not None or not len(trend.breaks):
            return trend
        series, shape, spacing = filled[None], trend.shape, (scope.shortest, scope.end)
        guess = descend(series, np.array([trend.root]), shape, trend.breaks[None], *spacing)[0]
        dates, proved = search_within(series, dating, shape, guess, MOST_WORK * proved)
        breaks = settle_exact_fit(filled, dates[0], shape, scope.shortest, scope.floor, scope.end)
        return trend._replace(breaks=before_gaps(breaks, kept, shape, dating))

    found = settle(y, cycle, found, locate)
    final = found.candidates[0]
    if not np.array_equal(final.breaks, best.breaks):
        parts = found.parts
        again = judge(kept - parts.seasonal, parts.filled, final, scope)
        if again.criterion < final.criterion:
            found.candidates[0] = again._replace(root=final.root)
    return found._replace(proved=proved)
