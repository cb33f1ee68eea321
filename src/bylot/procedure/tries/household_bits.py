"""The households that a table follows from one sorting value to another.

A followed household is *open* from its first layer to its last. Meanwhile it has a lane: one bit of
the state, which says whether it has its seat. Afterwards the lane serves another household.
"""

from typing import NamedTuple

import numpy as np

from bylot.core.arrays import BoolArray, FloatArray, IntArray
from bylot.core.canonical.coded import Coded


class HouseholdBits(NamedTuple):
    """Arrays over people."""

    turn: IntArray
    """The place of the person's sorting value in the table's order."""
    bit: IntArray
    """2 to the power of the household's lane, or 0 if it is not followed."""
    opens: BoolArray
    """Whether the person's layer is the first of a followed household."""
    shuts: BoolArray
    """Whether it is the last."""

    @property
    def states(self) -> int:
        """How many ways there are to set the lanes in use."""
        return max(1, 2 * int(self.bit.max()))


def find_household_bits(
    coded: Coded, weights: FloatArray, sort_feature: int | None, order: tuple[int, ...], lanes: int
) -> HouseholdBits:
    """Follow each household that still fits, those whose second largest w is largest first.

    It fits if at most `lanes` are then open at each step from one sorting value to the next.
    """
    places = np.arange(coded.values)
    places[list(order)] = np.arange(len(order))
    nobody = np.zeros(coded.people, np.int64)
    turn = nobody if sort_feature is None else places[coded.codes[:, sort_feature]]
    if lanes == 0:
        return HouseholdBits(turn, nobody, nobody > 0, nobody > 0)
    homes = coded.households
    first = np.full(coded.people, coded.values)
    last = np.zeros(coded.people, np.int64)
    np.minimum.at(first, homes, turn)
    np.maximum.at(last, homes, turn)
    spread = np.flatnonzero(first < last)
    ranked = np.lexsort([-weights, homes])
    second = weights[ranked[np.searchsorted(homes[ranked], spread) + 1]]

    followed = []
    crowd = np.zeros(coded.values, np.int64)
    for home in spread[np.argsort(-second, kind="stable")]:
        steps = crowd[first[home] : last[home]]
        if steps.max() < lanes:
            steps += 1
            followed.append(home)

    bits = np.zeros(coded.people, np.int64)
    free_from = [0] * lanes
    for home in sorted(followed, key=lambda home: first[home]):
        lane = next(lane for lane in range(lanes) if free_from[lane] <= first[home])
        bits[home] = 1 << lane
        free_from[lane] = last[home]
    bit = bits[homes]
    return HouseholdBits(
        turn, bit, (bit > 0) & (turn == first[homes]), (bit > 0) & (turn == last[homes])
    )
