"""The method diverse, against enumeration."""

from concurrent.futures import Executor
from dataclasses import replace

import numpy as np
import pytest
from oracle import all_panels, law, make_coded, p_value, problem_of, random_coded

import bylot
from bylot.core.progress import Run
from bylot.planning.pooling import choose_pooling, kept_share
from bylot.procedure.diverse import sampler as screening
from bylot.procedure.diverse.proposal import Pooling
from bylot.procedure.plan import StoredPlan
from bylot.procedure.replay import panels_of
from bylot.solver.certainty import prove_certain
from bylot.solver.highs import UndecidedError
from bylot.solver.vector_count import highest_vector_count, vector_count_bound
from bylot.study.most_varied import log_most_varied
from bylot.study.pools import Pool

ROWS = [(0, 0)] * 5 + [(0, 1)] * 3 + [(1, 0)] * 2 + [(1, 1), (2, 0), (2, 1), (2, 1)]
ROWS = [ROWS[place] for place in (3, 8, 0, 12, 5, 1, 10, 6, 9, 2, 13, 7, 11, 4)]
HOMES = [0, 0, 1, 1, 2, 3, 2, 4, 5, 3, 6, 7, 8, 9]
OPEN = [[(1, 2), (0, 2), (0, 2)], [(1, 3), (1, 3)]]
CROWDED = [[(4, 5), (0, 2), (0, 2)], [(2, 4), (2, 4)]]
PROBLEMS = {
    "a vector a seat": make_coded(ROWS, OPEN, 4),
    "a vector a seat, with households": make_coded(ROWS, OPEN, 4, HOMES),
    "repeats": make_coded(ROWS, CROWDED, 6),
    "repeats, with households": make_coded(ROWS, CROWDED, 6, HOMES),
    "every vector once": make_coded(ROWS, [[(0, 6)] * 3, [(0, 6)] * 2], 6, HOMES),
}
REPEATS = PROBLEMS["repeats, with households"]
POOLINGS = {"all": slice(None), "some": slice(None, None, 2), "none": slice(0)}


def vector_count(coded, panel):
    return len({tuple(coded.codes[person]) for person in panel})


def most_varied(coded, slack=0):
    panels = all_panels(coded)
    highest = max(vector_count(coded, panel) for panel in panels)
    return [panel for panel in panels if vector_count(coded, panel) >= highest - slack]


def pool(monkeypatch, which):
    def chosen(coded, least, run):
        vectors = coded.vectors()
        shared = np.flatnonzero(np.bincount(vectors) > 1)[POOLINGS[which]]
        return Pooling(coded, least, vectors, np.isin(range(vectors.max() + 1), shared))

    monkeypatch.setattr("bylot.methods.diverse.choose_pooling", chosen)


def prepared(coded, **options):
    return bylot.prepare(problem_of(coded), "diverse", threads=1, **options)


def drawn(sampler, count=12_000):
    return np.concatenate(list(sampler.stream(count, "1", independent=True).places()))


def test_the_problems_have_highest_counts_at_and_below_their_seats():
    counts = [vector_count(coded, most_varied(coded)[0]) for coded in PROBLEMS.values()]
    assert counts == [4, 4, 4, 4, 6]


@pytest.mark.parametrize("which", POOLINGS)
@pytest.mark.parametrize("slack", [0, 1])
@pytest.mark.parametrize("name", PROBLEMS)
def test_the_law_is_uniform_on_the_most_varied_panels(name, slack, which, monkeypatch):
    pool(monkeypatch, which)
    coded = PROBLEMS[name]
    assert p_value(drawn(prepared(coded, slack=slack)), law(most_varied(coded, slack))) > 1e-4


def test_the_tree_gives_the_same_law(monkeypatch):
    pool(monkeypatch, "all")
    sampler = prepared(REPEATS, slack=1, procedure="bylot-2")
    assert sampler.draw("1").plan.procedure == "bylot-2"
    assert p_value(drawn(sampler), law(most_varied(REPEATS, 1))) > 1e-4


def test_a_slack_beyond_the_seats_gives_every_valid_panel():
    assert p_value(drawn(prepared(REPEATS, slack=99)), law(all_panels(REPEATS))) > 1e-4


def test_a_screen_with_wrong_coins_is_caught(monkeypatch):
    pool(monkeypatch, "all")
    honest = screening.screened

    def biased(screen, candidates, rng):
        weights = np.minimum(screen.repeat_weights * 9 // 8, 256)
        weights[0] = screen.repeat_weights[0]
        return honest(screen._replace(repeat_weights=weights), candidates, rng)

    monkeypatch.setattr(screening, "screened", biased)
    assert p_value(drawn(prepared(REPEATS), 40_000), law(most_varied(REPEATS))) < 1e-6


@pytest.fixture(params=["all", "none"])
def short_walk(request, monkeypatch):
    """A plan whose 64 chains have a start each, and barely move from it."""
    pool(monkeypatch, request.param)
    stored = StoredPlan.parse(prepared(REPEATS).draw("1").plan._data)
    walk = {"leniency": [[0.3, 0.3]] * (REPEATS.values + 2), "spacing": 1, "steps": 5, "chains": 64}
    return replace(stored, route=stored.route | {"walk": walk, "starts": 64}, panels=128)


def walked(plan):
    lists = [panels_of(plan, REPEATS, str(seed), Run(1)) for seed in range(150)]
    return np.stack(lists).reshape(len(lists), 2, 64, -1).swapaxes(0, 1).reshape(2, -1, 6)


@pytest.mark.slow
def test_each_panel_of_a_walk_is_exact_however_short_the_walk(short_walk):
    for panels in walked(short_walk):
        assert p_value(panels, law(most_varied(REPEATS))) > 1e-4


@pytest.mark.slow
@pytest.mark.parametrize("short_walk", ["none"], indirect=True)
def test_a_walk_from_starts_that_were_not_screened_is_caught(short_walk, monkeypatch):
    monkeypatch.setattr(screening.DiverseSampler, "successes", screening.RouteSampler.successes)
    first, _ = walked(short_walk)
    assert p_value(first, law(most_varied(REPEATS))) < 1e-4


def test_a_walk_gives_the_same_list_on_any_threads_and_in_any_batches(short_walk, monkeypatch):
    plan = replace(short_walk, panels=150)
    panels = panels_of(plan, REPEATS, "1", Run(1))
    assert set(map(tuple, panels.tolist())) <= set(most_varied(REPEATS))
    monkeypatch.setattr(screening, "_MOST_TURNS", 1)
    assert np.array_equal(panels_of(plan, REPEATS, "1", Run(3)), panels)


@pytest.mark.parametrize("seed", range(12))
def test_the_solver_finds_the_highest_count_and_who_it_decides(seed):
    coded = random_coded(seed, people=11, size=6, features=2, households=seed % 2 == 1)
    panels = most_varied(coded)
    highest = vector_count(coded, panels[0])
    assert highest_vector_count(coded, Run()) == highest <= vector_count_bound(coded, Run())
    seats = np.bincount(np.ravel(panels), minlength=coded.people)
    everyone = np.ones(coded.people, np.bool_)
    never, always = prove_certain(coded, everyone, everyone, Run(), highest)
    assert never.tolist() == (seats == 0).tolist()
    assert always.tolist() == (seats == len(panels)).tolist()


def test_chances_name_those_whom_only_the_quotas_would_seat():
    rows = [(0, 0), (0, 0), (0, 0), (1, 1), (0, 1), (1, 0)]
    coded = make_coded(rows, [[(2, 2), (1, 1)], [(2, 2), (1, 1)]], 3)
    assert any(3 in panel for panel in all_panels(coded))
    found = prepared(coded).chances("1", panels=300)
    assert (found.never, found.always) == (("000003",), ("000004", "000005"))
    assert found.estimate[:3] == pytest.approx(1 / 3)
    (compared,) = bylot.compare(problem_of(coded), ["diverse"], seed="1", panels=300).outcomes
    assert (compared.chances.never, compared.chances.always) == (found.never, found.always)
    assert compared.measures["minimum"].low == 0


def test_the_planner_pools_only_the_vectors_that_may_go_without_a_seat():
    rows = [(value,) for value, people in enumerate([80, 60, 2, 2]) for _ in range(people)]
    coded = make_coded(rows, [[(0, 20)] * 4], 20)
    pooling = choose_pooling(coded, 4, Run())
    assert pooling.pooled.tolist() == [False, False, True, True]
    assert kept_share(pooling) == 1
    # Each pair has a seat in about a quarter of all panels.
    assert kept_share(replace(pooling, pooled=np.zeros(4, np.bool_))) in (1 / 8, 1 / 16, 1 / 32)


@pytest.mark.parametrize(
    ("change", "rule"),
    [
        ({"law": {"least": 5, "highest": 4}}, "must rise"),
        ({"law": {"least": 0, "highest": 4}}, "must rise"),
        ({"law": {"least": 4, "highest": 7}}, "must rise"),
        ({"law": {"least": 4, "highest": 4, "weights": []}}, "may not have"),
        ({"pooled": (1, 0)}, "in rising order"),
        ({"pooled": (0, 0)}, "in rising order"),
        ({"pooled": (-1,)}, "in rising order"),
        ({"pooled": (4,)}, "several people"),
        ({"format": 3}, "Format 4"),
        ({"method": "maxent", "law": {}}, "Format 4"),
        ({"certificate": {}}, "no certificate"),
    ],
)
def test_a_rigged_plan_is_refused(change, rule):
    sampler = prepared(REPEATS)
    plan = replace(StoredPlan.parse(sampler.draw("1").plan._data), **change).sealed()
    with pytest.raises(bylot.InputError, match=rule):
        bylot.prepare(sampler.problem, plan=plan)


@pytest.mark.parametrize(
    ("method", "options", "code"),
    [
        ("diverse", {"slack": -1}, "bad-slack"),
        ("diverse", {"slack": 0.5}, "bad-slack"),
        ("diverse", {"slack": True}, "bad-slack"),
        ("diverse", {"gap": 0.1}, "unused-option"),
        ("diverse", {"executor": Executor()}, "unused-option"),
        ("maxent", {"slack": 0}, "unused-option"),
        ("diversimax", {}, "unknown-method"),
    ],
)
def test_an_option_that_does_not_suit_is_refused(method, options, code):
    with pytest.raises(bylot.InputError) as refused:
        bylot.prepare(problem_of(REPEATS), method, **options)
    assert [fault.code for fault in refused.value.faults] == [code]


def test_it_makes_no_replacement():
    coded = make_coded(ROWS, [[(0, 3)] * 3, [(0, 3)] * 2], 3)
    problem = problem_of(coded)
    members = problem.ids[:3]
    with pytest.raises(bylot.InputError, match="cannot fill vacant seats"):
        bylot.replace(problem, members, members[:1], method="diverse")


def test_a_solver_at_its_limit_gives_no_threshold(monkeypatch):
    def undecided(*_):
        raise UndecidedError("The limit on nodes was reached.")

    monkeypatch.setattr("bylot.solver.vector_count.solve", undecided)
    with pytest.raises(bylot.BylotError, match="before it could prove"):
        prepared(REPEATS)


def test_a_draw_out_of_reach_is_forecast_and_names_the_slack(monkeypatch):
    pool(monkeypatch, "none")
    rows = [(0,)] * 400 + [(value,) for value in range(1, 30) for _ in range(2)]
    heard = []
    sampler = prepared(make_coded(rows, [[(0, 30)] * 30], 30), progress=heard.append)
    monkeypatch.setattr("bylot.core.progress.Run.seconds_left", lambda run: run._deadline and 0.0)
    with pytest.raises(bylot.TimeLimitError, match="slack"):
        sampler.draw("1", time_limit=1)
    (forecast,) = (each.note for each in heard if each.code == "forecast")
    assert "centuries" in forecast
    assert "slack" in forecast


@pytest.mark.parametrize("slack", [0, 1])
@pytest.mark.parametrize("name", ["repeats, with households", "every vector once"])
def test_the_entropy_is_that_of_the_most_varied_panels(name, slack):
    coded = PROBLEMS[name]
    sampler = prepared(coded, slack=slack)
    found = log_most_varied(Pool.of(sampler.problem), sampler.law, "1", Run(1))
    assert found.low <= np.log(len(most_varied(coded, slack))) <= found.high < found.low + 0.15
