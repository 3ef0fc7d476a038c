"""A quick search for breaks of mixed kinds under one noise, which proves nothing.

It adds the break that lowers T ln SSR plus the prices most, and gives its neighbours their best
date and kind again. Once two additions in a row have not helped, it takes breaks out in the same
way. The best set of each size is kept.
"""

from bisect import bisect
from math import inf, log
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from skbreak.core.compiler import Floats
from skbreak.core.progress import tick
from skbreak.core.search.ramps import RampRegression, Window
from skbreak.model.noise import Noise
from skbreak.model.prices import Prices, Scope
from skbreak.model.terms import FOREVER, Break, Form, Kind
from skbreak.tuning import breaks as tuning

FLAT_KINDS = (Kind.JUMP, Kind.GRADUAL)  # those that a trend with no slope can have
_LENGTHS = (2, 3, 5, 8, 12, 18, 27, 40, 60)  # at which gradual shifts are looked for
_CHANGE, _DATE = attrgetter("change"), attrgetter("change.date")
_PATIENCE = 2
_MOST_PASSES = 6
_LONG = 10_000  # in a longer series kinks creep for long, and gain next to nothing by it


class Menu(NamedTuple):
    """The breaks that a search tries, in the order of `RampRegression.cheapest`."""

    rows: list[tuple[Kind, int]]  # each kind, with its length if it is gradual
    lengths: list[int]
    prices: Floats  # infinite for a kind that is not allowed

    @classmethod
    def of(cls, scope: Scope, prices: Prices, n_obs: int, sloped: bool) -> "Menu":
        """List the breaks of a trend that starts with a slope, or of one with none."""
        offered = {k: prices.of_kind[k] for k in scope.kinds if sloped or k in FLAT_KINDS}
        lengths = []
        if Kind.GRADUAL in offered and scope.known is None:
            tried = {max(length, scope.briefest) for length in _LENGTHS}
            lengths = sorted(n for n in tried if n <= n_obs * tuning.LONGEST_GRADUAL)
        rows = [(Kind.BOTH, 0), (Kind.JUMP, 0), (Kind.KINK, 0)]
        rows += [(Kind.GRADUAL, length) for length in lengths]
        return cls(rows, lengths, np.array([offered.get(kind, inf) for kind, _ in rows]))


class Problem(NamedTuple):
    """A series with no gaps, and what every search of it shares."""

    y: Floats
    scope: Scope
    prices: Prices
    least_ssr: float  # the search's sums lose what is smaller, and all such fits count as exact
    menus: tuple[Menu, Menu]  # without a slope, and with one
    scales: Floats | None  # of the rows' shocks, unless those are even

    @classmethod
    def of(
        cls, y: Floats, scope: Scope, prices: Prices, least_ssr: float, scales: Floats | None = None
    ) -> "Problem":
        """Prepare the searches."""
        flat, sloped = (Menu.of(scope, prices, len(y), sloped) for sloped in (False, True))
        return cls(y, scope, prices, least_ssr, (flat, sloped), scales)


class _Placed(NamedTuple):
    """A break, its price, and what it gained beyond that when it was last placed."""

    change: Break
    price: float
    surplus: float
    spans: list[tuple[int, int]]


class Stepwise:
    """Breaks that move, come and go, with `counts` dates among them in the end."""

    def __init__(
        self, problem: Problem, start: Form, noise: Noise, counts: range, tails: float = 1.0
    ) -> None:
        self.y, self.scope, self.prices, self.least_ssr, menus, scales = problem
        self.noise = noise
        self.counts = counts
        self.sloped = start.sloped
        self.best: dict[int, tuple[float, Form]] = {}  # by the number of dates
        self._least = inf  # of those criteria

        self._menu = menus[self.sloped]
        self._markups = np.array(
            [self.prices.markup(*row, noise, tails) for row in self._menu.rows]
        )
        self._fit = RampRegression(
            self.y, noise.whitener, self._menu.lengths, 2 * counts.stop, scales
        )
        if self.sloped:
            self._fit.add((0, FOREVER))
        self._placed: list[_Placed] = []
        self.n_dates = 0
        self.n_moves = 0
        for change in start.breaks:
            self._insert(change, self.prices.of_kind[change.kind])

    @property
    def form(self) -> Form:
        """Return the present form."""
        return Form(self.sloped, tuple(map(_CHANGE, self._placed)))

    def _deviance(self) -> float:
        return len(self.y) * log(max(self._fit.ssr, self.least_ssr))

    def _insert(self, change: Break, price: float) -> int:
        before = self._deviance()
        spans = change.spans
        for span in spans:
            self._fit.add(span)
        self.n_dates += 2 if change.length else 1
        surplus = before - self._deviance() - price * self.prices.factor(self.n_dates)
        place = bisect(self._placed, change.date, key=_DATE)
        self._placed.insert(place, _Placed(change, price, surplus, spans))
        return place

    def _delete(self, j: int) -> tuple[Break, float]:
        """Take a break out, and return it with its price."""
        change, price, _, spans = self._placed.pop(j)
        for span in spans:
            self._fit.remove(span)
        self.n_dates -= 2 if change.length else 1
        return change, price

    def _window(self, j: int) -> Window:
        """Return where a new break may lie that would be number j."""
        before, after = 0, len(self.y)
        first, last = self.scope.end, after - self.scope.end
        if j > 0:
            before = self._placed[j - 1].change.dates[-1]
            first = before + self.scope.shortest
        if j < len(self._placed):
            after = self._placed[j].change.date
            last = after - self.scope.shortest
        return first, last, before, after

    def _windows(self) -> list[Window]:
        return [self._window(j) for j in range(len(self._placed) + 1)]

    def _best_break(self, windows: list[Window]) -> tuple[Break, float] | None:
        """Return the best new break within some windows, and its price."""
        room = self.counts.stop - 1 - self.n_dates
        if room < 1:
            return None
        prices = self._menu.prices
        if room == 1:  # a gradual shift takes two dates
            prices = np.where([length for _, length in self._menu.rows], inf, prices)
        factor = self.prices.factor(self.n_dates + 1)
        picture = self.prices.picture
        best = self._fit.cheapest(windows, prices, self._markups, factor, picture, self.least_ssr)
        if best is None:
            return None
        row, date, price = best
        return Break(date, *self._menu.rows[row]), price

    def _move(self, j: int) -> bool:
        """Give break j its best date and kind, and tell whether they are new."""
        old, price = self._delete(j)
        window = self._window(j)
        if self.scope.known is not None or old.date in self.scope.kept:
            window = old.date, old.date, *window[2:]
        change, price = self._best_break([window]) or (old, price)
        self._insert(change, price)
        self.n_moves += 1
        return change != old

    def polish(self, first: int = 0, stop: int | None = None, settled: int | None = None) -> None:
        """Move some breaks, by default all, and then the neighbours of any that has moved."""
        count = len(self._placed)
        passes = _MOST_PASSES if len(self.y) <= _LONG else 1
        waiting = list(range(count)[max(first, 0) : stop])
        if settled in waiting:
            waiting.remove(settled)
        for _ in range(passes * min(count, len(waiting) + passes)):
            if not waiting:
                break
            j = waiting.pop(0)
            if self._move(j):
                waiting += [i for i in (j - 1, j + 1) if 0 <= i < count and i not in waiting]

    def record(self) -> bool:
        """Keep the present form if it is the best of its size, and tell if it leads all."""
        form = self.form
        prices = [placed.price for placed in self._placed]
        value = self._deviance() + self.prices.total(form, prices, self.noise)
        leads = value < self._least - 1e-6
        if self.n_dates in self.counts:
            self._least = min(self._least, value)
            if value < self.best.get(self.n_dates, (inf,))[0]:
                self.best[self.n_dates] = value, form
        return leads

    def add_best(self) -> bool:
        """Add the best break of any regime, if there is room for one."""
        if (best := self._best_break(self._windows())) is not None:
            place = self._insert(*best)
            self.polish(place - 1, place + 2, settled=place)
        return best is not None

    def drop_weakest(self) -> None:
        """Take out the break that gains least beyond its price."""
        free = [j for j, own in enumerate(self._placed) if own.change.date not in self.scope.kept]
        place = min(free, key=lambda j: self._placed[j].surplus)
        self._delete(place)
        self.polish(place - 1, place + 1)

    def run(self) -> list[tuple[float, Form]]:
        """Return the best form of each allowed size with its criterion, best first."""
        self.polish()
        self.record()
        failures = 0
        for _ in range(2 * self.counts.stop if self.scope.known is None else 0):
            tick("proposing dates")
            if not self.add_best():
                break
            failures = 0 if self.record() else failures + 1
            if failures >= _PATIENCE and self.n_dates >= self.counts.start:
                break
        failures = 0
        fewest = (
            max(self.counts.start, len(self.scope.kept), 1) if self.scope.known is None else inf
        )
        # A pair that did not help has been moved about already, and nothing is to be had from it.
        while self.n_dates > fewest and len(self._placed) > _PATIENCE and failures <= _PATIENCE:
            self.drop_weakest()
            failures = 0 if self.record() else failures + 1
        return sorted(self.best.values())

    def sharpen(self, j: int) -> float:
        """Put the best jump in place of a gradual shift, and return the rise in the deviance."""
        before = self._deviance()
        change, price = self._delete(j)
        gains = self._fit.gains()[0, change.date : change.dates[-1] + 1]
        self._insert(Break(change.date + int(gains.argmax()), Kind.JUMP), price)
        return self._deviance() - before

    def fit_ends(self, j: int) -> None:
        """Move both ends of a gradual shift, which the search had only at a few lengths."""
        (start, _, length), price = self._delete(j)
        first, last, _, _ = self._window(j)
        # With no slope to pay for, a long shift that runs to the end would undercut a kink.
        longest = len(self.y) if self.sloped else int(tuning.LONGEST_GRADUAL * len(self.y))
        lengths = range(self.scope.briefest, max(longest, length) + 1)
        gains: dict[tuple[int, int], float] = {}
        stride = max(length // 4, 1)
        while stride:
            for before in (start - stride, start, start + stride):
                for after in (start + length - stride, start + length, start + length + stride):
                    span = before, after - before
                    has_room = first <= before and after <= last
                    if has_room and span[1] in lengths and span not in gains:
                        gains[span] = self._fit.gain(span)
            best = max(gains, key=gains.__getitem__)
            if best == (start, length):
                stride //= 2
            start, length = best
        self._insert(Break(start, Kind.GRADUAL, length), price)
