"""Draw the picture in choosing.md, and print the lowest and highest chance under each method.

python docs/explanation/choosing_plot.py
"""

from pathlib import Path

import bylot

EXAMPLE = Path(bylot.__file__).with_name("example")
METHODS = ("maxent", "fair-leximin", "fair-goldilocks", "leximin", "goldilocks", "nash", "legacy")


def main() -> None:
    problem = bylot.read_problem(
        EXAMPLE / "pool.csv", EXAMPLE / "quotas.csv", 40, household="address"
    )
    strips = {}
    for method in METHODS:
        chances = bylot.prepare(problem, method).chances("1", panels=50_000)
        strips[method] = chances
        print(f"{method:<16}{chances.estimate.min():7.1%}{chances.estimate.max():7.1%}", flush=True)
    Path(__file__).with_name("choosing.png").write_bytes(bylot.plot_chances(strips, "png"))


if __name__ == "__main__":
    main()
