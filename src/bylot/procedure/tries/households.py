"""How a table avoids seating two housemates. Specification: "Households".

Housemates with the same turn can share a layer, as a *unit*. A household with several turns can be
*followed*: from its first layer to its last, one bit of the state says whether it has its seat.
Both remove only invalid sets, which the acceptance test would reject anyway. So who is followed
bears on the speed of tries and on the order of random numbers, but not on the law.
"""

from typing import NamedTuple

import numpy as np

from bylot.core.arrays import BoolArray, FloatArray, IntArray
from bylot.core.canonical.coded import Coded, number_by_first_seen


class HouseholdBits(NamedTuple):
    """Arrays over people."""

    turn: IntArray
    """The place of the person's sorting value in the table's order."""
    bit: IntArray
    """The power of two that marks the person's household, or 0 if it is not followed."""
    is_first: BoolArray
    """Whether the person's layer is the first of a followed household."""
    is_last: BoolArray
    """Whether it is the last, after which the bit is free for another household."""

    @property
    def states(self) -> int:
        """2^Λ: how many ways there are to set the bits in use."""
        return max(1, 2 * int(self.bit.max()))


def table_units(coded: Coded, sort_feature: int | None, fold_households: bool) -> IntArray:
    """Number the units: housemates who share a layer get one number, everyone else their own."""
    if not fold_households:
        return np.arange(coded.people)
    if sort_feature is None:
        return coded.households
    return number_by_first_seen(coded.households * coded.values + coded.codes[:, sort_feature])


def find_household_bits(
    coded: Coded, weights: FloatArray, sort_feature: int | None, order: tuple[int, ...], bits: int
) -> HouseholdBits:
    """Choose the households that the table follows with this many bits, and give each its bit."""
    turn = _turns(coded, sort_feature, order)
    if bits == 0:
        nobody = np.zeros(coded.people, np.bool_)
        return HouseholdBits(turn, np.zeros(coded.people, np.int64), nobody, nobody)
    homes = coded.households
    first = np.full(coded.people, coded.values)
    last = np.zeros(coded.people, np.int64)
    np.minimum.at(first, homes, turn)
    np.maximum.at(last, homes, turn)
    followed = _followed(coded, weights, first, last, bits)
    bit = _assign_bits(followed, first, last, bits)[homes]
    return HouseholdBits(
        turn=turn,
        bit=bit,
        is_first=(bit > 0) & (turn == first[homes]),
        is_last=(bit > 0) & (turn == last[homes]),
    )


def _turns(coded: Coded, sort_feature: int | None, order: tuple[int, ...]) -> IntArray:
    if sort_feature is None:
        return np.zeros(coded.people, np.int64)
    places = np.arange(coded.values)
    places[list(order)] = np.arange(len(order))
    return places[coded.codes[:, sort_feature]]


def _followed(
    coded: Coded, weights: FloatArray, first: IntArray, last: IntArray, bits: int
) -> list[int]:
    """Follow each household that still fits, given the `first` and `last` turn of each.

    Those whose second largest w is largest come first, since they most often get two seats.
    """
    homes = coded.households
    spanning = np.flatnonzero(first < last)
    ranked = np.lexsort([-weights, homes])
    second_weight = weights[ranked[np.searchsorted(homes[ranked], spanning) + 1]]
    followed = []
    in_use = np.zeros(coded.values, np.int64)
    for home in spanning[np.argsort(-second_weight, kind="stable")]:
        steps = slice(first[home], last[home])
        if in_use[steps].max() < bits:
            in_use[steps] += 1
            followed.append(home)
    return followed


def _assign_bits(followed: list[int], first: IntArray, last: IntArray, bits: int) -> IntArray:
    """Give each household the lowest bit that is free at its first turn."""
    bit_of = np.zeros(len(first), np.int64)
    free_from = [0] * bits
    for home in sorted(followed, key=lambda home: first[home]):
        place = next(place for place in range(bits) if free_from[place] <= first[home])
        bit_of[home] = 1 << place
        free_from[place] = last[home]
    return bit_of
