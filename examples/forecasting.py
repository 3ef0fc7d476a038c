"""
Forecasting a raw series
========================

The airline passengers of Box and Jenkins have a trend, and seasons that grow with it. The default
forecaster needs to be told neither. The last two years are held out.
"""

import numpy as np
from sktime.datasets import load_airline

from skbreak import BrokenTrendForecaster

y = load_airline()
train, test = y[:-24], y[-24:]
forecaster = BrokenTrendForecaster().fit(train)
print(forecaster.models_[["weight", "trend", "onward_slope"]].head(3).round(2))

error = (forecaster.predict(test.index) - test).abs().mean()
naive = (np.tile(train[-12:], 2) - test).abs().mean()
print(f"mean absolute error {error:.0f}, and {naive:.0f} for the seasonal naive forecast")

ax = forecaster.plot(fh=test.index)
ax.plot(test.index.to_timestamp(), test, color="black", linewidth=1, label="held out")
ax.legend(loc="upper left", fontsize="small", ncols=3)
