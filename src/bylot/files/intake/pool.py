"""Every table of people in a file, stacked, side by side or on several sheets, as one table."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain, islice, pairwise, zip_longest

from bylot.core import limits
from bylot.core.canonical.folding import fold, fold_heading
from bylot.core.errors import InputError
from bylot.core.messages import Fault, Message
from bylot.files.account import Account
from bylot.files.formats.grid import TOP_ROWS, find_header, too_large
from bylot.files.formats.sheets import POOL_SHEET, about_sheets, best_sheet
from bylot.files.headings import has_word
from bylot.files.intake.identity import ID_HEADINGS
from bylot.files.intake.survey import with_whole_header
from bylot.files.intake.values import KnownValues
from bylot.files.table import (
    Origin,
    Row,
    RowNumber,
    Table,
    cut_across,
    filled,
    rejoined,
    stored_text,
)

_SAMPLE = 30
_MOST_TABLES = 100


def find_pool(
    file: str,
    accounts: Sequence[Account],
    known: KnownValues,
    id_column: str | None,
    household: Sequence[str],
    named: bool,
    faults: list[Fault],
) -> Table:
    """The people on these sheets. Unless the user `named` them, only those with every feature."""
    features = known.features
    if len(accounts) > 1 and not named:
        accounts = _sheets_of_people(file, accounts, features)
    wanted = [*features, *filter(None, [id_column]), *household]
    found = [(one, table) for one in accounts for table in _tables(one, known, wanted)]
    tables = [table for _, table in found]
    first = tables[0]
    usual = [heading for heading in ID_HEADINGS if any(table.places(heading) for table in tables)]
    ids = usual[:1] if id_column is None else [id_column]
    needed = [*features, *ids, *rejoined(household, first.places)]
    for account, table in found:
        left = table.origin.left if table.origin else 0
        places = {left + place for heading in needed for place in table.places(heading)}
        faults += account.uncalculated(table.numbers, places)
    if len(tables) == 1:
        return first
    sheets = [account.sheet.name for account in accounts]
    notes = [note for table in tables for note in table.notes]
    if len(sheets) > 1 and not named:
        if _may_be_rivals(found, ids):
            message = about_sheets(POOL_SHEET)("which-sheet.pool", sheets=sheets)
            raise InputError(Fault.of(message, file))
        notes.append(Fault.of(Message("sheets-joined.people", sheets=sheets), file))
    elif len(tables) > len(sheets):
        message = Message("tables-joined", count=len(tables))
        if not ids and _share_people(tables, ids):
            raise InputError(first.fault_of(Message("repeated-table"), tables[1].header_number))
        notes.append(first.fault_of(message, tables[1].header_number))
    lacking: list[Fault] = []
    for heading in (heading for heading in needed if any(one.places(heading) for one in tables)):
        for table in tables:
            table.place(heading, Message("purpose.joined"), lacking)
    if lacking:
        raise InputError(*lacking)
    return replace(joined(tables), file=file if len(sheets) > 1 else first.file, notes=tuple(notes))


def _sheets_of_people(
    file: str, accounts: Sequence[Account], features: Sequence[str]
) -> list[Account]:
    others = [account for account in accounts if not account.rows_used("quotas")]
    others = [account for account in others if not _lists_choices(account.grid.rows, features)]
    for among in (others, accounts):
        whole = [
            account
            for account in among
            if find_header(account.grid.rows[:TOP_ROWS], features).matched == len(features) > 0
        ]
        if whole:
            return whole
    best = best_sheet(file, [account.grid for account in accounts], features, POOL_SHEET)
    return [account for account in accounts if account.grid.sheet is best.sheet]


def _lists_choices(rows: Sequence[Row], features: Sequence[str]) -> bool:
    """Whether a sheet only lists each feature's values once, as a form's menus need."""
    if set(map(fold_heading, filled(rows[0]))) != set(map(fold_heading, features)):
        return False
    columns = list(map(filled, zip_longest(*rows, fillvalue="")))
    return all(len(set(cells)) == len(cells) for cells in columns)


def _tables(account: Account, known: KnownValues, wanted: Sequence[str]) -> Iterator[Table]:
    whole = account.grid.table(known.features)
    if account.grid.sheet:
        whole = _as_in_quotas(whole, known)
    # Titles are left over, and looked at with all else that is.
    notes = tuple(note for note in whole.notes if note.code != "passed-over")
    for band in _stacked(replace(whole, notes=notes), known):
        found = (band.places(feature) for feature in known.features)
        parts = cut_across(
            band.columns, [(min(one), max(one)) for one in zip(*found, strict=False)]
        )
        for part in parts:
            table = band if len(parts) == 1 else _narrowed(band, part)
            beside = _columns_of_others(table, known)
            places = [part.start + at for at in range(len(part)) if at not in beside]
            claim = partial(account.claim, places=places if beside or len(parts) > 1 else None)
            table = replace(table, origin=Origin(table.file, account.sheet.name, part.start, claim))
            table.claim(filter(None, [table.header_number]), "header")
            yield with_whole_header(table, wanted, known)


def _as_in_quotas(table: Table, known: KnownValues) -> Table:
    """The table with 1 for a cell that only shows as 01, where the quotas say 1."""
    rows = table.rows
    for name in known.features:
        for at in table.places(name):
            cells = {row[at] for row in rows}
            unknown = [cell for cell in cells if not known.has(name, cell)]
            if odd := {cell for cell in unknown if known.has(name, stored_text(cell))}:
                rows = [
                    (*row[:at], stored_text(row[at]), *row[at + 1 :]) if row[at] in odd else row
                    for row in rows
                ]
    return replace(table, rows=rows)


def _stacked(table: Table, known: KnownValues) -> Iterator[Table]:
    """The table, cut at each further header that has its columns in another order."""
    features = set(map(fold_heading, known.features))
    columns = [(name, at) for name in known.features for at in table.places(name)[:1]]
    tops: list[int] = []
    header = table.columns
    for name, column in columns[:1]:
        odd = {cell for cell in {row[column] for row in table.rows} if not known.has(name, cell)}
        for place, row in enumerate(table.rows if odd else ()):
            if row[column] in odd and features.issubset(keys := list(map(fold_heading, row))):
                before = list(map(fold_heading, header))
                moved = any(a and a != b and a in before for a, b in zip(keys, before, strict=True))
                if moved and len(tops) < _MOST_TABLES:
                    tops.append(place)
                    header = row
    if not tops:
        yield table
        return
    for top, end in pairwise([-1, *tops, len(table.rows)]):
        band = replace(table, rows=table.rows[top + 1 : end], numbers=table.numbers[top + 1 : end])
        if top >= 0:
            band = Table(table.file, table.rows[top], band.rows, band.numbers, table.numbers[top])
        yield band


def _narrowed(table: Table, part: range) -> Table:
    cut = slice(part.start, part.stop)
    kept = [place for place, row in enumerate(table.rows) if filled(row[cut])]
    return replace(
        table,
        columns=table.columns[cut],
        rows=[table.rows[place][cut] for place in kept],
        numbers=[table.numbers[place] for place in kept],
        titles=[(number, row[cut]) for number, row in table.titles],
    )


def _columns_of_others(table: Table, known: KnownValues) -> range:
    """The columns to one side that seem to hold other people, under other headings or none.

    There, most features have a second column of their values, which is not a copy of the first.
    Past an empty heading, one such column is enough.
    """
    own = {name: places[0] for name in known.features if (places := table.places(name))}
    if len(own) < len(known.features) or not own:
        return range(0)
    width = len(table.columns)
    for side in (range(max(own.values()) + 1, width), range(min(own.values()) - 1, -1, -1)):
        echoes: list[int] = []
        for name, place in own.items():
            others = (at for at in side if _echoes(table, known, name, place, at))
            echoes += islice((at for at in others if at not in echoes), 1)
        if echoes:
            nearest = min(map(side.index, echoes))
            gaps = [turn for turn in range(nearest + 1) if not table.columns[side[turn]].strip()]
            if gaps or 2 * len(echoes) > max(len(own), 2):
                return side[gaps[0] if gaps else nearest :]
    return range(0)


def _echoes(table: Table, known: KnownValues, feature: str, place: int, other: int) -> bool:
    rows = list(islice((row for row in chain([table.columns], table.rows) if row[other]), _SAMPLE))
    values = [row for row in rows if known.has(feature, row[other])]
    differing = sum(fold(row[other]) != fold(row[place]) for row in values)
    return 2 * len(values) >= len(rows) > 0 and (5 * differing > len(values) or len(values) < 4)


def _may_be_rivals(found: Sequence[tuple[Account, Table]], ids: Sequence[str]) -> bool:
    """Whether some of the sheets may be a copy, a selection, or people who are not to be drawn."""
    tables = [table for _, table in found]
    headings = [set(map(fold_heading, filled(table.columns))) for table in tables]
    return (
        any(has_word(account.sheet.name, "not the pool") for account, _ in found)
        or 2 * len(set.intersection(*headings)) <= max(map(len, headings))
        or _share_people(tables, ids)
    )


def _share_people(tables: Sequence[Table], ids: Sequence[str]) -> bool:
    """Whether two tables have an id in common, or else a row, in the columns that all have."""
    shared = [name for name in ids if all(table.places(name) for table in tables)]
    shared = shared or [name for name in tables[0].columns if all(t.places(name) for t in tables)]
    seen: set[Row] = set()
    for table in tables:
        places = [table.places(name)[0] for name in shared]
        people = {tuple(fold(row[place]) for place in places) for row in table.rows}
        people = {cells for cells in people if 2 * len(filled(cells)) > len(cells)}
        if not seen.isdisjoint(people):
            return True
        seen |= people
    return False


def joined(tables: Sequence[Table], *, of_files: bool = False) -> Table:
    """The first table with the rows of the others, and any further columns that they fill.

    If they are `of_files` that differ, each row's number names its file.
    """
    first = tables[0]
    keys = [_keys(table.columns) for table in tables]
    columns: dict[tuple[str, int], str] = {}
    for table, own in zip(tables, keys, strict=True):
        for key, place in own.items():
            if table.columns[place].strip() or any(row[place].strip() for row in table.rows):
                columns.setdefault(key, table.columns[place])
    count = sum(len(table.rows) for table in tables)
    if count * len(columns) > limits.MOST_CELLS:
        raise InputError(too_large(first.file, count, len(columns)))
    several = len({table.file for table in tables}) > 1
    rows: list[Row] = []
    numbers: list[int] = []
    for table, own in zip(tables, keys, strict=True):
        places = [own.get(key) for key in columns]
        rows += (tuple("" if at is None else row[at] for at in places) for row in table.rows)
        assert table.origin is not None
        origin = table.origin if several else table.origin._replace(sheet="")
        numbers += (RowNumber.of(number, origin, of_files) for number in table.numbers)
    return replace(first, columns=tuple(columns.values()), rows=rows, numbers=numbers, titles=())


def _keys(columns: Row) -> dict[tuple[str, int], int]:
    """The place of each heading with its turn, so that repeated headings pair off in order."""
    seen: Counter[str] = Counter()
    keys = {}
    for place, name in enumerate(map(fold_heading, columns)):
        keys[name, seen[name]] = place
        seen[name] += 1
    return keys
