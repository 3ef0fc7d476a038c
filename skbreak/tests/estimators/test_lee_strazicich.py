import numpy as np
import pandas as pd
import pytest

from skbreak import LeeStrazicichTest
from skbreak.exceptions import NoNoiseError
from skbreak.tests.helpers import DATA, broken_line, nelson_plosser, noise


def test_nelson_plosser_with_two_breaks():
    for row in pd.read_csv(DATA / "lee_strazicich_nelson_plosser.csv").itertuples():
        test = LeeStrazicichTest(row.model, n_breaks=2, trim=0.15, n_boot=1)
        test.fit(nelson_plosser(row.series))
        assert test.test_statistic_ == pytest.approx(row.statistic, abs=1e-6)
        assert (*test.break_indices_, test.used_lag_) == (row.index1, row.index2, row.lags)


@pytest.mark.parametrize(
    ("name", "model", "lags", "expected", "dates"),
    [
        ("gnp.r", "level", 2, -3.153794, [11]),
        ("gnp.r", "level", 2, -3.506131, [12, 28]),
        ("ip", "level", 2, -4.017325, [61]),
        ("ip", "level", "t-sig", -3.663986, [78]),
        ("gnp.r", "both", 2, -4.144772, [31]),
        ("gnp.r", "both", 2, -5.414509, [22, 33]),
    ],
)
def test_recorded_values(name, model, lags, expected, dates):
    test = LeeStrazicichTest(model, n_breaks=len(dates), lags=lags, n_boot=1)
    assert test.fit(nelson_plosser(name)).test_statistic_ == pytest.approx(expected, abs=1e-6)
    assert test.break_indices_.tolist() == dates
    test.set_params(break_dates=test.break_dates_).fit(nelson_plosser(name))
    assert test.test_statistic_ == pytest.approx(expected, abs=1e-6)


def test_the_lag_rule_moves_the_critical_values():
    y = noise(60, 1)
    fixed, chosen = (LeeStrazicichTest(lags=k, n_boot=199).fit(y) for k in (0, "t-sig"))
    assert chosen.critical_values_[0.1] < fixed.critical_values_[0.1] - 0.2


@pytest.mark.parametrize("inference", ["bootstrap", "wild", "asymptotic"])
def test_verdicts(inference):
    trend, test = (
        broken_line(100, (40, 5, 0.3)),
        LeeStrazicichTest(lags=0, inference=inference, n_boot=39),
    )
    assert test.fit(trend + noise(100, 1, 0)).stationary_
    assert not test.fit(trend + noise(100, 1)).stationary_


def test_a_long_series_is_compared_with_shorter_walks():
    assert "walks of 1000 steps" in LeeStrazicichTest(n_boot=1).fit(noise(1500, 1)).summary()


def test_an_early_known_date_lowers_only_the_default_lags():
    assert LeeStrazicichTest(break_dates=4, n_boot=1).fit(noise(60, 1)).used_lag_ <= 3
    with pytest.raises(ValueError, match="Lower lags or max_lags to 3"):
        LeeStrazicichTest(break_dates=4, lags=4).fit(noise(60, 1))


@pytest.mark.parametrize("y", [broken_line(60, (30, 5, 0.3)), np.tile([1.0, 2.0], 30)])
def test_a_series_with_no_noise_is_refused(y):
    with pytest.raises(NoNoiseError):
        LeeStrazicichTest().fit(y)
