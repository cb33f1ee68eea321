"""The quotas and the table of sign-ups, as far as they can be read."""

import os
from collections.abc import Sequence
from contextlib import suppress

from bylot.core.canonical.folding import fold_heading
from bylot.core.errors import InputError
from bylot.core.quotas import Quota
from bylot.files.assembly.description import Assembly, FeatureRule
from bylot.files.assembly.exports import Needed, read_exports
from bylot.files.assembly.features import Feature
from bylot.files.assembly.groups import split_quotas
from bylot.files.assembly.reading import options_of, path_of
from bylot.files.formats.source import Source
from bylot.files.intake.blocks import holds_quotas
from bylot.files.intake.headers import QUOTAS
from bylot.files.intake.pool_values import PoolValues
from bylot.files.intake.reading import Reading, rows_of_people
from bylot.files.table import RowNumber, Table


class Tables:
    """The files of one assembly, each of which is opened once."""

    def __init__(self, assembly: Assembly, has_quotas: bool) -> None:
        self.assembly = assembly
        self.reading = Reading()
        files = [assembly.quotas, *(export.file for export in assembly.pool)]
        sources = {file: Source(path_of(assembly, file), assembly.encoding) for file in files}
        self._sources = [(sources[export.file], export.sheet) for export in assembly.pool]
        self.quotas: list[Quota] = []
        self.group_rows: list[Quota] = []
        if has_quotas:
            self._read_quotas(sources[assembly.quotas])

    def _read_quotas(self, source: Source) -> None:
        first, sheet = self._sources[0]
        values = PoolValues()
        if not self.assembly.features:
            values = PoolValues(lambda: rows_of_people(first, sheet, source))
        rows = self.reading.quotas(source, options_of(self.assembly), values, first.text)
        self.quotas, self.group_rows = split_quotas(rows, self.assembly)

    def features(self) -> list[Feature]:
        """Those of the quotas, and then those that have only a rule, and so no values yet."""
        values: dict[str, list[str]] = {}
        for quota in self.quotas:
            values.setdefault(quota.feature, []).append(quota.value)
        rules = {fold_heading(rule.name): rule for rule in self.assembly.features}
        features = []
        for name, own in values.items():
            rule = rules.pop(fold_heading(name), None)
            features.append(Feature(name, own, rule or FeatureRule(name, name), rule is not None))
        return features + [Feature(rule.name, (), rule, True) for rule in rules.values()]

    def people(self, features: Sequence[Feature] = ()) -> Table:
        """Everyone who signed up. The features help to find them, if they all have a column."""
        assembly = self.assembly
        ids = None if assembly.id is None else Needed(assembly.id, ("id",))
        needed = list(map(_needed, features))
        for columns, id_column in ((needed, ids), ([], ids)):
            with suppress(InputError):
                return read_exports(self.reading, assembly, self._sources, columns, id_column)
        return read_exports(self.reading, assembly, self._sources, [], None)


def _needed(feature: Feature) -> Needed:
    answers = [*feature.values, *feature.meanings()] if feature.is_listed else []
    return Needed(feature.rule.column, ("features", feature.name), answers)


def row_name(table: Table, number: int) -> tuple[str, int]:
    """The `file` and the `row` by which an assembly's file names a row."""
    file = number.origin.file if isinstance(number, RowNumber) else table.file
    return os.path.basename(file), int(number)  # noqa: PTH119 (it may end in a sheet)


def only_quotas(file: str | os.PathLike[str], encoding: str | None) -> bool:
    """Whether all that the file holds is laid out as quotas."""
    try:
        grids = [grid for grid in Source(file, encoding).grids(QUOTAS.headings) if grid.rows]
    except InputError:
        return False
    return bool(grids) and all(map(holds_quotas, grids))
