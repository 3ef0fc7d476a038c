"""The variance that fits of formats 2 and 3 gave, and so go on giving. No new fit comes here."""

from typing import Any

import numpy as np

from skbreak.core.compiler import Floats, Ints
from skbreak.forecast.average import Moments


def _recent_size(model: Any, y: Floats, regressors: Floats) -> float:
    """Return the discounted mean of the latest squared errors, as a ratio to their variances."""
    latest = np.flatnonzero(~np.isnan(y))[1:][-96:]
    means, variances, _ = model.average.predict(y, regressors, latest)
    weights = np.where(variances > 0.0, 0.5 ** (np.arange(len(latest))[::-1] / 12.0), 0.0)
    ratios = np.minimum((y[latest] - means) ** 2, 16.0 * variances) / np.maximum(variances, 1e-300)
    return float(weights @ ratios / weights.sum()) if weights.any() else 1.0


def stored_variance(
    model: Any,
    y: Floats,
    regressors: Floats,
    moments: Moments,
    steps: Ints,
    seasonal: Floats | float,
) -> Floats:
    """Return that of an `Ensemble`, some steps after the seasonally adjusted series y."""
    h = np.maximum(steps, 1.0)
    share = np.where(steps > 0, 0.9 * 0.5 ** ((h - 1.0) / 48.0), 0.0)
    recent = 1.0 - share + share * _recent_size(model, y, regressors)
    own = recent * (moments.from_shocks + moments.from_fit)
    steepest = 10.0 * moments.from_shocks / h
    bounded = model.slope**2 * steepest / np.maximum(model.slope**2 + steepest, 1e-300)
    turn = 35.0 / model.n_obs**2 * h**3 * bounded
    events = h * (3.0 + 0.6 * model.n_breaks) + 15.0 * model.n_outliers
    return (own + 5.0 * seasonal + turn) * (1.0 + events / model.n_obs)
