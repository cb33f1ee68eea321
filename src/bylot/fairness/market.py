"""Where columns come from: the scouts first, and the solver when they find nothing."""

import math

import numpy as np

from bylot.arrays import FloatArray, IntArray
from bylot.fairness.columns import Mixture, Profiles
from bylot.fairness.scout import Scout, face_of
from bylot.feasibility.pricing import Offer, best_panels
from bylot.progress import Run
from bylot.walk.neighbours import find_neighbours

TASK = "finding the fairest chances"

_LONG_SEARCH = 60_000
_STRENGTHS = (0.7, 2.0)


class Market:
    """Offers panels that are worth more than a mixture at given prices."""

    def __init__(self, profiles: Profiles, run: Run) -> None:
        self.profiles, self.run = profiles, run
        self._neighbours = find_neighbours(profiles.coded, run)
        self._made = 0
        self._turn, self._efforts, self._face = 0, 3, b""
        self._scouts: list[Scout] = []

    def scout(self, centre: FloatArray, *, on_face: bool) -> Scout:
        """A scout around these chances, among all valid panels or those on their face."""
        coded = self.profiles.coded
        coded = face_of(coded, centre[self.profiles.of]) if on_face else coded
        self._made += 1
        return Scout(self.profiles, coded, self._neighbours, centre, self._made)

    def explore(
        self, scouts: list[Scout], prices: FloatArray, strength: float, steps: int, most: int
    ) -> IntArray:
        """What the scouts find: all of them in a long search, and the first in a short one."""
        going = scouts if steps >= _LONG_SEARCH else scouts[:1]

        def explore(scout: Scout) -> IntArray:
            return scout.explore(prices, strength, steps, most, self.run)

        return np.vstack(self.run.each(explore, going))

    def solve(self, prices: FloatArray, least: float, nodes: int | None = None) -> Offer:
        """The solver's offer."""
        return best_panels(self.profiles.model, prices, least, self.run, TASK, nodes)

    def offer(
        self, prices: FloatArray, mixture: Mixture, par: float, margin: float, *, solve: bool = True
    ) -> Offer:
        """Panels worth more than `par`.

        With `solve`, an empty offer proves that none beats it by `margin`.
        """
        profiles, mixture = self.profiles, mixture.trimmed(1e-7)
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
                return Offer(found, math.inf)
        if not solve:
            return Offer(found[:0], math.inf)
        offer = self.solve(prices, par + margin)
        # The dearer the solver proves to be, the longer the scouts look before it is asked.
        self._efforts = max(2, min(7, offer.nodes.bit_length() - 6))
        if len(offer.panels) == 0:
            return offer
        return Offer(profiles.distinct(np.vstack([offer.panels, found])), offer.bound)


def cover(market: Market, start: IntArray) -> IntArray:
    """Valid panels that between them seat every profile that any valid panel can."""
    profiles = market.profiles
    even = np.full(profiles.count, profiles.coded.size / profiles.coded.people)
    scout, panels = market.scout(np.minimum(even, 0.5), on_face=False), [start]
    unseen = np.ones(profiles.count)
    unseen[profiles.of[start]] = 0.0
    misses = 0
    scout.move_to(start)
    while unseen.any():
        market.run.report("finding who can be seated", (unseen == 0).sum(), profiles.count)
        if misses < 6:
            found = scout.explore(unseen, 1.0, 400 * len(start) << misses, 16, market.run)
        elif len(found := market.solve(unseen, 0.5).panels) == 0:
            break
        misses += 1
        for panel in found:
            if unseen[profiles.of[panel]].any():
                unseen[profiles.of[panel]], misses = 0.0, 0 if misses <= 6 else misses
                panels.append(panel)
    return np.array(panels)
