"""Count the panels that two people would make of a part, as `vacancy_chain` describes."""

import numpy as np

from bylot.core.arrays import FloatArray, IntArray
from bylot.core.kernels import inner
from bylot.planning.weights.vacancy_state import (
    ALL,
    DUE,
    KEPT,
    MASS,
    PAIRING,
    WORK,
    ChainState,
    VacancyParameters,
)


@inner
def find_panels(
    parameters: VacancyParameters,
    chain: ChainState,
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
            if met | bitsets.of_person[one] | bitsets.of_person[other] != ALL:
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
            chain.masses[DUE] += mass / spacing
            if chain.masses[DUE] >= 1:
                _keep(chain, seat, one, other, out)
            work += 6
    if found > 0:
        for place in range(len(members) - 1):
            chain.seated[np.uint64(members[place])] += found * (place != np.int64(seat))
        chain.masses[MASS] += found
        work += 2 * len(members)
    chain.counters[WORK] += work
    chain.counters[PAIRING] += work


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
    chain: ChainState, seat: np.uint64, one: np.uint64, other: np.uint64, out: IntArray
) -> None:
    """Put the panel with this pair in `out`, as often as is due."""
    due = chain.masses[DUE]
    while due >= 1 and chain.places[KEPT] < len(out):
        row = chain.places[KEPT]
        for place in range(len(chain.members)):
            out[row, place] = chain.members[place]
        out[row, seat] = one
        out[row, len(chain.members) - 1] = other
        chain.places[KEPT] += 1
        due -= 1
    chain.masses[DUE] = due - np.floor(due)
