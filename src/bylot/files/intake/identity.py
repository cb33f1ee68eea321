"""Which column holds the ids, and which rows are the same person."""

import re
from collections.abc import Collection, Sequence
from itertools import chain, islice

from bylot.core.canonical.folding import fold
from bylot.core.messages import Fault, Message
from bylot.core.spelling import trim
from bylot.files.headings import columns_meaning, has_word, meanings_of, spellings
from bylot.files.intake.lookalikes import is_date
from bylot.files.table import Table, column_letters, likewise

ID_HEADINGS = spellings("id")
"""A further one would change the ids of pools that have been drawn from, so these are fixed."""

_SAMPLE = 1_000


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
    return None


def unused_numbers(table: Table, people: Sequence[int], taken: Collection[int]) -> list[Fault]:
    """The warning, if one is due, that row numbers became the ids beside the organiser's own.

    `taken` are the places of the columns that are known to be something else.
    """
    others = columns_meaning(table.columns, "telephone", "postcode", "house number", "birth date")
    places = [at for at in range(len(table.columns)) if at not in taken and at not in others]
    rows = [table.rows[person] for person in people[:_SAMPLE]]

    def is_headed_so(place: int) -> bool:
        heading = table.columns[place]
        return has_word(heading, "id") or "own number" in meanings_of(heading)

    def holds_numbers(place: int) -> bool:
        cells = [trim(row[place]) for row in rows]
        numbered = sum(bool(re.fullmatch(r"\D{0,6}\d[\d/-]{0,11}", cell)) for cell in set(cells))
        return len(rows) > 2 and 10 * numbered >= 9 * len(rows)

    def stands_out(place: int) -> bool:
        """Whether its place, a word of its heading or its order sets it apart from a quantity."""
        if place in places[:3] or has_word(table.columns[place], "own number"):
            return True
        cells = [(len(cell), cell) for row in rows if (cell := trim(row[place]))]
        return bool(cells) and cells == sorted(cells) and not is_date(cells[0][1])

    likely = filter(holds_numbers, filter(stands_out, places))
    for place in islice(chain(filter(is_headed_so, places), likely), 1):
        heading = trim(table.columns[place])
        key = "id-assumed.numbered" if heading else "id-assumed.unheaded"
        return [table.fault_of(Message(key, heading=heading, letter=column_letters(place)))]
    return []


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
            table.claim([table.numbers[place]], "refused")
        else:
            copies.append((place, first))
    if copies:
        numbers = [table.numbers[place] for place, _ in copies]
        _, original = copies[0]
        table.claim(numbers, "copies")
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
