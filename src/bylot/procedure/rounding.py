"""Turn a distribution over columns into a list of equally likely panels.

docs/fairness.md specifies each step and proves the bound. Lotteries are replayed on other
machines, so every sum is taken in a stated order, and a change here is a new procedure.
"""

import numpy as np

from bylot.core.arrays import FloatArray, IntArray, WordArray
from bylot.core.canonical.randomness import below
from bylot.core.errors import InternalError
from bylot.core.kernels import kernel
from bylot.core.progress import Run
from bylot.procedure.rounding_copies import TASK, round_copies

_SLICE = 2_000_000  # Seats dealt between looks at Ctrl-C.


def round_to_lines(
    columns: IntArray,
    shares: FloatArray,
    profiles: IntArray,
    lines: int,
    state: WordArray,
    run: Run,
) -> IntArray:
    """`lines` sorted panels, in which each person's share is within k/`lines` of their chance.

    Each column is a sorted row of k profiles, and `profiles` has each person's. On average over
    the stream, a person's share of the lines is their chance.
    """
    size = columns.shape[1]
    sizes = np.bincount(profiles)
    panels = np.empty((lines, size), np.int64)
    if panels.size == 0:
        return panels
    columns = np.ascontiguousarray(columns, np.int64)
    wanted = shares / np.cumsum(shares)[-1] * lines  # A running sum has only one order.
    order = np.repeat(np.arange(len(columns)), round_copies(columns, wanted, sizes, state, run))
    if len(order) != lines:
        raise InternalError("Rounding gave the wrong number of lines. Please report this.")
    _shuffle(order, state)

    people = np.argsort(profiles, kind="stable")
    firsts = np.append(0, np.cumsum(sizes))
    dealt = np.zeros(len(sizes), np.int64)
    step = max(1, _SLICE // size)
    for done in range(0, lines, step):
        run.report(TASK, done, lines)
        part = panels[done : done + step]
        _deal(columns[order[done : done + step]], firsts, people, dealt, part, state)
        part.sort(axis=1)

    seats = np.bincount(columns.ravel(), np.repeat(wanted, size), len(sizes))
    had = np.bincount(panels.ravel(), minlength=len(profiles))
    if not np.abs(had - seats[profiles] / sizes[profiles]).max() <= size + 1e-6:
        raise InternalError("Rounding moved someone's chance too far. Please report this.")
    return panels


@kernel
def _shuffle(order: IntArray, state: WordArray) -> None:
    for place in range(len(order)):
        other = place + below(state, len(order) - place)
        order[place], order[other] = order[other], order[place]


@kernel
def _deal(
    columns: IntArray,
    firsts: IntArray,
    people: IntArray,
    dealt: IntArray,
    out: IntArray,
    state: WordArray,
) -> None:
    """Give each profile's seats to its people in rounds, each round in a new random order.

    `people` is sorted by profile, `firsts` is where each starts, and `dealt` counts those at its
    front who have had a seat in this round.
    """
    for row in range(len(out)):
        column = columns[row]
        taken = 0
        for seat in range(len(column)):
            profile = column[seat]
            taken = taken + 1 if seat > 0 and profile == column[seat - 1] else 0
            size = firsts[profile + 1] - firsts[profile]
            place = firsts[profile] + dealt[profile]
            # If a round ended within this line, those already on it are at the back.
            other = place + below(state, size - max(dealt[profile], taken))
            people[place], people[other] = people[other], people[place]
            out[row, seat] = people[place]
            dealt[profile] = (dealt[profile] + 1) % size
