"""The test of Perron and Yabu (2009) for a break in trend, with I(0) or I(1) noise."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from skbreak.core.compiler import Floats, Ints, helper, inlined, kernel, variable
from skbreak.core.design import Shape, shortest_regime, term_names
from skbreak.core.linalg import coefficients
from skbreak.core.long_run_variance import quadratic_spectral
from skbreak.core.progress import WORK_PER_CALL, tick
from skbreak.core.search.regime_costs import (
    N_SUMS,
    SQUARES,
    accumulate,
    extend,
    minimise,
    total_squares,
)
from skbreak.core.search.regime_costs import START as NO_PAST
from skbreak.core.trend_break.perron_yabu_order import FIRST, LAST, ROW, START, STOP, choose_orders
from skbreak.core.unit_root.dickey_fuller import N_FIT_COLUMNS, ROOT, ROOT_FACTOR, SSR, nested_fits
from skbreak.core.unit_root.lags import LagRule, lag_plan
from skbreak.core.unit_root.one_break_moments import (
    Lines,
    fill_distances,
    fit_one_break,
    residual,
    residual_moments,
)

# The percentile of tau at which the Roy-Fuller correction reaches 1, by shape and by tenth of the
# sample (Perron and Yabu, 2009). Level shifts without a trend borrow the first row.
_TAU_PERCENTILES = -np.array(
    [
        [4.30, 4.39, 4.39, 4.34, 4.32, 4.45, 4.42, 4.33, 4.27, 4.27],
        [4.27, 4.41, 4.51, 4.55, 4.56, 4.57, 4.51, 4.38, 4.26, 4.26],
        [4.38, 4.65, 4.78, 4.81, 4.90, 4.88, 4.75, 4.70, 4.41, 4.41],
    ]
)
# The spectral estimate costs O(T^2) at each date. In a longer sample than this it is cut at so many
# bandwidths, and its ratio to the residual variance is renewed at so many dates.
EXACT_SPECTRUM, _REACH, _RENEWALS = 2000, 100.0, 100
# Several series at once are simulated ones, which need fewer digits.
_EXACT_IN_A_BATCH, _REACH_IN_A_BATCH, _RENEWALS_IN_A_BATCH = 500, 10.0, 20
# Where a scan has got to, and what it needs to go on from there.
_JOB, _DATE, _RATIO, _RENEWED_AT, _RENEWED_ROOT = range(5)


class WaldProfile(NamedTuple):
    """Results by job and date. Outside a job's dates the Wald statistic is minus infinity."""

    wald: Floats
    orders: Ints
    lengths: Ints


@inlined
def _corrected_root(root: float, se: float, n_obs: int, k: int, r: int, percentile: float) -> float:
    """Return the Roy-Fuller estimate of the AR sum, set to 1 within T^(-1/2) of 1."""
    tau = (root - 1.0) / se
    if not tau <= percentile:
        return 1.0
    half = (k + 1) // 2
    if tau > -10.0:
        c2 = (1 + r) * n_obs - percentile * percentile * (half + n_obs)
        c2 /= percentile * (10.0 + percentile) * (half + n_obs)
        root += (half * tau / n_obs - (1 + r) / (tau + c2 * (tau + 10.0))) * se
    elif tau > -np.sqrt((1.0 + r) * n_obs):
        root += (half * tau / n_obs - (1 + r) / tau) * se
    if root >= 1.0 - 1.0 / np.sqrt(n_obs):
        return 1.0
    return root if root > -1.0 else -0.99


@inlined
def _shifts(lines: Lines, n_obs: int) -> tuple[float, float]:
    """Return the coefficients of DU and DT."""
    b, old_q, old_slope, q, slope = lines
    return q - slope * (n_obs - b) - old_q, slope - old_slope


@helper
def _integrated_wald(
    sums: Floats, lines: Lines, k: int, shape: Shape, phi: Floats, variance: float
) -> float:
    """Return the Wald statistic when the noise's differences are AR(k - 1) with coefficients phi.

    The level shift is filtered by the same autoregression, through the shifts at earlier dates.
    """
    n_obs, b = len(sums) - 1, lines.date
    level, slope = _shifts(lines, n_obs)
    for j in range(1, k):
        slope -= phi[j] * _shifts(lines, n_obs)[1]
        if shape != Shape.SLOPE:
            earlier_level, earlier_slope = _shifts(fit_one_break(sums, 1.0, b - j, shape)[1], n_obs)
            level -= phi[j] * (earlier_level + j * earlier_slope)
    before = 1.0 / (b - 1)
    if shape == Shape.SLOPE:
        return slope * slope / (variance * (before + 1.0 / (n_obs - b)))
    if shape != Shape.BOTH:
        return (
            level * level / (variance * (1.0 if shape == Shape.MEAN else 1.0 + 1.0 / (n_obs - 2)))
        )
    after = 1.0 / (n_obs - b - 1)
    form = (before + after) * level * level + (2.0 * after * level + (1.0 + after) * slope) * slope
    return form / (variance * (before + after + before * after))


@kernel
def _wald_rows(
    series: Floats,
    jobs: Ints,
    shape: Shape,
    floor: float,
    orders: Ints,
    weights: Floats,
    largest: int,
    cursor: Floats,
    wald: Floats,
) -> None:
    """Go on from the `cursor` for one call's worth of work, and leave it where that ended."""
    n_terms = 2 if shape == Shape.MEAN else 4 if shape == Shape.BOTH else 3
    percentiles = _TAU_PERCENTILES[1 if shape == Shape.SLOPE else 2 if shape == Shape.BOTH else 0]
    table = np.empty((series.shape[1] + 1, N_SUMS))
    rough = len(series) > 1 and series.shape[1] > _EXACT_IN_A_BATCH
    work = np.empty((4, series.shape[1]))
    gram, moments = np.empty((largest + 1, largest + 1)), np.empty((largest + 1, largest + 1))
    fits = np.empty((largest, N_FIT_COLUMNS))
    distances, phi = np.empty(largest + 1), np.empty(largest + 1)
    spent = 0.0
    for job in range(int(cursor[_JOB]), len(jobs)):
        n_obs = jobs[job, STOP] - jobs[job, START]
        sums = table[: n_obs + 1]
        accumulate(series[jobs[job, ROW]][jobs[job, START] : jobs[job, STOP]], shape, sums)
        if sums[n_obs, SQUARES] <= n_obs * floor * floor:
            continue
        most = 1
        for b in range(n_obs):
            most = orders[job, b] if orders[job, b] > most else most
        fill_distances(sums, distances[: most + 1])
        reach, stride = (np.inf, 1) if n_obs <= EXACT_SPECTRUM else (_REACH, n_obs // _RENEWALS)
        if rough:
            reach, stride = _REACH_IN_A_BATCH, n_obs // _RENEWALS_IN_A_BATCH
        begin, ratio, renewed_at, renewed_root = jobs[job, FIRST], 1.0, -n_obs, 0.0
        if job == cursor[_JOB] and cursor[_DATE] > begin:
            begin, ratio = int(cursor[_DATE]), cursor[_RATIO]
            renewed_at, renewed_root = int(cursor[_RENEWED_AT]), cursor[_RENEWED_ROOT]

        for b in range(begin, jobs[job, LAST] + 1):
            if spent > WORK_PER_CALL:
                cursor[_JOB], cursor[_DATE], cursor[_RATIO] = job, b, ratio
                cursor[_RENEWED_AT], cursor[_RENEWED_ROOT] = renewed_at, renewed_root
                return
            weight = weights[jobs[job, ROW], jobs[job, START] + b] if len(weights) else 1.0
            if weight == 0.0:
                continue
            bonus = 0.0 if weight == 1.0 else 2.0 * np.log(weight)
            k = orders[job, b]
            spent += (k + 5.0) * (k + 5.0) * (k + 5.0)
            lines = fit_one_break(sums, 0.0, b, shape)[1]
            residual_moments(sums, distances, lines, k - 1, work, gram, moments)
            nested_fits(moments, k - 1, n_obs - k, phi, fits)
            se = np.sqrt(fits[k - 1, ROOT_FACTOR] * fits[k - 1, SSR] / (n_obs - k))
            percentile = percentiles[(10 * b - 1) // n_obs]
            a = _corrected_root(1.0 + fits[k - 1, ROOT], se, n_obs, k, n_terms, percentile)

            ssr, lines = fit_one_break(sums, a, b, shape)
            total = total_squares(sums, a)
            least_variance = 1e-14 * total / n_obs
            variance = ssr / n_obs
            if k > 1 and a == 1.0:
                # Regress the differenced residuals on their lags alone, from t = k.
                residual_moments(sums, distances, lines, k - 1, work, gram, moments)
                for i in range(k + 1):
                    t = k - i % k
                    moments[i, 0] = 0.0
                    phi[i] = residual(sums, lines, t) - residual(sums, lines, t - 1) if t > 1 else 0
                    for j in range(1, i + 1):
                        moments[i, j] += phi[i] * phi[j]
                nested_fits(moments, k - 1, n_obs - k, phi, fits)
                coefficients(moments, k, phi)
                variance = fits[k - 1, SSR] / (n_obs - k)
                variance = variance if variance > least_variance else least_variance
                wald[job, b] = _integrated_wald(sums, lines, k, shape, phi, variance) + bonus
                continue
            if k > 1:
                if b - renewed_at >= stride or abs(a - renewed_root) > 0.01:
                    spent += 0.2 * n_obs * (n_obs if n_obs < EXACT_SPECTRUM else EXACT_SPECTRUM)
                    v, previous = work[3][:n_obs], 0.0
                    for t in range(n_obs):
                        current = residual(sums, lines, t + 1)
                        v[t], previous = current - a * previous, current
                    ratio, renewed_at, renewed_root = quadratic_spectral(v, reach) / variance, b, a
                variance *= ratio
            no_break = (
                total + minimise(extend(NO_PAST, sums, a, variable(0), n_obs, shape), shape)[0]
            )
            variance = variance if variance > least_variance else least_variance
            wald[job, b] = (no_break - ssr) / variance + bonus
    cursor[_JOB], cursor[_DATE] = len(jobs), 0.0


@lru_cache(maxsize=4096)
def candidate_dates(
    n_obs: int, trim: float, shape: Shape, lags: int | str = "bic", max_lags: int | None = None
) -> tuple[int, int, int]:
    """Return the first and last candidate date, and the largest autoregressive order."""
    rule, most = lag_plan(lags, max_lags, n_obs, len(term_names(shape, 1)))
    order = most + 1 if rule == LagRule.FIXED else max(most, 1)
    first = max(int(trim * n_obs + 1e-9), order + 2)
    return first, min(int((1.0 - trim) * n_obs + 1e-9), n_obs - shortest_regime(shape)), order


def wald_profile(
    series: Floats,
    stretches: Ints,
    shape: Shape,
    trim: float,
    lags: int | str = "bic",
    max_lags: int | None = None,
    floor: float = 0.0,
    weights: Floats | None = None,
) -> WaldProfile:
    """Return the Wald statistic at each date of each stretch (row, start, stop).

    A stretch that is a line to within `floor` has nothing to test, and gets no dates. With the
    `weights` of a shortlist, only its dates are tried, and each statistic is raised by twice the
    log of its weight, so that `exp_wald` counts it that many times.
    """
    lengths = stretches[:, 2] - stretches[:, 1]
    distinct, which = np.unique(lengths, return_inverse=True)
    plans = np.array([candidate_dates(int(n), trim, shape, lags, max_lags) for n in distinct])
    jobs = np.ascontiguousarray(np.hstack([stretches, plans[which]]))
    orders = np.ones((len(jobs), distinct[-1]), dtype=np.int64)
    if isinstance(lags, str):
        choose_orders(series, jobs, shape, lags == "bic", orders)
    else:
        orders += lags
    wald = np.full(orders.shape, -np.inf)
    cursor, largest = np.zeros(5), int(orders.max())
    weights = np.empty((0, 0)) if weights is None else weights
    while cursor[_JOB] < len(jobs):
        _wald_rows(series, jobs, shape, floor, orders, weights, largest, cursor, wald)
        if len(series) == 1 and cursor[_JOB] < len(jobs):
            tick(f"testing for a break at observation {cursor[_DATE]:.0f}")
    return WaldProfile(wald, orders, lengths)


def exp_wald(wald: Floats, lengths: Ints | int) -> Floats:
    """Return ln(sum_b exp(W(b) / 2) / T) for each row, without overflow."""
    peak = np.maximum(wald.max(axis=1), 0.0)
    tried = np.flatnonzero(wald != -np.inf)
    rows = tried // wald.shape[1]
    sums = np.bincount(rows, np.exp((wald.take(tried) - peak[rows]) / 2.0), len(wald))
    with np.errstate(divide="ignore"):
        return peak / 2.0 + np.log(sums / lengths)


def whole_rows(series: Floats) -> Ints:
    """Return the stretches that cover each row from end to end."""
    stretches = np.zeros((len(series), 3), dtype=np.int64)
    stretches[:, 0], stretches[:, 2] = np.arange(len(series)), series.shape[1]
    return stretches
