"""
Unit roots in the Nelson-Plosser series
=======================================

Breaks and verdicts for 14 annual US series, beside the p-value of the paper's GLS test.
"""

import numpy as np

from skbreak import GLSUnitRootTest, UnitRootTest
from skbreak.datasets import load_nelson_plosser

levels = load_nelson_plosser()
data = np.log(levels).assign(bnd=levels["bnd"])  # the bond yield stays in levels

print(f"{'series':8}{'breaks after':30}{'p-value':>8}{'GLS test':>10}  verdict")
tests = {name: UnitRootTest().fit(series) for name, series in data.items()}
for name, test in tests.items():
    dates = ", ".join(map(str, test.break_dates_)) or "none"
    paper = GLSUnitRootTest().fit(data[name]).pvalue_
    verdict = "stationary" if test.stationary_ else "unit root not rejected"
    print(f"{name:8}{dates:30}{test.pvalue_:8.3f}{paper:10.3f}  {verdict}")

# %%
# The summary says which part of the test decided.

print()
print(tests["ur"].summary())
tests["ur"].plot()
