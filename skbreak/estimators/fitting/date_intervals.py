"""Intervals for a fit's break dates, under the caller's labels."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from skbreak.core.compiler import Ints
from skbreak.core.detrending import fits_exactly
from skbreak.core.search.dates import Dating
from skbreak.estimators.inputs.sample import Sample
from skbreak.exceptions import BreakDateWarning
from skbreak.inference.breaks.intervals import Intervals, date_intervals
from skbreak.inference.resampling import Run
from skbreak.model.trend import Trend
from skbreak.reporting.summary import format_date
from skbreak.warn import warn


def intervals_of(
    sample: Sample,
    missing: NDArray[np.bool_],
    trend: Trend,
    dating: Dating,
    coverage: float,
    run: Run,
) -> Intervals:
    """Return the intervals of a complete sample, in which the `missing` values were filled in."""
    y = sample.scaled
    breaks = trend.breaks.copy()
    lower, dates, upper, cut_short = breaks, breaks, breaks, [False] * len(breaks)
    if len(breaks) and not fits_exactly(y, breaks, trend.shape, sample.noise_floor):
        run = run._replace(n_boot=max(run.n_boot, int(2.0 / (1.0 - coverage)) - 1))
        lower, dates, upper, cut_short = date_intervals(
            y, trend.shape, breaks, dating, coverage, run
        )
    # Nothing tells the dates within a gap apart, so an interval that touches one covers it.
    seen = np.unique([1, *(np.flatnonzero(~missing) + 1), len(y)])
    lower = seen[np.searchsorted(seen, lower, side="right") - 1]
    return Intervals(lower, dates, seen[np.searchsorted(seen, upper, side="right")] - 1, cut_short)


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
