"""Who is the same person, and who shares a household."""

import re
from collections.abc import Sequence

import numpy as np

from bylot.core.arrays import IntArray
from bylot.core.canonical.folding import fold
from bylot.core.messages import Fault
from bylot.core.messages.quoting import quoted
from bylot.core.spelling import trim
from bylot.files.table import Table, likewise

ID_HEADINGS = ("id", "unique_id", "nationbuilder_id")


def find_id_column(
    table: Table, id_column: str | None, faults: list[Fault], notes: list[Fault]
) -> int | None:
    """The place of the column that was named, or else of one with a usual name for ids."""
    if id_column is not None:
        return table.place(id_column, "for ids", faults)
    usual = [heading for heading in ID_HEADINGS if table.places(heading)]
    if len(usual) > 1:
        message = f"Ids are taken from {quoted(usual[0])}, not {quoted(usual[1])}. --id chooses."
        notes.append(table.fault("id-assumed", message))
    if usual:
        return table.place(usual[0], "for ids", faults)
    for name in table.columns:
        if fold(name).endswith((" id", "_id", "-id")):
            message = (
                f"People are numbered 1, 2, 3… in row order. To use {quoted(name)} instead, "
                "name it with --id."
            )
            notes.append(table.fault("id-assumed", message))
            break
    return None


def identify(
    table: Table, people: list[int], id_place: int | None, faults: list[Fault], notes: list[Fault]
) -> tuple[list[int], list[str]]:
    """The places of the different people, and their ids. Identical rows count once."""
    if id_place is None:
        return people, [str(number + 1) for number in range(len(people))]
    firsts: dict[str, int] = {}
    copies = []
    for place in people:
        row = table.rows[place]
        first = firsts.setdefault(fold(row[id_place]), place)
        if first == place:
            continue
        other = table.rows[first]
        differing = [
            column
            for column, (mine, theirs) in enumerate(zip(row, other, strict=True))
            if mine != theirs and fold(mine) != fold(theirs)
        ]
        if differing:
            faults.append(_clash(table, first, place, id_place, differing[0]))
        else:
            copies.append((place, first))
    if copies:
        numbers = [table.numbers[place] for place, _ in copies]
        message = f"This repeats row {table.numbers[copies[0][1]]}, so the person counts once."
        notes.append(table.fault("repeated-row", message + likewise(numbers), numbers[0]))
    ids = [trim(table.rows[place][id_place]) for place in firsts.values()]
    # A program that holds ids as floating point writes 17 as 17.0.
    return list(firsts.values()), list(firsts) if all(map(str.isdecimal, firsts)) else ids


def _clash(table: Table, first: int, second: int, id_place: int, differing: int) -> Fault:
    person = trim(table.rows[second][id_place])
    advice = "Give each person their own id, or delete one row."
    if re.fullmatch(r"\d[.,]?\d*E\+\d+", person, re.IGNORECASE):
        advice = "Excel shortens long numbers like this. Import the column again as Text."
    message = (
        f"The id {quoted(person)} is also in row {table.numbers[first]}, with a different "
        f"{quoted(table.columns[differing])}. {advice}"
    )
    return table.fault("repeated-id", message, table.numbers[second], id_place)


def find_households(
    table: Table, people: Sequence[int], places: Sequence[int], notes: list[Fault]
) -> IntArray:
    """A number for each person, equal where all these columns agree and are not all blank."""
    households = np.arange(len(people), dtype=np.int64)
    if not places:
        return households
    firsts: dict[tuple[str, ...], int] = {}
    vague = []
    for person, row in enumerate(people):
        address = tuple(fold(table.rows[row][place]) for place in places)
        if any(address):
            households[person] = first = firsts.setdefault(address, person)
            if first != person and not address[0]:
                vague.append(table.numbers[row])
    if vague:
        message = (
            "The cell is empty, but the rest of the address is an earlier person's, so they count "
            "as one household. Fill it in if they are not."
        )
        notes.append(table.fault("vague-address", message + likewise(vague), vague[0], places[0]))
    return households
