"""Who shares a household."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from bylot.core.arrays import IntArray
from bylot.core.canonical.folding import fold
from bylot.core.canonical.households import first_housemates
from bylot.core.messages import Fault, Message
from bylot.core.problem import Problem
from bylot.files.intake.address_columns import Part, address_parts
from bylot.files.intake.naming import note_on_groups, note_on_rows
from bylot.files.intake.words import placeholders_among
from bylot.files.table import Table, filled

_LARGEST_PLAUSIBLE = 7
"""The most volunteers of one household that raise no doubt."""

_FEW_BLANKS = 3
"""Fewer empty addresses than this raise no doubt, however small the pool."""

Column = Sequence[str]


def find_households(
    table: Table, people: Sequence[int], places: Sequence[int], notes: list[Fault]
) -> IntArray:
    """A number for each person, equal where all these columns agree and give an address."""
    if not places:
        return np.arange(len(people), dtype=np.int64)
    columns = [[fold(table.rows[row][place]) for row in people] for place in places]
    parts = address_parts([table.columns[place] for place in places], columns)
    alone: set[int] = set()
    for place, column, part in zip(places, columns, parts, strict=True):
        placeholders = placeholders_among(column)
        if part is Part.OTHER and Part.STREET not in parts:
            codes = set(filter(_may_be_code, placeholders))
            doubtful = _doubtful_codes(column, codes, placeholders)
            notes += _placeholders(table, people, place, doubtful, "household-placeholder.code")
            placeholders -= codes
        found = [person for person, cell in enumerate(column) if cell in placeholders]
        lost = [person for person in found if _lacks_address(person, column, part, columns, parts)]
        alone.update(lost)
        notes += _placeholders(table, people, place, lost, "household-placeholder.alone")
        if part is Part.POSTCODE:
            kept = [person for person in found if person not in alone]
            notes += _placeholders(table, people, place, kept, "household-placeholder.part")
    households = first_housemates(zip(*columns, strict=True), alone)
    joined = np.flatnonzero(households != np.arange(len(people))).tolist()
    if vague := [people[person] for person in joined if not columns[0][person]]:
        notes.append(note_on_rows(table, "vague-address", vague, places[0]))
    for place, column, part in zip(places, columns, parts, strict=True):
        notes += _blank_column(table, people, place, column, part, parts)
    notes += _large(table, people, places, households)
    return households


def with_todays_households(problem: Problem) -> Problem:
    """The problem with its households found afresh from its rows."""
    if not problem.household_columns:
        return problem
    people = range(len(problem.rows))
    table = Table("", problem.columns, problem.rows, people)
    places = list(map(problem.columns.index, problem.household_columns))
    return replace(problem, households=find_households(table, people, places, []))


def _may_be_code(cell: str) -> bool:
    """Whether an organiser may have given a household this code, as with `0`, `NA` or `X`."""
    return cell.isalnum() and (len(cell) <= 3 or not cell.strip("0x"))


def _lacks_address(
    person: int, column: Column, part: Part, columns: Sequence[Column], parts: Sequence[Part]
) -> bool:
    """Whether a placeholder in this column leaves too little to tell the person's home by."""
    rest = [
        other[person]
        for other, holds in zip(columns, parts, strict=True)
        if other is not column and holds is not Part.POSTCODE
    ]
    if part is Part.STREET:
        # The street may stand on the address's second line.
        return not any(len(cell.split()) > 2 and any(map(str.isdigit, cell)) for cell in rest)
    return part is Part.NUMBER or Part.STREET not in parts


def _placeholders(
    table: Table, people: Sequence[int], place: int, found: Sequence[int], key: str
) -> list[Fault]:
    rows = [people[person] for person in found]
    cells = list(dict.fromkeys(table.rows[row][place].strip() for row in rows))
    return [note_on_rows(table, key, rows, place, cells=cells)] if rows else []


def _doubtful_codes(column: Column, codes: set[str], placeholders: set[str]) -> list[int]:
    """Who shares a code like `0` or `X` that is unlike the others, or far commoner."""
    sizes = Counter(filter(None, column))
    others = [cell for cell in sizes if cell not in placeholders]
    largest = max((sizes[cell] for cell in others), default=1)
    numeric = {cell.isdecimal() for cell in others}
    doubtful = {
        code for code in codes if sizes[code] > (largest + 2 if code.isdecimal() in numeric else 1)
    }
    return [person for person, cell in enumerate(column) if cell in doubtful]


def _blank_column(
    table: Table,
    people: Sequence[int],
    place: int,
    column: Column,
    part: Part,
    parts: Sequence[Part],
) -> list[Fault]:
    """The note on a column that is empty, or that should be full and is a quarter empty."""
    answers = list(filter(None, column))
    if not answers:
        key = "household-blank-column.only" if len(parts) == 1 else "household-blank-column.one"
        return [table.fault_of(Message(key), table.header_number, place)]
    if len(column) - len(answers) < max(len(column) / 4, _FEW_BLANKS):
        return []
    # Few people have a flat's number, and an organiser may give codes only to housemates.
    if part is Part.OTHER and (Part.STREET in parts or min(Counter(answers).values()) > 1):
        return []
    blank = [row for row, cell in zip(people, column, strict=True) if not cell]
    return [note_on_rows(table, "household-blank-column.nearly", blank, place, total=len(column))]


def _large(
    table: Table, people: Sequence[int], places: Sequence[int], households: IntArray
) -> list[Fault]:
    """The note on households of implausible size, with the largest first."""
    members: dict[int, list[int]] = {}
    sizes = np.bincount(households)[households]
    for person in np.flatnonzero(sizes > _LARGEST_PLAUSIBLE).tolist():
        members.setdefault(households[person], []).append(people[person])
    if not members:
        return []
    groups = sorted(members.values(), key=len, reverse=True)
    address = address_of(table, groups[0][0], places)
    return [note_on_groups(table, "household-large", groups, address=address, size=len(groups[0]))]


def address_of(table: Table, row: int, places: Sequence[int]) -> str:
    """The address at this place of the table, as it was typed."""
    return ", ".join(filled(table.rows[row][place] for place in places))
