"""Target chances that stand outside the table which was read."""

from collections.abc import Sequence

from bylot.core.canonical.folding import fold
from bylot.core.messages import Fault, Message
from bylot.core.problem import Problem
from bylot.files.account import Account, listed_rows
from bylot.files.intake.targets import Target
from bylot.files.numerals import NumberError, parse_share
from bylot.files.table import filled


def unread_targets(
    accounts: Sequence[Account], targets: Sequence[Target], problem: Problem
) -> list[Fault]:
    """A refusal for each sheet with unclaimed rows that would add a target, or change one."""
    ids = set(map(fold, problem.ids))
    read = {fold(target.person): target.chance for target in targets}

    def is_target(cells: list[str]) -> bool:
        first, *others = cells
        if len(others) == problem.size > 1 and all(map(str.isdecimal, others)):
            return 0 < _chance(first) < 1 and len(set(others)) == len(others)  # A panel.
        if len(others) != 1 or fold(first) not in ids or (chance := _chance(others[0])) < 0:
            return False
        given = read.get(fold(first))
        # Beside an id, 0 and 1 are more often a mark than a correction.
        return not isinstance(given, float) or (0 < chance < 1 and abs(chance - given) > 1e-9)

    faults = []
    for account in accounts:
        left = ((number, filled(row)) for number, row in account.leftover())
        if rows := {number: cells for number, cells in left if cells and is_target(cells)}:
            first = min(rows)
            cells = ", ".join(rows[first])
            listed = listed_rows(list(rows))
            message = Message("unread-targets", count=len(rows), rows=listed, cells=cells)
            faults.append(Fault.of(message, account.grid.file, first))
    return faults


def _chance(cell: str) -> float:
    """The chance in the cell, or -1 if it holds none."""
    try:
        return float(parse_share(cell))
    except NumberError:
        return -1.0
