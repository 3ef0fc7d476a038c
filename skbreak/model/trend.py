"""The fitted trend."""

from dataclasses import dataclass, replace

import numpy as np

from skbreak.core.compiler import Floats, Ints
from skbreak.core.design import Shape, term_names
from skbreak.model.terms import Form, design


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

    def __post_init__(self) -> None:
        for name in ("breaks", "coefficients"):
            frozen = np.array(getattr(self, name))
            frozen.flags.writeable = False
            object.__setattr__(self, name, frozen)

    @classmethod
    def of(cls, form: Form, coefficients: Floats, n_obs: int, root: float) -> "Trend":
        """Return the trend with these coefficients on the constant and on the form's columns."""
        return cls(form.shape, form.dates, coefficients, n_obs, root)

    @property
    def form(self) -> Form:
        """Return the trend without its coefficients."""
        return Form.uniform(self.shape, self.breaks)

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
        terms = self.terms
        changes = [terms.get(f"slope_{j + 1}", 0.0) for j in range(len(self.breaks))]
        return np.cumsum([terms.get("trend", 0.0), *changes])

    def design(self, times: Ints) -> Floats:
        """Return the regressors at any times."""
        return design([self.form], np.asarray(times))

    def at(self, times: Ints) -> Floats:
        """Return the trend's value at any times, inside or outside the sample."""
        values = self.design(times) @ self.coefficients
        if self.onward_slope is None:
            return values
        return values + (self.onward_slope - self.slopes[-1]) * np.maximum(times - self.n_obs, 0)
