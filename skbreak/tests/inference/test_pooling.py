import numpy as np
import pytest
from scipy.stats import combine_pvalues, spearmanr

from skbreak.inference.pooling import PooledSeries, null_pvalues, pool


def members(steps):
    return [PooledSeries(row, np.arange(len(row))) for row in steps]


def test_independent_members_get_fishers_pvalue():
    steps = np.random.default_rng(0).standard_normal((8, 600))
    pvalues = np.array([0.01, 0.03, 0.08, 0.2, 0.4, 0.5, 0.7, 0.9])
    statistic, (pvalue, *_) = pool(pvalues, members(steps), 3999, 0)
    expected = combine_pvalues(pvalues)
    assert statistic == pytest.approx(-expected.statistic / 2)
    assert pvalue == pytest.approx(expected.pvalue, abs=0.006)


@pytest.mark.parametrize("correlation", [0.0, 0.6, -0.9])
def test_the_draws_depend_as_the_statistics_of_correlated_walks_do(correlation):
    rng = np.random.default_rng(1)
    pairs = rng.multivariate_normal([0, 0], [[1, correlation], [correlation, 1]], (3000, 50))
    walks = pairs.cumsum(axis=1).transpose(1, 0, 2).reshape(50, -1)
    squares = np.polyfit(np.arange(50), walks, 1, full=True)[1].reshape(-1, 2)
    drawn = [null_pvalues(members(pair.T), 99, seed) for seed, pair in enumerate(pairs[:100])]
    assert spearmanr(np.vstack(drawn))[0] == pytest.approx(spearmanr(squares)[0], abs=0.07)
