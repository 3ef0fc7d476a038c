"""What a user should be told about a fitted trend, though it is what was asked for."""

from collections.abc import Iterator

import numpy as np

from skbreak.core.design import shortest_regime, with_ends
from skbreak.core.detrending import fits_exactly
from skbreak.core.search.dates import scan
from skbreak.estimators.fitting.analysis import adjusted
from skbreak.estimators.fitting.break_options import FEWEST_SEARCHED
from skbreak.estimators.fitting.season_options import warn_about_seasons
from skbreak.estimators.inputs.sample import Sample
from skbreak.exceptions import BreakDateWarning
from skbreak.inference.breaks.sequential import SHORTEST_TESTABLE
from skbreak.model.decomposition import Decomposition
from skbreak.model.spec import TrendSpec, is_auto
from skbreak.reporting.summary import format_date
from skbreak.warn import warn


def _held_dates(sample: Sample, found: Decomposition, spec: TrendSpec) -> Iterator[str]:
    """Name each date that the trimming keeps from a better one.

    At the edge of its range, any better date beyond counts. Elsewhere it must fit clearly better,
    and lie near an end of the sample.
    """
    trend, dating, y = found.trend, found.dating, sample.scaled
    edges, fewest = with_ends(trend.breaks, len(y)), shortest_regime(trend.shape)
    for k, b in enumerate(trend.breaks.tolist()):
        first, last = edges[k] + fewest, edges[k + 2] - fewest
        ssr = scan(y[None], dating.root, trend.shape, trend.breaks[None], k, first, last)[0]
        low, high = dating.span(edges, k)
        fit, dates = ssr[b - first], np.arange(first, last + 1)
        clearly = fit * len(y) ** (-3.0 / len(y))  # what BIC asks of one more level shift
        bars = np.where((b == low) & (dates < low) | (b == high) & (dates > high), fit, clearly)
        early = (dates < low) & (b == low or k == 0)
        late = (dates > high) & (b == high or k == len(trend.breaks) - 1)
        better = (early | late) & (ssr < bars * (1.0 - 1e-9))
        if better.any() and not fits_exactly(y, trend.breaks, trend.shape, sample.noise_floor):
            best = dates[np.where(better, ssr, np.inf).argmin()]
            at_end = k == (0 if best < low else len(trend.breaks) - 1)
            own, other = (format_date(sample.labels[date - 1]) for date in (b, best))
            if spec.trim is None and (spec.end_trim is None or not at_end):
                yield (
                    f"The break after {own} would fit better after {other}, but that leaves a "
                    "regime too short to tell from a passing shock. If you know it to be a "
                    "break, name it in break_dates."
                )
            else:
                options = "end_trim or trim" if at_end else "trim"
                yield (
                    f"The break after {own} is held back by the trimming: beyond the edge of what "
                    f"that allows, {other} fits better. Lower {options}."
                )


def _unfinished_shock(sample: Sample, found: Decomposition) -> Iterator[str]:
    """Name outliers at the very end, which have not been seen to pass."""
    outliers = [] if found.adjustment is None else found.adjustment.outliers.tolist()
    seen, count = np.flatnonzero(~np.isnan(sample.values)), 0
    while count < len(outliers) and outliers[-1 - count] == seen[-1 - count]:
        count += 1
    if count > 1:
        yield (
            f"The last {count} observations, from {format_date(sample.labels[outliers[-count]])}, "
            "stand apart. They are too few to tell a break from a passing shock, and count as "
            f"outliers. To allow a break there, set end_trim={count}."
        )


def too_short_to_search(n_observed: int, spec: TrendSpec) -> list[str]:
    """Return the sentence that takes the place of "there is no break", if none was looked for."""
    fewest = FEWEST_SEARCHED if spec.automatic else SHORTEST_TESTABLE
    if n_observed >= fewest or not spec.counts_breaks:
        return []
    return [f"The series is too short to look for breaks, which takes {fewest} observations."]


def warn_about(sample: Sample, found: Decomposition, spec: TrendSpec) -> None:
    """Warn of seasons that were not allowed for, and of dates that may not be the best."""
    warn_about_seasons(sample, found, spec)
    messages: list[str] = []
    # The scan takes the noise to be even. But a date that is held back can pass for loud noise.
    is_free = spec.counts_breaks and spec.trim is None
    is_scan_fair = not (found.stretches and is_free)
    if spec.break_dates is None and found.trend.form.is_uniform and is_scan_fair:
        messages += _held_dates(adjusted(sample, found.adjustment), found, spec)
    if spec.automatic and is_auto(spec.outliers):
        messages += _unfinished_shock(sample, found)
    if found.held_back:
        limit = "the search" if spec.max_breaks is None else f"max_breaks={spec.max_breaks}"
        way_out = "Split the series" if spec.max_breaks is None else 'Set max_breaks="auto"'
        messages.append(
            f"The series has more breaks than {limit} allows. {way_out} to find them all."
        )
    if not found.proved:
        messages.append(
            "No single move improves these dates, but the series is too long, and its sum of "
            "squares too flat, to prove them the best. For exact dates, resample the series to a "
            "lower frequency, or lower max_breaks."
        )
    for message in messages:
        warn(message, BreakDateWarning)
