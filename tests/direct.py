"""The fairest chances by a direct solve over every valid panel. Nothing here calls bylot."""

import random
from functools import cached_property

import numpy as np
from oracle import all_panels, make_coded
from scipy.optimize import linprog, minimize, nnls
from scipy.special import logsumexp, softmax


def knotted(seed, households=False):
    """Many two-valued features with tight quotas, which fractions meet more easily than panels."""
    rng = random.Random(seed)
    people = rng.randint(10, 13)
    size = rng.randint(3, 5)
    features = rng.randint(3, 5)
    rows = [[rng.randrange(2) for _ in range(features)] for _ in range(people)]
    homes = list(range(people))
    if households:
        for person in range(size, people, 2):
            homes[person] = homes[rng.randrange(person)]
    bounds = []
    for feature in range(features):
        ones = sum(row[feature] for row in rows[:size])
        slack = rng.choice([0, 0, 1])
        most = min(ones + slack, size)
        bounds.append([(size - most, size - ones), (ones, most)])
    return make_coded(rows, bounds, size, homes)


class Direct:
    """A variable for each valid panel. Chances are of the people in `able`, who are in some."""

    def __init__(self, coded):
        self.coded = coded
        panels = all_panels(coded)
        seats = np.zeros((coded.people, len(panels)))
        for column, panel in enumerate(panels):
            seats[list(panel), column] = 1
        self.able = seats.any(axis=1)
        self.seats = seats[self.able]

    @cached_property
    def leximin(self):
        ones = np.ones((1, self.seats.shape[1]))
        return _leximin(self.seats, np.vstack([ones, -ones]), np.array([1.0, -1.0]))

    @cached_property
    def relaxed_leximin(self):
        """LexiMin over fractions of people, which meet the quotas and households on average."""
        coded = self.coded
        has = (coded.codes[self.able, :, None] == np.arange(coded.values)).any(axis=1).T
        homes = coded.households[self.able] == np.unique(coded.households)[:, None]
        has = np.vstack([has, np.ones(has.shape[1])])
        most = [coded.high, [coded.size], -coded.low, [-coded.size], np.ones(len(homes))]
        return _leximin(np.eye(has.shape[1]), np.vstack([has, -has, homes]), np.concatenate(most))

    @cached_property
    def nash(self):
        return self._minimum(self.nash_loss)

    @cached_property
    def goldilocks(self):
        return self._minimum(self.goldilocks_loss)

    def nash_loss(self, chances):
        """Minus the logarithm of the geometric mean, and its gradient."""
        return -np.log(chances).mean(), -1 / chances / len(chances)

    def goldilocks_loss(self, chances):
        """(n/k)·‖π‖₁₀₀ + (k/n)·‖1/π‖₁₀₀, and its gradient."""
        logs = 100 * np.log(chances * len(chances) / self.coded.size)
        top = np.exp(logsumexp(logs) / 100)
        bottom = np.exp(logsumexp(-logs) / 100)
        return top + bottom, (top * softmax(logs) - bottom * softmax(-logs)) / chances

    def nearest(self, targets):
        """The mixture nearest these targets. A heavy row makes the shares sum to 1."""
        matrix = np.vstack([self.seats, np.full(self.seats.shape[1], 1e5)])
        return self.seats @ nnls(matrix, np.append(targets[self.able], 1e5), maxiter=10_000)[0]

    def gap(self, objective, chances):
        """How far everyone's `chances` are from the optimum. For LexiMin, at the lowest level."""
        chances = chances[self.able]
        if objective == "nash":
            return self.nash_loss(chances)[0] - self.nash_loss(self.nash)[0]
        if objective == "goldilocks":
            return 1 - self.goldilocks_loss(self.goldilocks)[0] / self.goldilocks_loss(chances)[0]
        return self.leximin.min() - chances.min()

    def _minimum(self, loss):
        def of_shares(shares):
            value, slope = loss(np.maximum(self.seats @ shares, 1e-9))
            return value, slope @ self.seats

        count = self.seats.shape[1]
        found = minimize(
            of_shares,
            np.full(count, 1 / count),
            jac=True,
            method="SLSQP",
            bounds=[(0, 1)] * count,
            constraints={"type": "eq", "fun": lambda x: x.sum() - 1, "jac": np.ones_like},
            options={"ftol": 1e-14, "maxiter": 1000},
        )
        shares = found.x / found.x.sum()
        slope = of_shares(shares)[1]
        assert slope @ shares - slope.min() < 1e-4, "the direct solve did not converge"
        return self.seats @ shares


def _leximin(gives, rules, most):
    """LexiMin of `gives` × x, where x ≥ 0 and `rules` × x ≤ `most`. It uses no duals."""
    floors = np.zeros(len(gives))
    free = np.ones(len(gives), bool)

    def best(gains, floors):
        matrix = np.block([[-gives, free[:, None]], [rules, np.zeros((len(rules), 1))]])
        found = linprog(-gains, matrix, np.append(1e-10 - floors, most))
        assert found.success
        return -found.fun

    while free.any():
        level = best(np.append(np.zeros(gives.shape[1]), 1), floors)
        held = np.where(free, level, floors)
        stuck = [
            p for p in np.flatnonzero(free) if best(np.append(gives[p], 0), held) < level + 1e-6
        ]
        assert stuck
        floors[stuck] = level
        free[stuck] = False
    return floors
