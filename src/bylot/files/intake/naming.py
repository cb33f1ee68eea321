"""How a doubt names its rows: a few in its sentence, and all of them in its fields."""

from collections.abc import Sequence

from bylot.core.messages import Fault, Message
from bylot.files.table import Table, likewise

_GROUPS_SHOWN = 5


def note_on_rows(table: Table, key: str, rows: Sequence[int], place: int, **more: object) -> Fault:
    """One note on the cells at these places of the table, reported at the first."""
    numbers = _numbers(table, rows)
    message = Message(key, rows=numbers, count=len(rows), likewise=likewise(numbers), **more)
    return table.fault_of(message, numbers[0], place)


def note_on_groups(
    table: Table, key: str, groups: Sequence[Sequence[int]], **more: object
) -> Fault:
    """One note on groups of rows that belong together, reported at the first row of the first."""
    numbered = [_numbers(table, group) for group in groups]
    first, *others = numbered
    shown = [Message("doubt.group", rows=rows) for rows in others[: _GROUPS_SHOWN - 1]]
    if len(others) > len(shown):
        shown.append(Message("doubt.more-groups", count=len(others) - len(shown)))
    message = Message(
        key,
        first=first,
        likewise=Message("doubt.likewise", groups=shown) if shown else "",
        count=len(groups),
        groups=numbered,
        rows=_numbers(table, sorted(row for group in groups for row in group)),
        **more,
    )
    return table.fault_of(message, first[0])


def _numbers(table: Table, rows: Sequence[int]) -> list[int]:
    return [table.numbers[row] for row in rows]
