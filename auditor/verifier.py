"""Checking a record, those that lead up to it, and the tables beside it.

The numbered checks are those of "What a verifier checks" in record-format.md.
"""

from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path

from auditor.bits import sha256, utf8
from auditor.certificates import check_law
from auditor.diverse import check_highest
from auditor.folders import KEYS, check_tables, people_in
from auditor.people import check_earlier_roster, check_kept, check_order, check_rosters, is_numbered
from auditor.plans import Lines, follow, plan_digest, read_plan
from auditor.problems import People, Pool, Quota, canonical, read_people, read_quotas
from auditor.records import (
    check_chain,
    check_digests,
    check_seeds,
    ids_of,
    load,
    read_record,
    replacing_of,
)
from auditor.replacement import Replacement
from auditor.reserves import draw_reserves
from auditor.rules import Json, Notes, Unreadable, require
from auditor.seals import as_sealed, check_names_stayed, check_seal, states
from auditor.seeds import check_seed
from auditor.sources import Files, Source, fitting


def verify(
    folder: Path,
    pool_file: Path,
    quota_file: Path,
    published: str | Sequence[str] = (),
    earlier: Sequence[Path] = (),
    seeds: Sequence[str] = (),
) -> Notes:
    """Check the result in a folder, or the plan there if nothing has been drawn yet.

    `published` has the published digests. `earlier` has the pools and quotas of the records that
    were made from other files, or those records' folders. Returns what a reader should know.

    Raises
    ------
    Refused
        If it does not hold. Every record of its chain must replay.
    Unreadable, OSError
        If the files cannot be read, so that there is no verdict.
    """
    digests = [published] if isinstance(published, str) else published
    if (folder / "record.json").exists():
        notes = _verify_record(folder, pool_file, quota_file, digests, earlier, seeds)
    elif (folder / "plan.json").exists():
        notes = _verify_plan(folder / "plan.json", pool_file, quota_file, digests)
        notes += ["Not checked: the seed, since nothing has been drawn yet."] if seeds else []
    else:
        raise Unreadable(f"{folder} is not a folder with a record.json or a plan.json.")
    unread = ("report.html", "panel.xlsx", "lottery.xlsx")
    notes += [f"Not checked: {name}." for name in unread if (folder / name).exists()]
    return list(dict.fromkeys(notes))


def _verify_record(
    folder: Path,
    pool_file: Path,
    quota_file: Path,
    digests: Sequence[str],
    earlier: Sequence[Path],
    seeds: Sequence[str],
) -> Notes:
    last = read_record(load(folder / "record.json"))
    records = [*map(read_record, last["earlier"]), last | {"earlier": []}]
    check_chain(records)
    check_digests([record["plan"] for record in records], digests)
    notes = check_seeds(records, seeds, digests)
    if (beside := folder / "plan.json").exists():
        require(plan_digest(read_plan(load(beside))) == last["plan_digest"], "plan.json differs")
    notes += [note for record in records for note in check_seed(record["seed"], record["plan"])]

    quotas = read_quotas(quota_file)
    given = read_people(pool_file, last["problem"]["id_column"])
    people = given  # With any outsiders, who are in the panel's tables but not in the pool.
    if last["kind"] == "replacement" and last["problem"]["people"] > len(given):
        people = people_in(folder, last, list(KEYS)) | given
    source = _source(people, quotas, last["problem"], last["plan"])
    notes += _check_outsiders(records, people, given, quotas)
    files = Files([people, given], quotas, earlier)
    sources = [*map(files.source_of, records[:-1]), source]
    for record, its in zip(records, sources, strict=True):
        notes += _check_seals(record, last, its, bool(digests))
    for (before, old), (record, new) in pairwise(zip(records, sources, strict=True)):
        if before["roster"] and record["roster"]:
            check_names_stayed(before, record, old.people, new.people)
    tables = {} if last["kind"] == "lottery" else people_in(folder, last)
    sealed = as_sealed(last["seal"], source.pool.problem, people, tables)
    _check_people(records, people, sealed, set(given), quotas)

    lines: Lines = []
    for record, its in zip(records, sources, strict=True):
        if record["kind"] in ("draw", "lottery"):
            notes += check_highest(its.pool.problem, record["plan"])
        if record["kind"] == "lottery":
            lines = follow(its.pool, record["plan"], record["seed"])
        notes += _replay(record, its.pool, lines) + _remarks(record["plan"])
    check_tables(folder, last, lines, sealed)
    return notes


def _verify_plan(path: Path, pool_file: Path, quota_file: Path, digests: Sequence[str]) -> Notes:
    """Checks 4 and 7 and the seal, for a plan that has not been drawn from yet."""
    plan = read_plan(load(path))
    check_digests([plan], digests)
    replacing = plan.get("replacing")
    made = (replacing or plan)["problem"]
    people = read_people(pool_file, made["id_column"])
    pool, _ = _source(people, read_quotas(quota_file), made, plan)
    notes = check_seal(plan.get("seal", []), pool.problem, people, bool(digests)) + _remarks(plan)
    if replacing:
        return notes + Replacement(pool, plan, replacing).check_plan()
    notes += check_highest(pool.problem, plan)
    follow(pool, plan, "any seed")
    return notes + check_law(pool.problem, plan)


def _source(people: People, quotas: list[Quota], made: Json, plan: Json) -> Source:
    """Check 3, for the files that were given as the pool and the quotas."""
    pool = canonical(people, quotas, made["size"], made["household"], plan.get("apart", ()))
    require(pool.fits(made), "the result is for other files")
    return Source(pool, people)


def _remarks(plan: Json) -> Notes:
    notes = []
    if plan.get("rules"):
        notes.append("Not checked: the rules that made the pool from the sign-ups.")
    if replacing := plan.get("replacing"):
        notes += [replacing["caveat"]] if replacing["caveat"] else []
        if replacing["empty"]:
            notes.append(f"A replacement leaves {replacing['empty']} of the seats empty.")
    return notes


def _check_outsiders(
    records: list[Json], people: People, given: People, quotas: list[Quota]
) -> Notes:
    """See "When the files have changed"."""
    outsiders = set(people) - set(given)
    if not outsiders:
        return []
    last = records[-1]
    whole = [one for one in records if fitting(people, quotas, one["problem"], one["plan"])]
    rooted = records[0]["kind"] != "replacement" and records[0] in whole
    for record in [last] if rooted else whole:
        if record["kind"] == "replacement":
            drawn = ids_of(record, "new").difference(replacing_of(record)["reserves"])
            sits = drawn & ids_of(last, "members")
            require(not sits & outsiders, "someone who was drawn is not in the pool")
    return [f"Warning: these people are not in the pool: {sorted(outsiders)}."]


def _check_seals(record: Json, last: Json, source: Source, published: bool) -> Notes:
    """See "Checking a seal" in sealing.md."""
    problem = source.pool.problem
    notes = check_seal(record["seal"], problem, source.people, published)
    committed = record["plan"].get("seal", [])
    notes += check_seal(committed, problem, source.people, published, record["seal"])
    other = any(record[key] != last[key] for key in ("problem", "seal"))
    if (
        other
        and record["roster"]
        and set(states(record["seal"], problem, source.people)) == {"same"}
    ):
        check_earlier_roster(record["roster"], source.people)
    return notes


def _check_people(
    records: list[Json], people: People, sealed: People, insiders: set[str], quotas: list[Quota]
) -> None:
    """The ids mean the same people throughout: "The same people"."""
    last = records[-1]
    if last["kind"] in ("lottery", "pick"):
        check_order(records[0]["order"] or [], people, last["problem"]["id_column"] is not None)
    for before, record in pairwise(records):
        if record["kind"] == "replacement":
            renumbered = _may_be_renumbered(before["problem"], record["problem"], people, quotas)
            check_kept(before, record, renumbered)
    if last["kind"] == "replacement" and last["roster"] and len(records) > 1:
        check_rosters(records, sealed, insiders)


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


def _replay(record: Json, pool: Pool, lines: Lines) -> Notes:
    """Checks 4 and 5. `lines` are those of the chain's lottery, if it has one."""
    plan = record["plan"]
    seed = record["seed"]
    members = ids_of(record, "members")
    if record["kind"] == "replacement":
        return Replacement(pool, plan, replacing_of(record)).check_draw(ids_of(record, "new"), seed)
    if record["kind"] == "pick":
        require(record["number"] in range(len(lines)), "there is no such line")
        require(members == set(lines[record["number"]]), "the panel differs")
        return []
    if record["kind"] == "lottery":
        text = "".join("\t".join(line) + "\n" for line in lines)
        require(sha256(utf8(text)).hex() == record["lines_digest"], "the list differs")
    else:
        require([sorted(members)] == follow(pool, plan, seed), "the panel differs")
        panel = [*map(pool.problem.names.index, members)]
        reserves = draw_reserves(pool.problem, panel, plan.get("reserves", 0), seed)
        require(set(reserves) == ids_of(record, "reserves"), "the reserves differ")
    return check_law(pool.problem, plan)
