"""The terms of a series' model. Each gives its columns at any times, which count from 1.

Every column of a trend is a ramp, min(max(t - start, 0), length). A jump is a ramp of length 1, a
kink one that goes on for ever, and the slope a kink at 0.
"""

from collections.abc import Iterable
from enum import StrEnum
from itertools import pairwise
from typing import NamedTuple, Protocol

import numpy as np

from skbreak.core.compiler import Floats, Ints
from skbreak.core.design import Shape
from skbreak.core.ramp_columns import fill_ramps

FOREVER = 2**40


class Term(Protocol):
    """A part of a series that is linear in its coefficients."""

    def columns(self, times: Ints) -> Floats:
        """Return a row for each time, inside or outside the sample."""


def design(terms: Iterable[Term], times: Ints) -> Floats:
    """Return a constant, and then the columns of each term."""
    return np.hstack([np.ones((len(times), 1)), *(term.columns(times) for term in terms)])


class Ramps(NamedTuple):
    """Ramps, as rows of a start and a length."""

    spans: Ints

    @classmethod
    def of(cls, spans: Iterable[tuple[int, int]]) -> "Ramps":
        """Collect pairs of a start and a length."""
        return cls(np.array(list(spans), dtype=np.int64).reshape(-1, 2))

    def columns(self, times: Ints) -> Floats:
        """Return each ramp's height. The slope's goes on before the sample."""
        out = np.empty((len(times), len(self.spans)))
        fill_ramps(np.array(self.spans), np.asarray(times, dtype=np.float64), out)
        return out


class Kind(StrEnum):
    """What happens at a break."""

    JUMP = "jump"
    KINK = "kink"
    BOTH = "both"
    GRADUAL = "gradual"  # two kinks whose slopes cancel


_KIND_OF_SHAPE = {Shape.SLOPE: Kind.KINK, Shape.BOTH: Kind.BOTH}


def kind_of(shape: Shape) -> Kind:
    """Return the kind of break that a shape has."""
    return _KIND_OF_SHAPE.get(shape, Kind.JUMP)


class Break(NamedTuple):
    """A change after `date` observations. A gradual shift takes `length` more."""

    date: int
    kind: Kind
    length: int = 0

    @property
    def dates(self) -> tuple[int, ...]:
        """Return its date, and for a gradual shift its end too."""
        return (self.date, self.date + self.length) if self.length else (self.date,)

    @property
    def spans(self) -> list[tuple[int, int]]:
        """Return the start and the length of each of its ramps."""
        date, kind, length = self
        if kind == Kind.BOTH:
            return [(date, 1), (date, FOREVER)]
        return [(date, FOREVER if kind == Kind.KINK else length or 1)]


class Form(NamedTuple):
    """A trend before its coefficients are known: whether it starts with a slope, and its breaks."""

    sloped: bool
    breaks: tuple[Break, ...] = ()

    @classmethod
    def uniform(cls, shape: Shape, dates: Ints) -> "Form":
        """Return the form whose breaks are all of the shape's kind."""
        return cls(shape != Shape.MEAN, tuple(Break(b, kind_of(shape)) for b in dates.tolist()))

    @property
    def dates(self) -> Ints:
        """Return the number of observations before each regime but the first."""
        return np.array([b for change in self.breaks for b in change.dates], dtype=np.int64)

    @property
    def n_dates(self) -> int:
        """Return the number of dates, of which a gradual shift has two."""
        return sum(2 if change.length else 1 for change in self.breaks)

    @property
    def last_date(self) -> int:
        """Return the number of observations before the last regime."""
        return self.breaks[-1].dates[-1] if self.breaks else 0

    @property
    def shape(self) -> Shape:
        """Return the smallest shape that can hold this form."""
        kinds = {change.kind for change in self.breaks}
        if kinds <= {Kind.JUMP}:
            return Shape.LEVEL if self.sloped else Shape.MEAN
        return Shape.BOTH if kinds & {Kind.JUMP, Kind.BOTH} else Shape.SLOPE

    @property
    def is_uniform(self) -> bool:
        """Tell whether the form has every term of its shape, as the exact search assumes."""
        shape = self.shape
        kinds = {change.kind for change in self.breaks}
        return self.sloped == (shape != Shape.MEAN) and kinds <= {kind_of(shape)}

    @property
    def spans(self) -> list[tuple[int, int]]:
        """Return the start and the length of each ramp."""
        slope = [(0, FOREVER)] if self.sloped else []
        return slope + [span for change in self.breaks for span in change.spans]

    def columns(self, times: Ints) -> Floats:
        """Return the ramps' heights."""
        return Ramps.of(self.spans).columns(times)

    def local_spans(self) -> list[tuple[int, int]]:
        """Return ramps with the same span that keep their digits, as each kink ends at the next.

        The coefficient of such a ramp is its regime's slope, and no longer the change in it.
        """
        spans, next_kink = self.spans, None
        for j in range(len(spans) - 1, -1, -1):
            start, length = spans[j]
            if length == FOREVER:
                spans[j] = start, FOREVER if next_kink is None else next_kink - start
                next_kink = start
        return spans

    def basis(self, n_obs: int) -> Floats:
        """Return a constant and the columns of `local_spans`, over a sample."""
        return Ramps.of([(0, 1), *self.local_spans()]).columns(np.arange(1, n_obs + 1))

    def from_local(self, coefficients: Floats) -> Floats:
        """Return the coefficients on `columns`, given those on `local_spans`."""
        kinks = [j for j, (_, length) in enumerate(self.spans) if length == FOREVER]
        changes = coefficients.copy()
        for earlier, later in pairwise(kinks):
            changes[later] -= coefficients[earlier]
        return changes

    def effects(self, coefficients: Floats) -> list[tuple[float, float]]:
        """Return each break's shift and its change of slope, from the coefficients on `columns`."""
        values = iter(coefficients[int(self.sloped) :].tolist())
        effects = []
        for _, kind, length in self.breaks:
            shift = 0.0 if kind == Kind.KINK else next(values) * max(length, 1)
            effects.append((shift, next(values) if kind in (Kind.KINK, Kind.BOTH) else 0.0))
        return effects


FLAT = Form(sloped=False)
LINE = Form(sloped=True)
