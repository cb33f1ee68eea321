"""How many lines each column gets: Beck and Fiala's rounding, made fair on average.

The columns' fractions move, by fair bets, along directions that change no held profile's seats.
A profile is let go only when no such direction is left. NumPy is used for integers and for single
operations on floats; sums of floats are in kernels, where their order is fixed.
"""

import numpy as np

from bylot.core.arrays import FloatArray, IntArray, WordArray
from bylot.core.canonical.randomness import coin
from bylot.core.kernels import kernel
from bylot.core.progress import Run

TASK = "rounding-to-lines"

_NOISE = 2.0**-20  # A smaller effect of a direction is taken for rounding error.
_STILL = 2.0**-24  # A column that moves more slowly cannot end a move.


def round_copies(
    columns: IntArray, wanted: FloatArray, sizes: IntArray, state: WordArray, run: Run
) -> IntArray:
    """Round each of `wanted` up or down, keeping their sum and each one's expectation.

    `sizes` counts each profile's people.
    """
    whole = np.floor(wanted)
    fractions = wanted - whole
    loose = np.flatnonzero(fractions > 0)
    if len(loose):
        board = _Board(columns[loose], fractions[loose], sizes)
        while board.entered < len(loose) or board.count > 1:
            run.report(TASK, board.entered - board.count, len(loose))
            board.step(state)
        whole[loose] += board.fractions > 0.5
    return whole.astype(np.int64)


class _Board:
    """The columns in play, each in a slot, and as many levers.

    A lever is a change of their fractions. Lever 0 adds one line, and each other lever adds one
    seat for the profile that owns it. None changes what another lever stands for.
    """

    def __init__(self, columns: IntArray, fractions: FloatArray, sizes: IntArray) -> None:
        self.fractions = fractions
        self.entered = 1
        self.count = 1
        self._columns = columns
        self._sizes = sizes
        self._seats = np.bincount(columns.ravel(), minlength=len(sizes))
        self._held = self._seats > 0
        most = min(len(columns), int(self._held.sum()) + 2)
        self._levers = np.zeros((most, most))
        self._owners = np.zeros(most, np.int64)
        self._lever_of = np.full(len(sizes), -1, np.int64)
        self._slot_of = np.full(len(columns), -1, np.int64)
        self._levers[0, 0] = 1.0
        self._slot_of[0] = 0

    def step(self, state: WordArray) -> None:
        """Make a direction. It becomes a profile's lever, or else it settles one column."""
        direction = self._enter() if self.entered < len(self._columns) else self._let_go()
        direction /= np.abs(direction).max()
        effects = np.zeros(len(self._sizes))
        _add_effects(self._columns, self._slot_of, direction, effects)
        effects[~self._held | (self._lever_of >= 0)] = 0.0
        profile = int(np.abs(effects).argmax())
        if abs(effects[profile]) > _NOISE:
            self._give(profile, direction / effects[profile])
        else:
            self._settle(_move(self.fractions, self._slot_of, direction, state), direction)

    def _enter(self) -> FloatArray:
        """The direction that raises the next column while the levers make up for it."""
        column = self.entered
        slot = self.count
        self.entered = column + 1
        self.count = slot + 1
        self._slot_of[column] = slot
        self._levers[:slot, slot] = 0.0
        direction: FloatArray = -self._levers[0, : slot + 1]
        for lever in self._lever_of[self._columns[column]].tolist():
            if lever >= 0:
                direction -= self._levers[lever, : slot + 1]
        direction[slot] = 1.0
        return direction

    def _let_go(self) -> FloatArray:
        """The lever of the profile whose people have the least at stake."""
        owners = np.flatnonzero(self._lever_of >= 0)
        last = self.count - 1
        profile = owners[((self._seats[owners] - 1) / self._sizes[owners]).argmin()]
        lever = self._lever_of[profile]
        direction: FloatArray = self._levers[lever, : self.count].copy()
        self._levers[lever] = self._levers[last]
        self._owners[lever] = self._owners[last]
        self._lever_of[self._owners[lever]] = lever
        self._lever_of[profile] = -1
        self._held[profile] = False
        return direction

    def _give(self, profile: int, lever: FloatArray) -> None:
        last = self.count - 1
        slots = self._slot_of[np.flatnonzero(self._columns == profile) // self._columns.shape[1]]
        _cancel(self._levers, last, slots[slots >= 0], lever)
        self._levers[last, : self.count] = lever
        self._owners[last] = profile
        self._lever_of[profile] = last

    def _settle(self, column: int, direction: FloatArray) -> None:
        slot = self._slot_of[column]
        last = self.count - 1
        _cancel(self._levers, last, np.array([slot]), direction / direction[slot])
        self._levers[:last, slot] = self._levers[:last, last]
        self._slot_of[self._slot_of == last] = slot
        self._slot_of[column] = -1
        self.count = last
        self._seats -= np.bincount(self._columns[column], minlength=len(self._sizes))


@kernel
def _add_effects(
    columns: IntArray, slot_of: IntArray, direction: FloatArray, effects: FloatArray
) -> None:
    for column in range(len(columns)):
        if slot_of[column] >= 0:
            pace = direction[slot_of[column]]
            for profile in columns[column]:
                effects[profile] += pace


@kernel
def _cancel(levers: FloatArray, count: int, slots: IntArray, unit: FloatArray) -> None:
    """Take from each lever the multiple of `unit` that leaves its sum over `slots` at 0."""
    for row in range(count):
        lever = levers[row]
        total = 0.0
        for slot in slots:
            total += lever[slot]
        if total != 0.0:
            for slot in range(len(unit)):
                lever[slot] -= total * unit[slot]


@kernel
def _move(fractions: FloatArray, slot_of: IntArray, direction: FloatArray, state: WordArray) -> int:
    """Go forwards or back, by a fair bet, until a fraction is 0 or 1. Returns its column."""
    ahead = np.inf
    behind = np.inf
    front = 0
    rear = 0
    for column in range(len(fractions)):
        if slot_of[column] >= 0 and abs(direction[slot_of[column]]) > _STILL:
            pace = direction[slot_of[column]]
            up = (1.0 - fractions[column]) / abs(pace)
            down = fractions[column] / abs(pace)
            forwards, back = (up, down) if pace > 0 else (down, up)
            if forwards < ahead:
                ahead = forwards
                front = column
            if back < behind:
                behind = back
                rear = column
    onwards = ahead == 0.0 or coin(state, behind / (ahead + behind))
    length = ahead if onwards else -behind
    for column in range(len(fractions)):
        if slot_of[column] >= 0:
            moved = fractions[column] + length * direction[slot_of[column]]
            fractions[column] = min(max(moved, 0.0), 1.0)
    return front if onwards else rear
