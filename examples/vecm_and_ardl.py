"""
Break terms in statsmodels' VECM and ARDL
=========================================

skbreak dates a shift in German money demand and tests for cointegration with it. statsmodels then
fits a system and a single equation, with the shift as a regressor.

**Their critical values assume no break.** Those of Johansen's rank tests and of the ARDL bounds
test do not hold with a shift among the terms, so take the verdict from the tests here.
"""

import pandas as pd
from statsmodels.tsa.ardl import ARDL
from statsmodels.tsa.vector_ar.vecm import VECM

from skbreak import AraiKurozumiTest, BreakFeatures, GregoryHansenTest
from skbreak.datasets import load_german_m1

data = load_german_m1()[["m", "y", "R"]]
money = data["m"]

# The series are not seasonally adjusted. The dummies stay outside the long-run relation.
seasons = pd.DataFrame({f"q{q}": 1.0 * (data.index.quarter == q) for q in (1, 2, 3)}, data.index)
X, outside = data[["y", "R"]].join(seasons), {"short_run": list(seasons)}

relation = AraiKurozumiTest(trim=0.1, inference="bootstrap", **outside).fit(X, money)
print(f"The level shifts after {relation.break_dates_[0]}.")
print(f"Null of cointegration with that shift: p = {relation.pvalue_:.2f}")
for n_breaks, name in enumerate(["Engle-Granger", "Gregory-Hansen"]):
    test = GregoryHansenTest(n_breaks=n_breaks, trim=0.1, **outside).fit(X, money)
    print(f"Null of no cointegration, {name}: p = {test.pvalue_:.2f}")

# What follows takes cointegration as given, and its standard errors take the date as known.
terms = BreakFeatures("level", trend="c", break_dates=relation.break_dates_)
step = terms.fit_transform(money)[["level_1"]]
pulse = step.diff().fillna(0.0).add_prefix("pulse_")

# The step goes into the relation. The pulse takes up each series' jump at the break.
system = VECM(data, exog=pulse, exog_coint=step, k_ar_diff=4, deterministic="co", seasons=4).fit()
single = ARDL(money, 5, data[["y", "R"]], 5, fixed=step.join(pulse).join(seasons)).fit()

sums = single.params.groupby(single.params.index.str.split(".").str[0]).sum()
rows = ["y", "R", "level_1"]
long_run = {
    "Arai-Kurozumi": relation.coef_[rows],
    "VECM": [*-system.beta[1:, 0], -system.det_coef_coint[0, 0]],
    "ARDL": sums[rows] / (1 - sums["m"]),
}
print(f"\nLong-run coefficients\n{pd.DataFrame(long_run, rows).round(2)}")

ours = relation.error_correction_fit(lags=4).adjustments["coef"]
adjustments = pd.DataFrame({"Arai-Kurozumi": ours, "VECM": system.alpha[:, 0]})
print(f"\nEach series' adjustment\n{adjustments.round(2)}")
print("\nThe critical values of statsmodels' rank and bounds tests assume no break.")
relation.plot()
