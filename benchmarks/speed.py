"""Time the main jobs beside their peers, with default settings on both sides, and the start-up.

python benchmarks/speed.py [detector] [forecaster] [perron] [startup] [peers]

A peer is imported by the part that needs it.
"""

import gc
import itertools
import re
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
from _report import report
from _timing import COMPARISON, compared, fresh_process, race, run_parts, seconds, walk
from arch.unitroot import DFGLS, ZivotAndrews

from skbreak import BreakDetector, GLSUnitRootTest, PerronUnitRootTest, ZivotAndrewsTest
from skbreak.datasets import load_nelson_plosser

HERE = Path(__file__).parent


def in_turns(jobs, cases):
    """Time our job and the peer's on each case, once both have compiled what they need."""
    for case, job in itertools.product(cases[:: 1 + len(cases) // 10], jobs):
        job(*case)
    gc.collect()  # or one of the two would pay for all that the imports left
    return compared([[seconds(job, *case) for job in jobs] for case in cases])


def four_steps(seed, n_obs=10_000):
    """Steps of one to three standard deviations, either way, in white noise."""
    rng = np.random.default_rng(seed)
    dates = n_obs * (np.arange(1, 5) + rng.uniform(-0.3, 0.3, 4)) / 5
    sizes = rng.uniform(1, 3, 4) * rng.choice([-1, 1], 4)
    return rng.standard_normal(n_obs) + (np.arange(n_obs)[:, None] > dates) @ sizes


def detector():
    from skchange.detectors import SeededBinarySegmentation

    jobs = (
        lambda y: BreakDetector().fit(y),
        lambda y: SeededBinarySegmentation().fit_predict(y[:, None]),
    )
    row = ["four steps in 10,000 points", *in_turns(jobs, [[four_steps(k)] for k in range(20)])]
    report("speed_detector", ["series", *COMPARISON], [row])


def forecaster(stride=10):
    """Fit, forecast and give intervals."""
    from forecast import FORECASTERS, M3

    jobs = FORECASTERS["`BrokenTrendForecaster()`"], FORECASTERS["`AutoETS`"]
    annual = [y.dropna().to_numpy() for _, y in load_nelson_plosser().items()]
    cases = {"57 annual points": [(y[part], 6, 1) for y in annual for part in np.s_[:57, -57:]]}
    m3 = [M3[i] for i in range(1, len(M3) + 1, stride)]
    for kind in ("quarterly", "monthly"):
        cases[kind] = [(np.asarray(s.x, float), len(s.xx), s.period) for s in m3 if s.type == kind]
    rows = [[name, *in_turns(jobs, own)] for name, own in cases.items()]
    report("speed_forecaster", ["series", *COMPARISON], rows)


PERRON = """
from _timing import prices, seconds
from arch.unitroot import ZivotAndrews
from skbreak import PerronUnitRootTest
jobs = PerronUnitRootTest().fit, lambda y: ZivotAndrews(y).stat
print(*[seconds(job, y) for y in prices({0} + 2, 5000)[-2:] for job in jobs])
"""


def perron():
    """The first fit of a process loads compiled code and tables. The next is of another series."""
    on_path = f"import sys; sys.path.insert(0, {str(HERE)!r})"
    runs = [fresh_process(on_path + PERRON.format(2 * k)) for k in range(9)]
    times = np.array(runs[1:])  # the first run may compile
    rows = [["first", *compared(times[:, :2])], ["second", *compared(times[:, 2:])]]
    report("speed_perron", ["fit of a process", *COMPARISON], rows)


def startup(n_rounds=3):
    """The README's example, imports included. As after pip, Python's own bytecode is cached."""
    example = re.search(
        r"```python\n(.*?)```", (HERE.parent / "README.md").read_text("utf-8"), re.S
    )
    clock = "\nimport time; print(time.process_time())"
    with tempfile.TemporaryDirectory() as folder:

        def run(code, cache):
            caches = {"NUMBA_CACHE_DIR": f"{folder}/{cache}", "PYTHONPYCACHEPREFIX": folder}
            settings = {"PYTHONDONTWRITEBYTECODE": "", "MPLBACKEND": "Agg"}
            return fresh_process(code + clock, **caches, **settings)[0]

        run(example[1], "bytecode")
        ahead = run("from skbreak.__main__ import main; main()", "ahead")
        caches = [name for k in range(n_rounds) for name in (k, k, "ahead")]
        times = np.reshape([run(example[1], cache) for cache in caches], (n_rounds, -1))
    rows = [
        [name, f"{own.mean():.1f}", *compared(np.column_stack([own, times[:, 1]]))[2:]]
        for name, own in zip(["first", "second", "first, compiled ahead"], times.T, strict=True)
    ]
    rows.append(["`python -m skbreak`", f"{ahead:.1f}", "-", "-"])
    report("speed_startup", ["run", "seconds", "ratio to the second", "median ratio"], rows)


def peer_jobs():
    """Yield a name, our job, the peer, its job, and a check of the answers."""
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
        list.__eq__,
    )
    yield (
        "OLS dates, T = 1000, 3 breaks",
        lambda: dates(y, n_breaks=3, method="ols"),
        "`ruptures.Dynp`",
        lambda: dynp(y),
        list.__eq__,
    )
    for model in ("both", "slope", "level"):
        yield (
            f"GLS dates, T = 1000, 5 breaks, `{model}`",
            lambda model=model: dates(y, n_breaks=5, model=model),
            "`tsecon.bai_perron` (OLS)",
            lambda: bai_perron(y),
            None,
        )
    for ours, theirs in ((4, 4), ("aic", None)):
        yield (
            f"Zivot-Andrews, T = 1000, `lags={ours!r}`",
            lambda k=ours: ZivotAndrewsTest(lags=k, inference="asymptotic").fit(y).test_statistic_,
            "`arch` `ZivotAndrews`",
            lambda k=theirs: ZivotAndrews(y, trend="ct", lags=k).stat,
            (lambda a, b: np.isclose(a, b, rtol=1e-8)) if theirs else None,
        )
    options = {"n_breaks": 0, "lags": "aic", "max_lags": 22, "statistic": "adf"}
    yield (
        "No-break GLS test, T = 1000",
        lambda: GLSUnitRootTest(inference="asymptotic", **options).fit(y),
        "`arch` `DFGLS`",
        lambda: dfgls(y),
        same_adf,
    )
    for name, data in (("random walk", walk(200)), ("one break", walk(200, 2.0))):
        yield (
            f"`GLSUnitRootTest()`, T = 200, {name}",
            lambda data=data: GLSUnitRootTest(random_state=next(seeds)).fit(data),
            "one `DFGLS`",
            lambda data=data: dfgls(data),
            None,
        )
    yield (
        "`PerronUnitRootTest()`, T = 100",
        lambda: PerronUnitRootTest(random_state=next(seeds)).fit(short),
        "one `DFGLS`",
        lambda: dfgls(short),
        None,
    )


def detector_jobs():
    """Yield the default detector's jobs, in the form of `peer_jobs`."""
    import ruptures

    for n_obs in (200, 1000, 5000):
        noise, t = np.diff(walk(n_obs + 1)), np.arange(n_obs)
        cases = {"white noise": noise, "random walk": walk(n_obs)}
        cases["two steps"] = noise + 3 * (t > 0.3 * n_obs) - 2 * (t > 0.7 * n_obs)
        for name, y in cases.items():
            peer = "one `DFGLS`", lambda y=y: DFGLS(y, trend="ct").pvalue
            if n_obs == 1000:
                pelt = ruptures.Pelt(model="l2", jump=1)
                peer = "`ruptures.Pelt`", partial(pelt.fit_predict, y, 3 * np.log(n_obs) * y.var())
            job = f"`BreakDetector()`, T = {n_obs}, {name}"
            yield job, lambda y=y: BreakDetector().fit(y), *peer, None


def peers():
    """One series for each job. Where the problem is the same, the answers must be equal."""
    rows = []
    for name, ours, peer, theirs, agree in itertools.chain(peer_jobs(), detector_jobs()):
        (own_time, peer_time), (own, other) = race(ours, theirs)
        if agree is not None and not agree(own, other):
            raise SystemExit(f"{name}: the answers differ: {own} and {other}")
        times = [f"{1e3 * own_time:.2f}", f"{1e3 * peer_time:.2f}", f"{own_time / peer_time:.2g}"]
        rows.append([name, peer, *times, "equal" if agree else "-"])
    report("speed_peers", ["job", "peer", "skbreak, ms", "peer, ms", "ratio", "answers"], rows)


if __name__ == "__main__":
    run_parts(detector, forecaster, perron, startup, peers)
