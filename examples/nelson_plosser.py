"""Breaks and unit-root verdicts for the 14 Nelson-Plosser series."""

import numpy as np

from skbreak import GLSUnitRootTest
from skbreak.datasets import load_nelson_plosser

levels = load_nelson_plosser()
data = np.log(levels).assign(bnd=levels["bnd"])  # the bond yield stays in levels

print("The first run compiles for about ten seconds.\n", flush=True)
print(f"{'series':8}{'breaks after':30}{'MZa':>8}{'p-value':>9}  verdict")
tests = {name: GLSUnitRootTest().fit(series) for name, series in data.items()}
for name, test in tests.items():
    dates = ", ".join(map(str, test.break_dates_)) or "none"
    verdict = "stationary" if test.stationary_ else "unit root not rejected"
    print(f"{name:8}{dates:30}{test.test_statistic_:8.2f}{test.pvalue_:9.3f}  {verdict}")

print()
print(tests["cpi"].summary())
