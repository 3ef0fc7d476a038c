"""The bootstrap of the GLS unit-root tests, which repeats what was done to the data."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from skbreak.core.autoregression import schwert
from skbreak.core.compiler import Floats, Ints
from skbreak.core.design import shortest_regime, slope_breaks
from skbreak.core.search.shortlist import Shortlist
from skbreak.core.unit_root.gls import STATISTICS, gls_statistics
from skbreak.inference.breaks.sequential import BreakRule, choose_breaks
from skbreak.inference.nulls.gls_limit import limit_quantiles
from skbreak.inference.nulls.integrated_series import UnitRootNull, draw_length, fit_null
from skbreak.inference.nulls.surfaces import paper_cbar
from skbreak.inference.resampling import Run, replicate
from skbreak.inference.tables import PROBABILITIES
from skbreak.tuning import long_draws
from skbreak.tuning import unit_root as tuning


def _typical_size(rule: BreakRule, n_breaks: int) -> Floats:
    """Return each statistic's asymptotic 5% point, with evenly spaced breaks."""
    fractions = tuple(j / (n_breaks + 1) for j in range(1, n_breaks + 1))
    cbar = rule.cbar or float(paper_cbar(np.array([fractions]), rule.shape, rule.surface)[0])
    return limit_quantiles(fractions, cbar, True)[:, np.searchsorted(PROBABILITIES, 0.05)]


def _with_shortcuts(rule: BreakRule, null: UnitRootNull) -> BreakRule:
    """Return a rule that saves time by what is known of the draws: their trend and their order."""
    shortest = min(rule.shortest, rule.end)
    drift = null.drift()
    spacing = max(shortest // long_draws.GRID_POINTS, 1)
    # OLS dates do not favour large steps, and the grid alone would move the statistics.
    shortlist = Shortlist(drift, null.breaks, spacing, long_draws.LARGE_STEP) if rule.gls else None
    order = len(null.sieve.polynomial)  # of the levels
    is_low = order <= schwert(shortest, 4)
    return replace(rule, shortlist=shortlist, max_order=order if is_low else None)


def make_sampler(
    y: Floats, breaks: Ints, rule: BreakRule, lags: int | str, max_lags: int | None, wild: bool
) -> Callable[[np.random.Generator, int], Floats]:
    """Return a function that draws rows of the seven statistics under the null.

    Each draw chooses its breaks and its lag anew. The sequential choice starts from the breaks
    that the null model has, since those would be found anyway. More slope breaks push every
    statistic further out, so a draw with another number than the data is rescaled by the ratio
    of their 5% points. Without that, the few draws with a spurious break would fill the tail.

    Draws that are shorter than the series only stand for a limit, so they may take shortcuts.
    """
    length = draw_length(len(y), max(len(breaks), rule.max_breaks), lags, max_lags)
    null = fit_null(y, breaks, rule.shape).shortened(length)
    if length < len(y):
        known = None if rule.known is None else tuple(null.breaks.tolist())
        shortest, end = (
            max(n * length // len(y), shortest_regime(rule.shape))
            for n in (rule.shortest, rule.end)
        )
        rule = replace(rule, n_obs=length, shortest=shortest, end=end, known=known)
        rule = _with_shortcuts(rule, null)
    rule = replace(rule, start=null.n_breaks, look_ahead=False, noise_floor=0.0)

    def draw(rng: np.random.Generator, n_rows: int) -> Floats:
        series = null.draw(rng, n_rows, wild)
        out = np.empty((n_rows, len(STATISTICS)))
        for rows, dates in choose_breaks(series, rule)[0]:
            cbar = rule.cbar_at(dates)
            out[rows] = gls_statistics(series[rows], dates, rule.shape, cbar, lags, max_lags)[0]
            if slope_breaks(rule.shape) and dates.shape[1] != len(breaks):
                ratio = _typical_size(rule, len(breaks)) / _typical_size(rule, dates.shape[1])
                power = 1.0 if dates.shape[1] > len(breaks) else tuning.FEWER_BREAKS_POWER
                out[rows] *= ratio**power
        return out

    return draw


def bootstrap_draws(
    y: Floats, breaks: Ints, rule: BreakRule, lags: int | str, max_lags: int | None, run: Run
) -> Floats:
    """Return `n_boot` rows of the seven statistics."""
    sampler = make_sampler(y, breaks, rule, lags, max_lags, run.wild)
    return replicate(sampler, draw_length(len(y), len(breaks), lags, max_lags), run)
