"""Turn a distribution over columns into a lottery's equally likely lines (procedure-rounding.md).

FROZEN. The lines that a distribution, their number and a stream give may never change. That fixes
the order of all arithmetic and of all random choices. Each constant is marked *frozen* if it
decides a line, and *speed only* if it cannot.

Read `round_to_lines`, then `rounding_copies` for the section "Lines for each column", and then the
rest of this module for "People for each line".
"""

import numpy as np

from bylot.core.arrays import FloatArray, IntArray, WordArray
from bylot.core.canonical.randomness import below
from bylot.core.errors import InternalError
from bylot.core.kernels import kernel
from bylot.core.progress import Run
from bylot.procedure.rounding_copies import TASK, round_copies

_SEATS_A_CALL = 2_000_000  # Speed only: the seats dealt between looks at Ctrl-C.
_CHECK_TOLERANCE = 1e-6  # In lines, for rounding error in the last check. It decides no line.


def round_to_lines(
    columns: IntArray,
    shares: FloatArray,
    profiles: IntArray,
    lines: int,
    state: WordArray,
    run: Run,
) -> IntArray:
    """Return a list of panels in which each person's share is close to their chance.

    Parameters
    ----------
    columns : IntArray
        One row for each column: the profiles of its k seats, in rising order.
    shares : FloatArray
        Each column's probability.
    profiles : IntArray
        Each person's profile.
    lines : int
        M, the number of panels.
    state : WordArray
        The stream for all the choices.
    run : Run
        For progress and the time limit.

    Returns
    -------
    IntArray
        M rows of k people, each in rising order.

    Notes
    -----
    A person with the chance π is on M × π lines on average over the stream, since `round_copies`
    keeps each column's expected lines and `_deal` treats a profile's people alike. On every stream
    they are on M × π ± k lines. `round_copies` proves that, and it is checked here.
    """
    size = columns.shape[1]
    if lines * size == 0:
        return np.empty((lines, size), np.int64)
    columns = np.ascontiguousarray(columns, np.int64)
    sizes = np.bincount(profiles)

    total = np.cumsum(shares)[-1]  # Unlike NumPy's `sum`, a running sum has only one order.
    wanted = shares / total * lines
    copies = round_copies(columns, wanted, sizes, state, run)
    column_of_line = np.repeat(np.arange(len(columns)), copies)
    if len(column_of_line) != lines:
        raise InternalError("Rounding gave the wrong number of lines. Please report this.")

    _shuffle(column_of_line, state)
    panels = _people_for_lines(columns, column_of_line, profiles, sizes, state, run)

    seats = np.bincount(columns.ravel(), np.repeat(wanted, size), len(sizes))
    due = seats[profiles] / sizes[profiles]
    had = np.bincount(panels.ravel(), minlength=len(profiles))
    if not np.abs(had - due).max() <= size + _CHECK_TOLERANCE:
        raise InternalError("Rounding moved someone's chance too far. Please report this.")
    return panels


@kernel
def _shuffle(items: IntArray, state: WordArray) -> None:
    """Step 1: Fisher and Yates's shuffle, from the first place up."""
    for place in range(len(items)):
        other = place + below(state, len(items) - place)
        items[place], items[other] = items[other], items[place]


def _people_for_lines(
    columns: IntArray,
    column_of_line: IntArray,
    profiles: IntArray,
    sizes: IntArray,
    state: WordArray,
    run: Run,
) -> IntArray:
    """Step 2, a block of lines at a time."""
    lines = len(column_of_line)
    size = columns.shape[1]
    decks = np.argsort(profiles, kind="stable")
    deck_starts = np.append(0, np.cumsum(sizes))
    dealt = np.zeros(len(sizes), np.int64)
    panels = np.empty((lines, size), np.int64)
    block = max(1, _SEATS_A_CALL // size)
    for done in range(0, lines, block):
        run.report(TASK, done, lines)
        part = panels[done : done + block]
        _deal(columns[column_of_line[done : done + block]], deck_starts, decks, dealt, part, state)
        part.sort(axis=1)
    return panels


@kernel
def _deal(
    columns: IntArray,
    deck_starts: IntArray,
    decks: IntArray,
    dealt: IntArray,
    out: IntArray,
    state: WordArray,
) -> None:
    """Give each profile's seats to its people in rounds, each round in a new random order.

    Parameters
    ----------
    columns : IntArray
        The column of each line.
    deck_starts, decks : IntArray
        Profile p's deck of people is ``decks[deck_starts[p] : deck_starts[p + 1]]``.
    dealt : IntArray
        How many at the front of each deck have had a seat in this round.
    out : IntArray
        Receives the people of each line.
    state : WordArray
        The stream.

    Notes
    -----
    A round seats each of a profile's s people once. So their numbers of lines differ by at most 1,
    and each is within (s − 1) ÷ s of their mean. Every choice is uniform among those who may be
    seated, so nobody is favoured.
    """
    for line in range(len(out)):
        column = columns[line]
        filled = 0  # The profile's seats on this line so far.
        for seat in range(len(column)):
            profile = column[seat]
            filled = filled + 1 if seat > 0 and profile == column[seat - 1] else 0
            size = deck_starts[profile + 1] - deck_starts[profile]
            place = deck_starts[profile] + dealt[profile]
            # If a round ended within this line, the `filled − dealt` people whom it put on the line
            # are at the back of the deck. They are out of reach, so nobody is seated twice.
            other = place + below(state, size - max(dealt[profile], filled))
            decks[place], decks[other] = decks[other], decks[place]
            out[line, seat] = decks[place]
            dealt[profile] = (dealt[profile] + 1) % size
