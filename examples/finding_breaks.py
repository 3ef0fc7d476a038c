"""
Finding breaks
==============

The detector needs no settings. It tells a jump from a kink and from a gradual shift, and all of
them from seasons and outliers.
"""

import numpy as np
import pandas as pd

from skbreak import BreakDetector
from skbreak.datasets import load_nelson_plosser, load_real_interest_rate, load_us_macro

detector = BreakDetector().fit(load_real_interest_rate())
print(detector.summary())
print(detector.break_intervals())
detector.plot(intervals=True)

# %%
# The Depression is a gradual shift, and the dotted lines are a change that just fell short.

detector = BreakDetector().fit(np.log(load_nelson_plosser()["ip"]))
print(detector.breaks_, detector.possible_breaks_, sep="\n")
detector.plot()

# %%
# Inflation is the slope of the log of prices, so its changes are kinks.

BreakDetector().fit(np.log(load_us_macro()["cpi"])).plot()

# %%
# A made-up series with growing seasons, a step, a passing shock and a gap.

t = np.arange(180)
level = 100 + 0.5 * t - 25 * (t >= 110) + np.random.default_rng(0).normal(0, 2, len(t))
sales = level * (1 + 0.1 * np.sin(2 * np.pi * t / 12)) - 40 * (abs(t - 50) <= 1)
sales[140:148] = np.nan
y = pd.Series(sales, pd.period_range("2005-01", periods=len(t), freq="M"), name="sales")
detector = BreakDetector().fit(y)
print(detector.summary())
detector.plot()
