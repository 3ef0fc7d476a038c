"""A quick search for breaks of mixed kinds under one noise, which proves nothing.

It adds the break that lowers T ln SSR plus the prices most, and gives its neighbours their best
date and kind again. Once two additions in a row have not helped, it takes breaks out in the same
way. The best set of each size is kept.
"""

from bisect import bisect
from math import inf, log
from typing import NamedTuple

import numpy as np

from skbreak.core.compiler import Floats
from skbreak.core.progress import tick
from skbreak.core.search.ramps import RampRegression
from skbreak.model.noise import Noise
from skbreak.model.prices import Prices, Scope, doubt_of
from skbreak.model.terms import Break, Form, Kind
from skbreak.tuning import breaks as tuning

FLAT_KINDS = (Kind.JUMP, Kind.GRADUAL)  # those that a trend with no slope can have
_LENGTHS = (2, 3, 5, 8, 12, 18, 27, 40, 60)  # at which gradual shifts are looked for
_PATIENCE = 2
_MOST_PASSES = 6
_LONG = 10_000  # in a longer series kinks creep for long, and gain next to nothing by it


class Problem(NamedTuple):
    """A series with no gaps, and what every search of it shares."""

    y: Floats
    scope: Scope
    prices: Prices
    least_ssr: float  # the search's sums lose what is smaller, and all such fits count as exact


class _Placed(NamedTuple):
    """A break, its price, and what it gained beyond that when it was last placed."""

    change: Break
    price: float
    surplus: float


class Stepwise:
    """Breaks that move, come and go, with `counts` dates among them in the end."""

    def __init__(
        self, problem: Problem, start: Form, noise: Noise, counts: range, tails: float = 1.0
    ) -> None:
        self.y, self.scope, self.prices, self.least_ssr = problem
        self.noise = noise
        self.counts = counts
        self.doubt = doubt_of(noise, tails)
        self.sloped = start.sloped
        self.best: dict[int, tuple[float, Form]] = {}  # by the number of dates

        kinds = [kind for kind in self.scope.kinds if self.sloped or kind in FLAT_KINDS]
        lengths = self._lengths() if Kind.GRADUAL in kinds else []
        self._rows = [(Kind.BOTH, 0), (Kind.JUMP, 0), (Kind.KINK, 0)]
        self._rows += [(Kind.GRADUAL, length) for length in lengths]
        self._wanted = np.array([float(kind in kinds) for kind, _ in self._rows])
        first, second = noise.lags[1:3].tolist()
        self._whitener = (first, second, noise.ma)
        self._fit = RampRegression(
            self.y, self._whitener, np.array(lengths, np.int64), 2 * counts.stop
        )
        if self.sloped:
            self._fit.add((0, len(self.y)))
        self._placed: list[_Placed] = []
        self.n_dates = 0
        self.n_moves = 0
        for change in start.breaks:
            self._insert(change, self.prices.of_kind[change.kind])

    def _lengths(self) -> list[int]:
        lengths = {max(length, self.scope.briefest) for length in _LENGTHS}
        longest = len(self.y) * tuning.LONGEST_GRADUAL if self.scope.known is None else 0
        return sorted(length for length in lengths if length <= longest)

    @property
    def form(self) -> Form:
        """Return the present form."""
        return Form(self.sloped, tuple(placed.change for placed in self._placed))

    def _deviance(self, gain: float = 0.0) -> float:
        return len(self.y) * log(max(self._fit.ssr - gain, self.least_ssr))

    def _insert(self, change: Break, price: float) -> int:
        before = self._deviance()
        for start, length in change.spans:
            self._fit.add((start, min(length, len(self.y))))
        self.n_dates += len(change.dates)
        surplus = before - self._deviance() - price * self.prices.factor(self.n_dates)
        place = self._place_of(change)
        self._placed.insert(place, _Placed(change, price, surplus))
        return place

    def _delete(self, j: int) -> _Placed:
        placed = self._placed.pop(j)
        for start, length in placed.change.spans:
            self._fit.remove((start, min(length, len(self.y))))
        self.n_dates -= len(placed.change.dates)
        return placed

    def _window(self, j: int) -> tuple[int, int]:
        """Return the first and the last legal date of a new break that would be number j."""
        first, last = self.scope.end, len(self.y) - self.scope.end
        if j > 0:
            first = self._placed[j - 1].change.dates[-1] + self.scope.shortest
        if j < len(self._placed):
            last = self._placed[j].change.date - self.scope.shortest
        return first, last

    def _windows(self) -> list[tuple[int, int]]:
        return [self._window(j) for j in range(len(self._placed) + 1)]

    def _best_break(self, windows: list[tuple[int, int]]) -> tuple[Break, float] | None:
        """Return the best new break within some windows, and its price."""
        room = self.counts.stop - 1 - self.n_dates
        factor = self.prices.factor(self.n_dates + 1)
        options = []
        for (kind, length), (gain, date, coefficient) in zip(
            self._rows, self._fit.scan(windows, self._wanted), strict=True
        ):
            if gain >= 0.0 and room > (1 if length else 0):
                value = self._deviance(gain) + factor * self.prices.of_kind[kind]
                options.append((value, date, kind, length, coefficient))
        least, best = inf, None
        for value, date, kind, length, coefficient in sorted(options):
            if value >= least:
                break
            change = Break(int(date), kind, length)
            price = self._price(change, coefficient)
            value += factor * (price - self.prices.of_kind[kind])
            if value < least:
                least, best = value, (change, price)
        return best

    def _place_of(self, change: Break) -> int:
        return bisect(self._placed, change.date, key=lambda placed: placed.change.date)

    def _price(self, change: Break, coefficient: float) -> float:
        j = self._place_of(change)
        before = self._placed[j - 1].change.dates[-1] if j else 0
        after = self._placed[j].change.date if j < len(self._placed) else len(self.y)
        shift, kink = coefficient * (change.length or 1), 0.0
        if change.kind == Kind.KINK:
            shift, kink = 0.0, coefficient
        return self.prices.of_break(change, shift, kink, (before, after), self.doubt)

    def _move(self, j: int) -> bool:
        """Give break j its best date and kind, and tell whether they are new."""
        old, price, _ = self._delete(j)
        window = self._window(j) if self.scope.known is None else (old.date, old.date)
        change, price = self._best_break([window]) or (old, price)
        self._insert(change, price)
        self.n_moves += 1
        return change != old

    def polish(self, first: int = 0, stop: int | None = None, settled: int | None = None) -> None:
        """Move some breaks, by default all, and then the neighbours of any that has moved."""
        count = len(self._placed)
        passes = _MOST_PASSES if len(self.y) <= _LONG else 1
        waiting = [j for j in range(count)[max(first, 0) : stop] if j != settled]
        for _ in range(passes * min(count, len(waiting) + passes)):
            if not waiting:
                break
            j = waiting.pop(0)
            if self._move(j):
                waiting += [i for i in (j - 1, j + 1) if 0 <= i < count and i not in waiting]

    def criterion(self) -> float:
        """Return the present deviance plus prices."""
        prices = [placed.price for placed in self._placed]
        return self._deviance() + self.prices.total(self.form, prices, self.noise)

    def record(self) -> bool:
        """Keep the present form if it is the best of its size, and tell if it leads all."""
        value = self.criterion()
        rivals = (old for count, (old, _) in self.best.items() if count in self.counts)
        leads = value < min(rivals, default=inf) - 1e-6
        if value < self.best.get(self.n_dates, (inf,))[0]:
            self.best[self.n_dates] = value, self.form
        return leads

    def add_best(self) -> bool:
        """Add the best break of any regime, if there is room for one."""
        if (best := self._best_break(self._windows())) is not None:
            place = self._insert(*best)
            self.polish(place - 1, place + 2, settled=place)
        return best is not None

    def _add_box(self) -> bool:
        """Add two jumps around a stretch that stands out of white noise, if it is worth both.

        They offset each other, so neither is found alone.
        """
        room = self.n_dates + 2 < self.counts.stop
        if any(self._whitener) or not room or Kind.JUMP not in self.scope.kinds:
            return False
        price, pulls = self.prices.of_kind[Kind.JUMP], self._fit.step_pulls()
        most = self._fit.ssr * -np.expm1(-1.5 * price / len(self.y))
        dates: tuple[int, ...] = ()
        for first, last in self._windows():
            width = self.scope.shortest
            while width <= min(last - first, len(self.y) // 3):
                sums = np.abs(pulls[first : last + 1 - width] - pulls[first + width : last + 1])
                i = int(sums.argmax())
                if sums[i] ** 2 / width > most:
                    most, dates = sums[i] ** 2 / width, (first + i, first + i + width)
                width += (width + 1) // 2
        places = [self._insert(Break(date, Kind.JUMP), price) for date in dates]
        if places:
            self.polish(places[0] - 1, places[1] + 2)
        return bool(places)

    def _merge_close_pairs(self) -> None:
        """Try one break in place of two close ones, which may stand around the true date."""
        for j in range(len(self._placed) - 2, -1, -1):
            first, second = (placed.change for placed in self._placed[j : j + 2])
            if second.date - first.dates[-1] < 2 * self.scope.shortest:
                before, pair = self.criterion(), [self._delete(j), self._delete(j)]
                self._insert(*(self._best_break([self._window(j)]) or pair[0][:2]))
                if self.criterion() >= before:
                    self._delete(j)
                    for change, price, _ in pair:
                        self._insert(change, price)

    def drop_weakest(self) -> None:
        """Take out the break that gains least beyond its price."""
        place = min(range(len(self._placed)), key=lambda j: self._placed[j].surplus)
        self._delete(place)
        self.polish(place - 1, place + 1)

    def run(self) -> list[tuple[float, Form]]:
        """Return the best form of each allowed size with its criterion, best first."""
        self.polish()
        self.record()
        failures = 0
        for _ in range(2 * self.counts.stop if self.scope.known is None else 0):
            tick("proposing dates")
            if not ((failures == 1 and self._add_box()) or self.add_best()):
                break
            failures = 0 if self.record() else failures + 1
            if failures >= _PATIENCE and self.n_dates >= self.counts.start:
                break
        if self.scope.known is None and len(self._placed) > _PATIENCE:
            self._merge_close_pairs()
            self.record()
        failures = 0
        fewest = max(self.counts.start, 1) if self.scope.known is None else inf
        # A pair that did not help has been moved about already, and nothing is to be had from it.
        while self.n_dates > fewest and len(self._placed) > _PATIENCE and failures <= _PATIENCE:
            self.drop_weakest()
            failures = 0 if self.record() else failures + 1
        return sorted(found for count, found in self.best.items() if count in self.counts)

    def sharpen(self, j: int) -> float:
        """Put the best jump in place of a gradual shift, and return the rise in the deviance."""
        before = self._deviance()
        change, price, _ = self._delete(j)
        date = self._fit.scan([(change.date, change.dates[-1])], self._wanted)[1][1]
        self._insert(Break(int(date), Kind.JUMP), price)
        return self._deviance() - before

    def fit_ends(self, j: int) -> None:
        """Move both ends of a gradual shift, which the search had only at a few lengths."""
        (start, _, length), price, _ = self._delete(j)
        first, last = self._window(j)
        gains: dict[tuple[int, int], float] = {}
        stride = max(length // 4, 1)
        while stride:
            for before in (start - stride, start, start + stride):
                for after in (start + length - stride, start + length, start + length + stride):
                    span = before, after - before
                    legal = first <= before and after <= last and span[1] >= self.scope.briefest
                    if legal and span not in gains:
                        gains[span] = self._fit.gain(span)
            best = max(gains, key=gains.__getitem__)
            if best == (start, length):
                stride //= 2
            start, length = best
        self._insert(Break(start, Kind.GRADUAL, length), price)
