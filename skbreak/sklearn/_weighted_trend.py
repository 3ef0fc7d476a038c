"""A trend fitted to weighted rows."""

from dataclasses import replace
from typing import Any

import numpy as np

from skbreak.estimators.fitting.analysis import observed
from skbreak.estimators.gls_detrender import GLSDetrender
from skbreak.model.gls_fits import fit_trend
from skbreak.model.noise import Noise
from skbreak.model.spec import TrendSpec

_NEGLIGIBLE = 1e-3  # of the median weight: such a row counts as missing in the search for dates


def fit_weighted(detrender: GLSDetrender, target: Any, sample_weight: Any) -> None:
    """Find the dates without the rows of no weight, and then weight the coefficients."""
    weights = np.asarray(sample_weight, dtype=np.float64)
    weights = np.full(len(target), weights) if weights.ndim == 0 else weights
    valid = weights.shape == (len(target),) and np.isfinite(weights).all() and weights.min() >= 0
    if not valid or not weights.any():
        raise ValueError(
            "sample_weight is not valid. Give a finite weight from 0 for each of the "
            f"{len(target)} rows, and not zero for all."
        )
    counts = weights > _NEGLIGIBLE * np.median(weights[weights > 0])
    detrender.fit(target * np.where(counts, 1.0, np.nan).astype(target.dtype))
    if np.ptp(weights[counts]) == 0.0:
        return
    sample, trend, adjustment = detrender._sample, detrender.fitted_trend_, detrender._adjustment
    y = observed(sample, adjustment)
    noise = Noise(root=trend.root)
    weighted, ssr = fit_trend(y, trend.form, noise, trend.root, weights[sample.rows])
    if trend.onward_slope is not None:
        change = weighted.slopes[-1] - trend.slopes[-1]
        weighted = replace(weighted, onward_slope=trend.onward_slope + change)
    detrender._set_trend(sample, weighted, ssr, adjustment, TrendSpec.of(detrender))
