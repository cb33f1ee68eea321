"""The successful attempts of the method legacy. See "Legacy" in procedure.md."""

import itertools
from collections.abc import Iterator
from fractions import Fraction

from auditor.bits import Stream, integers, sha256
from auditor.problems import Panel, Problem


def panels(problem: Problem, precedence: list[int], seed: str) -> Iterator[Panel]:
    key = sha256(b"legacy" + problem.code() + integers(precedence))
    work = len(problem.names) * len(problem.features) + problem.seats * len(problem.low)
    for number in itertools.count():
        stream = Stream(key, "try", seed, number)
        queues = [
            [person for person in problem.people if value in problem.values[person]]
            for value in range(len(problem.low))
        ]
        for _ in range(max(1, min(1024, 10**6 // work))):
            if panel := _attempt(problem, precedence, queues, stream):
                yield panel


def _attempt(
    problem: Problem, precedence: list[int], queues: list[list[int]], stream: Stream
) -> Panel | None:
    """Fill each seat from the value whose need is the largest share of its people left."""
    values = range(len(queues))
    left = [len(queue) for queue in queues]
    panel: Panel = []

    def remove(person: int) -> None:
        for value in problem.values[person]:
            queue = queues[value]
            place = queue.index(person)
            if place < left[value]:
                left[value] -= 1
                queue[place] = queue[left[value]]
                queue[left[value]] = person

    for _ in range(problem.seats):
        seats = problem.counts(panel)
        for value in values:
            while seats[value] == problem.high[value] and left[value]:
                remove(queues[value][left[value] - 1])
        need = [problem.low[value] - seats[value] for value in values]
        if not any(left) or any(need[value] > left[value] for value in values):
            return None
        value = max((v for v in precedence if left[v]), key=lambda v: Fraction(need[v], left[v]))
        panel.append(queues[value][stream.below(left[value])])
        for person in problem.people:
            if problem.homes[person] == problem.homes[panel[-1]]:
                remove(person)
    return panel if problem.is_valid(panel) else None
