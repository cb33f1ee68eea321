"""A chain on parts of panels, which measures chances where the quotas are too tight for swaps.

A part with one seat vacant always loses a member. Any smaller part gains someone who fits, in
proportion to the weight that they add, or loses a member, in proportion to `removal_weight`. So the
chain is reversible, passes between two parts in proportion to the larger one's weight, and can
reach any part by way of the empty one.

Two things make it forget its past sooner, and keep the same flow between any two parts. The seats
take turns to fall vacant, which is as good as a random order because all orders of a part's members
stay equally likely. And the next member is chosen opposite the last on a wheel of the weights, so
that the same one comes back as seldom as can be (Suwa and Todo, 2010).

It never stands on a panel. On coming down to two vacancies it *finds* every panel that two people
would complete. A panel can be found from each of its pairs, which share its weight, and the mass
of a find is that share over how often the chain comes there. So each panel's expected mass is in
proportion to Π μ.
"""

from typing import NamedTuple

import numpy as np

from bylot.core.arrays import FloatArray, IntArray, WordArray
from bylot.core.canonical.coded import Coded
from bylot.core.canonical.randomness import word
from bylot.core.kernels import inner, kernel, lowest_bit
from bylot.planning.weights.lanes import LANES, below, recount, to_lanes
from bylot.planning.weights.vacancy_finds import find_panels
from bylot.planning.weights.vacancy_parameters import (
    Bitsets,
    VacancyParameters,
    loose_features,
    pack,
)
from bylot.planning.weights.vacancy_state import (
    CHOICES,
    CLOSED,
    COUNTERS,
    DEEP,
    KEPT,
    MASS,
    MASSES,
    MET,
    PAIRING,
    PAIRS,
    PLACES,
    SAMPLES,
    SEATED,
    SETS,
    SINGLES,
    TURN,
    TURNS,
    WAIT,
    WORK,
    ChainState,
)

# Work is counted in ticks, and a step of the chain of swaps takes as long as this many.
_TICKS = 14
_SAMPLE_ONE_IN = 32  # Shortfalls are sampled at one turn in so many.
_NONE = np.uint64(0)
_ONE = np.uint64(1)
_PADDING = 128  # Bytes.


class VacancySums(NamedTuple):
    """Sums over a stretch of one chain. A *turn* is the loss of a member."""

    steps: float
    """The work, in steps of the chain of swaps."""
    mass: float
    seated: FloatArray
    """The mass of the finds in which each person has a seat."""
    pairing: float
    """The part of `steps` that went into finds."""
    turns: int
    deep: int
    """The turns that left more than two seats vacant."""
    choices: int
    """The people who fitted, over the other turns."""
    samples: int
    short: IntArray
    """The seats by which each value fell short of its minimum, over the samples."""


class VacancyChain:
    """One chain, for a problem with at least three seats."""

    def __init__(self, coded: Coded, panel: IntArray, stream: WordArray) -> None:
        part = panel[:-1]
        counts = coded.counts(part)
        claimed = np.bincount(coded.feature_of, np.maximum(counts, coded.low))
        spare = coded.size - claimed.astype(np.int64)
        free = pack(~np.isin(coded.households, coded.households[part]))
        places = np.zeros(len(PLACES), np.int64)
        places[SEATED] = len(part)
        sets = _padded(np.zeros((len(SETS), len(pack(counts > 0))), np.uint64))
        self._stream = _padded(stream)
        self._state = ChainState(
            members=_padded(panel.astype(np.int64)),
            counts=_padded(to_lanes(counts)),
            spare=_padded(spare[loose_features(coded)]),
            free=_padded(free),
            places=_padded(places),
            sets=sets,
            bytes_of_sets=sets.view(np.uint8),
            words=_padded(np.zeros(2 * len(free), np.uint64)),
            fitting=_padded(np.zeros(coded.people, np.int64)),
            gains=_padded(np.zeros(coded.people)),
            sums=_padded(np.zeros(coded.people)),
            counters=_padded(np.zeros(len(COUNTERS), np.int64)),
            masses=_padded(np.zeros(len(MASSES))),
            seated=_padded(np.zeros(coded.people)),
            short=_padded(np.zeros(coded.values, np.int64)),
        )

    def advance(
        self, parameters: VacancyParameters, steps: int, spacing: float, out: IntArray
    ) -> int:
        """Work for as long as so many swaps take, and keep a find for each `spacing` of mass.

        Return how many were kept. Those for which `out` has no room are passed over.
        """
        places = self._state.places
        shares = parameters.part_weights.shares[self._members]
        places[SINGLES] = shares.sum()
        places[PAIRS] = (shares.sum() ** 2 - shares @ shares) // 2
        places[KEPT] = 0
        _advance(parameters, self._state, steps * _TICKS, spacing, out, self._stream)
        return int(places[KEPT])

    def take_sums(self) -> VacancySums:
        """What the chain has seen since this was last called."""
        chain = self._state
        counters = chain.counters.tolist()
        chain.seated[self._members] += chain.masses[MASS]
        sums = VacancySums(
            steps=counters[WORK] / _TICKS,
            mass=float(chain.masses[MASS]),
            seated=np.maximum(chain.seated, 0.0),
            pairing=counters[PAIRING] / _TICKS,
            turns=counters[TURNS],
            deep=counters[DEEP],
            choices=counters[CHOICES],
            samples=counters[SAMPLES],
            short=chain.short.copy(),
        )
        chain.counters[:] = 0
        chain.seated[:] = 0
        chain.short[:] = 0
        chain.masses[MASS] = 0
        return sums

    @property
    def _members(self) -> IntArray:
        return self._state.members[: self._state.places[SEATED]]


def _padded(array: np.ndarray) -> np.ndarray:
    """A copy that shares no cache line with what another thread writes."""
    margin = np.zeros(_PADDING // array.itemsize, array.dtype)
    return np.concatenate([margin, array.ravel(), margin])[len(margin) : -len(margin)].reshape(
        array.shape
    )


@kernel
def _advance(
    parameters: VacancyParameters,
    chain: ChainState,
    ticks: int,
    spacing: float,
    out: IntArray,
    stream: WordArray,
) -> None:
    members = chain.members
    counters = chain.counters
    size = len(chain.members)
    seated = chain.places[SEATED]
    turn = chain.places[TURN]
    end = counters[WORK] + ticks
    while counters[WORK] < end:
        bits = word(stream)
        if seated == size - 1:
            turn = turn + 1 if turn + 1 < seated else 0
            seat = np.uint64(turn)
            if counters[TURNS] % _SAMPLE_ONE_IN == 0:
                _sample_shortfalls(parameters.bitsets, chain)
        else:
            seat = ((bits >> np.uint64(32)) * np.uint64(seated)) >> np.uint64(32)
        leaving = np.uint64(members[seat])
        seated -= 1
        members[seat] = members[np.uint64(seated)]
        _move(parameters, chain, leaving, -1)
        count, total, uncovered = _fitting(parameters, chain)
        drawn = _uniform(bits) * (total + (parameters.removal_weight if seated > 0 else 0.0))
        counters[TURNS] += 1
        if seated == size - 2:
            counters[CHOICES] += count
            if count > 1 and uncovered == 0:
                chain.places[WAIT] += 1
                if chain.places[WAIT] >= parameters.thinning:
                    chain.places[WAIT] = 0
                    find_panels(parameters, chain, count, total, spacing, out)
            if drawn < total:
                drawn = _opposite(chain, count, total, leaving, drawn / total)
        else:
            counters[DEEP] += 1
        joining = _choose(chain, count, drawn)
        while joining >= 0:
            members[np.uint64(seated)] = joining
            seated += 1
            _move(parameters, chain, np.uint64(joining), 1)
            if seated == size - 1:
                members[np.uint64(seated - 1)] = members[np.uint64(turn)]
                members[np.uint64(turn)] = joining
                break
            count, total, _ = _fitting(parameters, chain)
            drawn = _uniform(word(stream)) * (total + parameters.removal_weight)
            joining = _choose(chain, count, drawn)
    chain.places[SEATED] = seated
    chain.places[TURN] = turn


@inner
def _fitting(parameters: VacancyParameters, chain: ChainState) -> tuple[int, float, np.uint64]:
    """List who fits. Return their number and weight, and some short values that they all lack."""
    bitsets = parameters.bitsets
    for row in range(len(chain.counts)):
        roomy = below(chain.counts[row], bitsets.low[row])
        chain.sets[MET, row] = ~roomy
        for feature in range(len(chain.spare)):
            roomy |= bitsets.of_loose[feature, row] * np.uint64(chain.spare[feature] > 0)
        chain.sets[CLOSED, row] = ~(roomy & below(chain.counts[row], bitsets.high[row]))

    # Only words with someone in them are kept, so that one loop with no other branch lists all.
    words = chain.words
    end = _NONE
    for row in range(len(chain.free)):
        people = chain.free[row]
        for byte in range(len(bitsets.without)):
            people &= bitsets.without[byte, chain.bytes_of_sets[CLOSED, byte], row]
        words[end] = people
        words[end + _ONE] = 64 * row
        end += np.uint64(2 * (people != 0))
    at = _NONE
    count = _NONE
    total = 0.0
    uncovered = ~chain.sets[MET, 0]
    while at < end:
        people = words[at]
        person = words[at + _ONE] + lowest_bit(people)
        people &= people - _ONE
        words[at] = people
        at += np.uint64(2 * (people == 0))
        gain = parameters.part_weights.weights[person]
        for byte in range(len(bitsets.without)):
            passed = bitsets.bytes_of_person[person, byte] & chain.bytes_of_sets[MET, byte]
            gain *= parameters.part_weights.surplus[byte, passed]
        total += gain
        uncovered &= ~bitsets.of_person[person, 0]
        chain.fitting[count] = person
        chain.gains[count] = gain
        chain.sums[count] = total
        count += _ONE
    chain.counters[WORK] += 20 + len(chain.free) + 3 * np.int64(count)
    return np.int64(count), total, uncovered  # type: ignore[return-value]


@inner
def _uniform(bits: np.uint64) -> float:
    return float(np.int64(bits & np.uint64(0xFFFFFFFF))) * 2.0**-32


@inner
def _opposite(
    chain: ChainState, count: int, total: float, person: np.uint64, fraction: float
) -> float:
    """The point half a turn of the wheel from this fraction of the way through a person's part."""
    place = 0
    for other in range(count):
        place += chain.fitting[other] < np.int64(person)
    start = chain.sums[np.uint64(max(place - 1, 0))] * (place > 0)
    point = start + fraction * (chain.sums[np.uint64(place)] - start) + total / 2
    return float(point - total * (point >= total))


@inner
def _choose(chain: ChainState, count: int, drawn: float) -> int:
    """Whoever fits and has this point of the sum of their weights, or −1 if it is beyond them."""
    place = 0
    for other in range(count):
        place += chain.sums[other] <= drawn
    return chain.fitting[np.uint64(place)] if place < count else -1


@inner
def _move(parameters: VacancyParameters, chain: ChainState, person: np.uint64, change: int) -> None:
    """Seat a person if `change` is 1, and unseat them if it is −1."""
    bitsets = parameters.bitsets
    for row in range(len(chain.counts)):
        own = bitsets.of_person[person, row]
        if change < 0:
            recount(chain.counts[row], _NONE, own)
        passed = own & ~below(chain.counts[row], bitsets.low[row])
        if change > 0:
            recount(chain.counts[row], own, _NONE)
        for feature in range(len(chain.spare)):
            chain.spare[feature] -= change * (passed & bitsets.of_loose[feature, row] != 0)
    share = parameters.part_weights.shares[person]
    others = chain.places[SINGLES] - share * (change < 0)
    chain.places[PAIRS] += change * share * others
    chain.places[SINGLES] += change * share
    chain.seated[person] -= change * chain.masses[MASS]
    housemate = person
    while True:
        chain.free[housemate >> np.uint64(6)] ^= _ONE << (housemate & np.uint64(63))
        housemate = np.uint64(bitsets.next_housemate[housemate])
        if housemate == person:
            break


@inner
def _sample_shortfalls(bitsets: Bitsets, chain: ChainState) -> None:
    chain.counters[SAMPLES] += 1
    for value in range(len(chain.short)):
        place = divmod(value, LANES)
        chain.short[value] += max(bitsets.low[place] - chain.counts[place], 0)
