"""From a forecaster's parameters and a sample to the weighted average of its trends."""

from dataclasses import replace

import numpy as np

from skbreak.core.compiler import Flags, Floats, Ints
from skbreak.estimators.fitting.analysis import analyse
from skbreak.estimators.fitting.averaged_fit import AveragedFit
from skbreak.estimators.fitting.forecast_seasons import (
    closed_seasons,
    seasons_of,
)
from skbreak.estimators.fitting.season_options import seasons_for
from skbreak.estimators.inputs.cycles import has_calendar, phases_at, rows_in_a_year
from skbreak.estimators.inputs.sample import Sample
from skbreak.forecast.ensemble import History, fit_model, pilot_coefficients
from skbreak.forecast.members import WeightedTrend, members_of
from skbreak.forecast.passing import PassingEvent, find_passing_event
from skbreak.forecast.rival_forms import rival_forms
from skbreak.forecast.smoothed_seasons import Seasons
from skbreak.model.decomposition import Decomposition
from skbreak.model.parts import Adjustment
from skbreak.model.scale import trimmed_scale
from skbreak.model.series import interpolate, least, nan_as_zero, times_of, without
from skbreak.model.spec import TrendSpec, is_auto
from skbreak.tuning import forecast as tuning
from skbreak.tuning import passing as passing_tuning


def _usable(sample: Sample, regressors: Floats, closed: Flags) -> Sample:
    """Return the sample without the rows that are closed, or at which a regressor is missing."""
    if not regressors.size and not closed.any():
        return sample
    values = np.where(np.isnan(regressors).any(axis=1) | closed, np.nan, sample.values)
    usable, needed = replace(sample, values=values), regressors.shape[1] + 3
    if regressors.size and usable.n_observed < needed:
        raise ValueError(
            f"Too few observations: {regressors.shape[1]} regressor(s) need {needed} dates at "
            f"which y and all of X are known, and there are {usable.n_observed}. Drop the columns "
            "of X that are mostly missing, or use fewer of them."
        )
    return usable


def is_sparse(y: Floats) -> bool:
    """Tell whether a series is demand that is mostly zero, whose other values are no outliers."""
    if least(y) != 0.0:
        return False
    seen = y[~np.isnan(y)]
    # The zeros must come and go: one stretch of them is a regime.
    starts = np.count_nonzero((seen[:-1] == 0.0) & (seen[1:] > 0.0))
    is_mostly_zero = np.mean(seen == 0.0) >= passing_tuning.SPARSE_ZEROS
    return bool(is_mostly_zero and starts >= passing_tuning.FEWEST_DEMANDS)


def _less_regressors(sample: Sample, regressors: Floats, spec: TrendSpec) -> Sample:
    """Return the sample less a first estimate of the regressors' effect, around its mean."""
    found = analyse(sample, replace(spec, outliers=None))
    period = 1 if found.adjustment is None else found.adjustment.whole_period
    cycle = seasons_for(sample, spec) if found.adjustment and found.adjustment.patterns else None
    columns = np.hstack([regressors, *(term.values for term in (cycle.terms if cycle else ()))])
    coefficients = pilot_coefficients(sample.scaled, columns, found.trend.form, period)
    effect = regressors @ coefficients[: regressors.shape[1]]
    effect -= effect[~np.isnan(sample.values)].mean()
    rest = replace(sample, values=sample.values - effect * sample.scale)
    return replace(rest, resolution=sample.noise_floor * max(sample.scale / rest.scale, 1.0))


def _rows_in_a_month(sample: Sample) -> float:
    """Return the rows that weigh as a month does: a month's, or fewer in a short sample."""
    if not has_calendar(sample):
        return 1.0
    rows = min(rows_in_a_year(sample.timeline) / 12.0, len(sample.values) / passing_tuning.MONTHS)
    return rows if rows > 1.5 else 1.0


def _passing_event(sample: Sample, found: Decomposition, spec: TrendSpec) -> PassingEvent | None:
    """Look for an event that is dying away, unless the breaks or the outliers were given."""
    if not (spec.counts_breaks and is_auto(spec.outliers)):
        return None
    y = sample.scaled
    if found.adjustment is not None:
        y = y - found.adjustment.seasonal / sample.scale
    return find_passing_event(y, found.trend.form, sample.noise_floor)


def _smoothed_seasons(
    sample: Sample, rest: Sample, found: Decomposition, parts: Adjustment, spec: TrendSpec
) -> Seasons:
    """Fit the forecaster's own seasons, around the detector's trend and the regressors' effect."""
    trend = found.trend.at(times_of(sample.values))
    level = (trend + interpolate(sample.values - rest.values)) / sample.scale
    noise = (parts.values - trend) / sample.scale
    y = without(sample.scaled - parts.from_patterns / sample.scale, parts.outliers)
    return seasons_of(sample, y, level, noise, parts.whole_period, spec.sp)


def _wild_last_row(heaviest: WeightedTrend, outliers: Ints, spec: TrendSpec) -> Ints:
    """Return the last row if it is a fairly large shock, in a series that has many outliers."""
    if len(outliers) < passing_tuning.PRECEDENTS or not is_auto(spec.outliers):
        return outliers[:0]
    seen = ~np.isnan(heaviest.residuals)
    shocks = heaviest.noise.whiten(heaviest.residuals[:, None], seen)[:, 0]
    is_wild = abs(shocks[-1]) > passing_tuning.WILD * trimmed_scale(shocks)
    return np.flatnonzero(seen)[-1:] if is_wild else outliers[:0]


def _parts_of(
    heaviest: WeightedTrend, history: History, seasons: Seasons, closed: Flags, scale: float
) -> tuple[Floats, Floats]:
    """Return the seasonal part and the adjusted series, as the heaviest trend has them."""
    factor, addend = seasons.at(history.phases)
    values = heaviest.trend.at(times_of(history.y)) + interpolate(heaviest.residuals)
    adjusted = np.where(np.isnan(history.y), values, scale * (history.y - addend) / factor)
    seasonal = adjusted * (factor - 1.0) + scale * addend
    return np.where(closed, -values, seasonal), values


def fit_averaged(
    sample: Sample, regressors: Floats, spec: TrendSpec, ar_order: int | str
) -> tuple[AveragedFit, Decomposition, float]:
    """Return the fit, and its heaviest trend's decomposition and variance of the shocks.

    The regressors have a row for each time, and maybe no column.
    """
    times = times_of(sample.values)
    closed = closed_seasons(sample, spec.sp)
    closed_rows = closed[phases_at(sample.timeline, len(closed), times)]
    sample = _usable(sample, regressors, closed_rows)
    sparse = is_sparse(sample.values)
    if sparse and is_auto(spec.outliers):
        spec = replace(spec, outliers=None)
    scale = sample.scale
    regressors = nan_as_zero(regressors)
    regressor_scales = 2.0 ** np.frexp(np.abs(regressors).max(axis=0))[1]
    regressors = regressors / regressor_scales

    # The detector's model of the series gives the outliers, the period and the rival trends.
    rest = _less_regressors(sample, regressors, spec) if regressors.size else sample
    found = analyse(rest, spec)
    passing = np.zeros(len(times))
    if (event := _passing_event(rest, found, spec)) is not None:
        event = event._replace(size=event.size * rest.scale / scale)
        passing = scale * event.at(times)
        rest = replace(rest, values=rest.values - passing)
        found = analyse(rest, spec)
    parts = found.adjustment or Adjustment(1, np.zeros(len(times)), times[:0], rest.values)
    outliers = parts.outliers
    outlier_sizes = (rest.values - parts.seasonal - parts.values)[outliers] / scale

    seasons = _smoothed_seasons(sample, rest, found, parts, spec)
    dated = parts.from_patterns
    y = without(sample.scaled - (dated + passing) / scale, outliers)
    history = History(y, regressors, phases_at(sample.timeline, seasons.period, times))
    month = _rows_in_a_month(sample)
    model, posterior = fit_model(
        history,
        rival_forms(found),
        seasons,
        outliers=nan_as_zero(outlier_sizes),
        ar_order=ar_order,
        floor=sample.noise_floor,
        inertia=passing_tuning.SPARSE_PENALTY if sparse else 0.0,
        month=month,
    )
    factor, addend = seasons.at(history.phases)
    members = members_of(
        posterior, (y - addend) / factor, regressors[:, model.in_use], scale, month
    )
    heaviest = members[0]
    doubtful = (outliers > np.flatnonzero(~np.isnan(y))[-1]) & is_auto(spec.outliers)
    final = outliers[doubtful] if doubtful.any() else _wild_last_row(heaviest, outliers, spec)
    fit = AveragedFit(
        model,
        scale,
        regressor_scales,
        skipped=outliers[~doubtful],
        doubtful=final,
        closed=closed,
        trends=[(member.trend, member.weight) for member in members],
        ma_coef=0.0 - heaviest.noise.ma,
        patterns=[pattern.scaled(1.0 / scale) for pattern in parts.patterns],
        from_patterns=dated / scale if parts.patterns else None,
        exact=posterior.exact,
        passing=None if event is None else tuple(event),
        detected=found.trend,
        followed=tuning.FOLLOWED / (1.0 + np.count_nonzero(~doubtful) / passing_tuning.PRECEDENTS),
    )
    seasonal, values = _parts_of(heaviest, history, seasons, closed_rows, scale)
    seasonal = np.where(closed_rows, seasonal, seasonal + dated)
    if (period := max(seasons.period, len(closed))) > parts.whole_period:
        parts = parts._replace(sp=period, periods=tuple(sorted({period, *parts.periods})))
    described = found._replace(
        trend=heaviest.trend,
        noise=heaviest.noise,
        ssr=heaviest.ssr,
        adjustment=parts._replace(seasonal=seasonal, values=values),
    )
    return fit, described, heaviest.variance
