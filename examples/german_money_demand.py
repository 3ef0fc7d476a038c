"""Did German money demand survive the monetary union of July 1990?"""

import numpy as np
import pandas as pd

from skbreak import AraiKurozumiTest
from skbreak.datasets import load_german_m1

raw = load_german_m1()[["m", "y", "R"]]

# The series are not seasonally adjusted, and the pattern changed with the union. Take each
# quarter's mean deviation from a centred one-year average, before and after, and remove it.
average = raw.rolling(5, center=True).apply(lambda window: window @ np.array([1, 2, 2, 2, 1]) / 8)
after = raw.index > pd.Period("1990Q2")
seasonal = (raw - average).groupby([after, raw.index.quarter]).transform("mean")
data = raw - seasonal + seasonal.groupby(after).transform("mean")
X, money = data[["y", "R"]], data["m"]

tests = {
    "no break": AraiKurozumiTest(n_breaks=0),
    "level shift at the union": AraiKurozumiTest(break_dates="1990Q2"),
    "regime shift at the union": AraiKurozumiTest("regime", break_dates="1990Q2"),
    "level shift, date estimated": AraiKurozumiTest(trim=0.1),
}
for name, test in tests.items():
    test.set_params(inference="bootstrap").fit(X, money)
    dates = ", ".join(map(str, test.break_dates_))
    print(f"{name:30}{dates:8}V = {test.test_statistic_:.3f}  p = {test.pvalue_:.3f}")

print()
print(tests["regime shift at the union"].summary())
