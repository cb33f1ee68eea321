"""The most varied panels: the proposal, the screen and the highest count.

See procedure-diverse.md.
"""

import math
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from auditor.bits import Stream, digest
from auditor.narrowing import presolve
from auditor.problems import Panel, Problem, numbered
from auditor.rules import Json, Notes, require, shaped
from auditor.search import TooLarge, valid_panels

DIVERSE_LAW = {"least": int, "highest": int}
UNIT = 256
"""The weight of someone who is not pooled."""
NOT_HIGHEST = "the highest vector count is another number"

Screen = Callable[[Panel], Panel | None]
"""The panel that a candidate becomes, or None if it is rejected."""
Screens = Callable[[str, str, int], Screen]
"""The screen that takes its words from the stream of a purpose, a seed and a number."""


def unscreened(_purpose: str, _seed: str, _number: int) -> Screen:
    """Under the other methods, each candidate is a panel."""
    return lambda candidate: candidate


def check_diverse_form(plan: Json) -> None:
    """The rules of "The plan" that need no pool."""
    law = shaped(plan["law"], DIVERSE_LAW, "the law")
    in_order = 1 <= law["least"] <= law["highest"] <= plan["problem"]["size"]
    require(in_order, "the vector counts are out of range")
    require(plan["pooled"] == sorted(set(plan["pooled"])), "the pooled vectors do not rise")
    require(plan["replacing"] is None, "the method makes no replacements")


def vector_count(problem: Problem, people: Panel) -> int:
    return len({problem.values[person] for person in people})


def cost(w: int, s: int) -> float:
    return s * math.prod([w / UNIT] * (s - 1))


def other_weight(most: int) -> int:
    """W, for a vector that may have this many seats."""
    seats = range(1, most + 1)
    return next(w for w in range(128, UNIT + 1) if all(cost(w, s) >= 1 for s in seats))


class Proposal:
    """The presolved `problem` and the `weights` that a route draws from, and their screen."""

    def __init__(self, whole: Problem, law: Json, pooled: list[int]) -> None:
        self.whole = whole
        self.least: int = law["least"]
        self.highest: int = law["highest"]
        self.key = digest(["diverse-1", whole.code().hex(), self.least, pooled])
        self.vector_of = numbered(whole.values)
        sizes = Counter(self.vector_of)
        require(all(sizes[vector] >= 2 for vector in pooled), "a vector cannot be pooled")
        self.pooled: dict[int, list[int]] = {vector: [] for vector in pooled}
        """The people of each pooled vector. The first is its lead."""
        for person, vector in enumerate(self.vector_of):
            if vector in self.pooled:
                self.pooled[vector].append(person)
        most = whole.seats - self.least + 1
        self.W = {vector: other_weight(min(sizes[vector], most)) for vector in pooled}

        self.problem, seated = presolve(self._before_presolve(sizes))
        numbers = {name: person for person, name in enumerate(whole.names)}
        self.seated = [numbers[name] for name in seated]
        self.left = [numbers[name] for name in self.problem.names]
        self.weights = list(map(self._weight, self.left))

    def _before_presolve(self, sizes: Counter[int]) -> Problem:
        k = self.whole.seats
        leads = {people[0] for people in self.pooled.values()}
        uncounted = sum(size >= 2 for size in sizes.values()) - len(self.pooled)
        choices = []
        homes = []
        for person, vector in enumerate(self.vector_of):
            choices.append(0 if person in leads or sizes[vector] == 1 else 1)
            homes.append(-1 - person if vector in self.pooled else self.whole.homes[person])
        quotas = [(max(self.least - uncounted, 0), k), (0, k)]
        return replace(self.whole, homes=numbered(homes)).with_feature(quotas, choices)

    def _weight(self, person: int) -> int:
        vector = self.vector_of[person]
        if vector not in self.pooled:
            return UNIT
        people = self.pooled[vector]
        return UNIT * len(people) if person == people[0] else self.W[vector]

    def screens(self, purpose: str, seed: str, number: int) -> Screen:
        return partial(self.screen, Stream(self.key, purpose, seed, number))

    def screen(self, stream: Stream, drawn: Panel) -> Panel | None:
        """The panel of the whole problem that one of `problem` becomes, if it is kept."""
        candidate = sorted(self.seated + [self.left[person] for person in drawn])
        seats = Counter(self.vector_of[person] for person in candidate)
        present = [vector for vector in self.pooled if vector in seats]
        if len(seats) < self.least or any(self.pooled[one][0] not in candidate for one in present):
            return None
        for vector in present:
            if seats[vector] >= 2 and not stream.coin(1 / cost(self.W[vector], seats[vector])):
                return None

        panel: Panel = []
        for person in candidate:
            people = self.pooled.get(self.vector_of[person])
            panel.append(_deal(people, panel, stream) if people else person)
        if len({self.whole.homes[person] for person in panel}) < len(panel):
            return None
        require(len(seats) <= self.highest, NOT_HIGHEST)
        return panel


def _deal(people: list[int], dealt: Panel, stream: Stream) -> int:
    while True:
        person = people[stream.below(len(people))]
        if person not in dealt:
            return person


def check_highest(whole: Problem, plan: Json) -> Notes:
    """See "What a verifier checks". Do this first: if no panel reaches `least`, no draw ends."""
    if plan["method"] != "diverse":
        return []
    law = shaped(plan["law"], DIVERSE_LAW, "the law")
    least = law["least"]
    highest = law["highest"]
    notes = [f"The plan's least vector count is {least}, and its highest is {highest}."]
    ceiling = min(whole.seats, len(set(whole.values)))
    require(highest <= ceiling, NOT_HIGHEST)
    found = 0
    try:
        for panel in valid_panels(whole):
            found = max(found, vector_count(whole, panel))
            if found > highest or found == ceiling:
                break
    except TooLarge:
        if least < ceiling:  # Otherwise any panel that the plan gives is the proof.
            notes.append("Not checked: the highest vector count. There are too many panels to try.")
        return notes
    require(found == highest, NOT_HIGHEST)
    return notes
