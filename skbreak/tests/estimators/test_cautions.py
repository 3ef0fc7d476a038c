"""A paper's test says so when the series is plainly not what the paper assumes."""

import warnings

import numpy as np
import pytest

import skbreak
from skbreak import GLSUnitRootTest, LowPowerWarning, SeasonalityWarning
from skbreak.tests.helpers import noise, quarterly

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
QUICK = {"inference": "asymptotic"}
WALK = quarterly(noise(100, 2))
SEASONAL = WALK + np.tile([6, -2, -5, 1], 25)


@pytest.mark.parametrize(
    "name",
    ["GLSUnitRootTest", "PerronUnitRootTest", "ZivotAndrewsTest", "PerronYabuTest", "KPSSTest"],
)
@pytest.mark.parametrize("y", [SEASONAL, SEASONAL.to_numpy()])
def test_plain_seasons_get_a_warning_and_a_note(name, y):
    test = getattr(skbreak, name)(**QUICK)
    with pytest.warns(SeasonalityWarning, match="period of 4.*sp=4"):
        assert "plainly seasonal" in test.fit(y).summary()
    assert "plainly seasonal" not in test.fit(WALK).summary()


def test_a_seasonal_regressor_may_explain_the_seasons():
    test = skbreak.AraiKurozumiTest(inference="bootstrap", n_boot=19)
    test.fit(SEASONAL.rename("x") + noise(100, 1, 0.0), SEASONAL)
    with pytest.warns(SeasonalityWarning):
        test.fit(WALK.rename("x"), SEASONAL)


def test_the_gls_test_removes_seasons_and_outliers_on_request():
    y = SEASONAL + 20.0 * (np.arange(100) == 40)
    expected = GLSUnitRootTest(**QUICK).fit(WALK).test_statistic_
    for options in ({"sp": "auto", "outliers": "auto"}, {"sp": 4, "outliers": [y.index[40]]}):
        test = GLSUnitRootTest(**options, **QUICK).fit(y)
        assert (test.sp_, test.outlier_dates_) == (4, [y.index[40]])
        assert test.test_statistic_ == pytest.approx(expected, rel=0.15)


def test_white_noise_that_the_gls_test_misses_gets_a_warning_and_a_note():
    series, missed = [noise(300, seed, 0.0) for seed in range(12)], 0
    for y in series:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            test = GLSUnitRootTest(**QUICK).fit(y)
        missed += not test.stationary_
        assert [w.category for w in caught] == [LowPowerWarning] * (not test.stationary_)
        assert ("Use UnitRootTest" in " ".join(test.summary().split())) != test.stationary_
    assert missed
