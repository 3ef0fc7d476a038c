"""
scikit-learn pipelines
======================

Predict US consumption from income and the interest rate, around broken trends.
"""

import numpy as np
import pandas as pd
from sklearn.compose import ColumnTransformer
from sklearn.linear_model import LinearRegression, Ridge
from sklearn.model_selection import GridSearchCV, TimeSeriesSplit
from sklearn.pipeline import make_pipeline

from skbreak.datasets import load_us_macro
from skbreak.sklearn import BreakFeatures, DetrendedRegressor, GLSDetrender

data = load_us_macro()
X, y = data[["tbilrate"]].assign(income=np.log(data["realdpi"])), np.log(data["realcons"])
train, test = slice(None, -12), slice(-12, None)

# Detrend a regressor and the target. Pandas output carries the dates from step to step.
columns = ColumnTransformer([("flat", GLSDetrender(), ["income"])], remainder="passthrough")
pipeline = make_pipeline(columns, DetrendedRegressor(Ridge(1e-3))).set_output(transform="pandas")
prefix = "detrendedregressor__detrender__"
grid = [
    {prefix + "n_breaks": [0, 1, 2], prefix + "model": ["slope", "both"]},
    {prefix + "break_dates": [["1973Q1"], ["1973Q1", "2000Q4"]]},
]
search = GridSearchCV(
    pipeline, grid, cv=TimeSeriesSplit(3, test_size=12), scoring="neg_mean_absolute_error"
).fit(X[train], y[train])
print(search.best_params_)
print(f"detrended: mean absolute error {-search.score(X[test], y[test]):.4f}")

# Or give the breaks to the model as regressors. Here the time is a column.
table = X.reset_index()
features = BreakFeatures(n_breaks=1, time_column="quarter", keep_original_columns=True)
model = make_pipeline(features, LinearRegression()).fit(table[train], y[train])
print(f"features:  mean absolute error {np.abs(model.predict(table[test]) - y[test]).mean():.4f}")

predictions = {"detrended": search.predict(X[test]), "features": model.predict(table[test])}
table = pd.DataFrame(predictions, y[test].index).reindex(y.index[-40:]).assign(actual=y)
table.plot(title="US real consumption, log")
