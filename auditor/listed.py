"""Panels from a fair law's own list."""

import itertools
import math

from auditor.bits import Stream, add, digest
from auditor.rules import require


def panels(problem, law, weights, seed):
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


def _product(weights):
    mantissa = 1.0
    exponent = 0
    for weight in weights:
        mantissa, gained = math.frexp(mantissa * weight)
        exponent += gained
    return mantissa, exponent
