"""The terms that come back with the calendar, or with a period that is no whole number.

A pattern is a smooth shape, with sharp edges at some places, plus peaks on single dates. The year,
the month and the holidays are one pattern each.
"""

from enum import StrEnum
from functools import cache
from typing import NamedTuple

import numpy as np

from skbreak.core.compiler import Flags, Floats, Ints
from skbreak.model.date_keys import date_in_year, day_of_month, days_left, keys_of

YEAR = 365.25  # in days, as is the month
MONTH = YEAR / 12.0
_LEAP_YEAR = 366

Peak = tuple[str, int, int]  # a rule, the days by which it is put off, and a key


class Source(StrEnum):
    """What a pattern comes back with. Stored fits hold the values."""

    YEAR = "year"
    MONTH = "month"
    HOLIDAYS = "holidays"
    COUNT = "count"


class Dates(NamedTuple):
    """Where each row stands. Days count from 1970 on the wall clock, or are 0 with no dates."""

    times: Ints
    days: Floats
    first_days: Ints  # of the days that the row covers
    last_days: Ints
    phases: Ints  # in the cycle of a whole number of rows

    def take(self, rows: Ints) -> "Dates":
        """Return some of the rows."""
        return Dates._make(field[rows] for field in self)

    @property
    def whole_days(self) -> Ints:
        """Return the day of each row's label."""
        return np.floor(self.days).astype(np.int64)


class Pattern(NamedTuple):
    """The form of one term, and its coefficients once it is fitted. Stored by position."""

    source: str
    period: float  # in observations, and 0 for holidays
    n_waves: int = 0
    edges: tuple[int, ...] = ()  # the days of the year or the month that start with a jump
    peaks: tuple[Peak, ...] = ()
    holidays: tuple[Ints, ...] = ()  # the sorted days of each name
    by_phase: Floats | None = None  # the size of a peak or a holiday, if a quiet day has less
    coefficients: Floats = np.empty(0)
    errors: Floats = np.empty(0)  # the standard error of each column's future effect
    relative: bool = False  # whether effects are shares of the rest of the series
    in_logs: bool = False  # whether those shares are logarithms of factors

    @property
    def n_events(self) -> int:
        """Return the number of peaks and holidays, which have the last columns."""
        return len(self.peaks) + len(self.holidays)

    @property
    def n_columns(self) -> int:
        """Return the number of coefficients."""
        return len(self.edges) + 2 * self.n_waves + self.n_events

    def _turns(self, dates: Dates) -> Floats:
        if self.source == Source.YEAR:
            return dates.days / YEAR
        if self.source == Source.MONTH:
            before, after = day_of_month(dates.whole_days), days_left(dates.whole_days)
            return (before + dates.days % 1.0) / (before + after + 1)
        return dates.times / self.period

    def _waves(self, dates: Dates) -> Floats:
        """Return the cosine and the sine of each order in turn."""
        first = np.exp(2j * np.pi * self._turns(dates))
        powers = np.cumprod(np.repeat(first[:, None], self.n_waves, axis=1), axis=1)
        return powers.view(np.float64)

    def _sawteeth(self, dates: Dates) -> Floats:
        """Return for each edge a line that falls through the cycle, and jumps back by 1."""
        days, edges = dates.whole_days, np.array(self.edges)
        if self.source == Source.MONTH:
            return 0.5 - (day_of_month(days)[:, None] - edges + 0.5) / MONTH
        return 0.5 - ((date_in_year(days)[:, None] - edges) % _LEAP_YEAR + 0.5) / _LEAP_YEAR

    def events(self, dates: Dates) -> Floats:
        """Return a column for each peak and holiday, which is 0 on other days."""
        keys = cache(lambda rule, delay: keys_of(rule, dates.whole_days - delay))
        columns = [keys(rule, delay) == key for rule, delay, key in self.peaks]
        for days in self.holidays:
            before = np.searchsorted(days, dates.first_days)
            columns.append(np.searchsorted(days, dates.last_days, side="right") - before)
        events = np.array(columns, dtype=np.float64).reshape(-1, len(dates.times)).T
        return events if self.by_phase is None else events * self.by_phase[dates.phases, None]

    def columns_at(self, dates: Dates) -> Floats:
        """Return the edges, the waves and the events."""
        none = np.empty((len(dates.times), 0))
        sawteeth = self._sawteeth(dates) if self.edges else none
        waves = self._waves(dates) if self.n_waves else none
        return np.hstack([sawteeth, waves, self.events(dates)])

    def scaled(self, factor: float) -> "Pattern":
        """Return the same in other units."""
        if self.relative:
            return self
        return self._replace(coefficients=factor * self.coefficients, errors=factor * self.errors)


class Recurring(NamedTuple):
    """The term of a pattern on a calendar, with a row for each time from 1 on."""

    pattern: Pattern
    values: Floats
    sizes: Floats | float = 1.0  # what a relative effect is a share of

    @classmethod
    def on(cls, dates: Dates, pattern: Pattern) -> "Recurring":
        """Lay a pattern on some dates."""
        return cls(pattern, pattern.columns_at(dates))

    def columns(self, times: Ints) -> Floats:
        """Return the rows at those times."""
        return self.values[times - 1]

    @property
    def effect(self) -> Floats:
        """Return the fitted effect at each time."""
        return self.sizes * (self.values @ self.pattern.coefficients)

    @property
    def yearly_events(self) -> Flags:
        """Tell for each time and column whether it is a holiday, or a peak of the year."""
        is_event = np.arange(self.values.shape[1])[::-1] < self.pattern.n_events
        return (self.values != 0.0) & is_event & (self.pattern.source != Source.MONTH)
