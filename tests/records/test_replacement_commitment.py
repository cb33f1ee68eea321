"""Reserves, empty seats and commitments along a chain, and the forgeries of each."""

from dataclasses import replace
from unittest.mock import patch

import pytest
from records.town import QUOTAS, SIZE, Town, forge, load, read_csv, reseal, said, write_csv

import bylot
from bylot.files.writers import panel_sheets, workbook_bytes
from bylot.records.vacancies import Vacancies
from bylot.solver.highs import UndecidedError


def plain_town(folder):
    """With quotas on gender alone, so that any seat can be filled, from the reserves or not."""
    town = Town.make(folder)
    write_csv(town.quotas, [("feature", "value", "min", "max"), *QUOTAS[:2]])
    return town


@pytest.fixture
def town(tmp_path):
    return plain_town(tmp_path)


@pytest.fixture(scope="module")
def draw(tmp_path_factory):
    return plain_town(tmp_path_factory.mktemp("town")).sampler().draw("1", reserves=6)


@pytest.fixture
def first(town, draw):
    return town.save(draw, "first")


def step(town, panel, withdrew=(), name="next", **options):
    options.setdefault("seed", "2")
    result = bylot.replace(town.problem, panel, withdrew, threads=1, **options)
    return result, town.save(result, name)


def refusal(function, *arguments, **options):
    with pytest.raises(bylot.InputError) as caught:
        function(*arguments, **options)
    return str(caught.value)


def holds(town, folder, **options):
    """All that a successful verification says."""
    found = town.verify(folder, **options)
    assert said(found) == ""
    return " ".join([*found.checked, *found.unchecked])


def listed(file):
    return tuple(row[0] for row in read_csv(file)[1:])


def test_unused_reserves_carry_on_down_the_chain(town, draw, first):
    second, folder = step(town, first, draw.members[:2])
    third, folder = step(town, folder, draw.members[2:4], "third")
    assert second.from_reserves
    assert set(third.reserves) == set(draw.reserves) - {*second.new, *third.new}
    assert listed(folder / "reserves.csv") == third.reserves
    assert third.first_draw_recorded
    assert "reserves" in holds(town, folder)


def test_a_reserve_may_withdraw_while_no_seat_is_vacant_and_is_never_drawn(town, draw, first):
    would_sit = step(town, first, draw.members[:2], "other")[0].from_reserves
    result, folder = step(town, first, would_sit)
    assert (result.members, result.new, result.withdrawn) == (draw.members, (), would_sit)
    assert "nobody new" in holds(town, folder)
    later, folder = step(town, folder, draw.members[:2], "later")
    assert not set(would_sit) & {*later.members, *later.reserves}
    assert "had no seat" not in holds(town, folder)


def test_an_empty_seat_stays_empty_until_a_step_is_told_to_fill_it(town, draw, first):
    result, folder = step(town, first, draw.members[:2], leave_empty=1)
    assert (len(result.members), len(result.new)) == (SIZE - 1, 1)
    assert "left empty on purpose" in refusal(step, town, folder)
    result, folder = step(town, folder, result.reserves[:1], "still")
    assert (result.empty, result.new) == (1, ())
    result, folder = step(town, folder, name="full", leave_empty=0)
    assert len(result.members) == SIZE
    assert "left 1 seat empty" in holds(town, folder)


def test_late_volunteers_are_counted_and_may_be_drawn(town, draw, first):
    rows = read_csv(town.pool)
    values = next(row[3:] for row in rows if row[0] == draw.members[0])
    late = [[f"q{n}", f"Late Comer {n}", f"{n} New Lane", *values] for n in range(50)]
    kept = [row for row in rows if row[0] in ("id", *draw.members, *draw.reserves)]
    write_csv(town.pool, kept + late)
    heard = []
    result, _ = step(town, first, [draw.members[0], *draw.reserves], progress=heard.append)
    assert result.new[0].startswith("q")
    assert "has gained 50 people" in " ".join(str(one.note) for one in heard)


@pytest.mark.parametrize("in_pool", [True, False])
def test_a_panel_from_another_tool_is_mended_and_proves_nothing_of_its_draw(
    town, draw, first, in_pool
):
    for name in ("selected", "reserves"):
        write_csv(town.folder / f"their-{name}.csv", read_csv(first / f"{name}.csv"))
    own, _ = step(town, first, draw.members[:2], "own")
    if not in_pool:
        write_csv(town.pool, read_csv(first / "remaining.csv"))
    reserves = town.folder / "their-reserves.csv"
    result, folder = step(
        town, town.folder / "their-selected.csv", draw.members[:2], reserves=reserves
    )
    assert set(result.from_reserves) == set(own.from_reserves)
    assert not result.first_draw_recorded
    assert "proves nothing" in load(folder / "record.json")["plan"]["replacing"]["caveat"]
    assert "proves nothing" in holds(town, folder)


def test_a_reserve_who_was_moved_to_the_members_table_is_refused(town, draw, first):
    selected = read_csv(first / "selected.csv")
    reserves = read_csv(first / "reserves.csv")
    write_csv(first / "selected.csv", [*selected[:-2], reserves[-1]])
    write_csv(first / "reserves.csv", reserves[:-1])
    message = refusal(bylot.commit_replacement, town.problem, first, [], town.folder / "plan")
    assert f'member and as a reserve: "{reserves[-1][0]}"' in message
    assert not (town.folder / "plan").exists()


def outsider(town, result):
    taken = {*result.members, *result.reserves, *getattr(result, "withdrawn", ())}
    return next(person for person in town.problem.ids if person not in taken)


def test_a_swapped_reserve_in_a_draws_record_fails(town, draw):
    forged = replace(draw, reserves=(*draw.reserves[1:], outsider(town, draw)))
    assert "The reserves from the seed" in said(town.verify(town.save(forged)))


@pytest.mark.parametrize("file", ["reserves.csv", "panel.xlsx"])
def test_a_swapped_reserve_in_a_table_fails(town, draw, first, file):
    friend = outsider(town, draw)
    sheets = panel_sheets(town.problem, draw.members, (), draw.reserves)
    sheets["reserves"][1] = town.problem.rows[town.problem.ids.index(friend)]
    if file == "panel.xlsx":
        (first / file).write_bytes(workbook_bytes(sheets))
    else:
        write_csv(first / file, sheets["reserves"])
    assert f'"{friend}" does not belong here' in said(town.verify(first))


def test_reserves_that_are_added_to_a_folder_with_none_fail(town, first):
    bare = town.save(town.sampler().draw("1"), "bare")
    for file in ("reserves.csv", "panel.xlsx"):
        (bare / file).write_bytes((first / file).read_bytes())
    faults = said(town.verify(bare))
    assert "no such table" in faults
    assert "a sheet of reserves" in faults


def test_a_reserve_who_is_swapped_by_a_replacement_fails(town, draw, first):
    result, folder = step(town, first, draw.members[:2])
    friend = outsider(town, result)

    def in_the_record(record):
        record["reserves"] = [*result.reserves[1:], friend]

    def in_the_plan_too(record):
        waiting = [*result.from_reserves, *record["reserves"]]
        record["plan"]["replacing"]["reserves"] = sorted(waiting)

    assert "not those that its plan lists" in said(town.verify(forge(folder, in_the_record)))
    assert "start from the reserves" in said(town.verify(forge(folder, in_the_plan_too)))


def test_passing_over_the_reserves_fails_unless_the_solver_gives_up_and_then_it_is_said(
    town, draw, first
):
    with patch.object(Vacancies, "fewest_others", return_value=2):
        result, folder = step(town, first, draw.members[:2])
    assert not result.from_reserves
    assert "takes 2 from outside the reserves, but the fewest" in said(town.verify(folder))
    with patch("bylot.records.fewest_others.solve", side_effect=UndecidedError):
        sentences = holds(town, folder)
    assert "not proved that fewer" in sentences
    assert "no fewer would do" not in sentences


@pytest.fixture
def plan(town, draw, first):
    folder = town.folder / "next"
    return bylot.commit_replacement(town.problem, first, draw.members[:2], folder, seed_digits=4)


def test_a_commitment_verifies_alone_and_gives_the_seeds_replacement(town, draw, first, plan):
    assert "draws 2 with 5 sitting" in holds(town, town.folder / "next", digest=plan.digest)
    result, folder = step(town, first, plan=plan, seed="12 34")
    free, _ = step(town, first, draw.members[:2], "free", seed="1234")
    assert (result.members, result.seed, result.plan) == (free.members, "1234", plan)
    holds(town, folder)


def test_a_commitment_is_followed_only_as_it_was_made(town, draw, first, plan):
    def refused(panel=first, withdrew=(), **options):
        options = {"plan": plan, "seed": "1234"} | options
        return refusal(bylot.replace, town.problem, panel, withdrew, **options)

    assert "fixed who withdrew" in refused(withdrew=draw.members[1:3])
    assert "fixed the empty seats" in refused(leave_empty=1)
    assert "fixed the method" in refused(method="legacy")
    assert "public seed" in refused(seed=None)
    assert "4 digits" in refused(seed="123")
    assert "first draw or a lottery" in refused(plan=draw.plan)
    _, folder = step(town, first, draw.members[:2], plan=plan, seed="1234")
    assert "another panel" in refused(panel=folder)
    assert str(folder) in refusal(step, town, first, plan=plan, seed="4321")
    rows = read_csv(town.pool)
    next(row for row in rows if row[0] == outsider(town, draw))[1] = "Ursula Other"
    write_csv(town.pool, rows)
    assert '"name"' in refused()
    write_csv(town.pool, [*rows, ["late", "Una", "9 Far", *rows[1][3:]]])
    assert "31 people" in refused()


def test_a_replacement_drawn_twice_under_one_commitment_fails(town, first, plan):
    _, folder = step(town, first, plan=plan, seed="1234")
    _, again = step(town, first, name="again", plan=plan, seed="4321")
    once = load(folder / "record.json")

    def after_the_first(record):
        record["earlier"].append(once | {"earlier": []})
        record["previous"] = once["digest"]

    assert "Two replacements were drawn under one" in said(
        town.verify(forge(again, after_the_first))
    )


def test_a_commitment_cannot_be_moved_to_another_record_of_the_panel(town, first, plan):
    def change(record):
        record["earlier"][0]["plan"]["seed_source"] = "Another story"
        reseal(record["earlier"][0])
        record["previous"] = record["earlier"][0]["digest"]

    _, folder = step(town, first, plan=plan, seed="1234")
    assert "follows another record than" in said(town.verify(forge(folder, change)))


@pytest.mark.parametrize(
    "changes",
    [
        {"others": 3},
        {"others": -1},
        {"empty": -1},
        {"empty": 1},
        {"sitting": []},
        {"withdrawn": []},
        {"reserves": ["nobody"]},
        {"previous": None},
        {"problem": None},
        None,
    ],
)
def test_a_plan_with_other_terms_fails(town, draw, first, changes):
    def change(record):
        record["plan"]["replacing"] = changes and record["plan"]["replacing"] | changes

    _, folder = step(town, first, draw.members[:2])
    assert not town.verify(forge(folder, change)).verified
