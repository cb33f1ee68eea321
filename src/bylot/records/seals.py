"""Digests that tie each further column of a pool, such as its names, to the ids.

Specification: record-format.md, "The seal". The digests are keyed by everyone's values, which every
verifier has and no record shows. So the public cannot find a column's cells by guessing them.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from bylot.core.canonical.digests import digest_of, digest_of_integers
from bylot.core.canonical.folding import fold
from bylot.core.canonical.form import canonical_form
from bylot.core.problem import Problem
from bylot.files.intake.details import detail_columns
from bylot.procedure.plan import SealedColumn
from bylot.records.cells import (
    People,
    cells_of,
    feature_headings,
    headings_of,
    identifying_headings,
)

Seal = tuple[SealedColumn, ...]


class Comparison(NamedTuple):
    """The columns of a seal, by how they stand in some table of the same people."""

    same: list[SealedColumn]
    lacking: list[SealedColumn]
    moved: list[SealedColumn]
    """They have the same cells, under other ids."""
    changed: list[SealedColumn]

    @property
    def differing(self) -> list[SealedColumn]:
        return self.moved + self.changed


def seal_of(problem: Problem) -> Seal:
    """The seal of every column that has a cell, apart from the ids and the features."""
    people = cells_of(problem)
    headings = headings_of(people.values())
    others = sorted(headings - feature_headings(problem, headings))
    if not others:
        return ()
    key = _key(problem)
    names = name_headings(problem)
    identifying = identifying_headings(problem, people)
    return tuple(
        SealedColumn(
            heading,
            "name" if heading in names else "detail" if heading in identifying else "other",
            *_digests(key, heading, people),
        )
        for heading in others
    )


def compare(seal: Seal, problem: Problem) -> Comparison:
    """Set a seal beside the pool of a problem that fits its fingerprint."""
    found = Comparison([], [], [], [])
    if not seal:
        return found
    people = cells_of(problem)
    given = headings_of(people.values())
    key = _key(problem)
    for column in seal:
        if column.heading not in given:
            found.lacking.append(column)
            continue
        by_id, in_order = _digests(key, column.heading, people)
        if by_id == column.by_id:
            found.same.append(column)
        else:
            (found.moved if in_order == column.sorted else found.changed).append(column)
    return found


def without_copy(columns: Seal, problem: Problem, among: Iterable[str]) -> list[SealedColumn]:
    """Those sealed columns whose cells the pool has under none of the headings `among`."""
    people = cells_of(problem)
    key = _key(problem)

    def is_copy(heading: str, column: SealedColumn) -> bool:
        cells = {person: {column.heading: own.get(heading, "")} for person, own in people.items()}
        return _digests(key, column.heading, cells)[0] == column.by_id

    others = list(among)
    return [one for one in columns if not any(is_copy(heading, one) for heading in others)]


def headings(columns: Iterable[SealedColumn], *kinds: str) -> list[str]:
    """The headings of these columns, or of those that are of one of these kinds."""
    return [column.heading for column in columns if column.kind in kinds or not kinds]


def _key(problem: Problem) -> str:
    return digest_of_integers(np.array([-1]), canonical_form(problem).coded.codes).hex()


def _digests(key: str, heading: str, people: People) -> Sequence[str]:
    cells = [people[person].get(heading, "") for person in sorted(people)]
    texts = "\n".join(cells), "\n".join(sorted(cells))  # No folded cell has a line feed.
    return [digest_of(["seal", key, heading, text]).hex() for text in texts]


def name_headings(problem: Problem) -> set[str]:
    """The folded headings of the columns that hold people's names."""
    columns = problem.columns
    id_place = columns.index(problem.id_column) if problem.id_column in columns else None
    features = feature_headings(problem, columns)
    places = [place for place, heading in enumerate(columns) if heading in features]
    # In the order of the ids, so that the order of the rows does not matter.
    rows = [row for _, row in sorted(zip(map(fold, problem.ids), problem.rows, strict=True))]
    return {fold(columns[place]) for place in detail_columns(columns, rows, id_place, places).names}
