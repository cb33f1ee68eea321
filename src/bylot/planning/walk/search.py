"""Look for any valid panel by walking, which on a large pool is far quicker than a solver."""

import numpy as np

from bylot.core.arrays import IntArray
from bylot.core.canonical.coded import Coded
from bylot.core.canonical.randomness import stream
from bylot.core.progress import Run
from bylot.planning.walk.tuning import Penalties
from bylot.procedure.walk.chain import Chain, chain_parameters
from bylot.procedure.walk.neighbours import Neighbours

_ROUNDS = 25  # After each, the penalties rise.


def seek_panel(coded: Coded, neighbours: Neighbours, run: Run) -> IntArray | None:
    """A valid panel, always the same one, or None if a short search finds none."""
    start = np.unique(coded.households, return_index=True)[1][: coded.size]
    if len(start) < coded.size:
        return None
    chain = Chain(coded, start, stream(coded.digest(), "pilot", "search", 0))
    weights = np.ones(coded.people)
    found = np.empty((1, coded.size), np.int64)
    penalties = Penalties(coded, weights)
    steps = max(20_000, 200 * coded.size)
    for _ in range(_ROUNDS):
        run.report("looking-for-a-panel")
        parameters = chain_parameters(coded, neighbours, weights, penalties.leniency)
        if chain.advance(parameters, steps, 1, found):
            return np.sort(found[0])
        penalties.adapt(chain.take_statistics(), step_size=1.0)
    return None
