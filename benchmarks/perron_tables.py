"""Critical values, size and power of Perron's tests, beside those of Perron (1994)."""

import warnings
from itertools import product

import numpy as np
from _report import percent, report
from _simulate import each, simulate

from skbreak import LeeStrazicichTest, LowPowerWarning, PerronUnitRootTest, ZivotAndrewsTest

# The 5% and 10% points of Tables 1 to 3: at T = 100 with t-sig up to 5 lags, and in the limit.
PUBLISHED = {
    ("level", "min_t"): (-5.10, -4.82, -4.80, -4.58),
    ("level", "decrease"): (-4.83, -4.50, -4.64, -4.37),
    ("level", "abs"): (-5.05, -4.77, -4.84, -4.59),
    ("both", "min_t"): (-5.55, -5.25, -5.08, -4.82),
    ("both", "decrease"): (-4.91, -4.47, -4.62, -4.28),
    ("both", "abs"): (-5.19, -4.88, -4.91, -4.59),
    ("slope", "min_t"): (-4.83, -4.48, -4.36, -4.07),
    ("slope", "decrease"): (-4.44, -4.07, -4.08, -3.77),
    ("slope", "abs"): (-4.67, -4.36, -4.34, -4.04),
}
SLOPES = [0, 0.1, 0.3, 0.5, 1]
# The iid rows of Tables 4 and 5, in percent: size, then power at alpha = 0.8, by slope change.
REJECTIONS = {
    ("Perron", 0): ([4.9, 5.3, 5.5, 4.7, 3.6], [35.8, 36.5, 34.4, 33.1, None]),
    ("Perron", "f-sig"): ([5.0, 5.4, 5.8, 5.5, 5.0], [23.5, 25.6, 24.4, 23.1, None]),
    ("Perron", "t-sig"): ([4.9, 5.1, None, 5.0, 4.5], [25.7, 27.8, 27.0, 25.9, 23.8]),
    ("Zivot-Andrews", 4): ([7.3, 7.1, 8.9, 13.1, 32.0], [14.9, 17.3, 20.5, 29.2, 70.6]),
}


def critical_row(model, selection):
    y, points = simulate(100, n_draws=1)[0], []
    for inference, trim in [("bootstrap", 0), ("bootstrap", 0.15), ("asymptotic", None)]:
        test = PerronUnitRootTest(model, break_selection=selection, trim=trim, max_lags=5)
        test.set_params(inference=inference, n_boot=19_999).fit(y)
        points.append([test.critical_values_[0.05], test.critical_values_[0.1]])
    paper = PUBLISHED[model, selection]
    pairs = [paper[:2], *points[:2], paper[2:], points[2]]
    return [model, selection, *("{:.2f}, {:.2f}".format(*pair) for pair in pairs)]


def rejection_row(name, lags, alpha):
    """As in the paper, a fixed lag is judged by the limit, and a chosen one at T = 100."""
    inference = "bootstrap" if isinstance(lags, str) else "asymptotic"
    kind = PerronUnitRootTest if name == "Perron" else ZivotAndrewsTest
    test, row = kind("slope", lags=lags, max_lags=5, inference=inference, n_boot=9999), []
    for slope, paper in zip(SLOPES, REJECTIONS[name, lags][alpha < 1], strict=True):
        series = simulate(100, ((0.5, 0, slope),), alpha=alpha)
        rate = percent(np.mean([test.fit(y).stationary_ for y in series]))
        row.append(f"{rate} ({'-' if paper is None else paper})")
    return ["size" if alpha == 1 else "power", name, lags, *row]


def lag_row(kind):
    """At T = 40: rejections by default and with two lags, and how often the default warns."""
    row = [f"`{kind.__name__}`"]
    for errors, alpha in [("iid", 0.3), ("iid", 1.0), ("MA(-0.5)", 1.0)]:
        results = []
        for y in simulate(40, errors=errors, alpha=alpha, n_draws=400):
            with warnings.catch_warnings(record=True, action="always") as caught:
                verdicts = [kind(max_lags=most).fit(y).stationary_ for most in (None, 2)]
            results.append([*verdicts, any(w.category is LowPowerWarning for w in caught)])
        row.append(" / ".join(map(percent, np.mean(results, axis=0))))
    return row


def lag_rules():
    kinds = [(ZivotAndrewsTest,), (PerronUnitRootTest,), (LeeStrazicichTest,)]
    header = ["test", "AR(0.3)", "random walk", "walk with MA(-0.5) steps"]
    report("lag_rule_power", header, each(lag_row, kinds))


if __name__ == "__main__":
    lag_rules()
    finite = ["paper, T = 100", "`trim=0`", "`trim=0.15`"]
    header = ["model", "selection", *finite, "paper, limit", "limit, default trim"]
    report("perron_critical_values", header, each(critical_row, PUBLISHED))
    cells = [(*key, alpha) for alpha, key in product([1.0, 0.8], REJECTIONS)]
    header = ["", "test", "lags", *(f"slope change {slope}" for slope in SLOPES)]
    report("perron_rejections", header, each(rejection_row, cells))
