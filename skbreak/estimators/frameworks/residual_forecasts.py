"""What a `Residualizer` must know to undo a pipeline's forecast, and sktime does not tell it.

Its expectation depends on each row's own date, and a bound's on the probability that it stands for.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

import numpy as np
import pandas as pd

from skbreak.estimators.frameworks.distribution import ForecastDistribution
from skbreak.forecast.piecewise_t import PiecewiseT
from skbreak.tuning import forecast as tuning

_ASKED: ContextVar[pd.Index | None] = ContextVar("asked", default=None)


@contextmanager
def asking_for(labels: pd.Index) -> Iterator[None]:
    """Keep the dates of a horizon at hand, while a forecaster answers in row numbers."""
    token = _ASKED.set(labels)
    try:
        yield
    finally:
        _ASKED.reset(token)


def asked_dates(n_rows: int) -> pd.Index | None:
    """Return the dates of so many forecasts, if a pipeline is asking for them."""
    labels = _ASKED.get()
    return labels if labels is not None and len(labels) == n_rows else None


def _probability(key: tuple[Any, ...]) -> float:
    """Return that of a quantile, or of a coverage and its side."""
    if len(key) == 1:
        return float(key[0])
    coverage, side = key
    return 0.5 + (0.5 if side == "upper" else -0.5) * coverage


def inverse_of_bounds(step: Any, bounds: pd.DataFrame) -> pd.DataFrame:
    """Undo a step for each quantile in a frame of sktime's, whose first level is the variable."""
    parts = []
    for key in dict.fromkeys(column[1:] for column in bounds.columns):
        part = bounds.loc[:, [column[1:] == key for column in bounds.columns]]
        by_variable = part.set_axis(part.columns.get_level_values(0), axis=1)
        undone = step._inverse_quantile(by_variable, _probability(key))
        parts.append(undone.set_axis(part.columns, axis=1))
    return pd.concat(parts, axis=1).loc[:, bounds.columns]


def distribution_of(quantiles: Callable[[list[float]], pd.DataFrame]) -> Any:
    """Return the distribution that has a pipeline's quantiles."""
    medians = quantiles([0.5])
    ones, uncut = np.ones(medians.shape), np.zeros(medians.shape, dtype=bool)
    law = PiecewiseT.of(0.0 * ones, ones, tuning.DEGREES_OF_FREEDOM, uncut)
    standard = ForecastDistribution(*law, medians.index, medians.columns.get_level_values(0))
    return standard.transformed(lambda grid: quantiles(grid.columns.unique(1).tolist()))
