"""Null distributions of the Perron-Yabu statistic, at any trimming.

Each quantile is the larger of those under I(0) and I(1) noise, so one table serves both.
"""

from functools import lru_cache

import numpy as np

from skbreak.core.compiler import Floats
from skbreak.core.design import Shape
from skbreak.inference.tables import interpolate, quantile_table

_TABLE = "perron_yabu_quantiles.csv"


def _at_trim(shape: Shape, length: str, trim: float) -> Floats:
    return interpolate(*quantile_table(_TABLE)[shape.name.lower(), length], trim)


@lru_cache(maxsize=256)
def limit_quantiles(shape: Shape, trim: float) -> Floats:
    """Return the quantiles of the limit distribution."""
    return _at_trim(shape, "limit", trim)


@lru_cache(maxsize=256)
def _by_length(shape: Shape, trim: float) -> tuple[Floats, Floats]:
    lengths = [n for key, n in quantile_table(_TABLE) if key == shape.name.lower() and n != "limit"]
    return np.log([float(n) for n in lengths]), np.array(
        [_at_trim(shape, n, trim) for n in lengths]
    )


@lru_cache(maxsize=4096)
def finite_quantiles(shape: Shape, trim: float, n_obs: int) -> Floats:
    """Return the quantiles in a sample of this length, with the order chosen by BIC."""
    return interpolate(*_by_length(shape, trim), np.log(n_obs))
