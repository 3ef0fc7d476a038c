"""Time the public fit beside each peer, then growth, start-up, threads and screening.

python benchmarks/speed.py [PART ...]

The parts are peers, detector, steps, forecaster, long, interrupt, growth, startup, threads,
screening, panel and workers. A peer is imported by the part that needs it.
"""

import gc
import itertools
import os
import signal
import subprocess
import sys
import tempfile
import time
import warnings
from functools import partial

import numpy as np
import pandas as pd
from _report import report
from arch.unitroot import DFGLS, ZivotAndrews
from threadpoolctl import threadpool_limits

import skbreak
from skbreak import (
    BreakDetector,
    GLSDetrender,
    GLSUnitRootTest,
    PerronUnitRootTest,
    ZivotAndrewsTest,
    screen,
)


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


def peer_jobs():
    """Yield a name, our job, the peer, its job, the target ratio, and a check of the answers."""
    import ruptures
    import tsecon

    def bai_perron(y):
        x = np.column_stack([np.ones(len(y)), np.arange(len(y))])
        fit = tsecon.bai_perron(y, x, max_breaks=5, trim=0.15)
        return [int(b) + 1 for b in fit["break_dates_by_m"][-1]]

    def dynp(y):
        table = np.column_stack([y, np.ones(len(y)), np.arange(len(y))])
        return ruptures.Dynp(model="linear", min_size=150, jump=1).fit(table).predict(3)[:-1]

    def dates(y, method="gls", **options):
        return BreakDetector(method=method, **options).fit(y).break_indices_.tolist()

    def dfgls(y):
        test = DFGLS(y, trend="ct")
        return test.stat, test.lags, test.pvalue

    def same_adf(ours, theirs):
        rows = len(y) - 1 - ours.used_lag_
        corrected = ours.test_statistic_ * np.sqrt((rows - ours.used_lag_ - 1) / rows)
        return ours.used_lag_ == theirs[1] and np.isclose(corrected, theirs[0], rtol=1e-8)

    long, y, short = walk(2000), walk(1000), walk(100)
    seeds = itertools.count()  # a new seed each time, so that no null distribution is reused
    yield (
        "OLS dates, T = 2000, 5 breaks",
        lambda: dates(long, n_breaks=5, method="ols"),
        "`tsecon.bai_perron`",
        lambda: bai_perron(long),
        20,
        list.__eq__,
    )
    yield (
        "OLS dates, T = 1000, 3 breaks",
        lambda: dates(y, n_breaks=3, method="ols"),
        "`ruptures.Dynp`",
        lambda: dynp(y),
        200,
        list.__eq__,
    )
    for model in ("both", "slope", "level"):
        yield (
            f"GLS dates, T = 1000, 5 breaks, `{model}`",
            lambda model=model: dates(y, n_breaks=5, model=model),
            "`tsecon.bai_perron` (OLS)",
            lambda: bai_perron(y),
            2,
            None,
        )
    for ours, theirs in ((4, 4), ("aic", None)):
        yield (
            f"Zivot-Andrews, T = 1000, `lags={ours!r}`",
            lambda k=ours: ZivotAndrewsTest(lags=k, inference="asymptotic").fit(y).test_statistic_,
            "`arch` `ZivotAndrews`",
            lambda k=theirs: ZivotAndrews(y, trend="ct", lags=k).stat,
            4,
            (lambda a, b: np.isclose(a, b, rtol=1e-8)) if theirs else None,
        )
    options = {"n_breaks": 0, "lags": "aic", "max_lags": 22, "statistic": "adf"}
    yield (
        "No-break GLS test, T = 1000",
        lambda: GLSUnitRootTest(inference="asymptotic", **options).fit(y),
        "`arch` `DFGLS`",
        lambda: dfgls(y),
        3.5,
        same_adf,
    )
    for name, data in (("random walk", walk(200)), ("one break", walk(200, 2.0))):
        yield (
            f"`GLSUnitRootTest()`, T = 200, {name}",
            lambda data=data: GLSUnitRootTest(random_state=next(seeds)).fit(data),
            "one `DFGLS`",
            lambda data=data: dfgls(data),
            1 / 200,
            None,
        )
    yield (
        "`PerronUnitRootTest()`, T = 100",
        lambda: PerronUnitRootTest(random_state=next(seeds)).fit(short),
        "one `DFGLS`",
        lambda: dfgls(short),
        1 / 400,
        None,
    )


def detector_jobs():
    """Yield the default detector's jobs, in the form of `peer_jobs`."""
    import ruptures

    for n_obs, most in ((200, 8), (1000, None), (5000, 60)):
        noise, t = np.diff(walk(n_obs + 1)), np.arange(n_obs)
        cases = {"white noise": noise, "random walk": walk(n_obs)}
        cases["two steps"] = noise + 3 * (t > 0.3 * n_obs) - 2 * (t > 0.7 * n_obs)
        for name, y in cases.items():
            pelt = ruptures.Pelt(model="l2", jump=1)
            penalty = 3 * np.log(n_obs) * y.var()
            peer = (
                ("one `DFGLS`", lambda y=y: DFGLS(y, trend="ct").pvalue, 1 / most)
                if most
                else ("`ruptures.Pelt`", lambda y=y, p=pelt, pen=penalty: p.fit_predict(y, pen), 50)
            )
            yield f"T = {n_obs:,}, {name}", lambda y=y: BreakDetector().fit(y), *peer, None


def peers():
    compare("speed_peers", peer_jobs())


def detector():
    compare("speed_detector", detector_jobs())


def against(target, met):
    return f"{target}" if met else f"{target} (missed)"


def compare(table, jobs):
    rows = []
    for name, ours, peer, theirs, target, agree in jobs:
        (own_time, peer_time), (own, other) = race(ours, theirs)
        if agree is not None and not agree(own, other):
            raise SystemExit(f"{name}: the answers differ: {own} and {other}")
        ratio = peer_time / own_time
        if target > 1:
            measured, wanted = f"{ratio:,.1f} times as fast", f"{target}"
        else:
            measured, wanted = f"{1 / ratio:.1f} times the cost", f"at most {1 / target:.0f}"
        times = [f"{1e3 * own_time:,.2f}", f"{1e3 * peer_time:,.2f}"]
        wanted = against(wanted, ratio >= target)
        rows.append([name, peer, *times, measured, wanted, "equal" if agree else "-"])
    header = ["job", "peer", "skbreak, ms", "peer, ms", "result", "target", "answers"]
    report(table, header, rows)


def forecaster(stride=10):
    """Fit, forecast and give intervals, in turns with AutoETS, on a part of M3."""
    from forecast import FORECASTERS, KINDS, M3

    jobs = FORECASTERS["`BrokenTrendForecaster()`"], FORECASTERS["`AutoETS`"]
    chosen = [M3[i] for i in range(1, len(M3) + 1, stride) if M3[i].type in KINDS]
    cases = [(np.asarray(each.x, float), len(each.xx), each.period) for each in chosen]

    def seconds(case):
        return [timed(partial(job, *case), time.process_time)[0] for job in jobs]

    with warnings.catch_warnings(action="ignore"):
        for case in cases[::15]:  # compiles
            seconds(case)
        gc.collect()  # or one of the two would pay for all that the imports left
        ours, theirs = 1e3 * np.mean([seconds(case) for case in cases], axis=0)
    result = [f"{theirs / ours:.1f} times as fast", against(4, theirs >= 4 * ours)]
    header = ["series of M3", "skbreak, ms", "`AutoETS`, ms", "result", "target"]
    report("speed_forecaster", header, [[len(cases), f"{ours:.1f}", f"{theirs:.1f}", *result]])


def long_series(n_obs=100_000):
    noise, t = np.diff(walk(n_obs + 1)), np.arange(n_obs) / n_obs
    return {
        "random walk": noise.cumsum(),
        "four steps": noise + 2 * (np.floor(5 * t) % 2),
        "quadratic trend": noise + 1000 * t**2,
        "twice-summed walk": noise.cumsum().cumsum(),
    }


def seconds_or_refusal(name, y):
    estimator, x = getattr(skbreak, name)(), np.random.default_rng(0).normal(size=len(y)).cumsum()
    data = (x, y) if name in ("AraiKurozumiTest", "GregoryHansenTest") else (y,)
    start = time.perf_counter()
    try:
        estimator.fit(*data)
    except ValueError as error:
        if "the limit for" not in str(error):
            raise
        return f"refuses in {time.perf_counter() - start:.1f}"
    return f"{time.perf_counter() - start:.1f}"


def long():
    names = [name for name in skbreak.__all__ if hasattr(getattr(skbreak, name), "fit")]
    wrappers = "BreakFeatures", "EquilibriumError", "PanelUnitRootTest"
    cases, rows = long_series(), []
    with warnings.catch_warnings(action="ignore"):
        for name in [name for name in names if name not in wrappers]:
            seconds_or_refusal(name, long_series(400)["four steps"])  # compiles
            rows.append([f"`{name}()`", *(seconds_or_refusal(name, y) for y in cases.values())])
    report("speed_long", ["estimator", *cases], rows)


INTERRUPTED = """
import signal, numpy as np, skbreak
signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job inherits "ignore"
y = np.random.default_rng(0).normal(size=100_000).cumsum().cumsum()
skbreak.{0}.fit(y[:400])
print(flush=True)
while True:
    skbreak.{0}.fit(y)
"""


def interrupt():
    """Send Ctrl-C at several moments of a long fit, and time the wait for its traceback."""
    rows = []
    calls = ["BreakDetector()", 'BreakDetector(method="ols", n_breaks=4)', "UnitRootTest()"]
    for call in [*calls, "ZivotAndrewsTest()", "BrokenTrendForecaster()"]:
        waits = []
        for delay in (1.0, 4.0, 9.0):
            command = [sys.executable, "-W", "ignore", "-c", INTERRUPTED.format(call)]
            pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
            with subprocess.Popen(command, **pipes) as child:
                child.stdout.readline()
                time.sleep(delay)
                child.send_signal(signal.SIGINT)
                waits.append(timed(lambda c=child: next(x for x in c.stderr if "Keyboard" in x))[0])
        rows.append([f"`{call}`", f"{max(waits):.1f}"])
    report("speed_interrupt", ["fit on 100,000 points", "longest of three waits, s"], rows)


PEAK = """
print(*[line.split()[1] for line in open("/proc/self/status") if line.startswith("VmHWM")])
"""


def fresh_process(code, **environment):
    command = [sys.executable, "-c", code]
    run = subprocess.run(command, env=os.environ | environment, capture_output=True, check=True)
    return [float(word) for word in run.stdout.split()]


STEPS = """
import time, numpy as np
from skbreak import BreakDetector
rng = np.random.default_rng(0)
y = np.repeat(4.0 * rng.permutation(101), 991)[:100_000] + rng.standard_normal(100_000)
BreakDetector().fit(y[:3000])  # compiles
start = time.process_time()
found = BreakDetector().fit(y).break_indices_
print(time.process_time() - start, len(found), np.sum(np.abs((found + 495) % 991 - 495) <= 2))
"""


def steps():
    """Plateaus at shuffled multiples of 4, in unit noise."""
    seconds, n_found, n_right, peak = fresh_process(STEPS + PEAK, OMP_NUM_THREADS="1")
    target = against("60 s and 1 GB", seconds <= 60 and peak <= 2**20)
    row = [
        "100,000",
        100,
        int(n_found),
        int(n_right),
        f"{seconds:.1f}",
        f"{peak / 1024:.0f}",
        target,
    ]
    header = ["T", "steps", "found", "within 2 of a step", "s", "process peak, MB", "target"]
    report("speed_steps", header, [row])


GROWTH = """
import time, numpy as np
import skbreak
from skbreak import BreakDetector
detector = BreakDetector({model!r}, n_breaks={n_breaks}, method={method!r})
walks = [np.random.default_rng(seed).standard_normal({n_obs}).cumsum() for seed in range(5)]
times = []
for step in (10, 10, 1):  # the same paths at two resolutions, after a round to warm up
    start = time.perf_counter()
    for y in walks:
        detector.fit(y[::step])
    times.append((time.perf_counter() - start) / len(walks))
print(*times[1:])
"""


def growth():
    cases = [("both", "gls", 1, 1_000_000), ("both", "gls", 5, 100_000)]
    cases += itertools.product(["both", "slope", "level"], ["gls", "ols"], [3, 5], [20_000])
    rows = []
    for model, method, n_breaks, n_obs in cases:
        code = GROWTH.format(model=model, method=method, n_breaks=n_breaks, n_obs=n_obs)
        small, large, peak = fresh_process(code + PEAK, OMP_NUM_THREADS="1")
        times = [f"{small:.4f}", f"{large:.3f}", f"{large / small:.0f}"]
        rows.append([model, method, n_breaks, f"{n_obs:,}", *times, f"{peak / 1024:.0f}"])
    header = ["model", "method", "breaks", "T", "s at T/10", "s at T", "ratio", "process peak, MB"]
    report("speed_growth", header, rows)


STARTUP = """
import time
import sktime.forecasting.naive
start = time.perf_counter()
from skbreak import BreakDetector
from skbreak import BrokenTrendForecaster
from skbreak import UnitRootTest
from skbreak.datasets import load_german_m1
imported = time.perf_counter()
y = load_german_m1()["y"]
BreakDetector().fit(y).break_intervals()
UnitRootTest().fit(y).summary()
BrokenTrendForecaster().fit(y).predict_interval([1, 4, 12])
print(imported - start, time.perf_counter() - start)
"""


def startup():
    with tempfile.TemporaryDirectory() as cache:
        first, *later = (fresh_process(STARTUP, NUMBA_CACHE_DIR=cache) for _ in range(6))
    runs = {"first, compiling": first, "later": np.median(later, axis=0)}
    rows = [[name, *(f"{seconds:.2f}" for seconds in times)] for name, times in runs.items()]
    report("speed_startup", ["process", "import, s", "import and README example, s"], rows)


def threads():
    rows = []
    # Above 500 observations Perron's test reads a table, and draws nothing.
    for test, n_obs in itertools.product([GLSUnitRootTest, PerronUnitRootTest], [200, 500]):
        y, seeds = walk(n_obs), itertools.count()

        def fit(n_jobs, test=test, y=y, seeds=seeds):
            return lambda: test(n_jobs=n_jobs, random_state=next(seeds)).fit(y)

        (one, two), _ = race(fit(1), fit(2), clock=time.perf_counter, budget=4.0)
        rows.append([f"`{test.__name__}()`", n_obs, f"{one:.2f}", f"{two:.2f}", f"{one / two:.2f}"])
    report("speed_threads", ["test", "T", "one thread, s", "two threads, s", "ratio"], rows)


def screening():
    data = pd.DataFrame(np.random.default_rng(0).standard_normal((200, 10_000)).cumsum(axis=0))
    test, rows = GLSUnitRootTest(inference="asymptotic"), []
    for n_jobs in (1, 2):  # starts the workers
        screen(data.iloc[:, :200], test, n_jobs, verbose=False)
    for n_series in (1000, 3000, 10_000):
        part = data.iloc[:, :n_series]
        (one, serial), (two, parallel) = (
            timed(lambda n=n, part=part: screen(part, test, n, verbose=False)) for n in (1, 2)
        )
        pd.testing.assert_frame_equal(serial, parallel)
        times = [f"{one:.1f}", f"{two:.1f}", f"{one / two:.2f}", f"{1e3 * one / n_series:.2f}"]
        rows.append([f"{n_series:,}", *times])
    header = ["series", "one core, s", "two cores, s", "ratio", "ms a series, one core"]
    report("speed_screen", header, rows)


def walks_panel(n_series):
    index = pd.MultiIndex.from_product([range(n_series), range(200)], names=["series", "time"])
    steps = np.random.default_rng(0).standard_normal((n_series, 200))
    return pd.DataFrame({"y": steps.cumsum(axis=1).ravel()}, index)


def panel_growth(table, detrender, clock):
    """Time a fit to 1,000 random walks of 200 points, and to 10,000."""
    with warnings.catch_warnings(action="ignore"):
        detrender.fit(walks_panel(20))  # compiles
        small, large = (
            timed(partial(detrender.clone().fit, walks_panel(n)), clock)[0] for n in (1000, 10_000)
        )
    target = against("at most 11", large <= 11 * small)
    row = [f"{small:.1f}", f"{large:.1f}", f"{large / small:.1f}", target]
    report(table, ["1,000 series, s", "10,000 series, s", "ratio", "target"], [row])


def panel():
    panel_growth("speed_panel", GLSDetrender(), time.process_time)


def workers():
    from distributed import Client

    detrender = GLSDetrender().set_config(**{"backend:parallel": "dask"})
    with Client(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None):
        panel_growth("speed_workers", detrender, time.perf_counter)


if __name__ == "__main__":
    every = [peers, detector, steps, forecaster, long, interrupt, growth, startup, threads]
    parts = {part.__name__: part for part in [*every, screening, panel, workers]}
    warnings.simplefilter("ignore", skbreak.BreakDateWarning)
    with threadpool_limits(1):
        for name in sys.argv[1:] or parts:
            parts[name]()
