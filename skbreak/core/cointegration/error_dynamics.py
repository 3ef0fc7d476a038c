"""BIC for rival long-run relations, by how well each one's error can be predicted.

    e_t = c + sum_{i=1}^{p} phi_i e_{t-i} + sum_{i=0}^{p-1} d_i' dx_{t-i} + v_t

Shifts can follow any persistent error, so the relations are compared by v and not by e. The terms
in dx matter as much. A series that responds to x by less at once than in the end has dx in its
error, and shifts would otherwise gain by bending the long-run slope toward the short-run one.

Each row is weighted by the variance of v around it, or a turbulent stretch would decide.
"""

import numpy as np
from scipy.ndimage import uniform_filter1d

from skbreak.core.autoregression import schwert
from skbreak.core.compiler import Floats

_ROUNDING = 1e-12  # of a variance


def _best_order(errors: Floats, steps: Floats, most: int, weights: Floats) -> tuple[float, Floats]:
    """Return the least BIC for p up to `most`, and its weighted v, on the rows that those leave."""
    n_rows = len(weights)
    columns, widths = [np.ones(n_rows), *steps[most:].T], []
    for lag in range(most + 1):
        if lag:
            columns.append(errors[most - lag :][:n_rows])
        if lag > 1:
            columns += list(steps[most - lag + 1 :][:n_rows].T)
        widths.append(len(columns))
    matrix = (np.array([*columns, errors[most:]]) * weights).T
    triangle = np.asarray(np.linalg.qr(matrix, mode="r"))
    ssr = np.cumsum(triangle[::-1, -1] ** 2)[::-1]  # with 0, 1, ... of the columns
    bic = n_rows * np.log(np.maximum(ssr[widths], _ROUNDING * ssr[0]))
    bic += np.log(n_rows) * np.array(widths)
    width = widths[bic.argmin()]
    coef = np.linalg.lstsq(triangle[:width, :width], triangle[:width, -1])[0]
    return bic.min(), matrix[:, -1] - matrix[:, :width] @ coef


def criteria(errors: list[Floats], sizes: list[int], x: Floats, most: int) -> Floats:
    """Return each relation's BIC, from its errors and its number of parameters."""
    n_obs, steps = len(x), np.diff(x, axis=0, prepend=x[:1])
    prices = np.log(n_obs) * np.array(sizes)
    plain = [_best_order(each, steps, most, np.ones(n_obs - most)) for each in errors]
    squares = plain[np.argmin(prices + [bic for bic, _ in plain])][1] ** 2
    variances = uniform_filter1d(squares, 2 * schwert(n_obs, 12) + 1)
    weights = np.maximum(variances, _ROUNDING * errors[0].var()) ** -0.5
    return prices + [_best_order(each, steps, most, weights)[0] for each in errors]
