"""What no reader claimed: warnings about all that looks like people or figures."""

from collections.abc import Sequence
from functools import cached_property

from bylot.core.canonical.folding import fold, fold_heading
from bylot.core.messages import Fault, Message
from bylot.core.problem import Problem
from bylot.files.account import Account, listed_rows
from bylot.files.headings import columns_meaning
from bylot.files.intake.lookalikes import is_email
from bylot.files.intake.pool_values import PoolValues
from bylot.files.intake.values import KnownValues
from bylot.files.numerals import is_number
from bylot.files.table import Row, filled, likewise

Rows = list[tuple[int, Row]]

_TOP = 10


def close(
    accounts: Sequence[Account], of_figures: Sequence[Account], problem: Problem | None
) -> list[Fault]:
    """Set aside all that is left on these sheets, and say what the user should know of it.

    `of_figures` are those in the file that gave the quotas or shares.
    """
    judge = _Judge(problem)
    notes = []
    for account in accounts:
        notes += account.warnings()
        if not account.grid.rows:
            notes += account.grid.notes  # They say why, if the sheet could not be parsed.
        if not (left := account.leftover()):
            continue
        used = account.rows_used()
        found = judge.uses(left, used, account in of_figures, account.sideways)
        for use, rows in found.items():
            account.set_aside(use, rows)
        for use, rows in found.items():
            notes += _note(account, use, rows, bool(used))
    return notes


class _Judge:
    """Tells what rows look like, beside the problem that was read."""

    def __init__(self, problem: Problem | None) -> None:
        self._problem = problem
        self._known = KnownValues(problem.quotas if problem else ())
        self._pool = PoolValues(lambda: [problem.rows] if problem else [])

    def uses(
        self, left: Rows, used: set[int], beside_figures: bool, sideways: bool
    ) -> dict[str, Rows]:
        """The rows by their use. `used` are the rows of their sheet that have a claimed cell."""
        header = None if used else self._header_of_people(left)
        top = min(used, default=0)
        found: dict[str, Rows] = {}
        for number, row in left:
            cells = filled(row)
            under_header = header is not None and number > header and len(cells) > 1
            if under_header or (number != header and self._is_person(cells, bool(used))):
                use = "copies" if self._is_copy(cells) else "like-people"
            elif self._are_figures(cells, number in used, beside_figures) or (
                sideways and any(map(is_number, cells))
            ):
                use = "like-figures"
            elif number in used:
                use = "beside"
            else:
                use = "title" if number < top else "remark" if used else "other"
            found.setdefault(use, []).append((number, row))
        figures = found.get("like-figures", [])
        if len(figures) == 1 and len(filled(figures[0][1])) == 2:  # Such as "Seats, 40".
            number, _ = figures[0]
            use = "beside" if number in used else "title" if number < top else "other"
            found[use] = sorted(found.get(use, []) + found.pop("like-figures"))
        return found

    def _header_of_people(self, left: Rows) -> int | None:
        """The number of a row with headings of the pool, or with those of any list of people."""
        if self._problem is None:
            return None
        theirs = set(map(fold_heading, self._problem.columns)) - {""}
        features = set(map(fold_heading, self._problem.features))
        for number, row in left[:_TOP]:
            shared = theirs.intersection(map(fold_heading, row))
            personal = columns_meaning(row, "given name", "family name", "e-mail", "birth date")
            if personal or (len(shared) > 1 and (shared - features or theirs == features)):
                return number
        (number, top), *below = left[:2]
        is_words = not self._known.features_in(top) and not any(map(str.isdigit, "".join(top)))
        if is_words and any(self._known.features_in(row) > 1 for _, row in below):
            return number if self._is_person(filled(below[0][1]), False) else None
        return None

    def _is_person(self, cells: list[str], on_read_sheet: bool) -> bool:
        if self._problem is None:
            return False
        features = self._known.features_in(cells)
        if not features:
            width = len(filled(self._problem.columns))
            as_wide = not on_read_sheet and len(cells) > 3 and abs(len(cells) - width) <= 1
            in_words = as_wide and 2 * sum(map(is_number, cells)) < len(cells)
            return in_words or (len(cells) > 2 and any(map(is_email, cells)))
        if any(self._known.is_feature(cell) for cell in cells):
            return False
        others = [cell for cell in cells if not self._known.features_in([cell])]
        words = [cell for cell in others if not is_number(cell)]
        if features >= min(2, len(self._known.features)):
            # Values and nothing else, on a sheet of their own, are the lists of a form's choices.
            is_bare = len(self._problem.columns) == len(self._problem.features)
            return bool(words or on_read_sheet or is_bare or (others and features > 1))
        return len(words) > 1

    def _is_copy(self, cells: list[str]) -> bool:
        """Whether some person who was read has all these cells, or this id and these values."""
        keys = frozenset(map(fold, cells))
        return keys in self._people or any(
            values <= keys for key in keys if (values := self._values_by_id.get(key))
        )

    def _are_figures(self, cells: list[str], beside_a_table: bool, beside_figures: bool) -> bool:
        labels = [cell for cell in cells if not is_number(cell)]
        numbers = len(cells) - len(labels)
        if not labels or numbers < (1 if beside_figures else 2):
            return False
        if self._problem is None or (beside_figures and not beside_a_table):
            return True
        return any(map(self._pool.has, labels))

    @cached_property
    def _people(self) -> set[frozenset[str]]:
        assert self._problem is not None
        if len(self._problem.columns) == len(self._problem.features):
            return set()  # Nothing tells a person from another of the same values.
        return {frozenset(map(fold, filled(row))) for row in self._problem.rows}

    @cached_property
    def _values_by_id(self) -> dict[str, set[str]]:
        problem = self._problem
        if problem is None or problem.id_column is None:
            return {}
        values = [fold(quota.value) for quota in problem.quotas]
        return {
            fold(person): {values[code] for code in codes}
            for person, codes in zip(problem.ids, problem.codes.tolist(), strict=True)
            # Two lists may both count from 1.
            if not person.isdecimal()
        }


def _note(account: Account, use: str, rows: Rows, is_read: bool) -> list[Fault]:
    numbers = [number for number, _ in rows]
    cells = ", ".join(filled(rows[0][1]))
    if use in ("title", "remark"):
        key = "passed-over.title" if use == "title" else "passed-over.remark"
        message = Message(key, cells=cells, likewise=likewise(numbers))
    elif use in ("like-people", "like-figures", "copies"):
        where = "beside" if is_read else "hidden" if account.sheet.hidden else "sheet"
        message = Message(
            f"left-out.{use}",
            count=len(numbers),
            rows=listed_rows(numbers),
            cells=cells,
            advice=Message(f"left-out-advice.{where}"),
        )
    else:
        return []
    return [Fault.of(message, account.grid.file, numbers[0])]
