import numpy as np
from statsmodels.regression.linear_model import burg as statsmodels_burg

from skbreak.core.autoregression import burg
from skbreak.tests.helpers import noise


def test_burg_equals_statsmodels():
    x = noise(200, 0, 0.6)
    expected = statsmodels_burg(x, order=4, demean=False)[0]
    np.testing.assert_allclose(-burg(x, 4, None)[1:], expected, atol=1e-12)


def test_bic_finds_the_order():
    assert len(burg(noise(500, 1, 0.6), 10, np.log(500))) == 2
    assert len(burg(noise(500, 1, 0.0), 10, np.log(500))) == 1
