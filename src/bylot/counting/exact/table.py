"""Count panels with the table that a `Schedule` lays out.

Entries are 64-bit words. A larger count is found modulo several coprime numbers, one pass each,
and put together by the Chinese remainder theorem. A small table holds Python integers instead.
"""

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bylot.core.progress import Run
from bylot.counting.exact.schedule import Schedule

WORD = 2**64
TASK = "counting-panels"

Move = tuple[dict[int, int], int]
"""A shift along some axes, and the number of ways to make it."""
Windows = dict[int, tuple[int, int]]
"""The least and most seats along some axes."""


def count_by_table(schedule: Schedule, run: Run) -> int:
    """Return the number of valid panels, by dynamic programming over the layers.

    Notes
    -----
    T[z] is the number of ways to choose people from the layers so far who give the axes the seats
    z. A layer of h alike households, each with m people who have the values w, turns it into::

        T'[z] = sum over d of C(h, d) * m**d * T[z - d * w]

    A layer of one household with several parts seats nobody, or one of the m people of one part.

    This is the recurrence for identical pool members in section 3.1 of de Azevedo and Gölz,
    "Maximally Random Sortition", run forwards and with households. Sorting the layers by one
    feature is from the same section.
    """
    if schedule.moduli == 0:
        return _one_pass(schedule, None, 0, run)
    count = 0
    product = 1
    for done in range(schedule.moduli):
        modulus = 2**schedule.modulus_bits - 1 if done else WORD
        while math.gcd(modulus, product) > 1:
            modulus -= 2
        residue = _one_pass(schedule, modulus, done, run)
        count += product * ((residue - count) * pow(product, -1, modulus) % modulus)
        product *= modulus
    return count


def _one_pass(schedule: Schedule, modulus: int | None, passes_done: int, run: Run) -> int:
    """The count modulo `modulus`. The subtotals' axes are numbered after the values'."""
    problem = schedule.problem
    done = float(passes_done)
    passes = max(schedule.moduli, 1)
    table = _Table(modulus, lambda: run.report(TASK, done, passes))
    unclosed = np.ones(problem.values, np.bool_)
    for layer, work in enumerate(schedule.work.tolist()):
        least = schedule.least[layer]
        most = schedule.most[layer]
        values = np.flatnonzero(schedule.tracked & unclosed)
        windows = {value: (int(least[value]), int(most[value])) for value in values.tolist()}
        if not table.advance(list(_moves(schedule, layer)), windows):
            return 0
        for value in np.flatnonzero(schedule.tracked & (schedule.last == layer)).tolist():
            unclosed[value] = False
            feature = int(problem.feature_of[value])
            fewest, largest = table.window(value)
            moves = [({value: -seats}, 1) for seats in range(fewest, largest + 1)]
            windows = {value: (0, 0)}
            if schedule.has_subtotal[feature]:
                subtotal = problem.values + feature
                others = unclosed & (problem.feature_of == feature)
                for shift, _ in moves:
                    shift[subtotal] = -shift[value]
                lowest = problem.size - int(problem.high[others].sum())
                highest = problem.size - int(problem.low[others].sum())
                windows[subtotal] = (lowest, highest)
            if not table.advance(moves, windows):
                return 0
        done += work
    return sum(table.entries.ravel().tolist())


def _moves(schedule: Schedule, layer: int) -> Iterator[Move]:
    """The ways to give a layer some seats."""
    layers = schedule.layers
    room = schedule.most[layer] - (schedule.least[layer - 1] if layer else 0)
    households = int(layers.households[layer])
    yield {}, 1
    for part in range(*np.searchsorted(layers.layer_of, [layer, layer + 1])):
        values = layers.codes[part]
        members = int(layers.members[part])
        ways = 1
        axes = values[schedule.tracked[values]].tolist()
        for seats in range(1, min(households, int(room[values].min())) + 1):
            ways = ways * (households - seats + 1) // seats * members
            yield dict.fromkeys(axes, seats), ways


class _Table:
    """Numbers of ways, by seats along each axis. An axis of length 1 takes no dimension."""

    def __init__(self, modulus: int | None, report: Callable[[], None]) -> None:
        self.entries: NDArray[Any] = np.ones((), np.uint64 if modulus else object)
        self._axes: list[int] = []
        self._windows: Windows = {}
        self._modulus = modulus
        self._largest = 1
        self._report = report

    def window(self, axis: int) -> tuple[int, int]:
        return self._windows.get(axis, (0, 0))

    def advance(self, moves: list[Move], limits: Windows) -> bool:
        """Become the sum of the moved tables, cut to the limits. False if nothing is left."""
        moving = {axis for shift, _ in moves for axis in shift}
        windows = {}
        for axis in {*moving, *self._windows, *limits}:
            steps = [shift.get(axis, 0) for shift, _ in moves] if axis in moving else [0]
            low, high = self.window(axis)
            low += min(steps)
            high += max(steps)
            least, most = limits.get(axis, (low, high))
            windows[axis] = (max(low, least), min(high, most))
        if any(low > high for low, high in windows.values()):
            return False

        # With the moving axes first, every shift adds long contiguous runs.
        lengths = {axis: high - low + 1 for axis, (low, high) in windows.items()}
        front = sorted(moving, key=lambda axis: (lengths[axis], axis))
        back = [axis for axis in self._axes if axis not in moving]
        old = self._arranged(front, back, windows)
        if self._modulus is not None:
            moves = [(shift, ways % self._modulus) for shift, ways in moves]
            self._make_room(old, self._modulus, sum(ways for _, ways in moves))
        shape = [lengths[axis] for axis in front + back]
        new = np.zeros((*shape[: len(front)], old.shape[-1]), old.dtype)
        for shift, ways in moves:
            self._report()
            source = []
            target = []
            for axis in front:
                low, high = self.window(axis)
                least, most = windows[axis]
                low += shift.get(axis, 0)
                high += shift.get(axis, 0)
                start = max(low, least)
                stop = max(min(high, most) + 1, start)
                source.append(slice(start - low, stop - low))
                target.append(slice(start - least, stop - least))
            moved = old[tuple(source)]
            into = new[tuple(target)]
            into += moved if ways == 1 else moved * ways

        self._axes = [axis for axis, length in zip(front + back, shape, strict=True) if length > 1]
        self.entries = new.reshape([length for length in shape if length > 1])
        self._windows = {axis: window for axis, window in windows.items() if window != (0, 0)}
        return True

    def _arranged(self, front: list[int], back: list[int], windows: Windows) -> NDArray[Any]:
        """The entries with a dimension for each front axis, then one for the cut back axes."""
        cuts = [slice(None)] * len(self._axes)
        for axis in back:
            least, most = windows[axis]
            low, _ = self.window(axis)
            cuts[self._axes.index(axis)] = slice(least - low, most - low + 1)
        order = [self._axes.index(axis) for axis in front + back if axis in self._axes]
        kept = self.entries[tuple(cuts)] if cuts else self.entries
        entries = np.ascontiguousarray(kept.transpose(order))
        lengths = [high - low + 1 for low, high in map(self.window, front)]
        return entries.reshape([*lengths, -1])

    def _make_room(self, entries: NDArray[Any], modulus: int, growth: int) -> None:
        """Reduce the entries if growing would overflow, which modulo 2^64 does no harm."""
        if modulus == WORD:
            return
        if self._largest * growth >= WORD:
            # NumPy divides by a constant several times faster than it takes a remainder.
            multiples = entries // modulus
            multiples *= modulus
            entries -= multiples
            self._largest = modulus - 1
        self._largest *= growth
