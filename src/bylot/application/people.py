"""What a shell shows of a person: id, name and values. Addresses and the like stay hidden."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import bylot
from bylot.files.headings import columns_meaning, has_word
from bylot.files.intake.details import NAMES, detail_columns
from bylot.files.table import Row


class PersonalColumns(NamedTuple):
    """The places of the columns that say who someone is, and how to reach them."""

    name: list[int]
    contact: list[int]
    """E-mail and telephone."""
    street: list[int]
    postcode: list[int]


def personal_columns(headings: Row, rows: Sequence[Row]) -> PersonalColumns:
    """A heading may be a form's question. Cells alone never make a column one of names."""
    found = detail_columns(headings, rows, None, ())
    name = [] if found.names_guessed else found.names
    if not columns_meaning(headings, *NAMES):  # A later question may ask for someone else's name.
        name = [place for place in name if not has_word(headings[place], "address")]
        halves = [_first_with(headings, name, half) for half in ("given name", "family name")]
        name = sorted({*halves[0], *halves[1]}) if all(halves) else name[:1]
    postcode = columns_meaning(headings, "postcode")
    postcode = postcode or _first_with(headings, range(len(headings)), "postcode")
    return PersonalColumns(
        name=name,
        contact=sorted({*columns_meaning(headings, "e-mail"), *found.emails, *found.telephones}),
        street=[place for place in found.address if place not in postcode],
        postcode=postcode,
    )


def _first_with(headings: Row, places: Sequence[int], meaning: str) -> list[int]:
    return [place for place in places if has_word(headings[place], meaning)][:1]


def name_columns(problem: bylot.Problem) -> list[int]:
    """The places of the pool's columns that hold names, apart from the column of ids."""
    places = personal_columns(problem.columns, problem.rows).name
    return [place for place in places if problem.columns[place] != problem.id_column]


def names(problem: bylot.Problem) -> list[str]:
    """Each person's name, which is empty if the pool has no column for it."""
    places = name_columns(problem)
    return [" ".join(row[place].strip() for place in places).strip() for row in problem.rows]


def ids_reveal_names(problem: bylot.Problem) -> bool:
    """Whether the ids, which are all that the public sees, would give people away."""
    named = _asks_for(problem.id_column or "", *NAMES)
    return named or all("@" in person for person in problem.ids)


def heading_reveals_people(heading: str) -> bool:
    """Whether a column of this heading says who someone is, or how to reach them."""
    personal = ("e-mail", "telephone", "birth date", "address", "house number", "postcode")
    return _asks_for(heading, *NAMES, *personal)


def _asks_for(heading: str, *meanings: str) -> bool:
    is_usual = bool(columns_meaning([heading], *meanings))
    return is_usual or any(has_word(heading, meaning) for meaning in meanings)
