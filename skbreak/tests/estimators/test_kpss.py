import pytest
from statsmodels.tsa.stattools import kpss

from skbreak import KPSSTest
from skbreak.datasets import load_nile, load_real_interest_rate
from skbreak.tests.helpers import broken_line, nelson_plosser, noise

MEAN = {"model": "level", "trend": "c", "trim": 15, "bandwidth": 4}


@pytest.mark.parametrize(
    ("y", "options", "expected", "dates"),
    [
        (load_nile(), MEAN, 0.078213, [28]),
        (load_real_interest_rate(), MEAN, 0.067333, [47, 79]),
        (load_real_interest_rate(), MEAN, 0.046797, [24, 47, 79]),
        (nelson_plosser("gnp.r"), {}, 0.042641, [32]),
        (nelson_plosser("gnp.r"), {}, 0.031370, [23, 37]),
    ],
)
def test_values_of_strucchange_with_urca(y, options, expected, dates):
    test = KPSSTest(n_breaks=len(dates), n_boot=1, **options).fit(y)
    assert test.test_statistic_ == pytest.approx(expected, abs=1e-6)
    assert test.break_indices_.tolist() == dates
    known = KPSSTest(break_dates=test.break_dates_, n_boot=1, **options).fit(y)
    assert known.test_statistic_ == test.test_statistic_


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("trend", ["c", "ct"])
def test_with_no_break_it_equals_statsmodels(trend):
    y = noise(150, 4, 0.5)
    test = KPSSTest(trend=trend, n_breaks=0, bandwidth=5, inference="asymptotic").fit(y)
    expected, _, _, points = kpss(y, trend, nlags=5)
    assert test.test_statistic_ == pytest.approx(expected, rel=1e-10)
    assert test.critical_values_[0.05] == pytest.approx(points["5%"], rel=0.03)


@pytest.mark.parametrize("inference", ["bootstrap", "wild", "asymptotic"])
def test_verdicts(inference):
    trend, test = broken_line(1000, (400, 50, 0.3)), KPSSTest(inference=inference, n_boot=39)
    assert sum(test.fit(trend + noise(1000, seed)).stationary_ for seed in range(5)) <= 1
    assert sum(test.fit(trend + noise(1000, seed, 0.3)).stationary_ for seed in range(5)) >= 4
    assert ("no proof" in test.summary()) == test.stationary_


def test_five_breaks():
    breaks = [(b, 9 * (-1) ** j, 0) for j, b in enumerate(range(20, 120, 20))]
    test = KPSSTest("level", n_breaks=5, n_boot=19).fit(
        broken_line(120, *breaks) + noise(120, 1, 0)
    )
    assert test.break_indices_.tolist() == [20, 40, 60, 80, 100]
    assert test.stationary_


@pytest.mark.parametrize(
    ("y", "options", "message"),
    [
        (noise(60), {"n_breaks": 6}, "from 0 to 5"),
        (noise(60), {"n_breaks": 5, "trim": 0.2}, "Lower trim"),
        (noise(60), {"trend": "c"}, 'model="level"'),
        (noise(12), {"n_breaks": 5}, "needs 15"),
        (broken_line(60, (30, 5, 0.3)), {}, "exact broken line"),
    ],
)
def test_errors_name_their_cause(y, options, message):
    with pytest.raises(ValueError, match=message):
        KPSSTest(**options).fit(y)
