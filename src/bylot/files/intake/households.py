"""Who shares a household."""

from collections.abc import Sequence

import numpy as np

from bylot.core.arrays import IntArray
from bylot.core.canonical.folding import fold
from bylot.core.messages import Fault, Message
from bylot.files.table import Table, likewise


def find_households(
    table: Table, people: Sequence[int], places: Sequence[int], notes: list[Fault]
) -> IntArray:
    """A number for each person, equal where all these columns agree and are not all blank."""
    households = np.arange(len(people), dtype=np.int64)
    if not places:
        return households
    firsts: dict[tuple[str, ...], int] = {}
    vague = []
    for person, row in enumerate(people):
        address = tuple(fold(table.rows[row][place]) for place in places)
        if any(address):
            first = firsts.setdefault(address, person)
            households[person] = first
            if first != person and not address[0]:
                vague.append(table.numbers[row])
    if vague:
        message = Message("vague-address", likewise=likewise(vague))
        notes.append(table.fault_of(message, vague[0], places[0]))
    return households
