"""Estimate the chances that given weights give, with chains that last through a whole fit."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from bylot.core.arrays import FloatArray, IntArray
from bylot.core.progress import Run
from bylot.planning.weights.chains import CHAINS, Seen, choose_chains, roam
from bylot.planning.weights.newton import TargetMarginals
from bylot.procedure.walk.chain import STEPS_A_CALL

_BATCHES = 2  # Of each chain in a survey.
_KEPT_SEATS = 300_000  # About how many the panels that a survey keeps have in all.


@dataclass(frozen=True, slots=True, eq=False)
class MarginalEstimate:
    """Chances as averages over all the panels that a stretch of the walk has seen."""

    chances: FloatArray
    variances: FloatArray
    """Of each person's estimate, from the scatter between chains and batches."""
    looks: float
    """The number of independent panels that would tell as much."""
    panels: IntArray
    """Some of those seen, evenly spaced."""
    variety: float = math.inf
    """One over the probability that two chains' panels are the same."""
    blind: bool = False
    """If no panel was seen. The chances are then the targets, so that no step is taken."""


class MarginalEstimator:
    """A survey depends on no seed, clock or thread."""

    def __init__(
        self, aim: TargetMarginals, starts: IntArray, weights: FloatArray, run: Run
    ) -> None:
        self._aim = aim
        self._run = run
        self._starts = starts
        self._chains = choose_chains(aim, starts, weights, run)
        self._rate = 1e-3
        self._look = 50.0 * aim.coded.size
        """The worth seen in a step, and the steps that an independent panel is worth."""
        self.least_steps = CHAINS * max(6_000, 250 * aim.coded.size)
        self.steps = 0.0
        """Taken so far, by all the chains together."""

    def settle(self, weights: FloatArray, rounds: int) -> None:
        """Let the chains and their tuning adapt to these weights, for at least so long."""
        for turn in range(rounds + 30):
            steps = max(self.least_steps // CHAINS // 2, round(3 * self._look))
            self._count(roam(self._chains, weights, min(steps, STEPS_A_CALL), self._run))
            near = self._chains.adapt(0.7 if turn + 2 < rounds else 0.3)
            if near and turn + 1 >= rounds:
                break
        self._chains.rescue()

    def survey(self, weights: FloatArray, steps: int, task: str) -> MarginalEstimate:
        """Walk about this many steps in all."""
        aim = self._aim
        chains = self._chains
        wanted = min(_KEPT_SEATS / aim.coded.size, 20_000, max(3 * steps / self._look, 200))
        each = math.ceil(steps / CHAINS / _BATCHES)
        calls = math.ceil(each / STEPS_A_CALL)
        spacing = steps * self._rate / wanted
        stretch = partial(chains.stretch, steps=math.ceil(each / calls), spacing=spacing)
        chains.follow(weights)
        kept: list[list[IntArray]] = []
        batches: list[Seen] = []
        for batch in range(_BATCHES):
            for call in range(calls):
                self._run.report(task, batch * calls + call, _BATCHES * calls)
                kept.append(self._run.each(stretch, range(CHAINS)))
            batches += chains.seen()
        chains.adapt(0.3)
        whole = self._count(batches)
        by_chain = list(map(np.concatenate, zip(*kept, strict=True)))
        if len(panels := np.concatenate(by_chain)) == 0:
            unknown = np.full(aim.coded.people, 0.25)
            return MarginalEstimate(aim.targets, unknown, 1.0, self._starts, blind=True)

        chances = aim.pool(whole.seated / whole.worth)
        misses = np.array([part.seated - part.worth * chances for part in batches]) / whole.worth
        of_chains = misses.reshape(_BATCHES, CHAINS, -1).sum(axis=0)
        pooled = _scatter(np.array([aim.pool(miss) for miss in misses]))
        apart = _scatter(np.array([aim.pool(miss) for miss in of_chains]))
        # Chains that keep to different regions scatter more than their batches suggest.
        variances = pooled * max(1.0, apart.sum() / max(pooled.sum(), 1e-300))
        spread = (chances * (1 - chances)).sum()
        scatter = _scatter(of_chains).sum()
        # A batch that holds all the worth has nothing to scatter from.
        evenness = whole.worth**2 / sum(part.worth**2 for part in batches)
        most = whole.steps / 10 if evenness > len(batches) / 4 else evenness
        looks = max(min(spread / max(scatter, 1e-300), most), 2.0)
        self._look = whole.steps / looks
        return MarginalEstimate(
            chances, variances + 1 / looks**2, looks, panels, _variety(by_chain)
        )

    def _count(self, parts: list[Seen]) -> Seen:
        whole = Seen(*map(sum, zip(*parts, strict=True)))  # type: ignore[arg-type]
        self.steps += whole.steps
        self._rate = whole.worth / whole.steps or self._rate / 2
        return whole


def _scatter(misses: FloatArray) -> FloatArray:
    """The variance of the sum of these rows, which are deviations from their own mean."""
    return np.asarray((misses**2).sum(axis=0) * len(misses) / (len(misses) - 1))


def _variety(by_chain: list[IntArray]) -> float:
    """From the panels that the first half of the chains have in common with the second."""
    # Two panels with the same sum of these marks are all but surely the same.
    marks = np.random.RandomState(0).randint(
        2**50, size=max(p.max(initial=0) for p in by_chain) + 1
    )
    ours, theirs = (
        np.sort(marks[np.concatenate(half)].sum(axis=1))
        for half in (by_chain[: CHAINS // 2], by_chain[CHAINS // 2 :])
    )
    same = int((np.searchsorted(theirs, ours, "right") - np.searchsorted(theirs, ours)).sum())
    return len(ours) * len(theirs) / same if same else math.inf
