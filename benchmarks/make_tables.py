"""Simulate the null distributions that ship in skbreak/inference/data.

python benchmarks/make_tables.py [perron_yabu] [perron] [perron_t_sig]
"""

import sys
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
from joblib import Parallel, delayed

from skbreak.core.design import Shape
from skbreak.core.trend_break.perron_yabu import candidate_dates, exp_wald, wald_profile, whole_rows
from skbreak.core.unit_root.lags import lag_plan
from skbreak.core.unit_root.perron import Scan, date_range, selected_t, t_profiles
from skbreak.inference.nulls.perron import TABULATED_LENGTH
from skbreak.inference.tables import PROBABILITIES, quantiles_of

DATA = Path(__file__).parents[1] / "skbreak" / "inference" / "data"
BATCH = 1000
TRIMS = [0.0, 0.01, 0.025, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.45, 0.48, 0.5]
FRACTIONS = [0.01, *np.round(np.arange(0.05, 0.96, 0.05), 2), 0.99]
LENGTHS = [*range(10, 20), 20, 25, 30, 40, 50, 70, 100, 140, 200, 300, 500, 1000]
LIMIT_STEPS = 2000


def perron_yabu_rows(shape, n_obs, n_draws):
    """The larger of the quantiles under white noise and under a random walk."""
    limit = n_obs == LIMIT_STEPS
    lags = 0 if limit else "bic"
    quantiles = []
    for integrated in (False, True):
        rng = np.random.default_rng([shape, n_obs, integrated])
        draws = []
        for _ in range(n_draws // BATCH):
            y = rng.standard_normal((BATCH, n_obs))
            y = y.cumsum(axis=1) if integrated else y
            wald = wald_profile(y, whole_rows(y), shape, 0.0, lags).wald
            spans = [candidate_dates(n_obs, trim, shape, lags) for trim in TRIMS]
            draws.append([exp_wald(wald[:, low : high + 1], n_obs) for low, high, _ in spans])
        quantiles.append(quantiles_of(np.hstack(draws)))
    key = [shape.name.lower(), "limit" if limit else n_obs]
    return [[*key, trim, *row] for trim, row in zip(TRIMS, np.maximum(*quantiles), strict=True)]


def perron_rows(shape, break_under_null, n_obs, lags, n_draws):
    """The t-ratio on a random walk, by selection rule and trimming or known date."""
    rng = np.random.default_rng([shape, break_under_null])
    lag_rule, most = lag_plan(lags, None, n_obs, 0)
    first, last = date_range(n_obs, shape, most, 0)
    form = {"shape": shape, "break_under_null": break_under_null}
    scan = Scan(first=first, last=last, rule=lag_rule, max_lags=most, **form)
    draws = {}
    for _ in range(n_draws // BATCH):
        profiles = t_profiles(rng.standard_normal((BATCH, n_obs)).cumsum(axis=1), scan)
        for trim in TRIMS:
            low, high = date_range(n_obs, shape, most, round(trim * n_obs))
            window = profiles[:, :, low - first : high - first + 1]
            for rule in ("min_t", "decrease", "abs") if break_under_null else ("min_t",):
                draws.setdefault((rule, trim), []).append(selected_t(window, rule))
        for fraction in FRACTIONS:
            at_date = profiles[0, :, max(round(fraction * n_obs) - first, 0)]
            draws.setdefault(("known", fraction), []).append(at_date.copy())
    test = "perron" if break_under_null else "zivot_andrews"
    return [
        [test, shape.name.lower(), rule, x, *quantiles_of(np.concatenate(values))]
        for (rule, x), values in sorted(draws.items())
    ]


def write(name, keys, jobs):
    rows = [row for block in Parallel(n_jobs=-1, prefer="threads")(jobs) for row in block]
    table = pd.DataFrame(rows, columns=[*keys, *PROBABILITIES])
    table.round(3).to_csv(DATA / f"{name}_quantiles.csv", index=False)


if __name__ == "__main__":
    wanted = sys.argv[1:] or ["perron_yabu", "perron", "perron_t_sig"]
    if "perron_yabu" in wanted:
        sizes = [(n_obs, 20_000) for n_obs in LENGTHS] + [(LIMIT_STEPS, 50_000)]
        shapes = (Shape.LEVEL, Shape.SLOPE, Shape.BOTH, Shape.MEAN)
        jobs = [delayed(perron_yabu_rows)(shape, *size) for shape in shapes for size in sizes]
        write("perron_yabu", ["shape", "n_obs", "trim"], jobs)
    plans = {
        "perron": (LIMIT_STEPS, 0, 50_000),
        "perron_t_sig": (TABULATED_LENGTH, "t-sig", 10_000),
    }
    for name in plans.keys() & wanted:
        forms = product((True, False), (Shape.LEVEL, Shape.SLOPE, Shape.BOTH))
        jobs = [delayed(perron_rows)(shape, null, *plans[name]) for null, shape in forms]
        write(name, ["test", "shape", "selection", "trim_or_fraction"], jobs)
