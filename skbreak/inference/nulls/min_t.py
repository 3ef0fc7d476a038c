"""Null distributions of the Lee-Strazicich and Gregory-Hansen statistics.

Under the null they depend on no parameter of the data, so the test is repeated on Gaussian random
walks. Those have the series' own length up to a bound, past which the distribution has settled.
"""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from skbreak.core.cointegration.gregory_hansen import STATISTICS, GregoryHansen
from skbreak.core.compiler import Floats, Ints
from skbreak.core.design import Shape
from skbreak.core.min_t.date_sets import Search
from skbreak.core.regression.least_squares import RegressionDesign
from skbreak.core.unit_root.lee_strazicich import LeeStrazicich
from skbreak.inference.nulls.integrated_series import fit_null
from skbreak.inference.resampling import Run, replicate

# The longest walks, by the number of breaks. Longer ones cost their length squared or cubed, and
# would make the test a little less conservative.
LONGEST_WALK = {0: 1000, 1: 1000, 2: 400}
_POINTS_PER_TERM = 20  # a walk is longer if it must be, to have this many for each lag or regressor


def walk_length(n_obs: int, search: Search, n_regressors: int = 0) -> int:
    """Return the length of the walks that stand for a series of `n_obs`."""
    if search.known is not None:
        return n_obs
    needed = _POINTS_PER_TERM * (search.lags.most + n_regressors)
    return min(n_obs, max(LONGEST_WALK[search.n_breaks], needed))


def _draws(
    one: Callable[[np.random.Generator], Floats], n_obs: int, candidates: Ints, run: Run
) -> Floats:
    """Return `n_boot` results of `one`, in batches that shrink as the candidates grow."""
    size = max(n_obs, n_obs * len(candidates) // 200)
    return replicate(lambda rng, n: np.array([one(rng) for _ in range(n)]), size, run)


def _smallest(profile: Floats) -> Floats:
    return profile[:, : len(STATISTICS)].min(axis=0)


@lru_cache(maxsize=128)
def lm_walk_draws(test: LeeStrazicich, n_obs: int, run: Run) -> Floats:
    """Return the smallest tau of Gaussian random walks, in a column."""
    candidates = test.search.candidates(test.date_range(n_obs))

    def one(rng: np.random.Generator) -> Floats:
        return test.profile(rng.standard_normal(n_obs).cumsum(), candidates)[:, :1].min(axis=0)

    return _draws(one, n_obs, candidates, run)


def lm_wild_draws(test: LeeStrazicich, y: Floats, breaks: Ints, run: Run) -> Floats:
    """Return the same for walks with y's autocorrelation, variances and clear breaks."""
    null = fit_null(y, breaks, Shape.BOTH if test.slope_breaks else Shape.LEVEL)
    candidates = test.search.candidates(test.date_range(len(y)))

    def one(rng: np.random.Generator) -> Floats:
        return test.profile(null.draw(rng, 1, True)[0], candidates)[:, :1].min(axis=0)

    return _draws(one, len(y), candidates, run)


@lru_cache(maxsize=128)
def residual_walk_draws(test: GregoryHansen, n_obs: int, run: Run) -> Floats:
    """Return the smallest ADF, Zt and Za when y and the regressors are independent walks."""
    candidates = test.search.candidates(test.date_range(n_obs))

    def one(rng: np.random.Generator) -> Floats:
        walks = rng.standard_normal((n_obs, 1 + test.n_regressors)).cumsum(axis=0)
        return _smallest(test.profile(walks[:, 0], test.regressors(walks[:, 1:]), candidates))

    return _draws(one, n_obs, candidates, run)


def residual_wild_draws(
    test: GregoryHansen, y: Floats, regressors: RegressionDesign, run: Run
) -> Floats:
    """Return the same with the regressors as they are.

    What their steps leave of y is redrawn, with its own drift, autocorrelation and variances.
    """
    x = regressors.columns[1 + test.has_trend :].T
    steps = np.diff(x, axis=0)
    slopes = np.linalg.lstsq(steps - steps.mean(axis=0), np.diff(y))[0]
    null = fit_null(y - x @ slopes, np.empty(0, dtype=np.int64), Shape.LEVEL)
    candidates = test.search.candidates(test.date_range(len(y)))

    def one(rng: np.random.Generator) -> Floats:
        return _smallest(test.profile(null.draw(rng, 1, True)[0], regressors, candidates))

    return _draws(one, len(y), candidates, run)
