from dataclasses import FrozenInstanceError

import numpy as np
import pytest

from skbreak.core.design import Shape
from skbreak.model.trend import Trend
from skbreak.tests.helpers import broken_line

TREND = Trend(Shape.BOTH, np.array([4]), np.array([10, 0.5, 3, -2]), n_obs=8, root=0.0)


def test_the_trend_has_a_value_inside_and_after_its_sample():
    np.testing.assert_allclose(TREND.at(np.arange(1, 13)), broken_line(12, (4, 3, -2)))
    assert TREND.slopes.tolist() == [0.5, -1.5]


def test_a_trend_cannot_be_changed():
    with pytest.raises(FrozenInstanceError):
        TREND.root = 1.0
    with pytest.raises(ValueError, match="read-only"):
        TREND.coefficients[0] = 0.0
