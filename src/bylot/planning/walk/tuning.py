"""Tune the walk by seeded pilots. Tuning affects how fast it mixes, never its stationary law."""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from bylot.core.arrays import FloatArray, IntArray
from bylot.core.canonical.coded import Coded
from bylot.core.canonical.randomness import stream
from bylot.core.progress import Run
from bylot.planning.tries.tilt import fit_tilt, round_to_bits
from bylot.procedure.walk.chain import (
    Chain,
    ChainParameters,
    ChainStatistics,
    chain_parameters,
    run_chains,
)
from bylot.procedure.walk.neighbours import Neighbours
from bylot.procedure.walk.plan import WalkPlan

TIGHT_SHARE = 0.08
"""Where most quotas are exact, the walk mixes faster if only this share of its steps are valid."""

LENIENCY_BITS = 6
"""The significant bits of a leniency: so few that machines agree on them."""

COARSE_STEP = 0.7
FINE_STEP = 0.3
"""The step sizes of adaptive tuning, at first and later."""

_VALID_SHARE = 0.27
_BETA_RANGE = (0.5, 80.0)  # exp(−80) is above 2⁻¹²⁰, the least leniency that a plan may have.
_FEWEST_VISITS = 100  # With fewer in a round, the pilots count as lost.
_PILOTS = 2
_COARSE_ROUNDS = 8
_FEWEST_ROUNDS = 16
_MOST_ROUNDS = 80
_BATCHES = 12  # Of each pilot, when it measures the autocorrelation times.
_SPACING_BITS = 4
_DEAR_STEPS = 12_000  # A panel takes more steps than this only if the typical person needs them.
_MOST_BATCH_STEPS = 3e6
_PATIENT_STEPS = 300_000


class Penalties:
    """β = −log(leniency) for each side of each quota, adapted by stochastic approximation.

    Parameters
    ----------
    coded : Coded
        The problem.
    weights : FloatArray
        Each person's μ.
    share : float, optional
        The share of steps that should end on a valid panel.
    """

    def __init__(self, coded: Coded, weights: FloatArray, share: float = _VALID_SHARE) -> None:
        self._share = share
        # The tilt says how hard the pool presses against each side.
        theta = fit_tilt(coded, np.log(weights), coded.households).theta[:-1]
        self._betas = 2.5 + np.maximum(np.column_stack([theta, -theta]), 0.0)

    @property
    def leniency(self) -> FloatArray:
        return np.exp(-self._betas)

    def adapt(self, sums: ChainStatistics, step_size: float) -> bool:
        """Take one step of tuning, and return whether the share of valid steps was near enough.

        Notes
        -----
        If sides are missed independently, −log(share of valid steps) is about the mean number that
        are missed: the *load*. A side's time outside falls about as exp(−β). So each β changes by

            step_size × (log(load ÷ wanted load) + ½ log(its time outside ÷ the mean time)),

        with both terms clipped. The first sets the load, and the second spreads it evenly.
        """
        outside = sums.outside / sums.steps
        wanted = -math.log(self._share)
        lost = sums.visits < _FEWEST_VISITS
        load = 3 * wanted if lost else max(-math.log(sums.visits / sums.steps), 1e-3)
        imbalance = np.log((outside + 1e-4) / (outside.mean() + 1e-4))
        change = np.clip(math.log(load / wanted), -0.7, 1.0) + 0.5 * np.clip(imbalance, -0.5, 1.0)
        self._betas = np.clip(self._betas + (1.0 if lost else step_size) * change, *_BETA_RANGE)
        return load < 1.7 * wanted


def tune(
    coded: Coded, neighbours: Neighbours, weights: FloatArray, panel: IntArray, run: Run
) -> WalkPlan:
    """Return a plan for this law, from pilots that never see the seed.

    Parameters
    ----------
    coded : Coded
        The problem.
    neighbours : Neighbours
        Its graph.
    weights : FloatArray
        Each person's μ.
    panel : IntArray
        Any valid panel, for the pilots to start from.
    run : Run
        The threads, progress and time limit. None of them changes the plan.

    Notes
    -----
    The leniencies come from `Penalties`. With τ the typical person's autocorrelation time in
    visits, the spacing is 2.2 τ, or a slow person's time if that is more. It is cut to what
    `_DEAR_STEPS` steps give, but never below 1.2 τ or the number of seats.
    """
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
    valid_share: float,
    steps: int,
) -> tuple[WalkPlan, bool]:
    """A plan from rounds of this many steps, and whether a pilot was trapped outside the quotas."""
    digest = coded.digest()
    pilots = [Chain(coded, panel, stream(digest, "pilot", "walk", n)) for n in range(_PILOTS)]
    penalties = Penalties(coded, weights, valid_share)
    for number in range(1, _MOST_ROUNDS + 1):
        run.report("tuning-the-walk")
        parameters = chain_parameters(coded, neighbours, weights, penalties.leniency)
        sums = ChainStatistics.total(run_chains(pilots, parameters, steps, run))
        near = penalties.adapt(sums, COARSE_STEP if number <= _COARSE_ROUNDS else FINE_STEP)
        if near and number >= _FEWEST_ROUNDS:
            break
    leniency = tuple(
        (round_to_bits(under, LENIENCY_BITS), round_to_bits(over, LENIENCY_BITS))
        for under, over in penalties.leniency
    )

    parameters = chain_parameters(coded, neighbours, weights, np.array(leniency))
    mixing = _measure_mixing(pilots, parameters, 3 * steps, run)
    wanted = max(2.2 * mixing.typical_time, mixing.slow_time)
    affordable = _DEAR_STEPS * mixing.valid_share
    visits = max(1.2 * mixing.typical_time, min(wanted, affordable), coded.size)
    spacing = math.ceil(round_to_bits(visits, _SPACING_BITS))
    steps_a_panel = math.ceil(round_to_bits(spacing / mixing.valid_share, _SPACING_BITS))
    return WalkPlan(leniency=leniency, spacing=spacing, steps=steps_a_panel), mixing.trapped


class _Mixing(NamedTuple):
    typical_time: float
    slow_time: float
    """Integrated autocorrelation times of having a seat, in visits: over all people together, and
    at the 97th percentile of those whose seat varies enough to tell."""
    valid_share: float
    trapped: bool
    """Whether a pilot made no visit in a whole batch."""


def _measure_mixing(
    pilots: list[Chain], parameters: ChainParameters, steps: int, run: Run
) -> _Mixing:
    """Estimate the autocorrelation times by batch means.

    Notes
    -----
    Let batch b of B have v_b visits, at s_b of which a person with the chance π is seated. Then

        τ = Σ (s_b − v_b π)² ÷ Σ v_b × B ÷ (B − 1) ÷ (π (1 − π)).

    That is too low unless a batch is much longer than τ, so the batches grow until they are.
    """
    while True:
        run.report("tuning-the-walk")
        batches = []
        for _ in range(_BATCHES):
            batches += run_chains(pilots, parameters, steps, run)
        whole = ChainStatistics.total(batches)
        visits = max(whole.visits, 1)
        chances = whole.seated / visits
        squares = np.asarray(sum((batch.seated - batch.visits * chances) ** 2 for batch in batches))
        long_run = squares / visits * len(batches) / (len(batches) - 1)
        variance = chances * (1 - chances)
        typical = float(long_run.sum() / variance.sum()) if variance.any() else visits / 1e3
        if typical * 8 * len(batches) < visits or 4 * steps > _MOST_BATCH_STEPS:
            break
        steps *= 4
    varied = variance > 0.1 * variance.mean()
    times = long_run[varied] / variance[varied]
    return _Mixing(
        typical_time=typical,
        slow_time=float(np.quantile(times, 0.97)) if varied.any() else 0.0,
        valid_share=max(visits / whole.steps, 1e-4),
        trapped=any(batch.visits == 0 for batch in batches),
    )
