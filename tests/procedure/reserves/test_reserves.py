"""Reserves against enumeration, against their specification, and at the edges."""

import itertools
from collections import defaultdict
from dataclasses import replace

import numpy as np
import pytest
from oracle import all_panels, make_coded, problem_of, random_coded
from procedure.reserves import plain
from scipy import stats

import bylot
from bylot.core.progress import Run
from bylot.procedure import reserves as procedure
from bylot.procedure.reserves import draw_reserves, require_enough, tilt, tries

# The first four are the panel. Person 4 lives with a member, and person 15 has a barred value.
ROWS = [(0, 0), (0, 1), (1, 0), (1, 1), (0, 0), (0, 0), (0, 0), (0, 1), (0, 1), (1, 0), (1, 0)]
ROWS += [(1, 1), (1, 1), (0, 0), (0, 1), (2, 0)]
HOMES = [0, 1, 2, 3, 0, 5, 5, 5, 8, 8, 10, 11, 11, 13, 14, 15]
TOWN = make_coded(ROWS, [[(2, 2), (1, 3), (0, 0)], [(2, 2), (2, 2)]], 4, HOMES)
PANEL = [0, 1, 2, 3]


def draw(coded, panel, count, seed="1", listener=None):
    return draw_reserves(problem_of(coded), panel, count, seed, Run(listener=listener))


def p_value_given_quotas(count, draws):
    """Chi-square of the town's reserves against all the sets that meet their quotas in force."""
    problem = problem_of(TOWN)
    sets = defaultdict(list)
    for people in itertools.combinations(range(5, 15), count):
        if len({HOMES[person] for person in people}) == count:
            counts = TOWN.counts(np.array(people)).tolist()
            sets[tuple(zip(counts, counts, strict=True))].append(people)
    seen = defaultdict(list)
    for seed in range(draws):
        drawn = draw_reserves(problem, PANEL, count, str(seed), Run())
        assert drawn.people in sets[drawn.quotas]
        seen[drawn.quotas].append(drawn.people)
    statistic = 0
    freedom = 0
    for quotas, found in seen.items():
        if len(found) >= 3 * len(sets[quotas]):
            statistic += stats.chisquare([found.count(one) for one in sets[quotas]]).statistic
            freedom += len(sets[quotas]) - 1
    assert freedom >= 10
    return stats.chi2.sf(statistic, freedom)


@pytest.fixture
def hasty(monkeypatch):
    """A poor fit and few tries leave the law as it is, vary the quotas and need more attempts."""
    monkeypatch.setattr(tilt, "_ROUNDS", 1)
    monkeypatch.setattr(tries, "_MOST_TRIES", 2)


def test_reserves_are_uniform_over_the_sets_that_meet_their_quotas():
    assert p_value_given_quotas(2, 150) > 1e-4


@pytest.mark.slow
def test_reserves_are_uniform_in_many_draws():
    assert p_value_given_quotas(4, 1500) > 1e-4


def test_reserves_are_uniform_however_poor_the_tries(hasty):
    assert p_value_given_quotas(3, 800) > 1e-4


def test_a_weight_that_favours_one_person_is_caught(hasty, monkeypatch):
    def biased(*arguments):
        weights = tilt.tilted_weights(*arguments)
        weights[0] *= 4
        return weights

    monkeypatch.setattr(procedure, "tilted_weights", biased)
    assert p_value_given_quotas(3, 800) < 1e-4


def test_reserves_are_those_of_the_specification(monkeypatch):
    attempts = set()
    for seed in range(60):
        most = 12 if seed % 4 == 0 else 1
        monkeypatch.setattr(tries, "_MOST_TRIES", most)
        coded = random_coded(seed, people=18, features=5, households=seed % 2 == 1)
        panel = all_panels(coded)[0]
        allowed = (coded.high[coded.codes] > 0).all(axis=1)
        left = len(set(coded.households[allowed].tolist())) - coded.size
        if left > 0:
            count = min(left, 1 + seed % 9)
            people, minima, made = plain.reserves(coded, panel, count, str(seed), most)
            drawn = draw(coded, panel, count, str(seed))
            assert (list(drawn.people), list(drawn.minima)) == (people, minima)
            attempts.add(made)
    assert attempts == {1, 2, 3, 4}


def generated(people, size, features, per_home):
    """A pool whose first people are a panel at every minimum. No library's generator is used."""
    rows = [
        [(person * (7 + 4 * f) + person**2 // (3 + f)) % 23 % (2 + f) for f in range(features)]
        for person in range(people)
    ]
    columns = list(zip(*rows[:size], strict=True))
    seats = [[column.count(value) for value in range(2 + f)] for f, column in enumerate(columns)]
    bounds = [[(held, held + 1) for held in feature] for feature in seats]
    homes = [person if person < size else size + person // per_home for person in range(people)]
    return make_coded(rows, bounds, size, homes)


@pytest.mark.parametrize(
    ("shape", "count", "first", "total"),
    [
        ((120, 30, 4, 1), 1, (98,), 98),
        ((120, 30, 4, 2), 15, (51, 57, 63, 67), 1226),
        ((500, 99, 5, 3), 99, (100, 104, 110, 111), 30397),
        ((2500, 1000, 3, 1), 1000, (1000, 1001, 1003, 1004), 1754663),
    ],
)
def test_a_seed_gives_these_reserves_for_ever(shape, count, first, total):
    coded = generated(*shape)
    people = draw(coded, range(coded.size), count, "4172 9035").people
    assert (people[:4], sum(people)) == (first, total)
    assert len(set(coded.households[list(people)].tolist())) == count


def test_no_order_of_rows_or_quotas_and_no_spelling_changes_the_reserves():
    people = [{"id": f"p{n}", "a": "xyz"[n % 3], "b": "uv"[n % 7 % 2]} for n in range(40)]
    quotas = [("a", value, 1, 3) for value in "xyz"] + [("b", value, 3, 3) for value in "uv"]
    shouted = [{column: cell.upper() for column, cell in row.items()} for row in people[::-1]]
    found = []
    for problem in (
        bylot.Problem.from_records(people, quotas, 6),
        bylot.Problem.from_records(shouted, quotas[::-1], 6),
    ):
        ids = [person.lower() for person in problem.ids]
        members = [ids.index(f"p{n}") for n in range(6)]
        drawn = draw_reserves(problem, members, 5, "7", Run())
        names = [quota.value for quota in problem.quotas]
        quotas_by_name = dict(zip(names, zip(drawn.quotas, drawn.minima, strict=True), strict=True))
        found.append(({ids[place] for place in drawn.people}, quotas_by_name))
    assert found[0] == found[1]


def one_feature(seats, bounds, spare):
    """The panel's people come first."""
    rows = [
        [value] for counts in (seats, spare) for value, n in enumerate(counts) for _ in range(n)
    ]
    return make_coded(rows, [bounds], sum(seats)), range(sum(seats))


def test_a_small_group_at_its_minimum_gets_more_than_its_share_and_one_with_slack_less():
    coded, panel = one_feature([1, 1, 28], [(1, 3), (0, 3), (24, 30)], [9, 9, 40])
    small, slack, _ = (low for low, _ in draw(coded, panel, 10).quotas)
    assert small >= 1 > slack


def test_reserves_follow_the_panel_where_no_quota_is_at_stake():
    coded, panel = one_feature([10, 20, 30], [(0, 60)] * 3, [90, 50, 40])
    counts = [low for low, _ in draw(coded, panel, 30).quotas]
    assert np.abs(np.array(counts) - [5, 10, 15]).max() <= 1


def test_values_that_tie_for_a_place_get_it_alike():
    coded, panel = one_feature([1, 1, 1], [(1, 1)] * 3, [1, 5, 20])
    winners = [draw(coded, panel, 1, str(seed)).quotas.index((1, 1)) for seed in range(45)]
    assert stats.chisquare(np.bincount(winners, minlength=3)).pvalue > 1e-3


@pytest.mark.parametrize(("spare", "relaxed"), [(0, 2), (1, 1), (2, 0)])
def test_quotas_are_relaxed_only_by_what_the_pool_lacks_and_a_note_says_so(spare, relaxed):
    coded, panel = one_feature([6, 6], [(6, 6), (6, 6)], [spare, 20])
    heard = []
    drawn = draw(coded, panel, 8, listener=heard.append)
    assert (drawn.minima, drawn.quotas[0], drawn.relaxed) == ((2, 2), (spare, spare), relaxed)
    assert [progress.code for progress in heard] == ["reserves-relaxed"] * bool(relaxed)
    assert all(f"has {spare} instead of at least 2" in progress.note for progress in heard)


def test_every_household_that_is_left_can_have_a_reserve():
    people = draw(TOWN, PANEL, 6).people
    assert sorted(HOMES[person] for person in people) == [5, 8, 10, 11, 13, 14]


@pytest.mark.parametrize(
    ("coded", "count", "key", "most"),
    [
        (TOWN, -1, "bad-reserves", None),
        (TOWN, 1.0, "bad-reserves", None),
        (TOWN, True, "bad-reserves", None),
        (TOWN, "3", "bad-reserves", None),
        (TOWN, 7, "too-many-reserves.households", 6),
        (replace(TOWN, households=np.arange(16)), 12, "too-many-reserves.people", 11),
        (one_feature([1], [(1, 1)], [1100])[0], 1001, "too-many-reserves.limit", 1000),
    ],
)
def test_a_count_that_cannot_be_drawn_is_refused_with_the_most_that_can(coded, count, key, most):
    with pytest.raises(bylot.InputError) as caught:
        require_enough(problem_of(coded), count)
    (fault,) = caught.value.faults
    assert (fault.message.key, fault.fields.get("most")) == (key, most)
    require_enough(problem_of(coded), most or 0)
