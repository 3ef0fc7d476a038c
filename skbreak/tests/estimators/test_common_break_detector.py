import pickle
import tracemalloc

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats
from scipy.signal import lfilter

from skbreak import BreakFeatures, BrokenTrendForecaster, CommonBreakDetector, GLSDetrender
from skbreak.core.search.ramps import RampRegression
from skbreak.exceptions import BreakDateWarning
from skbreak.model import common_dates
from skbreak.model.factors import _t_likelihoods
from skbreak.model.member import Track
from skbreak.tests import common_designs as designs

MONTHS = pd.period_range("2015-01", periods=72, freq="M")


def shops(seed=0):
    """Six monthly series, of which three fall by 5 after 2018-04."""
    values = designs.noise(np.random.default_rng(seed), 72, 6, 0.3)
    values[40:, :3] -= 5.0
    return pd.DataFrame(values, MONTHS, list("abcdef"))


@pytest.fixture(scope="module")
def fitted():
    return CommonBreakDetector().fit(shops())


def test_the_gains_at_all_dates_are_those_of_direct_regressions():
    y = np.random.default_rng(0).normal(size=40).cumsum()
    regression = RampRegression(y, (-0.6, 0.1, 0.3), np.empty(0, dtype=np.int64), 1)
    regression.add((0, 40))

    def ssr(*columns):
        rows = np.column_stack([y, np.ones(40), np.arange(40), *columns])
        rows = lfilter([1.0, -0.6, 0.1], [1.0, -0.3], rows, axis=0)
        return sm.OLS(rows[:, 0], rows[:, 1:]).fit().ssr

    for date in (3, 17, 37):
        kink = designs.since(date, 40)
        direct = ssr() - np.array([ssr(kink > 0), ssr(kink), ssr(kink > 0, kink)])
        np.testing.assert_allclose(regression.gains()[:, date], direct, rtol=1e-4)


@pytest.mark.parametrize(
    ("design", "n_draws", "least"),
    [
        (designs.all_shift, 3, 3),
        (designs.three_shift, 3, 2),
        (designs.up_and_down, 3, 3),
        (designs.autoregressions, 3, 2),
        (designs.walks, 3, 2),
        (designs.one_shifts, 2, 2),
        (designs.hidden_walk, 1, 1),
        (designs.groups, 1, 1),
        (designs.ragged_walks, 1, 1),
        (designs.shared_heavy_steps, 1, 1),
    ],
)
def test_designs_with_a_known_answer(design, n_draws, least):
    cases = [design(np.random.default_rng(seed)) for seed in range(n_draws)]
    right = [designs.is_right(CommonBreakDetector(sp=None).fit(c.values), c) for c in cases]
    assert sum(right) >= least


def test_many_shifts_are_found_through_gaps_and_late_starts():
    rng = np.random.default_rng(0)
    case = designs.up_and_down(rng)
    case.values[rng.random(case.values.shape) < 0.1] = np.nan
    case.values[:20, :8] = np.nan
    assert designs.is_right(CommonBreakDetector().fit(case.values), case)


def test_a_limit_keeps_the_largest_of_many_shifts():
    case = designs.up_and_down(np.random.default_rng(0))
    case.values[case.dates[2] :] += 3.0
    with pytest.warns(BreakDateWarning, match="more breaks than max_breaks=1"):
        fit = CommonBreakDetector(max_breaks=1).fit(case.values)
    assert fit.break_indices_.tolist() == [case.dates[2]]


@pytest.mark.parametrize("n_dates", [5, 12])
def test_the_default_limit_warns_and_can_be_raised(monkeypatch, n_dates):
    monkeypatch.setattr(common_dates, "_MOST_WORK", 200 * 2**2)
    case = designs.up_and_down(np.random.default_rng(0), n_dates=n_dates)
    with pytest.warns(BreakDateWarning, match="more breaks than max_breaks='auto'"):
        assert CommonBreakDetector().fit(case.values).n_breaks_ <= 2
    assert designs.is_right(CommonBreakDetector(max_breaks=15).fit(case.values), case)


def test_the_likelihood_of_heavy_tails_is_scipys():
    shocks, scales = np.random.default_rng(0).normal(size=50), np.array([0.4, 1.3])
    expected = stats.t.logpdf(shocks[:, None], 4.0, scale=scales).sum(axis=0)
    np.testing.assert_allclose(_t_likelihoods(shocks**2, 4.0, scales), expected)


def test_economies_that_slow_down_and_later_fall():
    """Log output: half of them grow 4 points slower after 25 years, and 16 fall by 8% after 59."""
    values = 0.015 * designs.noise(np.random.default_rng(0), 70, 22, 0.3, root=1.0)
    values += 0.05 * designs.since(0, 70)
    values[:, :11] -= 0.04 * designs.since(25, 70)
    values[:, 6:] -= 0.08 * (designs.since(59, 70) > 0)
    fit = CommonBreakDetector().fit(pd.DataFrame(values, np.arange(1950, 2020)))
    assert fit.break_dates_ == [1974, 2008]
    assert fit.moved_series(1974) == list(range(11))
    assert fit.moved_series(2008) == list(range(6, 22))
    slowing = fit.changes_.loc[1974, "slope_change"][:11]
    assert slowing.median() == pytest.approx(-0.04, abs=0.005)
    assert (fit.effects_.loc[6:, 2008] < 0.0).all()


def test_a_shift_up_or_down_under_a_shared_shock():
    found = 0
    for seed in range(20):
        rng = np.random.default_rng(seed)
        shifts = np.outer(np.arange(70) >= 45, rng.choice([-1, 1], 14))
        values = rng.normal(size=(70, 14)) + rng.normal(size=(70, 1)) + shifts
        found += (np.abs(CommonBreakDetector().fit(values).break_indices_ - 45) <= 2).any()
    assert found >= 18


def test_growth_that_slows_over_some_years_in_every_series():
    growth, found = 2 - 3 / (1 + np.exp(-(np.arange(30) - 16.5) / 2)), 0
    for seed in range(20):
        rng = np.random.default_rng(seed)
        steps = (growth + 0.7 * rng.normal(size=30))[:, None] + rng.normal(size=(30, 20))
        found += (np.abs(CommonBreakDetector().fit(steps.cumsum(0)).break_indices_ - 17) <= 4).any()
    assert found >= 16


def test_a_slight_shift_in_many_series_is_found_in_linear_work_and_memory(monkeypatch):
    calls, fit_one = [], Track.fit
    monkeypatch.setattr(Track, "fit", lambda *args: calls.append(1) or fit_one(*args))
    case = designs.slight_shift(np.random.default_rng(0))
    assert designs.is_right(CommonBreakDetector(sp=None, outliers=None).fit(case.values), case)
    assert len(calls) < 12 * case.values.shape[1]

    long = designs.noise(np.random.default_rng(0), 3000, 4)
    tracemalloc.start()
    CommonBreakDetector().fit(long)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 100 * long.nbytes  # one matrix of dates by dates is 750 times the data


def test_effects_in_white_noise_are_those_of_least_squares(fitted):
    x = np.column_stack([np.ones(72), np.arange(72), np.arange(72) >= 40])
    assert fitted.break_dates_ == [MONTHS[39]]
    assert fitted.moved_series() == fitted.moved_series("2018-04") == ["a", "b", "c"]
    direct = sm.OLS(shops()["a"].to_numpy(), x).fit()
    row = fitted.changes_.loc[(MONTHS[39], "a")]
    found = row[["shift", "shift_error", "pvalue"]].to_numpy(float)
    np.testing.assert_allclose(found, [direct.params[2], direct.bse[2], direct.pvalues[2]], 1e-6)
    assert fitted.effects_.loc["a", MONTHS[39]] == row["shift"]
    assert fitted.breaks_.loc[1, "size"] == fitted.effects_.iloc[:3, 0].median()


@settings(max_examples=4, deadline=None, derandomize=True)
@given(st.permutations(range(6)), st.lists(st.integers(-9, 9), min_size=6, max_size=6))
def test_order_units_and_lines_do_not_matter(fitted, order, powers):
    units = 10.0 ** np.array(powers)
    changed = (shops().add(50.0 + 0.3 * np.arange(72), axis=0) * units).iloc[::-1, order]
    fit = CommonBreakDetector().fit(changed)
    assert fit.break_dates_ == fitted.break_dates_
    np.testing.assert_allclose(fit.effects_.sort_index().T / units, fitted.effects_.T, 1e-4)


def test_arrays_and_panels_give_the_same(fitted):
    long = shops().stack().swaplevel().to_frame("sales")
    for data in (shops().to_numpy(), shops().to_numpy().T[:, None, :], long):
        fit = CommonBreakDetector().fit(data)
        np.testing.assert_allclose(fit.effects_, fitted.effects_)
    assert fit.break_dates_ == fitted.break_dates_
    assert fit.predict(long)["ilocs"].tolist() == [40] * 6
    assert fit.transform(long)["labels"].tolist() == [0] * 240 + [1] * 192
    assert fitted.predict(shops()[30:])["ilocs"].tolist() == [10]
    assert fitted.predict_segments(shops())["ilocs"].tolist() == [
        pd.Interval(0, 40, "left"),
        pd.Interval(40, 72, "left"),
    ]


def test_members_have_their_own_spans_seasons_and_outliers():
    data = shops()
    data["a"] += 6.0 * np.sin(np.arange(72) * np.pi / 6.0)
    data.iloc[20, 1] += 40.0
    data.iloc[:15, 2] = data.iloc[:45, 3] = data.iloc[[5, 50, 51], 4] = np.nan
    data["flat"] = 7.0
    data["new"] = data["f"][-3:]
    with pytest.warns(UserWarning, match="left out.*new.*needs 8"):
        fit = CommonBreakDetector().fit(data.stack().dropna().swaplevel())
    assert fit.break_dates_ == [MONTHS[39]]
    assert fit.periods_ == [12]
    effects = fit.effects_.iloc[:, 0]
    np.testing.assert_allclose(effects[["a", "b", "c", "flat"]], [-5, -5, -5, 0], atol=1.2)
    assert effects[["d", "new"]].isna().all()
    assert sorted(fit.moved_series()) == ["a", "b", "c"]
    assert "Left out, as they could not be used: new" in fit.summary()
    assert len(fit.plot().get_yticks()) == 7


def test_holidays_are_no_part_of_the_effects():
    days = pd.date_range("2024-01-01", periods=120)
    closed = days[[10, 33, 61, 62, 63, 64, 65, 66, 100]]
    data = pd.DataFrame(designs.noise(np.random.default_rng(0), 120, 4), days)
    data.loc[closed] -= 15.0
    assert CommonBreakDetector(holidays=closed).fit(data).n_breaks_ == 0
    assert CommonBreakDetector(outliers=list(closed)).fit(data).n_breaks_ == 0
    assert CommonBreakDetector().fit(data).break_indices_.tolist() == [61, 67]


def test_series_without_noise():
    steps = np.arange(50)[:, None] * [1.0, 0.0, 2.0] + (designs.since(20, 50) > 0) * [3, -1, 0]
    fit = CommonBreakDetector().fit(steps)
    assert fit.break_indices_.tolist() == [20]
    np.testing.assert_allclose(fit.effects_.iloc[:, 0], [3, -1, 0], atol=1e-8)
    assert fit.moved_series() == [0, 1]
    flat = CommonBreakDetector().fit(np.ones((50, 3)))
    assert flat.moved_series() == flat.break_dates_ == []
    assert "share no break" in flat.summary()
    assert flat.plot().get_title("left") == "No common break in 3 series"
    many = CommonBreakDetector().fit(np.tile(steps, 14))
    assert many.plot().get_title("left") == "Common breaks in 42 series (40 drawn)"


def test_a_jump_in_a_gap_is_dated_at_the_last_observation():
    assert CommonBreakDetector().fit(shops().drop(MONTHS[37:43])).break_dates_ == [MONTHS[36]]


def test_options():
    data = shops()
    data.iloc[15:, 2:] += 6.0

    def fit(**options):
        return CommonBreakDetector(sp=None, **options).fit(data)

    assert fit(trend="c").break_indices_.tolist() == [15, 40]
    assert set(fit(model="slope", n_breaks=2).breaks_["kind"]) == {"kink"}
    assert fit(n_breaks=3, trim=18).break_indices_.tolist() == [18, 36, 54]
    assert fit(n_breaks=0).effects_.shape == (6, 0)
    assert fit(break_threshold=1e-100).n_breaks_ == 0
    with pytest.warns(BreakDateWarning, match="max_breaks=1"):
        assert fit(max_breaks=1).n_breaks_ == 1


def test_the_dates_can_be_handed_on(fitted):
    data, dates = shops(), fitted.break_dates_
    detrended = GLSDetrender(break_dates=dates).fit_transform(data)
    assert (detrended.std() < 1.3).all()
    assert BreakFeatures(break_dates=dates).fit(data["a"]).break_dates_ == dates
    forecast = BrokenTrendForecaster(break_dates=dates).fit(data[["a", "f"]]).predict([1])
    np.testing.assert_allclose(forecast, [[-5.0, 0.0]], atol=1.5)


def test_update_and_pickle(fitted):
    early = pickle.loads(pickle.dumps(CommonBreakDetector().fit(shops().iloc[:36, :5])))
    assert early.n_breaks_ == 0
    early.update(shops()[["f"]][:36])
    assert early.update_predict(shops().to_numpy()[36:])["ilocs"].tolist() == [4]
    pd.testing.assert_frame_equal(early.changes_, fitted.changes_)
    assert pickle.loads(pickle.dumps(fitted)).summary() == fitted.summary()


def test_summary_and_plot(fitted):
    assert "After 2018-04, 3 of 6 series moved: the level falls in" in fitted.summary()
    lines = {line.get_label(): line for line in fitted.plot().lines}
    assert len(lines["the series moves"].get_xdata()) == 3
    assert "break after 2018-04" in lines


@pytest.mark.parametrize(
    ("options", "data", "message"),
    [
        ({}, shops()[[]], "no series"),
        ({}, shops()[:5], "needs 8"),
        ({}, shops().assign(b="x"), "'b' holds 'x'"),
        ({}, shops().assign(b=np.inf), "'b' has an infinite"),
        ({}, shops()[["a", "a"]], "Several series are named 'a'"),
        ({}, pd.concat([shops().stack().swaplevel()] * 2), "member 'a'.*repeated"),
        ({"trend": "c", "model": "slope"}, shops(), "no slope"),
        ({"n_breaks": 5, "trim": 0.3}, shops(), "Lower trim or n_breaks"),
        ({"model": "kink"}, shops(), "Valid values"),
        ({"sp": 50}, shops(), "Too few observations for sp=50"),
    ],
)
def test_bad_input_is_refused_with_its_cause(options, data, message):
    with pytest.raises(ValueError, match=message):
        CommonBreakDetector(**options).fit(data)


def test_a_date_that_is_no_break_is_refused(fitted):
    with pytest.raises(ValueError, match=r"not a common break date.*2018-04"):
        fitted.moved_series("2019-01")
