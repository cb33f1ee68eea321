"""One stage of splitting, and its rejection bound. See "Splitting" in procedure-tries.md."""

import math
from collections.abc import Iterable

from auditor.bits import Stream, add
from auditor.cells import Cell, Seating, Setting


def share_out(seating: Seating, place: int, first: int) -> None:
    """Replace a place by its cell's parts, of which the first gets this many of its seats."""
    cell, seats = seating[place]
    parts = [(part, y) for part, y in zip(cell.parts, (first, seats - first), strict=True) if y]
    seating[place] = parts[0]
    seating += parts[1:]


class Stage:
    """Settles one value, and its partner if it has one, by passing a try with the chance h ÷ H."""

    def __init__(self, setting: Setting, number: int, partner: int | None) -> None:
        self.setting = setting
        self.number = number
        self.partner = partner
        value, floor, decay = setting.plan["stages"][number]
        self.value: int = value
        self.floor: int = floor
        self.decay: float = decay
        self.bound = self._rejection_bound()

    def split(self, seating: Seating, stream: Stream) -> bool:
        """Share out the dividing places, or return False to reject the try."""
        value = self.value
        g = self.setting.g
        places = [place for place, (cell, _) in enumerate(seating) if cell.stage == self.number]
        fixed = sum(y for cell, y in seating if cell.stage != self.number and value in cell.values)
        shared = sum(y for cell, y in seating if {value, self.partner}.intersection(cell.values))
        dividing = [seating[at] for at in places]
        room = self.setting.problem.high[value] - fixed
        if room < 0 or sum(cell.V[y] for cell, y in dividing) < self.floor:
            return False

        laws = [cell.law(y) for cell, y in dividing]
        lists = [[1.0]]
        for law in laws:
            top = min(room, len(lists[-1]) - 1 + max(law))
            lists.append([add(_ways(law, lists[-1], x)) for x in range(top + 1)])
        odds = [chance * g(value, fixed + x) for x, chance in enumerate(lists[-1])]
        if self.partner is not None:
            odds = [odd * g(self.partner, shared - fixed - x) for x, odd in enumerate(odds)]
        if not stream.coin(add(odds) / self.bound):
            return False

        x = stream.choose(odds, add(odds))
        for i in reversed(range(len(places))):
            first = min(laws[i]) + stream.choose(_ways(laws[i], lists[i], x), lists[i + 1][x])
            share_out(seating, places[i], first)
            x -= first
        return True

    def variance(self, cells: Iterable[Cell], members: set[int]) -> int:
        """That of a panel, over these cells and all their parts."""
        total = 0
        for cell in cells:
            if cell.stage == self.number:
                total += cell.V[len(members.intersection(cell.people))]
            elif cell.stage is not None:
                total += self.variance(cell.parts, members)
        return total

    def _rejection_bound(self) -> float:
        """H: a Fourier bound on h, the sum of the odds, for any try that reaches the floor."""
        problem = self.setting.problem
        factors = self.setting.acceptance_factors[self.value]
        points = problem.seats + 1
        shapes = [list(factors.values())]
        if (partner := self.partner) is not None:
            least = problem.low[self.value] + problem.low[partner]
            most = problem.high[self.value] + problem.high[partner]
            shapes = [
                [factor * self.setting.g(partner, shared - z) for z, factor in factors.items()]
                for shared in range(least, min(most, problem.seats) + 1)
            ]
        angles = [j * (2 * math.pi / points) for j in range(points)]
        cosines = [cos(x) for x in angles]
        sines = [cos(x - math.pi / 2) for x in angles]

        def term(shape: list[float], j: int) -> float:
            c = add(factor * cosines[i * j % points] for i, factor in enumerate(shape))
            d = add(factor * sines[i * j % points] for i, factor in enumerate(shape))
            damping = _exp_minus(max(1 - cosines[j], 0) * (self.floor / 256))
            return math.sqrt(c * c + d * d) * damping

        bounds = [min(max(s), add(term(s, j) for j in range(points)) / points) for s in shapes]
        return max(bounds, default=0.0) * (1 + 2.0**-24)


def _ways(law: dict[int, float], before: list[float], x: int) -> list[float]:
    """The terms of the convolution of a law with a list, at x."""
    return [
        chance * before[x - a] if 0 <= x - a < len(before) else 0.0 for a, chance in law.items()
    ]


def cos(x: float) -> float:
    """The cosine by a fixed series, so that every machine gets the same bits."""
    q = (x - math.pi) * (x - math.pi)
    r = 1.0
    for j in range(40, 0, -2):
        r = 1 - r * q / (j * (j - 1))
    return -r


def _exp_minus(x: float) -> float:
    """exp(−x) likewise, rounded up where x is large."""
    q = min(x, 64) / 256
    r = 1.0
    for j in range(12, 0, -1):
        r = 1 + r * q / j
    for _ in range(8):
        r *= r
    return 1 / r
