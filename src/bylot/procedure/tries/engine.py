"""The tries of one chunk, by the table. Specification: "Chunks"."""

import numpy as np

from bylot.core.arrays import BoolArray, IntArray
from bylot.core.canonical.coded import Coded
from bylot.core.canonical.randomness import stream
from bylot.core.progress import Run
from bylot.procedure.tries.branches import (
    MainBranch,
    RareBranch,
    branch_masses,
    build_proposal,
    build_rares,
)
from bylot.procedure.tries.chunks import TryEngine, choose_branches
from bylot.procedure.tries.factors import table_values
from bylot.procedure.tries.plan import TriesPlan

_MAIN = 0
"""Frozen ("Chunks"). The main branch's number; branch s + 1 is the rare branch of stage s."""


class Engine(TryEngine):
    """The engine of procedure bylot-1.

    Attributes
    ----------
    thresholds : IntArray
        F of each stage.
    bounds : FloatArray
        H of each stage. It is computed here, never read from the plan.
    masses : FloatArray
        Of the main branch and of each rare one.
    """

    plan: TriesPlan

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
        self.table_bytes = main.proposal.table.entries.nbytes

    @classmethod
    def build(cls, coded: Coded, plan: TriesPlan, run: Run) -> "Engine":
        """Rebuild everything from a plan, with no fitting and no solver.

        The plan may come from anywhere: one that could not give its law raises ValueError.
        """
        main = MainBranch(build_proposal(coded, plan, run), [stage.value for stage in plan.stages])
        return cls(plan, main, build_rares(main, plan, run))

    def settled_values(self) -> tuple[BoolArray, BoolArray]:
        values = [axis.value for axis in self.plan.axes] + self.main.stages.value.tolist()
        return self.main.proposal.settled, table_values(self.coded, self.plan.sort_feature, values)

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
        branch_of = choose_branches(self.masses, self.plan.chunk, rng)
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
