"""Choose the kind of break, their number and the noise together, by one criterion:

    deviance under the best kind of noise + (coefficients + about 2 for each date) ln T.

A quick search proposes dates for each shape, number and root. Those that might win under AR(1)
noise are then judged under all the kinds of noise in `noise_choice`.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from math import lgamma
from typing import NamedTuple

import numpy as np

from skbreak.core.compiler import Floats, Ints
from skbreak.core.design import Shape, slope_breaks, term_names, with_ends
from skbreak.core.detrending import detrend
from skbreak.core.progress import tick
from skbreak.core.search.dates import even_breaks
from skbreak.core.search.local import descend
from skbreak.model.noise import RANDOM_WALK, Noise
from skbreak.model.noise_choice import choose_noise
from skbreak.model.parts import times_of
from skbreak.model.tails import under_any_law
from skbreak.model.terms import Form, design
from skbreak.tuning import breaks as tuning

ROOTS = np.array([0.0, 0.3, 0.6, 0.8, 0.9, 0.97, 1.0])


@dataclass(frozen=True)
class Scope:
    """The trends that may be chosen."""

    shapes: tuple[Shape, ...]
    counts: range
    shortest: int
    end: int
    floor: float  # a residual this small is rounding error
    known: tuple[int, ...] | None = None
    surcharge: float = 0.0  # on each break


class Candidate(NamedTuple):
    """A trend, and its criterion: under AR(1) noise at `root` until it has been judged."""

    criterion: float
    shape: Shape
    breaks: Ints
    root: float
    noise: Noise
    law: str | None = None  # what sets the shocks apart from normal ones, once it is judged

    @property
    def form(self) -> Form:
        """Return the trend's terms."""
        return Form.uniform(self.shape, self.breaks)


def _price(shape: Shape, n_breaks: int, n_obs: int, scope: Scope) -> float:
    """Return BIC's penalty, raised as AICc raises AIC's where there are few observations."""
    n_dates = n_breaks if scope.known is None else 0
    n_terms = len(term_names(shape, n_breaks))
    spare = max(n_obs - n_terms - n_dates - 2, 1)
    each_date = tuning.KINK_DATE_PRICE if shape == Shape.SLOPE else tuning.JUMP_DATE_PRICE
    price = (n_terms + each_date * n_dates) * np.log(max(n_obs, 100)) * n_obs / spare
    if shape != Shape.SLOPE:  # many kinks can mimic a drifting level, and get no such discount
        price -= 2.0 * lgamma(n_dates + 1)  # the order of the dates is no choice
    price += tuning.SHARED_SLOPE_PRICE * (shape == Shape.LEVEL and n_dates > 0)
    return float(price + n_dates * (scope.surcharge + tuning.BOTH_PRICE * (shape == Shape.BOTH)))


class _Pool:
    """The best dates and root so far for each shape and number of breaks."""

    def __init__(self, y: Floats, scope: Scope) -> None:
        self.series, self.scope = y[None], scope
        self.best: dict[tuple[Shape, int], Candidate] = {}
        # Prefix sums lose what is smaller than this, and all such fits count as exact.
        line = detrend(self.series, 0.0, np.empty((1, 0), dtype=np.int64), Shape.MEAN, passes=1)
        self.least_ssr = max(1e-12 * line.ssr[0], len(y) * scope.floor**2)

    def record(self, shape: Shape, roots: Floats, breaks: Ints, ssr: Floats) -> Floats:
        """Keep the best of some fits if it is the best so far, and return the criteria of all."""
        n_obs, count = self.series.shape[1], breaks.shape[1]
        fits = n_obs * np.log(np.maximum(ssr, self.least_ssr) / n_obs)
        fits += ((roots > 0.0) & (roots < 1.0)) * np.log(n_obs)
        i, old = fits.argmin(), self.best.get((shape, count))
        fits += _price(shape, count, n_obs, self.scope)
        if fits[i] < (np.inf if old is None else old.criterion):
            root = float(roots[i])
            self.best[shape, count] = Candidate(fits[i], shape, breaks[i], root, Noise(root=root))
        return fits

    def fix(self, shape: Shape, dates: Ints) -> Floats:
        """Try dates as they are."""
        breaks, copies = np.tile(dates, (len(ROOTS), 1)), self.series.repeat(len(ROOTS), axis=0)
        return self.record(shape, ROOTS, breaks, detrend(copies, ROOTS, breaks, shape, 1).ssr)

    def move(self, shape: Shape, roots: Floats, start: Ints, grow: bool) -> tuple[Ints, Floats]:
        """Try the dates that each start leads to, and return them with their criteria."""
        tick("proposing dates")
        spacing = self.scope.shortest, self.scope.end
        breaks, ssr = descend(self.series, roots, shape, start, *spacing, grow=grow)
        if (crowded := np.isinf(ssr)).any():
            even = even_breaks(self.series, breaks.shape[1], *spacing)
            breaks[crowded] = even
            breaks, ssr = descend(self.series, roots, shape, breaks, *spacing)
        return breaks, self.record(shape, roots, breaks, ssr)

    def add_breaks(self, shape: Shape, start: Ints, criteria: Floats) -> None:
        """Add one break after another, until two in a row have not helped.

        It goes on all the same while some root, gaining at its present pace, would still win.
        """
        counts = self.scope.counts
        breaks = np.tile(start, (len(ROOTS), 1))
        least = criteria.min()
        failures = 0
        for count in range(len(start) + 1, counts.stop):
            before = criteria
            breaks, criteria = self.move(shape, ROOTS, breaks, grow=True)
            failures = 0 if criteria.min() < least else failures + 1
            least = min(criteria.min(), least)
            hoped = criteria - (counts.stop - 1 - count) * (before - criteria)
            if failures >= 2 and count >= counts.start and hoped.min() >= least:
                break

    def leader(self) -> Candidate:
        """Return the best candidate that has an allowed number of breaks."""
        allowed = [c for (_, count), c in self.best.items() if count in self.scope.counts]
        return min(allowed, key=lambda candidate: candidate.criterion)


def _with_box(y: Floats, leader: Candidate, scope: Scope) -> Ints | None:
    """Return the dates plus those of the stretch whose residuals stand out most, if that is legal.

    The two breaks around a short regime offset each other, so neither is found alone.
    """
    sums = np.append(0.0, detrend(y[None], 0.0, leader.breaks[None], leader.shape, 1).residuals)
    sums, width, best = sums.cumsum(), scope.shortest, (0.0, 0, 0)
    while 4 * width < len(y):
        heights = np.abs(sums[width:] - sums[:-width]) / np.sqrt(width)
        best = max(best, (heights.max(), int(heights.argmax()), width))
        width += (width + 1) // 2
    dates = np.sort(np.append(leader.breaks, [best[1], best[1] + best[2]]))
    lengths = np.diff(with_ends(dates, len(y)))
    legal = lengths[1:-1].min() >= scope.shortest and lengths[[0, -1]].min() >= scope.end
    return dates if legal and len(dates) < scope.counts.stop else None


def _propose(y: Floats, scope: Scope) -> Iterable[Candidate]:
    pool, none = _Pool(y, scope), np.empty(0, dtype=np.int64)
    for shape in scope.shapes:
        if scope.known is not None:
            pool.fix(shape, np.array(scope.known, dtype=np.int64))
        else:
            pool.add_breaks(shape, none, pool.fix(shape, none))
    if scope.known is None and scope.counts.stop > 1:
        if (dates := _with_box(y, leader := pool.leader(), scope)) is not None:
            pool.move(leader.shape, ROOTS, np.tile(dates, (len(ROOTS), 1)), grow=False)
        # The leader's dates may suit another shape or root, or do as well with one fewer or more.
        leader = pool.leader()
        for shape in scope.shapes if len(leader.breaks) else ():
            tiled = np.tile(leader.breaks, (len(ROOTS), 1))
            breaks, criteria = pool.move(shape, ROOTS, tiled, grow=False)
            own = pool.best[shape, len(leader.breaks)]
            if criteria.min() <= leader.criterion + tuning.BEHIND_OTHER_SHAPES:
                pool.add_breaks(shape, own.breaks, criteria)
            for count in range(breaks.shape[1], max(scope.counts.start, 1), -1):
                starts = np.array([np.delete(own.breaks, k) for k in range(count)])
                pool.move(shape, np.full(count, own.root), starts, grow=False)
                own = pool.best[shape, count - 1]
    return [c for (_, count), c in pool.best.items() if count in scope.counts]


def judge(y: Floats, filled: Floats, candidate: Candidate, scope: Scope) -> Candidate:
    """Return the candidate with its noise, root and criterion, from the observed values of y."""
    tick("judging candidates")
    shape, breaks = candidate.shape, candidate.breaks
    seen = ~np.isnan(y)
    residuals = detrend(filled[None], candidate.root, breaks[None], shape).residuals[0]
    residuals[~seen] = np.nan
    basis = design([candidate.form.local()], times_of(y))
    n_dates = len(breaks) if scope.known is None else 0
    noise, deviance, root = choose_noise(residuals, basis, 2 * scope.floor)
    gain, law = under_any_law(residuals, basis, noise, n_dates, 2 * scope.floor)[1:]
    deviance -= gain
    if law.endswith("tails") and noise != RANDOM_WALK:  # the tails may have bent the root
        as_walk, gain, other = under_any_law(residuals, basis, RANDOM_WALK, n_dates, scope.floor)
        if as_walk - gain < deviance:
            noise, deviance, root, law = RANDOM_WALK, as_walk - gain, 1.0, other
    criterion = deviance + _price(shape, len(breaks), int(seen.sum()), scope)
    if slope_breaks(shape) and noise.stationary:
        criterion += tuning.KINK_PRICE * root * n_dates
    return Candidate(criterion, shape, breaks, root, noise, law)


def rank_trends(y: Floats, filled: Floats, scope: Scope) -> list[Candidate]:
    """Return the judged candidates, best first, and then the others. `filled` is y with no gaps."""
    judged: list[Candidate] = []
    others = []
    to_beat, leaders = np.inf, dict[int, float]()
    for candidate in sorted(_propose(filled, scope), key=lambda c: (len(c.breaks), c.criterion)):
        count = len(candidate.breaks)
        if count == 0 and candidate.shape not in (Shape.MEAN, scope.shapes[-1]):
            continue  # with no break, the other shapes are one and the same line
        if count not in leaders:
            to_beat = min(leaders.values(), default=np.inf) + tuning.BEHIND_FEWER_BREAKS
            leaders[count] = candidate.criterion
        # The best with one more break is judged in any case, to show why it lost.
        best = min(judged, key=lambda c: c.criterion, default=candidate)
        is_rival = candidate.criterion == leaders[count] and count == len(best.breaks) + 1
        if is_rival or candidate.criterion <= min(
            to_beat, leaders[count] + tuning.BEHIND_OTHER_SHAPES
        ):
            judged.append(judge(y, filled, candidate, scope))
        else:
            others.append(candidate)
    return sorted(judged, key=lambda candidate: round(candidate.criterion, 6)) + others
