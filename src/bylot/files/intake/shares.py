"""The population's shares, where a quota table has them beside its bounds.

They are only ever shown. So a doubtful column is passed over, and a faulty share is only noted.
"""

from collections.abc import Sequence
from dataclasses import replace

from bylot.core.messages import Fault, Message
from bylot.core.quotas import Quota
from bylot.files.headings import has_word, is_word, meanings_of, words_of
from bylot.files.intake.lines import Block, Line
from bylot.files.numerals import NumberError, is_number, parse_share, size_of
from bylot.files.table import cell_at

_POPULATION = ("population", "census", "pop")
_LEEWAY = 0.03


def share_place(block: Block) -> int | None:
    """The place of the one column that can only be the population's shares.

    Its heading says so, or else says just "percent" over the table's only other figures.
    """
    figures = {}
    for place in _other_places(block):
        if cells := [row[place] for _, row in block.rows if is_number(cell_at(row, place))]:
            figures[place] = cells
    places = [place for place in figures if _says_population(block.header[place], figures[place])]
    if not places and len(figures) == 1:
        places = [place for place in figures if _says_only_percent(block.header[place])]
    return places[0] if len(places) == 1 else None


def with_shares(
    found: Sequence[tuple[Line, Quota]], notes: list[Fault]
) -> list[tuple[Line, Quota]]:
    """The quotas, with the shares of each feature whose shares are sound."""
    features: dict[str, list[Line]] = {}
    for line, quota in found:
        features.setdefault(quota.feature, []).append(line)
    shares: dict[int, float | None] = {}
    for lines in features.values():
        shares.update(zip(map(id, lines), _shares(lines, notes), strict=False))
    return [(line, replace(quota, share=shares.get(id(line)))) for line, quota in found]


def _other_places(block: Block) -> list[int]:
    """The table's columns that are not read, as far as its header runs without a gap."""
    header = block.header
    own = block.layout.places
    start = own[0]
    while start and cell_at(header, start - 1):
        start -= 1
    end = own[-1] + 1
    while cell_at(header, end):
        end += 1
    others = [place for place in range(start, min(end, len(header))) if place not in own]
    adjoins_another = any(header[place] == cell_at(header, block.layout.min) for place in others)
    return [] if adjoins_another else others


def _says_population(heading: str, cells: Sequence[str]) -> bool:
    words = [word for word in words_of(heading) if not is_word(word, "filler")]
    subject = [word for word in words if not is_word(word, "percent")]
    if not has_word(heading, "percent") and not all("%" in cell for cell in cells):
        # Larger numbers are head counts.
        is_small = max(map(size_of, cells)) <= 100
        return is_small and bool(subject) and all(word in _POPULATION for word in subject)
    return bool(subject) and all(word in _POPULATION or is_word(word, "count") for word in subject)


def _says_only_percent(heading: str) -> bool:
    words = words_of(heading)
    return "percent" in meanings_of(heading) and all(
        is_word(word, "percent", "filler") for word in words
    )


def _shares(lines: Sequence[Line], notes: list[Fault]) -> list[float | None]:
    """One feature's shares, or none at all. A value may be left blank."""
    cells = [line.cell(line.block.share) for line in lines]
    if not any(cells):
        return []
    are_fractions = sum(map(size_of, cells)) <= 1 + _LEEWAY
    if are_fractions and not all(cells):  # Or they are the percentages of a few small groups.
        block = lines[0].block
        are_fractions = all(size_of(cell_at(row, block.share)) <= 1 for _, row in block.rows)
    shares: list[float | None] = []
    for line, cell in zip(lines, cells, strict=True):
        try:
            shares.append(float(parse_share(cell, percent=not are_fractions)) if cell else None)
        except NumberError:
            message = Message("unused-shares.cell", text=cell, feature=line.feature)
            notes.append(line.fault_of(message, line.block.share))
            return []
    total = sum(filter(None, shares))
    if total > 1 + _LEEWAY or (all(cells) and total < 1 - _LEEWAY):
        message = Message("unused-shares.sum", feature=lines[0].feature, total=100 * total)
        notes.append(lines[0].fault_of(message, lines[0].block.share))
        return []
    return shares
