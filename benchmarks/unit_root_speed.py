"""Time the default unit-root tests beside arch, in processor time."""

import subprocess
import sys
import time
import warnings

import numpy as np
import pandas as pd
from _report import report
from arch.unitroot import DFGLS, ZivotAndrews
from threadpoolctl import threadpool_limits

from skbreak import (
    GLSUnitRootTest,
    PerronUnitRootTest,
    Stationarizer,
    UnitRootTest,
    ZivotAndrewsTest,
)

PEERS = {"`ZivotAndrews`": lambda y: ZivotAndrews(y).stat, "`DFGLS`": lambda y: DFGLS(y).stat}


def seconds(job, y):
    start = time.process_time()
    job(y)
    return time.process_time() - start


def simulated(job, shape):
    """Rows of random walks, unless the job names another kind. Prices have t(4) returns."""
    rng = np.random.default_rng(shape[1])
    if "prices" in job:
        prices = 100 * np.exp((0.0002 + 0.007 * rng.standard_t(4, shape)).cumsum(axis=1))
        return [pd.Series(y, pd.bdate_range("2000", periods=len(y))) for y in prices]
    steps = rng.standard_normal(shape)
    return steps if "white noise" in job else steps.cumsum(axis=1)


def ratios(times):
    """The mean times of both sides, their ratio, and the median series' ratio."""
    ours, theirs = 1000 * np.transpose(times)
    means = [f"{ours.mean():.1f}", f"{theirs.mean():.1f}"]
    return [*means, f"{ours.mean() / theirs.mean():.2f}", f"{np.median(ours / theirs):.2f}"]


def first_of_a_process(k):
    """Print the times of this process's first fits, which load the compiled code and the tables."""
    y = simulated("prices", (k + 1, 5000))[k]
    print(seconds(PerronUnitRootTest().fit, y), seconds(PEERS["`ZivotAndrews`"], y))


def peers():
    """Mean CPU time over different series, so that no null is reused unless a user's would be."""
    jobs = [
        ("`ZivotAndrewsTest()`", ZivotAndrewsTest().fit, 5000, "`ZivotAndrews`", 8),
        ("`PerronUnitRootTest()`", PerronUnitRootTest().fit, 5000, "`ZivotAndrews`", 8),
        (
            "`PerronUnitRootTest()`, daily prices",
            PerronUnitRootTest().fit,
            5000,
            "`ZivotAndrews`",
            8,
        ),
        ("`GLSUnitRootTest()`", GLSUnitRootTest().fit, 5000, "`ZivotAndrews`", 8),
        ("`GLSUnitRootTest()`, daily prices", GLSUnitRootTest().fit, 5000, "`ZivotAndrews`", 8),
        ("`UnitRootTest()`", UnitRootTest().fit, 5000, "`ZivotAndrews`", 8),
        ("`UnitRootTest()`, daily prices", UnitRootTest().fit, 5000, "`ZivotAndrews`", 8),
        ("`GLSUnitRootTest()`, white noise", GLSUnitRootTest().fit, 5000, "`ZivotAndrews`", 4),
        ("`UnitRootTest()`, white noise", UnitRootTest().fit, 5000, "`ZivotAndrews`", 4),
        ("`UnitRootTest()`", UnitRootTest().fit, 200, "`DFGLS`", 20),
        ("`Stationarizer()`", Stationarizer().fit, 200, "`DFGLS`", 50),
    ]
    rows = []
    for name, job, n_obs, peer, count in jobs:
        series = simulated(name, (count + 1, n_obs))
        times = [[seconds(job, y), seconds(PEERS[peer], y)] for y in series]
        rows.append([name, n_obs, peer, *ratios(times[1:])])
    command = [sys.executable, __file__]
    times = [subprocess.check_output([*command, str(k)], text=True).split() for k in range(5)]
    name = "`PerronUnitRootTest()`, daily prices, first of a process"
    rows.append([name, 5000, "`ZivotAndrews`", *ratios(np.array(times, dtype=float))])
    header = ["job", "T", "arch's", "skbreak, ms", "arch, ms", "ratio", "median ratio"]
    report("unit_root_speed", header, rows)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    with threadpool_limits(1):
        if sys.argv[1:]:
            first_of_a_process(int(sys.argv[1]))
        else:
            peers()
