"""Presolve and faces. Each gives the problem that is left, and the names of those it seats.

See "Presolve" and "Faces and weights" in procedure.md.
"""

import itertools
from collections import defaultdict
from dataclasses import replace

from auditor.bits import add
from auditor.problems import Problem
from auditor.rules import require

Pair = tuple[int, int]
"""Two values."""
Bounds = dict[Pair, int]


def presolve(problem: Problem) -> tuple[Problem, list[str]]:
    """Seat and drop those whom the bounds on pairs of values decide, until there are none."""
    features = len(problem.features)
    values = len(problem.low)
    problem = problem.with_feature([(problem.seats, problem.seats)], [0] * len(problem.names))
    seated: list[str] = []
    while True:
        pairs: dict[Pair, set[int]] = defaultdict(set)
        for person, own in enumerate(problem.values):
            for pair in itertools.product(own, own):
                pairs[pair].add(person)
        supply = {pair: len({problem.homes[one] for one in pairs[pair]}) for pair in pairs}
        least, most = _bound_pairs(problem, supply)
        low = [least[a, a] for a in range(values + 1)]
        high = [most[a, a] for a in range(values + 1)]
        problem = replace(problem, low=low, high=high)

        drop = {person for pair in pairs if most[pair] == 0 for person in pairs[pair]}
        seat: set[int] = set()
        for pair in _acted_on(problem, {pair for pair in pairs if least[pair] == supply[pair]}):
            for home in {problem.homes[person] for person in pairs[pair]}:
                living = {person for person in problem.people if problem.homes[person] == home}
                drop |= living - pairs[pair]
                seat |= living if len(living) == 1 else set()
        require(not seat & drop, "there is no panel")
        if not seat | drop:
            break
        seated += [problem.names[person] for person in seat]
        problem = problem.without(seat, drop)
    rest = replace(
        problem,
        values=[own[:features] for own in problem.values],
        feature_of=problem.feature_of[:values],
        low=problem.low[:values],
        high=problem.high[:values],
    )
    return rest, seated


def _bound_pairs(problem: Problem, supply: Bounds) -> tuple[Bounds, Bounds]:
    """The least and the most seats for the people who have both values of each pair."""
    values = range(len(problem.low))
    feature_of = problem.feature_of
    pairs = list(itertools.product(values, values))
    least = {(a, b): max(problem.low[a], 0) if a == b else 0 for a, b in pairs}
    most = {(a, b): min(supply.get((a, b), 0), problem.high[a], problem.high[b]) for a, b in pairs}

    def sums(bound: Bounds) -> list[list[int]]:
        found = [[0] * len(problem.features) for _ in values]
        for a, b in pairs:
            found[a][feature_of[b]] += bound[a, b]
        return found

    while True:
        require(all(least[pair] <= most[pair] for pair in pairs), "there is no panel")
        old_least = dict(least)
        old_most = dict(most)
        lows = sums(least)
        highs = sums(most)
        for a, b in pairs:
            least[a, b] = max(
                least[a, b],
                max(lows[a]) - (highs[a][feature_of[b]] - old_most[a, b]),
                max(lows[a]) + max(lows[b]) - problem.seats,
            )
            least[b, a] = least[a, b]
            room = min(highs[a]) - (lows[a][feature_of[b]] - old_least[a, b])
            most[a, b] = min(most[a, b], room)
            most[b, a] = most[a, b]
        if (least, most) == (old_least, old_most):
            return least, most


def _acted_on(problem: Problem, needed: set[Pair]) -> list[Pair]:
    """Those that presolve acts on, of the pairs that need a seat in every household."""

    def features(pair: Pair) -> tuple[int, ...]:
        return tuple(problem.feature_of[value] for value in pair)

    telling = {features((a, b)) for a, b in needed if a == b or not {(a, a), (b, b)} & needed}
    return [pair for pair in needed if features(pair) in telling]


def face(problem: Problem, target_of: dict[str, float]) -> tuple[Problem, list[str]]:
    """Fix each quota, person and household whose targets are at a bound, and presolve again."""
    targets = [target_of[name] for name in problem.names]
    low = list(problem.low)
    high = list(problem.high)
    for value in range(len(low)):
        seats = add(targets[one] for one in problem.people if value in problem.values[one])
        if seats >= problem.high[value] - 1e-4:
            low[value] = problem.high[value]
        if seats <= problem.low[value] + 1e-4:
            high[value] = problem.low[value]

    seat = [person for person in problem.people if targets[person] >= 1 - 1e-4]
    taken = {problem.homes[person] for person in seat}
    require(len(taken) == len(seat) <= problem.seats, "there is no panel")
    drop = [one for one in problem.people if targets[one] <= 1e-6 or problem.homes[one] in taken]
    rest = replace(problem, low=low, high=high).without(seat, drop)

    sums: dict[int, float] = defaultdict(float)
    for name, home in zip(rest.names, rest.homes, strict=True):
        sums[home] += target_of[name]
    if full := {home for home in sums if sums[home] >= 1 - 1e-4}:
        others = rest.seats - len(full)
        quotas = [(others, others), (len(full), len(full))]
        rest = rest.with_feature(quotas, [home in full for home in rest.homes])
    rest, seated = presolve(rest)
    return rest, [problem.names[person] for person in seat] + seated
