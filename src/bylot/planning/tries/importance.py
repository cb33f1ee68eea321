"""Estimate the share of a table that valid panels hold, by weighing tries instead of rejecting."""

import math

import numpy as np

from bylot.core.arrays import FloatArray
from bylot.core.canonical.randomness import stream
from bylot.planning.tries.normal_approximation import NormalApproximation
from bylot.procedure.tries.branches import MainBranch, Proposal

_PILOT_SEATS = 1e5
_THINNING = 1.3  # Each stage's bar is raised by this, so that few tries pay for all the stages.
_FEWEST = 8.0  # A stage's mean is trusted while it rests on this many tries' worth.


class ImportanceSampler:
    """Weighs tries through a stage for each value outside the table, tuned by one pilot."""

    def __init__(self, proposal: Proposal, order: list[int], digest: bytes) -> None:
        self._main = MainBranch(proposal, order)
        self._digest = digest
        self._tries = max(256, min(2048, int(_PILOT_SEATS / proposal.coded.size)))
        state = stream(digest, "pilot", "weighing", 0)
        worth, sums = self._main.weigh(self._tries, np.zeros(len(order)), state)
        self._valid = float(worth.sum()) / self._tries
        self._means = sums[:, 0] / self._tries
        trusted = sums[:, 0] ** 2 > _FEWEST * sums[:, 1]
        self._trusted = int(np.cumprod(trusted).sum())
        # Past the stages that the pilot could measure, tries only lose worth to rejection.
        stages = np.minimum(np.arange(len(order)), self._trusted - 1)
        self._bars = self._means[stages] * _THINNING ** (stages + 1) * (self._trusted > 0)
        self._bars *= 0.7 ** (np.arange(len(order)) - stages)

    def guess(self, bell: NormalApproximation, household_cost: float) -> float:
        """A rough share: the pilot's as far as it reaches, and then the normal approximation."""
        main = self._main
        coded = self._main.proposal.coded
        if self._trusted == len(self._means) and self._valid > 0:
            return self._valid
        for value in np.flatnonzero(main.proposal.settled & (coded.counts() > 0)):
            bell.enforce(int(value))
        share = float(self._means[self._trusted - 1]) if self._trusted else 1.0
        for stage, pair in enumerate(zip(main.stages.value, main.stages.partner, strict=True)):
            cost = sum(bell.enforce(int(value))[0] for value in pair if value >= 0)
            share *= math.exp(-cost) if stage >= self._trusted else 1.0
        return share * math.exp(-household_cost)

    def chunk(self, tries: int, seed: str, number: int) -> FloatArray:
        """The worth of each try that ended in a valid panel. The others are worth 0."""
        return self._main.weigh(tries, self._bars, stream(self._digest, "count", seed, number))[0]
