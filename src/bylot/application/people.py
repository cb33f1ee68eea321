"""What a shell shows of a person: id, name and values. Addresses and the like stay hidden."""

from __future__ import annotations

import bylot
from bylot.files.headings import columns_meaning

NAMES = ("name", "given name", "family name")


def name_columns(problem: bylot.Problem) -> list[int]:
    """The places of the pool's columns that hold names, apart from the column of ids."""
    places = columns_meaning(problem.columns, *NAMES)
    return [place for place in places if problem.columns[place] != problem.id_column]


def names(problem: bylot.Problem) -> list[str]:
    """Each person's name, which is empty if the pool has no column for it."""
    places = name_columns(problem)
    return [" ".join(row[place].strip() for place in places).strip() for row in problem.rows]


def ids_reveal_names(problem: bylot.Problem) -> bool:
    """Whether the ids, which are all that the public sees, would give people away."""
    named = columns_meaning([problem.id_column or ""], *NAMES)
    return bool(named) or all("@" in person for person in problem.ids)


def heading_reveals_people(heading: str) -> bool:
    """Whether a column of this heading says who someone is, or how to reach them."""
    personal = ("e-mail", "telephone", "birth date", "address", "house number", "postcode")
    return bool(columns_meaning([heading], *NAMES, *personal))
