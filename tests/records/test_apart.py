"""A plan says who is a household of one in spite of their address, so no replay has to guess."""

from dataclasses import replace
from unittest.mock import patch

import numpy as np
import pytest
from records.town import Town, forge, load, read_csv, replaceable, said, write_csv

import bylot
from auditor.rules import Refused
from auditor.verifier import verify as audit


@pytest.fixture
def town(tmp_path):
    return Town.make(tmp_path).with_addresses(p10="N/A", p11="n/a", p12="N/A", p13="-")


def unaware():
    """A later reader that takes no cell for a placeholder."""
    return patch("bylot.files.intake.households.placeholders_among", lambda _: set())


def test_only_those_who_share_their_placeholder_are_listed(town):
    plan = load(town.save(town.sampler().draw("1")) / "record.json")["plan"]
    assert plan["apart"] == ["p10", "p11", "p12"]
    town.with_addresses(p10="1 Elm", p11="2 Elm")
    plan = load(town.save(town.sampler().draw("1"), "other") / "record.json")["plan"]
    assert plan["apart"] == []


def test_a_chain_verifies_whatever_the_reader_later_takes_for_a_placeholder(town):
    draw = town.sampler().draw("1")
    out = town.save(bylot.replace(town.problem, town.save(draw, "first"), replaceable(draw)))
    said_today = " ".join(town.verify(out).unchecked)
    assert "makes 3 people a household of one" in said_today
    assert "Warning" not in said_today
    audit(out, town.pool, town.quotas)
    with unaware():
        found = town.verify(out, digest=draw.plan.digest)
    assert said(found) == ""
    assert 'as an address: "p10", "p11" and "p12"' in " ".join(found.unchecked)


def test_a_plan_and_a_lottery_keep_their_households_under_a_later_reader(town):
    plan = bylot.commit(town.sampler(), town.folder / "plan")
    members = bylot.prepare(town.problem, plan=plan).draw("1").members
    listed = town.save(bylot.lottery(town.sampler(), 5, "1"), "list")
    with unaware():
        draw = bylot.prepare(town.problem, plan=plan).draw("1")
        folders = town.save(draw), town.save(bylot.pick(listed, 2, town.problem), "pick")
    assert draw.members == members
    assert [said(town.verify(folder)) for folder in folders] == ["", ""]


def test_each_record_of_a_chain_has_its_own_list(town):
    with unaware():
        draw = town.sampler().draw("1")
        first = town.save(draw, "first")
    out = town.save(bylot.replace(town.problem, first, replaceable(draw)))
    found = town.verify(out, digest=draw.plan.digest)
    assert said(found) == ""
    assert "3 people who may be strangers" in " ".join(found.unchecked)
    audit(out, town.pool, town.quotas)


def test_housemates_whom_an_organiser_set_apart_are_named(town):
    problem = replace(town.problem, households=np.arange(30))
    bylot.write_result(problem, bylot.prepare(problem).draw("1"), town.folder / "out")
    (warning,) = (one for one in town.verify(town.folder / "out").unchecked if "Warning" in one)
    assert warning.fields["note"].fields["people"] == [f"p0{n}" for n in range(8)]


@pytest.mark.parametrize("apart", [["p10"], [], ["p11", "p10", "p12"], ["p00", "p10", "p11"]])
def test_both_verifiers_refuse_a_list_that_is_not_the_fingerprints(town, apart):
    out = town.save(town.sampler().draw("1"))
    forge(out, lambda record: record["plan"].update(apart=apart), seal=apart == sorted(apart))
    assert not town.verify(out).verified
    with pytest.raises(Refused, match=r"other files|do not rise"):
        audit(out, town.pool, town.quotas)


def test_the_second_verifier_can_take_an_untidy_pool_from_the_results_tables(town):
    header, *people = read_csv(town.pool)
    write_csv(town.pool, [["Sign-ups"], header, *people, people[3], header, ["Total", "30"]])
    out = town.save(town.sampler().draw("1"))
    write_csv(town.pool, read_csv(out / "selected.csv") + read_csv(out / "remaining.csv")[1:])
    audit(out, town.pool, town.quotas)
