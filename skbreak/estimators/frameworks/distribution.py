"""What `predict_proba` returns."""

from collections.abc import Callable
from importlib.util import find_spec
from typing import Any

import numpy as np
import pandas as pd
from scipy.stats import t as student

from skbreak.core.compiler import Floats
from skbreak.forecast.piecewise_t import PiecewiseT

# sktime's distributions are skpro's if that is installed, and else stand-ins of its own.
if find_spec("skpro") is None:
    from sktime.base._proba._base import BaseDistribution
else:
    from skpro.distributions.base import BaseDistribution

# The scores at which a pipeline's inverse is read. Beyond them it is taken to go on straight,
# since the exponential of a Student t has no variance. For 8 degrees that is 0.1% of the weight.
_GRID = np.linspace(-5.0, 5.0, 41)
_ENERGY_NODES = 200


class ForecastDistribution(BaseDistribution):
    """The distribution of each forecast: a Student t, bent by any cut at zero or transformer.

    Parameters
    ----------
    scores, values : ndarray
        For each row and column, the quantiles ``values`` at the t's quantiles ``scores``.
    degrees : float
        The degrees of freedom. Infinity gives the normal.
    index, columns : Index
        The dates and the variables.
    """

    _tags = {
        "capabilities:approx": ["energy", "pdfnorm"],
        "capabilities:exact": ["mean", "var", "pdf", "log_pdf", "cdf", "ppf"],
        "distr:measuretype": "mixed",
    }

    def __init__(
        self, scores: Floats, values: Floats, degrees: float, index: Any = None, columns: Any = None
    ) -> None:
        self.scores = scores
        self.values = values
        self.degrees = degrees
        super().__init__(index=index, columns=columns)

    @property
    def _law(self) -> PiecewiseT:
        return PiecewiseT(self.scores, self.values, self.degrees)

    def _subset_params(self, rowidx: Any, colidx: Any, **_: Any) -> dict[str, Any]:
        rows = slice(None) if rowidx is None else rowidx
        columns = slice(None) if colidx is None else colidx
        return {
            "scores": self.scores[:, columns][rows],
            "values": self.values[:, columns][rows],
            "degrees": self.degrees,
        }

    def _labelled(self, numbers: Floats) -> Any:
        if self.index is None:
            return float(numbers)
        return pd.DataFrame(numbers, self.index, self.columns)

    def _apply(self, function: Callable[[PiecewiseT, Floats], Floats], x: Any) -> Any:
        part = self.loc[x.index, x.columns] if isinstance(x, pd.DataFrame) else self
        return part._labelled(function(part._law, np.asarray(x, dtype=float)))

    def ppf(self, p: Any) -> Any:
        """Return the quantiles at the probabilities p."""
        return self._apply(PiecewiseT.quantile, p)

    def cdf(self, x: Any) -> Any:
        """Return the chance of x or less."""
        return self._apply(PiecewiseT.cdf, x)

    def log_pdf(self, x: Any) -> Any:
        """Return the log of ``pdf``."""
        return self._apply(PiecewiseT.log_density, x)

    def pdf(self, x: Any) -> Any:
        """Return the density, which leaves out any weight that a cut puts on zero."""
        return np.exp(self.log_pdf(x))

    def mean(self) -> Any:
        """Return the means. The point forecast is the median."""
        return self._labelled(self._law.moments()[0])

    def var(self) -> Any:
        """Return the variances."""
        return self._labelled(self._law.moments()[1])

    @property
    def mu(self) -> Any:
        """The means, under the name that a normal distribution has for them."""
        return self.mean()

    @property
    def sigma(self) -> Any:
        """The standard deviations."""
        return np.sqrt(self.var())

    def energy(self, x: Any = None) -> Any:
        """Return the expected distance to x, or between two draws, summed over the columns."""
        if isinstance(x, pd.DataFrame):
            return self.loc[x.index, x.columns].energy(x.to_numpy())
        nodes, weights = np.polynomial.legendre.leggauss(_ENERGY_NODES)  # in 2 p - 1
        scores = student.ppf((nodes + 1.0) / 2.0, self.degrees)
        quantiles = np.stack([self._law.at_score(score) for score in scores], axis=-1)
        if x is None:
            distance = quantiles @ (nodes * weights)
        else:
            distance = np.abs(quantiles - np.asarray(x)[..., None]) @ weights / 2.0
        if self.index is None:
            return float(distance)
        return pd.DataFrame({"energy": distance.sum(axis=1)}, self.index)

    def transformed(self, inverse: Callable[[Any], Any]) -> "ForecastDistribution | None":
        """Return what a map of frames of quantiles makes of this, or None if it alters the size."""
        before = np.stack([self._law.at_score(score) for score in _GRID], axis=-1)
        columns = pd.MultiIndex.from_product([self.columns, student.cdf(_GRID, self.degrees)])
        with np.errstate(all="ignore"):
            frame = inverse(pd.DataFrame(before.reshape(len(before), -1), self.index, columns))
        if frame.size != before.size:
            return None
        # Where the inverse is not defined, as Box-Cox's is not far out, its last value stays.
        lines = pd.DataFrame(frame.to_numpy().reshape(-1, len(_GRID)))
        after = lines.where(np.isfinite(lines)).ffill(axis=1).bfill(axis=1).to_numpy()
        law = self._law.transformed(_GRID, before, np.sort(after.reshape(before.shape)))
        return ForecastDistribution(*law, frame.index, self.columns)
