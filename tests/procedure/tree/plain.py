"""The specification's formulas in plain NumPy, for whole sets of people at once.

They read an engine's arrays, and call none of its code.
"""

import itertools
import math

import numpy as np

U = 512


def all_sets(coded):
    """Every set of k people, valid or not."""
    return list(itertools.combinations(range(coded.people), coded.size))


def log_of(scaled):
    return math.log(scaled.mantissa) + scaled.exponent * math.log(2)


def members(cells):
    """`members[cell, person]` is 1 if the cell has the person."""
    inside = np.zeros((len(cells.level), (len(cells.level) + 1) // 2))
    for cell, part in reversed(list(enumerate(cells.first_part))):
        if part:
            inside[cell] = inside[part] + inside[part + 1]
        else:
            inside[cell, cells.person[cell]] = 1
    return inside


def products(cells, weight, cell, seats):
    """W₁[a] × W₂[y − a] for each way a, as a dictionary."""
    part = cells.first_part[cell]
    first = weight[cells.offset[part] : cells.offset[part + 1]]
    second = weight[cells.offset[part + 1] : cells.offset[part + 2]]
    return {
        a: first[a] * second[seats - a] for a in range(len(first)) if 0 <= seats - a < len(second)
    }


def lines_of(curve):
    """The height and slope of each line."""
    slopes = -np.diff(curve.heights) / np.diff(curve.variances)
    return curve.heights[:-1] + slopes * curve.variances[:-1], slopes


def tilts_of(plan):
    """Of each branch."""
    return [plan.tilt, *(tilt for curve in plan.curves for tilt in curve.tilts)]


def factor(coded, tilt, value, count):
    """g."""
    low = max(coded.low[value], 0)
    high = min(coded.high[value], coded.size, coded.counts()[value])
    end = low if tilt[value] > 0 else high
    return np.exp(tilt[value] * (end - np.clip(count, low, high))) * (
        (count >= low) & (count <= high)
    )


class Sets:
    """Some sets of k people in an engine's tree. It leaves out those that the tree cannot seat.

    Each array has a row for each set. Columns for values are in the problem's order.
    """

    def __init__(self, engine, sets):
        self.engine = engine
        coded = engine.coded
        plan = engine.plan
        cells = engine.tree.cells
        seats = members(cells).T[np.array(sets)].sum(axis=1).astype(int)
        fitting = (seats <= cells.most).all(axis=1)
        self.people = np.array(sets)[fitting]
        self.seats = seats[fitting]
        self.counts = np.array([coded.counts(people) for people in self.people])
        self.weight = np.array(plan.weights or [1] * coded.people, float)[self.people].prod(axis=1)
        self.variance = self.stage_sums(engine.tree.variances.variance)

        self.steepest = np.zeros(coded.values)
        self.log_bound = np.zeros(self.counts.shape)
        terms = [np.ones(len(self.people))]
        for curve in plan.curves:
            heights, slopes = lines_of(curve)
            lines = heights - slopes * self.variance[:, [curve.value]]
            self.steepest[curve.value] = slopes.max()
            self.log_bound[:, curve.value] = lines.max(axis=1, initial=0)
            terms.extend(np.exp(curve.power * lines.T) / curve.power)
        self.terms = np.array(terms).T
        # Π μ, shared among the branches as their terms are.
        self.by_branch = self.terms * (self.weight / self.terms.sum(axis=1))[:, None]

    def stage_sums(self, units):
        """V from v, or D from d, for each value."""
        cells = self.engine.tree.cells
        divides = cells.level[:, None] == np.argsort(self.engine.plan.order)
        return units[cells.offset[:-1] + self.seats] @ divides / U

    def places(self, row, position):
        """The cells that have seats as the stage at this position begins."""
        cells = self.engine.tree.cells
        parts = cells.first_part[cells.level < position]
        reached = np.concatenate([[0], parts, parts + 1])
        return reached[(cells.level[reached] >= position) & (self.seats[row, reached] > 0)]

    def seats_left(self, position):
        """r."""
        order = self.engine.plan.order
        features = self.engine.coded.feature_of
        later = [
            value for value in order[position:] if features[value] == features[order[position]]
        ]
        return self.counts[:, later].sum(axis=1)
