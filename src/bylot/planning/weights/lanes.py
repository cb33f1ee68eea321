"""Kernels' operations on the counts of 64 values at once, which compile to vector instructions.

A set of values is some words of bits. Counts are 16-bit integers, a row of `LANES` to a word.
"""

from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba.extending import intrinsic
from numpy.typing import NDArray

from bylot.core.arrays import IntArray

LANES = 64
Lanes = NDArray[np.int16]

_LINE = 128  # Bytes in a cache line, at most.
_ARRAY = numba.int16[::1]
_VECTOR = ir.VectorType(ir.IntType(16), LANES)
_BITS = ir.VectorType(ir.IntType(1), LANES)


def to_lanes(numbers: IntArray) -> Lanes:
    """These numbers in rows, with zeros to fill the last."""
    return aligned(np.pad(numbers, (0, -len(numbers) % LANES)).astype(np.int16).reshape(-1, LANES))


def aligned(array: np.ndarray) -> np.ndarray:
    """A copy with cache lines of its own, which no vector straddles and no thread shares."""
    room = np.zeros(array.nbytes + 2 * _LINE, np.uint8)
    start = -room.ctypes.data % _LINE
    copy = room[start : start + array.nbytes].view(array.dtype).reshape(array.shape)
    copy[...] = array
    return copy


@intrinsic  # type: ignore[untyped-decorator]
def below(_: object, counts: object, bounds: object) -> Any:
    """In kernels: the values of one row whose count is below its bound."""

    def instructions(context: Any, builder: Any, _: object, arguments: Any) -> Any:
        left, right = (builder.load(_place(context, builder, one), align=2) for one in arguments)
        return builder.bitcast(builder.icmp_signed("<", left, right), ir.IntType(LANES))

    return numba.uint64(_ARRAY, _ARRAY), instructions


@intrinsic  # type: ignore[untyped-decorator]
def recount(_: object, counts: object, gained: object, lost: object) -> Any:
    """In kernels: add 1 to a row's counts of the values `gained`, and take 1 from those `lost`."""

    def instructions(context: Any, builder: Any, _: object, arguments: Any) -> Any:
        place = _place(context, builder, arguments[0])
        more, less = (builder.zext(builder.bitcast(one, _BITS), _VECTOR) for one in arguments[1:])
        builder.store(builder.add(builder.load(place, align=2), builder.sub(more, less)), place, 2)
        return context.get_dummy_value()

    return numba.void(_ARRAY, numba.uint64, numba.uint64), instructions


def _place(context: Any, builder: Any, array: Any) -> Any:
    start = context.make_array(_ARRAY)(context, builder, array).data
    return builder.bitcast(start, _VECTOR.as_pointer())
