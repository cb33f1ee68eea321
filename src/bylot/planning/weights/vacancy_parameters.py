"""What the chains on parts share: a problem as sets of bits, and the weights of its parts.

A *part* is a set of people that passes no maximum, has nobody's housemate, and leaves enough seats
for each feature's minimums. Every subset of a part is a part, and so is every valid panel.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from bylot.core.arrays import BoolArray, FloatArray, IntArray, WordArray
from bylot.core.canonical.coded import Coded
from bylot.core.kernels import inner
from bylot.planning.weights.lanes import Lanes, to_lanes

MOST_PEOPLE = 16_384

_USUAL_SHARE = 2.0**10  # Shares are whole numbers up to its square, so that their sums are exact.
_BITS_OF_BYTES = np.arange(256)[:, None] >> np.arange(8) & 1


class Bitsets(NamedTuple):
    """A problem as sets of bits: a few words for the values, and a few for the people."""

    words: tuple[int, ...]
    """An entry for each word of values. A tuple's length is compiled in, so its loops unroll."""
    low: Lanes
    high: Lanes
    low_less_one: Lanes
    high_less_one: Lanes
    of_person: WordArray
    of_loose: WordArray
    """The values of each person, and of each feature whose minimums leave seats to spare."""
    inexact: WordArray
    """The values whose minimum is under their maximum."""
    households: IntArray
    next_housemate: IntArray
    """Each household is a ring."""
    without: WordArray
    """For each word of people, byte of a set of values and content of it, who has none of them."""


class PartWeights(NamedTuple):
    """A part's weight is Π `weights` × Π surplus factor ** (seats over the value's minimum)."""

    weights: FloatArray
    shares: IntArray
    """About in proportion to 1 ÷ `weights`. A panel's pairs share it by their products."""
    surplus: FloatArray
    """For each byte of a set of values and each content of it, Π surplus factor, in one row."""


class VacancyParameters(NamedTuple):
    """What all the chains of a walk share."""

    bitsets: Bitsets
    part_weights: PartWeights
    removal_weight: float
    thinning: int
    """Pairs are looked for at one in so many of the chances to do so."""


def inexact_first(coded: Coded) -> Coded:
    """The same problem with the values of exact quotas last, where `surplus` need not look.

    It is for these chains alone, since other code expects each feature's values to be together.
    """
    order = np.argsort(coded.low == coded.high, kind="stable")
    return replace(
        coded,
        codes=np.argsort(order)[coded.codes],
        feature_of=coded.feature_of[order],
        low=coded.low[order],
        high=coded.high[order],
    )


def make_bitsets(coded: Coded) -> Bitsets:
    """The bitsets of a problem with at most `MOST_PEOPLE` people."""
    has = np.zeros((coded.people, coded.values), np.bool_)
    has[np.arange(coded.people)[:, None], coded.codes] = True
    of_person = pack(has)
    pieces = np.arange(256, dtype=np.uint8)[:, None]
    without = np.vstack([pack(pieces & byte == 0) for byte in of_person.view(np.uint8).T])
    of_feature = pack(coded.feature_of == np.arange(coded.features)[:, None])
    high = np.minimum(coded.high, coded.size)
    return Bitsets(
        words=tuple(range(of_person.shape[1])),
        low=to_lanes(coded.low),
        high=to_lanes(high),
        low_less_one=to_lanes(coded.low - 1),
        high_less_one=to_lanes(high - 1),
        of_person=of_person,
        of_loose=of_feature[loose_features(coded)],
        inexact=pack(coded.low < coded.high),
        households=np.array(coded.households, np.int64),
        next_housemate=_rings(coded.households),
        without=without.T.copy(),
    )


def make_part_weights(weights: FloatArray, log_surplus: FloatArray) -> PartWeights:
    """From people's weights, which are around 1, and the log of each value's surplus factor."""
    by_byte = np.pad(log_surplus, (0, -len(log_surplus) % 8)).reshape(-1, 8)
    return PartWeights(
        weights=weights,
        shares=np.clip(_USUAL_SHARE / weights, 1, _USUAL_SHARE**2).astype(np.int64),
        surplus=np.exp(by_byte @ _BITS_OF_BYTES.T).ravel(),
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
def surplus(parameters: VacancyParameters, row: int, values: np.uint64) -> float:
    """The factor for one more seat over the minimum of each of these values of one word."""
    factor = 1.0
    start = np.uint64(8 * 256 * row)
    # It goes as far for any values, since a wrong guess at a loop's end costs more than a byte.
    left = parameters.bitsets.inexact[row]
    while left:
        factor *= parameters.part_weights.surplus[start + (values & np.uint64(255))]
        start += np.uint64(256)
        values >>= np.uint64(8)
        left >>= np.uint64(8)
    return factor
