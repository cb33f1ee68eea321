"""Who fits into a part of a panel, in bits: one word for the values, and a few for the people.

A *part* is a set of people that passes no maximum, has nobody's housemate, and leaves enough seats
for each feature's minimums. Every subset of a part is a part, and so is every valid panel.
"""

from typing import NamedTuple

import numpy as np

from bylot.core.arrays import BoolArray, FloatArray, IndexArray, IntArray, WordArray
from bylot.core.canonical.coded import Coded
from bylot.core.kernels import inner, lowest_bit

MOST_VALUES = 64
MOST_PEOPLE = 4096

Flags = tuple[np.uint64, np.uint64, np.uint64, np.uint64]
"""The values at their maximum, at or over their minimum, over it, and of a feature that has no seat
to spare."""
FULL, MET, OVER, TIGHT = range(4)

_ONE = np.uint64(1)


class Bitsets(NamedTuple):
    """A problem as sets of bits."""

    codes: IndexArray
    households: IndexArray
    low: IntArray
    high: IntArray
    of_feature: WordArray
    of_person: WordArray
    """The values of each feature, and of each person."""
    housemates: WordArray
    """For each person, the people of their household."""
    without: WordArray
    """For `avoiding`: one row for each word of people."""
    other_features: WordArray
    """For `avoiding`: the values whose feature has none of a set of values."""


class PartWeights(NamedTuple):
    """A part's weight is Π `weights` × Π `surplus` ** (seats over the value's minimum)."""

    weights: FloatArray
    inverses: FloatArray
    surplus: FloatArray
    tilted: np.uint64
    """The values whose `surplus` can matter."""


def make_bitsets(coded: Coded) -> Bitsets:
    """The bitsets of a problem with at most `MOST_VALUES` values and `MOST_PEOPLE` people."""
    of_person = np.bitwise_or.reduce(_ONE << coded.codes.astype(np.uint64), axis=1)
    of_feature = pack(coded.feature_of == np.arange(coded.features)[:, None])[:, 0]
    return Bitsets(
        codes=np.array(coded.codes, np.int32, order="C"),
        households=coded.households.astype(np.int32),
        low=np.array(coded.low),
        high=np.array(coded.high),
        of_feature=np.array(of_feature),
        of_person=of_person,
        housemates=pack(coded.households[:, None] == coded.households),
        without=_avoiders(of_person),
        other_features=_avoiders(of_feature[coded.feature_of]),
    )


def pack(flags: BoolArray) -> WordArray:
    """The last axis as bits of words, from the lowest."""
    padded = np.zeros((*flags.shape[:-1], -(-flags.shape[-1] // 64) * 64), np.bool_)
    padded[..., : flags.shape[-1]] = flags
    return np.packbits(padded, axis=-1, bitorder="little").view("<u8").astype(np.uint64)


def _avoiders(sets: WordArray) -> WordArray:
    """For each byte of a word and each thing that it can hold, which `sets` it does not meet."""
    shifts = np.repeat(np.arange(0, 64, 8, dtype=np.uint64), 256)
    pieces = np.tile(np.arange(256, dtype=np.uint64), 8) << shifts
    return np.array([pack(piece & sets == 0) for piece in pieces]).T.copy()


@inner
def avoiding(table: WordArray, row: int, values: np.uint64) -> np.uint64:
    """One word of those who have none of these values."""
    found = ~np.uint64(0)
    for byte in range(8):
        piece = (values >> np.uint64(8 * byte)) & np.uint64(255)
        found &= table[row, np.uint64(256 * byte) + piece]
    return found


@inner
def moved(
    bitsets: Bitsets,
    person: np.uint64,
    change: int,
    counts: IntArray,
    spare: IntArray,
    flags: Flags,
) -> Flags:
    """Seat or unseat a person in each value's count and each feature's seats to spare."""
    others = ~bitsets.of_person[person]
    tight = np.uint64(0)
    full = flags[FULL] & others
    met = flags[MET] & others
    over = flags[OVER] & others
    for feature in range(bitsets.codes.shape[1]):
        value = np.uint64(bitsets.codes[person, feature])
        before = counts[value]
        low = bitsets.low[value]
        after = before + change
        left = spare[feature] - change * (max(before, after) > low)
        counts[value] = after
        spare[feature] = left
        full |= np.uint64(after >= bitsets.high[value]) << value
        met |= np.uint64(after >= low) << value
        over |= np.uint64(after > low) << value
        tight |= bitsets.of_feature[feature] * np.uint64(left == 0)
    return full, met, over, tight


@inner
def without_member(
    bitsets: Bitsets, person: np.uint64, flags: Flags
) -> tuple[np.uint64, np.uint64]:
    """The values with no room, and those at or over their minimum, were this member to leave."""
    full, met, over, tight = flags
    own = bitsets.of_person[person]
    met &= ~own | over
    tight &= avoiding(bitsets.other_features, 0, own & over)
    return full & ~own | met & tight, met


@inner
def gain(bitsets: Bitsets, part_weights: PartWeights, person: np.uint64, met: np.uint64) -> float:
    """How many times heavier a part gets with this person, if its `met` values are these."""
    factor = part_weights.weights[person]
    values = bitsets.of_person[person] & met & part_weights.tilted
    while values:
        factor *= part_weights.surplus[lowest_bit(values)]
        values &= values - _ONE
    return float(factor)
