import tracemalloc

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.linalg import block_diag, sqrtm, toeplitz
from scipy.stats import chi2

from skbreak import BaiPerronTest
from skbreak.core.regression.hac import hac
from skbreak.datasets import load_real_interest_rate
from skbreak.inference.breaks.regression_intervals import _tail, date_interval, likely_dates
from skbreak.tests.helpers import edges_of, noise, quarterly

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


def split_design(x, after):
    z = np.column_stack([np.ones(len(x)), x])
    return np.hstack([z * ~after[:, None], z * after[:, None]])


@pytest.mark.parametrize("fixed", [None, "b"])
def test_the_default_statistic_equals_its_formula(fixed):
    x = X.assign(a=X["a"] * (1 + 3 * AFTER))
    y = (Y + x["a"] - X["a"]).to_numpy()
    s = ((x - x.mean()) / x.std(ddof=0)).to_numpy()
    join = np.eye(6) if fixed is None else np.eye(5)[[0, 1, 2, 3, 4, 2]]
    design = split_design(s, AFTER) @ join
    fit, factors, scores = sm.OLS(y, design).fit(), [], []
    for rows in (~AFTER, AFTER):
        factor = np.eye(3)
        factor[1:, 0], factor[1:, 1:] = s[rows].mean(axis=0), sqrtm(np.cov(s[rows].T, ddof=0))
        factors.append(np.sqrt(rows.sum()) * factor)
        scores.append(np.linalg.solve(factor, sm.add_constant(s[rows]).T) * fit.resid[rows])
    v = np.hstack(scores).T
    transition = np.linalg.lstsq(v[:-1], v[1:])[0]
    explained = v[:-1] @ transition
    transition *= max(
        0, 1 - 9 / (N * np.trace(np.linalg.pinv(v[:-1].T @ v[:-1]) @ explained.T @ explained))
    )
    white, recolour = v[1:] - v[:-1] @ transition, np.linalg.inv(np.eye(3) - transition.T)
    kernel = hac(white.T[None], np.array([0]), np.array([N - 1]), np.eye(3), False)[0]
    shared = recolour @ kernel @ recolour.T
    middle = join.T @ block_diag(*(f @ shared @ f.T for f in factors)) @ join
    changes = (join[3:] - join[:3])[: 3 - (fixed is not None)] @ fit.normalized_cov_params
    delta = changes @ design.T @ y
    expected = delta @ np.linalg.solve(changes @ middle @ changes.T, delta) * fit.df_resid / N
    test = limit(break_dates=Y.index[69], fixed=fixed).fit(x, y)
    assert test.test_statistic_ == pytest.approx(expected)


@pytest.mark.parametrize(("mean", "spread"), [(4, 1), (0, 4)])
@pytest.mark.parametrize("root", [0, 0.5])
def test_standard_errors_hold_when_a_regressors_moments_move(mean, spread, root):
    after = np.arange(200) >= 100
    x = np.where(after, mean + spread * noise(200, 1, 0), noise(200, 1, 0))
    weights = np.linalg.pinv(split_design(x, after))
    truth = np.sqrt(
        np.diag(weights @ toeplitz(root ** np.arange(200.0)) @ weights.T) / (1 - root**2)
    )
    ys = [x * (1 + 0.5 * after) + noise(200, seed, root) for seed in range(2, 14)]
    found = [limit(break_dates=99).fit(x, y).standard_errors_.to_numpy().ravel() for y in ys]
    np.testing.assert_allclose(np.mean(found, axis=0), truth, rtol=0.15)


def test_a_break_is_found_where_the_regressors_spread_grows():
    after = np.arange(200) >= 100
    xs = [noise(200, 100 + seed, 0) * (1 + 3 * after) for seed in range(10)]
    pairs = [(x, x * (1 + 0.5 * after) + noise(200, seed, 0)) for seed, x in enumerate(xs)]
    default, authors = (BaiPerronTest(n_boot=39, max_breaks=1, cov_type=c) for c in ("auto", "hac"))
    assert sum(default.fit(*pair).has_break_ for pair in pairs) >= 8
    assert sum(authors.fit(*pair).has_break_ for pair in pairs) <= 3


def test_date_intervals_cover_on_a_persistent_regressor():
    covered = []
    for seed in range(60):
        x = noise(N, 100 + seed, 0.9)
        test = limit(1, max_breaks=1).fit(x, x * (1 + 0.7 * AFTER) + noise(N, seed, 0))
        lower, _, upper = test.break_intervals().iloc[0]
        covered.append([lower <= 69 <= upper, upper - lower])
    assert np.mean(covered, axis=0)[0] >= 0.9
    assert np.median(covered, axis=0)[1] < 25


@pytest.mark.parametrize("seed", [2, 4])
def test_odd_first_rows_do_not_draw_the_interval_to_them(seed):
    x, errors = np.random.default_rng(seed).normal(size=(2, 400))
    y = x + (np.arange(400) >= 240) + errors + 5 * (np.arange(400) < 8)
    test = limit(1, max_breaks=1).fit(x, y)
    lower, _, upper = test.break_intervals().iloc[0]
    assert 120 < lower < 239 < upper < 339
    assert "Lower trim" not in test.summary()


@pytest.mark.parametrize("cov_type", ["auto", "hac"])
def test_an_interval_keeps_to_the_trimming(cov_type):
    y = X["a"] + 5 * ((np.arange(N) >= 18) & (np.arange(N) < N - 18)) + noise(N, 4, 0)
    test = limit(2, max_breaks=2, cov_type=cov_type).fit(X, y)
    ends = test.break_intervals()[["lower", "upper"]].to_numpy().ravel()
    assert (X.index.get_indexer(ends) + 1)[[0, 3]].tolist() == [18, N - 18]
    assert "Lower trim" in " ".join(test.summary().split())


def test_an_interval_crosses_a_bump_but_not_a_ridge():
    ssr = np.array([1.0, 1, 15, 14, 7, 9, 3, 0, 3, 8, 20])  # the bar is 7.35
    assert likely_dates(17, 10, ssr, np.ones((2, 2)), 0.95).tolist() == [14, 18]


@settings(max_examples=5)
@given(scale=st.floats(1e-6, 1e6), shift=st.floats(-100, 100))
def test_the_default_ignores_the_units_of_a_regressor(scale, shift):
    plain, moved = limit(1).fit(X, Y), limit(1).fit(X.assign(a=scale * (X["a"] + shift)), Y)
    pd.testing.assert_frame_equal(moved.statistics_, plain.statistics_)
    pd.testing.assert_frame_equal(moved.t_ratios_[["a", "b"]], plain.t_ratios_[["a", "b"]])


def test_with_no_regressor_the_default_is_the_authors_estimate():
    rate = load_real_interest_rate()
    default, authors = limit().fit(rate), limit(cov_type="hac").fit(rate)
    pd.testing.assert_frame_equal(default.statistics_, authors.statistics_)
    pd.testing.assert_frame_equal(default.standard_errors_, authors.standard_errors_)


def test_whites_covariance_and_the_t_ratios_equal_statsmodels():
    test = limit(break_dates=Y.index[69], cov_type="hc").fit(X, Y)
    fit = sm.OLS(Y.to_numpy(), split_design(X, AFTER)).fit(cov_type="HC0", use_t=True)
    np.testing.assert_allclose(test.coef_covariance_, fit.cov_params(), atol=1e-9)
    assert test.coef_covariance_.loc[(2, "a"), (2, "a")] == pytest.approx(fit.bse[4] ** 2)
    np.testing.assert_allclose(test.t_ratios_.to_numpy().ravel(), fit.tvalues)
    np.testing.assert_allclose(test.coef_pvalues_.to_numpy().ravel(), fit.pvalues, rtol=1e-6)
    wald = fit.wald_test(np.hstack([np.eye(3), -np.eye(3)]), use_f=False, scalar=True).statistic
    assert test.test_statistic_ == pytest.approx(wald * (N - 6) / N)


def test_a_fixed_constant_equals_statsmodels():
    test = limit(1, fixed=["const", "b"], cov_type="hc").fit(X, Y)
    design = np.column_stack([np.ones(N), X["a"] * ~AFTER, X["a"] * AFTER, X["b"]])
    fit, places = sm.OLS(Y.to_numpy(), design).fit(cov_type="HC0"), [0, 1, 3, 0, 2, 3]
    assert test.break_indices_.tolist() == [70]
    np.testing.assert_allclose(test.coef_.to_numpy().ravel(), fit.params[places])
    np.testing.assert_allclose(test.coef_covariance_, fit.cov_params()[np.ix_(places, places)])
    assert "no break in the coefficients of a\n" in test.summary()


def test_two_dates_beside_a_fixed_constant_equal_brute_force():
    x = np.column_stack([noise(50, seed, 0.5) for seed in (1, 2, 3)])
    regime = np.searchsorted([12, 30], np.arange(50), "right")
    y = 3 + x.sum(axis=1) * np.array([1, 0.3, 0.8])[regime] + noise(50, 4, 0)

    def ssr(dates):
        own = np.searchsorted(dates, np.arange(50), "right")[:, None]
        return np.linalg.lstsq(np.c_[np.ones(50), *(x * (own == j) for j in range(3))], y)[1][0]

    best = min(([a, b] for a in range(7, 37) for b in range(a + 7, 44)), key=ssr)
    test = limit(2, max_breaks=2, fixed="const").fit(x, y)
    assert test.break_indices_.tolist() == best
    assert test.ssr_ == pytest.approx(ssr(best))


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
    assert edges_of(shade) == (lower, upper + 1)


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
        (X, Y, {"fixed": ["const", "a", "b"]}, "Every coefficient is fixed"),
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
