"""The likeliest noise of each kind around a regression, with all kinds searched at once.

Over the n observed rows, the deviance of a noise is

    n ln(SSR / n) + sum_t ln(variance of the t-th prediction error / variance of a shock).

Removing a trend makes noise look less persistent than it is, and the more so the more breaks there
are. So the noise is estimated from the restricted deviance, which has n - k in front and adds the
log determinant of the k whitened regressors' moments.

The parameters are two partial autocorrelations and theta. The search moves their arcsines, in
which their standard errors are about constant.
"""

from typing import NamedTuple

import numpy as np

from skbreak.core.compiler import Floats, Ints, helper, kernel, variable
from skbreak.core.elimination import eliminate
from skbreak.core.kalman import System, empty_system, start_lane
from skbreak.core.lanes import LANES, store
from skbreak.core.moments import add_moments, empty_block

_EDGE = 1.56  # just short of a right angle, at which the noise would not be stationary
_FIRST_STEP = 0.15
_LEAST_GAIN = 0.05  # in deviance, for a move to count
_TOLERANCE = 0.2  # on n step^2, which is about the deviance that is left to gain
_MOST_ROUNDS = 40


class Trials(NamedTuple):
    """Angles to try, or directions to try them in, each for one kind of noise."""

    kinds: Ints
    angles: Floats


class Bounds(NamedTuple):
    """The greatest angle of the steps' autocorrelation, and the first angle from which it holds."""

    steps: float
    slow: float


class Likeliest(NamedTuple):
    """The best angles so far of each kind, their two deviances, and the coefficients."""

    angles: Floats
    restricted: Floats
    plain: Floats
    beta: Floats


@helper
def _set_lane(system: System, lane: int, angles: Floats, root: float, bounds: Bounds) -> None:
    """Bring the angles within their bounds, and start a lane with their noise."""
    for j in range(3):
        angles[j] = min(max(angles[j], -_EDGE), _EDGE)
    if root == 1.0:
        angles[0] = min(angles[0], bounds.steps)
    elif angles[0] > bounds.slow:  # the second lag is then minus that of the steps
        angles[1] = max(angles[1], -bounds.steps)
    second = np.sin(angles[1])
    system.step[0, lane] = root
    system.step[1, lane] = np.sin(angles[0]) * (1.0 - second)
    system.step[2, lane] = second
    start_lane(system, lane, np.sin(angles[2]))


@helper
def _deviances(
    moments: Floats, lane: int, log_variances: float, n: int, floor: float
) -> tuple[float, float]:
    """Return a lane's restricted and plain deviance, once the regressors are eliminated."""
    k = moments.shape[1] - 1
    variance = moments[k, k, lane] / n
    if variance <= floor**2:  # no noise is best, whatever its kind
        return 2.0 * n * np.log(floor) - 1e6, 2.0 * n * np.log(floor)
    plain = n * np.log(variance) + log_variances
    restricted = plain
    for j in range(k):
        if moments[j, j, lane] > 0.0:
            restricted += np.log(moments[j, j, lane] / variance)
    return restricted, plain


@helper
def _back_substitute(moments: Floats, lane: int, beta: Floats) -> None:
    k = len(beta)
    for j in range(k - 1, -1, -1):
        beta[j] = moments[j, k, lane]
        for i in range(j + 1, k):
            beta[j] -= moments[j, i, lane] * beta[i]


@kernel
def search_kinds(
    columns: Floats,
    weights: Floats,
    floor: float,
    bounds: Bounds,
    roots: Floats,
    prices: Floats,
    starts: Trials,
    moves: Trials,
    best: Likeliest,
) -> None:
    """Fill `best` for the regression of the last column on the others, with weighted rows.

    Each kind takes its best start. In each later round it makes its best move, or else halves its
    step. The search ends when no kind could still gain enough to matter, given the `prices`.
    """
    size = columns.shape[1]
    system = empty_system(variable(2), size)
    block = empty_block(size)
    moments = np.empty((size + 1, size, LANES))
    log_variances = np.empty(LANES)
    trial = np.empty((LANES, 3))
    steps = np.empty(len(roots))
    moved = np.empty(len(roots))
    for kind in range(len(roots)):
        steps[kind] = _FIRST_STEP
        moved[kind] = 0.0
    n = variable(0)
    for t in range(len(weights)):
        n += weights[t] > 0.0

    for first in range(0, _MOST_ROUNDS * LANES, LANES):
        starting = first < len(starts.kinds)
        kinds = starts.kinds[first:] if starting else moves.kinds
        for lane in range(LANES):
            kind = kinds[lane]
            for j in range(3):
                if starting:
                    trial[lane, j] = starts.angles[first + lane, j]
                else:
                    trial[lane, j] = best.angles[kind, j] + steps[kind] * moves.angles[lane, j]
            _set_lane(system, lane, trial[lane], roots[kind], bounds)
        for lane in range(LANES):
            log_variances[lane] = moved[kinds[lane]] = 0.0
        for i in range(size):
            for j in range(i + 1):
                store(moments[i, j], 0.0)
        add_moments(system, block, columns, weights, moments, log_variances)
        eliminate(moments, variable(0), size - 1)

        for lane in range(LANES):
            kind = kinds[lane]
            restricted, plain = _deviances(moments, lane, log_variances[lane], n, floor)
            if restricted < best.restricted[kind]:
                moved[kind] += best.restricted[kind] - restricted
                best.restricted[kind] = restricted
                best.plain[kind] = plain
                for j in range(3):
                    best.angles[kind, j] = trial[lane, j]
                _back_substitute(moments, lane, best.beta[kind])
        if not starting and _is_settled(best.restricted, prices, moved, steps, n):
            return


@helper
def _is_settled(deviances: Floats, prices: Floats, moved: Floats, steps: Floats, n: int) -> bool:
    """Halve the step of each kind that has not moved, and tell whether the search may end."""
    least = np.inf
    for kind in range(len(prices)):
        least = min(least, deviances[kind] + prices[kind])
    settled = True
    for kind in range(len(prices)):
        if moved[kind] < _LEAST_GAIN:
            steps[kind] *= 0.5
        hope = 2.0 * n * steps[kind] ** 2 + 4.0 * moved[kind]
        behind = deviances[kind] + prices[kind] - least
        if prices[kind] > 0.0 and hope > max(behind, 2.0 * _TOLERANCE):
            settled = False
    return settled
