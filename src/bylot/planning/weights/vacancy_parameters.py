"""What the chains on parts share: a problem as sets of bits, and the weights of its parts.

A *part* is a set of people that passes no maximum, has nobody's housemate, and leaves enough seats
for each feature's minimums. Every subset of a part is a part, and so is every valid panel.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bylot.core.arrays import BoolArray, FloatArray, IntArray, WordArray
from bylot.core.canonical.coded import Coded
from bylot.planning.weights.lanes import Lanes, to_lanes

MOST_PEOPLE = 16_384

_USUAL_SHARE = 2.0**10  # Shares are whole numbers up to its square, so that their sums are exact.
_BITS_OF_BYTES = np.arange(256)[:, None] >> np.arange(8) & 1


class Bitsets(NamedTuple):
    """A problem as sets of bits: a few words for the values, and a few for the people."""

    low: Lanes
    high: Lanes
    low_less_one: Lanes
    high_less_one: Lanes
    of_person: WordArray
    of_loose: WordArray
    """The values of each person, and of each feature whose minimums leave seats to spare."""
    bytes_of_person: NDArray[np.uint8]
    """`of_person` again."""
    households: IntArray
    next_housemate: IntArray
    """Each household is a ring."""
    without: WordArray
    """For each byte of a set of values and each thing that it can hold, who has none of them."""


class PartWeights(NamedTuple):
    """A part's weight is Π `weights` × Π surplus factor ** (seats over the value's minimum)."""

    weights: FloatArray
    shares: IntArray
    """About in proportion to 1 ÷ `weights`. A panel's pairs share it by their products."""
    surplus: FloatArray
    """For each byte of a set of values and each thing that it can hold, Π surplus factor."""


class VacancyParameters(NamedTuple):
    """What all the chains of a walk share."""

    bitsets: Bitsets
    part_weights: PartWeights
    removal_weight: float
    thinning: int
    """Pairs are looked for at one in so many of the chances to do so."""


def make_bitsets(coded: Coded) -> Bitsets:
    """The bitsets of a problem with at most `MOST_PEOPLE` people."""
    has = np.zeros((coded.people, coded.values), np.bool_)
    has[np.arange(coded.people)[:, None], coded.codes] = True
    in_bytes = np.packbits(has, axis=1, bitorder="little")
    pieces = np.arange(256, dtype=np.uint8)[:, None]
    of_feature = pack(coded.feature_of == np.arange(coded.features)[:, None])
    high = np.minimum(coded.high, coded.size)
    return Bitsets(
        low=to_lanes(coded.low),
        high=to_lanes(high),
        low_less_one=to_lanes(coded.low - 1),
        high_less_one=to_lanes(high - 1),
        of_person=pack(has),
        of_loose=of_feature[loose_features(coded)],
        bytes_of_person=in_bytes,
        households=np.array(coded.households, np.int64),
        next_housemate=_rings(coded.households),
        without=np.array([pack(pieces & byte == 0) for byte in in_bytes.T]),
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
