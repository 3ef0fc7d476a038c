import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.signal import lfilter
from sktime.forecasting.naive import NaiveForecaster

from skbreak import (
    BreakDetector,
    GLSDetrender,
    GLSUnitRootTest,
    NoNoiseError,
    PerronYabuTest,
    Stationarizer,
    UnitRootTest,
)
from skbreak.datasets import load_nile, load_real_interest_rate, load_us_macro
from skbreak.inference.union.arima import least_permanence, likelihood_ratio
from skbreak.tests.helpers import (
    broken_line,
    choose_lag,
    dickey_fuller,
    gls,
    lynx,
    nelson_plosser,
    noise,
    quarterly,
    sunspots,
)
from skbreak.tests.storage.fixtures import read_stored
from skbreak.tuning import unit_root as tuning

QUICK = {"inference": "asymptotic"}
THREE_KINKS = (30, 0, 1.5), (60, 0, -2), (90, 0, 1.5)


def t_ratio(tested, ols, max_lags):
    k = choose_lag("bic", ols, max_lags)
    fit = dickey_fuller(tested, k, k + 1)
    return fit["t"][0] * np.sqrt((len(tested) - k - 1) / fit["dof"])


def variance_ratio(u):
    weights = np.tril((1 - 30 / len(u)) ** np.subtract.outer(*[np.arange(len(u))] * 2))
    return ((weights @ u) ** 2).sum() / (u @ u) / len(u) ** 2


def test_every_part_agrees_with_its_formula():
    y = load_nile().to_numpy(float)
    test = UnitRootTest(max_lags=5, n_boot=19).fit(y)
    assert (test.break_indices_.tolist(), test.clear_break_dates_) == ([28], [])
    line, flat = gls(y, 0, [])[1], y - y.mean()
    flatter = flat + tuning.SLOPE_REMOVED * (line - flat)
    date = min(range(15, 86), key=lambda b: gls(y, 0, [b])[2])
    broken = gls(y, 0, [date])[1]
    shifted = min((gls(y, 0, [b], "level", "c") for b in range(5, 96)), key=lambda fit: fit[2])
    expected = {
        "dfgls": t_ratio(gls(y, 1 - 13.5 / 100, [])[1], line, 5),
        "ratio": variance_ratio(line),
        "likelihood": likelihood_ratio(line[None], least_permanence(100))[0],
        "flat_likelihood": likelihood_ratio(flatter[None], least_permanence(100))[0],
        "break_dfgls": t_ratio(gls(y, 1 - 17 / 100, [date])[1], broken, 5),
        "break_ratio": variance_ratio(broken),
        "shift_ratio": variance_ratio(shifted[1]),
    }
    assert test.statistics_["statistic"][7:].to_dict() == pytest.approx(expected)


@pytest.mark.parametrize("surface", [2007, 2009])
def test_the_seven_are_those_of_the_gls_test_at_known_dates(surface):
    options = {"model": "both", "break_dates": 1929, "max_lags": 8, "surface": surface, **QUICK}
    y = nelson_plosser("ip")
    paper, union = GLSUnitRootTest(**options).fit(y), UnitRootTest(outliers=None, **options).fit(y)
    np.testing.assert_allclose(union.statistics_["statistic"][:7], paper.statistics_["statistic"])
    assert (abs(paper.test_statistic_ + 22.973) < 1e-3) == (surface == 2007)


@pytest.mark.parametrize("inference", ["bootstrap", "wild", "asymptotic"])
@pytest.mark.parametrize("load", [load_nile, load_real_interest_rate])
def test_textbook_series_are_stationary_around_the_detectors_breaks(load, inference):
    test = UnitRootTest(inference=inference).fit(load())
    assert test.stationary_
    assert test.break_dates_ == BreakDetector().fit(load()).break_dates_
    assert "decided: variance ratio with free level shifts" in test.summary()


@pytest.mark.parametrize(
    "make",
    [
        lambda seed: noise(200, seed, 0.0),
        lambda seed: noise(200, seed, 0.0) + broken_line(200, (80, 4, 0)),
        lambda seed: noise(200, seed, 0.0) + broken_line(200, (80, 0, 0.3)),
        lambda seed: noise(1500, seed, 0.5),
    ],
)
def test_easy_cases_are_rejected(make):
    assert all(UnitRootTest(n_boot=99).fit(make(seed)).stationary_ for seed in range(3))


JUST_MISSED = pytest.mark.xfail(
    strict=True, reason="p is 0.054: weak breaks in the war years add a part to the union"
)


@pytest.mark.parametrize(
    "name",
    [
        *("realgdp", "realcons", "realgovt", "gnp.r", "gnp.pc", "ur"),
        pytest.param("cpi", marks=JUST_MISSED),
    ],
)
def test_growth_rates_are_stationary(name):
    y = np.log(load_us_macro()[name]) if name.startswith("real") else nelson_plosser(name)
    assert UnitRootTest().fit(y.diff()).stationary_


def rejections(series):
    return sum(
        UnitRootTest(n_boot=39, random_state=i).fit(y).stationary_ for i, y in enumerate(series)
    )


@pytest.mark.parametrize(
    ("root", "trend", "least"),
    [
        (0.3, np.zeros(50), 23),
        (0.5, -0.03 * np.arange(70), 18),
        (0.0, broken_line(100), 27),
        (0.0, broken_line(100, (40, 3, 0), slope=0), 24),
        (0.5, broken_line(100, (50, 0, 0.4)), 9),
    ],
    ids=["flat", "declining", "trend", "small shift", "weak kink"],
)
def test_the_power_in_the_cases_that_the_parts_are_for(root, trend, least):
    """Each bound is about three standard errors below the rate in a large sample."""
    assert rejections(trend + noise(len(trend), seed, root) for seed in range(30)) >= least


@pytest.mark.parametrize(
    ("make", "most"),
    [
        (lambda steps: (steps * np.repeat([1, 4], [85, 35])).cumsum(), 12),
        (lambda steps: lfilter([1, -0.5], [1, -1], steps) + broken_line(120, *THREE_KINKS), 13),
        (lambda steps: lfilter([1, -0.3], [1, -1], steps[:30]), 15),
        (lambda steps: steps[::-1].cumsum() + lfilter([1], [1, -1.2, 0.6], steps), 18),
    ],
    ids=["changing variance", "kinks and a moving average", "short", "walk plus cycle"],
)
def test_the_size_in_hard_cases(make, most):
    """Each bound is about three standard errors above the rate in a large sample."""
    assert rejections(make(noise(120, seed, 0.0)) for seed in range(60)) <= most


@pytest.mark.parametrize(("load", "form"), [(lynx, abs), (lynx, np.log), (sunspots, abs)])
def test_cycles_are_stationary_and_are_not_differenced(load, form):
    y = form(load())
    assert UnitRootTest(n_boot=199).fit(y).stationary_
    assert Stationarizer().fit(y).n_differences_ == 0


def test_the_summary_leads_with_the_verdict_and_its_reason():
    calm, walk = (UnitRootTest(n_boot=99).fit(noise(60, 1, root)) for root in (0.2, 1.0))
    openings = [" ".join(fit.summary().split("\n\n")[0].splitlines()[2:]) for fit in (calm, walk)]
    assert openings[0].startswith("The series is stationary around a")
    assert f"rejected (p = {calm.pvalue_:.3f}). Shocks that die out" in openings[0]
    assert openings[1].startswith("Shocks may be permanent. At the 5% level, the unit root is not")
    assert f"{walk.pvalue_:.0%} look at least as stationary" in openings[1]
    html = calm.summary()._repr_html_()
    assert html.index("is stationary") < html.index("<table")
    assert "at least 61% of each shock permanent" in " ".join(calm.summary().split())
    assert "weighted" not in calm.summary()


def test_only_the_listed_parts_have_a_say():
    test = UnitRootTest(statistic="adf", n_boot=19).fit(noise(60, 1, 0.2))
    assert test.union_parts_ == ["likelihood", "flat_likelihood", "break_ratio"]
    assert "\nADF " in test.summary()
    other = UnitRootTest(lags=7, n_boot=19).fit(noise(60, 1, 0.2))
    assert other.test_statistic_ == test.test_statistic_
    assert {"mza", "dfgls", "ratio"} < set(test.statistics_.index)


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.InconsistentVersionWarning")
def test_a_fit_of_the_last_release_keeps_its_own_parts():
    stored = read_stored("stored_0.2.0.pkl")
    (test,) = (fit for fit, _ in stored if isinstance(fit, UnitRootTest))
    assert test.union_parts_[:4] == ["mza", "dfgls", "ratio", "likelihood"]


def test_walks_have_even_pvalues():
    """The size is 5%, and a panel pools the larger p-values too. The bounds are 2.5 errors wide."""
    fits = [UnitRootTest(n_boot=39, random_state=i).fit(noise(50, i)) for i in range(200)]
    pvalues = np.array([fit.pvalue_ for fit in fits])
    assert 3 <= (pvalues <= 0.05).sum() <= 17
    assert pvalues.mean() == pytest.approx(41 / 80, abs=0.05)


@settings(max_examples=5)
@given(st.integers(0, 99), st.floats(-1e6, 1e6), st.sampled_from([-1e-9, 3.0, 1e12]))
def test_units_and_origin_change_nothing(seed, shift, factor):
    y = noise(60, seed, 0.8)
    one, other = (UnitRootTest(**QUICK).fit(x) for x in (y, factor * (y + shift)))
    pd.testing.assert_frame_equal(one.statistics_, other.statistics_, rtol=1e-5)
    assert one.pvalue_ == other.pvalue_


def test_seasons_an_outlier_and_gaps_hardly_move_the_pvalue():
    walk = quarterly(noise(160, 2))
    y = walk + np.tile([6, -2, -5, 1], 40)
    y.iloc[[50, 90, 91]] += [25, np.nan, np.nan]
    test = UnitRootTest(**QUICK).fit(y)
    assert (test.sp_, test.outlier_dates_) == (4, [y.index[50]])
    assert test.pvalue_ == pytest.approx(UnitRootTest(**QUICK).fit(walk).pvalue_, abs=0.1)


def test_the_verdict_agrees_with_the_critical_values_and_ignores_threads():
    y = noise(120, 4, 0.85)
    one, two = (UnitRootTest(n_boot=399, n_jobs=n).fit(y) for n in (1, 2))
    assert one.pvalue_ == two.pvalue_
    for level, point in one.critical_values_.items():
        assert (one.test_statistic_ < point) == (one.pvalue_ <= level)


def test_bad_input_is_refused():
    with pytest.raises(NoNoiseError, match="apart from seasons"):
        UnitRootTest().fit(quarterly(np.tile([6.0, -2, -5, 1], 10)))
    with pytest.raises(ValueError, match="at least 10, and the series has 9"):
        UnitRootTest().fit([*noise(8), np.nan, np.nan, 1.0])
    with pytest.raises(ValueError, match="2050"):
        UnitRootTest(break_dates="2050").fit(load_nile())


@pytest.mark.parametrize("test", [UnitRootTest(**QUICK), PerronYabuTest("level", trend="c")])
def test_a_plugin_gets_the_model_with_the_dates(test):
    detrender = (test * GLSDetrender("slope")).fit(load_nile()).transformer_
    assert (detrender.model, detrender.break_indices_.tolist()) == ("level", [28])
    assert (detrender.trend, detrender.cbar) == (test.trend, None)
    assert (test * NaiveForecaster(sp=4)).fit(load_nile()).forecaster_.sp == 4


def test_asymptotic_is_a_short_bootstrap():
    y = noise(60)
    quick = UnitRootTest(**QUICK).fit(y)
    assert "wild bootstrap, 299" in quick.summary()
    assert quick.pvalue_ == pytest.approx(UnitRootTest().fit(y).pvalue_, abs=0.09)


def test_cycles_in_the_steps_do_not_pass_for_stationarity():
    assert rejections(lfilter([1], [1, -1.2, 0.6], noise(120, seed)) for seed in range(12)) <= 2
