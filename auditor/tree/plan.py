"""The rules of a plan, and the problem with its values named by position.

See "The plan" and "Positions" in procedure-tree.md.
"""

import itertools
from typing import NamedTuple

from auditor.bits import add
from auditor.problems import Problem
from auditor.rules import Json, Maybe, require

CURVE = {
    "value": int,
    "points": int,
    "power": float,
    "variances": [float],
    "heights": [float],
    "tilts": [[float]],
}
TREE = {
    "order": [int],
    "tilt": [float],
    "log_base": float,
    "curves": [CURVE],
    "unit_threshold": Maybe(float),
    "chunk": int,
}


class Line(NamedTuple):
    """The line through two neighbouring knots, and its branch's tilt as it is stored."""

    slope: float
    height: float
    tilt: list[float]


def lines_of(curve: Json) -> list[Line]:
    knots = zip(curve["variances"], curve["heights"], strict=True)
    lines = []
    for tilt, (first, second) in zip(curve["tilts"], itertools.pairwise(knots), strict=True):
        variance, height = first
        next_variance, next_height = second
        slope = (height - next_height) / (next_variance - variance)
        lines.append(Line(slope, height + slope * variance, tilt))
    return lines


def check_plan(problem: Problem, plan: Json) -> None:
    """Refuse a plan that breaks a rule which shows before any tree is filled."""
    order = plan["order"]
    curves = plan["curves"]
    require(sorted(order) == list(range(len(problem.low))), "the order is amiss")
    runs = list(itertools.groupby(problem.feature_of[value] for value in order))
    require(len(runs) == len(problem.features), "the order parts a feature's values")
    for tilt in [plan["tilt"], *(tilt for curve in curves for tilt in curve["tilts"])]:
        require(len(tilt) == len(order), "a tilt has the wrong length")
        require(all(-16 <= theta <= 16 for theta in tilt), "a tilt is out of range")
    require(-64 <= plan["log_base"] <= 64, "the base is out of range")
    require(len(curves) <= 64, "there are too many curves")
    require(1 <= plan["chunk"] <= 2**14, "the chunk is out of range")

    positions = Positions(problem, order)
    bounded = [curve["value"] for curve in curves]
    in_order = [order[stage] for stage in positions.stages if order[stage] in bounded]
    require(bounded == in_order, "the curves do not follow the stages")
    for curve in curves:
        _check_curve(curve)
    require(add(1 / curve["power"] for curve in curves) <= 1 - 2.0**-20, "the powers are too low")
    quotas = zip(positions.low, positions.high, strict=True)
    require(all(low <= high for low, high in quotas), "a quota cannot be met")


def _check_curve(curve: Json) -> None:
    knots = curve["variances"]
    heights = curve["heights"]
    require(1 <= curve["points"] <= 128, "a curve's points are out of range")
    require(1 <= curve["power"] <= 512, "a curve's power is out of range")
    require(2 <= len(knots) <= 5, "a curve has too few or too many knots")
    require(len(knots) == len(heights) == len(curve["tilts"]) + 1, "a curve's lengths differ")
    apart = all(later - knot >= 1 / 16 for knot, later in itertools.pairwise(knots))
    require(knots[0] == 0 and apart and knots[-1] <= 256, "a curve's knots are amiss")
    falling = all(later < height for height, later in itertools.pairwise(heights))
    require(falling and heights[-1] == 0, "a curve's heights are amiss")
    for line in lines_of(curve):
        require(line.height <= 4, "a line is too high")
        require(line.slope * curve["power"] <= 16, "a line is too steep")


class Positions:
    """The problem, with each value named by its place in the plan's order."""

    def __init__(self, problem: Problem, order: list[int]) -> None:
        self.order = order
        self.k = problem.seats
        self.v = len(order)
        self.homes = problem.homes
        self.values = [sorted(map(order.index, own)) for own in problem.values]
        """Each person's positions, which come in the order of the features."""
        runs = itertools.groupby(range(self.v), lambda p: problem.feature_of[order[p]])
        self.features = [list(run) for _, run in runs]
        self.feature_of = [number for number, run in enumerate(self.features) for _ in run]
        self.T = len(self.features[0])
        self.stages = [p for feature in self.features[1:] for p in feature[:-1]]
        supply = problem.counts(problem.people)
        self.low = [max(problem.low[value], 0) for value in order]
        self.high = [min(problem.high[value], self.k, supply[value]) for value in order]

    def thetas(self, tilt: list[float]) -> list[float]:
        """A stored tilt, by position."""
        return [tilt[value] for value in self.order]
