"""Size and power of PanelUnitRootTest at a nominal 5%, beside two simpler rules.

python benchmarks/panel_size.py [size] [power]
"""

import sys
import warnings

import numpy as np
import pandas as pd
from _report import percent, report
from _simulate import each, generator
from scipy.signal import lfilter
from scipy.stats import combine_pvalues, false_discovery_control

from skbreak import UnitRootTest
from skbreak.estimators.panel_unit_root import PanelUnitRootTest, _on_one_calendar, _test_member
from skbreak.inference.pooling import pool

RULES = ["`PanelUnitRootTest`", "least adjusted p-value", "Fisher's, as if independent"]
QUICK = 199  # replicates, of each member and of the panel, in the table of size


def panel(rng, n_series, n_obs, correlation, root=1.0, ragged=False):
    """Series that share one factor. Ragged ones have their own span, drift, kink and steps."""
    shocks = rng.standard_normal((n_series + 1, n_obs + 50))
    shocks = np.sqrt(correlation) * shocks[0] + np.sqrt(1 - correlation) * shocks[1:]
    if not ragged:
        return pd.DataFrame(lfilter([1], [1, -root], shocks)[:, 50:].T)
    t, columns = np.arange(n_obs), []
    for own in shocks:
        y = lfilter([1], [1, -root], lfilter([1], [1, -rng.uniform(0, 0.5)], own))[50:]
        date = rng.integers(n_obs // 3, 2 * n_obs // 3)
        y += rng.normal(0, 0.5) * t + rng.normal(0, 1) * np.maximum(t - date, 0)
        y += rng.normal(0, 4) * (t > date)
        columns.append(
            pd.Series(y).iloc[rng.integers(n_obs // 4) : n_obs - rng.integers(n_obs // 8)]
        )
    return pd.concat(columns, axis=1).sort_index()


def verdicts(pvalue, members):
    pvalues = [pvalue, false_discovery_control(members).min(), combine_pvalues(members).pvalue]
    return np.array(pvalues) <= 0.05


def pooled(fits, seed):
    pvalues = np.array([fit["pvalue"] for fit in fits])
    members = _on_one_calendar([fit["steps"] for fit in fits])
    return verdicts(pool(pvalues, members, QUICK, seed)[1][0], pvalues)


def size_rows(n_obs, correlation, ragged, n_panels):
    """To save fits, a panel of 30 is also cut into three, and independent series are dealt anew."""
    warnings.simplefilter("ignore")
    rng = generator(n_obs, correlation, ragged)
    large = []
    for seed in range(n_panels):
        test = UnitRootTest(n_boot=QUICK, random_state=seed)
        data = panel(rng, 30, n_obs, correlation, ragged=ragged)
        large.append([_test_member(test, y) for _, y in data.items()])
    if not correlation:
        every = [fit for fits in large for fit in fits]
        large = [rng.choice(every, 30, replace=False) for _ in range(300)]
    small = [fits[k : k + 10] for fits in large for k in (0, 10, 20)]
    design, rows = ["ragged, with breaks" if ragged else "walks", n_obs, correlation], []
    for panels in (small, large):
        shares = np.mean([pooled(fits, seed) for seed, fits in enumerate(panels)], axis=0)
        rows.append([*design, len(panels[0]), len(panels), *map(percent, shares)])
    return rows


def size():
    cells = [(40, 0, False, 40), (100, 0, False, 40), (40, 0.6, False, 50), (100, 0.6, False, 40)]
    cells.append((70, 0.6, True, 30))
    rows = [row for rows in each(size_rows, cells) for row in rows]
    report("panel_size", ["members", "T", "correlation", "series", "panels", *RULES], rows)


def power_row(root, correlation, n_panels):
    warnings.simplefilter("ignore")
    rng = generator(root, correlation)
    fits = (PanelUnitRootTest().fit(panel(rng, 20, 70, correlation, root)) for _ in range(n_panels))
    shares = np.mean([verdicts(fit.pvalue_, fit.results_["pvalue"]) for fit in fits], axis=0)
    return [root, correlation, n_panels, *map(percent, shares[:2])]


def power():
    rows = each(power_row, [(0.8, 0, 10), (0.8, 0.6, 40)])
    report("panel_power", ["root", "correlation", "panels", *RULES[:2]], rows)


if __name__ == "__main__":
    for name in sys.argv[1:] or ["size", "power"]:
        {"size": size, "power": power}[name]()
