"""From a forecaster's parameters and a sample to the weighted average of its trends.

`forecast_parts` takes out what is no trend or noise, and `forecast.ensemble` weighs those. Here the
two are put together: into the fit that forecasts, and into a description of its heaviest trend.
"""

from dataclasses import replace

import numpy as np

from skbreak.core.compiler import Floats
from skbreak.estimators.fitting.averaged_fit import AveragedFit
from skbreak.estimators.fitting.forecast_parts import Parts, Usable, find_parts
from skbreak.estimators.inputs.cycles import has_calendar, rows_in_a_year
from skbreak.estimators.inputs.sample import Sample
from skbreak.forecast.ensemble import Ensemble, fit_model
from skbreak.forecast.members import WeightedTrend, members_of
from skbreak.forecast.rival_forms import rival_forms
from skbreak.model.decomposition import Decomposition
from skbreak.model.outliers import is_sparse
from skbreak.model.series import interpolate, times_of
from skbreak.model.spec import TrendSpec, is_auto
from skbreak.tuning import forecast as tuning


def _rows_in_a_month(sample: Sample) -> float:
    """Return the rows that weigh as a month does: a month's, or fewer in a short sample."""
    if not has_calendar(sample):
        return 1.0
    return max(min(rows_in_a_year(sample.timeline) / 12.0, len(sample.values) / tuning.MONTHS), 1.0)


def _weigh(
    usable: Usable, parts: Parts, ar_order: int | str
) -> tuple[Ensemble, list[WeightedTrend], bool]:
    """Return the average, its trends from the heaviest down, and whether that one is exact."""
    sample, history = usable.sample, parts.history
    month = _rows_in_a_month(sample)
    model, posterior = fit_model(
        history,
        rival_forms(parts.found),
        parts.seasons,
        outliers=parts.outlier_sizes,
        stretches=parts.found.stretches,
        trend=parts.found.trend.at(times_of(history.y)) / sample.scale,
        ar_order=ar_order,
        floor=sample.noise_floor,
        inertia=tuning.SPARSE_PENALTY if is_sparse(sample.values) else 0.0,
        month=month,
    )
    factor, addend = parts.seasons.at(history.phases)
    y, regressors = (history.y - addend) / factor, history.regressors[:, model.in_use]
    members = members_of(posterior, y, regressors, sample.scale, month, parts.found.stretches)
    return model, members, posterior.exact


def _description(usable: Usable, parts: Parts, heaviest: WeightedTrend) -> Decomposition:
    """Return the detector's model, with the heaviest trend and the forecaster's own seasons."""
    history, adjustment, scale = parts.history, parts.adjustment, usable.sample.scale
    factor, addend = parts.seasons.at(history.phases)
    values = heaviest.trend.at(times_of(history.y)) + interpolate(heaviest.residuals)
    adjusted = np.where(np.isnan(history.y), values, scale * (history.y - addend) / factor)
    seasonal = adjusted * (factor - 1.0) + scale * addend + adjustment.from_patterns
    seasonal = np.where(usable.closed_rows, -values, seasonal)
    if (period := max(parts.seasons.period, len(usable.closed))) > adjustment.whole_period:
        periods = tuple(sorted({period, *adjustment.periods}))
        adjustment = adjustment._replace(sp=period, periods=periods)
    return parts.found._replace(
        trend=heaviest.trend,
        noise=heaviest.noise,
        ssr=heaviest.ssr,
        adjustment=adjustment._replace(seasonal=seasonal, values=values),
    )


def fit_averaged(
    sample: Sample, regressors: Floats, spec: TrendSpec, ar_order: int | str
) -> tuple[AveragedFit, Decomposition, float]:
    """Return the fit, and its heaviest trend's decomposition and variance of the shocks.

    The regressors have a row for each time, and maybe no column.
    """
    usable = Usable.of(sample, regressors, spec)
    if is_sparse(usable.sample.values) and is_auto(spec.outliers):  # its demands are no events
        spec = replace(spec, outliers=None)
    parts = find_parts(usable, spec)
    model, members, exact = _weigh(usable, parts, ar_order)

    scale, adjustment, stretches = usable.sample.scale, parts.adjustment, parts.found.stretches
    last_kept = np.flatnonzero(~np.isnan(parts.history.y))[-1]
    is_doubtful = (adjustment.outliers > last_kept) & is_auto(spec.outliers)
    fit = AveragedFit(
        model,
        scale,
        usable.regressor_scales,
        skipped=adjustment.outliers[~is_doubtful],
        doubtful=adjustment.outliers[is_doubtful],
        closed=usable.closed,
        trends=[(member.trend, member.weight) for member in members],
        ma_coef=0.0 - members[0].noise.ma,
        patterns=[pattern.scaled(1.0 / scale) for pattern in adjustment.patterns],
        from_patterns=adjustment.from_patterns / scale if adjustment.patterns else None,
        exact=exact,
        passing=None if parts.event is None else tuple(parts.event),
        detected=parts.found.trend,
        followed=tuning.FOLLOWED,
        stuck_from=stretches[-1][0] if stretches and stretches[-1][1] == 0.0 else None,
    )
    return fit, _description(usable, parts, members[0]), members[0].variance
