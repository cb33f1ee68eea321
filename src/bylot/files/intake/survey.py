"""The header of a pool that a survey tool exported, which may take up several rows."""

from collections.abc import Sequence
from dataclasses import replace

from bylot.core.canonical.folding import fold_heading
from bylot.files.headings import columns_meaning, heading_key
from bylot.files.intake.lookalikes import is_email
from bylot.files.intake.values import KnownValues
from bylot.files.table import Row, Table, filled

_MOST_ROWS = 3
_SAMPLE = 20


def with_whole_header(table: Table, wanted: Sequence[str], known: KnownValues) -> Table:
    """The table without its further header rows, and with the headings that those supply.

    A heading that is `wanted` is taken from whichever row has it, the one above included.
    """
    count = 0
    while count < min(_MOST_ROWS, len(table.rows) - 1) and _is_header(table, count, known):
        count += 1
    lower = list(zip(table.numbers[:count], table.rows[:count], strict=True))
    upper = [(number, row) for number, row in table.titles[-1:] if len(filled(row)) > 1]
    columns = list(table.columns)
    keys = set(map(fold_heading, wanted))
    for _, row in lower[:1]:
        for place, cell in enumerate(row):
            # One question may stand over several answers: a name, a street and a town.
            spans = any(not table.columns[at].strip() for at in range(place, len(row))[:2])
            is_taken = fold_heading(columns[place]) in keys or table.places(cell)
            if cell.strip() and spans and not is_taken and not columns_meaning([cell], "answer"):
                columns[place] = cell
    used = {number for number, _ in lower}
    for number, row in lower + upper:
        lacking = keys - set(map(fold_heading, columns))
        for place, cell in enumerate(row):
            if fold_heading(cell) in lacking and fold_heading(columns[place]) not in keys:
                columns[place] = cell
                used.add(number)
    for number, row in upper:
        if number in used:
            columns = [own if own.strip() else cell for own, cell in zip(columns, row, strict=True)]
    if not used:
        return table
    table.claim(sorted(used), "header")
    return replace(
        table,
        columns=tuple(columns),
        rows=table.rows[count:],
        numbers=table.numbers[count:],
        notes=(*table.notes, *table.passed_over(lower, "passed-over.header")),
    )


def _is_header(table: Table, place: int, known: KnownValues) -> bool:
    """A person whose every value is misspelt has none of these signs."""
    row = table.rows[place]
    if known.features_in(row) or len(filled(row)) < min(2, len(row)):
        return False
    if any(map(is_email, row)):
        return False
    if any(cell.startswith('{"ImportId"') for near in table.rows[place:][:2] for cell in near):
        return True
    keys = map(heading_key, table.columns)
    if any(key and key == heading_key(cell) for key, cell in zip(keys, row, strict=True)):
        return True
    answers = [row[at].strip() for name in known.features for at in table.places(name)] or row
    if any(cell.endswith("?") and " " in cell for cell in answers):
        return True
    if columns_meaning(answers, "answer"):
        return True
    return bool(known.features) and _words_over_numbers(row, table.rows[place + 1 :][:_SAMPLE])


def _words_over_numbers(row: Row, below: Sequence[Row]) -> bool:
    """Whether two or more columns have a digit or an @ in every row below, but words in this."""
    marked = [
        cell
        for place, cell in enumerate(row)
        if cell.strip() and len(below) > 2 and all(_is_marked(other[place]) for other in below[1:])
    ]
    return len(marked) > 1 and not any(map(_is_marked, marked))


def _is_marked(cell: str) -> bool:
    return "@" in cell or any(map(str.isdigit, cell))
