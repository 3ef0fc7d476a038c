"""The Wald statistics of Bai and Perron.

    supF(k) = (T - (k + 1) q - p) / (T k) (R delta)' (R V R')^-1 (R delta)

at the k dates of least squares, where R delta holds the changes from each regime to the next.
It is divided by k, and not by q.
"""

import numpy as np

from skbreak.core.compiler import Floats, Ints
from skbreak.core.regression.covariance import Errors, score_covariance
from skbreak.core.regression.least_squares import RegressionDesign, fit_at, solve
from skbreak.core.regression.moments import date_profile, running_moments

EXACT = 1e-20  # a fit that leaves less than this share of the series' squares has no noise


def wald(series: Floats, regressors: RegressionDesign, edges: Ints, errors: Errors) -> Floats:
    """Return each row's statistic at its own edges.

    It is computed as s' Var(s)^-1 s, with s the products of y with the break terms net of the
    model with no break. That is the same number, and it exists when a regime is short of rank.
    """
    fit, n_breaks = fit_at(series, regressors, edges), edges.shape[1] - 2
    identity, places = np.eye(fit.moments.shape[1]), regressors.positions(n_breaks + 1)
    pooled = identity[places].max(axis=0).T
    changes = identity[:, places[1:, : regressors.n_breaking].ravel()]
    shared = pooled.T @ fit.moments
    terms = changes - pooled @ solve(shared @ pooled, shared @ changes)
    score = terms.mT @ fit.products[..., None]
    covariance = terms.mT @ score_covariance(fit, regressors, errors, for_test=True) @ terms
    n_obs = edges[:, -1] - edges[:, 0]
    statistic = (score * solve(covariance, score)).sum(axis=(1, 2))
    statistic *= (n_obs - len(identity)) / (n_obs * n_breaks)
    floor = EXACT * np.vecdot(series, series)
    gain = (score * solve(terms.mT @ fit.moments @ terms, score)).sum(axis=(1, 2))
    noiseless = np.vecdot(fit.residuals, fit.residuals) <= floor
    return np.where(noiseless, np.where(gain <= floor, 0.0, np.inf), statistic)


def one_more_break(
    series: Floats, regressors: RegressionDesign, edges: Ints, shortest: int, errors: Errors
) -> Floats:
    """Return supF(l + 1 | l): the largest supF(1) of any regime taken as a sample of its own.

    It is zero if no regime has room for a break.
    """
    sums, largest = running_moments(series, regressors.columns), np.zeros(len(series))
    needed = max(2 * shortest, regressors.n_coefficients(1) + 2)
    for j in range(edges.shape[1] - 1):
        split = edges[:, [j, j, j + 1]]
        rows = np.flatnonzero(split[:, 2] - split[:, 0] >= needed)
        if len(rows):
            ssr = date_profile(sums, regressors.n_breaking, split, 1, shortest)
            split[:, 1] = ssr.argmin(axis=1)
            statistic = wald(series[rows], regressors, split[rows], errors)
            largest[rows] = np.maximum(largest[rows], statistic)
    return largest


def with_maxima(sup_f: Floats, weights: Floats) -> Floats:
    """Append to each row of supF(1) to supF(M) its maximum UDmax, and its weighted one WDmax."""
    return np.column_stack([sup_f, sup_f.max(axis=1), (sup_f * weights).max(axis=1)])
