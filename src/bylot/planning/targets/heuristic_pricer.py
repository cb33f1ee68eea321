"""Find panels of high worth by short walks, which is far cheaper than asking the solver."""

from dataclasses import replace

import numpy as np

from bylot.core.arrays import FloatArray, IntArray
from bylot.core.canonical.coded import Coded
from bylot.core.canonical.randomness import stream
from bylot.core.progress import Run
from bylot.planning.targets.columns import Profiles
from bylot.procedure.walk.chain import Chain, ChainStatistics, chain_parameters
from bylot.procedure.walk.neighbours import Neighbours

_LARGEST_LOG_WEIGHT = 14.0
_TIGHT = 1e-4  # Mean seats this near a bound are taken to be at it.
_BROKEN = 2.6  # The least number of quotas that a walk should break on average.
_STRETCH = 30_000  # Steps between two corrections of the penalties.
_SPACING = 12  # Of the panels that are kept from a walk.


def face_of(coded: Coded, chances: FloatArray) -> Coded:
    """The problem in which each quota that these people's chances meet at a bound is exact.

    Every panel of a distribution that has these chances meets it.
    """
    seats = np.bincount(coded.codes.ravel(), np.repeat(chances, coded.features), coded.values)
    high = np.where(seats < coded.low + _TIGHT, coded.low, coded.high)
    return replace(coded, low=np.where(seats > high - _TIGHT, high, coded.low), high=high)


class HeuristicPricer:
    """A random local search for columns. It proves nothing, so it need not sample any law.

    Parameters
    ----------
    profiles : Profiles
        The profiles that prices and chances are given for.
    coded : Coded
        The problem whose valid panels are searched: that of `profiles`, or a face of it.
    neighbours : Neighbours
        The swaps that the walk proposes.
    centre : ndarray of float
        The chances around which to search.
    number : int
        Gives each pricer random streams of its own.
    """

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
        self._log_odds = np.log(np.maximum(chances, 1e-6) / np.maximum(empty, 1e-6))
        self._variances = np.maximum(chances * (1 - chances), 1e-4)
        # The regression has a term for each value, and a last one for the seats.
        self._terms = np.column_stack([coded.codes, np.full(coded.people, coded.values)])
        width = coded.values + 1
        normal = np.zeros(width * width)
        weights = np.repeat(self._variances, coded.features + 1)
        for column in self._terms.T:
            slots = (column[:, None] * width + self._terms).ravel()
            normal += np.bincount(slots, weights, len(normal))
        self._exact = np.append(coded.low == coded.high, True)
        # The ridge leaves what is common to a feature's values with the exact quotas or the seats.
        ridge = np.diag(np.where(self._exact, 1e-7, 1e-4))
        self._regression = np.linalg.inv(normal.reshape(width, width) + ridge)
        self._digest = coded.digest()
        self._walks = number << 32
        self._broken = max(_BROKEN, float(self._exact.sum()) / 10)
        self._penalties: dict[float, FloatArray] = {}

    def move_to(self, panel: IntArray) -> None:
        """Go on from this panel, which need not be valid here. Call this before exploring."""
        self._walks += 1
        # The stream's name is hashed, so another would give other plans.
        self._chain = Chain(self._coded, panel, stream(self._digest, "pilot", "scout", self._walks))

    def explore(
        self, prices: FloatArray, strength: float, steps: int, most: int, run: Run
    ) -> IntArray:
        """Return the best panels of different worth on a walk that is drawn to high prices.

        Parameters
        ----------
        prices : ndarray of float
            What a seat for each profile is worth.
        strength : float
            At 1, a typical person's price changes their odds by a factor of about e.
        steps : int
            The length of the walk.
        most : int
            The most panels to return.
        run : Run
            The deadline.

        Notes
        -----
        The prices are regressed on people's values, with weights π(1 - π) from the centre's
        chances π. A person's log-weight is their log-odds at the centre, plus their scaled
        residual, plus the scaled coefficients of their values. A value whose quota is exact adds
        the same to every panel, so its coefficient is left out.
        """
        coded = self._coded
        terms = self._terms
        variances = self._variances
        own = prices[self._profiles.of]
        weighted = np.repeat(variances * own, terms.shape[1])
        totals = np.bincount(terms.ravel(), weighted, len(self._exact))
        coefficients = self._regression @ totals
        own = own - coefficients[terms].sum(axis=1)
        scale = strength / (np.sqrt((variances * own**2).sum() / variances.sum()) + 1e-30)
        # What a price owes to a value pushes on that quota, so its penalty must rise too.
        pressure = np.clip(coefficients * scale, -4.0, 4.0) * ~self._exact
        residuals = np.clip(own * scale, -_LARGEST_LOG_WEIGHT, _LARGEST_LOG_WEIGHT)
        logs = self._log_odds + residuals + pressure[terms].sum(axis=1)
        counterweights = np.maximum(np.column_stack([-pressure[:-1], pressure[:-1]]), 0.0)
        weights = np.exp(logs)
        penalties = self._penalties.setdefault(strength, np.full(counterweights.shape, 2.0))

        found = []
        stretch = min(steps, _STRETCH)
        out = np.empty((min(stretch // _SPACING, 400), coded.size), np.int64)
        for _ in range(steps // stretch):
            run.check()
            leniency = np.exp(-penalties - counterweights)
            parameters = chain_parameters(coded, self._neighbours, weights, leniency)
            kept = self._chain.advance(parameters, stretch, _SPACING, out)
            found.append(self._best(out[:kept], prices, most))
            _adapt(penalties, self._chain.take_statistics(), self._broken)
        return self._best(np.concatenate(found), prices, most)

    def _best(self, panels: IntArray, prices: FloatArray, most: int) -> IntArray:
        """The first panel of each of the `most` highest worths."""
        _, firsts = np.unique(-self._profiles.worth(panels, prices), return_index=True)
        return panels[firsts[:most]]


def _adapt(penalties: FloatArray, seen: ChainStatistics, broken: float) -> None:
    """Keep a few quotas broken on average, and each about as often as the others.

    The share of valid steps is no guide here: higher penalties only freeze a chain that is lost.
    """
    outside = seen.outside / seen.steps
    evening = np.clip(np.log((outside + 1e-3) / (outside.mean() + 1e-3)), -0.3, 1.0)
    penalties += 0.25 * np.clip(np.log(outside.sum() / broken + 1e-3), -1, 1) + 0.08 * evening
    np.clip(penalties, 1.0, 40.0, out=penalties)
