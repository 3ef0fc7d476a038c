"""Series as businesses hold them. Each case takes a random generator and tells if it went right.

The tests run each on a few seeds, and benchmarks/seasons.py on many.
"""

import numpy as np
import pandas as pd

from skbreak import BreakDetector, BrokenTrendForecaster, UnitRootTest


def dated(values, start="2021-01-01", freq="D"):
    return pd.Series(values, pd.date_range(start, periods=len(values), freq=freq), dtype=float)


def forecast(y, steps):
    return BrokenTrendForecaster().fit(y).predict(np.arange(1, steps + 1))


def weather(rng, n):
    return dated(15 - 9 * np.cos(2 * np.pi * np.arange(n) / 365.25) + rng.normal(0, 2.5, n))


def in_december(index, first, last):
    return (index.month == 12) & (index.day >= first) & (index.day <= last)


def winter_is_forecast_in_summer(rng):
    return abs(forecast(weather(rng, 1278), 182).iloc[-1] - 6) < 1


def a_year_is_no_unit_root(rng):
    return UnitRootTest().fit(weather(rng, 1461)).stationary_


def a_step_shows_under_a_year(rng):
    y = weather(rng, 1096) + 3 * (np.arange(1096) >= 600)
    found = BreakDetector().fit(y).break_indices_
    return len(found) == 1 and abs(found[0] - 600) <= 10


def a_step_shows_in_16_day_data(rng):
    t = np.arange(240)
    y = 0.2 * np.sin(2 * np.pi * 16 * t / 365.25) + rng.normal(0, 0.04, 240) - 0.15 * (t >= 130)
    found = BreakDetector().fit(dated(0.5 + y, "2005-01-01", "16D")).break_indices_
    return len(found) == 1 and abs(found[0] - 130) <= 1


def a_december_rush_comes_back(rng):
    y = dated(100 + rng.normal(0, 8, 1095))
    ahead = forecast(y * np.where(in_december(y.index, 18, 23), 5, 1), 365)
    rush = in_december(ahead.index, 18, 23)
    return abs(ahead[:90] - 100).max() < 6 and abs(ahead[rush].mean() - 500) < 30


def a_christmas_dip_leaves_the_interval_narrow(rng):
    y = dated(1400 + rng.normal(0, 20, 1095))
    y[in_december(y.index, 24, 31)] -= np.tile(np.linspace(400, 100, 8), 3)
    bounds = BrokenTrendForecaster().fit(y).predict_interval(np.arange(1, 91), coverage=0.95)
    return np.abs(bounds.to_numpy() - [1360, 1440]).max() < 20


def a_passing_event_is_no_slope(rng):
    y = dated(100 + rng.normal(0, 5, 300))
    y.iloc[-20:] += 300 * 0.7 ** np.arange(20)
    return abs(forecast(y, 60) - 100).max() < 4


def weekly_peaks_come_back(rng):
    week = np.arange(143 + 12) % 52
    peaks = 20 * (week == 43) + 32 * (week == 47)
    y = dated(46 + peaks[:143] + rng.normal(0, 1.5, 143), "2010-02-05", "W-FRI")
    return abs(forecast(y, 12) - 46 - peaks[143:]).max() < 4


def the_first_of_the_month_comes_back(rng):
    y = dated(100 + rng.normal(0, 8, 1095))
    ahead = forecast(y + 200 * (y.index.day == 1), 90)
    return abs(ahead - 100 - 200 * (ahead.index.day == 1)).max() < 8


def fading_sales_stay_above_zero(rng):
    ahead = forecast(dated(rng.poisson(500 * 0.93 ** np.arange(48)), freq="MS"), 12)
    return ahead.min() >= 0 and ahead.max() <= 25 and ahead.iloc[-1] <= 15


def sparse_demand_is_forecast_at_its_mean(rng):
    y = dated(rng.integers(1, 20, 120) * (rng.random(120) < 0.15), freq="W")
    return abs(forecast(y, 12) / y.mean() - 1).max() < 0.3


CASES = [
    winter_is_forecast_in_summer,
    a_year_is_no_unit_root,
    a_step_shows_under_a_year,
    a_step_shows_in_16_day_data,
    a_december_rush_comes_back,
    a_christmas_dip_leaves_the_interval_narrow,
    a_passing_event_is_no_slope,
    weekly_peaks_come_back,
    the_first_of_the_month_comes_back,
    fading_sales_stay_above_zero,
    sparse_demand_is_forecast_at_its_mean,
]
