"""Whether a trend that was fitted to y alone has taken over part of the effect of X."""

import numpy as np
import pandas as pd
from scipy.special import fdtrc

from skbreak.core.compiler import Floats
from skbreak.warn import warn

_LEVEL = 1e-4  # of both F tests
_LOSS = 2.0  # the times by which two steps must raise the squared error of one joint fit


def _left(x: Floats, y: Floats) -> Floats:
    """Return what a constant and the columns of x leave of y, or of each of its columns."""
    x, y = x - x.mean(axis=0), y - y.mean(axis=0)
    x /= np.abs(x).max(axis=0).clip(1e-300)
    return y - x @ np.linalg.lstsq(x, y)[0]


def _explains(x: Floats, y: Floats, spare: int) -> bool:
    """Tell whether x explains more of y than it would by chance in white noise."""
    total, left = ((y - y.mean()) ** 2).sum(), (_left(x, y) ** 2).sum()
    ratio = (total - left) * spare / (x.shape[1] * max(left, 1e-30 * total, 1e-300))
    return bool(fdtrc(x.shape[1], spare, ratio) < _LEVEL)


def warn_if_confounded(design: Floats, features: pd.DataFrame, y: Floats) -> None:
    """Compare linear fits in one step and in two, on rows in time order with the trend's design."""
    x = features.select_dtypes(["number", "bool"]).to_numpy(np.float64, na_value=np.nan)
    x = x[:, np.isfinite(x).all(axis=0)]
    spare = len(y) - 1 - design.shape[1] - x.shape[1]
    if not x.size or spare < len(y) // 2:
        return
    x = x / np.abs(x).max(axis=0).clip(1e-300)
    detrended, own = _left(design, y), _left(design, x)
    slopes = np.linalg.lstsq(own, detrended)[0]
    joint, two_steps = detrended - own @ slopes, _left(x, detrended)
    if two_steps @ two_steps <= _LOSS * (joint @ joint) + 1e-20 * (y @ y):
        return
    # Unrelated drifts can look alike, so X must also move y from one row to the next.
    moves = _explains(np.diff(own, axis=0), np.diff(detrended), spare)
    if moves and _explains(design, x @ slopes, spare):
        warn(
            "X drifts over time and moves y, so the trend that was fitted to y alone has taken "
            'over part of its effect, and the predictions are biased. Use method="auto" or '
            "BrokenTrendForecaster, which fit the trend and X together.",
            UserWarning,
        )
