import numpy as np
import pandas as pd
import pytest
from arch.unitroot import DFGLS
from hypothesis import given
from hypothesis import strategies as st

from skbreak import GLSUnitRootTest
from skbreak.tests.helpers import (
    DATA,
    FORMS,
    broken_line,
    choose_lag,
    gls,
    nelson_plosser,
    noise,
    quarterly,
    regressors,
)

REFERENCE = pd.read_csv(DATA / "ckp_nelson_plosser.csv", keep_default_na=False)


def quick(model="both", **options):
    return GLSUnitRootTest(model, inference="asymptotic", **options)


@pytest.mark.parametrize("row", [row for _, row in REFERENCE.iterrows()])
def test_reference_statistics(row):
    test = quick(row.model, break_dates=row.break_dates.split(), max_lags=row.max_lags)
    statistics = test.fit(nelson_plosser(row.series)).statistics_["statistic"]
    assert test.used_lag_ == row.used_lag
    assert test.cbar_ == pytest.approx(row.cbar, abs=1e-6)
    np.testing.assert_allclose(statistics, row[statistics.index].astype(float), atol=1e-6, rtol=0)


@pytest.mark.parametrize("lags", [0, 3])
@pytest.mark.parametrize("trend", ["c", "ct"])
def test_df_gls_equals_arch_up_to_the_variance_divisor(trend, lags):
    y = nelson_plosser("emp")
    test = quick(trend=trend, n_breaks=0, lags=lags, statistic="adf").fit(y)
    rows = len(y) - 1 - lags
    expected = DFGLS(y, trend=trend, lags=lags).stat * np.sqrt(rows / (rows - lags - 1))
    assert test.test_statistic_ == pytest.approx(expected, rel=1e-9)


def test_mpt_without_a_trend():
    y = noise(100)
    table = quick(trend="c", n_breaks=0, lags=0).fit(y).statistics_["statistic"]
    u = gls(y, 0.93, [], "level", "c")[1]
    k = u[:-1] @ u[:-1] / 99**2
    assert table["mpt"] == pytest.approx((49 * k + 7 * u[-1] ** 2 / 100) * table["msb"] ** 2 / k)


@pytest.mark.parametrize("rule", ["maic", "aic", "bic", "t-sig", "f-sig"])
@pytest.mark.parametrize("name", ["cpi", "M", "gnp.n", "sp", "ur"])
def test_lag_rules_equal_direct_regressions(name, rule):
    y = nelson_plosser(name)
    test = quick(break_dates=1929, lags=rule, max_lags=8).fit(y)
    assert test.used_lag_ == choose_lag(rule, gls(y.values, 0, test.break_indices_)[1], 8)


@pytest.mark.parametrize("form", FORMS)
@given(coefficients=st.lists(st.floats(-1e4, 1e4), min_size=6, max_size=6))
def test_statistics_ignore_any_trend_of_the_fitted_form(form, coefficients):
    y, x = noise(90, 1), regressors(90, [30, 61], *form)
    test = quick(form[0], trend=form[1], break_dates=[29, 60])
    expected = test.fit(y).statistics_
    shifted = test.fit(y + x @ coefficients[: x.shape[1]]).statistics_
    pd.testing.assert_frame_equal(shifted, expected, rtol=1e-7)


@pytest.mark.parametrize("n_breaks", [2, "auto"])
@pytest.mark.parametrize(("factor", "shift"), [(1e-9, 0), (1e12, 0), (1, 1e8), (-1e-200, 0)])
@pytest.mark.parametrize("form", FORMS)
def test_nothing_depends_on_units(form, factor, shift, n_breaks):
    y = noise(120, 2, 0.8) + broken_line(120, (40, 6, 0.3), (85, -8, 0), slope=0)
    test = GLSUnitRootTest(form[0], trend=form[1], n_breaks=n_breaks, n_boot=39)
    expected, changed = test.clone().fit(y), test.fit(factor * y + shift * y.std())
    assert changed.break_dates_ == expected.break_dates_
    pd.testing.assert_frame_equal(
        changed.statistics_, expected.statistics_, rtol=1e-5 if shift else 1e-9
    )


@pytest.mark.parametrize("n_breaks", range(6))
def test_passing_the_dates_back_gives_the_same_fit(n_breaks):
    y = nelson_plosser("cpi")
    found = quick(n_breaks=n_breaks).fit(y)
    known = quick(break_dates=found.break_dates_).fit(y)
    assert found.n_breaks_ == n_breaks
    pd.testing.assert_frame_equal(known.statistics_, found.statistics_)
    pd.testing.assert_series_equal(known.coef_, found.coef_)


def test_more_than_five_breaks_need_cbar():
    y = noise(200)
    for options in ({"n_breaks": 6}, {"max_breaks": 6}, {"break_dates": range(20, 140, 20)}):
        with pytest.raises(ValueError, match="numeric cbar"):
            quick(trim=0.1, **options).fit(y)
    test = quick(n_breaks=7, trim=0.1, cbar=-30).fit(y)
    assert (test.n_breaks_, test.cbar_) == (7, -30)
    assert test.ssr_ == pytest.approx(gls(y, 0.85, test.break_indices_)[2])


def test_asymptotic_critical_values_are_the_papers_where_it_has_them():
    test = quick(break_dates=49).fit(noise(100))
    assert test.critical_values_[0.05] == pytest.approx(-23.294, abs=5e-4)
    assert "published" in test.summary()
    assert "published" not in quick(break_dates=4).fit(noise(100)).summary()


def test_each_statistic_can_decide():
    y = noise(100, 3)
    table = GLSUnitRootTest(n_boot=99).fit(y).statistics_
    for name, row in table.iterrows():
        test = GLSUnitRootTest(n_boot=99, statistic=name).fit(y)
        assert [test.test_statistic_, test.pvalue_, *test.critical_values_.values()] == list(row)


def test_verdicts_with_the_defaults():
    trend = broken_line(200, (120, 0, 1))
    stationary, integrated = (GLSUnitRootTest().fit(trend + noise(200, 0, r)) for r in (0.5, 1))
    assert (stationary.n_breaks_, stationary.stationary_) == (1, True)
    assert (integrated.n_breaks_, integrated.stationary_) == (1, False)


@pytest.mark.parametrize(
    "options", [{}, {"inference": "wild"}, {"n_breaks": "bic", "max_breaks": 2}]
)
def test_the_seed_decides_the_bootstrap_and_threads_do_not(options):
    y, test = noise(100, 4), GLSUnitRootTest(n_boot=600, **options)
    first = test.fit(y).statistics_
    pd.testing.assert_frame_equal(
        test.set_params(n_jobs=2).fit(y).statistics_, first, check_exact=True
    )
    assert not test.set_params(random_state=1).fit(y).statistics_.equals(first)


def test_progress_is_shown_only_when_verbose(capsys):
    GLSUnitRootTest(n_boot=19).fit(noise(50))
    assert capsys.readouterr().err == ""
    GLSUnitRootTest(n_boot=19, verbose=True).fit(noise(50))
    assert "19/19" in capsys.readouterr().err


def test_update_equals_a_fit_on_all_the_data():
    y = quarterly(noise(100, 5))
    updated = quick(n_breaks=1).fit(y[:70]).update(y[60:])
    pd.testing.assert_frame_equal(updated.statistics_, quick(n_breaks=1).fit(y).statistics_)


@pytest.mark.parametrize("kind", ["quadratic", "twice summed"])
def test_a_long_smooth_series_is_refused_at_once(kind):
    shocks = np.random.default_rng(0).standard_normal(60_000)
    curve = shocks + np.linspace(0, 30, len(shocks)) ** 2
    with pytest.raises(ValueError, match=r"so smooth a series is 50,000.*UnitRootTest"):
        GLSUnitRootTest().fit(curve if kind == "quadratic" else shocks.cumsum().cumsum())
