"""Estimate the chances that given weights give, with chains that last through a whole fit."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from bylot.core.arrays import FloatArray, IntArray
from bylot.core.progress import Run
from bylot.planning.walk.tuning import COARSE_STEP, FINE_STEP
from bylot.planning.weights.chains import CHAINS, ChainSums, choose_chains, run_all
from bylot.planning.weights.target_marginals import TargetMarginals
from bylot.procedure.walk.chain import STEPS_A_CALL

_BATCHES = 2  # Of each chain in an estimate.
_KEPT_SEATS = 300_000  # About how many the panels that an estimate keeps have in all.
_MOST_EXTRA_ROUNDS = 30  # Of a burn-in whose tuning is not yet near.


@dataclass(frozen=True, slots=True, eq=False)
class MarginalEstimate:
    """Chances as averages over all the panels that a stretch of the walk has seen."""

    chances: FloatArray
    variances: FloatArray
    """Of each person's estimate, from the scatter between chains and batches."""
    effective_sample_size: float
    """The number of independent panels that would tell as much."""
    panels: IntArray
    """Some of those seen, evenly spaced."""
    effective_support_size: float = math.inf
    """One over the probability that two chains' panels are the same."""
    saw_no_panel: bool = False
    """The chances are then the targets, so that no step is taken."""


class MarginalEstimator:
    """Monte Carlo estimates of people's chances, which depend on no seed, clock or thread.

    Parameters
    ----------
    marginals : TargetMarginals
        The problem, and the profiles whose people share an estimate.
    starts : IntArray
        One or more valid panels for the chains to start from.
    weights : FloatArray
        The first weights, by which the kind of chain is chosen.
    run : Run
        The threads, progress and time limit.
    """

    def __init__(
        self, marginals: TargetMarginals, starts: IntArray, weights: FloatArray, run: Run
    ) -> None:
        self._marginals = marginals
        self._run = run
        self._starts = starts
        self._chains = choose_chains(marginals, starts, weights, run)
        self._mass_a_step = 1e-3
        self._autocorrelation_steps = 50.0 * marginals.coded.size
        """The steps that tell as much as one independent panel. Both are guesses until measured."""
        self.least_steps = CHAINS * max(6_000, 250 * marginals.coded.size)
        self.steps = 0.0
        """Taken so far, by all the chains together."""

    def burn_in(self, weights: FloatArray, rounds: int) -> None:
        """Let the chains and their tuning adapt to these weights, for at least so many rounds."""
        for number in range(1, rounds + _MOST_EXTRA_ROUNDS + 1):
            steps = max(self.least_steps // CHAINS // 2, round(3 * self._autocorrelation_steps))
            self._total(run_all(self._chains, weights, min(steps, STEPS_A_CALL), self._run))
            near = self._chains.adapt(COARSE_STEP if number + 1 < rounds else FINE_STEP)
            if near and number >= rounds:
                break
        self._chains.restart_lost()

    def estimate(self, weights: FloatArray, steps: int, task: str) -> MarginalEstimate:
        """Estimate the chances from about this many steps of all the chains together.

        Notes
        -----
        It is a ratio estimate: π = Σ s_b ÷ Σ m_b, where batch b has seen panels of mass m_b, and
        s_b of that seats the person. Its variance is that of the sum of the residuals
        (s_b − m_b π) ÷ Σ m_b. The effective sample size is Σ π (1 − π) over the sum of people's
        variances, taken between whole chains.
        """
        marginals = self._marginals
        batches, by_chain = self._walk(weights, steps, task)
        whole = self._total(batches)
        panels = np.concatenate(by_chain)
        if len(panels) == 0:
            return MarginalEstimate(
                chances=marginals.targets,
                variances=np.full(marginals.coded.people, 0.25),
                effective_sample_size=1.0,
                panels=self._starts,
                saw_no_panel=True,
            )

        chances = marginals.profile_means(whole.seated / whole.mass)
        of_batches = np.array([part.seated - part.mass * chances for part in batches]) / whole.mass
        of_chains = of_batches.reshape(_BATCHES, CHAINS, -1).sum(axis=0)
        within = _variance_of_sum(np.array([marginals.profile_means(row) for row in of_batches]))
        between = _variance_of_sum(np.array([marginals.profile_means(row) for row in of_chains]))
        # Chains that keep to different regions scatter more than their batches suggest.
        variances = within * max(1.0, between.sum() / max(within.sum(), 1e-300))

        binomial = (chances * (1 - chances)).sum()
        observed = _variance_of_sum(of_chains).sum()
        # A batch that holds all the mass has nothing to scatter from, which Kish's formula shows.
        effective_batches = whole.mass**2 / sum(part.mass**2 for part in batches)
        most = whole.steps / 10 if effective_batches > len(batches) / 4 else effective_batches
        sample_size = max(min(binomial / max(observed, 1e-300), most), 2.0)
        self._autocorrelation_steps = whole.steps / sample_size
        return MarginalEstimate(
            chances=chances,
            variances=variances + 1 / sample_size**2,
            effective_sample_size=sample_size,
            panels=panels,
            effective_support_size=_effective_support_size(by_chain),
        )

    def _walk(
        self, weights: FloatArray, steps: int, task: str
    ) -> tuple[list[ChainSums], list[IntArray]]:
        """The sums of each batch of each chain, and the panels that each chain kept."""
        chains = self._chains
        useful = max(3 * steps / self._autocorrelation_steps, 200)
        wanted = min(_KEPT_SEATS / self._marginals.coded.size, 20_000, useful)
        each = math.ceil(steps / CHAINS / _BATCHES)
        calls = math.ceil(each / STEPS_A_CALL)
        spacing = steps * self._mass_a_step / wanted
        advance = partial(chains.advance, steps=math.ceil(each / calls), spacing=spacing)
        chains.set_weights(weights)
        kept: list[list[IntArray]] = []
        batches: list[ChainSums] = []
        for batch in range(_BATCHES):
            for call in range(calls):
                self._run.report(task, batch * calls + call, _BATCHES * calls)
                kept.append(self._run.each(advance, range(CHAINS)))
            batches += chains.take_sums()
        chains.adapt(FINE_STEP)
        return batches, list(map(np.concatenate, zip(*kept, strict=True)))

    def _total(self, parts: list[ChainSums]) -> ChainSums:
        """Add up the parts, and count their work as done."""
        whole = ChainSums(*map(sum, zip(*parts, strict=True)))  # type: ignore[arg-type]
        self.steps += whole.steps
        self._mass_a_step = whole.mass / whole.steps or self._mass_a_step / 2
        return whole


def _variance_of_sum(residuals: FloatArray) -> FloatArray:
    """The variance of the sum of these rows, which are deviations from their own mean."""
    return np.asarray((residuals**2).sum(axis=0) * len(residuals) / (len(residuals) - 1))


def _effective_support_size(by_chain: list[IntArray]) -> float:
    """Estimate 1 ÷ Σ p² from the panels that one half of the chains share with the other."""
    # Two panels with the same sum of these random numbers are all but surely the same.
    people = max(panels.max(initial=0) for panels in by_chain) + 1
    hashes = np.random.RandomState(0).randint(2**50, size=people, dtype=np.int64)
    half = CHAINS // 2
    ours = np.sort(hashes[np.concatenate(by_chain[:half])].sum(axis=1))
    theirs = np.sort(hashes[np.concatenate(by_chain[half:])].sum(axis=1))
    same = int((np.searchsorted(theirs, ours, "right") - np.searchsorted(theirs, ours)).sum())
    return len(ours) * len(theirs) / same if same else math.inf
