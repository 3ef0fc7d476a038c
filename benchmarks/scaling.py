"""Time long series, many series and two cores.

python benchmarks/scaling.py [PART ...]

The parts are steps, long, interrupt, growth, threads, screening, panel and workers.
"""

import itertools
import signal
import subprocess
import sys
import time
import warnings
from functools import partial

import numpy as np
import pandas as pd
from _report import report
from _timing import fresh_process, race, run_parts, timed, walk

import skbreak
from skbreak import GLSDetrender, GLSUnitRootTest, PerronUnitRootTest, screen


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


STEPS = """
import time, numpy as np
from skbreak import BreakDetector
rng = np.random.default_rng(0)
y = np.repeat(4.0 * rng.permutation(101), 991)[:100_000] + rng.standard_normal(100_000)
BreakDetector().fit(y[:3000])  # compiles
start = time.process_time()
found = BreakDetector().fit(y).break_indices_
n_right = np.sum(np.abs((found + 495) % 991 - 495) <= 2)
print(time.process_time() - start, len(found), n_right, end=" ")
"""


def steps():
    """Plateaus at shuffled multiples of 4, in unit noise."""
    seconds, n_found, n_right, peak = fresh_process(STEPS + PEAK)
    row = ["100,000", 100, int(n_found), int(n_right), f"{seconds:.1f}", f"{peak / 1024:.0f}"]
    header = ["T", "steps", "found", "within 2 of a step", "s", "process peak, MB"]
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
print(*times[1:], end=" ")
"""


def growth():
    cases = [("both", "gls", 1, 1_000_000), ("both", "gls", 5, 100_000)]
    cases += itertools.product(["both", "slope", "level"], ["gls", "ols"], [3, 5], [20_000])
    rows = []
    for model, method, n_breaks, n_obs in cases:
        code = GROWTH.format(model=model, method=method, n_breaks=n_breaks, n_obs=n_obs)
        small, large, peak = fresh_process(code + PEAK)
        times = [f"{small:.4f}", f"{large:.3f}", f"{large / small:.0f}"]
        rows.append([model, method, n_breaks, f"{n_obs:,}", *times, f"{peak / 1024:.0f}"])
    header = ["model", "method", "breaks", "T", "s at T/10", "s at T", "ratio", "process peak, MB"]
    report("speed_growth", header, rows)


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
    row = [f"{small:.1f}", f"{large:.1f}", f"{large / small:.1f}"]
    report(table, ["1,000 series, s", "10,000 series, s", "ratio"], [row])


def panel():
    panel_growth("speed_panel", GLSDetrender(), time.process_time)


def workers():
    from distributed import Client

    detrender = GLSDetrender().set_config(**{"backend:parallel": "dask"})
    with Client(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None):
        panel_growth("speed_workers", detrender, time.perf_counter)


if __name__ == "__main__":
    run_parts(steps, long, interrupt, growth, threads, screening, panel, workers)
