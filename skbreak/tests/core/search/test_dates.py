from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from skbreak.core.design import Shape, shape_of, with_ends
from skbreak.core.detrending import trend_coefficients
from skbreak.core.search import dates as search_module
from skbreak.core.search.branch_and_bound import branch_and_bound
from skbreak.core.search.dates import (
    Dating,
    earliest_edges,
    even_breaks,
    search,
    search_until_stable,
    search_within,
)
from skbreak.core.search.envelope import envelope_search
from skbreak.core.search.local import descend
from skbreak.core.search.shared_slope import shared_slope_search
from skbreak.tests.helpers import FORMS, broken_line, gls, noise


def brute_force(y, a, n_breaks, shortest, form):
    dates = combinations(range(shortest, len(y) - shortest + 1), n_breaks)
    legal = [b for b in dates if np.diff([0, *b]).min() >= shortest]
    return min(legal, key=lambda b: gls(y, a, b, *form)[2])


def dynamic_programme(y, a, shape, shortest, n_breaks):
    edges = with_ends(even_breaks(y[None], n_breaks)[0], len(y))
    earliest = earliest_edges(n_breaks, shortest, shortest)
    if shape == Shape.LEVEL:
        shared_slope_search(y, a, earliest, edges)
    else:
        envelope_search(y, a, shape, earliest, edges)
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
    earliest, halt = earliest_edges(5, 18, 18), np.zeros(1, dtype=np.int64)
    ranges = with_ends(earliest[1:-1] + np.array([[[0], [160 - 6 * 18]]]), 160)
    branch_and_bound(
        y[None],
        np.array([a]),
        shape,
        earliest,
        ranges,
        np.ones((1, 161), bool),
        np.inf,
        edges,
        np.empty(1),
        halt,
    )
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


@pytest.mark.parametrize(("shortest", "end"), [(7, 2), (3, 9)])
@pytest.mark.parametrize("a", [0.0, 0.8])
@pytest.mark.parametrize("form", FORMS)
def test_the_ends_have_a_trimming_of_their_own(form, a, shortest, end):
    y, shape = noise(30, 8) + broken_line(30, (3, 9, 0), (26, 7, 1)), shape_of(*form)
    legal = [b for b in combinations(range(end, 31 - end), 3) if np.diff(b).min() >= shortest]
    expected = min(legal, key=lambda b: gls(y, a, b, *form)[2])
    guess = even_breaks(y[None], 3, shortest, end)
    assert tuple(search(y[None], a, shape, shortest, guess, end)[0]) == expected
    if shape != Shape.LEVEL:
        edges = with_ends(guess[0], 30)
        envelope_search(y, a, shape, earliest_edges(3, shortest, end), edges)
        assert tuple(edges[1:-1]) == expected


@pytest.mark.parametrize(("a", "root"), [(0.0, 0.0), (0.0, 1.0), (0.7, 0.7), (1.0, 1.0)])
@pytest.mark.parametrize("form", FORMS)
def test_ruling_out_blocks_of_dates_changes_no_result(form, a, root, monkeypatch):
    y = noise(700, 9, root) + broken_line(700, (200, 9, 0.1), (520, -14, -0.2), slope=0)
    job = (y[None], a, shape_of(*form), 5, even_breaks(y[None], 3))
    expected = search(*job)
    monkeypatch.setattr(search_module, "_WORTH_NARROWING", 0)
    np.testing.assert_array_equal(search(*job), expected)


def test_a_search_that_runs_out_of_work_says_so():
    y = noise(300, 10)[None]
    job = (y, Dating(0.0, 5, 5), Shape.SLOPE, even_breaks(y, 4))
    assert [search_within(*job, limit)[1] for limit in (1e4, 1e12)] == [False, True]


@pytest.mark.parametrize("form", FORMS)
def test_no_single_move_improves_the_quick_search(form):
    y, roots = noise(50, 11), np.array([0.0, 0.9])
    found, ssr = descend(y[None], roots, shape_of(*form), np.array([[9, 30]] * 2), 5, 3, grow=True)
    for a, dates, least in zip(roots, found, ssr, strict=True):
        assert least == pytest.approx(gls(y, a, dates, *form)[2])
        for k in range(3):
            first, last = Dating(a, 5, 3).span(with_ends(dates, 50), k)
            moved = [[*dates[:k], b, *dates[k + 1 :]] for b in range(first, last + 1)]
            assert min(gls(y, a, b, *form)[2] for b in moved) == pytest.approx(least)
