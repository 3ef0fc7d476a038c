"""Least squares on a block of small moment matrices, one in each lane."""

from skbreak.core.compiler import Floats, helper, inlined
from skbreak.core.lanes import LANES, aligned_zeros, if_above, load, store
from skbreak.core.linalg import COLLINEAR


def empty_block(size: int) -> Floats:
    """Return room for a block of matrices, and the spare row that `eliminate` needs."""
    return aligned_zeros(size + 1, size, LANES)


@inlined
def add(row: Floats, values: Floats | float) -> None:
    """Add to the lanes of a row."""
    store(row, load(row) + values)


@helper
def eliminate(block: Floats, first: int, stop: int) -> None:
    """Partial columns `first` to `stop` - 1 out of the later ones, in the lower triangle.

    This is the start of L D L'. D stays on the diagonal and L' goes above it. A collinear column
    gets zeros in both, and so drops out. What remains below are the moments of the residuals.
    """
    size = block.shape[1]
    for j in range(first, stop):
        store(block[size, j], if_above(load(block[j, j]), 0.0, COLLINEAR * load(block[j, j]), 0.0))
    for j in range(first, stop):
        pivot, floor = load(block[j, j]), load(block[size, j])
        inverse = if_above(pivot, floor, 1.0 / pivot, 0.0)
        store(block[j, j], if_above(pivot, floor, pivot, 0.0))
        for i in range(j + 1, size):
            loading = load(block[i, j]) * inverse
            store(block[j, i], loading)
            for k in range(j + 1, i + 1):
                store(block[i, k], load(block[i, k]) - loading * load(block[k, j]))
