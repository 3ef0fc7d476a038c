"""The limits of the Bai-Perron statistics under the null.

They depend on the number q of coefficients that break, the trimming and the most breaks M. The
usual trimming is tabulated, and any other is simulated once, with a fixed seed.
"""

from functools import lru_cache

import numpy as np
from scipy.special import chdtrc, chdtri, ndtri

from skbreak.core.compiler import Floats
from skbreak.core.regression.limit import limit_sup_f
from skbreak.core.regression.sup_f import with_maxima
from skbreak.inference.resampling import Run, replicate
from skbreak.inference.tables import LEVELS, PROBABILITIES, quantile_table, quantiles_of, upper_tail

TABLE_TRIM, TABLE_BREAKS, TABLE_COEFFICIENTS = 0.15, 5, 10
_STEPS, _DRAWS = 1000, 9999
_FIVE_PERCENT = int(np.searchsorted(PROBABILITIES, 0.95))
# Bai and Perron's own 5% points of supF(1) to supF(5) at TABLE_TRIM, by q. They are part of the
# definition of WDmax, so they are used in place of ours to give the number that others report.
_PUBLISHED = {
    1: (8.58, 7.22, 5.96, 4.99, 3.91),
    2: (11.47, 9.75, 8.36, 7.19, 5.85),
    3: (13.98, 11.99, 10.39, 9.05, 7.46),
}


def limit_draws(n_breaking: int, trim: float, most: int, run: Run) -> Floats:
    """Return draws of the limits of supF(1) to supF(M)."""
    shortest = max(1, min(round(trim * _STEPS), _STEPS // (most + 1)))

    def draw(rng: np.random.Generator, n_rows: int) -> Floats:
        return limit_sup_f(rng.standard_normal((n_rows, n_breaking, _STEPS)), most, shortest)

    return replicate(draw, _STEPS * n_breaking, run)


def is_tabulated(n_breaking: int, trim: float, most: int) -> bool:
    """Tell whether the limit needs no simulation."""
    return trim == TABLE_TRIM and most <= TABLE_BREAKS and n_breaking <= TABLE_COEFFICIENTS


def wdmax_weights(n_breaking: int, trim: float, quantiles: Floats) -> Floats:
    """Return c_1 / c_k, with c_k the 5% point of supF(k), from a row of quantiles for each k."""
    points = quantiles[:, _FIVE_PERCENT]
    if is_tabulated(n_breaking, trim, len(points)) and n_breaking in _PUBLISHED:
        points = np.array(_PUBLISHED[n_breaking][: len(points)])
    return points[0] / points


def quantiles_from(draws: Floats, n_breaking: int, trim: float) -> Floats:
    """Return the quantiles of each supF(k), of UDmax and of WDmax, from `limit_draws`."""
    weights = wdmax_weights(n_breaking, trim, quantiles_of(draws.T))
    return quantiles_of(with_maxima(draws, weights).T)


@lru_cache(maxsize=128)
def limit_quantiles(n_breaking: int, trim: float, most: int, verbose: bool | str = False) -> Floats:
    """Return a row of quantiles for each of supF(1) to supF(M), UDmax and WDmax."""
    if not is_tabulated(n_breaking, trim, most):
        run = Run(wild=False, n_boot=_DRAWS, seed=0, verbose=verbose)
        return quantiles_from(limit_draws(n_breaking, trim, most, run), n_breaking, trim)
    table = quantile_table("bai_perron_quantiles.csv")
    sup_f, ud_max, wd_max = (table[str(n_breaking), name][1] for name in ("supf", "udmax", "wdmax"))
    return np.vstack([sup_f[:most], ud_max[most - 1], wd_max[most - 1]])


def one_more_break_limit(statistic: float, n_breaks: int, quantiles: Floats) -> Floats:
    """Return the p-value and critical values of supF(l + 1 | l), from the quantiles of supF(1).

    It is the largest of l + 1 independent copies of that statistic.
    """
    each = upper_tail(statistic, quantiles)[0] if statistic > 0.0 else 1.0
    points = ndtri((1.0 - np.array(LEVELS)) ** (1.0 / (n_breaks + 1)))
    critical = np.interp(points, ndtri(PROBABILITIES), quantiles)
    return np.append(1.0 - (1.0 - each) ** (n_breaks + 1), critical)


def known_dates_limit(statistic: float, n_breaks: int, n_breaking: int) -> Floats:
    """Return the p-value and critical values at k known dates: chi-square(k q) over k."""
    dof = n_breaks * n_breaking
    return np.append(chdtrc(dof, n_breaks * statistic), chdtri(dof, LEVELS) / n_breaks)
