"""A problem in canonical form, and the simplest files that give one."""

import csv
import re
import unicodedata
from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path

from auditor.bits import digest, integers, sha256
from auditor.rules import require

_SIGNS = {
    **dict.fromkeys([0x5BE, *range(0x2010, 0x2016), 0x2212], "-"),
    **dict.fromkeys([0x2BC, 0x2018, 0x2019, 0x201A], "'"),
    **dict.fromkeys([0x201C, 0x201D, 0x201E], '"'),
    **dict.fromkeys([0xAD, *range(0x200B, 0x2010), *range(0x202A, 0x202F), 0x2060, 0xFEFF], ""),
    0x131: "i",
}


def fold(text):
    text = unicodedata.normalize("NFKC", text).casefold().translate(_SIGNS)
    text = unicodedata.normalize("NFKC", text.replace("i\u0307", "i"))
    text = " ".join(text.split()).replace(" -", "-").replace("- ", "-")
    number = re.fullmatch(r"(-?\d+)[.,](\d+)", text)
    if not number or len(number[2]) == 3:
        return text
    return number[1] if set(number[2]) == {"0"} else f"{number[1]}.{number[2]}"


def numbered(labels):
    """Numbers in order of first appearance."""
    numbers = {}
    return [numbers.setdefault(label, len(numbers)) for label in labels]


@dataclass(frozen=True)
class Problem:
    names: list
    """What each person is called outside this problem."""
    values: list
    """A tuple for each person."""
    homes: list
    feature_of: list
    low: list
    high: list
    seats: int

    @property
    def people(self):
        return range(len(self.names))

    @property
    def features(self):
        return range(self.feature_of[-1] + 1)

    def counts(self, people):
        found = Counter(value for person in people for value in self.values[person])
        return [found[value] for value in range(len(self.low))]

    def is_valid(self, panel):
        if len(panel) != self.seats or not all(person in self.people for person in panel):
            return False
        quotas = zip(self.low, self.counts(panel), self.high, strict=True)
        apart = len({self.homes[person] for person in panel}) == self.seats
        return apart and all(low <= count <= high for low, count, high in quotas)

    def code(self):
        sizes = [len(self.names), len(self.features), len(self.low), self.seats]
        values = [value for own in self.values for value in own]
        return sha256(
            integers(sizes + values + self.feature_of + self.low + self.high + self.homes)
        )

    def profiles(self):
        living = Counter(self.homes)
        homes = [home if living[home] > 1 else None for home in self.homes]
        return numbered(zip(self.values, homes, strict=True))

    def without(self, seated, dropped):
        """The problem that is left."""
        left = sorted(set(self.people).difference(seated, dropped))
        taken = self.counts(seated)
        return replace(
            self,
            names=[self.names[person] for person in left],
            values=[self.values[person] for person in left],
            homes=numbered(self.homes[person] for person in left),
            low=[low - count for low, count in zip(self.low, taken, strict=True)],
            high=[high - count for high, count in zip(self.high, taken, strict=True)],
            seats=self.seats - len(seated),
        )

    def with_feature(self, quotas, choices):
        """A last feature with these (low, high) quotas, and each person's choice among them."""
        first = len(self.low)
        return replace(
            self,
            values=[(*own, first + at) for own, at in zip(self.values, choices, strict=True)],
            feature_of=self.feature_of + [len(self.features)] * len(quotas),
            low=self.low + [low for low, _ in quotas],
            high=self.high + [high for _, high in quotas],
        )


@dataclass(frozen=True)
class Pool:
    """A problem whose names are folded ids, and its [feature, value, minimum, maximum] lists."""

    problem: Problem
    quotas: list

    @classmethod
    def of(cls, ids, values, homes, quotas, seats):
        features = numbered(feature for feature, *_ in quotas)
        low = [min(quota[2], seats + 1) for quota in quotas]
        high = [min(quota[3], seats) for quota in quotas]
        return cls(Problem(ids, values, numbered(homes), features, low, high, seats), quotas)

    def fits(self, fingerprint):
        problem = self.problem
        quotas = [
            [*quota[:2], *(min(bound, 2**53) for bound in quota[2:])] for quota in self.quotas
        ]
        own = {
            "people": len(problem.names),
            "size": problem.seats,
            "ids": digest(problem.names).hex(),
            "values": sha256(integers(value for own in problem.values for value in own)).hex(),
            "quotas": digest(quotas).hex(),
            "households": sha256(integers(problem.homes)).hex(),
        }
        return all(fingerprint[key] == own[key] for key in own)

    def vacancies(self, sitting, withdrawn):
        """The pool for the seats that these people leave."""
        problem = self.problem
        taken = {problem.homes[person] for person in sitting}
        housemates = [person for person in problem.people if problem.homes[person] in taken]
        rest = problem.without(sitting, [*withdrawn, *housemates])
        held = zip(self.quotas, problem.counts(sitting), strict=True)
        quotas = [[*names, max(low - n, 0), high - n] for (*names, low, high), n in held]
        return Pool.of(rest.names, rest.values, rest.homes, quotas, rest.seats)


def read_rows(path):
    """A tidy CSV file in UTF-8, with every cell folded."""
    with Path(path).open(encoding="utf-8-sig", newline="") as file:
        return [[fold(_unguarded(cell)) for cell in row] for row in csv.reader(file) if row]


def _unguarded(cell):
    return cell[1:] if re.match(r"'+(\s*[=+\-@＝＋－＠]|[\t\r])", cell) else cell


def read_people(path, id_column):
    """Each person's cells, by heading, under their id."""
    header, *rows = read_rows(path)
    people = [dict(zip(header, row, strict=True)) for row in rows]
    ids = [person.get(id_column, str(place + 1)) for place, person in enumerate(people)]
    require(len(set(ids)) == len(ids), "an id is repeated")
    return dict(zip(ids, people, strict=True))


def read_quotas(path):
    """The first four columns are the feature, the value, the minimum and the maximum."""
    return sorted([*row[:2], int(row[2]), int(row[3])] for row in read_rows(path)[1:])


def canonical(people, quotas, seats, household):
    ids = sorted(people)
    numbers = {(feature, value): place for place, (feature, value, *_) in enumerate(quotas)}
    features = sorted({feature for feature, _ in numbers})
    values = []
    homes = []
    for person in ids:
        cells = people[person]
        values.append(tuple(numbers.get((name, cells.get(name))) for name in features))
        require(None not in values[-1], "a value is in no quota")
        require(all(column in cells for column in household), "a household column is missing")
        address = tuple(cells[column] for column in household)
        homes.append(address if any(address) else person)
    return Pool.of(ids, values, homes, quotas, seats)
