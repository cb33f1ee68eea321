"""The tries of one chunk, by the tree. Specification: "A try" and "Chunks"."""

from typing import NamedTuple

import numpy as np

from bylot.core.arrays import BoolArray, IntArray, WordArray
from bylot.core.canonical.coded import Coded
from bylot.core.canonical.randomness import coin, stream
from bylot.core.errors import InternalError
from bylot.core.kernels import inner, kernel
from bylot.core.progress import Run
from bylot.procedure.tree.branches import Branch, BranchBuilder, shares_of
from bylot.procedure.tree.cells import Order
from bylot.procedure.tree.curves import envelope_acceptance
from bylot.procedure.tree.plan import TreePlan
from bylot.procedure.tree.seating import Seating, descend, empty_seating
from bylot.procedure.tree.stage import StageScratch, divide, stage_scratch, weigh
from bylot.procedure.tree.weights import Tree
from bylot.procedure.tries.chunks import TryEngine, choose_branches


class _Chunk(NamedTuple):
    """One chunk's results, and its scratch arrays."""

    panels: IntArray
    succeeded: BoolArray
    households: IntArray
    seating: Seating
    stage: StageScratch
    variances: IntArray
    """V of each position's stage."""
    last_try: IntArray
    """The last try in which each household had a seat."""


class TreeEngine(TryEngine):
    """The engine of procedure bylot-2.

    The plan may come from anywhere: one that could not give its law raises ValueError.

    Attributes
    ----------
    branches : list of Branch
        A try gives each valid panel with probability Π μ ÷ the sum of their masses.
    """

    plan: TreePlan

    def __init__(self, coded: Coded, plan: TreePlan, run: Run) -> None:
        builder = BranchBuilder(coded, plan)
        self.coded = coded
        self.plan = plan
        self.digest = plan.digest(coded)
        self.order = builder.order
        self.tree = builder.tree
        self.branches: list[Branch] = []
        for branch in run.map(builder.build, builder.terms):
            self.branches.append(branch)
            run.report("building-the-tree", len(self.branches), len(builder.terms))
        self.shares = shares_of(self.branches)
        self.table_bytes = sum(one.weight.nbytes + one.shortfall.nbytes for one in self.branches)

    def settled_values(self) -> tuple[BoolArray, BoolArray]:
        features = self.coded.feature_of
        return features == features[self.plan.order[0]], np.ones(len(features), np.bool_)

    def chunk(self, purpose: str, seed: str, number: int) -> IntArray:
        """Return the panels of one chunk's successful tries, in the order of the tries."""
        rng = stream(self.digest, purpose, seed, number)
        size = self.coded.size
        tries = self.plan.chunk
        branch_of = choose_branches(self.shares, tries, rng)
        chunk = _Chunk(
            panels=np.empty((tries, size), np.int64),
            succeeded=np.zeros(tries, np.bool_),
            households=np.array(self.coded.households),
            seating=empty_seating(size),
            stage=stage_scratch(size),
            variances=np.zeros(self.coded.values, np.int64),
            last_try=np.full(self.coded.people, -1),
        )
        # A branch makes all its tries together, while its weights are in the processor's cache.
        for branch in np.flatnonzero(np.bincount(branch_of)):
            numbers = np.flatnonzero(branch_of == branch)
            if not _make_tries(self.order, self.tree, self.branches[branch], numbers, chunk, rng):
                raise InternalError(
                    "A try exceeded its bound. This is a bug in bylot: please report it."
                )
        return chunk.panels[chunk.succeeded]


@kernel
def _make_tries(
    order: Order, tree: Tree, branch: Branch, numbers: IntArray, chunk: _Chunk, rng: WordArray
) -> bool:
    """Make the tries with these numbers. Return whether every probability was at most 1."""
    cells = tree.cells
    seating = chunk.seating
    law = chunk.stage.odds
    values = len(order.value)
    size = chunk.panels.shape[1]
    for number in numbers:
        seating.cell[0] = 0
        seating.seats[0] = size
        places = descend(cells, branch.weight, seating, 1, order.first_stage, law, rng)
        for position in range(order.first_stage, values):
            if order.is_last[position]:
                continue
            weighing = weigh(order, tree, branch, position, seating, places, chunk.stage)
            if weighing.mean > weighing.bound:
                return False
            if not coin(rng, weighing.mean / weighing.bound):
                break
            chunk.variances[position] = weighing.variance
            places = divide(cells, seating, places, chunk.stage, weighing, rng)
        else:
            acceptance = envelope_acceptance(tree.curves, chunk.variances)
            if acceptance > 1:
                return False
            if coin(rng, acceptance):
                descend(cells, branch.weight, seating, places, values + 1, law, rng)
                for seat in range(size):
                    chunk.panels[number, seat] = cells.person[seating.cell[seat]]
                chunk.succeeded[number] = _live_apart(chunk, number)
    return True


@inner
def _live_apart(chunk: _Chunk, number: int) -> bool:
    for person in chunk.panels[number]:
        if chunk.last_try[chunk.households[person]] == number:
            return False
        chunk.last_try[chunk.households[person]] = number
    return True
