"""Short vectors for numba, which LLVM maps onto whatever SIMD registers the machine has.

The loops over split points are too short for automatic vectorisation, which leaves their last 30 or so
steps to scalar code. With these, a span of up to one vector's width takes a single step.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

VECTOR_BITS = 512


class Lanes(types.Type):
    """The numba type of a vector of floats."""

    def __init__(self, dtype: Any) -> None:
        self.dtype, self.count = dtype, VECTOR_BITS // dtype.bitwidth
        super().__init__(f"Lanes({dtype})")


@register_model(Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes: Lanes) -> None:
        element = manager.lookup(lanes.dtype).get_value_type()
        super().__init__(manager, lanes, ir.VectorType(element, lanes.count))


def _shuffle(builder: Any, vector: Any, order: list[int]) -> Any:
    return builder.shuffle_vector(vector, vector, ir.VectorType(ir.IntType(32), len(order))(order))


def _larger(builder: Any, a: Any, b: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", a, b), a, b)


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    array = context.make_array(signature.args[0])(context, builder, arguments[0])
    indices = [context.cast(builder, arguments[at], signature.args[at], types.intp) for at in (1, 2)]
    first = cgutils.get_item_pointer(context, builder, signature.args[0], array, indices)
    return builder.bitcast(first, context.get_value_type(Lanes(signature.args[0].dtype)).as_pointer())


@intrinsic
def lane_count(_: Any, chart: Any) -> Any:
    """How many of the chart's values fill a vector."""
    count = Lanes(chart.dtype).count
    return types.intp(chart), lambda context, *_: context.get_constant(types.intp, count)


@intrinsic
def load(_: Any, chart: Any, row: Any, column: Any) -> Any:
    """A vector from `chart[row, column:]`, which must be long enough."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, signature, arguments), align=4)

    return Lanes(chart.dtype)(chart, row, column), generate


@intrinsic
def store(_: Any, chart: Any, row: Any, column: Any, vector: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.store(arguments[3], _address(context, builder, signature, arguments), align=4)

    return types.void(chart, row, column, vector), generate


@intrinsic
def repeat(_: Any, number: Any) -> Any:
    """A vector with the number in every lane."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        blank = context.get_value_type(signature.return_type)(None)
        first = builder.insert_element(blank, arguments[0], ir.IntType(32)(0))
        return _shuffle(builder, first, [0] * blank.type.count)

    return Lanes(number)(number), generate


@intrinsic
def power_of_two(_: Any, exponents: Any) -> Any:
    """2 ** exponents, for whole float64 exponents up to 0, by writing the result's bits. 0 on underflow."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        floats, integers = arguments[0].type, ir.VectorType(ir.IntType(64), exponents.count)
        clamped = _larger(builder, arguments[0], floats([-1023.0] * floats.count))
        # Adding 2 ** 52 moves a whole number into the lowest bits.
        biased = builder.fadd(clamped, floats([2.0**52 + 1023] * floats.count))
        bits = builder.shl(builder.bitcast(biased, integers), integers([52] * floats.count))
        return builder.bitcast(bits, floats)

    return exponents(exponents), generate


@intrinsic
def maximum(_: Any, a: Any, b: Any) -> Any:
    return a(a, a), lambda context, builder, signature, arguments: _larger(builder, *arguments)


@intrinsic
def where_greater(_: Any, a: Any, b: Any, then: Any, otherwise: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.select(builder.fcmp_ordered(">", *arguments[:2]), *arguments[2:])

    return a(a, a, a, a), generate


def _across_lanes(combine: Callable[[Any, Any, Any], Any]) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        (vector,) = arguments
        while half := vector.type.count // 2:
            low, high = (_shuffle(builder, vector, list(range(at, at + half))) for at in (0, half))
            vector = combine(builder, low, high)
        return builder.extract_element(vector, ir.IntType(32)(0))

    @intrinsic
    def across_lanes(_: Any, vector: Any) -> Any:
        return vector.dtype(vector), generate

    return across_lanes


def _define_operator(symbol: Callable[[Any, Any], Any], combine: Callable[[Any, Any, Any], Any]) -> None:
    type_callable(symbol)(lambda _: lambda a, b: a if isinstance(a, Lanes) and a == b else None)
    lower_builtin(symbol, Lanes, Lanes)(lambda context, builder, _, arguments: combine(builder, *arguments))


_define_operator(operator.add, ir.IRBuilder.fadd)
_define_operator(operator.sub, ir.IRBuilder.fsub)
_define_operator(operator.mul, ir.IRBuilder.fmul)
largest_lane = _across_lanes(_larger)
sum_of_lanes = _across_lanes(ir.IRBuilder.fadd)
