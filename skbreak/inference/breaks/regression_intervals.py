"""Confidence intervals for the dates of breaks in a regression (Bai, 1997).

With D the change in the coefficients, Q_i the mean of z z' and O_i the long-run covariance of z u
in the regimes before and after,

    xi = D'Q_2 D / D'Q_1 D,        phi = D'O_2 D / D'O_1 D,        L = (D'Q_1 D)^2 / D'O_1 D,

and L times the date's error tends to the argmax of a two-sided Brownian motion with drift.

That takes the regressors near the break to be like those of its regimes, and D as known, so it
covers too rarely with persistent regressors or a moderate break. Inverting the likelihood ratio
(Eo and Morley, 2015) assumes neither. At the true date the sum of squares exceeds its minimum by
D'O D / D'Q D times the larger of two chi-square(2) variables. The dates that pass need not be
adjacent. Those beyond a ridge, which the same test rejects even against the worst of them, belong
to another minimum.
"""

import numpy as np
from scipy.optimize import brentq
from scipy.special import erfcx

from skbreak.core.compiler import Floats, Ints
from skbreak.core.regression.covariance import Errors, regime_covariances
from skbreak.core.regression.least_squares import Fit, RegressionDesign

_RATIO_BOUND = 1e6  # past it the tail has reached its limit, and its terms would cancel


def _tail(x: float, ratio: float) -> float:
    """Return the chance of an error beyond x on one side, in the units of that side."""
    r, root = float(np.clip(ratio, 1.0 / _RATIO_BOUND, _RATIO_BOUND)), np.sqrt(x / 2.0)
    factor = (1.0 + 2.0 * r) / (r * (1.0 + r))
    terms = (x / 2.0 - 2.0 + factor * (1.0 + 2.0 * r)) * erfcx(root / 2.0)
    terms -= factor * erfcx((r + 0.5) * root) + 2.0 * root / np.sqrt(np.pi)
    return float(0.5 * np.exp(-x / 8.0) * terms)


def _reach(chance: float, ratio: float) -> float:
    """Return the x whose tail has this chance, or zero if the whole side has less."""
    if _tail(0.0, ratio) <= chance:
        return 0.0
    return brentq(lambda x: _tail(x, ratio) - chance, 0.0, 1000.0, xtol=1e-10)


def date_interval(date: int, signal: Floats, noise: Floats, coverage: float) -> Floats:
    """Return the unrounded ends, from D'Q D and D'O D before and after the break."""
    if not noise.max() > 0.0:
        return np.array([date, date], dtype=np.float64)
    if not signal.min() > 0.0:  # a regime in which the change leaves no trace
        return np.array([-np.inf, np.inf])
    chance, scale = (1.0 - coverage) / 2.0, noise / signal**2
    with np.errstate(divide="ignore"):
        ratio = (signal[1] * noise[0]) / (signal[0] * noise[1])
        return date + np.array(
            [-_reach(chance, 1.0 / ratio) * scale[1], _reach(chance, ratio) * scale[0]]
        )


def likely_dates(date: int, first: int, ssr: Floats, terms: Floats, coverage: float) -> Ints:
    """Return the first and last date that the likelihood ratio keeps, in the stretch around `date`.

    `ssr` has the dates from `first` on, and `terms` is one break's part of `interval_terms`. The
    noisier side sets the scale.
    """
    signal, noise = terms
    scale = np.divide(noise, signal, out=np.zeros(2), where=signal > 0.0).max()
    bar = -2.0 * np.log(1.0 - np.sqrt(coverage)) * scale
    excess = ssr - ssr[date - first]
    stretch = np.cumsum(excess - bar > bar)
    kept = (excess <= bar) & (stretch == stretch[date - first])
    return first + np.flatnonzero(kept)[[0, -1]]


def interval_terms(fit: Fit, regressors: RegressionDesign, errors: Errors) -> Floats:
    """Return D'Q D and D'O D, by break, kind and side, for a fit of one series."""
    edges, q = fit.edges[0], regressors.n_breaking
    own = regressors.positions(len(edges) - 1)[:, :q]
    moments = fit.moments[0][own[:, :, None], own[:, None]] / np.diff(edges)[:, None, None]
    covariances = regime_covariances(fit, regressors, errors)[0]
    terms = np.empty((len(edges) - 2, 2, 2))
    for j, change in enumerate(np.diff(fit.coefficients[0][own], axis=0)):
        terms[j] = [matrix[j : j + 2] @ change @ change for matrix in (moments, covariances)]
    return terms.clip(0.0)
