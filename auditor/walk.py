"""The walk: neighbours, steps and chains. See procedure-walk.md."""

import itertools
import math
from collections.abc import Sequence

from auditor.bits import TICKETS, Stream, add, digest
from auditor.diverse import Screens, unscreened
from auditor.problems import Panel, Problem
from auditor.rules import Json

PAIRS = 6_000_000

Leniency = Sequence[Sequence[float]]
"""Each value's factors for a seat under its minimum, and for one over its maximum."""


def neighbours(problem: Problem) -> list[list[int]]:
    """For each person, those whom a step may swap them for: mostly people with similar values."""
    stream = Stream(problem.code(), "pilot", "", 0)
    n = len(problem.names)
    supply = problem.counts(problem.people)
    mismatch = []
    for feature in problem.features:
        own = [value for value, its in enumerate(problem.feature_of) if its == feature]
        s = add(2 / (problem.high[v] - problem.low[v] + 2) * supply[v] for v in own) / n
        mismatch.append(1 / (1 + 60 * s * s))
    ring = list(problem.people)
    for place in range(n - 1, 0, -1):
        other = stream.below(place + 1)
        ring[place], ring[other] = ring[other], ring[place]

    def similarity(one: int, other: int) -> float:
        both = zip(mismatch, problem.values[one], problem.values[other], strict=True)
        return min(math.prod(factor for factor, a, b in both if a != b), max(mismatch))

    picks = {}
    for place, person in enumerate(ring):
        candidates = [ring[(place + j) % n] for j in range(1, min(n, max(256, PAIRS // n)))]
        sums = list(itertools.accumulate(similarity(person, other) for other in candidates))
        offset = stream.ticket() / TICKETS
        marks = [(pick + offset) / 48 * sums[-1] for pick in range(48)]
        firsts = [next((j for j, total in enumerate(sums) if total > mark), -1) for mark in marks]
        picks[person] = [candidates[j] for j in firsts]
    lists = [list(picks[person]) for person in problem.people]
    for person in ring:
        for picked in picks[person]:
            lists[picked].append(person)
    return lists


class Walk:
    """What the chains of one plan share."""

    def __init__(
        self, problem: Problem, plan: Json, weights: list[int] | None, screens: Screens = unscreened
    ) -> None:
        self.problem = problem
        self.plan = plan
        self.screens = screens
        self.weights = [float(weight) for weight in weights or [1] * len(problem.names)]
        self.key = digest(["swap-walk-1", problem.code().hex(), plan, self.weights])
        self.near = neighbours(problem)
        self.per_neighbour = [
            mu / len(near) for mu, near in zip(self.weights, self.near, strict=True)
        ]

    def from_exact(self, starts: list[Panel], seed: str, count: int) -> list[Panel]:
        """Panels from chains that begin at successful tries."""
        numbers = range(min(count, self.plan["chains"]))
        chains = [Chain(self, starts[c % len(starts)], seed, c) for c in numbers]
        return self._panels(chains, seed, count)

    def from_origin(self, origin: Panel, seed: str, count: int) -> list[Panel]:
        """Approximate panels, from chains that first walk away from one stored panel."""
        chains = []
        leniency = self.plan["leniency"]
        steps = max(60 * self.plan["steps"], 200_000)
        for number in range(min(count, self.plan["chains"])):
            chain = Chain(self, origin, seed, number)
            chain.visits(50 * self.problem.seats, [(1.0, 1.0)] * len(leniency))
            if chain.visits(steps, leniency) == 0:
                chain = Chain(self, origin, seed, -1 - number)
            chain.visits(steps, leniency)
            chains.append(chain)
        return self._panels(chains, seed, count)

    def _panels(self, chains: "list[Chain]", seed: str, count: int) -> list[Panel]:
        screens = [self.screens("walk", seed, number) for number in range(len(chains))]
        panels: list[Panel] = []
        while len(panels) < count:
            number = len(panels) % len(chains)
            visits = 0
            while visits < self.plan["spacing"]:
                visits += chains[number].visits(1, self.plan["leniency"])
            panel = screens[number](list(chains[number].members))
            if panel is not None:
                panels.append(panel)
        return panels


class Chain:
    """One set of k people, who need not meet the quotas, with a stream of its own."""

    def __init__(self, walk: Walk, members: Panel, seed: str, number: int) -> None:
        self.walk = walk
        self.members = list(members)
        self.stream = Stream(walk.key, "walk", seed, number)
        self.counts = walk.problem.counts(members)
        self.valid = True
        self.taken = {walk.problem.homes[member] for member in members}

    def visits(self, steps: int, leniency: Leniency) -> int:
        """Take this many steps, and count the visits."""
        visits = 0
        for _ in range(steps):
            self._step(leniency)
            visits += self.valid
        return visits

    def _step(self, leniency: Leniency) -> None:
        """Propose one swap, and accept it by the rule of Metropolis and Hastings."""
        walk = self.walk
        stream = self.stream
        counts = self.counts
        problem = walk.problem
        homes = problem.homes
        low = problem.low
        high = problem.high
        place, kind = divmod(stream.below(32 * problem.seats), 32)
        i = self.members[place]
        if kind == 0:
            j = stream.below(len(homes))
            weights = walk.weights
        else:
            j = walk.near[i][stream.below(len(walk.near[i]))]
            weights = walk.per_neighbour
        if j == i or (homes[j] in self.taken and homes[j] != homes[i]):
            return
        numerator = weights[j]
        for old, new in zip(problem.values[i], problem.values[j], strict=True):
            if old != new:
                under, over = leniency[old]
                z = counts[old]
                remove = under if z <= low[old] else 1 / over if z > high[old] else 1.0
                under, over = leniency[new]
                z = counts[new]
                insert = over if z >= high[new] else 1 / under if z < low[new] else 1.0
                numerator *= remove * insert
        if stream.coin(numerator / weights[i]):
            self.members[place] = j
            self.taken.remove(homes[i])
            self.taken.add(homes[j])
            for old, new in zip(problem.values[i], problem.values[j], strict=True):
                counts[old] -= 1
                counts[new] += 1
            self.valid = all(a <= z <= b for a, z, b in zip(low, counts, high, strict=True))
