"""What the chains on parts share: a problem as sets of bits, and the weights of its parts.

A *part* is a set of people that passes no maximum, has nobody's housemate, and leaves enough seats
for each feature's minimums. Every subset of a part is a part, and so is every valid panel.
"""

from typing import NamedTuple

import numpy as np

from bylot.core.arrays import BoolArray, FloatArray, IntArray, WordArray
from bylot.core.canonical.coded import Coded
from bylot.core.kernels import inner
from bylot.planning.weights.lanes import LANES, Lanes, to_lanes

MOST_VALUES = LANES
MOST_PEOPLE = 4096

_USUAL_SHARE = 2.0**10  # Shares are whole numbers up to its square, so that their sums are exact.
_BITS_OF_BYTES = np.arange(256)[:, None] >> np.arange(8) & 1


class Bitsets(NamedTuple):
    """A problem as sets of bits: one word for the values, and a few for the people."""

    low: Lanes
    high: Lanes
    low_less_one: Lanes
    high_less_one: Lanes
    of_person: WordArray
    of_loose: WordArray
    """The values of each person, and of each feature whose minimums leave seats to spare."""
    households: IntArray
    next_housemate: IntArray
    """Each household is a ring."""
    without: WordArray
    """For each byte of a word of values and each thing that it can hold, who has none of them."""


class PartWeights(NamedTuple):
    """A part's weight is Π `weights` × Π surplus factor ** (seats over the value's minimum)."""

    weights: FloatArray
    shares: IntArray
    """About in proportion to 1 ÷ `weights`. A panel's pairs share it by their products."""
    surplus: FloatArray
    """For each byte of a word of values and each thing that it can hold, Π surplus factor."""


class VacancyParameters(NamedTuple):
    """What all the chains of a walk share."""

    bitsets: Bitsets
    part_weights: PartWeights
    removal_weight: float
    thinning: int
    """Pairs are looked for at one in so many of the chances to do so."""


def make_bitsets(coded: Coded) -> Bitsets:
    """The bitsets of a problem with at most `MOST_VALUES` values and `MOST_PEOPLE` people."""
    of_person = np.bitwise_or.reduce(np.uint64(1) << coded.codes.astype(np.uint64), axis=1)
    of_feature = pack(coded.feature_of == np.arange(coded.features)[:, None])[:, 0]
    shifts = np.repeat(np.arange(0, 64, 8, dtype=np.uint64), 256)
    pieces = np.tile(np.arange(256, dtype=np.uint64), 8) << shifts
    high = np.minimum(coded.high, coded.size)
    return Bitsets(
        low=to_lanes(coded.low),
        high=to_lanes(high),
        low_less_one=to_lanes(coded.low - 1),
        high_less_one=to_lanes(high - 1),
        of_person=of_person,
        of_loose=of_feature[loose_features(coded)],
        households=np.array(coded.households, np.int64),
        next_housemate=_rings(coded.households),
        without=np.vstack([pack(part[:, None] & of_person == 0) for part in np.split(pieces, 8)]),
    )


def make_part_weights(weights: FloatArray, log_surplus: FloatArray) -> PartWeights:
    """From people's weights, which are around 1, and the log of each value's surplus factor."""
    by_byte = np.pad(log_surplus, (0, -len(log_surplus) % 8)).reshape(-1, 8)
    return PartWeights(
        weights=weights,
        shares=np.clip(_USUAL_SHARE / weights, 1, _USUAL_SHARE**2).astype(np.int64),
        surplus=np.exp(by_byte @ _BITS_OF_BYTES.T),
    )


def loose_features(coded: Coded) -> BoolArray:
    """Those whose minimums leave seats to spare."""
    return np.bincount(coded.feature_of, coded.low) < coded.size


def pack(flags: BoolArray) -> WordArray:
    """The last axis as bits of words, from the lowest."""
    padded = np.zeros((*flags.shape[:-1], -(-flags.shape[-1] // 64) * 64), np.bool_)
    padded[..., : flags.shape[-1]] = flags
    return np.packbits(padded, axis=-1, bitorder="little").view("<u8").astype(np.uint64)


def _rings(households: IntArray) -> IntArray:
    order = np.argsort(households, kind="stable")
    homes = households[order]
    following = np.empty_like(order)
    is_last = np.append(homes[1:] != homes[:-1], True)
    following[order] = np.where(is_last, order[np.searchsorted(homes, homes)], np.roll(order, -1))
    return following


@inner
def avoiding(bitsets: Bitsets, row: int, values: np.uint64) -> np.uint64:
    """One word of the people who have none of these values."""
    found = ~np.uint64(0)
    for byte in range(8):
        piece = (values >> np.uint64(8 * byte)) & np.uint64(255)
        found &= bitsets.without[np.uint64(256 * byte) + piece, row]
    return found


@inner
def surplus(part_weights: PartWeights, values: np.uint64) -> float:
    """The factor for one more seat over the minimum of each of these values."""
    factor = 1.0
    for byte in range(len(part_weights.surplus)):
        factor *= part_weights.surplus[byte, values & np.uint64(255)]
        values >>= np.uint64(8)
    return factor
