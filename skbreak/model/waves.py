"""Choose how many waves a pattern has, before anything is known of the trend or the noise.

A few cycles of a long period look much like a walk, or like breaks. So each number of waves is
judged under the noise that suits it best, with and without the plain jumps of the series, and no
waves at all get the same choice. Yearly waves must also hold in years that they were not fitted to.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import chdtrc

from skbreak.core.compiler import Floats, Ints
from skbreak.model.gls_fits import least_squares
from skbreak.model.noise import Noise, grams_of
from skbreak.model.patterns import Dates, Pattern, Source
from skbreak.model.series import times_of
from skbreak.model.terms import LINE, Ramps, design
from skbreak.tuning import seasons as tuning
from skbreak.tuning.breaks import PRICES

_NOISES = [  # as many as one pass of the filter takes
    *(Noise((phi,), root=0.0) for phi in (0.0, 0.35, 0.6, 0.8, 0.92)),
    *(Noise((), theta) for theta in (0.0, 0.5, 0.8, 0.94)),
    *(Noise((0.5,), theta) for theta in (0.0, 0.75, 0.93)),
    Noise((0.85,)),
    *(Noise((0.99,), theta) for theta in (0.0, 0.7, 0.9)),  # a slope that wanders
]
_RIDGE = 1e-11  # keeps a Gram matrix with a unit diagonal positive definite


class Offer(NamedTuple):
    """A pattern with as many waves as it may have, and the level of the test that it must pass."""

    pattern: Pattern
    level: float
    rows: float = np.inf  # in a year


class _WaveMoments:
    """The Gram matrix of some columns, the last of which is y, under each noise."""

    def __init__(self, columns: Floats, floor: float) -> None:
        seen = ~np.isnan(columns[:, -1])
        self.columns = columns
        self.n_obs = int(seen.sum())
        self.floor = floor
        self.grams, self.log_dets = grams_of(_NOISES, columns, seen)

    def deviances(self, used: Ints) -> Floats:
        """Return the deviance under each noise (row) of each number of the columns, from 1 on."""
        order = np.append(used, -1)
        grams = self.grams[:, order][:, :, order]
        norms = np.sqrt(np.diagonal(grams, axis1=1, axis2=2)) + 1e-150
        unit = grams / (norms[:, :, None] * norms[:, None, :]) + _RIDGE * np.eye(len(order))
        explained = (np.linalg.cholesky(unit)[:, -1] * norms[:, -1:]) ** 2
        ssr = np.cumsum(explained[:, :0:-1], axis=1)[:, ::-1]
        return self.n_obs * np.log(ssr / self.n_obs + self.floor**2) + self.log_dets[:, None]

    def confirmed(self, known: Ints, added: Ints, noise: Noise, period: float) -> bool:
        """Tell whether what some columns add in the other cycles foretells each cycle in turn.

        An event that happened once can make waves fit, but foretells nothing.
        """
        seen = ~np.isnan(self.columns[:, -1])
        rows = noise.whiten(self.columns[:, np.concatenate([known, added, [-1]])], seen)
        given = rows[:, : len(known)]
        rest = rows[:, len(known) :]
        rest = rest - given @ np.linalg.lstsq(given, rest)[0]
        n_cycles = max(round(len(seen) / period), 2)
        scores = []
        for own in np.array_split(np.arange(len(rest)), n_cycles):
            others = np.delete(rest, own, axis=0)
            foretold = rest[own, :-1] @ least_squares(others[:, :-1], others[:, -1])[0]
            spread = np.linalg.norm(foretold) * np.sqrt(np.mean(rest[own, -1] ** 2))
            scores.append(min(foretold @ rest[own, -1] / (spread + 1e-300), tuning.LARGEST_SCORE))
        return bool(sum(scores) > tuning.CONFIRMATION * np.sqrt(n_cycles))


class _Choice(NamedTuple):
    width: int  # the number of the offer's columns
    noise: Noise
    base: Ints


def _price_of_a_jump(n_obs: int) -> float:
    return float(PRICES["jump"][0] * np.log(n_obs))


def _choose(moments: _WaveMoments, bases: list[Ints], own: Ints, offer: Offer) -> _Choice:
    """Choose the number of an offer's columns. The first base is the one with no jump."""
    n_obs, n_plain = moments.n_obs, len(bases[0])
    counts = np.unique([0, *range(len(offer.pattern.edges), len(own) + 1, 2)])
    counts = counts[(2 * counts <= n_obs - n_plain) | (counts == 0)]
    table = np.array(
        [
            moments.deviances(np.append(base, own))[:, len(base) - 1 + counts]
            + _price_of_a_jump(n_obs) * (len(base) - n_plain)
            for base in bases
        ]
    )

    def choice(k: int) -> _Choice:
        base, noise = np.unravel_index(table[..., k].argmin(), table.shape[:2])
        return _Choice(int(counts[k]), _NOISES[noise], bases[base])

    deviances = table.min(axis=(0, 1))
    gains = (deviances[0] - deviances) * (1.0 - (n_plain + 0.5 * counts + 1.0) / n_obs)
    if len(counts) == 1 or chdtrc(counts[1:], gains[1:].clip(0.0)).min() > offer.level:
        return choice(0)

    k = 1 + int((gains - tuning.WAVE_PRICE * counts)[1:].argmax())
    if offer.pattern.source == Source.YEAR and offer.level < 1.0:
        while k > 0:  # keep halving the waves, until the other years confirm the upper half
            (width, noise, base), half = choice(k), counts[k // 2]
            if moments.confirmed(np.append(base, own[:half]), own[half:width], noise, offer.rows):
                break
            k //= 2
    return choice(k)


def choose_waves(
    y: Floats, dates: Dates, offers: Sequence[Offer], jumps: Ints, floor: float
) -> list[Pattern]:
    """Return each pattern with the waves that the data show, and their coefficients.

    NaN in y is missing. The trend is a line, which may jump after some numbers of rows.
    """
    blocks = [offer.pattern.columns_at(dates) for offer in offers]
    trend = design([LINE, Ramps.of((date, 1) for date in jumps.tolist())], times_of(y))
    columns = np.column_stack([trend, *blocks, y - np.nanmean(y)])
    moments = _WaveMoments(columns, floor)
    starts = np.cumsum([trend.shape[1], *(block.shape[1] for block in blocks)])
    trends = [np.arange(2), np.arange(starts[0])][: 2 if len(jumps) else 1]
    kept = np.empty(0, dtype=np.int64)
    counts = []
    for offer, start, stop in zip(offers, starts, starts[1:], strict=False):
        own = np.arange(start, stop)
        width, noise, base = _choose(
            moments, [np.append(each, kept) for each in trends], own, offer
        )
        kept = np.append(kept, own[:width])
        counts.append(width)

    used = np.concatenate([base, own[:width], [-1]])
    rows = noise.whiten(columns[:, used], ~np.isnan(y))
    beta = least_squares(rows[:, :-1], rows[:, -1])[0][len(used) - 1 - len(kept) :]
    patterns = []
    for (pattern, *_), part in zip(offers, np.split(beta, np.cumsum(counts)[:-1]), strict=True):
        edges = pattern.edges if len(part) else ()
        n_waves = (len(part) - len(edges)) // 2
        patterns.append(pattern._replace(edges=edges, n_waves=n_waves, coefficients=part))
    return patterns


def fits_as_well(y: Floats, waves: Floats, breaks: Floats, floor: float) -> bool:
    """Tell whether a line with some waves describes y as well as one with some breaks, by BIC."""
    line = design([LINE], times_of(y))
    moments = _WaveMoments(np.column_stack([line, waves, breaks, y - np.nanmean(y)]), floor)
    stop = 2 + waves.shape[1]
    with_waves = moments.deviances(np.arange(stop))[:, -1].min()
    others = np.append([0, 1], stop + np.arange(breaks.shape[1]))
    with_breaks = moments.deviances(others)[:, -1].min()
    with_waves += waves.shape[1] * np.log(moments.n_obs)
    return bool(with_waves <= with_breaks + breaks.shape[1] * _price_of_a_jump(moments.n_obs))
