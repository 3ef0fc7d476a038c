"""The tables of the ramp regression against plain least squares at every date."""

from functools import partial

import numpy as np
import pytest
from scipy.signal import lfilter

from skbreak.core.search.ramps import RampRegression
from skbreak.core.search.visibility import hidden_share
from skbreak.tests.helpers import noise, ols

N, TIMES = 50, np.arange(1, 51)


def weighted_ssr(scales, y, whitener, spans):
    columns = np.column_stack([np.clip(TIMES - b, 0, w) for b, w in [(0, 1), *spans]] + [y])
    rows = lfilter([1, *whitener[:2]], [1, -whitener[2]], columns, axis=0)
    rows /= 1.0 if scales is None else scales[:, None]
    return (ols(rows[:, :-1], rows[:, -1])[1] ** 2).sum()


@pytest.mark.parametrize("scales", [None, np.repeat([1.0, 6.0, 0.4], [14, 20, 16])])
@pytest.mark.parametrize("whitener", [(0.0, 0.0, 0.0), (-1.0, 0.0, 0.6), (-1.3, 0.5, 0.0)])
def test_gains_after_ramps_have_come_and_gone(whitener, scales):
    ssr = partial(weighted_ssr, scales)
    y, fit = noise(N, 1), RampRegression(noise(N, 1), whitener, np.array([4]), 6, scales)
    for span in [(0, N), (12, 1), (20, N), (30, 4), (41, 1)]:
        fit.add(span)
    fit.remove((20, N))
    fit.remove((41, 1))
    kept = [(0, N), (12, 1), (30, 4)]
    assert fit.ssr == pytest.approx(ssr(y, whitener, kept))
    assert fit.gain((17, 7)) == pytest.approx(fit.ssr - ssr(y, whitener, [*kept, (17, 7)]))

    windows, plain = [(3, 9, 0, 12), (15, 27, 12, 30)], (np.zeros(N + 1), 0.0, 5)
    gains = []
    for row, lengths in enumerate([(1, N), (1,), (N,), (4,)]):
        reach = 4 if lengths == (4,) else 0
        dates = [*range(3, 10 - reach), *range(15, 28 - reach)]
        each = [fit.ssr - ssr(y, whitener, kept + [(b, w) for w in lengths]) for b in dates]
        alone = np.where(np.arange(4) == row, 2.0, np.inf)
        assert fit.cheapest(windows, alone, np.full(4, 0.7), 1.0, plain, 0.0) == (
            row,
            dates[np.argmax(each)],
            2,
        )
        gains.append(max(each))
    prices = np.array([3.0, 1.0, 0.5, 0.8])
    best = np.argmin(N * np.log(fit.ssr - np.array(gains)) + 1.1 * prices)
    assert fit.cheapest(windows, prices, np.full(4, 0.7), 1.1, plain, 0.0)[0] == best
    assert fit.cheapest(windows, np.full(4, np.inf), np.full(4, 0.7), 1.1, plain, 0.0) is None


def test_a_shift_is_hidden_unless_it_is_large_and_lasts():
    lasting = np.append(0.0, np.repeat([-1.0, 1.0], 20).cumsum())
    assert hidden_share((lasting, 1.5, 4), 20, 20, 2.0, 0.0, 0, 40) == 0.0
    assert hidden_share((lasting, 8.0, 4), 20, 20, 2.0, 0.0, 0, 40) == 0.75
    assert hidden_share((lasting, 1.5, 4), 10, 10, 9.0, 0.0, 0, 40) == 1.0
    corner = 0.1 * 10 * 30 / 40
    assert hidden_share((lasting, 1.5, 4), 10, 10, 0.0, 0.1, 0, 40) == pytest.approx(
        1 - corner / 1.5
    )
