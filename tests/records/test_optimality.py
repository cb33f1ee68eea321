"""Honest laws pass their certificates and unfair ones fail, as judged by enumerating the panels."""

import json
from dataclasses import replace

import numpy as np
import pytest
from direct import Direct, knotted
from oracle import all_panels, make_coded, problem_of, random_coded
from records.town import forge, listing, load, replaceable, said
from threadpoolctl import threadpool_limits

import bylot
from bylot.core.canonical.form import canonical_form
from bylot.core.messages import Message
from bylot.core.progress import Run
from bylot.methods.explicit import fairest_law
from bylot.methods.options import Options
from bylot.planning.targets import optimum
from bylot.procedure.face import reduce_to_face, share_off_face
from bylot.procedure.plan import StoredPlan
from bylot.procedure.presolve import presolve
from bylot.records.law_checks import remarks_on_law
from bylot.solver.highs import UndecidedError

EXPLICIT = ["leximin", "maximin", "nash", "goldilocks"]
FAIR = ["fair-leximin", "fair-goldilocks"]

# Three groups of 2, 4 and 6 people share four seats in any way.
GROUPS = make_coded([[0]] * 2 + [[1]] * 4 + [[2]] * 6, [[(0, 4), (0, 4), (0, 4)]], 4)
# Ten people share one seat, and two pairs share the other two.
LEVELS = make_coded(
    [[0, 0]] * 10 + [[1, 0]] * 2 + [[1, 1]] * 2, [[(1, 1), (2, 2)], [(0, 3), (0, 3)]], 3
)
# Their lowest chance would be higher if fractions of people could sit.
KNOTTED = [knotted(928), knotted(621, households=True)]
PROBLEMS = [
    random_coded(1, people=8, size=3),
    random_coded(2, people=9, size=3, households=True),
    *(pytest.param(coded, marks=pytest.mark.slow) for coded in KNOTTED),
]


@pytest.fixture(autouse=True)
def unmeasured(monkeypatch):
    """Sampling a law's chances is most of the time, and no verdict here rests on it."""
    monkeypatch.setattr("bylot.records.law_checks._measure_chances", lambda *_: None)


def plan_for(problem, method, **options):
    sampler = bylot.prepare(problem, method, threads=1, **options)
    return StoredPlan.parse(sampler.draw("1").plan._data)


def codes(problem, plan):
    """The keys of all that is said of the plan's law, or the code of its fault."""
    try:
        sampler = bylot.prepare(problem, plan=plan.sealed(), threads=1)
        checked, unchecked = remarks_on_law(sampler, Run(1))
    except bylot.InputError as error:
        return {error.faults[0].code}
    return {message.key for message in checked + unchecked}


def certified(plan, **changes):
    return replace(plan, certificate=dict(plan.certificate) | changes)


def is_proved(said):
    return bool(said & {"optimal.lowest", "optimal.smooth", "optimal.only-panel"})


@pytest.mark.parametrize("coded", PROBLEMS)
@pytest.mark.parametrize("method", EXPLICIT + FAIR)
def test_honest_laws_are_proved_with_and_without_households(method, coded):
    problem = problem_of(coded)
    found = codes(problem, plan_for(problem, method))
    assert is_proved(found)
    assert not found & {"law.wide-gap", "law.other-levels"}


def test_the_stored_prices_bound_every_panel_by_the_true_lowest_chance():
    for coded in [random_coded(3, households=True), KNOTTED[0]]:
        problem = problem_of(coded)
        presolved = presolve(canonical_form(problem).coded).coded
        prices = np.array(plan_for(problem, "maximin").certificate["prices"])[presolved.profiles()]
        most = max(prices[list(panel)].sum() for panel in all_panels(presolved))
        assert most == pytest.approx(Direct(coded).leximin.min(), abs=1e-4)


@pytest.mark.parametrize("coded", PROBLEMS)
@pytest.mark.parametrize("method", EXPLICIT)
def test_a_feasible_law_fails_just_when_it_is_not_optimal(method, coded):
    rng = np.random.default_rng(0)
    failed = 0
    problem = problem_of(coded)
    honest = plan_for(problem, method)
    direct = Direct(coded)
    for blend in (1e-7, 0.02, 0.5):
        noise = rng.dirichlet(np.ones(len(honest.law["shares"])))
        shares = (1 - blend) * np.array(honest.law["shares"]) + blend * noise
        plan = replace(honest, law=honest.law | {"shares": shares.tolist()})
        chances = bylot.prepare(problem, plan=plan.sealed()).chances().estimate
        with threadpool_limits(1):
            gap = direct.gap(method, chances)
        if gap > 2e-4:
            assert codes(problem, plan) == {"not-optimal"}
            failed += 1
        elif blend < 1e-6:
            assert is_proved(codes(problem, plan))
    assert failed


@pytest.mark.parametrize("method", EXPLICIT)
def test_a_resealed_record_of_a_law_that_is_not_optimal_fails_verify(town, monkeypatch, method):
    def unfair(*arguments, **options):
        best = optimum.fairest(*arguments, **options)
        shares = best.shares / 2
        shares[0] += 0.5
        return replace(best, shares=shares)

    monkeypatch.setattr("bylot.methods.explicit.fairest", unfair)
    found = town.verify(town.save(town.sampler(method).draw("1")))
    assert [fault.code for fault in found.faults] == ["not-optimal"]


def test_a_replacement_is_proved_through_its_own_plan(town, samplers):
    first = samplers("maxent").draw("1")
    out = town.save(first)
    mended = bylot.replace(town.problem, out, replaceable(first), method="leximin", seed="2")
    found = town.verify(town.save(mended, "mended"))
    assert said(found) == ""
    assert is_proved({sentence.key for sentence in found.checked})


@pytest.mark.parametrize("method", FAIR)
def test_lowered_targets_fail(method):
    problem = problem_of(GROUPS)
    honest = plan_for(problem, method, approximate=True)
    assert honest.law["targets"] == pytest.approx([1 / 3] * 3, abs=1e-3)
    for targets in ([0.3, 0.35, 1 / 3], [0.0, 0.4, 0.4]):
        lowered = replace(honest, law=honest.law | {"targets": targets, "face": False})
        assert codes(problem, lowered) == {"not-optimal"}


def test_the_share_off_a_face_is_at_most_the_stated_bound():
    coded = make_coded([[0]] * 3 + [[1]] * 3, [[(0, 2), (0, 3)]], 3)
    panels = np.array(all_panels(coded))
    off_face = (panels < 3).sum(axis=1) < 2
    shares = np.where(off_face, 3e-5 / off_face.sum(), (1 - 3e-5) / (~off_face).sum())
    targets = np.bincount(panels.ravel(), np.repeat(shares, 3))
    face = reduce_to_face(coded, targets)
    assert all_panels(face.coded) == list(map(tuple, panels[~off_face].tolist()))
    assert 3e-5 <= share_off_face(coded, targets) < 1e-4


def test_targets_that_break_a_quota_fail():
    problem = problem_of(LEVELS)
    honest = plan_for(problem, "fair-goldilocks", approximate=True)
    equal = replace(honest, law=honest.law | {"targets": [3 / 14] * 3, "face": False})
    assert codes(problem, equal) == {"not-optimal"}


def test_a_maximin_law_cannot_pass_for_leximin():
    problem = problem_of(LEVELS)
    law = {"excluded": [], "columns": [[0, 1, 1], [0, 2, 2]], "shares": [0.8, 0.2]}
    assert is_proved(codes(problem, replace(plan_for(problem, "maximin"), law=law)))
    honest = plan_for(problem, "leximin")
    assert "optimal.levels" in codes(problem, honest)
    assert codes(problem, replace(honest, law=law)) == {"not-optimal"}


@pytest.mark.slow
def test_later_levels_are_not_said_to_be_proved_where_the_relaxation_is_out_of_reach():
    problem = problem_of(KNOTTED[0])
    found = codes(problem, plan_for(problem, "leximin"))
    assert "law.later-levels" in found
    assert "optimal.levels" not in found


@pytest.mark.parametrize("method", EXPLICIT)
def test_people_cannot_be_passed_off_as_unseatable(method):
    """The law and its certificate are the true ones of the pool without its last group."""
    problem = problem_of(GROUPS)
    honest = plan_for(problem, method)
    rest = presolve(optimum.among(GROUPS, np.arange(6)))
    law, certificate = fairest_law(problem, rest, Options(method), Run(1))
    key = "prices" if certificate.prices else "tangent"
    witness = [*certificate.witness, 0.0 if certificate.prices else 1.0]
    plan = certified(replace(honest, law=law.data | {"excluded": [2]}), **{key: witness})
    assert codes(problem, plan) == {"not-optimal"}


def test_prices_on_someone_who_cannot_be_seated_prove_nothing():
    for seed in range(200):
        problem = problem_of(knotted(seed))
        presolved = presolve(canonical_form(problem).coded).coded
        if presolved.size and not (able := Direct(presolved).able).all():
            break
    profiles = presolved.profiles()
    barred = profiles[~able][0]
    prices = (np.arange(profiles.max() + 1) == barred) / (profiles == barred).sum()
    honest = plan_for(problem, "maximin")
    assert is_proved(codes(problem, honest))
    assert codes(problem, certified(honest, prices=prices.tolist())) == {"not-optimal"}


def test_a_wide_gap_gets_a_warning_and_is_still_held_to():
    problem = problem_of(GROUPS)
    columns = [[0, 1, 2, 2], [1, 1, 2, 2]]  # The lowest chance is 1/4, where 1/3 can be had.
    law = {"excluded": [], "columns": columns, "shares": [0.5, 0.5]}
    unfair = replace(plan_for(problem, "leximin"), law=law)
    assert codes(problem, certified(unfair, gap=0.08)) == {"not-optimal"}
    for gap in (0.09, 1e300):
        assert "law.wide-gap" in codes(problem, certified(unfair, gap=gap))


@pytest.mark.parametrize(
    ("method", "change"),
    [
        ("leximin", {"prices": [-0.25, 0.0, 0.25]}),
        ("leximin", {"prices": [0.0, 0.0, 0.0]}),
        ("leximin", {"prices": [0.01, 0.01, 0.01]}),
        ("leximin", {"prices": [0.5, 0.0]}),
        ("leximin", {"prices": None, "tangent": [0.5, 0.0, 0.0]}),
        ("leximin", {"gap": -1}),
        ("nash", {"tangent": [0.0, 0.3, 0.3]}),
        ("nash", {"tangent": None}),
    ],
)
def test_a_malformed_certificate_is_refused(method, change):
    problem = problem_of(GROUPS)
    assert codes(problem, certified(plan_for(problem, method), **change)) == {"unsound-plan"}


@pytest.mark.parametrize("method", ["nash", "goldilocks"])
def test_an_extreme_tangent_proves_nothing(method):
    problem = problem_of(GROUPS)
    plan = certified(plan_for(problem, method), tangent=[1e-100, 1.0, 1e-100])
    assert codes(problem, plan) == {"not-optimal"}


def test_a_price_that_is_not_a_number_fails(town, samplers):
    out = town.save(samplers("leximin").draw("1"))
    record = load(out / "record.json")
    record["plan"]["certificate"]["prices"][0] = float("nan")
    (out / "record.json").write_text(json.dumps(record))
    assert not town.verify(out).verified


@pytest.mark.parametrize("method", ["leximin", "nash"])
def test_a_certificate_cannot_be_removed(town, samplers, method):
    out = town.save(samplers(method).draw("1"))
    record = forge(out, lambda record: record["plan"].update(certificate=None))
    assert "must have a certificate" in said(town.verify(record))


def test_a_plan_of_an_older_format_says_what_was_not_proved():
    problem = problem_of(GROUPS)
    found = codes(problem, replace(plan_for(problem, "leximin"), format=1, certificate=None))
    assert "law.no-certificate" in found
    assert not is_proved(found)


def test_a_solver_at_its_limit_neither_proves_nor_refutes(monkeypatch):
    def give_up(*_):
        raise UndecidedError(Message("undecided.gap"))

    problem = problem_of(KNOTTED[0])
    plan = plan_for(problem, "maximin")
    monkeypatch.setattr("bylot.solver.bounds.best_panels", give_up)
    found = codes(problem, plan)
    assert "law.optimality-undecided" in found
    assert not is_proved(found)


@pytest.mark.parametrize("own_search", [True, False], ids=["branch-and-bound", "highs"])
def test_a_list_with_a_panel_left_out_fails(monkeypatch, own_search):
    problem = problem_of(LEVELS)
    with listing(), monkeypatch.context() as patch:
        patch.setattr("bylot.planning.weights.fit.list_panels", lambda *_: None)
        honest = plan_for(problem, "fair-leximin")
    monkeypatch.setattr("bylot.solver.listing.suits_tree", lambda _: own_search)
    panels = honest.law["panels"]
    assert list(panels) == all_panels(
        bylot.prepare(problem, plan=honest.sealed()).law.reduced.coded
    )
    assert "law.list-complete" in codes(problem, honest)
    for fewer in (panels[1:], panels[:-1]):
        plan = replace(honest, law=honest.law | {"panels": fewer})
        assert codes(problem, plan) == {"panel-left-out"}
