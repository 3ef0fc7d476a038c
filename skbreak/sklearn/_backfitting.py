"""Share a target between a regressor and a level that moves.

The regressor learns from the target less one of three levels, whichever serves best on the last
rows. None suits features that carry the trend, as lags do. The target's own suits features that
know nothing of it. One that is fitted beside the linear effect of the features (Speckman, 1988)
suits features that drift. What the regressor then leaves, out of fold, is forecast as a series.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.ndimage import uniform_filter1d

from skbreak.core.compiler import Flags, Floats, Ints
from skbreak.estimators.fitting.averaged_fit import AveragedFit
from skbreak.estimators.fitting.averaging import fit_averaged
from skbreak.estimators.fitting.one_step import Rows
from skbreak.estimators.inputs.sample import Sample
from skbreak.model.spec import TrendSpec
from skbreak.model.trend import Trend
from skbreak.tuning import seasons as tuning

_FOLDS = 4  # with a trial of each level and the final fit, that makes eight fits
_STRETCHES = 8 * _FOLDS  # of neighbouring rows, which stay in one fold
_ONLY_TREND = 1e-6  # a feature with less than this share of its spread left has no effect to show

# Fits the regressor to the target less a level on some rows, and predicts some others.
Trial = Callable[[Floats, Flags, Flags], Floats]


class Target(NamedTuple):
    """The rows that count, in time order."""

    times: Ints
    values: Floats
    adjusted: Floats  # less the seasons, and with outliers filled in
    features: pd.DataFrame


def _slow_part(columns: Floats) -> Floats:
    return uniform_filter1d(columns, max(len(columns) // tuning.LEVELS_IN_A_SAMPLE, 1), axis=0)


def own_level(target: Target, trend: Trend) -> Floats:
    """Return the trend, and the slow movement around it."""
    fitted = trend.at(target.times)
    return fitted + _slow_part(target.adjusted - fitted)


def _joint_level(target: Target, trend: Trend) -> Floats:
    """Return the level of what the numeric features leave, if their effect is linear."""
    x = target.features.select_dtypes(["number", "bool"]).to_numpy(np.float64, na_value=np.nan)
    x = x[:, np.isfinite(x).all(axis=0)]
    x = x - x.mean(axis=0)
    x /= np.abs(x).max(axis=0).clip(1e-300)
    columns = np.column_stack([x, target.values])
    basis = np.linalg.qr(trend.design(target.times))[0]
    fitted = basis @ (basis.T @ columns)
    levels = fitted + _slow_part(columns - fitted)
    quick = columns - levels
    shown = np.append(quick[:, :-1].std(axis=0) > _ONLY_TREND, False)
    effects = np.linalg.lstsq(quick[:, shown], quick[:, -1])[0]
    return levels[:, -1] - levels[:, shown] @ effects


def _error_ahead(residuals: Floats, stretch: int) -> float:
    """Return the mean error of forecasting residuals by their mean over an earlier stretch."""
    series = pd.Series(residuals)
    earlier = series.rolling(stretch).mean().shift(1 + stretch // 2)
    return float((series - earlier).abs().mean())


def best_level(target: Target, trend: Trend, trial: Trial) -> Floats:
    """Return the level without which the regressor leaves the last third easiest to forecast."""
    n_rows = len(target.values)
    late = np.arange(n_rows) >= n_rows - n_rows // 3
    levels = [own_level(target, trend), _joint_level(target, trend), np.zeros(n_rows)]
    stretch = max(n_rows // _STRETCHES, 1)
    errors = []
    for level in levels:
        slope = np.polyfit(target.times[late], level[late], 1)[0]  # which a forecast would follow
        left = target.values[late] - trial(level, ~late, late) - slope * target.times[late]
        errors.append(_error_ahead(left, stretch))
    rounding = 1e-12 * np.abs(target.values).max()
    return levels[int(np.argmin(np.maximum(errors, rounding)))]


def has_room_for_folds(target: Target) -> bool:
    """Tell whether each stretch of a fold would have a row."""
    return len(target.values) >= _STRETCHES


def out_of_fold(level: Floats, trial: Trial) -> Floats:
    """Return the regressor's prediction of each row, from fits that have not seen its stretch."""
    folds = np.arange(len(level)) * _STRETCHES // len(level) % _FOLDS
    predictions = np.empty(len(level))
    for fold in range(_FOLDS):
        held_out = folds == fold
        predictions[held_out] = trial(level, ~held_out, held_out)
    return predictions


def forecast_of_rest(
    sample: Sample, target: Target, explained: Floats, spec: TrendSpec
) -> tuple[Sample, AveragedFit]:
    """Return what the regressor leaves of a sample, and the forecaster's fit to that."""
    values = np.full(len(sample.values), np.nan)
    values[target.times - 1] = target.values - explained
    rest = replace(sample, values=values)
    rest = replace(rest, resolution=sample.noise_floor * max(sample.scale / rest.scale, 1.0))
    return rest, fit_averaged(rest, np.empty((len(values), 0)), spec, "bic")[0]


def expected_rest(rest: Sample, fit: AveragedFit, times: Ints, labels: pd.Index | None) -> Floats:
    """Return its prediction at any times. Before the sample, that is the heaviest trend."""
    distinct, first, places = np.unique(times, return_index=True, return_inverse=True)
    expected = fit.trends[0][0].at(distinct)
    if (later := distinct >= 1).any():
        own = None if labels is None else labels[first[later]]
        horizon = Rows(expected[later], distinct[later], own).horizon(rest)
        no_regressors = np.empty((horizon.origin, 0)), np.empty((len(horizon.times), 0))
        expected[later] = fit.predict(rest, horizon, *no_regressors)[0]
    return expected[places]
