"""One Metropolis-Hastings chain on sets of people (procedure-walk.md, "A step").

A state is a set S of k people, no two of one household. It need not meet the quotas. Its weight is

    W(S) = Π μ over its people × Π λ ** d over the values,

where d is the number of seats by which the value misses its quota, and λ is its leniency on that
side. A valid panel has W = Π μ.

**A step is reversible for W.** It proposes S′, in which j has the seat of a uniform member i. Let
nᵢ be the length of i's list of neighbours, and m the number of times that j is in it. The graph is
symmetric, so i is m times in j's. A step is of one of two kinds, whose odds do not depend on S:

============  ================  ================  ==============================
j is uniform  q(S → S′)         q(S′ → S)         Accepted with probability
============  ================  ================  ==============================
in the pool   1 ÷ (k × n)       1 ÷ (k × n)       min(1, W(S′) ÷ W(S))
in i's list   m ÷ (k × nᵢ)      m ÷ (k × nⱼ)      min(1, W(S′) ÷ W(S) × nᵢ ÷ nⱼ)
============  ================  ================  ==============================

In both, the flow W(S) × q(S → S′) × acceptance is min(W(S) × q(S → S′), W(S′) × q(S′ → S)). That is
the same in the other direction, which is detailed balance. nᵢ ÷ nⱼ is the Hastings factor. A
proposal that is no state is refused, and a refusal moves no weight.

**Rounding.** `coin` is exact, and its chance comes from a few products and quotients for each
feature, so its error is relative. The product can leave the range of a double only in a move to or
from a set whose Π λ ** d is under 2⁻⁹⁰⁰. That is a round number which leaves room, above the least
normal double of 2⁻¹⁰²², for the ratios of μ (2⁴⁰ at most) and of n (2¹⁷).
"""

from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bylot.core.arrays import FloatArray, IndexArray, IntArray, WordArray
from bylot.core.canonical.coded import Coded
from bylot.core.canonical.randomness import below, coin
from bylot.core.kernels import inner, kernel
from bylot.core.progress import Run
from bylot.procedure.walk.neighbours import Neighbours

# Frozen (steps 1 and 2). One step in this many proposes anyone in the pool, so that every state can
# be reached even if the graph of neighbours falls into pieces.
_UNIFORM_ONE_IN = 32

STEPS_A_CALL = 1_000_000
"""Speed only: the steps between looks at Ctrl-C."""
_PADDING = 16  # Speed only: unused words that keep two threads' writes off one cache line.

NEVER = 2**62
"""A spacing that no count reaches."""

UNDER, OVER = range(2)  # The columns of `leniency` and `outside`.
REMOVE, ADD = range(2)  # The columns of `ratios`.
# The entries of `counters`. The third is the visits since a panel was kept. The last is Σ d, which
# is 0 just when the set is a valid panel.
_COUNTERS = range(4)
_STEPS, _VISITS, _SINCE_KEPT, _DISTANCE = _COUNTERS


class ChainParameters(NamedTuple):
    """The read-only arrays that all the chains of a walk share."""

    codes: IndexArray
    households: IndexArray
    low: IntArray
    high: IntArray
    first: IntArray
    partners: IndexArray
    """As in `Coded` and `Neighbours`."""
    weights: FloatArray
    """μ."""
    weight_per_neighbour: FloatArray
    """μᵢ ÷ nᵢ. The quotient of j's and i's is μⱼ ÷ μᵢ times the Hastings factor."""
    leniency: FloatArray
    """λ, at `[value, UNDER]` and `[value, OVER]`."""


def chain_parameters(
    coded: Coded, neighbours: Neighbours, weights: FloatArray, leniency: FloatArray
) -> ChainParameters:
    """Gather a problem, its graph, a law and a tuning, in the types that the kernel takes."""
    return ChainParameters(
        codes=np.array(coded.codes, np.int32, order="C"),
        households=coded.households.astype(np.int32),
        low=np.array(coded.low),
        high=np.array(coded.high),
        first=neighbours.first,
        partners=neighbours.partners,
        weights=weights.astype(np.float64),
        weight_per_neighbour=weights / np.diff(neighbours.first),
        leniency=np.array(leniency, np.float64),
    )


class _ChainState(NamedTuple):
    """The arrays that one chain changes."""

    members: IntArray
    counts: IntArray
    """The members who have each value."""
    taken: NDArray[np.uint8]
    """Whether each household has a member."""
    ratios: FloatArray
    """By how much Π λ ** d changes with one seat less or more of each value."""
    counters: IntArray
    seated: IntArray
    outside: IntArray
    """The sums for `ChainStatistics`, which no step reads. So that they need no work while nothing
    changes, the time is subtracted when a spell begins and added when it ends."""


class ChainStatistics(NamedTuple):
    """Sums over a stretch of one chain. Tuning uses them, and the procedure reads only `visits`."""

    steps: int
    visits: int
    seated: IntArray
    """The visits at which each person had a seat."""
    outside: IntArray
    """The steps that each value spent `UNDER` its minimum and `OVER` its maximum."""

    @staticmethod
    def total(parts: "list[ChainStatistics]") -> "ChainStatistics":
        return ChainStatistics(*map(sum, zip(*parts, strict=True)))  # type: ignore[arg-type]


class Chain:
    """One chain. What it does depends on its stream, not on how its steps are divided into calls.

    Parameters
    ----------
    coded : Coded
        The problem.
    panel : IntArray
        The first state: k people of different households, in the order of their seats.
    state : WordArray
        The chain's own stream.
    """

    def __init__(self, coded: Coded, panel: IntArray, state: WordArray) -> None:
        self.members = panel.astype(np.int64)
        self._stream = np.concatenate([state, np.zeros(_PADDING, np.uint64)])
        counts = coded.counts(panel)
        taken = np.zeros(coded.people, np.uint8)
        taken[coded.households[panel]] = 1
        counters = np.zeros(len(_COUNTERS) + _PADDING, np.int64)
        misses = np.maximum(coded.low - counts, counts - coded.high)
        counters[_DISTANCE] = np.maximum(misses, 0).sum()
        self._state = _ChainState(
            members=self.members,
            counts=counts,
            taken=taken,
            ratios=np.empty((coded.values, 2)),
            counters=counters,
            seated=np.zeros(coded.people, np.int64),
            outside=np.zeros((coded.values, 2), np.int64),
        )

    def advance(self, parameters: ChainParameters, steps: int, spacing: int, out: IntArray) -> int:
        """Keep every `spacing`-th visit in `out`, until it is full or `steps` are spent.

        Return how many were kept. The next call goes on from the very same state and count.
        """
        return _advance(parameters, self._state, steps, spacing, out, self._stream)

    def take_steps(self, parameters: ChainParameters, steps: int) -> None:
        """Take this many steps and keep nothing. Visits count towards a panel from here on."""
        self.advance(parameters, steps, NEVER, np.empty((1, len(self.members)), np.int64))
        self._state.counters[_SINCE_KEPT] = 0

    def take_statistics(self) -> ChainStatistics:
        """Return the sums since this was last called, and start them again."""
        state = self._state
        steps = int(state.counters[_STEPS])
        visits = int(state.counters[_VISITS])
        state.seated[self.members] += visits
        found = ChainStatistics(
            steps, visits, seated=state.seated.copy(), outside=state.outside.copy()
        )
        state.seated[:] = 0
        state.outside[:] = 0
        state.counters[_STEPS] = 0
        state.counters[_VISITS] = 0
        return found


def run_chains(
    chains: list[Chain], parameters: ChainParameters, steps: int, run: Run
) -> list[ChainStatistics]:
    """Take this many steps with each chain, on all threads, and return each one's sums."""
    chains[0].take_steps(parameters, 0)  # Any compiling happens here, where Ctrl-C reaches it.
    for done in range(0, steps, STEPS_A_CALL):
        now = min(STEPS_A_CALL, steps - done)
        run.each(partial(Chain.take_steps, parameters=parameters, steps=now), chains)
    return [chain.take_statistics() for chain in chains]


# The kernels make indices unsigned only for speed: Numba then does not test for negative ones.


@kernel
def _advance(
    parameters: ChainParameters,
    chain: _ChainState,
    steps: int,
    spacing: int,
    out: IntArray,
    stream: WordArray,
) -> int:
    """The loop of `Chain.advance`. Its numbers are those of the specification's steps."""
    members = chain.members
    step = chain.counters[_STEPS]
    visits = chain.counters[_VISITS]
    since_kept = chain.counters[_SINCE_KEPT]
    distance = chain.counters[_DISTANCE]
    for value in range(len(chain.counts)):
        _update_ratios(parameters, chain.ratios, value, chain.counts[value])
    _add_time_outside(parameters, chain, -step)

    kept = 0
    end = step + steps
    while step < end and kept < len(out):
        # 1. One uniform number gives the seat and, independently, the kind of step.
        drawn = np.uint64(below(stream, len(members) * _UNIFORM_ONE_IN))
        seat, kind = divmod(drawn, np.uint64(_UNIFORM_ONE_IN))
        leaving = np.uint64(members[seat])

        # 2. The newcomer, and the part of the acceptance ratio that is not about quotas.
        if kind == 0:
            joining = np.uint64(below(stream, len(parameters.codes)))
            numerator = parameters.weights[joining]
            denominator = parameters.weights[leaving]
        else:
            joining = _uniform_neighbour(parameters, leaving, stream)
            numerator = parameters.weight_per_neighbour[joining]
            denominator = parameters.weight_per_neighbour[leaving]

        # 3. Only another state may be proposed.
        old_home = np.uint64(parameters.households[leaving])
        new_home = np.uint64(parameters.households[joining])
        if not chain.taken[new_home] or (new_home == old_home and joining != leaving):
            # 4 and 5. Metropolis and Hastings's rule.
            numerator = _times_ratios(numerator, parameters.codes, chain.ratios, leaving, joining)
            if coin(stream, numerator / denominator):
                members[seat] = joining
                chain.taken[old_home] = 0
                chain.taken[new_home] = 1
                chain.seated[leaving] += visits
                chain.seated[joining] -= visits
                distance += _swap_counts(parameters, chain, leaving, joining, step)

        # A refused step is a visit too. Counting only moves would favour panels easy to leave.
        is_visit = distance == 0
        step += 1
        visits += is_visit
        since_kept += is_visit
        if since_kept >= spacing:
            for place in range(len(members)):
                out[kept, place] = members[place]
            kept += 1
            since_kept = 0

    _add_time_outside(parameters, chain, step)
    chain.counters[_STEPS] = step
    chain.counters[_VISITS] = visits
    chain.counters[_SINCE_KEPT] = since_kept
    chain.counters[_DISTANCE] = distance
    return kept


@inner
def _uniform_neighbour(
    parameters: ChainParameters, person: np.uint64, stream: WordArray
) -> np.uint64:
    """The person at a uniform place of this person's list."""
    first = parameters.first[person]
    length = parameters.first[person + np.uint64(1)] - first
    return np.uint64(parameters.partners[np.uint64(first + below(stream, length))])


@inner
def _times_ratios(
    product: float, codes: IndexArray, ratios: FloatArray, leaving: np.uint64, joining: np.uint64
) -> float:
    """Multiply by the change in Π λ ** d that a swap would make, one feature at a time."""
    for feature in range(codes.shape[1]):
        old = np.uint64(codes[leaving, feature])
        new = np.uint64(codes[joining, feature])
        # The factor is exactly 1 where the two agree. A branch would be slower.
        differs = np.float64(old != new)
        product *= ratios[old, REMOVE] * ratios[new, ADD] * differs + (1 - differs)
    return product


@inner
def _update_ratios(parameters: ChainParameters, ratios: FloatArray, value: int, count: int) -> None:
    """Set the Metropolis ratios for removing and adding one seat of a value.

    Each is λ if the change takes the count further from the quota, 1 ÷ λ if it brings it nearer,
    and 1 if the count is within the quota both before and after.
    """
    under = parameters.leniency[value, UNDER]
    over = parameters.leniency[value, OVER]
    low = parameters.low[value]
    high = parameters.high[value]
    ratios[value, REMOVE] = under if count <= low else (1 / over if count > high else 1.0)
    ratios[value, ADD] = over if count >= high else (1 / under if count < low else 1.0)


@inner
def _swap_counts(
    parameters: ChainParameters,
    chain: _ChainState,
    leaving: np.uint64,
    joining: np.uint64,
    step: int,
) -> int:
    """Bring the counts and their ratios up to date after a swap. Return the change in Σ d."""
    further = 0
    for feature in range(parameters.codes.shape[1]):
        old = parameters.codes[leaving, feature]
        new = parameters.codes[joining, feature]
        if old == new:
            continue
        for value, change in ((old, -1), (new, 1)):
            low = parameters.low[value]
            high = parameters.high[value]
            before = chain.counts[value]
            after = before + change
            chain.counts[value] = after
            further += max(low - after, after - high, 0) - max(low - before, before - high, 0)
            chain.outside[value, UNDER] += step * (int(before < low) - int(after < low))
            chain.outside[value, OVER] += step * (int(before > high) - int(after > high))
            _update_ratios(parameters, chain.ratios, value, after)
    return further


@inner
def _add_time_outside(parameters: ChainParameters, chain: _ChainState, time: int) -> None:
    """Add to the sum of each side of a quota that is now missed."""
    for value in range(len(chain.counts)):
        chain.outside[value, UNDER] += time * (chain.counts[value] < parameters.low[value])
        chain.outside[value, OVER] += time * (chain.counts[value] > parameters.high[value])
