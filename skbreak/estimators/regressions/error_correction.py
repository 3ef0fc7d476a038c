"""The second step of Engle and Granger (1987): how fast a series returns to its relation.

dy_t = a e_{t-1} + c + [d_0' dx_t] + sum_{i=1}^{p} (g_i dy_{t-i} + d_i' dx_{t-i}) + pulses + v_t

e is the equilibrium error. The relation jumps at a break, so each of the p + 1 rows that hold that
change of y gets a pulse.
"""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.special import stdtr

from skbreak.core.autoregression import schwert
from skbreak.core.compiler import Floats, Ints
from skbreak.estimators.inputs.options import FLAG, check_options, count
from skbreak.estimators.inputs.paired import regressor_names
from skbreak.estimators.inputs.sample import Sample
from skbreak.estimators.regressions.standardised import collinear_regressor, perfect_fit

_OPTIONS = {"lags": count(0, "bic", "aic"), "contemporaneous": FLAG}
_FEWEST_SPARE_ROWS = 3


class _ShortRunTerm(NamedTuple):
    name: str
    values: Floats  # at every time, with NaN where there is none


def _lagged(values: Floats, lag: int) -> Floats:
    return np.append(np.full(lag, np.nan), values)[: len(values)]


def _changes(samples: list[Sample]) -> list[_ShortRunTerm]:
    """Return the first differences, with the dependent series first."""
    names, own = regressor_names(samples[1:]), samples[0].name
    if own is None or own in names:
        own = "target" if "y" in names else "y"
    pairs = zip([own, *names], samples, strict=True)
    return [
        _ShortRunTerm(f"d_{name}", np.diff(sample.values, prepend=np.nan)) for name, sample in pairs
    ]


def _pulses(breaks: Ints, lags: int, n_obs: int) -> list[_ShortRunTerm]:
    """Return a pulse for each row that holds a break's jump, among those that the lags leave."""
    names: dict[int, str] = {}
    for lag in range(lags + 1):
        for j, date in enumerate(breaks.tolist(), 1):
            names.setdefault(date + lag, f"pulse_{j}_lag{lag}" if lag else f"pulse_{j}")
    rows = sorted(row for row in names if lags < row < n_obs)
    return [_ShortRunTerm(names[row], np.eye(1, n_obs, row)[0]) for row in rows]


def _terms(
    errors: Floats, changes: list[_ShortRunTerm], lags: int, contemporaneous: bool
) -> list[_ShortRunTerm]:
    terms = [
        _ShortRunTerm("adjustment", _lagged(errors, 1)),
        _ShortRunTerm("const", np.ones(len(errors))),
    ]
    if contemporaneous:
        terms += changes[1:]
    for lag in range(1, lags + 1):
        terms += [
            _ShortRunTerm(f"{name}_lag{lag}", _lagged(values, lag)) for name, values in changes
        ]
    return terms


def _least_squares(
    y: Floats, terms: list[_ShortRunTerm], lags: int
) -> tuple[Floats, Floats, float]:
    """Return the coefficients, their standard errors and the log of the mean squared residual."""
    y = y[lags + 1 :]
    if len(y) - len(terms) < _FEWEST_SPARE_ROWS:
        raise ValueError(
            f"Too few observations: {lags} lag(s) leave {len(y)} rows for {len(terms)} "
            "coefficients. Lower lags, or use a longer sample."
        )
    design = np.column_stack([term.values[lags + 1 :] for term in terms])
    scales, unit = np.abs(design).max(axis=0), np.abs(y).max() or 1.0
    q, r = np.linalg.qr(design / np.where(scales > 0.0, scales, 1.0))
    if (lost := np.abs(np.diag(r)) <= 1e-9).any():
        raise ValueError(
            f"{collinear_regressor(terms[lost.argmax()].name)} Lower lags, or drop that series; "
            'in place of a straight line, use trend="ct".'
        )
    loadings, inverse = q.T @ (y / unit), np.linalg.inv(r)
    ssr = float(((y / unit - q @ loadings) ** 2).sum())
    if ssr <= 1e-24 * len(y):
        raise perfect_fit()
    deviations = np.linalg.norm(inverse, axis=1) * np.sqrt(ssr / (len(y) - len(terms)))
    return inverse @ loadings * unit / scales, deviations * unit / scales, np.log(ssr / len(y))


def _chosen_lags(
    errors: Floats, changes: list[_ShortRunTerm], breaks: Ints, rule: str, contemporaneous: bool
) -> int:
    """Compare the lags on the same rows, which are at least twice the coefficients."""
    n_obs = len(errors)
    for most in range(schwert(n_obs, 4), 0, -1):
        pulses, n_rows = _pulses(breaks, most, n_obs), n_obs - most - 1
        if n_rows < 2 * len(_terms(errors, changes, most, contemporaneous) + pulses):
            continue
        price = np.log(n_rows) if rule == "bic" else 2.0
        criteria = []
        for lags in range(most + 1):
            terms = _terms(errors, changes, lags, contemporaneous) + pulses
            log_variance = _least_squares(changes[0].values, terms, most)[2]
            criteria.append(n_rows * log_variance + price * len(terms))
        return int(np.argmin(criteria))
    return 0


def _half_life(adjustment: float, deviation: float) -> tuple[float, float]:
    """Return ln(1/2) / ln|1 + a| and its standard error by the delta method."""
    root = abs(1.0 + adjustment)
    if root >= 1.0:  # the error never shrinks
        return np.inf, np.inf
    log_root = np.log(max(root, 1e-300))
    periods = np.log(0.5) / log_root
    return float(periods), float(periods * deviation / (max(root, 1e-300) * -log_root))


def error_correction_table(
    samples: list[Sample], errors: Floats, breaks: Ints, lags: Any, contemporaneous: bool
) -> pd.DataFrame:
    """Fit the regression, for the dependent series and then each regressor."""
    check_options({"lags": lags, "contemporaneous": contemporaneous}, _OPTIONS)
    changes = _changes(samples)
    if isinstance(lags, str):
        lags = _chosen_lags(errors, changes, breaks, lags, contemporaneous)
    terms = _terms(errors, changes, lags, contemporaneous) + _pulses(breaks, lags, len(errors))
    coef, deviations, _ = _least_squares(changes[0].values, terms, lags)
    n_rows, t_ratios = len(errors) - lags - 1, coef / deviations
    pvalues = 2.0 * stdtr(n_rows - len(terms), -np.abs(t_ratios))
    columns = {"coef": coef, "std_error": deviations, "t": t_ratios, "pvalue": pvalues}
    table = pd.DataFrame(columns, [term.name for term in terms])
    periods, spread = _half_life(coef[0], deviations[0])
    table.attrs = {
        "half_life": periods,
        "half_life_std_error": spread,
        "lags": lags,
        "n_obs": n_rows,
    }
    return table
