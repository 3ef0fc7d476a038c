"""What a fit expects of each row from the rows before it, and how likely that makes the row."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import logsumexp
from scipy.stats import t as student

from skbreak.core.compiler import Floats, Ints
from skbreak.estimators.fitting.analysis import observed
from skbreak.estimators.fitting.forecast_seasons import without_seasons
from skbreak.estimators.inputs.horizon import Horizon
from skbreak.estimators.inputs.sample import Sample
from skbreak.forecast.handover import RESERVE, weights_before
from skbreak.model.noise import RANDOM_WALK, Noise, whiten_each
from skbreak.model.noise_choice import choose_noise
from skbreak.model.parts import Adjustment
from skbreak.model.series import times_of, without
from skbreak.model.trend import Trend
from skbreak.reporting.summary import format_date
from skbreak.tuning import forecast as tuning


class Rows(NamedTuple):
    """Observations with no NaN, at their times. Rows that came with no labels have None."""

    values: Floats
    times: Ints
    labels: pd.Index | None

    @classmethod
    def labelled(cls, sample: Sample, values: Floats, labels: pd.Index) -> "Rows":
        """Place rows by their labels. A row of NaN may be a holiday, so leave those out first."""
        if not len(values):
            return cls(values, np.empty(0, dtype=np.int64), None)
        return cls(values, sample.times_of(labels, len(values), False), labels)

    def horizon(self, sample: Sample) -> Horizon:
        """Return the horizon that predicts these rows from a sample."""
        if self.times.min() < 1:
            raise ValueError(
                f"Some rows lie before the first training row, {format_date(sample.labels[0])}, so "
                "nothing was expected of them. Fit on the earliest rows, as TimeSeriesSplit does."
            )
        if self.labels is None:
            return Horizon(self.times, sample.timeline.labels_at(self.times), len(sample.values))
        return Horizon(self.times, sample.timeline.read(self.labels), len(sample.values))

    def put_into(self, sample: Sample) -> tuple[Sample, Horizon]:
        """Return a sample that has these rows too, and the horizon that predicts each from it."""
        horizon = self.horizon(sample)
        values = np.full(max(len(sample.values), self.times.max()), np.nan)
        values[: len(sample.values)] = sample.values
        values[self.times - 1] = self.values
        return replace(sample, values=values), horizon._replace(origin=len(values))


def log_densities(errors: Floats, variances: Floats, sample: Sample) -> Floats:
    """Return those of the forecaster's Student t, whose variance is at least that of rounding."""
    degrees = tuning.DEGREES_OF_FREEDOM
    spread = np.maximum(np.sqrt(variances), sample.noise_floor * sample.scale)
    return student.logpdf(errors, degrees, scale=spread * np.sqrt(1.0 - 2.0 / degrees))


def around_trend(
    rows: Rows, sample: Sample, trend: Trend, adjustment: Adjustment | None, noise: Noise | None
) -> Floats:
    """Return each row's log density under one trend, its seasons and its noise.

    As in the forecaster, a walk takes over after a new break, which would else swamp the score.
    The papers' methods have no model of the noise, so one is chosen for their residuals.
    """
    scale = sample.scale
    fitted = observed(sample, adjustment)[: trend.n_obs]
    residuals = (fitted - trend.at(times_of(fitted))) / scale
    basis = trend.form.basis(trend.n_obs)
    if noise is None:
        noise = choose_noise(residuals, basis, sample.noise_floor).noise
    noises = noise, RANDOM_WALK
    shocks = whiten_each(noises, residuals[:, None], ~np.isnan(residuals))[0][..., 0]
    sizes = (shocks**2).sum(axis=1) / max(shocks.shape[1] - basis.shape[1], 1)

    whole, horizon = rows.put_into(sample)
    _, factor, addend = without_seasons(whole, trend, adjustment, horizon)
    deviations = ((whole.values - addend) / factor - trend.at(times_of(whole.values))) / scale
    history = deviations if adjustment is None else without(deviations, adjustment.outliers)
    expected, ratios = np.stack([each.predict(history) for each in noises], axis=1)
    variances = sizes[:, None] * ratios
    start = np.array([1.0 - RESERVE, RESERVE])
    weights = weights_before(start, history - expected, variances, trend.n_obs)
    own = rows.times - 1
    units = scale * factor[own]
    errors = units * (deviations - expected)[:, own]
    each = log_densities(errors, variances[:, own] * units**2, sample)
    return logsumexp(each, axis=0, b=weights[:, own])
