"""Tune the walk by seeded pilots. Tuning affects how fast it mixes, never its stationary law."""

import math
from functools import partial

import numpy as np

from bylot.core.arrays import FloatArray, IntArray
from bylot.core.canonical.coded import Coded
from bylot.core.canonical.randomness import stream
from bylot.core.progress import Run
from bylot.planning.tries.tilt import fit_tilt, round_to_bits
from bylot.procedure.walk.chain import Chain, ChainParameters, Tallies, chain_parameters, roam_all
from bylot.procedure.walk.neighbours import Neighbours
from bylot.procedure.walk.plan import WalkPlan

TIGHT_SHARE = 0.08
"""Where most quotas are exact, the walk mixes faster if only this share of its steps are valid."""

_VALID_SHARE = 0.27
_PILOTS = 2
_BATCHES = 12  # Of each pilot, when it measures how fast the walk forgets.
_DEAR_STEPS = 12_000  # A panel takes more steps than this only if the typical person needs them.
_MOST_BATCH_STEPS = 3e6
_PATIENT_STEPS = 300_000


class Penalties:
    """β of each side of each quota, steered so that about `share` of the steps are valid."""

    def __init__(self, coded: Coded, weights: FloatArray, share: float = _VALID_SHARE) -> None:
        self._share = share
        # The tilt says how hard the pool presses against each side.
        theta = fit_tilt(coded, np.log(weights), coded.households).theta[:-1]
        self._betas = 2.5 + np.maximum(np.column_stack([theta, -theta]), 0.0)

    @property
    def leniency(self) -> FloatArray:
        return np.exp(-self._betas)

    def adapt(self, seen: Tallies, pace: float) -> bool:
        """Move towards the aim, and towards equal time outside each side. True if it was near."""
        outside = seen.outside / seen.steps
        aim = -math.log(self._share)
        lost = seen.visits < 100
        load = 3 * aim if lost else max(-math.log(seen.visits / seen.steps), 1e-3)
        evening = np.log((outside + 1e-4) / (outside.mean() + 1e-4))
        change = np.clip(math.log(load / aim), -0.7, 1.0) + 0.5 * np.clip(evening, -0.5, 1.0)
        self._betas = np.clip(self._betas + (1.0 if lost else pace) * change, 0.5, 80.0)
        return load < 1.7 * aim


def tune(
    coded: Coded, neighbours: Neighbours, weights: FloatArray, panel: IntArray, run: Run
) -> WalkPlan:
    """A plan for this law, from pilots that start at any valid panel."""
    steps = max(20_000, 400 * coded.size)
    attempt = partial(_attempt, coded, neighbours, weights, panel, run)
    quick, trapped = attempt(_VALID_SHARE, steps)
    if not trapped and quick.steps <= 2 * _DEAR_STEPS:
        return quick
    # Among tight quotas an excursion can outlast a short round. That looks like too low a penalty,
    # and raising it only shuts the pilot out for good.
    patient, still_trapped = attempt(TIGHT_SHARE, max(steps, _PATIENT_STEPS))
    return patient if (still_trapped, patient.steps) < (trapped, quick.steps) else quick


def _attempt(
    coded: Coded,
    neighbours: Neighbours,
    weights: FloatArray,
    panel: IntArray,
    run: Run,
    aim: float,
    steps: int,
) -> tuple[WalkPlan, bool]:
    """A plan from rounds of this many steps, and whether a pilot was trapped outside the quotas."""
    digest = coded.digest()
    pilots = [Chain(coded, panel, stream(digest, "pilot", "walk", n)) for n in range(_PILOTS)]
    penalties = Penalties(coded, weights, aim)
    for turn in range(80):
        run.report("tuning-the-walk")
        ground = chain_parameters(coded, neighbours, weights, penalties.leniency)
        seen = roam_all(pilots, ground, steps, run)
        if penalties.adapt(Tallies.total(seen), 0.7 if turn < 8 else 0.3) and turn >= 15:
            break
    leniency = tuple(
        (round_to_bits(under, 6), round_to_bits(over, 6)) for under, over in penalties.leniency
    )
    ground = chain_parameters(coded, neighbours, weights, np.array(leniency))
    typical, slow, share, trapped = _memory(pilots, ground, 3 * steps, run)
    spacing = max(1.2 * typical, min(max(2.2 * typical, slow), _DEAR_STEPS * share), coded.size)
    spacing = math.ceil(round_to_bits(spacing, 4))
    return WalkPlan(leniency, spacing, math.ceil(round_to_bits(spacing / share, 4))), trapped


def _memory(
    pilots: list[Chain], ground: ChainParameters, steps: int, run: Run
) -> tuple[float, float, float, bool]:
    """The visits that one independent look at a typical and at a slow person is worth.

    Also the share of steps that are visits, and whether a pilot made none in a whole batch. The
    batches grow until they are long beside that time.
    """
    while True:
        run.report("tuning-the-walk")
        batches = [seen for _ in range(_BATCHES) for seen in roam_all(pilots, ground, steps, run)]
        whole = Tallies.total(batches)
        visits = max(whole.visits, 1)
        chances = whole.seated / visits
        scatter = sum((seen.seated - seen.visits * chances) ** 2 for seen in batches)
        scatter = np.asarray(scatter) / visits * len(batches) / (len(batches) - 1)
        spread = chances * (1 - chances)
        typical = float(scatter.sum() / spread.sum()) if spread.any() else visits / 1e3
        common = spread > 0.1 * spread.mean()
        slow = float(np.quantile(scatter[common] / spread[common], 0.97)) if common.any() else 0.0
        if typical * 8 * len(batches) < visits or 4 * steps > _MOST_BATCH_STEPS:
            trapped = any(seen.visits == 0 for seen in batches)
            return typical, slow, max(visits / whole.steps, 1e-4), trapped
        steps *= 4
