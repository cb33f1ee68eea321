"""A problem in canonical form, and the simplest files that give one.

See "The problem" in record-format.md.
"""

import csv
import re
import unicodedata
from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from auditor.bits import digest, integers, sha256
from auditor.rules import Json, Unreadable, require

Panel = list[int]
People = dict[str, dict[str, str]]
"""Each person's cells, by heading, under their id."""

_SIGNS = {
    **dict.fromkeys([0x5BE, *range(0x2010, 0x2016), 0x2212], "-"),
    **dict.fromkeys([0x2BC, 0x2018, 0x2019, 0x201A], "'"),
    **dict.fromkeys([0x201C, 0x201D, 0x201E], '"'),
    **dict.fromkeys([0xAD, *range(0x200B, 0x2010), *range(0x202A, 0x202F), 0x2060, 0xFEFF], ""),
    0x131: "i",
}


def fold(text: str) -> str:
    """The form in which two spellings of one thing are equal."""
    text = unicodedata.normalize("NFKC", text).casefold().translate(_SIGNS)
    text = unicodedata.normalize("NFKC", text.replace("i\u0307", "i"))
    text = " ".join(text.split()).replace(" -", "-").replace("- ", "-")
    number = re.fullmatch(r"(-?\d+)[.,](\d+)", text)
    if not number or len(number[2]) == 3:
        return text
    return number[1] if set(number[2]) == {"0"} else f"{number[1]}.{number[2]}"


def numbered(labels: Iterable[Hashable]) -> list[int]:
    """Numbers in order of first appearance."""
    numbers: dict[Hashable, int] = {}
    return [numbers.setdefault(label, len(numbers)) for label in labels]


@dataclass(frozen=True)
class Problem:
    """People and values are numbers. `feature_of`, `low` and `high` have an entry a value."""

    names: list[str]
    """What each person is called outside this problem."""
    values: list[tuple[int, ...]]
    """A tuple for each person."""
    homes: list[int]
    feature_of: list[int]
    low: list[int]
    high: list[int]
    seats: int

    @property
    def people(self) -> range:
        return range(len(self.names))

    @property
    def features(self) -> range:
        return range(self.feature_of[-1] + 1)

    def counts(self, people: Iterable[int]) -> list[int]:
        """How many of these people have each value."""
        found = Counter(value for person in people for value in self.values[person])
        return [found[value] for value in range(len(self.low))]

    def is_valid(self, panel: Sequence[int]) -> bool:
        """Whether it fills the seats from as many households, and meets every quota."""
        if len(panel) != self.seats or not all(person in self.people for person in panel):
            return False
        quotas = zip(self.low, self.counts(panel), self.high, strict=True)
        apart = len({self.homes[person] for person in panel}) == self.seats
        return apart and all(low <= count <= high for low, count, high in quotas)

    def code(self) -> bytes:
        """The digest that goes into the keys of streams."""
        sizes = [len(self.names), len(self.features), len(self.low), self.seats]
        values = [value for own in self.values for value in own]
        return sha256(
            integers(sizes + values + self.feature_of + self.low + self.high + self.homes)
        )

    def profiles(self) -> list[int]:
        """The same number for people who have the same values, and live alone or together."""
        living = Counter(self.homes)
        homes = [home if living[home] > 1 else None for home in self.homes]
        return numbered(zip(self.values, homes, strict=True))

    def without(self, seated: Sequence[int] | set[int], dropped: Iterable[int]) -> "Problem":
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

    def with_feature(self, quotas: list[tuple[int, int]], choices: Sequence[int]) -> "Problem":
        """A last feature with these (low, high) quotas, and each person's choice among them."""
        first = len(self.low)
        return replace(
            self,
            values=[(*own, first + at) for own, at in zip(self.values, choices, strict=True)],
            feature_of=self.feature_of + [len(self.features)] * len(quotas),
            low=self.low + [low for low, _ in quotas],
            high=self.high + [high for _, high in quotas],
        )


class Quota(NamedTuple):
    """A row of the quotas, folded."""

    feature: str
    value: str
    low: int
    high: int


@dataclass(frozen=True)
class Pool:
    """A problem whose names are folded ids, and its quotas as they were given."""

    problem: Problem
    quotas: list[Quota]

    @classmethod
    def of(
        cls,
        ids: list[str],
        values: list[tuple[int, ...]],
        homes: Iterable[Hashable],
        quotas: list[Quota],
        seats: int,
    ) -> "Pool":
        problem = Problem(
            names=ids,
            values=values,
            homes=numbered(homes),
            feature_of=numbered(quota.feature for quota in quotas),
            low=[min(quota.low, seats + 1) for quota in quotas],
            high=[min(quota.high, seats) for quota in quotas],
            seats=seats,
        )
        return cls(problem, quotas)

    def fits(self, fingerprint: Json) -> bool:
        """Whether a plan or a record with this fingerprint is for this pool."""
        return all(fingerprint[key] == item for key, item in self.fingerprint().items())

    def fingerprint(self) -> Json:
        """The keys of its fingerprint that do not just say how to read it."""
        problem = self.problem
        quotas = [[q.feature, q.value, min(q.low, 2**53), min(q.high, 2**53)] for q in self.quotas]
        return {
            "people": len(problem.names),
            "size": problem.seats,
            "ids": digest(problem.names).hex(),
            "values": sha256(integers(value for own in problem.values for value in own)).hex(),
            "quotas": digest(quotas).hex(),
            "households": sha256(integers(problem.homes)).hex(),
        }


def read_rows(path: Path) -> list[list[str]]:
    """A tidy CSV file in UTF-8, with every cell folded."""
    try:
        with path.open(encoding="utf-8-sig", newline="") as file:
            rows = [[fold(_unguarded(cell)) for cell in row] for row in csv.reader(file) if row]
    except (UnicodeError, csv.Error):
        raise Unreadable(f"{path} is not a CSV file in UTF-8. Save it as one.") from None
    if not rows:
        raise Unreadable(f"{path} is empty.")
    return rows


def _unguarded(cell: str) -> str:
    """The cell without the apostrophe that keeps a spreadsheet from running it."""
    return cell[1:] if re.match(r"'+(\s*[=+\-@＝＋－＠]|[\t\r])", cell) else cell


def read_people(path: Path, id_column: str | None) -> People:
    """With no column of ids, people are numbered from 1."""
    header, *rows = read_rows(path)
    if any(len(row) != len(header) for row in rows):
        raise Unreadable(f"{path} has a row with more or fewer cells than its header.")
    people = [_by_heading(header, row) for row in rows]
    ids = [str(number) for number in range(1, len(people) + 1)]
    if id_column is not None and id_column in header:
        ids = [person[id_column] for person in people]
    require(len(set(ids)) == len(ids), "an id is repeated")
    return dict(zip(ids, people, strict=True))


def _by_heading(header: list[str], row: list[str]) -> dict[str, str]:
    """Columns with one heading make one cell, with tabs between the filled ones."""
    cells = dict.fromkeys(header, "")
    for heading, cell in zip(header, row, strict=True):
        cells[heading] = f"{cells[heading]}\t{cell}".strip("\t")
    return cells


def read_quotas(path: Path) -> list[Quota]:
    """The first four columns are the feature, the value, the minimum and the maximum."""
    _, *rows = read_rows(path)
    try:
        quotas = [Quota(name, value, int(low), int(high)) for name, value, low, high, *_ in rows]
    except ValueError:
        quotas = []
    if not quotas:
        raise Unreadable(f"{path} needs rows that begin with feature, value, min and max.")
    return sorted(quotas)


def canonical(
    people: People, quotas: list[Quota], seats: int, household: list[str], apart: Iterable[str] = ()
) -> Pool:
    """The pool with its people in the order of their ids. Those who are `apart` live alone."""
    alone = set(apart)
    ids = sorted(people)
    numbers = {(quota.feature, quota.value): place for place, quota in enumerate(quotas)}
    features = sorted({feature for feature, _ in numbers})
    values = []
    homes: list[Hashable] = []
    for person in ids:
        cells = people[person]
        known = all(name in cells and (name, cells[name]) in numbers for name in features)
        require(known, "a value is in no quota")
        values.append(tuple(numbers[name, cells[name]] for name in features))
        require(all(column in cells for column in household), "a household column is missing")
        address = tuple(cells[column] for column in household)
        homes.append(address if any(address) and person not in alone else person)
    return Pool.of(ids, values, homes, quotas, seats)
