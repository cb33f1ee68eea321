"""Plans made without the planner, so that the tests reach every path of the engine."""

import functools
import itertools
import math
import random

import numpy as np
from oracle import make_coded
from procedure.tries.handmade import medium_problem, random_weights

from bylot.core.progress import Run
from bylot.planning.tries.tilt import fit_tilt
from bylot.procedure.tree import limits
from bylot.procedure.tree.engine import TreeEngine
from bylot.procedure.tree.plan import Curve, TreePlan


def build(coded, plan, threads=1):
    return TreeEngine(coded, plan, Run(threads))


def shuffled_order(coded, rng):
    """The features in a random order, and each one's values too."""
    runs = [np.flatnonzero(coded.feature_of == f).tolist() for f in range(coded.features)]
    return tuple(
        value for run in rng.sample(runs, len(runs)) for value in rng.sample(run, len(run))
    )


def staged_values(coded, order):
    """The values that have a stage, from the definition."""
    features = coded.feature_of[list(order)].tolist()
    pairs = zip(order, itertools.pairwise(features), strict=False)
    return [value for value, (own, following) in pairs if features[0] != own == following]


def branching_plan(coded, seed, weights=None, unit_threshold=None, last_knot=0.5, spread=0.4):
    """A plan whose first stages have curves of 4, 3, 2 and 1 lines, and whose others have none.

    Its powers are low, so that every term of the envelope is large. Each line's tilt is up to
    `spread` from the main one in each θ, which makes shortfalls.
    """
    rng = random.Random(seed)
    order = shuffled_order(coded, rng)
    logs = np.zeros(coded.people) if weights is None else np.log(weights)
    theta = fit_tilt(coded, logs, coded.households, np.ones(coded.values)).theta
    main = theta[:-1] + theta[-1] * (coded.feature_of == coded.feature_of[order[0]])
    main = np.clip(np.round(main * 8) / 8, -3, 3).tolist()

    def curve(value, lines):
        knots = [knot / lines for knot in range(lines + 1)]
        return Curve(
            value=value,
            points=rng.choice([5, 8, 13]) + 2 * round(last_knot),
            power=rng.choice([4.25, 4.5, 5.0]),
            variances=tuple(last_knot * knot for knot in knots),
            heights=tuple(0.2 * (1 - knot) * (2 - knot) for knot in knots),
            tilts=tuple(
                tuple(theta + rng.uniform(-spread, spread) for theta in main) for _ in range(lines)
            ),
        )

    curves = tuple(map(curve, staged_values(coded, order), [4, 3, 2, 1]))
    chunk = limits.LONGEST_CHUNK
    return TreePlan(order, tuple(main), curves, unit_threshold, chunk, weights, log_base=-0.125)


FORCED = {
    "plain": {"seed": 463},
    "weights": {"seed": 332, "weighted": True},
    "households": {"seed": 327, "homes": 8},
    "weights-and-households": {"seed": 176, "homes": 8, "weighted": True},
    "exact-quotas": {"seed": 67, "people": 15, "size": 7, "slack": 0},
    "wide-quotas": {"seed": 443, "people": 11, "slack": 5},
}
"""Small problems with five stages. `test_law` checks that each is forced through every path."""


@functools.cache
def forced(name):
    """The problem of this name, and its plan."""
    return _forced(**FORCED[name])


def _forced(seed, people=13, size=5, slack=1, homes=None, weighted=False):
    coded = medium_problem(seed, people, size, (2, 4, 3), slack, homes)
    weights = random_weights(coded, seed) if weighted else None
    return coded, branching_plan(coded, seed, weights, None if homes is None else 0.125)


_ROWS = [(0, 0), (0, 0), (0, 1), (0, 2), (0, 1), (1, 0), (1, 1), (1, 2), (0, 0)]

ODD = {
    "values-that-nobody-has": make_coded(
        [(first + 1, 2 * second) for first, second in _ROWS],
        [[(0, 1), (1, 3), (1, 2), (0, 0)], [(1, 2), (0, 2), (0, 1), (0, 0), (1, 2), (0, 4)]],
        4,
    ),
    "a-feature-with-one-value": make_coded(
        [(0, second) for _, second in _ROWS], [[(4, 4)], [(1, 2), (0, 1), (1, 2)]], 4
    ),
    "one-feature": make_coded([row[1:] for row in _ROWS], [[(1, 2), (0, 1), (1, 2)]], 4),
    "one-seat": make_coded(_ROWS, [[(0, 1), (0, 1)], [(0, 1), (0, 0), (0, 1)]], 1),
    "every-seat": make_coded(_ROWS, [[(6, 6), (0, 9)], [(4, 4), (1, 3), (2, 9)]], 9),
    "one-person": make_coded([(0, 1)], [[(0, 1), (0, 1)], [(0, 1), (1, 1), (0, 0)]], 1),
    "quotas-beyond-the-seats": make_coded(
        _ROWS, [[(-2, 7), (1, 99)], [(-1, 2), (0, 9), (1, 5)]], 4
    ),
}


def wild_problem(rng):
    """A small problem of any shape, which may have no valid panel."""
    people = rng.choice([1, 2, 5, 9, 12, 12, 40, 90])
    size = rng.choice([1, people, rng.randint(1, people), max(people // 3, 1)])
    values = [rng.choice([1, 2, 2, 3, 6]) for _ in range(rng.randint(1, 5))]
    rows = [[min(rng.randrange(n), rng.randrange(n)) for n in values] for _ in range(people)]
    bounds = []
    for feature, count in enumerate(values):
        hidden = rows[:size] if rng.random() < 0.9 else rng.sample(rows, size)
        seats = [[row[feature] for row in hidden].count(value) for value in range(count)]
        slack = rng.choice([(0,), (0, 1), (1, 2), (0, size)])
        bounds.append([(max(n - rng.choice(slack), 0), n + rng.choice(slack)) for n in seats])
    homes = rng.choice([people, people, size, (people + size) // 2])
    labels = [person if person < homes else rng.randrange(homes) for person in range(people)]
    return make_coded(rows, bounds, size, labels)


def wild_plan(coded, rng):
    """A well-formed plan, any of whose numbers may be at its limit."""
    order = shuffled_order(coded, rng)
    largest = rng.choice([0, 0.3, 0.3, 1, 1, 4, limits.LARGEST_THETA])

    def tilt():
        return tuple(largest * rng.choice([-1, 1, rng.uniform(-1, 1)]) for _ in order)

    def curve(value, least_power):
        power = rng.choice([least_power, least_power, 2 * least_power, limits.HIGHEST_POWER])
        lines = rng.randint(1, limits.MOST_KNOTS - 1)
        gaps = [rng.choice([limits.LEAST_KNOT_GAP, 0.25, 1, 3, 64]) for _ in range(lines)]
        steepest = min(limits.STEEPEST_DISCOUNT / power, limits.HIGHEST_LINE / sum(gaps)) * 0.999
        falls = [gap * steepest * rng.choice([1, 0.3, 1e-6]) for gap in gaps]  # Not always convex.
        return Curve(
            value=value,
            points=rng.choice([1, 2, 3, 8, 17, limits.MOST_POINTS]),
            power=power,
            variances=tuple(itertools.accumulate(gaps, initial=0.0)),
            heights=tuple(math.fsum(falls[knot:]) for knot in range(lines + 1)),
            tilts=tuple(tilt() for _ in gaps),
        )

    curved = [value for value in staged_values(coded, order) if rng.random() < 0.6]
    choices = rng.choice([None, None, (1, 2, 3), (1, 4096), (1, 2**53), (2**53,)])
    return TreePlan(
        order=order,
        tilt=tilt(),
        curves=tuple(curve(value, len(curved) * (1 + 2**-19)) for value in curved),
        unit_threshold=rng.choice([None, -1.0, 0.0, 0.3, 1e30]),
        chunk=rng.choice([1, 300, 300, 300]),
        weights=choices and tuple(rng.choices(choices, k=coded.people)),
    )
