"""One branch, and its tries.

See "Branches", "Seatings", "A stage" and "A try" in procedure-tree.md.
"""

import math

from auditor.bits import Stream, add
from auditor.problems import Panel
from auditor.rules import Json, require
from auditor.tree.bounds import Curve, Factors
from auditor.tree.cells import Cell, make_cells
from auditor.tree.numbers import U, exp, scaled_product, split_exp
from auditor.tree.plan import Positions
from auditor.tree.weights import Discount, Tree, people_weights

Seating = list[tuple[Cell, int]]
"""The places: cells that have seats, with their seats."""


class Setting:
    """What the branches of one plan share."""

    def __init__(self, positions: Positions, plan: Json, mu: list[int]) -> None:
        self.positions = positions
        self.mu = mu
        self.log_base = plan["log_base"]
        self.curves = {positions.order.index(one["value"]): Curve(one) for one in plan["curves"]}
        theta = positions.thetas(plan["tilt"])
        w = people_weights(positions, theta, self.log_base, mu)
        self.cells = make_cells(positions, w, plan["unit_threshold"])
        self.plain = Tree(self.cells, w, Factors(positions, theta, {}), {})


class Branch:
    """The factors, the tree and the mass for one tilt. The defaults are the main branch's."""

    def __init__(
        self,
        setting: Setting,
        tilt: list[float],
        discount: Discount | None = None,
        alpha: float = 0.0,
        p: float = 1.0,
    ) -> None:
        positions = setting.positions
        theta = positions.thetas(tilt)
        factors = Factors(positions, theta, setting.curves)
        w = people_weights(positions, theta, setting.log_base, setting.mu)
        self.positions = positions
        self.curves = setting.curves
        self.root = setting.cells[0]
        self.factors = factors
        self.tree = Tree(setting.cells, w, factors, setting.curves, setting.plain, discount)

        firsts = [feature[0] for feature in positions.features[1:]]
        constants = factors.c + [factors.L[first][positions.k] for first in firsts]
        require(min(constants) >= 2.0**-300, "a branch's constant is too small")
        products = [one * e for one, e in zip(theta, factors.e, strict=True)]
        r, n = split_exp(alpha - math.fsum([setting.log_base * positions.k, *products]))
        total, total_exponent = self.tree.total
        mass, exponent = scaled_product([*constants, total, r / p])
        self.mass = (mass, exponent + n + total_exponent)

    def one_try(self, stream: Stream) -> Panel | None:
        """The people in the order of their places, or None if the try is rejected."""
        positions = self.positions
        seating = [(self.root, positions.k)]
        self._descend(seating, positions.T, stream)
        variances = {}
        for p in positions.stages:
            variances[p] = sum(
                self.tree.variance(cell, y) for cell, y in seating if cell.level == p
            )
            if not self._stage(seating, p, variances[p], stream):
                return None

        A = 0.0
        E = 1.0
        for p, curve in self.curves.items():
            A += curve.log_bound(variances[p])
            for value in curve.values(variances[p]):
                E += exp(curve.m * value) / curve.m
        require(exp(A) / E <= 1, "the branches do not cover a try")
        if not stream.coin(exp(A) / E):
            return None

        self._descend(seating, positions.v + 1, stream)
        panel = [cell.person for cell, _ in seating]
        return panel if len({positions.homes[person] for person in panel}) == len(panel) else None

    def _descend(self, seating: Seating, level: int, stream: Stream) -> None:
        for place, (cell, y) in enumerate(seating):  # The list grows.
            while cell.parts and cell.level < level:
                _share_out(seating, place, stream.choose(self.tree.law(cell, y), 1.0))
                cell, y = seating[place]

    def _stage(self, seating: Seating, p: int, V: int, stream: Stream) -> bool:
        """Share out the dividing places, or return False to reject the try."""
        positions = self.positions
        factors = self.factors
        dividing = []
        laws = []
        r = 0
        D = 0
        f = 0
        for place, (cell, y) in enumerate(seating):
            own = positions.values[cell.person][positions.feature_of[p]]
            if own >= p:
                r += y
            if cell.level == p:
                dividing.append(place)
                laws.append(self.tree.law(cell, y))
                D += self.tree.shortfalls.get((cell, y), 0)
                f += cell.ways(y)[0]
            elif own == p:
                f += y

        P = [[1.0]]
        for law in laws:
            P.append([add(_terms(law, P[-1], x)) for x in range(len(P[-1]) + len(law) - 1)])
        X = len(P[-1]) - 1
        xs = range(max(positions.low[p] - f, 0), min(min(positions.high[p], r) - f, X) + 1)
        odds = [P[-1][x] * (factors.g[p][f + x] * factors.L[p + 1][r - (f + x)]) for x in xs]

        curve = self.curves.get(p)
        s = curve.s if curve else 0.0
        h = add(odds) / (factors.L[p][r] * factors.c[p] * exp(s * (D / U)))
        H = exp(curve.log_bound(V) if curve else 0.0)
        require(h <= H, "a stage passes its bound")
        if not stream.coin(h / H):
            return False

        x = xs[stream.choose(odds, add(odds))]
        for i in reversed(range(len(dividing))):
            a = _choose_way(_terms(laws[i], P[i], x), stream)
            _share_out(seating, dividing[i], a)
            x -= a
        return True


def _share_out(seating: Seating, place: int, way: int) -> None:
    """Replace a place by its cell's parts, by this one of its ways, counted from 0."""
    cell, y = seating[place]
    a = cell.ways(y)[way]
    parts = [(part, seats) for part, seats in zip(cell.parts, (a, y - a), strict=True) if seats]
    seating[place] = parts[0]
    seating += parts[1:]


def _terms(law: list[float], P: list[float], x: int) -> list[float]:
    """law(a) × P[x − a] for each way a."""
    return [chance * P[x - a] if 0 <= x - a < len(P) else 0.0 for a, chance in enumerate(law)]


def _choose_way(o: list[float], stream: Stream) -> int:
    if len(o) != 2:
        return stream.choose(o, add(o))
    lighter = 1 if o[1] < o[0] else 0
    return lighter if stream.coin(o[lighter] / (o[0] + o[1])) else 1 - lighter
