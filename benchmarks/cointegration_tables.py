"""The Arai-Kurozumi null distribution, size and power, beside the tables of the 2005 paper.

python benchmarks/cointegration_tables.py [percentiles] [rejections] [short_samples]
"""

import sys
import warnings
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
from _report import percent, report
from _simulate import each, generator
from scipy.signal import lfilter

from skbreak import AraiKurozumiTest
from skbreak.inference.nulls.cointegration import limit_quantiles
from skbreak.inference.tables import PROBABILITIES

HERE = Path(__file__).parent
MODELS = {1: {}, 2: {"trend": "ct"}, 3: {"model": "regime"}}
BANDWIDTHS = ["short", "long", "andrews"]
N_OBS, N_DRAWS = 200, 1000


def percentile_errors(n_regressors, model, fraction, published):
    quantiles = limit_quantiles(n_regressors, model == 2, model == 3, np.array([fraction]))
    return np.abs(quantiles[np.searchsorted(PROBABILITIES, [0.9, 0.95, 0.99])] / published - 1)


def percentiles():
    table = pd.read_csv(HERE.parent / "skbreak/tests/data/arai_kurozumi_percentiles.csv")
    cells = [(int(m), int(model), b, np.array(row[-3:])) for m, model, b, *row in table.to_numpy()]
    errors = pd.DataFrame(each(percentile_errors, cells)).groupby(table["n_regressors"])
    rows = [[m, len(group), *map(percent, group.max())] for m, group in errors]
    report("cointegration_percentiles", ["regressors", "rows", "90%", "95%", "99%"], rows)


def samples(model, a, variance):
    """The design of section 5, with its small shift at mid-sample."""
    rng, t = generator(model, a, variance), np.arange(1, N_OBS + 1)
    for _ in range(N_DRAWS):
        errors, steps = lfilter([1], [1, -a], rng.standard_normal((2, N_OBS)))
        errors += np.sqrt(variance) * rng.standard_normal(N_OBS).cumsum()
        x = steps.cumsum()
        shift = (0.2 + 0.09 * x if model == 3 else 1.1) * (t > N_OBS // 2)
        yield x, 1 + shift + 0.2 * t * (model == 2) + 2 * x + errors


def rejection_rates(known, model):
    """Rates by (a, variance): at each bandwidth, then with the bootstrap for size and one power."""
    options = MODELS[model] | ({"break_dates": N_OBS // 2 - 1} if known else {"trim": 0.05})
    tests = [AraiKurozumiTest(bandwidth=bandwidth, **options) for bandwidth in BANDWIDTHS]
    rates = {}
    for a, variance in product([0, 0.4, 0.8], [0, 0.1, 1]):
        verdicts = []
        for seed, (x, y) in enumerate(samples(model, a, variance)):
            bootstrap = {"inference": "bootstrap", "n_boot": 39, "random_state": seed}
            extra = [AraiKurozumiTest(**options, **bootstrap)] if variance in (0, 0.1) else []
            verdicts.append([not test.fit(x, y).cointegrated_ for test in tests + extra])
        rates[a, variance] = np.mean(verdicts, axis=0)
    return rates


def rejections():
    paper = pd.read_csv(HERE / "arai_kurozumi_rejections.csv", index_col=[0, 1, 2, 3])
    cells = list(product([False, True], MODELS))
    results = dict(zip(cells, each(rejection_rates, cells), strict=True))
    for known, table in ((True, 7), (False, 9)):
        rows = []
        for model in MODELS:
            for (a, variance), rates in results[known, model].items():
                published = paper.loc[table, model, a, variance]
                pairs = [
                    f"{percent(r)} ({percent(p)})" for r, p in zip(rates, published, strict=False)
                ]
                rows.append(
                    [model, a, variance, *pairs, percent(rates[3]) if len(rates) > 3 else "-"]
                )
        header = ["model", "a", "variance of u", *BANDWIDTHS, "bootstrap"]
        report(f"cointegration_table_{table}", header, rows)


def short_row(n_obs, n_regressors, trend):
    """The default's rejections and the slopes' cover, with the paper's cover beside that."""
    warnings.simplefilter("ignore")
    row, slopes = [n_obs, n_regressors, f'`"{trend}"`'], [f"x{j}" for j in range(n_regressors)]
    for root in (0, 0.5, 1):
        rng, results = generator("short", n_obs, n_regressors, trend, root), []
        for seed in range(400 if root < 1 else 150):
            steps = rng.standard_normal((n_obs, n_regressors))
            errors = lfilter([1], [1, -root], rng.standard_normal(n_obs + 50))[50:]
            x = steps.cumsum(axis=0)
            y = x.sum(axis=1) + 3 * (np.arange(n_obs) >= n_obs // 2) + 0.5 * steps[:, 0] + errors
            test = AraiKurozumiTest(trend=trend, n_boot=19, random_state=seed).fit(x, y)
            paper = AraiKurozumiTest(trend=trend, inference="wild", n_boot=1).fit(x, y)
            misses = (test.cointegrating_vectors_[slopes] - 1).abs()
            covers = [
                (misses < 1.96 * t.standard_errors_[slopes]).mean(None) for t in (test, paper)
            ]
            results.append([not test.cointegrated_, *covers])
        rejected, cover, papers = map(percent, np.mean(results, axis=0))
        row += [rejected, f"{cover} ({papers})"] if root < 1 else [rejected]
    return row


def short_samples():
    cells = [(36, 4, "c"), (50, 4, "c"), (36, 4, "ct"), (45, 1, "ct")]
    rates = ["size, iid", "cover, iid", "size, AR", "cover, AR", "power"]
    report("cointegration_short", ["T", "regressors", "trend", *rates], each(short_row, cells))


if __name__ == "__main__":
    parts = {part.__name__: part for part in (percentiles, rejections, short_samples)}
    for name in sys.argv[1:] or parts:
        parts[name]()
