"""Estimate the weight of all valid panels by importance sampling, with the engine's own steps.

Notes
-----
Every value outside the table gets a stage. A try skips the thresholds and the coin for h ÷ H, and
carries Π h as its *importance weight* instead. That is 0 if the table or the acceptance test
rejects the try. Its expectation is the share of the table's total that valid panels hold, so

    log Σ Π μ over valid panels = `log_total` + `log_constant` + log of the mean importance weight.
"""

import math
from typing import NamedTuple

import numpy as np

from bylot.core.arrays import FloatArray, IndexArray, IntArray, WordArray
from bylot.core.canonical.randomness import coin, stream
from bylot.core.kernels import kernel
from bylot.planning.tries.normal_approximation import NormalApproximation
from bylot.procedure.tries.branches import MainBranch, Proposal
from bylot.procedure.tries.cells import Cells
from bylot.procedure.tries.descent import (
    Seating,
    descend,
    empty_seating,
    read_seating,
    write_seating,
)
from bylot.procedure.tries.factors import quota_edges, value_tilts
from bylot.procedure.tries.pick import pick
from bylot.procedure.tries.plan import TriesPlan
from bylot.procedure.tries.prefilter import QuotaPrefilter, passes
from bylot.procedure.tries.split import (
    NO_PARTNER,
    Stages,
    StageScratch,
    convolve_laws,
    divide_places,
    find_dividing,
    mean_acceptance,
    stage_scratch,
)
from bylot.procedure.tries.table import Table

_PILOT_SEATS = 1e5  # Over all the pilot's tries, within the next two limits.
_FEWEST_PILOT_TRIES = 256
_MOST_PILOT_TRIES = 2048
_THINNING = 1.3  # Each stage raises the cutoff by this, so that few tries pay for all the stages.
_UNMEASURED_FALL = 0.7  # The cutoff falls by this at each stage that the pilot could not measure.
_LEAST_SAMPLE_SIZE = 8.0  # A stage's mean is trusted above this effective sample size.


def log_total(table: Table) -> float:
    """The logarithm of a table's total."""
    if table.mantissa == 0:
        return -math.inf
    return math.log(table.mantissa) + table.exponent * math.log(2)


def log_constant(proposal: Proposal, plan: TriesPlan) -> float:
    """log Q − k log base − Σ e log t, which turns a panel's weight in a table into its Π μ."""
    coded = proposal.coded
    tilts = value_tilts(coded, plan)
    log_q = np.log1p(np.bincount(proposal.factors.units, proposal.factors.weights)).sum()
    log_tilts = (quota_edges(coded, tilts) * np.log(tilts)).sum()
    return float(log_q - coded.size * np.log(plan.base) - log_tilts)


class _Moments(NamedTuple):
    """Sums over tries of the importance weight after each stage, and of its square."""

    first: FloatArray
    second: FloatArray


class ImportanceSampler:
    """Gives tries their importance weights. One pilot tunes it.

    Parameters
    ----------
    proposal : Proposal
        The tilt and the table.
    order : list of int
        The values outside the table, in the order of their stages.
    digest : bytes
        The key of the streams.

    Notes
    -----
    Each stage ends in Russian roulette. A weight x under the stage's cutoff c becomes c with
    probability x ÷ c, and otherwise 0, which leaves its expectation as it was.
    """

    def __init__(self, proposal: Proposal, order: list[int], digest: bytes) -> None:
        self._main = MainBranch(proposal, order)
        self._digest = digest
        tries = int(_PILOT_SEATS / proposal.coded.size)
        tries = max(_FEWEST_PILOT_TRIES, min(_MOST_PILOT_TRIES, tries))
        rng = stream(digest, "pilot", "weighing", 0)
        weights, moments = self._sample(tries, np.zeros(len(order)), rng)
        self._valid_share = float(weights.sum()) / tries
        self._means = moments.first / tries
        trusted = moments.first**2 > _LEAST_SAMPLE_SIZE * moments.second
        self._trusted = int(np.cumprod(trusted).sum())
        stages = np.arange(len(order))
        measured = np.minimum(stages, self._trusted - 1)
        self._cutoffs = self._means[measured] * _THINNING ** (measured + 1) * (self._trusted > 0)
        self._cutoffs *= _UNMEASURED_FALL ** (stages - measured)

    def guess(self, normal: NormalApproximation, household_cost: float) -> float:
        """The valid share, roughly: the pilot's as far as it reaches, then the approximation's."""
        proposal = self._main.proposal
        stages = self._main.stages
        if self._trusted == len(self._means) and self._valid_share > 0:
            return self._valid_share
        for value in np.flatnonzero(proposal.settled & (proposal.coded.counts() > 0)):
            normal.enforce(int(value))
        share = float(self._means[self._trusted - 1]) if self._trusted else 1.0
        for stage, pair in enumerate(zip(stages.value, stages.partner, strict=True)):
            cost = sum(normal.enforce(int(value)).cost for value in pair if value != NO_PARTNER)
            if stage >= self._trusted:
                share *= math.exp(-cost)
        return share * math.exp(-household_cost)

    def chunk(self, tries: int, seed: str, number: int) -> FloatArray:
        """The importance weight of each try that ended in a valid panel. The others have 0."""
        weights, _ = self._sample(tries, self._cutoffs, stream(self._digest, "count", seed, number))
        return weights

    def _sample(
        self, tries: int, cutoffs: FloatArray, rng: WordArray
    ) -> tuple[FloatArray, _Moments]:
        main = self._main
        size = main.proposal.coded.size
        seatings, alive = descend(main.proposal.table, size, tries, rng)
        weights = np.zeros(len(alive))
        moments = _Moments(first=np.zeros(len(cutoffs)), second=np.zeros(len(cutoffs)))
        _split_with_weights(
            main.cells,
            main.stages,
            main.prefilter,
            cutoffs,
            seatings,
            alive,
            weights,
            moments,
            empty_seating(size),
            stage_scratch(size),
            rng,
        )
        passed = weights > 0
        accepted = pick(main.cells, main.test, seatings, alive[passed], rng)
        return weights[passed][accepted], moments


@kernel
def _split_with_weights(
    cells: Cells,
    stages: Stages,
    prefilter: QuotaPrefilter,
    cutoffs: FloatArray,
    seatings: IndexArray,
    tries: IntArray,
    weights: FloatArray,
    moments: _Moments,
    seating: Seating,
    scratch: StageScratch,
    rng: WordArray,
) -> None:
    size = seatings.shape[1] - 1
    for number in range(len(tries)):
        row = seatings[tries[number]]
        if not passes(prefilter, row, size):
            continue
        places = read_seating(row, seating)
        weight = 1.0
        for stage in range(len(stages.value)):
            dividing, fixed, paired, _ = find_dividing(
                cells, stages.flags[stage], stage, seating, places, scratch.dividing
            )
            if fixed > stages.high[stage]:
                break
            convolve_laws(cells, seating, scratch, dividing, stages.high[stage] - fixed)
            mean = mean_acceptance(stages, stage, scratch, dividing, fixed, paired)
            weight *= mean
            moments.first[stage] += weight
            moments.second[stage] += weight * weight
            if weight < cutoffs[stage]:
                weight = cutoffs[stage] if coin(rng, weight / cutoffs[stage]) else 0.0
            if weight == 0:
                break
            places = divide_places(cells, seating, places, scratch, dividing, mean, rng)
        else:
            weights[number] = weight
            write_seating(seating, places, row)
