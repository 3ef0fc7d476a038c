import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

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
    root, periods = 1 + fit.params["adjustment"], table.attrs["half_life"]
    assert root**periods == pytest.approx(0.5)
    slope = (np.log(0.5) / np.log(root + 1e-7) - periods) / 1e-7
    assert table.attrs["half_life_std_error"] == pytest.approx(slope * fit.bse.iloc[0], rel=1e-4)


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
