"""Null distributions of the Perron and Zivot-Andrews t-ratios."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from skbreak.core.autoregression import schwert
from skbreak.core.compiler import Floats, Ints
from skbreak.core.unit_root.lags import LagRule, lag_plan
from skbreak.core.unit_root.perron import Scan, Selection, date_range, selected_t, t_profiles
from skbreak.inference.nulls.integrated_series import draw_length, fit_null
from skbreak.inference.resampling import Run, replicate
from skbreak.inference.tables import interpolate, quantile_table

# The default lag rule is also tabulated at this length, and so needs no draws in a longer series.
TABULATED_LENGTH = 500


def _tabulated(name: str, scan: Scan, known_fraction: float | None, trim: float) -> Floats:
    test = "perron" if scan.break_under_null else "zivot_andrews"
    # An increase is the mirror image of a decrease.
    rule = Selection.DECREASE if scan.selection == Selection.INCREASE else scan.selection
    key, x = (rule, trim) if known_fraction is None else ("known", known_fraction)
    return interpolate(*quantile_table(name)[test, scan.shape.name.lower(), key], x)


def limit_quantiles(scan: Scan, known_fraction: float | None, trim: float) -> Floats:
    """Return the limit's quantiles, at a known break fraction or else for the scan's rule."""
    return _tabulated("perron_quantiles.csv", scan, known_fraction, trim)


def is_tabulated(n_obs: int, scan: Scan) -> bool:
    """Tell whether `long_quantiles` covers this scan."""
    usual = scan.rule == LagRule.T_SIG and scan.max_lags == schwert(n_obs, 12)
    return usual and n_obs > TABULATED_LENGTH


def long_quantiles(n_obs: int, scan: Scan, known_fraction: float | None, trim: float) -> Floats:
    """Return the quantiles on Gaussian random walks of this length, with the default lag rule.

    They lie between those at `TABULATED_LENGTH` and the limit, which they near as max_lags / T.
    """
    share = (TABULATED_LENGTH / n_obs) ** 0.75
    finite = _tabulated("perron_t_sig_quantiles.csv", scan, known_fraction, trim)
    return share * finite + (1.0 - share) * limit_quantiles(scan, known_fraction, trim)


def shortened(n_obs: int, scan: Scan, lags: int | str, max_lags: int | None) -> tuple[int, Scan]:
    """Return the length of the draws, and the scan over the same share of them."""
    length = draw_length(n_obs, 1, lags, max_lags)
    if length == n_obs:
        return n_obs, scan
    most = min(scan.max_lags, lag_plan(lags, max_lags, length, 0)[1])
    ends = np.round(np.array([scan.first, scan.last]) * length / n_obs)
    first, last = ends.clip(*date_range(length, scan.shape, most, 0))
    return length, replace(scan, first=int(first), last=int(last), max_lags=most)


def _statistics(series: Floats, scan: Scan) -> Floats:
    return selected_t(t_profiles(series, scan), scan.selection)


@lru_cache(maxsize=128)
def random_walk_draws(n_obs: int, scan: Scan, run: Run) -> Floats:
    """Return the statistic on Gaussian random walks, which does not depend on the data."""

    def draw(rng: np.random.Generator, n_rows: int) -> Floats:
        return _statistics(rng.standard_normal((n_rows, n_obs)).cumsum(axis=1), scan)

    return replicate(draw, n_obs, run)


def wild_draws(y: Floats, breaks: Ints, length: int, scan: Scan, run: Run) -> Floats:
    """Return the statistic on integrated series with y's own autocorrelation and variances.

    Perron's null keeps a clear break in the data. That of Zivot and Andrews has none.
    """
    null = fit_null(y, breaks if scan.break_under_null else breaks[:0], scan.shape)
    null = null.shortened(length)
    return replicate(lambda rng, n: _statistics(null.draw(rng, n, True), scan), length, run)
