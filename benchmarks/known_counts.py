"""Check exact counts against known ones, digit for digit.

    python benchmarks/known_counts.py POOLS

POOLS holds `counts.csv`, with the columns `pool`, `features` (separated by spaces) and `panels`.
A pool named NAME_SEATS is a folder anywhere below POOLS with `respondents.csv` and
`categories.csv`. One named FOLDER_KIND has `*pool.csv` and `categories_KIND*.csv` in FOLDER, and
takes its seats from `categories_exact*.csv` there.
"""

import argparse
import csv
import sys
import time
from pathlib import Path

from bylot import Problem, read_problem
from bylot.core.canonical.form import canonical_form
from bylot.core.progress import Run
from bylot.counting.exact.count import exact_count


def read_pool(pools: Path, name: str) -> Problem:
    stem, _, ending = name.rpartition("_")
    if ending.isdigit():
        folder = next(pools.rglob(name))
        return read_problem(folder / "respondents.csv", folder / "categories.csv", size=int(ending))
    folder = next(pools.rglob(stem))
    quotas = next(folder.glob(f"categories_{ending}*.csv"))
    size = exact_seats(next(folder.glob("categories_exact*.csv")))
    return read_problem(next(folder.glob("*pool.csv")), quotas, size=size)


def exact_seats(quotas: Path) -> int:
    """The seats that a file of exact quotas adds up to."""
    with quotas.open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    return sum(int(row["min"]) for row in rows if row["category"] == rows[0]["category"])


def main() -> int:
    parser = argparse.ArgumentParser(description="Check exact counts against known ones.")
    parser.add_argument("pools", type=Path, help="the folder that holds counts.csv")
    pools = parser.parse_args().pools
    with (pools / "counts.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))

    failures = 0
    for row in rows:
        problem = read_pool(pools, row["pool"])
        form = canonical_form(problem)
        names = [problem.features[place] for place in form.feature_order]
        coded = form.coded.only([names.index(name) for name in row["features"].split()])
        start = time.perf_counter()
        count = exact_count(coded, Run())
        seconds = time.perf_counter() - start
        matches = count == int(row["panels"])
        failures += not matches
        verdict = "matches" if matches else "DECLINED" if count is None else f"DIFFERS: {count}"
        print(f"{row['pool']:<18}{len(row['panels']):>4} digits{seconds:>7.2f} s  {verdict}")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
