from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from skbreak.core.design import Shape, shape_of, with_ends
from skbreak.core.search.branch_and_bound import branch_and_bound
from skbreak.core.search.dates import even_breaks, search, search_until_stable
from skbreak.core.search.envelope import envelope_search
from skbreak.core.search.shared_slope import shared_slope_search
from skbreak.core.trend import trend_coefficients
from skbreak.tests.helpers import FORMS, broken_line, gls, noise


def brute_force(y, a, n_breaks, shortest, form):
    dates = combinations(range(shortest, len(y) - shortest + 1), n_breaks)
    legal = [b for b in dates if np.diff([0, *b]).min() >= shortest]
    return min(legal, key=lambda b: gls(y, a, b, *form)[2])


def dynamic_programme(y, a, shape, shortest, n_breaks):
    edges = with_ends(even_breaks(y[None], n_breaks)[0], len(y))
    if shape == Shape.LEVEL:
        shared_slope_search(y, a, shortest, edges)
    else:
        envelope_search(y, a, shape, shortest, edges)
    return tuple(edges[1:-1])


@pytest.mark.parametrize("n_breaks", [1, 2, 3])
@pytest.mark.parametrize("a", [0.0, 0.55, 0.97, 1.0])
@pytest.mark.parametrize("form", FORMS)
def test_search_equals_brute_force(form, a, n_breaks):
    broken = broken_line(32, (9, 4, 1), (21, -3, -2))
    series = np.array([noise(32, 1), noise(32, 2), broken + noise(32, 3), broken + noise(32, 4, 0)])
    shape = shape_of(*form)
    found = search(series, a, shape, 4, even_breaks(series, n_breaks))
    for y, dates in zip(series, found, strict=True):
        expected = brute_force(y, a, n_breaks, 4, form)
        assert tuple(dates) == expected
        assert dynamic_programme(y, a, shape, 4, n_breaks) == expected


@pytest.mark.parametrize("form", FORMS)
@given(
    values=st.lists(st.integers(-2, 2), min_size=12, max_size=12),
    a=st.sampled_from([0, 0.8, -0.4, 1]),
)
def test_minimum_is_found_among_ties_and_shortest_regimes(form, values, a):
    y, shortest = np.array(values, dtype=float), 1 if form[0] == "level" else 2
    found = search(y[None], float(a), shape_of(*form), shortest, even_breaks(y[None], 2))[0]
    best = brute_force(y, a, 2, shortest, form)
    assert gls(y, a, found, *form)[2] == pytest.approx(gls(y, a, best, *form)[2], abs=1e-9)


@pytest.mark.parametrize("root", [0.0, 1.0])
@pytest.mark.parametrize("a", [0.0, 0.9, 1.0])
@pytest.mark.parametrize("form", FORMS)
def test_both_algorithms_agree_beyond_the_reach_of_brute_force(form, a, root):
    y, shape = noise(160, 5, root), shape_of(*form)
    edges = with_ends(even_breaks(y[None], 5), 160)
    branch_and_bound(y[None], np.array([a]), shape, 18, np.inf, edges, np.empty(1))
    assert tuple(edges[0, 1:-1]) == dynamic_programme(y, a, shape, 18, 5)


@pytest.mark.parametrize("shape", [Shape.LEVEL, Shape.SLOPE])
def test_many_breaks_hand_over_to_the_dynamic_programme(shape):
    y = noise(120, 6)
    found = search(y[None], 0.85, shape, 4, even_breaks(y[None], 14))[0]
    assert tuple(found) == dynamic_programme(y, 0.85, shape, 4, 14)


def test_a_cycle_is_settled_by_the_smallest_sum_of_squares():
    y = noise(60, 7)
    by_ols, by_gls = (brute_force(y, a, 1, 9, ("slope", "ct"))[0] for a in (0.0, 0.95))
    assert by_ols != by_gls

    def root_of(breaks):  # each date asks for the root that leads to the other
        return np.where(breaks[:, 0] == by_ols, 0.95, 0.0)

    costs = {by_ols: gls(y, 0.95, [by_ols], "slope")[2], by_gls: gls(y, 0, [by_gls], "slope")[2]}
    assert search_until_stable(y[None], 1, Shape.SLOPE, 9, root_of)[0, 0] == min(
        costs, key=costs.get
    )


@pytest.mark.parametrize("a", [0.0, 0.8, 1.0])
@pytest.mark.parametrize("form", FORMS)
def test_coefficients_equal_least_squares(form, a):
    y, breaks = noise(80), np.array([2, 30, 33, 78])
    coefficients, ssr = trend_coefficients(y, a, breaks, shape_of(*form))
    expected, _, expected_ssr = gls(y, a, breaks, *form)
    np.testing.assert_allclose(coefficients, expected, atol=1e-9)
    assert ssr == pytest.approx(expected_ssr, rel=1e-11)
