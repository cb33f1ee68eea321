"""Chunks of tries: their branches, the picking of people, and a rare branch's claim."""

import itertools
import math

from auditor.bits import Stream, digest
from auditor.cells import Setting
from auditor.rules import require
from auditor.stages import Stage, share_out
from auditor.table import Table


def power(base, exponent):
    result = 1.0
    while exponent:
        result *= base if exponent % 2 else 1.0
        base = base * base
        exponent = exponent // 2
    return result


class Tries:
    def __init__(self, problem, plan, weights):
        self.problem = problem
        self.plan = plan
        self.key = digest(["tilt-count-split-1", problem.code().hex(), plan | {"weights": weights}])
        self.setting = setting = Setting(problem, plan, weights or [1] * len(problem.names))
        self.roots = setting.forest([value for value, _, _ in plan["stages"]])
        plain = dict(zip(self.roots, setting.forest([]), strict=True))
        main = Table(setting, self.roots, plan["axes"], lambda root: plain[root].E)
        require(main.mantissa > 0, "the table holds no panel")

        self.stages = []
        self.settled = set(main.settled)
        for number, (value, _, _) in enumerate(plan["stages"]):
            require(value not in self.settled, "a stage's value is already settled")
            left = setting.unsettled(problem.feature_of[value], {*self.settled, value})
            self.stages.append(Stage(setting, number, left[0] if len(left) == 1 else None))
            self.settled |= {value, self.stages[-1].partner}
        ceilings = math.prod(stage.ceiling for stage in self.stages)
        require(ceilings >= 2.0**-400, "the factors are too extreme for the stages")

        self.tables = [main]
        self.masses = [main.mantissa * ceilings]
        for stage in self.stages:
            self.tables.append(rare := self._rare_table(stage))
            mass = rare.mantissa / power(stage.decay, stage.floor)
            shift = rare.exponent - main.exponent
            require(mass == 0 or math.frexp(mass)[1] + shift <= 900, "a rare branch is too heavy")
            self.masses.append(math.ldexp(mass, shift))

    def _rare_table(self, stage):
        def weights_of(cell):
            if cell.stage != stage.number:
                return cell.E
            return [e * power(stage.decay, v) for e, v in zip(cell.E, cell.V, strict=True)]

        cells = [cell for root in self.roots for cell in root.before(stage.number)]
        return Table(self.setting, cells, self.plan["axes"][: self.plan["rare_axes"]], weights_of)

    def panels(self, purpose, seed):
        for number in itertools.count():
            yield from (panel for _, panel in self.chunk(purpose, seed, number))

    def chunk(self, purpose, seed, number):
        """The branch and the people of each success."""
        stream = Stream(self.key, purpose, seed, number)
        tries = range(self.plan["chunk"])
        total = math.fsum(self.masses)
        successes = {}
        branches = [stream.choose(self.masses, total) if self.stages else 0 for _ in tries]
        for branch, table in enumerate(self.tables):
            going = table.descend([one for one in tries if branches[one] == branch], stream)
            if branch == 0 and self.stages:
                going = {one: going[one] for one in going if self._split(going[one], stream)}
            settled = table.settled if branch else self.settled
            going = {one: p for one in going if (p := self._pick(going[one], settled, stream))}
            if branch:
                going = {one: p for one, p in going.items() if self._claim(p, branch - 1, stream)}
            successes |= going
        return [(branches[one], successes[one]) for one in sorted(successes)]

    def _split(self, seating, stream):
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

    def _pick(self, seating, settled, stream):
        stack = [place for place, (_, seats) in enumerate(seating) if seats > 1]
        while stack:
            place = stack.pop()
            places = len(seating)
            law = seating[place][0].law(seating[place][1])
            share_out(seating, place, min(law) + stream.choose(list(law.values()), 1.0))
            stack += [at for at in (place, *range(places, len(seating))) if seating[at][1] > 1]

        cells = [cell for cell, _ in seating]
        while any(cell.parts for cell in cells):
            cells = [_one_part(cell, stream) if cell.parts else cell for cell in cells]

        panel = [cell.people[0] for cell in cells]
        if not self.problem.is_valid(panel):
            return None
        counts = enumerate(self.problem.counts(panel))
        chance = math.prod(self.setting.gate(v, count) for v, count in counts if v not in settled)
        return panel if chance > 0 and stream.coin(chance) else None

    def _claim(self, panel, number, stream):
        lacks = [stage.floor - stage.variance(self.roots, set(panel)) for stage in self.stages]
        owned = lacks[number] > 0 and all(lack <= 0 for lack in lacks[:number])
        return stream.coin(power(self.stages[number].decay, lacks[number]) if owned else 0.0)


def _one_part(cell, stream):
    first, second = cell.parts
    to_first = first.E[1] * second.E[0]
    to_second = first.E[0] * second.E[1]
    lighter, other = (second, first) if to_second < to_first else (first, second)
    return lighter if stream.coin(cell.E[1] and min(to_first, to_second) / cell.E[1]) else other
