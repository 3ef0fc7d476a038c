"""The papers' lag rules in short samples, and their published critical values."""

import warnings

import numpy as np
import pytest
from scipy.signal import lfilter

from skbreak import (
    GregoryHansenTest,
    LeeStrazicichTest,
    LowPowerWarning,
    PerronUnitRootTest,
    ZivotAndrewsTest,
)
from skbreak.inference.nulls import published
from skbreak.tests.helpers import nelson_plosser, noise

KINDS = [ZivotAndrewsTest, PerronUnitRootTest, LeeStrazicichTest, GregoryHansenTest]


@pytest.mark.parametrize("kind", KINDS)
def test_a_warning_comes_when_fewer_lags_would_reject(kind):
    lost, warned = [], []
    for seed in range(16):
        data = [noise(35, seed, 0.3 if seed < 12 else 1)]
        if kind is GregoryHansenTest:
            data.insert(0, noise(35, 100 + seed))
        with warnings.catch_warnings(record=True, action="always") as caught:
            default, few = (kind(max_lags=k, n_boot=99).fit(*data) for k in (None, 2))
        lost.append(default.pvalue_ > 0.05 >= few.pvalue_)
        warned.append([w.category for w in caught] == [LowPowerWarning])
        assert ("max_lags=2" in default.summary()) == warned[-1]
    assert set(np.flatnonzero(warned)) <= set(np.flatnonzero(lost))
    assert sum(warned) > 0.7 * sum(lost)  # BIC may see a need for more lags in the rest


def test_a_series_that_needs_its_lags_gets_no_such_advice():
    """Two lags miss these dynamics, and reject the unit root that the series has."""
    walks = [lfilter([1], [1, 0.3, 0.3, 0.8], noise(120, seed, 0)).cumsum() for seed in range(6)]
    default, few = (ZivotAndrewsTest(max_lags=k, n_boot=99) for k in (None, 2))
    with warnings.catch_warnings(action="error", category=LowPowerWarning):
        assert sum(few.fit(y).stationary_ > default.fit(y).stationary_ for y in walks) >= 3


@pytest.mark.parametrize(("n_obs", "retests"), [(600, 1), (6000, 0)])
def test_a_very_long_series_is_not_searched_again_with_few_lags(n_obs, retests, monkeypatch):
    asked, y = [], noise(n_obs)
    monkeypatch.setattr(ZivotAndrewsTest, "_fit_copy", lambda _, copy: asked.append(copy.fit(y)))
    assert not ZivotAndrewsTest().fit(y).stationary_
    assert len(asked) == retests


@pytest.mark.parametrize("model", ["level", "slope", "both"])
@pytest.mark.parametrize("rule", [None, "min_t", "increase", "abs"])
def test_the_published_limits_agree_with_the_simulated_ones(model, rule):
    options = {"lags": 0, "inference": "asymptotic"}
    test = ZivotAndrewsTest(model, **options)
    if rule is not None:
        test = PerronUnitRootTest(model, break_selection=rule, **options)
    points = test.fit(noise(60)).published_critical_values_
    assert {0.01, 0.05, 0.1} <= set(points)
    for level, point in points.items():  # the papers' simulation error grows in the tail
        assert point == pytest.approx(
            test.critical_values_[level], abs=0.1 if level >= 0.05 else 0.2
        )


def test_the_summary_says_why_other_programs_differ():
    test = ZivotAndrewsTest("level", n_boot=199).fit(nelson_plosser("emp"))
    assert test.critical_values_[0.05] < test.test_statistic_ < -4.8
    text = " ".join(test.summary().split())
    assert "published, limit -5.3400 -4.8000 -4.5800" in text
    assert "value of -4.8, which other programs print, the null would be rejected" in text
    known = ZivotAndrewsTest(break_dates="1929", lags=1, n_boot=9).fit(nelson_plosser("emp"))
    assert known.published_critical_values_ == {}
    assert "published" not in known.summary()


def test_the_row_of_the_table_is_that_of_the_model_and_dates():
    def lm(model, *fractions):
        return published.lee_strazicich(model, np.array(fractions))["published, T = 100"][0.05]

    assert [lm("level", 0.3), lm("level", 0.3, 0.6)] == [-3.566, -3.842]
    assert [lm("both", 0.31), lm("both", 0.78), lm("both", 0.21, 0.58)] == [-4.45, -4.47, -5.74]
    x, y = np.column_stack([noise(50, 1), noise(50, 2)]), noise(50, 3)
    for options, point in [({}, -4.92), ({"model": "regime", "statistic": "za"}, -58.33)]:
        test = GregoryHansenTest(n_boot=1, lags=0, **options).fit(x, y)
        assert test.published_critical_values_[0.05] == point
