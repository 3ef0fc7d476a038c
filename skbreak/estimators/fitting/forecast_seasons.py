"""A forecaster's seasons, on the calendar of its sample."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from skbreak.core.compiler import Flags, Floats, Ints
from skbreak.estimators.fitting.season_options import whole_cycle
from skbreak.estimators.inputs.cycles import calendar_periods, dates_at, phases_at
from skbreak.estimators.inputs.horizon import Horizon
from skbreak.estimators.inputs.sample import Sample
from skbreak.estimators.inputs.timeline import Timeline
from skbreak.exceptions import SeasonalityWarning
from skbreak.forecast.smoothed_seasons import Seasons, fit_seasons
from skbreak.model.parts import Adjustment
from skbreak.model.patterns import Pattern, Recurring
from skbreak.model.seasons import Cycle
from skbreak.model.series import least
from skbreak.model.spec import is_auto
from skbreak.model.trend import Trend
from skbreak.reporting.summary import format_date
from skbreak.tuning import seasons as tuning
from skbreak.warn import warn


def seasons_of(
    sample: Sample, y: Floats, trend: Floats, noise: Floats, shown: int, sp: Any
) -> Seasons:
    """Fit the period that the detector has `shown`, or else the calendar's quarters or months.

    Seasons too weak to move a break date can still improve a forecast, so they get a milder test.
    """
    periods = [shown]
    if shown == 1:
        weak = [
            n
            for n in tuning.WEAK_PERIODS
            if is_auto(sp) and tuning.FEWEST_CYCLES * n <= sample.n_observed
        ]
        periods = [n for n in calendar_periods(sample.timeline) if n in weak]
    if not periods:
        return Seasons.none()
    cycle = Cycle(periods[0], phases_at(sample.timeline, periods[0], np.arange(1, len(y) + 1)))
    return fit_seasons(y, trend, noise, cycle, shown > 1)


def closed_seasons(sample: Sample, sp: Any) -> Flags:
    """Tell for each season whether it is always zero, as a shop's sales are on its closing day.

    There is one flag, which is false, unless zeros are rare in the other seasons.
    """
    y, none = sample.values, np.zeros(1, dtype=bool)
    if least(y) != 0.0 or (cycle := whole_cycle(sample, sp)) is None:
        return none
    zeros, others = (np.bincount(cycle.phases, rows, cycle.period) for rows in (y == 0.0, y > 0.0))
    closed = (zeros >= tuning.FEWEST_CYCLES) & (others == 0)
    zeros_are_rare = zeros[~closed].sum() < tuning.OPEN_ZEROS * others.sum()
    return closed if closed.any() and zeros_are_rare else none


def warn_of_unseen_seasons(phases: Ints, seen: Flags, horizon: Horizon, is_open: Flags) -> None:
    """Name the first open date of a horizon whose season is not that of any row that was seen."""
    counts = np.bincount(phases[: len(seen)], seen, phases.max() + 1)
    if (unseen := is_open & (counts[phases[horizon.times - 1]] == 0.0)).any():
        date = format_date(horizon.labels[unseen.argmax()])
        warn(
            f"The season of {date} was never observed, so its "
            "forecast has no seasonal effect, and its interval is too narrow. Fill in that season, "
            "or leave its dates out of the horizon.",
            SeasonalityWarning,
        )


def phases_over(timeline: Timeline, period: int, horizon: Horizon) -> Ints:
    """Return the season of each time up to the end of a horizon."""
    times, labels, origin = horizon
    phases = phases_at(timeline, period, np.arange(1, max(origin, times.max()) + 1))
    if timeline.unit != "trading" or period == 1:
        return phases
    if (later := times > len(timeline.labels)).any():  # they may skip holidays
        asked = timeline.labels.append(timeline.comparable(labels[later]))
        rows = np.arange(len(timeline.labels), len(asked)) + 1
        phases[times[later] - 1] = phases_at(replace(timeline, labels=asked), period, rows)
    return phases


class Onward(NamedTuple):
    """What the patterns do at each time: y = rest * factor + addend."""

    factor: Floats
    addend: Floats
    relative_variance: Floats  # of the error in the factor
    variance: Floats  # of that in the addend

    def removed(self, y: Floats) -> Floats:
        """Return the rest of a series that starts at the first time. A closed day is NaN."""
        factor = self.factor[: len(y)]
        return (y - self.addend[: len(y)]) / np.where(factor > tuning.LEAST_FACTOR, factor, np.nan)

    def applied(self, mean: Floats, variance: Floats, rows: Ints) -> tuple[Floats, Floats]:
        """Return the mean and the variance of y at some rows, given those of the rest."""
        own = self.variance[rows] + self.relative_variance[rows] * mean**2
        factor = self.factor[rows]
        return mean * factor + self.addend[rows], variance * factor**2 + own


def patterns_over(
    timeline: Timeline, patterns: Sequence[Pattern], fitted: Floats, period: int, horizon: Horizon
) -> Onward:
    """Carry the patterns to the end of a horizon. Their effect was `fitted` at the first times."""
    times, asked, origin = horizon
    length = max(origin, times.max())
    shares, addend, share_variance, variance = np.zeros((4, length))
    if patterns:
        labels = timeline.labels_at(np.arange(1, length + 1))
        if timeline.unit == "trading":  # the horizon may skip holidays
            order = np.arange(length)
            order[times - 1] = length + np.arange(len(times))
            labels = labels.append(timeline.comparable(asked))[order]
        dates = dates_at(timeline, labels, phases_over(timeline, period, horizon))
        for pattern in patterns:
            term = Recurring.on(dates, pattern)
            effect, error = (shares, share_variance) if pattern.relative else (addend, variance)
            effect += term.effect
            error += tuning.PATTERN_ERROR * term.values**2 @ pattern.errors**2
        if patterns[0].in_logs:
            shares = np.expm1(shares)
            share_variance *= (1.0 + shares) ** 2
        own = slice(min(len(fitted), origin, length))
        shares[own] = 0.0
        addend[own] = fitted[own]
    return Onward(np.maximum(1.0 + shares, 0.0), addend, share_variance, variance)


def without_seasons(
    sample: Sample, trend: Trend, adjustment: Adjustment | None, horizon: Horizon
) -> tuple[Floats, Floats, Floats]:
    """Return the series up to the origin as a test adjusted it, and each time's factor and addend.

    Past the test's sample, the seasons are those that the default forecaster would carry on.
    """
    origin, length = horizon.origin, max(horizon.origin, horizon.times.max())
    if adjustment is None:
        return sample.values[:origin], np.ones(length), np.zeros(length)
    values = adjustment.values
    period = adjustment.whole_period
    dated = adjustment.from_patterns
    level = trend.at(np.arange(1, len(values) + 1))
    whole = values + adjustment.seasonal - dated
    whole, level, noise = np.array([whole, level, values - level]) / sample.scale
    seasons = seasons_of(sample, whole, level, noise, period, None)
    factor, addend = seasons.at(phases_over(sample.timeline, seasons.period, horizon))
    onward = patterns_over(sample.timeline, adjustment.patterns, dated, period, horizon)
    factor = factor * np.maximum(onward.factor, tuning.LEAST_FACTOR)
    addend = addend * sample.scale * onward.factor + onward.addend
    own = min(len(values), origin)
    y = (sample.values[:origin] - addend[:origin]) / factor[:origin]
    y[:own], factor[:own], addend[:own] = values[:own], 1.0, adjustment.seasonal[:own]
    return y, factor, addend
