"""
A whole study: orders, cointegration and adjustment
===================================================

Did German money demand survive the monetary union of July 1990? First come the series' orders of
integration. Two tests with opposite nulls are then run on the relation, and on two walks that have
nothing in common. Last comes the speed at which money returns to its relation.
"""

import numpy as np
import pandas as pd

from skbreak import AraiKurozumiTest, GregoryHansenTest, integration_table
from skbreak.datasets import load_german_m1

raw = load_german_m1()[["m", "y", "R"]]

# The series are not seasonally adjusted, and the pattern changed with the union. Take each
# quarter's mean deviation from a centred one-year average, before and after, and remove it.
average = raw.rolling(5, center=True).apply(lambda window: window @ np.array([1, 2, 2, 2, 1]) / 8)
after = raw.index > pd.Period("1990Q2")
seasonal = (raw - average).groupby([after, raw.index.quarter]).transform("mean")
data = raw - seasonal + seasonal.groupby(after).transform("mean")
X, money = data[["y", "R"]], data["m"]
print(integration_table(data), end="\n\n")

VERDICTS = {  # by whether Gregory-Hansen rejects, and whether Arai-Kurozumi does
    (True, False): "cointegrated",
    (False, True): "not cointegrated",
    (False, False): "the data cannot tell",
    (True, True): "the tests conflict: try another model",
}


def both_tests(name, X, y, **model):
    none = GregoryHansenTest(**model).fit(X, y)
    some = AraiKurozumiTest(inference="bootstrap", **model).fit(X, y)
    verdict = VERDICTS[none.cointegrated_, not some.cointegrated_]
    print(
        f"{name:30}{some.break_dates_[0]!s:8}{none.pvalue_:>14.3f}{some.pvalue_:>15.3f}  {verdict}"
    )
    return none


print(f"{'p-values':30}{'break':8}Gregory-Hansen  Arai-Kurozumi")
both_tests("level shift at the union", X, money, break_dates="1990Q2")
regime = both_tests("regime shift at the union", X, money, model="regime", break_dates="1990Q2")
both_tests("level shift, date estimated", X, money, trim=0.1)

# Arai-Kurozumi alone would call most such pairs cointegrated, since it only fails to reject.
walks = np.random.default_rng(0).standard_normal((2, len(money))).cumsum(axis=1)
both_tests("two unrelated walks", *walks)

print()
print(regime.summary())

# The tests leave cointegration open. This step takes it as given.
adjustment = regime.error_correction()
print(f"\n{adjustment.round(3)}\nHalf-life: {adjustment.attrs['half_life']:.1f} quarters")
regime.plot()
