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
from bylot.core.kernels import inner, kernel
from bylot.planning.weights.lanes import LANES, aligned, to_lanes
from bylot.planning.weights.vacancy_finds import find_panels
from bylot.planning.weights.vacancy_moves import list_fitting, move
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
_TICKS = 12
_SAMPLE_ONE_IN = 32  # Shortfalls are sampled at one turn in so many.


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
        sets = aligned(np.zeros((len(SETS), len(pack(counts > 0))), np.uint64))
        self._values = coded.values
        self._stream = aligned(stream)
        self._state = ChainState(
            members=aligned(panel.astype(np.int64)),
            counts=to_lanes(counts),
            spare=aligned(np.append(spare[loose_features(coded)], -1)),
            free=aligned(free),
            places=aligned(places),
            sets=sets,
            closed=sets[CLOSED].view(np.uint8),
            words=aligned(np.zeros(2 * len(free), np.uint64)),
            fitting=aligned(np.zeros(coded.people, np.int64)),
            gains=aligned(np.zeros(coded.people)),
            sums=aligned(np.zeros(coded.people)),
            counters=aligned(np.zeros(len(COUNTERS), np.int64)),
            masses=aligned(np.zeros(len(MASSES))),
            seated=aligned(np.zeros(coded.people)),
            short=aligned(to_lanes(0 * counts).astype(np.int64)),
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
            short=chain.short.ravel()[: self._values].copy(),
        )
        chain.counters[:] = 0
        chain.seated[:] = 0
        chain.short[:] = 0
        chain.masses[MASS] = 0
        return sums

    @property
    def _members(self) -> IntArray:
        return self._state.members[: self._state.places[SEATED]]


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
        move(parameters, chain, leaving, -1)
        count, total, uncovered = list_fitting(parameters, chain)
        drawn = _uniform(bits) * (total + (parameters.removal_weight if seated > 0 else 0.0))
        counters[TURNS] += 1
        if seated == size - 2:
            counters[CHOICES] += count
            if count > 1 and uncovered == 0:
                chain.places[WAIT] += 1
                if chain.places[WAIT] >= parameters.thinning:
                    chain.places[WAIT] = 0
                    find_panels(parameters, chain, count, total, spacing, out)
            if count > 1 and drawn < total:
                drawn = _opposite(chain, count, total, leaving, drawn / total)
        else:
            counters[DEEP] += 1
        joining = _choose(chain, count, drawn)
        while joining >= 0:
            members[np.uint64(seated)] = joining
            seated += 1
            move(parameters, chain, np.uint64(joining), 1)
            if seated == size - 1:
                members[np.uint64(seated - 1)] = members[np.uint64(turn)]
                members[np.uint64(turn)] = joining
                break
            count, total, _ = list_fitting(parameters, chain)
            drawn = _uniform(word(stream)) * (total + parameters.removal_weight)
            joining = _choose(chain, count, drawn)
    chain.places[SEATED] = seated
    chain.places[TURN] = turn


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
def _sample_shortfalls(bitsets: Bitsets, chain: ChainState) -> None:
    chain.counters[SAMPLES] += 1
    for row in range(len(bitsets.words)):
        for lane in range(LANES):
            chain.short[row, lane] += max(bitsets.low[row, lane] - chain.counts[row, lane], 0)
