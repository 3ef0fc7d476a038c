"""The innovational-outlier regressions of Perron (1997) and Zivot and Andrews (1992).

    dy_t = mu + beta t + theta DU + gamma DT + delta D + b_0 y_{t-1} + sum_j c_j dy_{t-j} + e_t

For each lag, the regressors that do not depend on the date are factored once. The dummies'
loadings on them then grow by one row from each date to the next, and the Frisch-Waugh theorem
gives the fit. Late dates are swept from the end of the sample. Early dates are swept from its
start with mirrored dummies, which span the same space and do not cancel against the trend.
Neighbouring dates are fitted together, one in each lane.
"""

from typing import NamedTuple

import numpy as np

from skbreak.core.compiler import Floats, helper, inlined, kernel, variable
from skbreak.core.design import Shape
from skbreak.core.lanes import LANES, aligned_zeros, if_above, load, sqrt, store
from skbreak.core.linalg import COLLINEAR, cholesky, whiten
from skbreak.core.unit_root.dickey_fuller import (
    DOF,
    LAST_T,
    N_FIT_COLUMNS,
    ROOT,
    ROOT_FACTOR,
    SSR,
    fill_moments,
    fill_row,
    t_ratio,
)
from skbreak.core.unit_root.lags import T_THRESHOLD, LagRule, choose_lag, is_criterion

# The loadings of D, DU and DT. What is carried between blocks has those of b_0 in place of D.
_PULSE, _STEP, _RAMP = range(3)
_PICK = _PULSE
_OWN, _COMMON = range(2)  # the tables of fits: on each lag's own sample, and on the longest lag's
_BREAK_T = N_FIT_COLUMNS
_N_FIXED = 2


class Dummies(NamedTuple):
    """Which of D, DU and DT the regression has."""

    pulse: bool
    step: bool
    ramp: bool


class Triple(NamedTuple):
    """Lanes for each of D, DU and DT."""

    pulse: Floats
    step: Floats
    ramp: Floats


class Elimination(NamedTuple):
    """The regression coefficients that make each dummy orthogonal to those before it."""

    step_on_pulse: Floats
    ramp_on_pulse: Floats
    ramp_on_step: Floats


@inlined
def _eliminate(v: Triple, by: Elimination) -> Triple:
    step = v.step - by.step_on_pulse * v.pulse
    return Triple(v.pulse, step, v.ramp - by.ramp_on_pulse * v.pulse - by.ramp_on_step * step)


@inlined
def _product(v: Triple, w: Triple, by: Triple) -> Floats:
    return v.pulse * w.pulse * by.pulse + v.step * w.step * by.step + v.ramp * w.ramp * by.ramp


@inlined
def _weight(present: bool, squares: Floats, least: Floats | float) -> Floats:
    """Return 1 over a dummy's squares, or 0 if it is absent or collinear."""
    return if_above(squares, least, (1.0 if present else 0.0) / squares, 0.0)


@helper
def _load_rows(
    y: Floats, times: range, k: int, factor: Floats, carried: Floats, loadings: Floats
) -> None:
    """Write the dummies' loadings after each of some rows, and carry the last ones on."""
    size, pulse = _N_FIXED + 1 + k, loadings[_PULSE]
    for lane, t in enumerate(times):
        if t >= k + 2:
            fill_row(y, t, k, variable(_N_FIXED), pulse[:, lane])
        else:  # a date can come before this lag's first row, and its dummies are then empty
            for j in range(size + 1):
                pulse[j, lane] = 0.0
    for j in range(size):
        value = load(pulse[j])
        for i in range(j):
            value = value - factor[j, i] * load(pulse[i])
        store(pulse[j], value * factor[j, j])
    for j in range(size + 1):
        step, ramp = carried[_STEP, j], carried[_RAMP, j]
        for lane in range(len(times)):
            step += pulse[j, lane]
            ramp += step
            loadings[_STEP, j, lane], loadings[_RAMP, j, lane] = step, ramp
        carried[_STEP, j], carried[_RAMP, j] = step, ramp


@helper
def _fit_dummies(
    factor: Floats,
    picks: Floats,
    loadings: Floats,
    size: int,
    k: int,
    lengths: Floats,
    rows: int,
    dummies: Dummies,
    fit: Floats,
) -> None:
    """Fit k lags and dummies that cover `lengths` rows, from a factor with `size` regressors."""
    n, pulse, step, ramp = load(lengths), loadings[_PULSE], loadings[_STEP], loadings[_RAMP]
    pw = uw = rw = p = u = r = 0.0 * n
    pp = pu = pr = pw + 1.0
    uu, ur, rr = n, n * (n + 1.0) / 2.0, n * (n + 1.0) * (2.0 * n + 1.0) / 6.0
    py, uy, ry, yy = load(pulse[size]), load(step[size]), load(ramp[size]), factor[size, size]
    ww = wy = y = 0.0
    for j in range(_N_FIXED + 1 + k):
        p, u, r, w, y = load(pulse[j]), load(step[j]), load(ramp[j]), picks[j], factor[size, j]
        pp, pu, pr = pp - p * p, pu - p * u, pr - p * r
        uu, ur, rr = uu - u * u, ur - u * r, rr - r * r
        py, uy, ry, yy = py - p * y, uy - u * y, ry - r * y, yy - y * y
        pw, uw, rw, ww, wy = pw + p * w, uw + u * w, rw + r * w, ww + w * w, wy + w * y

    # Orthogonalise D, DU and DT in turn.
    p_weight = _weight(dummies.pulse, pp, COLLINEAR)
    uu, ur = uu - pu * pu * p_weight, ur - pu * pr * p_weight
    u_weight = _weight(dummies.step, uu, COLLINEAR * n)
    rr = rr - (pr * pr * p_weight + ur * ur * u_weight)
    r_weight = _weight(dummies.ramp, rr, COLLINEAR * n * n * n)
    weights = Triple(p_weight, u_weight, r_weight)
    multipliers = Elimination(pu * p_weight, pr * p_weight, ur * u_weight)
    response = _eliminate(Triple(py, uy, ry), multipliers)
    pick = _eliminate(Triple(pw, uw, rw), multipliers)
    last = _eliminate(Triple(p, u, r), multipliers)

    ssr = yy - _product(response, response, weights)
    ssr = if_above(ssr, COLLINEAR * factor[size, size], ssr, np.nan)
    dof = float(rows - _N_FIXED - 1 - k) - if_above(p_weight, 0.0, 1.0, 0.0)
    dof = dof - if_above(u_weight, 0.0, 1.0, 0.0) - if_above(r_weight, 0.0, 1.0, 0.0)
    variance, last_factor = ssr / dof, 1.0 + _product(last, last, weights)
    shift, weight = (response.ramp, r_weight) if dummies.ramp else (response.step, u_weight)
    store(fit[SSR], ssr)
    store(fit[DOF], dof)
    store(fit[ROOT], wy - _product(pick, response, weights))
    store(fit[ROOT_FACTOR], ww + _product(pick, pick, weights))
    store(fit[LAST_T], (y - _product(last, response, weights)) / sqrt(variance * last_factor))
    store(fit[_BREAK_T], shift * sqrt(weight / variance))


def workspace(rule: LagRule, max_lags: int) -> tuple[Floats, Floats, Floats, Floats, Floats]:
    """Return room for each lag's factor and what its two sweeps carry, and for a block of dates."""
    n_lags, width = 1 if rule == LagRule.FIXED else max_lags + 1, max_lags + _N_FIXED + 2
    return (
        np.empty((n_lags, width, width)),
        np.empty((2, n_lags, 3, width)),
        aligned_zeros(3, width, LANES),
        aligned_zeros(2, max_lags + 1, N_FIT_COLUMNS + 1, LANES),
        aligned_zeros(LANES),
    )


@kernel
def innovational_rows(
    series: Floats,
    shape: Shape,
    pulse: bool,
    first: int,
    rule: LagRule,
    max_lags: int,
    thresholds: Floats,
    begin: int,
    end: int,
    factors: Floats,
    sweeps: Floats,
    loadings: Floats,
    fits: Floats,
    lengths: Floats,
    out: Floats,
) -> None:
    """Write the t-ratio of b_0, that of the break, and the lag into out[row, :, date - first].

    The series must have had a line removed. `pulse` adds the one-time dummy D. Each sweep takes its
    steps `begin` to `end`, so that one long series can go in parts that share a `workspace`.
    """
    n_obs, last = series.shape[1], first + out.shape[2] - 1
    min_lags = max_lags + 1 - len(factors)
    dummies = Dummies(pulse, shape != Shape.SLOPE, shape != Shape.LEVEL)
    work = np.empty((3, n_obs))
    for row in range(len(series)):
        y = series[row]
        for k in range(min_lags, max_lags + 1 if begin == 0 else 0):
            size, factor = _N_FIXED + 1 + k, factors[k - min_lags]
            fill_moments(y, k, variable(_N_FIXED), work, factor)
            cholesky(factor, size)
            for mirrored in range(2):
                carried = sweeps[mirrored, k - min_lags]
                for j in range(size + 1):
                    carried[_STEP, j] = carried[_RAMP, j] = 0.0
                    carried[_PICK, j] = 1.0 if j == _N_FIXED else 0.0
                whiten(factor, size, carried[_PICK])

        for mirrored in range(2):
            # After row t the dummies stand for the date t + offset.
            offset = -1 if pulse or not mirrored else 1 if shape == Shape.SLOPE else 0
            split = n_obs // 2 if n_obs // 2 > max_lags + 3 else max_lags + 3
            low = first if mirrored or first > split else split + 1
            high = last if not mirrored or last < split else split
            n_steps = 0 if low > high else high - offset if mirrored else n_obs + 1 - low + offset
            origin, direction = (1, 1) if mirrored else (n_obs, -1)
            sign = -1.0 if mirrored and shape == Shape.LEVEL else 1.0
            for step in range(begin, min(end, n_steps), LANES):
                stop = min(step + LANES, end, n_steps)
                times = range(origin + direction * step, origin + direction * stop, direction)
                wanted = 0  # a bit for each lane that has a date to test
                for lane, t in enumerate(times):
                    wanted |= (low <= t + offset <= high) << lane
                undecided = wanted
                for k in range(max_lags, min_lags - 1, -1):
                    factor, carried = factors[k - min_lags], sweeps[mirrored, k - min_lags]
                    _load_rows(y, times, k, factor, carried, loadings)
                    if not undecided:
                        continue
                    for lane, t in enumerate(times):
                        lengths[lane] = t - k - 1 if mirrored else n_obs - t + 1
                    size, rows, picks = _N_FIXED + 1 + k, n_obs - k - 1, carried[_PICK]
                    nested = k + 1 if k == max_lags and is_criterion(rule) else 0
                    for i in range(nested + 1):
                        j, fit = (i, fits[_COMMON, i]) if i < nested else (k, fits[_OWN, k])
                        _fit_dummies(factor, picks, loadings, size, j, lengths, rows, dummies, fit)
                    for lane in range(LANES if rule == LagRule.T_SIG else 0):
                        undecided &= ~((abs(fits[_OWN, k, LAST_T, lane]) > T_THRESHOLD) << lane)
                for lane, t in enumerate(times):
                    if wanted >> lane & 1:
                        table = fits[_COMMON if is_criterion(rule) else _OWN, :, :, lane]
                        k = choose_lag(rule, table, max_lags, n_obs - max_lags - 1, thresholds)
                        own, place = fits[_OWN, :, :, lane], t + offset - first
                        out[row, 0, place] = t_ratio(own, k)
                        out[row, 1, place], out[row, 2, place] = sign * own[k, _BREAK_T], k
