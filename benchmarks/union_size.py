"""Size and power of UnitRootTest at a nominal 5%, beside GLSUnitRootTest and adfuller.

python benchmarks/union_size.py [PART ...] [--data FOLDER]

The parts are quick, annual, real, easy, grid, others, held_out, long, tabled, short and orders.
`real` needs the folder, with the Penn World Table's real GDP per head in pwt_gdp_per_head.csv:
a row for each year from 1950 to 2019, and a column for each country.
"""

import argparse
import warnings
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
from _report import percent, report
from _simulate import GRID_ERRORS, each, generator, simulate
from gls_size import SHIFTS, local_alternative
from statsmodels.tsa.stattools import adfuller

from skbreak import (
    GLSUnitRootTest,
    PerronUnitRootTest,
    PerronYabuTest,
    Stationarizer,
    UnitRootTest,
    ZivotAndrewsTest,
    integration_table,
)
from skbreak.core.autoregression import colour
from skbreak.tests.helpers import lynx, sunspots

COLUMNS = ["`UnitRootTest`", "`GLSUnitRootTest`", "`adfuller`"]
GLS_DRAWS = 50  # the GLS test sees only the first series of a cell


def rejections(test, series, n_boot=199):
    """The share of series that a test calls stationary, with a seed for each."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        fits = (test(n_boot=n_boot, random_state=i).fit(y) for i, y in enumerate(series))
        return float(np.mean([fit.stationary_ for fit in fits]))


def adfuller_rate(series, regression="c"):
    warnings.simplefilter("ignore", FutureWarning)
    complete = (pd.Series(y).interpolate().dropna() for y in series)
    return np.mean([adfuller(y, regression=regression)[1] <= 0.05 for y in complete])


def gls_rate(series):
    return rejections(GLSUnitRootTest, [pd.Series(y).interpolate() for y in series[:GLS_DRAWS]], 99)


def rates(series):
    shares = [rejections(UnitRootTest, series), gls_rate(series), adfuller_rate(series[:200])]
    return [len(series), *map(percent, shares)]


def table(name, cases):
    rows = each(rates, [(series,) for series in cases.values()])
    named = [[case, *row] for case, row in zip(cases, rows, strict=True)]
    report(name, ["series", "draws", *COLUMNS], named)


def stationary(n_obs, root=0.0, n_draws=50, **design):
    return simulate(n_obs, alpha=root, n_draws=n_draws, **design)


def quick_figures() -> dict[str, float]:
    """Size and power on a small sample of the tuning designs, in some 10 seconds."""
    null, fading = partial(simulate, n_draws=30), partial(stationary, n_draws=20)
    kinks = ((0.25, 0, 1.5), (0.5, 0, -2), (0.75, 0, 1.5))
    cycle = stationary(120, n_draws=30, errors="AR(1.2, -0.6)")
    groups = {
        "size": [null(50), null(100, errors="AR(0.5)"), null(100, ((0.5, 0, 1),))],
        "size in hard cases": [
            null(30, errors="MA(-0.3)"),
            null(100, errors="MA(-0.5)"),
            null(120, kinks, "MA(-0.5)"),
            null(120) + cycle,
        ],
        "power": [
            fading(35, 0.3),
            fading(50, 0.5),
            fading(120, 0.8),
            fading(50, 0.5) + 0.05 * np.arange(50),
            fading(70, 0.5) + 0.2 * np.arange(70),
        ],
        "power with breaks": [
            fading(100, breaks=((0.4, 3, 0),)),
            fading(100, 0.5, breaks=((0.5, 0, 0.4),)),
            fading(120, 0.3, breaks=((0.3, 6, 0), (0.7, 0, -1.5))),
        ],
    }
    return {
        name: rejections(UnitRootTest, [y for design in designs for y in design], 99)
        for name, designs in groups.items()
    }


def quick():
    print(pd.Series(quick_figures()).round(3).to_string())


def annual_cell(series, regression):
    ours, theirs = rejections(UnitRootTest, series), adfuller_rate(series[:300], regression)
    return f"{percent(ours)} ({100 * theirs:.0f})"


def annual():
    """Samples of the usual length. A stationary series starts 50 points before its sample."""
    designs = {
        "AR(0.3)": lambda n: simulate(n + 50, alpha=0.3, n_draws=150)[:, 50:],
        "AR(0.5)": lambda n: simulate(n + 50, alpha=0.5, n_draws=150)[:, 50:],
        "walk": lambda n: simulate(n, n_draws=300),
        "walk with AR(0.5) steps": lambda n: simulate(n, errors="AR(0.5)", n_draws=200),
        "walk with t(4) steps": lambda n: generator("t", n).standard_t(4, (200, n)).cumsum(axis=1),
        "walk with MA(-0.3) steps": lambda n: simulate(n, errors="MA(-0.3)", n_draws=300),
        "walk with MA(-0.5) steps": lambda n: simulate(n, errors="MA(-0.5)", n_draws=200),
    }
    lengths, rows = (30, 50, 70, 100), []
    for name, make in designs.items():
        jobs = [(make(n), "ct" if "MA" in name else "c") for n in lengths]
        rows.append([name, len(jobs[0][0]), *each(annual_cell, jobs)])
    report("union_annual", ["series", "draws", *(f"T = {n}" for n in lengths)], rows)


def real(folder):
    """How many real series each test finds stationary, with all its defaults."""
    warnings.simplefilter("ignore")
    gdp = pd.read_csv(folder / "pwt_gdp_per_head.csv", index_col=0)
    cycles = pd.concat([lynx(), np.log(lynx()), sunspots()], axis=1)
    cases = {
        "lynx, its log, and yearly sunspots": cycles,
        "growth of GDP per head, 1985 to 2019": np.log(gdp).diff().loc[1985:],
        "the same from 1951": np.log(gdp).diff(),
        "log GDP per head": np.log(gdp),
    }
    tests = UnitRootTest(), GLSUnitRootTest()
    rows = []
    for name, frame in cases.items():
        series = [y.dropna() for _, y in frame.sort_index().items()]
        counts = [sum(test.fit(y).stationary_ for y in series) for test in tests]
        rows.append([name, len(series), *counts, round(len(series) * adfuller_rate(series))])
    report("union_real", ["series", "number", *COLUMNS], rows)
    print("\nLog GDP per head:", integration_table(np.log(gdp))["order"].value_counts())


def easy():
    t, months = np.arange(200), pd.period_range("2000-01", periods=200, freq="M")
    walks, distant = simulate(200, n_draws=200).reshape(2, 100, 200), stationary(200, 0.9)
    cases = {f"white noise, T = {n}": stationary(n) for n in (100, 200, 1000)} | {
        "white noise, a step of 3": stationary(200, breaks=((0.4, 3, 0),)),
        "white noise, a kink of 0.3": stationary(200, breaks=((0.4, 0, 0.3),)),
        "AR(0.5)": stationary(200, 0.5),
        "AR(0.5), T = 1000": stationary(1000, 0.5, 20),
        "root 0.9, first value 7": distant + (7 - distant[:, :1]) * 0.9**t,
        "walk with seasons": [pd.Series(y + 5 * np.sin(np.pi * t / 6), months) for y in walks[0]],
        "walk with an outlier of 10": walks[1] + 10 * (t == 120),
        "walk with t(4) steps": generator("t").standard_t(4, (300, 200)).cumsum(axis=1),
        "walk with MA(-0.8) steps": simulate(200, errors="MA(-0.8)", n_draws=100),
        "walk with MA(-0.8) steps, T = 1000": simulate(1000, errors="MA(-0.8)", n_draws=60),
    }
    table("union_easy", cases)


def grid_cell(errors, shift, n_obs=100):
    breaks, root = ((0.5, *shift),), local_alternative(n_obs, [0.5])
    near = simulate(n_obs, breaks, errors, root, n_draws=50)
    size = rejections(UnitRootTest, simulate(n_obs, breaks, errors, n_draws=120))
    return [size, rejections(UnitRootTest, near), gls_rate(near)]


def grid():
    cells = list(product(GRID_ERRORS, SHIFTS))
    shares = each(grid_cell, cells)
    rows = [[*cell, *map(percent, row)] for cell, row in zip(cells, shares, strict=True)]
    rows.append(["mean", "", *map(percent, np.mean(shares, axis=0))])
    header = ["size", "power", "power of `GLSUnitRootTest`"]
    report("union_grid", ["errors", "(level, slope)", *header], rows)


def others():
    gaps = simulate(120, n_draws=100)
    gaps[:, 1:-1][generator("gaps").random((100, 118)) < 0.2] = np.nan
    cycles = stationary(120, 0.0, 300, errors="AR(1.2, -0.6)")
    slower = stationary(120, 0.0, 100, errors="AR(1.5, -0.7)")
    two = ((0.3, 6, 0), (0.7, 0, -1.5))
    three = ((0.25, 0, 1.5), (0.5, 0, -2), (0.75, 0, 1.5))
    seven = tuple((k / 8, 8 * (-1) ** k, 0) for k in range(1, 8))
    gradual = ((0.5, 0, 2), (0.55, 0, -2))
    cases = {
        "walk with two breaks": simulate(120, two, n_draws=100),
        "walk with three kinks and MA(-0.5) steps": simulate(120, three, "MA(-0.5)", n_draws=200),
        "walk with seven jumps": simulate(120, seven, n_draws=100),
        "walk with a gradual shift": simulate(120, gradual, n_draws=100),
        "walk with a fifth missing": gaps,
        "walk with AR(-0.4) steps": simulate(120, errors="AR(-0.4)", n_draws=100),
        "walk with AR(1.2, -0.6) steps": simulate(120, errors="AR(1.2, -0.6)", n_draws=100),
        "walk with MA(0.8) steps": simulate(120, errors="MA(0.8)", n_draws=100),
        "walk with MA(-0.4, -0.2) steps": simulate(120, errors="MA(-0.4, -0.2)", n_draws=100),
        "walk with MA(-0.8) steps": simulate(120, errors="MA(-0.8)", n_draws=100),
        "walk plus an AR(1.2, -0.6) cycle": simulate(120, n_draws=300) + cycles,
        "walk plus an AR(1.5, -0.7) cycle": simulate(120, n_draws=100) + slower,
        "walk, steps triple in size": simulate(120, rise_at=0.7, n_draws=100),
        "white noise, T = 40": stationary(40),
        "root 0.3 with two breaks": stationary(120, 0.3, breaks=two),
        "root 0.3 with a gradual shift": stationary(120, 0.3, breaks=gradual),
        "root 0.8": stationary(120, 0.8),
        "AR(1.2, -0.6) cycle": cycles[:50],
    }
    table("union_others", cases)


def held_out():
    """Designs that played no part in any weight, threshold or rule."""
    drift, sizes = 0.15 * np.arange(160), np.exp(0.3 * stationary(160, 0.9, 200))
    cases = {
        "walk with a drift, T = 70": simulate(70, n_draws=200) + drift[:70],
        "walk with AR(0.7) steps": simulate(160, errors="AR(0.7)", n_draws=200),
        "walk with MA(-0.3) steps, T = 80": simulate(80, errors="MA(-0.3)", n_draws=200),
        "walk with stochastic volatility": (sizes * stationary(160, 0, 200)).cumsum(axis=1),
        "walk with t(3) steps, T = 45": generator("t3").standard_t(3, (200, 45)).cumsum(axis=1),
        "walk with a late step": simulate(160, ((0.85, 6, 0),), n_draws=200),
        "AR(-0.4), T = 80": stationary(80, errors="AR(-0.4)"),
        "root 0.4 with a slight trend, T = 45": stationary(45, 0.4) + 0.2 * drift[:45],
        "MA(0.8), T = 80": stationary(80, errors="MA(0.8)"),
        "root 0.4 with a trend": stationary(160, 0.4) + drift,
        "root 0.7 with MA(-0.3) shocks": stationary(160, 0.7, errors="MA(-0.3)"),
        "root 0.4 with stochastic volatility": colour(
            np.array([1, -0.4]), (sizes * stationary(160, 0, 200))[:50]
        ),
    }
    table("union_held_out", cases)


def long():
    """Size after the short cuts for long series."""
    warnings.simplefilter("ignore")
    cases = {
        "walk, T = 2000": simulate(2000, n_draws=300),
        "walk with a kink and MA(-0.5) steps, T = 2000": simulate(
            2000, ((0.5, 0, 0.2),), "MA(-0.5)", n_draws=200
        ),
    }
    table("union_long", cases)


def tabled():
    """Size of the tests that read tables for long series."""
    warnings.simplefilter("ignore")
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
    """How often Stationarizer, and then the table, finds the orders 0, 1 and 2."""
    warnings.simplefilter("ignore")
    rows = []
    for n_obs in (40, 200):
        walks = simulate(n_obs, n_draws=100)
        cases = {
            "walk": walks,
            "walk with AR(0.5) steps": simulate(n_obs, errors="AR(0.5)", n_draws=100),
            "twice-summed walk": walks.cumsum(axis=1),
            "sum of a walk plus noise": (walks + stationary(n_obs, n_draws=100)).cumsum(axis=1),
        }
        for case, series in cases.items():
            taken = [Stationarizer().fit(y).n_differences_ for y in series]
            tabled = integration_table(series.T, UnitRootTest(n_boot=199), verbose=False)["order"]
            counts = [np.bincount(found, minlength=3) for found in (taken, tabled.astype(int))]
            rows.append([n_obs, case, *np.concatenate(counts)])
    header = ["T", "series", "none", "one", "two", "I(0)", "I(1)", "I(2)"]
    report("stationarizer_orders", header, rows)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*")
    parser.add_argument("--data", type=Path)
    arguments = parser.parse_args()
    every = (quick, annual, easy, grid, others, held_out, long, tabled, short, orders)
    parts = {part.__name__: part for part in every}
    if arguments.data:
        parts["real"] = partial(real, arguments.data)
    for name in arguments.parts or parts:
        if name not in parts:
            parser.error(f"The parts are {', '.join(parts)}, and with --data also real.")
        parts[name]()
