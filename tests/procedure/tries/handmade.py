"""Plans made without the planner, so that the tests reach every path of the engine."""

import functools
import itertools
import math
import random

import numpy as np
from oracle import all_panels, law, make_coded, p_value, random_coded

from bylot.core.progress import Run
from bylot.planning.tries.tilt import fit_tilt, plan_tilt
from bylot.procedure.tries.engine import Engine
from bylot.procedure.tries.plan import Axis, TriesPlan

SIGNIFICANCE = 1e-6
PANELS = 60_000
"""Enough to expose a bias of 10% among a few dozen valid panels."""


@functools.cache
def small_problem(seed, households=False, people=12, size=4):
    """A random problem with a few dozen valid panels, and those panels."""
    for attempt in itertools.count(1000 * seed):
        coded = random_coded(attempt, people, size, 3, households)
        if coded.counts().all() and 20 <= len(panels := all_panels(coded)) <= 60:
            return coded, panels


def medium_problem(seed, people=150, size=30, values=(3, 2, 2, 3, 2), slack=1, homes=None):
    """A skewed pool whose quotas are within `slack` of a hidden panel's counts."""
    rng = random.Random(seed)
    rows = [[rng.choices(range(n), range(2, n + 2))[0] for n in values] for _ in range(people)]
    hidden = rows[:size]
    seats = [[[row[f] for row in hidden].count(v) for v in range(n)] for f, n in enumerate(values)]
    bounds = [[(max(0, n - slack), min(size, n + slack)) for n in counts] for counts in seats]
    if homes is None:
        return make_coded(rows, bounds, size)
    labels = [person if person < homes else rng.randrange(homes) for person in range(people)]
    return make_coded(rows, bounds, size, labels)


def tilted_plan(coded, tilt="fitted", weights=None, seed=0, **choices):
    """A plan whose tilt is "none", "fitted", or "random": the fitted one, thrown well off."""
    logs = np.zeros(coded.people) if weights is None else np.log(weights)
    fitted = fit_tilt(coded, logs, coded.households, seats_only=tilt == "none")
    base, factors = plan_tilt(fitted.theta)
    if tilt == "random":
        rng = random.Random(seed)
        factors = tuple(factor * rng.choice([0.625, 0.75, 1.25, 1.5]) for factor in factors)
    return TriesPlan(base, factors, weights=weights, **{"chunk": 8192, **choices})


def random_weights(coded, seed):
    rng = random.Random(seed)
    return tuple(rng.randint(2, 6) for _ in range(coded.people))


def axis_for(coded, value, wrapped):
    """The value's axis, whole or with the least modulus that its quota allows."""
    return Axis(int(value), int(coded.high[value] - coded.low[value]) + 1 if wrapped else 0)


def unsettled(coded, sort_feature, settled):
    """The values that may still get a stage: their feature has two or more left."""
    left = [
        value
        for value, feature in enumerate(coded.feature_of)
        if feature != sort_feature and value not in settled
    ]
    features = coded.feature_of[left].tolist()
    return [value for value in left if features.count(coded.feature_of[value]) > 1]


def build(coded, plan, threads=1):
    return Engine.build(coded, plan, Run(threads))


def draw(engine, count, seed="1", threads=1):
    """The first panels of an engine. The time limit turns an endless search into a failure."""
    return np.concatenate(list(engine.panels(count, "try", seed, Run(threads, 300), 1.0)))


def fit(engine, panels, count=PANELS):
    """The p-value of the engine's panels under the law that its weights call for."""
    return p_value(draw(engine, count), law(panels, engine.plan.weights))


def acceptance_factor(coded, plan, value, count):
    """g, from its definition."""
    low = int(coded.low[value])
    high = int(coded.high[value])
    factor = plan.factors[value]
    return factor ** ((low if factor > 1 else high) - count) if low <= count <= high else 0.0


def weight(coded, plan, person):
    """w, from its definition."""
    own = plan.weights[person] if plan.weights else 1
    return own * plan.base * math.prod(plan.factors[value] for value in coded.codes[person])
