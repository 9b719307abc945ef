"""The square root and the quotient of the vectors in `lanes`."""

from typing import Any

from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic

from contactsim.compiled.lanes import WIDTH

_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)


@intrinsic
def square_root(_: Any, value: Any) -> Any:
    """The square root in every lane."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        kind = ir.FunctionType(_VECTOR, [_VECTOR])
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, f"llvm.sqrt.v{WIDTH}f64"), values)

    return value(value), generate


@intrinsic
def quotient(_: Any, a: Any, b: Any) -> Any:
    """The value of a / b in every lane."""
    return a(a, b), lambda context, builder, signature, values: builder.fdiv(*values)
