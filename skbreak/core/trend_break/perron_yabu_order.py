"""Step 1 of the Perron-Yabu test: the autoregressive order at every candidate date."""

import numpy as np

from skbreak.core.compiler import Floats, Ints, kernel
from skbreak.core.design import Shape
from skbreak.core.linalg import COLLINEAR, cholesky, whiten
from skbreak.core.search.regime_costs import N_SUMS, VALUE, accumulate
from skbreak.core.unit_root.dickey_fuller import fill_moments, fill_row

# Columns of the table of jobs. Each job tests the stretch [START, STOP) of one row, at the dates
# FIRST to LAST counted from START, with an autoregressive order of at most MAX_ORDER.
ROW, START, STOP, FIRST, LAST, MAX_ORDER = range(6)


@kernel
def choose_orders(series: Floats, jobs: Ints, shape: Shape, use_bic: bool, orders: Ints) -> None:
    """Write max(1, j) into orders[job, b], for the j that minimises ln(SSR_j / n) + j P / n.

    SSR_j is from y_t on the trend broken at b and on y_{t-1}, ..., y_{t-j}. The regressors that
    do not depend on b are factored once. The dummies' loadings on them grow by one row with each
    step back in b, and the Frisch-Waugh theorem gives every SSR_j from those.
    """
    n_fixed = 1 if shape == Shape.MEAN else 2
    has_level, has_slope = shape != Shape.SLOPE, (shape == Shape.SLOPE) | (shape == Shape.BOTH)
    sums = np.empty((series.shape[1] + 1, N_SUMS))
    work = np.empty((4, series.shape[1]))
    for job in range(len(jobs)):
        n_obs, max_order = jobs[job, STOP] - jobs[job, START], jobs[job, MAX_ORDER]
        if max_order < 2:
            continue
        size, rows = n_fixed + max_order, n_obs - max_order
        factor = np.empty((size + 1, size + 1))
        vectors = np.empty((3, size + 1))
        x, step, ramp = vectors[0], vectors[1], vectors[2]
        accumulate(series[jobs[job, ROW]][jobs[job, START] : jobs[job, STOP]], shape, sums)
        y = work[3][:n_obs]
        for t in range(n_obs):
            y[t] = sums[t + 1, VALUE]
        fill_moments(y, max_order - 1, n_fixed, work, factor)
        total = factor[size, size]
        cholesky(factor, size)
        level_norm = 1.0 / factor[n_fixed, n_fixed] if factor[n_fixed, n_fixed] > 0.0 else 0.0
        penalty = np.exp((np.log(rows) if use_bic else 2.0) / rows)
        for j in range(size + 1):
            step[j] = ramp[j] = 0.0

        for b in range(n_obs - 1, jobs[job, FIRST] - 1, -1):
            fill_row(y, b + 1, max_order - 1, n_fixed, x)
            whiten(factor, size, x)
            for j in range(size + 1):
                step[j] += x[j]
                ramp[j] += step[j]
            if b > jobs[job, LAST]:
                continue
            n = float(n_obs - b)
            uu, ur, rr = n, n * (n + 1.0) / 2.0, n * (n + 1.0) * (2.0 * n + 1.0) / 6.0
            uy, ry, yy = step[size], ramp[size], total
            least, weight = np.inf, 1.0
            for j in range(size):
                loading = factor[size, j]
                uu, ur, rr = uu - step[j] * step[j], ur - step[j] * ramp[j], rr - ramp[j] * ramp[j]
                uy, ry, yy = uy - step[j] * loading, ry - ramp[j] * loading, yy - loading * loading
                if j < n_fixed - 1:
                    continue
                u, r, ssr = uy, ry, yy
                if j == n_fixed - 1:  # with no lag the response is y_t rather than its difference
                    u, r = u + level_norm * step[n_fixed], r + level_norm * ramp[n_fixed]
                    ssr += level_norm * (level_norm + 2.0 * factor[size, n_fixed])
                inverse = 1.0 / uu if has_level and uu > COLLINEAR * n else 0.0
                ssr -= u * u * inverse
                r, spread = r - u * ur * inverse, rr - ur * ur * inverse
                if has_slope and spread > COLLINEAR * n * n * n:
                    ssr -= r * r / spread
                criterion = weight * (ssr if ssr > COLLINEAR * total else COLLINEAR * total)
                if criterion < least:
                    least, orders[job, b] = criterion, (j - n_fixed + 1 if j >= n_fixed else 1)
                weight *= penalty
