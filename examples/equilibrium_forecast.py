"""
Forecasting with a long-run relation that shifts
================================================

A simulated price follows its cost, and in 2010 both the margin and the pass-through change. A price
that is out of line will come back, which helps a forecast, but only if the relation is today's.
"""

import warnings

import numpy as np
import pandas as pd
from scipy.signal import lfilter
from sktime.forecasting.compose import ColumnEnsembleForecaster
from sktime.forecasting.naive import NaiveForecaster

from skbreak import AraiKurozumiTest, EquilibriumError

rng = np.random.default_rng(0)
months = pd.period_range("2005-01", periods=150, freq="M")


def simulated_market():
    cost = 50 + 0.3 * rng.standard_normal(150).cumsum()
    relation = np.where(months.year < 2010, 10 + cost, 1.5 * cost - 8)
    price = relation + lfilter([1], [1, -0.5], rng.standard_normal(150))
    return pd.DataFrame({"price": price, "cost": cost}, months)


markets = [simulated_market() for _ in range(12)]

# The error returns to its mean, and the cost stays where it is. No future value is used.
parts = ColumnEnsembleForecaster(
    [("error", NaiveForecaster("mean"), "price"), ("cost", NaiveForecaster("last"), "cost")]
)
stable = AraiKurozumiTest(n_breaks=0, inference="bootstrap", n_boot=9)
forecasters = {
    "the last price": NaiveForecaster("last"),
    "a relation with no break": EquilibriumError(stable, target="price") * parts,
    "EquilibriumError()": EquilibriumError(target="price") * parts,
}
for name, forecaster in forecasters.items():
    with warnings.catch_warnings(action="ignore"):  # a relation with no break is often rejected
        forecasts = [forecaster.fit(data[:-6]).predict(range(1, 7)) for data in markets]
    misses = pd.concat(forecasts)["price"] - pd.concat(data[-6:] for data in markets)["price"]
    print(f"{name:26} mean absolute error {misses.abs().mean():.2f}")

test = EquilibriumError(target="price").fit(markets[0]).test_
adjustment = test.error_correction()
print(f"\nThe relation shifts after {test.break_dates_[0]}.")
print(adjustment.round(3))
print(f"Half of a gap closes in {adjustment.attrs['half_life']:.1f} months.")
test.plot()
