"""Count the panels that two people would make of a part, as `vacancy_chain` describes."""

import numpy as np

from bylot.core.arrays import IntArray
from bylot.core.kernels import inner
from bylot.planning.weights.lanes import below
from bylot.planning.weights.vacancy_parameters import Bitsets, VacancyParameters, surplus
from bylot.planning.weights.vacancy_state import (
    DUE,
    KEPT,
    MASS,
    PAIRING,
    PAIRS,
    SINGLES,
    WORK,
    ChainState,
)


@inner
def find_panels(
    parameters: VacancyParameters,
    chain: ChainState,
    count: int,
    total: float,
    spacing: float,
    out: IntArray,
) -> None:
    """Add each panel that two of those who fit would make with the members."""
    bitsets = parameters.bitsets
    shares = parameters.part_weights.shares
    # The first word of values is enough to refuse nearly all pairs.
    short, two_short, last_seats = _needs(bitsets, chain, 0)
    work = 4 + 2 * count + count * count // 4
    for place in range(1, count):
        one = np.uint64(chain.fitting[place])
        own = bitsets.of_person[one, 0]
        if two_short & ~own:
            continue
        needed = short & ~own | two_short
        decisive = needed | last_seats & own
        for earlier in range(place):
            other = np.uint64(chain.fitting[earlier])
            if bitsets.of_person[other, 0] & decisive != needed:
                continue
            gain = chain.gains[place] * chain.gains[earlier]
            gain *= _together(parameters, chain, one, other)
            share = shares[one] * shares[other]
            others = chain.places[PAIRS] + chain.places[SINGLES] * (shares[one] + shares[other])
            mass = gain * share / ((others + share) * total)
            chain.seated[one] += mass
            chain.seated[other] += mass
            chain.masses[MASS] += mass
            chain.masses[DUE] += mass / spacing
            if chain.masses[DUE] >= 1:
                _keep(chain, one, other, out)
            work += 6
    chain.counters[WORK] += work
    chain.counters[PAIRING] += work


@inner
def _needs(bitsets: Bitsets, chain: ChainState, row: int) -> tuple[np.uint64, np.uint64, np.uint64]:
    """The values of one word that need a seat, that need two, and that have no room for two."""
    counts = chain.counts[row]
    return (
        below(counts, bitsets.low[row]),
        below(counts, bitsets.low_less_one[row]),
        ~below(counts, bitsets.high_less_one[row]),
    )


@inner
def _together(
    parameters: VacancyParameters, chain: ChainState, one: np.uint64, other: np.uint64
) -> float:
    """A pair's gain over the product of its people's own, or 0 if it completes no panel."""
    bitsets = parameters.bitsets
    if bitsets.households[one] == bitsets.households[other]:
        return 0.0
    factor = 1.0
    for row in range(len(bitsets.words)):
        short, two_short, last_seats = _needs(bitsets, chain, row)
        either = bitsets.of_person[one, row] | bitsets.of_person[other, row]
        both = bitsets.of_person[one, row] & bitsets.of_person[other, row]
        if short & ~either | two_short & ~both | last_seats & both:
            return 0.0
        # The second passes a minimum that the first has just met.
        factor *= surplus(parameters, row, both & short & ~two_short)
    return factor


@inner
def _keep(chain: ChainState, one: np.uint64, other: np.uint64, out: IntArray) -> None:
    """Put the panel with this pair in `out`, as often as is due."""
    due = chain.masses[DUE]
    size = len(chain.members)
    while due >= 1 and chain.places[KEPT] < len(out):
        row = chain.places[KEPT]
        for place in range(size - 2):
            out[row, place] = chain.members[place]
        out[row, size - 2] = one
        out[row, size - 1] = other
        chain.places[KEPT] += 1
        due -= 1
    chain.masses[DUE] = due - np.floor(due)
