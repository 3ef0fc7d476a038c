"""The sets of dates that a search tries, and the lags that it may use at each."""

from typing import NamedTuple

import numpy as np

from skbreak.core.compiler import Ints
from skbreak.core.lanes import LANES
from skbreak.core.min_t.t_ratios import Lags
from skbreak.core.progress import WORK_PER_CALL

_PASSES = 20  # over the residuals of each candidate, roughly
_MOST_BLOCKS = 64  # of candidates in one call, so that their sums stay in the processor's cache


def nearest(x: float) -> int:
    """Round to an integer, with halves going up."""
    return int(x + 0.5 + 1e-9)


class DateRange(NamedTuple):
    """One or two dates from `first` to `last`, at least `gap` apart."""

    n_breaks: int
    first: int
    last: int
    gap: int

    @property
    def size(self) -> int:
        """Return the number of candidates."""
        n = max(self.last - self.first + 1 - self.gap * (self.n_breaks - 1), 0)
        return n if self.n_breaks == 1 else n * (n + 1) // 2

    def candidates(self) -> Ints:
        """Return a row for each set of dates, the earliest first."""
        if self.n_breaks == 1:
            return np.arange(self.first, self.last + 1)[:, None]
        return self.first + np.column_stack(np.triu_indices(self.last - self.first + 1, self.gap))


class Search(NamedTuple):
    """How the dates and the lag are chosen, whatever the length of the series."""

    n_breaks: int
    trim: float  # as a share of the sample
    known: tuple[int, ...] | None
    lags: Lags

    def candidates(self, dates: DateRange) -> Ints:
        """Return the known dates as the only candidate, or else all in the range."""
        if self.known is None and self.n_breaks:
            return dates.candidates()
        return np.array([self.known or ()], dtype=np.int64)


def chunks(candidates: Ints, n_obs: int) -> list[slice]:
    """Split the candidates into those of one call each. The first chunk is the largest."""
    size = LANES * max(1, min(int(WORK_PER_CALL / (_PASSES * n_obs * LANES)), _MOST_BLOCKS))
    return [slice(start, start + size) for start in range(0, len(candidates), size)]
