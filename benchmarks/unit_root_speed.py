"""Time the default unit-root tests beside arch."""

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


def peers():
    """Mean CPU time over different series, so that no null is reused unless a user's would be."""
    jobs = [
        ("`ZivotAndrewsTest()`", ZivotAndrewsTest().fit, 5000, "`ZivotAndrews`", 8, 0.5),
        ("`PerronUnitRootTest()`", PerronUnitRootTest().fit, 5000, "`ZivotAndrews`", 8, 0.5),
        ("`GLSUnitRootTest()`", GLSUnitRootTest().fit, 5000, "`ZivotAndrews`", 8, 1),
        ("`GLSUnitRootTest()`, daily prices", GLSUnitRootTest().fit, 5000, "`ZivotAndrews`", 8, 1),
        ("`UnitRootTest()`", UnitRootTest().fit, 5000, "`ZivotAndrews`", 8, 1),
        ("`UnitRootTest()`, daily prices", UnitRootTest().fit, 5000, "`ZivotAndrews`", 8, 1),
        ("`GLSUnitRootTest()`, white noise", GLSUnitRootTest().fit, 5000, "`ZivotAndrews`", 4, 3),
        ("`UnitRootTest()`, white noise", UnitRootTest().fit, 5000, "`ZivotAndrews`", 4, 3),
        ("`UnitRootTest()`", UnitRootTest().fit, 200, "`DFGLS`", 20, 200),
        ("`Stationarizer()`", Stationarizer().fit, 200, "`DFGLS`", 50, 40),
    ]
    rows = []
    for name, job, n_obs, peer, count, target in jobs:
        series = simulated(name, (count + 1, n_obs))
        times = [[seconds(job, y), seconds(PEERS[peer], y)] for y in series]
        ours, theirs = 1000 * np.mean(times[1:], axis=0)
        numbers = [f"{ours:.1f}", f"{theirs:.1f}", f"{ours / theirs:.2f}"]
        numbers.append(f"{target}{' (missed)' * bool(ours > target * theirs)}")
        rows.append([name, n_obs, peer, *numbers])
    header = ["job", "T", "arch's", "skbreak, ms", "arch, ms", "ratio", "target, at most"]
    report("unit_root_speed", header, rows)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    with threadpool_limits(1):
        peers()
