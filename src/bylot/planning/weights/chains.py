"""The chains that measure chances during a fit: of swaps, or of vacancies where quotas are tight.

Their streams are pilot streams, so what they see depends on no seed, clock or thread.
"""

import math
from typing import NamedTuple, Protocol

import numpy as np

from bylot.core.arrays import FloatArray, IntArray, WordArray
from bylot.core.canonical.coded import Coded
from bylot.core.canonical.randomness import stream
from bylot.core.progress import Run
from bylot.planning.walk.tuning import TIGHT_SHARE, Penalties
from bylot.planning.weights.newton import TargetMarginals, short
from bylot.planning.weights.vacancy_chain import Finds, VacancyChain
from bylot.planning.weights.vacancy_tuning import VacancyTuning, suits_vacancies
from bylot.procedure.walk.chain import Chain, Tallies, chain_parameters
from bylot.procedure.walk.neighbours import find_neighbours

CHAINS = 8

_AVERSION = 15.0  # Most quotas of a face are exact, and swaps of less alike people suit those.
_MOST_CHOICES = 16  # Where more people fit two vacancies, swaps are quicker.
_PILOT_ROUNDS = 6
_PILOT_STEPS = 20_000
_NEVER = 2**62
_FULL_ODDS = 0.7  # Of the vacancy being in a household that must have a seat.
_MOST_FAVOUR = 20.0


class Seen(NamedTuple):
    """Sums over a stretch of one chain, in which each panel counts in proportion to Π μ."""

    steps: float
    worth: float
    seated: FloatArray
    """The worth of the panels in which each person has a seat."""


class Chains(Protocol):
    """Work is counted in steps of the chain of swaps."""

    def follow(self, weights: FloatArray) -> None:
        """From now on walk for these weights, with the present tuning."""

    def stretch(self, number: int, steps: int, spacing: float) -> IntArray:
        """Advance one chain, and return a panel for each `spacing` of worth."""

    def seen(self) -> list[Seen]:
        """What each chain has seen since this was last called."""

    def adapt(self, pace: float) -> bool:
        """Tune by what was last seen, from the next `follow` on. True if the tuning was near."""

    def rescue(self) -> None:
        """Start afresh the chains that were last seen lost."""


def choose_chains(aim: TargetMarginals, starts: IntArray, weights: FloatArray, run: Run) -> Chains:
    """The kind that should be quicker on this face. They start from valid panels in `starts`."""
    spread = starts[np.arange(CHAINS) * len(starts) // CHAINS]
    if suits_vacancies(aim.coded):
        chains = VacancyChains(aim, spread)
        if chains.pilot(weights, run) <= _MOST_CHOICES:
            return chains
    return SwapChains(aim.coded, spread, weights, run)


def roam(chains: Chains, weights: FloatArray, steps: int, run: Run) -> list[Seen]:
    """Take this many steps with each chain, on all threads, and keep no panel."""
    chains.follow(weights)
    chains.stretch(0, 0, math.inf)  # Any compiling happens in this thread, where Ctrl-C reaches it.
    run.each(lambda number: chains.stretch(number, steps, math.inf), range(CHAINS))
    return chains.seen()


class SwapChains:
    """The chain that also draws panels."""

    def __init__(self, coded: Coded, starts: IntArray, weights: FloatArray, run: Run) -> None:
        self._coded = coded
        self._starts = starts
        self._made = 0
        self._neighbours = find_neighbours(coded, run, _AVERSION)
        self._penalties = Penalties(coded, weights, TIGHT_SHARE)
        self._chains = [self._new_chain(panel) for panel in starts]
        self._last: list[Tallies] = []

    def follow(self, weights: FloatArray) -> None:
        leniency = short(self._penalties.leniency, 6)
        self._ground = chain_parameters(self._coded, self._neighbours, weights, leniency)

    def stretch(self, number: int, steps: int, spacing: float) -> IntArray:
        chain = self._chains[number]
        if spacing == math.inf:
            chain.roam(self._ground, steps)
            return self._starts[:0]
        out = np.empty((steps // math.ceil(spacing) + 2, self._coded.size), np.int64)
        return out[: chain.advance(self._ground, steps, math.ceil(spacing), out)].copy()

    def seen(self) -> list[Seen]:
        self._last = [chain.tallies() for chain in self._chains]
        return [Seen(part.steps, part.visits, part.seated.astype(float)) for part in self._last]

    def adapt(self, pace: float) -> bool:
        return self._penalties.adapt(Tallies.total(self._last), pace)

    def rescue(self) -> None:
        for number, part in enumerate(self._last):
            if part.visits == 0:  # It may never find its way back.
                self._chains[number] = self._new_chain(self._starts[number])

    def _new_chain(self, panel: IntArray) -> Chain:
        self._made += 1
        return Chain(self._coded, panel, _stream(self._coded, self._made))


class VacancyChains:
    """The chain on parts of panels."""

    def __init__(self, aim: TargetMarginals, starts: IntArray) -> None:
        coded = aim.coded
        self._size = aim.coded.size
        self._tuning = VacancyTuning(coded, _vacancy_rates(aim))
        self._chains = [VacancyChain(coded, one, _stream(coded, n)) for n, one in enumerate(starts)]
        self._finding = True

    def pilot(self, weights: FloatArray, run: Run) -> float:
        """Tune roughly, and return how many people fit two vacancies on average."""
        # Among thousands who fit, trying all the pairs just once would take a minute.
        self._finding = False
        for _ in range(_PILOT_ROUNDS):
            roam(self, weights, _PILOT_STEPS, run)
            self.adapt(0.7)
        self._finding = True
        shallow = self._last.turns - self._last.deep
        return self._last.choices / shallow if shallow else math.inf

    def follow(self, weights: FloatArray) -> None:
        ground = self._tuning.ground(weights)
        self._ground = ground if self._finding else ground._replace(thinning=_NEVER)

    def stretch(self, number: int, steps: int, spacing: float) -> IntArray:
        out = np.empty((0 if spacing == math.inf else min(steps // 50, 5000), self._size), np.int64)
        return out[: self._chains[number].advance(self._ground, steps, spacing, out)].copy()

    def seen(self) -> list[Seen]:
        parts = [chain.finds() for chain in self._chains]
        self._last = Finds(*map(sum, zip(*parts, strict=True)))  # type: ignore[arg-type]
        return [Seen(part.steps, part.worth, part.seated) for part in parts]

    def adapt(self, pace: float) -> bool:
        return self._tuning.adapt(self._last, pace)

    def rescue(self) -> None:
        """None is ever lost, since a part is never far from a panel."""


def _vacancy_rates(aim: TargetMarginals) -> FloatArray:
    """How often each person's seat should be the vacant one, up to a constant.

    Where a household must have a seat, housemates change places only if it stays vacant until the
    rest of the panel has made room. At an even rate, their chances would be the last to settle.
    """
    if not aim.full.any():
        return aim.targets
    favour = _FULL_ODDS * aim.targets[~aim.full].sum() / aim.targets[aim.full].sum()
    return aim.targets * np.where(aim.full, np.clip(favour, 1.0, _MOST_FAVOUR), 1.0)


def _stream(coded: Coded, number: int) -> WordArray:
    return stream(coded.digest(), "pilot", "fit", number)
