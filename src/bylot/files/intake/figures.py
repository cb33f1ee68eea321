"""The rows of a file that give a figure for a value of a feature. The rest is accounted for."""

from collections.abc import Sequence
from dataclasses import replace

from bylot.core.canonical.folding import fold
from bylot.core.errors import InputError
from bylot.core.messages import Fault, Message, Severity
from bylot.files.account import Account
from bylot.files.formats.sheets import best_sheet
from bylot.files.intake.blocks import find_blocks, is_cross_table, one_version, why_none
from bylot.files.intake.headers import QUOTAS, Figures
from bylot.files.intake.lines import Block, Line
from bylot.files.intake.pool_values import PoolValues
from bylot.files.intake.shares import share_place
from bylot.files.numerals import is_number
from bylot.files.table import cell_at, filled, likewise


def find_lines(
    file: str,
    accounts: Sequence[Account],
    figures: Figures,
    pool: PoolValues,
    faults: list[Fault],
    notes: list[Fault],
    *,
    size: int | None = None,
    option: str = "",
    named: bool = False,
) -> list[Line]:
    """The lines of figures on these sheets, which the caller is to claim.

    `option` is how to name sheets, and `named` says whether the user did.
    """
    blocks = find_blocks(accounts, figures, pool, size)
    if not blocks:
        grid = best_sheet(file, [account.grid for account in accounts], figures.headings, option)
        unseen = [fault for account in accounts for fault in account.uncalculated_anywhere()]
        raise InputError(why_none(grid, figures, pool), *unseen)
    if figures is QUOTAS:
        blocks = [replace(block, share=share_place(block)) for block in blocks]
    tables = [lines for lines in one_version(file, blocks, pool, option, named) if lines]
    found = [line for lines in tables for line in lines if line.kind == "figures"]
    values = {fold(line.value) for line in found}
    for block in [lines[0].block for lines in tables] or blocks[:1]:
        if errors := [fault for fault in block.remarks if fault.severity == Severity.ERROR]:
            if figures is QUOTAS and is_cross_table(block.account.grid, pool):
                errors = [block.fault_of(Message("quota-header.cross"), block.header_number)]
            raise InputError(*errors)
        notes += block.remarks
        block.claim("header", filter(None, [block.header_number]))
    for lines in tables:
        block = lines[0].block
        faults += block.uncalculated(line.number for line in lines if line.kind == "figures")
        faults += _without_feature(lines, values, pool)
        notes += set_aside([line for line in lines if line.kind == "total"], "total")
        notes += _remarks(lines, pool)
        if sum(other.account is block.account for other in blocks) == 1:
            faults += _above_header(block)
            if long := _too_long(block, lines):
                # A comma that split a share's cell would turn 12,5 into 12.
                key = "long-row" if figures is QUOTAS else "long-row.refused"
                fault = block.fault_of(Message(key, likewise=likewise(long)), long[0])
                (notes if figures is QUOTAS else faults).append(fault)
    sheets = list(dict.fromkeys(line.block.account.sheet.name for line in found))
    if len(sheets) > 1 and not named:
        message = Message("sheets-joined.figures", sheets=sheets)
        notes.append(Fault.of(message, file))
    if not found:
        faults.append(Fault.of(Message("no-quotas.table"), blocks[0].account.grid.file))
    return found


def claim(lines: Sequence[Line], use: str) -> None:
    """Enter these lines in their sheets' accounts."""
    numbers: dict[int, tuple[Block, list[int]]] = {}
    for line in lines:
        numbers.setdefault(id(line.block), (line.block, []))[1].append(line.number)
    for block, own in numbers.values():
        block.claim(use, own)


def set_aside(lines: Sequence[Line], use: str) -> list[Fault]:
    """Claim these lines as "total" or "remark", and give a note for each table that has any."""
    claim(lines, use)
    tables: dict[int, list[Line]] = {}
    for line in lines:
        tables.setdefault(id(line.block), []).append(line)
    key = "passed-over.total" if use == "total" else "passed-over.not-a-quota"
    notes = []
    for own in tables.values():
        first = own[0]
        cells = ", ".join(filled(map(first.cell, first.block.layout.places)))
        others = "" if first.block.sideways else likewise([line.number for line in own])
        notes.append(first.fault_of(Message(key, cells=cells, likewise=others)))
    return notes


def _remarks(lines: Sequence[Line], pool: PoolValues) -> list[Fault]:
    """Set the remarks aside, but leave over any that may be the edge of another table."""

    def may_be_figures(line: Line) -> bool:
        cells = map(line.cell, line.block.layout.places)
        return any(map(is_number, line.row)) and (not pool or any(map(pool.has, cells)))

    features = {line.feature for line in lines if line.kind == "figures"}
    remarks = [line for line in lines if line.kind == "remark"]
    naming = {line.number for line in remarks if line.feature.rstrip(": ") in features}
    claim([line for line in remarks if line.number in naming], "header")
    others = [line for line in remarks if line.number not in naming and not may_be_figures(line)]
    return set_aside(others, "remark")


def _without_feature(lines: Sequence[Line], values: set[str], pool: PoolValues) -> list[Fault]:
    """Figures with no feature are refused, but for the organiser's workings past a gap below.

    Those are left over. A value of the pool that has no figures elsewhere is not among them.
    """
    end = max((line.number for line in lines if line.kind == "figures"), default=0)
    refused = []
    for line in (line for line in lines if line.kind == "stray"):
        if line.number <= end + 1 or (fold(line.value) not in values and pool.has(line.value)):
            end = max(end, line.number)
            refused.append(line)
    claim(refused, "refused")
    return [
        line.fault_of(Message("blank-feature", value=line.value), line.block.layout.feature)
        for line in refused
    ]


def _above_header(block: Block) -> list[Fault]:
    """Sorting a sheet with its header leaves some of its rows above."""
    layout = block.layout
    grid = block.account.grid
    faults = []
    for number, row in zip(grid.numbers, grid.rows, strict=True):
        if block.sideways or number >= (block.header_number or 0):
            break
        has_figures = any(is_number(cell_at(row, place)) for place in (layout.min, layout.max))
        if has_figures and cell_at(row, layout.feature) and cell_at(row, layout.value):
            faults.append(block.fault_of(Message("above-header.quota"), number))
    return faults


def _too_long(block: Block, lines: Sequence[Line]) -> list[int]:
    if block.sideways or not block.header or block.account.grid.sheet:
        return []
    return [line.number for line in lines if filled(line.row[len(block.header) :])]
