"""The four shapes of broken trend, and their regressors.

Time runs t = 1, ..., T. A break b is the number of observations before it, so that
DU_t = 1(t > b) and DT_t = (t - b) 1(t > b).
"""

from enum import IntEnum

import numpy as np

from skbreak.core.compiler import Floats, Ints


class Shape(IntEnum):
    """What changes at a break. Stored fits name this class and hold these numbers."""

    LEVEL = 0  # level shifts around one common slope
    SLOPE = 1  # a continuous trend with kinks
    BOTH = 2  # a free line in each regime
    MEAN = 3  # level shifts and no trend


def shape_of(model: str, trend: str) -> Shape:
    """Return the shape that the `model` and `trend` options name."""
    return Shape.MEAN if trend == "c" else Shape[model.upper()]


def model_of(shape: Shape) -> str:
    """Return the `model` option that names the shape."""
    return "level" if shape == Shape.MEAN else shape.name.lower()


def slope_breaks(shape: Shape) -> bool:
    """Tell whether the slope changes at a break."""
    return shape in (Shape.SLOPE, Shape.BOTH)


def shortest_regime(shape: Shape) -> int:
    """Return the fewest observations that identify a regime."""
    return 2 if slope_breaks(shape) else 1


def term_names(shape: Shape, n_breaks: int) -> list[str]:
    """Name the columns of `design_matrix`."""
    names = ["const"] if shape == Shape.MEAN else ["const", "trend"]
    kinds = {Shape.SLOPE: ["slope"], Shape.BOTH: ["level", "slope"]}.get(shape, ["level"])
    return names + [f"{kind}_{j}" for j in range(1, n_breaks + 1) for kind in kinds]


def design_matrix(times: Floats | Ints, breaks: Ints, shape: Shape) -> Floats:
    """Return the regressors 1, t, DU_1, DT_1, ... that the shape has, at any times."""
    t = np.asarray(times, dtype=np.float64)
    columns = [np.ones_like(t)] if shape == Shape.MEAN else [np.ones_like(t), t]
    for b in breaks:
        if shape != Shape.SLOPE:
            columns.append((t > b).astype(np.float64))
        if slope_breaks(shape):
            columns.append(np.maximum(t - b, 0.0))
    return np.column_stack(columns)


def with_ends(breaks: Ints, n_obs: int) -> Ints:
    """Return the regime edges 0, b_1, ..., b_m, T of each row of breaks."""
    edges = np.empty((*breaks.shape[:-1], breaks.shape[-1] + 2), dtype=np.int64)
    edges[..., 0], edges[..., 1:-1], edges[..., -1] = 0, breaks, n_obs
    return edges
