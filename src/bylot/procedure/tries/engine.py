"""Numbered tries in chunks. Their successes, in order, are independent exact panels."""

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
from bylot.procedure.tries.branches import MainBranch, RareBranch, build_proposal, build_rares
from bylot.procedure.tries.limits import LEAST_CEILINGS, RARE_MASS_BITS, LimitError
from bylot.procedure.tries.plan import Plan, power


class Engine:
    """Draws valid panels with probability proportional to the product of the plan's weights."""

    def __init__(self, plan: Plan, main: MainBranch, rares: list[RareBranch]) -> None:
        self.plan = plan
        self.main = main
        self.rares = rares
        self.coded = main.proposal.coded
        plan.check(self.coded)
        self.digest = plan.digest(self.coded)
        self.floors = np.array([stage.floor for stage in plan.stages], np.int64)
        self.ceilings = np.array([main.ceiling(n).at(floor) for n, floor in enumerate(self.floors)])
        table = main.proposal.table
        if table.mantissa == 0:
            raise ValueError("The plan's table holds no panel.")
        ceilings = math.prod(self.ceilings.tolist())
        if not ceilings >= LEAST_CEILINGS:
            raise LimitError("The plan's factors are too extreme for its stages.")
        masses = [table.mantissa * ceilings]
        for rare, stage in zip(rares, plan.stages, strict=True):
            mass = rare.table.mantissa / float(power(stage.decay, np.array(stage.floor)))
            shift = rare.table.exponent - table.exponent
            if mass > 0 and math.frexp(mass)[1] + shift > RARE_MASS_BITS:
                raise LimitError("A rare branch of the plan is too heavy.")
            masses.append(math.ldexp(mass, shift))
        self.masses = np.array(masses)
        """Of the main branch and each rare one, on a common scale."""

    @classmethod
    def build(cls, coded: Coded, plan: Plan, run: Run) -> "Engine":
        """Rebuild everything from a plan, with no fitting and no solver.

        The plan may come from anywhere: one that could not give its law raises ValueError.
        """
        main = MainBranch(build_proposal(coded, plan, run), [stage.value for stage in plan.stages])
        return cls(plan, main, build_rares(main, plan, run))

    @property
    def gain(self) -> float:
        """How many times more often a try succeeds than it would with the table alone."""
        return self.main.proposal.table.mantissa / math.fsum(self.masses)

    def chunk(self, purpose: str, seed: str, number: int) -> IntArray:
        """The panels from one chunk's successful tries, in the order of the tries."""
        state = stream(self.digest, purpose, seed, number)
        if not self.rares:
            return self.main.attempt(self.plan.chunk, self.ceilings, self.floors, state)[1]
        branch_of = np.empty(self.plan.chunk, np.int64)
        _assign(self.masses, math.fsum(self.masses), branch_of, state)
        numbers = []
        panels = []
        for branch in np.flatnonzero(np.bincount(branch_of)):
            tries = np.flatnonzero(branch_of == branch)
            if branch == 0:
                found = self.main.attempt(len(tries), self.ceilings, self.floors, state)
            else:
                found = self.rares[branch - 1].attempt(len(tries), self.floors, state)
            numbers.append(tries[found[0]])
            panels.append(found[1])
        return np.concatenate(panels)[np.argsort(np.concatenate(numbers))]

    def panels(
        self, count: int, purpose: str, seed: str, run: Run, acceptance: float
    ) -> Generator[IntArray, None, None]:
        """Yield the first `count` successes, in batches. `acceptance` serves the forecast alone."""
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
                # Tries have no memory: the forecast is for the panels still missing, and the
                # pilot's estimate gives way to what the tries show.
                each = (tries + 2 / acceptance) / (found + 2)
                seconds = (count - found) * each * (time.monotonic() - started) / tries
                run.report("trying-panels", tries, tries + (count - found) * each, seconds)


@kernel
def _assign(masses: FloatArray, total: float, branch_of: IntArray, state: WordArray) -> None:
    for place in range(len(branch_of)):
        branch_of[place] = choose(state, masses, len(masses), total)
