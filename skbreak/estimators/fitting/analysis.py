"""From a spec and a sample to its decomposition, in the data's units."""

from dataclasses import replace

import numpy as np

from skbreak.core.compiler import Floats, Ints
from skbreak.core.design import Shape
from skbreak.core.detrending import trend_coefficients
from skbreak.core.search.dates import Dating
from skbreak.core.search.exact_fit import settle_exact_fit
from skbreak.estimators.fitting.break_options import break_rule, is_line, scope_of
from skbreak.estimators.fitting.season_options import seasons_for
from skbreak.estimators.inputs import limits
from skbreak.estimators.inputs.known_dates import given_outliers
from skbreak.estimators.inputs.sample import Sample
from skbreak.inference.breaks.sequential import BreakRule, choose_breaks
from skbreak.inference.nulls.surfaces import MAX_BREAKS
from skbreak.model.candidates import Candidate
from skbreak.model.decomposition import Decomposition, Step, decompose, propose, settle
from skbreak.model.noise import Noise
from skbreak.model.noise_scale import burst_rows
from skbreak.model.parts import Adjustment, is_plain
from skbreak.model.series import without
from skbreak.model.spec import TrendSpec
from skbreak.model.terms import Form
from skbreak.model.trend import Trend


def adjusted(sample: Sample, adjustment: Adjustment | None) -> Sample:
    """Return the complete sample that the trend was fitted to."""
    return sample if adjustment is None else replace(sample, values=adjustment.values)


def observed(sample: Sample, adjustment: Adjustment | None) -> Floats:
    """Return the values that a trend rests on: less any seasons, with NaN at gaps and outliers."""
    if adjustment is None:
        return sample.values
    values = np.where(np.isnan(sample.values[: len(adjustment.values)]), np.nan, adjustment.values)
    values[adjustment.outliers] = np.nan
    return values


def papers_trend(sample: Sample, shape: Shape, breaks: Ints, root: float) -> tuple[Trend, float]:
    """Return the trend of a complete sample, quasi-differenced with `root`, and its squares."""
    coefficients, ssr = trend_coefficients(sample.scaled, root, breaks, shape)
    trend = Trend(shape, breaks, coefficients * sample.scale, len(sample.values), root)
    return trend, ssr * sample.scale**2


def _apply_rule(sample: Sample, rule: BreakRule) -> tuple[Ints, list[Step]]:
    """Return the dates that the papers' rule gives a complete sample, and its steps."""
    y = sample.scaled
    searched = rule.known is None and rule.max_breaks > 0
    if searched and is_line(sample, rule.shape):
        return np.empty(0, dtype=np.int64), []
    groups, steps = choose_breaks(y[None], rule)
    breaks = groups[0].breaks[0].copy()
    if searched and len(breaks):
        breaks = settle_exact_fit(y, breaks, rule.shape, rule.shortest, rule.noise_floor, rule.end)
    return breaks, steps


def _apply_rule_adjusted(
    sample: Sample, spec: TrendSpec, rule: BreakRule
) -> tuple[Ints, list[Step], Adjustment | None]:
    """Apply the papers' rule to the series less the seasons and outliers that are asked for."""
    cycle = seasons_for(sample, spec)
    named = given_outliers(spec.outliers, sample)
    if cycle is None and named is not None and not len(named) and sample.n_observed == rule.n_obs:
        return *_apply_rule(sample, rule), None
    steps: list[Step] = []

    def locate(filled: Floats, trend: Candidate) -> Candidate:
        nonlocal steps
        breaks, steps = _apply_rule(replace(sample, values=filled * sample.scale), rule)
        root = float(rule.root_at(breaks[None])[0])
        return Candidate(0.0, Form.uniform(rule.shape, breaks), Noise(root=root), root)

    # Only the automatic method can tell outliers and seasons from breaks, so it goes first.
    sloped = spec.trend == "ct"
    pilot = TrendSpec(
        automatic=True,
        gls=False,
        model="both" if sloped else "level",
        free=sloped,
        trend=spec.trend,
        max_breaks=MAX_BREAKS if rule.n_obs <= limits.SEVERAL_BREAKS else min(rule.max_breaks, 1),
        break_dates=spec.break_dates,
        trim=None,
        level=spec.level,
    )
    y = sample.scaled
    scope = replace(scope_of(sample, pilot), may_be_uneven=False)
    contest, adjustment = propose(y, scope, cycle, named)
    best, adjustment = settle(y, cycle, contest.best, adjustment, locate)
    scaled = None if is_plain(y, adjustment) else adjustment.scaled(sample.scale)
    return best.form.dates, steps, scaled


def as_published(sample: Sample, spec: TrendSpec, rule: BreakRule, gls: bool) -> Decomposition:
    """Date the breaks by the papers' rule, and fit the trend at them by GLS or OLS."""
    breaks, steps, adjustment = _apply_rule_adjusted(sample, spec, rule)
    cbar = float(rule.cbar_at(breaks[None])[0]) if gls else None
    root = 0.0 if cbar is None else 1.0 + cbar / rule.n_obs
    trend, ssr = papers_trend(adjusted(sample, adjustment), rule.shape, breaks, root)
    dating = Dating(root if rule.gls else 0.0, rule.shortest, rule.end)
    return Decomposition(trend, Noise(root=root), ssr, adjustment, dating, cbar, steps=steps)


def analyse(sample: Sample, spec: TrendSpec) -> Decomposition:
    """Do what the spec asks for."""
    if not spec.automatic:
        return as_published(sample, spec, break_rule(sample, spec, is_test=False), spec.gls)
    scope = scope_of(sample, spec)
    named = given_outliers(spec.outliers, sample)
    bursts = burst_rows(sample.scaled) if named is None else named[:0]
    calm = replace(sample, values=without(sample.values, bursts)) if len(bursts) else sample
    found = decompose(calm.scaled, scope, seasons_for(calm, spec), named)
    if len(bursts) and found.adjustment is not None:
        outliers = np.union1d(found.adjustment.outliers, bursts)
        found = found._replace(adjustment=found.adjustment._replace(outliers=outliers))
    return found.scaled(calm.scale)
