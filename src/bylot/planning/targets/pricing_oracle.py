"""Where columns come from: the scouts first, and the solver when they find nothing."""

import math

import numpy as np

from bylot.core.arrays import FloatArray, IntArray
from bylot.core.progress import Run
from bylot.planning.targets.columns import Mixture, Profiles
from bylot.planning.targets.heuristic_pricer import HeuristicPricer, face_of
from bylot.procedure.walk.neighbours import find_neighbours
from bylot.solver.pricing import PricingResult, best_panels

TASK = "finding-the-fairest-chances"

_LONG_SEARCH = 60_000
_STRENGTHS = (0.7, 2.0)


class PricingOracle:
    """Offers panels that are worth more than a mixture at given prices."""

    def __init__(self, profiles: Profiles, run: Run) -> None:
        self.profiles = profiles
        self.run = run
        self._neighbours = find_neighbours(profiles.coded, run)
        self._made = 0
        self._turn = 0
        self._efforts = 3
        self._face = b""
        self._scouts: list[HeuristicPricer] = []

    def scout(self, centre: FloatArray, *, on_face: bool) -> HeuristicPricer:
        """A scout around these chances, among all valid panels or those on their face."""
        coded = self.profiles.coded
        coded = face_of(coded, centre[self.profiles.of]) if on_face else coded
        self._made += 1
        return HeuristicPricer(self.profiles, coded, self._neighbours, centre, self._made)

    def explore(
        self,
        scouts: list[HeuristicPricer],
        prices: FloatArray,
        strength: float,
        steps: int,
        most: int,
    ) -> IntArray:
        """What the scouts find: all of them in a long search, and the first in a short one."""
        going = scouts if steps >= _LONG_SEARCH else scouts[:1]

        def explore(scout: HeuristicPricer) -> IntArray:
            return scout.explore(prices, strength, steps, most, self.run)

        return np.vstack(self.run.each(explore, going))

    def solve(self, prices: FloatArray, least: float, nodes: int | None = None) -> PricingResult:
        """The solver's offer."""
        return best_panels(self.profiles.model, prices, least, self.run, TASK, nodes)

    def offer(
        self, prices: FloatArray, mixture: Mixture, par: float, margin: float, *, solve: bool = True
    ) -> PricingResult:
        """Panels worth more than `par`.

        With `solve`, an empty offer proves that none beats it by `margin`.
        """
        profiles = self.profiles
        mixture = mixture.trimmed(1e-7)
        centre = profiles.chances(mixture.panels, mixture.shares)
        wanted = max(8, profiles.count // 8)
        face = face_of(profiles.coded, centre[profiles.of])
        if (key := face.digest()) != self._face:
            self._face = key
            self._scouts = [self.scout(centre, on_face=on_face) for on_face in (True, False)]
        found = mixture.panels[:0]
        for effort in range(self._efforts):
            for strength in _STRENGTHS * 2**effort:
                for scout in self._scouts:
                    self._turn += 1
                    scout.move_to(mixture.panels[self._turn * 7919 % len(mixture.panels)])
                panels = self.explore(self._scouts, prices, strength, _LONG_SEARCH, wanted)
                found = np.vstack(
                    [found, panels[profiles.worth(panels, prices) > par + margin / 100]]
                )
            found = profiles.distinct(found)
            worth = profiles.worth(found, prices)
            found = found[np.argsort(-worth, kind="stable")[: 3 * wanted]]
            if worth.max(initial=par) > par + margin:
                return PricingResult(found, math.inf)
        if not solve:
            return PricingResult(found[:0], math.inf)
        offer = self.solve(prices, par + margin)
        # The dearer the solver proves to be, the longer the scouts look before it is asked.
        self._efforts = max(2, min(7, offer.nodes.bit_length() - 6))
        if len(offer.panels) == 0:
            return offer
        return PricingResult(profiles.distinct(np.vstack([offer.panels, found])), offer.bound)


def cover(market: PricingOracle, start: IntArray) -> IntArray:
    """Valid panels that between them seat every profile that any valid panel can."""
    profiles = market.profiles
    even = np.full(profiles.count, profiles.coded.size / profiles.coded.people)
    scout = market.scout(np.minimum(even, 0.5), on_face=False)
    panels = [start]
    unseen = np.ones(profiles.count)
    unseen[profiles.of[start]] = 0.0
    misses = 0
    scout.move_to(start)
    while unseen.any():
        market.run.report("finding-who-can-be-seated", (unseen == 0).sum(), profiles.count)
        if misses < 6:
            found = scout.explore(unseen, 1.0, 400 * len(start) << misses, 16, market.run)
        elif len(found := market.solve(unseen, 0.5).panels) == 0:
            break
        misses += 1
        for panel in found:
            if unseen[profiles.of[panel]].any():
                unseen[profiles.of[panel]] = 0.0
                misses = 0 if misses <= 6 else misses
                panels.append(panel)
    return np.array(panels)
