"""A commitment's terms for the seed, and what a verifier is told was published."""

import json
import sys
from dataclasses import replace

import pytest
from records.town import forge, read_csv, replaceable, said, write_csv

import bylot
from bylot.core import beacon
from bylot.procedure.plan import StoredPlan

# Two rounds of drand's quicknet, as the League of Entropy published them.
SIGNATURES = {
    123: "b75c69d0b72a5d906e854e808ba7e2accb1542ac355ae486"
    "d591aa9d43765482e26cd02df835d3546d23c4b13e0dfc92",
    1000: "b44679b9a59af2ec876b1a6b1ad52ea9b1615fc3982b1957"
    "6350f93447cb1125e342b73a8dd2bacbe47e4b6b63ed5e39",
}
RANDOMNESS = "fe290beca10872ef2fb164d2aa4442de4566183ec51c56ff3cd603d930e54fdd"  # Of round 1000.


def committed(town, **terms):
    return bylot.prepare(
        town.problem, plan=bylot.commit(town.sampler(), town.folder / "out", **terms)
    )


def drawn_regardless(town, seed, **terms):
    """The folder of a forger, who draws from a seed that the plan does not allow."""
    plan = bylot.commit(town.sampler(), town.folder / "out", **terms)
    free = StoredPlan.parse(plan._data).uncommitted().sealed()
    return town.save(replace(bylot.prepare(town.problem, plan=free).draw(seed), plan=plan))


def refusal(call, *arguments, **options):
    with pytest.raises(bylot.InputError) as caught:
        call(*arguments, **options)
    return caught.value.faults[0]


def test_every_spacing_of_the_digits_is_one_seed(town):
    sampler = committed(town, seed_digits=8)
    plain = town.sampler().draw("04172903")
    for text in ("0417 2903", " 0 4 1 7 2 9 0 3\n", "0417\u00a0\u200b2903", "０４１７2903"):
        draw = sampler.draw(text)
        assert (draw.seed, draw.members) == ("04172903", plain.members)
    assert town.verify(town.save(draw), seed="0417 2903").verified


@pytest.mark.parametrize("seed", ["4172903", "041729031", "0417-2903", "0417290O", "", None])
def test_a_seed_of_another_form_is_refused(town, seed):
    assert refusal(committed(town, seed_digits=8).draw, seed).code == "bad-seed"


def test_a_lottery_keeps_its_plans_form_of_seed(town):
    sampler = committed(town, seed_digits=4, panels=5)
    assert bylot.lottery(sampler, 5, "1 2 3 4").seed == "1234"
    assert refusal(bylot.lottery, sampler, 5, "123").code == "bad-seed"


def test_a_respelt_seed_fails(town):
    found = town.verify(drawn_regardless(town, "0417 2903", seed_digits=8))
    assert [fault.code for fault in found.faults] == ["other-seed"]


def test_a_seed_that_is_not_the_published_one_fails(town):
    folder = town.save(committed(town, seed_digits=4).draw("1234"))
    assert [fault.code for fault in town.verify(folder, seed="1243").faults] == ["other-seed"]


@pytest.mark.parametrize(
    ("seed", "words"),
    [
        ("12 ", "its start or end"),
        ("1  2", "two spaces"),
        ("1\u200b2", "U+200B"),
        ("1\u00a02", "U+00A0"),
        ("12\r", "U+000D"),
        ("Zoe\u0308", "U+0308"),
        ("'12'", "quotation marks"),
        ("4172 9035 Zoë", None),
    ],
)
def test_stray_characters_in_a_free_seed_are_kept_and_noted(town, seed, words):
    heard = []
    draw = town.sampler(progress=heard.append).draw(seed)
    notes = [one.note for one in heard if one.note]
    assert draw.seed == seed
    assert [words in note for note in notes] == ([True] if words else [])


def test_the_beacons_published_rounds_hold_and_nothing_near_them_does():
    limit = sys.getrecursionlimit()
    for number, signature in SIGNATURES.items():
        assert beacon.is_signature_of(number, bytes.fromhex(signature))
    true = bytes.fromhex(SIGNATURES[1000])
    negated = bytes([true[0] ^ 0x20]) + true[1:]
    at_infinity = b"\xc0" + bytes(47)
    for false in (negated, at_infinity, bytes(48)):
        assert not beacon.is_signature_of(1000, false)
    assert sys.getrecursionlimit() == limit


def test_a_signature_moved_out_of_its_subgroup_is_refused():
    """Adding a point of order 3 leaves the pairing as it was, and would give a second seed."""
    assert beacon.is_signature_of(1000, bytes.fromhex(SIGNATURES[1000]))
    from py_ecc.bls.g2_primitives import G1_to_pubkey, pubkey_to_G1
    from py_ecc.optimized_bls12_381 import FQ, add

    moved = add(pubkey_to_G1(bytes.fromhex(SIGNATURES[1000])), (FQ(0), FQ(2), FQ(1)))
    assert not beacon.is_signature_of(1000, G1_to_pubkey(moved))


def test_a_time_names_the_first_round_from_then_on():
    assert beacon.shown_time(1) == "2023-08-23 15:09:27 UTC"
    assert beacon.round_named("2023-08-23T17:09:30+02:00") == 2
    assert beacon.round_named("2023-08-23 15:09:31 UTC") == 3
    assert beacon.round_named("1000") == 1000
    for text in ("2027-05-03T18:00", "soon", "2001-01-01T00:00Z"):
        assert refusal(beacon.round_named, text).code == "bad-beacon-round"


def test_the_rounds_signature_is_the_seed_however_it_is_pasted(town):
    sampler = committed(town, beacon_round=1000)
    signature = SIGNATURES[1000]
    answer = json.dumps({"round": 1000, "randomness": RANDOMNESS, "signature": signature}, indent=2)
    draws = [sampler.draw(text) for text in (signature, f' "{signature.upper()}"\n', answer)]
    assert {draw.seed for draw in draws} == {signature}
    found = town.verify(town.save(draws[0]))
    assert found.verified
    assert any("round 1000" in one for one in found.checked)


def test_another_round_and_a_bad_signature_are_refused(town):
    sampler = committed(town, beacon_round=1000)
    other = json.dumps({"round": 123, "signature": SIGNATURES[123]})
    assert refusal(sampler.draw, other).code == "other-round"
    for text in (SIGNATURES[123], SIGNATURES[1000][:-1] + "8", RANDOMNESS, "dice", None):
        assert refusal(sampler.draw, text).code == "bad-signature"


def test_a_draw_from_another_round_fails(town):
    found = town.verify(drawn_regardless(town, SIGNATURES[123], beacon_round=1000))
    assert [fault.code for fault in found.faults] == ["other-seed"]


def test_a_plan_changed_to_name_another_round_loses_the_published_digest(town):
    draw = committed(town, beacon_round=1000).draw(SIGNATURES[1000])
    other = town.sampler().draw(SIGNATURES[123])

    def change(record):
        record["plan"]["beacon_round"] = 123
        record.update(seed=other.seed, members=other.members, roster=roster)

    roster = json.loads((town.save(other, "other") / "record.json").read_text())["roster"]
    record = forge(town.save(draw), change)
    assert town.verify(record).verified
    assert not town.verify(record, digest=draw.plan.digest).verified


def test_only_a_past_round_is_warned_of(town):
    for number, warnings in ((1000, 1), (10**9, 0)):
        heard = []
        bylot.commit(
            town.sampler(progress=heard.append), town.folder / str(number), beacon_round=number
        )
        assert sum("already" in (one.note or "") for one in heard) == warnings


def test_without_the_extra_nothing_is_committed_and_no_verdict_is_given(town, monkeypatch):
    folder = town.save(committed(town, beacon_round=1000).draw(SIGNATURES[1000]))
    monkeypatch.setattr(beacon, "find_spec", lambda name: None)
    assert refusal(town.verify, folder).code == "no-beacon"
    new = town.folder / "new"
    assert refusal(bylot.commit, town.sampler(), new, beacon_round=10**9).code == "no-beacon"
    assert not new.exists()


@pytest.mark.parametrize(
    "terms",
    [
        {"seed_digits": 0},
        {"seed_digits": 2.5},
        {"beacon_round": 0},
        {"beacon_round": 10**30},
        {"seed_digits": 20, "beacon_round": 5},
        {"reserves": 24},
        {"reserves": -1},
        {"reserves": 2, "panels": 10},
    ],
)
def test_bad_terms_write_nothing(town, terms):
    refusal(bylot.commit, town.sampler(), town.folder / "out", **terms)
    assert not (town.folder / "out").exists()


def test_a_plan_fixes_the_number_of_reserves_and_they_do_not_change_the_panel(town):
    sampler = committed(town, reserves=3)
    draw = sampler.draw("1")
    assert len(draw.reserves) == 3
    assert draw.members == town.sampler().draw("1").members
    assert draw.reserves == town.sampler().draw("1", reserves=3).reserves
    assert refusal(sampler.draw, "1", reserves=4).code == "other-plan"
    listed = [row[0] for row in read_csv(town.save(draw) / "reserves.csv")[1:]]
    assert listed == list(draw.reserves)


def grow(town, first):
    """Five late volunteers, at the top of the pool or at its end."""
    header, *rows = read_csv(town.pool)
    late = [[f"q{n}", f"Late Comer {n}", f"{n} Elm Row", *rows[n][3:]] for n in range(5)]
    write_csv(town.pool, [header, *(late + rows if first else rows + late)])


def test_a_chain_verifies_whole_over_a_pool_that_grew_at_its_end(town):
    draw = committed(town).draw("1")
    folder = town.save(draw)
    grow(town, first=False)
    second = town.save(bylot.replace(town.problem, folder, replaceable(draw), seed="2"), "second")
    found = town.verify(second, digest=draw.plan.digest, seed=["1", "2"])
    assert found.verified, said(found)
    assert any("35" in one and "30" in one for one in found.unchecked)
    assert not town.verify(second, seed=["2", "1"]).verified


def test_a_chain_verifies_whole_over_other_quotas_and_pools_given_their_files(town):
    draw = committed(town).draw("1")
    folder = town.save(draw)
    pool, quotas = town.folder / "old pool.csv", town.folder / "old quotas.csv"
    pool.write_bytes(town.pool.read_bytes())
    quotas.write_bytes(town.quotas.read_bytes())
    grow(town, first=True)
    town.quotas.write_text(quotas.read_text().replace("Older,2,2", "Older,1,3"))
    second = town.save(bylot.replace(town.problem, folder, replaceable(draw), seed="2"), "second")
    digest = draw.plan.digest
    for earlier in ([], [pool], [quotas]):
        assert "--earlier" in said(town.verify(second, digest=digest, earlier=earlier))
    found = town.verify(second, digest=digest, earlier=[quotas, pool])
    assert found.verified, said(found)
    assert any('seed "1" give' in one for one in found.checked)
    assert refusal(town.verify, second, earlier=["missing.csv"]).code == "unreadable-file"
