"""An explicit distribution: its checks, one draw, and its rounding to a lottery's lines.

See "Explicit distributions" in procedure.md.
"""

import math
from collections import Counter
from typing import TypeVar

from auditor.bits import Stream, add, digest
from auditor.problems import Panel, Problem
from auditor.rules import Json, require

Item = TypeVar("Item")
Vector = dict[int, float]
"""A number for each column in play."""

LINE = -1
"""In place of a profile: the owner of the lever that keeps the number of lines."""


class Distribution:
    """Columns of profiles, each with a share of the probability."""

    def __init__(self, problem: Problem, law: Json) -> None:
        self.columns: list[list[int]] = law["columns"]
        self.shares: list[float] = law["shares"]
        self.key = digest(["explicit", problem.code().hex(), law])
        profiles = problem.profiles()
        able = [person for person in problem.people if profiles[person] not in law["excluded"]]
        self.decks: dict[int, list[int]] = {}
        rest = problem.without([], set(problem.people).difference(able))
        for person, profile in zip(able, rest.profiles(), strict=True):
            self.decks.setdefault(profile, []).append(person)

        require(len(self.columns) == len(self.shares), "a column lacks a share")
        require(all(0 < share <= 1 for share in self.shares), "a share is out of range")
        require(abs(math.fsum(self.shares) - 1) < 1e-9, "the shares do not sum to 1")
        for column in self.columns:
            require(len(column) == problem.seats and column == sorted(column), "a column is amiss")
            decks = [self.decks.get(profile, [])[:n] for profile, n in Counter(column).items()]
            panel = [person for deck in decks for person in deck]
            require(problem.is_valid(panel), "a column is not a valid panel")

    def draw(self, seed: str) -> Panel:
        """A column by its share, and then its profiles' people uniformly."""
        stream = Stream(self.key, "try", seed, 0)
        panel: Panel = []
        for profile, seats in Counter(self.columns[stream.choose(self.shares, 1.0)]).items():
            deck = list(self.decks[profile])
            for filled in range(seats):
                _swap(deck, filled, stream.below(len(deck) - filled))
            panel += deck[:seats]
        return panel

    def lines(self, count: int, seed: str) -> list[Panel]:
        """Each column on its share of the lines, rounded at random, and people dealt in turn."""
        stream = Stream(self.key, "rounding", seed, 0)
        total = add(self.shares)
        wanted = [share / total * count for share in self.shares]
        copies = [math.floor(lines) for lines in wanted]
        fractions = {c: wanted[c] - copies[c] for c in range(len(wanted)) if wanted[c] > copies[c]}
        if fractions:
            self._round(fractions, stream)
        for column, fraction in fractions.items():
            copies[column] += fraction > 0.5

        order = [column for column, n in zip(self.columns, copies, strict=True) for _ in range(n)]
        for place in range(count):
            _swap(order, place, stream.below(count - place))
        decks = {profile: list(deck) for profile, deck in self.decks.items()}
        places = dict.fromkeys(decks, 0)
        lines: list[Panel] = []
        for profiles in order:
            lines.append([])
            for seat, profile in enumerate(profiles):
                deck = decks[profile]
                place = places[profile]
                filled = profiles[:seat].count(profile)
                _swap(deck, place, stream.below(len(deck) - max(place, filled)))
                lines[-1].append(deck[place])
                places[profile] = (place + 1) % len(deck)
        return lines

    def _round(self, x: Vector, stream: Stream) -> None:
        """Move the fractions `x` to about 0 or 1, keeping the mean of each."""
        first, *waiting = x
        levers = {LINE: {first: 1.0}}
        free: set[int] = set()

        def over(vector: Vector, profile: int) -> float:
            return add(vector[c] for c in vector for own in self.columns[c] if own == profile)

        def stake(profile: int) -> tuple[float, int]:
            seats = sum(self.columns[column].count(profile) for column in levers[LINE])
            return (seats - 1) / len(self.decks[profile]), profile

        while waiting or len(levers[LINE]) > 1:
            if waiting:
                entering = waiting.pop(0)
                for lever in levers.values():
                    lever[entering] = 0.0
                d = {column: -pace for column, pace in levers[LINE].items()}
                for profile in self.columns[entering]:
                    d = _less(d, 1.0, levers[profile]) if profile in levers else d
                d[entering] = 1.0
            else:
                released = min(levers.keys() - {LINE}, key=stake)
                d = levers.pop(released)
                free.add(released)
            d = _divided(d, max(map(abs, d.values())))

            effects = {p: over(d, p) for p in self.decks if p not in free and p not in levers}
            owner = max(effects, key=lambda profile: abs(effects[profile]), default=None)
            if owner is not None and abs(effects[owner]) > 2.0**-20:
                u = _divided(d, effects[owner])
                levers = {key: _less(lever, over(lever, owner), u) for key, lever in levers.items()}
                levers[owner] = u
            else:
                settled = _move(x, d, stream)
                u = _divided(d, d[settled])
                levers = {key: _less(lever, lever[settled], u) for key, lever in levers.items()}
                for lever in levers.values():
                    del lever[settled]


def _move(x: Vector, d: Vector, stream: Stream) -> int:
    """Go along d or against it, with a mean of 0, until a column is settled. Returns it."""

    def nearest(sign: int) -> tuple[float, int]:
        moving = [column for column in d if abs(d[column]) > 2.0**-24]
        return min(((1 - x[c] if d[c] * sign > 0 else x[c]) / abs(d[c]), c) for c in moving)

    a, front = nearest(1)
    b, rear = nearest(-1)
    forwards = a == 0 or stream.coin(b / (a + b))
    length = a if forwards else -b
    for column in d:
        x[column] = min(max(x[column] + length * d[column], 0.0), 1.0)
    return front if forwards else rear


def _divided(vector: Vector, divisor: float) -> Vector:
    return {column: pace / divisor for column, pace in vector.items()}


def _less(vector: Vector, multiple: float, other: Vector) -> Vector:
    return {column: pace - multiple * other[column] for column, pace in vector.items()}


def _swap(items: list[Item], place: int, distance: int) -> None:
    items[place], items[place + distance] = items[place + distance], items[place]
