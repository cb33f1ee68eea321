"""Count the panels that two people would make of a part, as `vacancy_chain` describes."""

import numpy as np

from bylot.core.arrays import IntArray
from bylot.core.kernels import inner
from bylot.planning.weights.lanes import below
from bylot.planning.weights.vacancy_parameters import VacancyParameters, surplus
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
    short = below(chain.counts, bitsets.low)
    two_short = below(chain.counts, bitsets.low_less_one)
    last_seats = ~below(chain.counts, bitsets.high_less_one)
    work = 4 + 2 * count + count * count // 4
    for place in range(1, count):
        one = np.uint64(chain.fitting[place])
        own = bitsets.of_person[one]
        if two_short & ~own:
            continue
        needed = short & ~own | two_short
        decisive = needed | last_seats & own
        for earlier in range(place):
            other = np.uint64(chain.fitting[earlier])
            if bitsets.of_person[other] & decisive != needed:
                continue
            if bitsets.households[one] == bitsets.households[other]:
                continue
            # The second seat passes a minimum that the first has just met.
            passed = own & bitsets.of_person[other] & short & ~two_short
            gain = chain.gains[place] * chain.gains[earlier]
            gain *= surplus(parameters.part_weights, passed)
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
