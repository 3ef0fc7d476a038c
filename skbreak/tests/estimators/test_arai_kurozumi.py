import re

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy.linalg import toeplitz
from statsmodels.tsa.stattools import kpss

from skbreak import AraiKurozumiTest
from skbreak.datasets import load_us_macro
from skbreak.tests.helpers import noise, quarterly

N = 120
X = pd.concat([quarterly(50 + noise(N, 1), "a"), quarterly(0.01 * noise(N, 2), "b")], axis=1)
LEAD = X["a"].diff().shift(-2).fillna(0)
Y = (1 + 2 * X["a"] - 90 * X["b"] + 4 * (np.arange(N) >= 70) + LEAD + noise(N, 3, 0.4)).rename("y")
FORMS = [("level", "c"), ("level", "ct"), ("regime", "c")]


def regression(breaks, model, trend, k):
    t = np.arange(1, N + 1)
    terms = {"const": 1.0} | ({"trend": t} if trend == "ct" else {}) | dict(X.items())
    for j, b in enumerate(breaks, 1):
        terms[f"level_{j}"] = 1.0 * (t > b)
        terms |= {f"{c}_shift_{j}": X[c] * (t > b) for c in X if model == "regime"}
    for i in [] if k is None else range(-k, k + 1):
        suffix = f"_{'lag' if i > 0 else 'lead'}{abs(i)}" if i else ""
        terms |= {f"d_{c}{suffix}": X[c].diff().shift(i) for c in X}
    return sm.OLS(Y, pd.DataFrame(terms), missing="drop").fit()


def statistic(errors, bandwidth):
    e, n = errors.to_numpy(), len(errors)
    if bandwidth == "andrews":
        rho = min(abs(e[1:] @ e[:-1] / (e[:-1] @ e[:-1])), 0.9)
        bandwidth = int(1.1447 * (4 * rho**2 * N / ((1 + rho) * (1 - rho)) ** 2) ** (1 / 3))
    width = {"short": 4, "long": 12}.get(bandwidth, bandwidth)
    weights = np.maximum(1 - np.abs(np.subtract.outer(range(n), range(n))) / (width + 1), 0)
    variance = e @ weights @ e / n
    return (e.cumsum() ** 2).sum() / n**2 / variance, variance


@pytest.mark.parametrize("breaks", [[], [70], [30, 70]])
@pytest.mark.parametrize(("k", "bandwidth"), [(None, 0), (0, "short"), (1, "long"), (3, "andrews")])
@pytest.mark.parametrize(("model", "trend"), FORMS)
def test_everything_equals_direct_least_squares(model, trend, k, bandwidth, breaks):
    dates = [Y.index[b - 1] for b in breaks]
    options = {"leads_lags": k, "bandwidth": bandwidth, "inference": "bootstrap", "n_boot": 1}
    test = AraiKurozumiTest(model, trend=trend, break_dates=dates, **options).fit(X, Y)
    fit = regression(breaks, model, trend, k)
    expected, variance = statistic(fit.resid, bandwidth)
    assert test.test_statistic_ == pytest.approx(expected, rel=1e-7)
    pd.testing.assert_series_equal(test.residuals_, fit.resid.rename("y"), atol=1e-7)
    pd.testing.assert_series_equal(test.coef_.sort_index(), fit.params.sort_index(), rtol=1e-6)
    for name, shift in (("const", "level_"), ("b", "b_shift_")):
        last = 1.0 * np.array([c == name or c.startswith(shift) for c in fit.params.index])
        error = np.sqrt(variance * last @ fit.normalized_cov_params @ last)
        assert test.cointegrating_vectors_[name].iloc[-1] == pytest.approx(last @ fit.params)
        assert test.standard_errors_[name].iloc[-1] == pytest.approx(error)


@pytest.mark.parametrize(("model", "trend"), FORMS)
def test_both_searches_equal_brute_force(model, trend):
    options = {"trend": trend, "leads_lags": 1, "trim": 0.35, "inference": "wild", "n_boot": 1}
    ssr = [regression([b], model, trend, None).ssr for b in range(42, 79)]
    values = [
        statistic(regression([b], model, trend, 1).resid, "andrews")[0] for b in range(42, 79)
    ]
    for selection, expected in (("ssr", ssr), ("inf", values)):
        test = AraiKurozumiTest(model, break_selection=selection, **options).fit(X, Y)
        np.testing.assert_allclose(test.profile_, expected, rtol=1e-7)
        assert test.break_indices_[0] == 42 + np.argmin(expected)
        assert test.test_statistic_ == pytest.approx(values[np.argmin(expected)])


def test_f_test_stops_at_the_first_significant_pair():
    def significant(k):
        terms = ", ".join(f"d_{c}_{side}{k} = 0" for c in X for side in ("lead", "lag"))
        return regression([70], "level", "c", k).f_test(terms).pvalue < 0.05

    expected = next(k for k in (4, 3, 2, 1) if significant(k))
    test = AraiKurozumiTest(break_dates=Y.index[69], inference="bootstrap", n_boot=19)
    assert test.fit(X, Y).used_lag_ == expected == 2


@pytest.mark.filterwarnings("ignore::statsmodels.tools.sm_exceptions.InterpolationWarning")
@pytest.mark.filterwarnings("ignore::FutureWarning")
@pytest.mark.parametrize("trend", ["c", "ct"])
def test_with_no_break_and_no_regressor_it_is_kpss(trend):
    y = noise(150, 4, 0.5)
    test = AraiKurozumiTest(trend=trend, n_breaks=0, bandwidth=5).fit(y)
    expected, _, _, points = kpss(y, trend, nlags=5)
    assert test.test_statistic_ == pytest.approx(expected, rel=1e-10)
    assert test.critical_values_[0.05] == pytest.approx(points["5%"], rel=0.03)


def test_verdicts_and_the_ways_to_pass_data():
    test = AraiKurozumiTest().fit(X, Y)
    assert (test.break_indices_[0], test.cointegrated_) == (70, True)
    others = [(pd.concat([Y, X], axis=1),), (X[::-1], Y), (X.values, Y.values), (X, 1e12 * Y)]
    for data in others:
        assert AraiKurozumiTest().fit(*data).pvalue_ == pytest.approx(test.pvalue_)
    updated = AraiKurozumiTest().fit(X[:100], Y[:100]).update(X[100:], Y[100:])
    assert updated.pvalue_ == pytest.approx(test.pvalue_)
    backwards = AraiKurozumiTest().fit(X, Y[::-1]).residuals_
    pd.testing.assert_series_equal(backwards, test.residuals_[::-1])
    assert (
        not AraiKurozumiTest(bandwidth="short").fit(X, Y + 0.01 * np.arange(N) ** 2).cointegrated_
    )


def test_the_infimum_has_its_own_distribution():
    by_ssr, by_inf = (AraiKurozumiTest(break_selection=s).fit(X, Y) for s in ("ssr", "inf"))
    assert by_inf.critical_values_[0.05] < 0.7 * by_ssr.critical_values_[0.05]


@pytest.mark.parametrize(
    ("x", "y", "options", "message"),
    [
        (X.assign(c=X["a"] - X["b"]), Y, {}, "collinear: 'c'"),
        (X.assign(c=1.0), Y, {}, "'c' is constant"),
        (X.assign(c=range(N)), Y, {"trend": "ct"}, "collinear: 'c'"),
        (X, 3 * X["a"] + X["b"], {}, "perfect fit"),
        (X, 3 * X["a"] + (np.arange(N) >= 70), {"break_selection": "inf"}, "perfect fit"),
        (X, Y, {"model": "regime", "break_dates": "1989Q2"}, "Regime 2.*too few rows"),
        (X, Y, {"leads_lags": 30}, "Too few observations"),
        (X[1:], Y, {}, "y has 1960Q1 and X does not"),
        (X, Y[:-1], {}, "X has 1989Q4 and y does not"),
        (X.values[1:], Y, {}, "119 rows"),
        (X, Y, {"n_breaks": 2, "break_selection": "inf"}, "dates one break"),
        (X, Y, {"n_breaks": 7}, "Lower trim or n_breaks"),
        (X, Y, {"model": "both"}, "'level', 'regime'"),
    ],
)
def test_errors_name_their_cause(x, y, options, message):
    with pytest.raises(ValueError, match=message):
        AraiKurozumiTest(**options).fit(x, y)


def short_study(seed, root=0.5, n_obs=36):
    x = np.random.default_rng(seed).standard_normal((n_obs, 4)).cumsum(axis=0)
    return x, x.sum(axis=1) + 3 * (np.arange(n_obs) >= 18) + noise(n_obs, 1000 + seed, root)


@pytest.mark.filterwarnings("ignore:The errors of the relation")
def test_intervals_cover_in_a_short_sample():
    def cover(inference):
        test = AraiKurozumiTest(inference=inference, n_boot=1)
        fits = (test.fit(*short_study(seed)) for seed in range(40))
        ratios = [((f.cointegrating_vectors_ - 1) / f.standard_errors_).iloc[0, 1:] for f in fits]
        return np.mean(np.abs(ratios) < 1.96)

    assert 0.9 <= cover("auto") < 0.99
    assert cover("bootstrap") < 0.8


def test_short_sample_errors_equal_their_formula():
    x, y = short_study(0)
    test = AraiKurozumiTest(leads_lags=None, trim=15, n_boot=1).fit(x, y)
    weights, errors = [], []
    for date in range(15, 22):
        design = np.column_stack([np.ones(36), x, np.arange(36) >= date])
        for root in np.linspace(-0.95, 0.95, 39):
            sigma = toeplitz(root ** np.arange(36)) / (1 - root**2)
            fit = sm.GLS(y, design, sigma).fit()
            volume = np.linalg.det(fit.normalized_cov_params @ design.T @ design)
            weights.append(np.sqrt(volume / np.linalg.det(sigma)) * fit.ssr**-15)
            errors.append((test.coef_.to_numpy() - fit.params) ** 2 + fit.bse**2 * 30 / 28)
    expected = np.sqrt(np.average(errors, axis=0, weights=weights))
    np.testing.assert_allclose(test.standard_errors_.iloc[0], expected[:5])


def test_auto_keeps_the_statistic_and_is_the_papers_test_in_a_long_sample():
    default, paper = (AraiKurozumiTest(inference=i).fit(X, Y) for i in ("auto", "asymptotic"))
    assert default.pvalue_ == paper.pvalue_
    pd.testing.assert_frame_equal(default.standard_errors_, paper.standard_errors_)
    tests = [AraiKurozumiTest(inference=i, n_boot=9) for i in ("auto", "wild")]
    default, paper = (test.fit(*short_study(1)) for test in tests)
    assert default.test_statistic_ == paper.test_statistic_
    assert "sieve bootstrap" in default.summary()
    assert ["too small" in " ".join(t.summary().split()) for t in tests] == [False, True]


def test_errors_that_wander_get_a_warning_in_a_short_sample():
    x, y = short_study(0, root=0, n_obs=60)
    with pytest.warns(UserWarning, match="very persistent"):
        AraiKurozumiTest(n_boot=1).fit(x, y + 10 * np.sin(np.arange(60) / 3))


def test_the_plotted_relation_runs_through_a_series_whose_regressor_drifts():
    steps = 1 + 0.3 * noise(60, 1, 0)
    y = steps.cumsum() + 5 * steps + 0.1 * noise(60, 2, 0)
    test = AraiKurozumiTest(n_breaks=0, inference="wild", n_boot=1).fit(steps.cumsum(), y)
    drawn = test.plot().lines[1].get_ydata()
    assert 0.35 < np.mean(drawn < y) < 0.65
    np.testing.assert_allclose(y - drawn, test.equilibrium_error_, atol=1e-12)


def test_two_estimated_breaks_in_us_money_demand():
    macro = load_us_macro()
    x, money = (
        np.c_[np.log(macro["realgdp"]), macro["tbilrate"]],
        np.log(macro["m1"] / macro["cpi"]),
    )
    options = {"leads_lags": 2, "bandwidth": 4, "inference": "bootstrap", "n_boot": 1}
    test = AraiKurozumiTest("regime", n_breaks=2, trim=30, **options).fit(x, money)
    assert test.break_indices_.tolist() == [64, 150]
    assert test.test_statistic_ == pytest.approx(0.038483, abs=1e-6)


@pytest.mark.parametrize("n_breaks", [3, "bic", "lwz"])
def test_three_level_shifts(n_breaks):
    y = 2 * X["a"] + 6 * np.searchsorted([25, 60, 95], np.arange(N), "right") % 12 + noise(N, 4, 0)
    test = AraiKurozumiTest(trend="ct", n_breaks=n_breaks, inference="bootstrap", n_boot=19).fit(
        X, y
    )
    assert test.break_indices_.tolist() == [25, 60, 95]
    assert re.search(r"no\sproof.*GregoryHansenTest", test.summary(), re.DOTALL)
