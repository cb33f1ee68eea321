"""What the pages show of a person: id, name and values. Addresses and the like stay off them."""

from __future__ import annotations

import re
from collections.abc import Collection

import bylot
from bylot.web.schema import Member

_NAME_COLUMN = re.compile(r"(first|last|given|family|full|fore|sur)?[ _-]?names?", re.IGNORECASE)


def names(problem: bylot.Problem) -> list[str]:
    """Each person's name, which is empty if the pool has no column for it."""
    places = [
        place
        for place, title in enumerate(problem.columns)
        if _NAME_COLUMN.fullmatch(title.strip()) and title != problem.id_column
    ]
    return [" ".join(row[place].strip() for place in places).strip() for row in problem.rows]


def exposure(problem: bylot.Problem) -> tuple[bylot.Fault, ...]:
    """A warning if ids, which are all that the public sees, would give people away."""
    named = _NAME_COLUMN.fullmatch((problem.id_column or "").strip())
    if not named and not all("@" in person for person in problem.ids):
        return ()
    message = (
        "Warning: the ids look like names or e-mail addresses. The record, the report and the "
        "screen for the projector show them, so for a public draw use ids that say nothing."
    )
    return (bylot.Fault("telling-ids", message),)


def members(
    problem: bylot.Problem, ids: Collection[str], new: Collection[str] = ()
) -> tuple[Member, ...]:
    """These people, in the pool's order."""
    wanted = set(ids)
    return tuple(
        Member(person, name, tuple(problem.quotas[code].value for code in codes), person in new)
        for person, name, codes in zip(problem.ids, names(problem), problem.codes, strict=True)
        if person in wanted
    )
