"""From a forecaster's parameters and a sample to the weighted average of its trends."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from skbreak.core.compiler import Floats, Ints
from skbreak.core.design import Shape
from skbreak.estimators.fitting.analysis import Adjustment, Analysis, analyse, scope_of
from skbreak.estimators.fitting.forecast_seasons import (
    closed_seasons,
    phases_over,
    seasons_of,
    warn_of_unseen_seasons,
)
from skbreak.estimators.inputs.cycles import phases_at, resolve_cycle
from skbreak.estimators.inputs.horizon import Horizon
from skbreak.estimators.inputs.sample import Sample
from skbreak.forecast.ensemble import Ensemble, History, fit_model, pilot_effect
from skbreak.forecast.members import WeightedTrend, members_of
from skbreak.forecast.rival_fits import FLAT, Form
from skbreak.model.noise import Flags
from skbreak.model.parts import interpolate

MOST_BREAKS_OF_A_RIVAL = 2  # unless it has as many as the detector's choice; more only cost time
# The chance that outliers at the very end are no different from other shocks. On yearly M3 series,
# to skip them always costs about 6% in MASE.
FOLLOWED = 0.75


@dataclass(frozen=True, eq=False)
class AveragedFit:
    """A model of the scaled data, and what it skips. Stored fits name this class."""

    model: Ensemble
    scale: float
    regressor_scales: Floats
    skipped: Ints  # the positions, from 0, of outliers that have passed or were named
    doubtful: Ints  # those of outliers that end the sample, and so may be a lasting shift
    closed: Flags  # the seasons that are always zero

    @property
    def regressor_coefficients(self) -> Floats:
        """Return the regressors' coefficients in the data's units."""
        return self.model.regressor_coefficients * self.scale / self.regressor_scales

    def predict(
        self, sample: Sample, horizon: Horizon, known: Floats, wanted: Floats
    ) -> tuple[Floats, Floats]:
        """Return the mean and the variance, given the regressors in the sample and the horizon."""
        times, labels, origin = horizon
        length = max(origin, times.max())
        y, regressors = np.full(length, np.nan), np.zeros((length, known.shape[1]))
        y[:origin], regressors[:origin] = sample.values[:origin] / self.scale, known[:origin]
        closed = self.closed[phases_over(sample.timeline, len(self.closed), horizon)]
        y[np.isnan(regressors).any(axis=1) | closed] = np.nan
        y[self.skipped[self.skipped < origin]] = np.nan
        if np.isnan(y).all():
            raise ValueError(
                f"Every observation up to the cutoff, {sample.labels[origin - 1]}, is an outlier "
                "or lacks its regressors. Update with later observations."
            )
        regressors[times - 1] = wanted
        phases = phases_over(sample.timeline, self.model.seasons.period, horizon)
        is_open = ~closed[times - 1]
        if origin >= self.model.n_obs:  # an earlier cutoff hides some of what the fit has seen
            seen = phases[:origin][~np.isnan(sample.values[:origin])]
            warn_of_unseen_seasons(seen, phases[times - 1][is_open], labels[is_open])
        history = History(y, np.nan_to_num(regressors) / self.regressor_scales, phases)
        mean, variance = self.model.predict(history, times)
        if len(self.doubtful) and origin > self.doubtful[0]:
            y[self.doubtful[self.doubtful < origin]] = np.nan
            other, other_variance = self.model.predict(history, times)
            variance += (1.0 - FOLLOWED) * (
                other_variance - variance + FOLLOWED * (other - mean) ** 2
            )
            mean += (1.0 - FOLLOWED) * (other - mean)
        return np.where(is_open, mean * self.scale, 0.0), is_open * variance * self.scale**2


class Averaged(NamedTuple):
    """The fit, its trends from the heaviest down, and the analysis that describes the heaviest."""

    fit: AveragedFit
    members: list[WeightedTrend]
    analysis: Analysis


def _usable(sample: Sample, regressors: Floats, closed: Flags) -> Sample:
    """Return the sample without the rows that are closed, or at which a regressor is missing."""
    values = np.where(np.isnan(regressors).any(axis=1) | closed, np.nan, sample.values)
    usable, needed = replace(sample, values=values), regressors.shape[1] + 3
    if regressors.size and usable.n_observed < needed:
        raise ValueError(
            f"Too few observations: {regressors.shape[1]} regressor(s) need {needed} dates at "
            f"which y and all of X are known, and there are {usable.n_observed}. Drop the columns "
            "of X that are mostly missing, or use fewer of them."
        )
    return usable


def _less_regressors(sample: Sample, regressors: Floats, params: Mapping[str, Any]) -> Sample:
    """Return the sample less a first estimate of the regressors' effect, around its mean."""
    cycle = resolve_cycle(sample, params["sp"])
    plain = analyse(sample, {**params, "outliers": None}).trend
    form = Form(plain.shape, tuple(plain.breaks.tolist()))
    effect = pilot_effect(sample.scaled, regressors, form, cycle.period if cycle else 1)
    effect -= effect[~np.isnan(sample.values)].mean()
    rest = replace(sample, values=sample.values - effect * sample.scale)
    return replace(rest, resolution=sample.noise_floor * max(sample.scale / rest.scale, 1.0))


def _rivals(sample: Sample, analysis: Analysis, params: Mapping[str, Any]) -> list[Form]:
    """Return the detector's choice, and the simpler trends that it tried."""
    scope, (best, *others) = scope_of(sample, params), analysis.candidates
    most = max(MOST_BREAKS_OF_A_RIVAL, scope.counts.start)
    tried = [
        best,
        *(c for c in others if len(c.breaks) <= most or len(c.breaks) == len(best.breaks)),
    ]
    forms = [Form(c.shape, tuple(c.breaks.tolist())) for c in tried]
    if 0 in scope.counts and Shape.MEAN in scope.shapes:
        forms += [Form(scope.shapes[-1]), FLAT]
    return list(dict.fromkeys(forms))


def fit_averaged(sample: Sample, regressors: Floats, params: Mapping[str, Any]) -> Averaged:
    """Fit the default forecaster. The regressors have a row for each time, and maybe no column."""
    closed, times = closed_seasons(sample, params["sp"]), np.arange(1, len(sample.values) + 1)
    closed_rows = closed[phases_at(sample.timeline, len(closed), times)]
    sample = _usable(sample, regressors, closed_rows)
    scale, regressors = sample.scale, np.nan_to_num(regressors)
    scales = 2.0 ** np.frexp(np.abs(regressors).max(axis=0))[1]
    regressors = regressors / scales
    rest = _less_regressors(sample, regressors, params) if regressors.size else sample
    analysis = analyse(rest, params)
    found = analysis.adjustment or Adjustment(1, np.zeros(len(times)), times[:0], rest.values)

    y, outliers, first = sample.scaled, found.outliers, analysis.trend.at(times)
    sizes, y[outliers] = (rest.values - found.seasonal - found.values)[outliers] / scale, np.nan
    level = (first + interpolate(sample.values - rest.values)) / scale
    seasons = seasons_of(sample, y, level, (found.values - first) / scale, found.sp, params["sp"])
    phases = phases_at(sample.timeline, seasons.period, times)
    factor, addend = seasons.at(phases)
    model, posterior = fit_model(
        History(y, regressors, phases),
        _rivals(rest, analysis, params),
        seasons,
        outliers=np.nan_to_num(sizes),
        ar_order=params["ar_order"],
        floor=sample.noise_floor,
    )
    doubtful = (outliers > np.flatnonzero(~np.isnan(y))[-1]) & isinstance(params["outliers"], str)
    fit = AveragedFit(model, scale, scales, outliers[~doubtful], outliers[doubtful], closed)

    adjusted = (y - addend) / factor
    members = members_of(posterior, adjusted, regressors[:, model.in_use], scale)
    trend = members[0].trend
    values = trend.at(times) + interpolate(members[0].residuals)
    seasonal = np.where(np.isnan(y), values * (factor - 1.0), (y - addend - adjusted) * scale)
    seasonal = np.where(closed_rows, -values, seasonal + addend * scale)
    adjustment = Adjustment(max(seasons.period, len(closed)), seasonal, outliers, values)
    heaviest = analysis._replace(trend=trend, ssr=members[0].ssr, adjustment=adjustment)
    return Averaged(fit, members, heaviest)
