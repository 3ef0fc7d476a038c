"""The additive-outlier regressions of Perron (1997), model 3.

The series is detrended by OLS on 1, t and DT. The residuals then enter a Dickey-Fuller regression
with no deterministic term.
"""

import numpy as np

from skbreak.core.compiler import Floats, kernel
from skbreak.core.design import Shape
from skbreak.core.search.regime_costs import N_SUMS, SQUARES, accumulate
from skbreak.core.unit_root.dickey_fuller import LAST_T, N_FIT_COLUMNS, nested_fits, t_ratio
from skbreak.core.unit_root.lags import (
    T_THRESHOLD,
    LagRule,
    choose_lag,
    is_criterion,
    is_sequential,
)
from skbreak.core.unit_root.one_break_moments import fill_distances, fit_one_break, residual_moments


@kernel
def additive_rows(
    series: Floats,
    first: int,
    rule: LagRule,
    max_lags: int,
    thresholds: Floats,
    begin: int,
    end: int,
    out: Floats,
) -> None:
    """Write the t-ratio of b_0, that of DT, and the lag into out[row, :, date - first].

    Only the dates from `first + begin` to before `first + end` are done.
    """
    n_obs, shape = series.shape[1], Shape.SLOPE
    sums = np.empty((n_obs + 1, N_SUMS))
    work = np.empty((4, n_obs))
    gram, moments = np.empty((max_lags + 2, max_lags + 2)), np.empty((max_lags + 2, max_lags + 2))
    fits = np.empty((max_lags + 1, N_FIT_COLUMNS))
    distances, scratch = np.empty(max_lags + 2), np.empty(max_lags + 2)
    for row in range(len(series)):
        accumulate(series[row], shape, sums)
        fill_distances(sums, distances)
        total = sums[n_obs, SQUARES]
        for i in range(begin, end if end < out.shape[2] else out.shape[2]):
            ssr, lines = fit_one_break(sums, 0.0, first + i, shape)
            # Each fit overwrites the rows of shorter lags, so going down leaves every lag with
            # its own sample. The criteria and a fixed lag need the first fit alone.
            k = max_lags
            while True:
                residual_moments(sums, distances, lines, k, work, gram, moments)
                nested_fits(moments, k, n_obs - k - 1, scratch, fits)
                decided = rule == LagRule.T_SIG and abs(fits[k, LAST_T]) > T_THRESHOLD
                if k == 0 or decided or not is_sequential(rule):
                    break
                k -= 1
            k = choose_lag(rule, fits, max_lags, n_obs - max_lags - 1, thresholds)
            if is_criterion(rule):
                residual_moments(sums, distances, lines, k, work, gram, moments)
                nested_fits(moments, k, n_obs - k - 1, scratch, fits)
            shift = np.sqrt(abs(total - ssr) * (n_obs - 3) / max(ssr, 1e-15 * total))
            out[row, 0, i] = t_ratio(fits, k)
            out[row, 1, i] = shift if lines.slope > lines.old_slope else -shift
            out[row, 2, i] = k
