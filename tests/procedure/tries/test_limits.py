import math
from dataclasses import replace

import numpy as np
import pytest
from oracle import make_coded
from procedure.tries.handmade import (
    SIGNIFICANCE,
    build,
    draw,
    fit,
    medium_problem,
    small_problem,
    tilted_plan,
)

from bylot.core.progress import Run
from bylot.planning.tries.importance import log_total
from bylot.planning.tries.planner import Planner
from bylot.planning.tries.variance_thresholds import add_stages
from bylot.procedure.presolve import presolve
from bylot.procedure.tries import branches
from bylot.procedure.tries.branches import build_proposal
from bylot.procedure.tries.plan import Axis, Stage, TriesPlan


def open_problem(people, size, features):
    """Features of two values that follow the bits of a person's number, with no binding quota."""
    rows = [[person >> bit & 1 for bit in range(features)] for person in range(people)]
    return make_coded(rows, [[(0, size)] * 2] * features, size)


RIGGED = {
    "base": [{"base": number} for number in (0.0, -1.0, 1e-300, 1e300, math.inf, math.nan)],
    "factors": [{"factors": (number,) + (1.0,) * 5} for number in (0.0, 1e-9, 1e9, math.nan)],
    "weights": [{"weights": (number,) + (1,) * 7} for number in (0, -1, 2**53 + 1, 10**400)],
    "weight a person": [{"weights": ()}, {"weights": (1,) * 9}],
    "chunk": [{"chunk": 0}, {"chunk": 2**14 + 1}],
    "moduli": [{"seats_modulus": -1}, {"seats_modulus": 10**30}, {"axes": (Axis(0, 10**9),)}],
    "exist": [{"axes": (Axis(-1, 0),)}, {"stages": (Stage(10**30, 0, 1.0),)}],
    "sorting": [{"sort_feature": -1}, {"sort_feature": 3}],
    "axes": [{"axes": (Axis(0, 0),) * 33}, {"rare_axes": 1}, {"rare_axes": -1}],
    "stages": [{"stages": (Stage(0, 0, 1.0),) * 65}],
    "floors": [{"stages": (Stage(0, floor, 1.0),)} for floor in (-1, 1_300_001, 10**400)],
    "decays": [{"stages": (Stage(0, 800, decay),)} for decay in (0.0, 0.5, 2.0, math.nan)],
}


@pytest.mark.parametrize("reason", RIGGED)
def test_a_number_out_of_range_is_refused_by_name(reason):
    for change in RIGGED[reason]:
        with pytest.raises(ValueError, match=reason):
            build(open_problem(8, 4, 3), replace(TriesPlan(1.0, (1.0,) * 6), **change))


def test_a_table_with_no_panel_is_refused():
    coded = make_coded([(0,), (0,), (1,)], [[(0, 0), (2, 2)]], 2)
    with pytest.raises(ValueError, match="no panel"):
        build(coded, TriesPlan(1.0, (1.0, 1.0), sort_feature=0))


@pytest.mark.parametrize(
    "choices", [{"axes": (Axis(0, 0),)}, {"stages": (Stage(0, 0, 1.0),)}], ids=["table", "stage"]
)
def test_factors_whose_product_is_nearly_nothing_for_every_panel_are_refused(choices):
    with pytest.raises(ValueError, match="too extreme"):
        build(open_problem(100, 50, 1), TriesPlan(2.0**24, (2.0**-24,) * 2, **choices))


def test_a_rare_branch_whose_mass_would_overflow_is_refused():
    rows = [(person % 2, person // 2 % 2) for person in range(80)]
    coded = make_coded(rows, [[(20, 20)] * 2, [(0, 40)] * 2], 40)
    stages = (Stage(2, 129_000, 255 / 256),)
    plan = TriesPlan(1.0, (2.0**-24, 1.0, 1.0, 1.0), axes=(Axis(0, 0),), stages=stages)
    with pytest.raises(ValueError, match="too heavy"):
        build(coded, plan)


@pytest.mark.parametrize(
    ("people", "size", "axes", "stages"),
    [(2000, 1000, 4, 0), (2000, 150, 3, 0), (2000, 15, 6, 0), (2000, 9, 4, 7)],
    ids=["halves", "maps", "entries", "rare-together"],
)
def test_tables_that_would_take_too_much_memory_are_refused(
    people, size, axes, stages, monkeypatch
):
    filled = []
    fill = branches.fill_table
    monkeypatch.setattr(branches, "RARE_ROOM", 10**7)
    monkeypatch.setattr(
        branches, "fill_table", lambda *shape: filled.append(shape[0].offset[-1]) or fill(*shape)
    )
    plan = TriesPlan(
        1.0,
        (1.0,) * 22,
        axes=tuple(Axis(2 * feature, 0) for feature in range(axes)),
        stages=tuple(Stage(2 * feature, 0, 1.0) for feature in range(axes, axes + stages)),
        rare_axes=axes,
    )
    with pytest.raises(ValueError, match="too large"):
        build(open_problem(people, size, 11), plan)
    assert sum(filled[1:]) < 10**7
    assert len(filled) > 2 if stages else not filled


def test_the_total_still_covers_panels_whose_every_option_underflows():
    coded = open_problem(100, 50, 1)
    table = build(coded, TriesPlan(1.0, (2.0**-24, 1.0), sort_feature=0)).main.proposal.table
    # Every panel has Π w × Π g = 2^−1200, and Π (1 + w) is just over 2^50.
    assert log_total(table) > math.log(math.comb(100, 50)) - 1250 * math.log(2)


@pytest.mark.parametrize("bits", [-24, 24])
def test_the_most_extreme_numbers_allowed_still_give_the_law(bits):
    coded, panels = small_problem(1)
    everyone = replace(
        coded,
        codes=np.column_stack([coded.codes, np.full(coded.people, coded.values)]),
        feature_of=np.append(coded.feature_of, coded.features),
        low=np.append(coded.low, coded.size),
        high=np.append(coded.high, coded.size),
    )
    weights = tuple(2**53 - 2**51 * (person % 3) for person in range(coded.people))
    factors = (1.0,) * coded.values + (2.0**bits,)
    plan = TriesPlan(2.0 ** (-53 - 2 * bits), factors, 0, chunk=8192, weights=weights)
    assert fit(build(everyone, plan), panels) > SIGNIFICANCE


def test_the_planner_keeps_to_the_room_that_a_verifier_allows(monkeypatch):
    coded = presolve(medium_problem(0, 120, 24, (3, 2, 4, 3, 2, 3, 2, 3), slack=0)).coded
    free = Planner(coded, None, lambda _: None).plan(1, Run(1)).engine
    monkeypatch.setattr(branches, "TABLE_ROOM", free.main.proposal.table.layers.words - 1)
    held = Planner(coded, None, lambda _: None).plan(1, Run(1)).engine
    assert held.plan != free.plan
    assert draw(build(coded, held.plan), 1).tolist() == draw(held, 1).tolist()


def test_the_planner_drops_the_stages_whose_rare_tables_do_not_fit(monkeypatch):
    coded = medium_problem(3, values=(3, 2, 2, 3))
    plan = tilted_plan(coded, sort_feature=0, seats_modulus=5)
    proposal = build_proposal(coded, plan, Run(1))
    free = add_stages(proposal, plan, [3, 5, 7], 1e5, Run(1))
    monkeypatch.setattr(branches, "RARE_ROOM", sum(r.table.layers.words for r in free.rares) - 1)
    held = add_stages(proposal, plan, [3, 5, 7], 1e5, Run(1))
    assert 0 < len(build(coded, held.plan).rares) < len(free.rares)
