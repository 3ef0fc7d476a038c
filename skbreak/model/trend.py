"""The fitted trend."""

from dataclasses import dataclass

import numpy as np

from skbreak.core.compiler import Floats, Ints
from skbreak.core.design import Shape, design_matrix, term_names


@dataclass(frozen=True, eq=False)
class Trend:
    """A fitted broken trend, which has a value at every time. Stored fits name this class.

    Time runs from 1 to `n_obs` in the sample that it was fitted on, by least squares on data
    quasi-differenced with `root`. After that it goes on with `onward_slope`, or with its last
    regime's slope if that is None.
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
        return design_matrix(times, self.breaks, self.shape)

    def at(self, times: Ints) -> Floats:
        """Return the trend's value at any times, inside or outside the sample."""
        values = self.design(times) @ self.coefficients
        if self.onward_slope is None:
            return values
        return values + (self.onward_slope - self.slopes[-1]) * np.maximum(times - self.n_obs, 0)
