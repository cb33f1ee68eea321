"""The law of a sum of independent counts, and a draw of the counts given their sum.

Specification: "A stage", steps 3 and 6.

Notes
-----
P₀ is 1 at 0, and Pᵢ₊₁[x] = Σ lawᵢ(a) × Pᵢ[x − a], summed in the order of a. Only the x from which
the wanted sums can be reached are worked out, eight at a time. Neither shortcut changes a digit.
"""

from typing import Any, NamedTuple

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic

from bylot.core.arrays import FloatArray, IntArray, WordArray
from bylot.core.canonical.randomness import choose, coin
from bylot.core.kernels import inner

_LANES = 8
"""Speed only. Entries that are worked out together, by vector instructions where there are any."""


class Convolution(NamedTuple):
    """The laws of some counts, which each begin at 0, and room for their partial sums' laws."""

    starts: IntArray
    """Where each law begins in `laws`. The last entry is where the last law ends."""
    laws: FloatArray
    partial: FloatArray
    """The Pᵢ at equal strides, with room for zeros between them."""
    odds: FloatArray


def empty_convolution(size: int) -> Convolution:
    """Room for counts whose sum is at most `size`."""
    return Convolution(
        starts=np.zeros(size + 2, np.int64),
        laws=np.empty(2 * size + 2),
        partial=np.empty((size + 3) * (2 * size + 2 + _LANES)),
        odds=np.empty(size + 2),
    )


class Rows(NamedTuple):
    """Where the Pᵢ are in `Convolution.partial`."""

    stride: int
    last: int
    """The place of x = 0 in the last P."""


@inner
def convolve(work: Convolution, counts: int, widest: int, lowest: int, highest: int) -> Rows:
    """Work out what the last P needs from `lowest` to `highest`. No law is over `widest` long."""
    partial = work.partial
    stride = highest + widest + _LANES
    row = widest
    partial[row] = 1.0
    last = 0
    needed = lowest - (work.starts[counts] - counts)
    for index in range(counts):
        start = work.starts[np.uint64(index)]
        ways = work.starts[np.uint64(index + 1)] - start
        needed += ways - 1
        first = max(needed, 0)
        if ways == 2:  # The same as below, for the commonest case.
            partial[np.uint64(row - 1)] = 0.0
            partial[np.uint64(row + last + 1)] = 0.0
            last = min(last + 1, highest)
            for place in range(row + first, row + last + 1, _LANES):
                _convolve_lanes(partial, place + stride, place, work.laws, start, 2)
        else:
            for way in range(1, ways):
                partial[np.uint64(row - way)] = 0.0
                partial[np.uint64(row + min(last + way, highest + 1))] = 0.0
            last = min(last + ways - 1, highest)
            for place in range(row + first, row + last + 1, _LANES):
                _convolve_lanes(partial, place + stride, place, work.laws, start, ways)
        row += stride
    return Rows(stride, row)


@inner
def choose_count(work: Convolution, index: int, row: int, total: int, rng: WordArray) -> int:
    """Draw count i, given that it and the earlier ones sum to `total`. `row` is the place of Pᵢ.

    It is a with a probability in proportion to lawᵢ(a) × Pᵢ[total − a].
    """
    start = np.uint64(work.starts[np.uint64(index)])
    ways = work.starts[np.uint64(index + 1)] - np.int64(start)
    if ways == 2:
        none = work.laws[start] * work.partial[np.uint64(row + total)]
        one = work.laws[start + np.uint64(1)] * work.partial[np.uint64(row + total - 1)]
        # The coin is for the less likely, so that both probabilities have a small relative error.
        return int(coin(rng, min(none, one) / (none + one)) == (one < none))
    odds = 0.0
    for way in range(ways):
        before = work.partial[np.uint64(row + total - way)]
        work.odds[way] = work.laws[start + np.uint64(way)] * before
        odds += work.odds[way]
    return choose(rng, work.odds, ways, odds)


@intrinsic  # type: ignore[untyped-decorator]
def _convolve_lanes(
    _: object, partial: Any, target: Any, source: Any, laws: Any, start: Any, ways: Any
) -> Any:
    """In kernels: partial[target + j] = Σ laws[start + a] × partial[source + j − a], in lanes j.

    The sum is over a under `ways`, in order. Nothing is fused or reordered.
    """

    def instructions(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        partial, target, source, laws, start, ways = arguments
        partial = context.make_array(signature.args[0])(context, builder, partial).data
        laws = context.make_array(signature.args[3])(context, builder, laws).data
        vector = ir.VectorType(ir.DoubleType(), _LANES)
        first_lane = ir.Constant(ir.VectorType(ir.IntType(32), _LANES), None)

        def lanes_at(place: Any) -> Any:
            return builder.bitcast(builder.gep(partial, [place]), vector.as_pointer())

        def term(way: Any) -> Any:
            law = builder.load(builder.gep(laws, [builder.add(start, way)]))
            lone = builder.insert_element(ir.Constant(vector, None), law, ir.IntType(32)(0))
            repeated = builder.shuffle_vector(lone, lone, first_lane)
            before = builder.load(lanes_at(builder.sub(source, way)), align=8, typ=vector)
            return builder.fmul(repeated, before)

        total = cgutils.alloca_once_value(builder, term(ways.type(0)))
        with cgutils.for_range(builder, ways, start=ways.type(1)) as loop:
            builder.store(builder.fadd(builder.load(total), term(loop.index)), total)
        builder.store(builder.load(total), lanes_at(target), align=8)

    whole = numba.int64
    return numba.void(partial, whole, whole, laws, whole, whole), instructions
