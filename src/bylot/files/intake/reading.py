"""The reading of a pool and its quotas, with an account of every sheet of both files."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace

from bylot.core.errors import InputError
from bylot.core.messages import Fault, Message
from bylot.core.problem import Part, Problem
from bylot.core.quotas import Quota
from bylot.files.account import Account
from bylot.files.formats.grid import TOP_ROWS, Headings
from bylot.files.formats.sheets import POOL_SHEET, QUOTA_SHEET
from bylot.files.formats.source import Source
from bylot.files.intake.blocks import holds_quotas
from bylot.files.intake.figures import find_lines
from bylot.files.intake.headers import QUOTAS, Figures
from bylot.files.intake.leftovers import close
from bylot.files.intake.lines import Line
from bylot.files.intake.options import Options
from bylot.files.intake.pool import find_pool
from bylot.files.intake.pool_values import PoolValues
from bylot.files.intake.problem import assemble, household_headings, known_size, size_faults
from bylot.files.intake.quotas import read_quotas
from bylot.files.intake.values import KnownValues
from bylot.files.numerals import is_number
from bylot.files.table import Row, Table, abridged, filled


class Reading:
    """The faults, notes and accounts of the files that are read for one request."""

    def __init__(self) -> None:
        self.faults: list[Fault] = []
        self.notes: list[Fault] = []
        self.accounts: list[Account] = []
        self._of_figures: list[Account] = []

    def open(
        self,
        source: Source,
        headings: Headings,
        sheet: str | None,
        option: str,
        companion: Callable[[], str] = str,
    ) -> list[Account]:
        """Open an account for every sheet of the file, and give those that may be read."""
        grids = source.grids(headings, companion)
        # One file may hold both tables.
        known = {account.grid.file: account for account in self.accounts}
        accounts = [
            known[grid.file]
            if grid.file in known and known[grid.file].grid == grid
            else Account(grid)
            for grid in grids
        ]
        self.accounts = list(dict.fromkeys([*accounts, *self.accounts]))
        own = {id(grid): account for grid, account in zip(grids, accounts, strict=True)}
        self.notes += source.unused_sheet(sheet, option)
        return [own[id(grid)] for grid in source.offered(grids, sheet, option)]

    def lines(
        self,
        source: Source,
        figures: Figures,
        sheet: str | None,
        option: str,
        pool: PoolValues,
        size: int | None = None,
        companion: Callable[[], str] = str,
    ) -> list[Line]:
        """The file's lines of quotas or shares. It is the first file to be read."""
        accounts = self.open(source, figures.headings, sheet, option, companion)
        self._of_figures = self.accounts
        self.notes += (note for account in accounts for note in account.grid.notes)
        return find_lines(
            source.file,
            accounts,
            figures,
            pool,
            self.faults,
            self.notes,
            size=size,
            option=option,
            named=sheet is not None,
        )

    def quotas(
        self, source: Source, options: Options, values: PoolValues, companion: Callable[[], str]
    ) -> list[Quota]:
        """The quotas that can be read. What is wrong with the others joins `faults`."""
        seats = known_size(options.size)
        sheet = options.quota_sheet
        try:
            lines = self.lines(source, QUOTAS, sheet, QUOTA_SHEET, values, seats, companion)
            return [one for _, one in read_quotas(lines, seats, values, self.faults, self.notes)]
        except InputError as error:
            self.faults += error.faults
            return []

    def pool(
        self,
        source: Source,
        sheet: str | None,
        known: KnownValues,
        id_column: str | None,
        others: Sequence[str],
    ) -> Table:
        """The table of people, which needs the `known` features' columns and these `others`."""
        accounts = self.open(source, known.features, sheet, POOL_SHEET, known.text)
        named = sheet is not None
        people = find_pool(source.file, accounts, known, id_column, others, named, self.faults)
        if not all(map(people.places, known.features)) and all(
            holds_quotas(account.grid) for account in accounts
        ):
            raise InputError(people.fault_of(Message("swapped-files.pool")))
        return people

    def leftover_notes(self, problem: Problem | None) -> list[Fault]:
        """Set aside all that is left, and give the notes on it."""
        return close(self.accounts, self._of_figures, problem)

    def account(self) -> tuple[Part, ...]:
        """What became of every row."""
        return tuple(part for account in self.accounts for part in account.parts())

    def closed(self, problem: Problem) -> Problem:
        """The problem with its account, and with the notes on all that was not read."""
        notes = problem.notes + abridged(self.leftover_notes(problem))
        return replace(problem, notes=notes, account=self.account())

    def refusal(self, faults: Iterable[Fault]) -> InputError:
        """The error for these faults, with the account so far."""
        error = InputError(*abridged(faults))
        error.account = self.account()
        return error


def problem_of(pool: Source, quotas: Source, options: Options) -> Problem:
    """See `read_problem`."""
    reading = Reading()
    size = options.size
    sheet = options.pool_sheet
    values = PoolValues(lambda: rows_of_people(pool, sheet, quotas))
    found = reading.quotas(quotas, options, values, pool.text)
    if not found:
        faults = _without_quotas(pool, sheet, quotas, reading.faults)
        raise reading.refusal(faults + size_faults(size))
    address = household_headings(options.household)
    try:
        people = reading.pool(pool, sheet, KnownValues(found), options.id_column, address)
    except InputError as error:
        raise reading.refusal([*reading.faults, *error.faults, *size_faults(size)]) from None
    try:
        problem = assemble(people, found, options, reading.faults, reading.notes)
    except InputError as error:
        error.account = reading.account()
        raise
    return reading.closed(problem)


def rows_of_people(pool: Source, sheet: str | None, quotas: Source) -> Iterator[Sequence[Row]]:
    """The rows of each sheet that may hold the pool. Its faults are reported when it is read."""
    try:
        grids = pool.offered(pool.grids((), quotas.text), sheet, POOL_SHEET)
    except InputError:
        return
    tables = [grid.rows for grid in grids if not holds_quotas(grid)]
    longest = max(map(len, tables), default=0)
    yield from (rows for rows in tables if len(rows) == longest or not _is_tally(rows))


def _is_tally(rows: Sequence[Row]) -> bool:
    """Whether most rows are a label and its figures, as in a pivot table."""
    cells = map(filled, rows[:TOP_ROWS])
    tallies = sum(bool(figures) and all(map(is_number, figures)) for _, *figures in cells)
    return 2 * tallies > len(rows[:TOP_ROWS])


def _without_quotas(
    pool: Source, sheet: str | None, quotas: Source, faults: list[Fault]
) -> list[Fault]:
    """What to report when no quota could be read: the pool may be faulty too, or be the quotas."""
    try:
        grid = pool.grid(QUOTAS.headings, sheet, POOL_SHEET, quotas.text)
    except InputError as error:
        # Only the quotas could have told which sheet or code page the pool is in.
        undecided = ("which-sheet", "unknown-encoding")
        return faults + [fault for fault in error.faults if fault.code not in undecided]
    if any(fault.code in ("quota-header", "which-sheet") for fault in faults) and holds_quotas(
        grid
    ):
        if pool is not quotas:
            return [Fault.of(Message("swapped-files.both", other=quotas.file), grid.file)]
        if sheet is not None:
            return [Fault.of(Message("swapped-files.sheets", table="pool"), grid.file)]
    return faults
