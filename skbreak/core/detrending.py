"""GLS detrending at given dates."""

from typing import NamedTuple

import numpy as np

from skbreak.core.compiler import Floats, Ints, kernel, reduction
from skbreak.core.design import Shape, slope_breaks, with_ends
from skbreak.core.search.regime_costs import (
    END_VALUE,
    GRADIENT,
    N_REGIME_COLUMNS,
    VALUE,
    accumulate,
    empty_sums,
    fit_regimes,
)


class Detrended(NamedTuple):
    """The fit of a batch, one row for each series."""

    residuals: Floats
    ssr: Floats
    end_values: Floats
    slopes: Floats


@reduction
def _filtered_squares(u: Floats, a: float) -> float:
    """Return u_1^2 plus the sum of (u_t - a u_{t-1})^2."""
    total, later = u[0] * u[0], u[1:]
    for t in range(len(later)):
        filtered = later[t] - a * u[t]
        total += filtered * filtered
    return total


@kernel
def _detrend_rows(
    series: Floats,
    a: Floats,
    edges: Ints,
    shape: Shape,
    passes: int,
    sums: Floats,
    lines: Floats,
    ssr: Floats,
) -> None:
    """Overwrite the series with their residuals, and add each regime's fit to `lines`."""
    n_regimes = edges.shape[1] - 1
    regimes = np.empty((n_regimes, N_REGIME_COLUMNS))
    for row in range(len(series)):
        y = series[row]
        for _ in range(passes):
            intercept, slope = accumulate(y, shape, sums)
            fit_regimes(sums, a[row], edges[row], shape, regimes)
            for k in range(n_regimes):
                end = edges[row, k + 1]
                q, b = regimes[k, END_VALUE], regimes[k, GRADIENT]
                for t in range(edges[row, k] + 1, end + 1):
                    y[t - 1] = sums[t, VALUE] - (q - b * (end - t))
                lines[0, row, k] += q + intercept + slope * end
                lines[1, row, k] += b + slope
        ssr[row] = _filtered_squares(y, a[row])


def detrend(
    series: Floats, a: Floats | float, breaks: Ints, shape: Shape, passes: int = 2
) -> Detrended:
    """Remove from each row its broken trend, fitted on data quasi-differenced with `a`.

    A second pass fits the residuals again, which recovers the digits that a large break costs.
    """
    n_rows, n_obs = series.shape
    a = np.full(n_rows, a)
    edges = with_ends(breaks, n_obs)
    residuals = np.array(series, order="C")
    lines = np.zeros((2, n_rows, edges.shape[1] - 1))
    ssr = np.empty(n_rows)
    _detrend_rows(residuals, a, edges, shape, passes, empty_sums(series), lines, ssr)
    return Detrended(residuals, ssr, lines[0], lines[1])


def trend_coefficients(y: Floats, a: float, breaks: Ints, shape: Shape) -> tuple[Floats, float]:
    """Return one series' coefficients on `design_matrix`, and its sum of squares."""
    fit = detrend(y[None], a, breaks[None], shape)
    ends, slopes = fit.end_values[0], fit.slopes[0]
    edges = with_ends(breaks, len(y))
    starts = ends - slopes * (edges[1:] - edges[:-1])
    coefficients = [starts[0]] if shape == Shape.MEAN else [starts[0], slopes[0]]
    for k in range(len(breaks)):
        if shape != Shape.SLOPE:
            coefficients.append(starts[k + 1] - ends[k])
        if slope_breaks(shape):
            coefficients.append(slopes[k + 1] - slopes[k])
    return np.array(coefficients), float(fit.ssr[0])


def fits_exactly(y: Floats, breaks: Ints, shape: Shape, noise_floor: float) -> bool:
    """Tell whether the trend leaves nothing larger than `noise_floor`, in root mean square."""
    return bool(detrend(y[None], 0.0, breaks[None], shape).ssr[0] <= len(y) * noise_floor**2)
