from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from skbreak.core.regression.covariance import Errors
from skbreak.core.regression.least_squares import RegressionDesign
from skbreak.core.regression.limit import limit_sup_f
from skbreak.core.regression.partition import best_edges
from skbreak.core.regression.pure_search import pure_search
from skbreak.core.regression.sup_f import one_more_break, wald


def partitions(n_obs, n_breaks, shortest):
    for dates in combinations(range(shortest, n_obs - shortest + 1), n_breaks):
        if min(np.diff([0, *dates, n_obs])) >= shortest:
            yield [0, *dates, n_obs]


def ssr(y, x, q, edges):
    columns, t = np.column_stack([np.ones(len(y)), x]), np.arange(len(y))[:, None]
    design = np.hstack([columns, *(columns[:, :q] * (t >= b) for b in edges[1:-1])])
    return ((y - design @ np.linalg.lstsq(design, y)[0]) ** 2).sum()


@given(
    seed=st.integers(0, 999),
    n_obs=st.integers(20, 28),
    q=st.integers(1, 3),
    p=st.integers(0, 2),
    dummy=st.booleans(),
)
def test_exact_searches_equal_brute_force(seed, n_obs, q, p, dummy):
    rng, most = np.random.default_rng(seed), 3
    x, series = rng.normal(size=(n_obs, q + p - 1)).cumsum(axis=0), rng.normal(size=(2, n_obs))
    if dummy:  # which is constant in most stretches
        x[:, :1] = (np.arange(n_obs) % 11 == 3)[:, None]
    for m, edges in enumerate(best_edges(series, RegressionDesign.of(x, q), most, 5, scans=100)):
        least = min(ssr(series[1], x, q, each) for each in partitions(n_obs, m, 5))
        assert ssr(series[1], x, q, edges[1]) == pytest.approx(least)
        assert np.diff(edges).min() >= 5


def test_ties_go_to_the_earliest_dates():
    assert pure_search(np.zeros((1, 90)), np.ones((1, 90)), 3, 7)[3].tolist() == [
        [0, 7, 14, 21, 90]
    ]


@pytest.mark.parametrize("q", [1, 3])
@pytest.mark.parametrize(
    "errors",
    [
        Errors("hac", True, True),
        Errors("hac", False, False),
        Errors("nonrobust", False, True),
        Errors("auto", True, False),
        Errors("hc", True, False),
    ],
)
def test_a_batch_equals_its_rows(q, errors):
    rng = np.random.default_rng(0)
    series, regressors = (
        rng.normal(size=(4, 90)),
        RegressionDesign.of(3 + rng.normal(size=(90, 2)), q),
    )

    def statistics(rows):
        edges = best_edges(rows, regressors, 3, 12)[3]
        further = one_more_break(rows, regressors, edges, 12, errors)
        return np.column_stack([edges, wald(rows, regressors, edges, errors), further])

    np.testing.assert_allclose(statistics(series), np.vstack([statistics(y[None]) for y in series]))


def test_the_limits_functional_equals_brute_force():
    steps = np.random.default_rng(0).normal(size=(1, 2, 24))

    def explained(edges):
        return (np.add.reduceat(steps[0], edges[:-1], axis=1) ** 2 / np.diff(edges)).sum()

    expected = [
        (max(map(explained, partitions(24, k, 4))) - explained([0, 24])) / k
        for k in (1, 2, 3, 4, 5)
    ]
    np.testing.assert_allclose(limit_sup_f(steps, 5, 4)[0], expected)
