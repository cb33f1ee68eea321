"""Check people's chances against known ones, on the two example pools of Flanigan et al. (2021).

    python benchmarks/known_chances.py FOLDER

FOLDER holds `nature_small_20` and `nature_large_200`, each with `respondents.csv` and
`categories.csv`.
"""

import argparse
import sys
from pathlib import Path

import harness
from instances import find

import bylot

LEGACY_LOWEST = {"nature_small_20": 0.0110, "nature_large_200": 0.0011}
LEXIMIN_ALL = 0.1
_ROUNDING = 0.00005  # The known figures have two decimals of a percent.


def check_legacy(problem: bylot.Problem, due: float, panels: int) -> tuple[bool, str]:
    """The lowest chance passes if twice its 95% interval, about four deviations, holds `due`."""
    chances = bylot.prepare(problem, "legacy").chances("1", panels=panels)
    worst = chances.estimate.argmin()
    lowest = chances.estimate[worst]
    low = chances.low[worst]
    high = chances.high[worst]
    found = f"lowest {lowest:.3%} ({low:.3%} to {high:.3%}), due {due:.2%}"
    return abs(lowest - due) <= high - low + _ROUNDING, found


def check_leximin(problem: bylot.Problem) -> tuple[bool, str]:
    """Everyone's chance is computed, so it must be right to the digits that are known."""
    chances = bylot.prepare(problem, "leximin").chances().estimate
    found = f"all from {chances.min():.3%} to {chances.max():.3%}, due {LEXIMIN_ALL:.2%}"
    return abs(chances - LEXIMIN_ALL).max() <= _ROUNDING, found


def main() -> int:
    line = argparse.ArgumentParser(description="Check people's chances against known ones.")
    line.add_argument("folder", type=Path, help=f"holds {' and '.join(LEGACY_LOWEST)}")
    line.add_argument("--panels", type=harness.positive, default=200_000, help="for legacy")
    given = line.parse_args()
    failures = 0
    for instance in find(given.folder, ",".join(LEGACY_LOWEST)):
        problem = bylot.read_problem(instance.pool, instance.quotas, instance.size)
        checks = {
            "legacy": check_legacy(problem, LEGACY_LOWEST[instance.name], given.panels),
            "leximin": check_leximin(problem),
        }
        for method, (passed, found) in checks.items():
            failures += not passed
            print(f"{instance.name:<18}{method:<9}{found}  {'matches' if passed else 'DIFFERS'}")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
