"""Reading the files that a draft is made from, when no heading is known yet."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice
from pathlib import Path

from bylot.core.canonical.folding import fold, fold_heading
from bylot.core.errors import InputError
from bylot.core.messages import Fault, Message
from bylot.files.account import Account
from bylot.files.assembly.guess.questions import Kind, Question, questions_of
from bylot.files.assembly.guess.wording import likeness, terms
from bylot.files.assembly.lookup_keys import is_code, key_of
from bylot.files.formats.long_table import LongTable
from bylot.files.formats.sheets import POOL_SHEET
from bylot.files.formats.source import Source
from bylot.files.intake.blocks import holds_quotas
from bylot.files.intake.lookalikes import is_date, is_email
from bylot.files.intake.pool import find_pool
from bylot.files.intake.reading import Reading
from bylot.files.intake.values import KnownValues
from bylot.files.table import Row, Table

_MOST_NEIGHBOURS = 30
_ROWS_LOOKED_AT = 20_000


@dataclass
class Export:
    """One file of sign-ups."""

    file: str
    sheet: str | None
    """If the file has several."""
    questions: list[Question]
    columns: dict[str, str] = field(default_factory=dict)
    """For a heading of the first file, the one that this file seems to have in its place."""
    shares_ids: bool = False


def read_export(source: Source, sheet: str | None, companion: str) -> Export:
    """The sheet that is named, or else the one with the most cells that holds no quotas."""
    reading = Reading()
    accounts = reading.open(source, (), sheet, POOL_SHEET, lambda: companion)
    if sheet is None:
        accounts = [account for account in accounts if not holds_quotas(account.grid)]
        if not accounts:
            raise InputError(Fault.of(Message("swapped-files.pool"), source.file))
        accounts = [max(accounts, key=lambda account: sum(map(len, account.grid.rows)))]
        sheet = accounts[0].sheet.name if len(reading.accounts) > 1 else None
    table = find_pool(source.file, accounts, KnownValues(()), None, (), True, [])
    if not table.rows:
        raise InputError(table.fault_of(Message("no-people.table")))
    questions = questions_of(table, _wordings(accounts[0], table))
    if not questions or any(is_email(heading) or is_date(heading) for heading in table.columns):
        raise InputError(table.fault_of(Message("no-header.export"), table.header_number))
    return Export(source.file, sheet, questions)


def _wordings(account: Account, table: Table) -> Row:
    """The second row of the header, if it has a question under every code."""
    below = sorted(account.rows_used("header") - {table.header_number})
    if not below or below[0] < (table.header_number or 0):
        return ()
    row = account.grid.rows[account.grid.numbers.index(below[0])]
    return row if len(row) == len(table.columns) and all(map(str.strip, row)) else ()


def merge(first: Export, other: Export) -> None:
    """Add another file's answers to the first file's questions, and note its own headings."""
    own = {fold_heading(question.heading): question for question in other.questions}
    pairs = [(one, own.pop(fold_heading(one.heading), None)) for one in first.questions]
    rows = len(other.questions[0].cells[0])
    for place, (question, same) in enumerate(pairs):
        if same is None and own:
            best = max(own.values(), key=lambda rival: _resemblance(question, rival))
            if _resemblance(question, best) >= 1:
                same = own.pop(fold_heading(best.heading))
                other.columns[question.heading] = same.heading
        if same is None:
            other.columns[question.heading] = ""
        elif question.kind is Kind.ID:
            shared = set(question.answers) & set(same.answers)
            other.shares_ids |= 2 * len(shared) > min(len(question.answers), len(same.answers))
        cells = same.cells if same else [[""] * rows]
        first.questions[place] = replace(question, cells=question.cells + cells)


def _resemblance(first: Question, second: Question) -> float:
    """At least 1 if two columns of different files seem to ask the same."""
    if first.kind is not second.kind or first.kind is Kind.OTHER:
        return 0
    words = max(likeness(first.wording, second.wording), likeness(second.wording, first.wording))
    if first.kind is not Kind.CHOICE:
        return 1 + words
    known = set(map(terms, first.answers))
    shared = [answer for answer in second.answers if terms(answer) in known]
    weight = 0.7 if known <= {("yes",), ("no",), ("maybe",)} else 1.5
    return words + weight * second.count(shared) / second.answered


def find_lookup(taken: Sequence[str], values: Sequence[str], encoding: str | None) -> str | None:
    """A CSV file beside the first of the `taken` files that gives codes these values."""
    wanted = set(map(fold, values))
    for path in islice(_neighbours(taken), _MOST_NEIGHBOURS):
        try:
            rows = LongTable(str(path), encoding, (), " ".join(values)).rows()
            pairs = (row for row in islice(rows, _ROWS_LOOKED_AT) if len(row) > 1)
            found = {fold(row[1]) for row in pairs if is_code(key_of(row[0]))}
        except InputError:
            continue
        if 2 * len(found & wanted) >= len(wanted):
            return str(path)
    return None


def _neighbours(taken: Sequence[str]) -> Iterator[Path]:
    """The other CSV files in the folder, if their names speak of postcodes, places or look-ups."""
    used = {Path(file).resolve() for file in taken}
    for path in sorted(Path(taken[0]).parent.glob("*.[cC][sS][vV]"), key=str):
        words = terms(path.stem.rstrip("s")) + terms(path.stem)
        is_likely = {"postcode", "place", "lookup", "look"}.intersection(words)
        if is_likely and path.resolve() not in used:
            yield path
