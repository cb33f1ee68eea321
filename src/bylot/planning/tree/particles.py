"""Estimate the total weight of the valid panels, by sequential Monte Carlo on one branch.

A population of seatings goes through the stages. None is rejected: each is weighted by its h, and
the population is drawn again by those weights. For the main branch, the product of the mean weights
is unbiased for the total weight over the branch's mass, however small that is.
"""

from typing import NamedTuple

import numpy as np

from bylot.core.arrays import FloatArray, IntArray, WordArray
from bylot.core.canonical.coded import Coded
from bylot.core.canonical.randomness import TICKETS, ticket
from bylot.core.kernels import kernel
from bylot.procedure.tree.branches import Branch
from bylot.procedure.tree.cells import Cells, Order
from bylot.procedure.tree.seating import Seating, descend
from bylot.procedure.tree.stage import StageScratch, divide, stage_scratch, weigh
from bylot.procedure.tree.weights import Tree


class StageMeans(NamedTuple):
    """Means over the population that reaches one stage."""

    weight: float
    """Of h."""
    passing: float
    """Of the probability that a try passes."""
    places: float
    dividing: float
    terms: float
    """Of the dividing cells' laws."""
    products: float
    """Of the convolution."""


class Passage(NamedTuple):
    """What one population met with."""

    stages: list[StageMeans]
    """Up to the one at which it died out, if it did."""
    panels: IntArray
    """Sets that meet the quotas, a row each. There are none if it died out."""
    clashes: IntArray
    """For each, how many of its people share a household with an earlier one."""


class _Population(NamedTuple):
    """A seating in each row."""

    cell: IntArray
    seats: IntArray
    places: IntArray


def send_particles(
    coded: Coded, order: Order, tree: Tree, branch: Branch, count: int, rng: WordArray
) -> Passage:
    """Send a population of this size through a branch."""
    scratch = stage_scratch(coded.size)
    old = _at_the_root(count, coded.size)
    new = _at_the_root(count, coded.size)
    weights = np.empty(count)
    _descend(tree.cells, branch.weight, old, order.first_stage, scratch.odds, rng)
    stages = []
    for position in order.stages():
        means = _step(order, tree, branch, position, old, new, weights, scratch, rng)
        stages.append(StageMeans(*means))
        if not stages[-1].weight > 0:
            return Passage(stages, np.empty((0, coded.size), np.int64), np.empty(0, np.int64))
        old, new = new, old
    _descend(tree.cells, branch.weight, old, coded.values + 1, scratch.odds, rng)
    panels = tree.cells.person[old.cell[:, : coded.size]].astype(np.int64)
    homes = np.sort(coded.households[panels], axis=1)
    return Passage(stages, panels, (homes[:, 1:] == homes[:, :-1]).sum(axis=1))


def _at_the_root(count: int, size: int) -> _Population:
    cell = np.zeros((count, size + 1), np.int64)
    return _Population(cell, np.full(cell.shape, size), np.ones(count, np.int64))


@kernel
def _descend(
    cells: Cells,
    weight: FloatArray,
    population: _Population,
    level: int,
    law: FloatArray,
    rng: WordArray,
) -> None:
    for row in range(len(population.places)):
        seating = Seating(population.cell[row], population.seats[row])
        places = population.places[row]
        population.places[row] = descend(cells, weight, seating, places, level, law, rng)


@kernel
def _step(
    order: Order,
    tree: Tree,
    branch: Branch,
    position: int,
    old: _Population,
    new: _Population,
    weights: FloatArray,
    scratch: StageScratch,
    rng: WordArray,
) -> tuple[float, float, float, float, float, float]:
    """Weigh `old`, draw `new` from it systematically, and divide that. Return the `StageMeans`."""
    count = len(weights)
    total = 0.0
    passing = 0.0
    places = 0
    dividing = 0
    terms = 0
    products = 0
    last = 0
    reached = ticket(rng) / TICKETS
    filled = 0
    # Two rounds of one loop, since each use of `weigh` takes seconds to compile.
    for turn in range(2 * count):
        row = turn % count
        due = 0
        if turn >= count:
            if not total > 0:
                break
            reached += weights[row] / total * count
            due = count if row == last else min(int(reached), count)
            if due <= filled:
                continue
        seating = Seating(old.cell[row], old.seats[row])
        weighing = weigh(order, tree, branch, position, seating, old.places[row], scratch)
        if turn < count:
            weights[row] = weighing.mean if weighing.mean > 0 else 0.0
            last = row if weights[row] > 0 else last
            total += weights[row]
            passing += weights[row] / weighing.bound
            places += old.places[row]
            dividing += weighing.dividing
            own_terms = scratch.convolution.starts[weighing.dividing]
            terms += own_terms
            products += own_terms * max(min(weighing.highest, own_terms - weighing.lowest), 0)
        while filled < due:
            for place in range(old.places[row]):
                new.cell[filled, place] = old.cell[row, place]
                new.seats[filled, place] = old.seats[row, place]
            copy = Seating(new.cell[filled], new.seats[filled])
            new.places[filled] = divide(tree.cells, copy, old.places[row], scratch, weighing, rng)
            filled += 1
    return (
        total / count,
        passing / count,
        places / count,
        dividing / count,
        terms / count,
        products / count,
    )
