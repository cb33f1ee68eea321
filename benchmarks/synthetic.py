"""Write seeded pools with the paper's shapes, correlated features and skewed volunteering.

Each feature cuts a standard normal score into slices that hold its values' shares of the
population. The scores share two factors, so the features correlate. People volunteer at a rate
proportional to exp(eagerness · scores), which shifts the scores of volunteers by their covariance
matrix times the eagerness.
"""

import argparse
import csv
import math
import random
from bisect import bisect
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import accumulate
from pathlib import Path
from statistics import NormalDist, pstdev
from typing import NamedTuple

from instances import POOL, QUOTAS, Instance
from shapes import SHAPES, THE_TEN, Shape

Scores = Sequence[float]
"""One person's score in each feature."""
Values = Sequence[int]
"""One person's value of each feature."""


class Feature(NamedTuple):
    """Slices of a standard normal score."""

    name: str
    shares: list[float]
    """Each value's share of the population."""
    loadings: tuple[float, float]
    """On the two factors that all features share."""
    eagerness: float
    """The score's weight in the log rate of volunteering."""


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
"""For `make`. With the first six, the log rate of volunteering has a deviation of 0.85."""

WIDTHS = ("proportionate", "fixed")
"""A quota is a tenth of its target either way, or the two whole numbers around it."""

SKEWS = (0.75, 1.05)
"""The range of the skew that `make_like` aims at."""

_SETS = {"ten": THE_TEN, "all": tuple(SHAPES)}
_LARGEST_LOADING = 0.65
_LARGEST_STRENGTH = 4.0
_BISECTIONS = 8


def make(people: int, seats: int, widths: str, folder: Path, features: int = 6) -> Instance:
    """Write an instance with the first of `FEATURES`. Each pool starts every larger one."""
    used = FEATURES[:features]
    pool = _volunteers(_residents(people, used, random.Random(1)), used, strength=1.0)
    return _write(folder / f"{widths}_{people}_{seats}", pool, used, seats, widths)


def make_like(shape: Shape, folder: Path, seed: int = 1) -> Instance:
    """Write an instance of this shape, with proportionate quotas that some panel meets.

    The pool is one representative panel, hidden among skewed volunteers. The strength of their
    eagerness is found by bisection, so that the whole pool has a skew drawn from `SKEWS`.

    Notes
    -----
    All chance comes from `random.random`, whose sequence Python keeps the same in every release.
    Scores are only ever compared, so a last digit in which two machines' logarithms or cosines
    differ does not reach the files.
    """
    source = random.Random(f"{shape.name} {seed}")
    features = _random_features(shape, source)
    residents = _residents(shape.people, features, source)
    panel = _representative_panel(residents[: shape.seats], features)
    others = residents[shape.seats :]
    wanted = _uniform(*SKEWS, source)
    weak = 0.0
    strong = _LARGEST_STRENGTH
    for _ in range(_BISECTIONS):
        strength = (weak + strong) / 2
        pool = panel + _volunteers(others, features, strength)
        if _skew(pool, features) < wanted:
            weak = strength
        else:
            strong = strength
    pool.sort(key=lambda _: source.random())
    return _write(folder / f"like_{shape.name}", pool, features, shape.seats, "proportionate")


def _uniform(low: float, high: float, source: random.Random) -> float:
    return low + (high - low) * source.random()


def _normals(source: random.Random) -> Iterator[float]:
    """Standard normal numbers, by the method of Box and Muller."""
    while True:
        angle = source.random() * math.tau
        radius = math.sqrt(-2 * math.log(1 - source.random()))
        yield radius * math.cos(angle)
        yield radius * math.sin(angle)


def _random_features(shape: Shape, source: random.Random) -> list[Feature]:
    """The first has two values. The others have two each, and share out the rest at random."""
    sizes = [2] * shape.features
    for _ in range(shape.values - 2 * shape.features):
        sizes[1 + int(source.random() * (shape.features - 1))] += 1
    features = []
    for number, size in enumerate(sizes, 1):
        weights = [_uniform(1, 4, source) for _ in range(size)]
        shares = [weight / math.fsum(weights) for weight in weights]
        first = _uniform(-_LARGEST_LOADING, _LARGEST_LOADING, source)
        second = _uniform(-_LARGEST_LOADING, _LARGEST_LOADING, source)
        features.append(Feature(f"f{number}", shares, (first, second), _uniform(-1, 1, source)))
    return features


def _residents(count: int, features: list[Feature], source: random.Random) -> list[Scores]:
    """People drawn from the population: loadings · factors, and noise up to a variance of 1."""
    normals = _normals(source)
    noises = [math.sqrt(1 - _dot(feature.loadings, feature.loadings)) for feature in features]
    people: list[Scores] = []
    for _ in range(count):
        factors = (next(normals), next(normals))
        parts = zip(features, noises, strict=True)
        people.append([_dot(f.loadings, factors) + noise * next(normals) for f, noise in parts])
    return people


def _dot(first: Sequence[float], second: Sequence[float]) -> float:
    return math.fsum(a * b for a, b in zip(first, second, strict=True))


def _volunteers(residents: list[Scores], features: list[Feature], strength: float) -> list[Values]:
    """Their values, once their scores are shifted by this multiple of the features' eagerness."""
    eagerness = [strength * feature.eagerness for feature in features]
    columns = []
    for place, feature in enumerate(features):
        covariances = [_dot(feature.loadings, other.loadings) for other in features]
        covariances[place] = 1.0
        shift = _dot(covariances, eagerness)
        cuts = [NormalDist().inv_cdf(share) for share in accumulate(feature.shares[:-1])]
        columns.append([bisect(cuts, scores[place] + shift) for scores in residents])
    return list(zip(*columns, strict=True))


def _representative_panel(residents: list[Scores], features: list[Feature]) -> list[Values]:
    """Their values, given out by rank so that each value has its share of the seats, rounded.

    A value begins at the rank nearest to the running total of the targets. So its seats are its
    target rounded up or down, which every quota allows.
    """
    seats = len(residents)
    columns = []
    for place, feature in enumerate(features):
        firsts = [round(share * seats) for share in accumulate(feature.shares[:-1])]
        ordered = sorted(scores[place] for scores in residents)
        columns.append([bisect(firsts, ordered.index(scores[place])) for scores in residents])
    return list(zip(*columns, strict=True))


def _skew(pool: list[Values], features: list[Feature]) -> float:
    """The standard deviation, over the pool, of the logarithm of a person's ratio product.

    That is the product, over the person's values, of the value's share of the population divided
    by its share of the pool.
    """
    logs = [0.0] * len(pool)
    for feature, column in zip(features, zip(*pool, strict=True), strict=True):
        counts = Counter(column)
        for person, value in enumerate(column):
            logs[person] += math.log(feature.shares[value] * len(pool) / counts[value])
    return pstdev(logs)


def _write(
    home: Path, pool: list[Values], features: list[Feature], seats: int, widths: str
) -> Instance:
    people = [["id", *(feature.name for feature in features)]]
    for person, values in enumerate(pool):
        cells = [f"{feature.name}-{value}" for feature, value in zip(features, values, strict=True)]
        people.append([person, *cells])
    quotas = [["feature", "value", "min", "max"]]
    for feature in features:
        for value, share in enumerate(feature.shares):
            quotas.append([feature.name, f"{feature.name}-{value}", *_quota(share * seats, widths)])
    home.mkdir(parents=True, exist_ok=True)
    for name, rows in {POOL: people, QUOTAS: quotas}.items():
        with (home / name).open("w", newline="", encoding="ascii") as file:
            csv.writer(file).writerows(rows)
    return Instance(home.name, home / POOL, home / QUOTAS, seats)


def _quota(target: float, widths: str) -> tuple[int, int]:
    target = round(target, 6)
    if widths == "fixed":
        return math.floor(target), math.floor(target) + 1
    return math.floor(round(0.9 * target, 6)), math.ceil(round(1.1 * target, 6))


def main() -> None:
    line = argparse.ArgumentParser(description=__doc__)
    line.add_argument("folder", type=Path, help="gets a folder like_NAME_K for each instance")
    line.add_argument("--shapes", choices=_SETS, default="ten", help="default: %(default)s")
    line.add_argument("--seed", type=int, default=1, help="default: %(default)s")
    given = line.parse_args()
    names = _SETS[given.shapes]
    for name in names:
        make_like(SHAPES[name], given.folder, given.seed)
    print(f"Wrote {len(names)} generated pools in {given.folder}.")


if __name__ == "__main__":
    main()
