"""A small pool on disk, and ways to forge what is drawn from it."""

import csv
import json
import random
from dataclasses import dataclass, replace
from pathlib import Path
from unittest.mock import patch

import bylot
from bylot.core.stored import document_data
from bylot.procedure.plan import StoredPlan
from bylot.records.record import Record

SIZE = 7
QUOTAS = [
    ("gender", "Woman", 3, 4),
    ("gender", "Man", 3, 4),
    ("age", "Younger", 2, 3),
    ("age", "Middling", 2, 3),
    ("age", "Older", 2, 2),
    ("area", "Côte", 1, 3),
    ("area", "Upland", 4, 6),
]


def people():
    rng = random.Random(5)
    return [
        (
            f"p{n:02}",
            f"Zoë Nameless {n}",
            f"{n // 2 if n < 8 else n} Quince Street",
            ("Woman", "Man")[rng.random() < 0.35],
            ("Younger", "Middling", "Older", "Older")[int(rng.random() * 4)],
            ("Côte", "Upland")[rng.random() < 0.5],
        )
        for n in range(30)
    ]


def write_csv(path, rows, encoding="utf-8", **dialect):
    with Path(path).open("w", encoding=encoding, newline="") as stream:
        csv.writer(stream, **dialect).writerows(rows)


def read_csv(path):
    with Path(path).open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.reader(stream))


@dataclass(frozen=True)
class Town:
    folder: Path

    @classmethod
    def make(cls, folder):
        town = cls(folder)
        write_csv(town.pool, [("id", "name", "address", "gender", "age", "area"), *people()])
        write_csv(town.quotas, [("feature", "value", "min", "max"), *QUOTAS])
        return town

    def with_addresses(self, **addresses):
        rows = read_csv(self.pool)
        write_csv(self.pool, [[*row[:2], addresses.get(row[0], row[2]), *row[3:]] for row in rows])
        return self

    @property
    def pool(self):
        return self.folder / "pool.csv"

    @property
    def quotas(self):
        return self.folder / "quotas.csv"

    @property
    def problem(self):
        return bylot.read_problem(self.pool, self.quotas, SIZE, household="address")

    def sampler(self, method="maxent", **options):
        problem = self.problem
        if method == "fair":
            even, fair = (bylot.prepare(problem, name).chances("1") for name in ("legacy", "nash"))
            mixed = (even.estimate + fair.estimate) / 2
            options["targets"] = dict(zip(problem.ids, mixed.tolist(), strict=True))
        return bylot.prepare(problem, method, threads=1, **options)

    def save(self, result, name="out"):
        bylot.write_result(self.problem, result, self.folder / name)
        return self.folder / name

    def verify(self, path, **options):
        return bylot.verify(path, self.pool, self.quotas, threads=1, time_limit=200, **options)


def listing():
    """Make a fair method list its face's panels, as it does where they are scarce."""
    return patch("bylot.planning.weights.stochastic._Fitter.among_few", True)


def replaceable(result):
    """A member who has a twin outside the panel, living alone, so that the seat can be filled."""
    values = {person[0]: person[3:] for person in people()}
    taken = {*result.members, *getattr(result, "withdrawn", ())}
    twins = {person[3:] for person in people()[8:] if person[0] not in taken}
    return [next(member for member in result.members if values[member] in twins)]


def load(path):
    return json.loads(Path(path).read_text())


def reseal(record):
    """What a forger who knows the format would do after changing a record."""
    record["plan_digest"] = StoredPlan.parse(record["plan"]).sealed().digest
    record["digest"] = Record.parse(record).sealed().digest


def forge(folder, change, seal=True):
    """Change a folder's record, and return the path of the record alone."""
    record = load(folder / "record.json")
    change(record)
    if seal:
        reseal(record)
    (folder / "record.json").write_text(json.dumps(record))
    return folder / "record.json"


def as_format_1(folder):
    """Make a panel's record the one that the first release wrote."""

    def change(record):
        for key in ("roster", "order", "reserves", "seal"):
            del record[key]
        record["format"] = 1
        record["plan"] = document_data(replace(StoredPlan.parse(record["plan"]), format=1))

    forge(folder, change)


def said(verification):
    assert verification.verified == (not verification.faults)
    return " ".join(map(str, verification.faults))
