import numpy as np
import pytest
from scipy.signal import lfilter

from skbreak.core.design import Shape, shape_of
from skbreak.core.trend_break import perron_yabu
from skbreak.core.trend_break.perron_yabu import candidate_dates, wald_profile, whole_rows
from skbreak.tests.helpers import (
    FORMS,
    broken_line,
    dickey_fuller,
    noise,
    ols,
    quasi_difference,
    regressors,
)


def direct_order(y, x, max_order):
    rows = np.arange(max_order, len(y))
    criteria = []
    for j in range(max_order + 1):
        lags = [y[rows - i] for i in range(1, j + 1)]
        errors = ols(np.column_stack([x[rows], *lags]), y[rows])[1]
        criteria.append(np.log(errors @ errors) + j * np.log(len(rows)) / len(rows))
    return max(1, int(np.argmin(criteria)))


def direct_root(y, x, k, percentile):
    n, r, half = len(y), x.shape[1], (k + 1) // 2
    fit = dickey_fuller(ols(x, y)[1], k - 1, k)
    tau = fit["t"][0] * np.sqrt((n - k) / fit["dof"])
    c2 = ((1 + r) * n - percentile**2 * (half + n)) / (percentile * (10 + percentile) * (half + n))
    if tau > percentile:
        correction = -tau
    elif tau > -10:
        correction = half * tau / n - (1 + r) / (tau + c2 * (tau + 10))
    else:
        correction = (half * tau / n - (1 + r) / tau) * (tau > -np.sqrt((1 + r) * n))
    a = 1 + fit["beta"][0] * (1 + correction / tau)
    return 1.0 if a >= 1 - n**-0.5 else a


def direct_spectrum(v):
    n, rho = len(v), (v[1:] @ v[:-1]) / (v[:-1] @ v[:-1])
    d = 6 * np.pi * np.arange(1, n) / (5 * 1.3221 * (4 * rho**2 * n / (1 - rho) ** 4) ** 0.2)
    g = np.correlate(v - v.mean(), v - v.mean(), "full")[n - 1 :] / n
    return g[0] + 2 * (3 * (np.sin(d) / d - np.cos(d)) / d**2) @ g[1:]


def direct_wald(y, b, form, max_order):
    n, model = len(y), form[0]
    x = regressors(n, [b], *form)
    k, n_tested = direct_order(y, x, max_order), 1 + (model == "both")
    row = ["level", "slope", "both"].index(model)
    a = direct_root(y, x, k, perron_yabu._TAU_PERCENTILES[row, int(np.ceil(10 * b / n)) - 1])
    filtered = quasi_difference(x, a)
    psi, v, _ = ols(filtered, quasi_difference(y, a))
    psi, h = psi[-n_tested:], v @ v / n
    if k > 1 and a < 1:
        h = direct_spectrum(v)
    elif k > 1:
        rows = np.arange(k - 1, n)
        phi, errors, _ = ols(np.column_stack([v[rows - j] for j in range(1, k)]), v[rows])
        s2 = errors @ errors / (n - k)
        h = s2 if model == "level" else s2 / (1 - phi.sum()) ** 2
        for j in range(1, k if model != "slope" else 1):
            earlier, t = x.copy(), np.arange(1, n + 1)
            earlier[:, -n_tested:] = np.column_stack([t > b - j, (t - b) * (t > b - j)])[
                :, :n_tested
            ]
            psi[0] -= (
                phi[j - 1] * ols(quasi_difference(earlier, 1), quasi_difference(y, 1))[0][-n_tested]
            )
        psi[0] *= np.sqrt(h / s2) if model == "both" else 1
    covariance = np.linalg.inv(filtered.T @ filtered)[-n_tested:, -n_tested:]
    return psi @ np.linalg.solve(h * covariance, psi)


@pytest.mark.parametrize("polynomial", [[1], [1, -1], [1, -0.9, 0.5], [1, -1.7, 1.2, -0.5]])
@pytest.mark.parametrize("form", FORMS)
def test_wald_equals_the_direct_computation_at_every_date(form, polynomial):
    y = lfilter([1], polynomial, noise(90, 3, 0)) + broken_line(90, (50, 1.5, 0), slope=0)
    first, last, max_order = candidate_dates(90, 0.1, shape_of(*form))
    wald = wald_profile(y[None], whole_rows(y[None]), shape_of(*form), 0.1).wald[0]
    expected = [direct_wald(y, b, form, max_order) for b in range(first, last + 1)]
    np.testing.assert_allclose(wald[first : last + 1], expected, rtol=1e-7, atol=1e-9)


def test_the_shortcut_for_long_samples_stays_within_one_percent():
    y = lfilter([1], [1, -0.9, 0.5], noise(2500, 4, 0))
    wald = wald_profile(y[None], whole_rows(y[None]), Shape.BOTH, 0.15).wald[0]
    dates = range(400, 2100, 113)
    expected = [direct_wald(y, b, ("both", "ct"), 26) for b in dates]
    np.testing.assert_allclose(wald[dates], expected, rtol=0.01)
