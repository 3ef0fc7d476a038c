"""How often the default detector finds the right breaks, and how often its intervals cover.

python benchmarks/break_accuracy.py [tuned] [untuned] [intervals]
python benchmarks/break_accuracy.py tcpd FOLDER    # the Turing Change Point Dataset
"""

import json
import sys
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
from _report import percent, report
from _simulate import each, generator
from scipy.signal import lfilter

from skbreak import BreakDetector

# The moving-average and the autoregressive polynomial of each noise.
NOISES = {
    "white noise": ([1], [1]),
    "AR(0.5)": ([1], [1, -0.5]),
    "AR(0.8)": ([1], [1, -0.8]),
    "AR(2) cycle": ([1], [1, -1.2, 0.6]),
    "MA(0.8)": ([1, 0.8], [1]),
    "t(3) noise": ([1], [1]),
    "random walk": ([1], [1, -1]),
    "walk with AR(0.5) steps": ([1], [1, -1.5, 0.5]),
    "walk with AR(0.8) steps": ([1], [1, -1.8, 0.8]),
    "walk with t(4) steps": ([1], [1, -1]),
    "walk with MA(-0.5) steps": ([1, -0.5], [1, -1]),
}
# T, the noise, and each break as (fraction, level, slope).
TUNED = [
    (200, "white noise", ((0.4, 1.5, 0),)),
    (200, "white noise", ((0.4, 3, 0),)),
    (200, "AR(0.5)", ((0.4, 4, 0),)),
    (200, "white noise", ((0.4, 0, 0.3),)),
    (200, "random walk", ((0.4, 0, 2),)),
    (200, "random walk", ((0.4, 6, 0),)),
    *[(200, noise, ()) for noise in ("white noise", "AR(0.8)", "random walk")],
    *[(200, f"walk with {steps} steps", ()) for steps in ("AR(0.5)", "t(4)", "MA(-0.5)")],
]
UNTUNED = [
    (50, "white noise", ((0.2, 5, 0), (0.6, 4, 0))),
    (50, "t(3) noise", ((0.3, -5, 0), (0.56, 6, 0), (0.8, -4, 0))),
    (50, "MA(0.8)", ((0.4, 0, 2), (0.74, 0, -3))),
    (50, "white noise", ((0.2, 0, 2), (0.5, 0, -3), (0.8, 0, 2))),
    (50, "random walk", ((0.4, 10, 2), (0.8, -10, -3))),
    (50, "walk with AR(0.5) steps", ((0.2, 9, 0), (0.5, 9, 0), (0.7, -9, 0))),
    *[(50, noise, ()) for noise in ("t(3) noise", "AR(0.8)", "walk with AR(0.5) steps")],
    (50, "walk with t(4) steps", ()),
    (1000, "white noise", ((0.2, 2, 0), (0.7, -2, 0))),
    (1000, "t(3) noise", ((0.1, 2, 0), (0.5, 2, 0), (0.95, -3, 0))),
    (1000, "AR(0.8)", ((0.3, 6, 0.05), (0.6, -6, -0.1))),
    (1000, "MA(0.8)", ((0.25, 0, 0.1), (0.5, 0, -0.2), (0.8, 0, 0.15))),
    (1000, "random walk", ((0.3, 8, 0), (0.55, -8, 0), (0.8, 9, 0))),
    (1000, "random walk", ((0.3, 0, 2), (0.7, 0, -2.5))),
    *[(1000, noise, ()) for noise in ("t(3) noise", "AR(2) cycle", "walk with AR(0.8) steps")],
]
INTERVALS = [
    (150, "white noise", ((0.3, 1.5, 0),)),
    (150, "MA(0.8)", ((0.7, 0, 0.15),)),
    (150, "AR(0.8)", ((0.6, 5, 0.2),)),
    (150, "t(3) noise", ((0.92, 2, 0),)),
    (150, "random walk", ((0.5, 0, 1.2),)),
    (100, "walk with AR(0.5) steps", ((0.35, 0, 3.5),)),
    (200, "walk with MA(-0.5) steps", ((0.65, 0, -0.8),)),
    (50, "AR(0.5)", ((0.5, 3.5, 0),)),
    (140, "AR(2) cycle", ((0.3, 0, 0.6), (0.7, 0, -0.8))),
    (120, "white noise", ((0.25, 2, 0), (0.5, -2, 0), (0.75, 2.5, 0))),
    (600, "AR(0.5)", ((0.6, 0, 0.02),)),
]


def series(n_obs, noise, breaks, n_draws):
    """Rows of series whose shocks have variance 1, and their true dates."""
    rng, shape = generator("breaks", n_obs, noise, breaks), (n_draws, n_obs + 50)
    dof = 4 if "t(4)" in noise else 3 if "t(3)" in noise else None
    shocks = rng.standard_t(dof, shape) * np.sqrt(1 - 2 / dof) if dof else rng.normal(size=shape)
    y, t = lfilter(*NOISES[noise], shocks)[:, 50:], np.arange(1, n_obs + 1)
    dates = [round(fraction * n_obs) for fraction, _, _ in breaks]
    for b, (_, level, slope) in zip(dates, breaks, strict=True):
        y += (t > b) * (level + slope * (t - b))
    return y, np.array(dates)


def describe(n_obs, noise, breaks):
    changes = [
        " and ".join([f"step {level:g}"] * bool(level) + [f"kink {slope:g}"] * bool(slope))
        for _, level, slope in breaks
    ]
    return [f"{n_obs:,}", noise, ", ".join(changes) or "none"]


def hits(n_obs, noise, breaks, n_draws, method):
    """The shares with the right number of breaks, and with each date within 3 as well."""
    warnings.simplefilter("ignore")
    rows, dates = series(n_obs, noise, breaks, n_draws)
    found = [BreakDetector(method=method, verbose=False).fit(y).break_indices_ for y in rows]
    counted = [own for own in found if len(own) == len(dates)]
    dated = sum((np.abs(own - dates) <= 3).all() for own in counted)
    return percent(len(counted) / n_draws), percent(dated / n_draws)


def accuracy(name, designs, n_draws):
    own, paper = (
        each(hits, [(*d, n_draws, method) for d in designs]) for method in ("auto", "gls")
    )
    rows = [[*describe(*d), *a, b[1]] for d, a, b in zip(designs, own, paper, strict=True)]
    header = ["T", "noise", "breaks", "right number", "and dates", 'the same, `method="gls"`']
    report(name, header, rows)


def tuned():
    accuracy("breaks_tuned", TUNED, 500)


def untuned():
    accuracy("breaks_untuned", UNTUNED, 200)


def coverage(n_obs, noise, breaks, n_draws=200):
    """Among series with the right number of breaks: the cover, and the median length."""
    warnings.simplefilter("ignore")
    (rows, dates), covered, lengths = series(n_obs, noise, breaks, n_draws), [], []
    for y in rows:
        fit = BreakDetector(verbose=False).fit(y)
        if fit.n_breaks_ == len(dates):
            lower, _, upper = fit.break_intervals().to_numpy().T + 1
            covered.append((lower <= dates) & (dates <= upper))
            lengths.append(upper - lower + 1)
    return len(covered), percent(np.mean(covered)), f"{np.median(lengths):g}"


def intervals():
    results = each(coverage, INTERVALS)
    rows = [[*describe(*design), *row] for design, row in zip(INTERVALS, results, strict=True)]
    report("breaks_intervals", ["T", "noise", "breaks", "series", "cover", "length"], rows)


def matched(marked, found):
    """Count the marked dates that have a found date of their own within 5."""
    unused, count = set(found), 0
    for date in sorted(marked):
        nearest = min(unused, key=lambda own, date=date: (abs(own - date), own), default=None)
        if nearest is not None and abs(nearest - date) <= 5:
            unused.remove(nearest)
            count += 1
    return count


def f1(found, marks):
    """The score of van den Burg and Williams (2020), in which every set also has the date 0."""
    found, marks = {0, *found}, [{0, *own} for own in marks]
    precision = matched(set().union(*marks), found) / len(found)
    recall = np.mean([matched(own, found) / len(own) for own in marks])
    return 2 * precision * recall / (precision + recall)


def tcpd(folder):
    import ruptures

    def peer(kind, y):
        z = ((y - y.mean()) / y.std()).to_numpy()
        return kind(model="l2", jump=1).fit(z).predict(pen=3 * np.log(len(z)))[:-1]

    methods = {
        "`BreakDetector()`": lambda y: BreakDetector().fit(y).break_indices_,
        "the same, on bare arrays": lambda y: BreakDetector().fit(y.to_numpy()).break_indices_,
        '`BreakDetector(method="gls")`': lambda y: (
            BreakDetector(method="gls").fit(y).break_indices_
        ),
        "ruptures `Binseg`": lambda y: peer(ruptures.Binseg, y),
        "ruptures `Pelt`": lambda y: peer(ruptures.Pelt, y),
        "no break": lambda y: [],
    }
    warnings.simplefilter("ignore")
    marks, scores = json.loads(Path(folder, "annotations.json").read_text()), []
    for path in sorted(Path(folder).glob("datasets/*/*.json")):
        data = json.loads(path.read_text())
        monthly = data["time"].get("format") == "%Y-%m"
        y = pd.Series(data["series"][0]["raw"], data["time"]["raw"] if monthly else None, float)
        scores.append([f1(method(y), marks[data["name"]].values()) for method in methods.values()])
    rows = [[name, f"{mean:.3f}"] for name, mean in zip(methods, np.mean(scores, 0), strict=True)]
    report("breaks_tcpd", ["method", f"mean F1 on {len(scores)} series"], rows)


if __name__ == "__main__":
    if sys.argv[1:2] == ["tcpd"]:
        tcpd(sys.argv[2])
    else:
        parts = {part.__name__: part for part in (tuned, untuned, intervals)}
        for name in sys.argv[1:] or parts:
            parts[name]()
