"""How often the default detector finds the right breaks, and how often its intervals cover.

python benchmarks/break_accuracy.py [tuned] [none] [held_out] [hard] [intervals]
python benchmarks/break_accuracy.py tcpd FOLDER    # the Turing Change Point Dataset
python benchmarks/break_accuracy.py events FOLDER  # events.csv, events/ and eu_stocks.csv
"""

import json
import sys
import warnings
from functools import partial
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
    "AR(0.6)": ([1], [1, -0.6]),
    "AR(0.85)": ([1], [1, -0.85]),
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
    (50, "white noise", ((0.2, 5, 0), (0.6, 4, 0))),
    (50, "t(3) noise", ((0.3, -5, 0), (0.56, 6, 0), (0.8, -4, 0))),
    (50, "MA(0.8)", ((0.4, 0, 2), (0.74, 0, -3))),
    (50, "white noise", ((0.2, 0, 2), (0.5, 0, -3), (0.8, 0, 2))),
    (50, "random walk", ((0.4, 10, 2), (0.8, -10, -3))),
    (50, "walk with AR(0.5) steps", ((0.2, 9, 0), (0.5, 9, 0), (0.7, -9, 0))),
    (1000, "white noise", ((0.2, 2, 0), (0.7, -2, 0))),
    (1000, "t(3) noise", ((0.1, 2, 0), (0.5, 2, 0), (0.95, -3, 0))),
    (1000, "AR(0.8)", ((0.3, 6, 0.05), (0.6, -6, -0.1))),
    (1000, "MA(0.8)", ((0.25, 0, 0.1), (0.5, 0, -0.2), (0.8, 0, 0.15))),
    (1000, "random walk", ((0.3, 8, 0), (0.55, -8, 0), (0.8, 9, 0))),
    (1000, "random walk", ((0.3, 0, 2), (0.7, 0, -2.5))),
]
NO_BREAK = ["white noise", "AR(0.8)", "random walk"]
NO_BREAK += [f"walk with {steps} steps" for steps in ("AR(0.5)", "MA(-0.5)")]
# No constant was set on these.
HELD_OUT = [
    (40, "AR(0.5)", ((0.55, -6, 0),)),
    (60, "random walk", ((0.3, 0, -3),)),
    (120, "MA(0.8)", ((0.25, 5, 0), (0.7, 0, 0.6))),
    (120, "walk with MA(-0.5) steps", ((0.5, -8, 0),)),
    (300, "AR(2) cycle", ((0.35, 8, 0), (0.65, -8, 0))),
    (300, "t(3) noise", ((0.2, 0, 0.2), (0.5, 6, 0), (0.8, 0, -0.3))),
    (400, "walk with t(4) steps", ((0.6, -15, 0),)),
    (600, "AR(0.5)", tuple((k / 9, 4 * (-1) ** (k // 2), 0) for k in range(1, 9))),
    (40, "AR(0.5)", ()),
    (40, "random walk", ()),
    (120, "MA(0.8)", ()),
    (120, "walk with t(4) steps", ()),
    (300, "AR(2) cycle", ()),
    (300, "t(3) noise", ()),
    (400, "walk with AR(0.8) steps", ()),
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
# These are fitted with `n_breaks=1`.
WEAK_KINKS = [
    (100, "AR(0.6)", ((0.4, 0, 0.2),)),
    (100, "AR(0.85)", ((0.6, 0, 0.4),)),
    (200, "AR(0.85)", ((0.5, 0, 0.2),)),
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
    words = f"{len(changes)} steps of 4" if len(changes) > 4 else ", ".join(changes)
    return [f"{n_obs:,}", noise, words or "none"]


def detect(y, **settings):
    warnings.simplefilter("ignore")
    return BreakDetector(verbose=False, **settings).fit(y)


def is_right(found, dates):
    return len(found) == len(dates) and (np.abs(found - dates) <= 3).all()


def hits(n_obs, noise, breaks, n_draws):
    """The share with the right number of breaks, and each date within 3."""
    rows, dates = series(n_obs, noise, breaks, n_draws)
    return np.mean([is_right(detect(y).break_indices_, dates) for y in rows])


def accuracy(name, designs, draws):
    shares = each(hits, [(*design, draws(design[0])) for design in designs])
    rows = [[*describe(*d), percent(share)] for d, share in zip(designs, shares, strict=True)]
    report(name, ["T", "noise", "breaks", "right, %"], rows)


def tuned():
    accuracy("breaks_tuned", TUNED, lambda n_obs: 500 if n_obs == 200 else 200)


def held_out():
    accuracy("breaks_held_out", HELD_OUT, lambda n_obs: 200)


def none():
    lengths = (70, 200, 1000)
    shares = each(hits, [(n, noise, (), 300) for noise in NO_BREAK for n in lengths])
    cells = np.reshape(list(map(percent, shares)), (-1, len(lengths)))
    rows = [[noise, *row] for noise, row in zip(NO_BREAK, cells, strict=True)]
    report("breaks_none", ["noise", *(f"T = {n:,}" for n in lengths)], rows)


def plateaus(count, length, rng):
    y = np.repeat(4.0 * rng.permutation(count), length) + rng.normal(size=count * length)
    return is_right(detect(y).break_indices_, np.arange(1, count) * length)


def on_and_off(count, length, rng):
    lengths = rng.integers(length // 2, 3 * length // 2 + 1, count + 1)
    y = np.repeat(5.0 * (np.arange(count + 1) % 2), lengths) + rng.normal(size=lengths.sum())
    return is_right(detect(y).break_indices_, lengths.cumsum()[:-1])


def long_fall(rng):
    steps = 60 * rng.standard_t(3, 1000)
    steps[500:520] -= 225
    table = detect(steps.cumsum()).breaks_.query("kind == 'gradual'")
    return ((abs(table["date"] - 499) <= 3) & (abs(table["end"] - 519) <= 3)).any()


def collapse(rng):
    spikes = np.where(rng.random(250) < 0.06, rng.uniform(3, 14, 250), 0)
    y = np.append(np.repeat(rng.integers(31, 37, 10), 25), spikes) + rng.normal(0, 0.1, 500)
    return (abs(detect(y).break_indices_ - 250) <= 3).any()


def closed_shop(rng):
    """Any hour of the night before a change is right, or within 3 of that night."""
    hours = pd.date_range("2024", periods=1440, freq="h")
    sells = (hours.hour >= 8) & (hours.hour < 20) & (abs(np.arange(1440) - 719.5) > 240)
    found = detect(pd.Series(rng.poisson(8, 1440) * sells, hours)).break_indices_
    return len(found) == 2 and (abs(found - [482, 962]) <= 9).all()


def growing_noise(rng):
    return not detect((50 + 2.0 * np.arange(144)) * rng.normal(1, 0.01, 144)).n_breaks_


def student_walk(rng):
    return len(detect(rng.standard_t(4, 1000).cumsum()).breaks_)


def garch_walk(rng):
    steps, variance = rng.normal(size=1100), 1.0
    for t in range(len(steps)):
        steps[t] *= np.sqrt(variance)
        variance = 0.02 + 0.1 * steps[t] ** 2 + 0.88 * variance
    return len(detect(steps[100:].cumsum()).breaks_)


HARD = {
    "12 plateaus of 100 points": partial(plateaus, 12, 100),
    "41 plateaus of 122 points": partial(plateaus, 41, 122),
    "12 shifts of 5, up and down, about 16 points apart": partial(on_and_off, 12, 16),
    "20 such shifts": partial(on_and_off, 20, 16),
    "a fall over 20 days, in a walk with t(3) steps": long_fall,
    "plateaus that collapse to 0, with spikes": collapse,
    "hourly sales that stop for 20 days": closed_shop,
    "no break, in noise that grows sixfold": growing_noise,
}
WALKS = {"t(4) steps": student_walk, "GARCH(0.1, 0.88) steps": garch_walk}


def mean_score(name, n_draws):
    return np.mean([(HARD | WALKS)[name](generator(name, i)) for i in range(n_draws)])


def hard():
    scores = each(mean_score, [(name, 40 if "41" in name else 100) for name in HARD | WALKS])
    rows = [[name, f"{100 * score:.0f}% right"] for name, score in zip(HARD, scores, strict=False)]
    for name, score in zip(WALKS, scores[len(HARD) :], strict=True):
        rows.append([f"a walk with 1,000 {name}", f"{score:.2f} breaks on average"])
    report("breaks_hard", ["series", "result"], rows)


def coverage(n_obs, noise, breaks, n_breaks, n_draws=200):
    """Among series with the right number of breaks: the cover, and the median length."""
    rows, dates = series(n_obs, noise, breaks, n_draws)
    covered, lengths = [], []
    for y in rows:
        fit = detect(y, n_breaks=n_breaks)
        if fit.n_breaks_ == len(dates):
            lower, _, upper = fit.break_intervals().to_numpy().T + 1
            covered.append((lower <= dates) & (dates <= upper))
            lengths.append(upper - lower + 1)
    return len(covered), percent(np.mean(covered)), f"{np.median(lengths):g}"


def intervals():
    cells = [(*design, "auto") for design in INTERVALS] + [(*design, 1) for design in WEAK_KINKS]
    results = each(coverage, cells)
    rows = [[*describe(*cell[:3]), *row] for cell, row in zip(cells, results, strict=True)]
    report("breaks_intervals", ["T", "noise", "breaks", "series", "cover", "length"], rows)


def read_events(folder):
    """Each series, and the first and last label of the window of its event."""
    table = pd.read_csv(Path(folder, "events.csv"), dtype=str, keep_default_na=False)
    for name, period, *window in table.itertuples(index=False):
        labels = partial(pd.PeriodIndex, freq=period) if period else pd.DatetimeIndex
        data = pd.read_csv(Path(folder, "events", f"{name}.csv"), dtype={"date": str})
        yield pd.Series(data["y"].to_numpy(), labels(data["date"]), name=name), *labels(window)


def event_scores(folder, **settings):
    """The names of the events that are missed, and each series' number of dates."""
    missed, counts = [], []
    for y, first, last in read_events(folder):
        dates = detect(y, **settings).break_dates_
        counts.append(len(dates))
        if not any(first <= date <= last for date in dates):
            missed.append(y.name)
    return missed, counts


def events(folder):
    windows = [
        [y.name, *map(str, (y.index[0], y.index[-1], first, last))]
        for y, first, last in read_events(folder)
    ]
    report("event_windows", ["series", "from", "to", "window from", "window to"], windows)
    rows = []
    for settings in ({}, {"break_threshold": 0.2}, {"break_threshold": 0.01}, {"method": "gls"}):
        missed, counts = event_scores(folder, **settings)
        print(settings, "misses", missed)
        call = ", ".join(f"{name}={value!r}" for name, value in settings.items())
        rows.append(
            [f"`BreakDetector({call})`", len(counts) - len(missed), f"{np.median(counts):g}"]
        )
    report("breaks_events", ["method", f"events found, of {len(counts)}", "median dates"], rows)
    prices = np.log(pd.read_csv(Path(folder, "eu_stocks.csv")).iloc[:1000, -4:])
    print("breaks in stock prices", [len(detect(y).breaks_) for y in prices.to_numpy().T])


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
    if sys.argv[1:2] in (["tcpd"], ["events"]):
        {"tcpd": tcpd, "events": events}[sys.argv[1]](sys.argv[2])
    else:
        parts = {part.__name__: part for part in (tuned, none, held_out, hard, intervals)}
        for name in sys.argv[1:] or parts:
            parts[name]()
