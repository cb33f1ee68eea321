from dataclasses import replace
from itertools import combinations

import pytest
from oracle import all_panels, law, p_value, problem_of, random_coded

import bylot


def ids(people):
    return [f"{person:06}" for person in people]


def test_every_way_to_complete_the_panel_is_equally_likely():
    people = [
        {"id": f"{n:06}", "sex": "fm"[n % 2], "home": n // 2 if n < 4 else n} for n in range(9)
    ]
    quotas = [("sex", "f", 1, 2), ("sex", "m", 1, 2)]
    problem = bylot.Problem.from_records(people, quotas, 3, household="home")
    # 0 sits, which bars 1. 2 withdrew, which frees 3.
    ways = [(0, *pair) for pair in combinations([3, 4, 6, 7, 8], 2) if pair[0] % 2 + pair[1] % 2]
    drawn = [
        bylot.replace(problem, ids([0, 2, 5]), ids([2, 5]), seed=str(seed), threads=1).members
        for seed in range(140)
    ]
    panels = [list(map(int, panel)) for panel in drawn]
    assert p_value(panels, law(ways)) > 1e-6
    assert p_value([panel for panel in panels if 3 not in panel], law(ways)) < 1e-6


@pytest.mark.parametrize("seed", range(12))
def test_seats_are_filled_or_repaired_at_the_least_cost_on_the_original_quotas(seed):
    coded = random_coded(seed, people=9, households=False)
    problem = problem_of(coded)

    def cost(panel):
        values = coded.codes[list(panel)].ravel().tolist()
        return sum(
            max(q.min - values.count(value), 0) * (1 + 2 / max(q.min, 1))
            + max(values.count(value) - q.max, 0)
            for value, q in enumerate(problem.quotas)
        )

    least = min(cost((0, 1, *pair)) for pair in combinations(range(3, 9), 2))
    if least:
        with pytest.raises(bylot.NoPanelError) as caught:
            bylot.replace(problem, ids([0, 1, 2]), ids([2]), threads=1)
        assert caught.value.repair.cost == pytest.approx(least)
        problem = replace(problem, quotas=caught.value.repair.quotas)
    result = bylot.replace(problem, ids([0, 1, 2]), ids([2]), seed="1", threads=1)
    assert least or tuple(map(int, result.members)) in all_panels(coded)


def test_a_replacement_does_not_repeat_the_draw_with_its_seed():
    people = [{"id": n, "all": "x"} for n in range(60)]
    problem = bylot.Problem.from_records(people, [("all", "x", 10, 10)])
    draw = bylot.prepare(problem, threads=1).draw("1")
    assert bylot.replace(problem, [], seed="1", threads=1).members != draw.members
