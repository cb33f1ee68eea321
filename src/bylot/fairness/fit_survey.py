"""Estimate the chances that given weights give, with chains that last through a whole fit."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from bylot.arrays import FloatArray, IntArray
from bylot.fairness.fit_newton import Aim, short
from bylot.progress import Run
from bylot.randomness import stream
from bylot.walk.chain import STEPS_A_CALL, Chain, Ground, Tallies, make_ground, roam_all
from bylot.walk.neighbours import find_neighbours
from bylot.walk.tuning import Penalties

_CHAINS = 8
_BATCHES = 2  # Of each chain in a survey.
# Most quotas of a face are exact. There the walk mixes two to three times faster if it strays
# further, and swaps less alike people, than suits ordinary quotas.
_VALID_SHARE = 0.08
_AVERSION = 15.0
_KEPT_SEATS = 300_000  # About how many the panels that a survey keeps have in all.


@dataclass(frozen=True, slots=True, eq=False)
class Survey:
    """Chances as averages over all the visits of a stretch of the walk."""

    chances: FloatArray
    variances: FloatArray
    """Of each person's estimate, from the scatter between chains and batches."""
    looks: float
    """The number of independent panels that would tell as much."""
    panels: IntArray
    """Some of the visits, evenly spaced."""


class Surveyor:
    """Its streams are pilot streams, so a survey depends on no seed, clock or thread."""

    def __init__(self, aim: Aim, starts: IntArray, weights: FloatArray, run: Run) -> None:
        self._aim, self._run, self._starts = aim, run, starts
        self._neighbours = find_neighbours(aim.coded, run, _AVERSION)
        self._penalties = Penalties(aim.coded, weights, _VALID_SHARE)
        self._made = 0
        self._chains = [self._new_chain(starts[n * len(starts) // _CHAINS]) for n in range(_CHAINS)]
        self._share, self._look = _VALID_SHARE, 50.0 * aim.coded.size
        self.least_steps = _CHAINS * max(6_000, 250 * aim.coded.size)
        self.steps = 0
        """Taken so far, by all the chains together."""

    def settle(self, weights: FloatArray, rounds: int) -> None:
        """Let the chains and their penalties adapt to these weights, for at least so long."""
        for turn in range(rounds + 30):
            steps = max(self.least_steps // _CHAINS // 2, min(round(3 * self._look), STEPS_A_CALL))
            parts = roam_all(self._chains, self._ground(weights), steps, self._run)
            seen = Tallies.total(parts)
            self.steps += seen.steps
            self._share = max(seen.visits / seen.steps, 0.002)
            near = self._penalties.steer(seen, 0.7 if turn + 2 < rounds else 0.3)
            if near and turn + 1 >= rounds:
                break
        for n, part in enumerate(parts):
            if part.visits == 0:  # It may never find its way back.
                self._chains[n] = self._new_chain(self._starts[n % len(self._starts)])

    def survey(self, weights: FloatArray, steps: int, task: str) -> Survey:
        """Walk about this many steps in all."""
        aim, ground = self._aim, self._ground(weights)
        wanted = min(_KEPT_SEATS / aim.coded.size, 20_000, max(3 * steps / self._look, 200))
        spacing = math.ceil(steps * self._share / wanted)
        each = math.ceil(steps / _CHAINS / _BATCHES)
        calls = math.ceil(each / STEPS_A_CALL)
        stretch = partial(_stretch, ground=ground, steps=math.ceil(each / calls), spacing=spacing)
        kept: list[IntArray] = []
        batches: list[Tallies] = []
        for batch in range(_BATCHES):
            for call in range(calls):
                self._run.report(task, batch * calls + call, _BATCHES * calls)
                kept += self._run.each(stretch, self._chains)
            batches += [chain.tallies() for chain in self._chains]
        whole, panels = Tallies.total(batches), np.concatenate(kept)
        self.steps += whole.steps
        self._penalties.steer(whole, 0.3)
        if len(panels) == 0:
            return Survey(aim.targets, np.full(aim.coded.people, 0.25), 1.0, self._starts)

        chances = aim.pool(whole.seated / whole.visits)
        misses = np.array([part.seated - part.visits * chances for part in batches]) / whole.visits
        chains = misses.reshape(_BATCHES, _CHAINS, -1).sum(axis=0)
        pooled = _scatter(np.array([aim.pool(miss) for miss in misses]))
        apart = _scatter(np.array([aim.pool(miss) for miss in chains]))
        # Chains that keep to different regions scatter more than their batches suggest.
        variances = pooled * max(1.0, apart.sum() / max(pooled.sum(), 1e-300))
        spread, scatter = (chances * (1 - chances)).sum(), _scatter(chains).sum()
        looks = float(np.clip(spread / max(scatter, 1e-300), 2.0, max(whole.visits, 2.0)))
        self._look = whole.steps / looks
        return Survey(chances, variances + 1 / looks**2, looks, panels)

    def _ground(self, weights: FloatArray) -> Ground:
        leniency = short(self._penalties.leniency, 6)
        return make_ground(self._aim.coded, self._neighbours, weights, leniency)

    def _new_chain(self, panel: IntArray) -> Chain:
        self._made += 1
        coded = self._aim.coded
        return Chain(coded, panel, stream(coded.digest(), "pilot", "fit", self._made))


def _stretch(chain: Chain, ground: Ground, steps: int, spacing: int) -> IntArray:
    """Take all these steps and return every `spacing`-th visit."""
    out = np.empty((steps // spacing + 2, len(chain.members)), np.int64)
    return out[: chain.advance(ground, steps, spacing, out)].copy()


def _scatter(misses: FloatArray) -> FloatArray:
    """The variance of the sum of these rows, which are deviations from their own mean."""
    return np.asarray((misses**2).sum(axis=0) * len(misses) / (len(misses) - 1))
