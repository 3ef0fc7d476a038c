"""Fit a trend and seasons by GLS under a given noise, on a series that may have gaps."""

from typing import NamedTuple

import numpy as np

from skbreak.core.compiler import Floats, Ints
from skbreak.model.noise import WHITE_NOISE, Noise
from skbreak.model.seasons import Cycle, moving_level, seasonal_terms
from skbreak.model.terms import Form, Given, Term, design
from skbreak.model.trend import Trend


class Adjustment(NamedTuple):
    """What a fit allows for beside its trend. Stored fits hold these fields by position."""

    sp: int
    seasonal: Floats
    outliers: Ints  # positions from 0
    values: Floats  # the series less its seasons, with expected values at outliers and gaps

    def scaled(self, factor: float) -> "Adjustment":
        """Return the same in other units."""
        return self._replace(seasonal=factor * self.seasonal, values=factor * self.values)


def is_plain(y: Floats, adjustment: Adjustment) -> bool:
    """Tell whether the series has no seasons, no outlier and no gap."""
    return adjustment.sp == 1 and not len(adjustment.outliers) and not np.isnan(y).any()


def without(y: Floats, positions: Ints) -> Floats:
    """Return a copy in which these positions are missing."""
    y = y.copy()
    y[positions] = np.nan
    return y


def interpolate(y: Floats) -> Floats:
    """Return the series with straight lines across its gaps."""
    seen = np.flatnonzero(~np.isnan(y))
    return y if len(seen) == len(y) else np.interp(np.arange(len(y)), seen, y[seen])


def times_of(y: Floats) -> Ints:
    """Return the time of each row."""
    return np.arange(1, len(y) + 1)


def least_squares(x: Floats, y: Floats) -> tuple[Floats, float]:
    """Return the coefficients and the sum of squares. A second pass restores the lost digits."""
    gram = x.T @ x
    norms = np.sqrt(np.diag(gram)) + 1e-150
    scales = np.outer(norms, norms)
    values, vectors = np.linalg.eigh(gram / scales)
    kept = values > 1e-12 * values[-1]
    inverse = (vectors[:, kept] / values[kept]) @ vectors[:, kept].T / scales
    beta = inverse @ (y @ x)
    beta += inverse @ ((y - x @ beta) @ x)
    errors = y - x @ beta
    return beta, float(errors @ errors)


def _row_variances(weights: Floats, seen: Ints, root: float) -> Floats:
    """Return the variance of each whitened row, which mixes a row with the seen one before it."""
    own = 1.0 / weights[seen]
    carried = root ** (2.0 * np.diff(seen))
    return np.append(own[0], (own[1:] + carried * own[:-1]) / (1.0 + carried))


def fit_trend(
    y: Floats, form: Form, noise: Noise, root: float, weights: Floats | None = None
) -> tuple[Trend, float]:
    """Return the trend and its sum of squares. A row's variance is 1 over any weight."""
    seen = ~np.isnan(y)
    centre = y[seen.argmax()]
    rows = noise.whiten(np.column_stack([design([form.local()], times_of(y)), y - centre]), seen)
    if weights is not None:
        rows /= np.sqrt(_row_variances(weights, np.flatnonzero(seen), root))[:, None]
    beta, ssr = least_squares(rows[:, :-1], rows[:, -1])
    coefficients = np.append(centre + beta[0], form.from_local(beta[1:]))
    return Trend.of(form, coefficients, len(y), root), ssr


def adjust(
    y: Floats, outliers: Ints, trend: Term, noise: Noise, cycle: Cycle | None, level: Floats
) -> Adjustment:
    """Fit the trend with the seasons that BIC picks, whose size may follow a rough `level`."""
    y = without(y, outliers)
    seen = ~np.isnan(y)
    n_seen = np.count_nonzero(seen)
    centre = y[seen.argmax()]
    basis = design([trend], times_of(y))
    fixed = noise.whiten(np.column_stack([basis, y - centre]), seen)
    least = np.inf
    for seasons in seasonal_terms(y, level, cycle) if cycle else [Given(basis[:, :0])]:
        waves = seasons.columns(times_of(y))
        x = np.hstack([fixed[:, :-1], noise.whiten(waves, seen)]) if cycle else fixed[:, :-1]
        beta, ssr = least_squares(x, fixed[:, -1])
        bic = n_seen * np.log(ssr + 1e-26 * n_seen) + len(beta) * np.log(n_seen)
        if bic < least:
            least = bic
            fitted = centre + basis @ beta[: basis.shape[1]]
            seasonal = waves @ beta[basis.shape[1] :]
    values = y - seasonal
    if n_seen < len(y):
        values = np.where(seen, values, fitted + noise.fill(values - fitted))
    return Adjustment(cycle.period if cycle else 1, seasonal, outliers, values)


def adjust_again(
    y: Floats, form: Form, noise: Noise, cycle: Cycle | None, old: Adjustment
) -> Adjustment:
    """Fit a new trend and the seasons together, without the same outliers."""
    level = old.values
    if cycle is not None:
        trend = fit_trend(level, form, noise, 0.0)[0].at(times_of(y))
        level = trend + moving_level(level - trend, cycle.period)
    return adjust(y, old.outliers, form.local(), noise, cycle, level)


def adjust_roughly(y: Floats, outliers: Ints, cycle: Cycle | None) -> Adjustment:
    """Return first seasons around a moving average, before anything is known of the trend."""
    kept = without(y, outliers)
    if cycle is None:
        return Adjustment(1, np.zeros(len(y)), outliers, interpolate(kept))
    level = moving_level(interpolate(kept), cycle.period)
    first = adjust(y, outliers, Given(level[:, None]), WHITE_NOISE, cycle, level)
    return first._replace(values=interpolate(kept - first.seasonal))
