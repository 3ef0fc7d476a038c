"""`score` is a one-step log density, by which a search can tune the breaks alone."""

import warnings

import numpy as np
import pandas as pd
import pytest
from scipy.stats import t as student
from sklearn.model_selection import GridSearchCV, TimeSeriesSplit

import skbreak.sklearn
from skbreak import BreakDateWarning, BreakDetector, GLSDetrender, Residualizer
from skbreak.tests.helpers import noise, quarterly

KINDS = [BreakDetector, GLSDetrender, skbreak.sklearn.GLSDetrender, Residualizer]
SEASONS = np.tile([6, -2, -5, 1], 100)


def density(errors, variance):
    return student.logpdf(errors, 8, scale=np.sqrt(0.75 * variance)).mean()


def test_white_noise_around_a_step_against_the_direct_formula():
    y = pd.Series(noise(150, 0, 0) + 8 * (np.arange(150) >= 40))
    fit = BreakDetector(trend="c").fit(y[:100])
    variance = (39 * y[:40].var() + 59 * y[40:100].var()) / 98
    assert fit.score(y[100:]) == pytest.approx(density(y[100:] - y[40:100].mean(), variance))
    assert fit.score(y[100:] + 20) > fit.score(y[100:]) - 2  # a new break costs a few rows


@pytest.mark.parametrize("kind", KINDS)
def test_a_seasonal_walk_scores_as_its_shocks_do(kind):
    y = quarterly(SEASONS + 3 * noise(400, 1)).to_frame()
    expected = density(3 * noise(400, 1, 0)[300:], 9)
    assert kind().fit(y[:300]).score(y[300:]) == pytest.approx(expected, abs=0.06)
    assert kind().fit(1e3 * y[:300]).score(1e3 * y[300:]) == pytest.approx(
        kind().fit(y[:300]).score(y[300:]) - np.log(1e3)
    )


@pytest.mark.parametrize("kind", [GLSDetrender, Residualizer])
def test_a_frame_scores_the_mean_of_its_observed_rows(kind):
    frame = pd.DataFrame({"a": noise(100, 1), "b": 5 * noise(100, 2, 0)})
    frame.loc[90:, "b"] = np.nan
    a, b = (kind().fit(y[:80]).score(y[80:]) for _, y in frame.items())
    assert kind().fit(frame[:80]).score(frame[80:]) == pytest.approx((2 * a + b) / 3)
    with pytest.raises(ValueError, match="every row is NaN"):
        kind().fit(frame["b"]).score(frame["b"][90:])


def test_a_grid_picks_two_early_steps():
    t, picks = np.arange(200), []
    search = GridSearchCV(BreakDetector(), {"n_breaks": [0, 1, 2]}, cv=TimeSeriesSplit(3))
    for seed in range(10):
        y = pd.Series(noise(200, seed, 0) + 5 * (t >= 15) + 5 * (t >= 35))
        picks.append(search.fit(y).best_params_["n_breaks"])
    assert picks.count(2) >= 8


def test_a_grid_warns_once_and_of_no_setting_that_was_left_alone():
    y = pd.Series(noise(120, 0, 0) + 3 * (np.arange(120) < 2))
    grid = {"n_breaks": [1], "break_threshold": [0.01, 0.05], "outliers": [None]}
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        GridSearchCV(BreakDetector("level"), grid, cv=TimeSeriesSplit(4)).fit(y + 6 * (y.index < 2))
    (message,) = [str(w.message) for w in caught if w.category is BreakDateWarning]
    assert "break_dates" in message
    assert "trim" not in message
