"""The counts on a table's axes, and their Π g at the end. Specification: "End weights".

The axes are dealt into two halves, and the counts of a half are numbered as one *place*. Two small
maps then say where an option leads, in place of one as large as a layer.
"""

import numpy as np

from bylot.core.arrays import FloatArray, IndexArray, IntArray
from bylot.core.canonical.coded import Coded
from bylot.procedure.tries.factors import LEAST_FACTOR, Factors, last_value
from bylot.procedure.tries.limits import LimitError
from bylot.procedure.tries.plan import Axis

_OUTER_LOAD = 8
"""Frozen ("End weights"), since the deal fixes the order in which the g are multiplied. It makes
the inner half about this many times the larger, so that the innermost loops are long."""

PLACE_BITS = 16
"""Room. The descent packs each half's place into this many bits."""

_MOST_PLACES = 2**PLACE_BITS - 2
"""Room. With its void place, a half then has fewer than 2¹⁶."""

TOO_LARGE = "The plan's tables are too large."


class Half:
    """Some of the axes. A place is their counts as the digits of one number, the first lowest."""

    def __init__(self, axes: list[Axis], lengths: IntArray, chosen: list[int]) -> None:
        self.axes = [axes[column] for column in chosen]
        self._chosen = chosen
        self._lengths = lengths[chosen]
        self._wraps = np.array([axis.modulus > 0 for axis in self.axes], np.bool_)
        self._strides = np.cumprod(self._lengths) // self._lengths
        self.places = int(self._lengths.prod())
        self._digits = np.arange(self.places) // self._strides[:, None] % self._lengths[:, None]

    def distinct(self, shifts: IntArray) -> tuple[IndexArray, IntArray]:
        """Given what each option adds to all axes: which distinct shift of these it is, and those.

        The first of them is the shift of 0.
        """
        shifts = shifts[:, self._chosen]
        shifts = np.where(self._wraps, shifts % self._lengths, shifts)
        _, examples, which = np.unique(
            (shifts * self._strides).sum(axis=1), return_index=True, return_inverse=True
        )
        return which.astype(np.int32), shifts[examples]

    def moves(self, shifts: IntArray) -> IndexArray:
        """For each shift, the place after each place. Passing a whole axis's high is void."""
        void = self.places
        moves = np.zeros((len(shifts), void + 1), np.int64)
        for axis, (length, stride) in enumerate(zip(self._lengths, self._strides, strict=True)):
            counts = np.arange(length) + shifts[:, axis, None]
            kept = self._wraps[axis] | (counts < length)
            steps = np.where(kept, counts % length * stride, void)
            moves[:, :-1] += steps[:, self._digits[axis]]
        moves[:, void] = void
        return np.minimum(moves, void).astype(np.int32)

    def at_end(self, coded: Coded, acceptance_factors: FloatArray) -> tuple[FloatArray, IntArray]:
        """Return Π g at each place, and the seats of each feature's axes there.

        Notes
        -----
        A count r modulo m stands for z = low + (r − low) mod m, the one count from low to
        low + m − 1 with that residue. Since m > high − low, z is the true count of any valid panel.
        """
        weights = np.ones(self.places)
        seats = np.zeros((coded.features, self.places), np.int64)
        for axis, residues in zip(self.axes, self._digits, strict=True):
            is_seats_axis = axis.value == coded.values
            low = coded.size if is_seats_axis else coded.low[axis.value]
            counts = low + (residues - low) % axis.modulus if axis.modulus else residues
            if is_seats_axis:
                weights *= counts == coded.size
            else:
                own = acceptance_factors[axis.value, np.minimum(counts, coded.size + 1)]
                weights = _times(weights, own)
                seats[coded.feature_of[axis.value]] += counts
        return weights, seats


def deal_axes(axes: list[Axis], high: IntArray, bit_states: int) -> tuple[Half, Half]:
    """The inner half and the outer one. The outer also carries the household bits' states."""
    lengths = np.array([axis.modulus or high[axis.value] + 1 for axis in axes])
    inner: list[int] = []
    outer: list[int] = []
    inner_places = 1
    outer_places = bit_states
    for column in np.argsort(-lengths, kind="stable").tolist():
        if _OUTER_LOAD * outer_places < inner_places:
            outer.append(column)
            outer_places *= int(lengths[column])
        else:
            inner.append(column)
            inner_places *= int(lengths[column])
    if max(inner_places, outer_places) > _MOST_PLACES:
        raise LimitError(TOO_LARGE)
    return Half(axes, lengths, inner), Half(axes, lengths, outer)


def end_weights(
    coded: Coded, factors: Factors, sort_feature: int | None, inner: Half, outer: Half
) -> FloatArray:
    """Return Π g over the axes and the implied values, by outer place and inner place.

    It is 0 unless the seats axis stands for k. An implied value's count is k less those of its
    feature's axes.
    """
    inner_weights, inner_seats = inner.at_end(coded, factors.acceptance_factors)
    outer_weights, outer_seats = outer.at_end(coded, factors.acceptance_factors)
    rows = np.flatnonzero(outer_weights)
    columns = np.flatnonzero(inner_weights)
    positive = _times(outer_weights[rows, None], inner_weights[columns])

    settled = coded.counts() == 0
    settled[[axis.value for axis in inner.axes + outer.axes if axis.value < coded.values]] = True
    for feature in range(coded.features):
        implied = last_value(coded, feature, settled)
        if implied is not None and feature != sort_feature:
            counts = coded.size - outer_seats[feature, rows, None] - inner_seats[feature, columns]
            counts = np.where(counts < 0, coded.size + 1, counts)
            positive = _times(positive, factors.acceptance_factors[implied, counts])

    weights = np.zeros((outer.places * factors.household_bits.states + 1, inner.places + 1))
    weights[np.ix_(rows, columns)] = positive
    return weights


def _times(first: FloatArray, second: FloatArray) -> FloatArray:
    """The specification's ⊗: a product that is 0 only where a factor is."""
    product: FloatArray = np.maximum(first * second, LEAST_FACTOR) * ((first > 0) & (second > 0))
    return product
