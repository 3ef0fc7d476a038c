import numpy as np
import pytest

from skbreak import UnitRootTest
from skbreak.core.design import Shape
from skbreak.inference.union.arima import fit_arima
from skbreak.inference.union.clear_breaks import FoundBreaks, break_gains, clear_breaks
from skbreak.inference.union.combination import QUICK_RUN, UnionOptions, combine, union_test
from skbreak.inference.union.draws import _redated
from skbreak.inference.union.statistics import Union, without_shifts
from skbreak.tests.helpers import broken_line, gls, noise

WEIGHTS = np.array([0.71, 1.73, 3.11])


def test_each_draw_in_the_place_of_the_data_gets_its_own_rank():
    """The p-value is exact if the data is one of the draws."""
    pool = np.random.default_rng(0).standard_normal((100, 3)).cumsum(axis=1)
    pvalues = [combine(pool[i], np.delete(pool, i, axis=0), WEIGHTS)[0][1] for i in range(100)]
    np.testing.assert_allclose(np.sort(pvalues), np.arange(1, 101) / 100)


def test_an_overwhelming_part_decides_whatever_its_weight():
    draws = np.random.default_rng(0).standard_normal((19, 3))
    result, part = combine(np.array([-30.0, 0.0, 0.0]), draws, WEIGHTS)
    assert (result[1], part) == (0.05, 0)


def test_only_breaks_that_a_walk_cannot_explain_are_clear():
    y = noise(200) + broken_line(200, (60, 0, 3), (150, 12, 0))
    found = FoundBreaks(Shape.BOTH, np.array([30, 60, 110, 150]))
    assert clear_breaks(y, found)[0].tolist() == [60, 150]
    assert len(clear_breaks(y, found._replace(known=True))[0]) == 4


def test_a_gradual_shift_that_fits_by_chance_does_not_make_a_walk_stationary():
    y = noise(200) + broken_line(200, (60, 0, 4), (64, 0, -4), (140, 0, 1.9), (143, 0, -1.9))
    found = FoundBreaks(Shape.SLOPE, np.array([60, 64, 140, 143]))
    result = union_test(y, found, UnionOptions(), QUICK_RUN)
    assert result.union.breaks[:2] == (60, 64)
    assert result.overall[1] > 0.05


def test_of_two_dates_for_one_break_only_the_worse_goes():
    y = noise(200) + broken_line(200, (100, 0, 1))
    assert len(clear_breaks(y, FoundBreaks(Shape.SLOPE, np.array([99, 101])))[0]) == 1


@pytest.mark.parametrize("model", ["level", "slope", "both"])
def test_the_gains_are_those_of_refitting_a_random_walk(model):
    """A walk has no terms of noise to hold, so Wald's formula is exact."""
    y, breaks, shape = noise(600), np.array([100, 250, 300, 480]), Shape[model.upper()]
    without = [gls(y, 1.0, np.delete(breaks, k), model)[2] for k in range(4)]
    expected = 599 * np.log(np.array(without) / gls(y, 1.0, breaks, model)[2])
    gains = break_gains(600, breaks, shape, fit_arima(y, breaks, shape))
    np.testing.assert_allclose(gains, expected, atol=1e-6)


def test_clear_breaks_are_told_from_many_others_in_a_long_series():
    real = np.arange(200, 6000, 200)
    y = noise(6000) + broken_line(6000, *[(date, 12, 0) for date in real])
    found = FoundBreaks(Shape.LEVEL, np.arange(100, 6000, 100))
    assert clear_breaks(y, found)[0].tolist() == real.tolist()


def test_walks_with_many_shifts_keep_their_unit_root():
    """Draws of only 20 points for each break would call most of these stationary."""
    dates = np.arange(1, 41) * 4000 // 41
    shifts = broken_line(4000, *[(date, 20 * (-1) ** k, 0) for k, date in enumerate(dates)])
    first, *others = (noise(4000, seed) + shifts for seed in range(4))
    test = UnitRootTest(n_boot=39, random_state=0).fit(first)
    assert len(test.clear_break_dates_) == 40
    # The search is most of the cost, and the other walks have the same dates.
    found, run = FoundBreaks(Shape.LEVEL, dates), QUICK_RUN._replace(n_boot=39)
    results = [union_test(y, found, UnionOptions(), run) for y in others]
    assert [len(result.union.breaks) for result in results] == [40] * 3
    pvalues = np.array([test.pvalue_, *(result.overall[1] for result in results)])
    assert np.sum(pvalues <= 0.05) <= 1


def test_many_breaks_are_each_dated_again():
    true = np.arange(50, 650, 50)
    moved = true + np.resize([3, -2, 0], len(true))
    y = noise(650) + broken_line(650, *[(date, 15, 1) for date in moved])
    options = {"cbar": -20.0, "lags": 0, "max_lags": None, "flat": False, "further": None}
    union = Union(n_obs=650, shape=Shape.BOTH, breaks=tuple(true), shortest=97, **options)
    for root in (0.9, 1.0):
        found = FoundBreaks(Shape.BOTH, true, root=root)
        assert _redated(y[None], union, found)[0].tolist() == moved.tolist()


def test_free_shifts_are_added_one_at_a_time():
    y, dates = noise(50, 1), [20]
    for _ in range(2):
        free = [b for b in range(4, 47) if min(abs(b - date) for date in dates) >= 4]
        dates.append(min(free, key=lambda b: gls(y, 0, [*dates, b], "level", "c")[2]))
    found = without_shifts(y[None], np.array([[20]]), 2, 4)[0]
    np.testing.assert_allclose(found, gls(y, 0, dates, "level", "c")[1], atol=1e-10)
