"""Measure diversity when a pool's features are made less correlated, or more.

    python benchmarks/correlation.py FOLDER

Every value keeps its number of people and its quota. A changed pool that has no valid panel is
left out. The levels are those of `fair-leximin`, and a loss is `leximin`'s against it.
"""

from dataclasses import replace

import numpy as np
import paired
from mixtures import diversity_of, mixture_of

import bylot
from bylot.core.arrays import IntArray
from bylot.planning.targets.columns import Mixture
from bylot.study.pools import Pool

BASELINE = "as it is"


def aligned(codes: IntArray, share: float, rng: np.random.Generator) -> IntArray:
    """Sort each feature among a random share of the people, whose values then rise together."""
    chosen = rng.choice(len(codes), round(share * len(codes)), replace=False)
    changed = codes.copy()
    changed[chosen] = np.sort(codes[chosen], axis=0)
    return changed


def measures_of(pool: Pool) -> dict[str, float]:
    coded = pool.coded
    levels = diversity_of(coded, mixture_of(pool, "fair-leximin"))
    explicit = diversity_of(coded, mixture_of(pool, "leximin"))
    everyone = Mixture(np.arange(coded.people)[None, :], np.ones(1))
    return levels | {
        "the pool's own median_nmi": diversity_of(coded, everyone)["median_nmi"],
        "loss of vector_count": levels["vector_count"] - explicit["vector_count"],
    }


def main() -> None:
    given = paired.parser(__doc__, "correlation").parse_args()
    table = paired.Table(given.out)
    for name, problem in paired.problems(given):
        pool = Pool.of(problem)
        codes = pool.coded.codes
        rng = np.random.default_rng(1)
        variants = {
            "shuffled": rng.permuted(codes, axis=0),
            BASELINE: codes,
            "half aligned": aligned(codes, 0.5, rng),
        }
        for variant, changed in variants.items():
            changed_pool = replace(pool, coded=replace(pool.coded, codes=changed))
            try:
                table.add(name, variant, measures_of(changed_pool))
            except bylot.NoPanelError:
                print(f"{name}, {variant}: no valid panel")
    table.show(BASELINE)


if __name__ == "__main__":
    main()
