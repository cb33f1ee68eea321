"""Warnings on how the problem of a plan or a record differs from today's reading of its files."""

from collections import Counter
from collections.abc import Iterator

from bylot.core.canonical.fingerprint import Fingerprint
from bylot.core.canonical.folding import fold
from bylot.core.errors import InputError
from bylot.core.messages import Fault, Message
from bylot.core.problem import Problem
from bylot.core.quotas import Quota
from bylot.files.table import stored_text

_ABOUT_UNREAD_CELLS = ("left-out", "hidden-rows")


def notes_on_reading(used: Problem, today: Problem | InputError) -> tuple[Fault, ...]:
    """The notes on the reading that is `used`, and warnings of all that it lost or misread."""
    if used is today:
        return used.notes
    if isinstance(today, InputError):
        refusals = (
            Fault.of(Message("misread.refused", reason=one.message), one.file, one.row, one.column)
            for one in today.faults
        )
        return (*used.notes, *refusals)
    if not Fingerprint.of(used).differences(Fingerprint.of(today)):
        return today.notes
    found = [*_about_quotas(used, today), *_about_people(used, today)]
    unread = (note for note in today.notes if note.code in _ABOUT_UNREAD_CELLS)
    notes = (*used.notes, *unread, *map(Fault.of, found or [Message("misread.other")]))
    return tuple(dict.fromkeys(notes))


def notes_on_households(stated: Problem, today: Problem) -> list[Fault]:
    """Where a plan's households are not those that today's rule gives the same people."""
    alone_then = _alone(stated)
    alone_today = _alone(today)
    kinds = {
        "misread.apart": alone_then - alone_today,
        "misread.together": alone_today - alone_then,
    }
    notes = []
    for key, differing in kinds.items():
        if people := [person for person in today.ids if person in differing]:
            notes.append(Fault.of(Message(key, count=len(people), people=people)))
    return notes


def _alone(problem: Problem) -> set[str]:
    households = problem.households.tolist()
    sizes = Counter(households)
    return {one for one, home in zip(problem.ids, households, strict=True) if sizes[home] == 1}


def _about_quotas(used: Problem, today: Problem) -> Iterator[Message]:
    then = _by_name(used)
    now = _by_name(today)
    if lost := [_name(quota) for key, quota in now.items() if key not in then]:
        yield Message("misread.lost-quotas", count=len(lost), quotas=lost)
    if added := [_name(quota) for key, quota in then.items() if key not in now]:
        yield Message("misread.false-quotas", quotas=added)
    pairs = ((quota, now[key]) for key, quota in then.items() if key in now)
    changes = [
        Message(
            "misread.bound", quota=_name(old), low=old.min, high=old.max, min=new.min, max=new.max
        )
        for old, new in pairs
        if (old.min, old.max) != (new.min, new.max)
    ]
    if changes:
        yield Message("misread.bounds", changes=changes)


def _about_people(used: Problem, today: Problem) -> Iterator[Message]:
    needed = (today.id_column, *today.household_columns, *today.features)
    places = [place for place, heading in enumerate(today.columns) if heading in needed]
    cells = (row[place] for row in today.rows for place in places)
    if (cell := next((cell for cell in cells if stored_text(cell) != cell), None)) is not None:
        yield Message("misread.formats", shown=cell, stored=stored_text(cell))
    if len(used.ids) < len(today.ids):
        read = {frozenset(map(fold, row)) - {""} for row in used.rows}
        lost = [
            person
            for person, row in zip(today.ids, today.rows, strict=True)
            if {fold(stored_text(cell)) for cell in row} - {""} not in read
        ]
        count = len(today.ids) - len(used.ids)
        named = Message("misread.named", people=lost) if len(lost) == count else ""
        yield Message("misread.lost-people", count=count, total=len(today.ids), named=named)


def _by_name(problem: Problem) -> dict[tuple[str, str], Quota]:
    return {(fold(quota.feature), fold(quota.value)): quota for quota in problem.quotas}


def _name(quota: Quota) -> str:
    return quota.name
