"""Intervals for a fit's break dates, under the caller's labels."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from skbreak.core.compiler import Flags, Floats, Ints
from skbreak.core.design import Shape
from skbreak.core.detrending import fits_exactly
from skbreak.core.search.dates import Dating
from skbreak.estimators.inputs.sample import Sample
from skbreak.exceptions import BreakDateWarning
from skbreak.inference.breaks.intervals import Intervals, allowing_for_kinks, date_intervals
from skbreak.inference.resampling import Run
from skbreak.model.series import times_of
from skbreak.model.terms import Kind
from skbreak.model.trend import Trend
from skbreak.reporting.summary import format_date
from skbreak.warn import warn


class View(NamedTuple):
    """Some dates of one kind, and the series less the breaks of the other kinds."""

    places: Ints  # among all the dates
    y: Floats
    shape: Shape
    dating: Dating


def views_by_kind(y: Floats, trend: Trend, dating: Dating) -> Iterator[View]:
    """Split a trend for the searches that take one kind of break. A gradual shift is two kinks."""
    form = trend.form
    if form.is_uniform:
        yield View(np.arange(len(trend.breaks)), y, trend.shape, dating)
        return
    level = Shape.MEAN if not form.sloped else Shape.LEVEL
    shape_by_kind = {Kind.JUMP: level, Kind.BOTH: Shape.BOTH}
    shapes = [shape_by_kind.get(b.kind, Shape.SLOPE) for b in form.breaks for _ in b.dates]
    times, terms = times_of(y), trend.terms
    for shape in set(shapes):
        rest = y.copy()
        for j, date in enumerate(trend.breaks.tolist(), 1):
            if shapes[j - 1] != shape:
                since = times[date:] - date
                rest[date:] -= terms.get(f"level_{j}", 0.0) + terms.get(f"slope_{j}", 0.0) * since
        places = np.flatnonzero(np.array(shapes) == shape)
        has_gradual = shape == Shape.SLOPE and len(form.dates) > len(form.breaks)
        yield View(places, rest, shape, dating._replace(shortest=2) if has_gradual else dating)


def intervals_of(
    sample: Sample,
    missing: Flags,
    trend: Trend,
    dating: Dating,
    coverage: float,
    run: Run,
    free: bool,
) -> Intervals:
    """Return the intervals of a complete sample, in which the `missing` values were filled in.

    `free` says that the kinds of break were chosen too.
    """
    y = sample.scaled
    breaks = trend.breaks.copy()
    lower, dates, upper = np.tile(breaks, (3, 1))
    cut_short = np.zeros(len(breaks), dtype=bool)
    if len(breaks) and not fits_exactly(y, breaks, trend.shape, sample.noise_floor):
        run = run._replace(n_boot=max(run.n_boot, int(2.0 / (1.0 - coverage)) - 1))
        for places, rest, shape, own in views_by_kind(y, trend.scaled(1.0 / sample.scale), dating):
            found = date_intervals(rest, shape, breaks[places], own, coverage, run)
            if free:
                found = allowing_for_kinks(rest, shape, found, own, coverage, run)
            lower[places], dates[places], upper[places], cut_short[places] = found
    # Nothing tells the dates within a gap apart, so an interval that touches one covers it.
    seen = np.unique([1, *(np.flatnonzero(~missing) + 1), len(y)])
    lower = seen[np.searchsorted(seen, lower, side="right") - 1]
    return Intervals(
        lower, dates, seen[np.searchsorted(seen, upper, side="right")] - 1, cut_short.tolist()
    )


def interval_table(sample: Sample, intervals: Intervals, fitted: Ints) -> pd.DataFrame:
    """Label the intervals, and warn of any that is cut short or that misses the fitted date."""
    for k, (lower, date, upper, cut_short) in enumerate(zip(*intervals, strict=True)):
        name, own = (format_date(sample.labels[b - 1]) for b in (date, fitted[k]))
        if cut_short:
            warn(
                f"The interval around {name} reaches the limit that the trimming or another break "
                "sets, so the data do not pin this date down, and it may lie beyond.",
                BreakDateWarning,
            )
        if not lower <= fitted[k] <= upper:
            warn(
                f"The fitted date {own} is outside the interval around {name}, because it assumes "
                'noise of another persistence than this series has. Use method="auto".',
                BreakDateWarning,
            )
    columns = {name: sample.labels[getattr(intervals, name) - 1] for name in Intervals._fields[:3]}
    return pd.DataFrame(columns, index=pd.RangeIndex(1, len(fitted) + 1, name="break"))
