import numpy as np
import pytest

from skbreak import GLSUnitRootTest
from skbreak.core.design import Shape
from skbreak.core.search.shortlist import Shortlist
from skbreak.core.trend_break.perron_yabu import exp_wald, wald_profile
from skbreak.inference.nulls import gls_bootstrap


def test_the_list_has_the_grid_the_true_dates_and_the_large_steps():
    drift = np.where(np.arange(12) < 5, 0.0, 50.0)
    noise = np.array([1, -1, -9, 1, -1, 1, -1, 9, 1, -1, 1, -1.0])
    y = np.append(0.0, drift + noise).cumsum()
    weights = Shortlist(drift, np.array([6]), 4, 2.0).weights(y[None])[0]
    assert weights[1:-1].tolist() == [0, 0, 1, 4, 0, 1, 0, 1, 0, 0, 0, 4]


def test_a_weight_counts_its_date_that_many_times():
    rng = np.random.default_rng(0)
    series = rng.standard_normal((2, 200)).cumsum(axis=1)
    weights = rng.integers(0, 4, (2, 201)).astype(float)
    job = (series, np.array([[0, 0, 150], [1, 50, 200]]), Shape.BOTH, 0.15)
    terms = np.exp(wald_profile(*job).wald / 2) * [weights[0, :150], weights[1, 50:200]]
    listed = wald_profile(*job, weights=weights).wald
    np.testing.assert_allclose(exp_wald(listed, 150), np.log(terms.sum(axis=1) / 150))


@pytest.mark.parametrize("kink", [0.0, 10.0])
def test_shortcuts_keep_the_null_of_the_full_search(kink, monkeypatch):
    t = np.arange(1500)
    y = np.random.default_rng(1).standard_normal(1500).cumsum() + kink * np.abs(t - 411)
    test = GLSUnitRootTest(n_breaks=2, n_boot=199)
    quick = test.clone().fit(y)
    monkeypatch.setattr(gls_bootstrap, "_with_shortcuts", lambda rule, null: rule)
    full = test.fit(y)
    assert quick.test_statistic_ == full.test_statistic_
    error = np.sqrt(full.pvalue_ * (1 - full.pvalue_) / 199)
    assert abs(quick.pvalue_ - full.pvalue_) <= error
    assert quick.critical_values_[0.1] == pytest.approx(full.critical_values_[0.1], rel=0.05)
