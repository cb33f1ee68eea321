"""The branches that a try can take, and their masses. Specification: "Chunks", "Rare branches".

Every valid panel belongs to one branch, which gives it with probability T ÷ mass, where
T = Π w × Π g ÷ Q. No other branch gives it.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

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
from bylot.procedure.tries.limits import (
    LEAST_BOUND_PRODUCT,
    RARE_MASS_BITS,
    RARE_ROOM,
    TABLE_ROOM,
    LimitError,
)
from bylot.procedure.tries.pick import make_acceptance_test, pick
from bylot.procedure.tries.plan import Stage, TriesPlan, decayed, power
from bylot.procedure.tries.prefilter import make_prefilter
from bylot.procedure.tries.rejection_bound import RejectionBound
from bylot.procedure.tries.split import NO_PARTNER, make_stages, split
from bylot.procedure.tries.table import Table, fill_table

_PEOPLE_AT_ONCE = 2_000_000
"""Memory only. Panels times people, in one call of `_variances`."""


class Successes(NamedTuple):
    """The tries that succeeded, in order, and the panel of each."""

    tries: IntArray
    panels: IntArray


@dataclass(frozen=True, slots=True)
class Proposal:
    """What a plan implies before its stages: the tilt and the main table."""

    coded: Coded
    factors: Factors
    roots: IntArray
    """Each person's root."""
    settled: BoolArray
    """The values whose g the table applies."""
    wrapped: list[int]
    """The values of the axes that have a modulus."""
    table: Table


def build_proposal(coded: Coded, plan: TriesPlan, run: Run) -> Proposal:
    """Check the plan, and fill the main table."""
    plan.check(coded)
    factors = tilt_factors(coded, plan)
    values = [axis.value for axis in plan.axes]
    roots = root_labels(coded, factors, values)
    cells = grow_cells(coded, factors, roots, [])
    chosen = cells_before(cells, 0)
    layers, end_weights = lay_out(coded, plan, factors, cells, chosen, plan.axes, TABLE_ROOM)
    return Proposal(
        coded=coded,
        factors=factors,
        roots=roots,
        settled=table_values(coded, plan.sort_feature, values),
        wrapped=[axis.value for axis in plan.axes if axis.modulus],
        table=fill_table(layers, end_weights, run),
    )


class MainBranch:
    """The panels whose variances reach every threshold, with a stage for each of `values`."""

    def __init__(self, proposal: Proposal, values: list[int]) -> None:
        coded = proposal.coded
        acceptance_factors = proposal.factors.acceptance_factors
        self.proposal = proposal
        self.cells = grow_cells(coded, proposal.factors, proposal.roots, values)
        self.stages, settled = make_stages(
            coded, acceptance_factors, self.cells, proposal.settled, values
        )
        self.prefilter = make_prefilter(coded, self.cells.person, proposal.wrapped)
        self.test = make_acceptance_test(coded, acceptance_factors, self.cells, settled)

    def bound(self, stage: int) -> RejectionBound:
        """The bound on this stage's h."""
        factors = self.stages.acceptance_factors
        partner = self.stages.partner[stage]
        return RejectionBound(
            factors[self.stages.value[stage]], None if partner == NO_PARTNER else factors[partner]
        )

    def attempt(
        self, tries: int, bounds: FloatArray, thresholds: IntArray, rng: WordArray
    ) -> Successes:
        """Make tries. Each gives a panel of this branch with probability T ÷ (total × Π H)."""
        seatings, alive = descend(self.proposal.table, self.proposal.coded.size, tries, rng)
        if len(thresholds):
            alive = split(
                self.cells, self.stages, self.prefilter, bounds, thresholds, seatings, alive, rng
            )
        alive = alive[pick(self.cells, self.test, seatings, alive, rng)]
        return Successes(alive, seatings[alive, :-1].astype(np.int64))


class RareBranch:
    """The panels for which this stage is the first whose variance V is under its threshold F.

    The table's cells are those that exist as the stage begins, and each that it divides has the
    weights E[y] × d^V[y]. So a seating has the extra factor d^V, which favours low variances.
    """

    def __init__(self, main: MainBranch, plan: TriesPlan, stage: int, room: int, run: Run) -> None:
        coded = main.proposal.coded
        factors = main.proposal.factors
        cells = main.cells
        self._coded = coded
        self._cells = cells
        self._stage = stage
        self._decay = plan.stages[stage].decay
        divided = np.repeat(cells.divided_by == stage, np.diff(cells.offset))
        discounts = power(self._decay, cells.variance * divided)
        discounted = cells._replace(weight=cells.weight * discounts)
        axes = plan.axes[: plan.rare_axes]
        chosen = cells_before(cells, stage)
        layers, end_weights = lay_out(coded, plan, factors, discounted, chosen, axes, room)
        self.table = fill_table(layers, end_weights, run)
        settled = table_values(coded, plan.sort_feature, [axis.value for axis in axes])
        self._test = make_acceptance_test(coded, factors.acceptance_factors, cells, settled)

    def attempt(self, tries: int, thresholds: IntArray, rng: WordArray) -> Successes:
        """Make tries. Each gives a panel of this branch with probability T ÷ (total ÷ d^F).

        The descent and the picking give any valid panel with probability T × d^V ÷ total.
        """
        seatings, alive = descend(self.table, self._coded.size, tries, rng)
        alive = alive[pick(self._cells, self._test, seatings, alive, rng)]
        panels = seatings[alive, :-1].astype(np.int64)
        if len(alive) == 0:
            return Successes(alive, panels)
        claimed = self._claim(panels, thresholds, rng)
        return Successes(alive[claimed], panels[claimed])

    def _claim(self, panels: IntArray, thresholds: IntArray, rng: WordArray) -> BoolArray:
        """Keep each panel of this branch with probability d^(F − V), and no other."""
        people = self._coded.people
        groups = np.array_split(panels, 1 + len(panels) * people // _PEOPLE_AT_ONCE)
        variances = [_variances(self._cells, group, people, len(thresholds)) for group in groups]
        shortfalls = thresholds - np.vstack(variances)
        shortfall = shortfalls[:, self._stage]
        belongs = (shortfalls[:, : self._stage] <= 0).all(axis=1) & (shortfall > 0)
        claimed = np.empty(len(panels), np.bool_)
        _toss_coins(belongs * power(self._decay, np.maximum(shortfall, 0)), claimed, rng)
        return claimed


def build_rares(main: MainBranch, plan: TriesPlan, run: Run) -> list[RareBranch]:
    """A rare branch for each stage. Their tables share `RARE_ROOM`."""
    rares = []
    room = RARE_ROOM
    for stage in range(len(plan.stages)):
        rares.append(RareBranch(main, plan, stage, room, run))
        room -= rares[-1].table.layers.words
    return rares


def branch_masses(
    main: MainBranch, bounds: FloatArray, rares: list[RareBranch], stages: tuple[Stage, ...]
) -> FloatArray:
    """Return total × Π H for the main branch, and then total ÷ d^F for each rare one.

    All are divided by 2 to the main table's exponent, which keeps them within range.
    """
    table = main.proposal.table
    if table.mantissa == 0:
        raise ValueError("The plan's table holds no panel.")
    bound_product = math.prod(bounds.tolist())
    if not bound_product >= LEAST_BOUND_PRODUCT:
        raise LimitError("The plan's factors are too extreme for its stages.")
    masses = [table.mantissa * bound_product]
    for rare, stage in zip(rares, stages, strict=True):
        mass = rare.table.mantissa / decayed(stage)
        shift = rare.table.exponent - table.exponent
        if mass > 0 and math.frexp(mass)[1] + shift > RARE_MASS_BITS:
            raise LimitError("A rare branch of the plan is too heavy.")
        masses.append(math.ldexp(mass, shift))
    return np.array(masses)


def _variances(cells: Cells, panels: IntArray, people: int, stages: int) -> IntArray:
    """V of each panel for each stage: the whole number that `split.find_dividing` would find."""
    members = np.zeros((people, len(panels)), np.int16)
    members[panels.T, np.arange(len(panels))] = 1
    seats = members[cells.person]
    with_parts = np.flatnonzero(cells.first_part)
    for size in np.unique(cells.size[with_parts]):  # Rising, so that parts come before their cell.
        level = with_parts[cells.size[with_parts] == size]
        seats[level] = seats[cells.first_part[level]] + seats[cells.first_part[level] + 1]
    terms = cells.variance[cells.offset[:-1, None] + seats]
    return np.column_stack(
        [terms[cells.divided_by == stage].sum(axis=0) for stage in range(stages)]
    )


@kernel
def _toss_coins(probabilities: FloatArray, outcomes: BoolArray, rng: WordArray) -> None:
    for place in range(len(probabilities)):
        outcomes[place] = coin(rng, probabilities[place])
