"""Daily forecasts against Prophet and MSTL.

    python run.py bench daily FOLDER

FOLDER holds a CSV file for each series, with a column of dates and then one of values.
"""

import logging
import os
import sys
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
from _report import percent, report
from prophet import Prophet
from statsforecast.models import MSTL

from skbreak import BrokenTrendForecaster

HORIZON = 90
ORIGINS = (90, 190, 290, 390)  # days before the end


def ours(train, dates):
    forecaster = BrokenTrendForecaster().fit(train)
    lower, upper = forecaster.predict_interval(dates, coverage=0.95).to_numpy().T
    return forecaster.predict(dates).to_numpy(), lower, upper


def prophet(train, dates):
    model = Prophet(interval_width=0.95).fit(pd.DataFrame({"ds": train.index, "y": train.array}))
    forecast = model.predict(pd.DataFrame({"ds": dates}))
    return forecast[["yhat", "yhat_lower", "yhat_upper"]].to_numpy().T


def mstl(train, dates):
    forecast = MSTL([7, 365]).forecast(train.to_numpy(), len(dates), level=[95])
    return [np.asarray(forecast[name]) for name in ("mean", "lo-95", "hi-95")]


METHODS = {"`BrokenTrendForecaster()`": ours, "Prophet": prophet, "`MSTL([7, 365])`": mstl}


def processor_seconds():
    """Count child processes too, as Prophet fits in one."""
    return sum(os.times()[:4])


def score(method, y, origin):
    train = y.iloc[:-origin]
    test = y.iloc[len(train) :].iloc[:HORIZON]
    start = processor_seconds()
    mean, lower, upper = method(train, test.index)
    seconds = processor_seconds() - start
    actual = test.to_numpy()
    scale = train.diff(7).abs().mean()
    miss = np.abs(actual - actual.clip(lower, upper))
    error = np.abs(mean - actual).mean() / scale
    return error, (upper - lower + 40 * miss).mean() / scale, np.mean(miss == 0), seconds


def main(folder):
    paths = sorted(Path(folder).glob("*.csv"))
    series = [pd.read_csv(p, index_col=0, parse_dates=True).iloc[:, 0].astype(float) for p in paths]
    scores = {}
    for name, method in METHODS.items():
        score(method, series[0], ORIGINS[0])  # compiles
        scores[name] = np.array([[score(method, y, o) for o in ORIGINS] for y in series]).mean(1)
    rows = []
    times = []
    for name, table in scores.items():
        error, interval, cover, seconds = table.mean(axis=0)
        ratio = seconds / scores["Prophet"][:, 3].mean()
        rows.append([name, f"{error:.3f}", f"{interval:.2f}", percent(cover)])
        times.append([name, f"{ratio:.2f}"])
    report("daily", ["method", "error", "interval score", "95% cover"], rows)
    report("daily_time", ["method", "time over Prophet's"], times)
    rows = [[p.stem, *(f"{t[i, 0]:.2f}" for t in scores.values())] for i, p in enumerate(paths)]
    report("daily_series", ["error", *METHODS], rows)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    warnings.simplefilter("ignore")
    logging.getLogger("cmdstanpy").disabled = True
    main(sys.argv[1])
