"""Discounted means down the columns of a table with gaps."""

import numpy as np

from skbreak.core.compiler import Floats, kernel


@kernel
def discounted_means(table: Floats, seen: Floats, discount: float, means: Floats) -> float:
    """Write each cell's mean of its column, in which a row weighs `discount` times the one nearer.

    `seen` is 1 or 0, and the table is 0 where it is. The result is the sum of squared errors
    with which the other rows foretell each seen cell.
    """
    n_rows = len(table)
    earlier = np.empty((n_rows, 2))  # the discounted total and count
    squares = 0.0
    for j in range(table.shape[1]):
        total = count = 0.0
        for i in range(n_rows):
            earlier[i, 0], earlier[i, 1] = total, count
            total = discount * (total + table[i, j])
            count = discount * (count + seen[i, j])
        total = count = 0.0
        for i in range(n_rows - 1, -1, -1):
            others, weight = total + earlier[i, 0], count + earlier[i, 1]
            squares += seen[i, j] * (table[i, j] - others / max(weight, 1e-300)) ** 2
            means[i, j] = (others + table[i, j]) / max(weight + seen[i, j], 1e-300)
            total = discount * (total + table[i, j])
            count = discount * (count + seen[i, j])
    return squares
