"""The law of replacements from reserves and with empty seats, against enumeration."""

import random
from itertools import combinations

import pytest
from oracle import law, p_value

import bylot
from bylot.core.progress import Run
from bylot.records.replacement_commitment import plan_afresh
from bylot.records.replacement_plan import Method
from bylot.records.sitting import GivenPanel


class Case:
    """People are their numbers, with a text of one-letter values and a home each."""

    def __init__(self, values, quotas, size, homes=None):
        self.values = values
        self.quotas = quotas
        self.size = size
        self.homes = [(homes or {}).get(person, person) for person in range(len(values))]
        people = [
            {"id": f"{person:02}", "home": f"{home} Elm Row"}
            | {f"f{feature}": value for feature, value in enumerate(own)}
            for person, (own, home) in enumerate(zip(values, self.homes, strict=True))
        ]
        rows = [(f"f{feature}", *quota) for feature, own in enumerate(quotas) for quota in own]
        self.problem = bylot.Problem.from_records(people, rows, size, household="home")

    def allows(self, panel):
        """Whether some imaginary people in its empty seats would make it a valid panel."""
        for feature, quotas in enumerate(self.quotas):
            held = [self.values[person][feature] for person in panel]
            if any(held.count(value) > high for value, _, high in quotas):
                return False
            if sum(max(held.count(value), low) for value, low, _ in quotas) > self.size:
                return False
        return len({self.homes[person] for person in panel}) == len(panel)

    def completions(self, sitting, gone=(), empty=0):
        free = [one for one in range(len(self.values)) if one not in (*sitting, *gone)]
        ways = combinations(free, self.size - len(sitting) - empty)
        return [way for way in ways if self.allows((*sitting, *way))]

    def best(self, sitting, gone, reserves, empty=0):
        ways = {
            way: len(set(way) - set(reserves)) for way in self.completions(sitting, gone, empty)
        }
        return [way for way, others in ways.items() if others == min(ways.values())]

    def replace(self, sitting, gone, reserves, **options):
        panel = ids((*sitting, *gone))
        return bylot.replace(
            self.problem, panel, ids(gone), reserves=ids(reserves), threads=1, **options
        )

    def draws(self, sitting, gone, reserves, empty=0, times=300):
        """From one plan, as `replace` would make it each time."""
        given = GivenPanel(ids((*sitting, *gone)), ids(gone), ids(reserves), empty, None, None)
        run = Run(threads=1)
        plan, _ = plan_afresh(self.problem, given, Method("maxent", False, None, None, None), run)
        drawn = [plan.draw(str(seed), run) for seed in range(times)]
        first = self.replace(sitting, gone, reserves, leave_empty=empty, seed="0")
        assert list(first.new) == ids(drawn[0])
        return drawn


def ids(people):
    return [f"{person:02}" for person in people]


@pytest.fixture(scope="module")
def town():
    values = ["fy", "mo", "fy", "mo", "fo", "mo", "fo", "my", "fy", "my", "fy", "mo", "fo", "my"]
    quotas = [[("f", 1, 3), ("m", 1, 3)], [("y", 2, 2), ("o", 2, 2)]]
    return Case(values, quotas, 4, homes={9: 4, 10: 0})


def test_every_set_of_reserves_that_restores_the_quotas_is_equally_likely(town):
    panel = [0], [1, 2, 3], [4, 5, 6, 7, 8, 10]
    ways = town.best(*panel)
    assert all(set(way) <= set(panel[2]) for way in ways)
    drawn = town.draws(*panel)
    assert p_value(drawn, law(ways)) > 1e-6
    assert p_value(drawn, law(ways, [1 + 2 * (person == 7) for person in range(14)])) < 1e-6


def test_where_reserves_cannot_every_completion_with_the_fewest_others_is_equally_likely(town):
    # No reserve is young. 9 is, and may be drawn, but not with their housemate, the reserve 4.
    panel = [0], [1, 2, 3], [4, 5, 6]
    ways = town.best(*panel)
    assert {len(set(way) - {4, 5, 6}) for way in ways} == {1}
    assert [way for way in ways if 9 in way] == [(5, 6, 9)]
    drawn = town.draws(*panel)
    assert p_value(drawn, law(ways)) > 1e-6
    assert p_value(drawn, law(town.completions(*panel[:2]))) < 1e-6


def test_with_an_empty_seat_every_set_that_it_could_make_good_is_equally_likely():
    quotas = [[("a", 1, 2), ("b", 1, 2), ("c", 0, 2), ("d", 0, 2)]]
    case = Case("aabbccdd", quotas, 3)
    ways = case.completions([], empty=1)
    assert (4, 6) not in ways  # Each minimum is one short, but one seat cannot mend both.
    drawn = case.draws([], [], [], empty=1, times=400)
    assert p_value(drawn, law(ways)) > 1e-6
    assert p_value(drawn, law(ways, [3, 1, 1, 1, 1, 1, 1, 1])) < 1e-6


def test_many_rejected_draws_get_a_note_that_changes_nothing(monkeypatch):
    case = Case("abccccdddd", [[("a", 1, 1), ("b", 1, 1), ("c", 0, 1), ("d", 0, 1)]], 3)

    def drawn(heard):
        options = {"leave_empty": 1, "progress": heard.append}
        return [case.replace([], [], [], seed=seed, **options).new for seed in "12345678"]

    quiet = []
    noisy = []
    expected = drawn(quiet)
    monkeypatch.setattr("bylot.records.replacement_plan._PATIENCE", 0.0)
    assert drawn(noisy) == expected
    assert "slow-empty-seats" in {one.code for one in noisy} - {one.code for one in quiet}


@pytest.mark.parametrize("seed", range(40))
def test_the_new_members_are_a_best_completion_or_there_is_none(seed):
    rng = random.Random(seed)
    values = ["fa", "mb", "fc", "md", *(rng.choice("fm") + rng.choice("abcd") for _ in range(8))]
    rng.shuffle(values)
    lows = rng.sample([0, 1, 1, 2], 4)
    bounds = [(value, low, low + 1) for value, low in zip("abcd", lows, strict=True)]
    case = Case(values, [[("f", 2, 3), ("m", 2, 3)], bounds], 5, homes={10: 0, 11: 4, 9: 5})
    sitting = range(rng.choice([1, 2, 2, 3]))
    panel = sitting, [3], rng.sample(range(4, 12), rng.choice([0, 2, 4]))
    empty = rng.choice([0, 0, 1, 2])
    if ways := case.best(*panel, empty):
        result = case.replace(*panel, leave_empty=empty, seed="1")
        new = tuple(map(int, result.new))
        assert new in ways
        assert list(result.from_reserves) == ids(sorted(set(new) & set(panel[2])))
        assert list(result.reserves) == ids(sorted(set(panel[2]) - set(new)))
    else:
        with pytest.raises(bylot.NoPanelError):
            case.replace(*panel, leave_empty=empty)


@pytest.mark.parametrize("method", ["legacy", "leximin", "fair"])
def test_other_methods_take_the_fewest_others_too(town, method):
    panel = [0], [1, 2, 3], [4, 5, 6]
    targets = dict.fromkeys(town.problem.ids, 4 / 14) if method == "fair" else None
    result = town.replace(*panel, method=method, targets=targets, seed="1")
    assert tuple(map(int, result.new)) in town.best(*panel)


def test_reserves_come_first_with_as_many_features_as_a_problem_may_have():
    quotas = [[("f", 1, 1), ("m", 1, 1)]] + [[("x", 0, 2), ("z", 0, 2)]] * 29
    case = Case([sex + rest * 29 for sex in "fm" for rest in "xzxz"], quotas, 2)
    panel = [], [0, 4], [1, 2]
    for procedure in ("bylot-1", "bylot-2"):
        new = case.replace(*panel, procedure=procedure, seed="1").new
        assert tuple(map(int, new)) in case.best(*panel)
    with pytest.raises(bylot.InputError, match="room for 30 features"):
        case.replace(*panel, method="fair-leximin")


def test_a_reserve_whose_housemate_is_seated_waits_and_is_named():
    case = Case("fmfmm", [[("f", 1, 1), ("m", 1, 1)]], 2, homes={3: 2})
    heard = []
    result = case.replace([1], [0], [3, 4], progress=heard.append)
    assert (result.new, result.reserves) == (("02",), ("03", "04"))
    assert [one.fields["people"] for one in heard if one.code == "barred-reserves"] == [("03",)]
    assert case.replace([2], [1], [3, 4]).new == ("04",)


@pytest.mark.parametrize(
    ("options", "code"),
    [
        ({"leave_empty": 4}, "bad-leave-empty"),
        ({"leave_empty": -1}, "bad-leave-empty"),
        ({"leave_empty": True}, "bad-leave-empty"),
        ({"leave_empty": 1, "method": "leximin"}, "unused-option"),
        ({"reserves": ["00"]}, "reserve-as-member"),
        ({"reserves": ["99"]}, "unknown-id"),
    ],
)
def test_bad_reserves_and_empty_seats_are_refused(town, options, code):
    with pytest.raises(bylot.InputError) as caught:
        bylot.replace(town.problem, ["00"], **options)
    assert [fault.code for fault in caught.value.faults] == [code]
