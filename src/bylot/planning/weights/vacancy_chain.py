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
from bylot.planning.weights.vacancy_parameters import (
    FULL,
    MET,
    OVER,
    TIGHT,
    Bitsets,
    Flags,
    PartWeights,
    avoiding,
    gain,
    moved,
    pack,
    without_member,
)

# Work is counted in ticks, and a step of the chain of swaps takes as long as this many.
_TICKS = 14
_SAMPLE_ONE_IN = 32  # Shortfalls are sampled at one turn in so many.
_ALL = ~np.uint64(0)
_ONE = np.uint64(1)
_PADDING = 16
# The entries of `places`: the members so far, the seat whose turn it is, the chances to find that
# were passed over since the last, and the rows of `out` that are filled.
_PLACES = range(4)
_SEATED, _TURN, _WAIT, _KEPT = _PLACES
# The entries of `counters`, as in `VacancySums`.
_COUNTERS = range(6)
_WORK, _PAIRING, _TURNS, _DEEP, _CHOICES, _SAMPLES = _COUNTERS
# The entries of `masses`: that of all the finds, and the part of a spacing since one was kept.
_MASSES = range(2)
_MASS, _DUE = _MASSES


class VacancyParameters(NamedTuple):
    """What all the chains of a walk share."""

    bitsets: Bitsets
    part_weights: PartWeights
    removal_weight: float
    thinning: int
    """Pairs are looked for at one in so many of the chances to do so."""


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


class _ChainState(NamedTuple):
    """What one chain changes."""

    members: IntArray
    counts: IntArray
    spare: IntArray
    """The seats of each feature that neither a member nor a minimum claims."""
    free: WordArray
    """The people whose households have no seat."""
    flags: WordArray
    places: IntArray
    fitting: IntArray
    sums: FloatArray
    """Of the weights that `fitting` would add, so far."""
    counters: IntArray
    masses: FloatArray
    seated: FloatArray
    short: IntArray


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
        places = np.zeros(len(_PLACES), np.int64)
        places[_SEATED] = len(part)
        self._stream = _padded(stream)
        self._state = _ChainState(
            members=_padded(panel.astype(np.int64)),
            counts=_padded(counts),
            spare=_padded(spare),
            free=_padded(pack(~np.isin(coded.households, coded.households[part]))),
            flags=_padded(flags),
            places=_padded(places),
            fitting=_padded(np.zeros(coded.people, np.int64)),
            sums=_padded(np.zeros(coded.people)),
            counters=_padded(np.zeros(len(_COUNTERS), np.int64)),
            masses=_padded(np.zeros(len(_MASSES))),
            seated=_padded(np.zeros(coded.people)),
            short=_padded(np.zeros(coded.values, np.int64)),
        )

    def advance(
        self, parameters: VacancyParameters, steps: int, spacing: float, out: IntArray
    ) -> int:
        """Work for as long as so many swaps take, and keep a find for each `spacing` of mass.

        Return how many were kept. Those for which `out` has no room are passed over.
        """
        self._state.places[_KEPT] = 0
        _advance(parameters, self._state, steps * _TICKS, spacing, out, self._stream)
        return int(self._state.places[_KEPT])

    def take_sums(self) -> VacancySums:
        """What the chain has seen since this was last called."""
        chain = self._state
        counters = chain.counters.tolist()
        sums = VacancySums(
            steps=counters[_WORK] / _TICKS,
            mass=float(chain.masses[_MASS]),
            seated=chain.seated.copy(),
            pairing=counters[_PAIRING] / _TICKS,
            turns=counters[_TURNS],
            deep=counters[_DEEP],
            choices=counters[_CHOICES],
            samples=counters[_SAMPLES],
            short=chain.short.copy(),
        )
        chain.counters[:] = 0
        chain.seated[:] = 0
        chain.short[:] = 0
        chain.masses[_MASS] = 0
        return sums


def _padded(array: np.ndarray) -> np.ndarray:
    """A copy that shares no cache line with what another thread writes."""
    margin = np.zeros(_PADDING, array.dtype)
    return np.concatenate([margin, array, margin])[_PADDING:-_PADDING]


@kernel
def _advance(
    parameters: VacancyParameters,
    chain: _ChainState,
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
    seated = chain.places[_SEATED]
    turn = chain.places[_TURN]
    end = counters[_WORK] + ticks
    while counters[_WORK] < end:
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
        counters[_TURNS] += 1
        if seated == size - 1:
            counters[_CHOICES] += count
            if counters[_TURNS] % _SAMPLE_ONE_IN == 0:
                _sample_shortfalls(bitsets, chain)
            if count > 1 and covered == _ALL:
                chain.places[_WAIT] += 1
                if chain.places[_WAIT] >= parameters.thinning:
                    chain.places[_WAIT] = 0
                    _find(parameters, chain, seat, count, met, total, spacing, out)
            if drawn < total:
                drawn = _opposite(chain, count, total, leaving, drawn / total)
        else:
            counters[_DEEP] += 1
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
    chain.places[_SEATED] = seated
    chain.places[_TURN] = turn
    chain.flags[FULL], chain.flags[MET], chain.flags[OVER], chain.flags[TIGHT] = flags


@inner
def _fitting(
    parameters: VacancyParameters,
    chain: _ChainState,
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
    chain.counters[_WORK] += 10 + 2 * len(chain.free) + 5 * np.int64(count)
    return np.int64(count), total, covered  # type: ignore[return-value]


@inner
def _uniform(bits: np.uint64) -> float:
    return float(np.int64(bits & np.uint64(0xFFFFFFFF))) * 2.0**-32


@inner
def _opposite(
    chain: _ChainState, count: int, total: float, person: np.uint64, fraction: float
) -> float:
    """The point half a turn of the wheel from this fraction of the way through a person's part."""
    place = 0
    for other in range(count):
        place += chain.fitting[other] < np.int64(person)
    start = chain.sums[np.uint64(max(place - 1, 0))] * (place > 0)
    point = start + fraction * (chain.sums[np.uint64(place)] - start) + total / 2
    return float(point - total * (point >= total))


@inner
def _choose(chain: _ChainState, count: int, drawn: float) -> int:
    """Whoever fits and has this point of the sum of their weights, or −1 if it is beyond them."""
    place = 0
    for other in range(count):
        place += chain.sums[other] <= drawn
    return chain.fitting[np.uint64(place)] if place < count else -1


@inner
def _move(
    bitsets: Bitsets, chain: _ChainState, person: np.uint64, change: int, flags: Flags
) -> Flags:
    for row in range(len(chain.free)):
        chain.free[row] ^= bitsets.housemates[person, row]
    chain.counters[_WORK] += 2 * bitsets.codes.shape[1]
    return moved(bitsets, person, change, chain.counts, chain.spare, flags)


@inner
def _sample_shortfalls(bitsets: Bitsets, chain: _ChainState) -> None:
    chain.counters[_SAMPLES] += 1
    for value in range(len(chain.counts)):
        chain.short[value] += max(bitsets.low[value] - chain.counts[value], 0)


@inner
def _find(
    parameters: VacancyParameters,
    chain: _ChainState,
    seat: np.uint64,
    count: int,
    met: np.uint64,
    total: float,
    spacing: float,
    out: IntArray,
) -> None:
    """Add each panel that two of those who fit would make with all but one seat's member."""
    bitsets = parameters.bitsets
    inverses = parameters.part_weights.inverses
    members = chain.members
    leaving = members[seat]
    work = count * count // 2
    singles = -1.0
    pairs = 0.0
    found = 0.0
    for place in range(1, count):
        one = np.uint64(chain.fitting[place])
        for earlier in range(place):
            other = np.uint64(chain.fitting[earlier])
            if met | bitsets.of_person[one] | bitsets.of_person[other] != _ALL:
                continue
            work += 2 * bitsets.codes.shape[1]
            surplus = _completing(parameters, chain.counts, np.uint64(leaving), one, other)
            if surplus == 0:
                continue
            if singles < 0:
                singles, pairs = _inverse_sums(inverses, members, seat)
            # Each pair's share of the panel is in proportion to its inverse weights.
            shares = pairs + singles * (inverses[one] + inverses[other])
            mass = surplus / ((shares + inverses[one] * inverses[other]) * total)
            chain.seated[one] += mass
            chain.seated[other] += mass
            found += mass
            chain.masses[_DUE] += mass / spacing
            if chain.masses[_DUE] >= 1:
                _keep(chain, seat, one, other, out)
            work += 6
    if found > 0:
        for place in range(len(members) - 1):
            chain.seated[np.uint64(members[place])] += found * (place != np.int64(seat))
        chain.masses[_MASS] += found
        work += 2 * len(members)
    chain.counters[_WORK] += work
    chain.counters[_PAIRING] += work


@inner
def _completing(
    parameters: VacancyParameters,
    counts: IntArray,
    leaving: np.uint64,
    one: np.uint64,
    other: np.uint64,
) -> float:
    """The factors for the surplus that a pair adds, or 0 if it breaks a quota of its values."""
    bitsets = parameters.bitsets
    factor = 1.0
    if bitsets.households[one] == bitsets.households[other]:
        return 0.0
    for feature in range(bitsets.codes.shape[1]):
        old = np.uint64(bitsets.codes[leaving, feature])
        first = np.uint64(bitsets.codes[one, feature])
        second = np.uint64(bitsets.codes[other, feature])
        # The counts with one of them seated, and then with both.
        before = counts[first] + 1 - (first == old)
        after = counts[second] + 1 - (second == old) + (first == second)
        if after > bitsets.high[second] or after < bitsets.low[second]:
            return 0.0
        if first != second and before < bitsets.low[first]:
            return 0.0
        factor *= parameters.part_weights.surplus[first] if before > bitsets.low[first] else 1.0
        factor *= parameters.part_weights.surplus[second] if after > bitsets.low[second] else 1.0
    return factor


@inner
def _inverse_sums(inverses: FloatArray, members: IntArray, seat: np.uint64) -> tuple[float, float]:
    """Of 1 ÷ μ over the members but for one seat's, and of 1 ÷ (μ μ′) over their pairs."""
    singles = 0.0
    pairs = 0.0
    for place in range(len(members) - 1):
        inverse = inverses[np.uint64(members[place])] * (place != np.int64(seat))
        pairs += singles * inverse
        singles += inverse
    return singles, pairs


@inner
def _keep(
    chain: _ChainState, seat: np.uint64, one: np.uint64, other: np.uint64, out: IntArray
) -> None:
    """Put the panel with this pair in `out`, as often as is due."""
    due = chain.masses[_DUE]
    while due >= 1 and chain.places[_KEPT] < len(out):
        row = chain.places[_KEPT]
        for place in range(len(chain.members)):
            out[row, place] = chain.members[place]
        out[row, seat] = one
        out[row, len(chain.members) - 1] = other
        chain.places[_KEPT] += 1
        due -= 1
    chain.masses[_DUE] = due - np.floor(due)
