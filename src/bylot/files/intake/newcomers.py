"""Matching a table of people to the pool, which gains those whom it lacks."""

from collections import Counter
from dataclasses import replace

import numpy as np

from bylot.core.arrays import IntArray
from bylot.core.canonical.folding import fold, fold_heading
from bylot.core.errors import InputError
from bylot.core.messages import Fault, Message
from bylot.core.problem import Problem
from bylot.core.spelling import trim
from bylot.files.intake.households import with_todays_households
from bylot.files.intake.identity import ID_HEADINGS, identify
from bylot.files.intake.people import find_people
from bylot.files.intake.values import FeatureColumn
from bylot.files.table import Row, Table, abridged, filled


def id_headings(problem: Problem) -> tuple[str, ...]:
    """The headings under which another table may give the ids of this pool."""
    return ID_HEADINGS if problem.id_column is None else (problem.id_column, *ID_HEADINGS)


def id_place_in(problem: Problem, table: Table) -> int:
    """Where the table gives the ids of this pool. Raises `InputError` if it does not."""
    faults: list[Fault] = []
    place = table.place_of_any(id_headings(problem), Message("purpose.ids"), faults)
    if place is None:
        raise InputError(*faults)
    return place


def join(problem: Problem, table: Table, notes: list[Fault]) -> tuple[Problem, list[str]]:
    """The pool with the table's other people after its own, and the ids of all in the table.

    An id is enough for someone in the pool. Anyone else needs their values and their address.
    """
    faults: list[Fault] = []
    id_place = id_place_in(problem, table)
    features = {
        name: FeatureColumn(
            table.places(name)[0],
            {code: quota for code, quota in enumerate(problem.quotas) if quota.feature == name},
        )
        for name in problem.features
        if table.places(name)
    }
    codes = np.empty((len(table.rows), len(features)), np.int64)
    for feature, column in enumerate(features.values()):
        codes[:, feature] = column.codes(table.rows)
    known = {fold(person): place for place, person in enumerate(problem.ids)}
    notes += table.notes
    places = _people(table, list(features.values()), codes, id_place, known, faults, notes)
    places, ids = identify(table, places, id_place, faults, notes)
    people = dict(zip(places, ids, strict=True))
    inside = {place: known[fold(id_)] for place, id_ in people.items() if fold(id_) in known}
    outside = [place for place in places if place not in inside]
    faults += _disagreements(problem, table, inside)
    needed = (*problem.features, *problem.household_columns)
    if outside and (lacking := [name for name in needed if len(table.places(name)) != 1]):
        strangers = [people[place] for place in outside]
        message = Message("unknown-id.newcomer", ids=strangers, lacking=lacking)
        faults.append(table.fault_of(message, table.numbers[outside[0]], id_place))
    for feature, column in enumerate(features.values()):
        faults += column.faults(table, outside, codes[outside, feature])
    if faults:
        raise InputError(*abridged(faults))
    ids = [problem.ids[inside[place]] if place in inside else people[place] for place in places]
    if outside:
        added = {people[place]: table.rows[place] for place in outside}
        problem = _extended(problem, table, id_place, added, codes[outside])
    return problem, ids


def _people(
    table: Table,
    features: list[FeatureColumn],
    codes: IntArray,
    id_place: int,
    known: dict[str, int],
    faults: list[Fault],
    notes: list[Fault],
) -> list[int]:
    """The places of the rows that are people. A known id is a person, however bare its row."""
    sure = {place for place, row in enumerate(table.rows) if fold(row[id_place]) in known}
    rest = [place for place in range(len(table.rows)) if place not in sure]
    others = replace(
        table,
        rows=[table.rows[place] for place in rest],
        numbers=[table.numbers[place] for place in rest],
    )
    found = find_people(others, features, codes[rest], id_place, faults, notes)
    return sorted(sure.union(rest[place] for place in found))


def _disagreements(problem: Problem, table: Table, inside: dict[int, int]) -> list[Fault]:
    """An id with other values than in the pool may be another person, as after renumbering."""
    pool = Table("", problem.columns, problem.rows, ())
    faults = []
    for name in (*problem.features, *problem.household_columns):
        for here, there in zip(table.places(name), pool.places(name), strict=False):
            for place, person in inside.items():
                cell = trim(table.rows[place][here])
                original = trim(pool.rows[person][there])
                if cell and fold(cell) != fold(original):
                    message = Message(
                        "differs.from-pool",
                        person=problem.ids[person],
                        cell=cell,
                        original=original,
                    )
                    faults.append(table.fault_of(message, table.numbers[place], here))
    return faults


def _extended(
    problem: Problem, table: Table, id_place: int, added: dict[str, Row], codes: IntArray
) -> Problem:
    """The pool with these people, and with any further columns that they fill."""
    columns = problem.columns
    rows = problem.rows or ((),) * len(problem.ids)
    if problem.id_column is None:
        columns = ("id", *columns)
        rows = tuple((person, *row) for person, row in zip(problem.ids, rows, strict=True))
    id_column = problem.id_column or "id"
    theirs = {key: place for place, key in enumerate(_keys(table.columns))}
    sources = [theirs.get(key) for key in _keys(columns)]
    sources[columns.index(id_column)] = id_place
    further = [
        place
        for place in range(len(table.columns))
        if place not in sources and filled(row[place] for row in added.values())
    ]
    columns += tuple(table.columns[place] for place in further)
    rows = (
        *(row + ("",) * len(further) for row in rows),
        *(
            tuple("" if at is None else row[at] for at in sources + further)
            for row in added.values()
        ),
    )
    households = np.append(problem.households, problem.households.max() + 1 + np.arange(len(added)))
    everyone = replace(
        problem,
        ids=(*problem.ids, *added),
        codes=np.concatenate([problem.codes, codes]),
        households=households,
        columns=columns,
        rows=rows,
        id_column=id_column,
    )
    return with_todays_households(everyone)


def _keys(columns: Row) -> list[tuple[str, int]]:
    """Each heading with its turn, so that repeated headings pair off in order."""
    seen: Counter[str] = Counter()
    keys = []
    for name in map(fold_heading, columns):
        keys.append((name, seen[name]))
        seen[name] += 1
    return keys
