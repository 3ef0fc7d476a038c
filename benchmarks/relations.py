"""Relations between series: the choice of shifts, regressors outside them, and an example.

    python run.py bench relations [shifts] [short_run] [stationary] [long]
    python run.py bench relations xtbreak FOLDER

FOLDER holds us_covid_weekly.csv, the example of Ditzen, Karavias and Westerlund's xtbreak: weekly
US cases and deaths, in thousands, in the columns date, cases and deaths.
"""

import sys
import time
import tracemalloc
import warnings
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
from _report import percent, report
from _simulate import each, generator
from scipy.signal import lfilter
from statsmodels.tsa.stattools import coint

from skbreak import AraiKurozumiTest, BaiPerronTest, EquilibriumError, GregoryHansenTest


def noise(rng, n_obs, *roots):
    return lfilter([1], np.poly(roots), rng.standard_normal(n_obs + 50))[50:]


def warnings_of(estimator, *data):
    with warnings.catch_warnings(record=True, action="always") as caught:
        estimator.fit(*data)
    return " ".join(str(warning.message) for warning in caught)


def shifts_cell(n_obs, root, at_once, shift):
    """y follows x in full, but makes only the share `at_once` of each move in the same period."""
    rng, counts = generator("shifts", n_obs, root, at_once, shift), []
    after = np.arange(n_obs) >= 0.6 * n_obs
    for _ in range(100):
        steps, shocks = rng.standard_normal((2, n_obs))
        x = steps.cumsum()
        y = x + lfilter([1], [1, -root], 0.7 * shocks - (1 - at_once) * steps)
        y += {"none": 0, "level": 4, "slope": 0.7 * (x - x[after][0]) + 2}[shift] * after
        step = EquilibriumError()
        warnings_of(step, np.column_stack([y, x]))
        counts.append(step.n_breaks_)
    return f"{100 * np.mean(np.array(counts) == (shift != 'none')):.0f}"


def shifts():
    designs, rows = list(product([0.5, 0.9], [1.0, 0.3])), []
    for shift, n_obs in product(["none", "level", "slope"], [120, 300]):
        rows.append([shift, n_obs, *each(shifts_cell, [(n_obs, *d, shift) for d in designs])])
    header = [f"root {root}, at once {at_once:g}" for root, at_once in designs]
    report("relation_shifts", ["shift", "T", *header], rows)


def short_run_cell(test, kind, root, n_obs=120):
    rng, t, rejected = generator("short run", kind, root), np.arange(n_obs)[:, None], []
    for _ in range(400):
        z = {"AR(0.5)": noise(rng, n_obs, 0.5)[:, None], "seasons": t % 4 == [0, 1, 2]}
        z = z.get(kind, t == [20, 70, 95]).astype(float)
        x = noise(rng, n_obs, 1.0)
        y = x + noise(rng, n_obs, root) + 5 * z.sum(axis=1)
        test.set_params(short_run=list(range(1, 1 + z.shape[1])), verbose=False)
        warnings_of(test, np.column_stack([x, z]), y)
        rejected.append(test.pvalue_ <= 0.05)
    return percent(np.mean(rejected))


def short_run():
    """Size, with power in brackets."""
    tests = [
        (GregoryHansenTest(n_breaks=0), 1.0, 0.8),
        (GregoryHansenTest(), 1.0, 0.8),
        (AraiKurozumiTest(n_breaks=0), 0.0, 1.0),
    ]
    kinds, rows = ["AR(0.5)", "seasons", "three pulses"], []
    for test, *roots in tests:
        name = f"`{test}`"
        rates = each(short_run_cell, [(test, *cell) for cell in product(kinds, roots)])
        rows.append([name, *map("{} ({})".format, rates[::2], rates[1::2])])
    report("relation_short_run", ["test", *(f"{kind}: size (power)" for kind in kinds)], rows)


def stationary():
    """How often a target is called plainly stationary, beside an unrelated walk."""
    targets = {
        "white noise": lambda rng, n: noise(rng, n, 0.0),
        "AR(0.5)": lambda rng, n: noise(rng, n, 0.5),
        "noise and a shift": lambda rng, n: noise(rng, n, 0.0) + 5 * (np.arange(n) > n // 3),
        "walk": lambda rng, n: noise(rng, n, 1.0),
        "walk and noise": lambda rng, n: noise(rng, n, 1.0) + noise(rng, n, 0.0),
        "walk and thrice the noise": lambda rng, n: noise(rng, n, 1.0) + 3 * noise(rng, n, 0.0),
    }
    test, rows = GregoryHansenTest(lags=1, n_boot=1), []
    for name, target in targets.items():
        rng, rates = generator("stationary", name), []
        for n_obs in (50, 120, 300):
            said = [warnings_of(test, noise(rng, n_obs, 1), target(rng, n_obs)) for _ in range(200)]
            rates.append(percent(np.mean(["series is plainly stationary" in s for s in said])))
        rows.append([name, *rates])
    report("relation_stationary", ["target", "T = 50", "T = 120", "T = 300"], rows)


def long(n_obs=1_000_000):
    """Time and memory at a million rows, against statsmodels' Engle-Granger test with four lags."""
    rng, rows = generator("long"), []
    x = noise(rng, n_obs, 1.0)
    y = x + noise(rng, n_obs, 0.5) + 5 * (np.arange(n_obs) > n_obs // 3)
    for job in (lambda: coint(y, x, maxlag=4), lambda: EquilibriumError().fit(np.c_[y, x])):
        tracemalloc.start()
        start = time.process_time()
        job()
        rows.append([time.process_time() - start, tracemalloc.get_traced_memory()[1]])
        tracemalloc.stop()
    print("times as long, and as much memory, as coint:", np.divide(*rows[::-1]).round(1))


def xtbreak(folder):
    """Stop with an error unless the dates and the sum of squares are the published ones."""
    changes = pd.read_csv(Path(folder, "us_covid_weekly.csv"), index_col=0).diff()
    lags = pd.concat({f"lag{k}": changes["cases"].shift(k) for k in (1, 2, 3)}, axis=1)
    test = BaiPerronTest(2, fixed="const", inference="asymptotic")
    test.fit(lags[4:], changes["deaths"][4:])
    found, published = (test.break_indices_.tolist(), round(test.ssr_, 2)), ([15, 45], 49.07)
    print(f"dates and sum of squares: {found}, published: {published}")
    if found != published:
        sys.exit("They differ.")


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    if sys.argv[1:2] == ["xtbreak"]:
        xtbreak(sys.argv[2])
    else:
        parts = {part.__name__: part for part in (shifts, short_run, stationary, long)}
        for name in sys.argv[1:] or parts:
            parts[name]()
