import numpy as np
import pytest

from skbreak import GLSDetrender, PerronYabuTest
from skbreak.tests.helpers import broken_line, nelson_plosser, noise

EXPECTED = {
    "gnp.r": [(1.228134, 21), (-0.151180, 26), (1.847913, 32)],
    "ip": [(1.509153, 70), (-0.217719, 42), (1.697273, 70)],
    "emp": [(0.773145, 41), (-0.240223, 18), (0.842017, 40)],
    "cpi": [(6.583488, 19), (0.026138, 40), (6.397752, 42)],
    "M": [(2.254890, 42), (-0.268435, 30), (2.040437, 42)],
    "ur": [(0.913169, 40), (-0.309268, 47), (0.920231, 40)],
}


@pytest.mark.parametrize("name", EXPECTED)
def test_expected_values(name):
    """The slope column is confirmed by the R package breaktest."""
    for model, (statistic, date) in zip(["level", "slope", "both"], EXPECTED[name], strict=True):
        test = PerronYabuTest(model).fit(nelson_plosser(name))
        assert test.test_statistic_ == pytest.approx(statistic, abs=1e-5)
        assert test.break_indices_.tolist() == [date]
        assert test.has_break_ == (statistic > test.critical_values_[0.05])


@pytest.mark.parametrize("size", [1e3, 1e6, 1e10])
@pytest.mark.parametrize(
    ("model", "level", "slope"), [("level", 1, 0), ("slope", 0, 1), ("both", 3, 1)]
)
def test_a_huge_break_does_not_overflow(model, level, slope, size):
    test = PerronYabuTest(model).fit(
        broken_line(100, (60, level * size, slope * size)) + noise(100)
    )
    assert 1e4 < test.test_statistic_ < np.inf
    assert (test.pvalue_, test.break_indices_[0]) == (0, 60)


def test_critical_values_fall_with_the_trimming():
    points = [
        PerronYabuTest(trim=t, inference="asymptotic").fit(noise(200)).critical_values_[0.05]
        for t in (0.03, 24, 0.33)
    ]
    assert 3.55 > points[0] > points[1] > 3.0 > points[2]


@pytest.mark.parametrize(("n_obs", "lags"), [(10, "bic"), (20, "bic"), (30, "bic"), (24, 1)])
def test_short_series_are_judged_by_their_own_null(n_obs, lags):
    """The limit rejects 26 to 62% of white-noise series of these lengths."""
    test, series = PerronYabuTest(lags=lags), np.random.default_rng(1).normal(size=(200, n_obs))
    rates = [np.mean([test.fit(y).has_break_ for y in rows]) for rows in (series, series.cumsum(1))]
    assert 0.015 <= max(rates) <= 0.095


def test_a_plugin_gets_a_break_only_if_one_was_found():
    y = noise(100, root=0.0)
    plugged = (PerronYabuTest() * GLSDetrender()).fit(y)
    assert (plugged.param_est_.has_break_, plugged.param_est_.n_breaks_) == (False, 1)
    assert plugged.transformer_.break_dates_ == []
    plugged = (PerronYabuTest() * GLSDetrender()).fit(y + broken_line(100, (60, 9, 1)))
    assert plugged.transformer_.break_indices_.tolist() == [60]
