"""Every test gives a sound result or a refusal that names the cause."""

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from skbreak import (
    AraiKurozumiTest,
    GLSUnitRootTest,
    NoNoiseError,
    PerronUnitRootTest,
    PerronYabuTest,
    UnitRootTest,
    ZivotAndrewsTest,
)
from skbreak.tests.helpers import broken_line, noise

TESTS = [
    GLSUnitRootTest(n_breaks=1, n_boot=39),
    PerronUnitRootTest(n_boot=39),
    ZivotAndrewsTest(n_boot=39),
    PerronYabuTest(),
    AraiKurozumiTest(trend="ct", inference="bootstrap", n_boot=39),
]
each_test = pytest.mark.parametrize("test", TESTS, ids=lambda test: type(test).__name__)
pytestmark = pytest.mark.filterwarnings(
    "error",
    "ignore::skbreak.BreakDateWarning",
    "ignore::skbreak.LowPowerWarning",
    "ignore::skbreak.SeasonalityWarning",
)


@each_test
@pytest.mark.parametrize(
    ("y", "message"),
    [
        (np.full(50, 0.1), "constant"),
        (np.arange(1, 100, 2), "exact line"),
        (np.full(300, 0.1).cumsum(), "exact line"),
        (np.arange(50, dtype="float32") / 7, "exact line"),
        (np.where(np.arange(50) == 20, np.nan, noise(50)), "NaN.* at 20"),
        (np.where(np.arange(50) == 20, np.inf, noise(50)), "infinite value at 20"),
        (noise(8), "Too few observations"),
        (broken_line(50, (25, 3, 0)), "no noise"),
    ],
)
def test_errors_name_their_cause(test, y, message):
    with pytest.raises(ValueError, match=message):
        test.clone().fit(y)


@each_test
def test_a_trim_that_cannot_hold_the_break(test):
    with pytest.raises(ValueError, match="trim=30"):
        test.clone().set_params(trim=30).fit(noise(50))


def test_a_bootstrap_too_large_to_finish_is_refused():
    with pytest.raises(ValueError, match=r'500000 replicates is 200.*inference="asymptotic"'):
        PerronUnitRootTest(n_boot=500_000).fit(np.arange(300) % 7)


@pytest.mark.parametrize("test", TESTS[:4])
def test_too_many_lags(test):
    with pytest.raises(ValueError, match="Lower lags or max_lags"):
        test.clone().set_params(lags=30).fit(noise(50))


@pytest.mark.parametrize("test", [GLSUnitRootTest(n_breaks=0, trend="c"), *TESTS[1:3]])
def test_an_exact_pattern_is_refused(test):
    with pytest.raises(NoNoiseError, match="perfectly predictable"):
        test.clone().set_params(lags=8).fit(np.resize([1.0, 3, 2], 60))


@each_test
def test_faint_noise_on_a_line_is_tested_as_the_noise_alone(test):
    u = noise(100, 1, 0.5)
    faint, plain = test.clone().fit(np.arange(1, 200, 2) + 1e-8 * u), test.clone().fit(u)
    assert faint.break_dates_ == plain.break_dates_
    assert faint.test_statistic_ == pytest.approx(plain.test_statistic_, rel=1e-3)


@pytest.mark.parametrize(
    "test",
    [
        *TESTS,
        UnitRootTest(n_boot=19),
        GLSUnitRootTest(n_boot=19),
        GLSUnitRootTest("level", trend="c", n_breaks="bic", inference="wild", n_boot=19),
        PerronUnitRootTest("slope", inference="wild", n_boot=19),
        PerronYabuTest("slope", lags=1),
        AraiKurozumiTest(break_selection="inf", inference="wild", n_boot=19),
    ],
    ids=repr,
)
@settings(max_examples=60)
@given(y=st.lists(st.integers(0, 1), min_size=8, max_size=30))
@example(y=[0, 0, 0, 0, 0, 0, 1, 1, 0, 0])
def test_coarse_data_gives_numbers_or_a_refusal(test, y):
    try:
        fitted = test.clone().fit(y)
    except ValueError as error:
        assert any(cause in str(error) for cause in ("Too few", "no noise", "degenerate"))
    else:
        assert 0 <= fitted.pvalue_ <= 1
        assert "nan" not in fitted.summary().lower().split()
        assert np.isfinite([fitted.test_statistic_, *fitted.critical_values_.values()]).all()
