"""The cointegrating regression in the units of the data, with labels."""

from typing import Any

import numpy as np
import pandas as pd

from skbreak.core.cointegration.arai_kurozumi import Relation
from skbreak.core.compiler import Floats


def column_names(
    relation: Relation, regressors: list[Any], n_breaks: int, k: int | None
) -> list[Any]:
    """Name the columns of the relation's design. `regressors` has x and then z."""
    regressors, outside = regressors[: relation.x.shape[1]], regressors[relation.x.shape[1] :]
    names = ["const", "trend", *regressors] if relation.has_trend else ["const", *regressors]
    for j in range(1, n_breaks + 1):
        names += [f"level_{j}", *(f"{name}_shift_{j}" for name in regressors if relation.regime)]
    names += outside
    if k is not None:
        shifts = ["", *(f"_{kind}{i}" for i in range(1, k + 1) for kind in ("lead", "lag"))]
        names += [f"d_{name}{shift}" for shift in shifts for name in regressors]
    return names


def to_data_units(
    relation: Relation, n_breaks: int, n_columns: int, means: Floats, scales: Floats
) -> Floats:
    """Return the matrix that takes coefficients on standardised series to the data's units.

    `means` and `scales` hold y, x and z. The mean of y is still to be added.
    """
    m, start = relation.x.shape[1], 1 + relation.has_trend
    width = relation.breaking.shape[1]
    x, z, after_breaks = (
        np.arange(1, m + 1),
        np.arange(m + 1, len(means)),
        start + m + width * n_breaks,
    )
    blocks = [(0, start, x), (0, after_breaks, z)]  # an intercept, its first slope, their series
    blocks += [(c, c + 1, x) for c in range(start + m, after_breaks, width) if relation.regime]
    matrix = np.eye(n_columns) * scales[0]
    for intercept, first, series in blocks:
        slopes = first + np.arange(len(series))
        matrix[slopes, slopes] /= scales[series]
        matrix[intercept, slopes] = -means[series] * matrix[slopes, slopes]
    dynamic = np.arange(after_breaks + len(z), n_columns)
    matrix[dynamic, dynamic] /= np.resize(scales[x], len(dynamic))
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
