"""Panels from a fair law's own list. See "Listed panels" in procedure.md."""

import itertools
import math
from collections.abc import Iterable, Iterator

from auditor.bits import Stream, add, digest
from auditor.problems import Panel, Problem
from auditor.rules import Json, require


def panels(problem: Problem, law: Json, weights: list[int], seed: str) -> Iterator[Panel]:
    """Each has a probability proportional to the product of its members' weights."""
    listed = law["panels"]
    require(
        listed and problem.seats and all(map(problem.is_valid, listed)), "the list is not valid"
    )
    rising = all(first < second for first, second in itertools.pairwise(listed))
    require(rising and all(panel == sorted(panel) for panel in listed), "the list is out of order")
    products = [_product(weights[person] for person in panel) for panel in listed]
    highest = max(exponent for _, exponent in products)
    shares = [math.ldexp(mantissa, exponent - highest) for mantissa, exponent in products]
    key = digest(["listed", problem.code().hex(), law])
    total = add(shares)
    for number in itertools.count():
        stream = Stream(key, "try", seed, number)
        for _ in range(256):
            yield listed[stream.choose(shares, total)]


def _product(weights: Iterable[int]) -> tuple[float, int]:
    """As a mantissa and a power of two, so that it cannot overflow."""
    mantissa = 1.0
    exponent = 0
    for weight in weights:
        mantissa, gained = math.frexp(mantissa * weight)
        exponent += gained
    return mantissa, exponent
