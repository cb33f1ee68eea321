"""Tables of figures whose headings are unknown, but whose cells leave no doubt."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from bylot.core import limits
from bylot.core.canonical.folding import fold, fold_heading
from bylot.core.messages import Message
from bylot.files.formats.grid import TOP_ROWS
from bylot.files.headings import meanings_of
from bylot.files.intake.headers import QUOTAS, SEARCHED_ROWS, Figures, Search
from bylot.files.intake.lines import Block, Layout, lines_of
from bylot.files.intake.pool_values import PoolValues
from bylot.files.numerals import is_number, size_of
from bylot.files.table import Row, cell_at, column_letters, filled


def by_cells(search: Search, size: int | None) -> list[Block]:
    """The sheet as one table, if it has just the columns of numbers that one needs."""
    rows = search.rows
    width = max((len(row) for _, row in rows), default=0)
    if len(rows) > SEARCHED_ROWS or width > TOP_ROWS:
        return []
    counts = [sum(is_number(cell_at(row, at)) for _, row in rows) for at in range(width)]
    places = [at for at in range(width) if counts[at] > 1 and 2 * counts[at] > max(counts)]
    if not 0 < len(places) <= len(search.figures.meanings[0]):
        return []
    start = _first_under_header(rows, places)
    number, header = rows[start - 1] if start else (0, ())
    headings = filled(cell_at(header, place) for place in places)
    if len(headings) < len(places):
        number = 0
        header = ()
    if any(meanings_of(text).keys() & {"min", "max"} for text in headings):
        return []
    below = rows[start:]
    places.sort(key=lambda place: sum(size_of(cell_at(row, place)) for _, row in below))
    layout = Layout(None, 0, places[0], places[-1])
    bare = Block(search.account, header, number or None, layout, below, search.sideways)
    block = search.labelled_by_cells(bare, start - 1, range(width))
    if block is None or (search.figures is QUOTAS and not are_seats([block], search.pool, size)):
        return []
    if search.figures is not QUOTAS and block.layout.feature is None:
        return []
    return [with_assumption(block, search.figures)]


def _first_under_header(rows: Sequence[tuple[int, Row]], places: Sequence[int]) -> int:
    """The place of the table's first row, which has figures or else is their subheading."""
    start = next(at for at, (_, row) in enumerate(rows) if is_number(cell_at(row, places[-1])))
    if len(places) == 1 and _heads_with_year(rows[start:][:2], places[0]):
        start += 1
    above = [len(filled(cell_at(row, at) for at in places)) for _, row in rows[:start][-2:]]
    return start - 1 if above == [len(places), 0] and len(places) > 1 else start


def _heads_with_year(rows: Sequence[tuple[int, Row]], place: int) -> bool:
    """Whether the first row is `feature, value, 2021`. As data, its feature would go on below."""
    (_, first), (_, second) = rows
    labels = [at for at in range(place) if cell_at(first, at)]
    ends = all(cell_at(second, at) not in ("", cell_at(first, at)) for at in labels)
    return len(labels) > 1 and ends and bool(re.fullmatch(r"(19|20)\d\d", cell_at(first, place)))


def with_assumption(block: Block, figures: Figures) -> Block:
    """The block with the warning that says what its columns of figures were taken for."""
    layout = block.layout
    low, high = (cell_at(block.header, at) or column_letters(at) for at in (layout.min, layout.max))
    key = "layout-assumed.bounds" if layout.min != layout.max else f"layout-assumed.{figures.use}"
    remark = block.fault_of(Message(key, low=low, high=high), block.header_number)
    return replace(block, remarks=(*block.remarks, remark))


def unknown_bounds(searches: Sequence[Search]) -> dict[str, str]:
    """ "min" and "max" by the folded headings that stand for them, if just two headings can."""
    sums: dict[str, float] = {}
    for search in searches:
        if len(search.rows) <= SEARCHED_ROWS:
            for heading, figure in _headed_pairs(search):
                sums[fold(heading)] = sums.get(fold(heading), 0) + figure
    if len(sums) != 2 or any(meanings_of(heading) for heading in sums):
        return {}
    return dict(zip(sorted(sums, key=sums.__getitem__), ("min", "max"), strict=True))


def _headed_pairs(search: Search) -> Iterator[tuple[str, float]]:
    """Each heading, with its first figure, where a value of the pool has two figures beside it."""
    for (_, header), (_, row) in pairwise(search.rows):
        for place in range(1, min(len(header), len(row), TOP_ROWS) - 1):
            headings = filled(header[place : place + 2])
            if len(headings) < 2 or any(map(is_number, headings)):
                continue
            value, *figures, after = (cell_at(row, place + step) for step in range(-1, 3))
            if all(map(is_number, figures)) and not is_number(after) and search.pool.has(value):
                yield from zip(headings, map(size_of, figures), strict=True)


def are_seats(blocks: Sequence[Block], pool: PoolValues, size: int | None) -> bool:
    """Whether the figures can be nothing but the least and most seats of this panel."""
    sums: dict[str, list[float]] = {}
    for block in blocks:
        places = (block.layout.min, block.layout.max)
        if not pool or any(map(pool.has, filled(cell_at(block.header, at) for at in places))):
            return False
        lines = [line for line in lines_of(block, pool) if line.kind == "figures"]
        for line in (line for line in lines if pool.has_under(line.feature, line.value)):
            scale = (size or 100) / 100 if "%" in line.cell(block.layout.max) else 1
            low, high = (scale * size_of(line.cell(place)) for place in places)
            if not low <= high <= (size or limits.MOST_SEATS):
                return False
            both = sums.setdefault(fold_heading(line.feature), [0, 0])
            both[0] += low
            both[1] += high
    if size is None:
        return all(block.layout.min != block.layout.max for block in blocks)
    return all(low <= size <= high for low, high in sums.values())
