"""Show by a short walk that people can be seated, and can be left out.

Any valid panel is a witness, however it was found. So this walk has no fixed law: it leans ever
harder on the people who are still in doubt.
"""

import numpy as np

from bylot.core.arrays import BoolArray, IntArray
from bylot.core.canonical.coded import Coded
from bylot.core.canonical.randomness import stream
from bylot.core.progress import Run
from bylot.planning.walk.tuning import COARSE_STEP, Penalties
from bylot.procedure.walk.chain import Chain, ChainStatistics, chain_parameters, run_chains
from bylot.procedure.walk.neighbours import Neighbours

_CHAINS = 2
_PATIENCE = 20
"""The walk ends once this many rounds have cleared fewer than a tenth of those in doubt."""
_VALID_SHARE = 0.03
"""Of its steps. Among many tight quotas, the walk moves only by long excursions."""
_LEAST_STEPS = 50_000
_STEPS_A_PERSON = 5
_LEANING = 3.0
"""The factor by which a round changes the weight of someone in doubt."""
_HEAVIEST = 1e8
_MOST_PULL = 16
"""While the share s of the pool is in doubt, no weight passes this over s²."""


def doubtful_people(
    coded: Coded, neighbours: Neighbours, panel: IntArray, run: Run
) -> tuple[BoolArray, BoolArray]:
    """Those in none of the valid panels that a walk from `panel` visits, and those in all."""
    digest = coded.digest()
    chains = [Chain(coded, panel, stream(digest, "pilot", "cover", n)) for n in range(_CHAINS)]
    unmissed = np.isin(np.arange(coded.people), panel)
    unseen = ~unmissed
    weights = np.ones(coded.people)
    penalties = Penalties(coded, weights, _VALID_SHARE)
    steps = max(_LEAST_STEPS, _STEPS_A_PERSON * coded.people)
    leaning = 1.0
    doubts = [coded.people]
    while len(doubts) <= _PATIENCE or doubts[-1] < 0.9 * doubts[-1 - _PATIENCE]:
        run.report("finding-who-can-be-seated")
        parameters = chain_parameters(coded, neighbours, weights, penalties.leniency)
        sums = ChainStatistics.total(run_chains(chains, parameters, steps, run))
        unseen &= sums.seated == 0
        unmissed &= sums.seated == sums.visits
        doubts.append(int((unseen | unmissed).sum()))
        if doubts[-1] == 0:
            break
        penalties.adapt(sums, COARSE_STEP)
        # If many were pulled in at once, they would pull the walk away from the quotas.
        heaviest = min(_HEAVIEST, _MOST_PULL * (coded.people / doubts[-1]) ** 2)
        leaning = min(_LEANING * leaning, heaviest)
        weights = np.where(unseen, leaning, np.where(unmissed, 1 / leaning, 1.0))
    return unseen, unmissed
