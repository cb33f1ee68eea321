"""What stands in the pool's columns, which settles doubts about the layout of the quotas."""

from collections.abc import Callable, Iterable
from functools import cached_property
from itertools import islice, zip_longest

from bylot.core import limits
from bylot.core.canonical.folding import fold, fold_heading
from bylot.files.formats.grid import TOP_ROWS
from bylot.files.table import Row, stored_text


class PoolValues:
    """The columns of some tables, whose headers need not be known. It is false if there are none.

    The tables are fetched only when first asked about, which a plain file of quotas never does.
    """

    def __init__(self, tables: Callable[[], Iterable[Iterable[Row]]] = list) -> None:
        self._tables = tables

    def __bool__(self) -> bool:
        return bool(self._columns)

    def has(self, value: str) -> bool:
        """Whether a column of few values has this one."""
        return fold(value) in self._values

    def has_heading(self, feature: str) -> bool:
        """Whether a column of few values may have this heading."""
        return fold_heading(feature) in self._columns

    def has_under(self, feature: str, value: str) -> bool:
        """Whether one column has this heading, and this value below it."""
        key = fold(value)
        columns = self._columns.get(fold_heading(feature), ())
        return any(turns.get(key, -1) > top for top, turns in columns)

    @cached_property
    def _values(self) -> set[str]:
        columns = {id(turns): turns for found in self._columns.values() for _, turns in found}
        return set().union(*columns.values())

    @cached_property
    def _columns(self) -> dict[str, list[tuple[int, dict[str, int]]]]:
        """For each cell that may be a heading, its turn in its column and that of every value."""
        columns: dict[str, list[tuple[int, dict[str, int]]]] = {}
        for rows in self._tables():
            for cells in zip_longest(*rows, fillvalue=""):
                different = dict.fromkeys(cells)
                if len(different) <= 4 * limits.MOST_VALUES:
                    texts = [*different, *map(stored_text, different)]
                    keys = dict.fromkeys(filter(None, map(fold, texts)))
                    turns = {key: turn for turn, key in enumerate(keys)}
                    for key, turn in islice(turns.items(), TOP_ROWS):
                        columns.setdefault(fold_heading(key), []).append((turn, turns))
        return columns
