import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy.signal import lfilter
from statsmodels.tsa.ar_model import AutoReg
from statsmodels.tsa.arima_process import arma2ma
from statsmodels.tsa.vector_ar.vecm import VECM

from skbreak import AraiKurozumiTest, GregoryHansenTest
from skbreak.tests.helpers import noise, quarterly

N = 150
X = pd.DataFrame({"a": quarterly(noise(N, 1)), "b": quarterly(1e-3 * noise(N, 2))})
Y = (2 * X["a"] - 500 * X["b"] + 20 * (np.arange(N) >= 90) + noise(N, 3, 0.7)).rename("y")
QUICK = {"inference": "bootstrap", "n_boot": 1, "break_dates": Y.index[89]}
TESTS = [
    AraiKurozumiTest(**QUICK),
    AraiKurozumiTest("regime", trend="ct", **QUICK),
    GregoryHansenTest("regime", trend="ct", max_lags=1, **QUICK),
]


@pytest.mark.parametrize("test", TESTS)
def test_the_error_is_the_centred_distance_from_each_regimes_relation(test):
    vectors = test.fit(X, Y[::-1]).cointegrating_vectors_.iloc[1 * (np.arange(N) >= 90)]
    terms = X.assign(const=1.0, trend=np.arange(1, N + 1))[vectors.columns]
    gaps = Y - (terms * vectors.to_numpy()).sum(axis=1)
    pd.testing.assert_series_equal(test.equilibrium_error_, (gaps - gaps.mean()).rename("y")[::-1])


def direct(errors, lags, contemporaneous=True, first=0):
    changes = pd.concat([Y, X], axis=1).diff().add_prefix("d_")
    pulse = pd.Series(1.0 * (np.arange(N) == 90), Y.index)
    parts = [errors.shift().to_frame("adjustment").assign(const=1.0)]
    parts += [changes[["d_a", "d_b"]]] if contemporaneous else []
    parts += [changes.shift(i).add_suffix(f"_lag{i}") for i in range(1, lags + 1)]
    parts.append(pulse.rename("pulse_1"))
    parts += [pulse.shift(i).rename(f"pulse_1_lag{i}") for i in range(1, max(lags, first) + 1)]
    return sm.OLS(changes["d_y"][first + 1 :], pd.concat(parts, axis=1)[first + 1 :], "drop").fit()


@pytest.mark.parametrize("test", TESTS)
@pytest.mark.parametrize(("lags", "contemporaneous"), [(0, True), (2, True), (1, False)])
def test_it_equals_a_direct_regression(test, lags, contemporaneous):
    table = test.fit(X, Y).error_correction(lags, contemporaneous)
    fit = direct(test.equilibrium_error_, lags, contemporaneous)
    expected = {"coef": fit.params, "std_error": fit.bse, "t": fit.tvalues, "pvalue": fit.pvalues}
    pd.testing.assert_frame_equal(table, pd.DataFrame(expected), rtol=1e-7)
    whole = test.error_correction_fit(lags, contemporaneous)
    for found, direct_values in [(whole.residuals, fit.resid), (whole.fitted, fit.fittedvalues)]:
        pd.testing.assert_series_equal(found, direct_values, check_names=False, atol=1e-7)
    assert table.attrs["r_squared"] == pytest.approx(fit.rsquared)
    assert pd.concat([table, whole.table]).attrs == table.attrs


@pytest.mark.parametrize("contemporaneous", [True, False])
def test_the_half_life_is_the_errors_own_when_a_regressor_adjusts(contemporaneous):
    y = noise(400, 1)
    test = AraiKurozumiTest(n_breaks=0, inference="wild", n_boot=1)
    fit = test.fit(y - 3 * noise(400, 2, 0.5), y).error_correction_fit("bic", contemporaneous)
    errors, found = test.equilibrium_error_.to_numpy(), fit.table.attrs
    own = sm.OLS(errors[1:], sm.add_constant(errors[:-1])).fit()
    root = own.params[1]
    assert found["half_life"] == pytest.approx(np.log(0.5) / np.log(root))
    assert found["half_life"] == pytest.approx(1, abs=0.25)
    slope = found["half_life"] / (root * -np.log(root))
    assert found["half_life_std_error"] == pytest.approx(slope * own.bse[1], rel=1e-4)
    assert found["adjustments"] == pytest.approx({"y": 0, "x0": 0.5}, abs=0.1)


@pytest.mark.parametrize("polynomial", [[1, -1.4, 0.48], [1, -0.3, -0.55], [1, 0.8]])
def test_the_half_life_is_where_the_response_to_a_shock_last_passes_a_half(polynomial):
    """The first response rises before it falls, the second dips, and the third changes sign."""
    x, errors = noise(500, 1), lfilter([1], polynomial, noise(500, 2, 0))
    test = AraiKurozumiTest(n_breaks=0, inference="wild", n_boot=1).fit(x, x + errors)
    own = AutoReg(test.equilibrium_error_.to_numpy(), len(polynomial) - 1).fit()
    response = np.abs(arma2ma(np.r_[1, -own.params[1:]], [1], 99))
    last = max(h for h in range(99) if response[h] >= 0.5)
    share = np.log(0.5 / response[last]) / np.log(response[last + 1] / response[last])
    assert test.error_correction().attrs["half_life"] == pytest.approx(last + share)


def test_an_error_that_grows_has_no_half_life():
    errors = lfilter([1], [1, -1.05], noise(N, 2, 0))
    test = AraiKurozumiTest(n_breaks=0, inference="wild", n_boot=1).fit(errors)
    assert test.error_correction().attrs["half_life"] == np.inf


def test_the_adjustments_equal_those_of_statsmodels_vecm():
    """At the same relation, the likelihood's adjustments are those of OLS."""
    data = pd.concat([Y - 20 * (np.arange(N) >= 90), X], axis=1)
    vecm = VECM(data.to_numpy(), k_ar_diff=2, deterministic="co").fit()
    test = AraiKurozumiTest(n_breaks=0, inference="wild", n_boot=1).fit(data)
    test.cointegrating_vectors_.loc[1, ["a", "b"]] = -vecm.beta[1:, 0]
    found = test.error_correction_fit(2).adjustments
    assert found.index.tolist() == ["y", "a", "b"]
    np.testing.assert_allclose(found["coef"], vecm.alpha[:, 0], rtol=1e-6)
    rows = N - 3  # statsmodels divides by them, and not by the degrees of freedom
    expected = vecm.stderr_alpha[:, 0] * np.sqrt(rows / (rows - 8))
    np.testing.assert_allclose(found["std_error"], expected, rtol=1e-6)


@pytest.mark.parametrize("rule", ["aic", "bic"])
def test_a_criterion_compares_the_lags_on_the_same_rows(rule):
    test = TESTS[0].fit(X, Y)
    criteria = [getattr(direct(test.equilibrium_error_, k, first=4), rule) for k in range(5)]
    assert test.error_correction(rule).attrs["lags"] == np.argmin(criteria)


def test_the_true_speed_and_lag_are_recovered_across_a_large_break():
    x, shocks = noise(1000, 1), noise(1000, 2, 0)
    y, level = np.zeros(1000), 50.0 * (np.arange(1000) >= 500)
    for t in range(2, 1000):
        y[t] = y[t - 1] - 0.2 * (y[t - 1] - x[t - 1]) + 0.4 * (y[t - 1] - y[t - 2]) + shocks[t]
    table = AraiKurozumiTest(inference="wild", n_boot=1).fit(x, y + level).error_correction()
    assert table.attrs["lags"] == 1
    assert table["coef"][["adjustment", "d_y_lag1"]].tolist() == pytest.approx(
        [-0.2, 0.4], abs=0.05
    )


@pytest.mark.parametrize(
    ("x", "options", "message"),
    [
        (X, {"lags": 60}, "Too few observations: 60 lag"),
        (X, {"lags": 500}, "Too few observations"),
        (X, {"lags": "t-sig"}, "'bic', 'aic', an integer"),
        (X.assign(year=range(N)), {}, "collinear: 'd_year'"),
    ],
)
def test_errors_name_their_cause(x, options, message):
    test = AraiKurozumiTest(leads_lags=None, **QUICK).fit(x, Y)
    with pytest.raises(ValueError, match=message):
        test.error_correction(**options)
