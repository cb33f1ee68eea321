"""A pool that an organiser keeps editing, in which a test knows who everyone really is."""

import random
from dataclasses import dataclass, field
from itertools import product
from pathlib import Path

from files.saving import delimited, ods, xlsx
from records.town import read_csv, write_csv

import bylot

SIZE = 6
FIRST = ["Amara", "Bogdan", "Chiyo", "Dmitri", "Eilidh", "Farouk", "Gwen", "Hugo", "Ingrid"]
LAST = ["Okafor", "Lindqvist", "Marchetti", "Nguyen", "Szabo", "Whitlock", "Zieliński", "Duarte"]
COLUMNS = ("name", "email", "phone", "address", "gender")


def volunteers(seed):
    """Different people, who live in pairs. `who` is never written to a file."""
    rng = random.Random(seed)
    names = list(product(LAST, FIRST))
    return [
        {
            "who": who,
            "name": f"{first} {last}",
            "email": f"{first}.{last}@example.org",
            "phone": f"+44 7700 {rng.randrange(10**6):06}",
            "address": f"{who // 2} Quince Street",
            "gender": rng.choice(["f", "m"]),
        }
        for who, (last, first) in enumerate(rng.sample(names, len(names)))
    ]


@dataclass
class Register:
    """`ids` is "none", "formula" (the row's number), "prefixed" (V and that) or "stable"."""

    folder: Path
    ids: str = "none"
    form: str = "csv"
    columns: tuple = COLUMNS
    seed: int = 0
    people: list = field(init=False)
    waiting: list = field(init=False)
    steps: int = 0

    def __post_init__(self):
        everyone = volunteers(self.seed)
        self.people = everyone[:40]
        self.waiting = everyone[40:]
        quotas = [("gender", value, 2, 4) for value in "fm"]
        write_csv(self.quotas, [("feature", "value", "min", "max"), *quotas])

    @property
    def quotas(self):
        return self.folder / "quotas.csv"

    @property
    def pool(self):
        return self.folder / f"pool.{self.form}"

    def id_of(self, person):
        number = self.people.index(person) + 1
        return {"prefixed": f"V{number:03}", "stable": 7 * person["who"] + 100}.get(
            self.ids, number
        )

    def person(self, id_):
        """Who has this id in the pool today."""
        return next(person for person in self.people if str(self.id_of(person)) == id_)

    def read(self):
        rows = [["id", *self.columns]]
        rows += [[self.id_of(one), *(one[name] for name in self.columns)] for one in self.people]
        rows = [row[self.ids == "none" :] for row in rows]
        if self.form == "csv":
            self.pool.write_bytes(delimited(rows).encode())
        else:
            self.pool.write_bytes({"xlsx": xlsx, "ods": ods}[self.form]({"pool": rows}))
        return bylot.read_problem(self.pool, self.quotas, SIZE)

    def save(self, result):
        self.steps += 1
        bylot.write_result(self.read(), result, self.folder / str(self.steps))
        return self.folder / str(self.steps)

    def draw(self):
        """The folder, and the members by their ids in it."""
        drawn = bylot.prepare(self.read(), "legacy", threads=1).draw(str(self.seed))
        return self.save(drawn), {id_: self.person(id_) for id_ in drawn.members}

    def replace(self, panel, withdrew, **options):
        options = {"method": "legacy", "seed": "1", "threads": 1} | options
        return bylot.replace(self.read(), panel, withdrew, **options)

    def verify(self, path):
        return bylot.verify(path, self.pool, self.quotas, threads=1)


def names_in(table):
    header, *rows = read_csv(table)
    return {row[header.index("name")] for row in rows}


def names(people):
    return {person["name"] for person in people}
