"""Every table of quotas or shares in a file: stacked, side by side, sideways or on any sheet."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import zip_longest

from bylot.core import limits
from bylot.core.canonical.folding import fold, fold_heading
from bylot.core.errors import InputError
from bylot.core.messages import Fault, Message
from bylot.core.spelling import nearest
from bylot.files.account import Account
from bylot.files.formats.grid import TOP_ROWS, Grid, find_header
from bylot.files.formats.sheets import about_sheets
from bylot.files.headings import BY_RULE, TRANSLATED, meanings_of
from bylot.files.intake.by_cells import are_seats, by_cells, unknown_bounds, with_assumption
from bylot.files.intake.headers import LABEL_MEANINGS, QUOTAS, SEARCHED_ROWS, Figures, Search
from bylot.files.intake.lines import Block, Line, lines_of
from bylot.files.intake.pool_values import PoolValues
from bylot.files.numerals import is_number
from bylot.files.table import filled

_SEARCHED_CELLS = 100_000


def find_blocks(
    accounts: Sequence[Account], figures: Figures, pool: PoolValues, size: int | None = None
) -> list[Block]:
    """The tables that have a known header, or failing any, those whose cells leave no doubt."""
    searches = [list(_searches(account, figures, pool)) for account in accounts]
    blocks = []
    for ways in searches:
        blocks += next(filter(None, map(_headed, ways)), [])
    for sideways in (False, True) if figures is QUOTAS else ():
        alike = [way for ways in searches for way in ways if way.sideways == sideways]
        blocks = blocks or _headed_in_other_words(alike, size)
    for ways in [] if blocks else searches:
        blocks += next(filter(None, (by_cells(way, size) for way in ways)), [])
    return blocks


def holds_quotas(grid: Grid) -> bool:
    """Whether the headings at the top of a sheet, or down its side, are all those of quotas."""
    top = replace(grid, rows=grid.rows[:TOP_ROWS], numbers=grid.numbers[:TOP_ROWS])
    for search in _searches(Account(top), QUOTAS, PoolValues()):
        for block in _headed(search):
            if block.layout.min != block.layout.max or not block.remarks:
                return True
    return False


def one_version(
    file: str, blocks: Sequence[Block], pool: PoolValues, option: str, named: bool
) -> list[list[Line]]:
    """The lines of each block, unless the blocks are rival versions of one table.

    A table under the usual headings is preferred to a rival under others, which is left over.
    Rivals on several sheets are refused, unless the user has `named` those very sheets.
    """
    found = [(block, _within_limit(block, pool)) for block in blocks]

    def features(lines: list[Line]) -> dict[str, str]:
        return {
            fold_heading(line.feature): line.feature for line in lines if line.kind == "figures"
        }

    usual = [(block, lines) for block, lines in found if block.rank < TRANSLATED]
    taken = {key for _, lines in usual for key in features(lines)}
    if any(block.rank >= TRANSLATED and taken & features(lines).keys() for block, lines in found):
        found = usual
    owners: dict[str, Account] = {}
    for block, lines in [] if named else found:
        for key, feature in features(lines).items():
            if (owner := owners.setdefault(key, block.account)) is not block.account:
                rivals = [owner.sheet.name, block.account.sheet.name]
                sheets = list(dict.fromkeys(block.account.sheet.name for block, _ in found))
                message = about_sheets(option)(
                    "which-sheet.versions", rivals=rivals, feature=feature, sheets=sheets
                )
                raise InputError(Fault.of(message, file))
    return [lines for _, lines in found]


def _within_limit(block: Block, pool: PoolValues) -> list[Line]:
    """The block's lines, unless there are far more than totals and repeats could account for."""
    lines = []
    count = 0
    for line in lines_of(block, pool):
        lines.append(line)
        if (count := count + (line.kind == "figures")) > SEARCHED_ROWS:
            message = Message("over-limit.quotas", count=len(block.rows), limit=limits.MOST_VALUES)
            raise InputError(block.fault_of(message, None))
    return lines


def why_none(grid: Grid, figures: Figures, pool: PoolValues) -> Fault:
    """The refusal of a sheet in which no table was found."""
    if not grid.rows:
        return Fault.of(Message("empty-file"), grid.file)
    top, _ = find_header(grid.rows[:TOP_ROWS], figures.headings)
    found = filled(grid.rows[top])
    header = ", ".join(found)
    message = Message("percent-header", header=header)
    if figures is QUOTAS:
        meanings = {meaning for heading in found for meaning in meanings_of(heading)}
        labels = len(meanings.intersection(LABEL_MEANINGS))
        present = {
            "feature": meanings & {"feature", "category"},
            "value": labels > 1,
            "min": "min" in meanings,
            "max": "max" in meanings,
        }
        lacking = [name for name in present if not present[name]]
        unknown = [heading for heading in found if not meanings_of(heading)]
        hints = [
            Message("suggestion.heading", heading=name, nearest=close)
            for name in lacking
            if (close := nearest(name, unknown, 0.65))
        ]
        key = "quota-header.near" if hints else "quota-header"
        if labels > 1 and meanings & {"percent", "count"} and not meanings & {"min", "max"}:
            key = "quota-header.shares"
        elif is_cross_table(grid, pool):
            key = "quota-header.cross"
        message = Message(key, header=header, lacking=lacking, hints=hints)
    return Fault.of(message, grid.file, grid.numbers[top] or None)


def _searches(account: Account, figures: Figures, pool: PoolValues) -> Iterator[Search]:
    """The search down the sheet, and then, if it is small, the one across."""
    grid = account.grid
    rows = list(zip(grid.numbers, grid.rows, strict=True))
    yield Search(account, rows, False, figures, pool)
    if rows and grid.numbers[0] and grid.numbers[-1] < TOP_ROWS:
        numbered = dict(rows)
        spaced = (numbered.get(number + 1, ()) for number in range(grid.numbers[-1]))
        columns = enumerate(zip_longest(*spaced, fillvalue=""), 1)
        yield Search(account, [(at, row) for at, row in columns if any(row)], True, figures, pool)


def _headed(search: Search) -> list[Block]:
    """Each table runs from its header down to the next header in any of its columns."""
    blocks: list[Block] = []
    spans: list[range] = []
    running: list[int] = []
    cells = 0
    for top, (_, row) in enumerate(search.rows[:SEARCHED_ROWS]):
        if (cells := cells + len(row)) > _SEARCHED_CELLS or len(blocks) > limits.MOST_VALUES:
            break  # Any further table is left over, and reported as that.
        for block in search.headed_at(top):
            places = set(block.layout.places)
            for ended in [at for at in running if places.intersection(blocks[at].layout.places)]:
                spans[ended] = range(spans[ended].start, top)
                running.remove(ended)
            running.append(len(blocks))
            blocks.append(block)
            spans.append(range(top + 1, len(search.rows)))
    return [
        replace(block, rows=search.rows[span.start : span.stop])
        for block, span in zip(blocks, spans, strict=True)
    ]


def _headed_in_other_words(searches: Sequence[Search], size: int | None) -> list[Block]:
    """Several tables whose bounds all stand under the same two unknown headings."""
    words = unknown_bounds(searches)
    blocks = []
    for search in searches if words else ():
        rows = [
            (number, tuple(words.get(fold(cell), cell) for cell in row))
            for number, row in search.rows[:SEARCHED_ROWS]
        ]
        own = dict(search.rows)
        for found in _headed(search._replace(rows=rows)):
            block = replace(found, header=own[found.header_number or 0], rank=2 * BY_RULE)
            blocks.append(block)
    if len(blocks) < 2 or not are_seats(blocks, searches[0].pool, size):
        return []
    return [with_assumption(blocks[0], QUOTAS), *blocks[1:]]


def is_cross_table(grid: Grid, pool: PoolValues) -> bool:
    """Whether the pool's values stand both along the top and down the side."""
    labels = [
        [cell for cell in filled(row) if not is_number(cell) and pool.has(cell)]
        for row in grid.rows[:TOP_ROWS]
    ]
    counts = [len(found) for found in labels if found]
    return len(counts) > 2 and max(counts[:2]) > 1 and counts[-2:] == [1, 1]
