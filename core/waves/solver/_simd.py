"""A float32 vector type for numba.

LLVM's vectoriser gives up on stencils with this many streams, so the kernels state their vectors.
Memory is reached through bare pointers, which spares them reference counts and index checks.
"""

import operator
import platform
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import config, types
from numba.core import cgutils
from numba.core.codegen import get_host_cpu_features
from numba.extending import intrinsic, models, overload, register_model

_FEATURES = get_host_cpu_features() if config.CPU_FEATURES is None else config.CPU_FEATURES
LANES = 16 if "+avx512f" in _FEATURES else 8
_ON_X86 = platform.machine().lower() in ("x86_64", "amd64")
_FLOAT, _INT = ir.FloatType(), ir.IntType(32)
_PACKED = ir.VectorType(_FLOAT, LANES)
_POINTER = types.CPointer(types.float32)
# The bits of x86's control register that take denormals as zero.
_FLUSH_BITS = 0x8040


class _VectorType(types.Type):
    pass


_VECTOR = _VectorType(f"float32x{LANES}")


@register_model(_VectorType)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _PACKED)


def _lanes(first: int, step: int = 1) -> ir.Constant:
    return ir.Constant(ir.VectorType(_INT, LANES), [first + step * i for i in range(LANES)])


def _vector_at(builder: Any, base: Any, index: Any) -> Any:
    return builder.bitcast(builder.gep(base, [index], inbounds=True), _PACKED.as_pointer())


@intrinsic
def pointer(typing: Any, array: Any) -> Any:
    """The first value of a contiguous float32 array, which the caller must keep alive."""
    if array.dtype != types.float32 or array.layout != "C":
        return None

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return context.make_array(array)(context, builder, arguments[0]).data

    return _POINTER(array), build


@intrinsic
def moved(typing: Any, base: Any, index: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.gep(arguments[0], [arguments[1]], inbounds=True)

    return _POINTER(_POINTER, types.intp), build


@intrinsic
def bytes_on(typing: Any, base: Any, count: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        first = builder.bitcast(arguments[0], cgutils.voidptr_t)
        return builder.bitcast(builder.gep(first, [arguments[1]]), arguments[0].type)

    return _POINTER(_POINTER, types.intp), build


@intrinsic
def opaque(typing: Any, value: Any) -> Any:
    """The same pointer or integer, with its origin hidden from the optimiser.

    It would otherwise keep an address for every tap, far more than there are registers.
    """

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        kind = ir.FunctionType(arguments[0].type, [arguments[0].type])
        return builder.asm(kind, "", "=r,0", arguments, False)

    return value(value), build


@intrinsic
def load(typing: Any, base: Any, index: Any) -> Any:
    """The vector `index` vectors after `base`."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        offset = builder.mul(arguments[1], arguments[1].type(LANES))
        return builder.load(_vector_at(builder, arguments[0], offset), align=4)

    return _VECTOR(_POINTER, types.intp), build


@intrinsic
def store(typing: Any, base: Any, index: Any, value: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        offset = builder.mul(arguments[1], arguments[1].type(LANES))
        builder.store(arguments[2], _vector_at(builder, arguments[0], offset), align=4)

    return types.void(_POINTER, types.intp, _VECTOR), build


@intrinsic
def prefetch(typing: Any, base: Any, index: Any) -> Any:
    """Start to bring a vector into the second-level cache. Any address is safe."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        offset = builder.mul(arguments[1], arguments[1].type(LANES))
        address = builder.bitcast(builder.gep(arguments[0], [offset]), cgutils.voidptr_t)
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, _INT, _INT, _INT])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(function, [address, _INT(0), _INT(2), _INT(1)])

    return types.void(_POINTER, types.intp), build


@intrinsic
def splat(typing: Any, value: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        empty = ir.Constant(_PACKED, ir.Undefined)
        first = builder.insert_element(empty, arguments[0], _INT(0))
        return builder.shuffle_vector(first, empty, _lanes(0, 0))

    return _VECTOR(types.float32), build


@intrinsic
def total(typing: Any, vector: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        parts = [builder.extract_element(arguments[0], _INT(i)) for i in range(LANES)]
        while len(parts) > 1:
            parts = [builder.fadd(*pair) for pair in zip(parts[::2], parts[1::2], strict=True)]
        return parts[0]

    return types.float32(_VECTOR), build


def _windows(ahead: int) -> Any:
    @intrinsic
    def windows(typing: Any, before: Any, here: Any, after: Any, taps: Any) -> Any:
        result = types.UniTuple(_VECTOR, 2 * len(taps))

        def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            first = ahead - len(taps)
            shifted = [
                builder.shuffle_vector(*arguments[:2], _lanes(LANES + shift))
                if shift < 0
                else builder.shuffle_vector(*arguments[1:3], _lanes(shift))
                for shift in range(first, first + 2 * len(taps))
            ]
            return context.make_tuple(builder, result, shifted)

        return result(_VECTOR, _VECTOR, _VECTOR, taps), build

    return windows


# From three vectors in a row, the middle one shifted to each tap of a stencil that is centred
# half a lane ahead of it, or half a lane behind.
windows_ahead, windows_behind = _windows(1), _windows(0)


def _control_register(builder: Any, verb: str, value: Any = None) -> Any:
    slot = cgutils.alloca_once_value(builder, _INT(0) if value is None else value)
    kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t])
    function = cgutils.get_or_insert_function(builder.module, kind, f"llvm.x86.sse.{verb}mxcsr")
    builder.call(function, [builder.bitcast(slot, cgutils.voidptr_t)])
    return builder.load(slot)


@intrinsic
def flush_denormals(typing: Any) -> Any:
    """Ahead of a wavefront they would slow x86 manyfold. Returns the mode to restore."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        if not _ON_X86:
            return _INT(0)
        mode = _control_register(builder, "st")
        _control_register(builder, "ld", builder.or_(mode, _INT(_FLUSH_BITS)))
        return mode

    return types.int32(), build


@intrinsic
def restore_denormals(typing: Any, mode: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        if _ON_X86:
            _control_register(builder, "ld", arguments[0])

    return types.void(types.int32), build


def _define(operations: tuple[Callable[..., Any], ...], instruction: str) -> None:
    @intrinsic
    def apply(typing: Any, left: Any, right: Any) -> Any:
        def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return getattr(builder, instruction)(*arguments, flags=("contract",))

        return _VECTOR(_VECTOR, _VECTOR), build

    def applied(left: Any, right: Any) -> Any:
        return apply(left, right)

    def scaled(left: Any, right: Any) -> Any:
        return apply(splat(left), right)

    def choose(left: Any, right: Any) -> Any:
        if right != _VECTOR:
            return None
        return {_VECTOR: applied, types.float32: scaled}.get(left)

    for operation in operations:
        overload(operation, jit_options={"forceinline": True})(choose)


_define((operator.add, operator.iadd), "fadd")
_define((operator.sub,), "fsub")
_define((operator.mul, operator.imul), "fmul")
