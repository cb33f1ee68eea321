"""Who fits into a part, and how its state changes when someone joins or leaves."""

import numpy as np

from bylot.core.kernels import inner, lowest_bit
from bylot.planning.weights.lanes import below, recount
from bylot.planning.weights.vacancy_parameters import (
    VacancyParameters,
    surplus,
)
from bylot.planning.weights.vacancy_state import (
    CLOSED,
    MASS,
    MET,
    PAIRS,
    SINGLES,
    WORK,
    ChainState,
)

_NONE = np.uint64(0)
_ONE = np.uint64(1)


@inner
def list_fitting(parameters: VacancyParameters, chain: ChainState) -> tuple[int, float, np.uint64]:
    """List who fits. Return their number and weight, and some short values that they all lack."""
    bitsets = parameters.bitsets
    for row in range(len(bitsets.words)):
        roomy = below(chain.counts[row], bitsets.low[row])
        chain.sets[MET, row] = ~roomy
        feature = _NONE
        while chain.spare[feature] >= 0:
            roomy |= bitsets.of_loose[feature, row] * np.uint64(chain.spare[feature] > 0)
            feature += _ONE
        chain.sets[CLOSED, row] = ~(roomy & below(chain.counts[row], bitsets.high[row]))

    # Only words with someone in them are kept, so that one loop with no other branch lists all.
    words = chain.words
    end = _NONE
    for row in range(len(chain.free)):
        people = chain.free[row]
        for byte in range(8 * len(bitsets.words)):
            people &= bitsets.without[row, np.uint64(256 * byte) + chain.closed[byte]]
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
        for row in range(len(bitsets.words)):
            gain *= surplus(parameters, row, bitsets.of_person[person, row] & chain.sets[MET, row])
        total += gain
        uncovered &= ~bitsets.of_person[person, 0]
        chain.fitting[count] = person
        chain.gains[count] = gain
        chain.sums[count] = total
        count += _ONE
    chain.counters[WORK] += (20 + len(chain.free)) * len(bitsets.words) + 3 * np.int64(count)
    return np.int64(count), total, uncovered  # type: ignore[return-value]


@inner
def move(parameters: VacancyParameters, chain: ChainState, person: np.uint64, change: int) -> None:
    """Seat a person if `change` is 1, and unseat them if it is −1."""
    bitsets = parameters.bitsets
    for row in range(len(bitsets.words)):
        own = bitsets.of_person[person, row]
        if change < 0:
            recount(chain.counts[row], _NONE, own)
        passed = own & ~below(chain.counts[row], bitsets.low[row])
        if change > 0:
            recount(chain.counts[row], own, _NONE)
        feature = _NONE
        while chain.spare[feature] >= 0:
            chain.spare[feature] -= change * (passed & bitsets.of_loose[feature, row] != 0)
            feature += _ONE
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
