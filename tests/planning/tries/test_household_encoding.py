import random

import numpy as np
from procedure.tries.handmade import build, draw, medium_problem

from bylot.core.progress import Run
from bylot.planning.tries.household_encoding import order_by_cutwidth
from bylot.planning.tries.planner import Planner
from bylot.procedure.presolve import presolve


def test_ordering_a_shuffled_ring_leaves_two_ties_over_every_step():
    ring = random.Random(1).sample(range(40), 40)
    ties = np.zeros((40, 40), np.int64)
    ties[ring, np.roll(ring, 1)] = 1
    ties[np.roll(ring, 1), ring] = 1
    order = order_by_cutwidth(ties)
    assert {ties[np.ix_(order[:step], order[step:])].sum() for step in range(1, 40)} == {2}


def test_the_planner_uses_bits_where_housemates_often_clash_and_its_plan_replays():
    coded = presolve(medium_problem(1, 160, 80, (16, 3), slack=0, homes=140)).coded
    engine = Planner(coded, None, lambda _: None).plan(1, Run(1)).engine
    assert engine.plan.lanes > 0
    panels = draw(build(coded, engine.plan, threads=3), 3, threads=3)
    assert panels.tolist() == draw(engine, 3).tolist()
    assert coded.are_valid(panels).all()
