"""What a plan's tries make of the people: weights, factors, households and cells.

See "Weights and acceptance factors", "Households" and "Cells" in procedure-tries.md.
"""

import itertools
import math
from collections import Counter, defaultdict
from collections.abc import Container, Sequence

from auditor.bits import add
from auditor.problems import Problem
from auditor.rules import Json


class Setting:
    """The tilted weights w, and how the table treats each household."""

    def __init__(self, problem: Problem, plan: Json, weights: list[int]) -> None:
        self.problem = problem
        self.plan = plan
        self.supply = problem.counts(problem.people)
        factors = [t if n else 1.0 for t, n in zip(plan["factors"], self.supply, strict=True)]
        self.w: list[float] = [
            math.prod([factors[value] for value in own], start=plan["base"] * float(mu))
            for own, mu in zip(problem.values, weights, strict=True)
        ]
        self.acceptance_factors = list(map(_acceptance_factors, factors, problem.low, problem.high))

        feature = plan["sort_feature"]
        self.sorting = [None if feature is None else own[feature] for own in problem.values]
        order = plan["sort_order"] or sorted(set(self.sorting), key=lambda value: value or 0)
        self.turn: list[int] = [order.index(value) for value in self.sorting]
        keys = list(zip(problem.homes, self.turn, strict=True))
        self.unit = [
            keys.index(keys[one]) if plan["fold_households"] else one for one in problem.people
        ]
        """The lowest person of each person's unit."""
        self.followed, self.lanes = self._follow()
        sizes = Counter(self.unit)
        self.apart = [
            sizes[unit] > 1 or home in self.followed
            for unit, home in zip(self.unit, problem.homes, strict=True)
        ]

    def g(self, value: int, count: int) -> float:
        """The acceptance factor, which cancels the tilt for this many seats. 0 off the quota."""
        return self.acceptance_factors[value].get(count, 0.0)

    def unsettled(self, feature: int | None, settled: Container[int]) -> list[int]:
        own = [value for value, its in enumerate(self.problem.feature_of) if its == feature]
        return [value for value in own if value not in settled]

    def settled(self, axes: Sequence[Sequence[int]]) -> tuple[set[int], list[int]]:
        """The values that a table with these axes settles, and those of them that are implied."""
        settled = {value for value, count in enumerate(self.supply) if count == 0}
        settled.update(self.unsettled(self.plan["sort_feature"], ()), (value for value, _ in axes))
        left = [self.unsettled(feature, settled) for feature in self.problem.features]
        implied = [values[0] for values in left if len(values) == 1]
        return settled.union(implied), implied

    def _follow(self) -> tuple[dict[int, range], int]:
        """The steps that each followed household spans, and the most that span one step."""
        living: dict[int, list[int]] = defaultdict(list)
        for person, home in enumerate(self.problem.homes):
            living[home].append(person)
        turns = {home: [self.turn[person] for person in living[home]] for home in living}
        spans = {home: range(min(turns[home]), max(turns[home])) for home in living}

        def second(home: int) -> float:
            return sorted(self.w[person] for person in living[home])[-2]

        followed = {}
        crowd: Counter[int] = Counter()
        for home in sorted(filter(spans.get, living), key=lambda home: (-second(home), home)):
            if all(crowd[step] < self.plan["lanes"] for step in spans[home]):
                followed[home] = spans[home]
                crowd.update(spans[home])
        return followed, max(crowd.values(), default=0)

    def forest(self, stages: list[int]) -> "list[Cell]":
        """The roots, divided for these stages' values."""
        problem = self.problem

        def key(person: int) -> tuple[int, bool, int, list[int]]:
            turn = self.turn[person]
            span = self.followed.get(problem.homes[person])
            if self.apart[person]:
                return turn, span is not None and span.start == turn, 0, [self.unit[person], person]
            has = [int(value in problem.values[person]) for value, _ in self.plan["axes"]]
            return turn, False, 1, has

        groups = itertools.groupby(sorted(problem.people, key=key), key)
        return [Cell(self, list(people), stages) for _, people in groups]


def _acceptance_factors(factor: float, low: int, high: int) -> dict[int, float]:
    """factor^−z for each z in the quota, scaled so that the largest is 1."""
    step = 1 / factor if factor > 1 else factor
    edge = low if factor > 1 else high
    return {z: max(math.prod([step] * abs(z - edge)), 2.0**-1000) for z in range(low, high + 1)}


class Cell:
    """Some people. E[y] is the probability that coins with the odds w seat just y of them."""

    def __init__(self, setting: Setting, people: list[int], stages: list[int]) -> None:
        self.people = people
        self.parts: tuple[Cell, ...] = ()
        self.stage: int | None = None
        """The stage that divides the cell, if one does."""
        self.values = setting.problem.values[people[0]]
        """The cell's people all agree with these on whatever has been settled."""
        if len(people) == 1:
            w = setting.w[people[0]]
            self.E = [1 / (1 + w), w / (1 + w)]
            return
        first = people[: len(people) // 2]
        for stage, value in enumerate(stages):
            having = [person for person in people if value in setting.problem.values[person]]
            if 0 < len(having) < len(people):
                first = having
                self.stage = stage
                break
        second = sorted(set(people).difference(first))
        self.parts = (Cell(setting, first, stages), Cell(setting, second, stages))
        seats = range(min(len(people), setting.problem.seats) + 1)
        self.E = [add(self.terms(y).values()) for y in seats]
        if self.stage is not None:
            self.V = [self._variance(y) for y in seats]

    def terms(self, y: int) -> dict[int, float]:
        """term(a) = E₁[a] × E₂[y − a], for each a that the first part can seat."""
        first, second = self.parts
        ways = [a for a in range(len(first.E)) if 0 <= y - a < len(second.E)]
        return {a: first.E[a] * second.E[y - a] for a in ways}

    def law(self, y: int) -> dict[int, float]:
        """The probability that the first part has a of the cell's y seats."""
        return {a: term / self.E[y] for a, term in self.terms(y).items()}

    def _variance(self, y: int) -> int:
        """V[y]: the variance of that law in 256ths, rounded down."""
        if not self.E[y] > 1e-280:
            return 0
        terms = self.terms(y).items()
        mean = add(term * a for a, term in terms) / self.E[y]
        spread = add(term * (a - mean) * (a - mean) for a, term in terms)
        return math.floor(spread / self.E[y] * (1 - 1e-9) * 256)

    def before(self, stage: int) -> "list[Cell]":
        """The cells into which the earlier stages divide this one, in a rare table's order."""
        cells: list[Cell] = [self]
        for cell in cells:  # The list grows, so shallower cells come first.
            if cell.stage is not None and cell.stage < stage:
                cells += cell.parts
        return [cell for cell in cells if cell.stage is None or cell.stage >= stage]


Seating = list[tuple[Cell, int]]
"""The cells that have seats, with their seats."""
