"""Look for any valid panel by walking, which on a large pool is far quicker than a solver."""

import numpy as np

from bylot.arrays import IntArray
from bylot.coded import Coded
from bylot.progress import Run
from bylot.randomness import stream
from bylot.walk.chain import Chain, make_ground
from bylot.walk.neighbours import Neighbours
from bylot.walk.tuning import Penalties


def seek_panel(coded: Coded, neighbours: Neighbours, run: Run) -> IntArray | None:
    """A valid panel, always the same one, or None if a short search finds none."""
    start = np.unique(coded.households, return_index=True)[1][: coded.size]
    if len(start) < coded.size:
        return None
    chain = Chain(coded, start, stream(coded.digest(), "pilot", "search", 0))
    weights, found = np.ones(coded.people), np.empty((1, coded.size), np.int64)
    penalties, steps = Penalties(coded, weights), max(20_000, 200 * coded.size)
    for _ in range(25):
        run.report("looking for a panel")
        ground = make_ground(coded, neighbours, weights, penalties.leniency)
        if chain.advance(ground, steps, 1, found):
            return np.sort(found[0])
        penalties.steer(chain.tallies(), 1.0)
    return None
