"""Sixteen float32 numbers as one value inside a kernel.

LLVM vectorises only innermost loops, and ours run over a few coordinates. Explicit vectors keep the
sums in registers instead, and LLVM still fits them to whatever SIMD unit the machine has.
Positions count from the start of a C-contiguous array's data, and are not checked.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

LANES = 16
_FLOATS = ir.VectorType(ir.FloatType(), LANES)
_INTS = ir.VectorType(ir.IntType(32), LANES)


class LanesType(types.Type):
    """The type that numba gives to a vector of `LANES` numbers."""

    def __init__(self) -> None:
        super().__init__("Lanes")


@register_model(LanesType)
class _Model(models.PrimitiveModel):
    """How that type is stored: as one LLVM vector."""

    def __init__(self, manager: Any, kind: LanesType) -> None:
        super().__init__(manager, kind, _FLOATS)


_lanes = LanesType()
_intrinsic: Callable[[Any], Any] = intrinsic


def _arithmetic(symbol: Any, instruction: str) -> None:
    """Make an operator work lane by lane."""
    type_callable(symbol)(lambda _: lambda a, b: _lanes if a == b == _lanes else None)
    lower_builtin(symbol, LanesType, LanesType)(
        lambda _, builder, __, args: getattr(builder, instruction)(*args, flags=["contract"])
    )


_arithmetic(operator.add, "fadd")
_arithmetic(operator.sub, "fsub")
_arithmetic(operator.mul, "fmul")
_arithmetic(operator.truediv, "fdiv")


def _address(context: Any, builder: Any, signature: Any, args: Any, kind: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, args[0]).data
    return builder.bitcast(builder.gep(data, [args[1]]), kind.as_pointer())


def _call(builder: Any, name: str, result: Any, *args: Any, **options: Any) -> Any:
    kind = ir.FunctionType(result, [arg.type for arg in args])
    function = cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v{LANES}f32")
    return builder.call(function, args, **options)


@_intrinsic
def load(_: Any, array: Any, position: Any) -> Any:
    """Read from a float32 array."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(_address(context, builder, signature, args, _FLOATS), align=4)

    return _lanes(array, types.intp), generate


@_intrinsic
def store(_: Any, array: Any, position: Any, value: Any) -> Any:
    """Write to a float32 or an int32 array."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        data = builder.fptosi(args[2], _INTS) if array.dtype == types.int32 else args[2]
        builder.store(data, _address(context, builder, signature, args, data.type), align=4)

    return types.void(array, types.intp, _lanes), generate


@_intrinsic
def splat(_: Any, number: Any) -> Any:
    """One number in every lane."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        first = builder.insert_element(_FLOATS(ir.Undefined), args[0], ir.IntType(32)(0))
        return builder.shuffle_vector(first, first, _INTS([0] * LANES))

    return _lanes(types.float32), generate


@_intrinsic
def if_less(_: Any, a: Any, b: Any, then: Any, otherwise: Any) -> Any:
    """Lane by lane, `then` where a < b, and elsewhere `otherwise`."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.select(builder.fcmp_ordered("<", args[0], args[1]), args[2], args[3])

    return _lanes(_lanes, _lanes, _lanes, _lanes), generate


@_intrinsic
def first(_: Any, count: Any, value: Any) -> Any:
    """The value with zeros from lane `count` on."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        limit = builder.insert_element(_INTS(ir.Undefined), args[0], ir.IntType(32)(0))
        limit = builder.shuffle_vector(limit, limit, _INTS([0] * LANES))
        kept = builder.icmp_signed("<", _INTS(list(range(LANES))), limit)
        return builder.select(kept, args[1], _FLOATS([0.0] * LANES))

    return _lanes(types.int32, _lanes), generate


@_intrinsic
def sqrt(_: Any, value: Any) -> Any:
    return _lanes(_lanes), lambda _, builder, __, args: _call(builder, "sqrt", _FLOATS, args[0])


@_intrinsic
def total(_: Any, value: Any) -> Any:
    """The sum of the lanes."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        single = ir.FloatType()
        summed = _call(builder, "vector.reduce.fadd", single, single(0), args[0], fastmath=["fast"])
        return builder.fpext(summed, ir.DoubleType())

    return types.float64(_lanes), generate


@_intrinsic
def largest(_: Any, value: Any) -> Any:
    """The maximum of the lanes."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        top = _call(builder, "vector.reduce.fmax", ir.FloatType(), args[0], fastmath=["fast"])
        return builder.fpext(top, ir.DoubleType())

    return types.float64(_lanes), generate
