"""The cointegrating regression in the units of the data, with labels."""

from typing import Any

import numpy as np
import pandas as pd

from skbreak.core.cointegration.arai_kurozumi import Relation
from skbreak.core.compiler import Floats


def column_names(
    relation: Relation, regressors: list[Any], n_breaks: int, k: int | None
) -> list[Any]:
    """Name the columns of the relation's design."""
    names = ["const", "trend", *regressors] if relation.has_trend else ["const", *regressors]
    for j in range(1, n_breaks + 1):
        names += [f"level_{j}", *(f"{name}_shift_{j}" for name in regressors if relation.regime)]
    if k is not None:
        shifts = ["", *(f"_{kind}{i}" for i in range(1, k + 1) for kind in ("lead", "lag"))]
        names += [f"d_{name}{shift}" for shift in shifts for name in regressors]
    return names


def to_data_units(
    relation: Relation, n_breaks: int, n_columns: int, means: Floats, scales: Floats
) -> Floats:
    """Return the matrix that takes coefficients on standardised series to the data's units.

    `means` and `scales` hold the dependent series first. Its mean is still to be added.
    """
    m, start = relation.x.shape[1], 1 + relation.has_trend
    width = relation.breaking.shape[1]
    blocks = [(0, start)]
    blocks += [(c, c + 1) for c in start + m + width * np.arange(n_breaks) if relation.regime]
    matrix = np.eye(n_columns) * scales[0]
    for intercept, first in blocks:
        slopes = np.arange(first, first + m)
        matrix[slopes, slopes] /= scales[1:]
        matrix[intercept, slopes] = -means[1:] * matrix[slopes, slopes]
    dynamic = np.arange(start + m + width * n_breaks, n_columns)
    matrix[dynamic, dynamic] /= np.resize(scales[1:], len(dynamic))
    return matrix


def by_regime(
    relation: Relation, coef: pd.Series, root: Floats, n_breaks: int
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return each regime's long-run coefficients and their standard errors.

    `root` times its transpose is the covariance of `coef`.
    """
    start, width = 1 + relation.has_trend, relation.breaking.shape[1]
    size = start + relation.x.shape[1]
    breaking = np.append(0, np.arange(start, size))[:width]
    sums = np.eye(size, len(coef))
    values, errors = [], []
    for j in range(n_breaks + 1):
        if j:
            sums[breaking, size + (j - 1) * width + np.arange(width)] = 1.0
        values.append(sums @ coef.to_numpy())
        errors.append(np.linalg.norm(sums @ root, axis=1))
    index, columns = pd.RangeIndex(1, n_breaks + 2, name="regime"), coef.index[:size]
    return pd.DataFrame(values, index, columns), pd.DataFrame(errors, index, columns)
