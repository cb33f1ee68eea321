"""Valid panels as the solutions of an integer program."""

import numpy as np

from bylot.core.arrays import IntArray
from bylot.core.canonical.coded import Coded
from bylot.core.progress import Run
from bylot.solver.highs import MOST_NODES, Program, solve


class PanelModel:
    """The integer program whose variable x[p] is the seats that go to the people of profile p.

    People share a profile when they have the same values and `marks`, and are either all alone
    in their households or all in the same one.

    Attributes
    ----------
    profile_of : ndarray of int
        Each person's profile.
    program : Program
        It has no costs. x[p] is at most the profile's people, or 1 in a shared household. The
        rows are, in this order::

            for each value v:           low[v] <= sum of x[p] over the profiles with v <= high[v]
            the seats:                  sum of x[p] = size
            for each shared household:  sum of x[p] over its profiles <= 1
    """

    def __init__(self, coded: Coded, marks: IntArray | None = None) -> None:
        self.coded = coded
        _, homes, members = np.unique(coded.households, return_inverse=True, return_counts=True)
        shared = members > 1
        shared_home = np.where(shared, np.cumsum(shared) - 1, -1)[homes]

        marks = np.zeros(coded.people, np.int64) if marks is None else marks
        keys = np.column_stack([coded.codes, marks, shared_home])
        self._people = np.lexsort(keys.T)
        keys = keys[self._people]
        self._starts = np.flatnonzero(np.diff(keys, axis=0, prepend=-2).any(axis=1))
        self._sizes = np.diff(self._starts, append=coded.people)
        self.profile_of = np.empty(coded.people, np.int64)
        self.profile_of[self._people] = np.repeat(np.arange(len(self._sizes)), self._sizes)
        firsts = self._people[self._starts]
        codes = coded.codes[firsts]
        home = shared_home[firsts]

        seats_row = np.full(len(home), coded.values)
        entries = np.column_stack([codes, seats_row, coded.values + 1 + home])
        present = np.column_stack([np.ones((len(home), coded.features + 1), np.bool_), home >= 0])
        households = np.ones(shared.sum(), np.int64)
        self.program = Program(
            costs=np.zeros(len(home)),
            most=np.where(home >= 0, 1, self._sizes),
            rows=entries[present],
            columns=np.nonzero(present)[0],
            factors=np.ones(present.sum(), np.int64),
            low=np.concatenate([coded.low, [coded.size], np.zeros_like(households)]),
            high=np.concatenate([coded.high, [coded.size], households]),
        )

    def members(self, seats: IntArray) -> IntArray:
        """The sorted people who result from giving each profile's seats to its first people."""
        place = np.arange(self.coded.people) - np.repeat(self._starts, self._sizes)
        return np.sort(self._people[place < np.repeat(seats, self._sizes)])

    def panel(self, seats: IntArray) -> IntArray:
        """The `members`, rechecked to be a valid panel."""
        panel = self.members(seats)
        self.coded.recheck(panel[None, :])
        return panel


def find_panel(coded: Coded, run: Run, nodes: int = MOST_NODES) -> IntArray | None:
    """Some valid panel, always the same one, or None when it is proved that there is none.

    The panel is not random. Raises `UndecidedError` when the search runs out of nodes, and
    `TimeLimitError` at the run's deadline.
    """
    model = PanelModel(coded)
    seats = solve(model.program, run, "checking-the-quotas", nodes)
    return None if seats is None else model.panel(seats)
