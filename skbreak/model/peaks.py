"""Find the dates on which a series stands apart again and again.

Each residual becomes a normal score, which is bounded, so that one wild day proves nothing. The
scores of the days with one key are pooled by Stouffer's rule, sum(s z) / sqrt(sum(s^2)), where s is
the size that an effect would have on each day.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from skbreak.core.compiler import Flags, Floats, Ints
from skbreak.model.date_keys import NO_KEY, Rule, keys_of
from skbreak.model.patterns import Peak
from skbreak.tuning import seasons as tuning

MONTHLY_RULES = (Rule.DAY_OF_MONTH, Rule.DAYS_LEFT, Rule.WORKDAY, Rule.WORKDAYS_LEFT)
_CONSECUTIVE = {Rule.DATE: 366, Rule.EASTER: 366, Rule.WEEK_NUMBER: 53}  # and where the keys wrap


class Family(NamedTuple):
    """The key of each row under one rule. A lower `rank` has the first claim to a row."""

    rule: Rule
    delay: int
    rank: int
    keys: Ints


def families_of(days: Ints, step: float, monthly: bool, yearly: bool) -> list[Family]:
    """List the ways in which rows `step` days apart can come back, the likeliest first."""
    rules: list[tuple[Rule, int, int]] = []
    if monthly and step == 1.0:
        rules += [(rule, 0, 0) for rule in MONTHLY_RULES]
    if yearly and step == 1.0:
        rules += [(Rule.DATE, 0, 0), (Rule.WEEKDAY, 0, 1), (Rule.LAST_WEEKDAY, 0, 1)]
        rules += [(Rule.EASTER, 0, 1), (Rule.WEEKDAY, 1, 1)]
    elif yearly and step == 7.0:
        rules += [(Rule.WEEK_NUMBER, 0, 0), *((Rule.WEEK_OF_DATE, delay, 0) for delay in range(7))]
        rules += [(Rule.WEEK_OF_52, 0, 0), (Rule.EASTER_WEEK, 0, 1)]
    return [Family(rule, delay, rank, keys_of(rule, days - delay)) for rule, delay, rank in rules]


class _Found(NamedTuple):
    peaks: list[Peak]
    rows: Flags


def _pooled(family: Family, scores: Floats, sizes: Floats) -> tuple[Floats, int]:
    """Return the absolute pooled score of each key, and the number of keys that come back."""
    bins = family.keys - NO_KEY
    comes_back = np.bincount(bins, sizes > 0.0)[1:] > 1
    totals = np.bincount(bins, sizes * scores)[1:]
    squares = np.bincount(bins, sizes**2)[1:]
    pooled = np.where(comes_back, np.abs(totals) / np.sqrt(squares + 1e-300), 0.0)
    return pooled, int(comes_back.sum())


def _margins(family: Family, scores: Floats, sizes: Floats, peaks: list[Peak]) -> Floats:
    """Return how far each key exceeds what chance gives.

    The bar is lower in a series that has shown a peak of this sort, and lowest next to a peak.
    """
    pooled, n_keys = _pooled(family, scores, sizes)
    is_monthly = family.rule in MONTHLY_RULES
    has_shown = any((rule in MONTHLY_RULES) == is_monthly for rule, _, _ in peaks)
    level = tuning.FURTHER_PEAK_LEVEL if has_shown else tuning.PEAK_LEVELS[family.rank]
    bars = np.full(len(pooled), -ndtri(0.5 * level / max(n_keys, 1)))
    if family.rule in _CONSECUTIVE:
        own = np.array([key for rule, _, key in peaks if rule == family.rule], dtype=np.int64)
        neighbours = np.append(own - 1, own + 1) % _CONSECUTIVE[family.rule]
        bars[neighbours[neighbours < len(bars)]] = -ndtri(0.5 * tuning.FURTHER_PEAK_LEVEL)
    return pooled - bars


def _collect(families: list[Family], scores: Floats, sizes: Floats) -> _Found:
    """Take the clearest keys of the first rank that has any, until none is left."""
    peaks: list[Peak] = []
    taken = np.zeros(len(scores), dtype=bool)
    while True:
        free = np.where(taken, 0.0, sizes)
        for rank in (0, 1):
            rivals = [family for family in families if family.rank == rank]
            margins = [_margins(family, scores, free, peaks) for family in rivals]
            tops = np.array([each.max(initial=0.0) for each in margins])
            if tops.any():
                break
        else:
            break
        best = int(tops.argmax())
        family = rivals[best]
        runner_up = np.delete(tops, best).max(initial=0.0)
        keys = np.flatnonzero((margins[best] > runner_up) | (margins[best] == tops[best]))
        peaks += [(str(family.rule), family.delay, key) for key in keys.tolist()]
        taken |= np.isin(family.keys, keys)
    return _Found(peaks, taken)


def _tail_scores(residuals: Floats, others: Floats) -> Floats:
    """Return the size of the normal score that each residual has among some others."""
    others = np.sort(others)
    below = np.searchsorted(others, residuals, side="right")
    above = len(others) - np.searchsorted(others, residuals, side="left")
    share = np.where(residuals < 0.0, below, above) / (len(others) + 1)
    return -ndtri(np.minimum(share, 0.5))


def find_peaks(residuals: Floats, sizes: Floats, families: list[Family]) -> list[Peak]:
    """Return the keys at which residuals, in standard deviations, stand apart. NaN is missing.

    Noise with heavy tails also gives large values on one date twice. So the search is run again,
    with no score larger than the days that were not picked bear out.
    """
    seen = ~np.isnan(residuals)
    residuals = np.nan_to_num(residuals)
    sizes = np.where(seen, sizes, 0.0)
    scores = residuals.clip(-tuning.LARGEST_SCORE, tuning.LARGEST_SCORE)
    first = _collect(families, scores - scores[seen].mean(), sizes)
    others = seen & ~first.rows
    if not first.peaks or not others.any():
        return first.peaks
    bounds = _tail_scores(residuals, residuals[others])
    scores = scores.clip(-bounds, bounds)
    return _collect(families, scores - scores[others].mean(), sizes).peaks
