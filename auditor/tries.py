"""Chunks of tries: their branches, the picking of people, and a rare branch's claim.

See "Chunks", "Picking" and "Rare branches" in procedure-tries.md.
"""

import math
from collections.abc import Container

from auditor.bits import Stream, digest
from auditor.cells import Cell, Seating, Setting
from auditor.problems import Panel, Problem
from auditor.rules import Json, require
from auditor.stages import Stage, share_out
from auditor.table import Table


def power(base: float, exponent: int) -> float:
    """By repeated squaring, in a fixed order."""
    result = 1.0
    while exponent:
        result *= base if exponent % 2 else 1.0
        base = base * base
        exponent = exponent // 2
    return result


class Tries:
    """The tables and stages of one plan. Each branch has a table and a mass."""

    def __init__(self, problem: Problem, plan: Json, weights: list[int] | None) -> None:
        self.problem = problem
        self.plan = plan
        self.key = digest(["tilt-count-split-1", problem.code().hex(), plan | {"weights": weights}])
        setting = Setting(problem, plan, weights or [1] * len(problem.names))
        self.setting = setting
        self.roots = setting.forest([value for value, _, _ in plan["stages"]])
        plain = dict(zip(self.roots, setting.forest([]), strict=True))
        main = Table(setting, self.roots, plan["axes"], lambda root: plain[root].E)
        require(main.mantissa > 0, "the table holds no panel")

        self.stages: list[Stage] = []
        self.settled: set[int] = set(main.settled)
        for number, (value, _, _) in enumerate(plan["stages"]):
            require(value not in self.settled, "a stage's value is already settled")
            left = setting.unsettled(problem.feature_of[value], {*self.settled, value})
            partner = left[0] if len(left) == 1 else None
            self.stages.append(Stage(setting, number, partner))
            self.settled |= {value} if partner is None else {value, partner}
        bounds = math.prod(stage.bound for stage in self.stages)
        require(bounds >= 2.0**-400, "the factors are too extreme for the stages")

        self.tables = [main]
        self.masses = [main.mantissa * bounds]
        for stage in self.stages:
            rare = self._rare_table(stage)
            self.tables.append(rare)
            mass = rare.mantissa / power(stage.decay, stage.floor)
            shift = rare.exponent - main.exponent
            require(mass == 0 or math.frexp(mass)[1] + shift <= 900, "a rare branch is too heavy")
            self.masses.append(math.ldexp(mass, shift))

    def _rare_table(self, stage: Stage) -> Table:
        """The table that favours panels whose variance is under this stage's floor."""

        def weights_of(cell: Cell) -> list[float]:
            if cell.stage != stage.number:
                return cell.E
            return [e * power(stage.decay, v) for e, v in zip(cell.E, cell.V, strict=True)]

        cells = [cell for root in self.roots for cell in root.before(stage.number)]
        return Table(self.setting, cells, self.plan["axes"][: self.plan["rare_axes"]], weights_of)

    def chunk(self, purpose: str, seed: str, number: int) -> list[tuple[int, Panel]]:
        """The branch and the people of each success."""
        stream = Stream(self.key, purpose, seed, number)
        tries = range(self.plan["chunk"])
        total = math.fsum(self.masses)
        successes: dict[int, Panel] = {}
        branches = [stream.choose(self.masses, total) if self.stages else 0 for _ in tries]
        for branch, table in enumerate(self.tables):
            going = table.descend([one for one in tries if branches[one] == branch], stream)
            if branch == 0 and self.stages:
                going = {one: going[one] for one in going if self._split(going[one], stream)}
            settled = table.settled if branch else self.settled
            found = {one: p for one in going if (p := self._pick(going[one], settled, stream))}
            if branch:
                found = {one: p for one, p in found.items() if self._claim(p, branch - 1, stream)}
            successes |= found
        return [(branches[one], successes[one]) for one in sorted(successes)]

    def _split(self, seating: Seating, stream: Stream) -> bool:
        """Whether the try passes the prefilter and every stage."""
        problem = self.problem
        budget = 64
        for value, modulus in self.plan["axes"]:
            cost = 1 + min(problem.seats, self.setting.supply[value]).bit_length()
            if modulus and cost <= budget:
                budget -= cost
                seats = sum(y for cell, y in seating if value in cell.values)
                if not problem.low[value] <= seats <= problem.high[value]:
                    return False
        return all(stage.split(seating, stream) for stage in self.stages)

    def _pick(self, seating: Seating, settled: Container[int], stream: Stream) -> Panel | None:
        """The try's people, if they are valid and pass a coin for g of the unsettled values."""
        stack = [place for place, (_, seats) in enumerate(seating) if seats > 1]
        while stack:
            place = stack.pop()
            places = len(seating)
            cell, seats = seating[place]
            law = cell.law(seats)
            share_out(seating, place, min(law) + stream.choose(list(law.values()), 1.0))
            for changed in (place, *range(places, len(seating))):
                _, seats = seating[changed]
                if seats > 1:
                    stack.append(changed)

        cells = [cell for cell, _ in seating]
        while any(cell.parts for cell in cells):
            cells = [_one_part(cell, stream) if cell.parts else cell for cell in cells]

        panel = [cell.people[0] for cell in cells]
        if not self.problem.is_valid(panel):
            return None
        counts = enumerate(self.problem.counts(panel))
        chance = math.prod(self.setting.g(v, count) for v, count in counts if v not in settled)
        return panel if chance > 0 and stream.coin(chance) else None

    def _claim(self, panel: Panel, number: int, stream: Stream) -> bool:
        """Whether the rare branch of this stage keeps the panel."""
        lacks = [stage.floor - stage.variance(self.roots, set(panel)) for stage in self.stages]
        owned = lacks[number] > 0 and all(lack <= 0 for lack in lacks[:number])
        return stream.coin(power(self.stages[number].decay, lacks[number]) if owned else 0.0)


def _one_part(cell: Cell, stream: Stream) -> Cell:
    """The part that has the cell's one seat."""
    first, second = cell.parts
    to_first = first.E[1] * second.E[0]
    to_second = first.E[0] * second.E[1]
    lighter = second if to_second < to_first else first
    other = first if lighter is second else second
    return lighter if stream.coin(cell.E[1] and min(to_first, to_second) / cell.E[1]) else other
