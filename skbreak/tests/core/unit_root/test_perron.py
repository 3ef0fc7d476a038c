import numpy as np
import pytest
from scipy.signal import lfilter

from skbreak.core.design import Shape, shape_of
from skbreak.core.unit_root.lags import RULES, LagRule
from skbreak.core.unit_root.perron import Scan, date_range, t_profiles
from skbreak.tests.helpers import broken_line, choose_lag, dickey_fuller, noise, ols, regressors


def scan_of(shape, break_under_null, dates, max_lags, rule=LagRule.FIXED):
    return Scan(
        shape=shape,
        break_under_null=break_under_null,
        first=dates[0],
        last=dates[1],
        rule=rule,
        max_lags=max_lags,
    )


def direct(y, b, model, break_under_null, lags, max_lags):
    """The unit-root t-ratio, the break's t-ratio and the lag, from a fresh regression."""
    fixed, break_t = regressors(len(y), [b], model), None
    if break_under_null and model == "slope":
        beta, y, factors = ols(fixed, y)
        fixed, break_t = None, beta[-1] / np.sqrt(factors[-1] * (y @ y) / (len(y) - 3))
    elif break_under_null:
        fixed = np.column_stack([np.arange(len(y)) == b, fixed])
    k = choose_lag(lags, y, max_lags, fixed, own_sample=True) if lags in RULES else lags
    t = dickey_fuller(y, k, k + 1, fixed)["t"]
    return t[-k - 1], t[-k - 2] if break_t is None else break_t, k


@pytest.mark.parametrize("lags", [*RULES, 4])
@pytest.mark.parametrize("break_under_null", [True, False])
@pytest.mark.parametrize("model", ["level", "slope", "both"])
def test_updates_equal_fresh_regressions_at_every_date(model, break_under_null, lags):
    y = lfilter([1], [1, -1.3, 0.6, -0.25], noise(44, 1, 0))
    shape = shape_of(model, "ct")
    first, last = date_range(44, shape, 4, 0)
    first += model == "slope" and not break_under_null  # collinear there, and tested below
    scan = scan_of(shape, break_under_null, (first, last), 4, RULES.get(lags, LagRule.FIXED))
    expected = [direct(y, b, model, break_under_null, lags, 4) for b in range(first, last + 1)]
    np.testing.assert_allclose(t_profiles(y[None], scan)[:, 0].T, expected, rtol=1e-7, atol=1e-9)


def test_a_collinear_dummy_is_dropped():
    y = noise(40, 2)
    root_t, break_t, _ = t_profiles(y[None], scan_of(Shape.SLOPE, False, (5, 5), 3))[:, 0, 0]
    assert root_t == pytest.approx(dickey_fuller(y, 3, 4, regressors(40, []))["t"][2])
    assert break_t == 0


@pytest.mark.parametrize(("shape", "model"), [(Shape.LEVEL, "level"), (Shape.BOTH, "both")])
def test_dates_at_the_ends_of_a_long_sample_keep_their_digits(shape, model):
    y = noise(50_000, 3)
    first, last = date_range(len(y), shape, 1, 0)
    root_t = t_profiles(y[None], scan_of(shape, True, (first, last), 1))[0, 0]
    expected = [direct(y, b, model, True, 1, 1)[0] for b in (first + 1, last)]
    np.testing.assert_allclose(root_t[[1, -1]], expected, rtol=1e-5)


def test_additive_model_keeps_its_digits_beside_a_huge_kink():
    y = noise(100, 4) + broken_line(100, (50, 0, 1e7))
    root_t = t_profiles(y[None], scan_of(Shape.SLOPE, True, (50, 50), 2))[0, 0, 0]
    assert root_t == pytest.approx(direct(noise(100, 4), 50, "slope", True, 2, 2)[0], rel=1e-5)
