"""A table, and the descent of it. See "A table" and "Descent" in procedure-tries.md."""

import itertools
import math
import struct
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

from auditor.bits import TICKETS, Stream, add
from auditor.cells import Cell, Seating, Setting
from auditor.rules import require

BATCH = 520
SEATS = None
"""The value of the seats axis, which everyone has."""


Counts = tuple[int, ...]
"""One for each axis."""
WeightsOf = Callable[[Cell], list[float]]


class State(NamedTuple):
    """What a table knows of a try before a layer."""

    row: int
    """The seats of the current sorting value."""
    counts: Counts
    marks: frozenset[int | None]
    """The followed households that have a seat."""


class Option(NamedTuple):
    cell: Cell
    seats: int
    weight: float


class Layer(NamedTuple):
    options: list[Option]
    sorting: int | None
    home: int | None
    """The household, if it is followed."""


def up(number: float) -> float:
    """A single-precision number that is a little larger, unless it is 0."""
    if number == 0:
        return 0.0
    raised = max(number * (1 + 2.0**-22), 2.0**-120)
    (single,) = struct.unpack("f", struct.pack("f", raised))
    return float(single)


def times(a: float, b: float) -> float:
    """a ⊗ b: a product that is 0 only if a factor is."""
    return max(a * b, 2.0**-1000) if a and b else 0.0


class Table:
    """Layers of options, with an entry for each state before each layer and at the end."""

    def __init__(
        self, setting: Setting, cells: list[Cell], axes: list[list[int]], weights_of: WeightsOf
    ) -> None:
        self.setting = setting
        problem = setting.problem
        self.settled, self.implied = setting.settled(axes)
        self.axes: list[tuple[int | None, int]] = [(SEATS, setting.plan["seats_modulus"])]
        self.axes += [(value, modulus) for value, modulus in axes]
        self.low: dict[int | None, int] = dict(enumerate(problem.low))
        self.low[SEATS] = problem.seats
        self.high: dict[int | None, int] = dict(enumerate(problem.high))
        self.high[SEATS] = problem.seats
        self.lengths = [modulus or self.high[value] + 1 for value, modulus in self.axes]
        units = itertools.groupby(cells, lambda cell: setting.unit[cell.people[0]])
        self.layers = [self._layer(list(group), weights_of) for _, group in units]
        self.homes = [layer.home for layer in self.layers]
        self.shift = cache(self._shift)
        self.shares = cache(self._shares)
        self._fill()

    def _layer(self, cells: list[Cell], weights_of: WeightsOf) -> Layer:
        setting = self.setting
        cell = cells[0]
        person = cell.people[0]
        home = setting.problem.homes[person]
        sorting = setting.sorting[person]
        if setting.apart[person]:
            ws = [setting.w[member.people[0]] for member in cells]
            options = [Option(cell, 0, 1 / (1 + add(ws)))]
            options += [Option(one, 1, w / (1 + add(ws))) for one, w in zip(cells, ws, strict=True)]
        else:
            highs = [self.high[value] for value, _ in self.axes if value in cell.values]
            reach = min(len(cell.people), self.high[SEATS], self.high[sorting], *highs)
            weights = weights_of(cell)[: reach + 1]
            options = [Option(cell, y, weight) for y, weight in enumerate(weights)]
        return Layer(options, sorting, home if home in setting.followed else None)

    def _states(self, number: int) -> Iterator[State]:
        """All those of a layer, whether or not a try can meet them."""
        rows = 1
        open_: set[int | None] = set()
        if number < len(self.layers) and (sorting := self.layers[number].sorting) is not None:
            earlier = [layer for layer in self.layers[:number] if layer.sorting == sorting]
            rows += min(sum(layer.options[-1].seats for layer in earlier), self.high[sorting])
            open_ = set(self.homes[:number]) & set(self.homes[number:]) - {None}
        sets = [
            frozenset(s) for n in range(len(open_) + 1) for s in itertools.combinations(open_, n)
        ]
        counts = itertools.product(*map(range, self.lengths))
        return itertools.starmap(State, itertools.product(range(rows), counts, sets))

    def _shift(self, counts: Counts, values: tuple[int, ...], seats: int) -> Counts:
        moved = []
        for count, (value, modulus) in zip(counts, self.axes, strict=True):
            count += seats if value is SEATS or value in values else 0
            moved.append(count % modulus if modulus else count)
        return tuple(moved)

    def _moves(self, number: int, state: State) -> Iterator[tuple[float, float, State, float]]:
        """Each option's weight, closing factor, next state and next entry (0 if it is void)."""
        options, sorting, home = self.layers[number]
        closes = number + 1 == len(self.layers) or self.layers[number + 1].sorting != sorting
        for cell, seats, weight in options:
            row, counts, marks = state
            closing = 1.0
            twice = seats and home in marks
            row += seats if sorting is not None else 0
            if sorting is not None and closes:
                closing = self.setting.g(sorting, row)
                row = 0
            if home is not None:
                marks = marks | {home} if seats else marks
                marks = marks if home in self.homes[number + 1 :] else marks - {home}
            after = State(row, self.shift(counts, cell.values, seats), marks)
            entry = 0.0 if twice or not closing else self.entries[number + 1].get(after, 0.0)
            yield weight, closing, after, entry

    def _end_weight(self, counts: Counts) -> float:
        """The product of g over the axes and the implied values, at a state of the end."""
        setting = self.setting
        feature_of = self.setting.problem.feature_of
        z = {}
        for count, (value, modulus) in zip(counts, self.axes, strict=True):
            seats = self.low[value] + (count - self.low[value]) % modulus if modulus else count
            if value is not None:
                z[value] = seats
            elif seats != self.high[SEATS]:
                return 0.0
        loads = [1, 8 << setting.lanes]
        halves = [1.0, 1.0]
        for axis in sorted(range(len(counts)), key=lambda axis: -self.lengths[axis]):
            half = loads[1] < loads[0]
            value, _ = self.axes[axis]
            loads[half] *= self.lengths[axis]
            if value is not None:
                halves[half] = times(halves[half], setting.g(value, z[value]))
        end_weight = times(*halves)
        for value in self.implied:
            others = sum(z[other] for other in z if feature_of[other] == feature_of[value])
            end_weight = times(end_weight, setting.g(value, self.high[SEATS] - others))
        return end_weight

    def _fill(self) -> None:
        """Work out each state's entry, which bounds the weight of all the ways on from it."""
        end = len(self.layers)
        weights = {state: self._end_weight(state.counts) for state in self._states(end)}
        largest = max(weights.values())
        require(not 0 < largest < 2.0**-200, "the factors are too extreme for the table")
        self.scales = {end: 2.0 ** (100 - math.frexp(largest)[1])}
        self.final = {state: weights[state] * self.scales[end] for state in weights}
        self.entries = {end: {state: up(self.final[state]) for state in weights}}
        for number in reversed(range(end)):
            scale = 1.0
            largest = max(self.entries[number + 1].values())
            while number < end - 1 and 0 < largest * scale < 2.0**99:
                scale *= 2
            self.scales[number] = scale
            self.entries[number] = {}
            for state in self._states(number):
                moves = self._moves(number, state)
                terms = (
                    max(w * closing * scale, 2.0**-800) * entry for w, closing, _, entry in moves
                )
                self.entries[number][state] = up(add(terms))
        self.start = State(0, (0,) * len(self.axes), frozenset())
        self.mantissa, exponent = math.frexp(self.entries[0][self.start])
        self.exponent = exponent - sum(math.frexp(scale)[1] - 1 for scale in self.scales.values())

    def _shares(self, number: int, state: State | None) -> Sequence[tuple[float, State | None]]:
        """Each option's share, and the state that it leads to. A lost try's state is None."""
        if state is None:
            return [(0.0, None)] * len(self.layers[number].options)
        scale = self.scales[number]
        unit = TICKETS / self.entries[number][state]
        (weight, closing, after, entry), *others = self._moves(number, state)
        shares = [(weight * scale * entry * unit * closing, after)]
        return shares + [
            (w * scale * closing * entry * unit, to) for w, closing, to, entry in others
        ]

    def descend(self, tries: list[int], stream: Stream) -> dict[int, Seating]:
        """The seating of each of these tries that goes on."""
        seatings: dict[int, Seating] = {}
        for first in range(0, len(tries), BATCH):
            seatings |= self._batch(tries[first : first + BATCH], stream)
        return seatings

    def _batch(self, tries: list[int], stream: Stream) -> dict[int, Seating]:
        states: dict[int, State | None] = dict.fromkeys(tries, self.start)
        seatings: dict[int, Seating] = {one: [] for one in tries}
        for number, layer in enumerate(self.layers):
            tickets = {one: stream.ticket() for one in tries}
            shares = {one: self.shares(number, states[one]) for one in tries}
            states = dict.fromkeys(tries)
            for option, (cell, seats, _) in enumerate(layer.options):
                offered = tickets
                tickets = {}
                for one, ticket in offered.items():
                    share, after = shares[one][option]
                    won, rest = stream.offer(ticket, share)
                    if won:
                        states[one] = after
                        seatings[one] += [(cell, seats)] if seats else []
                    elif rest is not None:
                        tickets[one] = rest
        return {
            one: seatings[one]
            for one, state in states.items()
            if state is not None
            and sum(seats for _, seats in seatings[one]) == self.high[SEATS]
            and stream.coin(self.final[state] / self.entries[len(self.layers)][state])
        }
