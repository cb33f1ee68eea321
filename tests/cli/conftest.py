"""A way to run the command in this process, and a pool small enough to enumerate."""

from dataclasses import dataclass
from itertools import combinations
from pathlib import Path

import pytest

from bylot.cli.app import run

PEOPLE = {
    "p1": ("Ada", "1 Elm", "f", "young"),
    "p2": ("Bea", "1 Elm", "f", "old"),
    "p3": ("Cy", "2 Elm", "m", "young"),
    "p4": ("Dov", "2 Elm", "m", "old"),
    "p5": ("Eve", "3 Elm", "f", "old"),
    "p6": ("Fay", "4 Elm", "f", "old"),
    "p7": ("Gus", "5 Elm", "m", "old"),
    "p8": ("Hal", "6 Elm", "m", "old"),
    "p9": ("Ivy", "7 Elm", "f", "young"),
}
QUOTAS = [("sex", "f", 1, 3), ("sex", "m", 1, 3), ("age", "young", 2, 2), ("age", "old", 2, 2)]
SIZE = 4


@dataclass(frozen=True)
class Ran:
    status: int
    out: str
    err: str


@dataclass(frozen=True)
class Village:
    pool: Path
    quotas: Path

    @property
    def arguments(self):
        return [self.pool, self.quotas, "--size", SIZE]

    def panels(self, features=("sex", "age"), households=False):
        """Every valid panel, by enumeration."""

        def valid(panel):
            cells = [cell for person in panel for cell in PEOPLE[person]]
            homes = {PEOPLE[person][1] for person in panel}
            return (len(homes) == SIZE or not households) and all(
                low <= cells.count(value) <= high
                for feature, value, low, high in QUOTAS
                if feature in features
            )

        return set(filter(valid, combinations(PEOPLE, SIZE)))

    def edit(self, file, old, new):
        text = file.read_text(encoding="utf-8")
        assert old in text
        file.write_text(text.replace(old, new), encoding="utf-8")


@pytest.fixture
def village(tmp_path):
    pool = tmp_path / "pool.csv"
    quotas = tmp_path / "quotas.csv"
    people = [",".join((person, *cells)) for person, cells in PEOPLE.items()]
    pool.write_text("\n".join(["id,name,address,sex,age", *people, ""]))
    rows = [",".join(map(str, quota)) for quota in QUOTAS]
    quotas.write_text("\n".join(["feature,value,min,max", *rows, ""]))
    return Village(pool, quotas)


@pytest.fixture
def cli(capsys):
    def call(*arguments):
        status = run([str(argument) for argument in arguments])
        return Ran(status, *capsys.readouterr())

    return call
