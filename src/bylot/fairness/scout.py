"""Find panels of high worth by short walks, which is far cheaper than asking the solver."""

from dataclasses import replace

import numpy as np

from bylot.arrays import FloatArray, IntArray
from bylot.coded import Coded
from bylot.fairness.columns import Profiles
from bylot.randomness import stream
from bylot.walk.chain import Chain, Tallies, make_ground
from bylot.walk.neighbours import Neighbours
from bylot.walk.tuning import Penalties

_LARGEST = 14.0  # Of a logarithm of a weight.
_TIGHT = 1e-4


def face_of(coded: Coded, chances: FloatArray) -> Coded:
    """The problem in which each quota that these people's chances press against is exact.

    Every panel of a distribution that has these chances meets it.
    """
    seats = np.bincount(coded.codes.ravel(), np.repeat(chances, coded.features), coded.values)
    high = np.where(seats < coded.low + _TIGHT, coded.low, coded.high)
    return replace(coded, low=np.where(seats > high - _TIGHT, high, coded.low), high=high)


class Scout:
    """Walks among the valid panels of `coded` that lie around the chances `centre`."""

    def __init__(
        self, profiles: Profiles, coded: Coded, neighbours: Neighbours, centre: FloatArray
    ) -> None:
        self._profiles, self._coded, self._neighbours = profiles, coded, neighbours
        chances = centre[profiles.of]
        empty = 1 - np.bincount(coded.households, chances)[coded.households]
        self._odds = np.log(np.maximum(chances, 1e-6) / np.maximum(empty, 1e-6))
        self._penalties = Penalties(coded, np.exp(self._odds))
        self._spread = np.maximum(chances * (1 - chances), 1e-4)
        self._marks = np.column_stack([coded.codes, np.full(coded.people, coded.values)])
        width = coded.values + 1
        normal = np.zeros(width * width)
        for column in self._marks.T:
            slots = (column[:, None] * width + self._marks).ravel()
            normal += np.bincount(slots, np.repeat(self._spread, coded.features + 1), len(normal))
        self._exact = np.append(coded.low == coded.high, True)
        # The ridge leaves what is common to a feature's values with the exact quotas or the seats.
        ridge = np.diag(np.where(self._exact, 1e-7, 1e-4))
        self._regression = np.linalg.inv(normal.reshape(width, width) + ridge)
        self._digest, self._walks = coded.digest(), 0

    def explore(
        self, prices: FloatArray, strength: float, starts: IntArray, steps: int, each: int
    ) -> IntArray:
        """Up to `each` panels from a walk of `steps` from each start, drawn towards high prices.

        At strength 1, a typical person's price changes their odds by a factor of about e.
        """
        coded, marks, spread = self._coded, self._marks, self._spread
        own = prices[self._profiles.of]
        totals = np.bincount(
            marks.ravel(), np.repeat(spread * own, marks.shape[1]), len(self._exact)
        )
        common = self._regression @ totals
        own = own - common[marks].sum(axis=1)
        scale = strength / (np.sqrt((spread * own**2).sum() / spread.sum()) + 1e-30)
        # What a price owes to a value presses on that quota, and its penalty must press back.
        pressure = np.clip(common * scale, -4.0, 4.0) * ~self._exact
        logs = self._odds + np.clip(own * scale, -_LARGEST, _LARGEST) + pressure[marks].sum(axis=1)
        back = np.maximum(np.column_stack([-pressure[:-1], pressure[:-1]]), 0.0)
        leniency = self._penalties.leniency * np.exp(-back - 0.5 * max(strength - 1, 0))
        ground = make_ground(coded, self._neighbours, np.exp(logs), leniency)

        found, seen = np.empty((len(starts) * each, coded.size), np.int64), []
        count, stretch = 0, max(1, steps // each)
        for start in starts:
            self._walks += 1
            chain = Chain(coded, start, stream(self._digest, "pilot", "scout", self._walks))
            for _ in range(each):
                chain.roam(ground, stretch)
                count += chain.advance(ground, stretch, 1, found[count : count + 1])
            seen.append(chain.tallies())
        self._penalties.steer(Tallies.total(seen), 0.15)
        return found[:count]
