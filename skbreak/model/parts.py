"""Fit the seasons beside a trend, and fill the gaps and outliers, under a given noise."""

from collections.abc import Sequence
from math import log
from typing import NamedTuple

import numpy as np
from scipy.ndimage import uniform_filter1d

from skbreak.core.compiler import Flags, Floats, Ints
from skbreak.model.gls_fits import beside, fit_basis, least_squares
from skbreak.model.noise import RANDOM_WALK, WHITE_NOISE, Noise
from skbreak.model.noise_scale import AnyNoise, Stretches, on_scale
from skbreak.model.patterns import Pattern, Recurring
from skbreak.model.scale import trimmed_scale
from skbreak.model.seasons import Cycle, Season, moving_level, phase_means, seasonal_terms
from skbreak.model.series import interpolate, times_of, without
from skbreak.model.terms import Form
from skbreak.tuning import seasons as tuning


class Adjustment(NamedTuple):
    """What a fit allows for beside its trend. Stored fits hold these fields by position."""

    sp: int
    seasonal: Floats
    outliers: Ints  # positions from 0
    values: Floats  # the series less its seasons, with expected values at outliers and gaps
    periods: tuple[float, ...] = ()  # empty in a fit of format 2, which had only `sp`
    patterns: tuple[Pattern, ...] = ()
    effects: tuple[Floats, ...] = ()  # each pattern's part of `seasonal`
    stretches: Stretches = ()  # of the noise's size, whose ratios alone matter

    @property
    def every_period(self) -> list[float]:
        """Return the periods in use, shortest first."""
        return list(self.periods or [self.sp]) if self.sp > 1 else []

    @property
    def whole_period(self) -> int:
        """Return the period of the cycle that is no pattern, or 1."""
        return 1 if len(self.periods) == sum(p.period > 0 for p in self.patterns) > 0 else self.sp

    @property
    def from_patterns(self) -> Floats:
        """Return the sum of the patterns' effects."""
        return sum(self.effects, np.zeros(len(self.seasonal)))

    def scaled(self, factor: float) -> "Adjustment":
        """Return the same in other units."""
        return self._replace(
            seasonal=factor * self.seasonal,
            values=factor * self.values,
            patterns=tuple(pattern.scaled(factor) for pattern in self.patterns),
            effects=tuple(factor * effect for effect in self.effects),
        )


def is_plain(y: Floats, adjustment: Adjustment) -> bool:
    """Tell whether the series has no seasons, no outlier and no gap."""
    has_seasons = adjustment.sp > 1 or bool(adjustment.patterns)
    return not (has_seasons or len(adjustment.outliers) or np.isnan(y).any())


class _Regression(NamedTuple):
    """A regression on a trend, a cycle's columns and any others, in that order."""

    bic: float
    beta: Floats
    rows: Floats  # the whitened columns
    ssr: float


def _regress(blocks: list[Floats], target: Floats) -> _Regression:
    rows = np.concatenate(blocks, axis=1)
    beta, ssr = least_squares(rows, target)
    n_seen = len(target)
    bic = n_seen * log(ssr + 1e-26 * n_seen) + len(beta) * log(n_seen)
    return _Regression(bic, beta, rows, ssr)


def _best_cycle(
    y: Floats, fixed: Floats, noise: AnyNoise, cycle: Cycle | None, level: Floats
) -> tuple[_Regression, Floats]:
    """Return the fit with the sizes of a cycle that BIC picks, and the cycle's columns.

    `fixed` has the whitened trend, and then y.
    """
    if cycle is None or cycle.period == 1:
        return _regress([fixed[:, :-1]], fixed[:, -1]), np.empty((len(y), 0))
    seen, times = ~np.isnan(y), times_of(y)

    def fit_with(season: Season) -> tuple[_Regression, Floats]:
        waves = season.columns(times)
        return _regress([fixed[:, :-1], noise.whiten(waves, seen)], fixed[:, -1]), waves

    return min(map(fit_with, seasonal_terms(y, level, cycle)), key=lambda found: found[0].bic)


def _filled(values: Floats, fitted: Floats, noise: AnyNoise) -> Floats:
    """Return the values with the expected one at each NaN."""
    missing = np.isnan(values)
    if not missing.any():
        return values
    return np.where(missing, fitted + noise.fill(values - fitted), values)


def _event_rows(terms: Sequence[Recurring]) -> Flags:
    """Tell which rows have a holiday or a peak of the year, unless those are too many to skip."""
    rows = np.any([term.yearly_events.any(axis=1) for term in terms], axis=0)
    return rows & (rows.mean() <= tuning.MOST_EVENT_ROWS)


def _with_patterns(
    y: Floats, cycle: Cycle, adjustment: Adjustment, fitted: Floats, noise: AnyNoise
) -> Adjustment:
    """Add the fitted patterns' effects to an adjustment that has the cycle's.

    An event is never twice the same. What it leaves beyond the usual noise is its own too, and so
    is no outlier or break, but widens the interval of its forecast.
    """
    effects = [term.effect for term in cycle.terms]
    patterns = [term.pattern for term in cycle.terms]
    rest = y - adjustment.seasonal - sum(effects)
    events = _event_rows(cycle.terms) & ~np.isnan(y)
    ordinary = np.where(events, np.nan, rest)
    if events.any() and np.count_nonzero(~np.isnan(ordinary)) > 2:
        shocks = noise.whiten((ordinary - fitted)[:, None], ~np.isnan(ordinary))[:, 0]
        limit = tuning.CLIP * trimmed_scale(shocks)
        surprise = np.where(events, rest - _filled(ordinary, fitted, noise), 0.0)
        excess = surprise - surprise.clip(-limit, limit)
        rest -= excess
        for k, term in enumerate(cycle.terms):
            own = term.yearly_events
            counts = own[events].sum(axis=0)
            scatter = (excess / term.sizes) ** 2 @ own / np.maximum(counts - 1, 1)
            patterns[k] = patterns[k]._replace(errors=np.sqrt(patterns[k].errors ** 2 + scatter))
            effects[k] = effects[k] + np.where(own.any(axis=1), excess, 0.0)
            excess = np.where(own.any(axis=1), 0.0, excess)
    periods = cycle.periods
    return adjustment._replace(
        sp=cycle.period if cycle.period > 1 or not periods else round(periods[0]),
        seasonal=adjustment.seasonal + sum(effects),
        values=_filled(rest, fitted, noise),
        patterns=tuple(patterns),
        effects=tuple(effects),
    )


def _fit_patterns(
    y: Floats, terms: Sequence[Recurring], others: Floats, noise: AnyNoise, base: Floats
) -> tuple[_Regression, tuple[Recurring, ...]]:
    """Fit patterns beside `others`, which are whitened: as addends, or as shares of `base`."""
    seen = ~np.isnan(y)
    columns = np.hstack([term.values for term in terms])
    target = noise.whiten(y[:, None], seen)[:, 0]
    fit = _regress([others, noise.whiten(columns, seen)], target)
    relative = False
    own = slice(others.shape[1], None)
    if base.min() > 0.0:
        rival = _regress([others, noise.whiten(base[:, None] * columns, seen)], target)
        # Under persistent noise, shares could fit the size of the short cycle and wreck the level.
        left = np.nanvar(y - base * (columns @ rival.beta[own]))
        fits_level = left <= np.nanvar(y - columns @ fit.beta[own])
        if fits_level and rival.bic + tuning.OTHER_WAY_PRICE < fit.bic:
            fit = rival
            relative = True
    information = (fit.rows[:, own] ** 2).sum(axis=0)
    variance = fit.ssr / max(len(fit.rows) - len(fit.beta), 1)
    errors = np.sqrt(variance / np.where(information > 0.0, information, np.inf))
    coefficients = np.where(information > 0.0, fit.beta[own], 0.0)  # of a holiday never seen
    cuts = np.cumsum([term.pattern.n_columns for term in terms])[:-1]
    fitted = []
    for term, beta, error in zip(
        terms, np.split(coefficients, cuts), np.split(errors, cuts), strict=True
    ):
        pattern = term.pattern._replace(coefficients=beta, errors=error, relative=relative)
        fitted.append(Recurring(pattern, term.values, base if relative else 1.0))
    return fit, tuple(fitted)


def _in_logs(cycle: Cycle | None) -> bool:
    return cycle is not None and any(term.pattern.in_logs for term in cycle.terms)


def _first_effect(cycle: Cycle) -> Floats:
    return sum((term.effect for term in cycle.terms), np.zeros(len(cycle.phases)))


def adjust(
    y: Floats,
    outliers: Ints,
    basis: Floats,
    noise: AnyNoise,
    cycle: Cycle | None,
    level: Floats,
    known: Floats | float = 0.0,
) -> Adjustment:
    """Fit a trend's basis with the seasons that BIC picks, whose size may follow a rough `level`.

    `known` is the last estimate of the patterns' effect, which the choice of that size rests on.
    Patterns that were fitted to logarithms stay as they are: in levels, the last years would rule.
    """
    y = without(y, outliers)
    seen = ~np.isnan(y)
    centre = y[seen.argmax()]
    n_trend = basis.shape[1]
    fixed = noise.whiten(beside(basis, y - known - centre), seen)
    fit, waves = _best_cycle(y - known, fixed, noise, cycle, level)
    of_cycle = slice(n_trend, n_trend + waves.shape[1])
    if cycle is not None and cycle.terms and not _in_logs(cycle):
        smooth = uniform_filter1d(level, max(len(y) // tuning.LEVELS_IN_A_SAMPLE, 1))
        base = smooth + waves @ fit.beta[of_cycle]
        fit, terms = _fit_patterns(y - centre, cycle.terms, fit.rows, noise, base)
        cycle = cycle._replace(terms=terms)
    fitted = centre + basis @ fit.beta[:n_trend]
    seasonal = waves @ fit.beta[of_cycle]
    if cycle is None:
        return Adjustment(1, seasonal, outliers, _filled(y, fitted, noise))
    adjustment = Adjustment(cycle.period, seasonal, outliers, y - seasonal, cycle.periods)
    if cycle.terms:
        return _with_patterns(y, cycle, adjustment, fitted, noise)
    return adjustment._replace(values=_filled(adjustment.values, fitted, noise))


def adjust_again(
    y: Floats, form: Form, noise: Noise, cycle: Cycle | None, old: Adjustment
) -> Adjustment:
    """Fit a new trend and the seasons together, with the same outliers and scale."""
    level = old.values
    scaled = on_scale(noise, old.stretches, y)
    basis = form.basis(len(y))
    if cycle is not None:
        trend = basis @ fit_basis(level, basis, scaled)[0]
        level = trend + moving_level(level - trend, cycle.period)
    known = _first_effect(cycle) if cycle and _in_logs(cycle) else old.from_patterns
    new = adjust(y, old.outliers, basis, scaled, cycle, level, known)
    return new._replace(stretches=old.stretches)


def _filled_in_season(y: Floats, cycle: Cycle) -> Floats:
    """Fill each gap with its season, so that a missing peak leaves no dent in a moving average."""
    seen = ~np.isnan(y)
    if seen.all():
        return y
    deviations = y - moving_level(interpolate(y), cycle.period)
    usual = phase_means(deviations[seen], cycle.phases[seen], cycle.period)[cycle.phases]
    return usual + interpolate(y - usual)


def adjust_roughly(y: Floats, outliers: Ints, cycle: Cycle | None) -> Adjustment:
    """Return first seasons around a moving average, before anything is known of the trend."""
    kept = without(y, outliers)
    if cycle is None:
        return Adjustment(1, np.zeros(len(y)), outliers, interpolate(kept))
    known = _first_effect(cycle)
    seasonal = np.zeros(len(y))
    if cycle.period > 1:
        level = moving_level(_filled_in_season(kept - known, cycle), cycle.period)
        alone = cycle._replace(terms=())
        basis = beside(np.ones((len(y), 1)), level)
        seasonal = adjust(y - known, outliers, basis, WHITE_NOISE, alone, level).seasonal
    values = interpolate(kept - known - seasonal)
    first = Adjustment(cycle.period, seasonal, outliers, values, cycle.periods)
    if not cycle.terms:
        return first
    start = np.full(len(y), values[0])
    return _with_patterns(kept, cycle, first, start, RANDOM_WALK)
