"""Clocks, series and fresh processes for the benchmarks of speed."""

import os
import subprocess
import sys
import time
import warnings

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

COMPARISON = ["skbreak, ms", "peer, ms", "ratio", "median ratio"]


def walk(n_obs, slope_change=0.0):
    t = np.arange(1, n_obs + 1)
    noise = np.random.default_rng(n_obs).standard_normal(n_obs).cumsum()
    return noise + slope_change * np.maximum(t - n_obs // 2, 0)


def timed(job, clock=time.perf_counter):
    start = clock()
    result = job()
    return clock() - start, result


def turn(job, clock, seconds=0.1):
    """The times of a job run again and again, so that another does not evict it from the caches."""
    times = []
    while sum(times) < seconds:
        times.append(timed(job, clock)[0])
    return times


def race(*jobs, clock=time.process_time, budget=2.0):
    """Median times of jobs that take turns, after a run of each to warm up, and their results."""
    results = [job() for job in jobs]
    times = [[] for _ in jobs]
    while sum(map(sum, times)) < budget:
        for job, own in zip(jobs, times, strict=True):
            own += turn(job, clock)
    return [np.median(own) for own in times], results


def prices(n_series, n_obs):
    """Daily prices: geometric walks with t(4) returns."""
    returns = 0.0002 + 0.007 * np.random.default_rng(n_obs).standard_t(4, (n_series, n_obs))
    days = pd.bdate_range("2000", periods=n_obs)
    return [pd.Series(y, days) for y in 100 * np.exp(returns.cumsum(axis=1))]


def seconds(job, *arguments):
    """The processor time of one call."""
    return timed(lambda: job(*arguments), time.process_time)[0]


def compared(times):
    """The cells of COMPARISON, from our time and the peer's on each series."""
    ours, theirs = 1000 * np.transpose(times)
    means = [f"{ours.mean():.1f}", f"{theirs.mean():.1f}"]
    return [*means, f"{ours.mean() / theirs.mean():.2f}", f"{np.median(ours / theirs):.2f}"]


def fresh_process(code, **environment):
    """Run code, and return the numbers on the last line that it prints."""
    command = [sys.executable, "-W", "ignore", "-c", code]
    environment = os.environ | {"OMP_NUM_THREADS": "1"} | environment
    run = subprocess.run(command, env=environment, stdout=subprocess.PIPE, check=True)
    return [float(word) for word in run.stdout.splitlines()[-1].split()]


def run_parts(*every):
    """Run the parts that the command line names, or all, on one thread."""
    parts = {part.__name__: part for part in every}
    if unknown := set(sys.argv[1:]) - set(parts):
        sys.exit(f"There is no part {unknown.pop()}. The parts are {', '.join(parts)}.")
    with threadpool_limits(1), warnings.catch_warnings(action="ignore"):
        for name in sys.argv[1:] or parts:
            parts[name]()
