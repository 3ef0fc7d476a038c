"""
Daily data through boosted trees
================================

Three years of simulated sales have a week, a year, a December rush and a new branch, and they
grow. Trees cannot forecast a level that they have never seen, so they do better on what is left
once `GLSDetrender` has removed the trend. `BrokenTrendForecaster` needs no features at all.
"""

import numpy as np
import pandas as pd
from sklearn.ensemble import HistGradientBoostingRegressor
from sktime.forecasting.compose import YfromX

from skbreak import BrokenTrendForecaster, GLSDetrender

days = pd.date_range("2021-01-01", "2024-03-31")
t = np.arange(len(days))
trend = 200 + 0.1 * t + 60 * (days >= "2022-09-01")
seasons = 30 * (days.day_of_week >= 5) + 25 * np.sin(2 * np.pi * t / 365.25)
rush = 150 * ((days.month == 12) & (days.day >= 18) & (days.day <= 23))
y = pd.Series(trend + seasons + rush + np.random.default_rng(0).normal(0, 8, len(t)), days)
X = pd.DataFrame({"weekday": days.day_of_week, "day": days.day_of_year, "year": days.year}, days)
train, test = y[:"2023-11-30"], y["2023-12-01":]


def trees():
    return YfromX(HistGradientBoostingRegressor(min_samples_leaf=5, random_state=0))


for name, model in {"trees": trees(), "GLSDetrender() * trees": GLSDetrender() * trees()}.items():
    forecast = model.fit(train, X.loc[train.index]).predict(test.index, X.loc[test.index])
    print(f"{name:24} mean absolute error {(forecast - test).abs().mean():.1f}")

forecaster = BrokenTrendForecaster().fit(train)
error = (forecaster.predict(test.index) - test).abs().mean()
print(f"{'BrokenTrendForecaster()':24} mean absolute error {error:.1f}")
print(forecaster.summary())
forecaster.plot_parts()
