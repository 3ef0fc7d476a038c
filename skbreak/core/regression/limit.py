"""The functional of a Brownian motion to which supF(k) tends under the null."""

import numpy as np

from skbreak.core.compiler import Floats, helper, kernel


@helper
def _extend(paths: Floats, start: int, first: int, stop: int, work: Floats, best: Floats) -> None:
    """Offer each partition that ends at `start` one more regime, to each end from `first` on."""
    inverse, gain = work[0][first - start :], work[1]
    for i in range(stop - first):
        gain[i] = 0.0
    for coordinate in range(len(paths)):
        origin, later = paths[coordinate, start], paths[coordinate][first:]
        for i in range(stop - first):
            gain[i] += (later[i] - origin) * (later[i] - origin) * inverse[i]
    for k in range(1, len(best)):
        before, after = best[k - 1, start], best[k][first:]
        for i in range(stop - first if before >= 0.0 else 0):
            total = before + gain[i]
            after[i] = total if total > after[i] else after[i]


@kernel
def _largest_gains(paths: Floats, shortest: int, work: Floats, best: Floats) -> None:
    """Fill `best`, by row, number of regimes and end. What stays negative has no partition."""
    n_steps = paths.shape[2] - 1
    last = n_steps - shortest
    for row in range(len(paths)):
        for start in range(last + 1):
            if start == 0 or start >= shortest:
                _extend(paths[row], start, start + shortest, last + 1, work, best[row])
                _extend(paths[row], start, n_steps, n_steps + 1, work, best[row])


def limit_sup_f(steps: Floats, most: int, shortest: int) -> Floats:
    """Return supF(1), ..., supF(`most`) for standard normal steps, by row, coordinate and time.

    With partial sums S, k supF(k) is the maximum over legal dates of
    sum_j |S(b_j) - S(b_{j-1})|^2 / (b_j - b_{j-1}), less |S(n)|^2 / n.
    """
    paths = np.pad(steps.cumsum(axis=2), ((0, 0), (0, 0), (1, 0)))
    size = paths.shape[2]
    best = np.full((len(steps), most + 2, size), -1.0)
    best[:, 0, 0] = 0.0
    _largest_gains(paths, shortest, np.tile(1.0 / np.arange(size).clip(1), (2, 1)), best)
    return (best[:, 2:, -1] - best[:, 1:2, -1]) / np.arange(1, most + 1)
