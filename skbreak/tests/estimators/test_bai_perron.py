import tracemalloc

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy.stats import chi2

from skbreak import BaiPerronTest
from skbreak.datasets import load_real_interest_rate
from skbreak.inference.breaks.regression_intervals import _tail, date_interval
from skbreak.tests.helpers import noise, quarterly

N = 120
AFTER = np.arange(N) >= 70
X = pd.concat([quarterly(5 + noise(N, 1, 0.3), "a"), quarterly(0.01 * noise(N, 2, 0), "b")], axis=1)
Y = (1 + (2 + AFTER) * X["a"] - 90 * X["b"] + noise(N, 3, 0.3)).rename("y")


def limit(*args, **options):
    return BaiPerronTest(*args, inference="asymptotic", **options)


@pytest.mark.parametrize("regime_variances", [False, True])
def test_the_bootstrap_does_not_take_large_breaks_for_persistence(regime_variances):
    test = BaiPerronTest(regime_variances=regime_variances, n_boot=99).fit(
        load_real_interest_rate()
    )
    assert test.pvalue_ == 0.01
    assert {47, 79} <= set(test.break_indices_)
    assert "sieve bootstrap" in test.summary()


def test_the_bootstrap_raises_the_bar_for_persistent_errors():
    y = noise(100, 5, 0.7)
    drawn = BaiPerronTest(n_boot=99).fit(y).critical_values_[0.05]
    assert drawn > 1.5 * limit().fit(y).critical_values_[0.05]


def test_a_long_series_uses_the_limit():
    y = noise(501, 1, 0)
    assert BaiPerronTest().fit(y).pvalue_ == limit().fit(y).pvalue_


def test_memory_is_linear_in_the_length():
    y = noise(4000, 1, 0)
    limit().fit(y[:50])
    tracemalloc.start()
    limit().fit(y)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1000 * len(y)  # one T-by-T matrix would take 32,000 bytes for each observation


def test_known_dates_give_the_chow_test():
    test = limit(break_dates=Y.index[39], cov_type="nonrobust").fit(X, Y - AFTER * X["a"])
    z = sm.add_constant(X).to_numpy()
    fit = sm.OLS(Y - AFTER * X["a"], np.hstack([z, z * (np.arange(N) >= 40)[:, None]])).fit()
    wald = 3 * float(fit.f_test(np.eye(6)[3:]).fvalue)
    assert test.test_statistic_ == pytest.approx(wald)
    assert test.pvalue_ == pytest.approx(chi2.sf(wald, 3))
    with pytest.raises(ValueError, match="no interval"):
        test.break_intervals()
    assert (
        BaiPerronTest(break_dates=Y.index[69], inference="wild", n_boot=19).fit(X, Y).pvalue_
        == 0.05
    )


def test_fixed_columns_by_name_or_position():
    test = limit(fixed="b").fit(X, Y)
    assert test.break_indices_.tolist() == [70]
    assert test.coef_["b"].nunique() == 1
    design = sm.add_constant(X).assign(after=1.0 * AFTER, change=AFTER * X["a"])
    pd.testing.assert_series_equal(test.residuals_, sm.OLS(Y, design).fit().resid.rename("y"))
    assert limit(fixed=[1]).fit(X.to_numpy(), Y.to_numpy()).ssr_ == pytest.approx(test.ssr_)


@pytest.mark.parametrize("scale", [1e-140, 1e140])
def test_the_units_of_y_change_no_test(scale):
    plain, scaled = limit(fixed="b").fit(X, Y), limit(fixed="b").fit(X, scale * Y)
    pd.testing.assert_frame_equal(scaled.statistics_, plain.statistics_)
    pd.testing.assert_frame_equal(scaled.standard_errors_ / scale, plain.standard_errors_)
    pd.testing.assert_frame_equal(scaled.break_intervals(), plain.break_intervals())


def test_a_dummy_that_a_regime_cannot_identify():
    dummy = (np.arange(N) % 7 == 3) & AFTER
    with pytest.warns(UserWarning, match=r"'d' is constant .* regime 1.*fixed=\['d'\]"):
        test = limit(1, cov_type="nonrobust").fit(X.assign(d=dummy), Y)
    assert test.standard_errors_["d"].isna().tolist() == [True, False]
    ssr = test.criteria_["ssr"]
    assert test.statistics_.iloc[0, 0] == pytest.approx((N - 8) * (ssr[0] / ssr[1] - 1))


def test_a_flat_regime_has_no_further_break_and_a_tight_side():
    y = np.where(AFTER, 0.0, 5 + noise(N, 1, 0))
    test = limit(regime_variances=True).fit(y)
    assert test.break_indices_.tolist() == [70]
    assert test.break_intervals().to_numpy().tolist() == [[69, 69, 70]]


@pytest.mark.parametrize(
    ("x", "y", "message"),
    [
        (None, np.arange(N) + noise(N, 1, 0), "A trend fits"),
        (None, noise(500, 2), "random walk"),
        (np.arange(N) + noise(N, 1, 0), Y, "'x0' trends"),
    ],
)
def test_plainly_nonstationary_data_gets_a_warning(x, y, message):
    with pytest.warns(UserWarning, match=message):
        limit().fit(x, y)


def test_the_plot_shades_the_intervals():
    test = limit().fit(noise(N, 1, 0) + AFTER)
    (lower, _, upper), (shade,) = (
        test.break_intervals(0.9).iloc[0],
        test.plot(intervals=0.9).patches,
    )
    assert (shade.get_x(), shade.get_width()) == (lower, upper + 1 - lower)


def argmax_distribution(x, xi, phi):
    return _tail(-x, xi / phi) if x < 0 else 1 - _tail(x * xi**2 / phi, phi / xi)


def test_the_distribution_of_a_date():
    found = [argmax_distribution(x, 2, 6) for x in (-10, -2, 0, 2, 10)]
    assert found == pytest.approx([0.019617944, 0.121580938, 0.25, 0.661033967, 0.925979178])
    for coverage, reach in ((0.9, 7.687276), (0.95, 11.033292), (0.99, 19.766529)):
        assert date_interval(0, np.ones(2), np.ones(2), coverage) == pytest.approx([-reach, reach])
    lower, upper = date_interval(0, np.array([1.0, 2.0]), np.array([1.0, 6.0]), 0.9)
    assert [argmax_distribution(-end, 2, 6) for end in (lower, upper)] == pytest.approx(
        [0.95, 0.05]
    )
    assert date_interval(0, np.ones(2), np.array([1.0, 100.0]), 0.95)[1] == 0


@pytest.mark.parametrize(
    ("x", "y", "options", "message"),
    [
        (X, Y, {"fixed": "c"}, r"'c'.*\['a', 'b'\]"),
        (X, Y, {"cov_type": "HC0"}, "'hac', 'nonrobust'"),
        (X, Y, {"n_breaks": 7}, "Lower trim or n_breaks"),
        (X, Y, {"break_dates": []}, "nothing to test"),
        (X, Y, {"break_dates": "1960Q2"}, "too near an end"),
        (X.assign(const=1.0), Y, {}, "'const' is constant"),
        (X.assign(c=X["a"] - X["b"]), Y, {}, "collinear: 'c'"),
        (X, (2 + AFTER) * X["a"], {}, "perfect fit"),
        (X[:10], Y[:10], {"regime_variances": True}, "Too few observations"),
        (
            *np.split(np.random.default_rng(0).normal(size=(100_000, 2)), 2, 1),
            {"fixed": 0},
            "limit",
        ),
    ],
)
def test_errors_name_their_cause(x, y, options, message):
    with pytest.raises(ValueError, match=message):
        BaiPerronTest(**options).fit(x, y)
