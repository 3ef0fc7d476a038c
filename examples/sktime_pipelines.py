"""
sktime pipelines
================

Four ways to forecast US output into the recession of 2008, and a grid search.
"""

import numpy as np
import pandas as pd
from sklearn.linear_model import LinearRegression
from sktime.forecasting.compose import ForecastingPipeline, YfromX
from sktime.forecasting.model_selection import ForecastingGridSearchCV
from sktime.forecasting.naive import NaiveForecaster
from sktime.split import ExpandingWindowSplitter

from skbreak import BreakFeatures, BrokenTrendForecaster, GLSDetrender, Stationarizer
from skbreak.datasets import load_us_macro

y = np.log(load_us_macro()["realgdp"])
train, test, fh = y[:-8], y[-8:], np.arange(1, 9)

models = {
    "detrended": GLSDetrender("slope", n_breaks=1) * NaiveForecaster(),
    "stationarized": Stationarizer() * NaiveForecaster("mean"),
    "features": ForecastingPipeline([BreakFeatures(n_breaks=1), YfromX(LinearRegression())]),
    "forecaster": BrokenTrendForecaster(),
}
forecasts = {name: model.fit(train).predict(fh) for name, model in models.items()}
print(pd.DataFrame({"actual": test, **forecasts}).round(3))
pd.DataFrame({"actual": y[-32:], **forecasts}).plot(title="US real GDP, log")

forecaster = models["forecaster"].update(test)
print(forecaster.predict_interval([1, 4, 12], coverage=0.9).round(3))

grid = [
    {"GLSDetrender__n_breaks": [0, 1, 2], "GLSDetrender__model": ["slope", "both"]},
    {"GLSDetrender__break_dates": [["1973Q1"], ["1973Q1", "2000Q4"]]},  # early folds skip 2000Q4
]
folds = ExpandingWindowSplitter(fh=[1, 4], initial_window=140, step_length=25)
search = ForecastingGridSearchCV(GLSDetrender() * NaiveForecaster(), folds, grid).fit(train)
print(search.best_params_)
