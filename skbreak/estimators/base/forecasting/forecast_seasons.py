"""A forecaster's seasons, on the calendar of its sample."""

from dataclasses import replace

import numpy as np

from skbreak.core.compiler import Floats, Ints
from skbreak.core.decomposition.seasons import Cycle
from skbreak.core.forecasting.seasons import Seasons, fit_seasons
from skbreak.core.trend import Trend
from skbreak.estimators.base.trends.analysis import Adjustment
from skbreak.estimators.inputs.cycles import calendar_periods, phases_at
from skbreak.estimators.inputs.horizon import Horizon
from skbreak.estimators.inputs.sample import Sample
from skbreak.estimators.inputs.timeline import Timeline

_WEAK_PERIODS = (4, 12)  # quarters and months, where M3 shows that weak seasons pay
_FEWEST_CYCLES = 3  # for such seasons


def seasons_of(
    sample: Sample, y: Floats, trend: Floats, noise: Floats, shown: int, sp: int | str | None
) -> Seasons:
    """Fit the period that the detector has `shown`, or else the calendar's quarters or months.

    Seasons too weak to move a break date can still improve a forecast, so they get a milder test.
    """
    periods = [shown]
    if shown == 1:
        weak = [
            n for n in _WEAK_PERIODS if sp == "auto" and _FEWEST_CYCLES * n <= sample.n_observed
        ]
        periods = [n for n in calendar_periods(sample.timeline) if n in weak]
    if not periods:
        return Seasons.none()
    cycle = Cycle(periods[0], phases_at(sample.timeline, periods[0], np.arange(1, len(y) + 1)))
    return fit_seasons(y, trend, noise, cycle, shown > 1)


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
