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

from skbreak import PanelUnitRootTest, UnitRootTest

RULES = ["`PanelUnitRootTest`", "least adjusted p-value", "Fisher's, as if independent"]


def panel(rng, n_series, n_obs, correlation, root=1.0, members="plain"):
    """Series that share one factor. Ragged ones have their own span, drift, kink and steps."""
    shocks = rng.standard_normal((n_series + 1, n_obs + 50))
    shocks = np.sqrt(correlation) * shocks[0] + np.sqrt(1 - correlation) * shocks[1:]
    t, columns = np.arange(n_obs), []
    if members != "ragged":
        noise = lfilter([1], [1, -root], shocks)[:, 50:].T
        dates = rng.integers(n_obs // 4, 3 * n_obs // 4, n_series)
        jumps = (t[:, None] > dates) * rng.choice([-8.0, 8.0], n_series)
        return pd.DataFrame(noise + jumps * (members == "with jumps"))
    for own in shocks:
        y = lfilter([1], [1, -root], lfilter([1], [1, -rng.uniform(0, 0.5)], own))[50:]
        date = rng.integers(n_obs // 3, 2 * n_obs // 3)
        y += rng.normal(0, 0.5) * t + rng.normal(0, 1) * np.maximum(t - date, 0)
        y += rng.normal(0, 4) * (t > date)
        columns.append(
            pd.Series(y).iloc[rng.integers(n_obs // 4) : n_obs - rng.integers(n_obs // 8)]
        )
    return pd.concat(columns, axis=1).sort_index()


def rejections(design, n_panels, trend="ct"):
    """Each rule's rate on panels of a design, which holds the arguments of `panel`."""
    warnings.simplefilter("ignore")
    rng, pvalues = generator(*design), []
    for seed in range(n_panels):
        member = UnitRootTest(trend=trend, n_boot=199, random_state=seed)
        fit = PanelUnitRootTest(member, random_state=seed).fit(panel(rng, *design))
        own = fit.results_["pvalue"]
        pvalues.append([fit.pvalue_, false_discovery_control(own).min(), combine_pvalues(own)[1]])
    return [n_panels, *map(percent, np.mean(np.array(pvalues) <= 0.05, axis=0))]


def size():
    designs = [(20, 40, correlation, 1.0, "plain") for correlation in (0, 0.6)]
    designs += [(10, 70, 0.6, 1.0, members) for members in ("plain", "with jumps", "ragged")]
    rates = each(rejections, [(design, 150) for design in designs])
    rows = [[design[4], *design[:3], *row] for design, row in zip(designs, rates, strict=True)]
    report("panel_size", ["members", "series", "T", "correlation", "panels", *RULES], rows)


def power():
    cells = [((20, 40, 0, 0.9), 50, trend) for trend in ("c", "ct")] + [
        ((20, 70, 0.6, 0.8), 40, "ct")
    ]
    rows = [
        [*design[1:], f'`"{trend}"`', *row[:3]]
        for (design, _, trend), row in zip(cells, each(rejections, cells), strict=True)
    ]
    report("panel_power", ["T", "correlation", "root", "`trend`", "panels", *RULES[:2]], rows)


if __name__ == "__main__":
    for name in sys.argv[1:] or ["size", "power"]:
        {"size": size, "power": power}[name]()
