import numpy as np
import pandas as pd
import pytest

from skbreak import BreakDetector, PerronYabuTest
from skbreak.datasets import load_nile, load_real_interest_rate
from skbreak.tests.helpers import broken_line, gls, nelson_plosser, noise, quarterly

MEANS = {"model": "level", "trend": "c", "method": "ols"}


def test_nile():
    assert BreakDetector(n_breaks=1, **MEANS).fit(load_nile()).break_dates_ == [pd.Period("1898")]


@pytest.mark.parametrize(
    ("breaks", "ssr"),
    [
        ([79], 644.9955178),
        ([47, 79], 455.9501785),
        ([24, 47, 79], 445.1818646),
        ([16, 31, 47, 64, 79], 449.6394855),
    ],
)
def test_real_interest_rate(breaks, ssr):
    detector = BreakDetector(n_breaks=len(breaks), trim=15, **MEANS).fit(load_real_interest_rate())
    assert detector.break_indices_.tolist() == breaks
    assert detector.ssr_ == pytest.approx(ssr, abs=1e-6)


def test_bic_picks_two_breaks_in_the_real_interest_rate():
    detector = BreakDetector(n_breaks="bic", trim=15, **MEANS).fit(load_real_interest_rate())
    assert detector.break_indices_.tolist() == [47, 79]
    assert detector.selection_["passed"].tolist() == [m == 2 for m in range(6)]
    expected = 103 * np.log(455.9501785 / 103) + 5 * np.log(103)
    assert detector.selection_["statistic"][2] == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(5))
def test_the_date_is_the_minimiser_at_the_reported_cbar(seed):
    y = noise(80, seed)
    detector = BreakDetector("slope", n_breaks=1, method="gls").fit(y)
    costs = {b: gls(y, 1 + detector.cbar_ / 80, [b], "slope")[2] for b in range(12, 69)}
    assert detector.break_indices_[0] == min(costs, key=costs.get)
    assert detector.ssr_ == pytest.approx(min(costs.values()))


@pytest.mark.parametrize("name", ["cpi", "ip", "M", "ur"])
def test_pretest_follows_perron_yabu(name):
    y = nelson_plosser(name)
    test = PerronYabuTest(inference="asymptotic").fit(y)
    detector = BreakDetector(n_breaks=2, pretest=True).fit(y)
    assert detector.n_breaks_ == 2 * test.has_break_
    assert detector.selection_["pvalue"][0] == pytest.approx(test.pvalue_)


def test_steps_of_the_sequential_choice_are_visible():
    y = broken_line(200, (60, 0, 2), (140, 0, 2)) + noise(200, 0, 0)
    detector = BreakDetector(method="gls").fit(y)
    assert detector.selection_[["step", "n_breaks", "passed"]][:4].to_numpy().tolist() == [
        ["one more break", 0, True],
        ["one more break (GLS dates)", 1, True],
        ["one more break (OLS dates)", 1, True],
        ["one more break (GLS dates)", 2, False],
    ]
    assert detector.selection_["statistic"][0] == pytest.approx(
        PerronYabuTest().fit(y).test_statistic_
    )
    assert BreakDetector(max_breaks=1).fit(y).n_breaks_ == 1


@pytest.mark.parametrize("n_obs", [2, 7])
def test_auto_gives_no_break_in_a_series_too_short_to_test(n_obs):
    assert BreakDetector().fit(broken_line(n_obs, (4, 50, 5)) + noise(n_obs)).n_breaks_ == 0


@pytest.mark.parametrize("n_breaks", [2, "auto", "bic"])
@pytest.mark.parametrize("method", ["gls", "ols"])
@pytest.mark.parametrize(
    ("model", "level", "slope"),
    [("level", 3, 0), ("slope", 0, 0.7), ("both", 3, 0.7), ("both", 0, 0.7)],
)
def test_a_noise_free_broken_line_gives_its_exact_dates(model, level, slope, method, n_breaks):
    y = broken_line(120, (37, level, slope), (88, -2 * level, -2 * slope), slope=0.1)
    detector = BreakDetector(model, n_breaks=n_breaks, method=method).fit(y)
    assert detector.break_indices_.tolist() == [37, 88]


def test_a_noise_free_kink_in_a_million_points():
    y = broken_line(1_000_000, (400_123, 0, 0.3))
    assert BreakDetector(n_breaks=1, method="ols").fit(y).break_indices_.tolist() == [400_123]


@pytest.mark.parametrize("n_breaks", [2, "auto"])
@pytest.mark.parametrize("method", ["gls", "ols"])
def test_two_kinks_in_heavy_noise(method, n_breaks):
    y = broken_line(1000, (300, 0, 0.3), (700, 0, -0.5)) + 10 * noise(1000, 0, 0)
    found = BreakDetector("slope", n_breaks=n_breaks, method=method).fit(y).break_indices_
    np.testing.assert_allclose(found, [300, 700], atol=30)


@pytest.mark.parametrize("n_breaks", [1, "auto"])
def test_a_break_six_quarters_from_the_end(n_breaks):
    y = quarterly(broken_line(100, (94, -8, -1)) + noise(100, 0, 0.5))
    assert BreakDetector(n_breaks=n_breaks, trim=4).fit(y).break_dates_ == [y.index[93]]


def test_positions_and_labels_follow_the_callers_rows():
    y = load_nile()
    detector = BreakDetector(n_breaks=1, **MEANS).fit(y)
    assert detector.predict(y)["ilocs"].tolist() == detector.break_indices_.tolist() == [28]
    assert detector.predict(y[20:])["ilocs"].tolist() == [8]
    assert detector.predict(y[::-1])["ilocs"].tolist() == [71]
    assert detector.predict(y[40:]).empty
    assert detector.predict_segments(y)["ilocs"].array.right.tolist() == [28, 100]
    expected = pd.DataFrame({"labels": (y.index.year > 1898).astype("int64")}, y.index)
    pd.testing.assert_frame_equal(detector.fit_transform(y), expected)


def test_size_limits_refuse_at_once():
    with pytest.raises(ValueError, match=r"100,000.*n_breaks=1"):
        BreakDetector().fit(np.arange(100_001) % 7)
    with pytest.raises(ValueError, match="2,000,000"):
        BreakDetector(n_breaks=1).fit(np.arange(2_000_001) % 7)
