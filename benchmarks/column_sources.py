"""Measure the diversity of lotteries that differ only in where their panels come from.

    python benchmarks/column_sources.py FOLDER [--sources A,B | --files DIRECTORY]

Each is set beside the most random lottery that gives the same chances. The sources are all LexiMin.
DIRECTORY holds another tool's distributions, as `NAME_K.csv`: a header, then rows of a probability
followed by a panel's members, as rows of the pool counted from 0.
"""

import csv
from functools import partial
from pathlib import Path
from unittest import mock

import numpy as np
import paired
from mixtures import diversity_of, mixture_of
from textbook_leximin import textbook_leximin

import bylot
from bylot.core.canonical.form import canonical_form
from bylot.planning.targets.columns import Mixture
from bylot.planning.targets.heuristic_pricer import HeuristicPricer
from bylot.study.pools import Pool

BASELINE = "most random"


def without_walks(pool: Pool) -> Mixture:
    """bylot's own search, when no walk finds a panel and so the solver must find them all."""

    def find_nothing(pricer: HeuristicPricer, *_: object, **__: object) -> np.ndarray:
        return np.empty((0, pricer._coded.size), np.int64)

    with mock.patch.object(HeuristicPricer, "explore", find_nothing):
        return mixture_of(pool, "leximin")


SOURCES = {
    "leximin": partial(mixture_of, method="leximin"),
    "no-walks": without_walks,
    "textbook-simplex": lambda pool: textbook_leximin(pool.coded, interior=False),
    "textbook": lambda pool: textbook_leximin(pool.coded),
}


def read_mixture(path: Path, problem: bylot.Problem) -> Mixture:
    """A distribution from a file, with its people in canonical order."""
    if not path.is_file():
        raise SystemExit(f"{path} is missing. Name the instances that have a file with --only.")
    with path.open(newline="", encoding="utf-8-sig") as file:
        _, *rows = filter(None, csv.reader(file))
    form = canonical_form(problem)
    panels = np.argsort(form.person_order)[np.array([row[1:] for row in rows], np.int64)]
    if not form.coded.are_valid(panels).all():
        raise SystemExit(f"{path} has a panel that does not meet the quotas of its instance.")
    return Mixture(panels, np.array([row[0] for row in rows], np.float64)).trimmed()


def most_random_like(pool: Pool, mixture: Mixture) -> Mixture:
    """A sample from the law of most entropy that has this mixture's chances."""
    shares = np.repeat(mixture.shares, pool.coded.size)
    chances = np.bincount(mixture.panels.ravel(), shares, pool.coded.people).clip(max=1)
    return mixture_of(pool, "fair", targets=dict(zip(pool.problem().ids, chances, strict=True)))


def main() -> None:
    line = paired.parser(__doc__, "column_sources")
    either = line.add_mutually_exclusive_group()
    either.add_argument("--sources", default=",".join(SOURCES), help="default: %(default)s")
    either.add_argument("--files", type=Path, metavar="DIRECTORY", help="another tool's results")
    given = line.parse_args()
    sources = given.sources.split(",")
    if unknown := set(sources) - set(SOURCES):
        line.error(f"--sources takes {', '.join(SOURCES)}, and not {', '.join(unknown)}.")
    table = paired.Table(given.out)
    for name, problem in paired.problems(given):
        pool = Pool.of(problem)
        if given.files:
            mixtures = {"file": read_mixture(given.files / f"{name}.csv", problem)}
            baseline = most_random_like(pool, mixtures["file"])
        else:
            mixtures = {source: SOURCES[source](pool) for source in sources}
            baseline = mixture_of(pool, "fair-leximin")
        table.add(name, BASELINE, diversity_of(pool.coded, baseline))
        for source, mixture in mixtures.items():
            support = {"panels": len(mixture.shares)}
            table.add(name, source, diversity_of(pool.coded, mixture) | support)
    table.show(BASELINE)


if __name__ == "__main__":
    main()
