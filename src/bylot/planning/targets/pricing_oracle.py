"""Where columns come from: heuristic pricers first, and the solver when they find nothing."""

import copy
import math
from dataclasses import replace

import numpy as np

from bylot.core.arrays import FloatArray, IntArray
from bylot.core.progress import Run
from bylot.planning.targets.columns import Mixture, Profiles
from bylot.planning.targets.heuristic_pricer import HeuristicPricer, face_of
from bylot.procedure.walk.neighbours import find_neighbours
from bylot.solver.highs import Program
from bylot.solver.pricing import PricingResult, best_panels

TASK = "finding-the-fairest-chances"

_LONG_SEARCH = 60_000  # Steps.
_STRENGTHS = (0.7, 2.0)
_STRIDE = 7919  # A prime, so that successive walks start from different panels of a mixture.
_AT_BOUND = 1e-7  # Mean seats this near a bound are on it, but for rounding.
_COVER_MISSES = 6  # Walks that seat nobody new, after which the solver is asked.


class PricingOracle:
    """Finds the valid panels that would improve a mixture, or proves that there are none.

    A panel's *worth* is the sum of its seats' prices. Column generation sets the prices from its
    duals or its gradient, so that a panel improves the mixture if its worth exceeds a *threshold*.
    """

    def __init__(self, profiles: Profiles, run: Run) -> None:
        self.profiles = profiles
        self.run = run
        self._neighbours = find_neighbours(profiles.coded, run)
        self._pricers_made = 0
        self._walks = 0
        self._efforts = 3
        self._face_digest = b""
        self._pricers: list[HeuristicPricer] = []

    def new_pricer(self, centre: FloatArray, *, on_face: bool) -> HeuristicPricer:
        """A pricer around these chances, among all valid panels or those on their face."""
        coded = self.profiles.coded
        if on_face:
            coded = face_of(coded, centre[self.profiles.of])
        self._pricers_made += 1
        return HeuristicPricer(self.profiles, coded, self._neighbours, centre, self._pricers_made)

    def explore(
        self,
        pricers: list[HeuristicPricer],
        prices: FloatArray,
        strength: float,
        steps: int,
        most: int,
    ) -> IntArray:
        """What the pricers find: all of them in a long search, and the first in a short one."""

        def explore(pricer: HeuristicPricer) -> IntArray:
            return pricer.explore(prices, strength, steps, most, self.run)

        return np.vstack(self.run.each(explore, pricers if steps >= _LONG_SEARCH else pricers[:1]))

    def solve(
        self,
        prices: FloatArray,
        threshold: float,
        nodes: int | None = None,
        *,
        on_face_of: FloatArray | None = None,
    ) -> PricingResult:
        """What the solver finds above the threshold, and the bound that it proves.

        Both are among the panels that a distribution with the chances `on_face_of` can use, if any.
        """
        model = self.profiles.model
        if on_face_of is not None:
            model = copy.copy(model)
            model.program = _held_to_face(model.program, on_face_of * self.profiles.sizes)
        return best_panels(model, prices, threshold, self.run, TASK, nodes)

    def find_columns(
        self,
        prices: FloatArray,
        mixture: Mixture,
        threshold: float,
        margin: float,
        *,
        solve: bool = True,
    ) -> PricingResult:
        """Return panels that are worth more than a threshold.

        Parameters
        ----------
        prices : ndarray of float
            What a seat for each profile is worth.
        mixture : Mixture
            The walks start from its panels, and stay around its chances.
        threshold : float
            The worth to beat.
        margin : float
            The search goes on until some panel beats the threshold by this much.
        solve : bool
            Whether to ask the solver if no walk finds such a panel. Finding no panel then proves
            that there is none.

        Returns
        -------
        PricingResult
            Its bound is infinite unless the solver was asked.
        """
        profiles = self.profiles
        mixture = mixture.trimmed(1e-7)
        centre = profiles.chances(mixture.panels, mixture.shares)
        wanted = max(8, profiles.count // 8)
        face_digest = face_of(profiles.coded, centre[profiles.of]).digest()
        if face_digest != self._face_digest:
            self._face_digest = face_digest
            self._pricers = [self.new_pricer(centre, on_face=on_face) for on_face in (True, False)]
        found = mixture.panels[:0]
        for effort in range(self._efforts):
            for strength in _STRENGTHS * 2**effort:
                for pricer in self._pricers:
                    self._walks += 1
                    pricer.move_to(mixture.panels[self._walks * _STRIDE % len(mixture.panels)])
                panels = self.explore(self._pricers, prices, strength, _LONG_SEARCH, wanted)
                improving = profiles.worth(panels, prices) > threshold + margin / 100
                found = np.vstack([found, panels[improving]])
            found = profiles.distinct(found)
            worth = profiles.worth(found, prices)
            found = found[np.argsort(-worth, kind="stable")[: 3 * wanted]]
            if worth.max(initial=threshold) > threshold + margin:
                return PricingResult(found, math.inf)
        if not solve:
            return PricingResult(found[:0], math.inf)
        solved = self.solve(prices, threshold + margin)
        # The slower the solver proves to be, the longer the walks look before it is asked.
        self._efforts = max(2, min(7, solved.nodes.bit_length() - 6))
        if len(solved.panels) == 0:
            return solved
        return PricingResult(profiles.distinct(np.vstack([solved.panels, found])), solved.bound)


def _held_to_face(program: Program, seats: FloatArray) -> Program:
    """The program in which every bound that these mean seats meet must be met."""
    sums = np.bincount(program.rows, program.factors * seats[program.columns], len(program.low))
    low = np.where(sums > program.high - _AT_BOUND, program.high, program.low)
    high = np.where(sums < program.low + _AT_BOUND, program.low, program.high)
    # A variable has no lower bound of its own, so one more row fills all those that are full.
    full = np.flatnonzero(seats > program.most - _AT_BOUND)
    filled = program.most[full].sum()
    return replace(
        program,
        most=np.where(seats < _AT_BOUND, 0, program.most),
        rows=np.append(program.rows, np.full(len(full), len(low))),
        columns=np.append(program.columns, full),
        factors=np.append(program.factors, np.ones(len(full), np.int64)),
        low=np.append(low, filled),
        high=np.append(high, filled),
    )


def covering_panels(oracle: PricingOracle, start: IntArray) -> IntArray:
    """Return valid panels that between them seat every profile that any valid panel can.

    Notes
    -----
    Each profile not yet seated has a price of 1, and the others 0. The search ends when all are
    seated, or the solver proves that no valid panel is worth over a half.
    """
    profiles = oracle.profiles
    even = np.full(profiles.count, profiles.coded.size / profiles.coded.people)
    pricer = oracle.new_pricer(np.minimum(even, 0.5), on_face=False)
    panels = [start]
    unseen = np.ones(profiles.count)
    unseen[profiles.of[start]] = 0.0
    misses = 0
    pricer.move_to(start)
    while unseen.any():
        oracle.run.report("finding-who-can-be-seated", (unseen == 0).sum(), profiles.count)
        if misses < _COVER_MISSES:
            steps = 400 * len(start) * 2**misses
            found = pricer.explore(unseen, strength=1.0, steps=steps, most=16, run=oracle.run)
        else:
            found = oracle.solve(unseen, 0.5).panels
            if len(found) == 0:
                break
        misses += 1
        for panel in found:
            if unseen[profiles.of[panel]].any():
                unseen[profiles.of[panel]] = 0.0
                panels.append(panel)
                if misses <= _COVER_MISSES:  # Once the solver has taken over, it goes on.
                    misses = 0
    return np.array(panels)
