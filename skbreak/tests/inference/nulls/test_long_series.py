"""A long series gets its null from tables, or from shorter draws."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from skbreak import GLSUnitRootTest, PerronUnitRootTest, ZivotAndrewsTest
from skbreak.core.design import Shape, design_matrix
from skbreak.inference.nulls.integrated_series import fit_null, moved_dates
from skbreak.tests.helpers import broken_line, noise


@settings(derandomize=True, max_examples=50, deadline=None)
@given(st.sets(st.integers(1, 49_999), max_size=8))
def test_moved_dates_stay_legal_and_near_their_fractions(dates):
    dates = np.array(sorted(dates), dtype=np.int64)
    moved = moved_dates(dates, 50_000, 1000)
    assert np.diff([0, *moved, 1000]).min() >= 2
    assert (np.abs(moved - dates / 50) <= 2 * len(dates) + 0.5).all()


def test_shorter_wild_draws_keep_the_variance_profile_and_the_break():
    steps = noise(4000, root=0.0) * np.repeat([1.0, 3.0], 2000)
    y = steps.cumsum() + broken_line(4000, (1000, 0, 2))
    null = fit_null(y, np.array([1000]), Shape.SLOPE).shortened(1000)
    drawn = np.diff(null.draw(np.random.default_rng(0), 100, wild=True))
    assert drawn[:, 260:490].std() == pytest.approx(1.0, rel=0.06)
    assert drawn[:, 510:].std() == pytest.approx(3.0, rel=0.06)
    assert drawn[:, 250:].mean() - drawn[:, :249].mean() == pytest.approx(2 * np.sqrt(4), rel=0.1)


@pytest.mark.parametrize("shape", list(Shape))
@pytest.mark.parametrize("dates", [[], [20], [2, 30, 58]])
def test_the_drift_is_the_differenced_trend(shape, dates):
    null = fit_null(noise(60), np.array(dates, dtype=np.int64), shape)
    trend = design_matrix(np.arange(1, 61), null.breaks, shape)[:, 1:] @ null.coefficients
    np.testing.assert_allclose(null.drift(), np.diff(trend), atol=1e-12)


def test_the_table_joins_the_simulation():
    drawn, read = (ZivotAndrewsTest("level", n_boot=499).fit(noise(n)) for n in (500, 501))
    assert "499 simulated" in drawn.summary()
    assert "tabulated" in read.summary()
    assert read.critical_values_[0.1] == pytest.approx(drawn.critical_values_[0.1], abs=0.12)


@pytest.mark.parametrize(
    "test",
    [
        GLSUnitRootTest(break_dates=1200),
        PerronUnitRootTest("level", break_dates=1200, lags=2),
        PerronUnitRootTest("level", break_dates=1200, lags=2, inference="wild"),
    ],
)
def test_shorter_draws_agree_with_the_limit(test):
    y = noise(4000)
    limit = test.clone().set_params(inference="asymptotic").fit(y)
    assert test.fit(y).critical_values_[0.1] == pytest.approx(limit.critical_values_[0.1], rel=0.08)
