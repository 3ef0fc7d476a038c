"""Awkward data gives the companion tests numbers, or a refusal that names its cause."""

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from skbreak import AraiKurozumiTest, BaiPerronTest, GregoryHansenTest, KPSSTest, LeeStrazicichTest
from skbreak.tests.helpers import broken_line, noise

TESTS = [
    BaiPerronTest(max_breaks=2, n_boot=9),
    GregoryHansenTest(trend="ct", n_boot=9),
    KPSSTest(n_boot=9),
    LeeStrazicichTest(n_boot=9),
]
each_test = pytest.mark.parametrize("test", TESTS, ids=lambda test: type(test).__name__)
pytestmark = pytest.mark.filterwarnings("error", "ignore::UserWarning")


@each_test
@pytest.mark.parametrize(
    ("y", "message"),
    [
        (np.full(50, 0.1), "constant"),
        (np.where(np.arange(50) == 20, np.nan, noise(50)), "NaN.* at 20"),
        (noise(8), "Too few observations"),
        (broken_line(50, (25, 3, 0), slope=0), "no noise"),
    ],
)
def test_errors_name_their_cause(test, y, message):
    with pytest.raises(ValueError, match=message):
        test.clone().fit(y)


@each_test
def test_faint_noise_is_tested_as_the_noise_alone(test):
    u, line = noise(100, 1, 0.5), np.arange(100) * (not isinstance(test, BaiPerronTest))
    faint, plain = test.clone().fit(100 + line + 1e-7 * u), test.clone().fit(u)
    assert faint.break_dates_ == plain.break_dates_
    assert faint.test_statistic_ == pytest.approx(plain.test_statistic_, rel=1e-3)


@each_test
def test_a_huge_break_leaves_the_statistic_at_its_date_alone(test):
    test, u, step = (
        test.clone().set_params(break_dates=39),
        noise(100, 1, 0.5),
        np.arange(100) >= 40,
    )
    small, huge = (test.fit(u + size * step).test_statistic_ for size in (1e3, 1e7))
    assert huge == pytest.approx(small * (1e8 if isinstance(test, BaiPerronTest) else 1), rel=1e-2)


@pytest.mark.parametrize(
    "test",
    [
        *TESTS,
        BaiPerronTest(regime_variances=True, inference="wild", n_boot=9),
        BaiPerronTest("lwz", fixed=0, trim=0, max_breaks=3, n_boot=9),
        GregoryHansenTest("regime", n_breaks=2, inference="wild", n_boot=9),
        KPSSTest("level", n_breaks=2, bandwidth="andrews", inference="wild", n_boot=9),
        LeeStrazicichTest("level", n_breaks=2, lags="aic", inference="wild", n_boot=9),
        AraiKurozumiTest(n_breaks="bic", max_breaks=3, inference="wild", n_boot=9),
    ],
    ids=repr,
)
@settings(max_examples=8)
@given(y=st.lists(st.integers(0, 1), min_size=10, max_size=30), period=st.integers(2, 9))
@example(y=[0, 0, 0, 0, 0, 0, 1, 1, 0, 0], period=3)
def test_coarse_data(test, y, period):
    x = np.arange(len(y)) % period == 1
    try:
        fitted = test.clone().fit(*[x, y] if test.get_tag("capability:pairwise") else [y])
    except ValueError as error:
        assert any(
            cause in str(error) for cause in ("Too few", "no noise", "degenerate", "collinear")
        )
    else:
        assert 0 <= fitted.pvalue_ <= 1
        assert np.isfinite([fitted.test_statistic_, *fitted.critical_values_.values()]).all()
