"""How many lines each column gets (procedure-rounding.md, "Lines for each column").

FROZEN, like `rounding`. This is Beck and Fiala's rounding, with random moves that keep every
expectation. NumPy is used for integers and for single operations on floats. Sums of floats are in
kernels, where their order is fixed.
"""

import numpy as np

from bylot.core.arrays import FloatArray, IntArray, WordArray
from bylot.core.canonical.randomness import coin
from bylot.core.kernels import kernel
from bylot.core.progress import Run

TASK = "rounding-to-lines"

# Both are frozen. They tell a true 0 from rounding error, in a direction whose largest entry is 1,
# and keep that error from being divided by. The final check of the bound does not depend on them.
_LEAST_EFFECT = 2.0**-20  # Step 2: a smaller effect on a profile's seats counts as none.
_LEAST_SPEED = 2.0**-24  # Step 3: a column that moves more slowly cannot end a move.

_NONE = -1  # The slot of a column that is not active, and the row of a profile that is not basic.
_LINES_ROW = 0  # The row of the basis vector that adds a line.


def round_copies(
    columns: IntArray, wanted: FloatArray, sizes: IntArray, state: WordArray, run: Run
) -> IntArray:
    """Round each column's lines up or down, keeping their sum and each one's expectation.

    Parameters
    ----------
    columns : IntArray
        One row for each column: the profiles of its k seats.
    wanted : FloatArray
        Each column's lines before rounding. Their sum is whole.
    sizes : IntArray
        s, the number of people of each profile.
    state : WordArray
        The stream.
    run : Run
        For progress and the time limit.

    Returns
    -------
    IntArray
        Each column's whole number of lines.

    Notes
    -----
    The fractional parts x move until each is 0 or 1. Every move has a mean of 0 (see `_move`), and
    changes neither Σ x nor the seats of any *constrained* profile. All profiles begin constrained,
    and one is *released* only when no such move is left.

    **Nobody moves by more than k lines.** When a profile is released, let it have w seats in the F
    columns that are still active. Each x changes by less than 1, so its seats change by at most w.
    Dealing adds at most (s − 1) ÷ s, so each of its people moves by at most (w + s − 1) ÷ s lines.
    The basic profile for which that is least is the one released. No move is left, so there are F
    independent constraints: Σ x and F − 1 basic profiles. The active columns have kF seats.

    - If F > k + 1, some basic profile has w ≤ kF ÷ (F − 1) < k + 1. So (w + s − 1) ÷ s ≤ k.
    - If F ≤ k + 1 and k ≥ 2, let r = Σ x, which is whole and is kept. A column gives a person at
      most one line, so the rounding moves them by at most min(r, F − r) ≤ k − 1, and dealing by
      less than 1.
    - If F = 2 and k = 1, a profile in both columns would repeat the constraint on Σ x. So w = 1.
    """
    whole = np.floor(wanted)
    fractions = wanted - whole
    fractional = np.flatnonzero(fractions > 0)
    if len(fractional):
        rounder = _Rounder(columns[fractional], fractions[fractional], sizes)
        while rounder.entered < len(fractional) or rounder.active > 1:
            run.report(TASK, rounder.entered - rounder.active, len(fractional))
            rounder.step(state)
        # Σ x is whole, so the last active x is 0 or 1 like the rest, but for rounding error.
        whole[fractional] += rounder.fractions > 0.5
    return whole.astype(np.int64)


class _Rounder:
    """The fractions, and Gauss-Jordan elimination that finds the directions in which they may move.

    Columns enter one at a time. One is *active* from then until it is fixed at 0 or 1, and has a
    *slot* meanwhile. Between steps there are as many *basis vectors* as active columns, each a
    change of their fractions. One adds a line. Each of the others adds a seat for one constrained
    profile, which is called *basic*. None changes the quantity that another stands for, so together
    they are the inverse of the matrix of those constraints.
    """

    def __init__(self, columns: IntArray, fractions: FloatArray, sizes: IntArray) -> None:
        self.fractions = fractions
        self._columns = columns
        self._sizes = sizes
        self._seats = np.bincount(columns.ravel(), minlength=len(sizes))  # In unfixed columns.
        self._constrained = self._seats > 0
        # A slot for each profile's constraint, one for the lines' and one for a column that enters.
        slots = min(len(columns), int(self._constrained.sum()) + 2)
        self._basis = np.zeros((slots, slots))
        self._profile_of_row = np.zeros(slots, np.int64)
        self._row_of = np.full(len(sizes), _NONE, np.int64)
        self._slot_of = np.full(len(columns), _NONE, np.int64)
        # The first column is active from the start, and raising it adds a line.
        self.entered = 1
        self.active = 1
        self._slot_of[0] = 0
        self._basis[_LINES_ROW, 0] = 1.0

    def step(self, state: WordArray) -> None:
        """Make a direction. It makes one more profile basic, or else it fixes one column."""
        # Step 1. The direction keeps the number of lines and the seats of every basic profile.
        direction = self._enter() if self.entered < len(self._columns) else self._release()
        direction /= np.abs(direction).max()

        # Step 2. It must keep the seats of the other constrained profiles too.
        effects = np.zeros(len(self._sizes))
        _add_effects(self._columns, self._slot_of, direction, effects)
        effects[~self._constrained | (self._row_of != _NONE)] = 0.0
        profile = int(np.abs(effects).argmax())
        if abs(effects[profile]) > _LEAST_EFFECT:
            self._make_basic(profile, direction / effects[profile])
        else:
            column = _move(self.fractions, self._slot_of, direction, state)  # Step 3.
            self._fix(column, direction)  # Step 4.

    def _enter(self) -> FloatArray:
        """The direction that raises the next column, while the basis vectors make up for it."""
        column = self.entered
        slot = self.active
        self.entered += 1
        self.active += 1
        self._slot_of[column] = slot
        self._basis[:slot, slot] = 0.0
        direction: FloatArray = -self._basis[_LINES_ROW, : self.active]
        for row in self._row_of[self._columns[column]].tolist():
            if row != _NONE:
                direction -= self._basis[row, : self.active]
        direction[slot] = 1.0
        return direction

    def _release(self) -> FloatArray:
        """Release the basic profile with the least (w − 1) ÷ s, and return its basis vector."""
        basic = np.flatnonzero(self._row_of != _NONE)
        profile = basic[((self._seats[basic] - 1) / self._sizes[basic]).argmin()]
        row = self._row_of[profile]
        direction: FloatArray = self._basis[row, : self.active].copy()
        # The last row fills the gap.
        last = self.active - 1
        self._basis[row] = self._basis[last]
        self._profile_of_row[row] = self._profile_of_row[last]
        self._row_of[self._profile_of_row[row]] = row
        self._row_of[profile] = _NONE
        self._constrained[profile] = False
        return direction

    def _make_basic(self, profile: int, vector: FloatArray) -> None:
        """Add a vector that gives the profile one seat, and stop the others changing its seats."""
        last = self.active - 1
        column_of_seat = np.flatnonzero(self._columns == profile) // self._columns.shape[1]
        slots = self._slot_of[column_of_seat]
        _eliminate(self._basis, last, slots[slots != _NONE], vector)
        self._basis[last, : self.active] = vector
        self._profile_of_row[last] = profile
        self._row_of[profile] = last

    def _fix(self, column: int, direction: FloatArray) -> None:
        """Stop every basis vector changing this column, and give its slot to the last one."""
        slot = self._slot_of[column]
        last = self.active - 1
        _eliminate(self._basis, last, np.array([slot]), direction / direction[slot])
        self._basis[:last, slot] = self._basis[:last, last]
        self._slot_of[self._slot_of == last] = slot
        self._slot_of[column] = _NONE
        self.active = last
        self._seats -= np.bincount(self._columns[column], minlength=len(self._sizes))


@kernel
def _add_effects(
    columns: IntArray, slot_of: IntArray, direction: FloatArray, effects: FloatArray
) -> None:
    """Add up how fast each profile's seats change along the direction."""
    for column in range(len(columns)):
        if slot_of[column] != _NONE:
            speed = direction[slot_of[column]]
            for profile in columns[column]:
                effects[profile] += speed


@kernel
def _eliminate(basis: FloatArray, rows: int, slots: IntArray, pivot: FloatArray) -> None:
    """Bring each row's sum over `slots` to 0, with a multiple of `pivot`, whose own sum is 1."""
    for row in range(rows):
        vector = basis[row]
        total = 0.0
        for slot in slots:
            total += vector[slot]
        if total != 0.0:
            for slot in range(len(pivot)):
                vector[slot] -= total * pivot[slot]


@kernel
def _move(fractions: FloatArray, slot_of: IntArray, direction: FloatArray, state: WordArray) -> int:
    """Move along the direction or against it until a fraction is 0 or 1, and return its column.

    Notes
    -----
    There is room for a length a ahead and b behind. The move is +a with probability b ÷ (a + b),
    and otherwise −b. Its mean is (ab − ba) ÷ (a + b) = 0, so each fraction keeps its expectation.

    Neither length is over 1, so clipping takes at most `_LEAST_SPEED` from a column that was too
    slow to be looked at, and only rounding error from any other.
    """
    ahead = np.inf
    behind = np.inf
    column_ahead = 0
    column_behind = 0
    for column in range(len(fractions)):
        if slot_of[column] != _NONE and abs(direction[slot_of[column]]) > _LEAST_SPEED:
            speed = direction[slot_of[column]]
            to_one = (1.0 - fractions[column]) / abs(speed)
            to_zero = fractions[column] / abs(speed)
            room_ahead = to_one if speed > 0 else to_zero
            room_behind = to_zero if speed > 0 else to_one
            if room_ahead < ahead:
                ahead = room_ahead
                column_ahead = column
            if room_behind < behind:
                behind = room_behind
                column_behind = column
    forwards = ahead == 0.0 or coin(state, behind / (ahead + behind))
    length = ahead if forwards else -behind
    for column in range(len(fractions)):
        if slot_of[column] != _NONE:
            moved = fractions[column] + length * direction[slot_of[column]]
            fractions[column] = min(max(moved, 0.0), 1.0)
    return column_ahead if forwards else column_behind
