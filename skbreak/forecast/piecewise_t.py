"""The distribution of g(S), for a Student t variable S and a rising, piecewise linear g.

One straight line gives a forecast's own distribution. A flat piece cuts it at zero, and many pieces
follow the inverse of a pipeline's transformers.

With k = 1 / degrees, which is 0 for the normal, and the density f and distribution F of S,

    E[S; S < s] = -(1 + k s^2) f(s) / (1 - k),
    E[S^2; S < s] = ((1 - k) s E[S; S < s] + F(s)) / (1 - 2 k).

So the mean and the variance are sums over the pieces.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtri, stdtrit
from scipy.stats import t as student

from skbreak.core.compiler import Flags, Floats

_FAR = 1e4  # the outermost knots, beyond which S has no weight


def standard_quantiles(probabilities: Floats, degrees: float) -> Floats:
    """Return quantiles of a Student t, in standard deviations."""
    if degrees == np.inf:
        return ndtri(probabilities)
    return stdtrit(degrees, probabilities) * np.sqrt(1.0 - 2.0 / degrees)


def _ratio(rise: Floats, run: Floats) -> Floats:
    return np.divide(rise, run, out=np.zeros_like(rise), where=run != 0.0)


def _line_at(x: Floats, xs: Floats, ys: Floats) -> tuple[Floats, Floats]:
    """Return the height and the slope at x of the lines through the knots on the last axis."""
    x = np.broadcast_to(x, xs.shape[:-1])[..., None]
    piece = np.clip(np.sum(xs <= x, axis=-1, keepdims=True) - 1, 0, xs.shape[-1] - 2)
    slope = np.take_along_axis(_ratio(np.diff(ys), np.diff(xs)), piece, -1)
    run = x - np.take_along_axis(xs, piece, -1)
    height = np.take_along_axis(ys, piece, -1) + slope * run
    return height[..., 0], slope[..., 0]


class PiecewiseT(NamedTuple):
    """An array of such distributions. The last axis runs over the knots of g."""

    scores: Floats
    values: Floats
    degrees: float

    @classmethod
    def of(cls, means: Floats, variances: Floats, degrees: float, cut: Flags) -> "PiecewiseT":
        """Return Student t distributions, with what is negative moved to zero where `cut`."""
        scale = np.sqrt(variances * (1.0 - 2.0 / degrees))
        has_corner = cut & (np.abs(means) < _FAR * scale)
        corner = np.where(has_corner, _ratio(-means, scale), 0.0)
        scores = np.stack(np.broadcast_arrays(-_FAR, corner, _FAR), axis=-1)
        values = means[..., None] + scale[..., None] * scores
        values[has_corner, 1] = 0.0
        return cls(scores, np.where(cut[..., None], np.maximum(values, 0.0), values), degrees)

    def at_score(self, score: Floats) -> Floats:
        """Return g."""
        return _line_at(np.clip(score, -_FAR, _FAR), self.scores, self.values)[0]

    def quantile(self, probability: Floats) -> Floats:
        """Return a quantile of each distribution."""
        return self.at_score(student.ppf(probability, self.degrees))

    def cdf(self, x: Floats) -> Floats:
        """Return the chance of x or less."""
        inside = student.cdf(_line_at(x, self.values, self.scores)[0], self.degrees)
        return np.select([x >= self.values[..., -1], x < self.values[..., 0]], [1.0, 0.0], inside)

    def log_density(self, x: Floats) -> Floats:
        """Return the log density of the continuous part."""
        score, slope = _line_at(x, self.values, self.scores)
        with np.errstate(divide="ignore"):
            return student.logpdf(score, self.degrees) + np.log(slope)

    def moments(self) -> tuple[Floats, Floats]:
        """Return the means and the variances."""
        s = self.scores
        k = 1.0 / self.degrees
        below = student.cdf(s, self.degrees)
        first = -(1.0 + k * s**2) * student.pdf(s, self.degrees) / (1.0 - k)
        second = ((1.0 - k) * s * first + below) / (1.0 - 2.0 * k)
        slope = _ratio(np.diff(self.values), np.diff(s))
        intercept = self.values[..., :-1] - slope * s[..., :-1]
        mean = np.sum(intercept * np.diff(below) + slope * np.diff(first), axis=-1)
        offset = intercept - mean[..., None]
        squares = offset**2 * np.diff(below) + 2.0 * offset * slope * np.diff(first)
        variance = np.sum(squares + slope**2 * np.diff(second), axis=-1)
        return mean, np.maximum(variance, 0.0)

    def transformed(self, grid: Floats, before: Floats, after: Floats) -> "PiecewiseT":
        """Return the result of a rising map, which takes `before` to `after` at the scores `grid`.

        The knots that there were stay, so a map that is a straight line is followed exactly.
        """
        old = [_line_at(value, before, after)[0] for value in np.moveaxis(self.values, -1, 0)]
        scores = np.concatenate([self.scores, np.broadcast_to(grid, after.shape)], axis=-1)
        values = np.concatenate([np.stack(old, axis=-1), after], axis=-1)
        return PiecewiseT(np.sort(scores), np.sort(values), self.degrees)
