"""A row of doubles, one for each of several elements, as a single value in numba.

Left to itself, LLVM unrolls loops this short into single values, or guards each with a test for
overlapping arrays that costs as much as the loop.
"""

import operator
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

BLOCK = 8
_DOUBLES = ir.VectorType(ir.DoubleType(), BLOCK)


class _Row(types.Type):
    pass


_ROW = _Row("row of doubles")
register_model(_Row)(lambda manager, kind: models.PrimitiveModel(manager, kind, _DOUBLES))


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    return builder.bitcast(builder.gep(data, [arguments[1]]), _DOUBLES.as_pointer())


@intrinsic
def row_at(typing: Any, array: Any, start: Any) -> Any:
    """array[start : start + BLOCK], of a flat array of doubles, with no check of its bounds."""

    def build(context: Any, builder: Any, *call: Any) -> Any:
        return builder.load(_address(context, builder, *call), align=8)

    return _ROW(types.float64[::1], types.intp), build


@intrinsic
def put_row(typing: Any, array: Any, start: Any, row: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[2], _address(context, builder, signature, arguments), align=8)

    return types.void(types.float64[::1], types.intp, _ROW), build


@intrinsic
def row_of(typing: Any, value: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        row = _DOUBLES(None)
        for lane in range(BLOCK):
            row = builder.insert_element(row, arguments[0], ir.IntType(32)(lane))
        return row

    return _ROW(types.float64), build


def _arithmetic(operation: Any, instruction: str) -> None:
    @type_callable(operation)
    def result(context: Any) -> Any:
        return lambda left, right: _ROW if left == right == _ROW else None

    @lower_builtin(operation, _Row, _Row)
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return getattr(builder, instruction)(*arguments, flags=("contract",))


_arithmetic(operator.add, "fadd")
_arithmetic(operator.sub, "fsub")
_arithmetic(operator.mul, "fmul")
