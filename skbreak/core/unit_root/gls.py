"""The seven GLS unit-root statistics of Carrion-i-Silvestre, Kim and Perron (2007)."""

import numpy as np

from skbreak.core.compiler import Floats, Ints, kernel, variable
from skbreak.core.design import Shape, term_names
from skbreak.core.detrending import detrend
from skbreak.core.linalg import coefficients
from skbreak.core.unit_root.dickey_fuller import (
    N_FIT_COLUMNS,
    ROOT,
    ROOT_FACTOR,
    SSR,
    fill_moments,
    nested_fits,
)
from skbreak.core.unit_root.lags import LagRule, choose_lag, f_thresholds, lag_plan

STATISTICS = ("mza", "mzt", "msb", "pt", "mpt", "adf", "za")


@kernel
def _autoregressions(
    gls: Floats, ols: Floats, rule: LagRule, max_lags: int, thresholds: Floats, out: Floats
) -> None:
    """Write the lag, the ADF t-ratio and s^2 = (SSR / rows) / (1 - b_1 - ... - b_k)^2."""
    n_obs, no_terms = gls.shape[1], variable(0)
    work = np.empty((3, n_obs))
    moments = np.empty((max_lags + 2, max_lags + 2))
    fits = np.empty((max_lags + 1, N_FIT_COLUMNS))
    beta = np.empty(max_lags + 2)
    for row in range(len(gls)):
        k = max_lags
        if rule != LagRule.FIXED:
            fill_moments(ols[row], k, no_terms, work, moments)
            nested_fits(moments, k, n_obs - k - 1, beta, fits)
            k = choose_lag(rule, fits, k, n_obs - k - 1, thresholds)
        fill_moments(gls[row], k, no_terms, work, moments)
        nested_fits(moments, k, n_obs - k - 1, beta, fits)
        coefficients(moments, k + 1, beta)
        variance = fits[k, SSR] / (n_obs - k - 1)
        persistence = 1.0
        for j in range(1, k + 1):
            persistence -= beta[j]
        out[0, row] = k
        out[1, row] = fits[k, ROOT] / np.sqrt(variance * fits[k, ROOT_FACTOR])
        out[2, row] = variance / (persistence * persistence)


def autoregressions(tested: Floats, ols: Floats, rule: LagRule, max_lags: int) -> Floats:
    """Return the lag, the ADF t-ratio and s^2 of each `tested` row. `ols` chooses the lag."""
    out = np.empty((3, len(tested)))
    _autoregressions(tested, ols, rule, max_lags, f_thresholds(max_lags), out)
    return out


def gls_statistics(
    series: Floats, breaks: Ints, shape: Shape, cbar: Floats, lags: int | str, max_lags: int | None
) -> tuple[Floats, Ints]:
    """Return each row's `STATISTICS` and its lag. A perfectly predictable row gives NaN.

    With u the GLS-detrended series and K = (u_1^2 + ... + u_{T-1}^2) / (T - 1)^2,

        MZa = (u_T^2 / (T - 1) - s^2) / 2K        MSB = sqrt(K / s^2)        MZt = MZa MSB
        PT = (S(a) - a S(1)) / s^2                MPT = (c^2 K + (1 - c) u_T^2 / T) / s^2
        Za = (T - 1)(rho - 1) - (s^2 - v) / 2K

    where rho and v come from u_t on u_{t-1}, and -c replaces 1 - c if there is no trend. The lag
    is chosen on OLS-detrended data (Perron and Qu, 2007).
    """
    n_obs = series.shape[1]
    n = n_obs - 1
    a = 1.0 + cbar / n_obs
    fit = detrend(series, a, breaks, shape)
    u = fit.residuals
    rule, most = lag_plan(lags, max_lags, n_obs, len(term_names(shape, breaks.shape[1])))
    ols = u if rule == LagRule.FIXED else detrend(u, 0.0, breaks, shape, passes=1).residuals
    used_lag, adf, s2 = autoregressions(u, ols, rule, most)

    lagged = u[:, :-1]
    step = u[:, 1:] - lagged
    squares = np.einsum("ij,ij->i", lagged, lagged)
    cross = np.einsum("ij,ij->i", lagged, step)
    k, last_square = squares / n**2, u[:, -1] ** 2
    with np.errstate(divide="ignore", invalid="ignore"):
        mza = (last_square / n - s2) / (2.0 * k)
        msb = np.sqrt(k / s2)
        pt = (fit.ssr - a * detrend(u, 1.0, breaks, shape, passes=1).ssr) / s2
        mpt = (cbar**2 * k + ((shape != Shape.MEAN) - cbar) * last_square / n_obs) / s2
        v = (np.einsum("ij,ij->i", step, step) - cross**2 / squares) / n
        za = n * cross / squares - (s2 - v) / (2.0 * k)
    return np.array([mza, mza * msb, msb, pt, mpt, adf, za]).T, used_lag.astype(np.int64)
