"""Size, power, published critical values and speed of the tests that are run beside the GLS tests.

python benchmarks/companions.py [size] [moments] [long_series] [published] [dates] [speed]
"""

import sys
import time
import warnings
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
import tsecon
from _report import percent, report
from _simulate import each, generator
from scipy.linalg import toeplitz
from scipy.signal import lfilter

from skbreak import AraiKurozumiTest, BaiPerronTest, GregoryHansenTest, KPSSTest, LeeStrazicichTest
from skbreak.core.design import shape_of
from skbreak.core.regression.least_squares import RegressionDesign, fit_at
from skbreak.core.regression.moments import date_profile, running_moments
from skbreak.core.regression.partition import best_edges
from skbreak.inference.nulls import kpss, min_t
from skbreak.inference.tables import PROBABILITIES
from skbreak.sklearn import RegimeRegressor

DATA = Path(__file__).parents[1] / "skbreak" / "tests" / "data"
SHIPPED = DATA.parents[1] / "inference" / "data"
N_SERIES, N_FOR_POWER = 1000, 300
SHORT = {"n_boot": 19}  # a bootstrap that depends on the data keeps its level with this few
HAC = {"cov_type": "hac"}
LIMIT = {"inference": "asymptotic"}


def noise(rng, n_obs, root, columns=()):
    return lfilter([1], [1, -root], rng.standard_normal((n_obs + 50, *columns)), axis=0)[50:]


def shift(n_obs, level, slope=0.0):
    after = np.arange(1, n_obs + 1) - n_obs // 2
    return (after > 0) * (level + slope * after)


# A design gives the arguments of `fit` from the errors u. `holds` is whether the null is true.
def mean(rng, u, holds):
    return (u + shift(len(u), 0 if holds else 1),)


def regression(rng, u, holds):
    x = noise(rng, len(u), 0.5, (2,))
    return x, x.sum(axis=1) + u + shift(len(u), 0 if holds else 1) * x[:, 0]


def walk(rng, u, holds, level=0.0, slope=0.0):
    return ((u.cumsum() if holds else lfilter([1], [1, -0.8], u)) + shift(len(u), level, slope),)


def broken_walk(rng, u, holds):
    return walk(rng, u, holds, 3.0, 0.5)


def unrelated(rng, u, holds):
    x = noise(rng, len(u), 0).cumsum()
    return x, x + walk(rng, u, holds, 0.0 if holds else 5.0)[0]


def trend(rng, u, holds):
    return (u if holds else u.cumsum(),)


def broken_trend(rng, u, holds):
    return (trend(rng, u, holds)[0] + shift(len(u), 3.0, 0.05),)


def related(rng, u, holds):
    x = noise(rng, len(u), 0).cumsum()
    return x, x + trend(rng, u, holds)[0] + shift(len(u), 30.0)


ROWS = [
    ("`BaiPerronTest()`", "one series", RegimeRegressor(**SHORT), mean),
    ("the same, asymptotic", "one series", RegimeRegressor(**LIMIT), mean),
    (
        '`BaiPerronTest(cov_type="hac")`',
        "two regressors",
        RegimeRegressor(**HAC, **SHORT),
        regression,
    ),
    ("the same, asymptotic", "two regressors", RegimeRegressor(**HAC, **LIMIT), regression),
    ("`GregoryHansenTest()`", "one regressor", GregoryHansenTest(), unrelated),
    ('the same, `statistic="zt"`', "one regressor", GregoryHansenTest(statistic="zt"), unrelated),
    ("the same, `n_breaks=2`", "one regressor", GregoryHansenTest(n_breaks=2), unrelated),
    ("`LeeStrazicichTest()`", "no break", LeeStrazicichTest(), walk),
    ("`LeeStrazicichTest()`", "a break", LeeStrazicichTest(), broken_walk),
    ("the same, `n_breaks=2`", "no break", LeeStrazicichTest(n_breaks=2), walk),
    ("`KPSSTest()`", "no break", KPSSTest(**SHORT), trend),
    ("`KPSSTest()`", "a break", KPSSTest(**SHORT), broken_trend),
    ("the same, asymptotic", "a break", KPSSTest(**LIMIT), broken_trend),
    ("the same, `n_breaks=0`", "no break", KPSSTest(n_breaks=0, **SHORT), trend),
    ("the same, `n_breaks=2`", "a break", KPSSTest(n_breaks=2, **SHORT), broken_trend),
    ("`AraiKurozumiTest()`", "a break", AraiKurozumiTest(), related),
]


def rejection_rate(test, design, n_obs, root, holds, n_series):
    """The regressor stands in for BaiPerronTest, as it stops at the first test that is passed."""
    warnings.simplefilter("ignore")
    rng, rejected = generator(design.__name__, n_obs, root, holds), 0
    test.set_params(verbose=False)
    for seed in range(n_series):
        data = design(rng, noise(rng, n_obs, root), holds)
        if test.n_boot == SHORT["n_boot"]:
            test.set_params(random_state=seed)
        if isinstance(test, RegimeRegressor):
            X = pd.DataFrame(data[0] if len(data) > 1 else None, index=range(n_obs)).assign(
                t=range(n_obs)
            )
            rejected += (
                test.set_params(time_column="t").fit(X.rename(columns=str), data[-1]).n_breaks_ > 0
            )
        else:
            rejected += test.fit(*data).pvalue_ <= 0.05
    return percent(rejected / n_series)


def size():
    cells = [(n_obs, root, True, N_SERIES) for root, n_obs in product((0, 0.5), (100, 200))]
    cells += [(n_obs, 0, False, N_FOR_POWER) for n_obs in (100, 200)]
    rows = []
    for name, data, test, design in ROWS:
        rows.append([name, data, *each(rejection_rate, [(test, design, *cell) for cell in cells])])
        print(rows[-1], flush=True)
    header = ["iid, 100", "iid, 200", "AR, 100", "AR, 200", "power, 100", "power, 200"]
    report("companions_size", ["test", "data", *header], rows)


def moving_regressor(rng, n_obs, kind):
    after, x = shift(n_obs, 1), noise(rng, n_obs, 0.9 if kind == "AR(0.9)" else 0)
    return {"spread 1 to 4": x * (1 + 3 * after), "mean 0 to 4": x + 4 * after}.get(kind, x)


def moments_row(kind, n_obs, root, change):
    """Size, power, the slopes' standard errors over their true values, and the date's cover."""
    warnings.simplefilter("ignore")
    rng, after = generator("moments", kind, n_obs, root), shift(n_obs, 1)
    covariance = toeplitz(root ** np.arange(n_obs, dtype=float)) / (1 - root**2)
    false, found, ratios, covered = [], [], [], []
    for seed in range(400):
        x, u = moving_regressor(rng, n_obs, kind), noise(rng, n_obs, root)
        X, y = x[:, None], x * (1 + change * after) + u
        false.append(RegimeRegressor(random_state=seed, **SHORT).fit(X, x + u).n_breaks_ > 0)
        if seed >= 200:
            continue
        found.append(RegimeRegressor(n_boot=99, random_state=seed).fit(X, y).n_breaks_ > 0)
        weights = np.linalg.pinv(np.c_[1 - after, after, x * (1 - after), x * after])[2:]
        errors = RegimeRegressor(break_dates=n_obs // 2 - 1).fit(X, y).standard_errors_["x0"]
        ratios.append(errors / np.sqrt(np.diag(weights @ covariance @ weights.T)))
        lower, _, upper = RegimeRegressor(1).fit(X, y).break_intervals().iloc[0]
        covered.append(lower <= n_obs // 2 - 1 <= upper)
    rates = [percent(np.mean(each)) for each in (false, found, covered)]
    return [kind, n_obs, root, change, *rates, "{:.2f}, {:.2f}".format(*np.mean(ratios, axis=0))]


def moments():
    designs = [(200, 0, 0.5), (200, 0.5, 0.5), (50, 0, 1.5)]
    kinds = ["spread 1 to 4", "mean 0 to 4", "AR(0.9)"]
    header = ["regressor", "T", "errors' root", "change of slope", "size", "power", "date covered"]
    rows = each(moments_row, [(kind, *design) for design in designs for kind in kinds])
    report("bai_perron_moments", [*header, "standard errors / truth"], rows)


def long_series():
    """Size just past, or well past, the length at which each default takes its short cut."""
    cases = [
        ("`BaiPerronTest()`, one series", RegimeRegressor(), mean, 600, 500),
        ("`BaiPerronTest()`, two regressors", RegimeRegressor(), regression, 600, 500),
        ("`GregoryHansenTest()`", GregoryHansenTest(), unrelated, 2000, 500),
        ("`LeeStrazicichTest()`", LeeStrazicichTest(), walk, 2000, 500),
        ("`GregoryHansenTest(n_breaks=2)`", GregoryHansenTest(n_breaks=2), unrelated, 600, 200),
        ("`LeeStrazicichTest(n_breaks=2)`", LeeStrazicichTest(n_breaks=2), walk, 600, 200),
    ]
    rows = [
        [name, n_obs, n, *(rejection_rate(test, design, n_obs, root, True, n) for root in (0, 0.5))]
        for name, test, design, n_obs, n in cases
    ]
    report("companions_long", ["test", "T", "series", "iid", "AR"], rows)


def published():
    """Simulated 5% points with no lag, beside the published ones."""
    rng, rows = generator("published"), []
    table = pd.read_csv(SHIPPED / "lee_strazicich_critical_values.csv")
    for (n_breaks, model), group in table.groupby(["n_breaks", "model"]):
        test = LeeStrazicichTest(model, n_breaks=n_breaks, lags=0, n_boot=2999, verbose=False)
        point = test.fit(noise(rng, 100, 1)).critical_values_[0.05]
        rows.append([n_breaks, f'`"{model}"`', group["0.05"].iloc[0], f"{point:.2f}"])
    report("lee_strazicich_points", ["breaks", "model", "published", "simulated"], rows)

    forms = {
        "C": ("level", "c"),
        "C/T": ("level", "ct"),
        "C/S": ("regime", "c"),
        "C/S/T": ("regime", "ct"),
    }
    table, rows = pd.read_csv(SHIPPED / "gregory_hansen_critical_values.csv"), []
    for (n_breaks, name, q), group in table.groupby(["n_breaks", "model", "n_regressors"]):
        (model, kind), n_obs = forms[name], 500 if n_breaks == 1 else 200
        test = GregoryHansenTest(
            model,
            trend=kind,
            n_breaks=n_breaks,
            lags=0,
            n_boot=1999 if n_breaks == 1 else 999,
            verbose=False,
        )
        ours = test.fit(noise(rng, n_obs, 1, (q + 1,))).statistics_[0.05]
        t_ratio, za = group["0.05"]
        gaps = np.abs(ours[["adf", "zt", "za"]].to_numpy() / [t_ratio, t_ratio, za] - 1)
        rows.append([n_breaks, name, *gaps])
    largest = pd.DataFrame(rows).groupby([0, 1]).max()
    rows = [[*key, *map(percent, gaps)] for key, gaps in largest.iterrows()]
    header = ["breaks", "model", "ADF", "Zt", "Za"]
    report("gregory_hansen_points", header, rows)

    table, gaps = pd.read_csv(DATA / "kpss_break_critical_values.csv"), []
    for _, row in table.iterrows():
        fractions = row[["lam1", "lam2"]].dropna().to_numpy(float)
        ours = kpss.limit_quantiles(shape_of(row["model"], row["trend"]), fractions)
        ours = ours[np.searchsorted(PROBABILITIES, [0.9, 0.95, 0.99])]
        gaps.append(np.abs(ours / row[["0.1", "0.05", "0.01"]].to_numpy(float) - 1))
    groups = pd.DataFrame(gaps).groupby(table["n_breaks"])
    rows = [[n_breaks, len(group), *map(percent, group.max())] for n_breaks, group in groups]
    report("kpss_points", ["breaks", "rows", "10%", "5%", "1%"], rows)


def intervals_and_count(n_obs, root, level):
    rng, right, covered = generator("dates", n_obs, root, level), 0, 0
    for seed in range(300):
        y, time_only = (
            noise(rng, n_obs, root) + shift(n_obs, level),
            pd.DataFrame({"t": range(n_obs)}),
        )
        model = RegimeRegressor(time_column="t", random_state=seed, **SHORT).fit(time_only, y)
        right += model.n_breaks_ == 1
        if model.n_breaks_ != 1:
            model.set_params(n_breaks=1).fit(time_only, y)
        lower, _, upper = model.break_intervals().iloc[0]
        covered += lower <= n_obs // 2 - 1 <= upper
    return [n_obs, root, level, percent(right / 300), percent(covered / 300)]


def local_search(root, n_obs=100, shortest=15):
    """How often the search for three breaks with two shared slopes misses the least SSR."""
    rng, excess = generator("local", root), []
    for _ in range(30):
        regressors = RegressionDesign.of(noise(rng, n_obs, root, (2,)), 1)
        series = noise(rng, n_obs, root, (10,)).T
        found = fit_at(series, regressors, best_edges(series, regressors, 3, shortest)[3]).residuals
        sums, least = running_moments(series, regressors.columns), np.inf
        for first in range(shortest, n_obs - 3 * shortest + 1):
            for second in range(first + shortest, n_obs - 2 * shortest + 1):
                edges = np.tile([0, first, second, n_obs, n_obs], (len(series), 1))
                least = np.minimum(least, date_profile(sums, 1, edges, 3, shortest).min(axis=1))
        excess += list((found**2).sum(axis=1) / least - 1)
    return [root, percent(np.mean(np.array(excess) > 1e-8)), percent(max(*excess, 0))]


def dates():
    cells = [
        (n_obs, root, level) for n_obs in (100, 200) for root, level in ((0, 1), (0, 2), (0.5, 2))
    ]
    header = ["T", "AR root", "shift", "one break chosen", "date covered"]
    report("bai_perron_dates", header, each(intervals_and_count, cells))
    header = ["root of regressors and errors", "not the minimum, %", "largest excess of SSR, %"]
    report("bai_perron_local_search", header, each(local_search, [(0,), (1,)]))


def seconds(job, repeats=3):
    """The median processor time, with no simulation kept from an earlier call."""
    times = []
    for _ in range(repeats):
        min_t.lm_walk_draws.cache_clear()
        min_t.residual_walk_draws.cache_clear()
        start = time.process_time()
        job()
        times.append(time.process_time() - start)
    return float(np.median(times))


def speed():
    rng = generator("speed")
    x = noise(rng, 2000, 0, (3,))
    y = x.sum(axis=1) * (1 + np.arange(2000) // 334 % 2) + noise(rng, 2000, 0)
    design, ours = np.column_stack([np.ones(2000), x]), BaiPerronTest(cov_type="nonrobust")
    theirs = tsecon.bai_perron(y, design, max_breaks=5, trim=0.15)
    assert ours.fit(x, y).break_indices_.tolist() == [b + 1 for b in theirs["break_dates"]]
    peer = seconds(lambda: tsecon.bai_perron(y, design, max_breaks=5, trim=0.15), 5)
    rows = [["`tsecon.bai_perron`", f"{peer:.3f}", 1]]
    for test in (ours, BaiPerronTest()):
        own = seconds(lambda test=test: test.fit(x, y).break_intervals(), 5)
        rows.append([f"`{test}`", f"{own:.3f}", f"{peer / own:.0f}"])
    report("bai_perron_speed", ["call", "seconds", "times as fast"], rows)

    rows = []
    for test, n_regressors, root, long in [
        (BaiPerronTest(), 0, 0, True),
        (BaiPerronTest(), 3, 0, True),
        (GregoryHansenTest(), 2, 1, True),
        (LeeStrazicichTest(), 0, 1, True),
        (KPSSTest(), 0, 0, True),
        (AraiKurozumiTest(), 2, 1, True),
        (GregoryHansenTest(n_breaks=2), 2, 1, False),
        (LeeStrazicichTest(n_breaks=2), 0, 1, False),
        (KPSSTest(n_breaks=2), 0, 0, False),
        (AraiKurozumiTest(n_breaks=2), 2, 1, False),
    ]:
        row = [f"`{test}`", n_regressors]
        test.clone().set_params(n_boot=1).fit(noise(rng, 50, root, (n_regressors + 1,)))  # compiles
        for n_obs, repeats in [(200, 3), (100_000, 1)][: 1 + long]:
            data = iter([noise(rng, n_obs, root, (n_regressors + 1,)) for _ in range(repeats)])
            fit = test.set_params(verbose=False).fit
            spent = seconds(lambda fit=fit, data=data: fit(next(data)), repeats)
            row.append(f"{spent:.1f}" if spent >= 0.05 else "< 0.1")
        rows.append(row + ["-"] * (not long))
    report("companions_speed", ["test", "regressors", "T = 200", "T = 100,000"], rows)


if __name__ == "__main__":
    parts = {part.__name__: part for part in (size, moments, long_series, published, dates, speed)}
    for name in sys.argv[1:] or parts:
        parts[name]()
