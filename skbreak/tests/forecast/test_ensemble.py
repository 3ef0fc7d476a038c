import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from skbreak.core.design import Shape
from skbreak.forecast.average import average
from skbreak.forecast.damping import slope_change
from skbreak.forecast.ensemble import History, fit_model
from skbreak.forecast.smoothed_seasons import Seasons
from skbreak.forecast.weights import weigh
from skbreak.model.terms import FLAT, LINE, Form
from skbreak.tests.forecast.dense import kriging
from skbreak.tests.helpers import broken_line, noise, regressors
from skbreak.tuning.forecast import DELAY


def form(shape, dates):
    return Form.uniform(shape, np.array(dates))


def history(y, ahead=0):
    n = len(y) + ahead
    return History(np.append(y, [np.nan] * ahead), np.empty((n, 0)), np.zeros(n, dtype=int))


def forecast(y, forms, ahead=8):
    model, _ = fit_model(history(y), forms, Seasons.none())
    return model.predict(history(y, ahead), len(y) + np.arange(1, ahead + 1))


def test_the_merged_fits_forecast_as_the_mixture_of_every_fit():
    y, rows = broken_line(30, (18, 0, 1.2)) + noise(30, 2), np.arange(30, 34)
    forms = {FLAT: [], LINE: [0], form(Shape.SLOPE, (18,)): [0, 1]}
    posterior, future = weigh(y, list(forms), np.empty((30, 0)), "bic", 1e-12), history(y, 4)
    change, change_variance = slope_change(posterior, 30)
    design, steps = regressors(34, [18], "slope")[:, 1:], (rows - 29 - DELAY).clip(0)
    means, variances = np.empty((2, *posterior.weights.shape, 4))
    for (i, j), sigma2 in np.ndenumerate(posterior.variances):
        fit = kriging(posterior.noises[j], future.y, design[:, forms[posterior.forms[i]]], rows)
        means[i, j] = fit["mean"] + change[i, j] * steps
        variances[i, j] = sigma2 * (fit["from_shocks"] + fit["from_fit"])
        variances[i, j] += change_variance[i, j] * steps**2
    mean = np.tensordot(posterior.weights, means)
    variance = np.tensordot(posterior.weights, variances + (means - mean) ** 2)
    found = average(posterior, 30).predict(future.y, future.regressors, rows)
    assert np.sort(posterior.weights.sum(axis=1))[-2] > 0.01  # it is a mixture
    np.testing.assert_allclose(found.mean, mean)
    np.testing.assert_allclose(found.from_shocks + found.from_fit, variance)


@pytest.mark.parametrize(
    ("age", "size", "least", "most"), [(100, 1, 0.98, 1), (6, 1, 0, 0.2), (6, 1000, 0.99, 1)]
)
def test_a_new_slope_is_trusted_if_it_is_old_or_overwhelming(age, size, least, most):
    y = broken_line(200, (200 - age, 0, size), slope=0) + noise(200, 0, 0)
    mean, _ = forecast(y, [form(Shape.SLOPE, (200 - age,))])
    assert least - 0.02 < (mean[-1] - mean[-2]) / size < most + 0.02


def test_a_cycle_is_followed_by_a_longer_autoregression():
    y = np.sin(np.arange(208) / 2) + 0.01 * noise(208, 0, 0)
    np.testing.assert_allclose(forecast(y[:200], [FLAT, LINE])[0], y[200:], atol=0.1)


def test_a_break_that_a_gap_hides_is_dropped():
    y = broken_line(40) + noise(40, 0)
    y[15:25] = np.nan
    forms = [LINE, form(Shape.LEVEL, (17, 22))]
    np.testing.assert_allclose(forecast(y, forms), forecast(y, forms[:1]))


@given(st.integers(0, 99), st.floats(-1e3, 1e3), st.sampled_from([-1e-6, -1.0, 3.0, 1e8]))
def test_forecasts_follow_a_change_of_units(seed, shift, scale):
    y, forms = broken_line(40, (25, 4, 0)) + noise(40, seed), [FLAT, LINE, form(Shape.BOTH, (25,))]
    mean, variance = forecast(y, forms)
    moved_mean, moved_variance = forecast((y + shift) * scale, forms)
    np.testing.assert_allclose(moved_mean / scale - shift, mean, rtol=1e-7)
    assert (moved_variance > 0).all()
    rescaled = forecast(y * abs(scale), forms)[1]  # a shift changes what a percentage is
    np.testing.assert_allclose(rescaled / scale**2, variance, rtol=1e-6)
