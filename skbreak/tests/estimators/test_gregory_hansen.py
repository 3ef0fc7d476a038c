import re

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from statsmodels.tsa.stattools import coint

from skbreak import GregoryHansenTest
from skbreak.datasets import load_nelson_plosser, load_us_macro
from skbreak.tests.helpers import noise

MACRO = load_us_macro()
X = pd.DataFrame({"income": np.log(MACRO["realgdp"]), "rate": MACRO["tbilrate"]})
MONEY = np.log(MACRO["m1"] / MACRO["cpi"])


def dates_of(test, index):
    return [(index.get_indexer(dates) + 1).tolist() for dates in test.statistics_["break_dates"]]


@pytest.mark.parametrize(
    ("model", "trend", "lags", "expected", "dates"),
    [
        ("level", "c", 2, [-3.749148, -3.830484, -28.097480], [157, 155, 155]),
        ("level", "ct", 2, [-3.926958, -4.220461, -34.145621], [155, 155, 155]),
        ("regime", "c", 2, [-3.612066, -3.878298, -29.798016], [157, 153, 153]),
        ("regime", "ct", 2, [-3.850003, -4.501911, -36.487382], [105, 133, 133]),
        ("regime", "c", "t-sig", [-4.722122, -3.878298, -29.798016], [158, 153, 153]),
    ],
)
def test_us_money_demand(model, trend, lags, expected, dates):
    test = GregoryHansenTest(model, trend=trend, lags=lags, n_boot=1).fit(X, MONEY)
    assert test.statistics_["statistic"].tolist() == pytest.approx(expected, abs=1e-6)
    assert dates_of(test, X.index) == [[b] for b in dates]
    assert (test.break_indices_[0], test.used_lag_) == (dates[0], 2 if lags == 2 else 5)


def test_two_breaks_as_in_the_help_of_statas_hatemij():
    data = load_nelson_plosser()[["M", "bnd"]]
    test = GregoryHansenTest("regime", n_breaks=2, lags="aic", max_lags=12, n_boot=1).fit(data)
    expected = [-6.490912, -4.389183, -34.188667]
    assert test.statistics_["statistic"].tolist() == pytest.approx(expected, abs=1e-6)
    assert dates_of(test, data.dropna().index) == [[19, 44], [17, 44], [17, 44]]
    assert test.used_lag_ == 5
    assert test.profile_.loc[tuple(test.break_dates_), "adf"] == test.test_statistic_
    assert [len(line.get_ydata()) for line in test.plot_profile().lines[:2]] == [23, 31]


@pytest.mark.parametrize("lags", [0, 3])
@pytest.mark.parametrize("trend", ["c", "ct"])
def test_with_no_break_it_is_statsmodels_engle_granger(trend, lags):
    test = GregoryHansenTest(n_breaks=0, trend=trend, lags=lags).fit(X, MONEY)
    statistic, pvalue, points = coint(MONEY, X, trend, maxlag=lags, autolag=None)
    assert test.test_statistic_ == pytest.approx(statistic, rel=1e-9)
    assert test.pvalue_ == pytest.approx(pvalue, abs=0.05)  # three standard errors of 999 draws
    assert test.critical_values_[0.05] == pytest.approx(points[1], abs=0.2)
    terms = X.assign(const=1.0, trend=np.arange(1, 204))[test.cointegrating_vectors_.columns]
    np.testing.assert_allclose(
        test.cointegrating_vectors_.loc[1], sm.OLS(MONEY, terms).fit().params
    )


@pytest.mark.parametrize("inference", ["bootstrap", "wild", "asymptotic"])
def test_engle_granger_speaks_of_no_date(inference):
    x, options = noise(100, 1), {"inference": inference, "n_boot": 39}
    test = GregoryHansenTest(n_breaks=0, **options).fit(x, 2 * x + noise(100, 2, 0.3))
    assert (test.cointegrated_, test.break_dates_, test.profile_) == (True, [], None)
    assert test.summary().startswith("Engle-Granger")
    assert not re.search(r"ADF\*|shift|break_dates|The dates|is a break", test.summary())
    known = GregoryHansenTest("regime", break_dates=[], **options).fit(x, noise(100, 2))
    assert (known.cointegrated_, known.n_breaks_) == (False, 0)
    with pytest.raises(ValueError, match="no break to move"):
        test.plot_profile()


def test_the_chosen_statistic_gives_the_dates_and_the_fit():
    test = GregoryHansenTest("regime", trend="ct", statistic="za", n_boot=1).fit(X, MONEY)
    assert test.break_indices_.tolist() == [133]
    later = sm.OLS(MONEY[133:], X.assign(const=1.0, trend=np.arange(1, 204))[133:]).fit()
    found = test.cointegrating_vectors_.loc[2, later.params.index]
    np.testing.assert_allclose(found, later.params, rtol=1e-7)
    np.testing.assert_allclose(test.residuals_[133:], later.resid, atol=1e-9)
    known = test.clone().set_params(break_dates=test.break_dates_).fit(X, MONEY)
    assert known.test_statistic_ == pytest.approx(test.test_statistic_)


@pytest.mark.parametrize("inference", ["bootstrap", "wild", "asymptotic"])
def test_verdicts(inference):
    x, test = noise(100, 1), GregoryHansenTest(inference=inference, n_boot=39)
    assert test.fit(x, 2 * x + 5 * (np.arange(100) >= 60) + noise(100, 2, 0.3)).cointegrated_
    assert not test.fit(x, noise(100, 2)).cointegrated_
    assert "AraiKurozumiTest" in test.summary()


@pytest.mark.parametrize(
    ("x", "y", "options", "message"),
    [
        (X, MONEY, {"n_breaks": 3}, "0, 1 or 2"),
        (X, MONEY, {"break_dates": ["1970Q1", "1980Q1", "1990Q1"]}, "one or two breaks"),
        (X, MONEY, {"n_breaks": 2, "trim": 0.4}, "no date is left"),
        (X, MONEY, {"lags": 150}, "Lower lags"),
        (X.assign(t=range(203)), MONEY, {"trend": "ct"}, "collinear: 't'"),
        (X, X["rate"] + (np.arange(203) >= 70), {}, "perfect fit"),
        (noise(20_000, 1), noise(20_000, 2), {"n_breaks": 2}, "use n_breaks=1"),
        (np.arange(1e5), noise(100_000, 2, 0.9).cumsum(), {}, "limit for this search"),
    ],
)
def test_errors_name_their_cause(x, y, options, message):
    with pytest.raises(ValueError, match=message):
        GregoryHansenTest(**options).fit(x, y)
