"""From a spec and a sample to the breaks that a search may try."""

from dataclasses import replace

import numpy as np

from skbreak.core.design import Shape, shortest_regime, slope_breaks, term_names
from skbreak.core.detrending import fits_exactly
from skbreak.estimators.inputs import limits
from skbreak.estimators.inputs.known_dates import known_breaks
from skbreak.estimators.inputs.options import trim_count, trim_fraction
from skbreak.estimators.inputs.sample import Sample
from skbreak.inference.breaks.sequential import BreakRule
from skbreak.inference.nulls.surfaces import MAX_BREAKS
from skbreak.model.prices import Scope
from skbreak.model.spec import TrendSpec
from skbreak.model.terms import Kind, kind_of
from skbreak.tuning.outliers import LONGEST_SHOCK

# The most dates that "auto" allows, and the most times the observations, which keeps within 1 GB.
_MOST_DATES, _MOST_CELLS = 300, 15_000_000
_BEYOND = 6  # the dates that are tried past a limit
_USUAL_THRESHOLD = 0.05
FEWEST_SEARCHED = 2 * LONGEST_SHOCK  # two regimes, of which neither could be a passing shock


def check_trend(model: str, trend: str) -> None:
    """Refuse a break in a slope that the trend does not have."""
    if trend == "c" and model != "level":
        raise ValueError(
            f'trend="c" has no slope that model={model!r} could break. Use model="level", or '
            'trend="ct".'
        )


def check_room(
    n_obs: int, n_breaks: int, shortest: int, trim: float, end: int | None = None
) -> None:
    """Refuse a trimming that cannot hold the breaks."""
    needed = (n_breaks - 1) * shortest + 2 * (shortest if end is None else end)
    if needed > n_obs:
        ends = "" if end in (None, shortest) else f" (end_trim: {end} at each end)"
        raise ValueError(
            f"Too few observations for {n_breaks} break(s) with trim={trim}: {n_breaks + 1} "
            f"regimes of at least {shortest}{ends} need {needed}, and the series has "
            f"{n_obs}. Lower trim or n_breaks, or use a longer series."
        )


def check_terms(sample: Sample, shape: Shape, n_breaks: int, spare: int) -> None:
    """Refuse a trend whose coefficients leave fewer than `spare` observations."""
    if sample.n_observed < (needed := len(term_names(shape, n_breaks)) + spare):
        raise ValueError(
            f"Too few observations: a trend with {n_breaks} break(s) needs {needed}, and the "
            f"series has {sample.n_observed}. Use fewer breaks or a longer series."
        )


def _trims(spec: TrendSpec, n_observed: int) -> tuple[float, float]:
    """Return the shortest regime inside the sample and at its ends, as shares or counts."""
    if spec.trim is not None:
        return spec.trim, spec.trim if spec.end_trim is None else spec.end_trim
    n_regimes = 1 if isinstance(spec.n_breaks, str) else 1 + spec.n_breaks
    room = max(n_observed // n_regimes, 2)
    end = min(LONGEST_SHOCK, room) if spec.end_trim is None else spec.end_trim
    return min(LONGEST_SHOCK + 1, room), end


def _room(sample: Sample, shape: Shape, shortest: int, end: int, spare: int) -> int:
    """Return the most breaks that the trimming allows, and that leave observations to `spare`."""
    first_line = len(term_names(shape, 0))
    each = len(term_names(shape, 1)) - first_line + 1  # its terms and its date
    by_trimming = (len(sample.values) - 2 * end) // shortest + 1
    return max(min(by_trimming, (sample.n_observed - spare - first_line - 1) // each), 0)


def break_rule(sample: Sample, spec: TrendSpec, is_test: bool) -> BreakRule:
    """Resolve the break options for a sample.

    A test always needs c-bar and observations to spare beyond the trend's coefficients, and refuses
    a known date outside its sample. Other estimators ignore such a date.
    """
    n_obs, n_breaks, shape = len(sample.values), spec.n_breaks, spec.shape
    spare = 3 if is_test else 0
    trim, end_trim = _trims(spec, sample.n_observed)
    shortest = max(trim_count(trim, n_obs), shortest_regime(shape))
    end = max(trim_count(end_trim, n_obs), shortest_regime(shape))
    known = None
    if spec.break_dates is not None:
        known = known_breaks(spec.break_dates, sample, shortest_regime(shape), not is_test)
        n_breaks = len(known)
    most = spec.most_breaks if known is None else len(known)
    if spec.counts_breaks and spec.max_breaks is None:
        most = min(_MOST_CELLS // n_obs, _MOST_DATES)
    if most:
        check_trend(spec.model, spec.trend)
    if most > MAX_BREAKS and (spec.gls or is_test) and slope_breaks(shape) and spec.cbar is None:
        raise ValueError(
            f"The published c-bar surface stops at five breaks, and up to {most} were asked for. "
            "Under GLS, pass a numeric cbar (about -28 suits five breaks), or ask for at most 5."
        )
    if spec.counts_breaks:
        most = min(most, _room(sample, shape, shortest, end, spare))
    elif known is None and most:
        check_room(n_obs, most, shortest, trim, end)
    check_terms(sample, shape, most, spare)
    if known is None:
        limits.check_search(n_obs, most, "n_breaks=1, max_breaks=1")
    return BreakRule(
        n_obs=n_obs,
        shape=shape,
        n_breaks=n_breaks if isinstance(n_breaks, str) else int(n_breaks),
        max_breaks=int(most),
        shortest=shortest,
        end=end,
        trim=min(trim_fraction(trim, n_obs), trim_fraction(end_trim, n_obs)),
        gls=spec.gls,
        cbar=spec.cbar,
        pretest=spec.pretest,
        level=spec.level,
        known=known,
        noise_floor=sample.noise_floor,
        surface=spec.surface,
    )


def is_line(sample: Sample, shape: Shape) -> bool:
    """Tell whether a complete sample is a constant or a line, which has no break to find."""
    none = np.empty(0, dtype=np.int64)
    complete = sample.n_observed == len(sample.values)
    return complete and fits_exactly(sample.scaled, none, shape, sample.noise_floor)


def _scope_beside_known(sample: Sample, spec: TrendSpec) -> Scope:
    """Keep the known dates, and search for others. `n_breaks` and `max_breaks` count them all."""
    kept = known_breaks(spec.break_dates, sample, shortest_regime(spec.shape), True)
    scope = scope_of(sample, replace(spec, break_dates=None))
    if len(kept) >= scope.counts[-1]:
        return scope_of(sample, replace(spec, search_more=False))
    counts = range(max(scope.counts.start, len(kept)), scope.counts.stop)
    return replace(scope, kept=kept, counts=counts)


def scope_of(sample: Sample, spec: TrendSpec) -> Scope:
    """Resolve the options of the automatic choice."""
    if spec.search_more and spec.break_dates is not None:
        return _scope_beside_known(sample, spec)
    rule = break_rule(sample, spec, is_test=False)
    counts, beyond = range(rule.max_breaks, rule.max_breaks + 1), 0
    too_short = spec.counts_breaks and sample.n_observed < FEWEST_SEARCHED
    if rule.known is None and (too_short or is_line(sample, rule.shape)):
        counts = range(1)
    elif spec.counts_breaks:
        counts = range(rule.max_breaks + 1)
        if rule.n_obs <= limits.SEVERAL_BREAKS and (rule.max_breaks or spec.free):
            beyond = min(
                _room(sample, rule.shape, rule.shortest, rule.end, 0) - rule.max_breaks, _BEYOND
            )
    return Scope(
        kinds=tuple(Kind) if spec.free else (kind_of(rule.shape),),
        slopes=(False, True) if spec.free else (spec.trend == "ct",),
        briefest=2 if spec.trim is None else max(rule.shortest, 2),
        counts=counts,
        shortest=rule.shortest,
        end=rule.end,
        floor=rule.noise_floor,
        known=rule.known,
        surcharge=2.0 * np.log(_USUAL_THRESHOLD / rule.level),
        beyond=beyond,
        is_limit_firm=spec.max_breaks is not None,
    )
