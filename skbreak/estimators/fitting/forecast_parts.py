"""What the detector's model takes out of a series, before the forecaster weighs its trends."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from skbreak.core.compiler import Flags, Floats
from skbreak.estimators.fitting.analysis import analyse
from skbreak.estimators.fitting.forecast_seasons import closed_seasons, seasons_of
from skbreak.estimators.fitting.season_options import seasons_for
from skbreak.estimators.inputs.cycles import phases_at
from skbreak.estimators.inputs.sample import Sample
from skbreak.forecast.ensemble import History, pilot_coefficients
from skbreak.forecast.passing import PassingEvent, find_passing_event
from skbreak.forecast.smoothed_seasons import Seasons
from skbreak.model.decomposition import Decomposition
from skbreak.model.parts import Adjustment
from skbreak.model.series import interpolate, nan_as_zero, times_of, without
from skbreak.model.spec import TrendSpec, is_auto


class Usable(NamedTuple):
    """A sample with NaN at the rows that are closed, or at which a regressor is missing."""

    sample: Sample
    closed: Flags  # the seasons that are always zero
    closed_rows: Flags
    regressors: Floats  # scaled to at most 1
    regressor_scales: Floats

    @classmethod
    def of(cls, sample: Sample, regressors: Floats, spec: TrendSpec) -> "Usable":
        """Take regressors that have a row for each time, and maybe no column."""
        closed = closed_seasons(sample, spec.sp)
        closed_rows = closed[phases_at(sample.timeline, len(closed), times_of(sample.values))]
        unusable = np.isnan(regressors).any(axis=1) | closed_rows
        if unusable.any():
            sample = replace(sample, values=np.where(unusable, np.nan, sample.values))
        if regressors.size and sample.n_observed < (needed := regressors.shape[1] + 3):
            raise ValueError(
                f"Too few observations: {regressors.shape[1]} regressor(s) need {needed} dates at "
                f"which y and all of X are known, and there are {sample.n_observed}. Drop the "
                "columns of X that are mostly missing, or use fewer of them."
            )
        regressors = nan_as_zero(regressors)
        scales = 2.0 ** np.frexp(np.abs(regressors).max(axis=0))[1]
        return cls(sample, closed, closed_rows, regressors / scales, scales)


class Parts(NamedTuple):
    """The detector's model, and the scaled series that is left for the trends and noises."""

    found: Decomposition
    adjustment: Adjustment
    event: PassingEvent | None
    seasons: Seasons
    history: History  # with NaN at the outliers
    outlier_sizes: Floats


def _less_regressors(sample: Sample, regressors: Floats, spec: TrendSpec) -> Sample:
    """Return the sample less a first estimate of the regressors' effect, around its mean."""
    if not regressors.size:
        return sample
    found = analyse(sample, replace(spec, outliers=None))
    period = 1 if found.adjustment is None else found.adjustment.whole_period
    cycle = seasons_for(sample, spec) if found.adjustment and found.adjustment.patterns else None
    columns = np.hstack([regressors, *(term.values for term in (cycle.terms if cycle else ()))])
    coefficients = pilot_coefficients(sample.scaled, columns, found.trend.form, period)
    effect = regressors @ coefficients[: regressors.shape[1]]
    effect -= effect[~np.isnan(sample.values)].mean()
    rest = replace(sample, values=sample.values - effect * sample.scale)
    return replace(rest, resolution=sample.noise_floor * max(sample.scale / rest.scale, 1.0))


def _passing_event(sample: Sample, found: Decomposition, spec: TrendSpec) -> PassingEvent | None:
    """Look for an event that is dying away, unless the breaks or the outliers were given."""
    if not (spec.counts_breaks and is_auto(spec.outliers)):
        return None
    y = sample.scaled
    if found.adjustment is not None:
        y = y - found.adjustment.seasonal / sample.scale
    return find_passing_event(y, found.trend.form, sample.noise_floor)


def find_parts(usable: Usable, spec: TrendSpec) -> Parts:
    """Find the outliers, the patterns, any passing event and the seasons."""
    sample, scale = usable.sample, usable.sample.scale
    times = times_of(sample.values)
    rest = _less_regressors(sample, usable.regressors, spec)
    found = analyse(rest, spec)
    passing = np.zeros(len(times))
    if (event := _passing_event(rest, found, spec)) is not None:
        event = event._replace(size=event.size * rest.scale / scale)
        passing = event.at(times)
        rest = replace(rest, values=rest.values - scale * passing)
        found = analyse(rest, spec)
    adjustment = found.adjustment or Adjustment(1, np.zeros(len(times)), times[:0], rest.values)
    outlier_sizes = (rest.values - adjustment.seasonal - adjustment.values)[adjustment.outliers]
    y = without(sample.scaled - adjustment.from_patterns / scale, adjustment.outliers)

    # The forecaster has seasons of its own, around the detector's trend and the other effects.
    trend = found.trend.at(times)
    level = trend + interpolate(sample.values - rest.values)
    noise = adjustment.values - trend
    seasons = seasons_of(sample, y, level / scale, noise / scale, adjustment.whole_period, spec.sp)
    phases = phases_at(sample.timeline, seasons.period, times)
    history = History(y - passing, usable.regressors, phases)
    sizes = nan_as_zero(outlier_sizes) / scale
    return Parts(found, adjustment, event, seasons, history, sizes)
