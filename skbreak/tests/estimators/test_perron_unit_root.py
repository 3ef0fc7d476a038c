import numpy as np
import pandas as pd
import pytest
from arch.unitroot import ZivotAndrews

from skbreak import PerronUnitRootTest, ZivotAndrewsTest
from skbreak.tests.helpers import DATA, nelson_plosser, noise

REFERENCE = pd.read_csv(DATA / "perron_nelson_plosser.csv").query("reproduced == 'yes'")
QUICK = {"inference": "asymptotic"}


@pytest.mark.parametrize("row", [row for _, row in REFERENCE.iterrows()])
def test_published_rows(row):
    options = row[["model", "break_selection", "lags", "max_lags"]]
    test = PerronUnitRootTest(trim=0, **options, **QUICK).fit(nelson_plosser(row.series))
    assert (test.break_dates_[0].year, test.used_lag_) == (row.break_year, row.used_lag)
    assert round(test.test_statistic_, 2) == row.statistic


def test_published_regressions():
    gnp = PerronUnitRootTest("level", max_lags=10, **QUICK).fit(nelson_plosser("gnp.r"))
    assert round(gnp.coef_["alpha"], 3) == 0.267
    assert round(gnp.regression_.loc["level", "t_ratio"], 2) == -4.79
    wages = PerronUnitRootTest(max_lags=5, **QUICK).fit(nelson_plosser("wg.r")).regression_
    assert wages.loc[["trend", "slope"], "coef"].round(4).tolist() == [0.0086, 0.0047]
    assert wages.loc[["trend", "slope"], "t_ratio"].round(2).tolist() == [5.26, 3.38]


@pytest.mark.parametrize("model", ["level", "slope", "both"])
@pytest.mark.parametrize("kind", [PerronUnitRootTest, ZivotAndrewsTest])
def test_regression_profile_and_known_date_agree(kind, model):
    y = nelson_plosser("ip")
    test = kind(model, max_lags=8, **QUICK).fit(y)
    known = kind(model, max_lags=8, break_dates=test.break_dates_, **QUICK).fit(y)
    same = [
        test.regression_.loc["alpha", "t_ratio"],
        test.profile_["statistic"].min(),
        known.test_statistic_,
        kind(model, max_lags=8, **QUICK).fit(1e12 * y).test_statistic_,
    ]
    np.testing.assert_allclose(same, test.test_statistic_, rtol=1e-8)
    assert known.pvalue_ < test.pvalue_
    shifted = kind(model, max_lags=8, **QUICK).fit(y + 1e8)
    assert shifted.regression_.loc["alpha", "t_ratio"] == pytest.approx(
        test.test_statistic_, rel=1e-5
    )


def test_zivot_andrews_equals_urca():
    test = ZivotAndrewsTest("level", lags=8, **QUICK).fit(nelson_plosser("gnp.r"))
    assert test.test_statistic_ == pytest.approx(-5.576386, abs=1e-6)
    assert test.break_dates_[0].year == 1929


@pytest.mark.parametrize(("model", "trend"), [("level", "c"), ("slope", "t"), ("both", "ct")])
@pytest.mark.parametrize("name", ["ip", "sp", "vel"])
def test_zivot_andrews_equals_arch(name, model, trend):
    y = nelson_plosser(name)
    test, peer = ZivotAndrewsTest(model, lags=3, **QUICK).fit(y), ZivotAndrews(y, 3, trend)
    assert test.test_statistic_ == pytest.approx(peer.stat, rel=1e-8)
    assert test.critical_values_[0.05] == pytest.approx(peer.critical_values["5%"], abs=0.05)


@pytest.mark.parametrize(
    ("model", "finite", "tolerance", "limit"),
    [("level", -5.10, 0.1, -4.80), ("both", -5.55, 0.2, -5.08), ("slope", -4.83, 0.1, -4.36)],
)
def test_five_percent_points_are_near_the_papers(model, finite, tolerance, limit):
    test = PerronUnitRootTest(model, max_lags=5, n_boot=9999)
    assert test.fit(noise(100)).critical_values_[0.05] == pytest.approx(finite, abs=tolerance)
    test.set_params(**QUICK)
    assert test.fit(noise(100)).critical_values_[0.05] == pytest.approx(limit, abs=0.1)


def test_known_date_has_the_limit_of_perron_1989():
    test = PerronUnitRootTest("level", break_dates=49, **QUICK).fit(noise(100))
    assert test.critical_values_[0.05] == pytest.approx(-3.76, abs=0.05)


def test_one_sided_rules_mirror_each_other():
    y = nelson_plosser("sp")
    up = PerronUnitRootTest(break_selection="increase", **QUICK).fit(y)
    down = PerronUnitRootTest(break_selection="decrease", **QUICK).fit(-y)
    assert (up.break_dates_, up.pvalue_) == (down.break_dates_, pytest.approx(down.pvalue_))
    assert up.profile_.index[-1] == y.index[-16]


def test_known_dates_that_do_not_fit():
    with pytest.raises(ValueError, match="exactly one break"):
        PerronUnitRootTest(break_dates=[30, 60]).fit(noise(100))
    with pytest.raises(ValueError, match="too early for 8 lags"):
        PerronUnitRootTest(break_dates=6, lags=8).fit(noise(100))
    assert PerronUnitRootTest(break_dates=6, **QUICK).fit(noise(100)).used_lag_ <= 4


def test_the_summary_says_that_min_t_dates_a_step_early():
    y = noise(100) + 15.0 * (np.arange(100) >= 60)
    test = PerronUnitRootTest("level", lags=0, inference="asymptotic").fit(y)
    assert test.break_indices_.tolist() == [59]
    assert "one period early" in test.summary()
    assert "one period early" not in test.set_params(break_selection="abs").fit(y).summary()
