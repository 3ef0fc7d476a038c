import numpy as np
import pytest
from scipy.linalg import toeplitz
from scipy.signal import lfilter
from statsmodels.tsa.arima_process import arma_acovf

from skbreak.forecast.rival_fits import Fits, factor, independent, regress
from skbreak.model.noise import (
    RANDOM_WALK,
    WHITE_NOISE,
    Noise,
    forecast_each,
    grams_of,
    whiten_each,
)
from skbreak.tests.forecast.dense import kriging
from skbreak.tests.helpers import noise as draw
from skbreak.tests.helpers import regressors

NOISES = [
    WHITE_NOISE,
    RANDOM_WALK,
    Noise((), 0.6),
    Noise((0.8,), 1.0),
    Noise((0.9,), 0.55),
    Noise((1.1, -0.5), 1.0),
    Noise((1.1, -0.5), root=0.0),
    Noise((0.5,), -0.7, 0.0),
    Noise((0.3, 0.2, -0.4), 0.0),
    Noise((0.9,), 1.3, 1.0, -0.45),
]


@pytest.fixture
def y():
    values = draw(40, 3)
    values[[0, 1, 7, 20, 21, 22, 36, 37, 38, 39]] = np.nan
    return values


@pytest.mark.parametrize("noise", NOISES)
def test_the_filter_is_the_best_linear_prediction_across_gaps(y, noise):
    rows = np.arange(36, 40)
    (predicted,), (variance,) = forecast_each([noise], y[:, None], ~np.isnan(y))
    expected = kriging(noise, y, np.empty((40, 0)), rows)
    np.testing.assert_allclose(predicted[rows, 0], expected["mean"])
    np.testing.assert_allclose(variance[rows], expected["from_shocks"])


@pytest.mark.parametrize("noise", [*NOISES, Noise(root=0.7)])
def test_a_gap_is_filled_with_its_conditional_mean(y, noise):
    steps = toeplitz(arma_acovf(np.r_[1, -np.array(noise.ar)], [1, -noise.ma, -noise.ma_2], 40))
    summing = lfilter([1], [1, -noise.root], np.eye(40), axis=0)
    full, seen = summing @ steps @ summing.T, ~np.isnan(y)
    expected = full[:, seen] @ np.linalg.solve(full[np.ix_(seen, seen)], y[seen])
    np.testing.assert_allclose(noise.fill(y), expected, atol=1e-9)


def test_whitening_undoes_a_simulation():
    noise, shocks = Noise(root=0.7), draw(30, 0, 0)
    found = noise.whiten(noise.simulate(shocks)[:, None], np.ones(30, dtype=bool))
    np.testing.assert_allclose(found[:, 0], shocks)


def test_a_subset_of_the_columns_gets_its_exact_gls_fit(y):
    design, used = regressors(40, [12, 21])[:, 1:], np.array([0, 3, 2])
    fits = regress(
        factor(NOISES, np.column_stack([design, y]), ~np.isnan(y), np.ones(len(y))), [used]
    )
    fits = Fits._make(part[0] for part in fits)
    for i, noise in enumerate(NOISES):
        expected = kriging(noise, y, design[:, used], np.array([39]))
        np.testing.assert_allclose(fits.coefficients[i, used], expected["beta"])
        assert fits.ssr[i] == pytest.approx(expected["ssr"])
        assert fits.log_dets[i] == pytest.approx(expected["log_dets"])
    assert not fits.coefficients[:, [1, 4]].any()


def test_only_the_later_of_collinear_columns_is_dropped():
    a, b = draw(20, 0), draw(20, 1)
    columns = np.column_stack([a, 0 * a, 3 * a, 1e-9 * b, a - b])
    assert independent(columns).tolist() == [True, False, False, True, False]


@pytest.mark.parametrize(
    ("n_obs", "gaps"),
    [
        *[(n_obs, []) for n_obs in (5, 31, 32, 33, 599)],
        (599, [0, 3, 250, 251, 598]),
        (599, [255, 512]),
        (599, range(250, 330)),
    ],
)
def test_moments_in_blocks_are_those_of_the_whitened_rows(n_obs, gaps):
    """599 rows let the filter settle. Gaps unsettle it, at a block's end or for a whole one."""
    noises = [WHITE_NOISE, Noise((0.5,), 0.6), Noise((1.1, -0.5), root=0.0), Noise((0.3, 0.2), 0.4)]
    columns = np.column_stack([regressors(n_obs, [n_obs // 3]), draw(n_obs)])
    columns[gaps, -1] = np.nan
    seen = ~np.isnan(columns[:, -1])
    rows, log_dets = whiten_each(noises, columns, seen)
    grams, own_log_dets = grams_of(noises, columns, seen)
    np.testing.assert_allclose(grams, rows.mT @ rows, rtol=1e-9, atol=1e-9)
    np.testing.assert_allclose(own_log_dets, log_dets, atol=1e-9)


def test_many_noises_of_mixed_orders_are_filtered_as_each_alone(y):
    noises = [Noise((phi,), 0.3) for phi in np.linspace(-0.5, 0.9, 33)]
    noises[20] = Noise((0.3, 0.2, -0.4, 0.1), root=0.0)
    together = whiten_each(noises, y[:, None], ~np.isnan(y))[0]
    alone = [noise.whiten(y[:, None], ~np.isnan(y)) for noise in noises]
    np.testing.assert_allclose(together, alone, atol=1e-12)
