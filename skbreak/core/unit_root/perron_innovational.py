"""The innovational-outlier regressions of Perron (1997) and Zivot and Andrews (1992).

    dy_t = mu + beta t + theta DU + gamma DT + delta D + b_0 y_{t-1} + sum_j c_j dy_{t-j} + e_t

For each lag, the regressors that do not depend on the date are factored once. The dummies'
loadings on them then grow by one row from each date to the next, and the Frisch-Waugh theorem
gives the fit. Late dates are swept from the end of the sample. Early dates are swept from its
start with mirrored dummies, which span the same space and do not cancel against the trend.
"""

from typing import NamedTuple

import numpy as np

from skbreak.core.compiler import Floats, helper, inlined, kernel, variable
from skbreak.core.design import Shape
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

# Rows of the state kept for each lag: the loadings of D, DU and DT, and those that pick out b_0.
_PULSE, _STEP, _RAMP, _PICK = range(4)
_BREAK_T = N_FIT_COLUMNS
_N_FIXED = 2


class Dummies(NamedTuple):
    """Which of D, DU and DT the regression has."""

    pulse: bool
    step: bool
    ramp: bool


class Triple(NamedTuple):
    """A number for each of D, DU and DT."""

    pulse: float
    step: float
    ramp: float


class Elimination(NamedTuple):
    """The regression coefficients that make each dummy orthogonal to those before it."""

    step_on_pulse: float
    ramp_on_pulse: float
    ramp_on_step: float


@inlined
def _eliminate(v: Triple, by: Elimination) -> Triple:
    step = v.step - by.step_on_pulse * v.pulse
    return Triple(v.pulse, step, v.ramp - by.ramp_on_pulse * v.pulse - by.ramp_on_step * step)


@inlined
def _product(v: Triple, w: Triple, by: Triple) -> float:
    return v.pulse * w.pulse * by.pulse + v.step * w.step * by.step + v.ramp * w.ramp * by.ramp


@helper
def _fit_dummies(
    factor: Floats,
    state: Floats,
    size: int,
    k: int,
    n: float,
    rows: int,
    dummies: Dummies,
    fit: Floats,
) -> None:
    """Fit k lags and dummies that cover n rows, from a factor with `size` regressors."""
    pp, pu, pr = 1.0, 1.0, 1.0
    uu, ur, rr = n, n * (n + 1.0) / 2.0, n * (n + 1.0) * (2.0 * n + 1.0) / 6.0
    py, uy, ry, yy = state[_PULSE, size], state[_STEP, size], state[_RAMP, size], factor[size, size]
    pw = uw = rw = ww = wy = p = u = r = y = 0.0
    for j in range(_N_FIXED + 1 + k):
        p, u, r, w = state[_PULSE, j], state[_STEP, j], state[_RAMP, j], state[_PICK, j]
        y = factor[size, j]
        pp, pu, pr = pp - p * p, pu - p * u, pr - p * r
        uu, ur, rr = uu - u * u, ur - u * r, rr - r * r
        py, uy, ry, yy = py - p * y, uy - u * y, ry - r * y, yy - y * y
        pw, uw, rw, ww, wy = pw + p * w, uw + u * w, rw + r * w, ww + w * w, wy + w * y
    # Orthogonalise D, DU and DT in turn. One that is absent or collinear gets no weight.
    p_weight = 1.0 / pp if dummies.pulse and pp > COLLINEAR else 0.0
    uu, ur = uu - pu * pu * p_weight, ur - pu * pr * p_weight
    u_weight = 1.0 / uu if dummies.step and uu > COLLINEAR * n else 0.0
    rr -= pr * pr * p_weight + ur * ur * u_weight
    r_weight = 1.0 / rr if dummies.ramp and rr > COLLINEAR * n * n * n else 0.0
    weights = Triple(p_weight, u_weight, r_weight)
    multipliers = Elimination(pu * p_weight, pr * p_weight, ur * u_weight)
    response = _eliminate(Triple(py, uy, ry), multipliers)
    pick = _eliminate(Triple(pw, uw, rw), multipliers)
    last = _eliminate(Triple(p, u, r), multipliers)

    ssr = yy - _product(response, response, weights)
    fit[SSR] = ssr if ssr > COLLINEAR * factor[size, size] else np.nan
    fit[DOF] = rows - _N_FIXED - 1 - k - (p_weight > 0.0) - (u_weight > 0.0) - (r_weight > 0.0)
    variance = fit[SSR] / fit[DOF]
    fit[ROOT] = wy - _product(pick, response, weights)
    fit[ROOT_FACTOR] = ww + _product(pick, pick, weights)
    last_factor = 1.0 + _product(last, last, weights)
    fit[LAST_T] = (y - _product(last, response, weights)) / np.sqrt(variance * last_factor)
    shift, weight = (response.ramp, r_weight) if dummies.ramp else (response.step, u_weight)
    fit[_BREAK_T] = shift * np.sqrt(weight / variance)


def workspace(rule: LagRule, max_lags: int) -> tuple[Floats, Floats]:
    """Return room for each lag's factor, and for its state in each of the two sweeps."""
    n_lags, width = 1 if rule == LagRule.FIXED else max_lags + 1, max_lags + _N_FIXED + 2
    return np.empty((n_lags, width, width)), np.empty((2, n_lags, 4, width))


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
    fits = np.empty((max_lags + 1, N_FIT_COLUMNS + 1))
    for row in range(len(series)):
        y = series[row]
        for k in range(min_lags, max_lags + 1 if begin == 0 else 0):
            size, factor = _N_FIXED + 1 + k, factors[k - min_lags]
            fill_moments(y, k, variable(_N_FIXED), work, factor)
            cholesky(factor, size)
            for mirrored in range(2):
                # A date can come before a lag's first row, and its dummies are then empty.
                state = sweeps[mirrored, k - min_lags]
                for j in range(size + 1):
                    state[_PULSE, j] = state[_STEP, j] = state[_RAMP, j] = 0.0
                    state[_PICK, j] = 1.0 if j == _N_FIXED else 0.0
                whiten(factor, size, state[_PICK])

        for mirrored in range(2):
            # After row t the dummies stand for the date t + offset.
            offset = -1 if pulse or not mirrored else 1 if shape == Shape.SLOPE else 0
            split = n_obs // 2 if n_obs // 2 > max_lags + 3 else max_lags + 3
            low = first if mirrored or first > split else split + 1
            high = last if not mirrored or last < split else split
            n_steps = 0 if low > high else high - offset if mirrored else n_obs + 1 - low + offset
            states = sweeps[mirrored]
            for step in range(begin, end if end < n_steps else n_steps):
                t = step + 1 if mirrored else n_obs - step
                for k in range(min_lags, max_lags + 1 if max_lags + 2 <= t else t - 1):
                    size, state = _N_FIXED + 1 + k, states[k - min_lags]
                    fill_row(y, t, k, variable(_N_FIXED), state[_PULSE])
                    whiten(factors[k - min_lags], size, state[_PULSE])
                    for j in range(size + 1):
                        state[_STEP, j] += state[_PULSE, j]
                        state[_RAMP, j] += state[_STEP, j]
                b = t + offset
                if b < low or b > high:
                    continue
                # Pass 0 tabulates the lags from the longest down, for a criterion on the longest
                # lag's sample. Pass 1 fits the chosen lag on its own sample.
                chosen = max_lags
                for final in range(1 if rule == LagRule.FIXED else 0, 2):
                    for k in range(chosen, chosen - 1 if final else -1, -1):
                        own = k if final or not is_criterion(rule) else max_lags
                        n = float(t - own - 1 if mirrored else n_obs - t + 1)
                        factor, state = factors[own - min_lags], states[own - min_lags]
                        size, rows = _N_FIXED + 1 + own, n_obs - own - 1
                        _fit_dummies(factor, state, size, k, n, rows, dummies, fits[k])
                        if rule == LagRule.T_SIG and abs(fits[k, LAST_T]) > T_THRESHOLD:
                            break
                    if not final:
                        chosen = choose_lag(rule, fits, max_lags, n_obs - max_lags - 1, thresholds)
                sign = -1.0 if mirrored and shape == Shape.LEVEL else 1.0
                out[row, 0, b - first] = t_ratio(fits, chosen)
                out[row, 1, b - first] = sign * fits[chosen, _BREAK_T]
                out[row, 2, b - first] = chosen
