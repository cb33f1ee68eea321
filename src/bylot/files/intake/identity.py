"""Which column holds the ids, and which rows are the same person."""

import re

from bylot.core.canonical.folding import fold
from bylot.core.messages import Fault, Message
from bylot.core.spelling import trim
from bylot.files.table import Table, likewise

ID_HEADINGS = ("id", "unique_id", "nationbuilder_id")


def find_id_column(
    table: Table, id_column: str | None, faults: list[Fault], notes: list[Fault]
) -> int | None:
    """The place of the column that was named, or else of one with a usual name for ids."""
    if id_column is not None:
        return table.place(id_column, Message("purpose.ids"), faults)
    usual = [heading for heading in ID_HEADINGS if table.places(heading)]
    if len(usual) > 1:
        notes.append(
            table.fault_of(Message("id-assumed.several", heading=usual[0], other=usual[1]))
        )
    if usual:
        return table.place(usual[0], Message("purpose.ids"), faults)
    for name in table.columns:
        if fold(name).endswith((" id", "_id", "-id")):
            notes.append(table.fault_of(Message("id-assumed.numbered", heading=name)))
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
            faults.append(_repeated_id(table, first, place, id_place, differing[0]))
        else:
            copies.append((place, first))
    if copies:
        numbers = [table.numbers[place] for place, _ in copies]
        _, original = copies[0]
        message = Message(
            "repeated-row", other_row=table.numbers[original], likewise=likewise(numbers)
        )
        notes.append(table.fault_of(message, numbers[0]))
    ids = [trim(table.rows[place][id_place]) for place in firsts.values()]
    # A program that holds ids as floating point writes 17 as 17.0.
    if all(map(str.isdecimal, firsts)):
        ids = list(firsts)
    return list(firsts.values()), ids


def _repeated_id(table: Table, first: int, second: int, id_place: int, differing: int) -> Fault:
    person = trim(table.rows[second][id_place])
    shortened = re.fullmatch(r"\d[.,]?\d*E\+\d+", person, re.IGNORECASE)
    message = Message(
        "repeated-id.shortened" if shortened else "repeated-id.row",
        person=person,
        other_row=table.numbers[first],
        heading=table.columns[differing],
    )
    return table.fault_of(message, table.numbers[second], id_place)
