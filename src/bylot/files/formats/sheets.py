"""Which sheets of a workbook are meant."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from bylot.core.canonical.folding import fold
from bylot.core.errors import InputError
from bylot.core.messages import Fault, Message, as_message
from bylot.core.spelling import suggestion
from bylot.files.formats.grid import TOP_ROWS, Grid, Headings, find_header
from bylot.files.table import rejoined

# How a message tells the user to name a sheet, and which table that sheet should hold.
POOL_SHEET = Message("sheet-option.pool", table="pool")
QUOTA_SHEET = Message("sheet-option.quotas", table="quotas")
TARGETS_SHEET = Message("sheet-option.targets", table="targets")
PANEL_SHEET = Message("sheet-option.panel", table="panel")
ONLY_SHEET = Message("sheet-option.only")


def about_sheets(option: str) -> Callable[..., Message]:
    """What makes a message that also says how to name a sheet, and for which table."""
    table = as_message(option).fields.get("table")
    return lambda key, **fields: Message(key, option=option, table=table, **fields)


def name_of(grid: Grid) -> str:
    """The sheet's name, which a text file lacks."""
    return grid.sheet.name if grid.sheet else ""


def offered(file: str, grids: Sequence[Grid], names: str | None, option: str) -> list[Grid]:
    """The sheets that are named, with commas between them, or else those that show something."""
    if names is None or all(grid.sheet is None for grid in grids):
        found = [grid for grid in grids if grid.rows and not (grid.sheet and grid.sheet.hidden)]
        if not found:
            hidden = [name_of(grid) for grid in grids if grid.rows]
            message = about_sheets(option)("which-sheet.hidden", sheets=hidden)
            raise InputError(Fault.of(message if hidden else Message("empty-file"), file))
        return found
    exact = {name_of(grid): grid for grid in grids}
    folded = {fold(name_of(grid)): grid for grid in reversed(grids)}

    def named(name: str) -> Grid | None:
        return exact.get(name) or folded.get(fold(name))

    chosen: list[Grid] = []
    for name in [names] if named(names) else rejoined(names.split(","), named):
        if (grid := named(name)) is None:
            hint = suggestion(name, list(exact), "sheets")
            message = about_sheets(option)("missing-sheet", sheet=name, suggestion=hint)
            raise InputError(Fault.of(message, file))
        if all(grid is not other for other in chosen):
            chosen.append(grid)
    return chosen


def best_sheet(file: str, grids: Sequence[Grid], headings: Headings, option: str) -> Grid:
    """The only one of these sheets that best has these headings."""
    if len(grids) == 1:
        return grids[0]
    scores = [find_header(grid.rows[:TOP_ROWS], headings).matched for grid in grids]
    best = [grid for grid, score in zip(grids, scores, strict=True) if score == max(scores)]
    about = about_sheets(option)
    if len(best) > 1:
        key = "which-sheet.all-have" if max(scores) or not headings else "which-sheet.all-lack"
        if option is POOL_SHEET and not headings:
            key = "which-sheet.pool"
        raise InputError(Fault.of(about(key, sheets=list(map(name_of, best))), file))
    rivals = [grid for grid, score in zip(grids, scores, strict=True) if 1 < score < max(scores)]
    if rivals:
        message = about("sheet-assumed", other=name_of(rivals[0]))
        return replace(best[0], notes=(Fault.of(message, best[0].file),))
    return best[0]
