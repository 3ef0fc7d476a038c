"""GLS with AR(1) noise on a series that has gaps, and the values that best fill them.

Over a gap of g periods the noise follows u_t = a^g u_{t-g} + an error whose variance is
1 + a^2 + ... + a^(2g - 2). The filled series has the same fit, and the same sum of squares, as
the observed one.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import lstsq

from skbreak.core.compiler import Floats, Ints
from skbreak.core.design import Shape, slope_breaks, with_ends
from skbreak.model.seasons import Cycle, amplitudes, harmonics, moving_level


class Parts(NamedTuple):
    """A series' trend and seasons, and the series less its seasons with every gap filled."""

    trend: Floats
    seasonal: Floats
    filled: Floats


def regime_basis(n_obs: int, breaks: Ints, shape: Shape) -> Floats:
    """Return columns that span `design_matrix`, and keep their digits since each is local."""
    t, edges = np.arange(1.0, n_obs + 1)[:, None], with_ends(breaks, n_obs)
    inside = (t > edges[:-1]) & (t <= edges[1:])
    if not slope_breaks(shape):
        return (
            inside.astype(np.float64)
            if shape == Shape.MEAN
            else np.hstack([inside, t / n_obs - 0.5])
        )
    rising = inside * (t - edges[:-1]) / np.diff(edges)
    if shape == Shape.BOTH:
        return np.hstack([inside, 2.0 * rising - inside])
    none = np.zeros((n_obs, 1))
    return np.hstack([inside - rising, none]) + np.hstack([none, rising])


def _variances(a: float, gaps: Ints) -> Floats:
    return gaps.astype(np.float64) if a == 1.0 else (1.0 - a ** (2.0 * gaps)) / (1.0 - a * a)


def _whiten(x: Floats, seen: Ints, a: float) -> Floats:
    gaps, rows = np.diff(seen, prepend=-1), x[seen]
    rows[1:] -= a ** gaps[1:, None] * rows[:-1]
    return rows / np.sqrt(_variances(a, gaps))[:, None]


def _solve(x: Floats, y: Floats) -> tuple[Floats, float]:
    """Return the coefficients and the sum of squares. A second pass restores the lost digits."""
    gram, beta = x.T @ x, np.zeros(x.shape[1])
    norms = np.sqrt(np.diag(gram)) + 1e-150
    inverse = lstsq(gram / np.outer(norms, norms), np.eye(len(norms)), 1e-11)[0]
    for _ in range(2):
        beta += inverse @ (x.T @ (y - x @ beta) / norms) / norms
    return beta, float(((y - x @ beta) ** 2).sum())


def weighted_fit(y: Floats, design: Floats, a: float, weights: Floats) -> tuple[Floats, float]:
    """Return the coefficients and sum of squares when a row's variance is 1 over its weight.

    A quasi-difference mixes two rows, and gets the weight that their variances add up to.
    """
    seen = np.flatnonzero(~np.isnan(y))
    carried, variances = a ** (2.0 * np.diff(seen)), 1.0 / weights[seen]
    variances[1:] = (variances[1:] + carried * variances[:-1]) / (1.0 + carried)
    rows = _whiten(np.column_stack([design, y]), seen, a) / np.sqrt(variances)[:, None]
    return _solve(rows[:, :-1], rows[:, -1])


def fill_noise(noise: Floats, a: float) -> Floats:
    """Return the noise with each gap's expected values, given the observations on both sides."""
    missing, seen = np.flatnonzero(np.isnan(noise)), np.flatnonzero(~np.isnan(noise))
    places, values = np.append(-1, seen), np.append(0.0, noise[seen])
    before = np.searchsorted(places, missing) - 1
    after = np.minimum(before + 1, len(seen))
    since, until = missing - places[before], np.maximum(places[after] - missing, 0)
    surprise = (values[after] - a ** (since + until) * values[before]) * (until > 0)
    share = a**until * _variances(a, since) / _variances(a, since + until)
    filled = noise.copy()
    filled[missing] = a**since * values[before] + share * surprise
    return filled


def interpolate(y: Floats) -> Floats:
    """Return the series with straight lines across its gaps."""
    seen = np.flatnonzero(~np.isnan(y))
    return y if len(seen) == len(y) else np.interp(np.arange(len(y)), seen, y[seen])


def fit_parts(y: Floats, basis: Floats, a: float, cycle: Cycle | None, level: Floats) -> Parts:
    """Fit a trend, and seasons whose size follows what BIC picks, which may be `level`."""
    seen, k = np.flatnonzero(~np.isnan(y)), basis.shape[1]
    centre = y[seen[0]]
    fixed, response = np.hsplit(_whiten(np.column_stack([basis, y - centre]), seen, a), [k])
    designs = iter([np.empty((len(y), 0))])
    if cycle is not None:
        waves = harmonics(y - level, cycle)
        # A size that changes is tried only with four observations for each coefficient.
        sizes = [x for x in amplitudes(level) if x.shape[1] == 1 or 8 * len(waves.T) <= len(seen)]
        designs = ((size[:, :, None] * waves[:, None]).reshape(len(y), -1) for size in sizes)
    least = np.inf
    for design in designs:
        beta, ssr = _solve(np.hstack([fixed, _whiten(design, seen, a)]), response[:, 0])
        bic = len(seen) * np.log(ssr + 1e-26 * len(seen)) + len(beta) * np.log(len(seen))
        if bic < least:
            least, trend, seasonal = bic, centre + basis @ beta[:k], design @ beta[k:]
    noise = y - seasonal - trend
    return Parts(trend, seasonal, np.where(np.isnan(y), trend + fill_noise(noise, a), y - seasonal))


def rough_parts(y: Floats, cycle: Cycle | None) -> Parts:
    """Return first seasons around a moving average, before anything is known of the trend."""
    level, seasonal = interpolate(y), np.zeros(len(y))
    if cycle is not None:
        level = moving_level(level, cycle.period)
        seasonal = fit_parts(y, level[:, None] ** [0, 1], 0.0, cycle, level).seasonal
    return Parts(level, seasonal, interpolate(y - seasonal))
