"""Every table of quotas or shares in a file: stacked, side by side, sideways or on any sheet."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import zip_longest

from bylot.core import limits
from bylot.core.canonical.folding import fold_heading
from bylot.core.errors import InputError
from bylot.core.messages import Fault, Message
from bylot.core.spelling import nearest
from bylot.files.account import Account
from bylot.files.formats.grid import TOP_ROWS, Grid, find_header
from bylot.files.formats.sheets import about_sheets
from bylot.files.headings import TRANSLATED, meanings_of
from bylot.files.intake.headers import LABEL_MEANINGS, QUOTAS, Figures, Search
from bylot.files.intake.lines import Block, Layout, Line, lines_of
from bylot.files.intake.pool_values import PoolValues
from bylot.files.numerals import NumberError, is_number, parse_number
from bylot.files.table import Row, cell_at, column_letters, filled

_SEARCHED_ROWS = 4 * limits.MOST_VALUES
_SEARCHED_CELLS = 100_000


def find_blocks(
    accounts: Sequence[Account], figures: Figures, pool: PoolValues, size: int | None = None
) -> list[Block]:
    """The tables that have a known header, or failing any, those whose cells leave no doubt."""
    searches = [list(_searches(account, figures, pool)) for account in accounts]
    blocks = []
    for ways in searches:
        blocks += next(filter(None, map(_headed, ways)), [])
    for ways in [] if blocks else searches:
        blocks += next(filter(None, (_by_cells(way, size) for way in ways)), [])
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
        if (count := count + (line.kind == "figures")) > _SEARCHED_ROWS:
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
    for top, (_, row) in enumerate(search.rows[:_SEARCHED_ROWS]):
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


def _by_cells(search: Search, size: int | None) -> list[Block]:
    """The sheet as one table, if it has just the columns of numbers that one needs."""
    rows = search.rows
    width = max((len(row) for _, row in rows), default=0)
    if len(rows) > _SEARCHED_ROWS or width > TOP_ROWS:
        return []
    counts = [sum(is_number(cell_at(row, at)) for _, row in rows) for at in range(width)]
    places = [at for at in range(width) if counts[at] > 1 and 2 * counts[at] > max(counts)]
    if not 0 < len(places) <= len(search.figures.meanings[0]):
        return []
    start = next(at for at, (_, row) in enumerate(rows) if is_number(cell_at(row, places[-1])))
    number, header = rows[start - 1] if start else (0, ())
    headings = filled(cell_at(header, place) for place in places)
    if len(headings) < len(places):
        number = 0
        header = ()
    if any(meanings_of(text).keys() & {"min", "max"} for text in headings):
        return []
    below = rows[start:]
    places.sort(key=lambda place: sum(_figure(row, place) for _, row in below))
    layout = Layout(None, 0, places[0], places[-1])
    bare = Block(search.account, header, number or None, layout, below, search.sideways)
    block = search.labelled_by_cells(bare, start - 1, range(width))
    if block is None or (search.figures is QUOTAS and not _are_seats(block, search.pool, size)):
        return []
    if search.figures is not QUOTAS and block.layout.feature is None:
        return []
    names = [cell_at(header, at) or column_letters(at) for at in (layout.min, layout.max)]
    key = "layout-assumed.bounds" if len(places) > 1 else f"layout-assumed.{search.figures.use}"
    remark = block.fault_of(Message(key, low=names[0], high=names[1]), number)
    return [replace(block, remarks=(*block.remarks, remark))]


def _are_seats(block: Block, pool: PoolValues, size: int | None) -> bool:
    """Whether the figures can be nothing but the least and most seats of this panel."""
    layout = block.layout
    headings = filled(cell_at(block.header, place) for place in (layout.min, layout.max))
    if not pool or any(map(pool.has, headings)):
        return False
    lines = [line for line in lines_of(block, pool) if line.kind == "figures"]
    sums: dict[str, list[float]] = {}
    for line in (line for line in lines if pool.has_under(line.feature, line.value)):
        scale = (size or 100) / 100 if "%" in line.cell(layout.max) else 1
        low, high = (scale * _figure(line.row, place) for place in (layout.min, layout.max))
        if not low <= high <= (size or limits.MOST_SEATS):
            return False
        both = sums.setdefault(fold_heading(line.feature), [0, 0])
        both[0] += low
        both[1] += high
    if size is None:
        return layout.min != layout.max
    return all(low <= size <= high for low, high in sums.values())


def _figure(row: Row, place: int) -> float:
    try:
        return float(parse_number(cell_at(row, place).replace("%", ""), small=True))
    except NumberError:
        return 0.0


def is_cross_table(grid: Grid, pool: PoolValues) -> bool:
    """Whether the pool's values stand both along the top and down the side."""
    labels = [
        [cell for cell in filled(row) if not is_number(cell) and pool.has(cell)]
        for row in grid.rows[:TOP_ROWS]
    ]
    counts = [len(found) for found in labels if found]
    return len(counts) > 2 and max(counts[:2]) > 1 and counts[-2:] == [1, 1]
