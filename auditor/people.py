"""Whether ids mean the same people from one record to the next, and in the pool.

See "Cells", "The roster", "The order of a lottery's pool" and "The same people" in
record-format.md.
"""

import re

from auditor.bits import digest
from auditor.problems import People
from auditor.rules import Json, Maybe, require

ROSTER = {
    "ids": [str],
    "columns": [{"label": str, "heading": Maybe(str), "lock": str, "cells": [str]}],
}
ORDER = [{"heading": str, "by_id": str, "sorted": str}]


def check_form(roster: Json, ids: set[str]) -> None:
    """Part of check 1."""
    require(sorted(roster["ids"]) == sorted(ids), "the roster lists other people")
    labels = [column["label"] for column in roster["columns"]]
    require(labels == sorted(set(labels)), "the roster's labels do not rise")
    for column in roster["columns"]:
        whole = re.fullmatch("[0-9a-f]{64}", column["lock"]) and len(column["cells"]) == len(ids)
        require(whole, "a column of the roster is damaged")


def new_ids(before: Json, record: Json) -> dict[str, str]:
    """The id in a replacement of each person of the record before it."""
    if before["roster"] is None:
        return {}
    old = before["roster"]["ids"]
    new = record["roster"]["ids"]
    require(len(new) >= len(old), "the roster has lost people")
    return dict(zip(old, new, strict=False))


def is_numbered(fingerprint: Json) -> bool:
    """Whether a pool's ids are 1, 2, 3 and so on. It must be known to fit some pool."""
    numbers = sorted(str(number + 1) for number in range(fingerprint["people"]))
    return bool(digest(numbers).hex() == fingerprint["ids"])


def check_kept(before: Json, record: Json, renumbered: bool) -> None:
    """The people whom a replacement kept are those of the record before it."""
    if before["roster"] is None:
        return
    later = {column["label"]: column["cells"] for column in record["roster"]["columns"]}
    shared = [column for column in before["roster"]["columns"] if column["label"] in later]
    for place, (old, new) in enumerate(new_ids(before, record).items()):
        changed = [one for one in shared if one["cells"][place] != later[one["label"]][place]]
        d = sum(column["heading"] is not None for column in changed)
        a = sum(column["heading"] is not None for column in shared) - d
        steady = old == new and not renumbered and (a > 0 or len(changed) <= 1)
        require(a >= max(d, 1) or steady, "other people have the sitting members' seats")


def check_rosters(records: list[Json], people: People, insiders: set[str]) -> None:
    """The pool opens the last roster, and any earlier one that has further identifying columns."""
    last = records[-1]["roster"]
    require(set(last["ids"]) <= set(people), "someone is not in the pool")
    opened: set[str] = set()
    for roster in [record["roster"] for record in reversed(records) if record["roster"]]:
        labels = {column["label"] for column in roster["columns"]}
        telling = {column["label"] for column in roster["columns"] if column["heading"] is not None}
        if roster is not last and telling <= opened:
            continue
        ids = last["ids"][: len(roster["ids"])]
        if _opens(roster, [_labelled(people[person]) for person in ids]):
            opened |= labels
            continue
        own = [_labelled(people[person]) for person in ids if person in insiders]
        lacking = any(not any(cell_of(cells, label) for cells in own) for label in labels)
        require(lacking, "the pool has other people than the roster")


def check_earlier_roster(roster: Json, people: People) -> None:
    """An earlier record's own pool opens its roster, if it has all the columns. See sealing.md."""
    headings = {heading for cells in people.values() for heading in cells if cells[heading]}
    labels = _labelled(dict.fromkeys(headings, ""))
    if all(column["label"] in labels for column in roster["columns"]):
        rows = [_labelled(people.get(person, {})) for person in roster["ids"]]
        require(_opens(roster, rows), "an earlier pool has other people than its roster")


def check_order(order: list[Json], people: People, has_ids: bool) -> None:
    """The ids on a lottery's lines still mean the same people."""
    moved = []
    for column in order:
        cells = [cell_of(people[person], column["heading"]) for person in sorted(people)]
        if digest(cells).hex() == column["by_id"]:
            return
        if any(cells):
            moved.append(not has_ids or digest(sorted(cells)).hex() == column["sorted"])
    require(not any(moved), "the pool's rows have moved")


def _labelled(cells: dict[str, str]) -> dict[str, str]:
    return {digest(["heading", heading]).hex()[:16]: cell for heading, cell in cells.items()}


def _opens(roster: Json, rows: list[dict[str, str]]) -> bool:
    labels = [column["label"] for column in roster["columns"]]
    secret = digest([labels, [[cell_of(row, name) for name in labels] for row in rows]]).hex()
    for column in roster["columns"]:
        mask = digest(["lock", secret, column["label"]]).hex()
        key = f"{int(column['lock'], 16) ^ int(mask, 16):064x}"
        for place, row in enumerate(rows):
            found = digest(["cell", key, place, cell_of(row, column["label"])]).hex()
            if found[:16] != column["cells"][place]:
                return False
    return True


def cell_of(cells: dict[str, str], heading: str) -> str:
    parts = cells.get(heading, "").split("\t")
    return "\t".join(part.lstrip("0") or "0" if part.isdecimal() else part for part in parts)
