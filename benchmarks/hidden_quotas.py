"""Find why an explicit lottery may never meet the quotas of a feature that it was not given.

    python benchmarks/hidden_quotas.py FOLDER

Each feature is held out in turn. An instance's measures are means over its features, so that the
intervals are over instances. A list of panels is measured as it stands, and also after *dealing*,
which gives each profile's seats to any of its people.
"""

from collections import defaultdict

import numpy as np
import paired
from column_sources import without_walks
from mixtures import mixture_of
from textbook_leximin import textbook_leximin

from bylot.core.arrays import IntArray
from bylot.planning.targets.columns import Mixture
from bylot.study.pools import Pool

PANELS = 10_000
"""The size of a sample, and about that of a list after dealing."""

_WITHIN_REACH = 1e-3  # A probability that a sample of that size all but surely sees.


def dealt(mixture: Mixture, profiles: IntArray, times: int, rng: np.random.Generator) -> Mixture:
    """Each panel so many times, with the people of each profile shuffled anew every time."""
    panels = np.repeat(mixture.panels, times, axis=0)
    shuffled = np.argsort(profiles + rng.random((len(panels), len(profiles))), axis=1)
    places = np.argsort(np.argsort(profiles))
    shares = np.repeat(mixture.shares, times) / times
    return Mixture(np.take_along_axis(shuffled, places[panels], axis=1), shares)


def lotteries(pool: Pool, rng: np.random.Generator) -> dict[str, Mixture]:
    profiles = pool.coded.profiles()
    maxent = mixture_of(pool, "maxent", PANELS)
    leximin = mixture_of(pool, "leximin")
    textbook = textbook_leximin(pool.coded)
    support = len(textbook.shares)
    few = maxent.panels[rng.choice(PANELS, support, replace=False)]

    def fully_dealt(mixture: Mixture) -> Mixture:
        return dealt(mixture, profiles, PANELS // len(mixture.shares), rng)

    return {
        "maxent": maxent,
        "leximin, dealt": fully_dealt(leximin),
        "no-walks, dealt": fully_dealt(without_walks(pool)),
        "textbook, dealt": fully_dealt(textbook),
        "leximin, dealt once": dealt(leximin, profiles, 1, rng),
        "textbook": textbook,
        "maxent, as few as textbook": Mixture(few, np.full(support, 1 / support)),
    }


def main() -> None:
    given = paired.parser(__doc__, "hidden_quotas").parse_args()
    table = paired.Table(given.out)
    for name, problem in paired.problems(given):
        pool = Pool.of(problem)
        rng = np.random.default_rng(1)
        probabilities = defaultdict(list)
        for feature in range(pool.coded.features):
            quotas = pool.coded.only([feature])
            for lottery, mixture in lotteries(pool.without(feature), rng).items():
                met = quotas.are_valid(mixture.panels)
                probabilities[lottery].append(mixture.shares[met].sum())
        within_reach = np.array(probabilities["maxent"]) >= _WITHIN_REACH
        for lottery, found in probabilities.items():
            never = np.equal(found, 0)
            measures = {
                "probability": np.mean(found),
                "never met": never.mean(),
                "never met, though within reach": (never & within_reach).mean(),
            }
            table.add(name, lottery, measures)
    table.show("maxent")


if __name__ == "__main__":
    main()
