"""What bylot 0.1.0 made from files that it misread still holds. `misread/` is never rewritten."""

import shutil
from pathlib import Path

import pytest
from records.freeze_misread import HEADER, PEOPLE, workbook
from records.town import Town, load, read_csv, said, write_csv

import bylot
from bylot.application import actions
from bylot.application.replacing import Change
from bylot.application.request import Request, read
from bylot.application.shell import Shell

MISREAD = Path(__file__).parent / "misread"
WARNINGS = {
    "block-after-gap": "without 2 quotas of the file",
    "formatted-ids": '"V001" is "1"',
    "formatted-phones": None,
    "late-sign-ups": "pool.csv, row 26",
    "percent": '"area vale" had 1 to 1 seats, not 1 to 4',
    "placeholders": "5 people who may be strangers",
    "sheet-of-people": "without 8 of the 24 people in the pool's file, who so have no chance",
    "sheet-of-quotas": '"area hill" and "area vale"',
    "total-row": "C4 and D4",
    "uncalculated": "C2, C3, C4 and C5",
}
each_case = pytest.mark.parametrize("case", WARNINGS)


def files(case):
    return [next((MISREAD / case).glob(f"{name}.*")) for name in ("pool", "quotas")]


def warnings(verification):
    assert said(verification) == ""
    return " ".join(one for one in verification.unchecked if one.severity == "warning")


def setup(case, **options):
    pool, quotas = files(case)
    return read(
        Request(pool=pool, quotas=quotas, size=4, household=["address"], **options), Shell()
    )


def saved(selection, folder):
    bylot.write_result(selection.problem, selection.result, folder)
    return folder


@each_case
@pytest.mark.parametrize("kind", ["plan", "draw", "lottery", "replacement"])
def test_it_verifies_with_a_warning_of_what_was_misread(case, kind):
    found = warnings(bylot.verify(MISREAD / case / kind, *files(case)))
    assert WARNINGS[case] in found if WARNINGS[case] else not found


@each_case
def test_its_plan_gives_the_old_panel_and_its_lottery_can_be_picked_from(case, tmp_path):
    old = MISREAD / case
    drawn = actions.draw(setup(case, plan_file=old / "plan", seed="1"), Shell())
    assert list(drawn.result.members) == load(old / "draw/record.json")["members"]
    picked = actions.pick(setup(case, panel=old / "lottery"), old / "lottery", 7, match_pool=True)
    assert list(picked.result.members) == read_csv(old / "lottery/lottery.csv")[8][1:]
    for name, selection in {"drawn": drawn, "picked": picked}.items():
        assert said(bylot.verify(saved(selection, tmp_path / name), *files(case))) == ""


@each_case
def test_its_members_can_be_replaced_in_a_chain_that_replays_whole(case, tmp_path):
    panel = MISREAD / case / "replacement"
    record = load(panel / "record.json")
    mended = actions.replace(setup(case, panel=panel), Shell(), Change(panel, record["new"]))
    assert set(record["members"]) - set(mended.result.members) == set(record["new"])
    digest = record["earlier"][0]["plan_digest"]
    assert said(bylot.verify(saved(mended, tmp_path / "out"), *files(case), digest=digest)) == ""


def test_a_longer_pool_keeps_the_ids_that_the_old_panel_shows(tmp_path):
    people = [*PEOPLE, (25, "Person Y", 5550999, "25 Medlar Row", "f", "hill")]
    labels = [((n, '"V"000'), name, (phone, "000-0000"), *rest) for n, name, phone, *rest in people]
    pool = workbook(tmp_path / "pool.xlsx", {"Pool": [HEADER, *labels]})
    panel = MISREAD / "formatted-ids/draw"
    quotas = files("formatted-ids")[1]
    problem = bylot.read_problem_for(panel, pool, quotas)
    leaver, *sitting = load(panel / "record.json")["members"]
    mended = bylot.replace(problem, panel, [leaver])
    assert (len(problem.ids), set(sitting) < set(mended.members)) == (25, True)
    bylot.write_result(problem, mended, tmp_path / "out")
    assert said(bylot.verify(tmp_path / "out", pool, quotas)) == ""


@pytest.mark.parametrize(
    "row", ["25,Eve,1,Elm,f,hill", "25,Eve,1,Elm,f,hil", ",Eve,1,Elm,f,hill"], ids=str
)
def test_a_person_whom_the_old_release_would_not_have_passed_over_fails_it(row, tmp_path):
    pool, quotas = files("late-sign-ups")
    (tmp_path / "pool.csv").write_text(f"{pool.read_text()}{row}\n")
    assert not bylot.verify(MISREAD / "late-sign-ups/draw", tmp_path / "pool.csv", quotas).verified


def test_a_new_draw_gets_no_such_leniency(tmp_path):
    town = Town.make(tmp_path)
    out = town.save(town.sampler().draw("1"))
    write_csv(town.pool, [*read_csv(town.pool), ("", "Late Comer", "9 Elm", "Man", "", "")])
    assert [fault.code for fault in town.verify(out).faults] == ["blank-id"]


def test_verify_passes_on_the_readers_warnings(tmp_path):
    town = Town.make(tmp_path)
    write_csv(town.pool, [*read_csv(town.pool), ("", "", "", "", "Older", "")])
    assert "Warning: pool.csv, row 32" in warnings(town.verify(town.save(town.sampler().draw())))


@pytest.mark.parametrize("case", ["last-rows-deleted", "value-corrected"])
def test_an_honest_old_replacement_in_a_changed_pool_holds(case):
    found = bylot.verify(MISREAD / case / "replacement", *files(case))
    assert "rows may have moved" in warnings(found)


def test_a_renumbered_old_replacement_fails_where_the_earlier_folder_shows_it(tmp_path):
    case = MISREAD / "first-row-deleted"
    record = load(case / "replacement/record.json")
    (fault,) = bylot.verify(case / "replacement", *files(case.name)).faults
    assert set(fault.fields["people"]) == set(record["members"]) - set(record["new"])
    alone = shutil.copytree(case / "replacement", tmp_path / "replacement")
    assert "rows may have moved" in warnings(bylot.verify(alone, *files(case.name)))
