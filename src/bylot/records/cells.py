"""People as their folded cells, which say who they are whatever their ids.

Specification: record-format.md, "Cells".
"""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Sequence

from bylot.core.canonical.folding import fold, fold_heading
from bylot.core.problem import Problem

Cells = dict[str, str]
"""One person's filled cells by folded heading, without their id."""
People = dict[str, Cells]
"""By folded id."""

_LAST_NUMBER = re.compile(r"(\D*)(\d{1,15})")  # Of a text that is written backwards.


def cells_of(problem: Problem) -> People:
    """Everyone in the pool."""
    columns = problem.columns
    id_place = columns.index(problem.id_column) if problem.id_column in columns else None
    rows = problem.rows or ((),) * len(problem.ids)
    return cells_by_id(problem.ids, columns, rows, id_place)


def cells_by_id(
    ids: Iterable[str], columns: Sequence[str], rows: Iterable[Sequence[str]], id_place: int | None
) -> People:
    """The people on these rows. Columns with one heading make one cell."""
    headings = list(map(fold, columns))
    people: People = {}
    for person, row in zip(ids, rows, strict=True):
        cells: Cells = {}
        for place, (heading, cell) in enumerate(zip(headings, row, strict=False)):
            if place == id_place or not (text := fold(cell)):
                continue
            if text.isdecimal():  # A spreadsheet drops leading zeros.
                text = text.lstrip("0") or "0"
            cells[heading] = f"{cells[heading]}\t{text}" if heading in cells else text
        people[fold(person)] = cells
    return people


def headings_of(people: Iterable[Cells]) -> set[str]:
    """The columns in which any of these people has a cell."""
    return set[str]().union(*people)


def column_of(people: People, heading: str) -> list[str]:
    """Everyone's cell in one column, blank or not."""
    return [cells.get(heading, "") for cells in people.values()]


def feature_headings(problem: Problem, headings: Iterable[str]) -> set[str]:
    """Those of the headings that are features of the problem."""
    features = set(map(fold_heading, problem.features))
    return {heading for heading in headings if fold_heading(heading) in features}


def identifying_headings(problem: Problem, people: People) -> set[str]:
    """The columns that say something about who a person is, as names and addresses do.

    They are no features and no row numbers, and no cell in them is more than a tenth of the
    people's, or failing that a quarter's.
    """
    headings = headings_of(people.values())
    commonest = {}
    for heading in headings - feature_headings(problem, headings):
        column = column_of(people, heading)
        if not counts_rows(column):
            commonest[heading] = max(Counter(column).values())
    for most in (max(2, len(people) // 10), len(people) // 4):
        if found := {heading for heading, holders in commonest.items() if holders <= most}:
            return found
    return set()


def with_moved_names(then: People, now: People, headings: Collection[str]) -> set[str]:
    """The ids that now have a name which another id has lost. No correction of spelling does so."""

    def name(cells: Cells) -> tuple[str, ...]:
        return tuple(cells.get(heading, "") for heading in headings)

    changed = [one for one in then.keys() & now.keys() if name(then[one]) != name(now[one])]
    lost = {name(then[person]) for person in changed}
    return {person for person in changed if any(name(now[person])) and name(now[person]) in lost}


def counts_rows(column: Collection[str]) -> bool:
    """Whether the cells are bare numbers that a formula could have made from the rows' places."""
    return all(map(str.isdecimal, column)) and are_consecutive(column)


def are_consecutive(labels: Collection[str]) -> bool:
    """Whether they differ only in a number that skips none, like 1, 2, 3 or V008, V009, V010."""
    parts = set(map(split_number, labels))
    if len(parts) < len(labels) or len({(prefix, suffix) for prefix, _, suffix in parts}) != 1:
        return False
    numbers = [number for _, number, _ in parts]
    return min(numbers) >= 0 and max(numbers) - min(numbers) == len(numbers) - 1


def split_number(label: str) -> tuple[str, int, str]:
    """The text before a label's last number, that number or −1, and the text after it."""
    found = _LAST_NUMBER.match(label[::-1])
    if found is None:
        return label, -1, ""
    return label[: -found.end()], int(found[2][::-1]), found[1][::-1]
