import numpy as np
import pytest

from skbreak.core.design import Shape
from skbreak.core.detrending import trend_coefficients
from skbreak.forecast.continuation import continue_cautiously
from skbreak.model.trend import Trend
from skbreak.tests.helpers import broken_line, noise


def trends(y, date):
    breaks = np.array([date])
    plain = Trend(
        Shape.BOTH, breaks, trend_coefficients(y, 1.0, breaks, Shape.BOTH)[0], len(y), 1.0
    )
    return plain, continue_cautiously(plain, y)


def test_a_young_slope_gives_way_to_the_long_run_only_after_the_sample():
    plain, cautious = trends(broken_line(100, (94, 0, 2)) + noise(100), 94)
    inside = np.arange(-3, 101)
    np.testing.assert_array_equal(cautious.at(inside), plain.at(inside))
    assert plain.slopes[-1] > 1.5
    assert np.diff(cautious.at(np.arange(100, 104))) == pytest.approx(0.65, abs=0.2)


def test_a_trend_with_no_noise_goes_on_exactly():
    y = broken_line(110, (94, 3, 2))
    np.testing.assert_allclose(trends(y[:100], 94)[1].at(np.arange(1, 111)), y)
