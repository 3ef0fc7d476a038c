import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.dummy import DummyRegressor

from skbreak import GLSDetrender, UnknownTimeWarning
from skbreak.datasets import load_nelson_plosser
from skbreak.sklearn import DetrendedRegressor
from skbreak.tests.helpers import FORMS, broken_line, gls, noise, quarterly

LINE = quarterly(broken_line(100, (40, 5, -1)))


@pytest.mark.parametrize("method", ["gls", "ols"])
@pytest.mark.parametrize("form", FORMS)
def test_residuals_equal_least_squares(form, method):
    y = noise(80)
    detrender = GLSDetrender(form[0], trend=form[1], n_breaks=2, method=method).fit(y)
    a = 1 + detrender.cbar_ / 80 if method == "gls" else 0
    coefficients, residuals, _ = gls(y, a, detrender.break_indices_, *form)
    np.testing.assert_allclose(detrender.transform(y), residuals, atol=1e-9)
    np.testing.assert_allclose(detrender.coef_, coefficients, atol=1e-9)


@given(rows=st.lists(st.integers(0, 99), min_size=1, unique=True))
def test_any_dates_in_any_order_get_their_own_trend(rows):
    detrender, part = GLSDetrender(n_breaks=1).fit(LINE[10:70]), LINE.iloc[rows]
    np.testing.assert_allclose(detrender.transform(part), 0, atol=1e-9)
    pd.testing.assert_series_equal(detrender.inverse_transform(0 * part), part)


def test_regimes_give_level_and_slope():
    regimes = GLSDetrender(n_breaks=1).fit(LINE).regimes_
    np.testing.assert_allclose(regimes[["level", "slope"]], [[10.5, 0.5], [LINE.iloc[40], -0.5]])
    assert regimes["end"].tolist() == list(LINE.index[[39, 99]])


@pytest.mark.parametrize("n_breaks", [0, 2, "auto", "bic"])
@pytest.mark.parametrize("y", [np.zeros(40), np.full(40, 0.1), 0.3 * np.arange(40)])
def test_a_constant_or_a_line_gives_zeros(y, n_breaks):
    np.testing.assert_allclose(GLSDetrender(n_breaks=n_breaks).fit_transform(y), 0, atol=1e-13)


def test_bare_arrays_are_the_training_period_or_follow_it():
    y = LINE.to_numpy() + noise(100)
    detrender = GLSDetrender(n_breaks=1).fit(y[:80])
    np.testing.assert_allclose(detrender.inverse_transform(detrender.transform(y[:80])), y[:80])
    with pytest.warns(UnknownTimeWarning, match="index.*time_column"):
        later = detrender.transform(y[80:])
    np.testing.assert_allclose(later, detrender.transform(pd.Series(y)[80:]))


def test_known_dates_outside_the_window_are_ignored():
    dates = ["1950Q1", "1969Q4", "1974Q3", "1990Q1"]  # before, inside, at the very end, after
    assert GLSDetrender(break_dates=dates).fit(LINE[:60]).break_indices_.tolist() == [40]


def test_each_column_gets_its_own_fit():
    frame = np.log(load_nelson_plosser()[["gnp.r", "ip"]])
    detrender = GLSDetrender(n_breaks=1).fit(frame)
    expected = frame.apply(GLSDetrender(n_breaks=1).fit_transform)
    pd.testing.assert_frame_equal(detrender.transform(frame), expected)
    swapped = ["ip", "gnp.r"]
    pd.testing.assert_frame_equal(detrender.transform(frame[swapped]), expected[swapped])
    with pytest.raises(ValueError, match="columns that it was fitted on"):
        detrender.transform(frame["ip"].rename("other"))


def test_update_refits_only_when_asked():
    y = LINE + noise(100)
    kept = GLSDetrender(n_breaks=1).fit(y[:70])
    before = kept.coef_
    pd.testing.assert_series_equal(kept.update(y[70:80], update_params=False).coef_, before)
    pd.testing.assert_series_equal(kept.update(y[80:]).coef_, GLSDetrender(n_breaks=1).fit(y).coef_)


def test_update_can_revise_observations_inside_a_numbered_sample():
    y = pd.Series(noise(60))
    revised = y.mask(y.index.isin(range(20, 30)), y + 1)
    updated = GLSDetrender(n_breaks=1).fit(y).update(revised[20:30])
    pd.testing.assert_series_equal(updated.coef_, GLSDetrender(n_breaks=1).fit(revised).coef_)


def test_update_of_a_panel_refits_only_when_asked():
    y = LINE + noise(100)
    early, late = (pd.concat({"a": s, "b": 2 * s}).to_frame() for s in (y[:70], y[70:]))
    detrender = GLSDetrender(n_breaks=1).fit(early)
    before = detrender.transform(late)
    pd.testing.assert_frame_equal(
        detrender.update(late, update_params=False).transform(late), before
    )
    expected = GLSDetrender(n_breaks=1).fit_transform(2 * y)[70:]
    np.testing.assert_allclose(detrender.update(late).transform(late).loc["b", "y"], expected)


def test_only_the_default_method_doubts_a_young_slope():
    y = quarterly(broken_line(100, (92, 0, 2)) + noise(100))
    future = quarterly(np.zeros(104))[100:]

    def slope(method):
        detrender = GLSDetrender("slope", break_dates=y.index[91], method=method).fit(y)
        assert detrender.regimes_["slope"].iloc[-1] > 1.5
        model = DetrendedRegressor(DummyRegressor(), detrender.clone()).fit(y.to_frame(), y)
        steps = np.diff(detrender.inverse_transform(future))
        carried = np.diff(model.predict(future.to_frame()))
        assert carried[-1] < 1 if method == "auto" else np.allclose(carried, steps)
        return steps.mean(), detrender.regimes_["slope"].iloc[-1]

    usual = np.average(np.diff(y), weights=np.arange(99))
    assert slope("auto")[0] == pytest.approx(usual, abs=0.1)
    assert np.subtract(*slope("gls")) == pytest.approx(0, abs=1e-9)
