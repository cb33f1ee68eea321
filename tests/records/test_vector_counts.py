"""What a verdict says of a diverse plan's claim to the highest vector count."""

from dataclasses import replace

import pytest
from oracle import make_coded, problem_of
from records.town import Town, replaceable, said

import bylot
from bylot.core.progress import Run
from bylot.procedure.plan import StoredPlan
from bylot.records.law_checks import remarks_on_law
from bylot.solver.highs import UndecidedError


def keys(sampler):
    remarks = remarks_on_law(sampler, Run(1))
    return {remark.key for remark in (*remarks.checked, *remarks.unchecked)}


@pytest.fixture
def town(tmp_path):
    return Town.make(tmp_path)


def test_a_verdict_states_the_threshold_the_slack_and_the_proof(town):
    draw = town.sampler("diverse", slack=2).draw("1")
    assert draw.plan.vector_counts == (5, 7)
    found = town.verify(town.save(draw))
    assert said(found) == ""
    assert "at least 5" in " ".join(found.checked)
    assert "arithmetic alone, that no valid panel has a count above 7" in " ".join(found.checked)
    assert "slack of 2" in " ".join(found.unchecked)


def test_a_plan_that_hides_its_slack_fails_by_the_solver_or_by_its_own_panels(town):
    stored = StoredPlan.parse(town.sampler("diverse", slack=2).draw("1").plan._data)
    stored = replace(stored, law={"least": 5, "highest": 5})
    bylot.commit(bylot.prepare(town.problem, plan=stored.sealed()), town.folder / "plan")
    assert "is 5, but it is 7" in said(town.verify(town.folder / "plan"))
    sampler = bylot.prepare(town.problem, plan=replace(stored, panels=20).sealed())
    found = town.verify(town.save(bylot.lottery(sampler, 20, "1")))
    assert "is 5, but it drew one with" in said(found)


def test_no_record_of_a_replacement_may_have_a_diverse_plan(town):
    draw = town.sampler().draw("1")
    mended = bylot.replace(town.problem, draw.members, replaceable(draw), seed="2")
    stored = StoredPlan.parse(mended.plan._data)
    rigged = replace(stored, method="diverse", format=4, law={"least": 1, "highest": 1})
    folder = town.save(replace(mended, method="diverse", plan=rigged.sealed()))
    assert "cannot fill vacant seats" in said(town.verify(folder))


def test_a_proof_is_said_to_rest_on_the_search_or_to_be_missing(monkeypatch):
    # Halves of the first four people would fill two seats, but no two whole ones can.
    rows = [(0, 0, 0, 0), (0, 1, 1, 0), (1, 0, 1, 0), (1, 1, 0, 0), (2, 2, 2, 1), (2, 2, 2, 1)]
    bounds = [[(0, 1), (0, 1), (0, 2)]] * 3 + [[(0, 2), (0, 2)]]
    coded = make_coded(rows, bounds, 3)
    sampler = bylot.prepare(problem_of(coded), "diverse", threads=1)
    assert sampler.draw("1").plan.vector_counts == (2, 2)
    assert "law.highest-by-search" in keys(sampler)

    def undecided(*_):
        raise UndecidedError("The limit on nodes was reached.")

    monkeypatch.setattr("bylot.solver.vector_count.solve", undecided)
    assert {key for key in keys(sampler) if "highest" in key} == {"law.highest-undecided"}


def test_a_verdict_names_those_who_have_no_chance():
    rows = [(0, 0), (0, 0), (0, 0), (1, 1), (0, 1), (1, 0)]
    coded = make_coded(rows, [[(2, 2), (1, 1)], [(2, 2), (1, 1)]], 3)
    remarks = remarks_on_law(bylot.prepare(problem_of(coded), "diverse", threads=1), Run(1))
    assert [each.fields["people"] for each in remarks.unchecked] == [["000003"]]
