import random
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from oracle import is_valid
from procedure.tree.handmade import build, forced, wild_plan, wild_problem
from procedure.tries.handmade import draw

from bylot.procedure.tries.limits import LimitError


@pytest.mark.filterwarnings("error")
def test_any_plan_for_any_problem_passes_a_limit_or_gives_only_valid_panels():
    outcomes = Counter()
    for seed in range(400):
        rng = random.Random(seed)
        coded = wild_problem(rng)
        plan = wild_plan(coded, rng)
        try:
            engine = build(coded, plan)
        except LimitError:
            outcomes["limit"] += 1
            continue
        panels = engine.chunk("try", "1", 0)
        # A branch with next to no mass must be sound too.
        engine.shares = np.ones(len(engine.branches))
        panels = np.concatenate([panels, engine.chunk("try", "1", 1)])
        assert coded.are_valid(panels).all(), seed
        assert all(is_valid(coded, panel) for panel in panels[:2]), seed
        outcomes["panels" if len(panels) else "none"] += 1
        outcomes["panels under curves"] += bool(len(panels) and plan.curves)
    assert len(outcomes) == 4
    assert min(outcomes.values()) >= 20


def test_one_seed_gives_the_same_panels_on_1_2_and_5_threads():
    coded, plan = forced("weights-and-households")
    plan = replace(plan, chunk=64)
    drawn = [draw(build(coded, plan, threads), 300, threads=threads) for threads in (1, 2, 5)]
    assert drawn[0].tolist() == drawn[1].tolist() == drawn[2].tolist()


def test_purposes_seeds_chunks_and_plans_share_no_stream():
    coded, plan = forced("plain")
    plan = replace(plan, chunk=1024)
    engine = build(coded, plan)
    other = build(coded, replace(plan, unit_threshold=1.0))  # It has the same branches.
    uses = [("try", "0", 0), ("pilot", "0", 0), ("try", "1", 0), ("try", "0", 1)]
    chunks = [*(engine.chunk(*use) for use in uses), other.chunk(*uses[0])]
    assert len({chunk.tobytes() for chunk in chunks}) == len(chunks)
