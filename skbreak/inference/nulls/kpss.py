"""Null distributions of the KPSS statistic with breaks: the limit, and a bootstrap."""

from functools import lru_cache

import numpy as np

from skbreak.core.compiler import Floats
from skbreak.core.design import Shape, design_matrix, shortest_regime, term_names
from skbreak.core.stationarity.kpss import TrendForm, kpss
from skbreak.inference.nulls.stationary_series import best_supported, bootstrap_draws, fit_sieve
from skbreak.inference.resampling import Run, Sieve
from skbreak.inference.tables import quantiles_of

_STEPS, _DRAWS = 400, 100_000
_RANDOM_TERMS = 40  # the smaller terms of the limit hardly vary, and enter through their mean

# The residuals of a random walk look like a stationary autoregression with a root near 1, and a
# null that copied it could never be rejected. So the coefficients add up to at most
# 1 - _MARGIN / sqrt(T). Set by simulation: a larger value gains power, and rejects more often when
# the errors are stationary but more persistent than that bound.
_MARGIN = 3.0


def dates_on_grid(fractions: Floats, n_steps: int, fewest: int) -> tuple[int, ...]:
    """Move break fractions to the nearest of `n_steps`, and apart if a regime would be too short.

    Reversing time leaves the limit as it is, so mirror images get the same dates.
    """
    room = fewest * np.arange(1, len(fractions) + 1)
    spare = np.maximum.accumulate(np.round(fractions * n_steps).astype(int) - room)
    dates = np.clip(spare, 0, n_steps - fewest * (len(fractions) + 1)) + room
    return tuple(min(dates.tolist(), (n_steps - dates[::-1]).tolist()))


@lru_cache(maxsize=1024)
def _quantiles_on_grid(shape: Shape, dates: tuple[int, ...], n_steps: int) -> Floats:
    basis = np.linalg.qr(design_matrix(np.arange(1, n_steps + 1), np.array(dates), shape))[0]
    partial_sums = (np.eye(n_steps) - basis @ basis.T).cumsum(axis=0) / n_steps
    weights = np.linalg.eigvalsh(partial_sums @ partial_sums.T)[::-1]
    rng = np.random.default_rng(0)
    terms = (weight * rng.standard_normal(_DRAWS) ** 2 for weight in weights[:_RANDOM_TERMS])
    return quantiles_of(sum(terms, np.full(_DRAWS, weights[_RANDOM_TERMS:].sum())))


def limit_quantiles(shape: Shape, fractions: Floats) -> Floats:
    """Return the limit's quantiles at known break fractions. The seed is fixed.

    On white noise V is a quadratic form, and so a sum of chi-squares weighted by its eigenvalues.
    """
    n_steps = _STEPS * (1 + len(fractions) // 40)
    return _quantiles_on_grid(
        shape, dates_on_grid(fractions, n_steps, shortest_regime(shape)), n_steps
    )


def _null_residuals(y: Floats, trend: TrendForm) -> Floats:
    """Return the residuals of the trend with as many of the estimated breaks as BIC supports.

    A spurious break kept in every draw would pin the search to its date, and the test would reject
    too seldom.
    """
    counts = range(trend.n_breaks + 1) if trend.known is None else [trend.n_breaks]
    fits = [trend._replace(n_breaks=m).residuals(y[None])[0] for m in counts]
    return best_supported(fits, [len(term_names(trend.shape, m)) + m for m in counts])


def sieve_draws(y: Floats, trend: TrendForm, bandwidth: int | str, run: Run) -> Floats:
    """Return V on stationary series like y. Each draw chooses its dates and bandwidth anew."""
    n_obs, errors = len(y), _null_residuals(y, trend)
    polynomial, shocks = fit_sieve(errors, n_obs)
    shrink = (1.0 - 0.1 / n_obs**0.5) ** np.arange(len(polynomial))
    while polynomial.sum() < min(_MARGIN / n_obs**0.5, 0.5):
        polynomial = polynomial * shrink

    def statistic(series: Floats) -> Floats:
        return kpss(trend.residuals(series), bandwidth, n_obs)[0]

    return bootstrap_draws(y - errors, Sieve(polynomial, shocks), statistic, run)
