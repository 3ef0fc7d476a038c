"""Null distributions of the Perron and Zivot-Andrews t-ratios."""

from functools import lru_cache

import numpy as np

from skbreak.core.compiler import Floats, Ints
from skbreak.core.unit_root.perron import Scan, Selection, selected_t, t_profiles
from skbreak.inference.nulls.integrated_series import fit_null
from skbreak.inference.resampling import Run, replicate
from skbreak.inference.tables import interpolate, quantile_table


def limit_quantiles(scan: Scan, known_fraction: float | None, trim: float) -> Floats:
    """Return the limit's quantiles, at a known break fraction or else for the scan's rule."""
    test = "perron" if scan.break_under_null else "zivot_andrews"
    rule = (
        Selection.DECREASE if scan.selection == Selection.INCREASE else scan.selection
    )  # its mirror
    key, x = (rule, trim) if known_fraction is None else ("known", known_fraction)
    return interpolate(
        *quantile_table("perron_quantiles.csv")[test, scan.shape.name.lower(), key], x
    )


def _statistics(series: Floats, scan: Scan) -> Floats:
    return selected_t(t_profiles(series, scan), scan.selection)


@lru_cache(maxsize=128)
def random_walk_draws(n_obs: int, scan: Scan, run: Run) -> Floats:
    """Return the statistic on Gaussian random walks, which does not depend on the data."""

    def draw(rng: np.random.Generator, n_rows: int) -> Floats:
        return _statistics(rng.standard_normal((n_rows, n_obs)).cumsum(axis=1), scan)

    return replicate(draw, n_obs, run)


def wild_draws(y: Floats, breaks: Ints, scan: Scan, run: Run) -> Floats:
    """Return the statistic on integrated series with y's own autocorrelation and variances.

    Perron's null keeps a clear break in the data. That of Zivot and Andrews has none.
    """
    null = fit_null(y, breaks if scan.break_under_null else breaks[:0], scan.shape)
    return replicate(lambda rng, n: _statistics(null.draw(rng, n, True), scan), len(y), run)
