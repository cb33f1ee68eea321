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
from bylot.planning.weights.vacancy_finds import find_panels
from bylot.planning.weights.vacancy_parameters import (
    FULL,
    MET,
    OVER,
    TIGHT,
    Bitsets,
    Flags,
    avoiding,
    gain,
    moved,
    pack,
    without_member,
)
from bylot.planning.weights.vacancy_state import (
    ALL,
    CHOICES,
    COUNTERS,
    DEEP,
    KEPT,
    MASS,
    MASSES,
    PAIRING,
    PLACES,
    SAMPLES,
    SEATED,
    TURN,
    TURNS,
    WAIT,
    WORK,
    ChainState,
    VacancyParameters,
)

# Work is counted in ticks, and a step of the chain of swaps takes as long as this many.
_TICKS = 14
_SAMPLE_ONE_IN = 32  # Shortfalls are sampled at one turn in so many.
_ONE = np.uint64(1)
_PADDING = 16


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
        full = counts >= coded.high
        short = counts < coded.low
        over = counts > coded.low
        flags = pack(np.array([full, short, over, spare[coded.feature_of] == 0]))[:, 0]
        flags[MET] = ~flags[MET]  # So that the bits beyond the last value count as met.
        places = np.zeros(len(PLACES), np.int64)
        places[SEATED] = len(part)
        self._stream = _padded(stream)
        self._state = ChainState(
            members=_padded(panel.astype(np.int64)),
            counts=_padded(counts),
            spare=_padded(spare),
            free=_padded(pack(~np.isin(coded.households, coded.households[part]))),
            flags=_padded(flags),
            places=_padded(places),
            fitting=_padded(np.zeros(coded.people, np.int64)),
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
        self._state.places[KEPT] = 0
        _advance(parameters, self._state, steps * _TICKS, spacing, out, self._stream)
        return int(self._state.places[KEPT])

    def take_sums(self) -> VacancySums:
        """What the chain has seen since this was last called."""
        chain = self._state
        counters = chain.counters.tolist()
        sums = VacancySums(
            steps=counters[WORK] / _TICKS,
            mass=float(chain.masses[MASS]),
            seated=chain.seated.copy(),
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


def _padded(array: np.ndarray) -> np.ndarray:
    """A copy that shares no cache line with what another thread writes."""
    margin = np.zeros(_PADDING, array.dtype)
    return np.concatenate([margin, array, margin])[_PADDING:-_PADDING]


@kernel
def _advance(
    parameters: VacancyParameters,
    chain: ChainState,
    ticks: int,
    spacing: float,
    out: IntArray,
    stream: WordArray,
) -> None:
    bitsets = parameters.bitsets
    members = chain.members
    counters = chain.counters
    size = len(chain.members)
    flags = chain.flags[FULL], chain.flags[MET], chain.flags[OVER], chain.flags[TIGHT]
    seated = chain.places[SEATED]
    turn = chain.places[TURN]
    end = counters[WORK] + ticks
    while counters[WORK] < end:
        bits = word(stream)
        if seated == size - 1:
            turn = turn + 1 if turn + 1 < seated else 0
            seat = np.uint64(turn)
        else:
            seat = ((bits >> np.uint64(32)) * np.uint64(seated)) >> np.uint64(32)
        leaving = np.uint64(members[seat])
        # Many turns take the same member back, so nothing is changed until that is ruled out.
        closed, met = without_member(bitsets, leaving, flags)
        count, total, covered = _fitting(
            parameters, chain, bitsets.housemates[leaving], closed, met
        )
        drawn = _uniform(bits) * (total + (parameters.removal_weight if seated > 1 else 0.0))
        counters[TURNS] += 1
        if seated == size - 1:
            counters[CHOICES] += count
            if counters[TURNS] % _SAMPLE_ONE_IN == 0:
                _sample_shortfalls(bitsets, chain)
            if count > 1 and covered == ALL:
                chain.places[WAIT] += 1
                if chain.places[WAIT] >= parameters.thinning:
                    chain.places[WAIT] = 0
                    find_panels(parameters, chain, seat, count, met, total, spacing, out)
            if drawn < total:
                drawn = _opposite(chain, count, total, leaving, drawn / total)
        else:
            counters[DEEP] += 1
        joining = _choose(chain, count, drawn)
        if seated == size - 1 and joining == np.int64(leaving):
            continue
        seated -= 1
        members[seat] = members[seated]
        flags = _move(bitsets, chain, leaving, -1, flags)
        while joining >= 0:
            members[seated] = joining
            seated += 1
            flags = _move(bitsets, chain, np.uint64(joining), 1, flags)
            if seated == size - 1:
                members[seated - 1] = members[turn]
                members[turn] = joining
                break
            closed = flags[FULL] | flags[MET] & flags[TIGHT]
            count, total, _ = _fitting(parameters, chain, chain.free, closed, flags[MET])
            joining = _choose(
                chain, count, _uniform(word(stream)) * (total + parameters.removal_weight)
            )
    chain.places[SEATED] = seated
    chain.places[TURN] = turn
    chain.flags[FULL], chain.flags[MET], chain.flags[OVER], chain.flags[TIGHT] = flags


@inner
def _fitting(
    parameters: VacancyParameters,
    chain: ChainState,
    freed: WordArray,
    closed: np.uint64,
    met: np.uint64,
) -> tuple[int, float, np.uint64]:
    """List who fits. Return their number and weight, and their values with those that are met."""
    bitsets = parameters.bitsets
    count = np.uint64(0)
    total = 0.0
    covered = met
    for row in range(len(chain.free)):
        people = (chain.free[row] | freed[row]) & avoiding(bitsets.without, row, closed)
        while people:
            person = np.uint64(64 * row) + lowest_bit(people)
            people &= people - _ONE
            total += gain(bitsets, parameters.part_weights, person, met)
            covered |= bitsets.of_person[person]
            chain.fitting[count] = person
            chain.sums[count] = total
            count += _ONE
    chain.counters[WORK] += 10 + 2 * len(chain.free) + 5 * np.int64(count)
    return np.int64(count), total, covered  # type: ignore[return-value]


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
def _move(
    bitsets: Bitsets, chain: ChainState, person: np.uint64, change: int, flags: Flags
) -> Flags:
    for row in range(len(chain.free)):
        chain.free[row] ^= bitsets.housemates[person, row]
    chain.counters[WORK] += 2 * bitsets.codes.shape[1]
    return moved(bitsets, person, change, chain.counts, chain.spare, flags)


@inner
def _sample_shortfalls(bitsets: Bitsets, chain: ChainState) -> None:
    chain.counters[SAMPLES] += 1
    for value in range(len(chain.counts)):
        chain.short[value] += max(bitsets.low[value] - chain.counts[value], 0)
