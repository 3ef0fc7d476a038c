"""The defaults find the breaks that an analyst would, beside seasons, outliers and gaps."""

import warnings
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sktime.datasets import load_airline

import skbreak.sklearn
from skbreak import (
    BreakDateWarning,
    BreakDetector,
    BreakFeatures,
    GLSDetrender,
    SeasonalityWarning,
)
from skbreak.datasets import load_nile, load_real_interest_rate
from skbreak.tests.forecast.dense import kriging
from skbreak.tests.helpers import (
    DATA,
    broken_line,
    gls,
    nelson_plosser,
    noise,
    ols,
    quasi_difference,
    regressors,
)

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
T = np.arange(1, 145)


def dated(values, start="2000-01", freq="M"):
    return pd.Series(values, pd.period_range(start, periods=len(values), freq=freq))


def seasonal(seed):
    return dated(0.1 * T + 5 * np.sin(2 * np.pi * T / 12) + noise(144, seed, 0))


def pandemic(n_obs=88):
    t = np.arange(n_obs)
    return dated(0.5 * t + noise(n_obs, 0, 0) - 12 * (t >= 81), freq="Q")


def test_the_nile_falls_after_1898_alone():
    detector = BreakDetector().fit(load_nile())
    assert detector.break_dates_ == [pd.Period("1898")]
    assert (detector.model_, detector.root_, detector.sp_) == ("level", 0.0, 1)
    expected = {"const": 1097.75, "trend": 0.0, "level_1": -247.7778, "slope_1": 0.0}
    assert detector.coef_.to_dict() == pytest.approx(expected, abs=1e-4)
    assert "After 1898, the level falls by 247.8." in detector.summary()


def test_the_real_interest_rate():
    dates = BreakDetector().fit(load_real_interest_rate()).break_dates_
    assert dates == [pd.Period("1972Q3"), pd.Period("1980Q3")]


def test_selection_shows_the_winner_and_its_rivals():
    table = BreakDetector().fit(load_nile()).selection_
    assert table["statistic"].idxmin() == table["passed"].idxmax()
    assert set(table["n_breaks"]) >= {0, 1, 2}
    ssr, price = (
        gls(load_nile().to_numpy(), 0, [28], "level", "c")[2],
        (4 * np.log(100) - 2.5) * 100 / 95 + 5,
    )
    assert table["statistic"].min() == pytest.approx(100 * np.log(ssr / 100) + price)


@pytest.mark.parametrize("root", [0.0, 0.6, 1.0])
@pytest.mark.parametrize("seed", range(3))
def test_dates_are_the_exact_minimum_of_the_chosen_model(seed, root):
    y = broken_line(40, (12, 6, seed), (28, -5, -seed), slope=0.1 * seed) + noise(40, seed, root)
    fit = BreakDetector(["level", "both", "slope"][seed], n_breaks=2, outliers=None).fit(y)
    form = fit.model_, "ct"
    legal = [b for b in combinations(range(4, 37), 2) if b[1] - b[0] >= 5]
    if fit._noise.name in ("white", "AR(1)", "random walk"):
        best = min(legal, key=lambda b: gls(y, fit.root_, b, *form)[2])
    else:  # the nearest AR(1) has no say against the noise that was chosen
        designs = {b: regressors(40, b, *form)[:, 1:] for b in legal}
        best = min(legal, key=lambda b: kriging(fit._noise, y, designs[b], np.array([0]))["ssr"])
    assert tuple(fit.break_indices_) == best


def test_two_noisy_end_values_do_not_set_the_slope_of_a_walk_with_ma_steps():
    errors = []
    for seed in range(20):
        y = 0.3 * noise(400, seed) + noise(400, seed + 50, 0)
        fit = BreakDetector(n_breaks=0, outliers=None).fit(y)
        expected = kriging(fit._noise, y, regressors(400, [])[:, 1:], np.array([399]))
        assert (fit.coef_["trend"], fit.ssr_) == pytest.approx((*expected["beta"], expected["ssr"]))
        walk = 0.3 * noise(400, seed)
        errors.append(np.array([399 * fit.coef_["trend"], y[-1] - y[0]]) - (walk[-1] - walk[0]))
    own, end_to_end = np.mean(np.square(errors), axis=0)
    assert own < end_to_end


@settings(max_examples=10)
@given(
    seed=st.integers(0, 999), scale=st.sampled_from([-1e-6, 3.0, 1e9]), shift=st.floats(-1e3, 1e3)
)
def test_units_change_no_date(seed, scale, shift):
    y = broken_line(80, (30, 6, 0.3)) + noise(80, seed, 0.5)
    with warnings.catch_warnings(action="ignore"):
        fits = [BreakDetector().fit(x) for x in (y, scale * (y + shift))]
    assert fits[0].break_dates_ == fits[1].break_dates_
    assert fits[0].outlier_dates_ == fits[1].outlier_dates_


def test_seasons_are_not_breaks():
    fits = [BreakDetector().fit(seasonal(seed)) for seed in range(20)]
    assert sum(fit.n_breaks_ == 0 for fit in fits) >= 18
    assert {fit.sp_ for fit in fits} == {12}


@pytest.mark.parametrize("seed", range(5))
def test_a_step_among_seasons(seed):
    assert BreakDetector().fit(seasonal(seed) + 5 * (T > 77)).break_indices_.tolist() == [77]


@pytest.mark.parametrize("method", ["auto", "gls", "ols"])
def test_seasons_are_fitted_with_the_trend_and_stay_in_the_output(method):
    y = seasonal(1) + 9 * (T > 77)
    fit = GLSDetrender("level", method=method, sp=12).fit(y)
    months = np.eye(12)[(T - 1) % 12]
    x = np.hstack([regressors(144, [77], "level"), months[:, 1:] - months[:, :1]])
    rows = quasi_difference(np.column_stack([x, y]), fit.root_)
    if method == "auto":
        rows = fit._noise.whiten(np.column_stack([x, y]), T > 0)
    beta = ols(rows[:, :-1], rows[:, -1])[0]
    np.testing.assert_allclose(fit.coef_, beta[:3], atol=1e-8)
    np.testing.assert_allclose(fit.seasonal_, x[:, 3:] @ beta[3:], atol=1e-8)
    np.testing.assert_allclose(fit.transform(y), y - x[:, :3] @ beta[:3], atol=1e-8)


@pytest.mark.parametrize("seed", range(5))
def test_seasons_that_grow_with_the_level(seed):
    level = (50 + 2.0 * T) * (1 + 0.3 * np.sin(2 * np.pi * T / 12))
    assert BreakDetector().fit(dated(level + 2 * noise(144, seed, 0))).n_breaks_ == 0


def test_the_airline_data_has_seasons_and_no_break():
    fit = BreakDetector().fit(load_airline())
    assert (fit.sp_, fit.n_breaks_) == (12, 0)


@pytest.mark.parametrize(
    ("index", "season", "period"),
    [
        (pd.date_range("2000", periods=60, freq="QS"), lambda d: d.quarter == 4, 4),
        (pd.date_range("2000", periods=520, freq="W"), lambda d: np.sin(d.day_of_year / 58.1), 52),
        (pd.date_range("2000", periods=200), lambda d: d.day_of_week > 4, 7),
        (
            pd.bdate_range("2000", periods=200).delete([20, 71, 133]),
            lambda d: d.day_of_week == 0,
            5,
        ),
        (pd.date_range("2021-03-20", periods=500, freq="h", tz="CET"), lambda d: d.hour > 7, 24),
        (pd.date_range("2021", periods=900, freq="h"), lambda d: d.day_of_week > 4, 168),
    ],
)
def test_the_calendar_gives_the_period_and_the_data_decide(index, season, period):
    plain = pd.Series(noise(len(index), 0, 0) + 6 * (np.arange(len(index)) >= 40), index)
    for y, sp in ((plain, 1), (plain + 5 * np.asarray(season(index)), period)):
        fit = BreakDetector().fit(y)
        assert (fit.sp_, fit.break_indices_.tolist()) == (sp, [40])


def test_a_seasonal_array_needs_its_period():
    y = seasonal(0).to_numpy()
    with pytest.warns(SeasonalityWarning, match="sp=12"):
        assert BreakDetector().fit(y).sp_ == 1
    assert BreakDetector(sp=12).fit(y).n_breaks_ == 0
    with pytest.raises(ValueError, match="two whole cycles"):
        BreakDetector(sp=12).fit(y[:20])


def test_a_lone_value_among_zeros_is_an_outlier():
    fit = BreakDetector().fit(10.0 * (np.arange(100) == 95))
    assert (fit.n_breaks_, fit.outlier_dates_) == (0, [95])
    np.testing.assert_allclose(fit.coef_, 0, atol=1e-12)


@pytest.mark.parametrize("root", [0.0, 0.6, 1.0])
@pytest.mark.parametrize("shock", [[15], [-12, -14, -11], [25, 18, 14, 12]])
def test_a_passing_shock_moves_neither_dates_nor_slopes(shock, root):
    y, rows = broken_line(150, (60, 9, 1)) + noise(150, 3, root), list(range(100, 100 + len(shock)))
    hit, blank = y.copy(), y.copy()
    hit[rows], blank[rows] = y[rows] + shock, np.nan
    found, named = BreakDetector().fit(hit), BreakDetector(outliers=[(100, rows[-1])]).fit(hit)
    for fit in (found, named):
        assert (fit.outlier_dates_, fit.break_indices_.tolist()) == (rows, [60])
        np.testing.assert_allclose(fit.coef_, BreakDetector().fit(blank).coef_, atol=1e-3)


def test_outliers_can_be_named_in_any_form():
    y = pandemic()
    fit = BreakDetector(outliers=["2003Q2", "2010", ("2015Q4", "2016Q1"), "1990Q1"]).fit(y)
    assert fit.outlier_dates_ == list(y.index[[13, 40, 41, 42, 43, 63, 64]])
    for outliers, message in [
        (("2003Q2", "2004Q1"), "two dates or one span"),
        ([("2005", "2004")], "end before they start"),
        ([("2000", "2020")], "at most half"),
        ("none", "Cannot read 'none'"),
    ]:
        with pytest.raises(ValueError, match=message):
            BreakDetector(outliers=outliers).fit(y)


def test_a_break_seven_quarters_from_the_end():
    assert BreakDetector().fit(pandemic()).break_dates_ == [pd.Period("2020Q1")]


@pytest.mark.parametrize("method", ["auto", "gls", "ols"])
def test_a_date_held_back_by_the_trimming_gives_a_warning(method):
    options = {"model": "both", "method": method, "n_breaks": 1, "trim": 0.15}
    with pytest.warns(BreakDateWarning, match="2020Q1 fits better. Lower end_trim"):
        BreakDetector(**options).fit(pandemic())
    fit = BreakDetector(end_trim=3, **options).fit(pandemic())
    assert fit.break_dates_ == [pd.Period("2020Q1")]


def test_a_shock_that_has_not_passed_gives_a_warning():
    with pytest.warns(BreakDateWarning, match="last 3 observations, from 2020Q2.*end_trim=3"):
        assert BreakDetector().fit(pandemic(84)).n_breaks_ == 0
    assert BreakDetector(end_trim=3).fit(pandemic(84)).break_dates_ == [pd.Period("2020Q1")]


@pytest.mark.parametrize(
    ("levels", "lengths"),
    [([0, 2, 0, 3], [1000] * 4), ([0, 3], [21, 699]), ([0, 3, 0], [400, 12, 300])],
)
def test_steps_in_white_noise(levels, lengths):
    found = BreakDetector().fit(np.repeat(levels, lengths) + noise(sum(lengths), 0, 0))
    np.testing.assert_allclose(found.break_indices_, np.cumsum(lengths)[:-1], atol=len(levels) - 2)


def test_every_twin_has_the_terms_of_both():
    y = load_nile()
    assert list(BreakFeatures().fit_transform(y)) == ["trend", "level_1", "slope_1"]
    for kind in (skbreak.sklearn.GLSDetrender, skbreak.sklearn.BreakFeatures):
        twin = kind().fit(y.to_frame())
        assert (twin.model_, twin.break_dates_) == ("level", [pd.Period("1898")])
        pd.testing.assert_series_equal(twin.coef_, BreakDetector().fit(y).coef_)


@pytest.mark.filterwarnings("ignore::skbreak.BreakDateWarning")
def test_the_papers_methods_give_the_numbers_of_the_first_release():
    table = pd.read_csv(DATA / "detrending_0.1.0.csv", dtype=str, keep_default_na=False)
    settings = {
        "gls": {"method": "gls"},
        "ols": {"method": "ols"},
        "cbar": {"cbar": -20},
        "pretest": {"pretest": True, "n_breaks": 2},
    }
    for name, setting, breaks, coefficients in table.itertuples(index=False):
        fit = GLSDetrender(**settings[setting]).fit(nelson_plosser(name))
        assert fit.break_indices_.tolist() == [int(b) for b in breaks.split()]
        np.testing.assert_allclose(fit.coef_, np.array(coefficients.split(), float), rtol=1e-9)


def test_a_walk_that_speeds_up_at_its_end_has_no_outlier():
    y = (3 + noise(40, 0, 0)).cumsum()
    last = np.arange(40) == 39
    assert [BreakDetector().fit(y + jump * last).outlier_dates_ for jump in (20, -20)] == [[], [39]]
