import itertools
import random
from collections import Counter
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from direct import Direct, knotted
from oracle import all_panels, make_coded, p_value, problem_of, random_coded

import bylot
from bylot.core.canonical.form import canonical_form

METHODS = ["leximin", "maximin", "nash", "goldilocks"]

# Person 0 is in every panel, which shuts out their housemate 1, and a quota shuts out 2.
# People 3 to 5 are alike, and so are the housemates 8 and 9.
MIXED = make_coded(
    [[0, 0], [1, 0], [3, 1], *[[1, 0]] * 3, [1, 1], [2, 0], [2, 1], [2, 1], [2, 1], [1, 0]],
    [[(1, 1), (1, 2), (1, 2), (0, 0)], [(2, 2), (2, 2)]],
    4,
    [0, 0, 2, 3, 4, 5, 6, 7, 8, 8, 10, 10],
)
KNOTTED = knotted(436)


@cache
def sampler(method):
    return bylot.prepare(problem_of(MIXED), method, threads=1)


def stated_law(method):
    """Each panel's probability when its kind's share is spread evenly over the valid panels."""
    law = sampler(method).law
    people = canonical_form(sampler(method).problem).person_order[law.reduced.people]
    profile = dict(zip(people.tolist(), law.profiles.tolist(), strict=True))
    shares = Counter()
    for panel, share in zip(law.panels, law.shares, strict=True):
        shares[tuple(sorted(law.profiles[panel].tolist()))] += share
    kinds = {
        panel: tuple(sorted(profile[person] for person in panel if person in profile))
        for panel in all_panels(MIXED)
    }
    sizes = Counter(kinds.values())
    return {panel: shares[kind] / sizes[kind] for panel, kind in kinds.items()}


def drawn(method, count):
    return np.vstack(list(sampler(method).stream(count, "law").places()))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("coded", [MIXED, KNOTTED], ids=["mixed", "knotted"])
def test_chances_are_exact_and_optimal_beside_the_certain_and_the_impossible(coded, method):
    heard = []
    truth = Direct(coded)
    chances = bylot.prepare(problem_of(coded), method, threads=1, progress=heard.append).chances()
    (note,) = [progress.note for progress in heard if progress.task == "optimum"]
    stated = float(note.split(" is ")[1].split(". ")[0])
    assert -1e-7 <= truth.gap(method, chances.estimate) <= 1.05 * stated + 1e-8 < 2e-6
    if method == "leximin":
        assert chances.estimate[truth.able] == pytest.approx(truth.leximin, abs=1e-5)
    assert chances.exact
    assert chances.low.tolist() == chances.estimate.tolist() == chances.high.tolist()
    ids = np.array(chances.ids)
    assert list(chances.never) == ids[~truth.able].tolist() != []
    assert set(chances.always) >= set(ids[truth.able][truth.seats.all(axis=1)]) != set()


@pytest.mark.slow
def test_goldilocks_meets_its_definition_on_many_small_problems_where_leximin_does_not():
    leximin_fails = 0
    for seed, make, households in itertools.product(range(50), (random_coded, knotted), (0, 1)):
        coded = make(seed, households=households)
        truth = Direct(coded)
        goldilocks, leximin = (
            bylot.prepare(problem_of(coded), method, threads=1).chances().estimate
            for method in ("goldilocks", "leximin")
        )
        assert abs(truth.gap("goldilocks", goldilocks)) < 1e-6
        assert goldilocks.max() == pytest.approx(truth.goldilocks.max(), abs=1e-3)
        leximin_fails += truth.gap("goldilocks", leximin) > 1e-4
    assert leximin_fails > 50


@pytest.mark.parametrize("method", METHODS)
def test_alike_people_get_equal_chances(method):
    chance = sampler(method).chances().estimate
    assert chance[3] == chance[4] == chance[5] > 0
    assert chance[8] == chance[9] > 0


@pytest.mark.parametrize("method", METHODS)
def test_panels_follow_the_stated_distribution_which_has_the_stated_chances(method):
    law = stated_law(method)
    chances = [sum(law[panel] for panel in law if person in panel) for person in range(12)]
    assert sampler(method).chances().estimate == pytest.approx(chances, abs=1e-12)
    assert p_value(drawn(method, 30_000), law) > 1e-6


def test_favouring_one_of_two_alike_people_would_be_caught():
    panels = drawn("leximin", 30_000)
    some = panels[::8]
    some[some == 9] = 8
    assert p_value(panels, stated_law("leximin")) < 1e-6


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("coded", [MIXED, KNOTTED], ids=["mixed", "knotted"])
def test_a_seed_decides_the_panels_whatever_the_threads_and_the_order_of_rows(coded, method):
    problem = replace(problem_of(coded), id_column="id")
    order = [*range(coded.people)]
    lists = []
    for threads in (1, 2, 5):
        ids = tuple(problem.ids[person] for person in order)
        moved = replace(
            problem, ids=ids, codes=coded.codes[order], households=coded.households[order]
        )
        prepared = bylot.prepare(moved, method, threads=threads)
        lists.append([sorted(prepared.draw(str(seed)).members) for seed in range(20)])
        random.Random(threads).shuffle(order)
    assert lists[0] == lists[1] == lists[2]
    assert len(set(map(tuple, lists[0]))) > 1


@pytest.mark.parametrize("method", METHODS)
def test_quotas_that_leave_no_choice_give_their_one_panel(method):
    coded = make_coded([[0], [1], [0]], [[(2, 2), (0, 1)]], 2)
    prepared = bylot.prepare(problem_of(coded), method, threads=1)
    assert prepared.chances().estimate.tolist() == [1, 0, 1]
    assert prepared.draw("1").members == ("000000", "000002")
