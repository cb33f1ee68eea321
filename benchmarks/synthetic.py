"""Seeded pools of any size, with correlated features and skewed volunteering."""

import csv
import math
import random
from bisect import bisect
from itertools import accumulate
from pathlib import Path
from statistics import NormalDist
from typing import NamedTuple

from instances import POOL, QUOTAS, Instance


class Feature(NamedTuple):
    """Slices of a standard normal variable."""

    name: str
    shares: list[float]
    """Each value's share of the population."""
    loadings: tuple[float, float]
    """On the two factors that all features share."""
    eagerness: float
    """Its weight in the log rate of volunteering, whose deviation is 0.85 with six features."""


FEATURES = [
    Feature("gender", [0.51, 0.49], (0, 0), 0.1),
    Feature("age", [0.13, 0.17, 0.24, 0.24, 0.22], (0.7, -0.2), 0.35),
    Feature("region", [0.10, 0.13, 0.15, 0.17, 0.20, 0.25], (-0.3, 0.3), 0.1),
    Feature("education", [0.19, 0.27, 0.21, 0.33], (-0.2, 0.7), 0.45),
    Feature("housing", [0.18, 0.21, 0.61], (0.5, 0.4), 0.15),
    Feature("attitude", [0.17, 0.42, 0.41], (0, 0.5), 0.35),
    Feature("income", [0.2, 0.2, 0.2, 0.2, 0.2], (0.2, 0.6), 0.05),
    Feature("origin", [0.04, 0.06, 0.09, 0.81], (0.3, 0), 0.05),
    Feature("travel", [0.08, 0.12, 0.22, 0.27, 0.31], (0.2, -0.2), 0.05),
    Feature("vote", [0.07, 0.11, 0.14, 0.19, 0.23, 0.26], (0.3, 0.3), 0.05),
]

WIDTHS = ("proportionate", "fixed")
"""A quota is a tenth of its target either way, or the two whole numbers around it."""


def make(people: int, seats: int, widths: str, folder: Path, features: int = 6) -> Instance:
    """Write an instance. Each pool is the start of every larger one."""
    name = f"{widths}_{people}_{seats}"
    home = folder / name
    home.mkdir(exist_ok=True)
    chance = random.Random(1)
    used = FEATURES[:features]
    with (home / POOL).open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["id", *(feature.name for feature in used)])
        writer.writerows([person, *_volunteer(chance, used)] for person in range(people))
    with (home / QUOTAS).open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["feature", "value", "min", "max"])
        for feature, shares, *_ in used:
            for value, share in enumerate(shares):
                writer.writerow([feature, f"{feature}-{value}", *_quota(share * seats, widths)])
    return Instance(name, home / POOL, home / QUOTAS, seats)


def _volunteer(chance: random.Random, features: list[Feature]) -> list[str]:
    """Volunteering at a rate exp(eagerness · x) shifts normal x by its covariance × eagerness."""
    factors = [chance.gauss(sum(f.loadings[k] * f.eagerness for f in features), 1) for k in (0, 1)]
    values = []
    for feature, shares, (first, second), eager in features:
        own = 1 - first**2 - second**2
        x = first * factors[0] + second * factors[1] + chance.gauss(own * eager, math.sqrt(own))
        values.append(f"{feature}-{bisect(list(accumulate(shares[:-1])), NormalDist().cdf(x))}")
    return values


def _quota(target: float, widths: str) -> tuple[int, int]:
    target = round(target, 6)
    if widths == "fixed":
        return math.floor(target), math.floor(target) + 1
    return math.floor(round(0.9 * target, 6)), math.ceil(round(1.1 * target, 6))
