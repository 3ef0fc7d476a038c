"""The fitted trend."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from skbreak.core.compiler import Floats, Ints
from skbreak.core.design import Shape, term_names
from skbreak.model.terms import FOREVER, Break, Form, Kind, design


@dataclass(frozen=True, eq=False)
class Trend:
    """A fitted broken trend, which has a value at every time. Stored fits name this class.

    Time runs from 1 to `n_obs` in the sample that it was fitted on. Its dates were searched for on
    data quasi-differenced with `root`. After the sample it goes on with `onward_slope`, or with its
    last regime's slope if that is None.
    """

    shape: Shape
    breaks: Ints
    coefficients: Floats  # on the columns of `design_matrix`
    n_obs: int
    root: float
    onward_slope: float | None = None
    # If not every term of the shape was fitted: whether the first slope was, and each break
    chosen: tuple[bool, tuple[tuple[int, str, int], ...]] | None = None

    def __post_init__(self) -> None:
        for name in ("breaks", "coefficients"):
            frozen = np.array(getattr(self, name))
            frozen.flags.writeable = False
            object.__setattr__(self, name, frozen)

    @classmethod
    def of(
        cls, form: Form, coefficients: Floats, n_obs: int, root: float, onward: float | None = None
    ) -> "Trend":
        """Return the trend with these coefficients on the constant and on the form's columns."""
        if form.is_uniform:
            return cls(form.shape, form.dates, coefficients, n_obs, root, onward)
        wide = Form.uniform(form.shape, form.dates).spans
        values = dict.fromkeys(wide, 0.0)
        for (start, length), value in zip(form.spans, coefficients[1:], strict=True):
            if length in (1, FOREVER):
                values[start, length] = value
            else:
                values[start, FOREVER], values[start + length, FOREVER] = value, -value
        chosen = form.sloped, tuple((b, str(kind), length) for b, kind, length in form.breaks)
        coefficients = np.array([coefficients[0], *values.values()])
        return cls(form.shape, form.dates, coefficients, n_obs, root, onward, chosen)

    @property
    def form(self) -> Form:
        """Return the terms that were fitted."""
        if self.chosen is None:
            return Form.uniform(self.shape, self.breaks)
        sloped, breaks = self.chosen
        return Form(sloped, tuple(Break(b, Kind(kind), length) for b, kind, length in breaks))

    @property
    def effects(self) -> list[tuple[float, float]]:
        """Return the shift and the change of slope of each of the form's breaks."""
        terms, effects, j = self.terms, [], 1
        for change in self.form.breaks:
            shift, kink = terms.get(f"level_{j}", 0.0), terms.get(f"slope_{j}", 0.0)
            effects.append((kink * change.length, 0.0) if change.length else (shift, kink))
            j += len(change.dates)
        return effects

    def scaled(self, factor: float) -> "Trend":
        """Return the trend in other units."""
        onward = None if self.onward_slope is None else factor * self.onward_slope
        return replace(self, coefficients=factor * self.coefficients, onward_slope=onward)

    @property
    def terms(self) -> dict[str, float]:
        """Return the coefficients by name."""
        names = term_names(self.shape, len(self.breaks))
        return dict(zip(names, self.coefficients.tolist(), strict=True))

    @property
    def slopes(self) -> Floats:
        """Return each regime's slope."""
        return np.array(self._lines()[1])

    def _lines(self) -> tuple[list[float], list[float]]:
        """Return each regime's value at the time before it starts, and its slope."""
        terms = self.terms
        starts, slopes = [terms["const"]], [terms.get("trend", 0.0)]
        for j, (before, date) in enumerate(pairwise([0, *self.breaks.tolist()]), 1):
            starts.append(
                starts[-1] + (terms.get(f"level_{j}", 0.0) + slopes[-1] * (date - before))
            )
            slopes.append(slopes[-1] + terms.get(f"slope_{j}", 0.0))
        return starts, slopes

    def design(self, times: Ints) -> Floats:
        """Return the regressors at any times."""
        return design([self.form], np.asarray(times))

    def at(self, times: Ints) -> Floats:
        """Return the trend's value at any times, inside or outside the sample."""
        times = np.asarray(times)
        starts, slopes = np.array(self._lines())
        edges = np.concatenate(([0], self.breaks))
        regime = self.breaks.searchsorted(times)
        values = starts[regime] + slopes[regime] * (times - edges[regime])
        if self.onward_slope is None:
            return values
        return values + (self.onward_slope - slopes[-1]) * np.maximum(times - self.n_obs, 0)
