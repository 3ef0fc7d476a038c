"""The trade-off around the tuned constants that matter most: each as it is, lower and higher.

python benchmarks/constants.py breaks [FOLDER]  # with the folder of events.csv, the events too
python benchmarks/constants.py forecast

It only prints. Tune on these designs and on the odd-numbered M3 series, and keep the held-out
designs and the even-numbered series for the report.
"""

import sys
from unittest import mock

import numpy as np
from break_accuracy import TUNED, event_scores, hits

from skbreak.tuning import breaks, forecast, outliers

N_DRAWS = 100
DESIGNS = {
    "step 1.5 in noise": TUNED[0],
    "step 3 in noise": TUNED[1],
    "step 6 in a walk": TUNED[5],
    "none: walk": (70, "random walk", ()),
    "none: AR steps": (70, "walk with AR(0.5) steps", ()),
    "none: MA steps": (70, "walk with MA(-0.5) steps", ()),
    "none: t(4) steps": (200, "walk with t(4) steps", ()),
}


def prices(kind, more):
    times_log, usual = breaks.PRICES[kind]
    return breaks.PRICES | {kind: (times_log, usual + more)}


def stationary(more):
    return {sloped: price + more for sloped, price in breaks.STATIONARY.items()}


def break_trials():
    for change in (-2, 2):
        for kind in ("jump", "kink", "gradual"):
            yield f"price of a {kind} {change:+}", breaks, "PRICES", prices(kind, change)
        yield f"STATIONARY {change:+}", breaks, "STATIONARY", stationary(change)
    yield from scaled(breaks, "INVISIBLE", "TAIL_POWER", "PLAINER_MARGIN", "MIXING")
    yield from scaled(outliers, "MARGIN")


def scaled(module, *names):
    for name in names:
        for factor in (0.5, 1.5):
            value = factor * getattr(module, name)
            yield f"{name} = {value:g}", module, name, value


def break_scores(folder=None):
    scores = {name: f"{100 * hits(*design, N_DRAWS):.0f}" for name, design in DESIGNS.items()}
    if folder is not None:
        missed, counts = event_scores(folder)
        scores |= {"events": len(counts) - len(missed), "mean dates": f"{np.mean(counts):.1f}"}
    return scores


def forecast_trials():
    yield from scaled(forecast, "DATE_PENALTY", "LINE_PENALTY", "NEW_SLOPE_DOUBT", "TURN")


def forecast_scores():
    from forecast import forecaster_scores, m3_series, ours

    _, even, cells = m3_series()
    some = [cell for cell, is_even in zip(cells, even, strict=True) if not is_even][::3]
    mase, msis, _, cover, _ = np.mean([forecaster_scores({"": ours}, *c)[0] for c in some], axis=0)
    return {"MASE": f"{mase:.3f}", "MSIS": f"{msis:.2f}", "95% cover": f"{100 * cover:.1f}"}


def main(job, *arguments):
    trials, score = {
        "breaks": (break_trials, break_scores),
        "forecast": (forecast_trials, forecast_scores),
    }[job]
    usual = score(*arguments)
    print("constant", *usual, sep=" | ")
    print("as it is", *usual.values(), sep=" | ", flush=True)
    for label, module, name, value in sorted(trials(), key=lambda trial: trial[0]):
        with mock.patch.object(module, name, value):
            print(label, *score(*arguments).values(), sep=" | ", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
