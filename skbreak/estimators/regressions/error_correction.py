"""The second step of Engle and Granger (1987): how fast the series return to their relation.

dy_t = a e_{t-1} + c + [d_0' dx_t] + sum_{i=1}^{p} (g_i dy_{t-i} + d_i' dx_{t-i}) + pulses + v_t

e is the equilibrium error. The relation jumps at a break, so each of the p + 1 rows that hold that
change of y gets a pulse. Any series may close the gap, so a alone does not say how long it lasts.
The half-life comes from the same regression with e as the only series.

A short-run regressor is in y and e, so it enters with lags 0 to p + 1.
"""

from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.optimize import approx_fprime
from scipy.special import stdtr
from sklearn.utils import Bunch

from skbreak.core.autoregression import colour, schwert
from skbreak.core.compiler import Floats, Ints
from skbreak.estimators.inputs.options import FLAG, check_options, count
from skbreak.estimators.inputs.sample import Sample
from skbreak.estimators.regressions.short_run import Roles
from skbreak.estimators.regressions.standardised import (
    collinear_regressor,
    independent,
    perfect_fit,
)
from skbreak.exceptions import NoNoiseError

_OPTIONS = {"lags": count(0, "bic", "aic"), "contemporaneous": FLAG}
_FEWEST_SPARE_ROWS = 3


class _ShortRunTerm(NamedTuple):
    name: str
    values: Floats  # at every time, with NaN where there is none


class _Equation(NamedTuple):
    table: pd.DataFrame
    spread: Floats  # times its transpose, the covariance of the coefficients
    residuals: Floats
    unexplained: float  # the share of the variance


def _lagged(values: Floats, lag: int) -> Floats:
    return np.append(np.full(lag, np.nan), values)[: len(values)]


def _change(name: Any, values: Floats) -> _ShortRunTerm:
    return _ShortRunTerm(f"d_{name}", np.diff(values, prepend=np.nan))


def _series_names(samples: list[Sample]) -> list[Any]:
    """Name the dependent series and then each regressor."""
    names, own = [each.name for each in samples[1:]], samples[0].name
    if own is None or own in names:
        own = "target" if "y" in names else "y"
    return [own, *names]


def _pulses(breaks: Ints, lags: int, n_obs: int) -> list[_ShortRunTerm]:
    """Return a pulse for each row that holds a break's jump, among those that the lags leave."""
    names: dict[int, str] = {}
    for lag in range(lags + 1):
        for j, date in enumerate(breaks.tolist(), 1):
            names.setdefault(date + lag, f"pulse_{j}_lag{lag}" if lag else f"pulse_{j}")
    rows = sorted(row for row in names if lags < row < n_obs)
    return [_ShortRunTerm(names[row], np.eye(1, n_obs, row)[0]) for row in rows]


def _least_squares(y: Floats, terms: list[_ShortRunTerm], lags: int) -> _Equation:
    y = y[lags + 1 :]
    if (dof := len(y) - len(terms)) < _FEWEST_SPARE_ROWS:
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
    residuals = y / unit - q @ loadings
    if (ssr := float(residuals @ residuals)) <= 1e-24 * len(y):
        raise perfect_fit()
    spread, units = inverse * np.sqrt(ssr / dof), unit / scales
    coef, deviations = inverse @ loadings * units, np.linalg.norm(spread, axis=1) * units
    t_ratios = coef / deviations
    pvalues = 2.0 * stdtr(dof, -np.abs(t_ratios))
    columns = {"coef": coef, "std_error": deviations, "t": t_ratios, "pvalue": pvalues}
    table = pd.DataFrame(columns, [term.name for term in terms])
    unexplained = float(residuals.var() / (y / unit).var())
    return _Equation(table, spread * units[:, None], residuals * unit, unexplained)


class _System(NamedTuple):
    """What the equations of a relation's series are made of."""

    errors: Floats
    changes: list[_ShortRunTerm]  # with the dependent series first
    outside: list[Sample]
    breaks: Ints
    contemporaneous: bool

    def terms(self, lags: int, most: int) -> list[_ShortRunTerm]:
        """Return the terms for so many lags, on the rows that `most` lags leave."""
        n_obs = len(self.errors)
        terms = [
            _ShortRunTerm("adjustment", _lagged(self.errors, 1)),
            _ShortRunTerm("const", np.ones(n_obs)),
        ]
        if self.contemporaneous:
            terms += self.changes[1:]
        for lag in range(1, lags + 1):
            terms += [
                _ShortRunTerm(f"{name}_lag{lag}", _lagged(v, lag)) for name, v in self.changes
            ]
        terms += _pulses(self.breaks, most, n_obs)
        outside = [
            _ShortRunTerm(f"{each.name}_lag{lag}" if lag else each.name, _lagged(each.values, lag))
            for lag in range(lags + 2)
            for each in self.outside
        ]
        if not outside or most + 1 >= n_obs:
            return terms
        # The lags of seasonal dummies repeat them, and a pulse may lie outside the rows.
        columns = np.array([term.values[most + 1 :] for term in terms + outside])
        kept = independent(columns / np.abs(columns).max(axis=1, keepdims=True, initial=1e-300))
        return terms + [term for j, term in enumerate(outside, len(terms)) if j in kept]

    def equation(self, lags: int, series: int = 0) -> _Equation:
        """Fit the change of one series."""
        return _least_squares(self.changes[series].values, self.terms(lags, lags), lags)

    def chosen_lags(self, rule: int | str) -> int:
        """Compare the lags on the same rows, which are at least twice the coefficients."""
        if not isinstance(rule, str):
            return int(rule)
        n_obs = len(self.errors)
        for most in range(schwert(n_obs, 4), 0, -1):
            if (n_rows := n_obs - most - 1) < 2 * len(self.terms(most, most)):
                continue
            price = np.log(n_rows) if rule == "bic" else 2.0
            criteria = []
            for lags in range(most + 1):
                fit = _least_squares(self.changes[0].values, self.terms(lags, most), most)
                criteria.append(n_rows * np.log(fit.unexplained) + price * len(fit.table))
            return int(np.argmin(criteria))
        return 0


def _periods_to_halve(coef: Floats) -> float:
    """Return when the response to a shock last falls through a half, if it ever does.

    `coef` has a and each g_i. Between two periods the decay is taken to be geometric.
    """
    polynomial = np.convolve([1.0, -1.0], np.append(1.0, -coef[1:]))
    polynomial[1] -= coef[0]
    if (root := np.abs(np.roots(polynomial)).max()) >= 1.0:
        return np.inf
    horizon = len(polynomial) + int(np.log(1e-6) / np.log(max(root, 0.5)))
    response = np.abs(colour(polynomial, np.eye(1, horizon)[0]))
    last = np.flatnonzero(response >= 0.5)[-1]
    before, after = np.log(response[last : last + 2].clip(1e-300))
    return float(last + (before - np.log(0.5)) / (before - after))


def _half_life(system: _System, rule: int | str) -> tuple[float, float]:
    """Return the error's own half-life, and its standard error by the delta method."""
    own = system._replace(changes=[_change("error", system.errors)])
    lags = own.chosen_lags(rule)
    fit, places = own.equation(lags), [0, *range(2, 2 + lags)]
    coef = fit.table["coef"].to_numpy()[places]
    if np.isinf(periods := _periods_to_halve(coef)):
        return np.inf, np.inf
    gradient = approx_fprime(coef, _periods_to_halve)
    return periods, float(np.linalg.norm(gradient @ fit.spread[places]))


def _adjustments(system: _System, lags: int, names: list[Any]) -> pd.DataFrame:
    """Return each series' response to the error, given only the past, as in a VECM."""
    marginal, rows = system._replace(contemporaneous=False), {}
    for series, name in enumerate(names):
        with suppress(NoNoiseError):  # a deterministic regressor has no equation
            rows[name] = marginal.equation(lags, series).table.iloc[0]
    return pd.DataFrame.from_dict(rows, orient="index")


def fit_error_correction(
    sample: Sample, roles: Roles, errors: Floats, breaks: Ints, rule: Any, contemporaneous: bool
) -> Bunch:
    """Fit the equations of the dependent series and of the long-run regressors."""
    check_options({"lags": rule, "contemporaneous": contemporaneous}, _OPTIONS)
    samples = [sample, *roles.long_run]
    names = _series_names(samples)
    changes = [_change(name, each.values) for name, each in zip(names, samples, strict=True)]
    system = _System(errors, changes, roles.short_run, breaks, contemporaneous)
    lags = system.chosen_lags(rule)
    table, _, residuals, unexplained = system.equation(lags)
    adjustments = _adjustments(system, lags, names)
    periods, deviation = _half_life(system, rule)
    table.attrs = {  # plain values, as pandas compares them in concat and writes them to Parquet
        "half_life": periods,
        "half_life_std_error": deviation,
        "lags": lags,
        "n_obs": len(residuals),
        "r_squared": 1.0 - unexplained,
        "adjustments": adjustments["coef"].to_dict(),
    }
    rows = slice(lags + 1, None)
    parts = {"fitted": changes[0].values[rows] - residuals, "residuals": residuals}
    fit = pd.DataFrame(parts, sample.labels[rows]).iloc[np.argsort(sample.rows[rows])]
    return Bunch(
        table=table, adjustments=adjustments, fitted=fit["fitted"], residuals=fit["residuals"]
    )
