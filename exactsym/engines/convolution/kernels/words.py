"""Operations on machine words that Python has no way to write."""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import extending, njit, types

from exactsym.engines.convolution.radix import BITS, MASK

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]
inlined: Decorator = njit(
    forceinline=True, error_model="numpy", no_cpython_wrapper=True, no_cfunc_wrapper=True
)
intrinsic: Decorator = extending.intrinsic
# Numba takes a kernel's types from its arguments, not from annotations.
Pointer = Any
HALF = 2**31 - 1


@intrinsic
def wide(typing: Any, a: Any, x: Any, b: Any, y: Any, extra: Any, more: Any) -> Any:
    """`a*x + b*y + extra + more`, as its low limb and the rest. For limbs and a carry, the rest fits."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        double, word = ir.IntType(128), ir.IntType(64)
        a, x, b, y = (builder.zext(value, double) for value in arguments[:4])
        products = builder.add(builder.mul(a, x), builder.mul(b, y))
        total = builder.add(products, builder.zext(builder.add(*arguments[4:]), double))
        low = builder.and_(builder.trunc(total, word), word(MASK))
        rest = builder.trunc(builder.lshr(total, double(BITS)), word)
        return context.make_tuple(builder, signature.return_type, (low, rest))

    return types.UniTuple(types.int64, 2)(*[types.int64] * 6), generate


@intrinsic
def bit_length(typing: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.sub(ir.IntType(64)(64), builder.ctlz(arguments[0], ir.IntType(1)(0)))

    return types.int64(types.int64), generate


@intrinsic
def offset(typing: Any, pointer: Any, count: Any) -> Any:
    return pointer(pointer, types.int64), lambda _, builder, __, given: builder.gep(given[0], given[1:])


@inlined
def high(a: int, b: int) -> Any:
    """The product of two fixed-point numbers with 62 places, rounded down."""
    return wide(a, b, 0, 0, 0, 0)[1]
