"""Size and power of UnitRootTest at a nominal 5%, beside GLSUnitRootTest and adfuller.

python benchmarks/union_size.py [PART ...]

The parts are targets, size, power, others, held_out, long, short and orders.
"""

import sys
import warnings
from itertools import product

import numpy as np
import pandas as pd
from _report import percent, report
from _simulate import GRID_ERRORS, each, generator, simulate
from gls_size import SHIFTS, bootstrap_rejects, local_alternative
from statsmodels.tsa.stattools import adfuller

from skbreak import (
    GLSUnitRootTest,
    PerronUnitRootTest,
    PerronYabuTest,
    Stationarizer,
    UnitRootTest,
    ZivotAndrewsTest,
)
from skbreak.core.autoregression import colour
from skbreak.inference.resampling import Run
from skbreak.inference.union.clear_breaks import FoundBreaks
from skbreak.inference.union.combination import UnionOptions, union_test

COLUMNS = ["draws", "`UnitRootTest()`", "asymptotic", "`GLSUnitRootTest()`", "`adfuller`"]
RIVAL_DRAWS = 200  # the other two tests see only the first series of a cell


def union_rejects(test, seed, wild=False):
    """The verdict of 199 replicates, unless 19 already leave no doubt that it is no."""
    y, trend = test._fitted_sample().scaled, test.fitted_trend_
    found = FoundBreaks(trend.shape, test.break_indices_)
    return all(
        union_test(y, found, UnionOptions(), Run(wild, n_boot, seed)).overall[1] <= level
        for n_boot, level in ((19, 0.3), (199, 0.05))
    )


def union_rates(series, wild):
    test = UnitRootTest(inference="asymptotic")
    verdicts = [
        (union_rejects(test.fit(y), i, wild), test.stationary_) for i, y in enumerate(series)
    ]
    return np.mean(verdicts, axis=0)


def rival_rates(series, wild):
    test, rng = GLSUnitRootTest(inference="asymptotic"), generator(len(series))
    complete = [pd.Series(y).interpolate() for y in series[:RIVAL_DRAWS]]
    verdicts = [
        (bootstrap_rejects(test.fit(y), rng, wild), adfuller(y)[1] <= 0.05) for y in complete
    ]
    return np.mean(verdicts, axis=0)


def rates(series, wild=False):
    warnings.simplefilter("ignore")
    return [len(series), *map(percent, [*union_rates(series, wild), *rival_rates(series, wild)])]


def table(name, cases):
    rows = each(rates, [(series, "wild" in case) for case, series in cases.items()])
    report(
        name, ["series", *COLUMNS], [[case, *row] for case, row in zip(cases, rows, strict=True)]
    )


def stationary(n_obs, root=0.0, n_draws=200, **design):
    return simulate(n_obs, alpha=root, n_draws=n_draws, **design)


def targets():
    t, months = np.arange(200), pd.period_range("2000-01", periods=200, freq="M")
    walks, distant = simulate(200, n_draws=600).reshape(2, 300, 200), stationary(200, 0.9)
    cases = {f"white noise, T = {n}": stationary(n) for n in (100, 200, 1000)} | {
        "white noise, a step of 3": stationary(200, breaks=((0.4, 3, 0),)),
        "white noise, a kink of 0.3": stationary(200, breaks=((0.4, 0, 0.3),)),
        "AR(0.5)": stationary(200, 0.5, 400),
        "AR(0.5), T = 1000": stationary(1000, 0.5, 100),
        "root 0.9, first value 7": distant + (7 - distant[:, :1]) * 0.9**t,
        "walk with seasons": [pd.Series(y + 5 * np.sin(np.pi * t / 6), months) for y in walks[0]],
        "walk with an outlier of 10": walks[1] + 10 * (t == 120),
        "walk with t(4) steps": generator("t").standard_t(4, (300, 200)).cumsum(axis=1),
        "walk with MA(-0.8) steps": simulate(200, errors="MA(-0.8)", n_draws=400),
        "walk with MA(-0.8) steps, T = 1000": simulate(1000, errors="MA(-0.8)", n_draws=200),
    }
    table("union_targets", cases)


def grid(name, n_draws, root):
    cells = list(product([100, 200], GRID_ERRORS, SHIFTS))
    jobs = [
        (simulate(n, ((0.5, *shift),), errors, root(n), n_draws=n_draws),)
        for n, errors, shift in cells
    ]
    rows = [[*cell, *row] for cell, row in zip(cells, each(rates, jobs), strict=True)]
    means = [f"{mean:.1f}" for mean in np.array([row[4:] for row in rows], float).mean(axis=0)]
    report(name, ["T", "errors", "(level, slope)", *COLUMNS], [*rows, ["mean", "", "", "", *means]])


def size():
    grid("union_size", 1000, lambda n: 1.0)


def power():
    grid("union_power", 150, lambda n: local_alternative(n, [0.5]))


def others():
    gaps = simulate(120, n_draws=200)
    gaps[:, 1:-1][generator("gaps").random((200, 118)) < 0.2] = np.nan
    two = ((0.3, 6, 0), (0.7, 0, -1.5))
    cases = {
        "walk, T = 40": simulate(40, n_draws=400),
        "walk with two breaks": simulate(120, two, n_draws=200),
        "walk with a fifth missing": gaps,
        "walk with AR(-0.4) steps": simulate(120, errors="AR(-0.4)", n_draws=200),
        "walk with AR(1.2, -0.6) steps": simulate(120, errors="AR(1.2, -0.6)", n_draws=200),
        "walk with MA(0.8) steps": simulate(120, errors="MA(0.8)", n_draws=200),
        "walk with MA(-0.4, -0.2) steps": simulate(120, errors="MA(-0.4, -0.2)", n_draws=200),
        "walk with MA(-0.8) steps": simulate(120, errors="MA(-0.8)", n_draws=100),
        "walk, steps triple in size": simulate(120, rise_at=0.7, n_draws=200),
        'the same, with `"wild"`': simulate(120, rise_at=0.7, n_draws=200),
        "white noise, T = 40": stationary(40, n_draws=100),
        **{f"root 0.3, T = {n}": stationary(n, 0.3) for n in (60, 100, 200)},
        "root 0.3 with two breaks": stationary(120, 0.3, 100, breaks=two),
        "root 0.8": stationary(120, 0.8, 100),
        "AR(1.2, -0.6) cycle": stationary(120, 0.0, 100, errors="AR(1.2, -0.6)"),
    }
    table("union_others", cases)


def held_out():
    """Designs that played no part in any weight, threshold or rule."""
    drift, sizes = 0.15 * np.arange(160), np.exp(0.3 * stationary(160, 0.9, 400))
    cases = {
        "walk with a drift, T = 70": simulate(70, n_draws=400) + drift[:70],
        "walk with AR(0.7) steps": simulate(160, errors="AR(0.7)", n_draws=400),
        "walk with MA(-0.3) steps, T = 80": simulate(80, errors="MA(-0.3)", n_draws=400),
        "walk with stochastic volatility": (sizes * stationary(160, 0, 400)).cumsum(axis=1),
        "walk with a late step": simulate(160, ((0.85, 6, 0),), n_draws=400),
        "AR(-0.4), T = 80": stationary(80, errors="AR(-0.4)"),
        "MA(0.8), T = 80": stationary(80, errors="MA(0.8)"),
        "root 0.4 with a trend": stationary(160, 0.4) + drift,
        "root 0.7 with MA(-0.3) shocks": stationary(160, 0.7, errors="MA(-0.3)"),
        "root 0.4 with stochastic volatility": colour(
            np.array([1, -0.4]), (sizes * stationary(160, 0, 400))[:200]
        ),
    }
    table("union_held_out", cases)


def long():
    """Size after the short cuts for long series."""
    warnings.simplefilter("ignore")
    cases = {
        "walk, T = 2000": simulate(2000, n_draws=200),
        "walk with a kink and MA(-0.5) steps, T = 2000": simulate(
            2000, ((0.5, 0, 0.2),), "MA(-0.5)", n_draws=200
        ),
    }
    table("union_long", cases)
    walks = simulate(2000, n_draws=1000)
    rows = [
        [f"`{test!r}`", len(walks), percent(np.mean([test.fit(y).stationary_ for y in walks]))]
        for test in (ZivotAndrewsTest(), PerronUnitRootTest())
    ]
    report("perron_long", ["test", "draws", "rejects"], rows)


def short():
    """The size of PerronYabuTest, and in brackets that of its limit."""
    warnings.simplefilter("ignore")
    test, rows = PerronYabuTest(), []
    point = PerronYabuTest(inference="asymptotic").fit(simulate(100)[0]).critical_values_[0.05]
    for n_obs in (10, 20, 30, 50):
        rows.append([n_obs])
        for root in (0.0, 1.0):
            series = simulate(n_obs, alpha=root, n_draws=1000)
            verdicts = [(test.fit(y).has_break_, test.test_statistic_ > point) for y in series]
            rows[-1].append("{} ({})".format(*map(percent, np.mean(verdicts, axis=0))))
    report("perron_yabu_short", ["T", "white noise", "random walk"], rows)


def orders():
    """How often Stationarizer takes 0, 1 and 2 differences."""
    warnings.simplefilter("ignore")
    rows = []
    for n_obs in (40, 120):
        walks = simulate(n_obs, n_draws=100)
        cases = {
            "walk": walks,
            "walk with AR(0.5) steps": simulate(n_obs, errors="AR(0.5)", n_draws=100),
            "twice-summed walk": walks.cumsum(axis=1),
        }
        for case, series in cases.items():
            taken = [Stationarizer().fit(y).n_differences_ for y in series]
            rows.append([n_obs, case, *np.bincount(taken, minlength=3)])
    report("stationarizer_orders", ["T", "series", "none", "one", "two"], rows)


if __name__ == "__main__":
    every = (targets, size, power, others, held_out, long, short, orders)
    parts = {part.__name__: part for part in every}
    for name in sys.argv[1:] or parts:
        parts[name]()
