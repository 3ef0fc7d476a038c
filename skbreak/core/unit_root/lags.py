"""Rules that choose the number of lagged differences."""

from enum import IntEnum
from functools import cache

import numpy as np
from scipy.special import chdtri

from skbreak.core.autoregression import schwert
from skbreak.core.compiler import Floats, helper, inlined
from skbreak.core.unit_root.dickey_fuller import DOF, LAST_T, ROOT, ROOT_FACTOR, SSR


class LagRule(IntEnum):
    """How the lag is chosen."""

    FIXED = 0
    T_SIG = 1
    F_SIG = 2
    AIC = 3
    BIC = 4
    MAIC = 5


RULES = {
    "maic": LagRule.MAIC,
    "aic": LagRule.AIC,
    "bic": LagRule.BIC,
    "t-sig": LagRule.T_SIG,
    "f-sig": LagRule.F_SIG,
}
T_THRESHOLD = 1.645


def lag_plan(
    lags: int | str, max_lags: int | None, n_obs: int, n_terms: int, usual: int | None = None
) -> tuple[LagRule, int]:
    """Return the rule and the largest lag, beside `n_terms` deterministic regressors.

    The default is `usual`, or else Schwert's l12. It is lowered in a short sample, to keep two rows
    for each stochastic regressor.
    """
    if not isinstance(lags, str):
        return LagRule.FIXED, int(lags)
    if max_lags is None:
        usual = schwert(n_obs, 12) if usual is None else usual
        max_lags = max(0, min(usual, (n_obs - n_terms - 3) // 3))
    return RULES[lags], int(max_lags)


@cache
def f_thresholds(max_lags: int) -> Floats:
    """Return the 90% points of chi-square with 1, 2, ... degrees of freedom."""
    return chdtri(np.arange(1.0, max_lags + 2), 0.1)


@inlined
def is_sequential(rule: LagRule) -> bool:
    """Tell whether the rule tests downward from the longest lag."""
    return (rule == LagRule.T_SIG) | (rule == LagRule.F_SIG)


@inlined
def is_criterion(rule: LagRule) -> bool:
    """Tell whether the rule minimises an information criterion."""
    return (rule == LagRule.AIC) | (rule == LagRule.BIC) | (rule == LagRule.MAIC)


@helper
def choose_lag(rule: LagRule, fits: Floats, max_lags: int, rows: int, thresholds: Floats) -> int:
    """Return the lag that a rule picks from a table of fits.

    The sequential rules are those of Perron (1997). The criteria need a common sample of n `rows`,
    and minimise ln(SSR_k / n) + penalty / n. MAIC (Ng and Perron, 2001) has the penalty
    2 (k + b_0^2 sum(y_{t-1}^2) / (SSR_k / n)).
    """
    if rule == LagRule.FIXED:
        return max_lags
    if is_sequential(rule):
        for k in range(max_lags, 0, -1):
            if rule == LagRule.T_SIG and abs(fits[k, LAST_T]) > T_THRESHOLD:
                return k
            for j in range(k, max_lags + 1 if rule == LagRule.F_SIG else k):
                gain = (fits[k - 1, SSR] - fits[j, SSR]) * fits[j, DOF] / fits[j, SSR]
                if gain > thresholds[j - k]:
                    return k
        return 0
    chosen, least = 0, np.inf
    for k in range(max_lags + 1):
        variance = fits[k, SSR] / rows
        if np.isnan(variance):  # a perfect fit, which the caller must report
            return k
        penalty = k * np.log(rows) if rule == LagRule.BIC else 2.0 * k
        if rule == LagRule.MAIC:
            penalty += 2.0 * fits[k, ROOT] * fits[k, ROOT] / (fits[0, ROOT_FACTOR] * variance)
        criterion = np.log(variance) + penalty / rows
        if criterion < least:
            chosen, least = k, criterion
    return chosen
