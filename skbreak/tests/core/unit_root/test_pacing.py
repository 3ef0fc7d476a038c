"""A scan that goes in many parts gives the numbers of one that goes in one."""

import numpy as np
import pytest

from skbreak.core.design import Shape
from skbreak.core.trend_break import perron_yabu
from skbreak.core.unit_root import perron
from skbreak.core.unit_root.lags import LagRule
from skbreak.tests.helpers import noise

SERIES = np.array([noise(61, 1), noise(61, 2, 0.4) + np.sin(np.arange(61)), noise(61, 3)])


@pytest.mark.parametrize("shape", [Shape.LEVEL, Shape.SLOPE, Shape.BOTH])
@pytest.mark.parametrize("under_null", [True, False])
@pytest.mark.parametrize("rule", [LagRule.FIXED, LagRule.T_SIG, LagRule.AIC])
def test_perron(shape, under_null, rule, monkeypatch):
    first, last = perron.date_range(61, shape, 4, 0)
    form = {"shape": shape, "break_under_null": under_null, "rule": rule, "max_lags": 4}
    scan = perron.Scan(first=first, last=last, **form)
    whole = perron.t_profiles(SERIES, scan)
    monkeypatch.setattr(perron, "WORK_PER_CALL", 3000)
    np.testing.assert_array_equal(perron.t_profiles(SERIES, scan), whole)


def test_perron_yabu():
    """The spectral ratio that a long series renews now and then must carry over between parts."""
    y = noise(3000, 1, 0.5)[None]
    lags = 45  # enough work for the first row's parts to end inside the second row
    both = np.vstack([y, noise(3000, 2, 0.5)])
    one, two = (
        perron_yabu.wald_profile(rows, perron_yabu.whole_rows(rows), Shape.BOTH, 0.15, lags).wald
        for rows in (both, both[::-1].copy())
    )
    assert 2100 * (lags + 5) ** 3 > perron_yabu.WORK_PER_CALL
    np.testing.assert_array_equal(two[1], one[0])
