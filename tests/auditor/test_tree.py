"""The second verifier against bylot under procedure bylot-2. Both see a stored plan alone."""

import json
import math
import random
from collections import Counter

import pytest
from oracle import make_coded, problem_of
from procedure.tries.handmade import medium_problem

import bylot
from auditor.rules import Refused
from auditor.tree.branches import Branch, Setting
from auditor.tree.plan import Positions
from bylot.core.stored import DamagedError
from bylot.procedure.presolve import presolve
from tests.auditor.tree_plans import Case, case_of, pool_of, random_case


def test_written_plans_give_the_same_panels_in_every_branch(monkeypatch):
    supplied = Counter()
    one_try = Branch.one_try

    def counted(branch, stream):
        panel = one_try(branch, stream)
        supplied[branch.tree.discount is not None, len(branch.curves)] += panel is not None
        return panel

    monkeypatch.setattr(Branch, "one_try", counted)
    for seed in range(16):
        case = random_case(seed)
        case.plan["panels"] = 12
        assert case.by_auditor() == case.by_bylot(), seed
    assert set(+supplied) == {(False, 0), *((line, n) for line in (False, True) for n in (1, 2, 3))}


@pytest.mark.parametrize("points", [3, 12])
def test_cells_of_many_seats_give_the_same_panels(points):
    """Their variances are large, and are proved at many points or few."""
    coded = presolve(medium_problem(4, 70, 24, (2, 2, 3))).coded
    tilt = [0.1, -0.1, 0.3, 0, -0.2, 0.1, 0]
    curve = {"points": points, "power": 3, "variances": [0, 1, 2.5], "heights": [0.9, 0.3, 0]}
    curves = [curve | {"value": value, "tilts": [tilt, tilt]} for value in (2, 4)]
    tries = {"order": [*range(7)], "tilt": tilt, "log_base": -0.7, "curves": curves}
    case = case_of(coded, tries | {"unit_threshold": None, "chunk": 50}, panels=20)
    assert case.by_auditor() == case.by_bylot()


def test_a_branch_with_large_shortfalls_gives_the_same_panels():
    """A line's tilt lies far from the main one, so its cells' laws are much more lopsided."""
    case = sound_case()
    tilts = [[0, 0, -1, 0, 0, 0, 0]]
    curve = {"value": 2, "points": 8, "power": 2, "variances": [0, 1], "heights": [1.5, 0]}
    case.tries["curves"] = [curve | {"tilts": tilts}]
    assert case.by_auditor() == case.by_bylot()


def test_a_base_that_changes_the_units_gives_the_same_panels():
    levels = []
    for log_base in (-2.5, 2.5):
        case = random_case(5)
        case.tries.update(log_base=log_base, unit_threshold=0.5)
        assert case.by_auditor() == case.by_bylot(), log_base
        positions = Positions(pool_of(case.coded).problem, case.tries["order"])
        setting = Setting(positions, case.tries, case.plan["law"]["weights"])
        levels.append([cell.level for cell in setting.cells])
    assert levels[0] != levels[1]


@pytest.mark.parametrize("values", [(1,), (4,), (1, 3), (3, 1, 2)])
def test_a_lone_feature_or_value_gives_the_same_panels(values):
    for seed in range(4):
        case = random_case(seed, 20, 4, values)
        assert case.by_auditor() == case.by_bylot(), seed


@pytest.mark.parametrize("seed", [5, 6])
def test_a_walk_from_exact_starts_gives_the_same_panels(seed):
    case = random_case(seed)
    walk = {"leniency": [[0.3, 0.4]] * case.coded.values, "spacing": 5, "steps": 20, "chains": 6}
    case.plan["route"] |= {"walk": walk, "starts": 4}
    assert case.by_auditor() == case.by_bylot()


def test_a_planned_tree_gives_the_same_panels():
    coded = medium_problem(2, 100, 28, (3, 3, 2, 3), slack=0, homes=94)
    sampler = bylot.prepare(problem_of(coded), procedure="bylot-2", threads=1)
    case = Case(coded, json.loads(json.dumps(sampler.draw("1").plan._data)) | {"panels": 5})
    assert case.tries["curves"]
    assert case.by_auditor() == case.by_bylot()


def sound_case():
    """The stages are those of the values 2, 3 and 5."""
    rows = [[person % 2, person % 3, person % 4 // 2] for person in range(24)]
    coded = make_coded(rows, [[(2, 4)] * 2, [(1, 3)] * 3, [(2, 4)] * 2], 6)
    curves = [
        {"value": value, "points": 4, "power": 4, "variances": [0, 1, 2], "heights": [1, 0.25, 0]}
        | {"tilts": [[0] * 7, [0] * 7]}
        for value in (2, 5)
    ]
    tries = {"order": [*range(7)], "tilt": [0] * 7, "log_base": -1.25, "curves": curves}
    return case_of(coded, tries | {"unit_threshold": None, "chunk": 10})


def above(number):
    return math.nextafter(number, math.inf)


def below(number):
    return math.nextafter(number, -math.inf)


@pytest.mark.parametrize(
    ("sound", "unsound", "reason"),
    [
        ({}, {"order": [0, 1, 2, 3, 4, 5, 5]}, "order is amiss"),
        ({"order": [1, 0, 2, 4, 3, 5, 6]}, {"order": [0, 2, 1, 3, 4, 5, 6]}, "order parts"),
        ({}, {"order": [0, 1, 5, 6, 2, 3, 4]}, "follow the stages"),
        ({}, {"tilt": [0] * 6}, "wrong length"),
        ({"tilt": [16] + [0] * 6}, {"tilt": [above(16)] + [0] * 6}, "tilt is out"),
        ({"tilt": [-16] + [0] * 6}, {"tilt": [below(-16)] + [0] * 6}, "tilt is out"),
        (
            {"log_base": 64, "tilt": [-16] * 7, "curves": []},
            {"log_base": above(64), "tilt": [-16] * 7, "curves": []},
            "base is out",
        ),
        (
            {"log_base": -64, "tilt": [16] * 7, "curves": []},
            {"log_base": below(-64), "tilt": [16] * 7, "curves": []},
            "base is out",
        ),
        ({"log_base": 0}, {"log_base": None}, "not a number"),
        ({"chunk": 1}, {"chunk": 0}, "chunk"),
        ({"chunk": 16_384}, {"chunk": 16_385}, "chunk"),
        ({"chunk": 2.0}, {"chunk": 2.5}, "not whole"),
        ({"unit_threshold": -1e300}, {"unit_threshold": math.inf}, "not finite"),
        ({}, {"unit_threshold": True}, "not a number"),
        ({}, {"weights": None}, "wrong keys"),
    ],
)
def test_both_hold_the_tries_to_each_rule(sound, unsound, reason):
    cases = [sound_case(), sound_case()]
    for case, change in zip(cases, (sound, unsound), strict=True):
        case.tries.update(change)
    assert_both_tell_apart(*cases, reason)


def knots(variances, heights):
    return {"variances": variances, "heights": heights, "tilts": [[0] * 7] * (len(heights) - 1)}


@pytest.mark.parametrize(
    ("sound", "unsound", "reason"),
    [
        ({"value": 3}, {"value": 4}, "follow the stages"),
        ({}, {"value": 0}, "follow the stages"),
        ({}, {"value": 5}, "follow the stages"),
        ({}, {"value": -5}, "follow the stages"),
        ({"points": 1}, {"points": 0}, "points"),
        ({"points": 128}, {"points": 129}, "points"),
        ({"power": 1.34}, {"power": 1.333334}, "powers are too low"),
        ({}, {"power": 0}, "power is out"),
        (
            knots([0, 1], [0.01, 0]) | {"power": 512},
            knots([0, 1], [0.01, 0]) | {"power": above(512)},
            "power is out",
        ),
        (knots([0, 1], [1, 0]), knots([0], [0]), "too few or too many"),
        (
            knots([0, 4, 8, 12, 16], [0.4, 0.3, 0.2, 0.1, 0]),
            knots([0, 4, 8, 12, 16, 20], [0.5, 0.4, 0.3, 0.2, 0.1, 0]),
            "too few or too many",
        ),
        ({}, {"variances": [0.5, 1, 2]}, "knots are amiss"),
        (knots([0, 1 / 16], [0.1, 0]), knots([0, below(1 / 16)], [0.1, 0]), "knots are amiss"),
        (knots([0, 256], [1, 0]), knots([0, above(256)], [1, 0]), "knots are amiss"),
        ({"heights": [above(1), 1, 0]}, {"heights": [1, 1, 0]}, "heights are amiss"),
        ({}, {"heights": [1, 0.5, 0.25]}, "heights are amiss"),
        ({}, {"heights": [1, 0]}, "lengths differ"),
        ({}, {"tilts": [[0] * 7]}, "lengths differ"),
        ({}, {"tilts": [[0] * 7, [17] * 7]}, "tilt is out"),
        (knots([0, 2], [4, 0]), knots([0, 2], [above(4), 0]), "too high"),
        (knots([0, 3, 4], [2, 1, 0]), knots([0, 3, 4], [2, 1.01, 0]), "too high"),
        (knots([0, 0.5], [2, 0]), knots([0, 0.5], [above(2), 0]), "too steep"),
    ],
)
def test_both_hold_a_curve_to_each_rule(sound, unsound, reason):
    cases = [sound_case(), sound_case()]
    for case, change in zip(cases, (sound, unsound), strict=True):
        case.tries["curves"][0].update(change)
    assert_both_tell_apart(*cases, reason)


def assert_both_tell_apart(sound, unsound, reason):
    sound.check_by_auditor()
    sound.check_by_bylot()
    with pytest.raises(Refused, match=reason):
        unsound.check_by_auditor()
    with pytest.raises((DamagedError, bylot.InputError)):
        unsound.check_by_bylot()


@pytest.mark.parametrize("seed", [2, 5])
def test_both_refuse_a_growing_tilt_from_the_same_double(seed):
    """Panels do not show a slip in a weight's last digits, but the place of this edge does."""

    def tilted(scale):
        case = random_case(seed, 60, 20)
        case.tries["log_base"] = 0.7
        rng = random.Random(seed)
        tilt = case.tries["curves"][0]["tilts"][0] if seed % 2 else case.tries["tilt"]
        tilt[:] = [scale * rng.uniform(-1, 1) for _ in tilt]
        return case

    sound = 0.0
    unsound = 16.0
    while above(sound) < unsound:
        middle = (sound + unsound) / 2
        try:
            tilted(middle).check_by_auditor()
            sound = middle
        except Refused:
            unsound = middle
    assert_both_tell_apart(tilted(sound), tilted(unsound), "error is too large")


@pytest.mark.parametrize(
    ("tilt", "reason"), [([-16, 0, -16, -16], "no weight"), ([-6] * 4, "error is too large")]
)
def test_both_refuse_weights_that_underflow(tilt, reason):
    rows = [[person % 2, person % 4 // 2] for person in range(200)]
    coded = make_coded(rows, [[(30, 50)] * 2] * 2, 80)
    tries = {"order": [0, 1, 2, 3], "log_base": 0, "curves": [], "unit_threshold": None, "chunk": 1}
    cases = [case_of(coded, tries | {"tilt": one}) for one in ([0] * 4, tilt)]
    assert_both_tell_apart(*cases, reason)


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"procedure": "bylot-1"}, "wrong keys"),
        ({"method": "legacy", "law": {"precedence": [*range(7)]}, "route": None}, "no tries"),
    ],
)
def test_both_refuse_a_procedure_that_does_not_suit_the_route(change, reason):
    case = sound_case()
    case.plan |= change
    with pytest.raises(Refused, match=reason):
        case.by_auditor()
    with pytest.raises(DamagedError):
        case.by_bylot()
