"""The branches that a try can take: the main one, and a rare one for each stage."""

from dataclasses import dataclass

import numpy as np

from bylot.core.arrays import BoolArray, FloatArray, IntArray, WordArray
from bylot.core.canonical.coded import Coded
from bylot.core.canonical.randomness import coin
from bylot.core.kernels import kernel
from bylot.core.progress import Run
from bylot.procedure.tries.cells import Cells, cells_before, grow_cells, root_labels
from bylot.procedure.tries.descent import descend
from bylot.procedure.tries.factors import Factors, table_values, tilt_factors
from bylot.procedure.tries.layers import lay_out
from bylot.procedure.tries.limits import RARE_ROOM, TABLE_ROOM
from bylot.procedure.tries.picking import make_acceptance_test, pick
from bylot.procedure.tries.plan import Axis, Plan, power
from bylot.procedure.tries.prefilter import make_prefilter
from bylot.procedure.tries.rejection_bound import RejectionBound
from bylot.procedure.tries.splitting import make_stages, split
from bylot.procedure.tries.table import Table, fill_table

_PEOPLE_AT_ONCE = 2_000_000  # Over all the panels whose variances are added up together.

Successes = tuple[IntArray, IntArray]
"""Which of the tries succeeded, in order, and the panel of each."""


@dataclass(frozen=True, slots=True)
class Proposal:
    """What a plan implies before its stages: the tilt and the main table."""

    coded: Coded
    factors: Factors
    labels: IntArray
    settled: BoolArray
    wrapped: list[int]
    table: Table


def build_proposal(coded: Coded, plan: Plan, run: Run) -> Proposal:
    """Fill the main table."""
    plan.check(coded)
    factors = tilt_factors(coded, plan)
    values = [axis.value for axis in plan.axes]
    labels = root_labels(coded, factors, values)
    cells = grow_cells(coded, factors, labels, [])
    axes = [Axis(coded.values, plan.seats_modulus), *plan.axes]
    roots = cells_before(cells, 0)
    shape = lay_out(coded, factors, cells, roots, cells.law, plan.sort_feature, axes, TABLE_ROOM)
    settled = table_values(coded, plan.sort_feature, values)
    wrapped = [axis.value for axis in plan.axes if axis.modulus]
    return Proposal(coded, factors, labels, settled, wrapped, fill_table(*shape, run))


class MainBranch:
    """The table, then the stages, then rejection on whatever is left."""

    def __init__(self, proposal: Proposal, values: list[int]) -> None:
        coded = proposal.coded
        acceptance_factors = proposal.factors.acceptance_factors
        self.proposal = proposal
        self.cells = grow_cells(coded, proposal.factors, proposal.labels, values)
        self.stages, self.settled = make_stages(
            coded, acceptance_factors, self.cells, proposal.settled, values
        )
        self._wrap_screen = make_prefilter(coded, self.cells.person, proposal.wrapped)
        self._judge = make_acceptance_test(coded, acceptance_factors, self.cells, self.settled)

    def ceiling(self, stage: int) -> RejectionBound:
        """The bound on this stage's h."""
        acceptance_factors = self.stages.acceptance_factors
        partner = self.stages.partner[stage]
        return RejectionBound(
            acceptance_factors[self.stages.value[stage]],
            acceptance_factors[partner] if partner >= 0 else None,
        )

    def attempt(
        self, tries: int, ceilings: FloatArray, floors: IntArray, state: WordArray
    ) -> Successes:
        """Each try gives a valid panel whose variances reach all floors, or nothing.

        It gives the panel with probability Π w × Π g over the table's total × Π H.
        """
        picks, alive = descend(self.proposal.table, self.proposal.coded.size, tries, state)
        if len(floors):
            arguments = (self._wrap_screen, picks, alive, ceilings, floors, state)
            alive = split(self.cells, self.stages, *arguments).tries
        alive = alive[pick(self.cells, *self._judge, picks, alive, state)]
        return alive, picks[alive, :-1].astype(np.int64)

    def weigh(
        self, tries: int, bars: FloatArray, state: WordArray
    ) -> tuple[FloatArray, FloatArray]:
        """The worth of each try that ends in a valid panel, and the sums after each stage.

        Total worth over `tries` estimates, without bias, the share of the table's weight that
        valid panels hold.
        """
        picks, alive = descend(self.proposal.table, self.proposal.coded.size, tries, state)
        result = split(self.cells, self.stages, self._wrap_screen, picks, alive, bars, None, state)
        accepted = pick(self.cells, *self._judge, picks, result.tries, state)
        return result.worth[accepted], result.sums


class RareBranch:
    """The panels for which this stage is the first whose variance is under its floor."""

    def __init__(self, main: MainBranch, plan: Plan, stage: int, room: int, run: Run) -> None:
        coded = main.proposal.coded
        factors = main.proposal.factors
        cells = main.cells
        self._coded = coded
        self._cells = cells
        self._stage = stage
        self._decay = plan.stages[stage].decay
        dividing = np.repeat(cells.divides == stage, np.diff(cells.offset))
        law = cells.law * power(self._decay, cells.variance * dividing)
        kept = plan.axes[: plan.rare_axes]
        axes = [Axis(coded.values, plan.seats_modulus), *kept]
        chosen = cells_before(cells, stage)
        shape = lay_out(coded, factors, cells, chosen, law, plan.sort_feature, axes, room)
        self.table = fill_table(*shape, run)
        settled = table_values(coded, plan.sort_feature, [axis.value for axis in kept])
        self._judge = make_acceptance_test(coded, factors.acceptance_factors, cells, settled)

    def attempt(self, tries: int, floors: IntArray, state: WordArray) -> Successes:
        """Each try gives a valid panel that this branch owns, or nothing.

        It gives the panel with probability Π w × Π g over the table's total × exp(λ·F).
        """
        picks, alive = descend(self.table, self._coded.size, tries, state)
        alive = alive[pick(self._cells, *self._judge, picks, alive, state)]
        panels = picks[alive, :-1].astype(np.int64)
        if len(alive) == 0:
            return alive, panels
        people = self._coded.people
        parts = np.array_split(panels, 1 + len(panels) * people // _PEOPLE_AT_ONCE)
        shortfalls = floors - np.vstack(
            [_variances(self._cells, part, people, len(floors)) for part in parts]
        )
        owned = (shortfalls[:, : self._stage] <= 0).all(axis=1) & (shortfalls[:, self._stage] > 0)
        chances = owned * power(self._decay, np.maximum(shortfalls[:, self._stage], 0))
        accepted = np.empty(len(alive), np.bool_)
        _toss(chances, accepted, state)
        return alive[accepted], panels[accepted]


def build_rares(main: MainBranch, plan: Plan, run: Run) -> list[RareBranch]:
    """A branch for each stage. Their tables share one room."""
    rares = []
    room = RARE_ROOM
    for stage in range(len(plan.stages)):
        rares.append(RareBranch(main, plan, stage, room, run))
        room -= rares[-1].table.layers.words
    return rares


def _variances(cells: Cells, panels: IntArray, people: int, stages: int) -> IntArray:
    """The variance that each panel's seats give each stage, as splitting would add it up."""
    members = np.zeros((people, len(panels)), np.int16)
    members[panels.T, np.arange(len(panels))] = 1
    seats = members[cells.person]
    parents = np.flatnonzero(cells.child)
    for size in np.unique(cells.size[parents]):
        level = parents[cells.size[parents] == size]
        seats[level] = seats[cells.child[level]] + seats[cells.child[level] + 1]
    terms = cells.variance[cells.offset[:-1, None] + seats]
    return np.column_stack([terms[cells.divides == stage].sum(axis=0) for stage in range(stages)])


@kernel
def _toss(chances: FloatArray, outcomes: BoolArray, state: WordArray) -> None:
    for place in range(len(chances)):
        outcomes[place] = coin(state, chances[place])
