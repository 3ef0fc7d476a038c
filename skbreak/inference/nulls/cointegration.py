"""Null distributions of the Arai-Kurozumi statistic: the limit, and a bootstrap."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from skbreak.core.cointegration.arai_kurozumi import Relation
from skbreak.core.compiler import Floats
from skbreak.core.progress import tick
from skbreak.inference.nulls import stationary_series
from skbreak.inference.nulls.kpss import dates_on_grid
from skbreak.inference.resampling import Run, Sieve
from skbreak.inference.tables import quantiles_of

_STEPS = 400
_PER_DESIGN = 25  # draws of the errors that share one draw of the regressors


def _limit_draws(
    n_regressors: int, has_trend: bool, regime: bool, dates: Floats, n_steps: int, n_designs: int
) -> Floats:
    """Return draws of the integral of Q^2 (Theorem 3.1), minimised over the rows of `dates`.

    Q is the partial sum of white noise that has been regressed on Brownian motions and on the
    deterministic terms. The break terms are partialled out last, once for each row of dates.
    """
    rng = np.random.default_rng(0)
    after = np.arange(1, n_steps + 1)[:, None] > dates[:, None]  # candidate, time, break
    draws = []
    for design in range(n_designs):
        x = rng.standard_normal((n_steps, n_regressors)).cumsum(axis=0)
        relation = Relation(x, has_trend, regime, None, False, 0)
        q = np.linalg.qr(relation.design(np.empty(0, dtype=np.int64), None))[0]
        errors = rng.standard_normal((n_steps, _PER_DESIGN))
        errors -= q @ (q.T @ errors)
        paths = errors.cumsum(axis=0)
        squares = np.einsum("ij,ij->j", paths, paths)
        if dates.shape[1]:
            d = (after[..., None] * relation.breaking[:, None]).reshape(len(dates), n_steps, -1)
            d -= q @ (q.T @ d)
            shifts = np.linalg.solve(d.mT @ d, d.mT @ errors)
            d = d.cumsum(axis=1)
            change = (shifts * (d.mT @ d @ shifts - 2.0 * d.mT @ paths)).sum(axis=1)
            squares = squares + change.min(axis=0)
        draws.append(squares / n_steps**2)
        if design % 100 == 99:
            tick("simulating the limit")
    return np.concatenate(draws)


@lru_cache(maxsize=1024)
def _quantiles_on_grid(
    n_regressors: int, has_trend: bool, regime: bool, dates: tuple[int, ...], n_steps: int
) -> Floats:
    row = np.array(dates, dtype=np.float64)[None]
    return quantiles_of(_limit_draws(n_regressors, has_trend, regime, row, n_steps, 4000))


def limit_quantiles(n_regressors: int, has_trend: bool, regime: bool, fractions: Floats) -> Floats:
    """Return the limit's quantiles at given break fractions. The seed is fixed."""
    fewest = 2 + n_regressors * regime
    n_steps = _STEPS * (1 + (n_regressors + fewest * (len(fractions) + 1)) // 80)
    dates = dates_on_grid(fractions, n_steps, fewest)
    return _quantiles_on_grid(n_regressors, has_trend, regime, dates, n_steps)


@lru_cache(maxsize=128)
def infimum_quantiles(n_regressors: int, has_trend: bool, regime: bool, trim: float) -> Floats:
    """Return the quantiles of the limit's infimum over fractions from `trim` to 1 - `trim`."""
    n_steps = max(_STEPS // 2, 10 * n_regressors)
    first = max(round(trim * n_steps), 2 + n_regressors * regime)
    dates = np.arange(first, n_steps - first + 1.0)[:, None]
    return quantiles_of(_limit_draws(n_regressors, has_trend, regime, dates, n_steps, 800))


def bootstrap_draws(
    fitted: Floats,
    errors: Floats,
    rows: slice,
    statistic: Callable[[Floats], Floats],
    run: Run,
    root: float | None,
) -> Floats:
    """Return the statistic on series made of the fitted values and new stationary errors.

    The regressors stay as they are. The errors follow an autoregression of the residuals, of the
    order that BIC picks, or else one of order 1 with the given root.
    """
    n_obs = len(fitted)
    if root is None:
        polynomial, shocks = stationary_series.fit_sieve(errors, n_obs)
    else:
        polynomial, shocks = Sieve.of(np.array([1.0, -root]), errors)
    sieve = Sieve(polynomial, np.pad(shocks, (rows.start, n_obs - rows.stop), mode="reflect"))
    return stationary_series.bootstrap_draws(fitted, sieve, statistic, run)
