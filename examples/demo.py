"""
A first look
============

Breaks, verdicts, a forecast and a pipeline for real series, with no settings. This is
``python run.py demo``.
"""

from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from sklearn.neighbors import KNeighborsRegressor
from sktime.datasets import load_airline
from sktime.forecasting.compose import make_reduction
from sktime.transformations.difference import Differencer

from skbreak import BreakDetector, BrokenTrendForecaster, Residualizer, UnitRootTest
from skbreak.datasets import (
    load_german_m1,
    load_nelson_plosser,
    load_nile,
    load_real_interest_rate,
)

germany = load_german_m1()["y"].rename("German output per head, log")
all_series = [
    load_nile().rename("Flow of the Nile"),
    load_real_interest_rate().rename("US real interest rate, %"),
    np.log(load_nelson_plosser()["gnp.n"]).rename("US nominal GNP, log"),
    germany,
]
detectors = [BreakDetector().fit(y) for y in all_series]

print("Where does the trend break?")
print(f"  {'':30}{'after':16}{'kind':9}{'size':>9}")
for y, detector in zip(all_series, detectors, strict=True):
    name = y.name
    for change in detector.breaks_.itertuples():
        when = f"{change.date}, to {change.end}" if change.kind == "gradual" else str(change.date)
        print(f"  {name:30}{when:16}{change.kind:9}{change.size:+9.2f}")
        name = ""

print("\nApart from those breaks, do shocks fade?")
for y in all_series:
    test = UnitRootTest().fit(y)
    verdict = "yes: stationary" if test.stationary_ else "not shown: unit root kept"
    print(f"  {y.name:30}{verdict:25}  p = {test.pvalue_:.2f}")

print(f"\nWhat comes next? {germany.name}, with its seasons")
forecaster = BrokenTrendForecaster().fit(germany)
year = [1, 2, 3, 4]
bounds = forecaster.predict_interval(year, coverage=0.95)
for date, value in forecaster.predict(year).items():
    lower, upper = bounds.loc[date]
    print(f"  {date}  {value:.3f}   95% interval {lower:.3f} to {upper:.3f}")

print("\nWhich step helps a model of your own? Airline passengers, each of the last six years")
passengers = load_airline()
learner = make_reduction(KNeighborsRegressor(), window_length=12)
for step in (Differencer(), Residualizer()):
    errors = []
    for end in range(72, 144, 12):
        test = passengers[end : end + 12]
        forecast = (step * learner).fit(passengers[:end]).predict(test.index)
        errors.append((forecast - test).abs().mean())
    print(f"  {step} * nearest neighbours".ljust(40), f"mean error {np.mean(errors):.0f}")

figure, axes = plt.subplots(2, 2, figsize=(13, 8), layout="constrained")
for detector, ax in zip(detectors[:3], axes.flat, strict=False):
    detector.plot(ax=ax)
forecaster.plot(ax=axes[1, 1], fh=range(1, 13))
picture = Path("demo.png").resolve()
figure.savefig(picture, dpi=100)
print(f"\nThe picture is in {picture}")
