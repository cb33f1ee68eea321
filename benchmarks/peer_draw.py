"""Draw one panel with the package sortition-algorithms, for `methods.py --peer-python`.

It runs in a Python that has that package, and uses nothing of bylot.
"""

import argparse
import csv
import sys
from pathlib import Path

import sortition_algorithms as peer

ID = "benchmark id"
ATTEMPTS = 100_000  # As many as bylot's legacy makes.


def rows_of(path: Path) -> list[dict[str, str]]:
    with path.open(newline="", encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pool", type=Path)
    parser.add_argument("quotas", type=Path)
    parser.add_argument("--size", type=int, required=True)
    parser.add_argument("--method", required=True)
    parser.add_argument("--seed", type=int, required=True)
    parser.add_argument("--household")
    parser.add_argument("--threads", help="ignored: the package has no such setting")
    given = parser.parse_args()

    quotas = rows_of(given.quotas)
    pool = rows_of(given.pool)
    if {"category", "feature"} <= quotas[0].keys():  # Here "feature" heads the values.
        for quota in quotas:
            quota["name"] = quota.pop("feature")
    for number, person in enumerate(pool):
        person[ID] = str(number)
        if given.household and not person[given.household]:
            person[given.household] = f"alone {number}"
    address = [given.household] if given.household else []
    settings = peer.Settings(
        id_column=ID,
        columns_to_keep=address,
        check_same_address=bool(address),
        check_same_address_columns=address,
        max_attempts=ATTEMPTS,
        selection_algorithm=given.method,
        random_number_seed=given.seed,
    )
    features, *_ = peer.read_in_features(list(quotas[0]), quotas, given.size)
    people, _ = peer.read_in_people(list(pool[0]), pool, features, settings)
    success, panels, _ = peer.run_stratification(features, people, given.size, settings)
    if not success or len(panels[0]) != given.size:
        return 1
    print(",".join(sorted(panels[0])))
    return 0


if __name__ == "__main__":
    sys.exit(main())
