"""Reading a record and its chain: checks 1, 2 and 7 of record-format.md, which need no pool."""

import json
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any

from auditor.bits import digest
from auditor.people import ORDER, ROSTER, check_form, new_ids
from auditor.plans import FINGERPRINT, plan_digest, read_plan
from auditor.problems import fold
from auditor.rules import Json, Maybe, Notes, Refused, format_of, require, shaped
from auditor.seals import SEAL, check_seal_form
from auditor.seeds import spelt

RECORD = {
    "format": int,
    "procedure": str,
    "kind": str,
    "method": str,
    "exact": bool,
    "seed": str,
    "members": Maybe([str]),
    "new": Maybe([str]),
    "withdrawn": Maybe([str]),
    "number": Maybe(int),
    "lines_digest": Maybe(str),
    "problem": FINGERPRINT,
    "plan_digest": str,
    "plan": dict,
    "previous": Maybe(str),
    "digest": str,
    "earlier": [dict],
}
ADDED: dict[int, Json] = {
    1: {},
    2: {"roster": Maybe(ROSTER), "order": Maybe(ORDER)},
    3: {"roster": Maybe(ROSTER), "order": Maybe(ORDER), "reserves": Maybe([str]), "seal": SEAL},
}
"""Each format's keys, beyond those of `RECORD`."""
OWN_KEYS = {
    "draw": {"members", "roster", "reserves"},
    "lottery": {"lines_digest", "order"},
    "pick": {"members", "number", "roster", "reserves"},
    "replacement": {"members", "new", "withdrawn", "roster", "reserves"},
}


def load(path: Path) -> Any:
    def each_key_once(pairs: list[tuple[str, Any]]) -> Json:
        require(len(dict(pairs)) == len(pairs), "a key is repeated")
        return dict(pairs)

    try:
        return json.loads(path.read_bytes(), object_pairs_hook=each_key_once, parse_constant=int)
    except ValueError:
        raise Refused(f"{path.name} is not JSON") from None


def read_record(data: object) -> Json:
    """Check 1: the record is whole. It is returned with the keys of the latest format."""
    record: Json = shaped(data, RECORD | ADDED[format_of(data, max(ADDED))], "the record")
    given = {key for keys in OWN_KEYS.values() for key in keys if record.get(key) is not None}
    suited = record["kind"] in OWN_KEYS and given == OWN_KEYS[record["kind"]] & set(record)
    require(suited, "the keys do not suit the kind")
    plan = read_plan(record["plan"])
    require(plan_digest(plan) == record["plan_digest"], "the plan was changed")
    own = {key: record[key] for key in record if key not in ("digest", "earlier")}
    require(digest(own).hex() == record["digest"], "the record was changed")
    same = all(record[key] == plan[key] for key in ("procedure", "method", "exact"))
    require(same, "the plan says otherwise")
    record = {"roster": None, "order": None, "reserves": None, "seal": []} | record | {"plan": plan}
    check_seal_form(record["seal"])

    mends = record["kind"] == "replacement"
    suited = (record["kind"] in ("lottery", "pick")) == (plan["panels"] is not None)
    if plan.get("replacing"):
        suited = suited and mends
    elif mends:
        suited = suited and record["format"] < 3 and not plan["committed"]
        suited = suited and plan["method"] != "diverse"
    require(suited, "the plan is for another kind of result")
    if record["roster"] is not None:
        listed = [ids_of(record, key) for key in ("members", "withdrawn", "reserves")]
        check_form(record["roster"], set().union(*listed))
    if mends:
        _check_replacing(record)
    else:
        counted = len(ids_of(record, "reserves")) == plan.get("reserves", 0)
        require(counted, "the reserves differ")
    return record


def ids_of(record: Json, key: str) -> set[str]:
    ids = {fold(person) for person in record[key] or ()}
    require(len(ids) == len(record[key] or ()), "someone is named twice")
    return ids


def replacing_of(record: Json) -> Json:
    """That of a replacement's plan, or what stands for it before format 3."""
    return record["plan"].get("replacing") or {
        "previous": record["previous"],
        "problem": record["problem"],
        "sitting": ids_of(record, "members") - ids_of(record, "new"),
        "withdrawn": ids_of(record, "withdrawn"),
        "reserves": [],
        "empty": 0,
        "others": len(record["new"]),
    }


def _check_replacing(record: Json) -> None:
    """See "Each record" in procedure-replacement.md."""
    replacing = replacing_of(record)
    require(record["previous"] == replacing["previous"], "the plan is for another panel")
    keys = set(FINGERPRINT) - {"id_column", "household"}
    same = all(record["problem"][key] == replacing["problem"][key] for key in keys)
    require(same, "the plan is for other files")
    new = ids_of(record, "new")
    members = ids_of(record, "members")
    gone = ids_of(record, "withdrawn")
    require(new <= members and not members & gone, "the new members are amiss")
    require(new or record["plan"].get("replacing"), "the new members are amiss")
    require(members - new == set(replacing["sitting"]), "other people sit than in the plan")
    require(gone == set(replacing["withdrawn"]), "other people withdrew than in the plan")
    require(ids_of(record, "reserves") == set(replacing["reserves"]) - new, "the reserves differ")


def check_chain(records: list[Json]) -> None:
    """Check 2: the chain holds."""
    require(not any(record["earlier"] for record in records), "an earlier record has its own")
    require(records[0]["previous"] is None and records[0]["kind"] != "pick", "a record is missing")
    # No committed plan serves twice, since a plan names the record before its own.
    for before, record in pairwise(records):
        require(record["previous"] == before["digest"], "the chain is broken")
        require(record["format"] >= before["format"], "the format goes back")
        if record["kind"] == "pick":
            same = all(record[key] == before[key] for key in ("plan_digest", "seed"))
            require(before["kind"] == "lottery" and same, "a pick does not follow its lottery")
            continue
        in_order = record["kind"] == "replacement" and before["members"] is not None
        require(in_order, "the chain is out of order")
        replacing = replacing_of(record)
        gone = ids_of(record, "withdrawn")
        now = new_ids(before, record)
        sat, left, waited = (
            {now.get(person, person) for person in ids_of(before, key)}
            for key in ("members", "withdrawn", "reserves")
        )
        require(set(replacing["sitting"]) == sat - gone, "other people sit than before")
        require(left <= gone, "someone who withdrew came back")
        require(set(replacing["reserves"]) == waited - gone, "other reserves wait than before")


def check_digests(plans: list[Json], published: Sequence[str]) -> None:
    """Check 7: each is that of the first plan, or of a committed replacement's."""
    fixed = [plans[0], *(plan for plan in plans if plan["committed"] and plan.get("replacing"))]
    found = {_bare(plan_digest(plan)) for plan in fixed}
    require(found.issuperset(map(_bare, published)), "the plan is not the published one")


def check_seeds(records: list[Json], seeds: Sequence[str], digests: Sequence[str]) -> Notes:
    """Check 7: they are records' seeds in their order, and pass over no published plan."""
    ways: list[tuple[int, Notes]] = [(0, [])]  # The number of seeds used, and what is unchecked.
    for step, record in enumerate(records, 1):
        plan = record["plan"]
        free = record["kind"] == "pick" or plan.get("beacon_round")
        needed = not free and _bare(record["plan_digest"]) in map(_bare, digests)
        further = []
        for used, notes in ways:
            if used < len(seeds) and record["seed"] == spelt(seeds[used], plan):
                further.append((used + 1, notes))
            if not needed:
                further.append((used, notes))
            elif used == len(seeds):
                note = f"Not checked: that the seed of step {step} is the published one."
                further.append((used, [*notes, note]))
        # For each number of seeds, keep the way that leaves the least unchecked.
        ways = list(dict(sorted(further, key=lambda way: -len(way[1]))).items())
    require(len(seeds) in dict(ways), "the seed is not the published one")
    return dict(ways)[len(seeds)]


def _bare(published: str) -> str:
    return "".join(published.lower().split())
