"""The reserves that a panel and a seed give. See procedure-reserves.md."""

import itertools
import math
from collections import Counter
from dataclasses import dataclass, field

from auditor.bits import Stream, add, integers, sha256
from auditor.problems import Panel, Problem
from auditor.rules import require

REACHES = (4096.0, 64.0, 8.0, 1.0)


def draw_reserves(whole: Problem, panel: Panel, wanted: int, seed: str) -> list[str]:
    """The ids of the best set that the attempts give. See "Attempts"."""
    if wanted == 0:
        return []
    draw = _Draw(whole, panel, wanted)
    key = whole.code() + sha256(integers([*sorted(panel), wanted]))
    sets = []
    for attempt, reach in enumerate(REACHES):
        root = draw.root(draw.weights(reach), draw.stratifying() if attempt == 0 else None)
        if root.w[wanted] < 2.0**-900:
            continue
        stream = Stream(key, "reserves", seed, attempt)
        tries = [root.hand(wanted, stream, []) for _ in range(min(8192, 2**20 // wanted))]
        valid = [one for one in dict.fromkeys(map(tuple, tries)) if draw.is_valid(one)]
        if valid:
            sets.append(max(valid, key=draw.score))
            counts = draw.rest.counts(sets[-1])
            if all(count >= floor for count, floor in zip(counts, draw.floor, strict=True)):
                break
    return [draw.rest.names[person] for person in max(sets, key=draw.score)]


@dataclass
class _Cell:
    """A group of candidates with their weights, or two parts. `w` is the page's W."""

    w: list[float]
    group: dict[int, float] = field(default_factory=dict)
    parts: tuple["_Cell", ...] = ()
    ways: list[tuple[range, list[float], float]] = field(default_factory=list)
    """For each y: the ways, their products, and the sum of those."""

    def hand(self, places: int, stream: Stream, taken: Panel) -> Panel:
        """Add those who take these places to `taken`. See "Tries"."""
        if places and self.parts:
            ways, products, total = self.ways[places]
            a = ways[stream.choose(products, total)]
            self.parts[0].hand(a, stream, taken)
            self.parts[1].hand(places - a, stream, taken)
        elif places:
            weights = list(self.group.values())
            place = stream.choose(weights, add(weights)) if len(weights) > 1 else 0
            taken.append(list(self.group)[place])
        return taken


def _join(cells: list[_Cell], wanted: int) -> _Cell:
    while len(cells) > 1:
        first, second, *cells = cells
        joined = _Cell([], parts=(first, second))
        for y in range(min(len(first.w) + len(second.w) - 2, wanted) + 1):
            ways = range(max(0, y - len(second.w) + 1), min(y, len(first.w) - 1) + 1)
            products = [first.w[a] * second.w[y - a] for a in ways]
            joined.w.append(add(products))
            joined.ways.append((ways, products, joined.w[y]))
        cells.append(joined)
    return cells[0]


def _erlang(j: int, m: float) -> float:
    """The page's B(j, m)."""
    b = 1.0
    for number in range(1, j + 1):
        x = m * b
        b = x / (number + x)
    return b


def _gains(whole: Problem, value: int, s: int, wanted: int) -> list[int]:
    m = s * wanted / whole.seats
    m_others = (whole.seats - s) * wanted / whole.seats
    gains = []
    for j in range(1, wanted + 1):
        under = _erlang(j + s - whole.low[value], m)
        over = _erlang(wanted + 1 - j + whole.high[value] - s, m_others)
        gains.append(math.floor(((under - over) + _erlang(j, m) / 16) * 2**30))
    return gains


class _Draw:
    """The candidates, as the people of `rest`, and what is asked of each value."""

    def __init__(self, whole: Problem, panel: Panel, wanted: int) -> None:
        taken = {whole.homes[person] for person in panel}
        barred = [
            person
            for person in whole.people
            if whole.homes[person] in taken or 0 in [whole.high[v] for v in whole.values[person]]
        ]
        rest = whole.without([], barred)
        require(wanted <= min(1000, len(set(rest.homes))), "there are too many reserves")
        self.rest = rest
        self.wanted = wanted
        values = range(len(whole.low))
        self.values_of = [[v for v in values if rest.feature_of[v] == f] for f in rest.features]
        self.holders = [[one for one in rest.people if v in rest.values[one]] for v in values]
        s = whole.counts(panel)
        h = [len({rest.homes[person] for person in holders}) for holders in self.holders]
        self.gains = [_gains(whole, v, s[v], wanted) for v in values]

        a, _ = self._apportion([wanted if count else 0 for count in s])
        self.minimum = [
            1 if a[v] == 1 and s[v] == whole.low[v] else a[v] - math.isqrt(a[v]) for v in values
        ]
        self.floor = list(map(min, self.minimum, h))
        self.sure, self.tied = self._apportion(h)
        self.aim: list[float] = []
        for own in self.values_of:
            part = (wanted - sum(self.sure[v] for v in own)) / sum(self.tied[v] for v in own)
            self.aim += [self.sure[v] + self.tied[v] * part for v in own]

    def _apportion(self, caps: list[int]) -> tuple[list[int], list[int]]:
        """Each value's sure places, and its tied ones."""
        sure = []
        tied = []
        for own in self.values_of:
            listed = [self.gains[v][: caps[v]] for v in own]
            t = sorted(itertools.chain(*listed))[-self.wanted]
            sure += [sum(gain > t for gain in gains) for gains in listed]
            tied += [gains.count(t) for gains in listed]
        return sure, tied

    def weights(self, reach: float) -> list[float]:
        """See "The tilt"."""
        factors = [1.0] * len(self.aim)
        w = [self._base([1.0] * len(self.rest.names))] * len(self.rest.names)
        for own in self.values_of * 32:
            chances = self._chances(w)
            for v in own:
                found = self._odds(v, add(chances[person] for person in self.holders[v]))
                f = min(max(factors[v] * (self._odds(v, self.aim[v]) / found), 1 / reach), reach)
                new = min(max(f, factors[v] * (self._odds(v, self.floor[v]) / found)), 4096)
                for person in self.holders[v]:
                    w[person] *= new / factors[v]
                factors[v] = new
        u = [math.prod((factors[v] for v in own), start=1.0) for own in self.rest.values]
        base = self._base(u)
        return [one * base for one in u]

    def _odds(self, value: int, x: float) -> float:
        return (x + 0.125) / ((len(self.holders[value]) - x) + 0.125)

    def _chances(self, weights: list[float]) -> list[float]:
        sums = dict.fromkeys(self.rest.homes, 0.0)
        for home, w in zip(self.rest.homes, weights, strict=True):
            sums[home] += w
        return [w / (1 + sums[home]) for home, w in zip(self.rest.homes, weights, strict=True)]

    def _base(self, weights: list[float]) -> float:
        a = 2.0**-400
        b = 2.0**400
        for _ in range(24):
            c = math.sqrt(a * b)
            if add(self._chances([w * c for w in weights])) < self.wanted - 0.5:
                a = c
            else:
                b = c
        return b

    def stratifying(self) -> int | None:
        """See "Strata"."""
        rest = self.rest
        together = sum(math.comb(n, 2) for n in Counter(rest.homes).values())
        fit = {}
        for feature in rest.features:
            values = [own[feature] for own in rest.values]
            alike = Counter(zip(rest.homes, values, strict=True))
            d = together - sum(math.comb(n, 2) for n in alike.values())
            if len(set(values)) >= 2 and d * self.wanted**2 <= 2 * len(values) ** 2:
                fit[feature] = len(set(values))
        return max(fit, key=fit.__getitem__, default=None)

    def root(self, weights: list[float], feature: int | None) -> _Cell:
        """See "Cells"."""
        if feature is None:
            return self._stratum(list(self.rest.people), weights)
        cells = []
        for v in self.values_of[feature]:
            if self.holders[v]:
                cell = self._stratum(self.holders[v], weights)
                allowed = range(self.sure[v], self.sure[v] + self.tied[v] + 1)
                cell.w = [w if y in allowed else 0.0 for y, w in enumerate(cell.w)]
                cells.append(cell)
        return _join(cells, self.wanted)

    def _stratum(self, people: list[int], weights: list[float]) -> _Cell:
        groups: dict[int, dict[int, float]] = {}
        for person in people:
            groups.setdefault(self.rest.homes[person], {})[person] = weights[person]
        cells = []
        for _, group in sorted(groups.items()):
            total = add(group.values())
            cells.append(_Cell([1 / (1 + total), total / (1 + total)], group))
        return _join(cells, self.wanted)

    def is_valid(self, taken: tuple[int, ...]) -> bool:
        return len({self.rest.homes[person] for person in taken}) == len(taken)

    def score(self, taken: tuple[int, ...]) -> int:
        return sum(
            sum(self.gains[v][:c]) - 2**46 * max(self.minimum[v] - c, 0)
            for v, c in enumerate(self.rest.counts(taken))
        )
