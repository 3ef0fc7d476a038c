"""Intervals for break dates: every date that fits nearly as well as the best.

    LR_j(b) = T ln( least sum of squares over the roots, with break j moved to b / least of all )

The interval runs from the first to the last b whose LR is within a cut-off, which a bootstrap
gives (after Siegmund, 1988, and Eo and Morley, 2015).
"""

from typing import NamedTuple

import numpy as np
from scipy.special import chdtri

from skbreak.core.autoregression import burg, schwert
from skbreak.core.compiler import Floats, Ints
from skbreak.core.design import Shape, term_names, with_ends
from skbreak.core.detrending import detrend
from skbreak.core.search.dates import Dating, scan, search_within
from skbreak.core.search.local import descend
from skbreak.inference.resampling import Run, Sieve, replicate
from skbreak.model.decomposition import MOST_WORK
from skbreak.model.noise import Noise
from skbreak.model.noise_choice import choose_noise
from skbreak.model.terms import Form
from skbreak.tuning import breaks as tuning

ROOTS = np.array([-0.6, -0.4, -0.2, 0.0, 0.2, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 1.0])
_FINER_ROOTS, _FINER_FROM = np.array([0.98, 0.99, 0.997]), 500
_HOPELESS = 60.0  # a root that fits the data this much worse than the best is not tried further


class Intervals(NamedTuple):
    """Each break's dates, and whether its interval was cut short by the legal range."""

    lower: Ints
    date: Ints
    upper: Ints
    cut_short: list[bool]


def _quick_fits(
    series: Floats, roots: Floats, shape: Shape, start: Ints, dating: Dating
) -> tuple[Ints, Floats]:
    """Return dates and sums of squares by row and root: moved from `start`, or built up anew."""
    rows, a = np.repeat(np.arange(len(series)), len(roots)), np.tile(roots, len(series))
    spacing, tiled = (dating.shortest, dating.end), np.tile(start, (len(rows), 1))
    dates, ssr = descend(series, a, shape, tiled, *spacing, rows=rows)
    built = tiled[:, :0]
    for _ in range(len(start) if len(start) > 1 else 0):
        built, own = descend(series, a, shape, built, *spacing, rows=rows, grow=True)
        if np.isinf(own).any():
            break
        if built.shape == dates.shape:
            dates, ssr = np.where((own < ssr)[:, None], built, dates), np.minimum(own, ssr)
    return dates.reshape(len(series), len(roots), -1), ssr.reshape(len(series), -1)


def _least_over_roots(
    series: Floats, roots: Floats, shape: Shape, breaks: Ints, k: int, first: int, last: int
) -> Floats:
    return np.min([scan(series, a, shape, breaks, k, first, last) for a in roots], axis=0)


def _cutoffs(
    y: Floats, shape: Shape, dates: Ints, a: float, roots: Floats, dating: Dating, run: Run
) -> Floats:
    """Return draws of each break's LR at its true date, in series like y with the root `a`."""
    noise = detrend(y[None], a, dates[None], shape).residuals[0]
    n_obs = len(y)
    trend = y - noise
    errors = noise[1:] - a * noise[:-1]
    errors -= errors.mean()
    most = min(schwert(n_obs, 4), n_obs // 4)
    sieve = Sieve.of(burg(errors, most, 2.0), errors)

    def draw(rng: np.random.Generator, n_rows: int) -> Floats:
        series = np.tile(trend, (n_rows, 1))
        series[:, 1:] += Noise(root=a).simulate(sieve.draw(rng, n_rows, run.wild))
        found, ssr = _quick_fits(series, roots, shape, dates, dating)
        found = found[np.arange(n_rows), ssr.argmin(axis=1)]
        ratios = np.empty((n_rows, len(dates)))
        for k, b in enumerate(dates.tolist()):
            spans = np.array([dating.span(edges, k) for edges in with_ends(found, n_obs)])
            legal = (spans[:, 0] <= b) & (b <= spans[:, 1])
            others = np.where(legal[:, None], found, dates)
            at_truth = _least_over_roots(series, roots, shape, others, k, b, b)[:, 0]
            ratios[:, k] = np.where(legal, at_truth / ssr.min(axis=1), np.inf)
        with np.errstate(divide="ignore", invalid="ignore"):
            return n_obs * np.log(np.maximum(ratios, 1.0))

    return replicate(draw, n_obs * len(dates) ** 2, run)


def date_intervals(
    y: Floats, shape: Shape, breaks: Ints, dating: Dating, coverage: float, run: Run
) -> Intervals:
    """Return an interval for each break, given their number.

    Its date is the best over all roots, or that of `breaks` if their root was estimated already.
    """
    n_obs = len(y)
    roots = ROOTS if n_obs <= _FINER_FROM else np.append(ROOTS, _FINER_ROOTS)
    found, ssr = (part[0] for part in _quick_fits(y[None], roots, shape, breaks, dating))
    behind = n_obs * np.log(np.maximum(ssr, 1e-300) / max(ssr.min(), 1e-300))
    dates = breaks
    worth = behind <= _HOPELESS
    if not dating.root_estimated:
        close = behind <= tuning.UNIT_ROOT_DOUBT
        copies, each = np.tile(y, (close.sum(), 1)), dating._replace(root=roots[close])
        exact = search_within(copies, each, shape, found[close], MOST_WORK / close.sum())[0]
        dates = exact[detrend(copies, roots[close], exact, shape).ssr.argmin()]
    fit = detrend(np.tile(y, (len(roots), 1)), roots, np.tile(dates, (len(roots), 1)), shape)
    best = fit.ssr.argmin()
    basis = Form.uniform(shape, dates).basis(n_obs)
    noise, _, root, _ = choose_noise(fit.residuals[best], basis, 1e-15)
    near_one = n_obs * np.log(fit.ssr[roots == 1.0][0] / fit.ssr[best]) <= tuning.UNIT_ROOT_DOUBT
    a = 1.0 if near_one or not noise.stationary else max(float(roots[best]), root)

    draws = np.sort(_cutoffs(y, shape, dates, a, np.union1d(roots[worth], a), dating, run), axis=0)
    kink, shift = chdtri(1, 1.0 - coverage), -2.0 * np.log(1.0 - np.sqrt(coverage))
    rank = int(np.ceil(coverage * (run.n_boot + 1) - 1e-9)) - 1
    cutoffs = np.fmax(draws[rank], shift)
    if shape == Shape.SLOPE:
        cutoffs = tuning.KINK_ALLOWANCE * np.fmax(draws[rank], kink)
    lower, upper, cut_short = dates.copy(), dates.copy(), []
    for k, b in enumerate(dates.tolist()):
        first, last = dating.span(with_ends(dates, n_obs), k)
        profile = _least_over_roots(y[None], roots, shape, dates[None], k, first, last)[0]
        least = max(profile.min(), fit.ssr[best] * 1e-12)
        inside = first + np.flatnonzero(
            np.log(np.maximum(profile / least, 1.0)) <= cutoffs[k] / n_obs
        )
        lower[k], upper[k] = min(inside[0], b), max(inside[-1], b)
        cut_short.append(bool(lower[k] == first or upper[k] == last))
    return Intervals(lower, dates, upper, cut_short)


def allowing_for_kinks(
    y: Floats, shape: Shape, found: Intervals, dating: Dating, coverage: float, run: Run
) -> Intervals:
    """Widen the intervals of jumps to those of kinks, if the choice between the two was close.

    A kink in persistent noise now and then passes for a jump, whose date is then far too sharp.
    """
    if shape == Shape.SLOPE or min(dating.shortest, dating.end) < 2:
        return found
    n_obs, count = len(y), len(found.date)
    own = _quick_fits(y[None], ROOTS, shape, found.date, dating)[1].min()
    (dates,), (ssr,) = _quick_fits(y[None], ROOTS, Shape.SLOPE, found.date, dating)
    more_terms = len(term_names(shape, count)) - len(term_names(Shape.SLOPE, count))
    behind = n_obs * np.log(ssr.min() / own) - more_terms * 1.5 * np.log(n_obs)
    rivals = dates[ssr.argmin()]
    nearest_jumps = np.abs(rivals[:, None] - found.date).argmin(axis=1)
    stand_in = np.array_equal(nearest_jumps, np.arange(count))  # and are not other events
    if behind > tuning.KIND_DOUBT or not stand_in:
        return found
    kinks = date_intervals(y, Shape.SLOPE, rivals, dating, coverage, run)
    return Intervals(
        np.minimum(found.lower, kinks.lower),
        found.date,
        np.maximum(found.upper, kinks.upper),
        np.logical_or(found.cut_short, kinks.cut_short).tolist(),
    )
