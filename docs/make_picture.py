"""Draw the pictures of the README and the tutorial."""

from pathlib import Path

import matplotlib.pyplot as plt
from sklearn.model_selection import GridSearchCV, TimeSeriesSplit

from skbreak import BreakDetector, BrokenTrendForecaster, UnitRootTest
from skbreak.datasets import load_german_m1, load_real_interest_rate


def new_axes():
    return plt.subplots(figsize=(8, 3.4), layout="constrained")[1]


def save(ax, name):
    ax.figure.savefig(Path(__file__).with_name(name), dpi=100)


y = load_german_m1()["y"].rename("real GNP per head, log")
ax = BrokenTrendForecaster().fit(y).plot(ax=new_axes(), fh=range(1, 13), intervals=True)
test = UnitRootTest().fit(y)
verdict = "rejected" if test.stationary_ else "not rejected"
ax.set_title(f"Germany: unit root {verdict} (p = {test.pvalue_:.2f})", loc="left")
ax.legend(ncols=2, loc="lower right", fontsize="small", frameon=False)
ax.set_ylim(top=9.35)  # the legend no longer needs room above
save(ax, "picture.png")

save(BreakDetector().fit(load_real_interest_rate()).plot(ax=new_axes()), "tutorial.png")

counts = [0, 1, 2, 3, 4]
search = GridSearchCV(BreakDetector(), {"n_breaks": counts}, cv=TimeSeriesSplit(3, test_size=6))
scores = search.fit(load_real_interest_rate()).cv_results_["mean_test_score"]
ax = plt.subplots(figsize=(5, 2.6), layout="constrained")[1]
ax.plot(counts, scores, marker="o")
ax.set(xlabel="n_breaks", ylabel="mean score", xticks=counts)
ax.spines[["top", "right"]].set_visible(False)
save(ax, "tutorial_score.png")
