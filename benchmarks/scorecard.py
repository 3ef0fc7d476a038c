"""Score the defaults on a corpus of real series.

    python benchmarks/scorecard.py FOLDER [SECTION ...]

docs/scorecard.md says what FOLDER holds. A ratio of errors is a geometric mean, over the series of
a collection and then over the collections.
"""

import sys
import warnings
from functools import partial
from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd
from _report import percent, report
from numpy.lib.stride_tricks import sliding_window_view
from scipy.signal import lfilter
from sklearn.ensemble import HistGradientBoostingRegressor
from sklearn.linear_model import Ridge
from sklearn.model_selection import GridSearchCV, TimeSeriesSplit
from sktime.forecasting.compose import YfromX
from statsmodels.tsa.ar_model import ar_select_order
from statsmodels.tsa.stattools import adfuller

import skbreak
from skbreak.sklearn import DetrendedRegressor

# The season, the horizon and the learners' lags, by frequency.
SETTINGS = {"Y": (1, 6, 3), "Q": (4, 8, 4), "M": (12, 12, 12), "W": (52, 13, 8), "D": (7, 28, 14)}
PLAIN_STEPS = ["none", "line", "difference", "seasonal difference"]
OUR_STEPS = ["GLSDetrender", "Stationarizer", "Residualizer"]


def read(folder, every=1):
    """Each file's frame, with one in `every` of its columns."""
    frames = {}
    for path in sorted(folder.glob("*.csv")):
        frame = pd.read_csv(path, index_col=0, dtype={0: str}).iloc[:, ::every]
        first = frame.index[0]
        freq = {4: "Y", 6: "Q", 7: "M", 10: "D", 21: "W"}[len(first)]
        start = pd.Period(first.split("/")[-1], freq)
        frames[path.stem] = frame.set_axis(pd.period_range(start, periods=len(frame)))
    return frames


def splits(folder, every=1):
    """Yield each collection's name, training frame and test frame, from two origins."""
    for name, frame in read(folder / "collections", every).items():
        horizon = SETTINGS[frame.index.freqstr[0]][1]
        for back in (horizon, 5 * horizon // 2):
            if len(frame) - back >= 20:
                yield name, frame[:-back], frame[-back:][:horizon]


def error(forecast, truth) -> float:
    return max(np.abs(np.asarray(forecast) - np.asarray(truth)).mean(), 1e-12)


def trees() -> HistGradientBoostingRegressor:
    return HistGradientBoostingRegressor(max_iter=60, max_leaf_nodes=15, early_stopping=False)


def prepare(name: str, y: pd.Series, future: pd.Index):
    x, n = y.to_numpy(), len(y)
    if name == "none":
        return x, lambda path: path
    if name == "line":
        line = np.polyval(np.polyfit(np.arange(n), x, 1), np.arange(n + len(future)))
        return x - line[:n], lambda path: path + line[n:]
    if name in OUR_STEPS:
        step = getattr(skbreak, name)()
        rest = step.fit_transform(y).dropna().to_numpy()
        return rest, lambda path: step.inverse_transform(pd.Series(path, future)).to_numpy()
    lag = 1 if name == "difference" else SETTINGS[y.index.freqstr[0]][0]

    def add_up(path: np.ndarray) -> np.ndarray:
        values = list(x)
        for change in path:
            values.append(values[-lag] + change)
        return np.array(values[n:])

    return x[lag:] - x[:-lag], add_up


def roll(predict, windows: np.ndarray, horizon: int) -> np.ndarray:
    """Forecast each row of `windows` recursively."""
    lags = windows.shape[1]
    for _ in range(horizon):
        windows = np.column_stack([windows, predict(windows[:, -lags:])])
    return windows[:, lags:]


def nearest(X, y, window):
    return y[np.argsort(((X - window) ** 2).sum(axis=1))[:5]].mean()


def learn(series: list[np.ndarray], lags: int, horizon: int) -> dict[str, np.ndarray]:
    """Forecast by two learners for each series, and by one for them all."""
    rows = [sliding_window_view(z, lags + 1) for z in series]
    last = np.array([z[-lags:] for z in series])
    pooled = np.vstack(rows)
    paths = {"neighbours": [], "ridge": []}
    for own, window in zip(rows, last[:, None], strict=True):
        X, y = own[:, :-1], own[:, -1]
        ridge = Ridge().fit(X, y)
        paths["neighbours"].append(roll(partial(nearest, X, y), window, horizon)[0])
        paths["ridge"].append(roll(ridge.predict, window, horizon)[0])
    paths["pooled trees"] = roll(trees().fit(pooled[:, :-1], pooled[:, -1]).predict, last, horizon)
    return paths


def steps(folder):
    """The error of a learner on lags after each step, over its error after differencing."""
    names = PLAIN_STEPS + OUR_STEPS
    rows = []
    for collection, train, test in splits(folder):
        lags = SETTINGS[train.index.freqstr[0]][2]
        for name in names:
            prepared = [prepare(name, y, test.index) for _, y in train.items()]
            scales = [(rest.mean(), rest.std() or 1.0) for rest, _ in prepared]
            series = [
                (rest - mean) / std for (rest, _), (mean, std) in zip(prepared, scales, strict=True)
            ]
            for paths in learn(series, lags, len(test)).values():
                for path, (_, undo), (mean, std), column in zip(
                    paths, prepared, scales, test, strict=True
                ):
                    rows.append(
                        (collection, name, np.log(error(undo(path * std + mean), test[column])))
                    )
    logs = pd.DataFrame(rows).pivot_table(index=0, columns=1, values=2)[names]
    ratios = np.exp(logs.sub(logs["difference"], axis=0))
    return with_mean(ratios)


def with_mean(ratios):
    return pd.concat([ratios, np.exp(np.log(ratios).mean()).to_frame("mean").T])


def tables(folder: Path) -> pd.Series:
    """The error of `DetrendedRegressor` over that of what a user would do without it.

    On calendar and weather features that is trees with the row number as one more feature. With
    the observed lags 1 and 7 among the features, it is the bare regressor.
    """
    rows = []
    for name, table in read(folder / "tables").items():
        y = table.pop("y")
        calendar = table.assign(weekday=y.index.dayofweek, day=y.index.dayofyear)
        lagged = calendar.assign(lag_1=y.shift(1), lag_7=y.shift(7))[7:]
        cases = {
            "trees, calendar": (trees, calendar, calendar.assign(row=np.arange(len(y)))),
            "trees, lags": (trees, lagged, lagged),
            "ridge, lags": (Ridge, lagged, lagged),
        }
        for back in (28, 130, 230, 330):
            for case, (learner, ours, theirs) in cases.items():
                train, test = ours.index[:-back], ours.index[-back:][:28]
                errors = [
                    error(model.fit(X.loc[train], y[train]).predict(X.loc[test]), y[test])
                    for model, X in ((DetrendedRegressor(learner()), ours), (learner(), theirs))
                ]
                rows.append((name, case, np.log(errors[0] / errors[1])))
    logs = pd.DataFrame(rows).pivot_table(index=0, columns=1, values=2)
    return with_mean(np.exp(logs))


def forecasts(folder, every=1):
    """The forecaster's error over the seasonal naive one's, and the cover of its 90% intervals."""
    rows = []
    for collection, train, test in splits(folder, every):
        season = SETTINGS[train.index.freqstr[0]][0]
        for column, y in train.items():
            fit = skbreak.BrokenTrendForecaster().fit(y)
            low, high = fit.predict_interval(test.index, coverage=0.9).to_numpy().T
            truth = test[column].to_numpy()
            naive = error(np.resize(y[-season:], len(truth)), truth)
            if naive > 1e-12:
                ratio = error(fit.predict(test.index), truth) / naive
                rows.append((collection, np.log(ratio), np.mean((low <= truth) & (truth <= high))))
    means = pd.DataFrame(rows, columns=["", "error", "90% cover"]).groupby("").mean()
    means.loc["mean"] = means.mean()
    return means.assign(error=np.exp(means["error"]))


def is_kept(date, others, n_obs):
    return (np.abs(others - date) <= max(2, n_obs // 50)).any()


def are_kept(dates, others, n_obs):
    return all(is_kept(date, others, n_obs) for date in dates[dates < 0.8 * n_obs])


def strong_breaks_kept(fits, y):
    """Whether each change with evidence above 2 is still there one observation later."""
    for fit, later in pairwise(fits):
        for date in y.index.get_indexer(fit.breaks_.query("evidence > 2")["date"]) + 1:
            yield is_kept(date, later.break_indices_, len(y))


def dates(folder, every=2):
    """How often one more observation changes the old dates, and a planted change is found.

    Old dates are those in the first 80% of the series. A planted step is 5 or 10 robust standard
    deviations of the series' own changes, and a planted kink is one of them a period.
    """
    rng, rows, strong = np.random.default_rng(0), [], []
    for frame in read(folder / "collections", every).values():
        for _, y in frame.items():
            n = len(y)
            fresh = [skbreak.BreakDetector().fit(y[: n - k]) for k in range(5, -1, -1)]
            found = [fit.break_indices_ for fit in fresh]
            strong += strong_breaks_kept(fresh, y)
            moved = [not (are_kept(a, b, n) and are_kept(b, a, n)) for a, b in pairwise(found)]
            row = {"old dates change": np.mean(moved)}
            changes = np.diff(y - np.nan_to_num(np.asarray(fresh[-1].seasonal_, float)))
            spread = 1.48 * np.median(np.abs(changes - np.median(changes)))
            for name, size, is_kink in (
                ("step of 5", 5, False),
                ("step of 10", 10, False),
                ("kink", 1, True),
            ):
                at = rng.integers(n // 5, 4 * n // 5)
                after = (np.arange(n) >= at).astype(float)
                planted = (
                    rng.choice([-1, 1]) * size * spread * (after.cumsum() if is_kink else after)
                )
                found = skbreak.BreakDetector().fit(y + planted).break_indices_
                row[f"{name} found"] = (
                    np.abs(found - at) <= (max(3, n // 20) if is_kink else 1)
                ).any()
            rows.append(row | {"changes a series": len(fresh[-1].breaks_)})
    return pd.DataFrame(rows).assign(**{"evidence above 2 stays": np.mean(strong)}).mean()


def verdicts(folder: Path) -> pd.Series:
    """Rejections at 5% on twins of the real series, whose order of integration is known.

    A twin's steps follow the autoregression that AIC picks for a series' own, with the same shocks
    under random signs. Its level gives the size, and its steps give the power.
    """
    warnings.filterwarnings("ignore", "adfuller currently")  # importing statsmodels turns it on
    rng, rows = np.random.default_rng(0), []
    for frame in read(folder / "collections").values():
        for _, y in frame.items():
            if y.index.freqstr[0] not in "YQM" or skbreak.BreakDetector().fit(y).periods_:
                continue
            changes = np.diff(np.log(y) if (y > 0).all() else y)
            fit = ar_select_order(changes, 4, "aic").model.fit()
            phi, shocks = fit.params[1:], fit.resid
            if not -1 < phi.sum() < 0.85:
                continue
            for _ in range(3):
                drawn = np.r_[rng.choice(shocks, 30), shocks * rng.choice([-1, 1], len(shocks))]
                twin = lfilter([1], np.r_[1, -phi], drawn)[30:] + changes.mean()
                test = skbreak.UnitRootTest(n_boot=99, random_state=len(rows))
                rows.append(
                    {
                        "size": test.fit(twin.cumsum()).stationary_,
                        "power": test.fit(twin).stationary_,
                        "size of adfuller": adfuller(twin.cumsum(), regression="ct")[1] < 0.05,
                        "power of adfuller": adfuller(twin)[1] < 0.05,
                    }
                )
    print(len(rows), "twins")
    return pd.DataFrame(rows).mean()


def feature_gain(seed):
    """A broken, seasonal trend and a nonlinear effect: the pipeline's error over ours alone."""
    rng, t = np.random.default_rng(seed), np.arange(240)
    months = pd.period_range("2000-01", periods=240, freq="M")
    X = pd.DataFrame({"x": rng.uniform(-2, 2, 240)}, months)
    trend = 100 + 0.3 * t + (t > 130) * (15 - 0.5 * (t - 130)) + 6 * np.sin(np.pi * t / 6)
    y = trend + 4 * X["x"] ** 2 + rng.normal(size=240) + 0.2 * rng.normal(size=240).cumsum()
    ours, alone = (
        error(model.fit(y[:216], X[:216]).predict(months[216:], X[216:]), y[216:])
        for model in (skbreak.Residualizer() * YfromX(trees()), skbreak.BrokenTrendForecaster())
    )
    return ours / alone


def picks_two(seed):
    rng, t = np.random.default_rng([1, seed]), np.arange(240)
    y = pd.Series(rng.normal(size=240) + rng.choice([-5, 5], 2) @ [t >= 15, t >= 30])
    search = GridSearchCV(skbreak.BreakDetector(), {"n_breaks": [0, 1, 2]}, cv=TimeSeriesSplit())
    return search.fit(y).best_params_["n_breaks"] == 2


def simulated(folder):
    gain = np.exp(np.mean(np.log([feature_gain(seed) for seed in range(30)])))
    picks = np.mean([picks_two(seed) for seed in range(50)])
    return pd.Series({"error with the feature": gain, "grid picks two breaks": picks})


def write(name, figures):
    if isinstance(figures, pd.Series):
        shares = {
            k: f"{v:.2f}" if k == "changes a series" else f"{percent(v)}%"
            for k, v in figures.items()
        }
        report(f"scorecard_{name}", shares, [shares.values()])
    else:
        rows = [
            [row, *(f"{v:.{3 if row == 'mean' else 2}f}" for v in own)]
            for row, own in figures.iterrows()
        ]
        report(f"scorecard_{name}", ["data", *figures], rows)


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    warnings.simplefilter("ignore")
    sections = {f.__name__: f for f in (steps, tables, forecasts, dates, verdicts, simulated)}
    for name in sys.argv[2:] or sections:
        write(name, sections[name](Path(sys.argv[1])))
