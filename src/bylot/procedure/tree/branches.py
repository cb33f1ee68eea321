"""One branch for each term of the envelope, and their masses. Specification: "Branches"."""

import math
from typing import NamedTuple

import numpy as np

from bylot.core.arrays import FloatArray, IndexArray
from bylot.core.canonical.coded import Coded
from bylot.procedure.tree import limits
from bylot.procedure.tree.cells import grow_cells, order_quotas, positions_of
from bylot.procedure.tree.curves import tabulate_curves
from bylot.procedure.tree.exponential import exps, split_exp
from bylot.procedure.tree.factors import Factors, find_factors
from bylot.procedure.tree.plan import Curve, TreePlan
from bylot.procedure.tree.variances import Variances, find_variances, no_variances, tabulate_moduli
from bylot.procedure.tree.weights import (
    NO_DISCOUNT,
    Discount,
    Scaled,
    Tree,
    Weights,
    fill_weights,
    scaled_product,
)
from bylot.procedure.tries.limits import LimitError

_TOO_EXTREME = "The plan's tilts are too extreme, or its tree holds no panel."


class Term(NamedTuple):
    """One term of the envelope, exp(log_height − λ × V) ÷ power, with its branch's tilt."""

    tilt: tuple[float, ...]
    discount: Discount = NO_DISCOUNT
    log_height: float = 0.0
    power: float = 1.0


class Branch(NamedTuple):
    """What a try of one branch reads. See `weights` and `factors`."""

    weight: FloatArray
    shortfall: IndexArray
    factors: Factors
    mass: Scaled


class BranchBuilder:
    """Builds the branches of one plan.

    It raises ValueError for a plan that is not well formed, and `LimitError` for one that passes a
    limit.

    Attributes
    ----------
    plain : FloatArray
        The plain tree's weights.
    terms : list of Term
        One for each branch. The main branch's is the first.
    """

    def __init__(self, coded: Coded, plan: TreePlan) -> None:
        plan.check(coded)
        self._size = coded.size
        self._log_base = plan.log_base
        self.order = order_quotas(coded, plan.order)
        if (self.order.low > self.order.high).any():
            raise LimitError(_TOO_EXTREME)
        self._positions = positions_of(coded, self.order)
        self._weights = np.array(plan.weights or np.ones(coded.people), np.float64)
        self.terms = _terms(plan)

        tilt = np.array(plan.tilt)[self.order.value]
        self._cells = grow_cells(coded, self.order, self._tilted(tilt), plan.unit_threshold)
        numbers = int(self._cells.offset[-1]) + coded.values * (coded.size + 1)
        if len(self.terms) * numbers > limits.ROOM:
            raise LimitError("The plan's branches are too large.")
        plain_tree = self._tree((), no_variances(self._cells))
        self.plain = self._fill(plain_tree, tilt, NO_DISCOUNT)[0].weight
        self.tree = self._tree(plan.curves, find_variances(self.order, self._cells, self.plain))

    def build(self, term: Term) -> Branch:
        """The branch that gives each valid panel with probability Π μ × term ÷ (Π H × mass).

        Notes
        -----
        With C for the features' constants, which the lookaheads leave,

            mass = total × C × exp(log_height − bk − Σ θ × e) ÷ power.
        """
        tilt = np.array(term.tilt)[self.order.value]
        weights, factors = self._fill(self.tree, tilt, term.discount)
        # Each feature after the first begins with all the seats left.
        firsts = np.flatnonzero(self.order.is_last)[:-1] + 1
        constants = np.append(factors.scale, factors.lookahead[firsts, self._size])
        if not constants.min() >= limits.LEAST_CONSTANT:
            raise LimitError(_TOO_EXTREME)
        log_ends = math.fsum([self._log_base * self._size, *(tilt * factors.ends)])
        rest, twos = split_exp(term.log_height - log_ends)
        total = weights.total
        mantissa, exponent = scaled_product(
            np.append(constants, [total.mantissa, rest / term.power])
        )
        mass = Scaled(mantissa, exponent + total.exponent + twos)
        return Branch(weights.weight, weights.shortfall, factors, mass)

    def _tree(self, curves: tuple[Curve, ...], variances: Variances) -> Tree:
        table = tabulate_curves(curves, self.order)
        return Tree(self._cells, table, tabulate_moduli(table, self._size), variances)

    def _tilted(self, tilt: FloatArray) -> FloatArray:
        """w = μ × exp(Σ θ + b) of each person. `sum` would have no fixed order."""
        logs = np.cumsum(tilt[self._positions], axis=1)[:, -1]
        return self._weights * exps(logs + self._log_base)

    def _fill(self, tree: Tree, tilt: FloatArray, discount: Discount) -> tuple[Weights, Factors]:
        factors = find_factors(self.order, tree.curves, tilt, self._size)
        weights = fill_weights(tree, self._tilted(tilt), factors.factor, discount)
        if not weights.amplification <= limits.MOST_AMPLIFICATION:
            raise LimitError(_TOO_EXTREME)
        return weights, factors


def _terms(plan: TreePlan) -> list[Term]:
    terms = [Term(plan.tilt)]
    for curve in plan.curves:
        for line, tilt in zip(curve.lines(), curve.tilts, strict=True):
            discount = Discount(plan.order.index(curve.value), curve.power * line.slope)
            terms.append(Term(tilt, discount, curve.power * line.height, curve.power))
    return terms


def shares_of(branches: list[Branch]) -> FloatArray:
    """The masses over a common power of two, which makes the largest at least ½."""
    masses = [branch.mass for branch in branches]
    highest = max(mass.exponent for mass in masses)
    return np.array([math.ldexp(mass.mantissa, mass.exponent - highest) for mass in masses])
