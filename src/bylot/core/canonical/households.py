"""Households as a plan states them (record-format.md, "Canonical form").

Which cells are no true address is the reader's guess, and may change. A plan lists the people whom
that guess set apart, so that replay needs only the rule here.
"""

from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import replace

import numpy as np

from bylot.core.arrays import IntArray
from bylot.core.canonical.folding import fold
from bylot.core.problem import Problem

Address = tuple[str, ...]
"""A person's folded cells in the household columns."""


def first_housemates(addresses: Iterable[Address], apart: Collection[int]) -> IntArray:
    """For each person the first one at their address, or themselves if they are `apart`."""
    firsts: dict[Address, int] = {}
    numbers = [
        firsts.setdefault(address, person) if any(address) and person not in apart else person
        for person, address in enumerate(addresses)
    ]
    return np.array(numbers, dtype=np.int64)


def with_apart(problem: Problem, apart: Iterable[str]) -> Problem:
    """The problem in which equal addresses make a household, but for these folded ids."""
    if not (addresses := _addresses(problem)):
        return problem
    listed = set(apart)
    places = {place for place, person in enumerate(problem.ids) if fold(person) in listed}
    return replace(problem, households=first_housemates(addresses, places))


def apart_in(problem: Problem) -> tuple[str, ...]:
    """The sorted, folded ids of the households of one whose address someone else has too."""
    addresses = _addresses(problem)
    sharing = Counter(filter(any, addresses))
    households = problem.households.tolist()
    sizes = Counter(households)
    people = zip(problem.ids, addresses, households, strict=False)
    apart = (one for one, address, home in people if sharing[address] > 1 and sizes[home] == 1)
    return tuple(sorted(map(fold, apart)))


def _addresses(problem: Problem) -> list[Address]:
    """Everyone's address, or nothing if the problem has none."""
    columns = problem.household_columns
    if not columns or len(problem.rows) != len(problem.ids):
        return []
    places = list(map(problem.columns.index, columns))
    return [tuple(fold(row[place]) for place in places) for row in problem.rows]
