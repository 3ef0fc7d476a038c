"""A forecaster's seasons, on the calendar of its sample."""

from dataclasses import replace

import numpy as np
import pandas as pd

from skbreak.core.compiler import Floats, Ints
from skbreak.estimators.inputs.cycles import calendar_periods, phases_at, resolve_cycle
from skbreak.estimators.inputs.horizon import Horizon
from skbreak.estimators.inputs.sample import Sample
from skbreak.estimators.inputs.timeline import Timeline
from skbreak.exceptions import SeasonalityWarning
from skbreak.forecast.smoothed_seasons import Seasons, fit_seasons
from skbreak.model.noise import Flags
from skbreak.model.parts import Adjustment
from skbreak.model.seasons import Cycle
from skbreak.model.trend import Trend
from skbreak.reporting.summary import format_date
from skbreak.tuning import seasons as tuning
from skbreak.warn import warn


def seasons_of(
    sample: Sample, y: Floats, trend: Floats, noise: Floats, shown: int, sp: int | str | None
) -> Seasons:
    """Fit the period that the detector has `shown`, or else the calendar's quarters or months.

    Seasons too weak to move a break date can still improve a forecast, so they get a milder test.
    """
    periods = [shown]
    if shown == 1:
        weak = [
            n
            for n in tuning.WEAK_PERIODS
            if sp == "auto" and tuning.FEWEST_CYCLES * n <= sample.n_observed
        ]
        periods = [n for n in calendar_periods(sample.timeline) if n in weak]
    if not periods:
        return Seasons.none()
    cycle = Cycle(periods[0], phases_at(sample.timeline, periods[0], np.arange(1, len(y) + 1)))
    return fit_seasons(y, trend, noise, cycle, shown > 1)


def closed_seasons(sample: Sample, sp: int | str | None) -> Flags:
    """Tell for each season whether it is always zero, as a shop's sales are on its closing day.

    There is one flag, which is false, unless zeros are rare in the other seasons.
    """
    y, none = sample.values, np.zeros(1, dtype=bool)
    if np.nanmin(y) != 0.0 or (cycle := resolve_cycle(sample, sp)) is None:
        return none
    zeros, others = (np.bincount(cycle.phases, rows, cycle.period) for rows in (y == 0.0, y > 0.0))
    closed = (zeros >= tuning.FEWEST_CYCLES) & (others == 0)
    return (
        closed if closed.any() and zeros[~closed].sum() < tuning.OPEN_ZEROS * others.sum() else none
    )


def warn_of_unseen_seasons(seen: Ints, asked: Ints, labels: pd.Index) -> None:
    """Name the first date to forecast whose season is not among those that were seen."""
    if (unseen := ~np.isin(asked, seen)).any():
        warn(
            f"The season of {format_date(labels[unseen.argmax()])} was never observed, so its "
            "forecast has no seasonal effect, and its interval is too narrow. Fill in that season, "
            "or leave its dates out of the horizon.",
            SeasonalityWarning,
        )


def phases_over(timeline: Timeline, period: int, horizon: Horizon) -> Ints:
    """Return the season of each time up to the end of a horizon."""
    times, labels, origin = horizon
    phases = phases_at(timeline, period, np.arange(1, max(origin, times.max()) + 1))
    later = times > len(timeline.labels)
    if timeline.unit == "trading" and period > 1 and later.any():  # they may skip holidays
        asked = timeline.labels.append(timeline.comparable(labels[later]))
        rows = np.arange(len(timeline.labels), len(asked)) + 1
        phases[times[later] - 1] = phases_at(replace(timeline, labels=asked), period, rows)
    return phases


def without_seasons(
    sample: Sample, trend: Trend, adjustment: Adjustment | None, horizon: Horizon
) -> tuple[Floats, Floats, Floats]:
    """Return the series up to the origin as a test adjusted it, and each time's factor and addend.

    Past the test's sample, the seasons are those that the default forecaster would carry on.
    """
    origin, length = horizon.origin, max(horizon.origin, horizon.times.max())
    if adjustment is None:
        return sample.values[:origin], np.ones(length), np.zeros(length)
    sp, seasonal, _, values = adjustment
    level = trend.at(np.arange(1, len(values) + 1))
    whole, level, noise = np.array([values + seasonal, level, values - level]) / sample.scale
    seasons = seasons_of(sample, whole, level, noise, sp, None)
    factor, addend = seasons.at(phases_over(sample.timeline, seasons.period, horizon))
    addend, own = addend * sample.scale, min(len(values), origin)
    y = (sample.values[:origin] - addend[:origin]) / factor[:origin]
    y[:own], factor[:own], addend[:own] = values[:own], 1.0, seasonal[:own]
    return y, factor, addend
