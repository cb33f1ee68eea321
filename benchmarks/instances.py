"""Folders of instances. `NAME_K/` has `respondents.csv` and `categories.csv`, and K seats."""

import csv
import random
import sys
from dataclasses import dataclass, replace
from pathlib import Path

POOL = "respondents.csv"
QUOTAS = "categories.csv"
HOUSEHOLD = "benchmark household"


@dataclass(frozen=True, slots=True)
class Instance:
    """One pool with its quotas and number of seats."""

    name: str
    pool: Path
    quotas: Path
    size: int
    household: str | None = None

    def problem_arguments(self) -> list[object]:
        """What follows `bylot check`."""
        shared = ["--household", self.household] if self.household else []
        return [self.pool, self.quotas, "--size", self.size, *shared]

    def arguments(self, seed: int, threads: int) -> list[object]:
        """What follows `bylot draw` or `bylot count`."""
        return [*self.problem_arguments(), "--seed", seed, "--threads", threads]

    def peer_arguments(self, panels: int, seed: int, threads: int) -> list[object]:
        """What follows the name of the paper's authors' program."""
        where = ["-path", f"{self.pool.parent}/", "-size", self.size]
        return [*where, "-sample", panels, "-seed", seed, "-threads", threads]

    def is_peer_panel(self, line: str) -> bool:
        """Whether this line of that program's output is a panel."""
        return len(line.strip(", ").split(",")) == self.size


def find(folder: Path, only: str | None) -> list[Instance]:
    """The instances in a folder, or those of them that `only` lists."""
    found = {
        pool.parent.name: Instance(pool.parent.name, pool, pool.with_name(QUOTAS), int(seats))
        for pool in sorted(folder.glob(f"*/{POOL}"))
        if (seats := pool.parent.name.rpartition("_")[2]).isdecimal()
    }
    if not found:
        sys.exit(f"{folder} has no folder NAME_K with {POOL} and {QUOTAS}.")
    wanted = only.split(",") if only else list(found)
    if unknown := [name for name in wanted if name not in found]:
        sys.exit(f"{folder} has no instance {', '.join(unknown)}.")
    return [found[name] for name in wanted]


def with_households(instance: Instance, scratch: Path) -> Instance:
    """A copy in which a tenth of the people, picked by the instance's name, live in pairs."""
    with instance.pool.open(newline="", encoding="utf-8-sig") as file:
        header, *rows = filter(None, csv.reader(file))
    sharing = random.Random(instance.name).sample(range(len(rows)), 2 * round(len(rows) / 20))
    homes = {person: f"home {turn // 2}" for turn, person in enumerate(sharing)}
    pool = scratch / f"{instance.name}.csv"
    with pool.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow([*header, HOUSEHOLD])
        writer.writerows([*row, homes.get(person, "")] for person, row in enumerate(rows))
    return replace(instance, pool=pool, household=HOUSEHOLD)


def smallest(instances: list[Instance]) -> Instance:
    """The one with the fewest quotas, which is the safest to warm up on."""
    return min(instances, key=lambda instance: instance.quotas.stat().st_size)
