"""A chain on parts of panels, which measures chances where the quotas are too tight for swaps.

A part with one seat vacant always loses a member. Any smaller part gains someone who fits, in
proportion to the weight that they add, or loses a member, at the weight `retreat`. So the chain
is reversible, passes between two parts in proportion to the larger one's weight, and can reach any
part by way of the empty one.

It never stands on a panel. On coming down to two vacancies it *finds* every panel that two people
would complete. A panel can be found from each of its pairs, which share its weight, and the worth
of a find is that share over how often the chain comes there. So each panel's expected worth is in
proportion to Π μ.
"""

from typing import NamedTuple

import numpy as np

from bylot.core.arrays import FloatArray, IntArray, WordArray
from bylot.core.canonical.coded import Coded
from bylot.core.canonical.randomness import word
from bylot.core.kernels import inner, kernel, lowest_bit
from bylot.planning.weights.vacancy_parameters import (
    Appeal,
    Board,
    Marks,
    avoiding,
    gain,
    left_by,
    moved,
    pack,
)

# Work is counted in ticks, and a step of the chain of swaps takes as long as this many.
_TICKS = 14
_GLANCE = 32  # Shortfalls are tallied at one turn in so many.
_ALL = ~np.uint64(0)
_ONE = np.uint64(1)
_SEATED, _WAIT, _KEPT = range(3)
_WORK, _PAIRING, _TURNS, _DEEP, _CHOICES, _GLANCES = range(6)
_WORTH, _DUE = range(2)


class VacancyGround(NamedTuple):
    """What all the chains of a walk share."""

    board: Board
    appeal: Appeal
    retreat: float
    thinning: int
    """Pairs are looked for at one in so many of the chances to do so."""


class Finds(NamedTuple):
    """Sums over a stretch of one chain. A *turn* is the loss of a member."""

    steps: float
    """The work, in steps of the chain of swaps."""
    worth: float
    seated: FloatArray
    """The worth of the finds in which each person has a seat."""
    pairing: float
    """The part of `steps` that went into finds."""
    turns: int
    deep: int
    """The turns that left more than two seats vacant."""
    choices: int
    """The people who fitted, over the other turns."""
    glances: int
    short: IntArray
    """The seats by which each value fell short of its minimum, over the glances."""


class _Room(NamedTuple):
    """What one chain changes."""

    members: IntArray
    counts: IntArray
    spare: IntArray
    free: WordArray
    """The people whose households have no seat."""
    marks: WordArray
    places: IntArray
    fitting: IntArray
    sums: FloatArray
    """Of the weights that `fitting` would add, so far."""
    clock: IntArray
    worths: FloatArray
    seated: FloatArray
    short: IntArray


class VacancyChain:
    """One chain, for a problem with at least three seats."""

    def __init__(self, coded: Coded, panel: IntArray, state: WordArray) -> None:
        part = panel[:-1]
        counts = coded.counts(part)
        claimed = np.bincount(coded.feature_of, np.maximum(counts, coded.low))
        spare = coded.size - claimed.astype(np.int64)
        full = counts >= coded.high
        short = counts < coded.low
        over = counts > coded.low
        marks = pack(np.array([full, short, over, spare[coded.feature_of] == 0]))[:, 0]
        marks[1] = ~marks[1]
        self._state = _apart(state)
        self._room = _Room(
            _apart(panel.astype(np.int64)),
            _apart(counts),
            _apart(spare),
            _apart(pack(~np.isin(coded.households, coded.households[part]))),
            _apart(marks),
            _apart(np.array([len(part), 0, 0], np.int64)),
            _apart(np.zeros(coded.people, np.int64)),
            _apart(np.zeros(coded.people)),
            _apart(np.zeros(6, np.int64)),
            _apart(np.zeros(2)),
            _apart(np.zeros(coded.people)),
            _apart(np.zeros(coded.values, np.int64)),
        )

    def advance(self, ground: VacancyGround, steps: int, spacing: float, out: IntArray) -> int:
        """Work for as long as so many swaps take, and keep a find for each `spacing` of worth.

        Return how many were kept. Those for which `out` has no room are passed over.
        """
        self._room.places[_KEPT] = 0
        _advance(ground, self._room, steps * _TICKS, spacing, out, self._state)
        return int(self._room.places[_KEPT])

    def finds(self) -> Finds:
        """What the chain has seen since this was last called."""
        room = self._room
        work, pairing, *counts = room.clock.tolist()
        worth = float(room.worths[_WORTH])
        seated = room.seated.copy()
        short = room.short.copy()
        room.clock[:] = room.seated[:] = room.short[:] = room.worths[_WORTH] = 0
        return Finds(work / _TICKS, worth, seated, pairing / _TICKS, *counts, short)  # type: ignore[call-arg]


def _apart(array: np.ndarray) -> np.ndarray:
    """A copy that shares no cache line with what another thread writes."""
    margin = np.zeros(16, array.dtype)
    return np.concatenate([margin, array, margin])[16:-16]


@kernel
def _advance(
    ground: VacancyGround, room: _Room, ticks: int, spacing: float, out: IntArray, state: WordArray
) -> None:
    board = ground.board
    members = room.members
    clock = room.clock
    size = len(room.members)
    marks = room.marks[0], room.marks[1], room.marks[2], room.marks[3]
    seated = room.places[_SEATED]
    end = clock[_WORK] + ticks
    while clock[_WORK] < end:
        bits = word(state)
        seat = ((bits >> np.uint64(32)) * np.uint64(seated)) >> np.uint64(32)
        leaving = np.uint64(members[seat])
        # Most turns take the same member back, so nothing is changed until that is ruled out.
        closed, met = left_by(board, leaving, marks)
        count, total, covered = _fitting(ground, room, board.housemates[leaving], closed, met)
        clock[_TURNS] += 1
        if seated == size - 1:
            clock[_CHOICES] += count
            if clock[_TURNS] % _GLANCE == 0:
                _glance(board, room)
            if count > 1 and covered == _ALL:
                room.places[_WAIT] += 1
                if room.places[_WAIT] >= ground.thinning:
                    room.places[_WAIT] = 0
                    _find(ground, room, seat, count, met, total, spacing, out)
        else:
            clock[_DEEP] += 1
        joining = _choose(room, count, total + (ground.retreat if seated > 1 else 0.0), bits)
        if seated == size - 1 and joining == np.int64(leaving):
            continue
        seated -= 1
        members[seat] = members[seated]
        marks = _move(board, room, leaving, -1, marks)
        while joining >= 0:
            members[seated] = joining
            seated = seated + 1
            marks = _move(board, room, np.uint64(joining), 1, marks)
            if seated == size - 1:
                break
            closed = marks[0] | marks[1] & marks[3]
            count, total, _ = _fitting(ground, room, room.free, closed, marks[1])
            joining = _choose(room, count, total + ground.retreat, word(state))
    room.places[_SEATED] = seated
    room.marks[0], room.marks[1], room.marks[2], room.marks[3] = marks


@inner
def _fitting(
    ground: VacancyGround, room: _Room, freed: WordArray, closed: np.uint64, met: np.uint64
) -> tuple[int, float, np.uint64]:
    """List who fits. Return their number and weight, and their values with those that are met."""
    board = ground.board
    count = np.uint64(0)
    total = 0.0
    covered = met
    for row in range(len(room.free)):
        people = (room.free[row] | freed[row]) & avoiding(board.without, row, closed)
        while people:
            person = np.uint64(64 * row) + lowest_bit(people)
            people &= people - _ONE
            total += gain(board, ground.appeal, person, met)
            covered |= board.of_person[person]
            room.fitting[count] = person
            room.sums[count] = total
            count += _ONE
    room.clock[_WORK] += 10 + 2 * len(room.free) + 5 * np.int64(count)
    return np.int64(count), total, covered  # type: ignore[return-value]


@inner
def _choose(room: _Room, count: int, total: float, bits: np.uint64) -> int:
    """One of those who fit, or −1 for what their weights leave of `total`."""
    drawn = float(np.int64(bits & np.uint64(0xFFFFFFFF))) * 2.0**-32 * total
    place = 0
    for other in range(count):
        place += room.sums[other] <= drawn
    return room.fitting[np.uint64(place)] if place < count else -1


@inner
def _move(board: Board, room: _Room, person: np.uint64, change: int, marks: Marks) -> Marks:
    for row in range(len(room.free)):
        room.free[row] ^= board.housemates[person, row]
    room.clock[_WORK] += 2 * board.codes.shape[1]
    return moved(board, person, change, room.counts, room.spare, marks)


@inner
def _glance(board: Board, room: _Room) -> None:
    room.clock[_GLANCES] += 1
    for value in range(len(room.counts)):
        room.short[value] += max(board.low[value] - room.counts[value], 0)


@inner
def _find(
    ground: VacancyGround,
    room: _Room,
    seat: np.uint64,
    count: int,
    met: np.uint64,
    total: float,
    spacing: float,
    out: IntArray,
) -> None:
    """Tally each panel that two of those who fit would make with all but one seat's member."""
    board = ground.board
    inverses = ground.appeal.inverses
    members = room.members
    leaving = members[seat]
    work = count * count // 2
    for place in range(1, count):
        one = np.uint64(room.fitting[place])
        for earlier in range(place):
            other = np.uint64(room.fitting[earlier])
            if met | board.of_person[one] | board.of_person[other] != _ALL:
                continue
            work += 2 * board.codes.shape[1]
            surplus = _completing(ground, room.counts, np.uint64(leaving), one, other)
            if surplus == 0:
                continue
            # Each pair's share of the panel is in proportion to its inverse weights.
            members[seat] = one
            members[len(members) - 1] = other
            singles = pairs = 0.0
            for member in members:
                pairs += singles * inverses[np.uint64(member)]
                singles += inverses[np.uint64(member)]
            _tally(room, surplus / (pairs * total), spacing, out)
            work += 10 + 2 * len(members)
    members[seat] = leaving
    room.clock[_WORK] += work
    room.clock[_PAIRING] += work


@inner
def _completing(
    ground: VacancyGround, counts: IntArray, leaving: np.uint64, one: np.uint64, other: np.uint64
) -> float:
    """The factors for the surplus that a pair adds, or 0 if it breaks a quota of its values."""
    board = ground.board
    factor = 1.0
    if board.households[one] == board.households[other]:
        return 0.0
    for feature in range(board.codes.shape[1]):
        old = np.uint64(board.codes[leaving, feature])
        first = np.uint64(board.codes[one, feature])
        second = np.uint64(board.codes[other, feature])
        # The counts with one of them seated, and then with both.
        before = counts[first] + 1 - (first == old)
        after = counts[second] + 1 - (second == old) + (first == second)
        if after > board.high[second] or after < board.low[second]:
            return 0.0
        if first != second and before < board.low[first]:
            return 0.0
        factor *= ground.appeal.surplus[first] if before > board.low[first] else 1.0
        factor *= ground.appeal.surplus[second] if after > board.low[second] else 1.0
    return factor


@inner
def _tally(room: _Room, worth: float, spacing: float, out: IntArray) -> None:
    for member in room.members:
        room.seated[np.uint64(member)] += worth
    room.worths[_WORTH] += worth
    due = room.worths[_DUE] + worth / spacing
    while due >= 1 and room.places[_KEPT] < len(out):
        for place in range(len(room.members)):
            out[room.places[_KEPT], place] = room.members[place]
        room.places[_KEPT] += 1
        due -= 1
    room.worths[_DUE] = due - np.floor(due)
