"""What a trend must gain to be chosen. The winner has the least deviance plus prices."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from math import log, sqrt

import numpy as np
from scipy.special import ndtri

from skbreak.core.compiler import Floats
from skbreak.core.search.visibility import Picture, hidden_share
from skbreak.model.noise import Noise
from skbreak.model.noise_scale import Stretches, noise_dates, stuck_rows
from skbreak.model.terms import Form, Kind
from skbreak.tuning import breaks as tuning


@dataclass(frozen=True)
class Scope:
    """The trends that may be chosen."""

    kinds: tuple[Kind, ...]
    slopes: tuple[bool, ...]  # whether the trend may start with a slope, or with none
    counts: range  # of the dates
    shortest: int
    end: int
    floor: float  # a residual this small is rounding error
    briefest: int = 2  # the fewest observations that a gradual shift takes
    known: tuple[int, ...] | None = None
    kept: tuple[int, ...] = ()  # known dates, beside which others are searched for
    surcharge: float = 0.0  # on each date
    beyond: int = 0  # how many more dates are tried, to tell whether the limit holds any back
    is_limit_firm: bool = True  # or else those further dates are kept
    may_be_uneven: bool = True  # whether the size of the noise may change


class Prices:
    """The prices for one series. They are BIC's, raised in a short sample as AICc raises AIC's."""

    def __init__(
        self,
        y: Floats,
        n_obs: int,
        searched: bool,
        stretches: Stretches = (),
        kept: tuple[int, ...] = (),
    ) -> None:
        """Take a filled series with `n_obs` observed values. `searched` dates cost more."""
        self.n_obs = n_obs
        self.searched = searched
        self.noise_dates = noise_dates(stretches)
        self._kept = kept
        self._n_telling = n_obs - stuck_rows(stretches, len(y)).sum()
        self.of_coefficient = log(max(n_obs, 100))
        self.of_kind = {
            name: times_log * self.of_coefficient + more if searched else self._at_known_date(name)
            for name, (times_log, more) in tuning.PRICES.items()
        }
        time = np.arange(len(y)) - 0.5 * (len(y) - 1)
        around_line = y - y.sum() / len(y) - time * (time @ y) / (time @ time)
        sums = np.zeros(len(y) + 1)
        around_line.cumsum(out=sums[1:])
        plain = tuning.VISIBLE * sqrt(around_line @ around_line / len(y))
        self.picture: Picture = sums, plain, max(int(tuning.LASTING * len(y)), 1)

    def _at_known_date(self, kind: str) -> float:
        return self.of_coefficient * (2.0 if kind == Kind.BOTH else 1.0)

    def markup(self, kind: Kind, length: int, noise: Noise, tails: float) -> float:
        """Return the share by which a price rises if its break cannot be seen at all.

        The longer shocks last, the sooner a large one, or a volatile stretch, passes for a break.
        But single shocks average out over a gradual shift, and none makes a kink.
        """
        if not self.searched:
            return 0.0
        persistence = 0.5 * (1.0 + max(sum(noise.ar), 0.0)) if noise.stationary else 1.0
        share = 0.0 if kind == Kind.KINK else 1.0 / sqrt(max(length, 1))
        return persistence * (tuning.INVISIBLE * tails - 1.0) * share

    def each(
        self, form: Form, effects: Sequence[tuple[float, float]], noise: Noise, tails: float
    ) -> list[float]:
        """Return the price of each break, given its shift and its change of slope.

        Where the size of the noise changes too, that change has paid for the date.
        """
        ends = [0, *(change.dates[-1] for change in form.breaks)]
        starts = [*(change.date for change in form.breaks), len(self.picture[0]) - 1]
        prices = []
        for j, (change, effect) in enumerate(zip(form.breaks, effects, strict=True)):
            own, neighbours = (starts[j], ends[j + 1]), (ends[j], starts[j + 1])
            hidden = hidden_share(self.picture, *own, *effect, *neighbours)
            price = self.of_kind[change.kind]
            if change.date in self._kept:
                price, hidden = self._at_known_date(change.kind), 0.0
            elif change.date in self.noise_dates and not change.length:
                price = self._at_known_date(change.kind)
                hidden *= not noise.stationary
            prices.append(
                price * (1.0 + hidden * self.markup(change.kind, change.length, noise, tails))
            )
        return prices

    def factor(self, n_dates: int) -> float:
        """Return the factor on all prices, which grows as the observations are used up."""
        return self.n_obs / max(self._n_telling - n_dates - 4.0, 1.0)

    def total(self, form: Form, each: Sequence[float], noise: Noise) -> float:
        """Return the price of a trend, given those of its breaks."""
        kinds = [change.kind for change in form.breaks]
        first_line = self.of_coefficient * (2 if form.sloped else 1)
        price = (first_line + sum(each)) * self.factor(len(kinds) + kinds.count(Kind.GRADUAL))
        if len(kinds) > len(self._kept) and self.searched:
            if noise.stationary:
                price += tuning.STATIONARY[form.sloped]
            price += tuning.MIXING * (len(set(kinds)) - 1)
        return price


@lru_cache(maxsize=256)
def _normal_excess(n: int, count: int) -> float:
    """Return the expected sum of the `count` largest squares among n standard normal values."""
    return float((ndtri((np.arange(count) + 0.5) / (2.0 * n)) ** 2).sum())


def tails_of(shocks: Floats) -> float:
    """Return how far the largest squares exceed those of normal shocks, as a factor from 1 on."""
    n = len(shocks)
    count = max(min(tuning.TAIL_COUNT, n // 10), n // 100, 1)
    squares = shocks * shocks
    squares.partition(n - count)
    largest = squares[n - count :].sum()
    ratio = largest / (_normal_excess(n, count) * (shocks @ shocks) / n + 1e-300)
    return float(max(ratio / tuning.TAIL_ALLOWANCE, 1.0) ** tuning.TAIL_POWER)
