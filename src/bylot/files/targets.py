"""Target chances from a file: a chance for each id, or a distribution over panels."""

import math
from collections import Counter
from dataclasses import replace

from bylot.core.canonical.folding import fold
from bylot.core.errors import InputError
from bylot.core.messages import Fault, Message
from bylot.core.problem import Problem
from bylot.core.spelling import trim
from bylot.files.account import Account
from bylot.files.formats.sheets import TARGETS_SHEET, best_sheet
from bylot.files.formats.source import Source, StrPath
from bylot.files.formats.text import check_encoding
from bylot.files.headings import spellings
from bylot.files.intake.targets import LEEWAY, Target, match
from bylot.files.intake.unread_targets import unread_targets
from bylot.files.numerals import NumberError, is_number, parse_number, parse_whole
from bylot.files.table import Row, Table, abridged, filled

_CHANCE_HEADINGS = spellings("chance")
_ROUNDING = 1e-6  # A solver's probabilities may stray this far outside 0 to 1.


def read_targets(
    path: StrPath, problem: Problem, *, sheet: str | None = None, encoding: str | None = None
) -> dict[str, float]:
    """Read each person's target chance, for the method "fair".

    Whether panels can reach the targets is not checked here.

    Parameters
    ----------
    path : str or path
        A CSV file or a workbook, with the columns id and chance among any others. Or else it is a
        distribution, as the paper's authors write one: a header, then rows of a probability
        followed by a panel's members, each as their place in the pool, counted from 0.
    problem : Problem
        The pool that the targets are for.
    sheet : str, optional
        The sheet to read, where several have the columns that are needed.
    encoding : str, optional
        The code page, such as ``"cp1252"``, of a text file that is not Unicode.

    Returns
    -------
    dict of str to float
        The chance of each id, in the pool's order.

    Raises
    ------
    InputError
        With every fault found. Everyone needs a target, and the targets must sum to within 5% of
        the number of seats.

    Notes
    -----
    In a distribution, a person's target is the total probability of the panels that seat them,
    divided by the total of all the panels.

    Examples
    --------
    >>> equal = problem.size / len(problem.ids)
    >>> lines = ["id,chance", *(f"{person},{equal}" for person in problem.ids)]
    >>> bylot.publish_file("targets.csv", "\\n".join(lines).encode())
    >>> bylot.read_targets("targets.csv", problem)["V001"] == equal
    True
    """
    check_encoding(encoding)
    id_headings = ("id",) if problem.id_column is None else (problem.id_column, "id")
    headings = (id_headings, _CHANCE_HEADINGS)
    source = Source(path, encoding)
    grids = source.offered(source.grids(headings), sheet, TARGETS_SHEET)
    grid = best_sheet(source.file, grids, headings, TARGETS_SHEET)
    table = grid.table(headings)
    needed = [place for names in headings for name in names for place in table.places(name)]
    places = needed if any(map(table.places, id_headings)) else range(len(table.columns))
    account = Account(grid)
    if unseen := account.uncalculated(table.numbers, places):
        raise InputError(*unseen)
    if _is_distribution(ragged := _under_short_header(table), id_headings, problem.size):
        targets = _from_distribution(ragged, problem)
        account.claim("targets", ragged.numbers)
    else:
        targets = _from_columns(table, id_headings)
        headed = [place for place, heading in enumerate(table.columns) if trim(heading)]
        account.claim("targets", table.numbers, headed)
    others = [Account(other) for other in grids if other.sheet is not grid.sheet]
    if left_out := unread_targets([account, *others], targets, problem):
        raise InputError(*left_out)
    return dict(zip(problem.ids, match(problem, targets, table.file).tolist(), strict=True))


def _under_short_header(table: Table) -> Table:
    """The reader takes a header of one cell to mean one column, and a short one to be a title."""
    if table.titles and table.header_number and is_number(table.columns[0]):
        *titles, (number, header) = table.titles
        rows = [table.columns, *table.rows]
        numbers = [table.header_number, *table.numbers]
        return Table(table.file, header, rows, numbers, number, titles)
    if len(table.columns) == 1 and table.rows:
        lines = [line for (line,) in table.rows]
        separator = next((sign for sign in ";\t" if sign in lines[0]), ",")
        return replace(table, rows=[tuple(line.split(separator)) for line in lines])
    return table


def _is_distribution(table: Table, id_headings: tuple[str, ...], size: int) -> bool:
    """Its header may say anything, even "ID,Probability", so its first row has a say."""
    if table.places("chance") or table.places("target") or not table.rows:
        return False
    cells = filled(table.rows[0]) or [""]
    first, *others = cells
    numeric = is_number(first) and all(fold(cell).isdecimal() for cell in others)
    if not any(map(table.places, id_headings)):
        return table.places("probability") == [0] or (numeric and len(others) >= min(size, 2))
    return numeric and len(others) == size and len(cells) > len(filled(table.columns))


def _from_columns(table: Table, id_headings: tuple[str, ...]) -> list[Target]:
    faults: list[Fault] = []
    id_place = table.place_of_any(id_headings, Message("purpose.targets"), faults)
    chance_place = table.place_of_any(_CHANCE_HEADINGS, Message("purpose.targets"), faults)
    if id_place is None or chance_place is None:
        raise InputError(*faults)
    if split := table.split_cell_faults():
        raise InputError(*split)
    return [
        Target(trim(row[id_place]), _chance(table, number, row, chance_place), number)
        for number, row in zip(table.numbers, table.rows, strict=True)
        if filled([row[id_place], row[chance_place]])
    ]


def _chance(table: Table, number: int, row: Row, place: int, slack: float = 0.0) -> float | Fault:
    text = fold(row[place])
    digits = text.removesuffix("%") if text.endswith("%") else text.removeprefix("%")
    try:
        chance = float(parse_number(digits, small=True) / (1 if digits == text else 100))
    except NumberError as error:
        return table.fault_of(Message("bad-target.number", reason=error.reason), number, place)
    if not -slack <= chance <= 1 + slack:
        return table.fault_of(Message("bad-target.cell", text=row[place]), number, place)
    return min(max(chance, 0.0), 1.0)


def _from_distribution(table: Table, problem: Problem) -> list[Target]:
    if is_number(table.columns[0]):
        raise InputError(table.fault_of(Message("no-header"), table.header_number))
    faults: list[Fault] = []
    chances = [0.0] * len(problem.ids)
    total = 0.0
    for number, row in zip(table.numbers, table.rows, strict=True):
        probability = _chance(table, number, row, 0, _ROUNDING)
        members = _members(table, number, row, problem, faults)
        if isinstance(probability, Fault):
            faults.append(probability)
            continue
        total += probability
        for member in members:
            chances[member] += probability
    if not faults and not math.isclose(total, 1, abs_tol=LEEWAY):
        faults.append(table.fault_of(Message("target-sum.panels", total=total)))
    if faults:
        raise InputError(*abridged(faults))
    return [Target(id_, chance / total) for id_, chance in zip(problem.ids, chances, strict=True)]


def _members(
    table: Table, number: int, row: Row, problem: Problem, faults: list[Fault]
) -> list[int]:
    """The places in the pool that one row of a distribution lists; none if it is faulty."""
    people = len(problem.ids)
    try:
        members = [parse_whole(cell) for cell in filled(row[1:])]
    except NumberError as error:
        faults.append(table.fault_of(Message("bad-member.number", reason=error.reason), number))
        return []
    if max(members, default=0) >= people:
        message = Message("bad-member.unknown", person=max(members), last=people - 1)
    elif len(set(members)) < len(members):
        commonest, _ = Counter(members).most_common(1)[0]
        message = Message("bad-member.repeated", person=commonest)
    elif len(members) != problem.size:
        message = Message("bad-member.count", members=len(members), size=problem.size)
    else:
        return members
    faults.append(table.fault_of(message, number))
    return []
