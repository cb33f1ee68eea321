"""Filling the cells with weights. See "Weights" and "Variances" in procedure-tree.md."""

import math
from typing import NamedTuple

from auditor.bits import add
from auditor.rules import require
from auditor.tree.bounds import Curve, Factors
from auditor.tree.cells import Cell
from auditor.tree.numbers import U, exp, scaled_product
from auditor.tree.plan import Positions


class Discount(NamedTuple):
    stage: int
    rate: float


def people_weights(
    positions: Positions, theta: list[float], log_base: float, mu: list[int]
) -> list[float]:
    """Each person's w under a tilt."""
    return [
        weight * exp(add(theta[p] for p in own) + log_base)
        for weight, own in zip(mu, positions.values, strict=True)
    ]


class Tree:
    """The cells, filled for one tilt. A tree with curves takes its variances from `plain`."""

    def __init__(
        self,
        cells: list[Cell],
        w: list[float],
        factors: Factors,
        curves: dict[int, Curve],
        plain: "Tree | None" = None,
        discount: Discount | None = None,
    ) -> None:
        self.curves = curves
        self.plain = plain or self
        self.discount = discount
        self.W: dict[Cell, list[float]] = {}
        self.shortfalls: dict[tuple[Cell, int], int] = {}
        """d[y], where it has been worked out. It is 0 elsewhere."""
        sums: dict[Cell, float] = {}
        errors: dict[Cell, float] = {}
        for cell in reversed(cells):
            j = cell.most + 1
            if cell.parts:
                W = [add(self._products(cell, y)) for y in range(j)]
            else:
                W = [1.0, w[cell.person]][:j]
            F = self._correct(cell, W) if cell.level in curves else 1.0
            if cell.is_top:
                g = factors.g[factors.positions.values[cell.person][0]]
                W = [W[y] * g[y] for y in range(j)]
            S = add(W)
            require(S != 0, "a cell has no weight")
            sums[cell] = S
            self.W[cell] = [weight / S for weight in W]
            E = j * j + add(errors[part] for part in cell.parts)
            errors[cell] = (E * F + 3 * j) / S + j

        root = cells[0]
        k = factors.positions.k
        require(root.most == k and self.W[root][k] > 0, "the tree holds no panel")
        require(errors[root] / self.W[root][k] <= 2.0**300, "the tree's error is too large")
        self.total = scaled_product([*(sums[cell] for cell in cells), self.W[root][k]])

    def _products(self, cell: Cell, y: int) -> list[float]:
        first, second = cell.parts
        return [self.W[first][a] * self.W[second][y - a] for a in cell.ways(y)]

    def law(self, cell: Cell, y: int) -> list[float]:
        """The probability of each of the ways."""
        products = self._products(cell, y)
        total = add(products)
        return [product / total for product in products]

    def _correct(self, cell: Cell, W: list[float]) -> float:
        """Step 2: multiply W for the shortfalls and the discount. Returns F."""
        curve = self.curves[cell.level]
        F = 1.0
        for y in range(cell.most + 1):
            if v := self.variance(cell, y):
                likely = self.plain.W[cell][y] >= 2.0**-30
                u = curve.proved_variance(self.law(cell, y), v) if likely and W[y] > 0 else 0
                self.shortfalls[cell, y] = v - u
                x = curve.s * ((v - u) / U)
                if self.discount and self.discount.stage == cell.level:
                    x -= self.discount.rate * (v / U)
                W[y] *= exp(x)
                F = max(F, exp(x))
        return F

    def variance(self, cell: Cell, y: int) -> int:
        """v[y], for a cell whose level is a stage."""
        if y == 0 or not self.plain.W[cell][y] > 0:
            return 0
        law = list(enumerate(self.plain.law(cell, y)))
        mean = add(chance * i for i, chance in law)
        squares = add(chance * (i - mean) * (i - mean) for i, chance in law)
        return math.floor(min(squares, y / 4) * U)
