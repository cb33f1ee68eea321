"""What a record keeps of its members and of those who withdrew, to know them again.

Specification: record-format.md, "The roster". Each cell has a digest under its column's secret key.
A chain keeps its keys and each person's place, so a cell that has not changed keeps its digest. The
keys are stored locked, and only all the cells of all the roster's people together open them.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from bylot.core.canonical.digests import digest_of
from bylot.core.canonical.folding import fold
from bylot.core.problem import Problem
from bylot.core.stored import require
from bylot.records.cells import Cells, cells_of, headings_of, identifying_headings

Keys = Mapping[str, bytes]
"""Each column's key, by its label."""

_DIGITS = 16


@dataclass(frozen=True, slots=True)
class Column:
    """One column of the pool, for the people of a roster."""

    label: str
    """A digest of its heading."""
    heading: str | None
    """Given just for a column that says who someone is, as a name does and a feature does not."""
    lock: str
    cells: tuple[str, ...]

    @property
    def identifying(self) -> bool:
        return self.heading is not None


@dataclass(frozen=True, slots=True)
class Roster:
    """Everyone who has sat or withdrawn in a chain, by their folded ids in this record's pool."""

    ids: tuple[str, ...]
    columns: tuple[Column, ...]

    @classmethod
    def of(
        cls,
        problem: Problem,
        people: Iterable[str],
        carried: Sequence[str] = (),
        keys: Keys | None = None,
    ) -> "Roster":
        """The roster of these people, after those `carried` over from one with these `keys`."""
        pool = cells_of(problem)
        ids = [*carried, *sorted(set(map(fold, people)).difference(carried))]
        rows = _labelled([pool[person] for person in ids])
        labels = sorted(headings_of(rows))
        shown = {label_of(heading): heading for heading in identifying_headings(problem, pool)}
        secret = _secret(labels, rows)
        columns = []
        for label in labels:
            key = (keys or {}).get(label) or digest_of(["key", secret, label])
            lock = _masked(key, secret, label).hex()
            columns.append(Column(label, shown.get(label), lock, _tags(key, label, rows)))
        return cls(tuple(ids), tuple(columns))

    def check(self) -> None:
        """Raise `DamagedError` unless this has the form of a roster."""
        require(len(set(self.ids)) == len(self.ids), "Its roster names someone twice.")
        labels = [column.label for column in self.columns]
        require(labels == sorted(set(labels)), "Its roster's labels must rise.")
        for column in self.columns:
            require(re.fullmatch("[0-9a-f]{64}", column.lock), "A lock must have 64 digits.")
            require(len(column.cells) == len(self.ids), "A column must have a cell a person.")

    def open(self, rows: Sequence[Cells]) -> Keys | None:
        """The keys, if these are the very cells of the roster's people, in its order."""
        rows = _labelled(rows)
        secret = _secret([column.label for column in self.columns], rows)
        keys = {}
        for column in self.columns:
            key = _masked(bytes.fromhex(column.lock), secret, column.label)
            if _tags(key, column.label, rows) != column.cells:
                return None
            keys[column.label] = key
        return keys

    def compare(self, later: "Roster", place: int) -> tuple[list[Column], list[Column]]:
        """The columns of both in which the person at this place is the same, and is not."""
        theirs = {column.label: column.cells[place] for column in later.columns}
        shared = [column for column in self.columns if column.label in theirs]
        return (
            [column for column in shared if column.cells[place] == theirs[column.label]],
            [column for column in shared if column.cells[place] != theirs[column.label]],
        )


def label_of(heading: str) -> str:
    """What a roster calls the column with this folded heading."""
    return digest_of(["heading", heading]).hex()[:_DIGITS]


def _labelled(rows: Sequence[Cells]) -> list[Cells]:
    labels = {heading: label_of(heading) for heading in headings_of(rows)}
    return [{labels[heading]: cell for heading, cell in cells.items()} for cells in rows]


def _secret(labels: list[str], rows: Sequence[Cells]) -> str:
    table = [[cells.get(label, "") for label in labels] for cells in rows]
    return digest_of([labels, table]).hex()


def _masked(key: bytes, secret: str, label: str) -> bytes:
    """The lock for a key, or the key for a lock."""
    mask = digest_of(["lock", secret, label])
    return bytes(one ^ other for one, other in zip(key, mask, strict=True))


def _tags(key: bytes, label: str, rows: Sequence[Cells]) -> tuple[str, ...]:
    # With the place in it, two people's equal cells do not look equal.
    return tuple(
        digest_of(["cell", key.hex(), place, cells.get(label, "")]).hex()[:_DIGITS]
        for place, cells in enumerate(rows)
    )
