"""Numbered tries in chunks, whose successes are independent panels. Specification: "Chunks"."""

import itertools
import math
import time
from collections.abc import Generator
from contextlib import closing

import numpy as np

from bylot.core.arrays import FloatArray, IntArray, WordArray
from bylot.core.canonical.coded import Coded
from bylot.core.canonical.randomness import choose, stream
from bylot.core.kernels import kernel
from bylot.core.progress import Run
from bylot.procedure.tries.branches import (
    MainBranch,
    RareBranch,
    branch_masses,
    build_proposal,
    build_rares,
)
from bylot.procedure.tries.plan import TriesPlan

_MAIN = 0
"""Frozen ("Chunks"). The main branch's number; branch s + 1 is the rare branch of stage s."""

_PRIOR_PANELS = 2
"""Progress reports only. The expected acceptance counts for as much as this many successes."""


class Engine:
    """Draws valid panels with probability proportional to Π μ, the product of the plan's weights.

    Attributes
    ----------
    digest : bytes
        The key of the streams.
    thresholds : IntArray
        F of each stage.
    bounds : FloatArray
        H of each stage. It is computed here, never read from the plan.
    masses : FloatArray
        Of the main branch and of each rare one.
    """

    def __init__(self, plan: TriesPlan, main: MainBranch, rares: list[RareBranch]) -> None:
        self.plan = plan
        self.main = main
        self.rares = rares
        self.coded = main.proposal.coded
        plan.check(self.coded)
        self.digest = plan.digest(self.coded)
        self.thresholds = np.array([stage.floor for stage in plan.stages], np.int64)
        self.bounds = np.array(
            [main.bound(stage).at(threshold) for stage, threshold in enumerate(self.thresholds)]
        )
        self.masses = branch_masses(main, self.bounds, rares, plan.stages)

    @classmethod
    def build(cls, coded: Coded, plan: TriesPlan, run: Run) -> "Engine":
        """Rebuild everything from a plan, with no fitting and no solver.

        The plan may come from anywhere: one that could not give its law raises ValueError.
        """
        main = MainBranch(build_proposal(coded, plan, run), [stage.value for stage in plan.stages])
        return cls(plan, main, build_rares(main, plan, run))

    def chunk(self, purpose: str, seed: str, number: int) -> IntArray:
        """Return the panels of one chunk's successful tries, in the order of the tries.

        Notes
        -----
        A try takes a branch with probability mass ÷ Σ masses. The one branch to which a valid
        panel belongs gives it with probability T ÷ mass, where T = Π w × Π g ÷ Q. So the try gives
        it with probability T ÷ Σ masses.
        """
        rng = stream(self.digest, purpose, seed, number)
        if not self.rares:
            return self.main.attempt(self.plan.chunk, self.bounds, self.thresholds, rng).panels
        branch_of = np.empty(self.plan.chunk, np.int64)
        choose_branches(self.masses, math.fsum(self.masses), branch_of, rng)
        numbers = []
        panels = []
        for branch in np.flatnonzero(np.bincount(branch_of)):
            tries = np.flatnonzero(branch_of == branch)
            if branch == _MAIN:
                found = self.main.attempt(len(tries), self.bounds, self.thresholds, rng)
            else:
                found = self.rares[branch - 1].attempt(len(tries), self.thresholds, rng)
            numbers.append(tries[found.tries])
            panels.append(found.panels)
        # In the order of the branches, the first success would favour the main branch's panels.
        return np.concatenate(panels)[np.argsort(np.concatenate(numbers))]

    def panels(
        self, count: int, purpose: str, seed: str, run: Run, acceptance: float
    ) -> Generator[IntArray, None, None]:
        """Yield the first `count` successes, in batches.

        Chunks are read in their numbered order, whichever thread finishes first. The clock and
        `acceptance`, the share of tries that is expected to succeed, serve progress reports alone.
        """
        started = time.monotonic()
        found = 0
        chunks = run.map(lambda number: self.chunk(purpose, seed, number), itertools.count())
        with closing(chunks):
            for done, panels in enumerate(chunks, 1):
                if len(panels):
                    yield panels[: count - found]
                    found += len(panels)
                if found >= count:
                    return
                tries = done * self.plan.chunk
                tries_each = (tries + _PRIOR_PANELS / acceptance) / (found + _PRIOR_PANELS)
                tries_left = (count - found) * tries_each
                seconds = tries_left * (time.monotonic() - started) / tries
                run.report("trying-panels", tries, tries + tries_left, seconds)


@kernel
def choose_branches(masses: FloatArray, total: float, branch_of: IntArray, rng: WordArray) -> None:
    for number in range(len(branch_of)):
        branch_of[number] = choose(rng, masses, len(masses), total)
