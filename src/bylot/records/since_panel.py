"""What an organiser should hear, before a replacement, of changes since the panel was saved."""

from collections.abc import Iterator

from bylot.core.canonical.folding import fold_heading
from bylot.core.errors import InputError
from bylot.core.messages import Fault, Message
from bylot.core.problem import Problem
from bylot.records.sitting import Sitting


def remarks_since(pool: Problem, sitting: Sitting) -> Iterator[Message]:
    """Raises `InputError` if a reserve whom the assembly's rules now leave out could be seated."""
    record = None if sitting.tables is None else sitting.tables.record
    if record is None:
        return
    before = record.problem
    if before.size != pool.size:
        yield Message("other-size", before=before.size, size=pool.size)
    then = set(map(fold_heading, before.household))
    now = set(map(fold_heading, pool.household_columns))
    if then and now and then != now:
        yield Message("other-household", before=before.household, now=pool.household_columns)

    members = _outside(pool, sitting, sitting.members)
    if 2 * len(members) > len(sitting.members):  # The pool is a list of those who remained.
        return
    reserves = _outside(pool, sitting, sitting.reserves)
    if reserves and pool.rules:
        raise InputError(Fault.of(Message("reserve-left-out", people=reserves)))
    if members or reserves:
        yield Message("not-in-pool.kept", people=members + reserves)


def _outside(pool: Problem, sitting: Sitting, people: list[int]) -> list[str]:
    """Those who are known only from the panel's tables, by the ids that `withdrew` takes."""
    shown = {new: old for old, new in sitting.recognition.renamed.items()}
    ids = sitting.ids(place for place in people if place >= len(pool.ids))
    return [shown.get(person, person) for person in ids]
