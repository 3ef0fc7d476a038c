"""A value for each of `LANES` candidates, which compiled code handles as one number.

A search solves one small regression for each candidate. With the candidates along the last axis,
`load` and `store` move a vector of them at a time, and the algebra between is written as for one.
Loops over the lanes would do the same, but they run and compile several times as slowly. Without
the compiler, a vector is a numpy array.
"""

import math
import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core.cgutils import get_or_insert_function
from numba.extending import lower_builtin, models, register_model, type_callable

from skbreak.core.compiler import Floats

LANES = 16
_VECTOR = ir.VectorType(ir.DoubleType(), LANES)


def aligned_zeros(*shape: int) -> Floats:
    """Return zeros that start on a cache line, so that no vector straddles two."""
    memory = np.zeros(math.prod(shape) + 8)
    return memory[-memory.ctypes.data % 64 // 8 :][: len(memory) - 8].reshape(shape)


def load(row: Floats) -> Floats:
    """Return the first `LANES` values of a contiguous row, which must have as many."""
    return row[:LANES].copy()


def store(row: Floats, values: Floats | float) -> None:
    """Overwrite the first `LANES` values of a contiguous row."""
    row[:LANES] = values


def if_above(a: Floats, b: Floats | float, then: Floats | float, otherwise: Floats | float) -> Any:
    """Return `then` in the lanes where a > b, and `otherwise` in the rest."""
    return np.where(a > b, then, otherwise)


def sqrt(a: Floats) -> Floats:
    """Return the square root of each lane."""
    return np.sqrt(a)


class _Lanes(types.Type):
    pass


@register_model(_Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _VECTOR)


_LANES, _ROW = _Lanes("Lanes"), types.float64[::1]


def _operand(context: Any, builder: Any, kind: Any, value: Any) -> Any:
    """Return a vector as it is, a number in every lane, and a row as a pointer to a vector."""
    if kind == _ROW:
        row = context.make_array(kind)(context, builder, value)
        return builder.bitcast(row.data, _VECTOR.as_pointer())
    if kind == _LANES:
        return value
    first = builder.insert_element(_VECTOR(ir.Undefined), value, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), LANES)(None))


def _define(function: Any, result: Any, forms: list[tuple], build: Callable[..., Any]) -> None:
    """Teach numba a function, for each tuple of argument types in `forms`."""

    def typer(a: Any, b: Any = None, c: Any = None, d: Any = None) -> Any:
        return result if tuple(kind for kind in (a, b, c, d) if kind is not None) in forms else None

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pairs = zip(signature.args, values, strict=True)
        value = build(builder, *(_operand(context, builder, *pair) for pair in pairs))
        return context.get_dummy_value() if result == types.none else value

    type_callable(function)(lambda context: typer)
    for form in forms:
        lower_builtin(function, *form)(lower)


def _square_root(builder: Any, value: Any) -> Any:
    kind, name = ir.FunctionType(_VECTOR, [_VECTOR]), f"llvm.sqrt.v{LANES}f64"
    return builder.call(get_or_insert_function(builder.module, kind, name), [value])


_EITHER = (_LANES, types.float64)
_PAIRS = [(_LANES, _LANES), (_LANES, types.float64), (types.float64, _LANES)]
_define(load, _LANES, [(_ROW,)], lambda code, row: code.load(row, align=8))
_define(store, types.none, [(_ROW, v) for v in _EITHER], lambda code, row, v: code.store(v, row, 8))
_define(
    if_above,
    _LANES,
    [(_LANES, b, c, d) for b in _EITHER for c in _EITHER for d in _EITHER],
    lambda code, a, b, c, d: code.select(code.fcmp_ordered(">", a, b), c, d),
)
_define(sqrt, _LANES, [(_LANES,)], _square_root)
_define(operator.add, _LANES, _PAIRS, ir.IRBuilder.fadd)
_define(operator.sub, _LANES, _PAIRS, ir.IRBuilder.fsub)
_define(operator.mul, _LANES, _PAIRS, ir.IRBuilder.fmul)
_define(operator.truediv, _LANES, _PAIRS, ir.IRBuilder.fdiv)
