"""The exact search for many level breaks around one common slope."""

import heapq

import numpy as np

from skbreak.core.compiler import Floats, Ints
from skbreak.core.design import Shape
from skbreak.core.detrending import detrend
from skbreak.core.search.envelope import envelope_search
from skbreak.core.search.regime_costs import TOLERANCE


def shared_slope_search(y: Floats, a: float, earliest: Ints, best: Ints) -> None:
    """Replace `best`, any legal regime edges, with the edges of least sum of squares.

    For a fixed slope b the problem has level breaks alone, and `envelope_search` gives its least
    cost g(b). Each partition's cost is a parabola in b whose curvature is at most H, that of the
    model with no break. So g(b) - H b^2 is concave, and between two slopes l and u

        g(b) >= chord(b) - H (b - l) (u - b).

    Intervals are halved until none can hold a better partition.
    """
    no_break = np.empty((1, 0), dtype=np.int64)
    t = np.arange(1.0, len(y) + 1)
    line = detrend(y[None], a, no_break, Shape.LEVEL)
    y, total = line.residuals[0], line.ssr[0]
    curvature = detrend(t[None], a, no_break, Shape.MEAN).ssr[0]
    least = detrend(y[None], a, best[None, 1:-1], Shape.LEVEL).ssr[0]

    def cost_at(slope: float) -> float:
        nonlocal least
        edges = best.copy()
        cost = envelope_search(y - slope * t, a, Shape.MEAN, earliest, edges)
        ssr = detrend(y[None], a, edges[None, 1:-1], Shape.LEVEL).ssr[0]
        if ssr < least:
            least, best[:] = ssr, edges
        return cost

    def bounded(low: float, high: float, at_low: float, at_high: float) -> tuple[float, ...]:
        sag = curvature * (high - low) ** 2
        x = min(max(0.5 - 0.5 * (at_high - at_low) / sag, 0.0), 1.0)
        return at_low + x * (at_high - at_low) - sag * x * (1.0 - x), low, high, at_low, at_high

    # No partition fits a slope steeper than this, given the least curvature that any can have.
    reach = np.sqrt(total / envelope_search(t, a, Shape.MEAN, earliest, best.copy()))
    heap = [bounded(-reach, reach, cost_at(-reach), cost_at(reach))]
    while max(heap[0][0], 0.0) < least - 10.0 * TOLERANCE * total:
        _, low, high, at_low, at_high = heapq.heappop(heap)
        middle = 0.5 * (low + high)
        at_middle = cost_at(middle)
        heapq.heappush(heap, bounded(low, middle, at_low, at_middle))
        heapq.heappush(heap, bounded(middle, high, at_middle, at_high))
