"""What is searched, what is not, and what the evidence for a break means."""

import numpy as np
import pandas as pd
import pytest

import skbreak.sklearn
from skbreak import (
    BreakDateWarning,
    BreakDetector,
    BreakFeatures,
    BrokenTrendForecaster,
    CommonBreakDetector,
    GLSDetrender,
    UnitRootTest,
)
from skbreak.tests.helpers import nelson_plosser, noise

STEP = pd.Series(100 + noise(140, 0, 0) + 30 * (np.arange(140) >= 100))
JOBS = [BreakDetector, GLSDetrender, BreakFeatures, BrokenTrendForecaster, UnitRootTest]
TWINS = [skbreak.sklearn.GLSDetrender, skbreak.sklearn.BreakFeatures]


def text_of(fit):
    return " ".join(fit.summary().split())


@pytest.mark.parametrize("n_obs", [8, 13, 19])
def test_a_short_series_is_searched(n_obs):
    after = np.arange(n_obs) >= n_obs // 2
    y = 3 + noise(n_obs, 0, 0) + 100 * after
    fit = BreakDetector().fit(y)
    assert fit.break_indices_.tolist() == [n_obs // 2]
    assert "logarithm" not in fit.summary()
    assert BrokenTrendForecaster().fit(y).predict([10]).item() == pytest.approx(103, abs=4)
    panel = np.random.default_rng(0).normal(size=(n_obs, 10)) + 50 * after[:, None]
    assert CommonBreakDetector().fit(panel).break_indices_.tolist() == [n_obs // 2]


@pytest.mark.parametrize("root", [0.0, 1.0])
def test_a_short_series_seldom_gets_a_false_break(root):
    series = [noise(8 + seed % 12, seed, root) for seed in range(60)]
    assert sum(BreakDetector().fit(y).n_breaks_ > 0 for y in series) <= 4


def test_a_series_that_is_too_short_is_told_so():
    assert "too short to look for breaks, which takes 8" in text_of(
        BreakDetector().fit(STEP[96:103])
    )
    assert "which takes 20" in text_of(BreakDetector(method="ols").fit(STEP[90:109]))


@pytest.mark.parametrize("kind", JOBS + TWINS)
def test_known_dates_are_kept_while_others_are_found(kind):
    y = STEP.to_frame() if kind in TWINS else STEP
    assert kind(break_dates=[30], search_more=True).fit(y).break_dates_ == [30, 99]


def test_the_options_beside_known_dates():
    def dates(**options):
        return (
            BreakDetector(break_dates=[30, 500], search_more=True, **options).fit(STEP).break_dates_
        )

    assert dates(n_breaks=1) == dates(break_threshold=1e-300) == [30]
    assert {30, 99} < set(dates(n_breaks=3))
    assert "no others were looked for" in text_of(BreakDetector(break_dates=[30]).fit(STEP))
    with pytest.raises(ValueError, match="search_more=True needs"):
        dates(method="gls")


@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize("kind", [BreakDetector, CommonBreakDetector])
def test_rows_after_the_sample_are_not_given_the_all_clear(kind):
    y = STEP if kind is BreakDetector else pd.concat([STEP, STEP + noise(140, 1, 0)], axis=1)
    fit = kind().fit(y[:80])
    assert fit.predict(y[:80]).empty
    with pytest.warns(BreakDateWarning, match="60 of these rows.*update_predict"):
        fit.predict(y[80:])
    assert fit.update_predict(y[80:])["ilocs"].tolist() == [20]


def turns(seed):
    t, rng = np.arange(300), np.random.default_rng(seed)
    slopes = np.select([t < 60, t < 150, t < 200, t < 215], [0.05, 0.2, 0.3, -0.2], 0.3)
    return slopes.cumsum() + rng.normal(size=300) + 0.2 * rng.normal(size=300).cumsum()


def test_old_turns_stay_as_data_arrives():
    for n_obs in range(277, 301, 4):
        assert np.abs(BreakDetector().fit(turns(2)[:n_obs]).break_indices_ - 200).min() <= 6


@pytest.mark.parametrize("seed", range(2, 5))
def test_evidence_is_no_more_than_the_lead_over_a_trend_with_no_break(seed):
    fit = BreakDetector().fit(turns(seed)[:280])
    table = fit.selection_
    lead = table.query("n_breaks == 0")["statistic"].min() - table["statistic"].min()
    least_price = 2.5 * np.log(280) - 1.5
    assert fit.n_breaks_
    assert (fit.breaks_["evidence"] <= 1 + lead / least_price + 1e-9).all()


def test_the_summary_of_a_walk_says_how_the_plot_differs():
    assert "The plot's line adds" in text_of(BreakDetector().fit(noise(200, 7)))
    assert "The plot's line adds" not in text_of(BreakDetector().fit(STEP))


def test_a_test_does_not_call_the_dates_that_it_found_known():
    assert "30, 99 (known or" in text_of(UnitRootTest(break_dates=30, search_more=True).fit(STEP))
    assert "30 (known;" in text_of(UnitRootTest(break_dates=30).fit(STEP))


def test_a_gradual_fall_is_not_reported_as_a_jump_that_would_be_no_break_at_all():
    (row,) = BreakDetector().fit(nelson_plosser("gnp.r")).breaks_.itertuples()
    assert (row.kind, row.date.year, row.end.year) == ("gradual", 1929, 1932)
    assert row.evidence >= 1
