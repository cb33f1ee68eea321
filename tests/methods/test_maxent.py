import itertools
import random

import numpy as np
import pytest
from oracle import all_panels, is_valid, law, make_coded, p_value, problem_of, random_coded
from procedure.tries.handmade import PANELS, SIGNIFICANCE, medium_problem, small_problem
from scipy.stats import chisquare

import bylot
from bylot.core.errors import InternalError
from bylot.procedure.presolve import presolve
from bylot.procedure.tries.engine import Engine


def sample(coded, count):
    """Panels through the public API, as rows of people's numbers."""
    sampler = bylot.prepare(problem_of(coded), threads=1, time_limit=300)
    panels = sampler.sample(count, "1", independent=True, time_limit=300)
    numbers = {name: number for number, name in enumerate(sampler.problem.ids)}
    assert len(panels) == count
    return np.array([[numbers[name] for name in panel] for panel in panels])


def odd_problem(people, size):
    """Everyone has an even number of three traits, and the quotas add up to an odd number."""
    kinds = [(0, 0, 0), (1, 1, 0), (1, 0, 1), (0, 1, 1)]
    seats = size // 2 | 1
    bounds = [[(size - seats, size - seats), (seats, seats)]] * 3
    return make_coded([kinds[person % 4] for person in range(people)], bounds, size)


@pytest.mark.parametrize("households", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_every_valid_panel_is_equally_likely(seed, households):
    coded, panels = small_problem(seed, households)
    assert p_value(sample(coded, PANELS), law(panels)) > SIGNIFICANCE


def test_any_small_problem_gives_uniform_panels_or_has_none():
    outcomes = []
    for seed in range(60):
        people = 5 + seed % 7
        coded = random_coded(seed, people, 1 + seed % 5, 1 + seed % 4, seed % 2 == 1, seed % 3 > 0)
        panels = all_panels(coded)
        outcomes.append(bool(panels))
        if panels:
            assert p_value(sample(coded, 2000), law(panels)) > SIGNIFICANCE, seed
        else:
            with pytest.raises(bylot.NoPanelError):
                bylot.prepare(problem_of(coded), threads=1)
    assert 0 < sum(outcomes) < len(outcomes)


def test_one_feature_with_exact_quotas_is_stratified_sampling():
    strata = [(range(5), 2), (range(5, 8), 1), (range(8, 12), 3)]
    rows = [(value,) for value, (people, _) in enumerate(strata) for _ in people]
    coded = make_coded(rows, [[(seats, seats) for _, seats in strata]], 6)
    choices = itertools.product(*(itertools.combinations(*stratum) for stratum in strata))
    panels = [sum(choice, ()) for choice in choices]
    assert p_value(sample(coded, PANELS), law(panels)) > SIGNIFICANCE


def test_identical_people_are_exchangeable():
    coded = medium_problem(4, people=80, size=16, values=(2, 2, 2))
    panels = sample(coded, 20_000)
    kinds = np.unique(coded.codes, axis=0, return_inverse=True)[1].ravel()
    for kind in range(kinds.max() + 1):
        alike = np.flatnonzero(kinds == kind)
        members = kinds[panels] == kind
        # Given how many of them are seated, every set of that many is as likely as another.
        for seats in (1, 2):
            rows = members.sum(axis=1) == seats
            if rows.any():
                seated = panels[rows][members[rows]].reshape(-1, seats)
                sets = list(itertools.combinations(alike.tolist(), seats))
                assert p_value(seated, law(sets)) > SIGNIFICANCE


def test_one_seed_gives_one_panel_on_1_2_and_5_threads():
    problem = problem_of(medium_problem(5, slack=0, homes=140))
    samplers = [bylot.prepare(problem, threads=threads) for threads in (1, 2, 5)]
    assert len({sampler.draw("4172 9035") for sampler in samplers}) == 1
    assert len({sampler.sample(30, "1", independent=True) for sampler in samplers}) == 1


def test_one_seed_gives_one_panel_for_any_order_of_rows():
    coded = medium_problem(6, homes=140)
    rng = random.Random(1)
    people = [
        {"id": f"p{person}", "home": f"house {coded.households[person]}"}
        | {f"f{feature}": f"v{value}" for feature, value in enumerate(row)}
        for person, row in enumerate(coded.codes)
    ]
    quotas = [
        (f"f{feature}", f"v{value}", int(coded.low[value]), int(coded.high[value]))
        for value, feature in enumerate(coded.feature_of)
    ]
    panels = set()
    for _ in range(3):
        problem = bylot.Problem.from_records(people, quotas, 30, id_column="id", household="home")
        panels.add(frozenset(bylot.prepare(problem, threads=1).draw("1").members))
        rng.shuffle(people)
        rng.shuffle(quotas)
    assert len(panels) == 1


def test_different_seeds_give_different_panels_and_zero_is_a_seed():
    sampler = bylot.prepare(problem_of(medium_problem(6)), threads=1)
    seeds = ["0", "00", "1", "", " ", "a", "A", "ü"]
    draws = [sampler.draw(seed) for seed in seeds]
    assert [draw.seed for draw in draws] == seeds
    assert len({draw.members for draw in draws}) == len(seeds)
    assert sampler.draw("0") == draws[0]


def test_a_draw_without_a_seed_returns_the_seed_that_repeats_it():
    sampler = bylot.prepare(problem_of(medium_problem(6)), threads=1)
    draw = sampler.draw()
    assert sampler.draw(draw.seed) == draw != sampler.draw()


def test_a_draw_names_its_method_and_counts_its_seats():
    coded = medium_problem(6)
    draw = bylot.prepare(problem_of(coded), threads=1).draw("1")
    values = [value for member in draw.members for value in coded.codes[int(member)]]
    assert draw.seats == tuple(values.count(value) for value in range(coded.values))
    assert (draw.method, draw.exact) == ("maxent", True)


PAIRS = [(person % 2, person // 2 % 2) for person in range(8)]
OPEN = [(0, 8), (0, 8)]
EDGES = {
    "one-seat": make_coded(PAIRS, [[(0, 1), (0, 1)], [(1, 1), (0, 0)]], 1),
    "one-person": make_coded([(0,)], [[(1, 1)]], 1),
    "everyone-seated": make_coded(PAIRS, [OPEN, OPEN], 8),
    "all-but-one-seated": make_coded(PAIRS, [OPEN, OPEN], 7),
    "single-panel": make_coded([(0, 0), (0, 1), (1, 0)], [[(1, 1), (1, 1)]] * 2, 2),
    "whole-group": make_coded(PAIRS, [[(4, 4), (0, 8)], [(2, 3), (3, 4)]], 6),
    "value-with-nobody": make_coded(PAIRS, [[(1, 2), (1, 2), (0, 2)], OPEN], 3),
    "seat-for-each-household": make_coded(PAIRS, [[(1, 3), (1, 3)], OPEN], 4, "aabbccdd"),
    "seat-for-most-households": make_coded(
        [*PAIRS, *PAIRS[:6]], [[(2, 3), (2, 3)], [(3, 3), (2, 2)]], 5, "abcabcdddeefff"
    ),
    "more-than-64-values": make_coded(
        [(person, person % 2) for person in range(70)], [[(0, 1)] * 70, [(1, 1), (1, 1)]], 2
    ),
}


@pytest.mark.parametrize("name", EDGES)
def test_edge_cases_are_uniform(name):
    coded = EDGES[name]
    assert p_value(sample(coded, 15_000), law(all_panels(coded))) > SIGNIFICANCE


def test_quotas_on_more_than_64_values_are_all_met():
    coded = medium_problem(7, people=400, size=20, values=(10,) * 7, slack=2)
    assert all(is_valid(coded, panel) for panel in sample(coded, 20).tolist())


def test_a_count_above_255_has_its_hypergeometric_law():
    from scipy.stats import hypergeom

    coded = make_coded([(person // 600,) for person in range(700)], [[(254, 260), (0, 300)]], 300)
    counts = (sample(coded, 1500) < 600).sum(axis=1)
    shares = hypergeom.pmf(np.arange(254, 261), 700, 600, 300)
    assert chisquare(np.bincount(counts - 254), 1500 * shares / shares.sum()).pvalue > SIGNIFICANCE


def test_a_large_pool_of_households_can_fill_nearly_as_many_seats():
    coded = medium_problem(8, people=120, size=40, values=(2, 3), homes=42)
    assert all(is_valid(coded, panel) for panel in sample(coded, 20).tolist())


@pytest.mark.parametrize(("people", "size"), [(12, 6), (200, 30)])
def test_quotas_that_presolve_cannot_refute_still_have_no_panel(people, size):
    coded = odd_problem(people, size)
    assert presolve(coded) is not None
    with pytest.raises(bylot.NoPanelError):
        bylot.prepare(problem_of(coded), threads=1, time_limit=300)
    with pytest.raises(bylot.NoPanelError):
        bylot.count(problem_of(coded), threads=1, time_limit=300)


def test_a_time_limit_ends_a_call_and_leaves_the_sampler_as_it_was():
    problem = problem_of(medium_problem(6))
    with pytest.raises(bylot.TimeLimitError):
        bylot.prepare(problem, time_limit=0)
    sampler = bylot.prepare(problem, threads=1)
    draw = sampler.draw("1")
    with pytest.raises(bylot.TimeLimitError):
        sampler.draw("1", time_limit=0)
    with pytest.raises(bylot.TimeLimitError):
        sampler.sample(10**9, "1", independent=True, time_limit=0)
    assert sampler.draw("1") == draw


def test_an_invalid_panel_from_the_engine_is_never_shown(monkeypatch):
    sampler = bylot.prepare(problem_of(medium_problem(6)), threads=1)
    monkeypatch.setattr(Engine, "chunk", lambda *_: np.zeros((1, 30), np.int64))
    with pytest.raises(InternalError, match="recheck"):
        sampler.draw("1")
