"""The tables of the ramp regression against plain least squares at every date."""

import numpy as np
import pytest
from scipy.signal import lfilter

from skbreak.core.search.ramps import RampRegression
from skbreak.tests.helpers import noise, ols

N, TIMES = 50, np.arange(1, 51)


def ssr(y, whitener, spans):
    columns = np.column_stack([np.clip(TIMES - b, 0, w) for b, w in [(0, 1), *spans]] + [y])
    rows = lfilter([1, *whitener[:2]], [1, -whitener[2]], columns, axis=0)
    return (ols(rows[:, :-1], rows[:, -1])[1] ** 2).sum()


@pytest.mark.parametrize("whitener", [(0.0, 0.0, 0.0), (-1.0, 0.0, 0.6), (-1.3, 0.5, 0.0)])
def test_gains_after_ramps_have_come_and_gone(whitener):
    y, fit = noise(N, 1), RampRegression(noise(N, 1), whitener, np.array([4]), 6)
    for span in [(0, N), (12, 1), (20, N), (30, 4), (41, 1)]:
        fit.add(span)
    fit.remove((20, N))
    fit.remove((41, 1))
    kept = [(0, N), (12, 1), (30, 4)]
    assert fit.ssr == pytest.approx(ssr(y, whitener, kept))
    assert fit.gain((17, 7)) == pytest.approx(fit.ssr - ssr(y, whitener, [*kept, (17, 7)]))

    found = fit.scan([(3, 9), (15, 27)], np.ones(4))
    for (gain, date, _), lengths in zip(found, [(1, N), (1,), (N,), (4,)], strict=True):
        reach = 4 if lengths == (4,) else 0
        dates = [*range(3, 10 - reach), *range(15, 28 - reach)]
        gains = [fit.ssr - ssr(y, whitener, kept + [(b, w) for w in lengths]) for b in dates]
        assert (gain, date) == (pytest.approx(max(gains), rel=1e-5), dates[np.argmax(gains)])
