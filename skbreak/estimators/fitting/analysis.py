"""From an estimator's parameters and a sample to its trend, seasons and outliers."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from skbreak.core.compiler import Floats, Ints
from skbreak.core.design import Shape
from skbreak.core.detrending import fits_exactly, trend_coefficients
from skbreak.core.search.dates import Dating
from skbreak.estimators.fitting.break_options import (
    Choice,
    break_rule,
    find_breaks,
    is_automatic,
    paper_settings,
)
from skbreak.estimators.fitting.selection import criterion_table, steps_table
from skbreak.estimators.inputs import limits
from skbreak.estimators.inputs.cycles import resolve_cycle
from skbreak.estimators.inputs.known_dates import named_outliers
from skbreak.estimators.inputs.sample import Sample
from skbreak.inference.breaks.sequential import SHORTEST_TESTABLE
from skbreak.inference.nulls.surfaces import MAX_BREAKS
from skbreak.model.candidates import Candidate, Scope
from skbreak.model.decomposition import Decomposition, choose_trend, decompose, settle
from skbreak.model.outliers import LONGEST_SHOCK
from skbreak.model.seasons import Cycle
from skbreak.model.trend import Trend

_ALL_SHAPES = (Shape.MEAN, Shape.LEVEL, Shape.SLOPE, Shape.BOTH)
_USUAL_THRESHOLD = 0.05


class Adjustment(NamedTuple):
    """What a fit allowed for beside its trend, in the data's units. Stored fits name this class."""

    sp: int
    seasonal: Floats
    outliers: Ints  # positions from 0
    values: Floats  # the series less its seasons, with expected values at outliers and gaps


class Analysis(NamedTuple):
    """A fitted trend, and how it came about."""

    trend: Trend
    ssr: float
    cbar: float | None
    dating: Dating
    selection: pd.DataFrame
    adjustment: Adjustment | None  # None if the series was used as it is
    candidates: list[Candidate]  # the automatic choice's, best first, or else none
    proved: bool = True


def fit_trend(sample: Sample, shape: Shape, breaks: Ints, root: float) -> tuple[Trend, float]:
    """Return the trend of a complete sample, quasi-differenced with `root`, and its squares."""
    coefficients, ssr = trend_coefficients(sample.scaled, root, breaks, shape)
    trend = Trend(shape, breaks, coefficients * sample.scale, len(sample.values), root)
    return trend, ssr * sample.scale**2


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


def scope_of(sample: Sample, params: Mapping[str, Any]) -> Scope:
    """Resolve the options of the automatic choice."""
    n_breaks, n_obs = params["n_breaks"], sample.n_observed
    trims = {"trim": params["trim"], "end_trim": params.get("end_trim")}
    if params["trim"] == "auto":  # anything shorter than a regime is a passing shock
        room = max(n_obs // (1 + (0 if isinstance(n_breaks, str) else n_breaks)), 2)
        trims["trim"] = min(LONGEST_SHOCK + 1, room)
        if trims["end_trim"] is None:
            trims["end_trim"] = min(LONGEST_SHOCK, room)
    rule = break_rule(sample, {**params, **trims, "method": "ols"}, is_test=False)
    counts = range(rule.max_breaks, rule.max_breaks + 1)
    if isinstance(rule.n_breaks, str):
        counts = range(rule.max_breaks + 1 if n_obs >= SHORTEST_TESTABLE else 1)
    free = params["model"] == "auto" and rule.shape != Shape.MEAN
    if rule.known is None and n_obs == rule.n_obs:
        none = np.empty(0, dtype=np.int64)  # a constant or a line has no break to find
        if fits_exactly(sample.scaled, none, rule.shape, rule.noise_floor):
            counts = range(1)
    return Scope(
        shapes=_ALL_SHAPES if free else (rule.shape,),
        counts=counts,
        shortest=rule.shortest,
        end=rule.end,
        floor=rule.noise_floor,
        known=rule.known,
        surcharge=2.0 * np.log(_USUAL_THRESHOLD / rule.level),
    )


def _named(sample: Sample, outliers: Any) -> Ints | None:
    """Return the positions of the outliers that the user gave, or None if they are to be found."""
    if isinstance(outliers, str) and outliers == "auto":
        return None
    return named_outliers([] if outliers is None else outliers, sample)


def _adjustment(sample: Sample, found: Decomposition, cycle: Cycle | None) -> Adjustment | None:
    if cycle is None and not len(found.outliers) and sample.n_observed == len(sample.values):
        return None
    seasonal, values = found.parts.seasonal * sample.scale, found.parts.filled * sample.scale
    return Adjustment(cycle.period if cycle else 1, seasonal, found.outliers, values)


def analyse_automatically(sample: Sample, params: Mapping[str, Any]) -> Analysis:
    """Estimate the root, and whatever else the parameters leave to "auto", with the dates."""
    scope, cycle = scope_of(sample, params), resolve_cycle(sample, params["sp"])
    found = choose_trend(sample.scaled, scope, cycle, _named(sample, params["outliers"]))
    best, adjustment = found.candidates[0], _adjustment(sample, found, cycle)
    return Analysis(
        *fit_trend(adjusted(sample, adjustment), best.shape, best.breaks, best.root),
        cbar=len(sample.values) * (best.root - 1.0),
        dating=Dating(best.root, scope.shortest, scope.end, root_estimated=True),
        selection=criterion_table(sample, found.candidates),
        adjustment=adjustment,
        candidates=found.candidates,
        proved=found.proved,
    )


def choose_as_published(
    sample: Sample, params: Mapping[str, Any], is_test: bool
) -> tuple[Choice, Adjustment | None]:
    """Apply the papers' rule, to the series less any seasons and outliers that are asked for.

    In a test, "auto" asks for them. Elsewhere it goes with `method="auto"` alone.
    """
    rule = break_rule(sample, params, is_test)
    settings = params if is_test else paper_settings(params)
    cycle = resolve_cycle(sample, settings.get("sp"))
    named = _named(sample, settings.get("outliers"))
    if cycle is None and named is not None and not len(named) and sample.n_observed == rule.n_obs:
        return find_breaks(sample, rule), None
    choices = []

    def locate(filled: Floats, trend: Candidate) -> Candidate:
        choices.append(find_breaks(replace(sample, values=filled * sample.scale), rule))
        breaks = choices[-1].breaks
        return Candidate(0.0, rule.shape, breaks, float(rule.root_at(breaks[None])[0]))

    most = MAX_BREAKS if rule.n_obs <= limits.SEVERAL_BREAKS else min(rule.max_breaks, 1)
    free = {
        "model": "auto",
        "n_breaks": "auto",
        "max_breaks": most,
        "trim": "auto",
        "end_trim": None,
    }
    first = decompose(sample.scaled, scope_of(sample, {**params, **free}), cycle, named)
    found = settle(sample.scaled, cycle, first, locate)
    return choices[-1], _adjustment(sample, found, cycle)


def analysis_of(
    sample: Sample, choice: Choice, adjustment: Adjustment | None, gls: bool
) -> Analysis:
    """Fit the trend at the dates that the papers' rule chose, by GLS or OLS."""
    rule, breaks, complete = choice.rule, choice.breaks, adjusted(sample, adjustment)
    cbar = float(rule.cbar_at(breaks[None])[0]) if gls else None
    root = 0.0 if cbar is None else 1.0 + cbar / rule.n_obs
    return Analysis(
        *fit_trend(complete, rule.shape, breaks, root),
        cbar=cbar,
        dating=Dating(root if rule.gls else 0.0, rule.shortest, rule.end),
        selection=steps_table(complete, choice),
        adjustment=adjustment,
        candidates=[],
    )


def analyse(sample: Sample, params: Mapping[str, Any]) -> Analysis:
    """Do what the parameters of `BreakDetector` ask for."""
    if is_automatic(params):
        return analyse_automatically(sample, params)
    choice, adjustment = choose_as_published(sample, params, is_test=False)
    return analysis_of(sample, choice, adjustment, choice.rule.gls)
