"""The breaks that anyone can see are found, worded and drawn, whatever their kind and number."""

import pickle

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sktime.datasets import load_airline

from skbreak import (
    BreakDateWarning,
    BreakDetector,
    BreakFeatures,
    BrokenTrendForecaster,
    GLSDetrender,
    Stationarizer,
    UnitRootTest,
)
from skbreak.datasets import load_nile, load_real_interest_rate
from skbreak.reporting.plots import FIT_COLOUR
from skbreak.tests.helpers import broken_line, nelson_plosser, noise, ols

T = np.arange(1, 201)
# A kink, a jump and a gradual shift.
MIXED = broken_line(200, (40, 0, 1), (90, 25, 0)) - 30 * np.clip((T - 140) / 10, 0, 1)


def plateaus(seed, count=12, length=100):
    rng = np.random.default_rng(seed)
    return np.repeat(4.0 * rng.permutation(count), length) + rng.normal(size=count * length)


def test_each_break_has_its_own_kind():
    y = MIXED + 0.3 * noise(200, 0, 0)
    fit = BreakDetector().fit(y)
    table = fit.breaks_
    assert table["kind"].tolist() == ["kink", "jump", "gradual"]
    assert (table["date"] + 1).tolist() == [40, 90, 140]
    assert (table["end"] + 1).tolist() == [40, 90, 150]
    assert (fit.n_breaks_, fit.model_) == (4, "both")

    x = np.column_stack([T**0, T, (T - 40).clip(0), T > 90, (T - 140).clip(0, 10)])
    beta, errors, factors = ols(x, y)
    np.testing.assert_allclose(table["size"], beta[2:] * [1, 1, 10])
    expected = [*beta[:2], 0, beta[2], beta[3], 0, 0, beta[4], 0, -beta[4]]
    np.testing.assert_allclose(fit.coef_, expected)
    np.testing.assert_allclose(BreakFeatures().fit_transform(y) @ expected[1:] + beta[0], x @ beta)
    gain = 200 * np.log1p(beta[4] ** 2 / factors[4] / (errors @ errors))
    held = gain / (3.5 * np.log(200) - 2.7) * 192 / 200
    assert 10 < table["evidence"].iloc[-1] < held  # without the break, a walk fits better than this
    known = BreakDetector(n_breaks=4).fit(y).breaks_
    assert known["evidence"].iloc[-1] == pytest.approx(held)


def test_a_mixed_trend_with_no_noise_is_recovered_and_stored():
    fit = pickle.loads(pickle.dumps(GLSDetrender().fit(MIXED)))
    assert fit.break_indices_.tolist() == [40, 90, 140, 150]
    np.testing.assert_allclose(fit.transform(MIXED), 0, atol=1e-9)


@pytest.mark.filterwarnings("error::skbreak.BreakDateWarning")
def test_kinks_at_another_event_do_not_widen_the_interval_of_a_jump():
    intervals = BreakDetector().fit(load_real_interest_rate()).break_intervals()
    assert intervals["lower"].dt.year.tolist() == [1971, 1979]
    assert intervals["upper"].dt.year.tolist() == [1973, 1981]


def test_the_dates_of_a_mixed_trend_can_be_handed_on():
    y = pd.Series(MIXED + noise(200, 1, 0))
    found = BreakDetector().fit(y)
    given = GLSDetrender(break_dates=found.break_dates_).fit(y)
    pd.testing.assert_series_equal(given.coef_, found.coef_, atol=1e-6)
    lower, _, upper = found.break_intervals(n_boot=39).to_numpy().T + 1
    assert ((lower <= [40, 90, 140, 150]) & (upper >= [40, 90, 140, 150])).all()
    assert len(found.plot_profile().lines) == 8
    plt.close("all")


@pytest.mark.parametrize("seed", range(3))
def test_twelve_plateaus(seed):
    found = BreakDetector().fit(plateaus(seed)).break_indices_
    np.testing.assert_allclose(found, np.arange(100, 1200, 100), atol=1)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("kind", [BreakDetector, GLSDetrender])
def test_twelve_shifts_up_and_down(kind, seed):
    rng = np.random.default_rng(seed)
    lengths = rng.integers(8, 25, 13)
    y = np.repeat(6.0 * (np.arange(13) % 2), lengths) + rng.normal(size=lengths.sum())
    np.testing.assert_allclose(kind().fit(y).break_indices_, lengths.cumsum()[:-1], atol=1)


@pytest.mark.parametrize("kind", [BreakDetector, GLSDetrender])
def test_a_limit_that_holds_the_count_back_gives_a_warning(kind):
    with pytest.warns(BreakDateWarning, match="more breaks than max_breaks=3"):
        assert kind(max_breaks=3).fit(plateaus(0, 8, 30)).n_breaks_ <= 3


@pytest.mark.filterwarnings("error")
def test_a_limit_that_is_just_reached_gives_none():
    assert BreakDetector(max_breaks=1).fit(load_nile()).n_breaks_ == 1


def test_a_long_fall_in_a_heavy_tailed_walk_is_one_gradual_shift():
    hits = 0
    for seed in range(10):
        steps = 60 * np.random.default_rng(seed).standard_t(3, 1000)
        steps[500:520] -= 225
        table = BreakDetector().fit(steps.cumsum()).breaks_.query("kind == 'gradual'")
        hits += ((abs(table["date"] - 499) <= 3) & (abs(table["end"] - 519) <= 3)).any()
    assert hits >= 9


@pytest.mark.parametrize("seed", range(3))
def test_spikes_do_not_explain_away_a_collapse(seed):
    rng = np.random.default_rng(seed)
    spikes = np.where(rng.random(250) < 0.06, rng.uniform(3, 14, 250), 0)
    y = np.append(np.repeat(rng.integers(31, 37, 10), 25), spikes) + rng.normal(0, 0.1, 500)
    assert 250 in BreakDetector().fit(y).break_indices_


@pytest.mark.parametrize("seed", range(3))
def test_a_shop_that_closes_for_twenty_days(seed):
    hours = pd.date_range("2024", periods=1440, freq="h")
    sells = (hours.hour >= 8) & (hours.hour < 20) & (abs(np.arange(1440) - 719.5) > 240)
    y = pd.Series(np.random.default_rng(seed).poisson(8, 1440) * sells, hours)
    np.testing.assert_allclose(BreakDetector().fit(y).break_indices_, [482, 962], atol=6)


def test_noise_that_grows_with_a_line_is_seldom_a_break():
    lines = (50 + 2.0 * np.arange(144)) * np.random.default_rng(0).normal(1, 0.01, (100, 144))
    assert np.mean([BreakDetector().fit(y).n_breaks_ > 0 for y in lines]) <= 0.15


def test_large_steps_that_a_walk_hides_are_seldom_breaks():
    walks = np.random.default_rng(0).standard_t(4, (40, 1000)).cumsum(axis=1)
    assert np.mean([BreakDetector().fit(y).n_breaks_ for y in walks]) <= 1


def test_the_depression_is_worded_as_a_fall():
    fit = BreakDetector().fit(nelson_plosser("gnp.n"))
    size = fit.breaks_.set_index("kind").loc[["gradual"], "size"].iloc[0]
    assert f"The level falls by {-size:.4g} between 1929 and 1932." in fit.summary()
    dollars = BreakDetector().fit(1e4 * nelson_plosser("gnp.n"))
    assert f"falls by {-1e4 * size:,.0f} between" in dollars.summary()


def test_a_near_miss_is_named_and_drawn_and_a_higher_threshold_takes_it_in():
    y = nelson_plosser("vel")
    fit = BreakDetector().fit(y)
    near = fit.possible_breaks_
    assert (fit.n_breaks_, near["date"].iloc[0].year) == (0, 1929)
    assert 0.7 <= near["evidence"].iloc[0] < 1
    assert "between 1929 and" in " ".join(fit.summary().split())
    assert "possible break" in [text.get_text() for text in fit.plot().get_legend().get_texts()]
    assert pd.Period("1929") in BreakDetector(break_threshold=0.5).fit(y).break_dates_
    plt.close("all")


@settings(max_examples=12)
@given(seed=st.integers(0, 999), root=st.sampled_from([0.0, 0.7, 1.0]))
def test_the_count_is_monotone_in_the_threshold(seed, root):
    y = broken_line(80, (25, 3, 0), (55, 0, 0.4)) + noise(80, seed, root)
    levels = [1e-60, 1e-4, 0.01, 0.05, 0.2, 0.6, 0.99]
    counts = [BreakDetector(break_threshold=level).fit(y).n_breaks_ for level in levels]
    assert counts == sorted(counts)
    assert counts[0] == 0 < counts[-1]


@pytest.mark.parametrize("kind", [BreakDetector, BrokenTrendForecaster, UnitRootTest])
def test_a_walk_is_drawn_through_its_observations(kind):
    y = pd.Series(100 + noise(300, 7))
    ax = kind().fit(y).plot()
    assert "random walk" in ax.get_title("left")
    fitted = np.concatenate(
        [line.get_ydata() for line in ax.lines if line.get_color() == FIT_COLOUR]
    )
    least_squares = ols(np.column_stack([y.index**0, y.index]), y.to_numpy())[1]
    assert np.std(y - fitted) < least_squares.std()
    plt.close("all")


def test_the_legend_hides_no_data_and_growth_gets_a_hint():
    for y, hinted in ((load_airline(), True), (load_nile(), False)):
        fit = BreakDetector().fit(y)
        ax = fit.plot()
        ax.figure.canvas.draw()
        box = ax.get_legend().get_window_extent().transformed(ax.transData.inverted())
        assert box.y0 > y.max()
        assert ("logarithm" in ax.get_xlabel()) == ("logarithm" in fit.summary()) == hinted
    plt.close("all")


@pytest.mark.parametrize("seed", range(3))
def test_a_stationary_verdict_removes_no_drift_that_is_not_there(seed):
    days = pd.date_range("2020", periods=1096)
    y = pd.Series(200 - 3 * days.day + 8 * noise(1096, seed, 0), days)
    for test in (None, UnitRootTest(sp=None, inference="asymptotic")):
        fit = Stationarizer(test).fit(y)
        assert fit.stationary_
        assert np.ptp(y - fit.transform(y)) < 8


def test_a_title_with_many_kinds_stays_within_the_plot():
    ax = BreakDetector().fit(MIXED + 0.3 * noise(200, 0, 0)).plot(plt.subplots(figsize=(4, 3))[1])
    (title,) = [text for text in ax.findobj(plt.Text) if "kink" in text.get_text()]
    assert title.get_window_extent().x1 <= ax.figure.bbox.x1
    plt.close("all")


def test_a_flat_series_that_starts_to_rise_has_a_kink_and_no_shift_that_ends_with_the_sample():
    rise = 0.02 * (np.arange(600) - 360).clip(0)
    fits = [BreakDetector().fit(rise + noise(600, seed, 0.5)) for seed in range(20)]
    assert sum(fit.breaks_["kind"].tolist() == ["kink"] for fit in fits) >= 16
