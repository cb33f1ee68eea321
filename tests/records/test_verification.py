"""True results verify, and changed or rigged ones do not."""

import json
import random
from dataclasses import replace
from functools import partialmethod

import pytest
from files.saving import xlsx
from records.town import QUOTAS, forge, load, read_csv, said, write_csv

import bylot
from bylot.methods.law_sampler import LawSampler
from bylot.procedure.plan import StoredPlan


@pytest.fixture
def out(town, samplers):
    return town.save(samplers("maxent").draw("1"))


@pytest.mark.parametrize("method", bylot.METHODS)
def test_every_method_verifies_and_says_whether_it_is_proved_optimal(town, samplers, method):
    found = town.verify(town.save(samplers(method).draw("1")))
    assert (said(found), found.kind, found.seed) == ("", "draw", "1")
    unchecked = " ".join(found.unchecked)
    proved = "It is proved that no distribution" in " ".join(found.checked)
    assert proved == (method not in ("maxent", "fair", "legacy", "diverse"))
    assert "Warning" not in unchecked


@pytest.mark.parametrize("method", ["maxent", "legacy", "leximin", "fair-leximin"])
def test_files_saved_again_in_another_way_still_verify(town, samplers, method):
    out = town.save(samplers(method).draw("1"))
    for file in (town.pool, town.quotas, out / "selected.csv"):
        header, *rows = read_csv(file)
        write_csv(file, [row[::-1] for row in (header, *rows[::-1])], "cp1252", delimiter=";")
    assert said(town.verify(out)) == ""


def test_a_pool_without_its_names_verifies_and_says_what_was_not_compared(town, out):
    write_csv(town.pool, [[row[0], *row[2:]] for row in read_csv(town.pool)])
    found = town.verify(out)
    assert found.verified
    assert any('"name"' in sentence for sentence in found.unchecked)


def test_a_pool_with_no_ids_verifies_in_its_own_order_alone(town):
    header, *rows = (row[1:] for row in read_csv(town.pool))
    write_csv(town.pool, [header, *rows])
    out = town.save(town.sampler().draw("1"))
    assert said(town.verify(out)) == ""
    write_csv(town.pool, [header, *rows[::-1]])
    assert "another order" in said(town.verify(out))


def another_member(record):
    record["members"][0] = min({f"p{n:02}" for n in range(30)} - set(record["members"]))


@pytest.mark.parametrize("seal", [False, True], ids=["plainly", "resealed"])
@pytest.mark.parametrize(
    ("change", "sign"),
    [
        (another_member, "Only in the record"),
        (lambda record: record["members"].append(record["members"][0]), "not the record's"),
        (lambda record: record.update(seed="2"), 'seed "2"'),
        (lambda record: record.update(method="leximin"), "another method"),
        (lambda record: record["plan"]["law"]["weights"].__setitem__(3, 77), "plan"),
    ],
    ids=["member", "twice", "seed", "method", "weight"],
)
def test_one_change_to_the_record_fails(town, samplers, change, sign, seal):
    out = town.save(samplers("fair-leximin").draw("1"))
    sign = "not the record's" if seal and sign == "plan" else sign
    assert sign in said(town.verify(forge(out, change, seal)))


@pytest.mark.parametrize(
    ("row", "column", "cell", "sign"),
    [
        (20, 5, None, "other values"),
        (20, 2, "0 Quince Street", "households differ"),
        (20, 0, "p99", "ids differ"),
        (20, 4, "Ancient", "Ancient"),
    ],
)
def test_one_change_to_the_pool_fails(town, out, row, column, cell, sign):
    rows = read_csv(town.pool)
    rows[row][column] = cell or {"Côte": "Upland", "Upland": "Côte"}[rows[row][column]]
    write_csv(town.pool, rows)
    assert sign in said(town.verify(out))


def test_one_change_to_a_quota_fails(town, out):
    write_csv(
        town.quotas, [("feature", "value", "min", "max"), *QUOTAS[:-1], ("area", "Upland", 3, 6)]
    )
    assert "quotas differ" in said(town.verify(out))


def test_changed_tables_fail(town, out):
    selected = read_csv(out / "selected.csv")
    remaining = read_csv(out / "remaining.csv")
    write_csv(out / "selected.csv", [*selected[:-1], remaining[-1]])
    assert f'"{remaining[-1][0]}" does not belong' in said(town.verify(out))
    write_csv(out / "selected.csv", selected)
    assert town.verify(out).verified
    selected[1][1] = remaining[1][1]
    (out / "panel.xlsx").write_bytes(xlsx({"selected": selected, "remaining": remaining}))
    assert 'panel.xlsx, sheet "selected", row 2, column "name"' in said(town.verify(out))


def rigged(town, honest, **changes):
    """Why a plan with these changes, and a digest to match, is refused."""
    plan = replace(StoredPlan.parse(honest.plan._data), **changes).sealed()
    (town.folder / "plan.json").write_text(json.dumps(plan._data))
    with pytest.raises(bylot.InputError, match="does not give the law"):
        bylot.prepare(town.problem, plan=plan)
    return said(town.verify(town.folder / "plan.json"))


def test_a_maxent_plan_cannot_raise_a_weight_drop_a_person_or_narrow_a_quota(town, samplers):
    honest = samplers("maxent").draw("1")
    fair = samplers("fair-leximin").draw("1")
    route = honest.plan._data["route"]

    def with_tries(**changes):
        return rigged(town, honest, route=route | {"tries": route["tries"] | changes})

    assert "may not give weights" in with_tries(weights=[2] + [1] * 29)
    assert "may not have" in with_tries(dropped=[3])
    # A fair plan's law does all three.
    assert "may not have" in rigged(town, fair, method="maxent")
    # A factor of 0 would drop a group, and a tiny one would do so by underflow.
    for factor in (0.0, 1e-300):
        assert "factors" in with_tries(factors=[factor, *route["tries"]["factors"][1:]])
    # A modulus under the quota's width would let only some of its counts through.
    assert "moduli" in with_tries(axes=[[4, 1]], sort_feature=None, stages=[], rare_axes=0)


def test_a_walk_from_a_chosen_panel_cannot_pass_for_exact(town):
    assert "starts from tries" in rigged(town, town.sampler(approximate=True).draw("1"), exact=True)


def test_a_plan_that_walks_to_one_exact_panel_gets_a_warning(town, samplers):
    stored = StoredPlan.parse(samplers("maxent").draw("1").plan._data)
    walk = town.sampler(approximate=True).draw("1").plan._data["route"]["walk"]
    walked = replace(stored, route=stored.route | {"walk": walk, "starts": 1})
    for plan, warned in (stored, False), (walked, True):
        (town.folder / "plan.json").write_text(json.dumps(plan.sealed()._data))
        found = town.verify(town.folder / "plan.json")
        assert found.verified
        assert ("by a walk" in " ".join(found.unchecked)) == warned


def test_a_stored_distribution_must_be_one_of_valid_panels(town, samplers):
    honest = samplers("leximin").draw("1")
    law = honest.plan._data["law"]
    shares = law["shares"]
    columns = law["columns"]
    assert "sum to 1" in rigged(town, honest, law=law | {"shares": [0.9, *shares[1:]]})
    assert "column" in rigged(town, honest, law=law | {"columns": [[0] * 7, *columns[1:]]})


def test_an_unfair_law_with_no_certificate_is_pointed_out(town, samplers):
    def warnings(method, **law):
        stored = StoredPlan.parse(samplers(method).draw("1").plan._data)
        stored = replace(stored, format=1, certificate=None)
        plan = replace(stored, law=stored.law | {key: f(stored.law[key]) for key, f in law.items()})
        (town.folder / "plan.json").write_text(json.dumps(plan.sealed()._data))
        return " ".join(town.verify(town.folder / "plan.json").unchecked)

    assert "no chance to" in warnings("leximin", columns=lambda c: c[:1], shares=lambda _: [1.0])
    assert "miss the stored targets" in warnings(
        "fair-leximin", weights=lambda weights: [weights[0] // 20, *weights[1:]]
    )


def test_noise_in_the_chances_is_not_stated_as_a_fact_about_the_law(town, samplers, monkeypatch):
    (town.folder / "plan.json").write_text(
        json.dumps(samplers("fair-leximin").draw("1").plan._data)
    )
    assert "The margin of error" in " ".join(town.verify(town.folder / "plan.json").checked)
    monkeypatch.setattr(LawSampler, "chances", partialmethod(LawSampler.chances, panels=30))
    rough = town.verify(town.folder / "plan.json")
    assert "stored target" not in " ".join(rough.checked)
    assert "could be measured only to within" in " ".join(rough.unchecked)


@pytest.mark.parametrize("change", [{"format": 99}, {"procedure": "bylot-99"}])
def test_a_newer_record_gets_a_message_to_upgrade(town, out, change):
    forge(out, lambda record: record.update(change, unknown=[]), seal=False)
    with pytest.raises(bylot.InputError, match="Upgrade bylot"):
        town.verify(out)


@pytest.mark.parametrize(
    "text", ["", "[]", "[" * 10**5, '{"seed": NaN}', '{"a": 1, "a": 2}', "\x80\x04", '{"a": 1e999}']
)
def test_what_is_not_a_record_fails_without_a_traceback(town, out, text):
    (out / "record.json").write_text(text, "latin-1")
    assert "damaged" in said(town.verify(out))


def test_a_record_over_the_limit_is_refused_unread(town, out, monkeypatch):
    monkeypatch.setattr("bylot.records.documents.MOST_RECORD_MEGABYTES", 1)
    (out / "record.json").write_text(" " * 2**20 + (out / "record.json").read_text())
    with pytest.raises(bylot.InputError, match="limit is 1 MB"):
        town.verify(out)


def places(data, path=()):
    yield path
    if isinstance(data, dict | list):
        for key in data if isinstance(data, dict) else range(min(len(data), 2)):
            yield from places(data[key], (*path, key))


@pytest.mark.parametrize("method", ["maxent", "fair-goldilocks", "nash", "legacy"])
def test_any_part_of_a_record_set_to_nonsense_fails_without_a_traceback(town, samplers, method):
    out = town.save(samplers(method).draw("1"))
    rng = random.Random(method)
    for *way, last in list(places(load(out / "record.json")))[1:]:
        record = part = load(out / "record.json")
        for key in way:
            part = part[key]
        junk = [-1, 2**53, 1e300, 0.5, "x", None, [], [[]], {}, True]
        part[last] = rng.choice([item for item in junk if item != part[last]])
        (town.folder / "record.json").write_text(json.dumps(record))
        if [*way, last] != ["format"]:
            assert said(town.verify(town.folder / "record.json")), (way, last, part[last])
