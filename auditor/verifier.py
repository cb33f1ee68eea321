"""Checking a record, those that lead up to it, and the tables beside it.

The numbered checks are those of "What a verifier checks" in record-format.md.
"""

import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import pairwise
from pathlib import Path
from typing import Any

from auditor.bits import digest, sha256, stream_digest, utf8
from auditor.people import (
    ORDER,
    ROSTER,
    check_form,
    check_kept,
    check_order,
    check_rosters,
    is_numbered,
    new_ids,
)
from auditor.plans import FINGERPRINT, SEAL, Lines, follow, plan_digest, read_plan
from auditor.problems import (
    People,
    Pool,
    Quota,
    canonical,
    fold,
    read_people,
    read_quotas,
    read_rows,
)
from auditor.rules import Json, Maybe, Refused, Unreadable, require, shaped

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
SITTING = ("selected", "withdrawn")


def verify(
    folder: Path,
    pool_file: Path,
    quota_file: Path,
    published: str | None = None,
    earlier: Sequence[Path] = (),
) -> None:
    """Check the result in a folder, or the plan there if nothing has been drawn yet.

    The tables of the `earlier` folders give the pools of records that were made from other pools.

    Raises
    ------
    Refused
        If it does not hold. Every record of its chain must replay.
    Unreadable, OSError
        If the files cannot be read, so that there is no verdict.
    """
    if (folder / "record.json").exists():
        _verify_record(folder, pool_file, quota_file, published, earlier)
    elif (folder / "plan.json").exists():
        _verify_plan(folder / "plan.json", pool_file, quota_file, published)
    else:
        raise Unreadable(f"{folder} is not a folder with a record.json or a plan.json.")


def _verify_record(
    folder: Path, pool_file: Path, quota_file: Path, published: str | None, earlier: Sequence[Path]
) -> None:
    last = _record(_load(folder / "record.json"))
    records = [*map(_record, last["earlier"]), last | {"earlier": []}]
    _check_chain(records)
    _check_published(records[0]["plan_digest"], published)
    if (beside := folder / "plan.json").exists():
        require(plan_digest(read_plan(_load(beside))) == last["plan_digest"], "plan.json differs")

    made = last["problem"]
    quotas = read_quotas(quota_file)
    given = read_people(pool_file, made["id_column"])
    people = given  # With any outsiders, who sit or withdrew but are not in the pool.
    if last["kind"] == "replacement" and made["people"] > len(given):
        for path in filter(Path.exists, [folder / f"{name}.csv" for name in SITTING]):
            with _reading_table(path):
                people = read_people(path, made["id_column"]) | people

    def pools_for(record: Json) -> list[Pool]:
        apart = record["plan"].get("apart", ())
        return [
            canonical(one, quotas, made["size"], made["household"], apart)
            for one in (people, given)
        ]

    whole = [record for record in records if pools_for(record)[0].fits(record["problem"])]
    drawn = _ids(last, "new")
    if records[0]["kind"] == "replacement" or records[0] not in whole:
        for record in whole:
            drawn |= _ids(record, "new") & _ids(last, "members")
    require(drawn <= set(given), "someone who was drawn is not in the pool")
    require(records[-1] in whole, "a record is for other files")  # Check 3.
    others = [_pool_of(one, quotas) for one in earlier]
    lines: Lines = []
    for record in records:
        fitting = [pool for pool in pools_for(record) + others if pool.fits(record["problem"])]
        require(fitting, "a record is for other files")
        lines = _replay(record, fitting[0], lines)
    _check_people(records, people, given, quotas)
    if last["kind"] == "lottery":
        _check_lottery(folder, lines, people)
        strays = [*SITTING, "remaining"]
    else:
        strays = ["lottery", "numbers"]
        _check_panel(folder, last, people)
    require(not any((folder / f"{name}.csv").exists() for name in strays), "a table is astray")


def _pool_of(folder: Path, quotas: list[Quota]) -> Pool:
    """The pool that a panel's tables list between them."""
    record = _record(_load(folder / "record.json"))
    made = record["problem"]
    people: People = {}
    for path in filter(Path.exists, [folder / f"{name}.csv" for name in (*SITTING, "remaining")]):
        people |= read_people(path, made["id_column"] or "id")
    return canonical(
        people, quotas, made["size"], made["household"], record["plan"].get("apart", ())
    )


def _check_people(records: list[Json], people: People, given: People, quotas: list[Quota]) -> None:
    """The ids mean the same people throughout: "The same people"."""
    last = records[-1]
    if last["kind"] in ("lottery", "pick"):
        check_order(records[0]["order"] or [], people, last["problem"]["id_column"] is not None)
    for before, record in pairwise(records):
        if record["kind"] == "replacement":
            renumbered = _may_be_renumbered(before["problem"], record["problem"], people, quotas)
            check_kept(before, record, renumbered)
    if last["kind"] == "replacement" and last["roster"] and len(records) > 1:
        check_rosters(records, people, given)


def _may_be_renumbered(old: Json, new: Json, people: People, quotas: list[Quota]) -> bool:
    if not is_numbered(old) or not is_numbered(new) or _same_rows(old, new):
        return False
    first = {str(number + 1) for number in range(old["people"])}
    if first <= set(people):
        part = canonical({person: people[person] for person in first}, quotas, old["size"], [])
        if _same_rows(old, part.fingerprint()):
            return False
    return old["id_column"] is None or new["people"] < old["people"]


def _same_rows(one: Json, other: Json) -> bool:
    return all(one[key] == other[key] for key in ("ids", "values"))


def _verify_plan(path: Path, pool_file: Path, quota_file: Path, published: str | None) -> None:
    """Checks 4 and 7, for a plan that has not been drawn from yet."""
    plan = read_plan(_load(path))
    _check_published(plan_digest(plan), published)
    made = plan["problem"]
    people = read_people(pool_file, made["id_column"])
    quotas = read_quotas(quota_file)
    pool = canonical(people, quotas, made["size"], made["household"], plan.get("apart", ()))
    follow(pool, plan, "any seed")


def _check_published(found: str, published: str | None) -> None:
    """Check 7: the first plan's digest is the published one."""
    same = published is None or "".join(published.lower().split()) == found.replace(" ", "")
    require(same, "the plan is not the published one")


def _load(path: Path) -> Any:
    def each_key_once(pairs: list[tuple[str, Any]]) -> Json:
        require(len(dict(pairs)) == len(pairs), "a key is repeated")
        return dict(pairs)

    try:
        return json.loads(path.read_bytes(), object_pairs_hook=each_key_once, parse_constant=int)
    except ValueError:
        raise Refused(f"{path.name} is not JSON") from None


def _record(data: object) -> Json:
    """Check 1: the record is whole."""
    stated = data.get("format") if isinstance(data, dict) else None
    added = ADDED.get(shaped(stated, int, "format"))
    require(added is not None, "the format is unknown")
    record: Json = shaped(data, RECORD | (added or {}), "the record")
    given = {key for keys in OWN_KEYS.values() for key in keys if record.get(key) is not None}
    suited = record["kind"] in OWN_KEYS and given == OWN_KEYS[record["kind"]] & set(record)
    require(suited, "the keys do not suit the kind")
    plan = read_plan(record["plan"])
    require(plan_digest(plan) == record["plan_digest"], "the plan was changed")
    own = {key: record[key] for key in record if key not in ("digest", "earlier")}
    require(digest(own).hex() == record["digest"], "the record was changed")
    same = all(record[key] == plan[key] for key in ("procedure", "method", "exact"))
    require(same, "the plan says otherwise")
    listed = record["kind"] in ("lottery", "pick")
    require(listed == (plan["panels"] is not None), "the plan is for another kind of result")
    return dict.fromkeys(ADDED[max(ADDED)]) | record


def _ids(record: Json, key: str) -> set[str]:
    ids = {fold(person) for person in record[key] or ()}
    require(len(ids) == len(record[key] or ()), "someone is named twice")
    return ids


def _check_chain(records: list[Json]) -> None:
    """Check 2: the chain holds."""
    require(not any(record["earlier"] for record in records), "an earlier record has its own")
    require(records[0]["previous"] is None and records[0]["kind"] != "pick", "a record is missing")
    for record in records:
        if record["roster"] is not None:
            check_form(record["roster"], _ids(record, "members") | _ids(record, "withdrawn"))
    for before, record in pairwise(records):
        require(record["previous"] == before["digest"], "the chain is broken")
        require(record["format"] >= before["format"], "the format goes back")
        if record["kind"] == "pick":
            same = all(record[key] == before[key] for key in ("plan_digest", "seed"))
            require(before["kind"] == "lottery" and same, "a pick does not follow its lottery")
            continue
        require(record["kind"] == "replacement" and before["members"], "the chain is out of order")
        sitting = _ids(record, "members") - _ids(record, "new")
        gone = _ids(record, "withdrawn")
        now = new_ids(before, record)
        sat = {now.get(person, person) for person in _ids(before, "members")}
        left = {now.get(person, person) for person in _ids(before, "withdrawn")}
        require(sitting == sat - gone, "other people sit than before")
        require(left <= gone, "someone who withdrew came back")


def _replay(record: Json, pool: Pool, lines: Lines) -> Lines:
    """Checks 4 and 5. Returns a lottery's lines, for the pick that may follow."""
    plan = record["plan"]
    seed = record["seed"]
    members = _ids(record, "members")
    if record["kind"] == "lottery":
        lines = follow(pool, read_plan(plan), seed)
        text = "".join("\t".join(line) + "\n" for line in lines)
        require(sha256(utf8(text)).hex() == record["lines_digest"], "the list differs")
    elif record["kind"] == "pick":
        require(record["number"] in range(len(lines)), "there is no such line")
        require(members == set(lines[record["number"]]), "the panel differs")
    elif record["kind"] == "draw":
        require([sorted(members)] == follow(pool, read_plan(plan), seed), "the panel differs")
    else:
        new = _ids(record, "new")
        gone = _ids(record, "withdrawn")
        names = pool.problem.names
        require(new and new <= members and not members & gone, "the new members are amiss")
        require(members | gone <= set(names), "someone is not in the pool")
        require(pool.problem.is_valid([*map(names.index, members)]), "the panel is not valid")
        rest = pool.vacancies([*map(names.index, members - new)], [*map(names.index, gone)])
        seed = stream_digest(rest.problem.code(), "replacement", seed, 0).hex()
        require([sorted(new)] == follow(rest, read_plan(plan), seed), "the panel differs")
    return lines


@contextmanager
def _reading_table(path: Path) -> Iterator[None]:
    """bylot wrote the result's tables, so one that cannot be understood was changed."""
    try:
        yield
    except (Unreadable, ValueError):
        raise Refused(f"{path.name} differs") from None


def _check_panel(folder: Path, record: Json, people: People) -> None:
    """Check 6, for a panel's tables."""
    members = _ids(record, "members")
    gone = _ids(record, "withdrawn")
    tables = {"selected": members, "withdrawn": gone, "remaining": set(people) - members - gone}
    for name, ids in tables.items():
        if (path := folder / f"{name}.csv").exists():
            with _reading_table(path):
                found = read_people(path, record["problem"]["id_column"] or "id")
            same = set(found) == ids and all(
                people[one].items() <= found[one].items() for one in ids
            )
            require(same, f"{path.name} differs")


def _check_lottery(folder: Path, lines: Lines, people: People) -> None:
    """Check 6, for a lottery's tables."""
    if (path := folder / "lottery.csv").exists():
        with _reading_table(path):
            found = sorted((int(number), sorted(ids)) for number, *ids in read_rows(path)[1:])
        require(found == list(enumerate(lines)), f"{path.name} differs")
    if (path := folder / "numbers.csv").exists():
        with _reading_table(path):
            rows = read_rows(path)[1:]
            require(sorted(row[0] for row in rows) == sorted(people), f"{path.name} differs")
            for person, chance, *cells in rows:
                own = [number for number, line in enumerate(lines) if person in line]
                same = [int(number) for number in " ".join(cells).split()] == own
                near = float(chance) == float(f"{len(own) / len(lines):.6f}")
                require(same and near, f"{path.name} differs")
