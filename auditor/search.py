"""Every valid panel of a small problem, by plain enumeration."""

from collections.abc import Iterator

from auditor.problems import Panel, Problem

STEPS = 1_000_000
"""How many times a search may try a person for a seat."""


class TooLarge(Exception):
    """The search gave up, so it proves nothing."""


def valid_panels(problem: Problem, by_profile: bool = True) -> Iterator[Panel]:
    """With `by_profile`, just one of the panels that differ only within profiles."""
    kinds = problem.profiles() if by_profile else problem.people
    order = sorted(problem.people, key=lambda person: (problem.values[person], kinds[person]))
    supply = [[0] * len(problem.low)]  # For each place, the values' counts from there on.
    for person in reversed(order):
        supply.append(_with(supply[-1], problem.values[person]))
    supply.reverse()

    steps = 0
    stack: list[tuple[Panel, list[int], int]] = [([], supply[-1], 0)]
    while stack:
        panel, counts, start = stack.pop()
        needs = [max(low - count, 0) for low, count in zip(problem.low, counts, strict=True)]
        short = [0] * len(problem.features)
        for feature, need in zip(problem.feature_of, needs, strict=True):
            short[feature] += need
        vacant = problem.seats - len(panel)
        if max(short) > vacant or any(map(int.__gt__, needs, supply[start])):
            continue
        if vacant == 0:
            yield sorted(panel)
            continue
        steps += len(order) - start
        if steps > STEPS:
            raise TooLarge
        homes = {problem.homes[person] for person in panel}
        for place in range(start, len(order) - vacant + 1):
            person = order[place]
            own = problem.values[person]
            passed = place > start and kinds[order[place - 1]] == kinds[person]
            full = any(counts[value] >= problem.high[value] for value in own)
            if not (passed or full or problem.homes[person] in homes):
                stack.append(([*panel, person], _with(counts, own), place + 1))


def _with(counts: list[int], values: tuple[int, ...]) -> list[int]:
    counts = counts.copy()
    for value in values:
        counts[value] += 1
    return counts
