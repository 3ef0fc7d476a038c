"""Data, and slow direct formulas that share no code with the package."""

from pathlib import Path

import numpy as np
import pandas as pd
from sktime.datasets import load_lynx
from statsmodels.datasets import sunspots as sunspot_data

from skbreak.datasets import load_nelson_plosser

DATA = Path(__file__).parent / "data"
ROOT = Path(__file__).parents[2]
FORMS = [("level", "ct"), ("slope", "ct"), ("both", "ct"), ("level", "c")]


def edges_of(shade):
    """The two ends of a shaded span, which older matplotlib draws as a polygon."""
    x = shade.get_patch_transform().transform(shade.get_path().vertices)[:, 0]
    return x.min(), x.max()


def nelson_plosser(name):
    series = load_nelson_plosser()[name].dropna()
    return series if name == "bnd" else np.log(series)


def lynx():
    return load_lynx().to_timestamp().rename(lambda date: date.year).rename("lynx")


def sunspots():
    """The yearly numbers of 1700 to 2008."""
    frame = sunspot_data.load_pandas().data
    return frame["SUNACTIVITY"].set_axis(frame["YEAR"].astype(int))


def noise(n_obs, seed=0, root=1.0):
    values = np.random.default_rng(seed).standard_normal(n_obs)
    for t in range(1, n_obs):
        values[t] += root * values[t - 1]
    return values


def broken_line(n_obs, *breaks, slope=0.5):
    """A trend with breaks given as (date, level shift, slope shift)."""
    t = np.arange(1.0, n_obs + 1)
    return 10 + slope * t + sum((t > b) * (level + kink * (t - b)) for b, level, kink in breaks)


def quarterly(values, name="y"):
    return pd.Series(values, pd.period_range("1960Q1", periods=len(values), freq="Q"), name=name)


def regressors(n_obs, breaks, model="both", trend="ct"):
    t = np.arange(1.0, n_obs + 1)
    columns = [np.ones(n_obs), t] if trend == "ct" else [np.ones(n_obs)]
    for b in breaks:
        step, ramp = 1.0 * (t > b), (t - b) * (t > b)
        columns += {"level": [step], "slope": [ramp], "both": [step, ramp]}[model]
    return np.column_stack(columns)


def quasi_difference(x, a):
    return np.concatenate([x[:1], x[1:] - a * x[:-1]])


def ols(x, y):
    """Coefficients, residuals, and the diagonal of the inverse of X'X."""
    inverse = np.linalg.pinv(x)
    return inverse @ y, y - x @ (inverse @ y), (inverse**2).sum(axis=1)


def gls(y, a, breaks, model="both", trend="ct"):
    """Coefficients, the detrended series, and the sum of squares."""
    x = regressors(len(y), breaks, model, trend)
    beta, errors, _ = ols(quasi_difference(x, a), quasi_difference(y, a))
    return beta, y - x @ beta, errors @ errors


def dickey_fuller(y, k, start, fixed=None):
    """Regress dy_t on [fixed terms], y_{t-1} and k lags, from the zero-based row `start`."""
    rows = np.arange(start, len(y))
    lags = [y[rows - j] - y[rows - j - 1] for j in range(1, k + 1)]
    x = np.column_stack([*([] if fixed is None else fixed[rows].T), y[rows - 1], *lags])
    beta, errors, factors = ols(x, y[rows] - y[rows - 1])
    ssr, dof = errors @ errors, len(rows) - np.linalg.matrix_rank(x)
    with np.errstate(divide="ignore", invalid="ignore"):
        t_ratios = beta / np.sqrt(factors * ssr / dof)
    return {"beta": beta, "t": t_ratios, "ssr": ssr, "dof": dof}


def choose_lag(rule, y, max_lags, fixed=None, own_sample=False):
    from scipy.stats import chi2

    sequential = rule in ("t-sig", "f-sig")
    starts = [(k if own_sample and sequential else max_lags) + 1 for k in range(max_lags + 1)]
    fits = [dickey_fuller(y, k, start, fixed) for k, start in enumerate(starts)]
    if sequential:
        for k in range(max_lags, 0, -1):
            gains = [(fits[k - 1]["ssr"] / fit["ssr"] - 1) * fit["dof"] for fit in fits[k:]]
            by_f = any(gain > chi2.ppf(0.9, j + 1) for j, gain in enumerate(gains))
            if abs(fits[k]["t"][-1]) > 1.645 if rule == "t-sig" else by_f:
                return k
        return 0
    n, level = len(y) - max_lags - 1, y[max_lags:-1]
    if fixed is not None:
        level = ols(fixed[max_lags + 1 :], level)[1]
    criteria = []
    for k, fit in enumerate(fits):
        variance = fit["ssr"] / n
        tau = fit["beta"][-k - 1] ** 2 * (level @ level) / variance
        penalty = {"aic": 2 * k, "bic": np.log(n) * k, "maic": 2 * (k + tau)}[rule]
        criteria.append(np.log(variance) + penalty / n)
    return int(np.argmin(criteria))
