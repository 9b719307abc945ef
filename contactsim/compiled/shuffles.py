"""Operations across the lanes of `lanes`: the sum of one vector, and the transpose of eight."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from contactsim.compiled.lanes import WIDTH

_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)
_INDEX = ir.IntType(32)


def _shuffled(builder: Any, a: Any, b: Any, lanes: list[int]) -> Any:
    """The vector of these `lanes`, where 0 to 7 are those of a, and 8 to 15 those of b."""
    return builder.shuffle_vector(a, b, ir.Constant(ir.VectorType(_INDEX, WIDTH), lanes))


@intrinsic
def total(_: Any, value: Any) -> Any:
    """The sum of the lanes."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        sums = values[0]
        for bit in (4, 2, 1):
            sums = builder.fadd(sums, _shuffled(builder, sums, sums, [lane ^ bit for lane in range(WIDTH)]))
        return builder.extract_element(sums, _INDEX(0))

    return types.float64(value), generate


@intrinsic
def transpose(_: Any, source: Any, start: Any, target: Any, place: Any) -> Any:
    """Copy an 8 × 8 block, transposed. In both arrays its rows are sixteen doubles apart."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        def row(argument: int, index: int) -> Any:
            data = context.make_array(signature.args[argument])(context, builder, values[argument]).data
            address = builder.add(values[argument + 1], context.get_constant(types.intp, 2 * WIDTH * index))
            return builder.bitcast(builder.gep(data, [address]), _VECTOR.as_pointer())

        rows = [builder.load(row(0, index), align=8, typ=_VECTOR) for index in range(WIDTH)]
        for bit in (1, 2, 4):
            upper = [lane - bit + WIDTH if lane & bit else lane for lane in range(WIDTH)]
            for index in (index for index in range(WIDTH) if not index & bit):
                a = rows[index]
                b = rows[index + bit]
                rows[index] = _shuffled(builder, a, b, upper)
                rows[index + bit] = _shuffled(builder, a, b, [lane + bit for lane in upper])
        for index in range(WIDTH):
            builder.store(rows[index], row(2, index), align=8)
        return context.get_dummy_value()

    return types.none(source, types.intp, target, types.intp), generate
