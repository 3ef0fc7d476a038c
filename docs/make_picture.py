"""Draw the picture in the README."""

from pathlib import Path

from skbreak import BrokenTrendForecaster, UnitRootTest
from skbreak.datasets import load_german_m1

y = load_german_m1()["y"].rename("real GNP per head, log")
ax = BrokenTrendForecaster().fit(y).plot(fh=range(1, 13), intervals=True)
test = UnitRootTest().fit(y)
verdict = "rejected" if test.stationary_ else "not rejected"
ax.set_title(f"Germany: unit root {verdict} (p = {test.pvalue_:.2f})", loc="left")
ax.legend(ncols=2, loc="lower right", fontsize="small", frameon=False)
ax.figure.set_size_inches(8, 3)
ax.figure.savefig(Path(__file__).with_name("picture.png"), dpi=100)
