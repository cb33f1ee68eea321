import pytest
from procedure.tries.handmade import build, draw, medium_problem

from bylot.core.progress import Run
from bylot.planning.tries.planner import Planner
from bylot.procedure.presolve import presolve


def tight_problem(seed):
    """Hard enough that a pilot's first chunk often finds nothing."""
    return presolve(medium_problem(seed, 120, 24, (3, 2, 4, 3, 2, 3, 2, 3), slack=0)).coded


@pytest.mark.parametrize("seed", range(3))
def test_a_plan_depends_on_neither_threads_nor_earlier_plans(seed):
    planner = Planner(tight_problem(seed), None, lambda _: None)
    first = planner.plan(1, Run(1))
    again = planner.plan(1, Run(2))
    assert (again.engine.plan, again.acceptance) == (first.engine.plan, first.acceptance)


def test_a_plan_alone_replays_the_planners_panels():
    coded = tight_problem(0)
    engine = Planner(coded, None, lambda _: None).plan(1, Run(1)).engine
    assert draw(build(coded, engine.plan), 2).tolist() == draw(engine, 2).tolist()


@pytest.mark.parametrize(("values", "homes"), [((4,), 67), ((3, 4), 70)])
def test_tries_succeed_when_nearly_every_household_is_seated(values, homes):
    coded = presolve(medium_problem(1, 135, 67, values, slack=2, homes=homes)).coded
    engine = Planner(coded, None, lambda _: None).plan(1, Run(1)).engine
    chunks = range(1 + 50_000 // engine.plan.chunk)
    assert any(len(engine.chunk("try", "1", number)) for number in chunks)
