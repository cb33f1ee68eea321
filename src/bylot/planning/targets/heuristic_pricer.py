"""Find panels of high worth by short walks, which is far cheaper than asking the solver."""

from dataclasses import replace

import numpy as np

from bylot.core.arrays import FloatArray, IntArray
from bylot.core.canonical.coded import Coded
from bylot.core.canonical.randomness import stream
from bylot.core.progress import Run
from bylot.planning.targets.columns import Profiles
from bylot.procedure.walk.chain import Chain, Tallies, chain_parameters
from bylot.procedure.walk.neighbours import Neighbours

_LARGEST = 14.0  # Of a logarithm of a weight.
_TIGHT = 1e-4
_BROKEN = 2.6
_STRETCH = 30_000  # Steps between two corrections of the penalties.
_SPACING = 12


def face_of(coded: Coded, chances: FloatArray) -> Coded:
    """The problem in which each quota that these people's chances press against is exact.

    Every panel of a distribution that has these chances meets it.
    """
    seats = np.bincount(coded.codes.ravel(), np.repeat(chances, coded.features), coded.values)
    high = np.where(seats < coded.low + _TIGHT, coded.low, coded.high)
    return replace(coded, low=np.where(seats > high - _TIGHT, high, coded.low), high=high)


class HeuristicPricer:
    """Walks among the valid panels of `coded` that lie around the chances `centre`."""

    def __init__(
        self,
        profiles: Profiles,
        coded: Coded,
        neighbours: Neighbours,
        centre: FloatArray,
        number: int,
    ) -> None:
        self._profiles = profiles
        self._coded = coded
        self._neighbours = neighbours
        chances = centre[profiles.of]
        empty = 1 - np.bincount(coded.households, chances)[coded.households]
        self._odds = np.log(np.maximum(chances, 1e-6) / np.maximum(empty, 1e-6))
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
        self._digest = coded.digest()
        self._walks = number << 32
        self._broken = max(_BROKEN, float(self._exact.sum()) / 10)
        self._betas: dict[float, FloatArray] = {}

    def move_to(self, panel: IntArray) -> None:
        """Go on from this panel, which need not be valid here. Call this before exploring."""
        self._walks += 1
        self._chain = Chain(self._coded, panel, stream(self._digest, "pilot", "scout", self._walks))

    def explore(
        self, prices: FloatArray, strength: float, steps: int, most: int, run: Run
    ) -> IntArray:
        """The `most` best panels of different worth on a walk that is drawn to high prices.

        At strength 1, a typical person's price changes their odds by a factor of about e.
        """
        coded = self._coded
        marks = self._marks
        spread = self._spread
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
        weights = np.exp(logs)
        betas = self._betas.setdefault(strength, np.full(back.shape, 2.0))

        found = []
        stretch = min(steps, _STRETCH)
        out = np.empty((min(stretch // _SPACING, 400), coded.size), np.int64)
        for _ in range(steps // stretch):
            run.check()
            ground = chain_parameters(coded, self._neighbours, weights, np.exp(-betas - back))
            kept = self._chain.advance(ground, stretch, _SPACING, out)
            worth = self._profiles.worth(out[:kept], prices)
            found.append(out[np.unique(-worth, return_index=True)[1][:most]])
            _steer(betas, self._chain.tallies(), self._broken)
        panels = np.concatenate(found)
        return panels[np.unique(-self._profiles.worth(panels, prices), return_index=True)[1][:most]]


def _steer(betas: FloatArray, seen: Tallies, broken: float) -> None:
    """Keep a few quotas broken on average, and each about as often as the others.

    The share of valid steps is no guide here: pressing a lost chain harder only freezes it.
    """
    outside = seen.outside / seen.steps
    evening = np.clip(np.log((outside + 1e-3) / (outside.mean() + 1e-3)), -0.3, 1.0)
    betas += 0.25 * np.clip(np.log(outside.sum() / broken + 1e-3), -1, 1) + 0.08 * evening
    np.clip(betas, 1.0, 40.0, out=betas)
