"""The plain reading of a pool and its quotas: one table of each, and no row that is incomplete.

It takes cells as they are stored and passes over whatever else the files hold, so no new draw may
start from it. It is only ever used where a stored fingerprint confirms it. Whenever bylot 0.1.0
accepted a pair of files, it read these people and these quotas.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from bylot.core.canonical.folding import fold
from bylot.core.errors import InputError
from bylot.core.problem import Problem
from bylot.core.quotas import Quota
from bylot.files.formats.grid import Grid
from bylot.files.formats.sheets import POOL_SHEET, QUOTA_SHEET
from bylot.files.formats.source import Source
from bylot.files.intake.identity import find_id_column
from bylot.files.intake.options import Options
from bylot.files.intake.problem import assemble
from bylot.files.intake.values import KnownValues
from bylot.files.numerals import NumberError, parse_whole
from bylot.files.table import Table, cell_at

# These are fixed, unlike the reader's own headings. Each list is in the order tried.
_LABELS = (
    ("feature", "value"),
    ("FeatureName", "ValueName"),
    ("category", "name"),
    ("category", "value"),
    ("category", "feature"),
    ("feature", "name"),
)
_MIN = ("min", "MinQuota", "minimum", "amount")
_MAX = ("max", "MaxQuota", "maximum", "amount")
_HEADINGS = (*zip(*_LABELS, strict=True), _MIN, _MAX)


def plain_readings(pool: Source, quotas: Source, options: Options) -> Iterator[Problem]:
    """The problem that each sheet of quotas gives with each sheet of people, if they give one."""
    with suppress(InputError):
        grids = quotas.unformatted.grids(_HEADINGS, pool.text)
        for grid in quotas.unformatted.offered(grids, options.quota_sheet, QUOTA_SHEET):
            if found := _quotas(grid):
                known = KnownValues(found)
                sheets = pool.unformatted.grids(known.features, known.text)
                for sheet in pool.unformatted.offered(sheets, options.pool_sheet, POOL_SHEET):
                    with suppress(InputError):
                        people = _people(sheet.table(known.features), known, options.id_column)
                        yield assemble(people, found, options, [], [])


def _quotas(grid: Grid) -> list[Quota]:
    """Every row that has a feature, a value and two whole bounds."""
    table = grid.table(_HEADINGS)

    def first(*headings: str) -> int | None:
        return next((place for heading in headings for place in table.places(heading)), None)

    labels = next((pair for pair in _LABELS if all(map(table.places, pair))), ("", ""))
    places = (*map(first, labels), first(*_MIN), first(*_MAX), first("min_flex"), first("max_flex"))
    features: dict[str, str] = {}
    quotas: dict[tuple[str, str], Quota] = {}
    for number, row in zip(table.numbers, table.rows, strict=True):
        feature, value, low, high, *flex = (cell_at(row, place) for place in places)
        if feature and value:
            with suppress(NumberError):
                bounds = (parse_whole(low), parse_whole(high))
                low_flex, high_flex = (parse_whole(cell) if cell else None for cell in flex)
                feature = features.setdefault(fold(feature), feature)
                quota = Quota(feature, value, *bounds, low_flex, high_flex, table.file, number)
                if quotas.setdefault((feature, fold(value)), quota) is not quota:
                    return []
    return list(quotas.values())


def _people(table: Table, known: KnownValues, id_column: str | None) -> Table:
    """The rows that have an id and some value, or else every value. Each must be a whole person."""
    id_place = find_id_column(table, id_column, [], [])
    columns = [(name, place) for name in known.features for place in table.places(name)[:1]]
    kept = []
    for place, row in enumerate(table.rows):
        values = [known.has(name, row[column]) for name, column in columns]
        if all(values) or (any(values) and (id_place is None or cell_at(row, id_place))):
            kept.append(place)
    rows = [table.rows[place] for place in kept]
    numbers = [table.numbers[place] for place in kept]
    return replace(table, rows=rows, numbers=numbers, header_number=None)
