"""The seasons on simulated series: cases with a known answer, false seasons, size and cost.

python run.py bench seasons [cases] [false] [size] [hourly]
"""

import resource
import sys
import time
import warnings

import numpy as np
from _report import percent, report
from scipy.signal import lfilter

from skbreak import BreakDetector, BrokenTrendForecaster, UnitRootTest
from skbreak.estimators.fitting.season_options import seasons_for
from skbreak.estimators.inputs.sample import read_sample
from skbreak.model.spec import TrendSpec
from skbreak.tests.business_cases import CASES, dated

FIRST_SEED = 1000  # the constants were set on lower ones
CALENDARS = {
    "800 days": (800, "D"),
    "1,500 days": (1500, "D"),
    "800 trading days": (800, "B"),
    "160 weeks": (160, "W"),
}


def breaks(rng, n):
    t = np.arange(n)
    jump, kink = rng.integers(n // 6, 5 * n // 6, 2)
    return rng.normal(size=n) + 4 * (t > jump) + 15 / n * np.maximum(t - kink, 0)


NO_SEASON = {
    "white noise": lambda rng, n: rng.normal(size=n),
    "AR(0.8)": lambda rng, n: lfilter([1], [1, -0.8], rng.normal(size=n)),
    "walk": lambda rng, n: rng.normal(size=n).cumsum(),
    "walk plus noise": lambda rng, n: 0.2 * rng.normal(size=n).cumsum() + rng.normal(size=n),
    "t(3) noise": lambda rng, n: rng.standard_t(3, n),
    "a jump and a kink": breaks,
    "sparse demand": lambda rng, n: rng.integers(1, 20, n) * (rng.random(n) < 0.15),
}


def generators(count):
    return [np.random.default_rng(FIRST_SEED + seed) for seed in range(count)]


def cases(draws=20):
    rows = [
        [case.__name__.replace("_", " "), sum(bool(case(rng)) for rng in generators(draws))]
        for case in CASES
    ]
    report("season_cases", ["case", f"right, of {draws}"], rows)


def false(draws=100):
    spec = TrendSpec.of(BreakDetector())
    rows = []
    for name, draw in NO_SEASON.items():
        shares = []
        for n, freq in CALENDARS.values():
            samples = [read_sample(dated(draw(rng, n), freq=freq)) for rng in generators(draws)]
            shares.append(np.mean([seasons_for(sample, spec) is not None for sample in samples]))
        rows.append([name, *map(percent, shares)])
    report("false_seasons", ["no season", *CALENDARS], rows)


def size(draws=100, n=1096):
    t = np.arange(n)
    seasons = 3 * (t % 7 >= 5) + 20 * np.sin(2 * np.pi * t / 365.25)
    rows = []
    for name, added in {"none": 0.0, "a week and a year": seasons}.items():
        walks = [dated(rng.normal(size=n).cumsum() + added) for rng in generators(draws)]
        rejected = [UnitRootTest(n_boot=199).fit(y).stationary_ for y in walks]
        rows.append([name, percent(np.mean(rejected))])
    report("season_size", ["seasons added to a walk", "rejected at 5%"], rows)


def hourly(n=3 * 8760):
    (rng,) = generators(1)
    t = np.arange(n)
    day = 10 * np.sin(2 * np.pi * t / 24) * np.where(t // 24 % 7 < 5, 1.0, 0.5)
    year = 8 * np.cos(2 * np.pi * t / 8766)
    noise = lfilter([1], [1, -0.7], rng.normal(size=n))
    y = dated(100 + day + year + 6 * (t > 15_000) + noise, freq="h")
    BrokenTrendForecaster().fit(y[:1000])  # loads the compiled kernels
    rows = []
    for kind in (BreakDetector, BrokenTrendForecaster):
        start = time.process_time()
        fit = kind().fit(y)
        seconds = time.process_time() - start
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        rows.append([f"`{kind.__name__}`", fit.periods_, f"{seconds:.1f}", f"{peak:.0f}"])
    report("season_hourly", ["three years of hours", "`periods_`", "seconds", "peak MB"], rows)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    for part in (hourly, cases, false, size):
        if part.__name__ in sys.argv[1:] or len(sys.argv) == 1:
            part()
