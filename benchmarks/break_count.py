"""The size of the Perron-Yabu test, and how often "auto" finds the true number of breaks."""

import warnings
from itertools import product

import numpy as np
from _report import percent, report
from _simulate import GRID_ERRORS, each, simulate

from skbreak import BreakDetector, PerronYabuTest

NOISES = {"I(0)": 0.0, "I(1)": 1.0}
CASES = {
    "none, with drift": (),
    "+2 at 0.5": ((0.5, 0, 2),),
    "-2 at 0.25": ((0.25, 0, -2),),
    "+2, +2 at 0.3, 0.7": ((0.3, 0, 2), (0.7, 0, 2)),
    "+2, -2 at 0.3, 0.7": ((0.3, 0, 2), (0.7, 0, -2)),
    "+2, -2 at 0.3, 0.5": ((0.3, 0, 2), (0.5, 0, -2)),
    "+2, -2 at 0.425, 0.575": ((0.425, 0, 2), (0.575, 0, -2)),
}


def size_row(n_obs, noise, errors):
    warnings.simplefilter("ignore", UserWarning)
    series, row = simulate(n_obs, errors=errors, alpha=NOISES[noise]), [n_obs, noise, errors]
    for model in ("level", "slope", "both"):
        test = PerronYabuTest(model, inference="asymptotic")
        detector = BreakDetector(model, max_breaks=1, method="gls")
        rates = np.mean(
            [(test.fit(y).has_break_, detector.fit(y).n_breaks_) for y in series], axis=0
        )
        row.append("{} ({})".format(*map(percent, rates)))
    return row


def count_row(case):
    warnings.simplefilter("ignore", UserWarning)
    breaks, row = CASES[case], [case]
    for model, alpha in product(["both", "slope"], NOISES.values()):
        series, detector = (
            simulate(200, breaks, alpha=alpha) + 0.5 * np.arange(200),
            BreakDetector(model, method="gls"),
        )
        row.append(percent(np.mean([detector.fit(y).n_breaks_ == len(breaks) for y in series])))
    return row


if __name__ == "__main__":
    rows = each(size_row, product([100, 200, 500], NOISES, GRID_ERRORS))
    report("perron_yabu_size", ["T", "noise", "errors", "level", "slope", "both"], rows)
    columns = [f"`{model}`, {noise}" for model, noise in product(["both", "slope"], NOISES)]
    report("break_count", ["slope changes", *columns], each(count_row, product(CASES)))
