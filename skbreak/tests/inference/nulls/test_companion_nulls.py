"""Simulated critical values against the published ones. benchmarks/companions.py has more draws."""

import numpy as np
import pandas as pd
import pytest

from skbreak.core.cointegration.gregory_hansen import GregoryHansen
from skbreak.core.design import shape_of
from skbreak.core.min_t.date_sets import Search
from skbreak.core.min_t.t_ratios import Lags
from skbreak.core.unit_root.lags import LagRule
from skbreak.core.unit_root.lee_strazicich import LeeStrazicich
from skbreak.inference.nulls import bai_perron, kpss, min_t
from skbreak.inference.resampling import Run
from skbreak.inference.tables import PROBABILITIES, upper_tail
from skbreak.tests.helpers import DATA

NO_LAG = Lags(LagRule.FIXED, 0, 0.0)
AT_90, AT_95, AT_99 = np.searchsorted(PROBABILITIES, [0.9, 0.95, 0.99])


@pytest.mark.parametrize(
    ("q", "against_none", "one_more"),
    [
        (1, [8.58, 7.22, 5.96, 4.99, 3.91, 8.88, 9.91], [10.13, 11.14, 11.83, 12.25]),
        (2, [11.47, 9.75, 8.36, 7.19, 5.85, 11.70, 12.81], [12.95, 14.03, 14.85, 15.29]),
        (3, [13.98, 11.99, 10.39, 9.05, 7.46, 14.23, 15.59], [15.72, 16.83, 17.61, 18.14]),
    ],
)
def test_bai_perron_five_percent_points(q, against_none, one_more):
    quantiles = bai_perron.limit_quantiles(q, 0.15, 5)
    assert quantiles[:, AT_95] == pytest.approx(against_none, abs=0.25)
    for n_breaks, published in enumerate(one_more, 1):
        point = bai_perron.one_more_break_limit(published, n_breaks, quantiles[0])[3]
        assert point == pytest.approx(published, abs=0.4)
        pvalue = bai_perron.one_more_break_limit(point, n_breaks, quantiles[0])[0]
        assert pvalue == pytest.approx(0.05)


def test_bai_perron_simulation_gives_the_table():
    draws = bai_perron.limit_draws(2, 0.15, 3, Run(False, 999, 0))
    medians = bai_perron.quantiles_from(draws, 2, 0.15)[:, len(PROBABILITIES) // 2]
    chances = upper_tail(medians, bai_perron.limit_quantiles(2, 0.15, 3))
    assert chances == pytest.approx(0.5, abs=3 * 0.5 / 999**0.5)


def test_kpss_points():
    for _, row in pd.read_csv(DATA / "kpss_break_critical_values.csv")[::13].iterrows():
        fractions = row[["lam1", "lam2"]].dropna().to_numpy(float)
        ours = kpss.limit_quantiles(shape_of(row["model"], row["trend"]), fractions)
        gaps = np.abs(
            ours[[AT_90, AT_95, AT_99]] / row[["0.1", "0.05", "0.01"]].to_numpy(float) - 1
        )
        assert (np.nan_to_num(gaps) <= [0.03, 0.03, 0.06]).all(), row


@pytest.mark.parametrize(("slope_breaks", "published"), [(False, -3.566), (True, -4.50)])
def test_lee_strazicich_five_percent_points(slope_breaks, published):
    test = LeeStrazicich(slope_breaks, Search(1, 0.1, None, NO_LAG))
    draws = min_t.lm_walk_draws(test, 100, Run(False, 1999, 0))
    assert np.quantile(draws, 0.05) == pytest.approx(published, abs=0.15)


def test_gregory_hansen_five_percent_points():
    test = GregoryHansen(1, False, True, Search(1, 0.15, None, NO_LAG))
    rejected = min_t.residual_walk_draws(test, 500, Run(False, 999, 0)) < [-4.95, -4.95, -47.04]
    assert rejected.mean(axis=0) == pytest.approx(0.05, abs=3 * (0.05 * 0.95 / 999) ** 0.5)
