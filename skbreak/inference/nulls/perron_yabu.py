"""Null distributions of the Perron-Yabu statistic, at any trimming.

Each quantile is the larger of those under I(0) and I(1) noise, so one table serves both.
"""

from functools import lru_cache

import numpy as np

from skbreak.core.compiler import Floats
from skbreak.core.design import Shape
from skbreak.core.trend_break.perron_yabu import exp_wald, wald_profile, whole_rows
from skbreak.inference.tables import interpolate, quantile_table, quantiles_of

_TABLE = "perron_yabu_quantiles.csv"
_RULE_MATTERS = 200  # up to this length
_N_DRAWS = 1999


def _at_trim(shape: Shape, length: str, trim: float) -> Floats:
    return interpolate(*quantile_table(_TABLE)[shape.name.lower(), length], trim)


@lru_cache(maxsize=256)
def limit_quantiles(shape: Shape, trim: float) -> Floats:
    """Return the quantiles of the limit distribution."""
    return _at_trim(shape, "limit", trim)


@lru_cache(maxsize=256)
def _by_length(shape: Shape, trim: float) -> tuple[Floats, Floats]:
    lengths = [n for key, n in quantile_table(_TABLE) if key == shape.name.lower() and n != "limit"]
    quantiles = np.array([_at_trim(shape, n, trim) for n in lengths])
    return np.log([float(n) for n in lengths]), quantiles


@lru_cache(maxsize=4096)
def finite_quantiles(shape: Shape, trim: float, n_obs: int) -> Floats:
    """Return the quantiles in a sample of this length, with the order chosen by BIC."""
    return interpolate(*_by_length(shape, trim), np.log(n_obs))


@lru_cache(maxsize=256)
def _simulated(shape: Shape, trim: float, n_obs: int, lags: int | str, most: int | None) -> Floats:
    noise = np.random.default_rng(0).standard_normal((_N_DRAWS, n_obs))
    walds = (
        wald_profile(y, whole_rows(y), shape, trim, lags, most).wald
        for y in (noise, noise.cumsum(axis=1))
    )
    return np.maximum(*(quantiles_of(exp_wald(wald, n_obs)) for wald in walds))


def quantiles_for_length(
    shape: Shape, trim: float, n_obs: int, lags: int | str, max_lags: int | None
) -> Floats:
    """Return the quantiles for any length and lag rule.

    The table is for BIC. In a short sample the rule matters, so another is simulated with a fixed
    seed. Past the table's longest sample the quantiles near the limit as 1 / T.
    """
    if n_obs <= _RULE_MATTERS and (lags, max_lags) != ("bic", None):
        return _simulated(shape, trim, n_obs, lags, max_lags)
    share = min(1.0, np.exp(_by_length(shape, trim)[0][-1]) / n_obs)
    return share * finite_quantiles(shape, trim, n_obs) + (1 - share) * limit_quantiles(shape, trim)
