"""From a spec and a sample to the seasons that a fit allows for."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from skbreak.estimators.inputs import limits
from skbreak.estimators.inputs.cycles import (
    cycle_of,
    dates_at,
    has_calendar,
    plain_season,
    rows_in_a_year,
    shown_by_calendar,
    step_in_days,
)
from skbreak.estimators.inputs.holiday_dates import holiday_days
from skbreak.estimators.inputs.horizon import Horizon
from skbreak.estimators.inputs.sample import Sample
from skbreak.estimators.inputs.timeline import Timeline
from skbreak.exceptions import SeasonalityWarning
from skbreak.model.decomposition import Decomposition
from skbreak.model.pattern_choice import Request, find_terms, may_be_yearly
from skbreak.model.patterns import YEAR, Dates, Pattern, Source
from skbreak.model.seasons import Cycle
from skbreak.model.series import times_of, without
from skbreak.model.spec import TrendSpec, is_auto
from skbreak.reporting.summary import list_dates
from skbreak.tuning import seasons as tuning
from skbreak.warn import warn

_LONGEST_STEP = 27.0  # in days. From months on, the year is a whole number of observations
_LONGEST_STEP_IN_A_MONTH = 7.0
_FEWEST_OBSERVED = 24
# How far a period may be from the calendar's, and stand for it. A year has 252 trading days of 261.
_NEAR = {Source.YEAR: 0.005, Source.MONTH: 0.02}
_NEAR_WITH_HOLIDAYS = 0.05


def _calendar_patterns(sample: Sample) -> list[Pattern]:
    """List the year and the month, if the sample's rows are short enough to have them."""
    if (
        not has_calendar(sample)
        or not 0.0 < (step := step_in_days(sample.timeline)) <= _LONGEST_STEP
    ):
        return []
    rows = rows_in_a_year(sample.timeline)
    year = Pattern(Source.YEAR.value, round(rows, 2))
    month = Pattern(Source.MONTH.value, round(rows / 12.0, 2))
    return [year, month] if step <= _LONGEST_STEP_IN_A_MONTH else [year]


def _years(sample: Sample) -> float:
    """Return the time that a dated sample covers."""
    ends = sample.timeline.labels[[0, -1]]
    days = dates_at(sample.timeline, ends, np.zeros(2, dtype=np.int64)).days
    return (days[1] - days[0] + step_in_days(sample.timeline)) / YEAR


def _shown(sample: Sample) -> tuple[Cycle | None, list[Pattern]]:
    """Return the whole cycle that the data show, and the patterns that they are long enough for."""
    patterns = _calendar_patterns(sample)
    if not patterns:
        return shown_by_calendar(sample), []
    cycle = shown_by_calendar(sample) if step_in_days(sample.timeline) <= 1.0 else None
    fewest = {Source.YEAR: 1.0, Source.MONTH: tuning.FEWEST_MONTHS / 12.0}
    years = _years(sample) if sample.n_observed >= _FEWEST_OBSERVED else 0.0
    return cycle, [pattern for pattern in patterns if years > fewest[Source(pattern.source)]]


def _check_length(sample: Sample, period: float, cycles: float) -> None:
    if sample.n_observed < cycles * period:
        needed = "two whole" if cycles == 2 else f"{cycles:g}"
        raise ValueError(
            f"Too few observations for sp={period:g}: seasons need {needed} cycles, "
            f"{np.ceil(cycles * period):.0f}, and the series has {sample.n_observed}. Use sp=None "
            'or "auto", or a longer series.'
        )


def _of_calendar(sample: Sample, period: float) -> Pattern | None:
    """Return the year or the month, if a period stands for it."""
    for pattern in _calendar_patterns(sample):
        near = _NEAR[Source(pattern.source)]
        if sample.timeline.unit == "trading":
            near = _NEAR_WITH_HOLIDAYS
        if abs(period / pattern.period - 1.0) <= near:
            return pattern
    return None


def _named(sample: Sample, sp: Any) -> tuple[Cycle | None, list[Pattern]]:
    """Return the cycle of the whole periods that nest, and a pattern for each other period.

    One whole number alone is always a cycle.
    """
    periods = sorted({float(n) for n in np.ravel([] if sp is None else sp)} - {1.0})
    whole: list[int] = []
    patterns: dict[tuple[str, float], Pattern] = {}
    for period in periods:
        dated = None if periods == [round(period)] else _of_calendar(sample, period)
        if dated is None and period % (whole[-1] if whole else 1) == 0:
            _check_length(sample, period, 2)
            whole.append(int(period))
        else:
            _check_length(sample, period, tuning.FEWEST_NAMED_CYCLES)
            pattern = dated or Pattern(Source.COUNT.value, period)
            patterns[pattern.source, pattern.period] = pattern
    limits.check_periods(len(patterns), len(sample.values))
    cycle = cycle_of(sample, whole[-1])._replace(within=tuple(whole[:-1])) if whole else None
    return cycle, list(patterns.values())


def whole_cycle(sample: Sample, sp: Any) -> Cycle | None:
    """Return the cycle of a whole number of observations that `sp` stands for, if there is one."""
    return (_shown(sample) if is_auto(sp) else _named(sample, sp))[0]


def _dates(sample: Sample, cycle: Cycle) -> Dates:
    return dates_at(sample.timeline, sample.timeline.labels, cycle.phases)


def seasons_for(sample: Sample, spec: TrendSpec) -> Cycle | None:
    """Return the seasons that are asked for, or that the data show."""
    named = not is_auto(spec.sp)
    whole, patterns = _named(sample, spec.sp) if named else _shown(sample)
    holidays = holiday_days(spec.holidays, sample.timeline.labels)
    if holidays:
        patterns.append(Pattern(Source.HOLIDAYS.value, 0.0, holidays=tuple(holidays)))
    if not patterns:
        return whole
    cycle = whole or Cycle.counted(1, len(sample.values))
    dates = _dates(sample, cycle)
    step = step_in_days(sample.timeline) if has_calendar(sample) else 1.0
    request = Request(patterns, step, named)
    terms = find_terms(sample.scaled, dates, cycle, request, sample.noise_floor)
    return cycle._replace(terms=terms) if terms else whole


def _may_hide_a_year(sample: Sample, found: Decomposition) -> bool:
    """Tell whether a sample too short for yearly waves moves as if it had them."""
    if not _calendar_patterns(sample) or sample.n_observed < _FEWEST_OBSERVED:
        return False
    if not tuning.SHORTEST_WARNED <= _years(sample) < tuning.FEWEST_YEARS:
        return False
    y = sample.scaled
    if found.adjustment is not None:
        y = without(y - found.adjustment.seasonal / sample.scale, found.adjustment.outliers)
    dates = _dates(sample, Cycle.counted(1, len(y)))
    form = found.trend.form._replace(sloped=False)
    step = step_in_days(sample.timeline)
    return may_be_yearly(y, dates, step, form.columns(times_of(y)), sample.noise_floor)


def _cautions(sample: Sample, found: Decomposition, spec: TrendSpec) -> list[str]:
    messages = []
    patterns = () if found.adjustment is None else found.adjustment.patterns
    if spec.automatic and is_auto(spec.sp):
        if not has_calendar(sample) and (period := plain_season(sample)):
            messages.append(
                f"The series repeats every {period} observations, and has no dates to confirm "
                f"that by, so its seasons may pass for breaks. Set sp={period}, or sp=None to "
                "ignore this."
            )
        if _may_hide_a_year(sample, found):
            kept = [] if found.adjustment is None else found.adjustment.every_period
            periods = sorted({*kept, _calendar_patterns(sample)[0].period})
            messages.append(
                f"The series moves as a yearly season would, but its {_years(sample):.1f} years "
                "are too few cycles to tell a season from a break or a trend, so none is fitted. "
                f"Use two years or more. From {tuning.FEWEST_NAMED_CYCLES:g} years on, "
                f"sp={periods} asks for the year."
            )
    if type(spec.holidays) is dict and not spec.holidays:
        messages.append(
            "holidays is an empty dict. sktime's clone makes one of a calendar of the holidays "
            "package that stands in a grid of parameters. Give that calendar its years."
        )
    for pattern in patterns:
        if pattern.n_waves and not is_auto(spec.sp):
            cycles = len(sample.values) / pattern.period
            if (_years(sample) if pattern.source == Source.YEAR else cycles) < tuning.FEWEST_YEARS:
                messages.append(
                    f"The series has {cycles:.1f} cycles of the period {pattern.period:g}, which "
                    "are too few to tell a season from a break. Use two cycles or more."
                )
        if pattern.holidays and not pattern.coefficients.any():
            messages.append(
                "No date in holidays falls on an observation, so their effect cannot be estimated, "
                "and is taken to be zero. Add the past dates of each holiday, under the same name."
            )
    return messages


def warn_about_seasons(sample: Sample, found: Decomposition, spec: TrendSpec) -> None:
    """Warn of seasons that were not allowed for, or that rest on too little."""
    for message in _cautions(sample, found, spec):
        warn(message, SeasonalityWarning)


def warn_of_unseen_holidays(
    timeline: Timeline, patterns: Sequence[Pattern], horizon: Horizon
) -> None:
    """Give the dates in a horizon of the holidays that fell on no observation."""
    ahead = horizon.times > horizon.origin
    pattern = next((pattern for pattern in patterns if pattern.holidays), None)
    if pattern is None or not ahead.any():
        return
    labels = horizon.labels[ahead]
    dates = dates_at(timeline, timeline.comparable(labels), np.zeros(len(labels), dtype=np.int64))
    unseen = (pattern.events(dates) != 0.0) & (pattern.coefficients == 0.0)
    rows = np.flatnonzero(unseen.any(axis=1))
    if len(rows):
        warn(
            f"The holidays on {list_dates(labels[rows])} never fell on an observation, so their "
            "effect is taken to be zero, and the interval is too narrow. In holidays, give each "
            "the name of a past one that it resembles.",
            SeasonalityWarning,
        )
