"""An explicit distribution: its checks, one draw, and its rounding to a lottery's lines."""

import math
from collections import Counter

from auditor.bits import Stream, add, digest
from auditor.rules import require


class Distribution:
    def __init__(self, problem, law):
        self.columns = law["columns"]
        self.shares = law["shares"]
        self.key = digest(["explicit", problem.code().hex(), law])
        profiles = problem.profiles()
        able = [person for person in problem.people if profiles[person] not in law["excluded"]]
        self.decks = {}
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

    def draw(self, seed):
        stream = Stream(self.key, "try", seed, 0)
        panel = []
        for profile, seats in Counter(self.columns[stream.choose(self.shares, 1.0)]).items():
            deck = list(self.decks[profile])
            for filled in range(seats):
                _swap(deck, filled, stream.below(len(deck) - filled))
            panel += deck[:seats]
        return panel

    def lines(self, count, seed):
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
        lines = []
        for column in order:
            lines.append([])
            for seat, profile in enumerate(column):
                deck = decks[profile]
                place = places[profile]
                filled = column[:seat].count(profile)
                _swap(deck, place, stream.below(len(deck) - max(place, filled)))
                lines[-1].append(deck[place])
                places[profile] = (place + 1) % len(deck)
        return lines

    def _round(self, x, stream):
        """Move the fractions `x` to about 0 or 1. A vector maps each column in play to a number."""
        first, *waiting = x
        levers = {"line": {first: 1.0}}
        free = set()

        def over(vector, profile):
            return add(vector[c] for c in vector for own in self.columns[c] if own == profile)

        def stake(profile):
            seats = sum(self.columns[column].count(profile) for column in levers["line"])
            return (seats - 1) / len(self.decks[profile]), profile

        while waiting or len(levers["line"]) > 1:
            if waiting:
                entering = waiting.pop(0)
                for lever in levers.values():
                    lever[entering] = 0.0
                d = {column: -pace for column, pace in levers["line"].items()}
                for profile in self.columns[entering]:
                    d = _less(d, 1.0, levers[profile]) if profile in levers else d
                d[entering] = 1.0
            else:
                owner = min(levers.keys() - {"line"}, key=stake)
                d = levers.pop(owner)
                free.add(owner)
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


def _move(x, d, stream):
    def nearest(sign):
        moving = [column for column in d if abs(d[column]) > 2.0**-24]
        return min(((1 - x[c] if d[c] * sign > 0 else x[c]) / abs(d[c]), c) for c in moving)

    (a, front) = nearest(1)
    (b, rear) = nearest(-1)
    length, settled = (a, front) if a == 0 or stream.coin(b / (a + b)) else (-b, rear)
    for column in d:
        x[column] = min(max(x[column] + length * d[column], 0.0), 1.0)
    return settled


def _divided(vector, divisor):
    return {column: pace / divisor for column, pace in vector.items()}


def _less(vector, multiple, other):
    return {column: pace - multiple * other[column] for column, pace in vector.items()}


def _swap(items, place, distance):
    items[place], items[place + distance] = items[place + distance], items[place]
