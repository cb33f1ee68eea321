"""Seeded pools of any size, with correlated features and skewed volunteering."""

import csv
import math
import random
from bisect import bisect
from itertools import accumulate
from pathlib import Path
from statistics import NormalDist

from instances import POOL, QUOTAS, Instance

SHARES = {
    "gender": [0.51, 0.49],
    "age": [0.13, 0.17, 0.24, 0.24, 0.22],
    "region": [0.10, 0.13, 0.15, 0.17, 0.20, 0.25],
    "education": [0.19, 0.27, 0.21, 0.33],
    "housing": [0.18, 0.21, 0.61],
    "attitude": [0.17, 0.42, 0.41],
}
"""Each value's share of the population."""

# Each feature is a slice of a normal variable. These are its loadings on two common factors, and
# how much it moves the logarithm of the rate of volunteering, whose deviation is then about 0.85.
_LOADINGS = [(0, 0), (0.7, -0.2), (-0.3, 0.3), (-0.2, 0.7), (0.5, 0.4), (0, 0.5)]
_EAGERNESS = [0.1, 0.35, 0.1, 0.45, 0.15, 0.35]

WIDTHS = ("proportionate", "fixed")
"""A quota is a tenth of its target either way, or the two whole numbers around it."""


def make(people: int, seats: int, widths: str, folder: Path) -> Instance:
    """Write an instance. Each pool is the start of every larger one."""
    name = f"{widths}_{people}_{seats}"
    home = folder / name
    home.mkdir(exist_ok=True)
    chance = random.Random(1)
    with (home / POOL).open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["id", *SHARES])
        writer.writerows([person, *_volunteer(chance)] for person in range(people))
    with (home / QUOTAS).open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["feature", "value", "min", "max"])
        for feature, shares in SHARES.items():
            for value, share in enumerate(shares):
                writer.writerow([feature, f"{feature}-{value}", *_quota(share * seats, widths)])
    return Instance(name, home / POOL, home / QUOTAS, seats)


def _volunteer(chance: random.Random) -> list[str]:
    """Volunteering at a rate exp(eagerness · x) shifts normal x by its covariance × eagerness."""
    leaning = list(zip(_LOADINGS, _EAGERNESS, strict=True))
    factors = [chance.gauss(sum(load[k] * eager for load, eager in leaning), 1) for k in (0, 1)]
    values = []
    for (feature, shares), ((first, second), eager) in zip(SHARES.items(), leaning, strict=True):
        own = 1 - first**2 - second**2
        x = first * factors[0] + second * factors[1] + chance.gauss(own * eager, math.sqrt(own))
        values.append(f"{feature}-{bisect(list(accumulate(shares[:-1])), NormalDist().cdf(x))}")
    return values


def _quota(target: float, widths: str) -> tuple[int, int]:
    target = round(target, 6)
    if widths == "fixed":
        return math.floor(target), math.floor(target) + 1
    return math.floor(round(0.9 * target, 6)), math.ceil(round(1.1 * target, 6))
