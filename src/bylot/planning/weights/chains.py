"""The chains that measure chances during a fit: of swaps, or of vacancies where quotas are tight.

Their streams are pilot streams, so what they see depends on no seed, counters or thread.
"""

import math
from typing import NamedTuple, Protocol

import numpy as np

from bylot.core.arrays import FloatArray, IntArray, WordArray
from bylot.core.canonical.coded import Coded
from bylot.core.canonical.randomness import stream
from bylot.core.progress import Run
from bylot.planning.walk.tuning import COARSE_STEP, LENIENCY_BITS, TIGHT_SHARE, Penalties
from bylot.planning.weights.target_marginals import TargetMarginals, round_to_bits
from bylot.planning.weights.vacancy_chain import VacancyChain, VacancySums
from bylot.planning.weights.vacancy_parameters import inexact_first
from bylot.planning.weights.vacancy_tuning import VacancyTuning, suits_vacancies
from bylot.procedure.walk.chain import NEVER, Chain, ChainStatistics, chain_parameters
from bylot.procedure.walk.neighbours import find_neighbours

CHAINS = 8

# Lower than the walk's own: most quotas of a face are exact, and less similar swaps suit those.
_MISMATCH_PENALTY = 15.0
_MOST_CHOICES = 24  # Where more people fit two vacancies, swaps are quicker.
_PILOT_ROUNDS = 6
_PILOT_STEPS = 20_000
_FULL_ODDS = 0.7  # Of the vacancy being in a household that must have a seat.
_MOST_BOOST = 20.0
_LIKELY_BOOST = 6.0


class ChainSums(NamedTuple):
    """Sums over a stretch of one chain. A panel's expected mass is in proportion to Π μ."""

    steps: float
    mass: float
    seated: FloatArray
    """The mass of the panels in which each person has a seat."""


class Chains(Protocol):
    """`CHAINS` chains of one kind. Work is counted in steps of the chain of swaps."""

    def set_weights(self, weights: FloatArray) -> None:
        """From now on walk for these weights, with the present tuning."""

    def advance(self, number: int, steps: int, spacing: float) -> IntArray:
        """Advance one chain, and return a panel for each `spacing` of mass."""

    def take_sums(self) -> list[ChainSums]:
        """What each chain has seen since this was last called."""

    def adapt(self, step_size: float) -> bool:
        """Tune by the last sums, from the next `set_weights` on. True if the tuning was near."""

    def restart_lost(self) -> None:
        """Start afresh the chains whose last sums had no panel."""


def choose_chains(
    marginals: TargetMarginals, starts: IntArray, weights: FloatArray, run: Run
) -> Chains:
    """The kind that should be quicker on this face. They start from valid panels in `starts`."""
    spread = starts[np.arange(CHAINS) * len(starts) // CHAINS]
    if suits_vacancies(marginals.coded):
        chains = VacancyChains(marginals, spread)
        if chains.pilot(weights, run) <= _MOST_CHOICES:
            return chains
    return SwapChains(marginals.coded, spread, weights, run)


def run_all(chains: Chains, weights: FloatArray, steps: int, run: Run) -> list[ChainSums]:
    """Take this many steps with each chain, on all threads, and keep no panel."""
    chains.set_weights(weights)
    chains.advance(0, 0, math.inf)  # Any compiling happens in this thread, where Ctrl-C reaches it.
    run.each(lambda number: chains.advance(number, steps, math.inf), range(CHAINS))
    return chains.take_sums()


class SwapChains:
    """The chain that also draws panels."""

    def __init__(self, coded: Coded, starts: IntArray, weights: FloatArray, run: Run) -> None:
        self._coded = coded
        self._starts = starts
        self._made = 0
        self._neighbours = find_neighbours(coded, run, _MISMATCH_PENALTY)
        self._penalties = Penalties(coded, weights, TIGHT_SHARE)
        self._chains = [self._new_chain(panel) for panel in starts]
        self._last: list[ChainStatistics] = []

    def set_weights(self, weights: FloatArray) -> None:
        leniency = round_to_bits(self._penalties.leniency, LENIENCY_BITS)
        self._parameters = chain_parameters(self._coded, self._neighbours, weights, leniency)

    def advance(self, number: int, steps: int, spacing: float) -> IntArray:
        chain = self._chains[number]
        if spacing == math.inf:
            chain.take_steps(self._parameters, steps)
            return self._starts[:0]
        out = np.empty((steps // math.ceil(spacing) + 2, self._coded.size), np.int64)
        return out[: chain.advance(self._parameters, steps, math.ceil(spacing), out)].copy()

    def take_sums(self) -> list[ChainSums]:
        self._last = [chain.take_statistics() for chain in self._chains]
        return [
            ChainSums(part.steps, part.visits, part.seated.astype(float)) for part in self._last
        ]

    def adapt(self, step_size: float) -> bool:
        return self._penalties.adapt(ChainStatistics.total(self._last), step_size)

    def restart_lost(self) -> None:
        for number, part in enumerate(self._last):
            if part.visits == 0:  # It may never find its way back.
                self._chains[number] = self._new_chain(self._starts[number])

    def _new_chain(self, panel: IntArray) -> Chain:
        self._made += 1
        return Chain(self._coded, panel, _stream(self._coded, self._made))


class VacancyChains:
    """The chain on parts of panels."""

    def __init__(self, marginals: TargetMarginals, starts: IntArray) -> None:
        coded = inexact_first(marginals.coded)
        self._size = coded.size
        self._tuning = VacancyTuning(coded, _vacancy_rates(marginals))
        self._chains = [VacancyChain(coded, one, _stream(coded, n)) for n, one in enumerate(starts)]
        self._finding = True

    def pilot(self, weights: FloatArray, run: Run) -> float:
        """Tune roughly, and return how many people fit two vacancies on average."""
        # Among thousands who fit, trying all the pairs just once would take a minute.
        self._finding = False
        for _ in range(_PILOT_ROUNDS):
            run_all(self, weights, _PILOT_STEPS, run)
            self.adapt(COARSE_STEP)
        self._finding = True
        shallow = self._last.turns - self._last.deep
        return self._last.choices / shallow if shallow else math.inf

    def set_weights(self, weights: FloatArray) -> None:
        parameters = self._tuning.parameters(weights)
        self._parameters = parameters if self._finding else parameters._replace(thinning=NEVER)

    def advance(self, number: int, steps: int, spacing: float) -> IntArray:
        most = 0 if spacing == math.inf else min(steps // 50, 5000)
        out = np.empty((most, self._size), np.int64)
        return out[: self._chains[number].advance(self._parameters, steps, spacing, out)].copy()

    def take_sums(self) -> list[ChainSums]:
        parts = [chain.take_sums() for chain in self._chains]
        self._last = VacancySums(*map(sum, zip(*parts, strict=True)))  # type: ignore[arg-type]
        return [ChainSums(part.steps, part.mass, part.seated) for part in parts]

    def adapt(self, step_size: float) -> bool:
        return self._tuning.adapt(self._last, step_size)

    def restart_lost(self) -> None:
        """None is ever lost, since a part is never far from a panel."""


def _vacancy_rates(marginals: TargetMarginals) -> FloatArray:
    """How often each person's seat should be the vacant one, up to a constant.

    People with high chances are slow to come and go, so their seats get more than their share.
    Where a household must have a seat, housemates change places only if it stays vacant until the
    rest of the panel has made room. At an even rate, their chances would be the last to settle.
    """
    rates = marginals.targets * (1 + _LIKELY_BOOST * marginals.targets)
    full = marginals.in_full_household
    if not full.any():
        return rates
    boost = _FULL_ODDS * rates[~full].sum() / rates[full].sum()
    return rates * np.where(full, np.clip(boost, 1.0, _MOST_BOOST), 1.0)


def _stream(coded: Coded, number: int) -> WordArray:
    return stream(coded.digest(), "pilot", "fit", number)
