"""How often CommonBreakDetector is right, and what it costs beside a fit of each series alone.

python benchmarks/common_breaks.py [draws]
python benchmarks/common_breaks.py FOLDER

The second form needs pwt_gdp_per_head.csv in the folder: real GDP per head from the Penn World
Table of Feenstra, Inklaar and Timmer, with a row for each year and a column for each country.
"""

import sys
import time
import tracemalloc
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
from _report import report

from skbreak import BreakDetector, CommonBreakDetector
from skbreak.tests import common_designs as designs

SEED = 2026  # the constants were set on other seeds
MAIN = {
    "all 30 shift by ±0.7 in white noise": designs.all_shift,
    "3 of 30 shift by 3, and just those are named": designs.three_shift,
    "no break, AR(0.5)": designs.autoregressions,
    "no break, walks": designs.walks,
}
TUNED = {
    "no break, a shared walk under white noise": designs.hidden_walk,
    "no common break, each shifts by ±3 at its own date": designs.own_dates,
    "12 series, T = 200, go up and down by 3 at five dates": designs.up_and_down,
}
HELD_OUT = {
    "20 AR(0.4), T = 150: a jump in 10, a kink in 15": designs.jump_and_kink,
    "40 AR(0.3) with gaps and unequal spans: 16 fall by 2": designs.ragged_shift,
    "5 walks, T = 80: jumps with a standard deviation of 5": designs.five_walks_jump,
    "no break, 50 ARMA with two factors and t(4) shocks": designs.heavy_tails,
    "no break, 25 walks that all dip for two periods": designs.passing_shock,
}


def accuracy(name, design, n_draws):
    right = 0
    for draw in range(n_draws):
        case = design(np.random.default_rng([SEED, draw]))
        right += designs.is_right(CommonBreakDetector().fit(case.values), case)
    print(name, right, n_draws, flush=True)
    return [name, f"right in {right} of {n_draws}"]


def large_panel(n_series):
    values = designs.noise(np.random.default_rng(SEED), 200, n_series, root=0.5)
    values[120:, ::3] += 2.0
    return values


def seconds(job):
    start = time.process_time()
    job()
    return time.process_time() - start


def peak_over_data(values):
    tracemalloc.start()
    CommonBreakDetector().fit(values)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / values.nbytes


def cost():
    values = large_panel(1000)
    BreakDetector().fit(values[:, 0])  # loads the compiled code
    together = seconds(lambda: CommonBreakDetector().fit(values))
    alone = seconds(lambda: [BreakDetector().fit(column).n_breaks_ for column in values.T])
    small, large = peak_over_data(values[:, :250]), peak_over_data(values)
    return [
        ["1,000 AR(0.5), T = 200, one break", f"{together / alone:.2f} of the time of each alone"],
        ["peak memory, 250 and 1,000 of those", f"{small:.0f} and {large:.0f} times the data"],
    ]


def rich_countries(folder):
    """They are known to have slowed in the 1970s, and most of them to have shrunk in 2009."""
    logs = np.log(pd.read_csv(folder / "pwt_gdp_per_head.csv", index_col=0))
    changes = CommonBreakDetector().fit(logs).changes_
    print(changes.loc[changes["moved"], ["shift", "slope_change"]].round(3).to_string())


def main(n_draws=100):
    warnings.simplefilter("ignore")
    rows = [accuracy(name, design, n_draws) for name, design in MAIN.items()]
    rows += [accuracy(name, design, n_draws // 2) for name, design in TUNED.items()]
    rows += [accuracy(f"† {name}", design, n_draws // 2) for name, design in HELD_OUT.items()]
    report("common_breaks", ["design", "result"], rows)
    report("common_cost", ["design", "result"], cost())


if __name__ == "__main__":
    if sys.argv[1:] and not sys.argv[1].isdigit():
        rich_countries(Path(sys.argv[1]))
    else:
        main(*map(int, sys.argv[1:]))
