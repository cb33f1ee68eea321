"""One stage of splitting, and its ceiling."""

import math

from auditor.bits import add


def share_out(seating, place, first):
    cell, seats = seating[place]
    parts = [part for part in zip(cell.parts, (first, seats - first), strict=True) if part[1]]
    seating[place] = parts[0]
    seating += parts[1:]


class Stage:
    def __init__(self, setting, number, partner):
        self.setting = setting
        self.number = number
        self.partner = partner
        self.value, self.floor, self.decay = setting.plan["stages"][number]
        self.ceiling = self._ceiling()

    def split(self, seating, stream):
        """Share out the dividing places, or return False to reject the try."""
        value = self.value
        gate = self.setting.gate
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
        odds = [chance * gate(value, fixed + x) for x, chance in enumerate(lists[-1])]
        if self.partner is not None:
            odds = [odd * gate(self.partner, shared - fixed - x) for x, odd in enumerate(odds)]
        if not stream.coin(add(odds) / self.ceiling):
            return False

        x = stream.choose(odds, add(odds))
        for i in reversed(range(len(places))):
            first = min(laws[i]) + stream.choose(_ways(laws[i], lists[i], x), lists[i + 1][x])
            share_out(seating, places[i], first)
            x -= first
        return True

    def variance(self, cells, members):
        """That of a panel, over these cells and all their parts."""
        total = 0
        for cell in cells:
            if cell.stage == self.number:
                total += cell.V[len(members.intersection(cell.people))]
            elif cell.stage is not None:
                total += self.variance(cell.parts, members)
        return total

    def _ceiling(self):
        problem = self.setting.problem
        gates = self.setting.gates[self.value]
        points = problem.seats + 1
        shapes = [list(gates.values())]
        if (partner := self.partner) is not None:
            least, most = (own[self.value] + own[partner] for own in (problem.low, problem.high))
            shapes = [
                [gate * self.setting.gate(partner, shared - z) for z, gate in gates.items()]
                for shared in range(least, min(most, problem.seats) + 1)
            ]
        angles = [j * (2 * math.pi / points) for j in range(points)]
        cosines = [_cos(x) for x in angles]
        sines = [_cos(x - math.pi / 2) for x in angles]

        def term(shape, j):
            c = add(gate * cosines[i * j % points] for i, gate in enumerate(shape))
            d = add(gate * sines[i * j % points] for i, gate in enumerate(shape))
            return math.sqrt(c * c + d * d) * _fade(max(1 - cosines[j], 0) * (self.floor / 256))

        bounds = [min(max(s), add(term(s, j) for j in range(points)) / points) for s in shapes]
        return max(bounds, default=0.0) * (1 + 2.0**-24)


def _ways(law, before, x):
    return [
        chance * before[x - a] if 0 <= x - a < len(before) else 0.0 for a, chance in law.items()
    ]


def _cos(x):
    q = (x - math.pi) * (x - math.pi)
    r = 1.0
    for j in range(40, 0, -2):
        r = 1 - r * q / (j * (j - 1))
    return -r


def _fade(x):
    q = min(x, 64) / 256
    r = 1.0
    for j in range(12, 0, -1):
        r = 1 + r * q / j
    for _ in range(8):
        r *= r
    return 1 / r
