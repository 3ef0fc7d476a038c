"""Noise whose size grows steadily."""

import numpy as np
import pytest

from skbreak import BreakDetector
from skbreak.model.steady_noise import steady_rise, without_rise
from skbreak.tests.helpers import noise


def growing_walk(n_obs, rise, seed):
    return (np.exp(np.linspace(0, rise, n_obs)) * noise(n_obs, seed, 0)).cumsum()


def test_an_exact_line_in_the_logarithm_is_recovered():
    time = np.linspace(-0.5, 0.5, 50)
    even, rise = without_rise(7 * np.exp(-2.5 * time), time)
    assert rise == pytest.approx(-2.5)
    np.testing.assert_allclose(even, 7)


@pytest.mark.parametrize("rise", [-3, 4])
def test_the_rise_is_estimated_beside_a_jump_and_a_kink(rise):
    since = np.arange(400) - 150
    y = growing_walk(400, rise, 0) + (since > 0) * (1000 + 20 * since)
    assert steady_rise(y, 1e-9) == pytest.approx(rise, abs=0.5)  # three standard errors


@pytest.mark.parametrize("root", [0, 1])
def test_even_noise_seldom_gets_a_rise(root):
    assert sum(steady_rise(noise(60, seed, root), 1e-9) != 0 for seed in range(200)) <= 10


def test_an_early_step_is_found_and_late_shocks_are_neither_breaks_nor_changes_of_the_noise():
    right = 0
    for seed in range(20):
        fit = BreakDetector().fit(growing_walk(60, 4, seed) + 40 * (np.arange(60) >= 15))
        right += fit.break_indices_.tolist() == [15] and fit.noise_breaks_.empty
    assert right >= 15
