"""Time the default unit-root tests beside arch, in processor time."""

import numpy as np
from _report import report
from _timing import COMPARISON, compared, prices, run_parts, seconds
from arch.unitroot import DFGLS, ZivotAndrews

from skbreak import (
    GLSUnitRootTest,
    PerronUnitRootTest,
    Stationarizer,
    UnitRootTest,
    ZivotAndrewsTest,
)

PEERS = {"`ZivotAndrews`": lambda y: ZivotAndrews(y).stat, "`DFGLS`": lambda y: DFGLS(y).stat}


def simulated(job, shape):
    """Rows of random walks, unless the job names another kind."""
    if "prices" in job:
        return prices(*shape)
    steps = np.random.default_rng(shape[1]).standard_normal(shape)
    return steps if "white noise" in job else steps.cumsum(axis=1)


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
        rows.append([name, n_obs, peer, *compared(times[1:])])
    report("unit_root_speed", ["job", "T", "peer", *COMPARISON], rows)


if __name__ == "__main__":
    run_parts(peers)
