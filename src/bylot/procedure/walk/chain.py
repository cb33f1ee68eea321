"""A Metropolis chain on sets of people, watched on the valid panels.

Its stationary weight is Π μ × Π leniency ** (distance from the quota), over sets with at most one
person of each household. On valid panels that is Π μ. A *visit* is every step that ends on a valid
panel, whether or not it moved, so the chain of visits is stationary for the wanted law.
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

STEPS_A_CALL = 1_000_000

_ANYONE = 32  # One step in this many proposes any outsider, which connects all sets.
_STEPS, _VISITS, _WAIT, _DISTANCE = range(4)


class ChainParameters(NamedTuple):
    """What all the chains of a walk share."""

    codes: IndexArray
    households: IndexArray
    low: IntArray
    high: IntArray
    first: IntArray
    partners: IndexArray
    weights: FloatArray
    pull: FloatArray
    """μ over the number of neighbours, which holds the Hastings factor."""
    leniency: FloatArray
    """exp(−β) of each value: `[value, 0]` under its minimum and `[value, 1]` over its maximum."""


def chain_parameters(
    coded: Coded, neighbours: Neighbours, weights: FloatArray, leniency: FloatArray
) -> ChainParameters:
    """The ground for a law and a tuning."""
    return ChainParameters(
        np.array(coded.codes, np.int32, order="C"),
        coded.households.astype(np.int32),
        np.array(coded.low),
        np.array(coded.high),
        *neighbours,
        weights.astype(np.float64),
        weights / np.diff(neighbours.first),
        np.array(leniency, np.float64),
    )


class Chain:
    """One chain's state. What it does depends on its stream, not on how its steps are divided."""

    def __init__(self, coded: Coded, panel: IntArray, state: WordArray) -> None:
        self.members = panel.astype(np.int64)
        # Padding keeps what two threads write off the same cache line.
        self._state = np.concatenate([state, np.zeros(16, np.uint64)])
        self._counts = coded.counts(panel)
        self._taken = np.zeros(coded.people, np.uint8)
        self._taken[coded.households[panel]] = 1
        self._clock = np.zeros(24, np.int64)
        misses = np.maximum(coded.low - self._counts, self._counts - coded.high)
        self._clock[_DISTANCE] = np.maximum(misses, 0).sum()
        self._factors = np.empty((coded.values, 2))
        self._seated = np.zeros(coded.people, np.int64)
        self._outside = np.zeros((coded.values, 2), np.int64)

    def advance(self, ground: ChainParameters, steps: int, spacing: int, out: IntArray) -> int:
        """Keep every `spacing`-th visit in `out` until it is full or `steps` are spent.

        Return how many were kept.
        """
        arrays = (self._counts, self._taken, self._clock, self._factors, self._seated)
        return _advance(
            ground, self.members, *arrays, self._outside, steps, spacing, out, self._state
        )

    def roam(self, ground: ChainParameters, steps: int) -> None:
        """Take this many steps and keep nothing."""
        self.advance(ground, steps, 2**62, np.empty((1, len(self.members)), np.int64))
        self._clock[_WAIT] = 0

    def tallies(self) -> "Tallies":
        """What the chain has seen since this was last called."""
        steps, visits = self._clock[[_STEPS, _VISITS]].tolist()
        self._seated[self.members] += visits
        found = Tallies(steps, visits, self._seated.copy(), self._outside.copy())
        self._seated[:] = self._outside[:] = self._clock[[_STEPS, _VISITS]] = 0
        return found


class Tallies(NamedTuple):
    """Sums over a stretch of one chain."""

    steps: int
    visits: int
    seated: IntArray
    """The visits at which each person had a seat."""
    outside: IntArray
    """The steps that each count spent under its minimum and over its maximum."""

    @staticmethod
    def total(parts: "list[Tallies]") -> "Tallies":
        return Tallies(*map(sum, zip(*parts, strict=True)))  # type: ignore[arg-type]


def roam_all(chains: list[Chain], ground: ChainParameters, steps: int, run: Run) -> list[Tallies]:
    """Take this many steps with each chain, on all threads, and return what each has seen."""
    chains[0].roam(ground, 0)  # Any compiling happens in this thread, where Ctrl-C reaches it.
    for done in range(0, steps, STEPS_A_CALL):
        run.each(partial(Chain.roam, ground=ground, steps=min(STEPS_A_CALL, steps - done)), chains)
    return [chain.tallies() for chain in chains]


@inner
def _price(ground: ChainParameters, factors: FloatArray, value: int, count: int) -> None:
    """Set the factors in the stationary weight for one seat less and one more of a value."""
    under = ground.leniency[value, 0]
    over = ground.leniency[value, 1]
    low = ground.low[value]
    high = ground.high[value]
    factors[value, 0] = under if count <= low else (1 / over if count > high else 1.0)
    factors[value, 1] = over if count >= high else (1 / under if count < low else 1.0)


@kernel
def _advance(
    ground: ChainParameters,
    members: IntArray,
    counts: IntArray,
    taken: NDArray[np.uint8],
    clock: IntArray,
    factors: FloatArray,
    seated: IntArray,
    outside: IntArray,
    steps: int,
    spacing: int,
    out: IntArray,
    state: WordArray,
) -> int:
    codes = ground.codes
    low = ground.low
    high = ground.high
    step = clock[_STEPS]
    visits = clock[_VISITS]
    wait = clock[_WAIT]
    distance = clock[_DISTANCE]
    for value in range(len(counts)):
        _price(ground, factors, value, counts[value])
        outside[value, 0] -= step * (counts[value] < low[value])
        outside[value, 1] -= step * (counts[value] > high[value])
    kept = 0
    end = step + steps
    while step < end and kept < len(out):
        seat, kind = divmod(np.uint64(below(state, len(members) * _ANYONE)), np.uint64(_ANYONE))
        leaving = np.uint64(members[seat])
        if kind == 0:
            joining = np.uint64(below(state, len(codes)))
            gained = ground.weights[joining]
            lost = ground.weights[leaving]
        else:
            first = ground.first[leaving]
            edge = first + below(state, ground.first[leaving + np.uint64(1)] - first)
            joining = np.uint64(ground.partners[np.uint64(edge)])
            gained = ground.pull[joining]
            lost = ground.pull[leaving]
        left = np.uint64(ground.households[leaving])
        entered = np.uint64(ground.households[joining])
        if not taken[entered] or (entered == left and joining != leaving):
            for feature in range(codes.shape[1]):
                old = np.uint64(codes[leaving, feature])
                new = np.uint64(codes[joining, feature])
                differs = np.float64(old != new)
                gained *= factors[old, 0] * factors[new, 1] * differs + (1 - differs)
            if coin(state, gained / lost):
                members[seat] = joining
                taken[left] = 0
                taken[entered] = 1
                seated[leaving] += visits
                seated[joining] -= visits
                for feature in range(codes.shape[1]):
                    if codes[leaving, feature] == codes[joining, feature]:
                        continue
                    for value, change in (
                        (codes[leaving, feature], -1),
                        (codes[joining, feature], 1),
                    ):
                        before = counts[value]
                        after = counts[value] + change
                        counts[value] = after
                        distance += max(low[value] - after, after - high[value], 0)
                        distance -= max(low[value] - before, before - high[value], 0)
                        under = int(before < low[value]) - int(after < low[value])
                        over = int(before > high[value]) - int(after > high[value])
                        outside[value, 0] += step * under
                        outside[value, 1] += step * over
                        _price(ground, factors, value, after)
        step += 1
        visits += distance == 0
        wait += distance == 0
        if wait >= spacing:
            for place in range(len(members)):
                out[kept, place] = members[place]
            kept = kept + 1
            wait = 0
    for value in range(len(counts)):
        outside[value, 0] += step * (counts[value] < low[value])
        outside[value, 1] += step * (counts[value] > high[value])
    clock[_STEPS] = step
    clock[_VISITS] = visits
    clock[_WAIT] = wait
    clock[_DISTANCE] = distance
    return kept
